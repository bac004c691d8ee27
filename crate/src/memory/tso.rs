//! Total store order: the paper's `extend_ghb`, on a summary of ghb.
//!
//! The search meets transitions in an order that extends po, rf and co, which under TSO never form a
//! cycle. So edges lead from new events to old ones (ppo, fence, co, fr, rfe), with one exception:
//! a pending read may get fr to a new write.
//!
//! Invariant: for each pending read and each [`Point`], the cube has exactly the pending reads that
//! ghb reaches from it. That is all that a future cycle can depend on.

use super::rffr::{Served, rffr};
use super::writers::Writers;
use super::{Branch, Clash, Cube, EventSet, Graveyard, PendingEvent, Point, Rules};
use crate::model::{Model, Process, Transition, TransitionId};
use crate::solver::{Conjunction, Entailment, Operand, Truth};

pub struct Tso {
    locked: Vec<bool>,
    one_writer_a_cell: bool,
}

impl Tso {
    pub fn new(model: &Model) -> Tso {
        let locked = model.transitions.iter().map(|transition| transition.locked).collect();
        Tso { locked, one_writer_a_cell: Writers::new(model).never_race() }
    }

    pub fn is_locked(&self, id: TransitionId) -> bool {
        self.locked[id]
    }
}

impl Rules for Tso {
    fn reads_memory(&self, _: Option<&Transition>) -> bool {
        false
    }

    fn undo(&self, actor: Process, id: TransitionId, live: &mut Vec<Branch>, dead: &mut Graveyard) {
        let locked = self.locked[id];
        for branch in std::mem::take(live) {
            let after = ppo(&branch, actor, locked) | co(&branch);
            let mut cases = rffr(branch, actor, after, dead);
            dead.apply(&mut cases, |branch| extend_ghb(branch, actor, locked, after));
            cases.into_iter().for_each(|branch| dead.sort(branch, Ok(()), live));
        }
    }

    fn snapshot(&self, live: &mut Vec<Branch>, _: &mut Graveyard) {
        for branch in live {
            let everyone = (0..branch.cube.processes as Process).map(Point::Next);
            let next = everyone.clone().fold(0, |set, point| set | branch.cube.pending.at(point));
            let after = next | fr(branch);
            let instant = add_reads(branch, after);
            if instant != after {
                everyone.for_each(|point| branch.cube.pending.mark(point, instant));
            }
        }
    }

    /// A read whose value nobody asks about can take whichever write suits ghb.
    fn forget(&self, cube: &mut Cube) {
        let mut at = 0;
        while let Some(read) = cube.pending.events.get(at) {
            let mut others = cube.pending.events.iter();
            if !cube.values.mentions(read.value()) || others.any(|it| implies(cube, it, read)) {
                cube.values.take(read.value());
                cube.pending.remove(read.bit());
            } else {
                at += 1;
            }
        }
    }

    fn at_start(&self, cube: &Cube) -> Result<Conjunction, Clash> {
        let mut values = cube.values.clone();
        for read in &cube.pending.events {
            values.substitute(read.value(), &Operand::Slot(read.cell))?;
        }
        Ok(values)
    }

    fn delays_reads(&self) -> bool {
        true
    }

    /// If no two buffers hold the same cell, co agrees with the order in which writes are issued.
    fn follows_real_time(&self) -> bool {
        self.one_writer_a_cell
    }
}

/// A read is ordered before all that its process does later. A write is not ordered before a later
/// read, unless a fence stands between them or the write is locked.
pub fn ppo(branch: &Branch, actor: Process, locked: bool) -> EventSet {
    let buffered = !locked && !branch.accesses.writes.is_empty();
    branch.cube.pending.at(if buffered { Point::Barrier(actor) } else { Point::Next(actor) })
}

/// A new write comes before the old writes to its cell.
fn co(branch: &Branch) -> EventSet {
    let writes = branch.accesses.writes.iter();
    writes.fold(0, |set, write| set | branch.cube.pending.at(Point::Write(write.cell)))
}

/// A new read comes before the old writes to its cell.
fn fr(branch: &Branch) -> EventSet {
    let Cube { values, pending, .. } = &branch.cube;
    let reads = branch.accesses.reads.iter().filter(|read| values.mentions(read.value));
    reads.fold(0, |set, read| set | pending.at(Point::Write(read.cell)))
}

/// Adds the transition's event, which `after` is already known to follow.
fn extend_ghb(
    branch: &mut Branch,
    actor: Process,
    locked: bool,
    after: EventSet,
) -> Result<(), Clash> {
    let served = Served::of(&branch.choices, &branch.cube.pending);
    let after = after | served.after | fr(branch);
    if served.before & after != 0 {
        return Err(Clash::Cycle);
    }
    let after = add_reads(branch, after);
    let pending = &mut branch.cube.pending;
    pending.sets_mut().filter(|set| **set & served.before != 0).for_each(|set| *set |= after);
    pending.mark(Point::Next(actor), after);
    for write in &branch.accesses.writes {
        pending.mark(Point::Write(write.cell), after);
        pending.mark(Point::Barrier(actor), after);
    }
    // The fence comes before the transition's own write, so it orders only earlier ones.
    if branch.accesses.fenced || locked {
        pending.mark(Point::Barrier(actor), pending.at(Point::Next(actor)));
    }
    pending.remove(served.satisfied);
    Ok(())
}

/// Makes the branch's reads pending, all ghb-equal and followed by `after`. Returns both sets.
pub fn add_reads(branch: &mut Branch, after: EventSet) -> EventSet {
    let Cube { values, pending, .. } = &mut branch.cube;
    let reads = branch.accesses.reads.iter().filter(|read| values.mentions(read.value));
    let reads = reads.filter_map(|read| Some((read.value.event_id()?, read)));
    let later = reads.clone().fold(after, |set, (id, _)| set | 1 << id);
    for (id, read) in reads {
        let (process, cell, origin) = (read.process, read.cell, branch.depth);
        pending.events.push(PendingEvent { id, process, cell, later, issuer: None, origin });
    }
    later
}

/// Whether `strong` can stand in for `weak`: it has all of its order, and asks as much of its value.
fn implies(cube: &Cube, strong: &PendingEvent, weak: &PendingEvent) -> bool {
    let Cube { values, pending, .. } = cube;
    let mut sets = pending.events.iter().filter(|it| it.id != weak.id).map(|it| it.later);
    let follows = |set: EventSet| set & weak.bit() == 0 || set & strong.bit() != 0;
    let alike = strong.id != weak.id && (strong.process, strong.cell) == (weak.process, weak.cell);
    alike
        && weak.later & !weak.bit() & !strong.later == 0
        && sets.all(follows)
        && pending.points.iter().all(|point| follows(point.1))
        && {
            let mut rest = values.clone();
            let asked = rest.take(weak.value());
            let rest = Entailment::new(&rest);
            asked.iter().all(|literal| {
                let fact = literal.substituted(weak.value(), &Operand::Slot(strong.value()));
                fact.is_ok_and(|fact| rest.of_fact(&fact) == Truth::True)
            })
        }
}
