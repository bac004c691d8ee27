//! The way back from a model to the code that it was made from.
//!
//! Invariant: its lists run parallel to the model's, and every span and line in it is the source's.

use super::{Action, Fault, GroupId, Phase, Size, Status};
use crate::machine::{Machine, Run, State};
use crate::model::{Cell, Process, Value, VarId};
use crate::text::{Lines, Span};

/// The most characters of a statement that are quoted.
const QUOTED: usize = 72;

#[derive(Clone, Debug)]
pub struct Legend {
    pub blocks: Vec<Block>,
    /// The program counter.
    pub counter: VarId,
    /// For each value of the program counter.
    pub places: Vec<PlaceNote>,
    /// For each transition.
    pub steps: Vec<StepNote>,
    /// For each `unsafe`. There are none if nothing in the code can fail.
    pub dangers: Vec<Danger>,
    pub has_finale: bool,
    /// For each variable.
    pub vars: Vec<VarNote>,
}

/// A statement, or the head of one that has a body.
#[derive(Clone, Debug, PartialEq)]
pub struct Site {
    pub span: Span,
    /// From 1.
    pub line: usize,
    /// On one line, and cut short if it is long.
    pub text: String,
}

/// A group of threads.
#[derive(Clone, Debug)]
pub struct Block {
    pub name: Option<String>,
    pub size: Size,
    pub span: Span,
    /// The place at which its first thread starts.
    pub start: usize,
    /// The constants that stand for its first threads.
    pub members: Vec<VarId>,
}

#[derive(Clone, Debug)]
pub struct PlaceNote {
    pub block: GroupId,
    /// What the thread does next, or what stopped it.
    pub site: Site,
    /// Where it waits, if it cannot move.
    pub waits_at: Site,
    /// Whether memory can hold it back for good.
    pub may_wait: bool,
    pub status: Status,
    pub phase: Phase,
    /// Those that may be read again, by name.
    pub locals: Vec<(String, Held)>,
}

/// Where the value of a local is.
#[derive(Clone, Debug)]
pub enum Held {
    In(VarId),
    /// The place itself tells it.
    Number(i64),
    Thread(Option<Process>),
}

#[derive(Clone, Debug)]
pub struct StepNote {
    /// Indices into [`Legend::places`].
    pub from: usize,
    pub to: usize,
    pub site: Site,
    pub action: Action,
    /// Of its action.
    pub phase: Phase,
    /// What each `choose()` gives, in order. With these, a thread has at most one step to take.
    pub choices: Vec<bool>,
    pub progress: bool,
}

