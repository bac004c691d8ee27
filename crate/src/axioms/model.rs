//! A memory model: relations built from a few base ones, and axioms on them.
//!
//! Invariant: a node's operands come before it, and are of the sorts that it needs. No two nodes
//! are the same, so a part that is written twice is worked out once.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::text::Span;
use crate::threads::Mark;

/// An index into [`Axioms::nodes`].
pub type NodeId = usize;

#[derive(Clone, Debug, Default)]
pub struct Axioms {
    pub title: Option<String>,
    pub nodes: Vec<Node>,
    pub knots: Vec<Knot>,
    pub checks: Vec<Check>,
    /// The first name that each node was given.
    pub names: BTreeMap<NodeId, Name>,
    /// What each name stands for at the end of the file.
    pub defined: BTreeMap<String, NodeId>,
}

#[derive(Clone, Debug, Default)]
pub struct Name {
    pub text: String,
    /// The comment that stands with its definition.
    pub meaning: String,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    // Sets of events.
    Class(Class),
    Domain(NodeId),
    Range(NodeId),

    // Sets, if their operands are.
    Empty,
    Union(NodeId, NodeId),
    Intersection(NodeId, NodeId),
    Difference(NodeId, NodeId),
    Complement(NodeId),

    // Relations.
    Base(Base),
    Sequence(NodeId, NodeId),
    /// `[S]; r` and `r; [S]`, which are quicker than other sequences.
    From(NodeId, NodeId),
    To(NodeId, NodeId),
    Product(NodeId, NodeId),
    Identity(NodeId),
    Closure(NodeId),
    Inverse(NodeId),
    /// A name of a [`Knot`], by their indices: within its definitions, and after them.
    Unknown(usize, usize),
    Solution(usize, usize),
}

/// The definitions of one `let rec`. Their least solution is meant.
#[derive(Clone, Debug, Default)]
pub struct Knot {
    /// Each `Unknown`, with its definition.
    pub equations: Vec<(NodeId, NodeId)>,
    /// The nodes that may depend on those.
    pub nodes: Range<NodeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    All,
    Reads,
    Writes,
    Accesses,
    Fences,
    Initial,
    Marked(Mark),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    Po,
    PoLoc,
    Loc,
    Int,
    Ext,
    Id,
    Rf,
    Rfe,
    Rfi,
    Co,
    Coe,
    Coi,
    Fr,
    Fre,
    Fri,
    Rmw,
    Amo,
    Addr,
    Data,
    Ctrl,
    PickAddr,
    PickCtrl,
    Pick,
}

pub const BASE_NAMES: [(&str, Base); 23] = [
    ("po", Base::Po),
    ("po-loc", Base::PoLoc),
    ("loc", Base::Loc),
    ("int", Base::Int),
    ("ext", Base::Ext),
    ("id", Base::Id),
    ("rf", Base::Rf),
    ("rfe", Base::Rfe),
    ("rfi", Base::Rfi),
    ("co", Base::Co),
    ("coe", Base::Coe),
    ("coi", Base::Coi),
    ("fr", Base::Fr),
    ("fre", Base::Fre),
    ("fri", Base::Fri),
    ("rmw", Base::Rmw),
    ("amo", Base::Amo),
    ("addr", Base::Addr),
    ("data", Base::Data),
    ("ctrl", Base::Ctrl),
    ("pick-addr", Base::PickAddr),
    ("pick-ctrl", Base::PickCtrl),
    ("pick", Base::Pick),
];

#[derive(Clone, Debug)]
pub struct Check {
    pub name: Name,
    pub demand: Demand,
    pub is_negated: bool,
    pub of: NodeId,
    pub effect: Effect,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Demand {
    Acyclic,
    Irreflexive,
    Empty,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effect {
    /// A candidate in which it fails is not allowed.
    Forbids,
    /// An allowed one in which it holds is reported by the check's name.
    Flags,
    /// An allowed one in which it fails has a race.
    Undefines,
}

impl Base {
    pub fn name(self) -> &'static str {
        BASE_NAMES[self as usize].0
    }
}

impl Node {
    pub fn operands(self) -> impl Iterator<Item = NodeId> {
        use Node::*;
        let operands = match self {
            Union(a, b) | Intersection(a, b) | Difference(a, b) | Sequence(a, b) => {
                [Some(a), Some(b)]
            }
            From(a, b) | To(a, b) | Product(a, b) => [Some(a), Some(b)],
            Domain(a) | Range(a) | Complement(a) | Identity(a) | Closure(a) | Inverse(a) => {
                [Some(a), None]
            }
            Class(_) | Empty | Base(_) | Unknown(..) | Solution(..) => [None, None],
        };
        operands.into_iter().flatten()
    }
}

impl Axioms {
    /// For each node, whether it is a set. `Empty` counts as a relation, and serves as either.
    pub fn sets(&self) -> Vec<bool> {
        let mut sets = Vec::new();
        for node in &self.nodes {
            sets.push(match node {
                Node::Class(_) | Node::Domain(_) | Node::Range(_) => true,
                Node::Union(..)
                | Node::Intersection(..)
                | Node::Difference(..)
                | Node::Complement(_) => node.operands().any(|it| sets[it]),
                _ => false,
            });
        }
        sets
    }

    /// The checks that forbid, by their indices.
    pub fn forbidding(&self) -> impl Iterator<Item = usize> {
        (0..self.checks.len()).filter(|&it| self.checks[it].effect == Effect::Forbids)
    }
}
