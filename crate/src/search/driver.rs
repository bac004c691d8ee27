//! The resumable search: whose turn it is, and when there is a verdict.
//!
//! Invariant: a step is short and depends on nothing but the steps before it. `Safe` comes only
//! from an attempt with nothing waiting and no doubt, and `Unsafe` only with a replayed run.

use std::rc::Rc;

use super::allies::{Allies, Finding};
use super::attempt::{Attempt, Strategy};
use super::guess::Oracle;
use super::lemmas::Invariant;
use super::pre_image::{PreImage, Purpose};
use super::sizes::Sizes;
use super::start::Start;
use super::system::System;
use super::{Fate, Node, NodeId, Options, Step};
use crate::machine::{self, Run};
use crate::memory::Cube;
use crate::model::{MAX_PROCESSES, Model};
use crate::solver::effort;
use crate::verdict::{Reason, Verdict};

/// After a false path, the instances up to this size are searched for a real one.
const SMALL_SIZES: usize = 4;
/// The least effort that those may take once no proof is to be had.
const LAST_LOOK: u64 = 5_000_000;
/// The least and the most exploration that goes into a shorter run: about 2 and 50 ms. Between
/// them it is a quarter of the work that found the run.
const SHORTENING: [u64; 2] = [20_000, 500_000];

pub struct Search {
    pub(super) system: System,
    pub(super) options: Options,
    pub(super) start: Start,
    /// `None` in a plain search.
    pub(super) oracle: Option<Oracle>,
    pub(super) allies: Allies,
    /// How an ally proved the model safe, if one did.
    finding: Option<Finding>,
    pub(super) tree: Vec<Node>,
    pub(super) attempts: Vec<Attempt>,
    /// The attempts before this one were given up when the search started again.
    first: usize,
    /// Those that have yet to begin, the next first.
    strategies: Vec<Strategy>,
    /// The attempt that ran out of nodes, and the effort by then.
    finished: Option<(usize, u64)>,
    pub(super) expanded: usize,
    pub(super) bytes: usize,
    pub(super) effort: u64,
    /// A counterexample that may be needlessly long, and how much effort may go into a shorter one.
    pub(super) fallback: Option<(Run, u64)>,
    pub(super) verdict: Option<Verdict>,
    pub(super) changed: Vec<NodeId>,
    pub(super) sizes: Sizes,
}

impl Search {
    pub fn new(model: Rc<Model>, options: Options) -> Search {
        let processes = options.limits.processes.min(MAX_PROCESSES);
        let as_in_paper = options.plain && !options.inductive;
        let mut system = System::new(model, options.memory, processes, as_in_paper);
        system.reorders &= !options.inductive;
        let mut search = Search {
            start: Start::new(&system),
            oracle: (!options.plain).then(|| Oracle::new(system.clone())),
            allies: if options.plain { Allies::default() } else { Allies::new(&system, &options) },
            finding: None,
            strategies: if options.plain {
                vec![Strategy::PAPER]
            } else {
                Strategy::PORTFOLIO.to_vec()
            },
            sizes: if options.inductive { Sizes::default() } else { Sizes::new(&options) },
            system,
            options,
            tree: Vec::new(),
            attempts: Vec::new(),
            first: 0,
            finished: None,
            expanded: 0,
            bytes: 0,
            effort: 0,
            fallback: None,
            verdict: None,
            changed: Vec::new(),
        };
        search.record(|_| None);
        search
    }

    /// Handles the next waiting node, or explores a little. Does nothing once there is a verdict.
    pub fn step(&mut self) -> Step {
        if let Some(step) = self.step_sizes() {
            return step;
        }
        if self.is_allies_turn() {
            // Their work is counted apart, so that the search goes just as it would without them.
            let finding = self.allies.step();
            return self.record(|search| {
                finding.into_iter().for_each(|it| search.accept(it));
                None
            });
        }
        self.record(|search| {
            if search.verdict.is_some() || search.explore(search.turn().is_none()) {
                return None;
            }
            let turn = search.turn()?;
            let attempt = &mut search.attempts[turn];
            let id = std::iter::from_fn(|| attempt.pop())
                .find(|&id| search.tree[id].fate == Fate::Waiting)?;
            let ((), spent) = effort::measure(|| search.handle(id));
            search.attempts[turn].clock += spent / search.attempts[turn].strategy.share;
            Some(id)
        })
    }

    /// Handles a waiting node out of turn. This works after a verdict too, which it does not change.
    pub fn step_at(&mut self, id: NodeId) -> Step {
        self.record(|search| {
            if search.tree[id].fate == Fate::Waiting {
                search.handle(id);
            }
            Some(id)
        })
    }

