//! Deciding a model with a fixed number of processes by visiting every state that it reaches.
//!
//! Invariant: it gives up as soon as the exploration leaves anything out: a value that it has only
//! sampled, a write that a buffer had no room for, a state past its limit.

use rustc_hash::FxHashSet;

use crate::machine::{self, Bounds, Coverage, Exploration, Machine, Run};
use crate::model::{MemoryModel, Model, Sort};
use crate::solver::effort;

/// The work of one step, in the units of [`Exploration::cost`], and the effort for each unit.
const SLICE: usize = 4_000;
const EFFORT: usize = 20;
/// A buffer that passes this many entries most likely has no bound.
const BUFFER: usize = 8;
/// The most outsiders, or values of an abstract type, that are tried for an open cell.
const SPARE: usize = 4;
const MAX_BYTES: usize = 160 << 20;

pub enum Finding {
    /// There are this many states, and none is unsafe.
    Safe(usize),
    /// The machine has replayed it.
    Unsafe(Run),
    GaveUp,
}

pub struct Census {
    exploration: Exploration,
    max_bytes: usize,
}

impl Census {
    pub fn new(model: &Model, memory: MemoryModel, processes: usize, max_bytes: usize) -> Census {
        let machine = Machine::new(model, memory, processes);
        let sorts: FxHashSet<Sort> = model.vars.iter().map(|it| it.sort).collect();
        let least = |&sort: &Sort| (1..=SPARE).find(|&it| machine.candidates_suffice(sort, it));
        let spare = sorts.iter().filter_map(least).max().unwrap_or(1);
        let bounds = Bounds { buffer: BUFFER, states: usize::MAX, spare, ..Bounds::default() };
        let exploration = Exploration::new(model, memory, processes, bounds);
        Census { exploration, max_bytes: max_bytes.min(MAX_BYTES) }
    }

    pub fn bytes(&self) -> usize {
        self.exploration.bytes()
    }

    pub fn step(&mut self, model: &Model, memory: MemoryModel) -> Option<Finding> {
        let exploration = &mut self.exploration;
        let before = exploration.cost();
        while exploration.cost() < before + SLICE && exploration.advance(8).is_none() {}
        effort::spend(EFFORT * (exploration.cost() - before));
        if exploration.has_unsafe_state() {
            let run = exploration
                .counterexample()
                .filter(|it| machine::replay(model, memory, it).is_ok());
            return Some(run.map_or(Finding::GaveUp, Finding::Unsafe));
        }
        if exploration.coverage() == Some(Coverage::Exact) {
            return Some(Finding::Safe(exploration.len()));
        }
        (!exploration.is_whole_so_far() || exploration.bytes() > self.max_bytes)
            .then_some(Finding::GaveUp)
    }
}
