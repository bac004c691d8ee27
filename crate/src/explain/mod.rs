//! A node or a run, turned into plain data for drawing and for sentences.
//!
//! Invariant: nothing here decides anything. It reports what the search and the machine recorded.

pub mod dot;
mod execution;
mod frames;
mod graph;
pub mod playback;
mod prose;
mod script;
pub mod source;
pub mod view;
