//! The paper's full formula for a node: every event on its path, and every ghb edge with its rule.
//!
//! The search keeps only a summary of this. It is rebuilt on demand, to be shown.
//!
//! Invariant: events and edges are only appended, so they keep their places from a node to its
//! child. Only a guess removes any. Under TSO, it has a cycle exactly when the summary found one.

use super::{Branch, Cube, Pick};
use crate::model::{MemoryModel, Process};
use crate::solver::{Literal, Operand, Slot, ghb};

/// An index into [`History::events`].
pub type EventId = usize;

#[derive(Clone, Debug)]
pub struct History {
    /// SC for a model with no weak variable.
    pub memory: MemoryModel,
    pub events: Vec<Event>,
    /// All of them, implied ones too.
    pub edges: Vec<Edge>,
    /// Indices into `edges`, in order round the cycle, if the node died of one.
    pub cycle: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct Event {
    pub process: Process,
    pub kind: EventKind,
    pub accesses: Vec<Access>,
    /// The depth of the node that added it.
    pub depth: u32,
    /// Its place in its process's program order: the greater, the earlier. `None` for a write that
    /// has landed, under PSO, until the search meets the transition that issues it.
    pub po: Option<u32>,
    pub locked: bool,
    /// Events that are ghb-equal have the same one here: the first of them.
    pub instant: EventId,
    /// Under PSO, a write may have been met as it was issued and not as it landed.
    pub in_coherence: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventKind {
    Read,
    Write,
    Fence,
    /// The instant at which the unsafe formula holds, for a process that reads nothing then.
    Instant,
}

/// One cell of an event. Its slots mean what they meant in the node that added it.
#[derive(Clone, Debug)]
pub struct Access {
    pub cell: Slot,
    /// For a read, the slot that `facts` speak of. For a write, what it writes, if that is known.
    pub value: Option<Operand>,
    pub facts: Vec<Literal>,
    pub state: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// A read that has not met its write, with the slot that holds its value in the node's cube.
    /// Under PSO, also a write that is in its buffer.
    Pending(Slot),
    /// A read that has met its write, or a write that has been issued.
    Settled,
    /// A read whose value stopped mattering.
    Forgotten,
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: EventId,
    pub to: EventId,
    pub rule: Rule,
    /// The cell, for rf, co and fr.
    pub cell: Option<Slot>,
    /// The depth of the node that added it.
    pub depth: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Ppo,
    /// Into or out of a fence event.
    Fence,
    Co,
    Fr,
    Rfe,
    /// A read from the process's own write. Not part of ghb.
    Rfi,
    /// Program order that the memory model does not keep. Not part of ghb.
    Unordered,
}

impl Rule {
    pub fn is_in_ghb(self) -> bool {
        !matches!(self, Rule::Rfi | Rule::Unordered)
    }
}

impl Event {
    fn touches(&self, cell: Slot) -> bool {
        self.accesses.iter().any(|access| access.cell == cell)
    }
}

impl History {
    pub fn new(memory: MemoryModel, is_weak: bool) -> History {
        let memory = if is_weak { memory } else { MemoryModel::Sc };
        History { memory, events: Vec::new(), edges: Vec::new(), cycle: Vec::new() }
    }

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

    /// Keeps the events of these processes, renumbered in this order.
    pub fn keep_processes(&mut self, kept: &[Process]) {
        let size = 1 + usize::from(
            self.events
                .iter()
                .flat_map(|it| {
                    it.accesses.iter().flat_map(|it| it.cell.processes()).chain([it.process])
                })
                .max()
                .unwrap_or(0),
        );
        let number = |old: Process| kept.iter().position(|&it| it == old).map(|at| at as Process);
        let numbers: Vec<Process> =
            (0..size as Process).map(|old| number(old).unwrap_or(0)).collect();
        let is_kept = |slot: Slot| slot.processes().all(|it| number(it).is_some());
        let mut ids = Vec::new();
        for mut event in std::mem::take(&mut self.events) {
            let had_cells = !event.accesses.is_empty();
            event.accesses.retain(|access| is_kept(access.cell));
            let process = number(event.process).filter(|_| had_cells != event.accesses.is_empty());
            ids.push(process.map(|_| self.events.len()));
            let Some(process) = process else { continue };
            for access in &mut event.accesses {
                access.cell = access.cell.renamed(&numbers);
                access.facts.retain(|fact| fact.slots().all(|it| it.processes().next().is_none()));
                access.value.take_if(|it| {
                    !it.is_constant() && !matches!(it, Operand::Slot(it) if it.event_id().is_some())
                });
                if let State::Pending(slot) = &mut access.state {
                    *slot = slot.renamed(&numbers);
                }
            }
            let instant = ids[event.instant].unwrap_or(self.events.len());
            self.events.push(Event { process, instant, ..event });
        }
        self.edges.retain_mut(|edge| {
            let (Some(from), Some(to)) = (ids[edge.from], ids[edge.to]) else { return false };
            let kept = edge.cell.is_none_or(is_kept);
            *edge = Edge { from, to, cell: edge.cell.map(|it| it.renamed(&numbers)), ..*edge };
            kept
        });
    }

    /// Marks the reads that `cube` no longer speaks of.
    pub fn forget(&mut self, cube: &Cube) {
        for event in self.events.iter_mut().filter(|event| event.kind == EventKind::Read) {
            for access in &mut event.accesses {
                if matches!(access.state, State::Pending(slot) if !cube.values.mentions(slot)) {
                    access.state = State::Forgotten;
                }
            }
        }
    }

    pub fn find_cycle(&mut self) {
        let in_ghb: Vec<usize> =
            (0..self.edges.len()).filter(|&it| self.edges[it].rule.is_in_ghb()).collect();
        let edges: Vec<_> =
            in_ghb.iter().map(|&it| (self.edges[it].from, self.edges[it].to)).collect();
        let instants: Vec<_> = self.events.iter().map(|event| event.instant).collect();
        let cycle = ghb::shortest_cycle(&instants, &edges).unwrap_or_default();
        self.cycle = cycle.into_iter().map(|it| in_ghb[it]).collect();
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
                (Pick::FromMemory | Pick::FromBuffer, _) => {
                    let own = self
                        .events
                        .iter_mut()
                        .filter(|it| (it.process, it.depth) == (choice.process, branch.depth));
                    for access in
                        own.flat_map(|it| &mut it.accesses).filter(|it| it.cell == choice.cell)
                    {
                        access.state = State::Pending(if choice.pick == Pick::FromMemory {
                            choice.cell
                        } else {
                            slot
                        });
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
        self.events[id].po = Some(later.len() as u32);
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
