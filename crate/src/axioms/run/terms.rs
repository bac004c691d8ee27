//! The value of a term.
//!
//! Invariant: `&&` and `||` look only at the parts that they need, so a value depends on no others.

use crate::axioms::task::Task;
use crate::model::Op;
use crate::threads::{Term, WordOp};

pub enum Trouble {
    /// An index is out of range, or a divisor is 0.
    Undefined,
    Overflow,
}

/// `variable` gives the value of each local that is needed.
pub fn value(
    task: &Task,
    term: &Term,
    me: usize,
    variable: &mut dyn FnMut(&Term) -> i64,
) -> Result<i64, Trouble> {
    let mut of = |part| value(task, part, me, variable);
    Ok(match term {
        Term::Bool(truth) => (*truth).into(),
        Term::Variant(_, index) => *index as i64,
        Term::Nobody => -1,
        Term::Me => me as i64,
        Term::Other => 1 - me as i64,
        Term::Member(group) => task.first_of(*group) as i64,
        Term::Size => task.cast.len() as i64,
        Term::Sum(constant, parts) => {
            parts.iter().try_fold(*constant, |total, (factor, part)| {
                factor
                    .checked_mul(of(part)?)
                    .and_then(|it| total.checked_add(it))
                    .ok_or(Trouble::Overflow)
            })?
        }
        Term::Remainder(dividend, modulus) => of(dividend)?.rem_euclid(*modulus),
        Term::Not(inner) => (of(inner)? == 0).into(),
        Term::And(parts) | Term::Or(parts) => {
            let decisive = matches!(term, Term::Or(_));
            for part in parts {
                if (of(part)? != 0) == decisive {
                    return Ok(decisive.into());
                }
            }
            (!decisive).into()
        }
        Term::Compare(op, sides) => {
            let (left, right) = (of(&sides[0])?, of(&sides[1])?);
            i64::from(match op {
                Op::Eq => left == right,
                Op::Ne => left != right,
                Op::Lt => left < right,
                Op::Le => left <= right,
            })
        }
        Term::Word(op, sides) => {
            let (left, right) = (of(&sides[0])?, of(&sides[1])?);
            match op {
                WordOp::Add => left.wrapping_add(right),
                WordOp::Subtract => left.wrapping_sub(right),
                WordOp::Multiply => left.wrapping_mul(right),
                WordOp::Divide => left.checked_div(right).ok_or(Trouble::Undefined)?,
                WordOp::Index if left.checked_rem(right) != Some(0) => {
                    return Err(Trouble::Undefined);
                }
                WordOp::Index => left / right,
                WordOp::And => left & right,
                WordOp::Or => left | right,
                WordOp::Xor => left ^ right,
                WordOp::Signed => left << (64 - right) >> (64 - right),
            }
        }
        _ => variable(term),
    })
}
