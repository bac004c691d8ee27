//! The store-buffer machine, which defines what a model means.
//!
//! Invariant: it shares nothing but `model` with the search, so that each can check the other.

mod run;

pub use run::*;
