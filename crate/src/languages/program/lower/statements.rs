//! Statements, as instructions and jumps.
//!
//! Invariant: every way out of a critical section passes its `Leave`, and every way out of an
//! `atomic` block its `Unlock`. A lap is progress only in a loop that has no way out.

use super::code::{Landing, Loop, Region, Runner};
use super::expressions::Target;
use super::{Lowering, What};
use crate::languages::program::syntax::tree::{
    Block, Expr, ExprKind, Kind, Name, Start, Statement, Variable,
};
use crate::text::{Diagnostic, Span, quote};
use crate::threads::{LocalId, Mark, Op, Role, Term, Type};

/// The most locals that may be in scope at once.
const MAX_LOCALS: usize = 250;

impl<'t> Lowering<'t> {
    pub(super) fn statements(&mut self, statements: &'t [Statement<'t>]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    /// Runs `lower`, and then forgets the names that it declared.
    fn scoped<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let names = self.code.frame.scope.len();
        let outer = std::mem::replace(&mut self.code.frame.block, names);
        let result = lower(self);
        let frame = &mut self.code.frame;
        frame.gone.extend(frame.scope.drain(names..).map(|it| it.0));
        frame.block = outer;
        result
    }

    /// The body of an `if` or a loop. What follows it belongs to the head again.
    fn nested(&mut self, body: &'t Statement<'t>) {
        let site = self.code.site;
        self.scoped(|this| this.statement(body));
        self.code.site = site;
    }

    fn statement(&mut self, statement: &'t Statement<'t>) -> Option<()> {
        let Statement { kind, span, site } = statement;
        self.code.site = *site;
        let first = self.code.len();
        let lowered = self.descend(*site, |this| match kind {
            Kind::Empty => Some(()),
            Kind::Declare(type_name, variables) => this.declaration(*type_name, variables),
            Kind::Assign(target, sign, value) => this.assign(target, *sign, value),
            Kind::Call(Expr { kind: ExprKind::Call(name, arguments), span }) => {
                this.call(*name, arguments, *span).map(drop)
            }
            Kind::Call(_) => unreachable!("the parser takes only a call as a statement"),
            Kind::Block(block) => {
                this.scoped(|this| this.statements(&block.statements));
                Some(())
            }
            Kind::If(test, then, otherwise) => this.choice(test, then, otherwise.as_deref()),
            Kind::Loop { .. } | Kind::Do(..) | Kind::ForIn(..) if this.code.is_atomic() => {
                this.loop_in_atomic(*site)
            }
            Kind::Loop { first, test, each, body } => this.scoped(|this| {
                this.statements(first);
                this.code.site = *site;
                this.repeat(test.as_ref(), each, body, *span)
            }),
            Kind::Do(body, test) => this.repeat_after(body, test, *span),
            Kind::ForIn(variable, range, body) => {
                this.scoped(|this| this.visit(*variable, *range, body, *span))
            }
            Kind::Break | Kind::Continue => this.leave_lap(matches!(kind, Kind::Break), *span),
            Kind::Return(value) => this.leave_body(value.as_ref(), *span),
            Kind::Goto(label) => this.goto(*label),
            Kind::Labelled(label, body) => {
                this.code.place(this.code.frame.landings[label.text].label);
                this.statement(body)
            }
            Kind::Atomic(block) => this.atomic(block, *span),
            Kind::Critical(block) => this.critical(block, *site),
        });
        if lowered.is_some() && !matches!(kind, Kind::Empty | Kind::Block(_) | Kind::Labelled(..)) {
            self.note_steps(*site, first);
        }
        lowered
    }

    /// Declares a local, which starts with `value` or else its default.
    pub(super) fn bind(
        &mut self,
        name: Name<'t>,
        kind: Option<Type>,
        role: Role,
        value: Option<Term>,
    ) -> Option<LocalId> {
        let frame = &self.code.frame;
        if frame.scope[frame.block..].iter().any(|it| it.0 == name.text) {
            let message = format!("{} is already declared in this block", quote(name.text));
            return self.refuse(
                message,
                "leave out the type to assign to it, or choose another name",
                name.span,
            );
        }
        if frame.scope.len() == MAX_LOCALS {
            let message = format!("this passes the limit of {MAX_LOCALS} locals at once");
            return self.fail(Diagnostic::new(message, name.span));
        }
        let local = kind.map(|kind| self.code.code.add_local(name.text, kind, role));
        self.code.frame.scope.push((name.text, local));
        let (local, kind) = local.zip(kind)?;
        self.declare(name.text, name.span, What::Local, self.type_name(kind).into());
        self.code.emit(Op::Set(local, value.unwrap_or(kind.default_value())));
        Some(local)
    }

    #[inline(never)] // Keeps its locals out of the frames of the recursion, as do the next ones.
    fn declaration(&mut self, type_name: Name, variables: &'t [Variable<'t>]) -> Option<()> {
        let kind = self.resolve_type(type_name);
        for Variable { name, length, start } in variables {
            let (kind, value) = match (length, start, kind) {
                (None, Start::Value(value), Some(kind)) => {
                    (Some(kind), self.expression_of(value, kind))
                }
                (None, Start::Value(_) | Start::Default, _) => (kind, None),
                _ => {
                    let help =
                        "use a local for each value, or declare the array `shared` at the top";
                    (
                        self.refuse(
                            "a local holds one value, and cannot be an array",
                            help,
                            name.span,
                        ),
                        None,
                    )
                }
            };
            self.bind(*name, kind, Role::Named, value);
        }
        Some(())
    }

    #[inline(never)]
    fn assign(
        &mut self,
        written: &'t Expr<'t>,
        sign: Option<i64>,
        value: &'t Expr<'t>,
    ) -> Option<()> {
        let (target, span) = (self.target(written)?, written.span);
        let kind = self.type_of(&target);
        if let (Some(sign), Target::Shared(location)) = (sign, &target)
            && self.atomics.contains(&location.shared)
        {
            // As in C++.
            let change = self.expression_of(value, Type::Int)?;
            let change = self.sum([(sign, change)], value.span)?.term;
            return self
                .update(("fetch_add", Mark::SeqCst), location.clone(), vec![change], span)
                .map(drop);
        }
        let value = match sign {
            None => self.expression_of(value, kind)?,
            Some(sign) => {
                let old = self.read(&target);
                let old = self.convert(old, Type::Int, span)?;
                let change = self.expression_of(value, Type::Int)?;
                let new = self.sum([(1, old), (sign, change)], value.span)?;
                self.convert(new, kind, span)?
            }
        };
        match target {
            Target::Local(id) if self.code.code.locals[id].role != Role::Named => {
                return self.refuse(
                    "only its loop can move this variable on",
                    "copy it to another local",
                    span,
                );
            }
            Target::Local(id) => self.code.emit(Op::Set(id, value)),
            Target::Shared(location) => {
                let order = self.plain_order(&location);
                self.code.emit_marked(Op::Store(location, value), order);
            }
        }
        Some(())
    }

    /// A condition, or after a fault one that will do to check the rest.
    fn condition(&mut self, test: &'t Expr<'t>) -> Term {
        self.expression_of(test, Type::Bool).unwrap_or(Term::Bool(true))
    }

    #[inline(never)]
    fn choice(
        &mut self,
        test: &'t Expr<'t>,
        then: &'t Statement<'t>,
        otherwise: Option<&'t Statement<'t>>,
    ) -> Option<()> {
        let (test, second, end) = (self.condition(test), self.code.label(), self.code.label());
        self.code.branch(test.negated(), second);
        self.nested(then);
        self.code.branch(Term::Bool(otherwise.is_some()), end);
        self.code.place(second);
        otherwise.into_iter().for_each(|it| self.nested(it));
        self.code.place(end);
        Some(())
    }

    fn loop_in_atomic(&mut self, span: Span) -> Option<()> {
        let help =
            "to wait, put `await(...)` first in the block; otherwise move the loop out of it";
        self.refuse("`atomic` is one step, so it cannot hold a loop", help, span)
    }

    /// Writes a loop's body, and tells whether a jump leaves it.
    fn lap(&mut self, body: &'t Statement<'t>, span: Span, exit: usize) -> bool {
        let (next, regions) = (self.code.label(), self.code.regions.len());
        self.code.frame.loops.push(Loop { span, next, exit, regions, has_way_out: false });
        self.nested(body);
        self.code.place(next);
        self.code.frame.loops.pop().is_some_and(|it| it.has_way_out)
    }

    #[inline(never)]
    fn repeat(
        &mut self,
        test: Option<&'t Expr<'t>>,
        each: &'t [Statement<'t>],
        body: &'t Statement<'t>,
        span: Span,
    ) -> Option<()> {
        let (head, exit, site) = (self.code.here(), self.code.label(), self.code.site);
        let test = test.map_or(Term::Bool(true), |it| self.condition(it));
        if test != Term::Bool(true) {
            self.code.emit_marked(Op::Branch(test.clone().negated(), exit), Mark::Test.into());
        }
        let has_way_out = self.lap(body, span, exit) || test != Term::Bool(true);
        self.statements(each);
        self.code.site = site;
        self.go_round(Term::Bool(true), head, has_way_out);
        self.code.place(exit);
        Some(())
    }

    #[inline(never)]
    fn repeat_after(
        &mut self,
        body: &'t Statement<'t>,
        test: &'t Expr<'t>,
        span: Span,
    ) -> Option<()> {
        let (head, exit) = (self.code.here(), self.code.label());
        let jumps_out = self.lap(body, span, exit);
        let test = self.condition(test);
        let has_way_out = jumps_out || test != Term::Bool(true);
        self.go_round(test, head, has_way_out);
        self.code.place(exit);
        Some(())
    }

    fn go_round(&mut self, test: Term, head: usize, has_way_out: bool) {
        if !has_way_out {
            self.code.emit(Op::Progress);
        }
        self.code.branch(test, head);
    }

    #[inline(never)]
    fn visit(
        &mut self,
        variable: Name<'t>,
        range: Name,
        body: &'t Statement<'t>,
        span: Span,
    ) -> Option<()> {
        let skips_me = range.text == "others";
        if skips_me && self.code.runner == Runner::Finale {
            self.refuse::<()>(
                "`final` is no thread, so it has no `others`",
                "write `threads`",
                range.span,
            );
        }
        let cursor = self.bind(variable, Some(Type::Thread), Role::Cursor { skips_me }, None)?;
        let (head, exit) = (self.code.here(), self.code.label());
        self.code.emit(Op::Advance(cursor, exit));
        self.code.regions.push(Region::Visit(span));
        self.lap(body, span, exit);
        self.code.regions.pop();
        self.code.branch(Term::Bool(true), head);
        self.code.place(exit);
        Some(())
    }

    fn leave_lap(&mut self, is_break: bool, span: Span) -> Option<()> {
        let Some(innermost) = self.code.frame.loops.last_mut() else {
            return self.refuse(
                "this stands in no loop",
                "to leave a function or a thread, write `return;`",
                span,
            );
        };
        innermost.has_way_out |= is_break;
        let (regions, label) =
            (innermost.regions, if is_break { innermost.exit } else { innermost.next });
        self.code.jump_out(regions, label);
        Some(())
    }

    #[inline(never)]
    fn leave_body(&mut self, value: Option<&'t Expr<'t>>, span: Span) -> Option<()> {
        match (value, self.code.frame.result) {
            (None, None) => {}
            (Some(value), Some(result)) => {
                let value = self.expression_of(value, self.code.code.locals[result].kind)?;
                self.code.emit(Op::Set(result, value));
            }
            (Some(value), None) => {
                return self.refuse(
                    "there is nobody to take this value",
                    "write `return;`",
                    value.span,
                );
            }
            (None, Some(_)) => {
                return self.refuse(
                    "this function gives a value",
                    "write one after `return`",
                    span,
                );
            }
        }
        self.code.frame.loops.iter_mut().for_each(|it| it.has_way_out = true);
        self.code.jump_out(self.code.frame.regions, self.code.frame.exit);
        Some(())
    }

    #[inline(never)]
    fn goto(&mut self, name: Name) -> Option<()> {
        let frame = &self.code.frame;
        let Some(Landing { label, span, regions }) = frame.landings.get(name.text).cloned() else {
            let error =
                Diagnostic::new(format!("there is no label {} here", quote(name.text)), name.span)
                    .with_help(format!(
                        "write `{}:` before a statement of this function or thread",
                        name.text
                    ));
            return self.fail(error.suggest(name.text, frame.landings.keys().copied()));
        };
        if !self.code.regions[frame.regions..].starts_with(&regions) {
            let message = "a jump cannot enter `critical`, `atomic` or a loop over threads";
            return self.refuse(message, "put the label before it", name.span);
        }
        let open = frame.regions + regions.len();
        let stays_atomic =
            self.code.regions[..open].iter().any(|it| matches!(it, Region::Atomic(_)));
        if stays_atomic && span.start < name.span.start {
            return self.loop_in_atomic(name.span);
        }
        for around in &mut self.code.frame.loops {
            // A label on the loop itself stands before it.
            around.has_way_out |= !(around.span.start..around.span.end).contains(&span.start);
        }
        self.code.jump_out(open, label);
        Some(())
    }

    #[inline(never)]
    fn atomic(&mut self, block: &'t Block<'t>, span: Span) -> Option<()> {
        let (mut statements, is_outermost) = (&block.statements[..], !self.code.is_atomic());
        if is_outermost {
            self.code.emit_marked(Op::Lock, Mark::Block.into());
        }
        self.code.regions.push(Region::Atomic(span));
        if let [Statement { kind: Kind::Call(call), site, .. }, rest @ ..] = statements
            && let ExprKind::Call(Name { text: "await", .. }, arguments) = &call.kind
            && let ([test], true) = (&arguments[..], is_outermost)
        {
            self.code.site = *site;
            let test = self.condition(test);
            self.code.emit(Op::Await(test));
            statements = rest;
        }
        self.enclose(statements, block.close)
    }

    #[inline(never)]
    fn critical(&mut self, block: &'t Block<'t>, site: Span) -> Option<()> {
        if self.code.is_atomic() {
            let message =
                "`atomic` is one step, so no other thread could see this critical section";
            return self.refuse(message, "move `critical` out of the block", site);
        }
        if self.code.runner == Runner::Finale {
            return self.refuse(
                "`final` runs alone, so it has no critical section",
                "remove `critical`",
                site,
            );
        }
        let marks = self.code.section_marks(self.code.regions.len());
        self.code.regions.push(Region::Critical(block.close));
        self.code.emit_marked(Op::Progress, marks);
        self.enclose(&block.statements, block.close)
    }

    /// Writes the body of the innermost region, and closes it.
    fn enclose(&mut self, statements: &'t [Statement<'t>], close: Span) -> Option<()> {
        self.scoped(|this| this.statements(statements));
        self.code.close(self.code.regions.len() - 1, close);
        self.code.regions.pop().map(drop)
    }
}
