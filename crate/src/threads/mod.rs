//! Threads of instructions, and their one translation to a model.
//!
//! A language that has threads lowers its text to [`Threads`]. `steps/` cuts the code into the steps
//! that other threads can tell apart, `text/` writes those as `.cub`, and a [`Legend`] leads from
//! the model back to the source. Machine code is a [`Listing`], which says itself where its steps end.
//!
//! Invariant: threads have no semantics of their own. They mean what their translation means.

mod compile;
mod ending;
mod form;
mod hang;
mod instance;
mod legend;
mod listing;
mod marks;
mod steps;
mod term;
mod text;
mod translation;

pub use compile::{Target, compile, expose_sections};
pub use form::*;
pub use hang::{HANG_THREADS, HangSearch, Hangs};
pub use legend::*;
pub use listing::translate_listing;
pub use marks::*;
pub use steps::{Action, Fault, Flow, Status};
pub use term::{Overflow, Term, WordOp};
pub use text::{COUNTER, DONE, STOPPED};
pub use translation::{Translation, translate};
