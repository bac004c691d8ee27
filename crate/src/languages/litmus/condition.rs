//! Formulas on a final state: their truth, their text, and a form that the search takes lightly.

use super::location::Location;
use super::syntax::tree::Proposition::{self, And, Implies, Not, Or};
use crate::threads::Term;

/// A formula with no more disjuncts than this in normal form is best left as its author wrote it.
const FEW_CUBES: usize = 4;
/// The most comparisons that may be visited in splitting a formula into cases.
const EFFORT: usize = 2_000_000;
/// The most cases, and the most comparisons in one.
const MAX_CASES: usize = 500;

#[derive(Clone, Debug, PartialEq)]
pub enum Atom {
    /// The value is as the location's type reads it.
    Is(Location, i64),
    Same(Location, Location),
}

pub type Condition = Proposition<Atom>;

impl<A> Proposition<A> {
    /// The formula with each atom replaced.
    pub fn replace<B>(&self, with: &mut impl FnMut(&A) -> Proposition<B>) -> Proposition<B> {
        match self {
            Proposition::Atom(atom) => with(atom),
            Not(inner) => Not(Box::new(inner.replace(with))),
            And(parts) => And(parts.iter().map(|it| it.replace(with)).collect()),
            Or(parts) => Or(parts.iter().map(|it| it.replace(with)).collect()),
            Implies(sides) => Implies(Box::new(sides.each_ref().map(|it| it.replace(with)))),
        }
    }

    pub fn truth(&self, atom: &impl Fn(&A) -> Option<bool>) -> Option<bool> {
        match self {
            Proposition::Atom(it) => atom(it),
            Not(inner) => inner.truth(atom).map(|truth| !truth),
            And(parts) => junction(false, parts.iter().map(|it| it.truth(atom))),
            Or(parts) => junction(true, parts.iter().map(|it| it.truth(atom))),
            Implies(sides) => {
                let premise_fails = sides[0].truth(atom).map(|truth| !truth);
                junction(true, [premise_fails, sides[1].truth(atom)].into_iter())
            }
        }
    }

    /// Few readers know how tightly `=>` binds, so it is never left to say so.
    pub fn text(&self, atom: &impl Fn(&A) -> String) -> String {
        let list = |parts: &[Self], connective| {
            let part = |part: &Self| match (self, part) {
                (_, Proposition::Atom(_) | Not(_)) | (Or(_) | And(_), And(_)) | (Or(_), Or(_)) => {
                    part.text(atom)
                }
                _ => format!("({})", part.text(atom)),
            };
            parts.iter().map(part).collect::<Vec<_>>().join(connective)
        };
        match self {
            Proposition::Atom(it) => atom(it),
            Not(inner) => format!("not ({})", inner.text(atom)),
            And(parts) if parts.is_empty() => "true".into(),
            Or(parts) if parts.is_empty() => "false".into(),
            And(parts) => list(parts, " /\\ "),
            Or(parts) => list(parts, " \\/ "),
            Implies(sides) => list(&sides[..], " => "),
        }
    }

    pub fn atoms(&self) -> Vec<&A> {
        match self {
            Proposition::Atom(atom) => vec![atom],
            Not(inner) => inner.atoms(),
            And(parts) | Or(parts) => parts.iter().flat_map(Self::atoms).collect(),
            Implies(sides) => sides.iter().flat_map(Self::atoms).collect(),
        }
    }
}

/// Kleene's conjunction if `decisive` is false, and disjunction if it is true.
fn junction(decisive: bool, parts: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut whole = Some(!decisive);
    for part in parts {
        match part {
            Some(truth) if truth == decisive => return part,
            Some(_) => {}
            None => whole = None,
        }
    }
    whole
}

impl Condition {
    pub fn locations(&self) -> Vec<&Location> {
        let mut locations = Vec::new();
        for atom in self.atoms() {
            match atom {
                Atom::Is(location, _) => locations.push(location),
                Atom::Same(left, right) => locations.extend([left, right]),
            }
        }
        locations
    }

