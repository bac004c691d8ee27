//! The plain data that the page draws. Its TypeScript types are generated from these.
//!
//! Invariant: processes are counted from 1, ranges are in UTF-16 code units, and every string is
//! text, never markup.

mod graph;
mod judged;
mod node;
mod program;
mod run;
mod source;
mod tools;
mod tree;

pub use graph::*;
pub use judged::*;
pub use node::*;
pub use program::*;
pub use run::*;
pub use source::*;
pub use tools::*;
pub use tree::*;
