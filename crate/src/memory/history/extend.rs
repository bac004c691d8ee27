//! The events and edges that one more node adds to a history.
//!
//! Invariant: a new event comes first in its process's program order, and a new write first in co.

use super::{Access, Edge, Event, EventId, EventKind, History, Rule, State};
use crate::memory::{Branch, Pick};
use crate::model::{MemoryModel, Process};
use crate::solver::{Operand, Slot};

impl History {
    /// The events of an `unsafe` formula: none if it reads no weak memory.
    pub fn snapshot(&mut self, branch: &Branch) {
        for process in
            (0..branch.cube.processes as Process).filter(|_| !branch.accesses.reads.is_empty())
        {
            let id = self
                .add_reads(branch, process)
                .unwrap_or_else(|| self.add(branch, process, EventKind::Instant, Vec::new()));
            self.events[id].instant = 0;
            self.place(id, branch.depth);
        }
        self.choose(branch, None);
    }

    /// The events of a transition, last first.
    pub fn fire(&mut self, branch: &Branch, actor: Process, locked: bool) {
        let landed =
            branch.choices.iter().filter(|it| it.pick == Pick::Issues).find_map(|choice| {
                let mut events = self.events.iter();
                events.position(|it| {
                    it.po.is_none() && (it.process, it.depth) == (actor, choice.origin)
                })
            });
        let write = landed.or_else(|| self.add_writes(branch, actor));
        if let Some(write) = write {
            self.events[write].locked = locked;
            self.events[write].accesses = writes(branch);
            self.choose(branch, Some(write));
            if self.memory != MemoryModel::Pso || locked {
                self.reach_memory(write, branch.depth);
            }
            self.place(write, branch.depth);
        }
        if let Some(read) = self.add_reads(branch, actor) {
            self.events[read].instant = write.unwrap_or(read);
            self.events[read].locked = locked;
            self.place(read, branch.depth);
        }
        if write.is_none() {
            self.choose(branch, None);
        }
        if branch.accesses.fenced {
            let fence = self.add(branch, actor, EventKind::Fence, Vec::new());
            self.place(fence, branch.depth);
        }
    }

    /// A store fence comes before all that the process does in the history so far.
    pub fn store_fence(&mut self, actor: Process) {
        let own =
            self.events.iter().enumerate().filter(|it| it.1.process == actor && it.1.po.is_some());
        self.fenced.extend(own.map(|it| it.0));
    }

    /// A write reaches memory, under PSO.
    pub fn land(&mut self, branch: &Branch, owner: Process) {
        let Some(write) = self.add_writes(branch, owner) else { return };
        for access in &mut self.events[write].accesses {
            let buffered = branch
                .cube
                .pending
                .events
                .iter()
                .rfind(|it| it.cell == access.cell && it.origin == branch.depth);
            access.state = buffered.map_or(State::Settled, |it| State::Pending(it.value()));
            access.value.take_if(|value| !value.is_constant());
        }
        self.reach_memory(write, branch.depth);
    }

    fn add(
        &mut self,
        branch: &Branch,
        process: Process,
        kind: EventKind,
        accesses: Vec<Access>,
    ) -> EventId {
        let (id, depth) = (self.events.len(), branch.depth);
        self.events.push(Event {
            process,
            kind,
            accesses,
            depth,
            po: None,
            locked: false,
            instant: id,
            in_coherence: false,
        });
        id
    }

    fn link(&mut self, from: EventId, rule: Rule, to: EventId, cell: Option<Slot>, depth: u32) {
        self.edges.push(Edge { from, to, rule, cell, depth });
    }

    fn add_writes(&mut self, branch: &Branch, process: Process) -> Option<EventId> {
        let accesses = writes(branch);
        (!accesses.is_empty()).then(|| self.add(branch, process, EventKind::Write, accesses))
    }

    /// Adds the reads of `process`, with fr to the writes that reach memory after them.
    fn add_reads(&mut self, branch: &Branch, process: Process) -> Option<EventId> {
        let reads = branch.accesses.reads.iter().filter(|read| read.process == process);
        let accesses = reads.map(|read| {
            let matters = !read.facts.is_empty() || branch.cube.values.mentions(read.value);
            let state = if matters { State::Pending(read.value) } else { State::Forgotten };
            Access {
                cell: read.cell,
                value: Some(Operand::Slot(read.value)),
                facts: read.facts.clone(),
                state,
            }
        });
        let accesses: Vec<Access> = accesses.collect();
        let cells: Vec<Slot> =
            accesses.iter().filter(|it| it.state != State::Forgotten).map(|it| it.cell).collect();
        let id =
            (!accesses.is_empty()).then(|| self.add(branch, process, EventKind::Read, accesses))?;
        // A read from the buffer may see a write that the search has met already.
        let forwarded = |cell| {
            branch
                .choices
                .iter()
                .any(|it| (it.pick, it.process, it.cell) == (Pick::FromBuffer, process, cell))
        };
        for cell in cells.into_iter().filter(|&cell| !forwarded(cell)) {
            for write in self.in_coherence(cell) {
                if self.events[write].depth != branch.depth {
                    self.link(id, Rule::Fr, write, Some(cell), branch.depth);
                }
            }
        }
        Some(id)
    }

