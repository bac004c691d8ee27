//! The unknowns of the solver.
//!
//! Invariant: a slot carries its theory, so the solver never looks at the model. Priming a slot does
//! not change its place among the others, so sorted lists stay sorted.

use std::fmt;

use crate::model::{Cell, Model, Process, Sort, VarId};

/// How a slot's values are reasoned about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Theory {
    /// One of this many constructors, at most [`Theory::MAX_FINITE`].
    Finite(u8),
    Abstract,
    Proc,
    /// Also a type with more constructors than a bit set holds.
    Int,
    Real,
}

impl Theory {
    pub const MAX_FINITE: usize = 64;

    pub fn of(model: &Model, sort: Sort) -> Theory {
        match sort {
            Sort::Enum(id) => match model.types[id].constructors.len() {
                size @ ..=Self::MAX_FINITE => Theory::Finite(size as u8),
                _ => Theory::Int,
            },
            Sort::Abstract(_) => Theory::Abstract,
            Sort::Proc => Theory::Proc,
            Sort::Int => Theory::Int,
            Sort::Real => Theory::Real,
        }
    }

    fn code(self) -> u8 {
        match self {
            Theory::Finite(size) => size,
            Theory::Abstract => 252,
            Theory::Proc => 253,
            Theory::Int => 254,
            Theory::Real => 255,
        }
    }
}

/// What a slot stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The value of a cell; for a weak cell, the value in memory.
    Cell(Cell),
    /// The paper's `Val`: the value of the pending event with this id.
    Event(u8),
    /// The value that a `?` picked, or that a remainder came to.
    Choice(u16),
    /// A process's own identifier.
    Process(Process),
}

/// An unknown, packed into a word so that comparing two is one instruction.
///
/// From the top: tag, variable (16 bits), two indices or one id (16), arity, primed, theory.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Slot(u64);

const CELL: u64 = 0;
const EVENT: u64 = 1;
const CHOICE: u64 = 2;
const PROCESS: u64 = 3;
const PRIMED: u64 = 1 << 8;

impl Slot {
    fn pack(tag: u64, var: VarId, id: u16, arity: usize, theory: u8) -> Slot {
        let fields = (var as u64) << 40 | u64::from(id) << 24 | (arity as u64) << 16;
        Slot(tag << 56 | fields | u64::from(theory))
    }

    pub fn cell(model: &Model, cell: Cell) -> Slot {
        let var = &model.vars[cell.var];
        let theory = Theory::of(model, var.sort).code();
        Slot::pack(CELL, cell.var, u16::from_be_bytes(cell.indices), var.arity, theory)
    }

    pub fn process(process: Process) -> Slot {
        Slot::pack(PROCESS, 0, u16::from_be_bytes([process, 0]), 1, Theory::Proc.code())
    }

    /// The value of event `id`, which accesses this slot's variable.
    pub fn event(self, id: u8) -> Slot {
        Slot::pack(EVENT, self.var(), id.into(), 0, self.0 as u8)
    }

    /// The value that `?` number `id` picks for this slot's variable.
    pub fn choice(self, id: u16) -> Slot {
        Slot::pack(CHOICE, self.var(), id, 0, self.0 as u8)
    }

    /// An integer that the solver makes up for a congruence. It sorts after every other number.
    pub(super) fn quotient(nth: usize) -> Slot {
        Slot::pack(CHOICE, u16::MAX.into(), nth as u16, 0, Theory::Int.code())
    }

    /// The paper's `X'`: the same cell after the transition.
    pub fn primed(self) -> Slot {
        Slot(self.0 | PRIMED)
    }

    pub fn is_primed(self) -> bool {
        self.0 & PRIMED != 0
    }

    pub fn kind(self) -> Kind {
        match self.0 >> 56 {
            CELL => Kind::Cell(self.to_cell()),
            EVENT => Kind::Event(self.id() as u8),
            CHOICE => Kind::Choice(self.id()),
            _ => Kind::Process(self.indices()[0]),
        }
    }

    pub fn is_cell(self) -> bool {
        self.0 >> 56 == CELL
    }

    pub fn event_id(self) -> Option<u8> {
        (self.0 >> 56 == EVENT).then(|| self.id() as u8)
    }

    pub fn is_process(self) -> bool {
        self.0 >> 56 == PROCESS
    }

    /// Meaningful for a cell's slot only.
    pub fn to_cell(self) -> Cell {
        Cell { var: self.var(), indices: self.indices() }
    }

    /// The variable that the value belongs to. Meaningless for a process.
    pub fn var(self) -> VarId {
        usize::from((self.0 >> 40) as u16)
    }

    pub fn theory(self) -> Theory {
        match self.0 as u8 {
            252 => Theory::Abstract,
            253 => Theory::Proc,
            254 => Theory::Int,
            255 => Theory::Real,
            size => Theory::Finite(size),
        }
    }

    /// The processes that the slot names.
    pub fn processes(self) -> impl Iterator<Item = Process> {
        self.indices().into_iter().take(self.arity())
    }

    /// The same slot with each process `p` replaced by `to[p]`.
    pub fn renamed(self, to: &[Process]) -> Slot {
        let [first, second] = self.indices();
        let indices = match self.arity() {
            0 => return self,
            1 => [to[usize::from(first)], 0],
            _ => [to[usize::from(first)], to[usize::from(second)]],
        };
        Slot(self.0 & !(0xffff << 24) | u64::from(u16::from_be_bytes(indices)) << 24)
    }

    fn id(self) -> u16 {
        (self.0 >> 24) as u16
    }

    fn indices(self) -> [Process; 2] {
        self.id().to_be_bytes()
    }

    fn arity(self) -> usize {
        usize::from((self.0 >> 16) as u8)
    }
}

impl fmt::Debug for Slot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind() {
            Kind::Cell(cell) => write!(f, "v{}{:?}", cell.var, &cell.indices[..self.arity()]),
            Kind::Event(id) => write!(f, "e{id}"),
            Kind::Choice(id) => write!(f, "?{id}"),
            Kind::Process(process) => write!(f, "p{process}"),
        }
    }
}
