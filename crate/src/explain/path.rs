//! The name of a node in a link: the labels from its root down, such as
//! `u0(1,2)/enter(2)/enter(1)/req(2);b1@X[#2]^2`.
//!
//! Invariant: this is a stored format. It holds nothing that the order of the search could change.

use super::prose::number;
use super::run::script::namesake;
use crate::memory::Pick;
use crate::model::{Model, Process, print};
use crate::search::{Cause, Instance, Label, NodeId, Search};

pub const SEPARATOR: char = '/';
/// Ends a path with a hint: of the attempts that have such a node, the one to prefer.
pub const ATTEMPT: char = '*';

fn processes(processes: &[Process]) -> String {
    let numbers: Vec<_> = processes.iter().map(|&it| number(it).to_string()).collect();
    format!("({})", numbers.join(","))
}

/// A program's transitions are named after their lines: `line 7`.
fn instance(model: &Model, Instance { transition, processes: own }: &Instance) -> String {
    let name = &model.transitions[*transition].name;
    match namesake(model, *transition) {
        0 => format!("{name}{}", processes(own)),
        nth => format!("{name}.{nth}{}", processes(own)),
    }
}

/// The start of a segment, up to its first `)`.
pub fn cause(model: &Model, cause: &Cause) -> String {
    match cause {
        Cause::Unsafe(index, own) => format!("u{index}{}", processes(own)),
        Cause::Fire(it) => instance(model, it),
        Cause::Land(it) => format!("!{}", instance(model, it)),
        Cause::Guess(own) => format!("?{}", processes(own)),
    }
}

pub fn segment(model: &Model, label: &Label) -> String {
    let choices = label.choices.iter().map(|choice| {
        let pick = match choice.pick {
            Pick::ReadsFrom => 'r',
            Pick::Forwarded => 'o',
            Pick::Before => 'b',
            Pick::FromMemory => 'm',
            Pick::FromBuffer => 'f',
            Pick::Issues => 'i',
            Pick::Follows => 'n',
        };
        let cell = print::cell(model, choice.cell.to_cell());
        format!(";{pick}{}@{cell}^{}", number(choice.process), choice.origin)
    });
    let mut choices: Vec<_> = choices.collect();
    choices.sort();
    let case = if label.case > 0 { format!("~{}", label.case) } else { String::new() };
    format!("{}{}{case}", cause(model, &label.cause), choices.concat())
}

pub fn path(search: &Search, id: NodeId) -> String {
    let segment = |id: NodeId| segment(search.model(), &search.tree()[id].label);
    let segments: Vec<_> = search.path(id).into_iter().map(segment).collect();
    let path = segments.join(&SEPARATOR.to_string());
    match search.tree()[id].attempt {
        0 => path,
        attempt => format!("{path}{ATTEMPT}{attempt}"),
    }
}
