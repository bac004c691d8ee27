//! Word arithmetic as a model's sums, remainders and branches.
//!
//! The plainest form that is right wins: the sum that ignores word sizes, then a table of the values
//! that can occur, and where those are not known, the general rule.
//!
//! Invariant: a term is exact in every state that it is given, but for a sum of 64 bits that nothing
//! bounds. That is taken not to overflow, and `may_overflow` says so.

use std::collections::{BTreeMap, BTreeSet};

use super::expr::{Bitwise, Expr, Slot};
use super::values::State;
use crate::model::Op as Relation;
use crate::text::Span;
use crate::threads::{Address, Code, Instruction, LocalId, Marks, Op, Phase, Role, Term, Type};

/// The most results that a table may have where the general rule is exact too.
const LONGEST_TABLE: usize = 12;

/// What a model cannot say.
pub struct Inexpressible;

/// A model has no number -2^63. Where a test does, this one, which it does not have, stands in.
#[derive(Clone, Copy, Debug)]
pub struct StandIn(pub Option<i64>);

impl StandIn {
    pub fn number(self, word: i64) -> i64 {
        self.0.filter(|_| word == i64::MIN).unwrap_or(word)
    }

    pub fn word(self, number: i64) -> i64 {
        if self.0 == Some(number) { i64::MIN } else { number }
    }
}

/// A thread's code, as it is written.
pub struct Emitter {
    pub code: Code,
    pub site: Span,
    /// The local that holds each slot.
    pub locals: Vec<LocalId>,
    pub stand_in: StandIn,
    pub may_overflow: bool,
    /// The locals that the instruction at hand has used for its parts.
    pub scratch: LocalId,
}

/// A term, and the least and the greatest that it can be.
type Bounded = (Term, i128, i128);

fn number(value: i128) -> Result<Term, Inexpressible> {
    sum([(value, Term::number(1))])
}

fn sum(parts: impl IntoIterator<Item = (i128, Term)>) -> Result<Term, Inexpressible> {
    let parts: Result<Vec<_>, _> = parts
        .into_iter()
        .map(|(factor, it)| factor.try_into().map(|factor| (factor, it)))
        .collect();
    Term::sum(parts.map_err(|_| Inexpressible)?).map_err(|_| Inexpressible)
}

/// The low bits of a term, as an unsigned number.
fn low_bits(term: &Term, bits: u32) -> Result<Term, Inexpressible> {
    (bits < 63).then(|| term.clone().remainder(1 << bits)).ok_or(Inexpressible)
}

/// `term & mask`: the sum, over each run of ones, of the bits below its top less those below its foot.
fn masked(term: &Term, mask: i128) -> Result<Term, Inexpressible> {
    let edges = (1..=64)
        .map(|bit| (bit, (mask >> (bit - 1) & 1) - (mask >> bit & 1)))
        .filter(|it| it.1 != 0);
    let parts = edges.map(|(bit, sign)| Ok((sign, low_bits(term, bit)?)));
    sum(parts.chain([Ok((i128::from(mask < 0), term.clone()))]).collect::<Result<Vec<_>, _>>()?)
}

impl Emitter {
    pub fn push(&mut self, op: Op) -> Address {
        self.code.instructions.push(Instruction {
            op,
            site: self.site,
            phase: Phase::Running,
            marks: Marks::NONE,
        });
        self.code.instructions.len() - 1
    }

    /// A jump whose target [`Emitter::land`] gives later.
    pub fn jump_if(&mut self, test: Term) -> Address {
        self.push(Op::Branch(test, 0))
    }

    pub fn aim(&mut self, jump: Address, target: Address) {
        if let Op::Branch(_, own) = &mut self.code.instructions[jump].op {
            *own = target;
        }
    }

    pub fn land(&mut self, jump: Address) {
        self.aim(jump, self.code.instructions.len());
    }

