//! A model whose names and types have been checked: all that the search and the machine share.

mod declarations;
pub mod print;
mod queries;
mod terms;
mod value;

pub use declarations::*;
pub use value::*;
