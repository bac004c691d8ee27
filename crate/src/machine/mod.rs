//! The store-buffer machine, which defines what a model means.
//!
//! [`Machine`] interprets the model as it is written, and has the last word: every counterexample
//! goes through [`replay`]. [`Exploration`] compiles it, to visit many states fast.
//!
//! Invariant: `model` is all that it has in common with the search, so a fault in one shows up as a
//! disagreement between the two.

mod candidates;
mod describe;
mod eval;
mod explore;
mod fire;
mod interleave;
mod limits;
mod play;
mod replay;
mod run;
mod schedule;
mod shorten;
mod start;
mod state;
#[cfg(test)]
mod tests;
mod warnings;

pub use explore::*;
pub use play::*;
pub use replay::*;
pub use run::*;
pub use schedule::{furthest, schedule};
pub use shorten::shorten;
pub use state::*;
pub use warnings::warnings;
