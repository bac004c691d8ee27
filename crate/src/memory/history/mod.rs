//! The paper's full formula for a node: every event on its path, and every ghb edge with its rule.
//!
//! The search keeps only a summary of this. It is rebuilt on demand, to be shown.
//!
//! Invariant: events and edges are only appended, so they keep their places from a node to its
//! child. Only a guess removes any. Under TSO, it has a cycle exactly when the summary found one.

mod extend;
mod weaken;

use super::Cube;
use crate::model::{MemoryModel, Process};
use crate::solver::{Literal, Operand, Slot, ghb};

/// An index into [`History::events`].
pub type EventId = usize;

#[derive(Clone, Debug)]
pub struct History {
    /// SC for a model with no weak variable.
    pub memory: MemoryModel,
    pub events: Vec<Event>,
    /// All of them, implied ones too.
    pub edges: Vec<Edge>,
    /// Indices into `edges`, in order round the cycle, if the node died of one.
    pub cycle: Vec<usize>,
    /// The events that follow a store fence of their process.
    fenced: Vec<EventId>,
}

#[derive(Clone, Debug)]
pub struct Event {
    pub process: Process,
    pub kind: EventKind,
    pub accesses: Vec<Access>,
    /// The depth of the node that added it.
    pub depth: u32,
    /// Its place in its process's program order: the greater, the earlier. `None` for a write that
    /// has landed, under PSO, while the step that issued it is still to be undone.
    pub po: Option<u32>,
    pub locked: bool,
    /// Events that are ghb-equal have the same one here: the first of them.
    pub instant: EventId,
    /// Under PSO, a write may have been met as it was issued and not as it landed.
    pub in_coherence: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventKind {
    Read,
    Write,
    Fence,
    /// The instant at which the unsafe formula holds, for a process that reads nothing then.
    Instant,
}

/// One cell of an event. Its slots mean what they meant in the node that added it.
#[derive(Clone, Debug)]
pub struct Access {
    pub cell: Slot,
    /// For a read, the slot that `facts` speak of. For a write, what it writes, if that is known.
    pub value: Option<Operand>,
    pub facts: Vec<Literal>,
    pub state: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// A read that has not met its write, with the slot that holds its value in the node's cube.
    /// Under PSO, also a write that is in its buffer.
    Pending(Slot),
    /// A read that has met its write, or a write that has been issued.
    Settled,
    /// A read whose value stopped mattering.
    Forgotten,
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: EventId,
    pub to: EventId,
    pub rule: Rule,
    /// The cell, for rf, co and fr.
    pub cell: Option<Slot>,
    /// The depth of the node that added it.
    pub depth: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Ppo,
    /// Into or out of a fence event.
    Fence,
    Co,
    Fr,
    Rfe,
    /// A read from the process's own write. Not part of ghb.
    Rfi,
    /// Program order that the memory model does not keep. Not part of ghb.
    Unordered,
}

impl Rule {
    pub fn is_in_ghb(self) -> bool {
        !matches!(self, Rule::Rfi | Rule::Unordered)
    }
}

impl Event {
    fn touches(&self, cell: Slot) -> bool {
        self.accesses.iter().any(|access| access.cell == cell)
    }
}

impl History {
    /// Edges grow with the square of a node's depth, so a deeper node is given no history.
    pub const MAX_DEPTH: u32 = 200;

    pub fn new(memory: MemoryModel, is_weak: bool) -> History {
        let memory = if is_weak { memory } else { MemoryModel::Sc };
        History {
            memory,
            events: Vec::new(),
            edges: Vec::new(),
            cycle: Vec::new(),
            fenced: Vec::new(),
        }
    }

    /// Marks the reads that `cube` no longer speaks of.
    pub fn forget(&mut self, cube: &Cube) {
        for event in self.events.iter_mut().filter(|event| event.kind == EventKind::Read) {
            for access in &mut event.accesses {
                if matches!(access.state, State::Pending(slot) if !cube.values.mentions(slot)) {
                    access.state = State::Forgotten;
                }
            }
        }
    }

    pub fn find_cycle(&mut self) {
        let in_ghb: Vec<usize> =
            (0..self.edges.len()).filter(|&it| self.edges[it].rule.is_in_ghb()).collect();
        let edges: Vec<_> =
            in_ghb.iter().map(|&it| (self.edges[it].from, self.edges[it].to)).collect();
        let instants: Vec<_> = self.events.iter().map(|event| event.instant).collect();
        let cycle = ghb::shortest_cycle(&instants, &edges).unwrap_or_default();
        self.cycle = cycle.into_iter().map(|it| in_ghb[it]).collect();
    }
}
