//! The execution graph of a run: its weak reads and writes, and their order.
//!
//! Invariant: every edge is true of the run in real time, where a write happens when it reaches
//! memory. So the graph has no cycle.

use rustc_hash::FxHashMap;

use crate::explain::graph::{Link, draw};
use crate::explain::prose::number;
use crate::explain::view::{AccessMark, EdgeKind, EventKind, Graph, GraphAccess, GraphEvent};
use crate::explain::voice::Voice;
use crate::machine::{Firing, Machine, Move, Read, Replay, Run, Step};
use crate::model::{Cell, Formula, MemoryModel, Process, Value};

pub struct Execution {
    pub graph: Graph,
    /// For each move that reads or writes weak memory, the event that does.
    by_move: FxHashMap<usize, usize>,
    /// For each process that the unsafe formula reads through, that event.
    by_viewer: FxHashMap<Process, usize>,
}

impl Execution {
    pub fn of(voice: &Voice, machine: &Machine, run: &Run, replay: &Replay) -> Execution {
        let mut builder = Builder {
            voice,
            machine,
            events: Vec::new(),
            reads: Vec::new(),
            by_move: FxHashMap::default(),
            landed: FxHashMap::default(),
            store_fences: Vec::new(),
        };
        for (index, (made, step)) in run.moves.iter().zip(&replay.steps).enumerate() {
            let (origin, writes) = match (made, step) {
                (Move::Fire(firing), Step::Fired { reads, writes, buffered }) => {
                    let drained = |actor| replay.states[index].buffer(actor).is_empty();
                    builder.fire(index, firing, reads, writes, drained);
                    (index, if *buffered { &[][..] } else { writes })
                }
                (_, Step::Landed { origin, writes }) => (*origin, &writes[..]),
                (Move::Land { .. }, Step::Fired { .. }) => unreachable!("a step is its move's"),
            };
            for (cell, _) in writes.iter().filter(|it| voice.is_shared(it.0.var)) {
                builder.landed.entry(*cell).or_default().push(builder.by_move[&origin]);
            }
        }
        let last_reads = replay.violation.as_ref().map_or(&[][..], |it| &it.1);
        let by_viewer = builder.observe(run.moves.len(), last_reads);

        let mut links = builder.program_order();
        links.extend(builder.communication(replay));
        let mut at_once: Vec<_> = by_viewer.values().copied().collect();
        at_once.sort();
        links.extend(at_once.windows(2).map(|it| Link::new(it[0], it[1], EdgeKind::Equal)));
        let processes = if machine.model.is_weak() { run.processes } else { 0 };
        let graph = draw(voice, processes, builder.events, links, machine.memory);
        Execution { graph, by_move: builder.by_move, by_viewer }
    }

    /// The event of a move that reads or writes weak memory.
    pub fn event_of(&self, index: usize) -> usize {
        self.by_move[&index]
    }

    /// The event in which a process reads for the unsafe formula.
    pub fn last_look(&self, viewer: Process) -> usize {
        self.by_viewer[&viewer]
    }
}

struct Builder<'a> {
    voice: &'a Voice<'a>,
    machine: &'a Machine<'a>,
    /// Event `n` is at index `n - 1`.
    events: Vec<GraphEvent>,
    reads: Vec<(usize, &'a Read)>,
    by_move: FxHashMap<usize, usize>,
    /// Each cell's write events, in the order in which they reached memory.
    landed: FxHashMap<Cell, Vec<usize>>,
    /// Each with its process and its step, both counted from 1.
    store_fences: Vec<(usize, usize)>,
}

impl<'a> Builder<'a> {
    fn add(&mut self, process: Process, kind: EventKind, origin: &str, step: usize) -> usize {
        let id = self.events.len() + 1;
        self.events.push(GraphEvent {
            id,
            process: number(process),
            kind,
            accesses: Vec::new(),
            origin: origin.into(),
            locked: kind == EventKind::Update,
            fenced: false,
            step,
            fresh: false,
            forgotten: false,
        });
        id
    }

    fn access(
        &mut self,
        id: usize,
        letter: char,
        (cell, value): (Cell, Value),
        mark: Option<AccessMark>,
    ) {
        let (cell, value) =
            (self.voice.cell(cell), self.voice.value(self.machine, cell.var, value));
        let text = format!("{letter} {cell} = {value}");
        self.events[id - 1].accesses.push(GraphAccess { cell, text, mark });
    }

    fn read(&mut self, id: usize, read: &'a Read) {
        let initial = read.from.is_none().then_some(AccessMark::Initial);
        self.access(
            id,
            'R',
            (read.cell, read.value),
            read.missed.map(|_| AccessMark::Stale).or(initial),
        );
        self.reads.push((id, read));
    }

