//! From `t % m` to linear terms, by cases.
//!
//! A small modulus has a case for each remainder. A large one has a case for each lap near 0, where
//! the remainder is `t` shifted, and a case on either side, where it is a new unknown.
//!
//! Invariant: the cases of a term share out the states of the branch, and each has the term's value.

use super::formulas::Scope;
use crate::memory::{Branch, Clash, Graveyard};
use crate::model::{Comparison, Op, Rational, Remainder, Term};
use crate::solver::{Fact, Operand, Relation, Sum};

/// The largest modulus that has a case for each remainder.
const SMALL: i64 = 8;
/// The values of the quotient that have a case of their own otherwise. They are enough for an index
/// that is kept in range, and for the sum or the difference of two.
const LAPS: std::ops::Range<i64> = -1..2;

impl Scope<'_> {
    /// Splits `live` until each of `terms` is linear, and hands `rule` their values.
    pub fn with_values<const N: usize>(
        &self,
        terms: [&Term; N],
        live: &mut Vec<Branch>,
        dead: &mut Graveyard,
        rule: impl Fn(&mut Branch, [Sum; N]) -> Result<(), Clash>,
    ) {
        let start = |branch| (branch, [(); N].map(|()| Sum::constant(Rational::ZERO)));
        let mut cases: Vec<_> = live.drain(..).map(start).collect();
        for (at, term) in terms.into_iter().enumerate() {
            for (branch, mut values) in std::mem::take(&mut cases) {
                for (branch, value) in self.values(term, branch, dead) {
                    values[at] = value;
                    cases.push((branch, values.clone()));
                }
            }
        }
        for (mut branch, values) in cases {
            let outcome = rule(&mut branch, values);
            dead.sort(branch, outcome, live);
        }
    }

    /// Narrows `live` to where the sides of a comparison with a remainder stand in `relation`.
    pub fn compare_remainders(
        &self,
        it: &Comparison,
        relation: Relation,
        live: &mut Vec<Branch>,
        dead: &mut Graveyard,
    ) {
        let congruence = as_congruence(it);
        let sides = congruence.map_or([&it.left, &it.right], |it| it.0);
        self.with_values(sides, live, dead, |branch, [mut left, right]| {
            let fact = match congruence {
                Some((_, modulus)) => {
                    left.add_multiple(&right, -Rational::ONE)?;
                    left.is_multiple(modulus, relation == Relation::EQ)
                }
                None => left.compared(relation, &right)?,
            };
            branch.cube.values.add(fact).map_err(|why| Clash::from(why).at(it.span))
        });
    }

    fn values(&self, term: &Term, mut branch: Branch, dead: &mut Graveyard) -> Vec<(Branch, Sum)> {
        let (linear, remainders) = term.parts();
        let mut cases = Vec::new();
        let value =
            self.operand(&mut branch, linear).as_ref().map(Operand::to_sum).map_err(Clash::clone);
        keep(branch, value, &mut cases, dead);
        for Remainder { factor, dividend, modulus } in remainders {
            for (branch, total) in std::mem::take(&mut cases) {
                for (branch, dividend) in self.values(dividend, branch, dead) {
                    let all =
                        if *modulus <= SMALL { 0..*modulus } else { LAPS.start - 1..LAPS.end + 1 };
                    for case in all {
                        let (mut branch, mut total) = (branch.clone(), total.clone());
                        let value = narrow(&mut branch, &dividend, *modulus, case)
                            .and_then(|it| Ok(total.add_multiple(&it, *factor)?));
                        keep(branch, value.map(|()| total), &mut cases, dead);
                    }
                }
            }
        }
        cases
    }
}

/// Lists a case, unless it has died or the instance has had too many.
fn keep(
    branch: Branch,
    value: Result<Sum, Clash>,
    cases: &mut Vec<(Branch, Sum)>,
    dead: &mut Graveyard,
) {
    let mut live = Vec::new();
    dead.sort(branch, value.as_ref().map(drop).map_err(Clash::clone), &mut live);
    // A copy of a branch costs as much as many rules.
    dead.work += 50;
    dead.charge(&mut live);
    cases.extend(live.pop().zip(value.ok()));
}

/// Narrows the branch to one case of `dividend % modulus`, and returns its value there.
fn narrow(branch: &mut Branch, dividend: &Sum, modulus: i64, case: i64) -> Result<Sum, Clash> {
    let number = |it: i64| Sum::constant(it.into());
    let less = |amount: &Sum, times: i64| {
        let mut rest = dividend.clone();
        rest.add_multiple(amount, (-times).into()).map(|()| rest)
    };
    let Some(&(like, _)) = dividend.terms.first() else {
        // Every remainder within it has become a number, so one case is enough.
        branch.cube.values.add(Fact::Known(case == 0))?;
        return Ok(number(dividend.constant.numer().rem_euclid(modulus)));
    };
    if modulus <= SMALL {
        branch.cube.values.add(less(&number(case), 1)?.is_multiple(modulus, true))?;
        return Ok(number(case));
    }
    let mut value = less(&number(modulus), case)?;
    if !LAPS.contains(&case) {
        let beyond = match case < 0 {
            true => value.compared(Relation::LT, &number(modulus))?,
            false => value.compared(Relation::GE, &number(0))?,
        };
        branch.cube.values.add(beyond)?;
        let unknown = like.choice(branch.free_choice()?);
        branch.picked.push((unknown, unknown));
        value = Sum::of(unknown);
        branch.cube.values.add(less(&value, 1)?.is_multiple(modulus, true))?;
    }
    branch.cube.values.add(value.clone().compared(Relation::GE, &number(0))?)?;
    branch.cube.values.add(value.clone().compared(Relation::LT, &number(modulus))?)?;
    Ok(value)
}

/// `a % m = b % m` and `a % m = 1` need no cases: they say that two terms are congruent.
fn as_congruence(it: &Comparison) -> Option<([&Term; 2], i64)> {
    let (lone, other) = match it.left.as_remainder() {
        Some(lone) => (lone, &it.right),
        None => (it.right.as_remainder()?, &it.left),
    };
    let other = match (other, other.as_remainder()) {
        (_, Some(other)) if other.modulus == lone.modulus => &other.dividend,
        (Term::Sum(n, cells), _) if cells.is_empty() && (0..lone.modulus).contains(n.numer()) => {
            other
        }
        _ => return None,
    };
    matches!(it.op, Op::Eq | Op::Ne).then_some(([&lone.dividend, other], lone.modulus))
}
