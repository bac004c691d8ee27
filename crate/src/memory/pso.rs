//! Partial store order.
//!
//! Under PSO, co can run against program order, so the order of the search cannot stand for it.
//! The search meets transitions in real time instead, and a weak cell stands for memory. Going
//! backward, a write lands before it is issued, and between those two steps the cube lists it as
//! buffered.
//!
//! Invariant: the writes that a cube lists for a process and a cell are a subword of that buffer.
//! Any others may be there too, unless a [`Point`] forbids it, since they can land unseen. A point
//! about a cell is kept only while the cube asks about that cell's memory: otherwise such a write
//! could land right now.

use super::writers::Writers;
use super::{
    Behind, Branch, Choice, Claim, Clash, Cube, EventSet, Graveyard, Pending, PendingEvent, Pick,
    Point, Read, Rules, members, set_of,
};
use crate::model::{Model, Process, Transition, TransitionId};
use crate::solver::{Conjunction, Operand, Slot};

pub struct Pso {
    writers: Writers,
    locked: Vec<bool>,
    store_fences: Vec<bool>,
    /// The processes that can take a store fence, one bit each.
    fencing: u32,
}

impl Pending {
    /// The listed writes of one process to one cell.
    pub(super) fn lane(&self, process: Process, cell: Slot) -> EventSet {
        set_of(self.events.iter().filter(|it| (it.process, it.cell) == (process, cell)))
    }

    fn last(&self, process: Process, cell: Slot) -> Option<&PendingEvent> {
        let lane = self.lane(process, cell);
        self.events.iter().find(|write| write.bit() & lane != 0 && write.later & lane == 0)
    }

    pub(super) fn is_empty_for(&self, process: Process, cell: Slot) -> bool {
        self.get(Point::Apart(process, cell, cell)).is_some()
    }

    fn is_newest(&self, write: &PendingEvent) -> bool {
        self.at(Point::Newest) & write.bit() != 0
    }
}

impl Pso {
    pub fn new(model: &Model) -> Pso {
        let locked = model.transitions.iter().map(|transition| transition.locked).collect();
        let store_fences = model.transitions.iter().map(|it| it.store_fence).collect();
        let actors = |it: &Transition| {
            it.actor.and_then(|actor| it.guard.pins(actor)).map_or(u32::MAX, |only| 1 << only)
        };
        let fencing = model
            .transitions
            .iter()
            .filter(|it| it.store_fence)
            .fold(0, |all, it| all | actors(it));
        Pso { writers: Writers::new(model), locked, store_fences, fencing }
    }

    /// The cells whose memory the cube asks about, and which `process` could overwrite.
    fn watched(&self, values: &Conjunction, process: Process) -> Vec<Slot> {
        let cells = values.slots().filter(|slot| slot.is_cell());
        cells.filter(|&cell| self.writers.can_buffer(process, cell)).collect()
    }

    /// The buffer is empty.
    fn fence(&self, branch: &mut Branch, actor: Process) -> Result<(), Clash> {
        let Cube { values, pending, .. } = &mut branch.cube;
        if let Some(write) = pending.events.iter().find(|write| write.process == actor) {
            return Err(Clash::Buffer(actor, write.cell));
        }
        pending.points.retain(
            |it| !matches!(it.0, Point::Apart(own, ..) | Point::Ahead(own, ..) if own == actor),
        );
        for cell in self.watched(values, actor) {
            pending.mark(Point::Apart(actor, cell, cell), 0);
        }
        Ok(())
    }

    /// Each read sees memory, or else the newest write in its own buffer.
    fn read(&self, mut live: Vec<Branch>, dead: &mut Graveyard) -> Vec<Branch> {
        for read in live.first().map_or(Vec::new(), |branch| branch.accesses.reads.clone()) {
            for branch in std::mem::take(&mut live) {
                if !branch.cube.values.mentions(read.value) {
                    live.push(branch);
                    continue;
                }
                let pending = &branch.cube.pending;
                let last = pending.last(read.process, read.cell);
                let may_be_unlisted = self.writers.can_buffer(read.process, read.cell)
                    && !branch.accesses.fenced
                    && !pending.is_empty_for(read.process, read.cell)
                    && !last.is_some_and(|write| pending.is_newest(write));
                let listed = last.map_or(Source::Memory, |write| Source::Listed(write.id));
                let sources = [Some(listed), may_be_unlisted.then_some(Source::Unlisted)];
                dead.fork(branch, sources.into_iter().flatten(), &mut live, |branch, source| {
                    self.read_from(branch, &read, source)
                });
            }
        }
        for branch in &mut live {
            let Cube { values, pending, .. } = &mut branch.cube;
            for choice in branch.choices.iter().filter(|it| it.pick == Pick::FromMemory) {
                let (process, cell) = (choice.process, choice.cell);
                if !self.writers.can_buffer(process, cell) {
                    continue;
                }
                for other in self.watched(values, process) {
                    if self.writers.are_linked(cell, other) {
                        pending.mark(Point::Apart(process, cell, other), 0);
                    }
                }
            }
            // An entry that is in a buffer now has no cell that the buffer has none of.
            for (point, _) in pending.points.clone() {
                let Point::Apart(process, a, b) = point else { continue };
                let linked = |it: &&PendingEvent| {
                    a == b && it.process == process && self.writers.are_linked(it.cell, a)
                };
                pending.mark(Point::Lacks(a), set_of(pending.events.iter().filter(linked)));
            }
        }
        live
    }

