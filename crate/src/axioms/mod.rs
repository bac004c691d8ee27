//! Memory models as axioms: the candidate executions of threads, judged by a `.cat` model.
//!
//! The method is that of Alglave, Maranget and Tautschnig's *Herding Cats*. It shares nothing with
//! the machine or the backward search but [`Threads`](crate::threads::Threads), so each tests the others.
//!
//! Invariant: an answer is about one instance, with so many threads and laps. Whatever a bound or a
//! limit cut off is reported with it.

mod enumerate;
mod execution;
mod foresight;
mod growth;
mod judge;
mod model;
mod refute;
mod relation;
mod run;
mod survey;
mod task;
#[cfg(test)]
mod tests;
mod why;

pub use enumerate::{Candidate, Limit};
pub use execution::{Event, EventId};
pub use judge::Judge;
pub use model::*;
pub use refute::{Refutation, Refuting};
pub use relation::members;
pub use run::Fate;
pub use survey::{Flaw, Survey};
pub use task::{Observed, Task};
pub use why::{Why, offence};
