//! From a cube to a guess: the fewest atoms that the oracle has never seen hold together.
//!
//! Each explored state violates some of the cube's atoms, and a guess needs one of those for every
//! state. So a guess is a hitting set, and each state that refutes a try narrows the next.
//!
//! Invariant: a guess is strictly weaker than its cube.

use super::Oracle;
use super::atom::{Atom, ProcessSet, assemble};
use super::numbers::{looser_bounds, vocabulary};
use super::oracle::Overlay;
use crate::memory::{Cube, Point, members};
use crate::model::Process;
use crate::search::Processes;
use crate::search::cover::Visited;
use crate::search::start::Start;
use crate::search::system::System;
use crate::solver::effort;

/// How many sets of atoms may be tried for one cube.
const MAX_TRIES: usize = 2_000;

/// What guesses may look like.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// The most processes, and the most atoms, that one may have.
    pub processes: usize,
    pub atoms: usize,
}

pub struct Guess {
    pub cube: Cube,
    /// The original cube's number for each of its processes.
    pub processes: Processes,
}

pub fn guess(
    system: &System,
    start: &Start,
    oracle: &mut Oracle,
    style: Style,
    cube: &Cube,
) -> Option<Guess> {
    if oracle.processes() == 0 {
        return None;
    }
    let literals = vocabulary(system, cube);
    let mut pools: Vec<Pool> =
        process_sets(system, cube.processes, oracle.processes().min(style.processes))
            .into_iter()
            .map(|processes| {
                let mut atoms = Atom::all(cube, &literals, processes);
                effort::spend(100 + 20 * literals.len());
                atoms.truncate(64);
                oracle.rank(&mut atoms, processes);
                let overlays = oracle.overlays(processes, atoms.len());
                Pool { processes, atoms, overlays, violated: Vec::new() }
            })
            .collect();
    let mut weakening = Weakening { system, start, oracle, cube, tries: MAX_TRIES };
    let (mut atoms, processes) = (1..=style.atoms).find_map(|size| {
        pools.iter_mut().find_map(|pool| Some((weakening.hit(pool, 0, 0, size)?, pool.processes)))
    })?;
    weakening.loosen(&mut atoms, processes);
    let guess = weakening.assemble(&atoms);
    (!Visited::of(cube, system.pinned).covers(&guess.cube)).then_some(guess)
}

/// The sets of up to `most` of a cube's processes, smallest first.
fn process_sets(system: &System, processes: usize, most: usize) -> Vec<ProcessSet> {
    if system.pinned {
        return vec![ProcessSet::MAX >> (32 - processes)];
    }
    let mut sets: Vec<ProcessSet> = vec![0];
    for process in 0..processes {
        let growable = sets.iter().filter(|set| (set.count_ones() as usize) < most);
        sets.extend(growable.map(|set| set | 1 << process).collect::<Vec<_>>());
    }
    sets.sort_by_cached_key(|set| set.count_ones() as usize);
    sets
}

/// The atoms on one set of processes.
struct Pool {
    processes: ProcessSet,
    atoms: Vec<Atom>,
    overlays: Vec<Overlay>,
    /// For each refutation so far, the atoms of which a guess needs one.
    violated: Vec<u64>,
}

struct Weakening<'a> {
    system: &'a System,
    start: &'a Start,
    oracle: &'a mut Oracle,
    cube: &'a Cube,
    tries: usize,
}

impl Weakening<'_> {
    /// Extends `chosen` to a guess with up to `more` atoms, none of them `barred`.
    fn hit(
        &mut self,
        pool: &mut Pool,
        chosen: u64,
        mut barred: u64,
        more: usize,
    ) -> Option<Vec<Atom>> {
        let missed = pool.violated.iter().filter(|&set| set & chosen == 0);
        let needed = match missed.min_by_key(|&set| (set & !barred).count_ones()) {
            Some(&set) => set,
            None => {
                self.tries = self.tries.checked_sub(1)?;
                let indices: Vec<usize> = members(chosen).map(usize::from).collect();
                let refuted = pool.overlays.iter_mut().find_map(|overlay| {
                    let state = self.oracle.find(overlay, &pool.atoms, &indices)?;
                    Some(self.oracle.violated(overlay, &pool.atoms, state))
                });
                let atoms = || indices.iter().map(|&at| pool.atoms[at].clone()).collect::<Vec<_>>();
                if refuted.is_none() && self.is_plausible(&atoms()) {
                    return Some(atoms());
                }
                let others = ((1_u128 << pool.atoms.len()) - 1) as u64 & !chosen;
                pool.violated.push(refuted.unwrap_or(others));
                refuted.unwrap_or(others)
            }
        };
        members(if more == 0 { 0 } else { needed & !barred }).find_map(|atom| {
            barred |= 1 << atom;
            self.hit(pool, chosen | 1 << atom, barred, more - 1)
        })
    }

    /// Whether nothing but the explored states is left to speak against the atoms.
    fn is_plausible(&self, atoms: &[Atom]) -> bool {
        let Guess { cube, .. } = self.assemble(atoms);
        !self.oracle.was_reached(&cube) && self.start.meets(self.system, &cube) == Ok(None)
    }

    fn assemble(&self, atoms: &[Atom]) -> Guess {
        let named = atoms.iter().fold(0, |set, atom| set | atom.processes());
        let kept = |process: &Process| self.system.pinned || named >> process & 1 == 1;
        let processes: Processes = (0..self.cube.processes as Process).filter(kept).collect();
        let mut cube = assemble(self.cube, atoms, &processes, self.system.everything().cube);
        self.system.rules.forget(&mut cube);
        Guess { cube, processes }
    }

    /// Drops each point, and relaxes each bound, that the oracle does not object to.
    fn loosen(&mut self, atoms: &mut [Atom], processes: ProcessSet) {
        for at in 0..atoms.len() {
            for point in atoms[at].points.clone().into_iter().rev() {
                if atoms[at].event.is_none_or(|event| point != Point::Next(event.process)) {
                    let mut looser = atoms[at].clone();
                    looser.points.retain(|&it| it != point);
                    self.adopt(atoms, at, looser, processes);
                }
            }
        }
        for at in 0..atoms.len() {
            for nth in 0..atoms[at].literals.len() {
                for literal in looser_bounds(&atoms[at].literals[nth]) {
                    let mut looser = atoms[at].clone();
                    looser.literals[nth] = literal;
                    if self.adopt(atoms, at, looser, processes) {
                        break;
                    }
                }
            }
        }
    }

    /// Puts `looser` in the place of an atom, unless that is known to make the guess false.
    fn adopt(
        &mut self,
        atoms: &mut [Atom],
        at: usize,
        looser: Atom,
        processes: ProcessSet,
    ) -> bool {
        let old = std::mem::replace(&mut atoms[at], looser);
        let adopted = !self.oracle.satisfies(atoms, processes) && self.is_plausible(atoms);
        if !adopted {
            atoms[at] = old;
        }
        adopted
    }
}
