//! Formulas, checked and put in negation normal form in one pass.
//!
//! Invariant: nothing is simplified away, and no `And` or `Or` has a part of its own kind.

use std::cell::Cell;

use super::all;
use super::names::distinct;
use super::scope::{Binding, Place, Scope};
use crate::languages::cub::syntax::tree::{Expr, ExprKind, Name, Quantifier};
use crate::model::{BOOL, Comparison, Formula, Op, Proc, Quantified, Sort, Term};
use crate::text::{Diagnostic, Span, quote};

/// The conjunction of `parts`, or else their disjunction.
fn join(is_and: bool, parts: impl IntoIterator<Item = Option<Formula>>) -> Option<Formula> {
    let mut flat = Vec::new();
    for part in all(parts.into_iter())? {
        match (is_and, part) {
            (true, Formula::And(inner)) | (false, Formula::Or(inner)) => flat.extend(inner),
            (_, other) => flat.push(other),
        }
    }
    Some(if is_and { Formula::And(flat) } else { Formula::Or(flat) })
}

impl<'a> Scope<'a> {
    /// `expr` if `sign` is true, and its negation if not.
    pub fn formula(&mut self, expr: &'a Expr, sign: bool) -> Option<Formula> {
        self.descend(expr.span, |this| match &expr.kind {
            ExprKind::Const(value) => Some(Formula::Const(*value == sign)),
            ExprKind::Fence => this.fence(expr.span, sign),
            ExprKind::Compare(op, sides) => {
                this.with_indices(expr.span, |this| this.comparison(*op, sides, expr.span, sign))
            }
            ExprKind::Not(inner) => this.formula(inner, !sign),
            ExprKind::And(parts) => join(sign, parts.iter().map(|it| this.formula(it, sign))),
            ExprKind::Or(parts) => join(!sign, parts.iter().map(|it| this.formula(it, sign))),
            ExprKind::Implies(sides) => join(
                !sign,
                [(&sides[0], !sign), (&sides[1], sign)].map(|(it, sign)| this.formula(it, sign)),
            ),
            ExprKind::Iff(sides) => this.either(&sides[0], [(&sides[1], sign), (&sides[1], !sign)]),
            ExprKind::If(parts) => this.either(&parts[0], [(&parts[1], sign), (&parts[2], sign)]),
            ExprKind::Quantifier(it) => this.scoped(|this| this.quantifier(it, expr.span, sign)),
            ExprKind::Call(name, arguments) => {
                this.with_indices(expr.span, |this| this.call(**name, arguments, expr.span, sign))
            }
            _ => this.argument(expr, sign),
        })
    }

