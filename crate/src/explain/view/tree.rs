//! The search tree, as a stream of births and fates, and how the search ends.

use serde::{Deserialize, Serialize};

use super::{Script, TextRange};
use crate::model::MemoryModel;

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct SearchOptions {
    pub memory: MemoryModel,
    /// Only the paper's search, which neither explores forward nor guesses.
    pub plain: bool,
    /// Keep the children that die at birth. Without them a run is faster.
    pub record_dead: bool,
}

/// Where the search stands.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Progress {
    /// How many steps have been taken. The roots are born at step 0.
    pub step: usize,
    /// The node that the last step handled, or that a path led to.
    pub handled: Option<usize>,
    /// How many nodes the tree has.
    pub nodes: usize,
    pub expanded: usize,
    pub waiting: usize,
    /// The sizes that are proved so far, such as "up to 3 processes".
    pub safe_for: Option<String>,
    /// The number of processes that is being proved now.
    pub size_in_hand: Option<usize>,
    pub outcome: Option<Outcome>,
}

/// For a search with no verdict, in sentences.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Advice {
    /// What held it up.
    pub obstacles: Vec<String>,
    pub tries: Vec<String>,
    /// A path that no run follows. The machine plays it up to where it fails.
    pub false_path: Option<Script>,
}

/// What happened to the tree since it was last asked. Apply `born` first.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct TreeChanges {
    /// In the order of their ids, which count up from 0.
    pub born: Vec<TreeNode>,
    /// In the order of their steps. A node can change its fate more than once.
    pub fates: Vec<FateChange>,
    /// Whether more changes are waiting.
    pub more: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct TreeNode {
    /// Users see it counted from 1.
    pub id: usize,
    pub parent: Option<usize>,
    /// The step at which it was born.
    pub step: usize,
    pub origin: Origin,
    /// Such as `enter(#2)`, `land raise(#2)`, `unsafe` or `guess`.
    pub label: String,
    /// What tells it from its siblings, such as "e2 reads from e3".
    pub choices: Vec<String>,
    /// Its fate at birth.
    pub fate: Fate,
    /// It died at birth of a clash that has nothing to do with weak memory.
    pub dull: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum Origin {
    Root,
    Transition,
    /// A buffered write reaches memory.
    Landing,
    /// A guessed invariant: a weakening of its parent.
    Guess,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum Fate {
    Waiting,
    Expanded,
    Covered,
    /// Its values clash.
    Clash,
    /// Its ghb has a cycle.
    Cycle,
    /// It asks the impossible of a store buffer.
    BufferClash,
    /// It meets `init`, and the machine has replayed its path.
    MeetsInit,
    /// It meets `init`, but no real run follows its path.
    Spurious,
    /// A bad guess, or what grew from one.
    Retracted,
    /// Another attempt took over, or finished, before its turn came.
    Abandoned,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct FateChange {
    pub node: usize,
    pub step: usize,
    pub fate: Fate,
}

/// A transition instance that can be undone from a node.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Instance {
    /// Such as `enter(#2)`.
    pub label: String,
    /// It changes something that the node speaks of. The search itself skips the others.
    pub relevant: bool,
    /// The node already has its children.
    pub taken: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Outcome {
    pub verdict: VerdictKind,
    /// One sentence: for how many processes it is safe, how long the run is, or why it is unknown.
    pub summary: String,
    pub warnings: Vec<String>,
    /// The `invariant`s that a safe verdict rests on.
    pub assumed: Vec<Remark>,
    /// The locked transitions that it rests on.
    pub locked: Option<Remark>,
    /// The counterexample.
    pub run: Option<Script>,
    /// Its moves, in a few words each.
    pub moves: Vec<String>,
    /// The node that met `init`. A bug that forward exploration found has none.
    pub node: Option<usize>,
    /// Where the machine refused a path, if only such paths were found.
    pub refusal: Option<Remark>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum VerdictKind {
    Safe,
    Unsafe,
    Unknown,
}

/// Something said about a part of the source. A litmus test's have no range.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Remark {
    pub text: String,
    pub range: Option<TextRange>,
}
