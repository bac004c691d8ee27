//! Cubicle's `.cub` language, with Cubicle-W's additions: from text to a model.

mod check;
mod cubicle;
pub mod edit;
mod syntax;
#[cfg(test)]
pub mod tests;

pub use check::load;
pub use cubicle::differences;
pub use syntax::{comment, is_keyword, opens_a_declaration, skip_comments};
