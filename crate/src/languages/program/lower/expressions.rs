//! Expressions: their accesses become instructions, left to right, and what is left is a term.
//!
//! Invariant: a term keeps its value until its statement ends, since only a statement assigns to a
//! local and a call has locals of its own.

use super::code::Runner;
use super::types::{Typed, common};
use super::{Global, Lowering};
use crate::languages::program::syntax::habits::habit;
use crate::languages::program::syntax::tree::{Expr, ExprKind, Name};
use crate::model::Op as Relation;
use crate::text::{Diagnostic, Span, quote};
use crate::threads::{
    LocalId, Location, Marks, Op, Overflow, Role, Shape, Shared, Size, Term, Type,
};

/// The operators and operands of a term that is put in a local of its own, to keep terms shallow.
const LARGE: usize = 100;

/// What can be assigned to.
pub enum Target {
    Local(LocalId),
    Shared(Location),
}

impl<'t> Lowering<'t> {
    pub(super) fn expression_of(&mut self, expr: &'t Expr<'t>, kind: Type) -> Option<Term> {
        let value = self.expression(expr)?;
        self.convert(value, kind, expr.span)
    }

    pub(super) fn expression(&mut self, expr: &'t Expr<'t>) -> Option<Typed> {
        let span = expr.span;
        self.descend(span, |this| match &expr.kind {
            ExprKind::Number(value) => Some(Typed::number(*value)),
            ExprKind::Name(name) if !this.is_shared(name) => this.name(name, span),
            ExprKind::Name(_) | ExprKind::Index(..) => {
                let target = this.target(expr)?;
                Some(this.read(&target))
            }
            ExprKind::Field(thread, local) => this.field(*thread, *local),
            ExprKind::Call(name, arguments) => this.call_for_value(*name, arguments, span),
            ExprKind::Not(inner) => {
                Some(Typed::truth(this.expression_of(inner, Type::Bool)?.negated()))
            }
            ExprKind::Minus(inner) => {
                let term = this.expression_of(inner, Type::Int)?;
                this.sum([(-1, term)], span)
            }
            ExprKind::Chain(first, operands) => this.chain(first, operands),
            ExprKind::Conditional(parts) => this.conditional(parts),
        })
    }

    fn is_shared(&self, name: &str) -> bool {
        self.code.lookup(name).is_none()
            && matches!(self.globals.get(name), Some(Global::Shared(_)))
    }

    /// The value of a name that is no shared variable.
    #[inline(never)] // Keeps its locals out of the frames of the recursion.
    pub(super) fn name(&mut self, name: &'t str, span: Span) -> Option<Typed> {
        if let Some(local) = self.code.lookup(name) {
            return Some(self.read(&Target::Local(local?)));
        }
        let thread = |term| Some(Typed::new(term, Type::Thread));
        let is_run = matches!(self.code.runner, Runner::Thread | Runner::Unknown);
        match (self.globals.get(name).copied(), name) {
            (Some(Global::Number(value)), _) => Some(Typed::number(value)),
            (Some(Global::Pending(value)), _) => self.constant(name, value),
            (Some(Global::Busy), _) => self.refuse(
                format!("{} is defined by itself", quote(name)),
                "give it a number",
                span,
            ),
            (Some(Global::Variant(id, index)), _) => {
                Some(Typed::new(Term::Variant(id, index), Type::Enum(id)))
            }
            (Some(Global::Group(id)), _) if self.threads.groups[id].size == Size::Exactly(1) => {
                thread(Term::Member(id))
            }
            (Some(Global::Group(_)), _) => self.refuse(
                format!("{} is a group of threads, and not one thread", quote(name)),
                "only the name in `thread name { ... }` is a value",
                span,
            ),
            (Some(Global::Shared(_) | Global::Unknown), _) => None,
            (_, "true" | "false") => Some(Typed::truth(Term::Bool(name == "true"))),
            (_, "none") => thread(Term::Nobody),
            (_, "me" | "other") if !is_run => self.refuse(
                format!("there is no `{name}` here, since no thread is running"),
                "name the thread, or visit each with `for (q in threads)`",
                span,
            ),
            (_, "me") => thread(Term::Me),
            (_, "other") if self.total == Some(Some(2)) => thread(Term::Other),
            (_, "other") => self.refuse(
                "`other` needs exactly two threads",
                "write `threads 2`, or visit the others with `for (q in others)`",
                span,
            ),
            (_, "N") => match self.total {
                Some(Some(total)) => Some(Typed::number(total as i64)),
                Some(None) => Some(Typed::new(Term::Size, Type::Int)),
                None => self.refuse(
                    "`N` is the number of threads, so it cannot say how many there are",
                    "write `threads any`, or a number",
                    span,
                ),
            },
            _ => self.unknown(name, span),
        }
    }

