//! A model whose names and types have been checked: all that the search and the machine share.

mod system;
mod value;

pub use system::*;
pub use value::*;
