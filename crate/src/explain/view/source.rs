//! What the editor is told about its text.

use serde::Serialize;

use super::Outline;
use crate::api::Memory;

/// A part of the source text, in UTF-16 code units.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct TextRange {
    pub from: usize,
    pub to: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Analysis {
    pub language: Language,
    /// Empty exactly when the text can be checked.
    pub problems: Vec<Problem>,
    /// Those that it can be checked under, and the one to take if none has been chosen.
    pub memories: Vec<Memory>,
    pub usual: Memory,
    /// It is a model or becomes one. Only axioms judge a C or an AArch64 test.
    pub modelled: bool,
    /// A litmus test's, with its quantifier.
    pub condition: Option<String>,
    /// What the text may not mean as its author thinks, once for each place.
    pub warnings: Vec<super::Remark>,
    pub locks: Vec<Lock>,
    /// It is a litmus test under `forall`, so the question is whether its formula can fail.
    pub requirement: bool,
    /// Empty while there are problems.
    pub names: Vec<DeclaredName>,
    /// If the model is not weak, the choice of memory model changes nothing.
    pub weak: bool,
    /// The model's `number_procs`.
    pub processes: Option<usize>,
    /// The ordinary model that a program or a litmus test becomes.
    pub translation: Option<String>,
    /// Present for a program that has no problem.
    pub program: Option<Outline>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum Language {
    Cub,
    Program,
    Litmus,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Problem {
    pub message: String,
    pub help: Option<String>,
    pub range: TextRange,
    pub line: usize,
    pub column: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct DeclaredName {
    pub name: String,
    pub kind: NameKind,
    /// Such as `weak array X[proc] : bool`.
    pub detail: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum NameKind {
    Type,
    Constructor,
    Variable,
    Constant,
    Transition,
    Function,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct TextEdit {
    pub range: TextRange,
    pub insert: String,
}

/// A locked transition.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Lock {
    /// Of its header.
    pub range: TextRange,
    pub reason: String,
}
