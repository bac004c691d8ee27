//! What each instruction does to a thread's registers, its flags and one cell of memory.
//!
//! Invariant: this is the only place that gives an instruction its meaning. An effect reads the old
//! values and sets the new ones all at once, each as the signed number that its slot holds.

use super::Register;
use super::expr::{Expr, Slot};
use super::instruction::{Address, Arithmetic, Flag, Instruction, Operand, Operation};
use super::sizes::USUAL_BITS;
use crate::model::Op;

/// The instruction's operand in memory.
pub const MEMORY: Slot = 0;
/// In the order of [`Flag`].
pub const FLAGS: std::ops::Range<Slot> = 1..4;

/// One way in which an instruction can go.
pub struct Effect {
    /// What its transition is called.
    pub name: &'static str,
    /// Two values, how they must compare, and whether it is taken if so or if not. The last effect
    /// has none, and is taken if no other is.
    pub when: Option<([Expr; 2], Op, bool)>,
    pub sets: Vec<(Slot, Expr)>,
    /// The index of the next instruction.
    pub next: usize,
}

pub struct Meaning {
    pub effects: Vec<Effect>,
    /// Of its operand in memory, unless that is known from the text.
    pub address: Option<Expr>,
    pub bits: u32,
}

/// A thread's registers, each with the number of bits that the model holds.
pub struct Frame(pub Vec<(Register, u32)>);

impl Frame {
    pub fn slots(&self) -> usize {
        FLAGS.end + self.0.len()
    }

    pub fn register(&self, slot: Slot) -> Option<&Register> {
        Some(&self.0.get(slot.checked_sub(FLAGS.end)?)?.0)
    }

    fn slot(&self, register: &Register) -> (Slot, u32) {
        let at = self.0.partition_point(|it| it.0 < *register);
        (FLAGS.end + at, self.0[at].1)
    }

    fn read(&self, operand: &Operand, bits: u32) -> Expr {
        let whole = match operand {
            Operand::Number(number) => Expr::Number((*number).into()),
            Operand::Memory => Expr::Slot(MEMORY, bits),
            Operand::Register(register) => {
                let (slot, held) = self.slot(register);
                Expr::Slot(slot, held)
            }
        };
        whole.low(bits, true)
    }

    /// A write of 32 bits clears the rest of a register, and a narrower one keeps it.
    fn write(&self, operand: &Operand, value: Expr, bits: u32) -> (Slot, Expr) {
        let Operand::Register(register) = operand else { return (MEMORY, value.low(bits, true)) };
        let (slot, held) = self.slot(register);
        let old = Expr::Slot(slot, held);
        let new = match bits {
            _ if bits == held => value.low(bits, true),
            32 => value.low(bits, false),
            _ => Expr::sum([
                (1, old.clone()),
                (-1, old.low(bits, false)),
                (1, value.low(bits, false)),
            ]),
        };
        (slot, new)
    }

    /// Of the instruction at `index`.
    pub fn meaning(&self, instruction: &Instruction, index: usize) -> Meaning {
        let address = instruction.access.as_ref().and_then(|access| {
            let Address::Computed(offset, registers) = &access.address else { return None };
            let scaled = registers.iter().map(|(it, bits, scale)| {
                (*scale, self.read(&Operand::Register(it.clone()), *bits))
            });
            Some(Expr::sum(scaled.chain([(1, Expr::Number((*offset).into()))])))
        });
        let bits = instruction.bits.unwrap_or(USUAL_BITS);
        Meaning { effects: self.effects(&instruction.operation, bits, index + 1), address, bits }
    }

    fn effects(&self, operation: &Operation, bits: u32, next: usize) -> Vec<Effect> {
        let read = |operand: &Operand| self.read(operand, bits);
        let write = |operand: &Operand, value| self.write(operand, value, bits);
        let register = |it: &Register| Operand::Register(it.clone());
        let effect = |name, sets| Effect { name, when: None, sets, next };
        let only = |name, sets| vec![effect(name, sets)];
        match operation {
            Operation::Move(to, from) => {
                let name = match (to, from) {
                    (Operand::Memory, _) => "store",
                    (_, Operand::Memory) => "load",
                    _ => "move",
                };
                only(name, vec![write(to, read(from))])
            }
            Operation::Update(how, to, from) => {
                let (result, flags) = how.apply(read(to), read(from), bits);
                only(how.name(), [vec![write(to, result)], flags].concat())
            }
            Operation::Compare(how, left, right) => {
                let name = if *how == Arithmetic::Subtract { "compare" } else { "test" };
                only(name, how.apply(read(left), read(right), bits).1)
            }
            Operation::Exchange(to, other) if *to == register(other) => {
                only("skip", vec![write(to, read(to))])
            }
            Operation::Exchange(to, other) => {
                let other = &register(other);
                only("exchange", vec![write(to, read(other)), write(other, read(to))])
            }
            Operation::ExchangeAdd(to, other) => {
                let other = &register(other);
                let (sum, mut sets) = Arithmetic::Add.apply(read(to), read(other), bits);
                sets.push(write(to, sum));
                sets.extend((to != other).then(|| write(other, read(to))));
                only("xadd", sets)
            }
            Operation::CompareExchange(to, new) => {
                let expected = &register(&Register::ACCUMULATOR);
                let mut swap = vec![write(to, read(&register(new)))];
                swap.extend(FLAGS.map(|flag| (flag, Expr::Number(0))));
                let mut keep = Arithmetic::Subtract.apply(read(expected), read(to), bits).1;
                keep.push(write(expected, read(to)));
                // As on x86, one that fails still writes back to memory what it read.
                keep.extend((*to == Operand::Memory).then(|| write(to, read(to))));
                let when = Some(([read(to), read(expected)], Op::Eq, true));
                vec![Effect { when, ..effect("swap", swap) }, effect("keep", keep)]
            }
            Operation::Jump(test, target) => {
                let sides =
                    |flag: Flag| [Expr::Slot(FLAGS.start + flag as usize, 64), Expr::Number(0)];
                let when = test.map(|(flag, op, sense)| (sides(flag), op, sense));
                let jump = Effect { name: "jump", when, sets: Vec::new(), next: *target };
                [jump].into_iter().chain(test.map(|_| effect("no_jump", Vec::new()))).collect()
            }
            Operation::Fence => only("mfence", Vec::new()),
            Operation::StoreFence => only("sfence", Vec::new()),
            Operation::Nothing => only("skip", Vec::new()),
        }
    }
}

impl Arithmetic {
    fn name(self) -> &'static str {
        match self {
            Arithmetic::Add => "add",
            Arithmetic::Subtract => "subtract",
            Arithmetic::Bitwise(operator) => ["and", "or", "xor"][operator as usize],
        }
    }

    /// The result before it wraps, and the flags.
    fn apply(self, left: Expr, right: Expr, bits: u32) -> (Expr, Vec<(Slot, Expr)>) {
        let result = match self {
            Arithmetic::Add => Expr::sum([(1, left), (1, right)]),
            Arithmetic::Subtract => Expr::sum([(1, left), (-1, right)]),
            Arithmetic::Bitwise(operator) => Expr::bitwise(operator, left, right),
        };
        let (wrapped, ideal) = (result.clone().low(bits, true).clamped(), result.clone().clamped());
        // Only a sum can wrap to 0.
        let zero = if self == Arithmetic::Add { wrapped.clone() } else { ideal.clone() };
        (result, FLAGS.zip([zero, wrapped, ideal]).collect())
    }
}