    pub fn fresh_local(&mut self) -> LocalId {
        if self.scratch == self.code.locals.len() {
            self.code.add_local("part", Type::Int, Role::Scratch);
        }
        self.scratch += 1;
        self.scratch - 1
    }

    /// The value of the first case whose test holds. The last is taken without its test.
    fn first_of<T>(
        &mut self,
        cases: Vec<(Term, T)>,
        mut value: impl FnMut(&mut Self, T) -> Result<Term, Inexpressible>,
    ) -> Result<Term, Inexpressible> {
        let (result, count) = (self.fresh_local(), cases.len());
        let mut exits = Vec::new();
        for (nth, (test, case)) in cases.into_iter().enumerate() {
            let skip = (nth + 1 < count).then(|| self.jump_if(test.negated()));
            let value = value(self, case)?;
            self.push(Op::Set(result, value));
            if let Some(skip) = skip {
                exits.push(self.jump_if(Term::Bool(true)));
                self.land(skip);
            }
        }
        exits.into_iter().for_each(|exit| self.land(exit));
        Ok(Term::Local(result))
    }

    /// A term that is `expr` in each of these states.
    pub fn compute(&mut self, expr: &Expr, states: &[&State]) -> Result<Term, Inexpressible> {
        let results: Option<Vec<_>> =
            states.iter().map(|state| expr.value(&|slot| state[slot])).collect();
        let results = results
            .map(|all| Vec::from_iter(all.into_iter().map(|it| self.stand_in.number(it as i64))));
        if let Expr::Slot(slot, _) = expr {
            return Ok(Term::Local(self.locals[*slot]));
        }
        if let Some(results) = &results {
            if let Some(term) = expr.plainly().and_then(|it| self.if_right(it, states, results)) {
                return Ok(term);
            }
            if results.iter().all(|it| *it == results[0]) {
                return Ok(Term::number(results.first().copied().unwrap_or(0)));
            }
        }
        let is_short = |all: &Vec<i64>| BTreeSet::from_iter(all).len() <= LONGEST_TABLE;
        if has_a_rule(expr) && results.is_none_or(|it| !is_short(&it) && !expr.is_wide()) {
            return Ok(self.by_rule(expr)?.0);
        }
        let values = |slot: Slot| {
            Some((slot, states.iter().map(|it| it[slot]).collect::<Option<BTreeSet<_>>>()?))
        };
        let (slot, values) = expr
            .slots()
            .into_iter()
            .filter_map(values)
            .min_by_key(|it| it.1.len())
            .ok_or(Inexpressible)?;
        let holds = |value| {
            Term::compare(
                Relation::Eq,
                Term::Local(self.locals[slot]),
                Term::number(self.stand_in.number(value)),
            )
        };
        let cases = values.into_iter().map(|value| (holds(value), value)).collect();
        self.first_of(cases, |this, value| {
            let states: Vec<_> =
                states.iter().copied().filter(|it| it[slot] == Some(value)).collect();
            this.compute(&expr.given(slot, value), &states)
        })
    }

    /// The sum, if it gives the results, and no part of it overflows on the way.
    fn if_right(
        &self,
        factors: BTreeMap<Option<Slot>, i128>,
        states: &[&State],
        results: &[i64],
    ) -> Option<Term> {
        for (state, &result) in states.iter().zip(results) {
            let held = |slot: Option<Slot>| {
                slot.map_or(Some(1), |it| Some(self.stand_in.number(state[it]?)))
            };
            let parts: Vec<_> = factors
                .iter()
                .map(|(slot, factor)| Some(factor * i128::from(held(*slot)?)))
                .collect::<Option<_>>()?;
            let fits = parts.iter().map(|it| it.abs()).sum::<i128>() <= i64::MAX.into();
            (fits && parts.iter().sum::<i128>() == result.into()).then_some(())?;
        }
        let term =
            |slot: Option<Slot>| slot.map_or(Term::number(1), |it| Term::Local(self.locals[it]));
        sum(factors.into_iter().map(|(slot, factor)| (factor, term(slot)))).ok()
    }

