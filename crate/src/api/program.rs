//! What a report says of a program: runs on its own lines, and its hangs.
//!
//! Invariant: nothing that the translation added shows: no program counter, no cleared local.

use std::collections::BTreeMap;

use serde::Serialize;

use super::trace::numbered;
use super::{Read, Step, Trace, Violation};
use crate::languages::program::Program;
use crate::machine::{self, Machine, Move, Replay, Run, State};
use crate::model::{Cell, MemoryModel, Value};
use crate::threads::{Cast, Fault, HANG_THREADS, Hangs, Peril, Phase, VarKind};

/// How far the look for hangs went, where it found none.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct HangCheck {
    /// Whether it saw every state of the sizes that it tries.
    pub complete: bool,
    /// Present exactly when it was cut short.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The most threads that it tries in a block that says `any`, if one does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub threads: Option<usize>,
}

/// A thread that has not ended, in a hang.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Waiter {
    /// Which process it is, from 1.
    pub process: usize,
    /// Its name, as in [`Trace::threads`].
    pub thread: String,
    /// The line at which it waits.
    pub line: usize,
    /// The statement there.
    pub text: String,
}

impl HangCheck {
    /// `hangs` is `None` for a search that has not ended.
    pub(crate) fn new(program: &Program, hangs: Option<&Hangs>) -> Option<Self> {
        let reason = match hangs {
            Some(Hangs::Found(_)) => return None,
            Some(Hangs::None) => None,
            Some(Hangs::CutShort(why)) => Some(why.clone()),
            None => Some("the time limit ran out".into()),
        };
        let threads = program.model.number_procs.is_none().then_some(HANG_THREADS);
        Some(HangCheck { complete: reason.is_none(), reason, threads })
    }
}

impl Trace {
    /// A run of the program's model to an unsafe state, or else to a hang.
    pub(crate) fn of_program(program: &Program, memory: MemoryModel, run: &Run) -> Self {
        let run = &program.legend.complete(&program.model, memory, run);
        let machine = Machine::new(&program.model, memory, run.processes);
        let replay = machine.follow(run).expect("the run has been replayed");
        let teller =
            Teller { cast: program.legend.cast(&machine, run), machine: &machine, run, replay };
        let waiting = teller.waiting();
        Trace {
            processes: run.processes,
            threads: machine.layout.each_process().map(|it| teller.cast.thread(it)).collect(),
            initial: teller.shared(&run.initial),
            steps: (0..run.moves.len()).map(|index| teller.step(index)).collect(),
            violation: teller.violation(&waiting),
            waiting,
        }
    }
}

struct Teller<'a> {
    cast: Cast<'a>,
    machine: &'a Machine<'a>,
    run: &'a Run,
    replay: Replay,
}

