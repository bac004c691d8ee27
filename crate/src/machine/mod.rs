//! The store-buffer machine, which defines what a model means.
//!
//! [`Machine`] interprets the model as it is written, and has the last word: every counterexample
//! goes through [`replay`]. [`Exploration`] compiles it, to visit many states fast.
//!
//! Invariant: it shares nothing but `model` with the search, so that each can check the other.

mod candidates;
mod eval;
mod explore;
mod fire;
mod interleave;
mod limits;
mod play;
mod replay;
mod run;
mod schedule;
mod start;
mod state;
#[cfg(test)]
mod tests;
mod warnings;
mod words;

pub use explore::*;
pub use play::*;
pub use replay::*;
pub use run::*;
pub use schedule::schedule;
pub use state::*;
pub use warnings::warnings;
