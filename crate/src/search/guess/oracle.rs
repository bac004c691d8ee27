//! What is known to be reachable: the small instances, and the cubes of refuted guesses.
//!
//! Invariant: exploration is paid for by the backward search, a few states for each node, so
//! neither can starve the other.

use super::atom::{Atom, ProcessSet};
use super::sample::{ColumnId, Sample};
use crate::machine::{self, Bounds, Exploration, Run};
use crate::memory::Cube;
use crate::model::Process;
use crate::search::bwd::knob;
use crate::search::instances::{Processes, Room};
use crate::search::subsumption::Visited;
use crate::search::system::System;
use crate::solver::effort;

/// The states expanded in one step of the search, which must stay short.
const SLICE: usize = 500;
const WORK_A_STATE: usize = 8;
/// What one instance's states may take, and its columns again.
const MAX_BYTES: usize = 48 << 20;

pub struct Oracle {
    system: System,
    /// By growing number of processes, each with how many states it has expanded.
    samples: Vec<(Sample, usize)>,
    /// How many states each instance may expand by now.
    allowance: usize,
    /// The effort that has gone into exploring, less what refuted guesses have earned it.
    spent: u64,
    in_round: bool,
    /// No instance has anything left to explore.
    is_exhausted: bool,
    has_reported: bool,
    /// Cubes that the search has traced back to `init`.
    reached: Vec<Cube>,
}

pub enum Progress {
    Idle,
    Explored,
    /// A round is over, so earlier guesses may have been refuted.
    RoundOver,
    Unsafe {
        run: Run,
        is_shortest: bool,
    },
}

/// Atoms of a cube, laid over one instance in one way.
pub struct Overlay {
    sample: usize,
    to: Processes,
    columns: Vec<Option<ColumnId>>,
}

impl Oracle {
    pub fn new(system: System) -> Oracle {
        Oracle {
            system,
            samples: Vec::new(),
            allowance: knob("A0", 1000),
            spent: 0,
            in_round: true,
            is_exhausted: false,
            has_reported: false,
            reached: Vec::new(),
        }
    }

    pub fn describe(&self) -> String {
        format!(
            "{:?}",
            self.samples
                .iter()
                .map(|it| (it.0.processes, it.0.exploration.len(), it.0.exploration.coverage()))
                .collect::<Vec<_>>()
        )
    }

    pub fn bytes(&self) -> usize {
        self.samples.iter().map(|it| it.0.bytes()).sum()
    }

    /// The most processes that a guess can be tested on.
    pub fn processes(&self) -> usize {
        self.samples.last().map_or(0, |it| it.0.processes)
    }

    fn sizes(&self) -> Vec<usize> {
        match self.system.model.number_procs {
            Some(size) if self.system.pinned || size <= 3 => vec![size],
            Some(size) => vec![2, 3, size],
            None => (1..=5).collect(),
        }
    }

    /// Whether it has seen enough for a guess to be worth making.
    pub fn is_ready(&self) -> bool {
        let mut small =
            self.sizes().into_iter().zip(0..).filter(|&(size, at)| size <= 3 || at == 0);
        self.allowance > knob("READY", 8000)
            || self.is_exhausted
            || small.all(|(_, at)| self.is_over(at))
    }

    pub fn is_worth_finishing(&self) -> bool {
        !self.is_exhausted && self.allowance <= 1 << 17
    }

    fn is_over(&self, instance: usize) -> bool {
        self.samples.get(instance).is_some_and(|(Sample { exploration, .. }, _)| {
            exploration.coverage().is_some() || exploration.bytes() > MAX_BYTES
        })
    }

