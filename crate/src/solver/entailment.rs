//! Many questions of one conjunction: does it make this literal true, or false?
//!
//! Invariant: `True` and `False` are certain. `Open` may only mean that finding out is too dear.

use std::cell::{OnceCell, RefCell};

use rustc_hash::FxHashMap;

use super::arithmetic::{self, Outcome, Point};
use super::equality::Classes;
use super::{
    Congruence, Conjunction, Fact, Linear, Literal, Relation, Slot, Sum, ValueSet, effort,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    True,
    False,
    Open,
}

impl Truth {
    fn of(implied: bool, excluded: bool) -> Truth {
        match (implied, excluded) {
            (true, _) => Truth::True,
            (_, true) => Truth::False,
            _ => Truth::Open,
        }
    }

    fn of_relation(known: Relation, asked: Relation) -> Truth {
        Truth::of(known.implies(asked), known.and(asked) == Relation::NEVER)
    }
}

/// A satisfiable conjunction, with what has been worked out about it so far.
pub struct Entailment<'a> {
    facts: &'a Conjunction,
    classes: OnceCell<Option<Classes>>,
    /// One solution of the arithmetic. It refutes most entailments without any elimination.
    sample: OnceCell<Option<Point>>,
    answers: RefCell<FxHashMap<Linear, bool>>,
}

impl<'a> Entailment<'a> {
    pub fn new(facts: &'a Conjunction) -> Self {
        let (classes, sample, answers) = Default::default();
        Entailment { facts, classes, sample, answers }
    }

    pub fn of_fact(&self, fact: &Fact) -> Truth {
        match fact {
            Fact::Known(holds) => Truth::of(*holds, true),
            Fact::Literal(literal) => self.of(literal),
        }
    }

    pub fn of(&self, literal: &Literal) -> Truth {
        match literal {
            Literal::In(slot, values) => self.of_domain(*slot, *values),
            Literal::Compare(it) => {
                let classes = self.classes.get_or_init(|| Classes::new(&self.facts.compares));
                classes.as_ref().map_or(Truth::Open, |classes| {
                    Truth::of_relation(classes.relation(it.left, it.right), it.relation)
                })
            }
            Literal::Linear(linear) => self.of_linear(linear),
            Literal::Congruence(it) => self.of_congruence(it),
        }
    }

    pub fn of_domain(&self, slot: Slot, values: ValueSet) -> Truth {
        let domain = self.facts.domain(slot);
        Truth::of(domain & !values == 0, domain & values == 0)
    }

    fn of_linear(&self, asked: &Linear) -> Truth {
        let system = &self.facts.linears;
        effort::spend(15 + 2 * system.len());
        let alike = system.iter().filter(|it| it.terms() == asked.terms());
        let known = alike.fold(Relation::ANY, |known, it| known.and(it.against(asked.bound())));
        match Truth::of_relation(known, asked.relation()) {
            Truth::Open => {}
            settled => return settled,
        }
        if !asked.terms().iter().all(|term| self.facts.mentions(term.0)) {
            return Truth::Open;
        }
        if self.sample().is_some_and(|it| asked.holds(|slot| it.get(slot)) == Ok(false)) {
            return Truth::Open;
        }
        let mut answers = self.answers.borrow_mut();
        let implied = answers.entry(asked.clone()).or_insert_with(|| {
            asked.negated().is_ok_and(|it| arithmetic::excludes(&self.facts.arithmetic(), &[it]))
        });
        Truth::of(*implied, false)
    }

    fn of_congruence(&self, asked: &Congruence) -> Truth {
        let known = &self.facts.congruences;
        effort::spend(15 + 2 * known.len());
        if let Some(truth) = known.iter().find_map(|it| it.settles(asked)) {
            return Truth::of(truth, true);
        }
        if !asked.terms().iter().any(|term| self.facts.mentions(term.0))
            || self.sample().is_some_and(|it| !asked.holds(|slot| it.get(slot)))
        {
            return Truth::Open;
        }
        let escape: Vec<_> = asked.negated().linears(known.len()).collect();
        Truth::of(arithmetic::excludes(&self.facts.arithmetic(), &escape), false)
    }

    /// The remainder of an integer slot, as a literal, if it is the same in every solution.
    pub fn remainder(&self, slot: Slot, modulus: i64) -> Option<Literal> {
        let excess = Sum { constant: -self.sample()?.get(slot), ..Sum::of(slot) };
        let Fact::Literal(literal) = excess.is_multiple(modulus, true) else { return None };
        (self.of(&literal) == Truth::True).then_some(literal)
    }

    fn sample(&self) -> Option<&Point> {
        let solve = || match arithmetic::solve(&self.facts.arithmetic()) {
            Outcome::Solved(point) => Some(point),
            _ => None,
        };
        self.sample.get_or_init(solve).as_ref()
    }
}
