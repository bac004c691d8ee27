//! A run of the machine: as a link stores it, and as the page plays it.

use serde::{Deserialize, Serialize};

use super::{Deed, Graph, Remark, Sentence, TextRange, ThreadBlock, ThreadState};

/// A run, by names alone. Links store it, so fields may be added but never changed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Script {
    pub processes: usize,
    /// A cell that is left out starts with the first value that `init` allows.
    pub initial: Vec<Setting>,
    pub moves: Vec<ScriptMove>,
    /// For a program, how many threads each block has. By default each `any` has `processes`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    pub blocks: Option<Vec<usize>>,
}

/// Such as `X[#2]` and `True`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Setting {
    pub cell: String,
    pub value: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(untagged)]
pub enum ScriptMove {
    Fire {
        transition: String,
        /// Which of the transitions with that name, from 0.
        namesake: usize,
        processes: Vec<usize>,
        /// What each `?` picks.
        picks: Vec<Setting>,
    },
    /// An entry of the process's buffer, counted from the oldest and from 0, reaches memory.
    Land { flush: usize, entry: usize },
    /// A program's thread takes its next step, with these values for its `choose()`s.
    Advance { thread: usize, does: Deed, choices: Vec<bool> },
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Playback {
    /// The script as far as the machine followed it.
    pub script: Script,
    /// The start, then the state after each move.
    pub frames: Vec<Frame>,
    /// The run's execution graph. An event's `step` is the index of its frame.
    pub graph: Graph,
    /// The cells to which `init` allows several values.
    pub open: Vec<OpenCell>,
    /// Every move that could follow the last frame, enabled or not.
    pub offers: Vec<Offer>,
    /// Why the machine stopped short of the script's end.
    pub refusal: Option<Remark>,
    /// The model's `number_procs`.
    pub fixed: Option<usize>,
    pub buffering: Buffering,
    /// Empty unless it is a program.
    pub blocks: Vec<ThreadBlock>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum Buffering {
    None,
    PerProcess,
    PerCell,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Frame {
    /// Such as `enter(#2)`, `#2's write lands` or `start`.
    pub label: String,
    pub actor: Option<usize>,
    pub landing: bool,
    /// The line of a program that the move runs.
    pub line: Option<usize>,
    pub range: Option<TextRange>,
    pub story: Vec<Sentence>,
    pub processes: Vec<ProcessState>,
    pub memory: Vec<CellState>,
    /// The weak reads of the move, or of the unsafe formula.
    pub reads: Vec<FrameRead>,
    /// The `unsafe` declaration that holds here or, for a program, what has gone wrong.
    pub violation: Option<Remark>,
    /// The `invariant` that rules this state out.
    pub excluded: Option<Remark>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ProcessState {
    /// `process #1`, or `thread 0`.
    pub name: String,
    pub thread: Option<ThreadState>,
    pub locals: Vec<CellState>,
    /// Oldest first.
    pub buffer: Vec<BufferEntry>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct CellState {
    pub cell: String,
    pub value: String,
    pub changed: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct BufferEntry {
    /// The write event that it stands for.
    pub event: usize,
    pub writes: Vec<Setting>,
    /// A store fence keeps it, and all that is older, ahead of the later entries.
    pub fenced: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct FrameRead {
    pub event: usize,
    pub process: usize,
    pub cell: String,
    pub value: String,
    /// The write event in its own buffer that served it.
    pub forwarded: Option<usize>,
    /// The write event in another process's buffer that it missed, which makes it stale.
    pub missed: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct OpenCell {
    pub cell: String,
    pub value: String,
    /// Empty for a number, which can be any.
    pub options: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Offer {
    pub label: String,
    pub actor: Option<usize>,
    pub action: ScriptMove,
    /// The cells that it sets with `?`.
    pub picks: Vec<OpenCell>,
    /// Why it is disabled.
    pub obstacle: Option<Remark>,
}
