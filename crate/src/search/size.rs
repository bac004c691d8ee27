//! `SYS_PROCS`, the number of running processes, which the search treats as a constant.
//!
//! Invariant: all that is assumed of it is that a cube's processes are among those running, and, in
//! a closed room, how many there are.

use super::system::System;
use crate::memory::{Clash, Cube, Graveyard};
use crate::model::Cell;
use crate::solver::{Relation, Slot, Sum};
use crate::verdict::Reason;

impl System {
    pub fn sys_procs(&self) -> Option<Slot> {
        let var = self.model.sys_procs?;
        Some(Slot::cell(&self.model, Cell { var, indices: [0; 2] }))
    }

    /// Adds what is known of `SYS_PROCS` to a cube that speaks of it.
    pub fn bound_size(&self, cube: &mut Cube) -> Result<(), Clash> {
        match self.sys_procs().filter(|&slot| cube.values.mentions(slot)) {
            Some(slot) if self.room.closed => compare(cube, slot, Relation::EQ, self.room.size),
            Some(slot) => compare(cube, slot, Relation::GE, cube.processes.max(1)),
            None => Ok(()),
        }
    }

    /// The part of `cube` with the fewest running processes, all of them named, if it has states.
    pub fn smallest(&self, mut cube: Cube, dead: &mut Graveyard) -> Option<Cube> {
        let mut is_possible = |cube: &mut Cube, bound: Result<(), Clash>| {
            let outcome = bound.and_then(|()| Ok(cube.values.check()?));
            if let Err(Clash::Limit(reason)) = &outcome {
                dead.give_up(reason.clone());
            }
            outcome.is_ok()
        };
        let bound = self.bound_size(&mut cube);
        if !is_possible(&mut cube, bound) {
            return None;
        }
        let Some(slot) = self.sys_procs().filter(|&slot| cube.values.mentions(slot)) else {
            return Some(cube);
        };
        let exact = (cube.processes..=self.room.size).find_map(|processes| {
            let mut exact = Cube { processes, ..cube.clone() };
            let bound = compare(&mut exact, slot, Relation::EQ, processes);
            is_possible(&mut exact, bound).then_some(exact)
        });
        if exact.is_none() {
            dead.give_up(Reason::ProcessLimit(self.room.size));
        }
        exact
    }
}

fn compare(cube: &mut Cube, slot: Slot, relation: Relation, count: usize) -> Result<(), Clash> {
    let count = Sum::constant((count as i64).into());
    Ok(cube.values.add(Sum::of(slot).compared(relation, &count)?)?)
}
