//! What all languages share: decoding, places in a text, and diagnostics that point at them.
//!
//! Invariant: it depends on nothing else in the crate.

mod diagnostic;
mod lines;
mod source;
mod warning;

pub use diagnostic::*;
pub use lines::Lines;
pub use source::*;
pub use warning::Warning;
