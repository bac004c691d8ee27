//! A program's run as a link keeps it: which thread advances, and what it chooses.
//!
//! Invariant: this is a stored format, and the translation is not. The language fixes the steps that
//! other threads can notice, so those must be as the script says. Any other is taken when it is
//! needed, and passed over when the thread has no such step.

use std::collections::VecDeque;

use super::script::process_numbered;
use crate::explain::prose::number;
use crate::explain::view::{Deed, Script, ScriptMove};
use crate::explain::voice::Voice;
use crate::machine::{Firing, Machine, Move, Refusal, Run, State};
use crate::model::{MAX_PROCESSES, Process};
use crate::text::Span;
use crate::threads::{Action, Legend, Phase, StepNote};

pub fn deed(note: &StepNote) -> Deed {
    match (note.phase, note.action) {
        (Phase::Ended | Phase::Finale, _) => Deed::End,
        (_, Action::Load) => Deed::Load,
        (_, Action::Store) => Deed::Store,
        (_, Action::Locked) => Deed::Locked,
        (_, Action::Fence) => Deed::Fence,
        (_, Action::Leave) => Deed::Leave,
        (_, Action::Local) => Deed::Local,
    }
}

/// The steps that a thread can take now, one for each way that its `choose()`s can go.
pub fn next_steps(
    legend: &Legend,
    machine: &Machine,
    state: &State,
    thread: Process,
) -> Vec<Firing> {
    let place = legend.place_index(machine, state, thread);
    let mut firings: Vec<Firing> = Vec::new();
    for (id, note) in legend.steps.iter().enumerate().filter(|it| it.1.from == place) {
        if firings.iter().all(|it| legend.steps[it.transition].choices != note.choices) {
            firings.extend(machine.enabled(state, id, thread));
        }
    }
    firings
}

/// `run` has its threads in the order of their blocks.
pub fn write(legend: &Legend, run: &Run) -> Script {
    let mut blocks = vec![0; legend.blocks.len()];
    legend.blocks_of(run).into_iter().for_each(|it| blocks[it] += 1);
    let moves = run.moves.iter().map(|next| match next {
        Move::Fire(Firing { transition, processes, .. }) => {
            let (thread, note) = (number(processes[0]), &legend.steps[*transition]);
            ScriptMove::Advance { thread, does: deed(note), choices: note.choices.clone() }
        }
        &Move::Land { process, entry } => ScriptMove::Land { flush: number(process), entry },
    });
    let (processes, moves) = (run.processes, moves.collect());
    Script { processes, initial: Vec::new(), moves, blocks: Some(blocks) }
}

/// How many threads each block has in the script.
pub fn sizes(legend: &Legend, script: &Script) -> Result<Vec<usize>, String> {
    let sizes = script.blocks.clone().unwrap_or_else(|| legend.sizes(script.processes));
    let fits = sizes.len() == legend.blocks.len()
        && sizes.iter().zip(&legend.blocks).all(|(&size, block)| {
            (1..=MAX_PROCESSES).contains(&size) && block.size.fixed().is_none_or(|it| it == size)
        });
    fits.then_some(sizes).ok_or_else(|| "The run has other threads than the program.".into())
}

struct Reader<'a> {
    legend: &'a Legend,
    voice: Voice<'a>,
    machine: &'a Machine<'a>,
    run: Run,
    state: State,
    /// For each thread, the choices that the script has given and no step has made yet.
    choices: Vec<VecDeque<bool>>,
    /// The most moves that the run may have.
    limit: usize,
}

fn refusal(message: String, span: Span) -> Refusal {
    Refusal { step: None, message, span }
}

impl Reader<'_> {
    fn make(&mut self, next: Move) -> Result<(), Refusal> {
        if self.run.moves.len() >= self.limit {
            return Err(refusal("The run is too long to draw.".into(), Span::default()));
        }
        self.machine.make(&mut self.state, &next, self.run.moves.len())?;
        self.run.moves.push(next);
        Ok(())
    }

    fn thread(&self, number: usize) -> Result<Process, Refusal> {
        let thread = process_numbered(number).ok().filter(|_| number <= self.run.processes);
        thread.ok_or_else(|| refusal("The run has no such thread.".into(), Span::default()))
    }

    /// The thread's next step under its choices. One that the script has not given is `false`.
    fn next(&self, thread: Process) -> Option<Firing> {
        let given = || self.choices[usize::from(thread)].iter().chain(std::iter::repeat(&false));
        let fits = |it: &Firing| {
            self.legend.steps[it.transition].choices.iter().zip(given()).all(|(a, b)| a == b)
        };
        next_steps(self.legend, self.machine, &self.state, thread).into_iter().find(fits)
    }

    fn take(&mut self, firing: Firing) -> Result<(), Refusal> {
        let choices = &mut self.choices[usize::from(firing.processes[0])];
        choices.drain(..self.legend.steps[firing.transition].choices.len().min(choices.len()));
        self.make(Move::Fire(firing))
    }

    fn advance(&mut self, thread: Process, wanted: Deed) -> Result<(), Refusal> {
        loop {
            let next = self.next(thread).map(|it| (deed(&self.legend.steps[it.transition]), it));
            match next {
                Some((does, firing)) if does == wanted => return self.take(firing),
                Some((Deed::Local, firing)) => self.take(firing)?,
                _ if matches!(wanted, Deed::Local | Deed::End) => return Ok(()),
                _ => break,
            }
        }
        let site = &self.legend.place(self.machine, &self.state, thread).site;
        let (thread, line) = (self.voice.process(thread), site.line);
        Err(refusal(
            format!("At line {line}, {thread} cannot take the run's next step."),
            site.span,
        ))
    }

    fn read(&mut self, written: &ScriptMove) -> Result<(), Refusal> {
        match written {
            ScriptMove::Advance { thread, does, choices } => {
                let thread = self.thread(*thread)?;
                self.choices[usize::from(thread)].extend(choices);
                self.advance(thread, *does)
            }
            &ScriptMove::Land { flush, entry } => {
                let process = self.thread(flush)?;
                if !self.machine.may_land(&self.state, process, entry) {
                    let message =
                        format!("That write of {} cannot land now.", self.voice.process(process));
                    return Err(refusal(message, Span::default()));
                }
                self.make(Move::Land { process, entry })
            }
            ScriptMove::Fire { .. } => {
                Err(refusal("The run is of a model, not of a program.".into(), Span::default()))
            }
        }
    }
}

/// The script as a run of at most `limit` moves, and why it stops short if it does.
pub fn read(
    legend: &Legend,
    machine: &Machine,
    sizes: &[usize],
    script: &Script,
    limit: usize,
) -> Result<(Run, Option<Refusal>), Refusal> {
    let run = legend.start(machine, sizes)?;
    let state = machine.follow(&run)?.states.remove(0);
    let voice = Voice::of_run(machine.model, Some(legend), &run);
    let choices = vec![VecDeque::new(); run.processes];
    let mut reader = Reader { legend, voice, machine, run, state, choices, limit };
    let refused = script.moves.iter().try_for_each(|it| reader.read(it)).err();
    Ok((reader.run, refused))
}
