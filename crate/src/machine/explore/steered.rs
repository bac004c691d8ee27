//! Exploration in an order that the caller chooses.

use super::buffers::EMPTY;
use super::engine::Edge;
use super::program::Instance;
use super::store::Store;
use super::{Exploration, Limit};
use crate::model::{Cell, Model, Process, TransitionId, Value};

/// One move out of a state.
#[derive(Clone, Copy)]
pub struct Exit {
    pub state: u32,
    /// `None` for a landing.
    pub transition: Option<TransitionId>,
    /// `None` for a landing, and for a transition that names none.
    pub actor: Option<Process>,
}

impl Exploration {
    /// The moves out of a state. The states that they lead to are kept, if there is room.
    pub fn exits(&mut self, model: &Model, state: usize) -> Vec<Exit> {
        self.engine.expand(self.store.get(state));
        let successors = 0..self.engine.successors();
        let exit = |nth| {
            let state = self.keep(nth, Some(state))? as u32;
            let Edge::Fire(instance) = self.engine.edges[nth] else {
                return Some(Exit { state, transition: None, actor: None });
            };
            let Instance { transition, processes, .. } = &self.engine.program.instances[instance];
            let actor = model.transitions[*transition].actor.map(|it| processes[it]);
            Some(Exit { state, transition: Some(*transition), actor })
        };
        successors.filter_map(exit).collect()
    }

    /// Forgets every state, and goes on from one that need not be reachable: `cells` in the order of
    /// the layout, and each of `writes` as an entry in a buffer. It has no runs to give after this.
    pub fn suppose(
        &mut self,
        cells: &[Value],
        writes: &[(Process, Cell, Value)],
    ) -> Result<(), Limit> {
        let codes = &mut self.engine.codes;
        let mut state = cells.iter().map(|&it| codes.code(it)).collect::<Result<Vec<_>, _>>()?;
        state.resize(cells.len() + self.engine.program.buffers, EMPTY);
        for &(process, cell, value) in writes {
            let write = (self.layout.position(cell) as u32, codes.code(value)?);
            let buffer = &mut state[cells.len() + usize::from(process)];
            *buffer = codes.buffers.append(*buffer, &[write])?;
        }
        (self.store, self.cursor, self.first_unsafe) = (Store::new(state.len()), 0, None);
        self.store.intern(&state, None, true);
        Ok(())
    }

    pub fn has_met_unsafe(&self) -> bool {
        self.first_unsafe.is_some()
    }
}
