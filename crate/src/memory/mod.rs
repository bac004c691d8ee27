//! Events, and what each memory model does with them when a transition is undone.
//!
//! Invariant: the search knows a memory model only through [`Rules`]. Rules may keep more states
//! than they should, which the replay catches, but never fewer.

mod branch;
mod cube;
mod dual;
pub mod history;
mod pso;
mod rffr;
mod sc;
mod store_fence;
mod tso;
mod writers;

pub use branch::{Branch, Choice, Clash, Graveyard, Pick, Read, Write};
pub use cube::{Cube, EventSet, Pending, PendingEvent, Point, members, set_of};
pub use store_fence::{Behind, Claim};

use crate::model::{MemoryModel, Model, Process, Transition, TransitionId};
use crate::solver::{Conjunction, Slot};

/// One memory model, as the backward search needs it.
pub trait Rules {
    /// Whether the transition (or, for `None`, an `unsafe` formula) reads weak cells as it would
    /// any other. If not, each read gets an event.
    fn reads_memory(&self, transition: Option<&Transition>) -> bool;

    /// Whether its writes to weak cells are undone like any other.
    fn writes_memory(&self, transition: &Transition) -> bool {
        self.reads_memory(Some(transition))
    }

    /// Whether a buffered write by `actor` to the cell of `event` could bear on `event`.
    fn concerns(&self, _event: &PendingEvent, _actor: Process) -> bool {
        true
    }

    /// Undoes the weak accesses of one transition, which each branch lists.
    fn undo(&self, actor: Process, id: TransitionId, live: &mut Vec<Branch>, dead: &mut Graveyard);

    /// Makes the reads that each branch lists happen at one instant, shared by all its processes.
    fn snapshot(&self, live: &mut Vec<Branch>, dead: &mut Graveyard);

    /// Drops whatever can no longer matter, so that loops reach a fixpoint.
    fn forget(&self, cube: &mut Cube);

    /// What the cube asks of the cells if no transition came before it.
    fn at_start(&self, cube: &Cube) -> Result<Conjunction, Clash>;

    /// Whether the search meets transitions in the order in which they fire. If not, the private
    /// states of two processes in a cube need never have held at once.
    fn follows_real_time(&self) -> bool {
        true
    }

    /// Whether a pending read stands for a view at some later time, rather than now.
    fn delays_reads(&self) -> bool {
        false
    }

    /// Whether a write's landing is a step of its own, undone by [`Rules::land`].
    fn lands_apart(&self) -> bool {
        false
    }

    /// Whether the cube says that the last entry which `process` issued, if it wrote `cells`, has
    /// not landed.
    fn is_still_buffered(&self, _: &Cube, _process: Process, _cells: &[Slot]) -> bool {
        false
    }

    /// Undoes the landing of an entry of `owner` that transition `id` issued for `cells`.
    fn land(
        &self,
        _: &mut Branch,
        _owner: Process,
        _id: TransitionId,
        _cells: &[Slot],
    ) -> Result<(), Clash> {
        Ok(())
    }
}

/// With `as_in_paper`, TSO follows the paper to the letter, which is easier to read but slower.
pub fn rules(model: &Model, memory: MemoryModel, as_in_paper: bool) -> Box<dyn Rules> {
    match memory {
        MemoryModel::Tso if model.is_weak() && as_in_paper => Box::new(tso::Tso::new(model)),
        MemoryModel::Tso if model.is_weak() => Box::new(dual::Dual::new(model)),
        MemoryModel::Pso if model.is_weak() => Box::new(pso::Pso::new(model)),
        _ => Box::new(sc::Sc),
    }
}
