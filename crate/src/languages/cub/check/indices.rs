//! An index that is a cell's value, as in `L[M[p]]`.
//!
//! The model has only process variables for indices, so the value gets one that equals it. In a
//! comparison that is an `exists`. In a target or a value it is a parameter, and since parameters
//! are distinct, the transition has a copy for each one that the value may be, and for a new one.
//!
//! Invariant: the copies of a transition share its name and its spans, and at most one of them is
//! enabled for given processes in a given state. A transition with no such index is its only copy.

use super::scope::Scope;
use crate::languages::cub::syntax::tree;
use crate::model::{
    Comparison, Formula, MAX_PROCESSES, Op, Proc, Quantified, Sort, Term, Transition, Var,
};
use crate::text::{Diagnostic, Span};

/// The most different values that may be indices in the targets and values of one transition.
const MAX_INDICES: usize = 4;

#[derive(Default)]
pub struct Indices {
    /// In a comparison or a call: the values met so far, which the newest process variables equal.
    open: Option<Vec<Term>>,
    /// In the copy at hand, the parameter that each value of the updates equals, with its name.
    plan: Vec<(usize, String)>,
    /// Those values, as they are met. One more than the plan has means that the plan is too short.
    met: Vec<(Term, Span)>,
    /// How many parameters the copy has beyond those in the text.
    pub added: usize,
}

impl Indices {
    /// Whether the updates of the transition at hand have a value for an index.
    pub fn is_planned(&self) -> bool {
        !self.plan.is_empty()
    }
}

fn process_test(op: Op, left: Term, right: Term, span: Span) -> Formula {
    Formula::Compare(Comparison { op, sort: Sort::Proc, left, right, span })
}

fn equals(level: usize, value: Term, span: Span) -> Formula {
    process_test(Op::Eq, value, Term::Process(Proc::Bound(level)), span)
}

/// `first` and `rest`, or else `first` or `rest`, as one flat list.
fn joined(is_and: bool, mut first: Vec<Formula>, rest: Formula) -> Formula {
    match (is_and, rest) {
        (_, rest) if first.is_empty() => return rest,
        (true, Formula::And(parts)) | (false, Formula::Or(parts)) => first.extend(parts),
        (_, other) => first.push(other),
    }
    if is_and { Formula::And(first) } else { Formula::Or(first) }
}

/// A name for the process variable that equals a cell.
fn name_for(value: &Term, vars: &[Var]) -> String {
    value.reads().map(|it| format!("the_{}", vars[it.var].name)).collect()
}

impl<'a> Scope<'a> {
    /// The process variable that equals `value`, a cell of type `proc`.
    pub fn index(&mut self, value: Term, span: Span) -> Option<Proc> {
        if let Some(open) = &mut self.indices.open {
            let first = self.processes.len() - open.len();
            if let Some(at) = open.iter().position(|it| *it == value) {
                return Some(Proc::Bound(first + at));
            }
            open.push(value.clone());
            return self.add_process(name_for(&value, &self.names.vars), span);
        }
        let ranges = |it: &Proc| matches!(*it, Proc::Bound(level) if level >= self.params);
        if value.reads().any(|it| it.indices.iter().any(ranges)) {
            return self.errors.fail(|| {
                Diagnostic::new(
                    "in a target or a value, this index cannot depend on one that ranges",
                    span,
                )
                .with_help("test it in a case, as in `A[j] := case | L[M[j]] = True : True`")
            });
        }
        let Indices { plan, met, .. } = &mut self.indices;
        let at = met.iter().position(|it| it.0 == value).unwrap_or_else(|| {
            met.push((value, span));
            met.len() - 1
        });
        // Beyond the plan any process will do, since this copy is only made to find the value.
        Some(plan.get(at).map_or(Proc::Named(at), |it| Proc::Bound(it.0)))
    }

    /// The formula that `check` makes, where each value that it uses as an index is a running process.
    #[inline(never)] // Keeps its locals out of the frames of the recursion.
    pub fn with_indices(
        &mut self,
        span: Span,
        check: impl FnOnce(&mut Self) -> Option<Formula>,
    ) -> Option<Formula> {
        let (first, outer) = (self.processes.len(), self.indices.open.replace(Vec::new()));
        let formula = check(self);
        self.close_indices(first, outer, formula, span)
    }

