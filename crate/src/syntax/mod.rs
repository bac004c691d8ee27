//! Text to syntax trees, with nom, and the diagnostics that point back into the text.

mod diagnostic;
mod text;

pub use diagnostic::*;
pub use text::*;
