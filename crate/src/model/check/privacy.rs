//! In a weak model, a transition may touch only its actor's cells of a non-weak array.
//!
//! Invariant: a cell with another first index `x` passes only if, supposing that `x` is not the
//! actor, it can make no difference: the tests `x = actor` around it settle the outcome by
//! themselves. The search's soundness rests on this.

use super::Errors;
use crate::model::{Access, Assigned, Formula, Op, Proc, Span, Term, Transition, Var, VarId};
use crate::syntax::{Diagnostic, quote};

/// What a formula comes to when all that is known is whether two processes are equal.
fn settled(formula: &Formula, known: &impl Fn(Proc, Proc) -> Option<bool>) -> Option<bool> {
    let decided_by = |value: bool, parts: &[Formula]| {
        parts.iter().fold(Some(!value), |so_far, part| match settled(part, known) {
            found if found == Some(value) || so_far == Some(value) => Some(value),
            found => found.and(so_far),
        })
    };
    match formula {
        Formula::Const(value) => Some(*value),
        Formula::Compare(it) => match (&it.left, &it.right) {
            (&Term::Process(a), &Term::Process(b)) => match (it.op, known(a, b).or(known(b, a))?) {
                (Op::Eq, equal) => Some(equal),
                (Op::Ne, equal) => Some(!equal),
                (Op::Lt, equal) => equal.then_some(false),
                (Op::Le, equal) => equal.then_some(true),
            },
            _ => None,
        },
        Formula::And(parts) => decided_by(false, parts),
        Formula::Or(parts) => decided_by(true, parts),
        Formula::Fence(_) | Formula::Forall(_) | Formula::Exists(_) => None,
    }
}

/// Whether `guard` can hold only if a parameter and a named process differ.
pub fn keeps_apart(guard: &Formula, one: Proc, other: Proc) -> bool {
    let (param, named) = if matches!(one, Proc::Bound(_)) { (one, other) } else { (other, one) };
    let known = |a, b| (a == param && matches!(b, Proc::Named(_))).then_some(b == named);
    settled(guard, &known) == Some(false)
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
    fn settled(&self, formula: &Formula) -> Option<bool> {
        settled(formula, &|a, b| (a == self.actor && b == self.other).then_some(false))
    }

    fn is_foreign(&self, access: &Access) -> bool {
        owner(access, self.vars) == Some(self.other)
    }

    /// Reports each of `other`'s cells that still matters to the transition.
    fn touches(&self, transition: &Transition, report: &mut impl FnMut(VarId, Span)) {
        if self.settled(&transition.guard) == Some(false) {
            return;
        }
        self.reads(&transition.guard, report);
        for update in &transition.updates {
            let target = &update.target;
            let Assigned::Cases(cases) = &update.value else {
                self.is_foreign(target).then(|| report(target.var, update.span));
                continue;
            };
            for case in cases {
                let applies = self.settled(&case.condition);
                self.reads(&case.condition, report);
                let keeps = matches!(&case.value, Term::Read(read) if read == target);
                if applies != Some(false) && !keeps {
                    let mut touched = case.value.reads().chain([target]);
                    touched
                        .find(|it| self.is_foreign(it))
                        .inspect(|it| report(it.var, update.span));
                }
                if applies == Some(true) {
                    break;
                }
            }
        }
    }

    fn reads(&self, formula: &Formula, report: &mut impl FnMut(VarId, Span)) {
        match formula {
            Formula::Compare(it) => {
                let mut reads = it.left.reads().chain(it.right.reads());
                reads.find(|read| self.is_foreign(read)).inspect(|read| report(read.var, it.span));
            }
            Formula::And(parts) | Formula::Or(parts) if self.settled(formula).is_none() => {
                parts.iter().for_each(|part| self.reads(part, report));
            }
            Formula::Forall(inner) | Formula::Exists(inner) => self.reads(&inner.body, report),
            _ => {}
        }
    }
}
