//! What the machine's tests share.

mod exploring;
mod playing;
mod scheduling;
mod shortening;
mod warning;

use super::*;
use crate::model::MemoryModel::{Pso, Sc, Tso};
use crate::model::{Model, Process};
use crate::random::loaded as model;

/// Store buffering: each process raises its own flag, then enters if the others' are down.
const MUTEX: &str = "
    type loc = Idle | Want | Crit
    array PC[proc] : loc
    weak array X[proc] : bool
    init (p) { PC[p] = Idle && X[p] = False }
    unsafe (p q) { PC[p] = Crit && PC[q] = Crit }
    transition req ([p]) requires { PC[p] = Idle } { X[p] := True; PC[p] := Want }
    transition enter ([p]) requires { PC[p] = Want && forall_other k. X[k] = False }
    { PC[p] := Crit }
    transition exit ([p]) requires { PC[p] = Crit } { X[p] := False; PC[p] := Idle }";

fn firing(model: &Model, name: &str, processes: &[Process]) -> Firing {
    let transition = model.transitions.iter().position(|it| it.name == name).unwrap();
    Firing { transition, processes: processes.to_vec(), choices: Vec::new() }
}

/// The firings of a text such as "req 0, enter 0".
fn firings(model: &Model, text: &str) -> Vec<Firing> {
    let one = |text: &str| {
        let mut words = text.split_whitespace();
        let name = words.next().unwrap();
        firing(model, name, &words.map(|it| it.parse().unwrap()).collect::<Vec<_>>())
    };
    text.split(',').map(one).collect()
}

fn run(machine: &Machine, text: &str) -> Run {
    let moves = firings(machine.model, text).into_iter().map(Move::Fire).collect();
    Run { moves, ..machine.start(&[]).unwrap() }
}
