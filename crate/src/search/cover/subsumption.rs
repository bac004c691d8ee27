//! The paper's `φ ⊨ V`: whether visited cubes cover a new one.
//!
//! Covering is a search for a renaming, of a visited cube's processes (injectively) and events,
//! under which the new cube implies its literals and its order. Each visited cube is a list of
//! [`Test`]s, and the lists share their beginnings in a trie, so one failed test rules out many.
//!
//! Invariant: the trie is only an index. A match is reported only after every test has passed, but
//! for the open literals that it lists.

use smallvec::SmallVec;

use super::pattern::{Pattern, Test};
use super::twins::twins;
use crate::memory::Cube;
use crate::model::{MAX_PROCESSES, Process};
use crate::search::pre_image::instances::Processes;
use crate::search::tree::{Cover, Coverer};
use crate::solver::{Entailment, Fact, Literal, Slot, Truth, effort};

/// How many tests one lookup may try. Giving up only means "not covered".
const MAX_TESTS: usize = 2_000_000;
/// How many near misses are gathered for covering a cube together.
const MAX_PARTIAL: usize = 400;

#[derive(Default)]
struct Trie {
    edges: Vec<(Test, Trie)>,
}

struct Entry {
    coverer: Coverer,
    /// The cube's own number for each process of its pattern.
    order: Processes,
    active: bool,
}

pub struct Visited {
    trie: Trie,
    entries: Vec<Entry>,
    /// Processes map only to themselves.
    pinned: bool,
    pub bytes: usize,
}

/// A visited cube that covers the part of the new one where `open` holds.
pub struct Partial {
    pub cover: Cover,
    /// The new cube's event for each of the [`Pattern::events`] of the visited one.
    pub events: SmallVec<[u8; 16]>,
    pub open: SmallVec<[Literal; 2]>,
}

impl Visited {
    pub fn new(pinned: bool) -> Visited {
        Visited { trie: Trie::default(), entries: Vec::new(), pinned, bytes: 0 }
    }

    /// Just one cube.
    pub fn of(cube: &Cube, pinned: bool) -> Visited {
        let mut alone = Visited::new(pinned);
        alone.insert(Coverer::Node(0), cube);
        alone
    }

    pub fn covers(&self, cube: &Cube) -> bool {
        // A pinned pattern names its processes outright, so the cube must have them all.
        self.entries.iter().all(|entry| entry.order.len() <= cube.processes)
            && self.find(cube, &Entailment::new(&cube.values)).is_some()
    }

    pub fn insert(&mut self, coverer: Coverer, cube: &Cube) {
        let Pattern { tests, order, .. } = Pattern::new(cube, self.pinned);
        let mut trie = &mut self.trie;
        for test in tests.into_iter().chain([Test::Done(self.entries.len() as u32)]) {
            let at = trie.edges.iter().position(|edge| edge.0 == test).unwrap_or_else(|| {
                self.bytes += 2 * size_of::<(Test, Trie)>();
                // Most nodes of the trie never get a second edge.
                trie.edges.reserve_exact(usize::from(trie.edges.is_empty()));
                trie.edges.push((test, Trie::default()));
                trie.edges.len() - 1
            });
            trie = &mut trie.edges[at].1;
        }
        self.entries.push(Entry { coverer, order, active: true });
    }

    /// Stops the chosen cubes from covering anything.
    pub fn withdraw(&mut self, chosen: impl Fn(Coverer) -> bool) {
        self.entries.iter_mut().for_each(|entry| entry.active &= !chosen(entry.coverer));
    }

    /// A visited cube that covers `cube` alone.
    pub fn find(&self, cube: &Cube, facts: &Entailment) -> Option<Cover> {
        self.find_partial(cube, facts, 0).pop().map(|partial| partial.cover)
    }

    /// The visited cubes that would cover `cube` if it had up to `slack` more literals.
    pub fn find_partial(&self, cube: &Cube, facts: &Entailment, slack: usize) -> Vec<Partial> {
        let processes = (0..MAX_PROCESSES as Process).filter(|_| self.pinned).collect();
        let (events, open, found) = Default::default();
        let mut lookup = Lookup {
            visited: self,
            cube,
            facts,
            slack,
            twins: if self.pinned { Processes::new() } else { twins(cube) },
            processes,
            events,
            open,
            found,
            fuel: MAX_TESTS,
        };
        lookup.descend(&self.trie);
        effort::spend(2 * (MAX_TESTS - lookup.fuel));
        lookup.found
    }
}

