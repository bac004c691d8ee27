//! Concrete values that satisfy a conjunction, for the machine to start from.
//!
//! Invariant: the machine orders processes by their numbers, so a solution renumbers them.

use rustc_hash::FxHashMap;

use super::arithmetic::{self, Outcome, Point};
use super::equality::Classes;
use super::{Conjunction, Kind, Relation, Slot, Theory};
use crate::model::{Identifier, Process, Value};

pub struct Solution<'a> {
    facts: &'a Conjunction,
    classes: Classes,
    point: Point,
    /// For the representative of each class of `proc` slots.
    identifiers: FxHashMap<Slot, Identifier>,
    /// The machine's number for each process.
    pub numbering: Vec<Process>,
}

impl<'a> Solution<'a> {
    /// `None` if there is no solution, or the solver could not find one.
    pub fn find(facts: &'a Conjunction, processes: usize) -> Option<Self> {
        let classes = Classes::new(&facts.compares)?;
        let Outcome::Solved(point) = arithmetic::solve(&facts.arithmetic()) else { return None };
        let outsiders = classes.slots().iter().copied().filter(|&slot| {
            slot.theory() == Theory::Proc
                && !slot.is_process()
                && classes.representative(slot) == slot
        });
        let mut unplaced: Vec<Slot> =
            (0..processes as Process).map(Slot::process).chain(outsiders).collect();
        let (mut identifiers, mut numbering) = (FxHashMap::default(), vec![0; processes]);
        let (mut next_process, mut last) = (0, Identifier(0));
        while !unplaced.is_empty() {
            let below = |a, b| a != b && classes.relation(a, b).implies(Relation::LE);
            let least = unplaced.iter().position(|&b| unplaced.iter().all(|&a| !below(a, b)))?;
            let slot = unplaced.remove(least);
            last = Identifier(last.0 + 1);
            if let Kind::Process(process) = slot.kind() {
                numbering[usize::from(process)] = next_process;
                last = Identifier::of(next_process);
                next_process += 1;
            }
            identifiers.insert(slot, last);
        }
        Some(Solution { facts, classes, point, identifiers, numbering })
    }

    /// A slot that the conjunction does not mention gets some value of its theory.
    pub fn value(&self, slot: Slot) -> Value {
        let representative = self.classes.representative(slot);
        match slot.theory() {
            Theory::Finite(_) => Value::Constructor(self.facts.domain(slot).trailing_zeros()),
            Theory::Int | Theory::Real => Value::Number(self.point.get(slot)),
            Theory::Proc => {
                Value::Proc(*self.identifiers.get(&representative).unwrap_or(&Identifier::of(0)))
            }
            Theory::Abstract => {
                let earlier = self.classes.slots().iter().filter(|&&other| {
                    other < representative
                        && other.theory() == Theory::Abstract
                        && self.classes.representative(other) == other
                });
                Value::Abstract(earlier.count() as u32)
            }
        }
    }
}
