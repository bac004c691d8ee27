//! A run of the machine, as pictures, sentences and an execution graph.

mod execution;
mod frames;
mod playback;
pub mod script;

pub use execution::Execution;
pub use playback::play;
