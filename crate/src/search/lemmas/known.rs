//! What the claims so far say of a cube: the lemmas that cut parts off it, and the counts.
//!
//! Invariant: a state that is cut off a cube breaks one of the claims that are listed as used.

use std::collections::BTreeSet;

use super::bounds::Bound;
use super::counting::Count;
use super::locals::{Arrays, Locals};
use super::{ClaimId, Lemma, narrow};
use super::{lagging, tallies};
use crate::memory::Cube;
use crate::model::Process;
use crate::search::Coverer;
use crate::search::cover::Visited;
use crate::search::system::System;
use crate::solver::{Entailment, Fact, Truth};

/// Bounds can push each other up for ever.
const MAX_ROUNDS: usize = 12;

pub type Uses = BTreeSet<ClaimId>;

pub struct Known {
    system: System,
    pub arrays: Arrays,
    /// The lemmas that say "never", and the model's `invariant`s.
    never: Visited,
    /// Those that say "only if some process is in one of these states".
    someone: Vec<(ClaimId, Visited, Locals)>,
    pub bounds: Vec<Bound>,
    pub counts: Vec<(ClaimId, Count)>,
}

impl Known {
    pub fn new(system: &System) -> Known {
        let mut never = Visited::new(system.pinned);
        for (index, cube) in system.assumed_cubes() {
            never.insert(Coverer::Invariant(index), &cube);
        }
        let arrays = Arrays::new(system);
        let (someone, bounds, counts) = Default::default();
        Known { system: system.clone(), arrays, never, someone, bounds, counts }
    }

    pub fn bytes(&self) -> usize {
        self.never.bytes
    }

    pub fn add(&mut self, id: ClaimId, lemma: &Lemma) {
        match &lemma.unless {
            None => self.never.insert(Coverer::Node(id), &lemma.cube),
            Some(states) => {
                let premise = Visited::of(&lemma.cube, self.system.pinned);
                self.someone.push((id, premise, states.clone()))
            }
        }
    }

    pub fn withdraw(&mut self, id: ClaimId) {
        self.never.withdraw(|it| it == Coverer::Node(id));
        self.someone.retain(|it| it.0 != id);
        self.bounds.retain(|it| !it.claims.contains(&id));
        self.counts.retain(|it| it.0 != id);
    }

    /// Narrows `cube` by the counts and by the number of processes. False if nothing is left.
    pub fn count(&self, cube: &mut Cube, others: &Locals, uses: &mut Uses) -> bool {
        let mut is_left = true;
        for bound in &self.bounds {
            if let Some(fact) = bound.of(&self.system, &self.arrays, cube, others)
                && is_left
                && Entailment::new(&cube.values).of_fact(&fact) != Truth::True
            {
                uses.extend(&bound.claims);
                is_left = narrow(cube, fact);
            }
        }
        is_left && self.system.size_fact(cube).is_none_or(|fact| narrow(cube, fact))
    }

    /// Narrows `cube` to where it escapes each lemma that it lacks one literal of. False if nothing
    /// is left.
    pub fn propagate(&self, cube: &mut Cube, others: &Locals, uses: &mut Uses) -> bool {
        let use_of = |by| if let Coverer::Node(id) = by { Some(id) } else { None };
        for _ in 0..MAX_ROUNDS {
            let facts = Entailment::new(&cube.values);
            if let Some(cover) = self.never.find(cube, &facts) {
                uses.extend(use_of(cover.by));
                return false;
            }
            let near = self.never.find_partial(cube, &facts, 1);
            drop(facts);
            let before = cube.values.clone();
            if !self.count(cube, others, uses) {
                return false;
            }
            for partial in near {
                let escape = match &partial.open[..] {
                    [] => Fact::Known(false),
                    open => open[0].negated().map_or(Fact::Known(true), Fact::Literal),
                };
                if Entailment::new(&cube.values).of_fact(&escape) != Truth::True {
                    uses.extend(use_of(partial.cover.by));
                    if !narrow(cube, escape) {
                        return false;
                    }
                }
            }
            if cube.values == before {
                break;
            }
        }
        true
    }

    /// See [`tallies::confine`].
    pub fn confine(&self, cube: &Cube, others: &mut Locals, uses: &mut Uses) -> bool {
        tallies::confine((&self.system, &self.arrays), &self.counts, (cube, others), uses)
    }

    /// If a count bears on the cube but for a write that may still be buffered: the ways in which
    /// one is or is not.
    pub fn find_buffered(&self, cube: &Cube, others: &Locals) -> Option<Vec<Cube>> {
        let mut counters =
            self.bounds.iter().filter(|it| it.bears_on(cube)).flat_map(|it| &it.lagging);
        let &counter = counters.find(|&&it| lagging::latest(cube, it).is_none())?;
        lagging::split(&self.system, &self.arrays, (cube, others), counter)
    }

    /// If the cube has states only where an unnamed process weighs less than nothing in some count:
    /// the cube with that process named.
    pub fn find_debtor(&self, cube: &Cube, others: &Locals, uses: &mut Uses) -> Option<Cube> {
        (cube.processes < self.system.room.size).then_some(())?;
        self.bounds.iter().filter(|it| it.bears_on(cube)).find_map(|bound| {
            let debtors = bound.debtors(&self.arrays);
            let block = debtors.0.first().filter(|it| others.meets(it))?;
            let (mut used, others) = (Uses::new(), others.clone().without(&debtors));
            let mut rest = cube.clone();
            let fact = bound.of(&self.system, &self.arrays, cube, &others)?;
            (!narrow(&mut rest, fact) || !self.propagate(&mut rest, &others, &mut used))
                .then_some(())?;
            uses.extend(used.iter().chain(&bound.claims));
            let larger = Cube { processes: cube.processes + 1, ..cube.clone() };
            self.arrays.confine(&larger, cube.processes as Process, block)
        })
    }

    /// If a lemma asks for a process that only a named one can be: the ways in which one is.
    pub fn find_someone(&self, cube: &Cube, others: &Locals, uses: &mut Uses) -> Option<Vec<Cube>> {
        let named = || 0..cube.processes as Process;
        let facts = Entailment::new(&cube.values);
        let cases = self.someone.iter().filter_map(|(id, premise, states)| {
            let is_met = named().any(|it| states.holds(&self.arrays.of(cube, it)));
            if is_met || states.0.iter().any(|it| others.meets(it)) {
                return None;
            }
            premise.find(cube, &facts)?;
            let of = |process| {
                states.0.iter().filter_map(move |it| self.arrays.confine(cube, process, it))
            };
            Some((id, named().flat_map(of).collect::<Vec<_>>()))
        });
        let (id, cases) = cases.min_by_key(|it| it.1.len())?;
        uses.insert(*id);
        Some(cases)
    }
}
