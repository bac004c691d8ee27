//! Following every way through one step, with terms for the values that are not known.
//!
//! Invariant: a path has at most one action, and rests anywhere but inside a locked block. Work on
//! locals commutes with every other thread's steps, so where it rests among that work is a matter
//! of size alone.

mod instruction;

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::flow::Flow;
use super::path::Path;
use super::{Action, Place, Start, Status, Step};
use crate::model::Op as Relation;
use crate::threads::{
    Address, Code, GroupId, LocalId, Op, Overflow, Role, Size, Term, Threads, Type,
};

/// The tests that one step may make before it rests. Each can double the number of steps.
const MAX_FORKS: usize = 6;
/// The operators and operands that a local's value may have before the step rests.
const MAX_TERM: usize = 200;
/// The instructions that may be followed for one step, on all its paths together.
const STEP_WORK: usize = 20_000;
/// And for all the steps of a group.
const GROUP_WORK: usize = 400_000;
/// The most laps of unrolled loops in one step.
const MAX_LAPS: usize = 300;

pub enum Trouble {
    Overflow(Address),
    /// A step that cannot rest has outgrown a limit.
    TooLarge(Address),
    TooManySteps,
}

pub struct Walker<'t> {
    threads: &'t Threads,
    /// `None` for a finale that is run on its own.
    group: Option<GroupId>,
    /// The thread at hand, where each has steps of its own.
    pub thread: Option<usize>,
    code: &'t Code,
    flow: &'t Flow,
    unrolled: BTreeSet<LocalId>,
    /// Each value that an unrolled local has taken.
    seen: FxHashSet<(LocalId, Term)>,
    work: usize,
    open: Vec<Path>,
    rested: Vec<(Path, Status)>,
    wait: Option<Address>,
}

impl<'t> Walker<'t> {
    pub fn new(
        threads: &'t Threads,
        group: Option<GroupId>,
        code: &'t Code,
        flow: &'t Flow,
        unrolled: BTreeSet<LocalId>,
    ) -> Self {
        let (open, rested, seen) = Default::default();
        let (thread, wait) = (None, None);
        Walker { threads, group, thread, code, flow, unrolled, seen, work: 0, open, rested, wait }
    }

    /// How many values an unrolled local has taken.
    pub fn values_of(&self, local: LocalId) -> usize {
        self.seen.iter().filter(|it| it.0 == local).count()
    }

    /// Before the first action, if the work that leads there is the same in every run.
    pub fn start(&mut self) -> Result<Start, Trouble> {
        let entry = Path { is_committed: true, params: 1, ..Path::default() };
        let start_at = |walker: &Self, path: &Path, status| {
            let place = walker.place(path, status);
            let values = place.held.iter().map(|&local| walker.local(path, local)).collect();
            Start { place, values }
        };
        if let [(only, status)] = &self.follow(entry.clone())?[..]
            && (*status == Status::Ready || self.is_listed())
            && only.guard.is_empty()
            && !only.progress
            && let start = start_at(self, only, *status)
            && start.values.iter().all(|it| it.is_constant() || *it == Term::Param(0))
        {
            return Ok(start);
        }
        Ok(start_at(self, &entry, Status::Ready))
    }

    fn is_listed(&self) -> bool {
        self.threads.listing.is_some()
    }

    /// The places of a listing, whether or not a thread can get to them.
    pub fn listed_places(&self) -> Vec<Place> {
        let rests = self.code.ops().enumerate().filter(|it| matches!(it.1, Op::Rest { .. }));
        rests.map(|(at, _)| self.place(&Path { at, ..Path::default() }, Status::Ready)).collect()
    }

    /// The steps from a place, and the instruction at which a thread there can be held back.
    pub fn steps_from(&mut self, place: &Place) -> Result<(Vec<Step>, Option<Address>), Trouble> {
        let held = place.held.iter().map(|&local| (local, Term::Local(local)));
        let mut path = Path {
            at: place.at,
            locals: place.known.iter().cloned().chain(held).collect(),
            given: self.given(place),
            // Of two threads, the other one is always there to be named.
            params: if self.threads.total() == Some(2) { 2 } else { 1 },
            ..Path::default()
        };
        path.before = (path.at, path.locals.clone());
        let mut steps = Vec::new();
        for (path, status) in self.follow(path)? {
            let overflow = |Overflow| Trouble::Overflow(path.at);
            if status == Status::Ready
                && !self.is_listed()
                && self.changes_nothing(&path).map_err(overflow)?
            {
                self.wait.get_or_insert(path.at);
            } else {
                steps.push(self.step(place, &path, status).map_err(overflow)?);
            }
        }
        Ok((steps, self.wait))
    }

