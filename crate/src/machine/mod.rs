//! The store-buffer machine, which defines what a model means.
//!
//! [`Machine`] interprets the model as it is written, and has the last word: every counterexample
//! goes through [`replay`].
//!
//! Invariant: it shares nothing but `model` with the search, so that each can check the other.

mod candidates;
mod eval;
mod fire;
mod interleave;
mod play;
mod replay;
mod run;
mod schedule;
mod start;
mod state;
mod words;

pub use play::*;
pub use replay::*;
pub use run::*;
pub use schedule::schedule;
pub use state::*;
