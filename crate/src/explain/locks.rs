//! Locked transitions. Nothing in a model's text marks them, so the page does.
//!
//! Invariant: a program gets no word of this, since its text says what is atomic.

use super::source::Source;
use super::view::{Language, Lock, Remark};
use crate::model::{Access, Model, Transition, Update};

/// The most names that a sentence lists.
const MAX_NAMES: usize = 6;

fn listed<'a>(names: impl Iterator<Item = &'a String>) -> String {
    let mut names =
        Vec::from_iter(indexmap::IndexSet::<_>::from_iter(names.map(|it| format!("`{it}`"))));
    if names.len() > MAX_NAMES {
        let more = names.split_off(MAX_NAMES - 1).len();
        names.push(format!("{more} more"));
    }
    match names.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
        // A `let` that is never used leaves no read in the model.
        None => "weak memory".into(),
    }
}

fn reason(model: &Model, transition: &Transition) -> String {
    let mut read = Vec::new();
    let mut note = |access: &Access| {
        read.push(access.var);
        false
    };
    transition.guard.any_read(&mut note);
    for case in transition.updates.iter().flat_map(Update::cases) {
        case.condition.any_read(&mut note);
        case.value.reads().any(&mut note);
    }
    let weak = |vars: Vec<usize>| {
        listed(vars.iter().map(|&it| &model.vars[it]).filter(|it| it.weak).map(|it| &it.name))
    };
    format!(
        "`{}` is locked, because it both reads {} and writes {}. It waits until its store buffer is \
         empty, then does both in one atomic step.",
        transition.name,
        weak(read),
        weak(transition.updates.iter().map(|it| it.target.var).collect()),
    )
}

/// Those that the editor marks.
pub fn marks(source: &Source) -> Vec<Lock> {
    let locked =
        source.model.transitions.iter().filter(|it| it.locked && source.language == Language::Cub);
    let mark = |it: &Transition| {
        Some(Lock { range: source.range(it.header_span)?, reason: reason(&source.model, it) })
    };
    locked.filter_map(mark).collect()
}

/// What a safe verdict says of them.
pub fn remark(source: &Source) -> Option<Remark> {
    let locked: Vec<_> = source.model.transitions.iter().filter(|it| it.locked).collect();
    let first = locked.first().filter(|_| source.program.is_none())?;
    let verbs = if locked.iter().all(|it| it.name == first.name) {
        "reads and writes"
    } else {
        "each read and write"
    };
    let text = format!(
        "{} {verbs} weak memory in one atomic step.",
        listed(locked.iter().map(|it| &it.name))
    );
    Some(source.remark(text, first.header_span))
}