    /// All of the code as one step.
    pub fn alone(&mut self) -> Result<Vec<Step>, Trouble> {
        let entry = Path { is_locked: true, ..Path::default() };
        let from = self.place(&entry, Status::Ready);
        let paths = self.follow(entry)?;
        let steps = paths.iter().map(|(path, status)| self.step(&from, path, *status));
        steps.collect::<Result<_, _>>().map_err(|Overflow| Trouble::Overflow(0))
    }

    fn given(&self, place: &Place) -> Vec<Term> {
        let differ = |left, right| Term::compare(Relation::Ne, left, right);
        let mut facts = Vec::new();
        for &local in &place.held {
            let is_between_laps =
                matches!(self.code.instructions[place.at].op, Op::Advance(it, _) if it == local);
            if let (Role::Cursor { skips_me }, false) =
                (self.code.locals[local].role, is_between_laps)
            {
                facts.push(differ(Term::Local(local), Term::Nobody));
                facts.extend(skips_me.then(|| differ(Term::Local(local), Term::Param(0))));
            }
        }
        for (id, group) in self.threads.groups.iter().enumerate() {
            if self.thread.is_none() && group.size == Size::Exactly(1) && Some(id) != self.group {
                facts.push(differ(self.member(id), Term::Param(0)));
                facts.push(differ(Term::Param(0), self.member(id)));
            }
        }
        facts
    }

    fn member(&self, group: GroupId) -> Term {
        match self.threads.total() {
            Some(_) => self.threads.thread(self.threads.members(group).start),
            None if Some(group) == self.group => Term::Param(0),
            None => Term::Member(group),
        }
    }

    fn local(&self, path: &Path, local: LocalId) -> Term {
        let default = || self.threads.default_value(self.code.locals[local].kind);
        path.locals.get(&local).cloned().unwrap_or_else(default)
    }

    fn value(&self, path: &Path, term: &Term) -> Result<Term, Overflow> {
        path.knowing(&term.replace(&|part| match *part {
            Term::Local(local) => Some(self.local(path, local)),
            Term::Nobody => Some(self.threads.default_value(Type::Thread)),
            Term::Me => Some(self.thread.map_or(Term::Param(0), |me| self.threads.thread(me))),
            Term::Other => {
                Some(self.thread.map_or(Term::Param(1), |me| self.threads.thread(1 - me)))
            }
            Term::Member(group) => Some(self.member(group)),
            _ => None,
        })?)
    }

    fn place(&self, path: &Path, status: Status) -> Place {
        let mut place = Place { at: path.at, status, known: Vec::new(), held: Vec::new() };
        for &local in &self.flow.live[path.at] {
            let value = self.local(path, local);
            match status {
                Status::Stopped => {}
                // Nothing reads them now but the user, who wants to see what went wrong.
                Status::Failed(_) if !self.tests(path.at, local) => {}
                _ if self.unrolled.contains(&local) && value.is_constant() => {
                    place.known.push((local, value));
                }
                _ => place.held.push(local),
            }
        }
        place
    }

    /// Whether the instruction works out a term with this local of the user's in it.
    fn tests(&self, at: Address, local: LocalId) -> bool {
        let mut read = self.code.instructions[at].op.terms().flat_map(Term::locals);
        self.code.locals[local].role == Role::Named && read.any(|it| it == local)
    }

