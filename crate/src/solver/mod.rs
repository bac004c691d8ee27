//! Decides conjunctions of literals: finite domains, equality, the order on processes, linear
//! arithmetic and congruences. Also finds cycles in ghb.
//!
//! Invariant: what it cannot decide is taken as satisfiable, or as not entailed. That can cost the
//! search time or a verdict, but never makes `safe` wrong. A number that outgrows 64 bits is
//! reported.

mod arithmetic;
mod congruence;
mod conjunction;
pub mod effort;
mod entailment;
mod equality;
pub mod ghb;
mod linear;
mod literal;
mod slot;
mod solution;
#[cfg(test)]
mod tests;

pub use congruence::Congruence;
pub use conjunction::{Conjunction, Contradiction};
pub use entailment::{Entailment, Truth};
pub use linear::{Linear, Overflow, Sum};
pub use literal::{Compare, Fact, Literal, Operand, Relation, ValueSet};
pub use slot::{Kind, Slot, Theory};
pub use solution::Solution;
