//! A program's threads on the machine: their code, their places and locals, and what they do.
//!
//! Invariant: of the program counter it shows only the line, and of the model's cells only those
//! that the user declared.

use std::collections::BTreeSet;

use super::advance::{deed, next_steps};
use crate::explain::prose::{Phrase, capitalised, code, list, number, phrase};
use crate::explain::source::Source;
use crate::explain::view::{
    CellState, CodeLine, Deed, Offer, Remark, ScriptMove, ThreadBlock, ThreadState, ThreadStatus,
};
use crate::explain::voice::Voice;
use crate::languages::program::Program;
use crate::machine::{Firing, Machine, Match, Run, State};
use crate::model::{MemoryModel, Process};
use crate::text::{Lines, Span};
use crate::threads::{Action, Cast, Fault, Legend, Peril, Phase, PlaceNote, Site, Size, Status};

/// Of longer code, only the lines that have steps are shown. A longer line is cut short.
const MAX_LINES: usize = 2_000;
const MAX_WIDTH: usize = 240;

/// The threads of one run.
pub struct Troupe<'a> {
    source: &'a Source,
    program: &'a Program,
    legend: &'a Legend,
    voice: &'a Voice<'a>,
    machine: &'a Machine<'a>,
    cast: Cast<'a>,
}

fn failure(fault: Fault) -> &'static str {
    match fault {
        Fault::Assertion => "fails the assertion",
        Fault::Index => "uses an index that is out of range",
    }
}

impl<'a> Troupe<'a> {
    /// `None` unless the source is a program.
    pub fn of(
        source: &'a Source,
        voice: &'a Voice<'a>,
        machine: &'a Machine<'a>,
        run: &Run,
    ) -> Option<Self> {
        let program = source.program.as_deref()?;
        let legend = &program.legend;
        Some(Troupe { source, program, legend, voice, machine, cast: legend.cast(machine, run) })
    }

    /// Each block with the lines of every declaration in which its threads can be.
    pub fn blocks(&self) -> Vec<ThreadBlock> {
        let Legend { blocks, places, steps, .. } = self.legend;
        let Program { source, outline, .. } = self.program;
        let (lines, declarations) = (Lines::new(source), &outline.bodies);
        let all: Vec<_> = source.split("\r\n").flat_map(|it| it.split(['\n', '\r'])).collect();
        let block = |id: usize| {
            let rests = places.iter().filter(|it| it.block == id).map(|it| it.site.span);
            let acts = steps.iter().filter(|it| places[it.from].block == id).map(|it| it.site.span);
            let sites: Vec<_> = rests.chain(acts).chain([blocks[id].span]).collect();
            let holder = |site: &Span| declarations.partition_point(|it| it.end <= site.start);
            let held: BTreeSet<_> = sites.iter().map(holder).collect();
            let mut numbers: BTreeSet<_> = (held.into_iter().filter_map(|it| declarations.get(it)))
                .flat_map(|span| lines.of(span.start)..=lines.of(span.end - 1))
                .take(MAX_LINES + 1)
                .collect();
            if numbers.len() > MAX_LINES {
                numbers = sites.iter().map(|site| lines.of(site.start)).collect();
            }
            let line = |number: usize| {
                let mut letters = all.get(number - 1)?.trim_end().chars();
                let mut text: String = letters.by_ref().take(MAX_WIDTH).collect();
                text.extend(letters.next().map(|_| '…'));
                (!text.is_empty()).then_some(CodeLine { number, text })
            };
            ThreadBlock {
                name: blocks[id].name.clone(),
                open: blocks[id].size == Size::Any,
                code: numbers.into_iter().filter_map(line).collect(),
            }
        };
        (0..blocks.len()).map(block).collect()
    }

    /// Whether all that keeps a thread from its next step may be its own buffer.
    fn must_drain(&self, state: &State, thread: Process) -> bool {
        let place = self.legend.place_index(self.machine, state, thread);
        let mut steps = self.legend.steps.iter().filter(|it| it.from == place);
        !state.buffer(thread).is_empty()
            && steps.any(|it| matches!(it.action, Action::Fence | Action::Locked))
    }

    pub fn state(&self, state: &State, thread: Process) -> ThreadState {
        let PlaceNote { block, site, waits_at, status, phase, .. } =
            self.legend.place(self.machine, state, thread);
        let is_held = || next_steps(self.legend, self.machine, state, thread).is_empty();
        let (status, note, site): (_, String, Option<&Site>) = match (status, phase) {
            (Status::Failed(_), Phase::Finale) => {
                (ThreadStatus::Failed, "final has failed".into(), Some(site))
            }
            (Status::Failed(_), _) => (ThreadStatus::Failed, "has failed".into(), Some(site)),
            (Status::Stopped, _) => (ThreadStatus::Stopped, "stopped for good".into(), Some(site)),
            (Status::Done, _) | (_, Phase::Ended) => {
                (ThreadStatus::Ended, "has ended".into(), None)
            }
            (_, Phase::Critical) => (ThreadStatus::Critical, "in critical".into(), Some(site)),
            (_, Phase::Finale) => (ThreadStatus::Running, "runs final".into(), Some(site)),
            _ if !is_held() => {
                (ThreadStatus::Running, format!("at line {}", site.line), Some(site))
            }
            _ if self.must_drain(state, thread) => {
                (ThreadStatus::Waiting, "waits for its buffer".into(), Some(site))
            }
            _ => {
                (ThreadStatus::Waiting, format!("waits at line {}", waits_at.line), Some(waits_at))
            }
        };
        ThreadState { block: *block, line: site.map(|it| it.line), status, note }
    }