    /// Whether the path is back where its action began, with all as it was.
    fn changes_nothing(&self, path: &Path) -> Result<bool, Overflow> {
        let before = Path { locals: path.before.1.clone(), ..Path::default() };
        let is_buffered = path.store_fence || matches!(path.action, Some((Action::Store, _)));
        let has_moved_on = path.action.is_none() && path.scan.is_some();
        if path.at != path.before.0 || path.progress || is_buffered || has_moved_on {
            return Ok(false);
        }
        let live = self.flow.live[path.at].iter();
        let locals = live.map(|&it| (self.local(&before, it), self.local(path, it)));
        for (old, new) in locals.chain(path.writes.iter().cloned()) {
            if path.knowing(&old)? != path.knowing(&new)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn step(&self, from: &Place, path: &Path, status: Status) -> Result<Step, Overflow> {
        let to = self.place(path, status);
        let (action, at) = path.action.unwrap_or((Action::Local, from.at));
        // A local that keeps its value needs no update, even where the guard knows that value.
        let value = |&local: &LocalId| match self.local(path, local) {
            same if same == Term::Local(local) => Ok(same),
            new => path.knowing(&new),
        };
        let write = |(cell, value): &(Term, Term)| Ok((cell.clone(), path.knowing(value)?));
        Ok(Step {
            thread: self.thread,
            from: from.clone(),
            values: to.held.iter().map(value).collect::<Result<_, _>>()?,
            to,
            action,
            at,
            scan: path.scan.clone(),
            title: path.title,
            store_fence: path.store_fence,
            choices: path.choices.clone(),
            guard: path.guard.clone(),
            writes: path.writes.iter().map(write).collect::<Result<_, _>>()?,
            progress: path.progress || matches!(status, Status::Done | Status::Stopped),
        })
    }

    /// Every way on from `path`, each as far as it goes in one step.
    fn follow(&mut self, path: Path) -> Result<Vec<(Path, Status)>, Trouble> {
        (self.open, self.wait) = (vec![path], None);
        // A listing has no smaller steps to offer.
        let limit = self.work + if self.is_listed() { GROUP_WORK } else { STEP_WORK };
        while let Some(path) = self.open.pop() {
            let (at, blamed) = (path.at, path.action.map_or(path.at, |action| action.1));
            self.work += 1 + (path.locals.len() + path.guard.len()) / 16;
            if self.work > GROUP_WORK {
                return Err(Trouble::TooManySteps);
            }
            let Some(path) = self.unless_resting(path)? else { continue };
            if self.work > limit {
                return Err(Trouble::TooLarge(blamed));
            }
            self.run(path).map_err(|Overflow| Trouble::Overflow(at))?;
        }
        Ok(std::mem::take(&mut self.rested))
    }

    /// Ends the path before the instruction at hand, if it must end there.
    fn unless_resting(&mut self, mut path: Path) -> Result<Option<Path>, Trouble> {
        let op = &self.code.instructions[path.at].op;
        let scans = matches!(op, Op::Advance(..)) && !self.knows_threads();
        let is_noticed = matches!(
            op,
            Op::Load(..) | Op::Store(..) | Op::Fence | Op::StoreFence | Op::Lock | Op::Leave
        );
        let forks = matches!(op, Op::Branch(..) | Op::Choose(_) | Op::Assert(_) | Op::Assume(_));
        let is_large = |local| self.local(&path, local).walk().nth(MAX_TERM).is_some();
        let mut rests = (is_noticed && path.must_rest())
            || (scans && (path.is_committed || path.scan.is_some() || path.forks > 0))
            || (forks && path.forks >= MAX_FORKS && !path.is_locked)
            || self.written_before(path.at).is_some_and(is_large);
        if self.flow.is_head[path.at] {
            let head = self.place(&path, Status::Ready);
            rests |= path.heads.contains(&head);
            path.heads.push(head);
        }
        if self.is_listed() {
            rests = matches!(op, Op::Rest { .. }) && path.is_committed;
        }
        if (rests && path.is_locked) || path.heads.len() > MAX_LAPS {
            return Err(Trouble::TooLarge(path.action.map_or(path.at, |action| action.1)));
        }
        if rests {
            self.rested.push((path, Status::Ready));
            return Ok(None);
        }
        Ok(Some(path))
    }

    fn written_before(&self, at: Address) -> Option<LocalId> {
        self.code.instructions[at.checked_sub(1)?].op.written()
    }

    fn knows_threads(&self) -> bool {
        self.thread.is_some() || self.group.is_none()
    }
}
