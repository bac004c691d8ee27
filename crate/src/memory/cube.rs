//! The paper's state formula, cut down to what earlier transitions can still affect.
//!
//! Of all the events that the search has met, a cube keeps only those that are pending, and of ghb
//! only which of them follow each other and a few [`Point`]s.
//!
//! Invariant: every set of events holds only ids of pending ones, and an event's slot appears in the
//! values only while it is pending. More literals, events or order always mean fewer states.

use super::{Behind, Claim};
use crate::model::{Process, TransitionId};
use crate::solver::{Conjunction, Kind, Slot};

/// "There are distinct processes `0..processes`, and these events, such that all this holds."
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cube {
    pub processes: usize,
    pub values: Conjunction,
    pub pending: Pending,
}

/// A set of pending events, one bit for each id.
pub type EventSet = u64;

pub fn set_of<'a>(events: impl IntoIterator<Item = &'a PendingEvent>) -> EventSet {
    events.into_iter().fold(0, |set, event| set | event.bit())
}

pub fn members(mut set: EventSet) -> impl Iterator<Item = u8> {
    std::iter::from_fn(move || {
        let id = (set != 0).then(|| set.trailing_zeros() as u8)?;
        set &= set - 1;
        Some(id)
    })
}

/// Under TSO, a read that no write has served yet. Under PSO, a write that is in a buffer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PendingEvent {
    pub id: u8,
    pub process: Process,
    pub cell: Slot,
    /// TSO: the reads that come no earlier in ghb, itself included. PSO: the newer writes to its
    /// cell, and the other writes of its entry.
    pub later: EventSet,
    /// PSO: the transition that must issue it, where that fixes which cells its entry has.
    pub issuer: Option<TransitionId>,
    /// The depth of the node that added it. It names the event for people, and means nothing.
    pub origin: u32,
}

impl PendingEvent {
    pub fn bit(&self) -> EventSet {
        1 << self.id
    }

    /// The paper's `Val`.
    pub fn value(&self) -> Slot {
        self.cell.event(self.id)
    }
}

/// Something that an earlier event can be ordered against. Each comes with a set of events.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Point {
    /// TSO: the reads that follow the process's earliest event, and so any earlier read of its.
    Next(Process),
    /// TSO: the reads that follow its earliest write or fence, and so any earlier write of its.
    Barrier(Process),
    /// TSO: the reads that follow the cell's earliest write.
    Write(Slot),
    /// PSO: the writes that are the newest for their cell in their buffer.
    Newest,
    /// PSO: the writes that can land without any write to this cell landing first, or with them.
    Clear(Slot),
    /// PSO: the writes whose entry has no write to this cell.
    Lacks(Slot),
    /// PSO, with no events: in the process's buffer, no entry for the first cell has to wait for,
    /// or is, an entry for the second. With one cell twice: the buffer has no entry for it.
    Apart(Process, Slot, Slot),
    /// PSO: what a store fence can be keeping ahead of a place in the process's buffer.
    Ahead(Process, Behind, Claim),
}

impl Point {
    pub fn renamed(self, to: &[Process]) -> Point {
        let process = |own: Process| to[usize::from(own)];
        match self {
            Point::Next(own) => Point::Next(process(own)),
            Point::Barrier(own) => Point::Barrier(process(own)),
            Point::Write(cell) => Point::Write(cell.renamed(to)),
            Point::Newest => Point::Newest,
            Point::Clear(cell) => Point::Clear(cell.renamed(to)),
            Point::Lacks(cell) => Point::Lacks(cell.renamed(to)),
            Point::Apart(own, a, b) => Point::Apart(process(own), a.renamed(to), b.renamed(to)),
            Point::Ahead(own, mut place, mut claim) => {
                if let Behind::Cell(cell) = &mut place {
                    *cell = cell.renamed(to);
                }
                if let Claim::Lacks(cell) = &mut claim {
                    *cell = cell.renamed(to);
                }
                Point::Ahead(process(own), place, claim)
            }
        }
    }

    /// The event that it names, besides those of its set.
    pub fn event(self) -> Option<u8> {
        if let Point::Ahead(_, Behind::Write(id), _) = self { Some(id) } else { None }
    }

