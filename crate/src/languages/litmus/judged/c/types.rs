//! C's integer types, and its conversions between them, on a machine with 64-bit `long`.
//!
//! Invariant: a value is held as the number that its type makes of it, in 64 bits.

use super::compare;
use super::tokens::is_word;
use crate::languages::litmus::judged::frame::word;
use crate::languages::litmus::syntax::Fault;
use crate::languages::litmus::word::Type;
use crate::model::Op as Relation;
use crate::text::quote;
use crate::threads::{Term, WordOp};

pub const BOOL: Type = Type { bits: 1, is_signed: false };
pub const UNSIGNED_LONG: Type = Type { bits: 64, is_signed: false };

/// The type that a declaration's words make.
pub fn declared<'s>(words: &[&'s str]) -> Result<Type, Fault<'s>> {
    if words.iter().any(|it| ["bool", "atomic_bool", "_Bool"].contains(it)) {
        return Ok(BOOL);
    }
    Type::declared(words, 64).map_err(|word| {
        Fault::new(word, format!("unknown type {}", quote(word)))
            .with_help("write `int`, `atomic_int` or `uint64_t`, say")
    })
}

/// The name of each parameter in the list, and the type of what it points to.
pub fn parameters<'s>(list: &'s str) -> Vec<(&'s str, Result<Type, Fault<'s>>)> {
    let one = |text: &'s str| {
        let words: Vec<_> = text.split(|it| !is_word(it)).filter(|it| !it.is_empty()).collect();
        let (&name, kind) = words.split_last().filter(|it| *it.0 != "void")?;
        Some((name, declared(kind)))
    };
    list.split(',').filter_map(one).collect()
}

/// The type of a literal that C makes unsigned: one that a signed type of its size cannot hold. A
/// decimal one goes on to `long` first.
pub fn unsigned_literal(text: &str, number: i64) -> Option<Type> {
    match number {
        ..0 => Some(UNSIGNED_LONG),
        0x8000_0000..=0xFFFF_FFFF if text.contains(['x', 'X']) => {
            Some(Type { bits: 32, is_signed: false })
        }
        _ => None,
    }
}

/// The type in which an operator works on these two.
pub fn common(left: Type, right: Type) -> Type {
    let [left, right] = [left, right].map(|it| if it.bits < 32 { Type::INT } else { it });
    let rank = |it: Type| (it.bits, !it.is_signed);
    if rank(left) < rank(right) { right } else { left }
}

/// What the type makes of any 64 bits.
pub fn wrapped(value: Term, kind: Type) -> Term {
    match kind {
        BOOL => compare(Relation::Ne, value, Term::number(0)),
        Type { bits: 64, .. } => value,
        Type { bits, is_signed: true } => word(WordOp::Signed, value, Term::number(bits.into())),
        Type { bits, .. } => word(WordOp::And, value, Term::number((1 << bits) - 1)),
    }
}