    /// Explores one slice. A round goes on to its end; the next begins once the whole search has
    /// done `effort` enough to pay for the last, or at once if there is `nothing_else` to do.
    pub fn explore(&mut self, effort: u64, nothing_else: bool) -> Progress {
        if !self.in_round && !self.is_exhausted {
            let price = if self.is_ready() { knob("PRICE", 12) } else { knob("PRICE0", 6) };
            if nothing_else || 4 * effort >= price as u64 * self.spent {
                self.allowance *= 2;
                self.in_round = true;
            }
        }
        if !self.in_round {
            return Progress::Idle;
        }
        let Some(at) = self.next_instance() else {
            self.is_exhausted = (0..self.sizes().len()).all(|at| self.is_over(at));
            self.in_round = false;
            return Progress::RoundOver;
        };
        let (Sample { exploration, processes, .. }, expanded) = &mut self.samples[at];
        // Breadth first alone would leave all that lies deep in a large instance unseen.
        let walks = *expanded > knob("W0", 2000);
        let before = exploration.work();
        let is_walk = walks && (*expanded / SLICE) % 4 < knob("WALK", 2);
        while exploration.work() < before + SLICE * WORK_A_STATE && exploration.coverage().is_none()
        {
            if is_walk {
                exploration.walk(exploration.work() as u64, knob("WDEPTH", 50), knob("WDEPTH", 50));
            } else {
                exploration.advance(16);
            }
        }
        let cost = 20 * (exploration.work() - before);
        effort::spend(cost);
        self.spent += cost as u64;
        *expanded += SLICE;
        let System { model, memory, .. } = &self.system;
        let is_real = model.number_procs.is_none_or(|size| size == *processes);
        let run = (is_real && !self.has_reported).then(|| exploration.counterexample()).flatten();
        match run.filter(|run| machine::replay(model, *memory, run).is_ok()) {
            Some(run) => {
                self.has_reported = true;
                Progress::Unsafe { run, is_shortest: !walks }
            }
            None => Progress::Explored,
        }
    }

    fn next_instance(&mut self) -> Option<usize> {
        let mut share = self.allowance;
        for (at, size) in self.sizes().into_iter().enumerate() {
            if at == self.samples.len() {
                let System { model, memory, rules, .. } = &self.system;
                let bounds =
                    Bounds { buffer: knob("BUF", 2), spare: knob("SPARE", 1), ..Bounds::default() };
                let exploration = Exploration::new(model, *memory, size, bounds);
                self.samples.push((Sample::new(exploration, model, rules.delays_reads()), 0));
            }
            if !self.is_over(at) {
                if self.samples[at].1 < share {
                    return Some(at);
                }
                if size >= 2 {
                    share /= knob("DIV", 4);
                }
                if share < knob("MINSHARE", 2000) && size >= 2 {
                    return None;
                }
            } else if size >= 3 && self.allowance < knob("A0", 1000) << (size - 1) {
                return None;
            }
        }
        None
    }

    pub fn learn(&mut self, reached: impl IntoIterator<Item = Cube>) {
        self.reached.extend(reached);
        self.spent -= self.spent / knob("EARN", 8) as u64;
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
        for (at, (sample, _)) in self.samples.iter_mut().enumerate() {
            sample.refresh(MAX_BYTES);
            let size = sample.processes;
            let mut images = vec![(0..members.len() as Process).collect()];
            // Where processes are interchangeable, one way is as good as all.
            if size < members.len() {
                continue;
            } else if !self.system.pinned && (self.system.ordered || knob("SYM", 0) == 1) {
                let any = crate::model::Formula::Const(true);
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
        let sample = &mut self.samples[overlay.sample].0;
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
        self.samples[overlay.sample].0.find(&columns)
    }

    /// The atoms that a state does not satisfy, one bit each.
    pub fn violated(&mut self, overlay: &mut Overlay, atoms: &[Atom], state: usize) -> u64 {
        (0..atoms.len()).fold(0, |set, atom| {
            let column = self.column(overlay, atoms, atom);
            set | u64::from(!self.samples[overlay.sample].0.satisfies(state, column)) << atom
        })
    }
}