    #[cold]
    fn unknown<T>(&mut self, name: &str, span: Span) -> Option<T> {
        let error = Diagnostic::new(format!("unknown name {}", quote(name)), span);
        let locals = self.code.frame.scope.iter().map(|it| it.0);
        let known = locals.chain(self.globals.keys().copied());
        self.fail(match habit(name, span) {
            _ if self.functions.contains_key(name) || ["fence", "choose"].contains(&name) => {
                error.with_help(format!("write `{name}()`, with parentheses"))
            }
            _ if self.code.runner == Runner::Finale
                && self.outermost.iter().flatten().any(|it| it.0 == name) =>
            {
                error.with_help(format!(
                    "it is a thread's local: give the thread a name, as in `thread writer {{ ... }}`, and write `writer.{name}`"
                ))
            }
            _ if self.code.frame.gone.contains(&name) => error.with_help(format!(
                "the `{name}` above ends with its block: move its declaration before that block, and inside write only `{name} = ...`"
            )),
            Some(habit) => habit,
            // Books write a lock for thread i, and call the other j.
            None if matches!(name, "i" | "j") && self.code.runner == Runner::Thread => error
                .with_help(format!(
                    "the running thread is `me`, and the other of two is `other`; for a local, declare `int {name};`"
                )),
            None => error
                .with_help(format!(
                    "declare it: `shared int {name};` at the top, or `int {name};` for a local"
                ))
                .suggest(name, known.filter(|_| name.len() > 2)),
        })
    }

    #[inline(never)]
    fn field(&mut self, thread: Name, local: Name) -> Option<Typed> {
        let group = match self.globals.get(thread.text) {
            Some(&Global::Group(id)) if self.threads.groups[id].size == Size::Exactly(1) => id,
            _ => {
                let message = format!(
                    "{} is not the name of one thread, and there are no structures",
                    quote(thread.text)
                );
                let help = "in `final`, `writer.r` is the local `r` of `thread writer { ... }`";
                return self.refuse(message, help, thread.span);
            }
        };
        if !matches!(self.code.runner, Runner::Finale | Runner::Unknown) {
            let help = "declare it `shared`, or read it in `final { ... }`";
            return self.refuse(
                "a thread's locals are its own until it has ended",
                help,
                local.span,
            );
        }
        let Some(&(_, id)) = self.outermost[group].iter().find(|it| it.0 == local.text) else {
            let message = format!("{} has no local {}", quote(thread.text), quote(local.text));
            return self.refuse(message, "declare it directly in that thread's block", local.span);
        };
        Some(Typed::new(Term::Kept(group, id), self.threads.groups[group].code.locals[id].kind))
    }

