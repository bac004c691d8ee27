//! Linear sums and constraints, over the integers or the exact reals.
//!
//! Invariant: a constraint's coefficients are coprime integers, the first positive, so two
//! constraints on one quantity have equal terms. Over the integers its bound is whole and it is
//! never strict, which is how the solver knows that nothing lies between `n` and `n + 1`.

use std::cmp::Ordering;

use num_integer::Integer;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, Zero};
use smallvec::{SmallVec, smallvec};

use super::{Fact, Literal, Relation, Slot, Theory};
use crate::model::Rational;

/// A number outgrew 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overflow;

/// `i64::MIN` is refused too, so that negation and `gcd` are always safe.
fn checked(number: Option<Rational>) -> Result<Rational, Overflow> {
    number.filter(|number| *number.numer() != i64::MIN).ok_or(Overflow)
}

pub(super) fn add(a: Rational, b: Rational) -> Result<Rational, Overflow> {
    if a.is_integer() && b.is_integer() {
        return checked(a.numer().checked_add(b.numer()).map(Rational::from_integer));
    }
    checked(a.checked_add(&b))
}

pub(super) fn multiply(a: Rational, b: Rational) -> Result<Rational, Overflow> {
    // By far the commonest factors, and wasm has no cheap test for an overflowing product.
    if b.is_integer() && b.numer().unsigned_abs() == 1 && *a.numer() != i64::MIN {
        return Ok(Rational::new_raw(a.numer() * b.numer(), *a.denom()));
    }
    if a.is_integer() && b.is_integer() {
        return checked(a.numer().checked_mul(b.numer()).map(Rational::from_integer));
    }
    checked(a.checked_mul(&b))
}

pub(super) fn divide(a: Rational, by: i64) -> Result<Rational, Overflow> {
    match by {
        1 | -1 => multiply(a, by.into()),
        _ => checked(a.checked_div(&by.into())),
    }
}

/// Rounds down. `Ratio::floor` can overflow on the way.
pub(super) fn floor(number: Rational) -> Rational {
    number.numer().div_euclid(*number.denom()).into()
}

/// A number plus multiples of slots, which are sorted and have no zero coefficient.
#[derive(Clone, Debug, PartialEq)]
pub struct Sum {
    pub constant: Rational,
    pub terms: SmallVec<[(Slot, Rational); 2]>,
}

impl Sum {
    pub fn constant(constant: Rational) -> Sum {
        Sum { constant, terms: SmallVec::new() }
    }

    pub fn of(slot: Slot) -> Sum {
        Sum { constant: Rational::ZERO, terms: smallvec![(slot, Rational::ONE)] }
    }

    pub fn add_term(&mut self, slot: Slot, factor: Rational) -> Result<(), Overflow> {
        match self.terms.binary_search_by_key(&slot, |term| term.0) {
            Ok(at) => {
                self.terms[at].1 = add(self.terms[at].1, factor)?;
                if self.terms[at].1.is_zero() {
                    self.terms.remove(at);
                }
            }
            Err(_) if factor.is_zero() => {}
            Err(at) => self.terms.insert(at, (slot, checked(Some(factor))?)),
        }
        Ok(())
    }

    pub fn add_multiple(&mut self, other: &Sum, factor: Rational) -> Result<(), Overflow> {
        self.constant = add(self.constant, multiply(other.constant, factor)?)?;
        other.terms.iter().try_for_each(|&(slot, own)| self.add_term(slot, multiply(own, factor)?))
    }

    /// `self relation other`, in normal form.
    pub fn compared(mut self, relation: Relation, other: &Sum) -> Result<Fact, Overflow> {
        self.add_multiple(other, -Rational::ONE)?;
        self.compared_with_zero(relation)
    }

    fn compared_with_zero(self, relation: Relation) -> Result<Fact, Overflow> {
        let Some(first) = self.terms.first() else {
            return Ok(Fact::Known(relation.allows(self.constant.numer().cmp(&0))));
        };
        let mut scale = Rational::ONE;
        for (_, factor) in &self.terms {
            scale = multiply(scale, (*multiply(scale, *factor)?.denom()).into())?;
        }
        let mut terms = Terms::new();
        for &(slot, factor) in &self.terms {
            terms.push((slot, *multiply(factor, scale)?.numer()));
        }
        let divisor = terms.iter().fold(0, |gcd, term| term.1.gcd(&gcd)) * first.1.numer().signum();
        terms.iter_mut().for_each(|term| term.1 /= divisor);
        let bound = divide(multiply(self.constant, scale)?, -divisor)?;
        let relation = if divisor < 0 { relation.flipped() } else { relation };
        Linear { terms, relation, bound }.tightened()
    }
}

