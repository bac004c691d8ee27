//! What the page shows of a node or a run: its graph, its formula and the prose about it.
//!
//! Invariant: nothing here decides anything. It reports what the search and the machine recorded.

// The command line uses only `dot`. The build for wasm uses it all, and finds what is truly dead.
#![cfg_attr(not(target_arch = "wasm32"), allow(dead_code, unused_imports))]

mod advice;
pub mod dot;
mod graph;
pub mod hang;
pub mod judged;
pub mod litmus;
mod locks;
mod node;
mod outcome;
mod outline;
mod path;
mod prose;
pub mod repair;
pub mod run;
pub mod session;
pub mod source;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
pub mod view;
mod voice;
