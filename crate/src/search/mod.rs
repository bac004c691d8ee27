//! The paper's backward reachability, one resumable step at a time.
//!
//! Invariant: the visited and waiting cubes together hold every unsafe state, and every state with
//! a step into a visited cube. So when none is waiting and none has met `init`, the model is safe.

mod assume;
mod assumptions;
mod attempt;
mod bwd;
mod driver;
mod guess;
mod guessing;
mod inspect;
mod instances;
mod joint_cover;
mod landing;
mod last_step;
mod options;
mod pattern;
mod pre_image;
mod start;
mod subsumption;
mod system;
#[cfg(test)]
mod tests;
mod tree;
mod updates;
mod witness;

pub use driver::Search;
pub use inspect::Inspection;
pub use instances::{Instance, Processes};
pub use options::{Limits, Options};
pub use tree::{Cause, Cover, Coverer, Fate, Label, Node, NodeId, Step};