#[derive(Clone, Debug)]
pub struct Danger {
    pub peril: Peril,
    /// For an overlap, that of the first critical section.
    pub site: Site,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Peril {
    /// Two threads are in critical sections.
    Overlap,
    /// The `unsafe`'s parameter has failed.
    Thread(Fault),
    /// All have ended, and the finale fails.
    Finale(Fault),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct VarNote {
    pub kind: VarKind,
    /// Its values are threads, though they may be held as numbers.
    pub holds_threads: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum VarKind {
    Shared,
    Local,
    /// The translation's own: the program counter, constants, and what the finale needs.
    Hidden,
}

impl Site {
    pub fn new(lines: &Lines, span: Span) -> Site {
        let words = lines.source[span.start..span.end].split_whitespace();
        let mut letters = words.flat_map(|word| [' '].into_iter().chain(word.chars())).skip(1);
        let mut text: String = letters.by_ref().take(QUOTED).collect();
        text.extend(letters.next().map(|_| '…'));
        Site { span, line: lines.of(span.start), text }
    }
}

impl PlaceNote {
    /// Whether the thread's own code is over.
    pub fn has_ended(&self) -> bool {
        self.status == Status::Done || matches!(self.phase, Phase::Ended | Phase::Finale)
    }
}

impl Block {
    /// `writer`, `readers 2` or `thread 0`.
    pub fn thread(&self, thread: Process) -> String {
        match self {
            Block { name: Some(name), size: Size::Exactly(1), .. } => name.clone(),
            _ => format!("{} {thread}", self.name.as_deref().unwrap_or("thread")),
        }
    }

    /// `writer` or `2`.
    pub fn identity(&self, thread: Process) -> String {
        match self {
            Block { name: Some(name), size: Size::Exactly(1), .. } => name.clone(),
            _ => thread.to_string(),
        }
    }
}

fn place_in(counter: Value) -> usize {
    let Value::Constructor(place) = counter else { unreachable!("places are constructors") };
    place as usize
}

impl Legend {
    /// Where a thread is.
    pub fn place(&self, machine: &Machine, state: &State, thread: Process) -> &PlaceNote {
        &self.places[self.place_index(machine, state, thread)]
    }

    pub fn place_index(&self, machine: &Machine, state: &State, thread: Process) -> usize {
        place_in(machine.view(state, None, Cell { var: self.counter, indices: [thread, 0] }))
    }

    /// The block of each thread of a run.
    pub fn blocks_of(&self, run: &Run) -> Vec<GroupId> {
        let mut blocks = vec![0; run.processes];
        for (cell, value) in run.initial.iter().filter(|it| it.0.var == self.counter) {
            blocks[usize::from(cell.indices[0])] = self.places[place_in(*value)].block;
        }
        blocks
    }

    pub fn cast<'a>(&'a self, machine: &'a Machine<'a>, run: &Run) -> Cast<'a> {
        Cast { legend: self, machine, blocks: self.blocks_of(run) }
    }
}

/// The threads of one run, and its cells and values in the program's words. As in the program,
/// threads are numbered from 0.
pub struct Cast<'a> {
    pub legend: &'a Legend,
    machine: &'a Machine<'a>,
    pub blocks: Vec<GroupId>,
}

impl Cast<'_> {
    fn block(&self, thread: Process) -> &Block {
        &self.legend.blocks[self.blocks[usize::from(thread)]]
    }

    /// `writer`, `readers 2` or `thread 0`.
    pub fn thread(&self, thread: Process) -> String {
        self.block(thread).thread(thread)
    }

    /// `writer`, `2` or `none`.
    fn identity(&self, thread: Option<Process>) -> String {
        thread.map_or("none".into(), |it| self.block(it).identity(it))
    }

    /// `x`, `slot[2]`, `flag[0]` or `flag[writer]`.
    pub fn cell(&self, cell: Cell) -> String {
        let var = &self.machine.model.vars[cell.var];
        match var.arity {
            0 => var.name.clone(),
            _ => format!("{}[{}]", var.name, self.identity(Some(cell.indices[0]))),
        }
    }

    pub fn value(&self, var: VarId, value: Value) -> String {
        match value {
            Value::Proc(id) => self.identity(id.process(self.blocks.len())),
            Value::Number(number) if self.legend.vars[var].holds_threads => {
                self.numbered(number.to_integer())
            }
            _ => self.machine.value_text(self.machine.model.vars[var].sort, value),
        }
    }

    fn numbered(&self, number: i64) -> String {
        match Process::try_from(number) {
            Ok(thread) if usize::from(thread) < self.blocks.len() => self.identity(Some(thread)),
            _ if number == -1 => self.identity(None),
            _ => number.to_string(),
        }
    }

    /// The names and values of the locals that a thread may read again.
    pub fn locals(&self, state: &State, thread: Process) -> Vec<(String, String)> {
        let shown = |held: &Held| match *held {
            Held::In(var) => {
                self.value(var, self.machine.view(state, None, Cell { var, indices: [thread, 0] }))
            }
            Held::Number(number) => number.to_string(),
            Held::Thread(thread) => self.identity(thread),
        };
        let locals = self.legend.place(self.machine, state, thread).locals.iter();
        locals.map(|(name, held)| (name.clone(), shown(held))).collect()
    }
}
