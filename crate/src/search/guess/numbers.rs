//! The arithmetic that a guess may use.
//!
//! A loop that counts gives the search `x = y + 1`, `x = y + 2` and so on for ever. A guess that
//! kept such a literal would too, so guesses speak of how two numbers compare, of bounds and of
//! remainders.
//!
//! Invariant: every literal offered is implied by the one, or the cube, that it comes from.

use std::collections::BTreeSet;

use crate::memory::Cube;
use crate::model::{Rational, Sort};
use crate::search::system::System;
use crate::solver::{Entailment, Fact, Literal, Relation, Slot, Sum, Truth};

/// Comparing every pair is affordable only up to this many numbers.
const MAX_NUMBERS: usize = 12;

/// The literals that a guess for `cube` may choose from, the more promising first.
pub fn vocabulary(system: &System, cube: &Cube) -> Vec<Literal> {
    let is_simple =
        |literal: &Literal| !matches!(literal, Literal::Linear(it) if it.terms().len() > 1);
    let (mut literals, sums): (Vec<Literal>, Vec<Literal>) =
        cube.values.literals().partition(is_simple);
    let mut numbers: Vec<Slot> = sums.iter().flat_map(Literal::slots).collect();
    numbers.retain(|slot| !system.model.vars[slot.var()].constant);
    numbers.sort();
    numbers.dedup();
    numbers.truncate(MAX_NUMBERS);
    let facts = Entailment::new(&cube.values);
    let zero = Sum::constant(Rational::ZERO);
    for (at, &left) in numbers.iter().enumerate() {
        let alike = numbers[at + 1..].iter().filter(|right| right.theory() == left.theory());
        for right in alike.map(|&right| Sum::of(right)).chain([zero.clone()]) {
            let relations = [
                Relation::EQ,
                Relation::LT,
                Relation::GT,
                Relation::LE,
                Relation::GE,
                Relation::NE,
            ];
            let mut compared = relations
                .into_iter()
                .filter_map(|it| literal(Sum::of(left).compared(it, &right).ok()?));
            let strongest = compared.find(|it| facts.of(it) == Truth::True);
            literals.extend(strongest.filter(|it| !literals.contains(it)));
        }
    }
    literals.extend(remainders(system, cube, &facts, &literals));
    literals
}

/// What the cube implies of each number's remainders, by the moduli that it speaks of.
fn remainders(system: &System, cube: &Cube, facts: &Entailment, have: &[Literal]) -> Vec<Literal> {
    let modulus = |literal: &Literal| match literal {
        Literal::Congruence(it) => Some(it.modulus()),
        _ => None,
    };
    let moduli: BTreeSet<i64> = have.iter().filter_map(modulus).collect();
    let is_integer =
        |slot: &Slot| !slot.is_process() && system.model.vars[slot.var()].sort == Sort::Int;
    let of_modulus = |&modulus: &i64| {
        let integers: BTreeSet<Slot> = cube.values.slots().filter(is_integer).collect();
        integers.into_iter().take(MAX_NUMBERS).filter_map(move |it| facts.remainder(it, modulus))
    };
    moduli.iter().flat_map(of_modulus).filter(|it| !have.contains(it)).collect()
}

fn literal(fact: Fact) -> Option<Literal> {
    match fact {
        Fact::Literal(literal) => Some(literal),
        Fact::Known(_) => None,
    }
}

/// Weaker constraints on the same quantity, the weakest first.
pub fn looser_bounds(strict: &Literal) -> Vec<Literal> {
    let Literal::Linear(linear) = strict else { return Vec::new() };
    let terms = linear.terms().iter().map(|&(slot, factor)| (slot, factor.into())).collect();
    let quantity = Sum { constant: Rational::ZERO, terms };
    let bounds = [linear.bound().min(Rational::ZERO), linear.bound().max(Rational::ZERO)];
    let above = bounds.iter().flat_map(|&bound| [(Relation::GE, bound), (Relation::GT, bound)]);
    let below =
        bounds.iter().rev().flat_map(|&bound| [(Relation::LE, bound), (Relation::LT, bound)]);
    let weaker =
        above.chain(below).filter(|&(relation, bound)| linear.against(bound).implies(relation));
    let mut looser: Vec<Literal> = weaker
        .filter_map(|(relation, bound)| {
            literal(quantity.clone().compared(relation, &Sum::constant(bound)).ok()?)
        })
        .filter(|it| it != strict)
        .collect();
    looser.dedup();
    looser
}