    /// Ends the search, as `Unknown` unless it has a verdict or a counterexample already.
    pub fn stop(&mut self, reason: Reason) {
        if self.verdict.is_none() {
            self.give_up(reason);
            self.shorten_run();
        }
    }

    /// Takes back a safe verdict, if the model turns out to say less than its source does.
    pub fn withdraw(&mut self, reason: Reason) {
        self.verdict = Some(Verdict::Unknown(reason));
    }

    fn give_up(&mut self, reason: Reason) {
        let found = self.fallback.take().map(|(run, _)| Verdict::Unsafe(run));
        let reason = self.sizes.failure().unwrap_or(reason);
        self.verdict = Some(found.unwrap_or(Verdict::Unknown(reason)));
    }

    /// To be done once, as a verdict comes.
    pub(super) fn shorten_run(&mut self) {
        if let Some(Verdict::Unsafe(run)) = &mut self.verdict {
            let work = (self.effort / 80).clamp(SHORTENING[0], SHORTENING[1]) as usize;
            *run = machine::shorten(&self.system.model, self.system.memory, run.clone(), work);
        }
    }

    /// All the effort so far, but for that of the sizes.
    pub(super) fn spent(&self) -> u64 {
        self.effort + self.allies.spent
    }

    pub fn verdict(&self) -> Option<&Verdict> {
        self.verdict.as_ref()
    }