    pub fn holds(&self, value: &impl Fn(&Location) -> i64) -> bool {
        let atom = |atom: &Atom| match atom {
            Atom::Is(location, wanted) => Some(value(location) == *wanted),
            Atom::Same(left, right) => Some(value(left) == value(right)),
        };
        self.truth(&atom) == Some(true)
    }

    /// An atom on which the formula's truth still hangs.
    fn open_atom(&self, atom: &impl Fn(&Atom) -> Option<bool>) -> Option<&Atom> {
        match self {
            _ if self.truth(atom).is_some() => None,
            Proposition::Atom(it) => Some(it),
            Not(inner) => inner.open_atom(atom),
            And(parts) | Or(parts) => parts.iter().find_map(|it| it.open_atom(atom)),
            Implies(sides) => sides.iter().find_map(|it| it.open_atom(atom)),
        }
    }

    /// The disjuncts of its normal form, then of its negation's, if multiplied out blindly.
    fn cubes(&self) -> [usize; 2] {
        let both = |[a, not_a]: [usize; 2], [b, not_b]: [usize; 2]| {
            [a.saturating_mul(b), not_a.saturating_add(not_b)]
        };
        let negate = |[holds, fails]: [usize; 2]| [fails, holds];
        match self {
            Proposition::Atom(_) => [1, 1],
            Not(inner) => negate(inner.cubes()),
            And(parts) => parts.iter().map(Self::cubes).fold([1, 0], both),
            Or(parts) => negate(parts.iter().map(|it| negate(it.cubes())).fold([1, 0], both)),
            Implies(sides) => negate(both(sides[0].cubes(), negate(sides[1].cubes()))),
        }
    }

    /// Formulas whose disjunction is this one, with a small normal form. Tests often negate a list
    /// of states, which multiplies out to millions of disjuncts but splits into a few cases.
    pub fn cases(&self) -> Vec<Condition> {
        let cubes = self.cubes()[0];
        let mut cases = Vec::new();
        let mut splits = EFFORT / self.atoms().len().max(1);
        let split =
            cubes > FEW_CUBES && self.split(&mut Vec::new(), &mut cases, &mut splits).is_some();
        if split && cases.len() < cubes { cases } else { vec![self.clone()] }
    }

    /// Adds the cases in which the formula holds, given some atoms' truth. Fails past its limits.
    fn split<'a>(
        &'a self,
        given: &mut Vec<(&'a Atom, bool)>,
        cases: &mut Vec<Condition>,
        splits: &mut usize,
    ) -> Option<()> {
        *splits = splits.checked_sub(1).filter(|_| cases.len().max(given.len()) < MAX_CASES)?;
        // Whether a location is known to hold another value than the atom's.
        let excluded = |atom: &Atom| {
            given.iter().any(|it| matches!((it, atom), ((Atom::Is(a, x), true), Atom::Is(b, y)) if a == b && x != y))
        };
        let known = |atom: &Atom| {
            given.iter().find(|it| it.0 == atom).map(|it| it.1).or(excluded(atom).then_some(false))
        };
        let Some(atom) = self.open_atom(&known) else {
            if self.truth(&known) == Some(true) {
                let literals = given.iter().filter(|it| !excluded(it.0)).map(|&(atom, truth)| {
                    let atom = Proposition::Atom(atom.clone());
                    if truth { atom } else { Not(Box::new(atom)) }
                });
                cases.push(And(literals.collect()));
            }
            return Some(());
        };
        for truth in [true, false] {
            given.push((atom, truth));
            self.split(given, cases, splits)?;
            given.pop();
        }
        Some(())
    }

    /// The same formula on terms.
    pub fn term(&self, atom: &impl Fn(&Atom) -> Term) -> Term {
        match self {
            Proposition::Atom(it) => atom(it),
            Not(inner) => inner.term(atom).negated(),
            And(parts) => Term::all(parts.iter().map(|it| it.term(atom))),
            Or(parts) => Term::any(parts.iter().map(|it| it.term(atom))),
            Implies(sides) => Term::any([sides[0].term(atom).negated(), sides[1].term(atom)]),
        }
    }
}
