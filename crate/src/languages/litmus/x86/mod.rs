//! x86 code, from its text to [`Threads`](crate::threads::Threads).
//!
//! `decode` reads each instruction, and `effects` says what it does to machine words. A model has only
//! integers, so `values` finds which words can occur, and `compute` picks the plainest term that is
//! right for those. `steps` puts the terms in order, and `lower` drives the whole.
//!
//! Invariant: what is known of the values only makes the threads simpler. It never changes their runs.

mod compute;
mod decode;
mod effects;
mod expr;
mod instruction;
mod lower;
mod operand;
mod register;
mod sizes;
mod steps;
mod values;

pub use self::lower::{Cell, Lowered, lower};
pub use self::operand::symbolic_registers;
pub use self::register::Register;
