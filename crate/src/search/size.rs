//! `SYS_PROCS`, the number of running processes, which the search treats as a constant.
//!
//! Invariant: all that is assumed of it is that a cube's processes are among those running, and, in
//! a closed room, how many there are.

use super::system::System;
use crate::memory::{Cube, Graveyard};
use crate::model::Cell;
use crate::solver::{Contradiction, Fact, Relation, Slot, Sum};
use crate::verdict::Reason;

impl System {
    pub fn sys_procs(&self) -> Option<Slot> {
        let var = self.model.sys_procs?;
        Some(Slot::cell(&self.model, Cell { var, indices: [0; 2] }))
    }

    /// What is known of `SYS_PROCS`, for a cube that speaks of it.
    pub fn size_fact(&self, cube: &Cube) -> Option<Fact> {
        let slot = self.sys_procs().filter(|&slot| cube.values.mentions(slot))?;
        Some(match self.room.closed {
            true => compared(slot, Relation::EQ, self.room.size),
            false => compared(slot, Relation::GE, cube.processes.max(1)),
        })
    }

    /// The part of `cube` with the fewest running processes, all of them named, if it has states.
    pub fn smallest(&self, cube: Cube, dead: &mut Graveyard) -> Option<Cube> {
        let mut with = |mut cube: Cube, fact: Fact| {
            match cube.values.add(fact).and_then(|()| cube.values.check()) {
                Ok(()) => return Some(cube),
                Err(Contradiction::Overflow) => dead.give_up(Reason::Overflow),
                Err(_) => {}
            }
            None
        };
        let (Some(slot), Some(known)) = (self.sys_procs(), self.size_fact(&cube)) else {
            return with(cube, Fact::Known(true));
        };
        let cube = with(cube, known)?;
        let exact = (cube.processes..=self.room.size).find_map(|processes| {
            with(Cube { processes, ..cube.clone() }, compared(slot, Relation::EQ, processes))
        });
        if exact.is_none() {
            dead.give_up(Reason::ProcessLimit(self.room.size));
        }
        exact
    }
}

fn compared(slot: Slot, relation: Relation, count: usize) -> Fact {
    let count = Sum::constant((count as i64).into());
    Sum::of(slot).compared(relation, &count).expect("a number of processes is small")
}
