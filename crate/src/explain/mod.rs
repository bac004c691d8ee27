//! A node or a run, turned into plain data for drawing and for sentences.
//!
//! Invariant: nothing here decides anything. It reports what the search and the machine recorded.

pub mod view;