    /// The same point with another id for that event.
    pub fn relabelled(self, to: impl Fn(u8) -> u8) -> Point {
        match self {
            Point::Ahead(own, Behind::Write(id), claim) => {
                Point::Ahead(own, Behind::Write(to(id)), claim)
            }
            other => other,
        }
    }

    pub fn processes(self) -> impl Iterator<Item = Process> {
        let (own, cells) = match self {
            Point::Next(own) | Point::Barrier(own) => (Some(own), [None, None]),
            Point::Write(cell) | Point::Clear(cell) | Point::Lacks(cell) => {
                (None, [Some(cell), None])
            }
            Point::Newest => (None, [None, None]),
            Point::Apart(own, a, b) => (Some(own), [Some(a), Some(b)]),
            Point::Ahead(own, place, claim) => {
                let behind = if let Behind::Cell(cell) = place { Some(cell) } else { None };
                (
                    Some(own),
                    [behind, if let Claim::Lacks(cell) = claim { Some(cell) } else { None }],
                )
            }
        };
        own.into_iter().chain(cells.into_iter().flatten().flat_map(Slot::processes))
    }

    fn stands_alone(self) -> bool {
        matches!(self, Point::Apart(..) | Point::Ahead(_, _, Claim::Lacks(_)))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pending {
    /// In the order in which they were added.
    pub events: Vec<PendingEvent>,
    /// Sorted by point.
    pub points: Vec<(Point, EventSet)>,
}

impl Pending {
    pub fn all(&self) -> EventSet {
        set_of(&self.events)
    }

    pub fn event(&self, id: u8) -> &PendingEvent {
        self.events.iter().find(|event| event.id == id).expect("sets hold only pending events")
    }

    pub fn get(&self, point: Point) -> Option<EventSet> {
        self.points.binary_search_by_key(&point, |it| it.0).ok().map(|at| self.points[at].1)
    }

    pub fn at(&self, point: Point) -> EventSet {
        self.get(point).unwrap_or(0)
    }

    pub fn mark(&mut self, point: Point, events: EventSet) {
        match self.points.binary_search_by_key(&point, |it| it.0) {
            Ok(at) => self.points[at].1 |= events,
            Err(at) if events != 0 || point.stands_alone() => {
                self.points.insert(at, (point, events));
            }
            Err(_) => {}
        }
    }

    /// Every set of events, for rules that treat them all alike.
    pub fn sets_mut(&mut self) -> impl Iterator<Item = &mut EventSet> {
        let of_events = self.events.iter_mut().map(|event| &mut event.later);
        of_events.chain(self.points.iter_mut().map(|point| &mut point.1))
    }

    pub fn remove(&mut self, events: EventSet) {
        if events != 0 {
            self.events.retain(|event| event.bit() & events == 0);
            self.sets_mut().for_each(|set| *set &= !events);
            let is_gone = |point: &Point| point.event().is_some_and(|id| events >> id & 1 == 1);
            self.points
                .retain(|(point, set)| (*set != 0 || point.stands_alone()) && !is_gone(point));
        }
    }
}

impl Cube {
    /// How many literals and events it has.
    pub fn size(&self) -> usize {
        self.values.len() + self.pending.events.len()
    }

    pub fn bytes(&self) -> usize {
        let pending = size_of_val(&self.pending.events[..]) + size_of_val(&self.pending.points[..]);
        size_of::<Cube>() + self.values.bytes() + pending
    }

    pub fn is_well_formed(&self) -> bool {
        let all = self.pending.all();
        let named = |process| usize::from(process) < self.processes;
        let known = |slot: Slot| match slot.kind() {
            Kind::Event(id) => all >> id & 1 == 1 && self.pending.event(id).value() == slot,
            _ => !slot.is_primed() && slot.processes().all(named),
        };
        self.values.slots().all(known)
            && self.pending.events.iter().all(|it| it.later & !all == 0 && named(it.process))
            && self.pending.points.iter().all(|it| it.1 & !all == 0 && it.0.processes().all(named))
            && self.pending.points.iter().filter_map(|it| it.0.event()).all(|id| all >> id & 1 == 1)
    }
}
