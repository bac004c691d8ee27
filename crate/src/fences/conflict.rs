//! The fences that would forbid a run, made as few as its firings allow.
//!
//! Invariant: a conflict's run is a real unsafe run, in which only the conflict's transitions fire
//! with a write still buffered.

use std::rc::Rc;

use super::fenced;
use super::hitting::Set;
use crate::machine::{self, Machine, Move, Run, Sketch};
use crate::model::{MemoryModel, Model, TransitionId};

pub struct Conflict {
    pub transitions: Set,
    pub run: Rc<Run>,
}

impl Conflict {
    fn of(model: &Model, memory: MemoryModel, run: Run) -> Self {
        let machine = Machine::new(model, memory, run.processes);
        let replay = machine.follow(&run).expect("a run with fences is a run without them");
        let transitions = run.moves.iter().zip(&replay.states).filter_map(|(next, state)| {
            let Move::Fire(firing) = next else { return None };
            (!state.buffer(machine.actor(firing)?).is_empty()).then_some(firing.transition)
        });
        Conflict { transitions: transitions.collect(), run: Rc::new(run) }
    }
}

/// Drops from a conflict each transition before which the writes could just as well have landed.
pub struct Shrinking {
    pub conflict: Conflict,
    untried: Vec<TransitionId>,
}

impl Shrinking {
    pub fn new(model: &Model, memory: MemoryModel, run: Run) -> Self {
        let conflict = Conflict::of(model, memory, run);
        Shrinking { untried: conflict.transitions.iter().copied().collect(), conflict }
    }

    /// Tries one transition, and says whether there was one left to try.
    pub fn step(&mut self, model: &Model, memory: MemoryModel) -> bool {
        let Some(tried) = self.untried.pop() else { return false };
        let Conflict { transitions, run } = &self.conflict;
        let fences =
            (0..model.transitions.len()).filter(|it| *it == tried || !transitions.contains(it));
        let firings = run.moves.iter().filter_map(|next| match next {
            Move::Fire(firing) => Some(firing.clone()),
            Move::Land { .. } => None,
        });
        let sketch = Sketch {
            processes: run.processes,
            initial: run.initial.clone(),
            firings: firings.collect(),
        };
        if let Ok(run) = machine::schedule(&fenced(model, &fences.collect()), memory, &sketch) {
            self.conflict = Conflict::of(model, memory, run);
            self.untried.retain(|it| self.conflict.transitions.contains(it));
        }
        true
    }
}
