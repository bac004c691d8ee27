//! What one instruction does to a path.
//!
//! Invariant: the paths that it leaves, open or at rest, have between them every way that it can go.

use super::Walker;
use crate::model::Op as Relation;
use crate::threads::steps::path::Path;
use crate::threads::steps::{Action, Fault, Scan, Status};
use crate::threads::{Address, LocalId, Location, Op, Overflow, Role, Shape, Term};

impl Walker<'_> {
    fn go(&mut self, path: Option<Path>, to: Address) {
        self.open.extend(path.map(|path| Path { at: to, ..path }));
    }

    fn set(&mut self, mut path: Path, local: LocalId, value: Term) {
        if self.unrolled.contains(&local) {
            self.seen.insert((local, value.clone()));
        }
        let next = path.at + 1;
        if self.flow.live[next].contains(&local) {
            path.locals.insert(local, value);
        }
        self.go(Some(path), next);
    }

    /// The paths on which a condition is true, and false.
    fn split(&self, path: &Path, test: &Term) -> Result<[Option<Path>; 2], Overflow> {
        let test = self.value(path, test)?;
        Ok([path.assuming(&test)?, path.assuming(&test.negated())?])
    }

    /// Runs the instruction at hand. What it leaves open last is followed first.
    pub(super) fn run(&mut self, mut path: Path) -> Result<(), Overflow> {
        let (at, next) = (path.at, path.at + 1);
        let op = &self.code.instructions[at].op;
        match op {
            _ if path.is_locked => {}
            Op::Load(..) => path.act(Action::Load),
            Op::Store(..) => path.act(Action::Store),
            Op::Fence => path.act(Action::Fence),
            Op::Lock => path.act(Action::Locked),
            Op::Leave => path.act(Action::Leave),
            _ => {}
        }
        match op {
            Op::Set(local, _) if !self.flow.live[next].contains(local) => self.go(Some(path), next),
            Op::Set(local, value) => {
                let value = self.value(&path, value)?;
                self.set(path, *local, value);
            }
            Op::Choose(local) => {
                path.is_committed = true;
                path.forks += 1;
                for choice in [false, true] {
                    let mut path = path.clone();
                    path.choices.push(choice);
                    self.set(path, *local, Term::Bool(choice));
                }
            }
            Op::Load(local, location) => {
                for (path, cell) in self.locate(path, location)?.into_iter().rev() {
                    let value = path.read(cell);
                    self.set(path, *local, value);
                }
            }
            Op::Store(location, value) => {
                for (mut path, cell) in self.locate(path, location)?.into_iter().rev() {
                    path.write(cell, self.value(&path, value)?);
                    self.go(Some(path), next);
                }
            }
            Op::Depend { .. } | Op::Loosen(_) | Op::Beside(_) => self.go(Some(path), next),
            // It never waits, so it can share the step of the action that follows it.
            Op::StoreFence => {
                path.store_fence |= !path.is_locked;
                self.go(Some(path), next);
            }
            Op::Fence | Op::Leave => self.go(Some(path), next),
            Op::Lock | Op::Unlock => {
                path.is_locked = matches!(op, Op::Lock) || self.group.is_none();
                self.go(Some(path), next);
            }
            Op::Await(test) => {
                let [passes, waits] = self.split(&path, test)?;
                self.wait = self.wait.or(waits.map(|_| at));
                self.go(passes, next);
            }
            Op::Branch(test, target) => {
                let [jumps, stays] = self.split(&path, test)?;
                self.go(jumps, *target);
                self.go(stays, next);
            }
            Op::Advance(cursor, done) => self.advance(path, *cursor, *done),
            Op::Assert(test) => {
                let [holds, fails] = self.split(&path, test)?;
                self.rested.extend(fails.map(|it| (it, Status::Failed(Fault::Assertion))));
                self.go(holds, next);
            }
            Op::Assume(test) => {
                let [holds, stops] = self.split(&path, test)?;
                if let Some(mut stops) = stops {
                    stops.writes.retain(|_| !path.is_locked);
                    self.rested.push((stops, Status::Stopped));
                }
                self.go(holds, next);
            }
            Op::Progress => {
                self.go(Some(Path { progress: true, is_committed: true, ..path }), next);
            }
            Op::Rest { .. } => self.go(Some(Path { is_committed: true, ..path }), next),
            Op::Title(_) => self.go(Some(Path { title: Some(at), ..path }), next),
            Op::End => self.rested.push((path, Status::Done)),
        }
        Ok(())
    }

    /// A path for each cell that the location can be. One with no such cell fails.
    fn locate(&mut self, path: Path, location: &Location) -> Result<Vec<(Path, Term)>, Overflow> {
        let cell = |index: Option<Term>| Term::Cell(location.shared, index.map(Box::new));
        let Some(index) = &location.index else { return Ok(vec![(path, cell(None))]) };
        let index = self.value(&path, index)?;
        let total = self.threads.total().unwrap_or(usize::MAX);
        let outside = |count: usize| {
            Term::any([
                Term::compare(Relation::Lt, index.clone(), Term::number(0)),
                Term::compare(Relation::Le, Term::number(count as i64), index.clone()),
            ])
        };
        let nobody = || Term::compare(Relation::Eq, index.clone(), Term::Nobody);
        // Each value that the index can have, with the name of its cell.
        let twice = |it: Term| (it.clone(), it);
        let (choices, stray): (Vec<_>, _) = match self.threads.shared[location.shared].shape {
            Shape::Fixed(count) => {
                ((0..count as i64).map(Term::number).map(twice).collect(), outside(count))
            }
            _ if self.knows_threads() => (
                (0..total).map(|it| (self.threads.thread(it), Term::Process(it))).collect(),
                if self.threads.numbered { outside(total) } else { nobody() },
            ),
            _ => ((0..total.min(path.params + 1)).map(Term::Param).map(twice).collect(), nobody()),
        };
        self.rested.extend(path.assuming(&stray)?.map(|it| (it, Status::Failed(Fault::Index))));
        let mut found = Vec::new();
        for (value, name) in choices {
            let Some(mut path) =
                path.assuming(&Term::compare(Relation::Eq, index.clone(), value))?
            else {
                continue;
            };
            path.params += usize::from(name == Term::Param(path.params));
            found.push((path, cell(Some(name))));
        }
        Ok(found)
    }

    fn advance(&mut self, path: Path, cursor: LocalId, done: Address) {
        let skips_me = self.code.locals[cursor].role == Role::Cursor { skips_me: true };
        let after = self.local(&path, cursor);
        if self.knows_threads() {
            let total = self.threads.total().unwrap_or_default();
            let first =
                (0..total).find(|&it| self.threads.thread(it) == after).map_or(0, |it| it + 1);
            match (first..total).find(|&it| !skips_me || Some(it) != self.thread) {
                Some(next) => self.set(path, cursor, self.threads.thread(next)),
                None => self.go(Some(path), done),
            }
            return;
        }
        let scanning = |next| Path {
            scan: Some(Scan { after: after.clone(), next, skips_me }),
            params: next.map_or(1, |it| it + 1),
            ..path.clone()
        };
        self.go(Some(scanning(None)), done);
        for next in usize::from(skips_me)..=1 {
            self.set(scanning(Some(next)), cursor, Term::Param(next));
        }
    }
}
