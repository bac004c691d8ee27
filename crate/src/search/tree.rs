//! The record of a search: every node, where it came from and what became of it.
//!
//! Invariant: ids count up in the order of birth. A node keeps its cube only while it may need to
//! be expanded or has been; any other's is rebuilt from its parent and its label.

use std::rc::Rc;

use super::pre_image::instances::{Instance, Processes};
use crate::machine::Refusal;
use crate::memory::{Choice, Clash, Cube};

pub type NodeId = usize;

#[derive(Clone, Debug)]
pub struct Node {
    pub parent: Option<NodeId>,
    pub label: Label,
    pub fate: Fate,
    /// A root's is 0.
    pub depth: u32,
    /// The nearest guess that it grew from, which may be itself.
    pub guess: Option<NodeId>,
    /// Its cube also says that no `invariant` matches.
    pub strict: bool,
    /// Which of the attempts that take turns it belongs to. A plain search begins with one.
    pub attempt: usize,
    pub(super) cube: Option<Rc<Cube>>,
}

/// What tells a node from its siblings.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub cause: Cause,
    pub choices: Box<[Choice]>,
    /// Its place among the siblings with the same cause and choices. Those that live come first.
    pub case: u16,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cause {
    /// The `unsafe` formula with this index, on these processes.
    Unsafe(usize, Processes),
    Fire(Instance),
    /// The entry that this instance issued reaches memory.
    Land(Instance),
    /// A guessed invariant: a weakening of the parent, with the parent's number for each process.
    Guess(Processes),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Fate {
    Waiting,
    Expanded,
    /// By one cube, or by several together. A node that a guess was made from is covered by it.
    Covered(Box<[Cover]>),
    Dead(Box<Clash>),
    /// The machine has replayed its path.
    MeetsInit,
    /// It meets `init`, but no real run follows its path. The search went on past it.
    SetAside(Box<Refusal>),
    /// A guess that turned out to be reachable, or what grew from one.
    Retracted,
    /// Another attempt finished, or the search started again, before its turn came.
    Abandoned,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Cover {
    pub by: Coverer,
    /// The covered cube's process for each of the covering cube's.
    pub matching: Processes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverer {
    Node(NodeId),
    /// An index into the model's `invariants`.
    Invariant(usize),
}

/// What one step did.
#[derive(Clone, Debug, Default)]
pub struct Step {
    /// The node that it handled. A step of forward exploration has none.
    pub node: Option<NodeId>,
    pub born: std::ops::Range<NodeId>,
    /// The older nodes whose fate it changed, `node` among them.
    pub changed: Vec<NodeId>,
}

impl Node {
    /// It died at birth, of a clash that has nothing to do with weak memory.
    pub fn is_dull(&self) -> bool {
        self.label.choices.is_empty()
            && matches!(&self.fate, Fate::Dead(clash) if matches!(**clash, Clash::Values(..)))
    }
}
