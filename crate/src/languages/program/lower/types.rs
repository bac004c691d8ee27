//! Types, and the conversions that C makes without being asked.
//!
//! Invariant: a thread stands for its number, or a number for a thread, only once
//! [`Threads::numbered`](crate::threads::Threads::numbered) is set.

use super::Lowering;
use crate::languages::program::syntax::habits::habit;
use crate::languages::program::syntax::tree::Name;
use crate::model::Op as Relation;
use crate::text::{Diagnostic, Span, quote};
use crate::threads::{Term, Type};

#[derive(Clone)]
pub struct Typed {
    pub term: Term,
    pub kind: Type,
}

impl Typed {
    pub fn new(term: Term, kind: Type) -> Typed {
        Typed { term, kind }
    }

    pub fn number(value: i64) -> Typed {
        Typed::new(Term::number(value), Type::Int)
    }

    pub fn truth(term: Term) -> Typed {
        Typed::new(term, Type::Bool)
    }

    fn is_zero_or_one(&self) -> bool {
        matches!(self.term.as_number(), Some(0 | 1))
    }
}

/// The type in which two values are compared, or between which one is chosen.
pub fn common(left: &Typed, right: &Typed) -> Type {
    match (left.kind, right.kind) {
        (Type::Bool, Type::Int) if right.is_zero_or_one() => Type::Bool,
        (Type::Int, Type::Bool) if left.is_zero_or_one() => Type::Bool,
        (Type::Bool | Type::Thread, Type::Int) => Type::Int,
        (kind, _) => kind,
    }
}

impl Lowering<'_> {
    pub(super) fn resolve_type(&mut self, name: Name) -> Option<Type> {
        match (name.text, self.enums.get(name.text)) {
            ("bool", _) => Some(Type::Bool),
            ("int", _) => Some(Type::Int),
            ("thread", _) => Some(Type::Thread),
            (_, Some(&id)) => Some(Type::Enum(id)),
            _ => {
                let known = self.enums.keys().copied().chain(["bool", "int", "thread"]);
                self.fail(habit(name.text, name.span).unwrap_or_else(|| {
                    Diagnostic::new(format!("unknown type {}", quote(name.text)), name.span)
                        .with_help("the types are `bool`, `int`, `thread` and your own `enum`s")
                        .suggest(name.text, known)
                }))
            }
        }
    }

    pub(super) fn type_name(&self, kind: Type) -> &str {
        match kind {
            Type::Bool => "bool",
            Type::Int => "int",
            Type::Thread => "thread",
            Type::Enum(id) => &self.threads.enums[id].name,
        }
    }

    /// The value as one of the `wanted` type.
    pub(super) fn convert(&mut self, value: Typed, wanted: Type, span: Span) -> Option<Term> {
        let Typed { term, kind } = value;
        match (kind, wanted, term) {
            (.., term) if kind == wanted => Some(term),
            (Type::Int, Type::Bool, term) => {
                Some(Term::compare(Relation::Ne, term, Term::number(0)))
            }
            (Type::Bool, Type::Int, Term::Bool(value)) => Some(Term::number(value.into())),
            (Type::Bool, Type::Int, term) => {
                Some(self.select(term, Typed::number(1), Term::number(0)))
            }
            (Type::Int, Type::Thread, term) | (Type::Thread, Type::Int, term) => {
                if self.total == Some(None) {
                    let help = "use `me`, `none` and `for (q in others)`, or fix the number, as in `threads 2`";
                    return self.refuse("with `threads any`, a thread is not a number", help, span);
                }
                self.threads.numbered = true;
                Some(match term {
                    Term::Nobody => Term::number(-1),
                    Term::Member(group) => Term::number(self.threads.members(group).start as i64),
                    other => other,
                })
            }
            _ => self.mismatch(kind, wanted, span),
        }
    }

    #[cold]
    fn mismatch(&mut self, found: Type, wanted: Type, span: Span) -> Option<Term> {
        let help = match (found, wanted) {
            (Type::Thread, Type::Bool) => "compare it, as in `t != none`".into(),
            (_, Type::Enum(id)) | (Type::Enum(id), _) => {
                let variants = &self.threads.enums[id].variants;
                let shown: Vec<_> = variants.iter().take(8).map(|it| quote(it)).collect();
                let more = if shown.len() < variants.len() { ", …" } else { "" };
                let name = self.type_name(Type::Enum(id));
                format!(
                    "the values of `{name}` are {}{more}, and compare with `==`",
                    shown.join(", ")
                )
            }
            _ => "a thread is `me`, `none`, a thread's name or a variable of type `thread`".into(),
        };
        let (wanted, found) = (self.type_name(wanted), self.type_name(found));
        self.refuse(
            format!("expected a value of type `{wanted}`, but this has type `{found}`"),
            help,
            span,
        )
    }
}
