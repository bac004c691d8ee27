//! Calls: the built-in operations, and the user's functions, which are inlined.
//!
//! Invariant: arguments are worked out once, left to right, before the call does anything.

use super::Lowering;
use super::code::{Builder, Frame, Runner};
use super::types::{Typed, common};
use crate::languages::program::syntax::habits::habit;
use crate::languages::program::syntax::tree::{Block, Expr, Function, Name};
use crate::model::Op as Relation;
use crate::text::{Diagnostic, Span, quote};
use crate::threads::{Location, Mark, Op, Role, Term, Type};

/// Each with how it is written.
const BUILT_IN: [(&str, &str); 12] = [
    ("load", "load(x, acquire)"),
    ("store", "store(x, value, release)"),
    ("await", "await(condition)"),
    ("assert", "assert(condition)"),
    ("assume", "assume(condition)"),
    ("fence", "fence()"),
    ("choose", "choose()"),
    ("min", "min(a, b)"),
    ("max", "max(a, b)"),
    ("swap", "swap(x, new)"),
    ("fetch_add", "fetch_add(x, amount)"),
    ("cas", "cas(x, old, new)"),
];

impl<'t> Lowering<'t> {
    #[inline(never)] // Keeps its locals out of the frames of the recursion.
    pub(super) fn call_for_value(
        &mut self,
        name: Name<'t>,
        arguments: &'t [Expr<'t>],
        span: Span,
    ) -> Option<Typed> {
        self.call(name, arguments, span)?.or_else(|| {
            let message = format!("{} gives no value", quote(name.text));
            self.refuse(message, "call it as a statement of its own", span)
        })
    }

    /// The call's value, if it has one.
    pub(super) fn call(
        &mut self,
        name: Name<'t>,
        arguments: &'t [Expr<'t>],
        span: Span,
    ) -> Option<Option<Typed>> {
        if let Some(function) = self.functions.get(name.text) {
            return self.call_function(function, arguments, span);
        }
        match (name.text, arguments) {
            ("await", [test]) => self.wait(test, span)?,
            ("assert" | "assume", [test]) => {
                let test = self.expression_of(test, Type::Bool)?;
                self.code.emit(if name.text == "assert" {
                    Op::Assert(test)
                } else {
                    Op::Assume(test)
                });
            }
            ("fence", [] | [_]) => {
                let (_, order) = self.with_order(("fence", 0, &[]), arguments)?;
                self.code.emit_marked(Op::Fence, order.into());
            }
            ("load", [cell] | [cell, _]) => {
                let (_, order) =
                    self.with_order(("load", 1, &[Mark::Release, Mark::AcqRel]), arguments)?;
                let location = self.shared_target("load", cell)?;
                return Some(Some(self.load(location, order.into())));
            }
            ("store", [cell, value] | [cell, value, _]) => {
                let (_, order) =
                    self.with_order(("store", 2, &[Mark::Acquire, Mark::AcqRel]), arguments)?;
                let location = self.shared_target("store", cell)?;
                let value = self.expression_of(value, self.threads.shared[location.shared].kind)?;
                self.code.emit_marked(Op::Store(location, value), order.into());
            }
            ("choose", []) => {
                let choice = self.code.scratch(Type::Bool);
                self.code.emit(Op::Choose(choice));
                return Some(Some(Typed::truth(Term::Local(choice))));
            }
            ("min" | "max", [one, other]) => {
                return self.extreme(name.text == "min", one, other).map(Some);
            }
            ("swap" | "fetch_add", [_, _] | [_, _, _]) | ("cas", [_, _, _] | [_, _, _, _]) => {
                return self.call_update(name.text, arguments).map(Some);
            }
            _ => return self.miscalled(name, span),
        }
        Some(None)
    }

    #[cold]
    fn miscalled<T>(&mut self, name: Name, span: Span) -> Option<T> {
        let known = self.functions.keys().copied().chain(BUILT_IN.map(|it| it.0));
        self.fail(match BUILT_IN.iter().find(|it| it.0 == name.text) {
            Some((_, form)) => {
                let is_ordered = form.contains("(x") || name.text == "fence";
                let more = if is_ordered {
                    ", with at most one memory order as a last argument"
                } else {
                    ""
                };
                Diagnostic::new(format!("`{}` has the wrong number of arguments", name.text), span)
                    .with_help(format!("write `{form}`{more}"))
            }
            None => habit(name.text, name.span).unwrap_or_else(|| {
                Diagnostic::new(format!("unknown function {}", quote(name.text)), name.span)
                    .with_help(format!("define it, as in `void {}() {{ ... }}`", name.text))
                    .suggest(name.text, known)
            }),
        })
    }

    fn wait(&mut self, test: &'t Expr<'t>, span: Span) -> Option<()> {
        if self.code.is_atomic() {
            let message = "within `atomic`, only the first statement may be an `await`";
            return self.refuse(message, "move it to the top of the block, or out of it", span);
        }
        let again = self.code.here();
        let test = self.expression_of(test, Type::Bool)?;
        self.code.branch(test.negated(), again);
        Some(())
    }

    fn extreme(&mut self, is_min: bool, one: &'t Expr<'t>, other: &'t Expr<'t>) -> Option<Typed> {
        let (left, right) = (self.expression(one)?, self.expression(other)?);
        let kind = if common(&left, &right) == Type::Thread { Type::Thread } else { Type::Int };
        let (left, right) =
            (self.convert(left, kind, one.span)?, self.convert(right, kind, other.span)?);
        let (low, high) = if is_min { (&left, &right) } else { (&right, &left) };
        let term = match Term::compare(Relation::Le, low.clone(), high.clone()) {
            Term::Bool(true) => left,
            Term::Bool(false) => right,
            left_wins => self.select(left_wins, Typed::new(left, kind), right),
        };
        Some(Typed::new(term, kind))
    }

    fn call_update(&mut self, operation: &str, arguments: &'t [Expr<'t>]) -> Option<Typed> {
        let count = if operation == "cas" { 3 } else { 2 };
        let (arguments, order) = self.with_order((operation, count, &[]), arguments)?;
        let location = self.shared_target(operation, &arguments[0])?;
        let kind = if operation == "fetch_add" {
            Type::Int
        } else {
            self.threads.shared[location.shared].kind
        };
        let operands =
            arguments[1..].iter().map(|it| self.expression_of(it, kind)).collect::<Option<_>>()?;
        self.update((operation, order), location, operands, arguments[0].span)
    }

    /// `swap`, `fetch_add` or `cas`.
    pub(super) fn update(
        &mut self,
        (operation, order): (&str, Mark),
        location: Location,
        mut operands: Vec<Term>,
        span: Span,
    ) -> Option<Typed> {
        let kind = self.threads.shared[location.shared].kind;
        let (is_alone, end) = (!self.code.is_atomic(), self.code.label());
        if is_alone {
            self.code.emit(Op::Lock);
        }
        let (mut result, mut new) =
            (self.load(location.clone(), order.as_a_load().into()), operands.pop()?);
        if let Some(expected) = operands.pop() {
            result = Typed::truth(Term::compare(Relation::Eq, result.term, expected));
            self.code.branch(result.term.clone().negated(), end);
        } else if operation == "fetch_add" {
            let old = self.convert(result.clone(), Type::Int, span)?;
            let total = self.sum([(1, old), (1, new)], span)?;
            new = self.convert(total, kind, span)?;
        }
        self.code.emit_marked(Op::Store(location, new), order.into());
        self.code.place(end);
        if is_alone {
            self.code.emit(Op::Unlock);
        }
        Some(result)
    }

    fn call_function(
        &mut self,
        function: &'t Function<'t>,
        arguments: &'t [Expr<'t>],
        span: Span,
    ) -> Option<Option<Typed>> {
        let (name, expected) = (quote(function.name.text), function.params.len());
        if self.calling.contains(&function.name.text) {
            return self.refuse(
                format!("{name} calls itself, and there is no recursion"),
                "write a loop",
                span,
            );
        }
        if arguments.len() != expected {
            let plural = if expected == 1 { "" } else { "s" };
            let message =
                format!("{name} takes {expected} argument{plural}, not {}", arguments.len());
            return self.fail(Diagnostic::new(message, span));
        }
        let mut values = Vec::new();
        for (argument, param) in arguments.iter().zip(&function.params) {
            let kind = self.resolve_type(param.0)?;
            values.push(self.expression_of(argument, kind)?);
        }
        self.inline(function, values)
    }

    /// A parameter with no value takes its default.
    fn inline(&mut self, function: &'t Function<'t>, values: Vec<Term>) -> Option<Option<Typed>> {
        let Function { result, name, params, body } = function;
        let kind = if result.text == "void" { None } else { Some(self.resolve_type(*result)?) };
        let mut frame = self.frame_for(body);
        let label = format!("{}()", name.text);
        frame.result = kind.map(|kind| self.code.code.add_local(&label, kind, Role::Scratch));
        let (caller, site) = (std::mem::replace(&mut self.code.frame, frame), self.code.site);
        let mut values = values.into_iter();
        for &(type_name, param) in params {
            let kind = self.resolve_type(type_name);
            self.bind(param, kind, Role::Named, values.next());
        }
        self.calling.push(name.text);
        self.called.push(name.text);
        self.statements(&body.statements);
        self.calling.pop();
        self.code.site = site;
        let Frame { exit, result, .. } = std::mem::replace(&mut self.code.frame, caller);
        let result = result.zip(kind);
        if let Some((result, kind)) = result {
            self.code.emit(Op::Set(result, kind.default_value()));
        }
        self.code.place(exit);
        Some(result.map(|(result, kind)| Typed::new(Term::Local(result), kind)))
    }

    /// A function is checked where it is called. In one that is not, faults still show.
    pub(super) fn check_if_unused(&mut self, function: &'t Function<'t>) {
        if !self.called.contains(&function.name.text) {
            let numbered = self.threads.numbered;
            self.code = Builder::new(Runner::Unknown);
            self.descend(function.name.span, |this| this.inline(function, Vec::new()));
            self.threads.numbered = numbered;
        }
    }

    pub(super) fn frame_for(&mut self, body: &'t Block<'t>) -> Frame<'t> {
        let (frame, twice) = self.code.frame_for(&body.statements);
        for name in twice {
            let message = format!("the label {} stands twice", quote(name.text));
            self.refuse::<()>(message, "rename one of them", name.span);
        }
        frame
    }
}
