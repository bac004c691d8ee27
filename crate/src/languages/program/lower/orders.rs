//! Memory orders, and the dependencies that Arm keeps in order.
//!
//! Invariant: an atomic variable is never accessed plainly, and a value depends on each local that its
//! text names, even where the arithmetic cancels out.

use super::Lowering;
use super::expressions::Target;
use super::types::Typed;
use crate::languages::program::syntax::tree::{Expr, ExprKind};
use crate::text::quote;
use crate::threads::{LocalId, Location, Mark, Marks, Op, Term};

impl<'t> Lowering<'t> {
    /// The order of an access that gives none.
    pub(super) fn plain_order(&self, location: &Location) -> Marks {
        Marks::NONE.with_if(Mark::SeqCst, self.atomics.contains(&location.shared))
    }

    /// The first `count` arguments, and the order that may follow them. `refused` are not for this call.
    pub(super) fn with_order(
        &mut self,
        (call, count, refused): (&str, usize, &[Mark]),
        arguments: &'t [Expr<'t>],
    ) -> Option<(&'t [Expr<'t>], Mark)> {
        let Some(last) = arguments.get(count) else { return Some((arguments, Mark::SeqCst)) };
        let word = if let ExprKind::Name(word) = last.kind { word } else { "" };
        match Mark::order_named(word.trim_start_matches("memory_order_")) {
            Some(order) if !refused.contains(&order) => Some((&arguments[..count], order)),
            Some(_) => {
                let fitting = if call == "load" { "acquire" } else { "release" };
                let help = format!("write `relaxed`, `{fitting}` or `seq_cst`");
                self.refuse(format!("a `{call}` cannot be {}", quote(word)), help, last.span)
            }
            None => self.refuse(
                format!("this argument of `{call}` must be a memory order"),
                "write `relaxed`, `acquire`, `release`, `acq_rel` or `seq_cst`",
                last.span,
            ),
        }
    }

    pub(super) fn shared_target(&mut self, call: &str, expr: &'t Expr<'t>) -> Option<Location> {
        match self.target(expr)? {
            Target::Shared(location) => Some(location),
            Target::Local(_) => {
                let message = format!("`{call}` works on shared memory, and this is a local");
                self.refuse(message, "give a shared variable first", expr.span)
            }
        }
    }

    /// The value, made to depend on those of `locals` that it no longer names.
    pub(super) fn depending(&mut self, value: Typed, mut locals: Vec<LocalId>) -> Typed {
        locals.retain(|&local| value.term.locals().all(|it| it != local));
        if locals.is_empty() {
            return value;
        }
        let local = self.code.scratch(value.kind);
        self.code.emit(Op::Set(local, value.term));
        self.code.emit(Op::Depend { local, on: locals, only_picks: false });
        Typed::new(Term::Local(local), value.kind)
    }

    /// `first` if the test holds and otherwise `second`, as one instruction picks it.
    pub(super) fn select(&mut self, test: Term, first: Typed, second: Term) -> Term {
        let (local, end, on) =
            (self.code.scratch(first.kind), self.code.label(), test.locals().collect());
        self.code.emit(Op::Set(local, first.term));
        self.code.emit_marked(Op::Branch(test, end), Mark::Inner.into());
        self.code.emit(Op::Set(local, second));
        self.code.place(end);
        self.code.emit(Op::Depend { local, on, only_picks: true });
        Term::Local(local)
    }
}