impl Teller<'_> {
    fn last(&self) -> &State {
        &self.replay.states[self.run.moves.len()]
    }

    fn is_shared(&self, cell: Cell) -> bool {
        self.cast.legend.vars[cell.var].kind == VarKind::Shared
    }

    fn shared(&self, values: &[(Cell, Value)]) -> BTreeMap<String, String> {
        let shared = values.iter().filter(|it| self.is_shared(it.0));
        shared.map(|&(cell, it)| (self.cast.cell(cell), self.cast.value(cell.var, it))).collect()
    }

    fn reads(&self, reads: &[machine::Read]) -> Vec<Read> {
        let read = |read: &machine::Read| Read {
            process: numbered(read.reader),
            cell: self.cast.cell(read.cell),
            value: self.cast.value(read.cell.var, read.value),
            forwarded: read.forwarded,
            missed: read.missed.map(|index| index + 1),
        };
        reads.iter().filter(|it| self.is_shared(it.cell)).map(read).collect()
    }

    fn step(&self, index: usize) -> Step {
        let legend = self.cast.legend;
        match (&self.run.moves[index], &self.replay.steps[index]) {
            (Move::Fire(firing), machine::Step::Fired { reads, writes, buffered }) => {
                let (note, actor) = (&legend.steps[firing.transition], firing.processes[0]);
                let [before, after] =
                    [index, index + 1].map(|it| self.cast.locals(&self.replay.states[it], actor));
                let (mut at_once, mut waiting) = (self.shared(writes), BTreeMap::new());
                if *buffered {
                    std::mem::swap(&mut at_once, &mut waiting);
                }
                // The parts of an expression have no name of the user's, and the reads tell them.
                let is_named = |name: &str| !name.contains([' ', '(']);
                at_once
                    .extend(after.into_iter().filter(|it| is_named(&it.0) && !before.contains(it)));
                let is_ending = note.phase == Phase::Ended;
                Step::Fire {
                    transition: self.machine.model.transitions[firing.transition].name.clone(),
                    index: firing.transition + 1,
                    processes: firing.processes.iter().copied().map(numbered).collect(),
                    thread: Some(match note.phase {
                        Phase::Finale => "final".into(),
                        _ => self.cast.thread(actor),
                    }),
                    line: Some(note.site.line),
                    text: Some(if is_ending {
                        "} (it ends)".into()
                    } else {
                        note.site.text.clone()
                    }),
                    choices: note.choices.clone(),
                    reads: self.reads(reads),
                    writes: at_once,
                    buffered: waiting,
                }
            }
            (&Move::Land { process, .. }, machine::Step::Landed { origin, writes }) => {
                let Move::Fire(store) = &self.run.moves[*origin] else {
                    unreachable!("a firing issued it")
                };
                let site = &legend.steps[store.transition].site;
                Step::Flush {
                    process: numbered(process),
                    issued: origin + 1,
                    thread: Some(self.cast.thread(process)),
                    line: Some(site.line),
                    text: Some(site.text.clone()),
                    writes: self.shared(writes),
                }
            }
            _ => unreachable!("a replay has one step of the same kind for each move"),
        }
    }

    fn waiting(&self) -> Vec<Waiter> {
        let waiter = |process| {
            let place = self.cast.legend.place(self.machine, self.last(), process);
            (!place.has_ended() && self.replay.violation.is_none()).then(|| Waiter {
                process: numbered(process),
                thread: self.cast.thread(process),
                line: place.waits_at.line,
                text: place.waits_at.text.clone(),
            })
        };
        self.machine.layout.each_process().filter_map(waiter).collect()
    }

    fn violation(&self, waiting: &[Waiter]) -> Violation {
        let Some((found, reads)) = &self.replay.violation else {
            let each: Vec<_> = waiting
                .iter()
                .map(|it| format!("{} waits at line {}", it.thread, it.line))
                .collect();
            let formula = format!("no thread makes progress again: {}", each.join(", "));
            return Violation {
                formula,
                line: waiting.first().map(|it| it.line),
                reads: Vec::new(),
            };
        };
        let danger = &self.cast.legend.dangers[found.property];
        let place = |process| self.cast.legend.place(self.machine, self.last(), process);
        let failure = |who: &str, fault| {
            let what = if fault == Fault::Index { "has an index out of range" } else { "fails" };
            format!("{who} {what} at line {}: {}", danger.site.line, danger.site.text)
        };
        let mut line = danger.site.line;
        let formula = match (danger.peril, &found.processes[..]) {
            (Peril::Overlap, &[first, second, ..]) => {
                let (one, other) = (self.cast.thread(first), self.cast.thread(second));
                line = place(first).site.line;
                match place(second).site.line {
                    same if same == line => format!(
                        "{one} and {other} are both in the critical section, at line {line}"
                    ),
                    second => format!(
                        "{one} and {other} are both in critical sections, at lines {line} and {second}"
                    ),
                }
            }
            (Peril::Thread(fault), &[thread, ..]) if place(thread).phase != Phase::Finale => {
                let locals = self.cast.locals(self.last(), thread);
                let locals: Vec<_> =
                    locals.iter().map(|(name, it)| format!("{name} = {it}")).collect();
                let with = if locals.is_empty() {
                    String::new()
                } else {
                    format!(" with {}", locals.join(", "))
                };
                failure(&self.cast.thread(thread), fault) + &with
            }
            (Peril::Thread(fault) | Peril::Finale(fault), _) => {
                failure("final", fault) + &self.kept(found)
            }
            (Peril::Overlap, _) => unreachable!("an overlap has two threads"),
        };
        Violation { formula, line: Some(line), reads: self.reads(reads) }
    }

    /// The locals of ended threads on which a failure of `final` rests.
    fn kept(&self, found: &machine::Match) -> String {
        let is_local = |cell: &Cell| self.cast.legend.vars[cell.var].kind == VarKind::Local;
        let shown = |cell: Cell| {
            let value = self.cast.value(cell.var, self.machine.view(self.last(), None, cell));
            let name = &self.machine.model.vars[cell.var].name;
            (format!("{}.{name}", self.cast.thread(cell.indices[0])), value)
        };
        let values: BTreeMap<_, _> =
            found.cells.iter().map(|it| it.0).filter(is_local).map(shown).collect();
        let values: Vec<_> =
            values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        if values.is_empty() { String::new() } else { format!(" with {}", values.join(", ")) }
    }
}
