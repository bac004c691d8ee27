//! Guessed invariants, after Cubicle's BRAB, for all three memory models.
//!
//! Running a few processes forward gives a sample of the reachable states. A guess is a small part
//! of a cube that already excludes the whole sample, and the search goes on from it instead.
//!
//! Invariant: a guess covers the cube that it was made from, and is searched like any other cube.
//! So the worst that a wrong one can do is waste work.

mod atom;
mod lesson;
mod numbers;
mod oracle;
mod probe;
mod retraction;
mod sample;
mod scout;
mod weaken;

pub use lesson::sharpen;
pub use oracle::Oracle;
pub use scout::Progress;
pub use weaken::{Guess, Style, guess};
