//! The table of a litmus test's final states, and the fences that repair a model.

use serde::Serialize;

use super::{Script, TextEdit, TextRange};
use crate::model::MemoryModel;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct LitmusTable {
    pub name: String,
    pub condition: String,
    /// SC, TSO and PSO.
    pub columns: Vec<LitmusColumn>,
    pub rows: Vec<LitmusRow>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct LitmusColumn {
    pub memory: MemoryModel,
    /// `never`, `sometimes` or `always`. Absent if the exploration was cut off.
    pub observation: Option<String>,
    /// If it is not, a state without a run is not known to be forbidden.
    pub complete: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct LitmusRow {
    /// As herd7 prints it: `0:EAX=0; 1:EAX=0;`.
    pub state: String,
    /// The condition's formula holds in it.
    pub satisfies: bool,
    /// For each column, whether the state is reached.
    pub allowed: Vec<bool>,
}

/// A final state of a litmus test, as a question for the search or the machine.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct LitmusWitness {
    /// An ordinary model whose unsafe formula is that state.
    pub source: String,
    /// A run of that model to the state, if the memory model allows one.
    pub run: Option<Script>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Repair {
    /// The minimal sets found so far. One empty set: the model is safe as it is.
    pub sets: Vec<FenceSet>,
    /// The larger sets that keep a program safe, and rid it of the hangs that those leave.
    pub mending: Vec<FenceSet>,
    /// The minimal sets that are proved only for the smaller sizes.
    pub bounded: Vec<FenceSet>,
    /// How many candidate sets have been checked.
    pub tried: usize,
    pub done: bool,
    /// All that is left to do, if anything, is to look for hangs.
    pub knows_the_sets: bool,
    /// Why a hang, or a set that mends one, may have been missed.
    pub hangs_cut_short: Option<String>,
    /// Why the list may be incomplete.
    pub incomplete: Option<String>,
    /// The model is unsafe under SC as well, so no fence can help.
    pub unsafe_under_sc: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct FenceSet {
    /// If it is not proved for every size: those that it is proved for, such as "up to 3 processes".
    pub reach: Option<String>,
    pub fences: Vec<Fence>,
    /// A run to a hang that the set leaves, and that SC does not have.
    pub hang: Option<Script>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Fence {
    /// The transition whose guard gets it, or the `line 7` that it follows.
    pub transition: String,
    /// In a program, the store that it follows.
    pub statement: Option<String>,
    pub range: Option<TextRange>,
    /// Adds the `fence()`. For a litmus test, it edits the translation.
    pub edit: TextEdit,
    /// A run of the unrepaired model that the set's other fences allow and this one forbids.
    pub forbids: Option<Script>,
    /// That run's moves in a few words each, and those of them that the fence is for.
    pub moves: Vec<String>,
    pub fenced: Vec<usize>,
}
