//! What only a program has: its outline for the editor, its threads on the machine, and its hangs.

use serde::{Deserialize, Serialize};

use super::{Script, TextRange};

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Outline {
    /// Each place where a shared variable is named.
    pub shared: Vec<TextRange>,
    /// In the order of the text.
    pub statements: Vec<Statement>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Statement {
    /// Of the statement, or of the head of one that has a body.
    pub range: TextRange,
    /// Such as "2 steps".
    pub summary: String,
    /// Such as "load x", in the order in which they are taken.
    pub steps: Vec<String>,
}

/// A block of threads, in a run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ThreadBlock {
    pub name: Option<String>,
    /// It is `threads any`.
    pub open: bool,
    /// The block, and whatever else its threads run.
    pub code: Vec<CodeLine>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct CodeLine {
    pub number: usize,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ThreadState {
    /// An index into the playback's `blocks`.
    pub block: usize,
    /// What it runs next, or what stopped it. A thread that has ended has none.
    pub line: Option<usize>,
    pub status: ThreadStatus,
    /// Such as "waits at line 7".
    pub note: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum ThreadStatus {
    Running,
    Waiting,
    Critical,
    Ended,
    Stopped,
    Failed,
}

/// What a thread does in one move. Links store it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum Deed {
    Load,
    Store,
    Locked,
    Fence,
    /// It leaves a critical section.
    Leave,
    /// Work that no other thread can notice.
    Local,
    /// What follows the end of its own code, such as a step of `final`.
    End,
}

/// What the look for hangs has found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Hangs {
    pub done: bool,
    pub hang: Option<Hang>,
    /// If there is none: among how many threads it has looked, or why it was cut short.
    pub summary: String,
    /// No hang was found, but there may be one at the sizes that were to be looked at.
    pub cut: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Hang {
    pub run: Script,
    /// Such as "Thread 0 waits for ever at line 7, and thread 1 at line 9."
    pub summary: String,
    /// For each thread, the line at which it waits. One that has ended has none.
    pub lines: Vec<Option<usize>>,
}
