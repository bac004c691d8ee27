//! Total store order again, with all writes met in the order in which they land.
//!
//! The paper orders only writes to one cell. Every run also has one order of all its landings, and
//! if the search follows that, a read that comes after any write sees memory as it is now. Such a
//! read becomes a plain literal on its cell, whoever made it, so cubes merge and a small instance
//! can be asked about them. This is the dual TSO of Abdulla, Atig, Bouajjani and Ngo.
//!
//! Invariant: a weak cell stands for memory once every write so far has landed. The pending reads
//! are those that may still be stale, with their order as in `tso`.

use super::rffr::{Served, rffr};
use super::tso::{self, Tso};
use super::writers::Writers;
use super::{
    Branch, Choice, Clash, Cube, EventSet, Graveyard, Pick, Point, Rules, members, set_of,
};
use crate::model::{Model, Process, Transition, TransitionId};
use crate::solver::{Conjunction, Operand};

pub struct Dual {
    tso: Tso,
    writers: Writers,
}

impl Dual {
    pub fn new(model: &Model) -> Dual {
        Dual { tso: Tso::new(model), writers: Writers::new(model) }
    }

    fn extend(
        &self,
        branch: &mut Branch,
        actor: Process,
        locked: bool,
        after: EventSet,
    ) -> Result<(), Clash> {
        let served = Served::of(&branch.choices, &branch.cube.pending);
        branch.cube.pending.remove(served.satisfied);
        if locked || !branch.accesses.writes.is_empty() {
            freshen(branch, (after | served.after) & !served.satisfied)?;
        } else {
            let reads = tso::add_reads(branch, after);
            branch.cube.pending.mark(Point::Next(actor), reads);
            // A cell that nobody else writes is never stale, however early it is read.
            let pending = branch.cube.pending.events.iter();
            let own = pending.filter(|read| self.writers.is_private(read.process, read.cell));
            freshen(branch, set_of(own))?;
        }
        if branch.accesses.fenced {
            let pending = &mut branch.cube.pending;
            pending.mark(Point::Barrier(actor), pending.at(Point::Next(actor)));
        }
        Ok(())
    }
}

/// Makes these reads see memory as it is now.
fn freshen(branch: &mut Branch, reads: EventSet) -> Result<(), Clash> {
    let Cube { values, pending, .. } = &mut branch.cube;
    for read in members(reads).map(|id| pending.event(id)) {
        branch.choices.push(Choice::about(read, Pick::FromMemory));
        values.substitute(read.value(), &Operand::Slot(read.cell))?;
    }
    pending.remove(reads);
    Ok(())
}

impl Rules for Dual {
    fn reads_memory(&self, transition: Option<&Transition>) -> bool {
        transition.is_some_and(|transition| transition.locked)
    }

    fn writes_memory(&self, _: &Transition) -> bool {
        true
    }

    fn undo(&self, actor: Process, id: TransitionId, live: &mut Vec<Branch>, dead: &mut Graveyard) {
        let locked = self.tso.is_locked(id);
        for branch in std::mem::take(live) {
            let after = tso::ppo(&branch, actor, locked);
            let mut cases = rffr(branch, actor, after, dead);
            dead.apply(&mut cases, |branch| self.extend(branch, actor, locked, after));
            cases.into_iter().for_each(|branch| dead.sort(branch, Ok(()), live));
        }
    }

    fn snapshot(&self, live: &mut Vec<Branch>, dead: &mut Graveyard) {
        self.tso.snapshot(live, dead);
    }

    fn forget(&self, cube: &mut Cube) {
        self.tso.forget(cube);
    }

    fn at_start(&self, cube: &Cube) -> Result<Conjunction, Clash> {
        self.tso.at_start(cube)
    }

    fn follows_real_time(&self) -> bool {
        false
    }

    fn delays_reads(&self) -> bool {
        true
    }
}
