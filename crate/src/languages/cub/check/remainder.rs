//! `t % 3`.
//!
//! Invariant: a remainder's dividend reads a cell, and its modulus is at least 2. A term holds so
//! few remainders that it is safe to recurse over them.

use num_traits::{One, Zero};

use super::scope::Scope;
use crate::model::{Rational, Remainder, Sort, Term};
use crate::text::{Diagnostic, Span};

/// The most remainders in one term, nested ones included.
const MAX_REMAINDERS: usize = 32;
/// The largest modulus, which leaves the solver room in 64 bits.
const MAX_MODULUS: i64 = 1 << 32;

fn count(term: &Term) -> usize {
    term.parts().1.iter().map(|it| 1 + count(&it.dividend)).sum()
}

impl Scope<'_> {
    /// `dividend % divisor`, of which both have the `sort`. The divisor stands at `span`.
    pub fn remainder(
        &mut self,
        dividend: Term,
        divisor: &Term,
        sort: Sort,
        span: Span,
    ) -> Option<Term> {
        let (message, help) = match divisor {
            _ if sort != Sort::Int => {
                ("`%` needs an `int` on each side".into(), "a `real` has no remainder")
            }
            Term::Sum(number, cells) if cells.is_empty() => match *number.numer() {
                modulus @ 1..=MAX_MODULUS => return Some(remainder(dividend, modulus)),
                ..=0 => ("the right side of `%` must be positive".into(), "write `X % 3`, say"),
                _ => (
                    format!("this passes the limit of {MAX_MODULUS} on a modulus"),
                    "use a smaller one",
                ),
            },
            _ => ("the right side of `%` must be a number".into(), "write `X % 3`, say"),
        };
        let message: String = message;
        self.errors.fail(|| Diagnostic::new(message, span).with_help(help))
    }

    pub fn limit_remainders(&mut self, term: Term, span: Span) -> Option<Term> {
        if count(&term) <= MAX_REMAINDERS {
            return Some(term);
        }
        let message = format!("this passes the limit of {MAX_REMAINDERS} remainders in one term");
        self.errors.fail(|| Diagnostic::new(message, span).with_help("keep a part in a variable"))
    }
}

fn remainder(dividend: Term, modulus: i64) -> Term {
    let number = |value: i64| Term::Sum(value.into(), Vec::new());
    match dividend {
        Term::Sum(value, cells) if cells.is_empty() => number(value.numer().rem_euclid(modulus)),
        _ if modulus == 1 => number(0),
        _ => Term::WithRemainders(
            Box::new(Term::Sum(Rational::zero(), Vec::new())),
            vec![Remainder { factor: Rational::one(), dividend, modulus }],
        ),
    }
}
