//! `.cub` text to a syntax tree, with nom.

mod declaration;
mod expression;
mod hints;
mod lexer;
mod tokens;
pub mod tree;

pub use declaration::{Coverage, parse};