    fn read_from(&self, branch: &mut Branch, read: &Read, source: Source) -> Result<(), Clash> {
        let Cube { values, pending, .. } = &mut branch.cube;
        let (process, cell, origin) = (read.process, read.cell, branch.depth);
        let id = read.value.event_id().expect("a read that is not direct has an event");
        let id = match source {
            Source::Memory => {
                branch.choices.push(Choice { pick: Pick::FromMemory, id, process, cell, origin });
                return Ok(values.substitute(read.value, &Operand::Slot(cell))?);
            }
            Source::Listed(id) => id,
            Source::Unlisted => {
                let lane = pending.lane(process, cell);
                let older = pending.events.iter_mut().filter(|write| write.bit() & lane != 0);
                older.for_each(|write| write.later |= 1 << id);
                let write = PendingEvent { id, process, cell, later: 0, issuer: None, origin };
                pending.events.push(write);
                id
            }
        };
        pending.mark(Point::Newest, 1 << id);
        branch.choices.push(Choice::about(pending.event(id), Pick::FromBuffer));
        Ok(values.substitute(read.value, &Operand::Slot(cell.event(id)))?)
    }

    /// The new entry is the newest of its buffer. For each of its cells, it is either the last
    /// write listed, or one that lands unseen.
    fn issue(
        &self,
        branch: Branch,
        actor: Process,
        id: TransitionId,
        dead: &mut Graveyard,
    ) -> Vec<Branch> {
        let pending = branch.cube.pending.clone();
        let writes = branch.accesses.writes.clone();
        let mut live = vec![branch];
        for write in &writes {
            let Some(last) = pending.last(actor, write.cell) else { continue };
            let picks = [Pick::Issues, Pick::Follows];
            let picks = if pending.is_newest(last) { &picks[..1] } else { &picks };
            for branch in std::mem::take(&mut live) {
                dead.fork(branch, picks, &mut live, |branch, &pick| {
                    branch.choices.push(Choice::about(last, pick));
                    if pick == Pick::Follows {
                        return Ok(());
                    } else if last.issuer.is_some_and(|issuer| issuer != id) {
                        return Err(Clash::Buffer(actor, write.cell));
                    }
                    let value = write.value.as_ref().expect("a write that is observed has a value");
                    Ok(branch.cube.values.substitute(last.value(), value)?)
                });
            }
        }
        dead.apply(&mut live, |branch| unlist(branch, actor));
        live
    }
}

/// Where a read takes its value from.
enum Source {
    Memory,
    Listed(u8),
    Unlisted,
}

/// Takes the issued entry out of the buffer, and passes on to older entries what it must not wait for.
fn unlist(branch: &mut Branch, actor: Process) -> Result<(), Clash> {
    let pending = &mut branch.cube.pending;
    let writes = |cell: Slot| branch.accesses.writes.iter().any(|write| write.cell == cell);
    let chosen =
        |write: &&PendingEvent| branch.choices.contains(&Choice::about(write, Pick::Issues));
    let issued = set_of(pending.events.iter().filter(chosen));
    let mates = members(issued).fold(0, |set, id| set | pending.event(id).later);
    if let Some(left_behind) = members(mates & !issued).next() {
        return Err(Clash::Buffer(actor, pending.event(left_behind).cell));
    }
    if let Some(write) =
        branch.accesses.writes.iter().find(|it| pending.at(Point::Lacks(it.cell)) & issued != 0)
    {
        return Err(Clash::Buffer(actor, write.cell));
    }
    let avoided = pending.points.iter().filter_map(|&(point, set)| match point {
        Point::Clear(cell) if set & issued != 0 => Some(cell),
        Point::Apart(own, from, cell) if own == actor && writes(from) => Some(cell),
        _ => None,
    });
    for cell in avoided.collect::<Vec<Slot>>() {
        if writes(cell) {
            return Err(Clash::Buffer(actor, cell));
        }
        for write in &branch.accesses.writes {
            pending.mark(Point::Apart(actor, write.cell, cell), 0);
        }
    }
    pending.pass_claims_on(actor, issued, writes);
    pending.remove(issued);
    Ok(())
}