    /// The first branch where `test` holds, and the second where it does not.
    fn either(&mut self, test: &'a Expr, branches: [(&'a Expr, bool); 2]) -> Option<Formula> {
        let cases = [true, false].into_iter().zip(branches).map(|(holds, branch)| {
            join(true, [(test, holds), branch].into_iter().map(|(it, sign)| self.formula(it, sign)))
        });
        join(false, cases)
    }

    fn fence(&mut self, span: Span, sign: bool) -> Option<Formula> {
        let (message, help) = match self.place {
            Place::Unused => return Some(Formula::Const(true)),
            // With nothing to buffer, every buffer is empty.
            Place::Guard if sign && !self.names.is_weak => return Some(Formula::Const(true)),
            Place::Guard if sign => return Some(Formula::Fence(span)),
            Place::Guard => (
                "`fence()` cannot be negated",
                "keep it out of `not`, `<=>`, the left of `=>` and the test of `if`",
            ),
            _ => ("`fence()` belongs in a guard", "move it to a transition's `requires { ... }`"),
        };
        self.errors.fail(|| Diagnostic::new(message, span).with_help(help))
    }

    #[inline(never)] // Keeps its locals out of the frames of the recursion.
    fn comparison(
        &mut self,
        op: Op,
        sides: &'a [Expr; 2],
        span: Span,
        sign: bool,
    ) -> Option<Formula> {
        let (left, right) = (self.term(&sides[0]), self.term(&sides[1]));
        let (left, right) = (left?, right?);
        let sort = self.common_sort(&left, &right, span)?;
        if matches!(op, Op::Lt | Op::Le) && matches!(sort, Sort::Enum(_) | Sort::Abstract(_)) {
            let message = format!("values of type `{}` have no order", self.sort_name(sort));
            let help = "compare them with `=` or `<>`";
            return self.errors.fail(|| Diagnostic::new(message, span).with_help(help));
        }
        let (op, left, right) = match (op, sign) {
            (_, true) => (op, left, right),
            (Op::Eq, false) => (Op::Ne, left, right),
            (Op::Ne, false) => (Op::Eq, left, right),
            (Op::Lt, false) => (Op::Le, right, left),
            (Op::Le, false) => (Op::Lt, right, left),
        };
        Some(Formula::Compare(Comparison { op, sort, left: left.term, right: right.term, span }))
    }

    #[inline(never)]
    fn quantifier(&mut self, it: &'a Quantifier, span: Span, sign: bool) -> Option<Formula> {
        distinct(it.names.iter().copied(), self.errors);
        let first = self.processes.len();
        for &name in &it.names {
            self.bind_process(name)?;
        }
        let mut body = self.formula(&it.body, sign)?;
        for level in (first..self.processes.len()).rev() {
            let is_spelt_out = it.other && self.indices.added > 0;
            if is_spelt_out {
                body = self.sparing(level, it.universal == sign, body, span);
            }
            let params = 0..if it.other && !is_spelt_out { self.params } else { 0 };
            let except = params.chain(first..level).map(Proc::Bound).collect();
            let name = self.processes[level].clone();
            let inner = Box::new(Quantified { name, except, body, span });
            body =
                if it.universal == sign { Formula::Forall(inner) } else { Formula::Exists(inner) };
        }
        Some(body)
    }

    #[inline(never)]
    fn call(
        &mut self,
        name: Name<'a>,
        arguments: &'a [Expr],
        span: Span,
        sign: bool,
    ) -> Option<Formula> {
        let params = self.callee(name, arguments.len(), span)?;
        let bindings: Vec<_> = arguments.iter().map(|it| self.binding(it)).collect();
        self.callers.push(self.locals.take());
        let bound = all(params.iter().zip(bindings).map(|(&param, it)| self.bind(param, it)));
        self.expanding.push(name.text);
        let body = bound.and_then(|_| self.formula(&self.names.predicates[name.text].body, sign));
        self.expanding.pop();
        let caller = self.callers.pop().flatten();
        // An argument that the body ignores is still part of the text, and may lock a transition.
        for local in self.visible().cloned().collect::<Vec<_>>() {
            if let Binding::Formula { expr, locals, used } = &local.binding
                && !used.get()
            {
                self.locals.clone_from(locals);
                self.formula(expr, true);
            }
        }
        self.locals = caller;
        body
    }

    /// The parameters of the predicate that a call names, if the call is a valid one.
    fn callee(&mut self, name: Name<'a>, count: usize, span: Span) -> Option<&'a [Name<'a>]> {
        let (predicates, quoted) = (&self.names.predicates, quote(name.text));
        let Some(predicate) = predicates.get(name.text) else {
            return self.errors.fail(|| match name.text {
                "store_fence" => Diagnostic::new("`store_fence()` is no condition", span)
                    .with_help("it never waits: put it first among the updates"),
                "fence" => Diagnostic::new("`fence()` takes no arguments", span),
                _ => Diagnostic::new(format!("unknown predicate {quoted}"), name.span)
                    .suggest(name.text, predicates.keys().copied().chain(["fence"])),
            });
        };
        self.used.insert(name.text);
        let expected = predicate.params.len();
        let message = if self.expanding.contains(&name.text) {
            format!("{quoted} is defined in terms of itself")
        } else if expected != count {
            let plural = if expected == 1 { "" } else { "s" };
            format!("{quoted} takes {expected} argument{plural}, not {count}")
        } else {
            self.spend(count, span)?;
            return Some(&predicate.params);
        };
        self.errors.fail(|| Diagnostic::new(message, span))
    }

    fn binding(&mut self, argument: &'a Expr) -> Binding<'a> {
        let is_term = match &argument.kind {
            ExprKind::Local(name) => {
                !self.lookup(name).is_some_and(|it| matches!(it.binding, Binding::Formula { .. }))
            }
            ExprKind::Number { .. } | ExprKind::Named(_) | ExprKind::Cell(_) => true,
            kind => matches!(kind, ExprKind::Sum(_) | ExprKind::Product(_)),
        };
        if is_term {
            return self.term(argument).map_or(Binding::Unknown, Binding::Term);
        }
        Binding::Formula { expr: argument, locals: self.locals.clone(), used: Cell::new(false) }
    }

    /// What looks like a term is a formula only if it names a predicate's argument that is one.
    #[inline(never)]
    fn argument(&mut self, expr: &'a Expr, sign: bool) -> Option<Formula> {
        if let ExprKind::Local(name) = expr.kind
            && let Some(local) = self.lookup(name)
            && let Binding::Formula { expr, locals, used } = &local.binding
        {
            used.set(true);
            // The argument is the caller's text, so in `f(f(x))` nothing calls itself.
            let callee =
                (self.expanding.pop(), std::mem::replace(&mut self.locals, locals.clone()));
            let caller = self.callers.pop();
            let formula = self.formula(expr, sign);
            self.callers.extend(caller);
            self.expanding.extend(callee.0);
            self.locals = callee.1;
            return formula;
        }
        let found = self.term(expr)?;
        let help = match (&found.term, found.sort) {
            (Term::Constructor(_), Sort::Enum(BOOL)) => {
                "the formulas are `true` and `false`, in lower case"
            }
            (_, Sort::Enum(BOOL)) => "compare it: add `= True`",
            _ => "compare it with something, using `=`, `<>` or `<`",
        };
        let message =
            format!("expected a formula, found a value of type `{}`", self.sort_name(found.sort));
        self.errors.fail(|| Diagnostic::new(message, expr.span).with_help(help))
    }
}
