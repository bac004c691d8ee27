//! A counterexample in the model's own words.
//!
//! Invariant: processes and steps are counted from 1, and cells and values are written as the
//! language writes them: `Flag[#2]`, `True`, `-3`, `#1`. A program's are made in `program.rs`.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Waiter;
use crate::machine::{self, Machine, Move, Run};
use crate::model::{Cell, MemoryModel, Model, Process, Value, print};

/// A run from a start state to an unsafe one, which the store-buffer machine has replayed.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Trace {
    /// How many processes run.
    pub processes: usize,
    /// For a program, the name of each, such as `writer` or `thread 0`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub threads: Vec<String>,
    /// The start value of every cell, such as `Flag[#1]` and `False`. For a program, of the shared ones.
    pub initial: BTreeMap<String, String>,
    /// What happens, in order.
    pub steps: Vec<Step>,
    /// What is wrong with the last state.
    pub violation: Violation,
    /// If that is a hang, the threads that have not ended.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub waiting: Vec<Waiter>,
}

/// One move of the machine.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Step {
    /// A transition fires.
    #[non_exhaustive]
    Fire {
        /// Its name.
        transition: String,
        /// Its place among all the model's transitions, from 1, since names may repeat.
        index: usize,
        /// Its arguments, in the order of its parameters.
        processes: Vec<usize>,
        /// In a program, who takes the step: one of [`Trace::threads`], or `final`.
        #[serde(skip_serializing_if = "Option::is_none")]
        thread: Option<String>,
        /// In a program, the line of the step.
        #[serde(skip_serializing_if = "Option::is_none")]
        line: Option<usize>,
        /// In a program, the statement that the step is part of.
        #[serde(skip_serializing_if = "Option::is_none")]
        text: Option<String>,
        /// In a program, what each `choose()` of the step gives.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        choices: Vec<bool>,
        /// The weak cells that it reads.
        reads: Vec<Read>,
        /// The writes that take effect at once.
        writes: BTreeMap<String, String>,
        /// The writes that go into the acting process's buffer, as one entry.
        buffered: BTreeMap<String, String>,
    },
    /// An entry of a buffer lands in memory.
    #[non_exhaustive]
    Flush {
        /// Whose buffer.
        #[serde(rename = "flush")]
        process: usize,
        /// The step that buffered the entry.
        issued: usize,
        /// In a program, whose buffer it is, by name.
        #[serde(skip_serializing_if = "Option::is_none")]
        thread: Option<String>,
        /// In a program, the line of the store.
        #[serde(skip_serializing_if = "Option::is_none")]
        line: Option<usize>,
        /// In a program, the statement that stored.
        #[serde(skip_serializing_if = "Option::is_none")]
        text: Option<String>,
        /// What lands.
        writes: BTreeMap<String, String>,
    },
}

/// A read of a weak cell.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Read {
    /// Who reads.
    pub process: usize,
    /// Such as `Flag[#2]`.
    pub cell: String,
    /// What it sees.
    pub value: String,
    /// Whether the value comes from its own buffer.
    pub forwarded: bool,
    /// If the read is stale, the step whose newer write still waits in another process's buffer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub missed: Option<usize>,
}

/// The `unsafe` formula that holds at the end of a run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Violation {
    /// The formula, with the run's processes for its parameters. For a program, a sentence.
    pub formula: String,
    /// For a program, the line at which it goes wrong.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    /// The weak cells on which it rests.
    pub reads: Vec<Read>,
}

pub(super) fn numbered(process: Process) -> usize {
    usize::from(process) + 1
}

impl Trace {
    /// `run` comes from a verdict, so it replays.
    pub(crate) fn new(model: &Model, memory: MemoryModel, run: &Run) -> Self {
        let words = Words(Machine::new(model, memory, run.processes));
        let replay = words.0.follow(run).expect("the run has been replayed");
        let (found, reads) = replay.violation.expect("the run ends in an unsafe state");
        let names: Vec<_> =
            found.processes.iter().map(|&it| format!("#{}", numbered(it))).collect();
        let formula =
            print::Printer::new(model, &names).formula(&model.unsafes[found.property].formula);
        Trace {
            processes: run.processes,
            threads: Vec::new(),
            waiting: Vec::new(),
            initial: words.values(&run.initial),
            steps: run
                .moves
                .iter()
                .zip(replay.steps)
                .map(|(next, step)| words.step(next, step))
                .collect(),
            violation: Violation { formula, line: None, reads: words.reads(&reads) },
        }
    }
}

struct Words<'m>(Machine<'m>);

impl Words<'_> {
    fn value(&self, cell: Cell, value: Value) -> (String, String) {
        (self.0.cell_text(cell), self.0.value_text(self.0.model.vars[cell.var].sort, value))
    }

    fn values(&self, values: &[(Cell, Value)]) -> BTreeMap<String, String> {
        values.iter().map(|&(cell, value)| self.value(cell, value)).collect()
    }

    fn reads(&self, reads: &[machine::Read]) -> Vec<Read> {
        let read = |read: &machine::Read| {
            let (cell, value) = self.value(read.cell, read.value);
            let missed = read.missed.map(|index| index + 1);
            Read { process: numbered(read.reader), cell, value, forwarded: read.forwarded, missed }
        };
        reads.iter().map(read).collect()
    }

    fn step(&self, next: &Move, step: machine::Step) -> Step {
        let model = self.0.model;
        match (next, step) {
            (Move::Fire(firing), machine::Step::Fired { reads, writes, buffered }) => {
                let (waiting, at_once): (Vec<_>, Vec<_>) =
                    writes.iter().partition(|(cell, _)| buffered && model.vars[cell.var].weak);
                Step::Fire {
                    transition: model.transitions[firing.transition].name.clone(),
                    index: firing.transition + 1,
                    processes: firing.processes.iter().copied().map(numbered).collect(),
                    thread: None,
                    line: None,
                    text: None,
                    choices: Vec::new(),
                    reads: self.reads(&reads),
                    writes: self.values(&at_once),
                    buffered: self.values(&waiting),
                }
            }
            (&Move::Land { process, .. }, machine::Step::Landed { origin, writes }) => {
                Step::Flush {
                    process: numbered(process),
                    issued: origin + 1,
                    thread: None,
                    line: None,
                    text: None,
                    writes: self.values(&writes),
                }
            }
            _ => unreachable!("a replay has one step of the same kind for each move"),
        }
    }
}
