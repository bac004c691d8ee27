//! What is known to be reachable: the explored states, and the cubes of refuted guesses.
//!
//! Invariant: it knows only a part, so its silence is what makes a guess and never a proof.

use super::atom::{Atom, ProcessSet};
use super::sample::ColumnId;
use super::scout::Scout;
use crate::machine::{Coverage, Limit};
use crate::memory::Cube;
use crate::model::{Formula, Process};
use crate::search::cover::Visited;
use crate::search::pre_image::instances::{Processes, Room};
use crate::search::system::System;
use crate::solver::effort;

pub struct Oracle {
    system: System,
    pub scout: Scout,
    /// Cubes that the search has traced back to `init`.
    reached: Vec<Cube>,
}

/// Atoms of a cube, laid over one instance in one way.
pub struct Overlay {
    sample: usize,
    to: Processes,
    columns: Vec<Option<ColumnId>>,
}

impl Oracle {
    pub fn new(system: System) -> Oracle {
        Oracle { scout: Scout::new(system.clone()), system, reached: Vec::new() }
    }

    pub fn bytes(&self) -> usize {
        let samples = self.scout.samples.iter().map(|sample| sample.bytes());
        samples.chain(self.reached.iter().map(Cube::bytes)).sum()
    }

    /// The most processes that a guess can be tested on.
    pub fn processes(&self) -> usize {
        self.scout.samples.last().map_or(0, |sample| sample.processes)
    }

    pub fn learn(&mut self, reached: impl IntoIterator<Item = Cube>) {
        self.reached.extend(reached);
        self.scout.reprice(true);
    }

    /// Whether `guess` holds a cube that is known to be reachable.
    pub fn was_reached(&self, guess: &Cube) -> bool {
        effort::spend(200 + 10 * self.reached.len());
        let alone = Visited::of(guess, self.system.pinned);
        self.reached.iter().rev().any(|cube| alone.covers(cube))
    }

    /// Whether an explored state satisfies all the atoms of `cube`.
    pub fn refutes(&mut self, cube: &Cube) -> bool {
        let everyone = ProcessSet::MAX.checked_shr(32 - cube.processes as u32).unwrap_or(0);
        let literals: Vec<_> = cube.values.literals().collect();
        self.satisfies(&Atom::all(cube, &literals, everyone), everyone)
    }

    /// The same, but only where the atoms say all that the cube does.
    pub fn has_seen(&mut self, cube: &Cube) -> bool {
        cube.pending.events.len() <= 1 && self.refutes(cube)
    }

    pub fn satisfies(&mut self, atoms: &[Atom], processes: ProcessSet) -> bool {
        let all: Vec<usize> = (0..atoms.len()).collect();
        self.overlays(processes, atoms.len())
            .iter_mut()
            .any(|it| self.find(it, atoms, &all).is_some())
    }

    /// Every way to lay `processes` over those of an instance.
    pub fn overlays(&mut self, processes: ProcessSet, atoms: usize) -> Vec<Overlay> {
        let mut overlays = Vec::new();
        let members: Vec<usize> = (0..32).filter(|at| processes >> at & 1 == 1).collect();
        for (at, sample) in self.scout.samples.iter_mut().enumerate() {
            sample.refresh();
            let size = sample.processes;
            let is_partial = matches!(
                sample.exploration.coverage(),
                None | Some(Coverage::CutOff(Limit::States))
            );
            let mut images = vec![(0..members.len() as Process).collect()];
            // Where processes are interchangeable and all states are there, one way is as good as all.
            if size < members.len() {
                continue;
            } else if !self.system.pinned && (self.system.ordered || is_partial && size == 2) {
                let any = Formula::Const(true);
                images = Room { size, closed: true }.instances(
                    size,
                    members.len(),
                    &any,
                    &mut Default::default(),
                );
            }
            for image in images {
                let mut to = Processes::from_elem(0, members.last().map_or(0, |last| last + 1));
                members.iter().zip(image).for_each(|(&member, process)| to[member] = process);
                overlays.push(Overlay { sample: at, to, columns: vec![None; atoms] });
            }
        }
        overlays
    }

    fn column(&mut self, overlay: &mut Overlay, atoms: &[Atom], atom: usize) -> ColumnId {
        let sample = &mut self.scout.samples[overlay.sample];
        *overlay.columns[atom]
            .get_or_insert_with(|| sample.column(atoms[atom].renamed(&overlay.to, |_| 0)))
    }

    /// A state that satisfies the `chosen` atoms.
    pub fn find(
        &mut self,
        overlay: &mut Overlay,
        atoms: &[Atom],
        chosen: &[usize],
    ) -> Option<usize> {
        let columns: Vec<_> =
            chosen.iter().map(|&atom| self.column(overlay, atoms, atom)).collect();
        self.scout.samples[overlay.sample].find(&columns)
    }

    /// Puts the atoms that hold most often first. That common atoms were never seen together is
    /// less likely to be chance.
    pub fn rank(&mut self, atoms: &mut [Atom], processes: ProcessSet) {
        let (samples, count) = (&mut self.scout.samples, processes.count_ones() as usize);
        let Some(sample) = samples.iter_mut().find(|it| it.processes >= count.max(2)) else {
            return;
        };
        sample.refresh();
        let below = |process: u32| (processes & ((1 << process) - 1)).count_ones() as Process;
        let to: Processes = (0..32 - processes.leading_zeros()).map(below).collect();
        atoms.sort_by_cached_key(|atom| {
            let column = sample.column(atom.renamed(&to, |_| 0));
            std::cmp::Reverse(sample.frequency(column))
        });
    }

    /// The atoms that a state does not satisfy, one bit each.
    pub fn violated(&mut self, overlay: &mut Overlay, atoms: &[Atom], state: usize) -> u64 {
        (0..atoms.len()).fold(0, |set, atom| {
            let column = self.column(overlay, atoms, atom);
            set | u64::from(!self.scout.samples[overlay.sample].satisfies(state, column)) << atom
        })
    }
}
