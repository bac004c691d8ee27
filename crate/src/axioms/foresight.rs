//! Whether reads that wait for later writes can ever get them.
//!
//! Take an axiom that forbids cycles of a relation with `rfe` in it. If every write that a read could
//! take is ordered after some waiting read, and so on without end, each way to go on closes a cycle.
//! That is so of threads that all wait on acquire reads, and there is then no need to guess values.
//!
//! A later write is stood in for by one that has only what all of them are sure to have.
//!
//! Invariant: the judge leaves a stand-in out of whatever is taken away from, so each pair that it is
//! in holds of the real write too.

use rustc_hash::FxHashMap;

use super::execution::{CellId, Event, EventId};
use super::relation::{Events, MAX_EVENTS, before, bit, first, members};
use super::run::{Cells, Runner};
use super::{Candidate, Judge, NodeId, Task};
use crate::threads::{Address, Marks};

/// What is known of the writes that each thread has yet to make.
pub struct Future {
    /// For each thread and instruction: the cells that it may write, and that it or a later one may.
    own: Vec<Vec<Cells>>,
    later: Vec<Vec<Cells>>,
    /// By thread, instruction and cell: the marks that the next write there is sure to have.
    next: FxHashMap<(usize, Address, CellId), Marks>,
}

impl Future {
    pub fn new(task: &Task) -> Future {
        let (own, later) = (0..task.cast.len()).map(|it| super::run::writable(task, it)).unzip();
        Future { own, later, next: FxHashMap::default() }
    }

    pub fn may_write(&self, runner: &Runner, cell: CellId) -> bool {
        !runner.is_over() && self.later[runner.me][runner.at].may_hold(cell)
    }

    fn next_marks(&mut self, task: &Task, runner: &Runner, cell: CellId) -> Marks {
        let (code, own) = (task.code(runner.me), &self.own[runner.me]);
        *self.next.entry((runner.me, runner.at, cell)).or_insert_with(|| {
            let (mut open, mut seen, mut marks) = (vec![runner.at], vec![false; own.len()], None);
            while let Some(at) = open.pop() {
                if own[at].may_hold(cell) {
                    let here = code.instructions[at].marks;
                    marks = Some(marks.map_or(here, |it: Marks| it.shared_with(here)));
                }
                if !own[at].is_just(cell, task.cells.len()) {
                    open.extend(
                        code.successors(at).filter(|&it| !std::mem::replace(&mut seen[it], true)),
                    );
                }
            }
            marks.unwrap_or_default()
        })
    }

    /// Whether some read can never be served. Each unfinished thread is waiting at a read, none may
    /// take a later write of its own thread, and `order` must have no cycle.
    pub fn is_deadlock(
        &mut self,
        task: &Task,
        judge: &mut Judge,
        candidate: &Candidate,
        order: NodeId,
    ) -> bool {
        let (mut execution, real) = (candidate.execution.clone(), candidate.execution.events.len());
        let waiting: Vec<_> =
            candidate.runners.iter().map(|it| &**it).filter(|it| !it.is_over()).collect();
        if real + waiting.len() + 2 > MAX_EVENTS {
            return false;
        }
        execution.events.extend(waiting.iter().map(|it| Event { read: Some(0), ..it.event(task) }));
        let (known, unserved) = (
            execution.events.len(),
            execution.such_that(|it| it.read.is_some() && it.source.is_none()),
        );
        // For each thread and cell, the unserved reads that come before all its later writes there.
        let mut held_up: FxHashMap<(usize, CellId), Events> = FxHashMap::default();
        let mut holders = |nth: usize, cell: CellId, future: &mut Future| {
            *held_up.entry((nth, cell)).or_insert_with(|| {
                let Event { thread, po, control, .. } = execution.events[real + nth];
                let (mut po, mut found) = (po | bit(real + nth), unserved);
                // The next write there, and any after it.
                for marks in [future.next_marks(task, waiting[nth], cell), Marks::NONE] {
                    let (id, cell) = (execution.events.len(), Some(cell));
                    execution.events.push(Event {
                        thread,
                        cell,
                        written: Some(0),
                        marks,
                        po,
                        control,
                        ..Event::default()
                    });
                    if found != 0 {
                        judge.hear_with_stand_ins(&execution, first(id + 1) & !first(real));
                        found &= ancestors(judge.value(&execution, order), id);
                    }
                    po |= bit(id);
                }
                execution.events.truncate(known);
                found
            })
        };
        let reads: Vec<_> = members(unserved)
            .map(|id| match id.checked_sub(real) {
                Some(nth) => (id, waiting[nth].event(task)),
                None => (id, candidate.execution.events[id].clone()),
            })
            .collect();
        let mut stuck = unserved;
        loop {
            let was = stuck;
            for (id, read) in reads.iter().filter(|it| was & bit(it.0) != 0) {
                let is_servable = |(nth, writer): (usize, &&Runner)| {
                    read.cell.is_some_and(|cell| {
                        Some(writer.me) != read.thread
                            && self.may_write(writer, cell)
                            && holders(nth, cell, self) & stuck == 0
                    })
                };
                if waiting.iter().enumerate().any(is_servable) {
                    stuck &= !bit(*id);
                }
            }
            if stuck == was {
                return stuck != 0;
            }
        }
    }
}

/// The events from which the relation leads to this one.
fn ancestors(relation: &[Events], event: EventId) -> Events {
    let mut found = relation.get(event).copied().unwrap_or(0);
    loop {
        let more = found | before(relation, found);
        if std::mem::replace(&mut found, more) == more {
            return found;
        }
    }
}
