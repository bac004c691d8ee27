//! Sequential consistency.
//!
//! Invariant: ppo is all of po, so the order of the search can be ghb itself. Every read then takes
//! the next write that the search meets, which is what undoing an ordinary variable does. No cube
//! has a pending event.

use super::{Branch, Clash, Cube, Graveyard, Rules};
use crate::model::{Process, Transition, TransitionId};
use crate::solver::Conjunction;

pub struct Sc;

impl Rules for Sc {
    fn reads_memory(&self, _: Option<&Transition>) -> bool {
        true
    }

    fn undo(&self, _: Process, _: TransitionId, _: &mut Vec<Branch>, _: &mut Graveyard) {}

    fn snapshot(&self, _: &mut Vec<Branch>, _: &mut Graveyard) {}

    fn forget(&self, _: &mut Cube) {}

    fn at_start(&self, cube: &Cube) -> Result<Conjunction, Clash> {
        Ok(cube.values.clone())
    }
}