    /// Works out the index, if there is one.
    #[inline(never)]
    pub(super) fn target(&mut self, expr: &'t Expr<'t>) -> Option<Target> {
        let (name, span, index) = match &expr.kind {
            ExprKind::Name(name) => (*name, expr.span, None),
            ExprKind::Index(name, index) => (name.text, name.span, Some(index)),
            _ => {
                return self.refuse(
                    "this is not a variable",
                    "write a variable or an array's cell",
                    expr.span,
                );
            }
        };
        let (quoted, local) = (quote(name), self.code.lookup(name));
        let shared = match (local, self.globals.get(name)) {
            (Some(local), _) if index.is_none() => return local.map(Target::Local),
            (None, Some(&Global::Shared(id))) => id,
            _ => {
                self.name(name, span)?;
                let what = if index.is_some() { "an array" } else { "a variable" };
                return self.refuse(
                    format!("{quoted} is not {what}"),
                    "declare one with `shared`, under another name",
                    span,
                );
            }
        };
        if self.code.runner == Runner::Nobody {
            return self.refuse(
                format!("{quoted} is not a constant"),
                "write the value itself",
                span,
            );
        }
        self.outline.shared_uses.push(span);
        let index = match (self.threads.shared[shared].shape, index) {
            (Shape::Single, None) => None,
            (Shape::Single, Some(_)) => {
                let help = format!("declare it as `{name}[N]`, for a cell for each thread");
                return self.refuse(format!("{quoted} is not an array"), help, span);
            }
            (shape, None) => {
                let index = if shape == Shape::PerThread { "me" } else { "0" };
                return self.refuse(
                    format!("{quoted} is an array"),
                    format!("name a cell, as in `{name}[{index}]`"),
                    span,
                );
            }
            (Shape::PerThread, Some(index)) => Some(self.expression_of(index, Type::Thread)?),
            (Shape::Fixed(_), Some(index)) => Some(self.expression_of(index, Type::Int)?),
        };
        Some(Target::Shared(Location { shared, index }))
    }

    pub(super) fn type_of(&self, target: &Target) -> Type {
        match target {
            Target::Local(id) => self.code.code.locals[*id].kind,
            Target::Shared(location) => self.threads.shared[location.shared].kind,
        }
    }

    pub(super) fn read(&mut self, target: &Target) -> Typed {
        match target {
            Target::Local(id) => Typed::new(Term::Local(*id), self.type_of(target)),
            Target::Shared(location) => self.load(location.clone(), self.plain_order(location)),
        }
    }

    pub(super) fn load(&mut self, location: Location, order: Marks) -> Typed {
        let Shared { name, kind, .. } = &self.threads.shared[location.shared];
        let copy = self.code.code.add_local(name, *kind, Role::Copy);
        self.code.emit_marked(Op::Load(copy, location), order);
        Typed::new(Term::Local(copy), *kind)
    }

    pub(super) fn sum(
        &mut self,
        summands: impl IntoIterator<Item = (i64, Term)>,
        span: Span,
    ) -> Option<Typed> {
        match Term::sum(summands) {
            Ok(term) => Some(Typed::new(term, Type::Int)),
            Err(Overflow) => self.fail(Diagnostic::new("a number here grows past 64 bits", span)),
        }
    }

