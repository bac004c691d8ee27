//! Each state of a run as a picture, with the sentences that say how it came about.

use super::execution::Execution;
use super::threads::Troupe;
use crate::explain::prose::{Phrase, code, event, event_name, list, number, phrase};
use crate::explain::source::Source;
use crate::explain::view::{
    BufferEntry, CellState, Frame, FrameRead, ProcessState, Remark, Setting,
};
use crate::explain::voice::Voice;
use crate::machine::{Entry, Firing, Machine, Match, Move, Read, Replay, Run, State, Step};
use crate::model::print::Printer;
use crate::model::{Cell, MemoryModel, Process, Value};

pub struct Narrator<'a> {
    pub source: &'a Source,
    pub voice: &'a Voice<'a>,
    pub machine: &'a Machine<'a>,
    pub run: &'a Run,
    pub replay: &'a Replay,
    pub execution: &'a Execution,
}

/// `land X of #1`.
pub fn landing_label(voice: &Voice, owner: Process, writes: &[(Cell, Value)]) -> String {
    let cells: Vec<_> = writes.iter().map(|it| voice.cell(it.0)).collect();
    format!("land {} of {}", cells.join(", "), voice.process(owner))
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
            line: None,
            range: self.source.range(self.source.model.init.span),
            story: Vec::new(),
            processes: (self.machine.layout.each_process())
                .map(|it| ProcessState {
                    name: self.voice.heading(it),
                    thread: self.troupe().map(|troupe| troupe.state(state, it)),
                    locals: match self.troupe() {
                        Some(troupe) => troupe.locals(before, state, it),
                        None => self.cells(before, state, Some(it)),
                    },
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
            frame.violation = Some(match self.troupe() {
                Some(troupe) => troupe.violation(state, found),
                None => self.violation(found),
            });
            if self.voice.legend.is_some() && !reads.is_empty() {
                frame.story.push(phrase!["Now ", code("final"), " runs."].into());
            }
            let own = frame.reads.len();
            for read in reads {
                self.tell_read(&mut frame, read, self.execution.last_look(read.reader), state);
            }
            // What `final` reads is no thread's.
            frame.reads.truncate(self.voice.either(usize::MAX, own));
        }
        frame
    }

    fn troupe(&self) -> Option<Troupe<'_>> {
        Troupe::of(self.source, self.voice, self.machine, self.run)
    }

    fn setting(&self, &(cell, value): &(Cell, Value)) -> Setting {
        Setting {
            cell: self.voice.cell(cell),
            value: self.voice.value(self.machine, cell.var, value),
        }
    }

    /// The cells that are drawn inside a process, or else in memory.
    fn cells(&self, before: &State, state: &State, owner: Option<Process>) -> Vec<CellState> {
        let owner_of = |cell: &Cell| {
            let var = &self.machine.model.vars[cell.var];
            (!var.weak && var.arity > 0).then_some(cell.indices[0])
        };
        (self.machine.layout.cells().iter().enumerate())
            .filter(|(_, cell)| owner_of(cell) == owner)
            .filter(|(_, cell)| self.voice.legend.is_none() || self.voice.is_shared(cell.var))
            .map(|(at, &cell)| {
                let Setting { cell, value } = self.setting(&(cell, state.memory[at]));
                CellState { cell, value, changed: before.memory[at] != state.memory[at] }
            })
            .collect()
    }

    fn entry(&self, entry: &Entry) -> BufferEntry {
        BufferEntry {
            event: self.execution.event_of(entry.origin),
            writes: entry.writes.iter().map(|it| self.setting(it)).collect(),
            fenced: entry.is_fenced,
        }
    }

    fn start(&self) -> Phrase {
        let buffers = self.machine.memory != MemoryModel::Sc && self.machine.model.is_weak();
        let start = self.voice.either(
            phrase!["The machine starts in a state that ", code("init"), " allows"],
            phrase!["Each thread is at its first step"],
        );
        phrase![start, if buffers { ", and every store buffer is empty." } else { "." }]
    }

    fn violation(&self, found: &Match) -> Remark {
        let property = &self.source.model.unsafes[found.property];
        let names: Vec<_> = found.processes.iter().map(|&it| self.voice.process(it)).collect();
        let formula = Printer::new(&self.source.model, &names).formula(&property.formula);
        self.source.remark(formula, property.span)
    }

    /// `X := 1` and `Y := 2`, lit up with their cells and with the event, if they have one.
    fn assignments(&self, writes: &[(Cell, Value)], id: Option<usize>) -> Phrase {
        list(writes.iter().map(|write| {
            let Setting { cell, value } = self.setting(write);
            code(format!("{cell} := {value}")).about(id.map(event_name).into_iter().chain([cell]))
        }))
    }

    fn tell_move(&self, frame: &mut Frame, index: usize) {
        match (&self.run.moves[index], &self.replay.steps[index]) {
            (Move::Fire(firing), Step::Fired { reads, writes, buffered }) => {
                let (weak, own): (Vec<_>, Vec<_>) =
                    writes.iter().partition(|it| self.machine.model.vars[it.0.var].weak);
                let weak: Vec<_> = weak
                    .into_iter()
                    .filter(|it: &(Cell, _)| self.voice.is_shared(it.0.var))
                    .collect();
                self.tell_firing(frame, firing, &own);
                for read in reads.iter().filter(|it| self.voice.is_shared(it.cell.var)) {
                    let state = &self.replay.states[index];
                    self.tell_read(frame, read, self.execution.event_of(index), state);
                }
                if !weak.is_empty() {
                    let writes = self.assignments(&weak, Some(self.execution.event_of(index)));
                    let locked = self.machine.model.transitions[firing.transition].locked;
                    frame.story.push(self.tell_write(writes, *buffered, locked).into());
                }
                let states = &self.replay.states[index..];
                let sequel = self.troupe().map(|it| it.sequel(firing, &states[0], &states[1]));
                frame.story.extend(sequel.map(Into::into));
            }
            (&Move::Land { process: owner, .. }, Step::Landed { origin, writes }) => {
                frame.label = landing_label(self.voice, owner, writes);
                (frame.actor, frame.landing) = (Some(number(owner)), true);
                frame.range = match &self.run.moves[*origin] {
                    Move::Fire(store) => (self.voice.note(store.transition))
                        .and_then(|note| self.source.range(note.site.span)),
                    Move::Land { .. } => None,
                };
                let writes = self.assignments(writes, Some(self.execution.event_of(*origin)));
                let whose = format!(
                    " leaves the buffer of {} and lands in memory.",
                    self.voice.process(owner)
                );
                frame.story.push(phrase!["The write of ", writes, whose].into());
            }
            _ => unreachable!("a step is its move's"),
        }
    }

    fn tell_firing(&self, frame: &mut Frame, firing: &Firing, own: &[(Cell, Value)]) {
        let actor = self.machine.actor(firing);
        frame.label = self.voice.firing(firing.transition, &firing.processes);
        frame.actor = actor.or(firing.processes.first().copied()).map(number);
        frame.range = self.source.range(self.machine.model.transitions[firing.transition].span);
        if let Some(troupe) = self.troupe() {
            frame.line = troupe.line(firing);
            return frame.story.push(troupe.deed(firing).into());
        }
        let subject =
            actor.map_or("The machine".into(), |it| format!("Process {}", self.voice.process(it)));
        let sets = match own {
            [] => phrase![],
            _ => phrase![", which sets ", self.assignments(own, None)],
        };
        frame.story.push(phrase![subject, " fires ", code(&frame.label), sets, "."].into());
    }

    fn tell_write(&self, writes: Phrase, buffered: bool, locked: bool) -> Phrase {
        let fate = match (buffered, locked) {
            (true, _) => self.voice.either(
                " goes into its store buffer, where no other process can see it yet.",
                " goes into its store buffer, where no other thread can see it yet.",
            ),
            (false, true) => {
                " goes straight to memory at the same instant, since the step is atomic."
            }
            (false, false) => " goes straight to memory.",
        };
        phrase!["Its write of ", writes, fate]
    }

    /// `state` is the one in which the read is made.
    fn tell_read(&self, frame: &mut Frame, read: &Read, id: usize, state: &State) {
        let Setting { cell, value } = self.setting(&(read.cell, read.value));
        let seen = code(format!("{cell} = {value}")).about([event_name(id), cell.clone()]);
        let place = if read.forwarded { " from its own buffer" } else { " from memory" };
        let reader = self.voice.either(self.voice.process(read.reader), "It".into());
        let mut sentence = phrase![reader, " reads ", seen, place];
        let waiting = self.machine.layout.each_process().find_map(|owner| {
            let entry = state.buffer(owner).iter().find(|it| Some(it.origin) == read.missed)?;
            Some((owner, self.execution.event_of(entry.origin), entry.value(read.cell)?))
        });
        if let Some((owner, write, newer)) = waiting {
            sentence = phrase![
                sentence,
                format!(
                    ". That value is stale: {} has already written ",
                    self.voice.process(owner)
                ),
                self.assignments(&[(read.cell, newer)], Some(write)),
                ", but that write",
                // A program's machine has no graph beside it, in which to find the event.
                self.voice.either(phrase![", ", event(write), ","], phrase![]),
                " is still in its buffer",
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
