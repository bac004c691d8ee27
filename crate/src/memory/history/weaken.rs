//! What a guess leaves of a history.
//!
//! Invariant: whatever names a process that the guess drops goes with it.

use super::{Access, Edge, Event, History, State};
use crate::model::{MAX_PROCESSES, Process};
use crate::solver::{Fact, Literal, Operand, Slot};

impl Access {
    /// `numbers` has the new number of each process, which counts only where `is_kept` says so.
    fn renumber(&mut self, numbers: &[Process], is_kept: impl Fn(Slot) -> bool) {
        self.cell = self.cell.renamed(numbers);
        let renamed = |fact: &Literal| match fact.renamed(|slot| slot.renamed(numbers)) {
            Ok(Fact::Literal(new)) if fact.slots().all(&is_kept) => Some(new),
            _ => None,
        };
        self.facts = self.facts.iter().filter_map(renamed).collect();
        self.value = match self.value.take() {
            Some(Operand::Slot(slot)) => {
                is_kept(slot).then(|| Operand::Slot(slot.renamed(numbers)))
            }
            other => other.filter(Operand::is_constant),
        };
        if let State::Pending(slot) = &mut self.state {
            *slot = slot.renamed(numbers);
        }
    }
}

impl History {
    /// Keeps the events of these processes, renumbered in this order.
    pub fn keep_processes(&mut self, kept: &[Process]) {
        let number = |old: Process| kept.iter().position(|&it| it == old).map(|at| at as Process);
        let numbers: Vec<_> =
            (0..MAX_PROCESSES as Process).map(|old| number(old).unwrap_or(0)).collect();
        let is_kept = |slot: Slot| slot.processes().all(|it| number(it).is_some());
        let mut ids = Vec::new();
        for mut event in std::mem::take(&mut self.events) {
            let had_cells = !event.accesses.is_empty();
            event.accesses.retain(|access| is_kept(access.cell));
            let process = number(event.process).filter(|_| had_cells != event.accesses.is_empty());
            ids.push(process.map(|_| self.events.len()));
            let Some(process) = process else { continue };
            event.accesses.iter_mut().for_each(|access| access.renumber(&numbers, is_kept));
            let instant = ids[event.instant].unwrap_or(self.events.len());
            self.events.push(Event { process, instant, ..event });
        }
        self.fenced = self.fenced.iter().filter_map(|&it| ids[it]).collect();
        self.edges.retain_mut(|edge| {
            let (Some(from), Some(to)) = (ids[edge.from], ids[edge.to]) else { return false };
            let kept = edge.cell.is_none_or(is_kept);
            *edge = Edge { from, to, cell: edge.cell.map(|it| it.renamed(&numbers)), ..*edge };
            kept
        });
    }
}
