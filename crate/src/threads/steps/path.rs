//! One way through a step, as far as it has been followed.
//!
//! Invariant: its terms speak of the state before the step, and its facts all hold there.

use std::collections::BTreeMap;

use super::{Action, Place, Scan};
use crate::model::Op;
use crate::threads::{Address, LocalId, Overflow, Term};

#[derive(Clone, Default)]
pub struct Path {
    pub at: Address,
    /// One that is missing has its default.
    pub locals: BTreeMap<LocalId, Term>,
    /// What holds whenever a thread is where the step begins, and so needs no test.
    pub given: Vec<Term>,
    pub guard: Vec<Term>,
    pub scan: Option<Scan>,
    pub title: Option<Address>,
    /// How many threads it has names for.
    pub params: usize,
    pub writes: Vec<(Term, Term)>,
    pub action: Option<(Action, Address)>,
    /// The instruction and the locals with which its action began, or else the step.
    pub before: (Address, BTreeMap<LocalId, Term>),
    /// It has done something that must not wait for, or be undone with, a later action.
    pub is_committed: bool,
    pub is_locked: bool,
    /// It has passed a store fence, before any action.
    pub store_fence: bool,
    pub progress: bool,
    pub choices: Vec<bool>,
    /// The heads of loops that it has passed since its action.
    pub heads: Vec<Place>,
    pub forks: usize,
}

impl Path {
    fn facts(&self) -> impl Iterator<Item = &Term> {
        self.given.iter().chain(&self.guard)
    }

    /// The term, as far as the facts settle it.
    pub fn knowing(&self, term: &Term) -> Result<Term, Overflow> {
        let value_of = |part: &Term| {
            self.facts().find_map(|fact| match fact {
                Term::Compare(Op::Eq, sides) if sides[0] == *part && sides[1].is_value() => {
                    (!part.is_value()).then(|| sides[1].clone())
                }
                Term::Not(variable) if **variable == *part => Some(Term::Bool(false)),
                _ => None,
            })
        };
        let truth_of = |part: &Term| {
            let opposite = part.is_formula().then(|| part.clone().negated());
            let settles = |fact: &&Term| *fact == part || Some(*fact) == opposite.as_ref();
            self.facts().find(settles).map(|fact| Term::Bool(fact == part))
        };
        term.replace(&truth_of)?.replace(&value_of)?.replace(&truth_of)
    }

    /// The path on which the condition holds too, unless it visibly cannot.
    pub fn assuming(&self, condition: &Term) -> Result<Option<Path>, Overflow> {
        let parts = match self.knowing(condition)? {
            Term::Bool(holds) => return Ok(holds.then(|| self.clone())),
            Term::And(parts) => parts,
            other => vec![other],
        };
        let mut path = self.clone();
        // A value that is known says all that the values which were ruled out did.
        let compared = |fact: &Term, wanted| match fact {
            Term::Compare(op, sides) if *op == wanted && sides[1].as_number().is_some() => {
                Some(sides[0].clone())
            }
            _ => None,
        };
        let known: Vec<_> = parts.iter().filter_map(|it| compared(it, Op::Eq)).collect();
        path.guard.retain(|fact| compared(fact, Op::Ne).is_none_or(|it| !known.contains(&it)));
        path.guard.extend(parts);
        path.forks += 1;
        Ok(Some(path))
    }

    pub fn read(&self, cell: Term) -> Term {
        self.writes.iter().find(|write| write.0 == cell).map_or(cell, |write| write.1.clone())
    }

    pub fn write(&mut self, cell: Term, value: Term) {
        self.writes.retain(|write| write.0 != cell);
        self.writes.push((cell, value));
    }

    /// Takes the instruction at hand as its action.
    pub fn act(&mut self, action: Action) {
        self.action = Some((action, self.at));
        self.before = (self.at, self.locals.clone());
        self.is_committed = true;
        self.heads.clear();
    }

    /// Whether it has an action already, or for another reason cannot take one.
    pub fn must_rest(&self) -> bool {
        self.is_committed && !self.is_locked
    }
}
