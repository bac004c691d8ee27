//! A model whose names and types have been checked: all that the search and the machine share.

mod check;
pub mod print;
mod queries;
mod system;
#[cfg(test)]
pub mod tests;
mod value;

pub use check::load;
pub use system::*;
pub use value::*;
