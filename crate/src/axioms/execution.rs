//! An execution: its events, and the base relations between them.
//!
//! Invariant: an event comes after all that is before it in program order. A cell's initial write is
//! added when the cell is first touched, and is first in `co`.

use super::relation::{Events, before, bit, first, members};
use super::{Base, Class};
use crate::threads::{Address, Mark, Marks};

/// An index into [`Execution::events`].
pub type EventId = usize;
/// Numbers every cell of every shared variable.
pub type CellId = usize;

/// The reads from which a value was computed, and those that only helped to pick it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Taint {
    pub data: Events,
    /// It holds `data` too.
    pub pick: Events,
}

#[derive(Clone, Debug, Default)]
pub struct Event {
    /// `None` for an initial write.
    pub thread: Option<usize>,
    /// Its instruction.
    pub at: Address,
    /// `None` for a fence.
    pub cell: Option<CellId>,
    /// An update in C has both.
    pub read: Option<i64>,
    pub written: Option<i64>,
    pub marks: Marks,
    /// The write that it reads from. `None` while that write has yet to be made.
    pub source: Option<EventId>,
    /// The read of the update whose write it is.
    pub partner: Option<EventId>,
    /// Those before it in `po`, and in `co`.
    pub po: Events,
    pub co: Events,
    /// What its address and the branches before it depend on, and all that it carries.
    pub address: Taint,
    pub control: Taint,
    pub carried: Taint,
    pub data: Events,
}

#[derive(Clone, Debug, Default)]
pub struct Execution {
    pub events: Vec<Event>,
}

impl Taint {
    pub fn of(read: EventId) -> Taint {
        Taint { data: bit(read), pick: bit(read) }
    }

    pub fn is_within(self, other: Taint) -> bool {
        self.data & !other.data == 0 && self.pick & !other.pick == 0
    }

    pub fn picking(self) -> Taint {
        Taint { data: 0, ..self }
    }
}

impl std::ops::BitOr for Taint {
    type Output = Taint;

    fn bitor(self, other: Taint) -> Taint {
        Taint { data: self.data | other.data, pick: self.pick | other.pick }
    }
}

impl Execution {
    pub fn such_that(&self, test: impl Fn(&Event) -> bool) -> Events {
        self.events.iter().rev().fold(0, |set, event| set << 1 | Events::from(test(event)))
    }

    pub fn writes_to(&self, cell: CellId) -> Events {
        self.such_that(|it| it.cell == Some(cell) && it.written.is_some())
    }

    /// What the cell holds at the end, if it was touched.
    pub fn last_value(&self, cell: CellId) -> Option<i64> {
        let writes = members(self.writes_to(cell)).map(|it| &self.events[it]);
        writes.max_by_key(|write| write.co.count_ones())?.written
    }

    /// Puts a write that is not yet in `co` directly after another.
    pub fn order_after(&mut self, write: EventId, earlier: EventId) {
        self.events[write].co = self.events[earlier].co | bit(earlier);
        for (id, event) in self.events.iter_mut().enumerate() {
            if id != write && event.co & bit(earlier) != 0 {
                event.co |= bit(write);
            }
        }
    }

    pub fn class(&self, class: Class) -> Events {
        match class {
            Class::All => self.such_that(|_| true),
            Class::Reads => self.such_that(|it| it.read.is_some()),
            Class::Writes => self.such_that(|it| it.written.is_some()),
            Class::Accesses => self.such_that(|it| it.cell.is_some()),
            Class::Fences => self.such_that(|it| it.cell.is_none()),
            Class::Initial => self.such_that(|it| it.thread.is_none()),
            Class::Marked(mark) => self.such_that(|it| it.marks.has(mark)),
        }
    }
}

/// For each event, those that it is grouped with. The base relations are read off these.
#[derive(Default)]
pub struct Kin {
    same_cell: Vec<Events>,
    same_thread: Vec<Events>,
    readers: Vec<Events>,
    by_key: Vec<Events>,
}

impl Kin {
    pub fn learn(&mut self, execution: &Execution) {
        let Kin { same_cell, same_thread, readers, by_key } = self;
        let mut group = |key: fn(&Event) -> Option<usize>, groups: &mut Vec<Events>| {
            by_key.clear();
            for (id, key) in execution.events.iter().map(key).enumerate() {
                let Some(key) = key else { continue };
                by_key.resize(by_key.len().max(key + 1), 0);
                by_key[key] |= bit(id);
            }
            groups.clear();
            groups.extend(execution.events.iter().map(|it| key(it).map_or(0, |key| by_key[key])));
        };
        group(|it| it.cell, same_cell);
        group(|it| it.thread, same_thread);
        readers.clear();
        readers.resize(execution.events.len(), 0);
        for (id, event) in execution.events.iter().enumerate() {
            event.source.into_iter().for_each(|source| readers[source] |= bit(id));
        }
    }

    /// Fills in a row for each event.
    pub fn relation(&self, execution: &Execution, base: Base, rows: &mut [Events]) {
        use Base::*;
        let all = first(rows.len());
        for (id, (event, row)) in execution.events.iter().zip(rows).enumerate() {
            let whole = match base {
                Po => event.po,
                PoLoc => event.po & self.same_cell[id],
                Loc => self.same_cell[id],
                Int | Ext => all,
                Id => bit(id),
                Rf | Rfe | Rfi => event.source.map_or(0, bit),
                Co | Coe | Coi => event.co,
                Fr | Fre | Fri => before(&self.readers, event.co) & !bit(id),
                Amo if event.marks.has(Mark::X) => 0,
                Rmw | Amo => event.partner.map_or(0, bit),
                Addr => event.address.data,
                Data => event.data,
                Ctrl => event.control.data,
                PickAddr => event.address.pick,
                PickCtrl => event.control.pick,
                Pick => event.carried.pick,
            };
            *row = match base {
                Int | Rfi | Coi | Fri => whole & self.same_thread[id],
                Ext | Rfe | Coe | Fre => whole & !self.same_thread[id] & !bit(id),
                _ => whole,
            };
        }
    }
}