    fn by_rule(&mut self, expr: &Expr) -> Result<Bounded, Inexpressible> {
        Ok(match expr {
            Expr::Number(value) => (number(*value)?, *value, *value),
            Expr::Slot(_, 64) if self.stand_in.0.is_some() => return Err(Inexpressible),
            Expr::Slot(slot, bits) => {
                (Term::Local(self.locals[*slot]), -1 << (bits - 1), (1 << (bits - 1)) - 1)
            }
            Expr::Sum(parts) => {
                let (mut terms, mut least, mut most) = (Vec::new(), 0, 0);
                for (factor, part) in parts {
                    let (factor, (term, from, to)) = (i128::from(*factor), self.by_rule(part)?);
                    terms.push((factor, term));
                    least += (factor * from).min(factor * to);
                    most += (factor * from).max(factor * to);
                }
                (sum(terms)?, least, most)
            }
            Expr::Bitwise(operator, sides) => {
                let ([Expr::Number(mask), other] | [other, Expr::Number(mask)]) = &**sides else {
                    return Err(Inexpressible);
                };
                let (term, least, most) = self.by_rule(other)?;
                let both = masked(&term, *mask)?;
                let reach =
                    [!least, most, !mask, *mask].into_iter().max().unwrap_or(0).unsigned_abs();
                let reach = (reach + 1).next_power_of_two() as i128;
                let term = match operator {
                    Bitwise::And => both,
                    Bitwise::Or => sum([(1, term), (1, number(*mask)?), (-1, both)])?,
                    Bitwise::Xor => sum([(1, term), (1, number(*mask)?), (-2, both)])?,
                };
                if *operator == Bitwise::And && *mask >= 0 {
                    (term, 0, *mask)
                } else {
                    (term, -reach, reach - 1)
                }
            }
            Expr::Low(of, bits, is_signed) => {
                let whole = self.by_rule(of)?;
                self.wrapped(whole, *bits, *is_signed)?
            }
            Expr::Clamped(of) => self.by_rule(of)?,
        })
    }

    fn wrapped(
        &mut self,
        (term, least, most): Bounded,
        bits: u32,
        is_signed: bool,
    ) -> Result<Bounded, Inexpressible> {
        let size = 1_i128 << bits;
        let first = if is_signed { -size / 2 } else { 0 };
        let last = first + size - 1;
        let plus = |term: Term, value| sum([(1, term), (value, Term::number(1))]);
        let term = if first <= least && most <= last {
            return Ok((term, least, most));
        } else if bits == 64 {
            self.may_overflow = true;
            term
        } else if first - size <= least && most <= last + size {
            // A branch is lighter on the search than a remainder is.
            let above =
                (most > last).then_some(Term::compare(Relation::Lt, number(last)?, term.clone()));
            let below = (least < first).then_some(Term::compare(
                Relation::Lt,
                term.clone(),
                number(first)?,
            ));
            let wraps: Vec<_> = [(above, -size), (below, size)]
                .into_iter()
                .filter_map(|(test, by)| Some((test?, by)))
                .collect();
            let fits = Term::all(wraps.iter().map(|it| it.0.clone().negated()));
            self.first_of([vec![(fits, 0)], wraps].concat(), |_, by| plus(term.clone(), by))?
        } else {
            plus(low_bits(&plus(term, -first)?, bits)?, first)?
        };
        Ok((term, first, last))
    }
}

/// Whether each bitwise operation in it has a number for one operand.
fn has_a_rule(expr: &Expr) -> bool {
    match expr {
        Expr::Number(_) | Expr::Slot(..) => true,
        Expr::Sum(parts) => parts.iter().all(|it| has_a_rule(&it.1)),
        Expr::Bitwise(_, sides) => {
            sides.iter().any(|it| matches!(it, Expr::Number(_))) && sides.iter().all(has_a_rule)
        }
        Expr::Low(of, ..) | Expr::Clamped(of) => has_a_rule(of),
    }
}
