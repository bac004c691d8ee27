//! herd7's `.cat` language, in which a memory model is a page of relations and axioms.
//!
//! Invariant: the models that Fencepost ships are read as a user's is. Nothing knows them by name.

mod build;
mod lexer;
mod parse;

pub use self::parse::load;

pub const SC: &str = include_str!("models/sc.cat");
pub const TSO: &str = include_str!("models/tso.cat");
pub const PSO: &str = include_str!("models/pso.cat");
pub const ARM: &str = include_str!("models/arm.cat");
pub const RC11: &str = include_str!("models/rc11.cat");
