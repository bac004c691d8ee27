//! Where a model that Cubicle takes too means something else there.
//!
//! Invariant: it changes nothing. The model keeps the meaning that the language reference gives it.

use super::syntax;
use super::syntax::tree::{Declaration, Expr, ExprKind, Statement};
use crate::model::{Formula, Model, Op, Proc, Quantified, Term};
use crate::text::{Span, Warning};

const OPEN_CASE: &str = "a `case` has no `_`. A cell that matches no case keeps its value here, but \
    Cubicle lets it take any. End with `| _ :` and a value, and the two agree";
const LOOSE_EXISTS: &str = "the process of an `exists` may be one of the parameters here, but Cubicle \
    makes it differ from them. Write `exists_other` for that meaning, or add a parameter";

/// `model` is what `source` loads as.
pub fn differences(source: &str, model: &Model) -> Vec<Warning> {
    if model.is_weak() {
        return Vec::new();
    }
    let mut loose = Vec::new();
    for property in model.unsafes.iter().chain(&model.invariants) {
        let params = property.params.len();
        find_loose(&property.formula, params, params, &mut loose);
    }
    // A value as an index makes an `exists` too, which the text does not have.
    let keyword = |span: &Span| source[span.start..].split(|c: char| !c.is_alphanumeric()).next();
    loose.retain(|span| matches!(keyword(span), Some("exists" | "forall")));
    let kinds = [(OPEN_CASE, open_cases(source)), (LOOSE_EXISTS, loose)];
    kinds.into_iter().filter_map(|(clause, spans)| Warning::at(source, spans, clause)).collect()
}

fn open_cases(source: &str) -> Vec<Span> {
    let always =
        |it: &Option<Expr>| it.as_ref().is_none_or(|it| matches!(it.kind, ExprKind::Const(true)));
    let mut spans = Vec::new();
    for declaration in syntax::parse(source).declarations {
        let Declaration::Transition(transition) = declaration else { continue };
        for statement in transition.statements {
            if let Statement::Update(update) = statement
                && update.cases.is_some_and(|cases| !cases.iter().any(|it| always(&it.0)))
            {
                spans.push(update.target.span);
            }
        }
    }
    spans
}

/// `level` is that of the next process variable to be bound.
fn find_loose(formula: &Formula, params: usize, level: usize, spans: &mut Vec<Span>) {
    match formula {
        Formula::And(parts) | Formula::Or(parts) => {
            parts.iter().for_each(|part| find_loose(part, params, level, spans));
        }
        Formula::Exists(inner) if !(0..params).all(|it| is_apart(inner, level, it)) => {
            spans.push(inner.span);
        }
        Formula::Exists(inner) | Formula::Forall(inner) => {
            find_loose(&inner.body, params, level + 1, spans)
        }
        Formula::Const(_) | Formula::Compare(_) | Formula::Fence(_) => {}
    }
}

/// Whether the text itself keeps a quantifier's process from being the parameter.
fn is_apart(quantified: &Quantified, level: usize, param: usize) -> bool {
    let [own, other] = [level, param].map(|it| Term::Process(Proc::Bound(it)));
    let parts = |part: &&Formula| {
        matches!(part, Formula::Compare(it) if matches!(it.op, Op::Ne | Op::Lt)
            && [[&own, &other], [&other, &own]].contains(&[&it.left, &it.right]))
    };
    quantified.except.contains(&Proc::Bound(param)) || quantified.body.conjuncts().iter().any(parts)
}