    /// Binds the process variables from `first` on, and goes back to the `outer` comparison or call.
    #[inline(never)]
    fn close_indices(
        &mut self,
        first: usize,
        outer: Option<Vec<Term>>,
        formula: Option<Formula>,
        span: Span,
    ) -> Option<Formula> {
        let values = std::mem::replace(&mut self.indices.open, outer).unwrap_or_default();
        let names = self.processes.split_off(first);
        let bound = values.into_iter().zip(names).enumerate();
        Some(bound.rfold(formula?, |body, (at, (value, name))| {
            let body = joined(true, vec![equals(first + at, value, span)], body);
            Formula::Exists(Box::new(Quantified { name, except: Vec::new(), body, span }))
        }))
    }

    /// The body of `forall_other` or `exists_other` in a copy that has more parameters than its
    /// text. Only those of the text are left out, which the model has to spell out.
    #[inline(never)]
    pub fn sparing(&self, level: usize, universal: bool, body: Formula, span: Span) -> Formula {
        let op = if universal { Op::Eq } else { Op::Ne };
        let test = |param| {
            let [own, other] = [level, param].map(|it| Term::Process(Proc::Bound(it)));
            process_test(op, own, other, span)
        };
        joined(!universal, (0..self.params - self.indices.added).map(test).collect(), body)
    }

    /// Every copy of a transition.
    pub fn copies(&mut self, source: &'a tree::Transition) -> Option<Vec<Transition>> {
        let (mut copies, mut plans) = (Vec::new(), vec![Vec::new()]);
        while let Some(plan) = plans.pop() {
            self.indices = Indices { plan, ..Indices::default() };
            let copy = self.transition(source);
            let Indices { plan, met, .. } = std::mem::take(&mut self.indices);
            let copy = copy?;
            let Some((value, span)) = met.get(plan.len()) else {
                copies.extend(copy);
                continue;
            };
            if plan.len() == MAX_INDICES || self.params == MAX_PROCESSES {
                let message = format!(
                    "this passes the limit of {MAX_INDICES} indices that are values in one transition's updates"
                );
                return self.errors.fail(|| Diagnostic::new(message, *span));
            }
            let longer =
                |param| [&plan[..], &[(param, name_for(value, &self.names.vars))]].concat();
            plans.extend((0..=self.params).rev().map(longer));
        }
        Some(copies)
    }

    /// Gives the copy at hand the parameters that its plan adds.
    pub fn add_parameters(&mut self, span: Span) -> Option<()> {
        for (param, name) in self.indices.plan.clone() {
            if param == self.params {
                self.add_process(name, span)?;
                self.params += 1;
                self.indices.added += 1;
            }
        }
        Some(())
    }

    /// The guard of the copy at hand. `None` if there is no such copy: its plan is too short, or the
    /// guard says that a value is not the parameter that the plan makes it.
    pub fn guard_of_copy(&self, guard: Formula) -> Option<Formula> {
        let Indices { plan, met, .. } = &self.indices;
        if met.len() > plan.len() {
            return None;
        }
        let known =
            || met.iter().zip(plan).map(|((value, span), (param, _))| (value, *span, *param));
        let mut parts: Vec<_> =
            known().map(|(value, span, param)| equals(param, value.clone(), span)).collect();
        let planned = |term: &Term| known().find(|it| it.0 == term).map(|it| Proc::Bound(it.2));
        let written = |term: &Term| if let Term::Process(it) = term { Some(*it) } else { None };
        for part in guard.conjuncts() {
            let Formula::Compare(it @ Comparison { op: Op::Eq | Op::Ne, .. }) = part else {
                continue;
            };
            let sides = [&it.left, &it.right];
            match sides.map(|side| planned(side).or(written(side))) {
                _ if sides.iter().all(|side| planned(side).is_none()) => {}
                [Some(Proc::Bound(a)), Some(Proc::Bound(b))] if (a == b) != (it.op == Op::Eq) => {
                    return None;
                }
                [Some(a), Some(b @ Proc::Named(_))] | [Some(b @ Proc::Named(_)), Some(a)] => {
                    parts.push(process_test(it.op, Term::Process(a), Term::Process(b), it.span));
                }
                _ => {}
            }
        }
        Some(joined(true, parts, guard))
    }
}
