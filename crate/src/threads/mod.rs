//! Threads of instructions, and their one translation to a model.
//!
//! A language that has threads lowers its text to [`Threads`]. `steps/` cuts the code into the steps
//! that other threads can tell apart, `text/` writes those as `.cub`, and a [`Legend`] leads from
//! the model back to the source. Machine code is a [`Listing`], which says itself where its steps end.
//!
//! Invariant: threads have no semantics of their own. They mean what their translation means.

mod ending;
mod form;
mod hang;
mod instance;
mod legend;
mod listing;
mod steps;
mod term;
mod text;
mod translation;

pub use form::*;
pub use hang::{HANG_THREADS, HangSearch, Hangs};
pub use legend::*;
pub use listing::translate_listing;
pub use steps::{Action, Fault, Status};
pub use term::{Overflow, Term};
pub use text::{COUNTER, DONE, STOPPED};
pub use translation::{Translation, translate};
