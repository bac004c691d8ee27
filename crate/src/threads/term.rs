//! Values and conditions, simplified as they are built.
//!
//! Invariant: in what the constructors here give, whatever can be worked out from constants has been. A sum names each part once, never
//! with a factor of 0; `Not` stands only on a variable; no `And` or `Or` has a part of its own kind.

use std::cmp::Ordering;

use super::{EnumId, GroupId, LocalId, SharedId};
use crate::model::Op;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Term {
    Bool(bool),
    Variant(EnumId, usize),
    /// No thread. It is below all of them.
    Nobody,
    Me,
    /// Of two threads, the one that is not `Me`.
    Other,
    /// The thread of a group that has one.
    Member(GroupId),
    /// How many threads there are.
    Size,
    Local(LocalId),
    /// In the finale: a local of a group's one thread, as that thread left it.
    Kept(GroupId, LocalId),
    /// A number plus multiples of other terms.
    Sum(i64, Vec<(i64, Term)>),
    /// By a positive number. It is never negative.
    Remainder(Box<Term>, i64),
    Compare(Op, Box<[Term; 2]>),
    Not(Box<Term>),
    And(Vec<Term>),
    Or(Vec<Term>),
    /// On 64 bits. It is never simplified, and no model can hold it: only axioms take such threads.
    Word(WordOp, Box<[Term; 2]>),

    // Only the translation makes the rest.
    /// A transition's parameter. The first is the thread that acts.
    Param(usize),
    /// The thread of that number.
    Process(usize),
    /// A shared cell, as it is before the step. Its index is a number, a `Param` or a `Process`.
    Cell(SharedId, Option<Box<Term>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum WordOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// A division that must leave no remainder.
    Index,
    And,
    Or,
    Xor,
    /// So many low bits, as a signed number.
    Signed,
}

/// A number has grown past 64 bits.
#[derive(Clone, Copy, Debug)]
pub struct Overflow;

/// The least number has no negation, which a model needs.
fn fitting(number: Option<i64>) -> Result<i64, Overflow> {
    number.filter(|&it| it != i64::MIN).ok_or(Overflow)
}

impl Term {
    pub fn number(value: i64) -> Term {
        Term::Sum(value, Vec::new())
    }

    pub fn as_number(&self) -> Option<i64> {
        match self {
            Term::Sum(value, parts) if parts.is_empty() => Some(*value),
            _ => None,
        }
    }

    /// Whether it means the same in every state and every step.
    pub fn is_constant(&self) -> bool {
        self.as_number().is_some()
            || matches!(self, Term::Bool(_) | Term::Variant(..) | Term::Nobody | Term::Process(_))
    }

    /// Whether it is a truth value that is no lone variable.
    pub fn is_formula(&self) -> bool {
        matches!(self, Term::Compare(..) | Term::Not(_) | Term::And(_) | Term::Or(_))
    }

    /// The sum of each term times its factor.
    pub fn sum(summands: impl IntoIterator<Item = (i64, Term)>) -> Result<Term, Overflow> {
        let (mut constant, mut parts) = (0_i64, Vec::<(i64, Term)>::new());
        for (factor, term) in summands {
            let (number, multiples) = match term {
                Term::Sum(number, multiples) => (number, multiples),
                other => (0, vec![(1, other)]),
            };
            constant = fitting(constant.checked_add(fitting(factor.checked_mul(number))?))?;
            for (multiple, part) in multiples {
                let added = fitting(factor.checked_mul(multiple))?;
                match parts.iter_mut().find(|it| it.1 == part) {
                    Some((total, _)) => *total = fitting(total.checked_add(added))?,
                    None => parts.push((added, part)),
                }
            }
        }
        parts.retain(|part| part.0 != 0);
        Ok(match parts[..] {
            [(1, _)] if constant == 0 => parts.remove(0).1,
            _ => Term::Sum(constant, parts),
        })
    }

    pub fn remainder(self, modulus: i64) -> Term {
        match self.as_number() {
            Some(value) => Term::number(value.rem_euclid(modulus)),
            None if modulus == 1 => Term::number(0),
            None => Term::Remainder(Box::new(self), modulus),
        }
    }

    pub fn compare(op: Op, left: Term, right: Term) -> Term {
        let is_equality = matches!(op, Op::Eq | Op::Ne);
        let is_truth = |it: &Term| it.is_formula() || matches!(it, Term::Bool(_));
        if let Some(holds) = decide(op, &left, &right) {
            Term::Bool(holds)
        } else if is_truth(&left) || is_truth(&right) {
            let right = if op == Op::Eq { right } else { right.negated() };
            let neither = Term::all([left.clone().negated(), right.clone().negated()]);
            Term::any([Term::all([left, right]), neither])
        } else if is_equality && left.is_value() && !right.is_value() {
            Term::Compare(op, Box::new([right, left]))
        } else {
            Term::Compare(op, Box::new([left, right]))
        }
    }

    /// Whether it is known throughout one step.
    pub fn is_value(&self) -> bool {
        self.is_constant() || matches!(self, Term::Param(_))
    }

    pub fn negated(self) -> Term {
        match self {
            Term::Bool(value) => Term::Bool(!value),
            Term::Not(inner) => *inner,
            Term::And(parts) => Term::any(parts.into_iter().map(Term::negated)),
            Term::Or(parts) => Term::all(parts.into_iter().map(Term::negated)),
            Term::Compare(op, sides) => {
                let [left, right] = *sides;
                let (op, sides) = match op {
                    Op::Eq => (Op::Ne, [left, right]),
                    Op::Ne => (Op::Eq, [left, right]),
                    Op::Lt => (Op::Le, [right, left]),
                    Op::Le => (Op::Lt, [right, left]),
                };
                Term::Compare(op, Box::new(sides))
            }
            variable => Term::Not(Box::new(variable)),
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Term>) -> Term {
        join(true, parts)
    }

    pub fn any(parts: impl IntoIterator<Item = Term>) -> Term {
        join(false, parts)
    }

    /// Replaces each outermost part for which `replacement` has an answer.
    pub fn replace(&self, replacement: &impl Fn(&Term) -> Option<Term>) -> Result<Term, Overflow> {
        if let Some(replaced) = replacement(self) {
            return Ok(replaced);
        }
        let inner =
            || self.parts().map(|it| it.replace(replacement)).collect::<Result<Vec<_>, _>>();
        Ok(match self {
            Term::Sum(constant, parts) => {
                let multiples = parts.iter().map(|it| it.0).zip(inner()?);
                Term::sum(multiples.chain([(1, Term::number(*constant))]))?
            }
            Term::Remainder(of, modulus) => of.replace(replacement)?.remainder(*modulus),
            Term::Compare(op, sides) => {
                Term::compare(*op, sides[0].replace(replacement)?, sides[1].replace(replacement)?)
            }
            Term::Not(of) => of.replace(replacement)?.negated(),
            Term::And(_) => Term::all(inner()?),
            Term::Or(_) => Term::any(inner()?),
            Term::Word(op, sides) => Term::Word(
                *op,
                Box::new([sides[0].replace(replacement)?, sides[1].replace(replacement)?]),
            ),
            leaf => leaf.clone(),
        })
    }

    fn parts(&self) -> impl Iterator<Item = &Term> {
        let (plain, multiples): (&[Term], &[(i64, Term)]) = match self {
            Term::Sum(_, parts) => (&[], parts),
            Term::Remainder(it, _) | Term::Not(it) | Term::Cell(_, Some(it)) => {
                (std::slice::from_ref(it), &[])
            }
            Term::Compare(_, sides) | Term::Word(_, sides) => (&sides[..], &[]),
            Term::And(parts) | Term::Or(parts) => (parts, &[]),
            _ => (&[], &[]),
        };
        plain.iter().chain(multiples.iter().map(|it| &it.1))
    }

    /// The term and everything within it.
    pub fn walk(&self) -> impl Iterator<Item = &Term> {
        let mut stack = vec![self];
        std::iter::from_fn(move || stack.pop().inspect(|next| stack.extend(next.parts())))
    }

    pub fn locals(&self) -> impl Iterator<Item = LocalId> {
        self.walk().filter_map(|it| if let Term::Local(id) = it { Some(*id) } else { None })
    }
}

fn join(is_and: bool, parts: impl IntoIterator<Item = Term>) -> Term {
    let mut flat: Vec<Term> = Vec::new();
    for part in parts {
        let inner = match (is_and, part) {
            (_, Term::Bool(value)) if value == is_and => continue,
            (_, decisive @ Term::Bool(_)) => return decisive,
            (true, Term::And(inner)) | (false, Term::Or(inner)) => inner,
            (_, other) => vec![other],
        };
        for part in inner {
            if !flat.contains(&part) {
                flat.push(part);
            }
        }
    }
    match flat.len() {
        0 => Term::Bool(is_and),
        1 => flat.remove(0),
        _ if is_and => Term::And(flat),
        _ => Term::Or(flat),
    }
}

/// What a comparison comes to, if that is the same in every state.
fn decide(op: Op, left: &Term, right: &Term) -> Option<bool> {
    let holds = |order: Ordering| match op {
        Op::Eq => order.is_eq(),
        Op::Ne => order.is_ne(),
        Op::Lt => order.is_lt(),
        Op::Le => order.is_le(),
    };
    let is_thread =
        |it: &Term| matches!(it, Term::Param(_) | Term::Process(_) | Term::Member(_) | Term::Me);
    match (left, right) {
        _ if left == right => Some(holds(Ordering::Equal)),
        (Term::Bool(_), Term::Bool(_))
        | (Term::Variant(..), Term::Variant(..))
        | (Term::Process(_), Term::Process(_))
        | (Term::Member(_), Term::Member(_)) => Some(holds(left.cmp(right))),
        (Term::Nobody, thread) if is_thread(thread) => Some(holds(Ordering::Less)),
        (thread, Term::Nobody) if is_thread(thread) => Some(holds(Ordering::Greater)),
        (Term::Param(_), Term::Param(_)) => matches!(op, Op::Eq | Op::Ne).then_some(op == Op::Ne),
        _ => {
            let (least, most) = bounds(&Term::sum([(1, left.clone()), (-1, right.clone())]).ok()?)?;
            let mut orders = (least.signum()..=most.signum()).map(|sign| holds(sign.cmp(&0)));
            let first = orders.next()?;
            orders.all(|it| it == first).then_some(first)
        }
    }
}

/// The least and the greatest value of a sum of numbers and remainders.
fn bounds(term: &Term) -> Option<(i64, i64)> {
    match term {
        Term::Remainder(_, modulus) => Some((0, modulus - 1)),
        Term::Sum(constant, parts) => {
            parts.iter().try_fold((*constant, *constant), |(least, most), (factor, part)| {
                let reach = factor.checked_mul(bounds(part)?.1)?;
                Some((least.checked_add(reach.min(0))?, most.checked_add(reach.max(0))?))
            })
        }
        _ => None,
    }
}
