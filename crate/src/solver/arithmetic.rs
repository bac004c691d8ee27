//! Systems of linear constraints, by Fourier-Motzkin elimination with branch and bound.
//!
//! Invariant: eliminating a slot keeps every solution, so `Impossible` is certain; a point is
//! checked against every constraint before it is returned. All else is `Doubt`.

use super::linear::{add, divide, floor, multiply};
use super::{Fact, Linear, Literal, Overflow, Relation, Slot, Sum, Theory, effort};
use crate::model::Rational;

/// How many times one question may split on an integer or a disequality.
const MAX_SPLITS: u32 = 200;
/// Elimination can square the number of constraints at each slot.
const MAX_CONSTRAINTS: usize = 400;

/// A value for some slots; the others are 0.
#[derive(Clone, Debug, Default)]
pub struct Point(Vec<(Slot, Rational)>);

impl Point {
    pub fn get(&self, slot: Slot) -> Rational {
        self.0.iter().find(|entry| entry.0 == slot).map_or(Rational::ZERO, |entry| entry.1)
    }

    fn evaluate(&self, sum: &Sum) -> Result<Rational, Overflow> {
        let add_term = |total, term: &(Slot, _)| add(total, multiply(self.get(term.0), term.1)?);
        sum.terms.iter().try_fold(sum.constant, add_term)
    }
}

#[derive(Debug)]
pub enum Outcome {
    Solved(Point),
    Impossible,
    Doubt,
}

/// Adds `new`, and drops what it makes redundant among the constraints on the same terms.
/// Returns false if one of those contradicts it.
pub fn insert(system: &mut Vec<Linear>, new: Linear) -> Result<bool, Overflow> {
    let mut at = 0;
    while let Some(old) = system.get(at) {
        if old.terms() == new.terms() {
            let known = old.against(new.bound());
            if known.implies(new.relation()) {
                return Ok(true);
            } else if known.and(new.relation()) == Relation::NEVER {
                return Ok(false);
            } else if old.bound() == new.bound() {
                let both = new.with_relation(known.and(new.relation()))?;
                system.remove(at);
                return insert_fact(system, both);
            } else if new.against(old.bound()).implies(old.relation()) {
                system.remove(at);
                continue;
            }
        }
        at += 1;
    }
    system.push(new);
    Ok(true)
}

fn insert_fact(system: &mut Vec<Linear>, fact: Fact) -> Result<bool, Overflow> {
    match fact {
        Fact::Known(holds) => Ok(holds),
        Fact::Literal(Literal::Linear(linear)) => insert(system, linear),
        Fact::Literal(_) => unreachable!("sums compare as linear constraints"),
    }
}

/// What the constraints said of an eliminated slot, each as `slot relation sum`.
type Bounds = Vec<(Relation, Sum)>;

/// Removes `slot`, keeping what it implied of the others. `None` if that is a contradiction.
pub fn eliminate(system: &mut Vec<Linear>, slot: Slot) -> Result<Option<Bounds>, Overflow> {
    effort::spend(60 + 20 * system.len());
    let own: Vec<Linear> = system.extract_if(.., |it| it.coefficient(slot) != 0).collect();
    let equations = own.iter().filter(|it| it.relation() == Relation::EQ);
    if let Some(equation) = equations.min_by_key(|it| it.coefficient(slot).abs()) {
        let (_, value) = equation.solved_for(slot)?;
        for other in &own {
            if !insert_fact(system, other.substituted(slot, &value)?)? {
                return Ok(None);
            }
        }
        return Ok(Some(vec![(Relation::EQ, value)]));
    }
    let bounds = own.iter().map(|it| it.solved_for(slot)).collect::<Result<Bounds, _>>()?;
    for (above, low) in bounds.iter().filter(|bound| bound.0.implies(Relation::GE)) {
        for (below, high) in bounds.iter().filter(|bound| bound.0.implies(Relation::LE)) {
            if !insert_fact(system, low.clone().compared(above.flipped().and(*below), high)?)? {
                return Ok(None);
            }
        }
    }
    Ok(Some(bounds))
}

pub fn solve(system: &[Linear]) -> Outcome {
    split(system, &mut { MAX_SPLITS }).unwrap_or(Outcome::Doubt)
}

/// Whether the system, which must be satisfiable, certainly has no solution that satisfies `extra`.
pub fn excludes(system: &[Linear], extra: &[Linear]) -> bool {
    // Constraints that share no slot with `extra`, even through others, cannot matter.
    let mut slots: Vec<Slot> = extra.iter().flat_map(Linear::terms).map(|term| term.0).collect();
    let mut apart: Vec<&Linear> = system.iter().collect();
    let mut linked = Vec::new();
    while let Some(slot) = slots.pop() {
        for linear in apart.extract_if(.., |it| it.coefficient(slot) != 0) {
            slots.extend(linear.terms().iter().map(|term| term.0));
            linked.push(linear.clone());
        }
    }
    for linear in extra {
        match insert(&mut linked, linear.clone()) {
            Ok(true) => {}
            settled => return settled.is_ok(),
        }
    }
    matches!(solve(&linked), Outcome::Impossible)
}

