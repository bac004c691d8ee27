//! The paper's backward reachability, one resumable step at a time.
//!
//! Invariant: the visited and waiting cubes together hold every unsafe state, and every state with
//! a step into a visited cube. So when none is waiting and none has met `init`, the model is safe.

mod allies;
mod attempt;
mod bwd;
mod census;
mod cover;
mod crowd;
mod driver;
pub mod evidence;
mod guess;
mod idle;
mod inspect;
mod invariants;
pub mod lemmas;
mod obstacle;
mod options;
mod pre_image;
mod rambler;
mod size;
mod sizes;
mod start;
mod system;
#[cfg(test)]
mod tests;
mod tree;
mod witness;

pub use driver::Search;
pub use inspect::Inspection;
pub use obstacle::Obstacle;
pub use options::{Limits, Options};
pub use pre_image::instances::{Instance, Processes};
pub use tree::{Cause, Cover, Coverer, Fate, Label, Node, NodeId, Step};
