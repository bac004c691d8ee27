//! One node in full, and the proof that the visited nodes make together.

use serde::Serialize;

use super::{Fate, Graph, Remark, TextRange};

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct NodeDetail {
    pub id: usize,
    pub parent: Option<usize>,
    pub label: String,
    pub choices: Vec<String>,
    pub fate: Fate,
    /// The transition that was undone, or the `unsafe` declaration of a root.
    pub range: Option<TextRange>,
    /// How many distinct processes it speaks of.
    pub processes: usize,
    /// Their names, unless they are a program's own threads and so need no quantifier.
    pub bound: Vec<String>,
    pub readable: Vec<Literal>,
    /// The same formula with the paper's Rd, Wr, Val, fence and ghb.
    pub paper: Vec<Literal>,
    /// Why it exists, a paragraph to a point.
    pub story: Vec<Sentence>,
    /// What became of it.
    pub ending: Vec<Sentence>,
    pub covers: Vec<Cover>,
    /// Where the machine refused its path.
    pub refusal: Option<Remark>,
    pub graph: Graph,
    /// Why the graph is empty, if the node has too many events to draw.
    pub undrawn: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Literal {
    pub text: String,
    /// Such as "pending".
    pub note: Option<String>,
    pub change: Change,
    /// It is part of the clash or the cycle that kills the node.
    pub fatal: bool,
    /// Things that share a topic light up together: `e3`, `e3>e1`, or the name of a cell.
    pub topics: Vec<String>,
}

/// How a literal compares with the parent's formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum Change {
    Kept,
    Added,
    /// The parent had it; this node does not.
    Removed,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Sentence {
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Part {
    pub text: String,
    /// It is a name or a formula, not prose.
    pub code: bool,
    pub topics: Vec<String>,
    /// The node that it names.
    pub node: Option<usize>,
    /// The entry of the glossary that defines it.
    pub term: Option<String>,
}

/// A visited node or an `invariant` that covers a node, alone or with others.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Cover {
    pub node: Option<usize>,
    pub invariant: Option<Remark>,
    /// For each of its processes in turn, the covered node's process that plays the part.
    pub matching: Vec<usize>,
}

/// No reachable state matches any clause, so their negations make an inductive invariant.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Proof {
    /// How many clauses there are; `clauses` may hold only the first ones.
    pub total: usize,
    pub clauses: Vec<Clause>,
    /// Guesses that turned out to be reachable. They are no part of the proof.
    pub retracted: Vec<Clause>,
    pub assumed: Vec<Remark>,
    /// The clauses are lemmas mined from explored states, and not the nodes of the search.
    pub mined: bool,
    /// Each says what a shared integer counts. The clauses rely on them.
    pub counts: Vec<Sentence>,
    /// The question was about TSO, and this is the proof under PSO.
    pub under_pso: bool,
    /// The search left out some orders of steps, so the clauses need not be inductive.
    pub reduced: bool,
    /// If the proof is that the machine visited all its states: how many there are.
    pub states: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Clause {
    /// Absent if it is no node of the tree.
    pub node: Option<usize>,
    pub origin: super::Origin,
    /// The processes that it quantifies over.
    pub bound: Vec<String>,
    pub literals: Vec<Literal>,
    /// Where such a state is reached after all, but only beside some other process.
    pub unless: Option<Sentence>,
}
