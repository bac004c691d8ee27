//! The paper's rffr: which pending reads a new write serves.
//!
//! Invariant: the cases are exhaustive. A read on the written cell must take its own process's
//! write (internal); it either takes another's or comes before it (external); any other read stays
//! as it is (none).

use super::{Branch, Choice, Clash, EventSet, Graveyard, Pending, PendingEvent, Pick};
use crate::model::Process;

/// What the choices of a branch did to its pending reads.
#[derive(Default)]
pub struct Served {
    /// They have their value, and are no longer pending.
    pub satisfied: EventSet,
    /// They come before the write, by fr.
    pub before: EventSet,
    /// They come after the write, by rfe and what follows from it.
    pub after: EventSet,
}

impl Served {
    pub fn of(choices: &[Choice], pending: &Pending) -> Served {
        let mut served = Served::default();
        for choice in choices {
            let read = pending.event(choice.id);
            match choice.pick {
                Pick::Before => served.before |= read.bit(),
                pick => {
                    served.satisfied |= read.bit();
                    served.after |= if pick == Pick::ReadsFrom { read.later } else { 0 };
                }
            }
        }
        served
    }
}

impl Choice {
    pub fn about(event: &PendingEvent, pick: Pick) -> Choice {
        let &PendingEvent { id, process, cell, origin, .. } = event;
        Choice { pick, id, process, cell, origin }
    }
}

/// Splits `branch` on each read that its writes could serve. `after` holds the reads that follow
/// the write whatever is chosen: to put one of those before it closes a cycle.
pub fn rffr(branch: Branch, actor: Process, after: EventSet, dead: &mut Graveyard) -> Vec<Branch> {
    let compatible = branch.cube.pending.events.iter().filter_map(|read| {
        let write = branch.accesses.writes.iter().find(|write| write.cell == read.cell)?;
        Some((read.clone(), write.value.clone().expect("a write that is observed has a value")))
    });
    let compatible: Vec<_> = compatible.collect();
    let mut live = vec![branch];
    for (read, value) in &compatible {
        let internal = read.process == actor;
        let picks =
            if internal { &[Pick::Forwarded][..] } else { &[Pick::ReadsFrom, Pick::Before] };
        for branch in std::mem::take(&mut live) {
            dead.fork(branch, picks, &mut live, |branch, &pick| {
                branch.choices.push(Choice::about(read, pick));
                if pick != Pick::Before {
                    branch.cube.values.substitute(read.value(), value)?;
                }
                let served = Served::of(&branch.choices, &branch.cube.pending);
                if served.before & (after | served.after) == 0 { Ok(()) } else { Err(Clash::Cycle) }
            });
        }
    }
    live
}