    fn in_coherence(&self, cell: Slot) -> Vec<EventId> {
        (0..self.events.len())
            .filter(|&id| self.events[id].in_coherence && self.events[id].touches(cell))
            .collect()
    }

    /// Puts a write first in co. It serves the reads that stand for memory itself.
    fn reach_memory(&mut self, write: EventId, depth: u32) {
        for cell in self.events[write].accesses.iter().map(|it| it.cell).collect::<Vec<_>>() {
            for later in self.in_coherence(cell) {
                self.link(write, Rule::Co, later, Some(cell), depth);
            }
            self.serve(write, cell, depth);
        }
        self.events[write].in_coherence = true;
    }

    /// The reads that are pending on `slot` take their value from `write`.
    fn serve(&mut self, write: EventId, slot: Slot, depth: u32) {
        for (read, at) in self.reads_on(slot) {
            let access = &mut self.events[read].accesses[at];
            let cell = access.cell;
            access.state = State::Settled;
            let internal = self.events[read].process == self.events[write].process;
            self.link(write, if internal { Rule::Rfi } else { Rule::Rfe }, read, Some(cell), depth);
        }
    }

    fn reads_on(&self, slot: Slot) -> Vec<(EventId, usize)> {
        let reads = self.events.iter().enumerate().filter(|it| it.1.kind == EventKind::Read);
        let pending = |(id, event): (EventId, &Event)| {
            Some((id, event.accesses.iter().position(|it| it.state == State::Pending(slot))?))
        };
        reads.filter_map(pending).collect()
    }

    /// Follows the branch's choices: rffr for the new `write`, or where its new reads look.
    fn choose(&mut self, branch: &Branch, write: Option<EventId>) {
        for choice in &branch.choices {
            let slot = choice.cell.event(choice.id);
            match (choice.pick, write) {
                (Pick::ReadsFrom | Pick::Forwarded | Pick::Issues, Some(write)) => {
                    self.serve(write, slot, branch.depth)
                }
                (Pick::Before, Some(write)) => {
                    for (read, _) in self.reads_on(slot) {
                        self.link(read, Rule::Fr, write, Some(choice.cell), branch.depth);
                    }
                }
                (Pick::FromMemory, _) => {
                    for (read, at) in self.reads_on(slot) {
                        self.events[read].accesses[at].state = State::Pending(choice.cell);
                    }
                }
                (Pick::FromBuffer, _) => {
                    let is_new =
                        |it: &&mut Event| (it.process, it.depth) == (choice.process, branch.depth);
                    let own = self.events.iter_mut().filter(is_new).flat_map(|it| &mut it.accesses);
                    for access in own.filter(|it| it.cell == choice.cell) {
                        access.state = State::Pending(slot);
                    }
                }
                _ => {}
            }
        }
    }

    /// Puts an event first in its process's program order.
    fn place(&mut self, id: EventId, depth: u32) {
        let new = self.events[id].clone();
        let later = (0..self.events.len())
            .filter(|&it| self.events[it].process == new.process && self.events[it].po.is_some());
        let later: Vec<EventId> = later.collect();
        // A guess may have removed some of them, so their count will not do.
        let first = later.iter().filter_map(|&it| self.events[it].po).max();
        self.events[id].po = Some(first.map_or(0, |po| po + 1));
        for other in later {
            let old = &self.events[other];
            let buffered = new.kind == EventKind::Write && !new.locked && !old.locked;
            let rule = match (self.memory, old.kind) {
                _ if old.instant == new.instant => continue,
                (_, kind) if kind == EventKind::Fence || new.kind == EventKind::Fence => {
                    Rule::Fence
                }
                (MemoryModel::Sc, _) => Rule::Ppo,
                (MemoryModel::Tso, EventKind::Write) => Rule::Ppo,
                (_, EventKind::Write) if new.accesses.iter().any(|it| old.touches(it.cell)) => {
                    Rule::Ppo
                }
                (_, EventKind::Write) if buffered && self.fenced.contains(&other) => Rule::Fence,
                _ if buffered => Rule::Unordered,
                _ => Rule::Ppo,
            };
            self.link(id, rule, other, None, depth);
        }
    }
}

fn writes(branch: &Branch) -> Vec<Access> {
    let writes = branch.accesses.writes.iter();
    writes
        .map(|it| Access {
            cell: it.cell,
            value: it.value.clone(),
            facts: Vec::new(),
            state: State::Settled,
        })
        .collect()
}
