//! What the look for a program's hangs has found, for the page.
//!
//! Invariant: "no hang" is said only with the sizes that were seen in full.

use std::collections::BTreeMap;

use super::prose::capitalised;
use super::run::advance;
use super::view::{Hang, Hangs};
use crate::languages::program::Program;
use crate::machine::{Machine, Run};
use crate::model::{MemoryModel, Process};
use crate::threads::{self, HANG_THREADS};

fn hang(program: &Program, memory: MemoryModel, run: &Run) -> Hang {
    let machine = Machine::new(&program.model, memory, run.processes);
    let replay = machine.follow(run).expect("a hang is reached by a run");
    let (cast, last) = (program.legend.cast(&machine, run), &replay.states[run.moves.len()]);
    let place = |thread| program.legend.place(&machine, last, thread);
    let line = |thread| Some(place(thread)).filter(|it| !it.has_ended()).map(|it| it.waits_at.line);
    let lines: Vec<_> = machine.layout.each_process().map(line).collect();
    let mut waiters = BTreeMap::<usize, Vec<Process>>::new();
    for (thread, line) in (0..).zip(&lines).filter_map(|(it, line)| Some((it, (*line)?))) {
        waiters.entry(line).or_default().push(thread);
    }
    let mut summary = String::new();
    for (line, threads) in &waiters {
        let names: Vec<_> = threads.iter().map(|&it| cast.thread(it)).collect();
        let (names, verb) = match &names[..] {
            [most @ .., last] if !most.is_empty() => {
                (format!("{} and {last}", most.join(", ")), "wait")
            }
            _ => (names.concat(), "waits"),
        };
        summary += &match (summary.is_empty(), &program.legend.blocks[place(threads[0]).block].name)
        {
            (true, None) => format!("{} {verb} for ever at line {line}", capitalised(&names)),
            (true, Some(_)) => format!("{names} {verb} for ever at line {line}"),
            (false, _) => format!(", and {names} at line {line}"),
        };
    }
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
