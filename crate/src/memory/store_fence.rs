//! Store fences, under PSO.
//!
//! An entry is *ahead* of a later one if a store fence stands between them, and must then land first.
//! So when a write lands, nothing is ahead of it. Going backward, the search learns this before it knows
//! where the fences are. It notes what that says of the cells and the writes that the cube speaks of,
//! passes the note on to the end of the buffer when the write is issued, and holds the whole buffer to it
//! when it meets a store fence.
//!
//! Invariant: each [`Point::Ahead`] is true of every state that the cube stands for, and stays true if
//! an entry for a cell that the cube does not ask about is put back at the head of a buffer.

use super::{Clash, EventSet, Pending, Point, members, set_of};
use crate::model::Process;
use crate::solver::Slot;

/// A place in a buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Behind {
    /// Where the next entry will go.
    End,
    /// A listed write.
    Write(u8),
    /// Each entry for the cell.
    Cell(Slot),
}

/// What is known of the entries that are ahead of a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Claim {
    /// None is for this cell.
    Lacks(Slot),
    /// None is one of the point's writes.
    Omits,
    /// None is for the cell of one of the point's writes, and newer than it.
    EndsAt,
}

impl Pending {
    /// Takes out the claims of a process that `chosen` picks.
    fn take_claims(
        &mut self,
        process: Process,
        chosen: impl Fn(Behind, Claim) -> bool,
    ) -> Vec<(Behind, Claim, EventSet)> {
        let mut taken = Vec::new();
        self.points.retain(|&(point, set)| match point {
            Point::Ahead(own, place, claim) if own == process && chosen(place, claim) => {
                taken.push((place, claim, set));
                false
            }
            _ => true,
        });
        taken
    }

    /// Nothing is ahead of the place, which is in an entry for `cells`.
    pub(super) fn nothing_ahead(
        &mut self,
        process: Process,
        place: Behind,
        cells: &[Slot],
        watched: &[Slot],
    ) {
        for &cell in watched {
            if !self.is_empty_for(process, cell) {
                self.mark(Point::Ahead(process, place, Claim::Lacks(cell)), 0);
            }
        }
        let others =
            self.events.iter().filter(|it| it.process == process && !cells.contains(&it.cell));
        self.mark(Point::Ahead(process, place, Claim::Omits), set_of(others));
    }

    /// A write is back in the buffer, as the oldest for its cell. It may be ahead where none was.
    pub(super) fn put_ahead(&mut self, process: Process, cell: Slot, write: u8) {
        for (place, ..) in self.take_claims(process, |_, claim| claim == Claim::Lacks(cell)) {
            self.mark(Point::Ahead(process, place, Claim::EndsAt), 1 << write);
        }
        self.points.retain(|it| it.0 != Point::Apart(process, cell, cell));
    }

    /// The newest entry, which writes `cells` and has the listed writes `issued`, has yet to be issued.
    pub(super) fn pass_claims_on(
        &mut self,
        process: Process,
        issued: EventSet,
        cells: impl Fn(Slot) -> bool,
    ) {
        for (point, set) in self.points.clone() {
            let Point::Ahead(own, place, claim) = point else { continue };
            let is_there = match place {
                Behind::End => false,
                Behind::Write(id) => issued >> id & 1 == 1,
                Behind::Cell(cell) => own == process && cells(cell),
            };
            if is_there {
                self.mark(Point::Ahead(own, Behind::End, claim), set);
            }
        }
    }

    /// The buffer ends with a store fence, so all of it is ahead of its end.
    pub(super) fn undo_store_fence(&mut self, process: Process) -> Result<(), Clash> {
        for (_, claim, set) in self.take_claims(process, |place, _| place == Behind::End) {
            let in_the_way = match claim {
                Claim::Lacks(cell) => self.lane(process, cell),
                Claim::Omits => set,
                Claim::EndsAt => members(set)
                    .map(|id| self.event(id))
                    .fold(0, |all, it| all | it.later & self.lane(process, it.cell)),
            };
            if let Some(id) = members(in_the_way).next() {
                return Err(Clash::Buffer(process, self.event(id).cell));
            }
            match claim {
                Claim::Lacks(cell) => self.mark(Point::Apart(process, cell, cell), 0),
                Claim::EndsAt => self.mark(Point::Newest, set),
                Claim::Omits => {}
            }
        }
        Ok(())
    }
}
