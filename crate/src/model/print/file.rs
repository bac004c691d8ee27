//! A whole model as a file, which is how the tests hold the printer and the parser to each other.
//!
//! Invariant: loading the text of a loaded model gives that model again, spans aside.

use super::{Printer, property, var};
use crate::model::{Access, Assigned, Case, Formula, Model, Proc, Sort, Transition, Update};

pub fn model(model: &Model) -> String {
    let size = model.number_procs.map(|count| format!("number_procs {count}\n"));
    let types = model.types.iter().skip(1).map(|it| match &it.constructors[..] {
        [] => format!("type {}\n", it.name),
        constructors => format!("type {} = {}\n", it.name, constructors.join(" | ")),
    });
    let properties = [("init", &model.init)]
        .into_iter()
        .chain(model.invariants.iter().map(|it| ("invariant", it)))
        .chain(model.unsafes.iter().map(|it| ("unsafe", it)));
    let declared = model.vars.iter().enumerate().filter(|it| Some(it.0) != model.sys_procs);
    let mut sections: Vec<String> = vec![
        size.unwrap_or_default(),
        types.collect(),
        declared.map(|(_, it)| var(model, it)).collect(),
        properties.map(|(keyword, it)| property(model, keyword, it) + "\n").collect(),
    ];
    sections.extend(model.transitions.iter().map(|it| transition(model, it) + "\n"));
    sections.retain(|section| !section.is_empty());
    sections.join("\n")
}

pub fn transition(model: &Model, transition: &Transition) -> String {
    let mut printer = Printer::new(model, &transition.params);
    let mut params = transition.params.clone();
    if let Some(actor) = transition.actor {
        params[actor] = format!("[{}]", params[actor]);
    }
    let guard = match &transition.guard {
        Formula::Const(true) if transition.guard_span.is_none() => String::new(),
        guard => format!("requires {{ {} }}\n", printer.formula(guard)),
    };
    let lock = lost_read(model, transition)
        .map(|read| format!("let locked = {} in ", printer.access(&read)));
    let fence = transition.store_fence.then(|| "store_fence()".to_owned());
    let updates: Vec<_> =
        fence.into_iter().chain(transition.updates.iter().map(|it| printer.update(it))).collect();
    let body = lock.unwrap_or_default() + &updates.join("; ");
    format!("transition {} ({})\n{guard}{{ {body} }}", transition.name, params.join(" "))
}

/// A weak read to stand for one that locked the transition and then left no trace, as in `X - X`.
fn lost_read(model: &Model, transition: &Transition) -> Option<Access> {
    let is_weak = |access: &Access| model.vars[access.var].weak;
    let case_reads =
        |case: &Case| case.condition.any_read(is_weak) || case.value.reads().any(is_weak);
    let update_reads = |update: &Update| matches!(&update.value, Assigned::Cases(cases) if cases.iter().any(case_reads));
    if !transition.locked
        || transition.guard.any_read(is_weak)
        || transition.updates.iter().any(update_reads)
    {
        return None;
    }
    let mut read = transition.updates.iter().map(|it| &it.target).find(|it| is_weak(it))?.clone();
    read.indices.fill(Proc::Bound(0));
    Some(read)
}

impl Printer<'_> {
    fn update(&mut self, update: &Update) -> String {
        self.processes.extend_from_slice(&update.ranging);
        let sort = self.model.vars[update.target.var].sort;
        let value = match &update.value {
            Assigned::Any => "?".to_owned(),
            Assigned::Cases(cases) => match &cases[..] {
                [Case { condition: Formula::Const(true), value }] if update.ranging.is_empty() => {
                    self.term(value, sort)
                }
                _ => {
                    cases.iter().fold("case".to_owned(), |text, case| text + &self.case(case, sort))
                }
            },
        };
        let text = format!("{} := {value}", self.access(&update.target));
        self.processes.truncate(self.params);
        text
    }

    fn case(&mut self, case: &Case, sort: Sort) -> String {
        let condition = match &case.condition {
            Formula::Const(true) => "_".to_owned(),
            condition => self.formula(condition),
        };
        format!(" | {condition} : {}", self.term(&case.value, sort))
    }
}