impl Rules for Pso {
    fn reads_memory(&self, transition: Option<&Transition>) -> bool {
        transition.is_some_and(|transition| transition.locked)
    }

    fn concerns(&self, event: &PendingEvent, actor: Process) -> bool {
        event.process == actor
    }

    fn undo(&self, actor: Process, id: TransitionId, live: &mut Vec<Branch>, dead: &mut Graveyard) {
        for branch in std::mem::take(live) {
            let drains = self.locked[id] || branch.accesses.fenced;
            let mut cases = match &branch.accesses.writes[..] {
                _ if self.locked[id] => vec![branch],
                [] => self.read(vec![branch], dead),
                _ => self.issue(branch, actor, id, dead),
            };
            if drains {
                dead.apply(&mut cases, |branch| self.fence(branch, actor));
            } else if self.store_fences[id] {
                dead.apply(&mut cases, |branch| branch.cube.pending.undo_store_fence(actor));
            }
            cases.into_iter().for_each(|branch| dead.sort(branch, Ok(()), live));
        }
    }

    fn snapshot(&self, live: &mut Vec<Branch>, dead: &mut Graveyard) {
        for branch in std::mem::take(live) {
            self.read(vec![branch], dead).into_iter().for_each(|it| dead.sort(it, Ok(()), live));
        }
    }

    fn forget(&self, cube: &mut Cube) {
        // The writes to a cell that is no longer asked about land now, so nothing is ahead of them.
        for (point, _) in if self.fencing == 0 { Vec::new() } else { cube.pending.points.clone() } {
            if let Point::Apart(process, cell, other) = point
                && cell == other
                && self.fencing >> process & 1 == 1
                && !cube.values.mentions(cell)
            {
                let watched = self.watched(&cube.values, process);
                cube.pending.nothing_ahead(process, Behind::Cell(cell), &[cell], &watched);
            }
        }
        cube.pending.points.retain(|(point, _)| match point {
            Point::Clear(cell)
            | Point::Apart(_, _, cell)
            | Point::Ahead(_, _, Claim::Lacks(cell)) => cube.values.mentions(*cell),
            _ => true,
        });
    }

    fn at_start(&self, cube: &Cube) -> Result<Conjunction, Clash> {
        match cube.pending.events.first() {
            Some(write) => Err(Clash::Buffer(write.process, write.cell)),
            None => Ok(cube.values.clone()),
        }
    }

    fn is_still_buffered(&self, cube: &Cube, process: Process, cells: &[Slot]) -> bool {
        cells.iter().any(|&cell| cube.pending.lane(process, cell) != 0)
    }

    fn lands_apart(&self) -> bool {
        true
    }

    /// The entry becomes the oldest for its cells, and takes over what was asked of their memory.
    fn land(
        &self,
        branch: &mut Branch,
        owner: Process,
        id: TransitionId,
        cells: &[Slot],
    ) -> Result<(), Clash> {
        let mut entry: EventSet = 0;
        for &cell in cells {
            let (own, origin) = (branch.free_id()?, branch.depth);
            let Cube { values, pending, .. } = &mut branch.cube;
            if pending.is_empty_for(owner, cell) {
                pending.mark(Point::Newest, 1 << own);
            }
            let (later, issuer) =
                (pending.lane(owner, cell), self.writers.is_grouped(cell).then_some(id));
            pending.events.push(PendingEvent {
                id: own,
                process: owner,
                cell,
                later,
                issuer,
                origin,
            });
            values.substitute(cell, &Operand::Slot(cell.event(own)))?;
            pending.put_ahead(owner, cell, own);
            entry |= 1 << own;
        }
        // What was said of buffers without these cells is false now, and must go before it is used.
        self.forget(&mut branch.cube);
        let Cube { values, pending, .. } = &mut branch.cube;
        let mates = pending.events.iter_mut().filter(|write| write.bit() & entry != 0);
        mates.for_each(|write| write.later |= entry & !write.bit());
        let watched = self.watched(values, owner);
        if self.fencing >> owner & 1 == 1 {
            pending.nothing_ahead(
                owner,
                Behind::Write(entry.trailing_zeros() as u8),
                cells,
                &watched,
            );
        }
        for other in watched {
            if self.writers.are_linked(cells[0], other) {
                pending.mark(Point::Clear(other), entry);
            }
        }
        Ok(())
    }
}
