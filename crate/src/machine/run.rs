//! A run of the machine, written down so that it can be replayed.

use crate::model::{Cell, Process, TransitionId, Value};
use crate::text::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub processes: usize,
    /// A value for every cell, constants too. Every buffer starts empty.
    pub initial: Vec<(Cell, Value)>,
    pub moves: Vec<Move>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Move {
    Fire(Firing),
    /// An entry of the process's buffer, counted from the oldest, reaches memory.
    Land {
        process: Process,
        entry: usize,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Firing {
    pub transition: TransitionId,
    /// In the order of the transition's parameters.
    pub processes: Vec<Process>,
    /// What each `?` picks.
    pub choices: Vec<(Cell, Value)>,
}

/// What the backward search knows of a run: who does what, but not when each write lands, nor
/// how the firings of different processes interleave.
#[derive(Clone, Debug, PartialEq)]
pub struct Sketch {
    pub processes: usize,
    /// A cell that is missing here or from a firing's choices may take any value of its sort.
    pub initial: Vec<(Cell, Value)>,
    /// Each actor's firings are in its program order. The order across actors is a good first try.
    pub firings: Vec<Firing>,
}

/// Why the machine would not follow a run or a sketch to an unsafe state.
#[derive(Clone, Debug, PartialEq)]
pub struct Refusal {
    /// The index of the move or firing at which it stuck; `None` at the start or the end.
    pub step: Option<usize>,
    /// One plain sentence, such as "enter(#2) is disabled: Busy[#1] = False does not hold."
    pub message: String,
    /// The part of the guard, `init`, `invariant` or `unsafe` that is at fault.
    pub span: Span,
}
