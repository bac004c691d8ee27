//! What a safe search has to show for its verdict.
//!
//! Invariant: nothing here changes a search or its verdict.

use super::pre_image::{PreImage, Purpose};
use super::{NodeId, Search};
use crate::memory::{Branch, Cube};

impl Search {
    /// Whether the last-step reduction left steps out of its [`Search::proof`]. No run reaches
    /// those cubes even so, but they need not be an inductive invariant.
    pub fn is_reduced(&self) -> bool {
        self.proof().any(|(id, cube): (NodeId, &Cube)| {
            let system = &self.attempts[self.tree[id].attempt].system;
            let pre = || PreImage::new(system, Branch::new(cube.clone(), 0), Purpose::default());
            system.reorders && pre().last_steps(&self.start).is_some()
        })
    }
}
