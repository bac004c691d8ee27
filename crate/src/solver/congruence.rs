//! Congruences: a sum of integers leaves, or does not leave, a given remainder.
//!
//! To be solved, each becomes linear constraints on a quotient of its own, so the cost does not
//! grow with the modulus.
//!
//! Invariant: the coefficients lie in `(-modulus / 2, modulus / 2]` and share no factor with the
//! modulus, so a congruence can be true and can be false. The first is 1 if scaling can make it so.

use num_integer::Integer;
use smallvec::SmallVec;

use super::{Fact, Linear, Literal, Overflow, Relation, Slot, Sum};
use crate::model::Rational;

/// `terms % modulus = residue`, or with `<>`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Congruence {
    terms: SmallVec<[(Slot, i64); 1]>,
    modulus: i64,
    residue: i64,
    equal: bool,
}

fn product(a: i64, b: i64, modulus: i64) -> i64 {
    (i128::from(a) * i128::from(b)).rem_euclid(modulus.into()) as i64
}

impl Sum {
    /// That the sum, whose numbers are whole, is a multiple of `modulus`; or else that it is not.
    pub fn is_multiple(&self, modulus: i64, equal: bool) -> Fact {
        let reduced = |number: Rational| number.numer().rem_euclid(modulus);
        let common = self.terms.iter().fold(modulus, |gcd, term| gcd.gcd(&reduced(term.1)));
        let residue = product(reduced(self.constant), -1, modulus);
        if common == modulus || residue % common != 0 {
            return Fact::Known((residue == 0) == equal);
        }
        let terms = self.terms.iter().map(|term| (term.0, reduced(term.1) / common));
        let mut terms: SmallVec<[_; 1]> = terms.filter(|term| term.1 != 0).collect();
        let modulus = modulus / common;
        let first = i128::from(terms[0].1).extended_gcd(&modulus.into());
        let scale = if first.gcd == 1 { first.x as i64 } else { 1 };
        for (_, factor) in &mut terms {
            *factor = product(*factor, scale, modulus);
            *factor -= if *factor > modulus / 2 { modulus } else { 0 };
        }
        let residue = product(residue / common, scale, modulus);
        let positive = Congruence { terms, modulus, residue, equal: true };
        Fact::Literal(Literal::Congruence(if equal { positive } else { positive.negated() }))
    }
}

impl Congruence {
    pub fn terms(&self) -> &[(Slot, i64)] {
        &self.terms
    }

    pub fn modulus(&self) -> i64 {
        self.modulus
    }

    pub fn residue(&self) -> i64 {
        self.residue
    }

    pub fn relation(&self) -> Relation {
        if self.equal { Relation::EQ } else { Relation::NE }
    }

    pub fn mentions(&self, slot: Slot) -> bool {
        self.terms.iter().any(|term| term.0 == slot)
    }

    /// What is not even is odd.
    pub fn negated(&self) -> Congruence {
        match self.modulus {
            2 => Congruence { residue: 1 - self.residue, ..self.clone() },
            _ => Congruence { equal: !self.equal, ..self.clone() },
        }
    }

    /// The truth of `other` wherever this holds, if that shows without solving.
    pub(super) fn settles(&self, other: &Congruence) -> Option<bool> {
        let same = self.residue == other.residue;
        (self.modulus == other.modulus && self.terms == other.terms && (self.equal || same))
            .then_some((self.equal && same) == other.equal)
    }

    /// The same with the sum that `value` gives in the place of each slot.
    pub(super) fn mapped(&self, value: impl Fn(Slot) -> Sum) -> Result<Fact, Overflow> {
        let mut sum = Sum::constant((-self.residue).into());
        for &(slot, factor) in &self.terms {
            sum.add_multiple(&value(slot), factor.into())?;
        }
        Ok(sum.is_multiple(self.modulus, self.equal))
    }

    pub fn holds(&self, value: impl Fn(Slot) -> Rational) -> bool {
        let term = |&(slot, factor): &(Slot, i64)| {
            i128::from(product(*value(slot).numer(), factor, self.modulus))
        };
        let total: i128 = self.terms.iter().map(term).sum();
        (total % i128::from(self.modulus) == self.residue.into()) == self.equal
    }

    /// Constraints that some value of quotient number `nth` meets exactly where this holds.
    pub(super) fn linears(&self, nth: usize) -> impl Iterator<Item = Linear> {
        let mut terms: SmallVec<_> = self.terms.iter().map(|it| (it.0, it.1.into())).collect();
        terms.push((Slot::quotient(nth), (-self.modulus).into()));
        let excess = Sum { constant: (-self.residue).into(), terms };
        let bounds = match self.equal {
            true => [Some((Relation::EQ, 0)), None],
            false => [Some((Relation::GT, 0)), Some((Relation::LT, self.modulus))],
        };
        // A bound that overflows is left out, which only allows more.
        bounds.into_iter().flatten().filter_map(move |(relation, bound)| {
            match excess.clone().compared(relation, &Sum::constant(bound.into())) {
                Ok(Fact::Literal(Literal::Linear(linear))) => Some(linear),
                _ => None,
            }
        })
    }
}

/// Adds `new`, and drops what it makes redundant. Returns false if one there contradicts it.
pub fn insert(all: &mut Vec<Congruence>, new: &Congruence) -> bool {
    if let Some(truth) = all.iter().find_map(|old| old.settles(new)) {
        return truth;
    }
    all.retain(|old| new.settles(old) != Some(true));
    all.push(new.clone());
    true
}
