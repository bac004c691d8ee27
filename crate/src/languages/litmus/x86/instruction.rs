//! The instructions that tests may use, free of either syntax.
//!
//! Invariant: the destination comes first, and at most one operand is in memory.

use super::Register;
use super::expr::Bitwise;
use crate::languages::litmus::location::Location;
use crate::model::Op;

#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    Number(i64),
    Register(Register),
    /// What the instruction's [`Access`] reaches.
    Memory,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Bitwise(Bitwise),
}

/// A number that the last result leaves for jumps to compare with 0. The three differ only after an
/// overflow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flag {
    Zero,
    /// The result as it was wrapped.
    Sign,
    /// The result as it would be with no wrapping.
    Order,
}

/// A flag, how it must compare with 0, and whether the jump is taken if so or if not.
pub type Test = (Flag, Op, bool);

#[derive(Clone, Debug, PartialEq)]
pub enum Operation {
    Move(Operand, Operand),
    /// `INC` and `DEC` too.
    Update(Arithmetic, Operand, Operand),
    /// `CMP` and `TEST`, which keep only the flags.
    Compare(Arithmetic, Operand, Operand),
    Exchange(Operand, Register),
    ExchangeAdd(Operand, Register),
    CompareExchange(Operand, Register),
    /// To the instruction of that index.
    Jump(Option<Test>, usize),
    Fence,
    StoreFence,
    Nothing,
}

#[derive(Clone, Debug)]
pub enum Address {
    Direct(Location),
    /// A number, plus registers: each with its width and its scale.
    Computed(i64, Vec<(Register, u32, i64)>),
}

/// An operand in memory.
#[derive(Clone, Debug)]
pub struct Access<'s> {
    pub text: &'s str,
    pub address: Address,
}

#[derive(Clone, Debug)]
pub struct Instruction<'s> {
    pub text: &'s str,
    pub operation: Operation,
    /// The size of its operands, if its text tells it.
    pub bits: Option<u32>,
    pub access: Option<Access<'s>>,
    /// By its prefix, or as an `XCHG` with memory is.
    pub is_locked: bool,
}

impl Operation {
    /// The operands that it writes, and then those that it only reads.
    pub fn operands(&self) -> [Vec<Operand>; 2] {
        let register = |it: &Register| Operand::Register(it.clone());
        match self {
            Operation::Move(to, from) | Operation::Update(_, to, from) => {
                [vec![to.clone()], vec![from.clone()]]
            }
            Operation::Compare(_, left, right) => [vec![], vec![left.clone(), right.clone()]],
            Operation::Exchange(to, other) | Operation::ExchangeAdd(to, other) => {
                [vec![to.clone(), register(other)], vec![]]
            }
            Operation::CompareExchange(to, new) => {
                [vec![to.clone(), register(&Register::ACCUMULATOR)], vec![register(new)]]
            }
            Operation::Jump(..) | Operation::Fence | Operation::StoreFence | Operation::Nothing => {
                [vec![], vec![]]
            }
        }
    }
}

impl Instruction<'_> {
    pub fn writes_memory(&self) -> bool {
        self.operation.operands()[0].contains(&Operand::Memory)
    }

    pub fn reads_memory(&self) -> bool {
        self.access.is_some() && !matches!(self.operation, Operation::Move(Operand::Memory, _))
    }

    pub fn buffers_a_write(&self) -> bool {
        self.writes_memory() && !self.is_locked
    }
}
