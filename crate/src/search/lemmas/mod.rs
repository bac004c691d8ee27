//! Lemmas that are mined from explored states, and proved together.
//!
//! A proof is a set of claims. The first is that no state is unsafe. Each claim has cases to rule
//! out, and may use any claim for that, itself included. Where those do not suffice, the miner
//! offers one more lemma that all explored states obey. A lemma with a case that cannot be ruled out
//! is dropped, and what used it is proved again.
//!
//! Invariant: a claim counts as proved only if it holds at the start, and the claims that it used
//! rule out all its cases. So once every claim that the first leads to is proved, they are together
//! an inductive invariant. Nothing under `mining/` is trusted for that.

mod bounds;
mod cases;
mod counting;
mod known;
mod lagging;
mod locals;
mod mining;
mod prover;
mod quota;
mod tallies;
#[cfg(test)]
pub mod tests;

pub use counting::{Count, Weights};
pub use locals::{Arrays, Locals};
pub use prover::{Outcome, Prover};
pub use quota::Quota;

use crate::memory::Cube;
use crate::model::MemoryModel;
use crate::solver::{Contradiction, Fact, Literal};

type ClaimId = usize;

/// No state of the cube is reached.
#[derive(Clone, Debug)]
pub struct Lemma {
    pub cube: Cube,
    /// Or else, in each that is, some process is in one of these local states.
    pub unless: Option<Locals>,
    /// The explored states suggested it. If not, it is a case of another claim, just as it arose.
    pub is_mined: bool,
}

/// Facts that hold at the start, that every step keeps, and that no unsafe state obeys.
#[derive(Clone, Debug)]
pub struct Invariant {
    /// The memory model whose states it speaks of.
    pub memory: MemoryModel,
    pub lemmas: Vec<Lemma>,
    pub counts: Vec<Count>,
    pub quotas: Vec<Quota>,
    /// For safety, then each lemma, count and quota: the claims that it used, by that same order.
    pub uses: Vec<Vec<usize>>,
    /// What the local states in `lemmas` are made of.
    pub arrays: Arrays,
}

/// Adds `fact`, and says whether the cube may still have states.
fn narrow(cube: &mut Cube, fact: Fact) -> bool {
    let is_relational = matches!(&fact, Fact::Literal(it) if !matches!(it, Literal::In(..)));
    let added = cube.values.add(fact);
    let checked = added.and_then(|()| if is_relational { cube.values.check() } else { Ok(()) });
    matches!(checked, Ok(()) | Err(Contradiction::Overflow))
}

/// `cube` with one more fact, unless that certainly leaves it no states.
fn with(cube: &Cube, fact: Fact) -> Option<Cube> {
    let mut cube = cube.clone();
    narrow(&mut cube, fact).then_some(cube)
}
