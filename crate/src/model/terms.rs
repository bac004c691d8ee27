//! Questions about the shape of a term.

use super::{Rational, Remainder, Term};

impl Term {
    /// The term without its remainders, and those.
    pub fn parts(&self) -> (&Term, &[Remainder]) {
        match self {
            Term::WithRemainders(linear, remainders) => (linear, remainders),
            _ => (self, &[]),
        }
    }

    pub fn has_remainders(&self) -> bool {
        matches!(self, Term::WithRemainders(..))
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Term::Sum(number, cells) if *number == Rational::ZERO && cells.is_empty())
    }

    /// The remainder that is the whole of the term, if one is.
    pub fn as_remainder(&self) -> Option<&Remainder> {
        match self.parts() {
            (linear, [lone]) if linear.is_zero() && lone.factor == Rational::ONE => Some(lone),
            _ => None,
        }
    }
}
