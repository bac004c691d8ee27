//! The claims that every proof under a weak memory model needs. The search takes them for granted,
//! and a certificate proves them with the rest.

use super::trusted::smt::{self, and, or};
use super::trusted::{Cells, Claim, Stage};
use crate::model::{MemoryModel, Proc, Transition};

/// Under PSO, the place of the claim that the processes of an entry are running.
pub const ISSUERS_RUN: usize = 0;

fn claim(
    name: &str,
    comment: &str,
    [processes, times]: [usize; 2],
    pattern: &str,
    body: &str,
) -> Claim {
    Claim {
        name: name.into(),
        comment: comment.into(),
        processes,
        times,
        body: body.into(),
        pattern: pattern.into(),
        is_basic: true,
        ..Claim::default()
    }
}

pub fn helpers(stage: &Stage) -> Vec<Claim> {
    match stage.memory {
        MemoryModel::Sc => Vec::new(),
        MemoryModel::Tso => tso(stage),
        MemoryModel::Pso => pso(stage),
    }
}

fn is_past(time: &str) -> Claim {
    let (name, term) = (format!("{time}-is-past"), format!("({time} s p1)"));
    claim(&name, "No process is ahead of the clock.", [1, 0], &term, &format!("(<= {term} s)"))
}

fn tso(stage: &Stage) -> Vec<Claim> {
    let mut claims = vec![is_past("read-to"), is_past("written-to")];
    for (id, var) in stage.model.vars.iter().enumerate().filter(|it| it.1.weak) {
        let is_own = |transition: &Transition| {
            let mut updates = transition.updates.iter().filter(|it| it.target.var == id);
            updates
                .all(|it| it.target.indices.first().copied() == transition.actor.map(Proc::Bound))
        };
        if stage.model.transitions.iter().all(is_own) {
            let (x, i) = (stage.cells(var).name, ["", " p1", " p1 p2"][var.arity]);
            let stale = format!("({x}.stale s p1 t1{i})");
            claims.push(claim(
                &format!("{x}-is-fresh"),
                "A process never has a stale view of a cell that no other writes.",
                [var.arity.max(1), 1],
                &stale,
                &format!("(= {stale} ({x} s{i}))"),
            ));
        }
    }
    claims
}

fn pso(stage: &Stage) -> Vec<Claim> {
    let (mut issuers, mut running) = (Vec::new(), Vec::new());
    for (id, transition) in stage.model.transitions.iter().enumerate() {
        if !transition.locked
            && transition.updates.iter().any(|it| stage.model.vars[it.target.var].weak)
        {
            issuers.push(format!("\n    (and {} {})", stage.fires(id), stage.guard(id)));
            let processes = and(smt::running(&stage.parameters(id)));
            running.push(format!("\n    (and {} {processes})", stage.fires(id)));
        }
    }
    let of_entries = |name, comment, also: &str, cases| {
        let body = format!("(=> (buffered s t1) (and{also} (let ((s t1)) {})))", or(cases));
        claim(name, comment, [0, 1], "(buffered s t1)", &body)
    };
    let mut also = String::from(" (< t1 s)");
    also += if stage.has_wide_entries() { " (waits t1 t1)" } else { "" };
    also += if stage.has_store_fences() { " (<= (barrier t1) t1)" } else { "" };
    let mut claims = vec![
        // Assumed of every entry, this would lead z3 from processes to entries and back for ever.
        Claim {
            is_basic: false,
            ..of_entries(
                "issuers-run",
                "The processes of an entry's step are running.",
                "",
                running,
            )
        },
        of_entries(
            "entries-were-issued",
            "An entry is of an earlier step, whose guard held.",
            &also,
            issuers,
        ),
    ];
    claims.extend(stage.has_store_fences().then(|| is_past("fenced-to")));
    for var in stage.model.vars.iter().filter(|it| it.weak) {
        let (Cells { name: x, .. }, i) = (stage.cells(var), ["", " p2", " p2 p3"][var.arity]);
        let last = format!("({x}.last s p1{i})");
        claims.push(claim(
            &format!("{x}-lands-in-order"),
            "While a write is buffered, so is its process's last write to that cell.",
            [1 + var.arity, 1],
            &format!("({x}.has t1{i}) {last}"),
            &format!("(=> ({x}.holds s p1 t1{i}) (and (<= t1 {last}) ({x}.pending s p1{i})))"),
        ));
    }
    claims
}
