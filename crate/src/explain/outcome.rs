//! How a search ended, for the page.

use super::prose::count;
use super::run::script;
use super::source::Source;
use super::view::{Outcome, VerdictKind};
use crate::search::{Fate, Search};
use crate::verdict::{Reason, Verdict};

fn sentence(clause: &str) -> String {
    let (first, rest) = clause.split_at_checked(1).unwrap_or(("", clause));
    format!("{}{}.", first.to_uppercase(), rest.trim_end_matches('.'))
}

pub fn outcome(source: &Source, search: &Search, verdict: &Verdict) -> Outcome {
    let model = &source.model;
    let processes = |amount| count(amount, "process", "processes");
    let mut outcome = Outcome {
        verdict: VerdictKind::Unknown,
        summary: String::new(),
        warnings: search.warnings(),
        assumed: Vec::new(),
        run: None,
        node: None,
        refusal: None,
    };
    match verdict {
        Verdict::Safe => {
            let size = model.number_procs.map_or("any number of processes".into(), processes);
            outcome.verdict = VerdictKind::Safe;
            outcome.summary = format!("No run reaches a bad state, with {size}.");
            outcome.assumed = source.assumed();
        }
        Verdict::Unsafe(run) => {
            let (size, length) =
                (processes(run.processes), count(run.moves.len(), "move", "moves"));
            outcome.verdict = VerdictKind::Unsafe;
            outcome.summary = format!("A run of {size} reaches a bad state in {length}.");
            outcome.run = Some(script::write(model, run));
            outcome.node = search.tree().iter().position(|it| it.fate == Fate::MeetsInit);
        }
        Verdict::Unknown(reason) => {
            outcome.summary = sentence(&reason.to_string());
            if let Reason::Spurious(refusal) = reason {
                outcome.refusal = Some(source.refusal(refusal));
                outcome.node = search
                    .tree()
                    .iter()
                    .position(|it| matches!(&it.fate, Fate::SetAside(own) if **own == *refusal));
            }
        }
    }
    if !model.is_weak() {
        outcome.summary +=
            " The model has no weak variable, so the memory model makes no difference.";
    }
    outcome
}
