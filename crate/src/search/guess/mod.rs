//! Guessed invariants, after Cubicle's BRAB, for all three memory models.
//!
//! Small instances are explored forward. A cube is then weakened to a few literals that no explored
//! state satisfies, and the search goes on from that guess instead.
//!
//! Invariant: a guess covers the cube that it was made from, and is searched like any other cube.
//! So a bad guess costs time, never soundness.

mod atom;
mod lesson;
mod numbers;
mod oracle;
mod probe;
mod sample;
mod scout;
mod weaken;

pub use lesson::sharpen;
pub use oracle::Oracle;
pub use scout::Progress;
pub use weaken::{Guess, Style, guess};