/// One walk through the trie.
struct Lookup<'a> {
    visited: &'a Visited,
    cube: &'a Cube,
    facts: &'a Entailment<'a>,
    slack: usize,
    twins: Processes,
    /// The cube's process for each of the pattern's so far, and likewise the id of its event.
    processes: Processes,
    events: SmallVec<[u8; 16]>,
    open: SmallVec<[Literal; 2]>,
    found: Vec<Partial>,
    fuel: usize,
}

impl Lookup<'_> {
    fn slot(&self, slot: Slot) -> Slot {
        match slot.event_id() {
            Some(id) => slot.event(self.events[usize::from(id)]),
            None => slot.renamed(&self.processes),
        }
    }

    /// Returns true when the walk is over.
    fn descend(&mut self, trie: &Trie) -> bool {
        self.fuel = self.fuel.saturating_sub(trie.edges.len());
        self.fuel == 0 || trie.edges.iter().any(|(test, rest)| self.pass(test, rest))
    }

    fn pass(&mut self, test: &Test, rest: &Trie) -> bool {
        let pending = &self.cube.pending;
        let event = |id: u8| self.events[usize::from(id)];
        match *test {
            Test::Domain(slot, values) => {
                let slot = self.slot(slot);
                self.given(self.facts.of_domain(slot, values), || Literal::In(slot, values), rest)
            }
            Test::Relation(ref literal) => match literal.renamed(|slot| self.slot(slot)) {
                Ok(Fact::Literal(literal)) => self.given(self.facts.of(&literal), || literal, rest),
                known => known == Ok(Fact::Known(true)) && self.descend(rest),
            },
            Test::Process => self.bind_process(rest),
            Test::Event { process, cell, issuer } => {
                let wanted = (self.processes[usize::from(process)], self.slot(cell));
                let alike = pending.events.iter().filter(|it| (it.process, it.cell) == wanted);
                alike.filter(|it| issuer.is_none_or(|id| it.issuer == Some(id as usize))).any(
                    |it| {
                        self.events.push(it.id);
                        let over = self.descend(rest);
                        self.events.pop();
                        over
                    },
                )
            }
            Test::Later(a, b) => {
                pending.event(event(a)).later >> event(b) & 1 == 1 && self.descend(rest)
            }
            Test::Point(ref point, id) => {
                let set = pending.get(point.renamed(&self.processes).relabelled(event));
                set.is_some_and(|set| id.is_none_or(|id| set >> event(id) & 1 == 1))
                    && self.descend(rest)
            }
            Test::Done(entry) => self.report(&self.visited.entries[entry as usize]),
        }
    }

    /// Tries each free process, but for those with a twin that has just led to nothing new.
    fn bind_process(&mut self, rest: &Trie) -> bool {
        let bound = self.processes.iter().fold(0_u32, |set, process| set | 1 << process);
        let mut barren = 0_u32;
        (0..self.cube.processes as Process).any(|process| {
            let kind = 1 << self.twins.get(usize::from(process)).unwrap_or(&process);
            barren & kind == 0 && bound >> process & 1 == 0 && {
                let known = self.found.len();
                self.processes.push(process);
                let over = self.descend(rest);
                self.processes.pop();
                barren |= if self.found.len() == known { kind } else { 0 };
                over
            }
        })
    }

    fn given(&mut self, truth: Truth, literal: impl FnOnce() -> Literal, rest: &Trie) -> bool {
        match truth {
            Truth::True => self.descend(rest),
            Truth::Open if self.open.len() < self.slack => {
                self.open.push(literal());
                let over = self.descend(rest);
                self.open.pop();
                over
            }
            _ => false,
        }
    }

    fn report(&mut self, entry: &Entry) -> bool {
        if !entry.active
            || entry.order.len() > self.cube.processes
            || self.found.iter().any(|known| known.open == self.open)
        {
            return false;
        }
        let mut matching = Processes::from_elem(0, entry.order.len());
        let left_over =
            (0..self.cube.processes as Process).filter(|it| !self.processes.contains(it));
        for (&own, process) in
            entry.order.iter().zip(self.processes.iter().copied().chain(left_over))
        {
            matching[usize::from(own)] = process;
        }
        self.found.push(Partial {
            cover: Cover { by: entry.coverer, matching },
            events: self.events.clone(),
            open: self.open.clone(),
        });
        self.open.is_empty() || self.found.len() == MAX_PARTIAL
    }
}
