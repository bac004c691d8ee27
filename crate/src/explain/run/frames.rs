//! Each state of a run as a picture, with the sentences that say how it came about.

use super::execution::Execution;
use super::script::setting;
use crate::explain::prose::{Phrase, code, event, event_name, list, number, phrase, process};
use crate::explain::source::Source;
use crate::explain::view::{
    BufferEntry, CellState, Frame, FrameRead, ProcessState, Remark, Setting,
};
use crate::machine::{Entry, Firing, Machine, Match, Move, Read, Replay, Run, State, Step};
use crate::model::print::Printer;
use crate::model::{Cell, MemoryModel, Process, Value};

pub struct Narrator<'a> {
    pub source: &'a Source,
    pub machine: &'a Machine<'a>,
    pub run: &'a Run,
    pub replay: &'a Replay,
    pub execution: &'a Execution,
}

/// `land X of #1`.
pub fn landing_label(machine: &Machine, owner: Process, writes: &[(Cell, Value)]) -> String {
    let cells: Vec<_> = writes.iter().map(|it| machine.cell_text(it.0)).collect();
    format!("land {} of {}", cells.join(", "), process(owner))
}

impl Narrator<'_> {
    /// The state after `moves` moves.
    pub fn frame(&self, moves: usize) -> Frame {
        let state = &self.replay.states[moves];
        let before = &self.replay.states[moves.saturating_sub(1)];
        let excluded = self.machine.ruled_out_by(state);
        let invariants = &self.source.model.invariants;
        let mut frame = Frame {
            label: "start".into(),
            actor: None,
            landing: false,
            range: self.source.range(self.source.model.init.span),
            story: Vec::new(),
            processes: (self.machine.layout.each_process())
                .map(|it| ProcessState {
                    locals: self.cells(before, state, Some(it)),
                    buffer: state.buffer(it).iter().map(|it| self.entry(it)).collect(),
                })
                .collect(),
            memory: self.cells(before, state, None),
            reads: Vec::new(),
            violation: None,
            excluded: excluded.map(|found| self.source.invariant(&invariants[found.property])),
        };
        match moves.checked_sub(1) {
            Some(index) => self.tell_move(&mut frame, index),
            None => frame.story.push(self.start().into()),
        }
        if let Some((found, reads)) = &self.replay.violation
            && moves == self.run.moves.len()
        {
            frame.violation = Some(self.violation(found));
            for read in reads {
                self.tell_read(&mut frame, read, self.execution.last_look(read.reader), state);
            }
        }
        frame
    }

    /// The cells that are drawn inside a process, or else in memory.
    fn cells(&self, before: &State, state: &State, owner: Option<Process>) -> Vec<CellState> {
        let owner_of = |cell: &Cell| {
            let var = &self.machine.model.vars[cell.var];
            (!var.weak && var.arity > 0).then_some(cell.indices[0])
        };
        (self.machine.layout.cells().iter().enumerate())
            .filter(|(_, cell)| owner_of(cell) == owner)
            .map(|(at, &cell)| {
                let Setting { cell, value } = setting(self.machine, &(cell, state.memory[at]));
                CellState { cell, value, changed: before.memory[at] != state.memory[at] }
            })
            .collect()
    }

    fn entry(&self, entry: &Entry) -> BufferEntry {
        BufferEntry {
            event: self.execution.event_of(entry.origin),
            writes: entry.writes.iter().map(|it| setting(self.machine, it)).collect(),
        }
    }

    fn start(&self) -> Phrase {
        let buffers = self.machine.memory != MemoryModel::Sc && self.machine.model.is_weak();
        let ending = if buffers { " allows, and every store buffer is empty." } else { " allows." };
        phrase!["The machine starts in a state that ", code("init"), ending]
    }

    fn violation(&self, found: &Match) -> Remark {
        let property = &self.source.model.unsafes[found.property];
        let names: Vec<_> = found.processes.iter().copied().map(process).collect();
        let formula = Printer::new(&self.source.model, &names).formula(&property.formula);
        self.source.remark(formula, property.span)
    }

    /// `X := 1` and `Y := 2`, lit up with their cells and with the event, if they have one.
    fn assignments(&self, writes: &[(Cell, Value)], id: Option<usize>) -> Phrase {
        list(writes.iter().map(|write| {
            let Setting { cell, value } = setting(self.machine, write);
            code(format!("{cell} := {value}")).about(id.map(event_name).into_iter().chain([cell]))
        }))
    }

    fn tell_move(&self, frame: &mut Frame, index: usize) {
        match (&self.run.moves[index], &self.replay.steps[index]) {
            (Move::Fire(firing), Step::Fired { reads, writes, buffered }) => {
                let (weak, own): (Vec<_>, Vec<_>) =
                    writes.iter().partition(|it| self.machine.model.vars[it.0.var].weak);
                self.tell_firing(frame, firing, &own);
                for read in reads {
                    let state = &self.replay.states[index];
                    self.tell_read(frame, read, self.execution.event_of(index), state);
                }
                if !weak.is_empty() {
                    let writes = self.assignments(&weak, Some(self.execution.event_of(index)));
                    let locked = self.machine.model.transitions[firing.transition].locked;
                    frame.story.push(Self::tell_write(writes, *buffered, locked).into());
                }
            }
            (&Move::Land { process: owner, .. }, Step::Landed { origin, writes }) => {
                frame.label = landing_label(self.machine, owner, writes);
                (frame.actor, frame.landing) = (Some(number(owner)), true);
                frame.range = None;
                let writes = self.assignments(writes, Some(self.execution.event_of(*origin)));
                let whose =
                    format!(" leaves the buffer of {} and lands in memory.", process(owner));
                frame.story.push(phrase!["The write of ", writes, whose].into());
            }
            _ => unreachable!("a step is its move's"),
        }
    }

    fn tell_firing(&self, frame: &mut Frame, firing: &Firing, own: &[(Cell, Value)]) {
        let actor = self.machine.actor(firing);
        frame.label = self.machine.firing_text(firing);
        frame.actor = actor.or(firing.processes.first().copied()).map(number);
        frame.range = self.source.range(self.machine.model.transitions[firing.transition].span);
        let subject = actor.map_or("The machine".into(), |it| format!("Process {}", process(it)));
        let sets = match own {
            [] => phrase![],
            _ => phrase![", which sets ", self.assignments(own, None)],
        };
        frame.story.push(phrase![subject, " fires ", code(&frame.label), sets, "."].into());
    }

    fn tell_write(writes: Phrase, buffered: bool, locked: bool) -> Phrase {
        let fate = match (buffered, locked) {
            (true, _) => " goes into its store buffer, where no other process can see it yet.",
            (false, true) => " goes straight to memory at the same instant, since it is locked.",
            (false, false) => " goes straight to memory.",
        };
        phrase!["Its write of ", writes, fate]
    }

    /// `state` is the one in which the read is made.
    fn tell_read(&self, frame: &mut Frame, read: &Read, id: usize, state: &State) {
        let Setting { cell, value } = setting(self.machine, &(read.cell, read.value));
        let seen = code(format!("{cell} = {value}")).about([event_name(id), cell.clone()]);
        let place = if read.forwarded { " from its own buffer" } else { " from memory" };
        let mut sentence = phrase![process(read.reader), " reads ", seen, place];
        let waiting = self.machine.layout.each_process().find_map(|owner| {
            let entry = state.buffer(owner).iter().find(|it| Some(it.origin) == read.missed)?;
            Some((owner, self.execution.event_of(entry.origin), entry.value(read.cell)?))
        });
        if let Some((owner, write, newer)) = waiting {
            sentence = phrase![
                sentence,
                format!(". That value is stale: {} has already written ", process(owner)),
                self.assignments(&[(read.cell, newer)], Some(write)),
                ", but that write, ",
                event(write),
                ", is still in its buffer",
            ];
        }
        frame.story.push(phrase![sentence, "."].into());
        frame.reads.push(FrameRead {
            event: id,
            process: number(read.reader),
            cell,
            value,
            forwarded: read.from.filter(|_| read.forwarded).map(|it| self.execution.event_of(it)),
            missed: waiting.map(|it| it.1),
        });
    }
}
