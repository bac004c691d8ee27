//! A node or a run, turned into plain data for drawing and for sentences.
//!
//! Invariant: nothing here decides anything. It reports what the search and the machine recorded.

pub mod dot;
mod graph;
pub mod litmus;
mod node;
mod outcome;
mod path;
mod prose;
pub mod repair;
pub mod run;
pub mod session;
pub mod source;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
pub mod view;
