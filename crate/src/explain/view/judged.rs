//! A check by axioms: what it is asked, what it finds, and the executions that say why.

use serde::{Deserialize, Serialize};

use super::{Graph, TextRange, VerdictKind};
use crate::api::Memory;

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct JudgeOptions {
    pub memory: Memory,
    /// The user's `.cat` text, in the place of the memory model's own.
    pub axioms: Option<String>,
    pub threads: usize,
    pub laps: usize,
}

/// What is known so far. Until it is `done`, the verdict is unsafe or unknown.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Judgement {
    pub done: bool,
    pub verdict: VerdictKind,
    /// One sentence: what goes wrong, what was checked, or why there is no verdict.
    pub summary: String,
    pub warnings: Vec<String>,
    /// How many allowed executions it has seen.
    pub executions: usize,
    /// All within the bounds is known, and only they keep it from being safe.
    pub bounded: bool,
    pub race: bool,
    /// A litmus test's allowed final states.
    pub states: Vec<JudgedState>,
    /// If it is not, a state that is not listed is not known to be forbidden.
    pub complete: bool,
    /// `never`, `sometimes` or `always`, if that is settled.
    pub observation: Option<String>,
    /// The one that makes it unsafe.
    pub execution: Option<Candidate>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct JudgedState {
    /// As herd7 prints it.
    pub state: String,
    /// The condition's formula holds in it.
    pub satisfies: bool,
}

/// An execution, allowed or not.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Candidate {
    pub graph: Graph,
    /// What is wrong with it or, for a litmus test, its final state.
    pub outcome: String,
    /// For a race, what would order the two.
    pub advice: Option<String>,
    /// The two accesses that race, or the statement that fails.
    pub culprits: Vec<TextRange>,
    /// Present if it is forbidden.
    pub axiom: Option<Axiom>,
    /// The edges that break that axiom, in order.
    pub cycle: Vec<Derivation>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Axiom {
    pub name: String,
    /// Its comment.
    pub meaning: String,
    /// In the `.cat` text.
    pub range: TextRange,
}

/// An edge, and the edges that make it up. A base relation has none.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Derivation {
    pub from: usize,
    pub to: usize,
    pub relation: String,
    pub meaning: String,
    pub parts: Vec<Derivation>,
}

/// The candidates that have an outcome, none of which is allowed. The shortest cycle comes first,
/// but those within one thread come last.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Refutations {
    pub candidates: Vec<Candidate>,
    /// There may be others.
    pub partial: bool,
}
