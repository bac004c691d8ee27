//! How a search ended, for the page.

use super::prose::{capitalised, count};
use super::run::{Troupe, script};
use super::source::Source;
use super::view::{Outcome, VerdictKind};
use super::voice::Voice;
use crate::machine::{Machine, Refusal, Run};
use crate::model::MemoryModel;
use crate::search::{Fate, Search};
use crate::threads::{Fault, Legend, Peril};
use crate::verdict::{Reason, Verdict};

fn sentence(clause: &str) -> String {
    format!("{}.", capitalised(clause.trim_end_matches('.')))
}

/// What a safe verdict says of a program, which is nothing about hangs.
fn upheld(legend: &Legend) -> &'static str {
    let (overlaps, faults): (Vec<_>, Vec<_>) =
        legend.dangers.iter().map(|it| it.peril).partition(|&it| it == Peril::Overlap);
    let asserts = |it: &Peril| {
        matches!(it, Peril::Thread(Fault::Assertion) | Peril::Finale(Fault::Assertion))
    };
    match (!overlaps.is_empty(), faults.iter().any(asserts)) {
        (true, true) => "critical sections never overlap, and no assertion fails",
        (true, false) => "no two are ever in a critical section at once",
        (false, true) => "no assertion fails",
        (false, false) => "nothing fails",
    }
}

/// What has gone wrong at the end of a program's run.
fn wrong(source: &Source, memory: MemoryModel, run: &Run) -> Option<String> {
    let machine = Machine::new(&source.model, memory, run.processes);
    let voice = Voice::of_run(&source.model, source.legend(), run);
    let troupe = Troupe::of(source, &voice, &machine, run)?;
    let replay = machine.follow(run).ok()?;
    Some(troupe.violation(replay.states.last()?, &replay.violation?.0).text)
}

pub fn outcome(source: &Source, search: &Search, verdict: &Verdict) -> Outcome {
    let model = &source.model;
    let voice = source.voice(search);
    let (one, many) = voice.either(("process", "processes"), ("thread", "threads"));
    let processes = |amount| count(amount, one, many);
    let mut outcome = Outcome {
        verdict: VerdictKind::Unknown,
        summary: String::new(),
        warnings: source.input.warnings(search),
        locked: None,
        assumed: Vec::new(),
        run: None,
        moves: Vec::new(),
        node: None,
        refusal: None,
    };
    match verdict {
        Verdict::Safe => {
            let size = model.number_procs.map_or(format!("any number of {many}"), processes);
            outcome.verdict = VerdictKind::Safe;
            outcome.summary = match source.legend() {
                Some(legend) => format!("With {size}, {}.", upheld(legend)),
                None => format!("No run reaches a bad state, with {size}."),
            };
            outcome.assumed = source.assumed();
            outcome.locked = super::locks::remark(source);
        }
        Verdict::Unsafe(run) => {
            let run = &source.shown(search.options().memory, run);
            let (size, length) =
                (processes(run.processes), count(run.moves.len(), "move", "moves"));
            outcome.verdict = VerdictKind::Unsafe;
            outcome.summary = match wrong(source, search.options().memory, run) {
                Some(wrong) => format!("{} after {length}.", wrong.trim_end_matches('.')),
                None => format!("A run of {size} reaches a bad state in {length}."),
            };
            outcome.run = Some(script::of(source, run));
            outcome.moves = script::told(source, run);
            outcome.node = search.tree().iter().position(|it| it.fate == Fate::MeetsInit);
        }
        Verdict::Unknown(reason) => {
            outcome.summary = sentence(&reason.to_string());
            if let Reason::Spurious(refusal) = reason {
                let told = outcome.refusal.insert(source.refusal(refusal));
                let refusal_told = Refusal { message: told.text.clone(), ..refusal.clone() };
                outcome.summary = sentence(&Reason::Spurious(refusal_told).to_string());
                outcome.node = search
                    .tree()
                    .iter()
                    .position(|it| matches!(&it.fate, Fate::SetAside(own) if **own == *refusal));
            }
        }
    }
    if !model.is_weak() {
        outcome.summary += voice.either(
            " The model has no weak variable, so the memory model makes no difference.",
            " Nothing is shared, so the memory model makes no difference.",
        );
    }
    outcome
}