    pub fn locals(&self, before: &State, state: &State, thread: Process) -> Vec<CellState> {
        let old = self.cast.locals(before, thread);
        let cell = |local: (String, String)| {
            let changed = !old.contains(&local);
            CellState { cell: local.0, value: local.1, changed }
        };
        self.cast.locals(state, thread).into_iter().map(cell).collect()
    }

    /// What each thread can do next: one offer for each way that its `choose()`s can go.
    pub fn offers(&self, state: &State) -> Vec<Offer> {
        let offer = |firing: Firing| {
            let (thread, note) = (firing.processes[0], &self.legend.steps[firing.transition]);
            let mut label = format!("Advance {}", self.voice.process(thread));
            let values: Vec<_> = note.choices.iter().map(bool::to_string).collect();
            label.extend((!values.is_empty()).then(|| format!(", choosing {}", values.join(", "))));
            let (thread, does, choices) = (number(thread), deed(note), note.choices.clone());
            let action = ScriptMove::Advance { thread, does, choices };
            Offer { label, actor: Some(thread), action, picks: Vec::new(), obstacle: None }
        };
        let threads = self.machine.layout.each_process();
        threads.flat_map(|it| next_steps(self.legend, self.machine, state, it)).map(offer).collect()
    }

    /// The line that a step runs, unless the thread's own code is over.
    pub fn line(&self, firing: &Firing) -> Option<usize> {
        let note = &self.legend.steps[firing.transition];
        (note.phase != Phase::Ended).then_some(note.site.line)
    }

    /// "Thread 0 runs line 4, `lock = true;`".
    pub fn deed(&self, firing: &Firing) -> Phrase {
        let note = &self.legend.steps[firing.transition];
        let (thread, Site { line, text, .. }) = (self.opening(firing.processes[0]), &note.site);
        let statement = code(text.trim_end_matches(';'));
        let values = note.choices.iter().map(|it| code(it.to_string()));
        let chosen = match note.choices.len() {
            0 => phrase![],
            _ => phrase![", and chooses ", list(values)],
        };
        let what = match (note.phase, deed(note)) {
            (Phase::Ended, _) if self.machine.memory == MemoryModel::Sc => {
                phrase![thread, " has ended"]
            }
            (Phase::Ended, _) => phrase![thread, " has ended, and all its writes have landed"],
            (Phase::Finale, _) => {
                phrase![code("final"), format!(" runs line {line}: "), statement]
            }
            (_, Deed::Leave) => phrase![thread, " leaves its critical section"],
            (_, Deed::Fence) => phrase![thread, format!(" passes the fence at line {line}")],
            _ => phrase![thread, format!(" runs line {line}: "), statement],
        };
        phrase![what, chosen, "."]
    }

    /// A thread at the head of a sentence. A name of the user's keeps its case.
    pub fn opening(&self, thread: Process) -> String {
        let name = self.voice.process(thread);
        match self.legend.blocks[self.cast.blocks[usize::from(thread)]].name {
            Some(_) => name,
            None => capitalised(&name),
        }
    }

    /// Where a step has taken its thread, and what it has made of its locals.
    pub fn sequel(&self, firing: &Firing, before: &State, after: &State) -> Phrase {
        let note = &self.legend.steps[firing.transition];
        let [from, to] = [note.from, note.to].map(|it| &self.legend.places[it]);
        let line = to.site.line;
        let arrival = match (to.status, from.phase, to.phase) {
            (Status::Failed(fault), _, Phase::Finale) => {
                format!("It {} at line {line}", failure(fault))
            }
            (Status::Failed(fault), ..) => format!("The thread {} at line {line}", failure(fault)),
            (Status::Stopped, ..) => format!("The assumption at line {line} stops it for good"),
            (_, Phase::Ended, Phase::Finale) => "It is the last to end, so final runs".into(),
            (_, Phase::Ended | Phase::Finale, Phase::Ended) => return phrase![],
            (Status::Ready, Phase::Finale, _) => return phrase![],
            (Status::Done, ..) | (_, _, Phase::Ended) => "The thread comes to its end".into(),
            (_, Phase::Running, Phase::Critical) => "The thread enters its critical section".into(),
            _ if line == note.site.line => "That line has more steps to take".into(),
            _ => format!("The thread goes on to line {line}"),
        };
        let changed = self.locals(before, after, firing.processes[0]).into_iter();
        let changed = changed.filter(|it| it.changed && !it.cell.contains(' '));
        let values: Vec<_> =
            changed.map(|it| code(format!("{} = {}", it.cell, it.value))).collect();
        let with = if values.is_empty() { phrase![] } else { phrase![", with ", list(values)] };
        phrase![arrival, with, "."]
    }

    fn runs_finale(&self, state: &State, thread: Process) -> bool {
        self.legend.place(self.machine, state, thread).phase == Phase::Finale
    }

    pub fn violation(&self, state: &State, found: &Match) -> Remark {
        let danger = &self.legend.dangers[found.property];
        let Site { line, span, .. } = danger.site;
        let mut threads = found.processes.clone();
        threads.sort_by_cached_key(|&it| usize::from(it));
        let thread = |nth: usize| self.voice.process(threads[nth]);
        let text = match danger.peril {
            Peril::Overlap => {
                format!(
                    "{} and {} are both in a critical section.",
                    self.opening(threads[0]),
                    thread(1)
                )
            }
            Peril::Thread(fault) if !self.runs_finale(state, threads[0]) => {
                format!("{} {} at line {line}.", self.opening(threads[0]), failure(fault))
            }
            Peril::Thread(fault) | Peril::Finale(fault) => {
                format!("The final block {} at line {line}.", failure(fault))
            }
        };
        self.source.remark(text, span)
    }
}
