//! In a weak model, a transition may touch only its actor's cells of a non-weak array.
//!
//! Invariant: a cell with another first index `x` passes only if, supposing that `x` is not the
//! actor, it can make no difference: the tests `x = actor` around it settle the outcome by
//! themselves. The search's soundness rests on this.

use super::Errors;
use crate::model::{
    Access, Assigned, Comparison, Formula, Op, Proc, Term, Transition, Update, Var, VarId,
};
use crate::text::{Diagnostic, Span, quote};

/// What a formula comes to when all that is known is whether two processes are equal. The
/// comparisons on which it still depends are added to `open`.
fn settled<'f>(
    formula: &'f Formula,
    known: &impl Fn(Proc, Proc) -> Option<bool>,
    open: &mut Vec<&'f Comparison>,
) -> Option<bool> {
    let (decisive, parts) = match formula {
        Formula::And(parts) => (false, parts),
        Formula::Or(parts) => (true, parts),
        Formula::Const(value) => return Some(*value),
        Formula::Fence(_) => return None,
        // What is known of its variable holds only inside it.
        Formula::Forall(inner) | Formula::Exists(inner) => {
            return settled(&inner.body, known, open).and(None);
        }
        Formula::Compare(it) => {
            let (&Term::Process(a), &Term::Process(b)) = (&it.left, &it.right) else {
                open.push(it);
                return None;
            };
            let equal = known(a, b).or(known(b, a))?;
            return match it.op {
                Op::Eq => Some(equal),
                Op::Ne => Some(!equal),
                Op::Lt => equal.then_some(false),
                Op::Le => equal.then_some(true),
            };
        }
    };
    let (before, mut value) = (open.len(), Some(!decisive));
    for part in parts {
        let found = settled(part, known, open);
        if found == Some(decisive) {
            open.truncate(before);
            return found;
        }
        value = found.and(value);
    }
    value
}

/// Whether `guard` can hold only if a parameter and a named process differ.
pub fn keeps_apart(guard: &Formula, one: Proc, other: Proc) -> bool {
    let (param, named) = if matches!(one, Proc::Bound(_)) { (one, other) } else { (other, one) };
    let known = |a, b| (a == param && matches!(b, Proc::Named(_))).then_some(b == named);
    settled(guard, &known, &mut Vec::new()) == Some(false)
}

pub fn check(transition: &Transition, vars: &[Var], errors: &mut Errors) {
    let Some(index) = transition.actor else { return };
    let actor = Proc::Bound(index);
    let mut owners = Vec::new();
    let mut note = |access: &Access| {
        owners.extend(owner(access, vars).filter(|it| *it != actor && !owners.contains(it)));
        false
    };
    transition.guard.any_read(&mut note);
    for update in &transition.updates {
        note(&update.target);
        let Assigned::Cases(cases) = &update.value else { continue };
        for case in cases {
            case.condition.any_read(&mut note);
            case.value.reads().any(&mut note);
        }
    }
    for other in owners {
        Supposition { vars, actor, other }.touches(transition, &mut |var, span| {
            errors.add(|| {
                let (name, actor) = (&vars[var].name, &transition.params[index]);
                let message = format!("{} is private, and this touches another process's cell", quote(name));
                Diagnostic::new(message, span).with_help(format!(
                    "declare it as `weak array {name}` to share it, or index it by the acting process `{actor}`"
                ))
            });
        });
    }
}

/// The process whose private state a cell is part of.
fn owner(access: &Access, vars: &[Var]) -> Option<Proc> {
    let var = &vars[access.var];
    access.indices.first().copied().filter(|_| !var.weak && !var.constant)
}

/// That `other` is not the actor.
struct Supposition<'a> {
    vars: &'a [Var],
    actor: Proc,
    other: Proc,
}

impl Supposition<'_> {
    /// Reports each of `other`'s cells that still matters to the transition.
    fn touches(&self, transition: &Transition, report: &mut impl FnMut(VarId, Span)) {
        if self.test(&transition.guard, report) == Some(false) {
            return;
        }
        for Update { target, value, span, .. } in &transition.updates {
            let Assigned::Cases(cases) = value else {
                self.report_first([target].into_iter(), *span, report);
                continue;
            };
            for case in cases {
                let applies = self.test(&case.condition, report);
                let keeps = matches!(&case.value, Term::Read(read) if read == target);
                if applies != Some(false) && !keeps {
                    self.report_first(case.value.reads().chain([target]), *span, report);
                }
                if applies == Some(true) {
                    break;
                }
            }
        }
    }

    /// What the formula comes to. It reports each of `other`'s cells on which that depends.
    fn test(&self, formula: &Formula, report: &mut impl FnMut(VarId, Span)) -> Option<bool> {
        let mut open = Vec::new();
        let known = |a, b| (a == self.actor && b == self.other).then_some(false);
        let value = settled(formula, &known, &mut open);
        for it in open {
            self.report_first(it.left.reads().chain(it.right.reads()), it.span, report);
        }
        value
    }

    fn report_first<'c>(
        &self,
        mut cells: impl Iterator<Item = &'c Access>,
        span: Span,
        report: &mut impl FnMut(VarId, Span),
    ) {
        if let Some(cell) = cells.find(|cell| owner(cell, self.vars) == Some(self.other)) {
            report(cell.var, span);
        }
    }
}