    pub fn model(&self) -> &Rc<Model> {
        &self.system.model
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn tree(&self) -> &[Node] {
        &self.tree
    }

    /// How many nodes have been expanded.
    pub fn nodes(&self) -> usize {
        self.expanded
    }

    pub fn waiting(&self) -> usize {
        self.attempts.iter().map(|attempt| attempt.waiting).sum()
    }

    /// The proof of a safe search, if it is one by lemmas.
    pub fn invariant(&self) -> Option<&Invariant> {
        if let Some(Finding::Invariant(invariant)) = &self.finding { Some(invariant) } else { None }
    }

    /// The search under PSO whose proof this one under TSO has taken over, if it has.
    pub fn weaker(&self) -> Option<&Search> {
        if let Some(Finding::Weaker(search)) = &self.finding { Some(search) } else { None }
    }

    /// The visited cubes of a safe search, unless its proof is one of the two above or a visit to
    /// all its [`Search::states`]. No run reaches a state in any of them.
    pub fn proof(&self) -> impl Iterator<Item = (NodeId, &Cube)> {
        let attempt = self.finished.map_or(self.first, |it| it.0);
        let nodes = self
            .tree
            .iter()
            .enumerate()
            .filter(|_| self.finding.is_none() && self.states().is_none());
        let visited =
            nodes.filter(move |it| it.1.attempt == attempt && it.1.fate == Fate::Expanded);
        visited.filter_map(|(id, node)| Some((id, &**node.cube.as_ref()?)))
    }

    /// Why a `Safe` verdict may mean less than it seems to.
    pub fn warnings(&self) -> Vec<String> {
        if self.verdict != Some(Verdict::Safe) {
            return Vec::new();
        }
        if self.start.meets(&self.system, &self.system.everything().cube) != Ok(None) {
            return super::idle::warnings(self.model(), self.system.memory);
        }
        let allowed =
            if self.model().invariants.is_empty() { "" } else { " that the invariants allow" };
        vec![format!(
            "init has no solution{allowed}, so there is no initial state and the model is safe only vacuously"
        )]
    }

    /// Does `work`, sees what follows from it, and says what both did to the tree.
    pub(super) fn record(&mut self, work: impl FnOnce(&mut Search) -> Option<NodeId>) -> Step {
        let (before, was_open) = (self.tree.len(), self.verdict.is_none());
        let (node, spent) = effort::measure(|| work(self));
        self.effort += spent;
        if self.verdict.is_none() {
            self.begin_attempts();
            self.conclude();
        }
        if was_open {
            self.postpone_failure();
            self.shorten_run();
        }
        let mut changed = std::mem::take(&mut self.changed);
        changed.retain(|&id| id < before);
        Step { node, born: before..self.tree.len(), changed }
    }

    fn is_allies_turn(&self) -> bool {
        let has_failed = self.finished.is_some_and(|it| !self.has_hope(it.1));
        self.verdict.is_none()
            && self.fallback.is_none()
            && (has_failed || self.allies.are_due(self.effort))
    }

    fn accept(&mut self, finding: Finding) {
        if let Finding::Run(run) = finding {
            return self.verdict = Some(Verdict::Unsafe(run));
        }
        self.abandon(|_| true);
        (self.verdict, self.finding) = (Some(Verdict::Safe), Some(finding));
    }

    /// What it holds, by its own count.
    pub(super) fn bytes(&self) -> usize {
        self.bytes
            + self.tree.capacity() * size_of::<Node>()
            + self.attempts.iter().map(|attempt| attempt.visited.bytes).sum::<usize>()
            + self.oracle.as_ref().map_or(0, Oracle::bytes)
            + self.allies.bytes()
            + self.sizes.bytes()
    }

    /// The attempt that is furthest behind, of those that can go on.
    fn turn(&self) -> Option<usize> {
        let can_guess = self.oracle.as_ref().is_some_and(|oracle| oracle.scout.is_ready());
        let running = (self.first..self.attempts.len()).filter(|&it| {
            self.attempts[it].waiting > 0
                && (can_guess || self.attempts[it].strategy.guesses.is_none())
        });
        running.min_by_key(|&it| self.attempts[it].clock)
    }

    fn begin_attempts(&mut self) {
        let running = &self.attempts[self.first..];
        let strict = self.options.strict || self.first > 0;
        let system = &self.system;
        let is_misled = running.iter().any(|it| matches!(it.doubt, Some(Reason::Spurious(_))));
        let has_sizes = system.room.closed || running.iter().any(|it| it.only_size().is_some());
        if is_misled && !strict && !self.model().invariants.is_empty() {
            // The path may have gone through a state that the model rules out.
            let strategies: Vec<_> = running.iter().map(|attempt| attempt.strategy).collect();
            self.abandon(|_| true);
            (self.first, self.finished) = (self.attempts.len(), None);
            strategies.into_iter().for_each(|it| self.begin(it, None, true));
        } else if is_misled && !has_sizes {
            // The cubes on a false path may cover those on a real one.
            for size in 1..=SMALL_SIZES.min(system.room.size) {
                self.begin(Strategy::PAPER, Some(size), strict);
            }
        } else if self.finished.is_none()
            && self.strategies.first().is_some_and(|it| it.delay <= self.effort)
        {
            let strategy = self.strategies.remove(0);
            self.begin(strategy, None, strict);
        }
    }

    fn begin(&mut self, strategy: Strategy, only_size: Option<usize>, strict: bool) {
        let as_in_paper = strict && !self.options.inductive;
        let system = if as_in_paper { self.system.as_in_paper() } else { self.system.clone() };
        let system = only_size.map(|size| system.closed(size)).unwrap_or(system);
        let clock = self.attempts[self.first..].iter().map(|it| it.clock).min().unwrap_or(0);
        let purpose = Purpose { explain: self.options.record_dead, strict, keep_choices: false };
        let mut pre = PreImage::new(&system, system.everything(), purpose);
        pre.roots();
        self.attempts.push(Attempt::new(strategy, system.clone(), strict, clock));
        self.bear(None, self.attempts.len() - 1, pre);
    }

    pub(super) fn abandon(&mut self, chosen: impl Fn(&Attempt) -> bool) {
        for id in 0..self.tree.len() {
            let Node { fate, attempt, .. } = &self.tree[id];
            if matches!(fate, Fate::Waiting) && chosen(&self.attempts[*attempt]) {
                self.settle(id, Fate::Abandoned);
            }
        }
    }

    /// Whether a small instance may yet show a bug, when the proof failed after `effort`.
    fn has_hope(&self, effort: u64) -> bool {
        self.waiting() > 0 && self.effort < 2 * effort + LAST_LOOK
            || self.oracle.as_ref().is_some_and(|oracle| oracle.scout.is_worth_finishing())
    }

    fn conclude(&mut self) {
        let is_over = |it: &Attempt| it.waiting == 0 && it.only_size().is_none();
        if self.finished.is_none()
            && let Some(at) = self.attempts[self.first..].iter().position(is_over)
        {
            self.finished = Some((self.first + at, self.effort));
            self.abandon(|attempt| attempt.only_size().is_none());
        }
        let limits = &self.options.limits;
        let (bytes, spent) = (self.bytes(), self.spent());
        if self.fallback.as_ref().is_some_and(|fallback| fallback.1 < self.effort) {
            self.give_up(Reason::Stopped);
        } else if let Some((attempt, effort)) = self.finished {
            match self.attempts[attempt].doubt.clone() {
                None if self.fallback.is_none() => self.verdict = Some(Verdict::Safe),
                Some(_) if self.has_hope(effort) && bytes <= limits.memory => {}
                Some(_)
                    if self.fallback.is_none()
                        && self.allies.have_hope()
                        && bytes <= limits.memory
                        && spent <= limits.effort => {}
                doubt => self.give_up(doubt.unwrap_or(Reason::Stopped)),
            }
        } else if self.expanded >= limits.nodes {
            self.give_up(Reason::NodeLimit(limits.nodes));
        } else if bytes > limits.memory {
            self.give_up(Reason::MemoryLimit(limits.memory));
        } else if spent > limits.effort {
            self.give_up(Reason::TooLarge("work"));
        }
    }
}
