//! A formula on the final state, as the finale of a test's threads.
//!
//! Invariant: the finale fails exactly if the filter and the formula both hold, on the values as a
//! final state shows them.

use std::collections::BTreeMap;

use super::Test;
use super::condition::{Atom, Condition};
use super::location::Location;
use super::syntax::tree::Proposition;
use super::x86::Cell;
use crate::model::Op as Relation;
use crate::text::{Diagnostic, Span};
use crate::threads::{
    self, Code, Instruction, Listing, Marks, Op, Phase, Role, Term, Threads, Type,
};

impl Test {
    /// The `.cub` text of a model that is unsafe if `target` can hold at the end. Nothing else in it
    /// depends on `target`.
    pub(super) fn translation(&self, target: &Condition) -> Result<String, Vec<Diagnostic>> {
        let wanted = match &self.filter {
            Proposition::And(parts) if parts.is_empty() => target.clone(),
            filter => Proposition::And(vec![filter.clone(), target.clone()]),
        };
        let (mut finale, mut ops, mut held) = (Code::default(), Vec::new(), BTreeMap::new());
        for location in wanted.locations() {
            let id = self.lowered.cells[location].id;
            held.entry(location).or_insert_with(|| match location {
                Location::Register(thread, _) => Term::Kept(*thread, id),
                Location::Memory(..) => {
                    let copy = finale.add_local("final", Type::Int, Role::Copy);
                    ops.push(Op::Load(copy, threads::Location { shared: id, index: None }));
                    Term::Local(copy)
                }
            });
        }
        let atom = |atom: &Atom| self.comparison(atom, &held);
        ops.extend([
            Op::Assert(Term::any(wanted.cases().iter().map(|it| it.term(&atom))).negated()),
            Op::End,
        ]);
        finale.instructions.extend(ops.into_iter().map(|op| Instruction {
            op,
            site: Span::default(),
            phase: Phase::Finale,
            marks: Marks::NONE,
        }));

        let looks_at_memory =
            self.observed.iter().chain(self.filter.locations()).any(Location::is_memory);
        let pointed_at = self.layout.variables.iter().filter(|it| it.1.is_pointed_at);
        let address = |name: &String| {
            format!("\n   The address of {name} is {}.", self.layout.cells(name)[0].1)
        };
        let addresses: String = pointed_at.map(|it| address(it.0)).collect();
        let listing = Listing {
            heading: format!("The litmus test {}, as a model.{addresses}", self.name),
            question: format!(
                "Can the threads all end with {}?\n{}",
                self.formula_text(&wanted),
                if looks_at_memory {
                    "A thread is done only when its writes have landed, so by then #1 sees memory itself."
                } else {
                    "Writes that have yet to land by then can change no register."
                }
            ),
        };
        let threads = Threads {
            finale: Some(finale),
            listing: Some(listing),
            ..self.lowered.threads.clone()
        };
        threads::translate_listing(&threads, &self.source).map_err(|it| vec![it])
    }

    fn comparison(&self, atom: &Atom, held: &BTreeMap<&Location, Term>) -> Term {
        let (cells, stand_in) = (&self.lowered.cells, self.lowered.stand_in);
        let equal = |left, right| Term::compare(Relation::Eq, left, right);
        match atom {
            Atom::Is(location, value) => {
                let (cell, term) = (&cells[location], held[location].clone());
                if cell.storage.kind.bits < cell.storage.bits && !self.is_as_held(cell) {
                    return equal(self.shown(cell, term), Term::number(*value));
                }
                // No two values are shown alike, so only one can be meant.
                let word = if self.is_as_held(cell) { *value } else { cell.storage.held(*value) };
                let number = stand_in.number(word);
                let can_occur = cell.storage.shown(word) == *value
                    && stand_in.word(number) == word
                    && number != i64::MIN;
                if can_occur { equal(term, Term::number(number)) } else { Term::Bool(false) }
            }
            Atom::Same(left, right) => {
                let [left, right] =
                    [left, right].map(|it| self.shown(&cells[it], held[it].clone()));
                equal(left, right)
            }
        }
    }

    /// Whether a final state shows just what the model holds.
    fn is_as_held(&self, Cell { storage, range, .. }: &Cell) -> bool {
        let is_same = |&word: &i64| storage.shown(word) == word;
        let extremes = [i64::MIN, i64::MAX].map(|it| it >> (64 - storage.bits));
        range.as_ref().map_or(extremes.iter().all(is_same), |it| it.iter().all(is_same))
    }

    /// What a final state shows, as a term on what the model holds.
    fn shown(&self, cell: &Cell, held: Term) -> Term {
        if self.is_as_held(cell) {
            return held;
        }
        let storage = cell.storage;
        let bits = storage.bits.min(storage.kind.bits);
        let half =
            if storage.kind.is_signed && storage.kind.bits == bits { 1 << (bits - 1) } else { 0 };
        let plus = |term, value| Term::sum([(1, term), (value, Term::number(1))]);
        let upper = storage.shown(0);
        let shown = plus(held, half).and_then(|it| plus(it.remainder(1 << bits), upper - half));
        // Only a top half of exactly -2^63 overflows, and no model can hold a value to match it.
        shown.unwrap_or(Term::number(-i64::MAX))
    }
}
