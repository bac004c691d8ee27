//! What the look for a program's hangs has found, for the page.
//!
//! Invariant: "no hang" is said only with the sizes that were seen in full.

use super::prose::capitalised;
use super::run::advance;
use super::view::{Hang, Hangs};
use crate::languages::program::Program;
use crate::machine::{Machine, Run};
use crate::model::MemoryModel;
use crate::threads::{self, HANG_THREADS};

fn hang(program: &Program, memory: MemoryModel, run: &Run) -> Hang {
    let machine = Machine::new(&program.model, memory, run.processes);
    let replay = machine.follow(run).expect("a hang is reached by a run");
    let (cast, last) = (program.legend.cast(&machine, run), &replay.states[run.moves.len()]);
    let place = |thread| program.legend.place(&machine, last, thread);
    let line = |thread| Some(place(thread)).filter(|it| !it.has_ended()).map(|it| it.waits_at.line);
    let lines: Vec<_> = machine.layout.each_process().map(line).collect();
    let mut waiters = (0..).zip(&lines).filter_map(|(thread, line)| Some((thread, (*line)?)));
    let mut summary = String::new();
    if let Some((first, line)) = waiters.next() {
        let (name, block) = (cast.thread(first), &program.legend.blocks[place(first).block]);
        let name = if block.name.is_some() { name } else { capitalised(&name) };
        summary = format!("{name} waits for ever at line {line}");
    }
    summary.extend(waiters.map(|(it, line)| format!(", and {} at line {line}", cast.thread(it))));
    Hang { run: advance::write(&program.legend, run), summary: summary + ".", lines }
}

/// `found` is `None` while the look goes on.
pub fn hangs(program: &Program, memory: MemoryModel, found: Option<&threads::Hangs>) -> Hangs {
    let cut = |why: &str| format!("None was found, but the look was cut short: {why}.");
    let (hang, summary) = match found {
        Some(threads::Hangs::Found(run)) => (Some(hang(program, memory, run)), String::new()),
        Some(threads::Hangs::None) if program.model.number_procs.is_some() => {
            (None, "It cannot hang.".into())
        }
        Some(threads::Hangs::None) => {
            let each = if program.legend.blocks.len() > 1 { " for each `any`" } else { "" };
            (None, format!("No hang with 1 to {HANG_THREADS} threads{each}."))
        }
        Some(threads::Hangs::CutShort(why)) => (None, cut(why)),
        None => (None, cut("its time ran out")),
    };
    let cut = matches!(found, None | Some(threads::Hangs::CutShort(_)));
    Hangs { done: found.is_some(), hang, summary, cut }
}