    #[inline(never)]
    fn chain(&mut self, first: &'t Expr<'t>, operands: &'t [(Name, Expr<'t>)]) -> Option<Typed> {
        let (mut left, mut span) = (self.expression(first)?, first.span);
        for (operator, operand) in operands {
            left = match operator.text {
                "&&" | "||" => self.cut_short((left, span), operator.text == "||", operand)?,
                _ => {
                    let right = self.expression(operand)?;
                    let named = left.term.locals().chain(right.term.locals()).collect();
                    let value = self.operate((left, span), *operator, (right, operand.span))?;
                    self.depending(value, named)
                }
            };
            span.end = operand.span.end;
            if left.term.walk().nth(LARGE).is_some() {
                let local = self.code.scratch(left.kind);
                self.code
                    .emit(Op::Set(local, std::mem::replace(&mut left.term, Term::Local(local))));
            }
        }
        Some(left)
    }

    /// `||` if `decisive` is true, and otherwise `&&`.
    fn cut_short(
        &mut self,
        left: (Typed, Span),
        decisive: bool,
        right: &'t Expr<'t>,
    ) -> Option<Typed> {
        let left = self.convert(left.0, Type::Bool, left.1)?;
        let (mark, result, end) =
            (self.code.len(), self.code.scratch(Type::Bool), self.code.label());
        self.code.emit(Op::Set(result, Term::Bool(decisive)));
        self.code.branch(if decisive { left.clone() } else { left.clone().negated() }, end);
        let before = self.code.len();
        let right = self.expression_of(right, Type::Bool)?;
        if self.code.len() == before {
            self.code.code.instructions.truncate(mark);
            return Some(Typed::truth(if decisive {
                Term::any([left, right])
            } else {
                Term::all([left, right])
            }));
        }
        self.code.emit(Op::Set(result, right));
        self.code.place(end);
        Some(Typed::truth(Term::Local(result)))
    }

    #[inline(never)]
    fn operate(
        &mut self,
        left: (Typed, Span),
        operator: Name,
        right: (Typed, Span),
    ) -> Option<Typed> {
        let span = Span { end: right.1.end, ..left.1 };
        let kind = match (operator.text, common(&left.0, &right.0)) {
            ("==" | "!=", kind) | ("<" | "<=" | ">" | ">=", kind @ Type::Thread) => kind,
            _ => Type::Int,
        };
        let (left, right) =
            (self.convert(left.0, kind, left.1)?, self.convert(right.0, kind, right.1)?);
        let compare = |relation, a, b| Some(Typed::truth(Term::compare(relation, a, b)));
        match (operator.text, left.as_number(), right.as_number()) {
            ("==", ..) => compare(Relation::Eq, left, right),
            ("!=", ..) => compare(Relation::Ne, left, right),
            ("<", ..) => compare(Relation::Lt, left, right),
            ("<=", ..) => compare(Relation::Le, left, right),
            (">", ..) => compare(Relation::Lt, right, left),
            (">=", ..) => compare(Relation::Le, right, left),
            ("+", ..) => self.sum([(1, left), (1, right)], span),
            ("-", ..) => self.sum([(1, left), (-1, right)], span),
            ("*", Some(factor), _) => self.sum([(factor, right)], span),
            ("*", _, Some(factor)) => self.sum([(factor, left)], span),
            ("*", ..) => self.refuse(
                "two variables cannot be multiplied",
                "one side of `*` must be a constant",
                span,
            ),
            (.., Some(modulus @ 1..)) => Some(Typed::new(left.remainder(modulus), Type::Int)),
            _ => self.refuse(
                "the right side of `%` must be a positive constant",
                "write a number or a `const`; `N` is one only if no block says `any`",
                span,
            ),
        }
    }

    #[inline(never)]
    fn conditional(&mut self, [test, then, otherwise]: &'t [Expr<'t>; 3]) -> Option<Typed> {
        let test = self.expression_of(test, Type::Bool)?;
        let (mark, [second, first_is_known, end]) =
            (self.code.len(), [(); 3].map(|()| self.code.label()));
        self.code.emit(Op::Branch(test.clone().negated(), second));
        let one = self.expression(then)?;
        // Its conversion must wait for the type of the other.
        self.code.branch(Term::Bool(true), first_is_known);
        self.code.place(second);
        let other = self.expression(otherwise)?;
        let kind = common(&one, &other);
        if let (Term::Bool(holds), true) = (test, self.code.len() == mark + 2) {
            self.code.code.instructions.truncate(mark);
            let (value, span) = if holds { (one, then.span) } else { (other, otherwise.span) };
            return Some(Typed::new(self.convert(value, kind, span)?, kind));
        }
        let result = self.code.scratch(kind);
        let other = self.convert(other, kind, otherwise.span)?;
        self.code.emit(Op::Set(result, other));
        self.code.branch(Term::Bool(true), end);
        self.code.place(first_is_known);
        let one = self.convert(one, kind, then.span)?;
        self.code.emit(Op::Set(result, one));
        self.code.place(end);
        Some(Typed::new(Term::Local(result), kind))
    }
}
