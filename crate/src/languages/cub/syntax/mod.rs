//! `.cub` text to a syntax tree, with nom.

mod declaration;
mod expression;
mod hints;
mod lexer;
mod tokens;
pub mod tree;

pub use declaration::{Coverage, parse};
pub use lexer::{comment, skip_comments};
pub use tokens::{is_keyword, opens_a_declaration};
