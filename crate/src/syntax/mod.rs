//! Text to syntax trees, with nom, and the diagnostics that point back into the text.

mod declaration;
mod diagnostic;
mod expression;
mod hints;
mod lexer;
pub mod litmus;
mod text;
mod tokens;
pub mod tree;

pub use declaration::{Coverage, parse};
pub use diagnostic::*;
pub use text::*;
pub use tokens::{MAX_NESTING, too_deep};
