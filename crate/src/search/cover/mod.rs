//! The paper's `φ ⊨ V`: whether visited cubes cover a new one, alone or together.
//!
//! Invariant: in doubt, a cube is not covered.

mod joint;
mod pattern;
mod subsumption;
mod twins;

pub use joint::joint_cover;
pub use pattern::Pattern;
pub use subsumption::{Partial, Visited};
