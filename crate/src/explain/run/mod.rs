//! A run of the machine, as pictures, sentences and an execution graph.

pub mod advance;
mod execution;
mod frames;
mod playback;
pub mod script;
mod threads;

pub use execution::Execution;
pub use playback::play;
pub use threads::Troupe;