type Terms = SmallVec<[(Slot, i64); 2]>;

/// `terms relation bound`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Linear {
    terms: Terms,
    relation: Relation,
    bound: Rational,
}

impl Linear {
    pub fn terms(&self) -> &[(Slot, i64)] {
        &self.terms
    }

    pub fn relation(&self) -> Relation {
        self.relation
    }

    pub fn bound(&self) -> Rational {
        self.bound
    }

    pub fn coefficient(&self, slot: Slot) -> i64 {
        self.terms.iter().find(|term| term.0 == slot).map_or(0, |term| term.1)
    }

    /// The same terms and bound in another relation.
    pub(super) fn with_relation(&self, relation: Relation) -> Result<Fact, Overflow> {
        Linear { relation, ..self.clone() }.tightened()
    }

    fn tightened(mut self) -> Result<Fact, Overflow> {
        if matches!(self.relation, Relation::NEVER | Relation::ANY) {
            return Ok(Fact::Known(self.relation == Relation::ANY));
        }
        if self.terms[0].0.theory() == Theory::Int {
            let (whole, below) = (self.bound.is_integer(), floor(self.bound));
            (self.relation, self.bound) = match self.relation {
                Relation::EQ | Relation::NE if !whole => {
                    return Ok(Fact::Known(self.relation == Relation::NE));
                }
                Relation::LT if whole => (Relation::LE, add(below, -Rational::ONE)?),
                Relation::LT | Relation::LE => (Relation::LE, below),
                Relation::GE if whole => (Relation::GE, below),
                Relation::GT | Relation::GE => (Relation::GE, add(below, Rational::ONE)?),
                relation => (relation, below),
            };
        }
        Ok(Fact::Literal(Literal::Linear(self)))
    }

    pub fn negated(&self) -> Result<Linear, Overflow> {
        match self.with_relation(self.relation.negated())? {
            Fact::Literal(Literal::Linear(negation)) => Ok(negation),
            _ => unreachable!("a constraint in normal form can be true and can be false"),
        }
    }

    /// What this says of how its terms compare with `bound`.
    pub fn against(&self, bound: Rational) -> Relation {
        match self.bound.cmp(&bound) {
            Ordering::Equal => self.relation,
            Ordering::Less if self.relation.implies(Relation::LE) => Relation::LT,
            Ordering::Greater if self.relation.implies(Relation::GE) => Relation::GT,
            _ => Relation::ANY,
        }
    }

    /// The constraint as `slot relation sum`.
    pub(super) fn solved_for(&self, slot: Slot) -> Result<(Relation, Sum), Overflow> {
        let own = self.coefficient(slot);
        let mut sum = Sum::constant(divide(self.bound, own)?);
        for &(other, factor) in self.terms.iter().filter(|term| term.0 != slot) {
            sum.terms.push((other, divide(factor.into(), -own)?));
        }
        Ok((if own < 0 { self.relation.flipped() } else { self.relation }, sum))
    }

    pub(super) fn renamed(&self, rename: impl Fn(Slot) -> Slot) -> Result<Fact, Overflow> {
        let mut terms: Terms = self.terms.iter().map(|term| (rename(term.0), term.1)).collect();
        terms.sort();
        if terms.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            let mut sum = Sum::constant(-self.bound);
            terms.iter().try_for_each(|term| sum.add_term(term.0, term.1.into()))?;
            return sum.compared_with_zero(self.relation);
        }
        let mut linear = Linear { terms, relation: self.relation, bound: self.bound };
        if linear.terms[0].1 < 0 {
            linear.terms.iter_mut().for_each(|term| term.1 = -term.1);
            (linear.relation, linear.bound) = (self.relation.flipped(), -self.bound);
        }
        Ok(Fact::Literal(Literal::Linear(linear)))
    }

    pub(super) fn substituted(&self, slot: Slot, value: &Sum) -> Result<Fact, Overflow> {
        let others = self.terms.iter().filter(|term| term.0 != slot);
        let terms = others.map(|term| (term.0, term.1.into())).collect();
        let mut sum = Sum { constant: -self.bound, terms };
        sum.add_multiple(value, self.coefficient(slot).into())?;
        sum.compared_with_zero(self.relation)
    }

    pub fn holds(&self, value: impl Fn(Slot) -> Rational) -> Result<bool, Overflow> {
        let mut total = Rational::ZERO;
        for &(slot, factor) in &self.terms {
            total = add(total, multiply(value(slot), factor.into())?)?;
        }
        Ok(self.relation.allows(total.cmp(&self.bound)))
    }
}