/// Solves the relaxed system, then splits on whatever its solution gets wrong.
fn split(system: &[Linear], budget: &mut u32) -> Result<Outcome, Overflow> {
    let point = match relax(system.to_vec())? {
        Outcome::Solved(point) => point,
        other => return Ok(other),
    };
    let fractional = point.0.iter().find(|it| it.0.theory() == Theory::Int && !it.1.is_integer());
    let broken = system.iter().find(|it| it.holds(|slot| point.get(slot)) != Ok(true));
    let halves = match (fractional, broken) {
        (None, None) => return Ok(Outcome::Solved(point)),
        (Some(&(slot, value)), _) => [Relation::LT, Relation::GT]
            .map(|side| Sum::of(slot).compared(side, &Sum::constant(value))),
        (None, Some(broken)) if broken.relation() == Relation::NE => {
            [Relation::LT, Relation::GT].map(|side| broken.with_relation(side))
        }
        (None, Some(_)) => return Ok(Outcome::Doubt),
    };
    let mut outcome = Outcome::Impossible;
    for half in halves {
        let Some(left) = budget.checked_sub(1) else { return Ok(Outcome::Doubt) };
        *budget = left;
        let mut narrowed = system.to_vec();
        if insert_fact(&mut narrowed, half?)? {
            match split(&narrowed, budget)? {
                Outcome::Impossible => {}
                Outcome::Doubt => outcome = Outcome::Doubt,
                solved => return Ok(solved),
            }
        }
    }
    Ok(outcome)
}

/// Finds a point that meets the equations and inequalities, and tries for the rest.
fn relax(mut system: Vec<Linear>) -> Result<Outcome, Overflow> {
    let mut eliminated = Vec::new();
    while let Some(slot) = cheapest(&system) {
        let Some(bounds) = eliminate(&mut system, slot)? else { return Ok(Outcome::Impossible) };
        if system.len() > MAX_CONSTRAINTS {
            return Ok(Outcome::Doubt);
        }
        eliminated.push((slot, bounds));
    }
    let mut point = Point::default();
    for (slot, bounds) in eliminated.into_iter().rev() {
        let known = bounds.iter().map(|(relation, sum)| Ok((*relation, point.evaluate(sum)?)));
        let value = pick(&known.collect::<Result<Vec<_>, _>>()?)?;
        point.0.push((slot, value));
    }
    Ok(Outcome::Solved(point))
}

/// The slot whose elimination adds the fewest constraints.
fn cheapest(system: &[Linear]) -> Option<Slot> {
    let equations = system.iter().filter(|it| it.relation() == Relation::EQ);
    if let Some(term) = equations.flat_map(Linear::terms).min_by_key(|term| term.1.abs()) {
        return Some(term.0);
    }
    let mut sides: Vec<(Slot, [usize; 2])> = Vec::new();
    for linear in system {
        for &(slot, factor) in linear.terms() {
            let at = sides.iter().position(|it| it.0 == slot).unwrap_or_else(|| {
                sides.push((slot, [0, 0]));
                sides.len() - 1
            });
            sides[at].1[usize::from(linear.relation().implies(Relation::LE) == (factor > 0))] += 1;
        }
    }
    sides.into_iter().min_by_key(|(_, [low, high])| low * high).map(|it| it.0)
}

/// A value that stands in each relation to its number: whole and near 0 if it can be.
fn pick(bounds: &[(Relation, Rational)]) -> Result<Rational, Overflow> {
    let side = |side| bounds.iter().filter(move |it| it.0.implies(side)).map(|it| it.1);
    let (low, high) = (side(Relation::GE).max(), side(Relation::LE).min());
    let fits = |value: Rational| bounds.iter().all(|it| it.0.allows(value.cmp(&it.1)));
    let nearest = low.map_or(Rational::ZERO, |low| low.max(Rational::ZERO));
    let nearest = high.map_or(nearest, |high| nearest.min(high));
    for distance in 0..=bounds.len() as i64 + 1 {
        for step in [distance, -distance] {
            let value = add(floor(nearest), step.into())?;
            if fits(value) {
                return Ok(value);
            }
        }
    }
    let (Some(low), Some(high)) = (low, high) else { return Ok(nearest) };
    for parts in 2..=bounds.len() as i64 + 2 {
        let value = add(low, divide(add(high, -low)?, parts)?)?;
        if fits(value) {
            return Ok(value);
        }
    }
    Ok(low)
}
