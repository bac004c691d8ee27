//! The input languages, a folder each: from text to a model, or to threads.

pub mod cat;
pub mod cub;
pub mod litmus;
pub mod program;
mod tokens;