    fn fire(
        &mut self,
        index: usize,
        firing: &Firing,
        reads: &'a [Read],
        writes: &[(Cell, Value)],
        drained: impl Fn(Process) -> bool,
    ) {
        let model = self.machine.model;
        let Some(actor) = self.machine.actor(firing) else { return };
        let transition = &model.transitions[firing.transition];
        let origin = self.voice.origin(firing.transition, &firing.processes);
        let reads: Vec<_> = reads.iter().filter(|it| self.voice.is_shared(it.cell.var)).collect();
        let writes: Vec<_> = writes.iter().filter(|it| self.voice.is_shared(it.0.var)).collect();
        self.store_fences.extend(transition.store_fence.then_some((number(actor), index + 1)));
        let fenced =
            drained(actor) && transition.guard.any(&mut |it| matches!(it, Formula::Fence(_)));
        // What is left of a step that the translation adds is that it waits for the buffer.
        let is_hidden = self.voice.legend.is_some() && reads.is_empty() && writes.is_empty();
        let kind = match () {
            () if transition.locked && !is_hidden => EventKind::Update,
            () if !reads.is_empty() => EventKind::Read,
            () if !writes.is_empty() => EventKind::Write,
            () if fenced => EventKind::Fence,
            () => return,
        };
        let id = self.add(actor, kind, &origin, index + 1);
        self.events[id - 1].fenced = fenced && kind != EventKind::Fence;
        self.by_move.insert(index, id);
        reads.into_iter().for_each(|read| self.read(id, read));
        writes.into_iter().for_each(|write| self.access(id, 'W', *write, None));
    }

    /// Adds the reads of the unsafe formula.
    fn observe(&mut self, step: usize, reads: &'a [Read]) -> FxHashMap<Process, usize> {
        let (mut by_viewer, origin) = (FxHashMap::default(), self.voice.either("unsafe", "final"));
        for read in reads {
            let add = || self.add(read.reader, EventKind::Read, origin, step);
            let id = *by_viewer.entry(read.reader).or_insert_with(add);
            self.read(id, read);
        }
        by_viewer
    }

    /// ppo and fence. Only a plain write can happen later than its place in the program.
    fn program_order(&self) -> Vec<Link> {
        let memory = self.machine.memory;
        let mut links = Vec::new();
        for process in 1..=self.machine.layout.processes {
            // `done` is before all that follows. `waiting` is before what follows a fence.
            let (mut done, mut waiting) = (Vec::new(), Vec::new());
            for event in self.events.iter().filter(|it| it.process == process) {
                if event.fenced || event.locked || event.kind == EventKind::Fence {
                    let kind = if event.locked { EdgeKind::Ppo } else { EdgeKind::Fence };
                    done.extend(waiting.drain(..).map(|write| (write, kind)));
                }
                links.extend(done.iter().map(|&(from, kind)| Link::new(from, event.id, kind)));
                if event.kind != EventKind::Write || memory == MemoryModel::Sc {
                    let is_fence = event.kind == EventKind::Fence;
                    done = vec![(event.id, if is_fence { EdgeKind::Fence } else { EdgeKind::Ppo })];
                    continue;
                }
                if memory == MemoryModel::Tso {
                    links.extend(waiting.pop().map(|it| Link::new(it, event.id, EdgeKind::Ppo)));
                }
                // Under PSO, only a store fence orders the writes that wait.
                let fence =
                    self.store_fences.iter().rfind(|it| it.0 == process && it.1 <= event.step);
                let ahead = waiting
                    .iter()
                    .filter(|&&it| fence.is_some_and(|fence| self.events[it - 1].step < fence.1));
                links.extend(ahead.map(|&it| Link::new(it, event.id, EdgeKind::Fence)));
                waiting.push(event.id);
            }
        }
        links
    }

    /// rf, co and fr.
    fn communication(&self, replay: &Replay) -> Vec<Link> {
        // The writes that come straight after a cell's start value (`None`) or after a write.
        // Those that never land come after all that do, and in each process's own order.
        let mut next: FxHashMap<(Cell, Option<usize>), Vec<usize>> = FxHashMap::default();
        for (&cell, writes) in &self.landed {
            let mut before = None;
            for &write in writes {
                next.entry((cell, before.replace(write))).or_default().push(write);
            }
        }
        for buffer in replay.states.last().iter().flat_map(|state| &state.buffers) {
            let mut own = FxHashMap::default();
            for entry in buffer {
                let write = self.by_move[&entry.origin];
                for &(cell, _) in &entry.writes {
                    let last_landed = self.landed.get(&cell).and_then(|it| it.last().copied());
                    let before = own.insert(cell, write).or(last_landed);
                    next.entry((cell, before)).or_default().push(write);
                }
            }
        }

        let mut links = Vec::new();
        for (&(_, before), writes) in &next {
            links
                .extend(writes.iter().filter_map(|&to| Some(Link::new(before?, to, EdgeKind::Co))));
        }
        for &(id, read) in &self.reads {
            let source = read.from.map(|index| self.by_move[&index]);
            if let Some(write) = source {
                let own = self.events[write - 1].process == number(read.reader);
                links.push(Link::new(write, id, if own { EdgeKind::Rfi } else { EdgeKind::Rf }));
            }
            let later = next.get(&(read.cell, source)).into_iter().flatten();
            links.extend(later.map(|&to| Link::new(id, to, EdgeKind::Fr)));
        }
        links
    }
}
