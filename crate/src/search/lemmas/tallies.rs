//! All the counts on one array at once, with an unknown for how many processes are of each kind.
//!
//! A [`Bound`](super::bounds::Bound) takes one count or two. This finds what follows only from more,
//! and which states no process can be in: once a counter says that all have ended, none is running.
//!
//! Invariant: it takes away only what the counts that it lists as used rule out.

use super::ClaimId;
use super::counting::{Count, sum};
use super::known::Uses;
use super::lagging::latest;
use super::locals::{Arrays, Locals};
use crate::memory::{Cube, members};
use crate::model::Process;
use crate::search::system::System;
use crate::solver::{Contradiction, Entailment, Fact, Relation, Slot, Sum, Truth, ValueSet};

/// With more kinds than this, the arithmetic would cost more than it finds.
const MAX_KINDS: usize = 12;

/// A count, with its terms and its constant as they are in one cube.
struct Equation<'a> {
    id: ClaimId,
    count: &'a Count,
    terms: Vec<(Slot, i64)>,
    constant: i64,
}

impl<'a> Equation<'a> {
    /// `None` if the cube leaves open what the switch weighs, or whether a write is buffered.
    fn new(id: ClaimId, count: &'a Count, cube: &Cube) -> Option<Self> {
        let (mut terms, mut constant) = (count.terms.clone(), count.constant);
        for (slot, _) in terms.iter_mut().filter(|it| Some(it.0) == count.lag) {
            *slot = latest(cube, *slot)?;
        }
        if let Some(switch) = &count.switch {
            let values = cube.values.domain(switch.cell);
            constant += switch.classes().into_iter().find(|it| values & !it.1 == 0)?.0;
        }
        Some(Equation { id, count, terms, constant })
    }

    fn weight(&self, kind: ValueSet) -> i64 {
        self.count.each.of[kind.trailing_zeros() as usize]
    }
}

/// Narrows the states of the cube's unnamed processes. False if the cube has no states.
pub fn confine(
    (system, arrays): (&System, &Arrays),
    counts: &[(ClaimId, Count)],
    (cube, others): (&Cube, &mut Locals),
    uses: &mut Uses,
) -> bool {
    let equations = counts.iter().filter_map(|(id, count)| Equation::new(*id, count, cube));
    let mut equations: Vec<Equation> = equations.collect();
    let bears = |it: &&Equation| it.terms.iter().all(|term| cube.values.mentions(term.0));
    let Some(array) = equations.iter().find(bears).map(|it| it.count.each.cell) else {
        return true;
    };
    equations.retain(|it| it.count.each.cell == array);
    let Some(at) = arrays.0.iter().position(|&it| it == array) else { return true };
    let unnamed = others.0.iter().fold(0, |set, block| set | block[at]);
    let Some(absent) = absent(system, &equations, cube, unnamed) else {
        uses.extend(equations.iter().map(|it| it.id));
        return false;
    };
    if absent & unnamed != 0 {
        uses.extend(equations.iter().map(|it| it.id));
        others.0.iter_mut().for_each(|block| block[at] &= !absent);
        others.0.retain(|block| block[at] != 0);
    }
    true
}

/// The values that no unnamed process can have, of those that it may. `None` if the cube has no state.
fn absent(
    system: &System,
    equations: &[Equation],
    cube: &Cube,
    unnamed: ValueSet,
) -> Option<ValueSet> {
    let (array, counter) = (equations[0].count.each.cell, equations[0].count.terms[0].0);
    let mut kinds: Vec<ValueSet> = Vec::new();
    for value in members(array.universe()).map(|it| 1 << it) {
        let is_alike = |kind| equations.iter().all(|it| it.weight(kind) == it.weight(value));
        match kinds.iter_mut().find(|it| is_alike(**it)) {
            Some(kind) => *kind |= value,
            None => kinds.push(value),
        }
    }
    // A named process whose kind is open is tallied with the unnamed ones.
    let (mut settled, mut open) = (Vec::new(), unnamed);
    for process in 0..cube.processes as Process {
        let values = cube.values.domain(array.renamed(&[process]));
        match kinds.iter().find(|&kind| values & !kind == 0) {
            Some(&kind) => settled.push(kind),
            None => open |= values,
        }
    }
    kinds.retain(|kind| kind & open != 0);
    if kinds.len() > MAX_KINDS {
        return Some(0);
    }
    let tallies: Vec<_> = (2..).map(|it| counter.choice(u16::MAX - it)).zip(kinds).collect();
    let is_zero = |terms: &[(Slot, i64)], constant, relation| {
        let fact =
            sum(terms, constant).and_then(|it| it.compared(relation, &Sum::constant(0.into())));
        fact.unwrap_or(Fact::Known(true))
    };
    let mut facts: Vec<_> =
        tallies.iter().map(|it| is_zero(&[(it.0, 1)], 0, Relation::GE)).collect();
    for equation in equations {
        let mut terms = equation.terms.clone();
        terms.extend(tallies.iter().map(|it| (it.0, -equation.weight(it.1))));
        let known = equation.constant + settled.iter().map(|&it| equation.weight(it)).sum::<i64>();
        facts.push(is_zero(&terms, -known, Relation::EQ));
    }
    let mut all: Vec<_> = tallies.iter().map(|it| (it.0, 1)).collect();
    let named = settled.len() as i64;
    match system.sys_procs() {
        _ if system.room.closed => {
            facts.push(is_zero(&all, named - system.room.size as i64, Relation::EQ));
        }
        Some(size) => {
            all.push((size, -1));
            facts.push(is_zero(&all, named, Relation::EQ));
        }
        None => {}
    }
    let mut values = cube.values.clone();
    match facts.into_iter().try_for_each(|it| values.add(it)).and_then(|()| values.check()) {
        Ok(()) => {}
        Err(Contradiction::Overflow) => return Some(0),
        Err(_) => return None,
    }
    let facts = Entailment::new(&values);
    let is_empty = |it: &&(Slot, ValueSet)| matches!(is_zero(&[(it.0, 1)], 0, Relation::LE), Fact::Literal(it) if facts.of(&it) == Truth::True);
    Some(tallies.iter().filter(is_empty).fold(0, |set, it| set | it.1))
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;
    use crate::languages::cub::load;
    use crate::model::{Cell, MemoryModel};
    use crate::search::lemmas::Weights;
    use crate::search::lemmas::cases::Cases;
    use crate::search::start::Start;

    /// The places left to an unnamed process where `formula` holds, and the counts that were used.
    fn confined(formula: &str) -> (Option<ValueSet>, Vec<ClaimId>) {
        let source = format!(
            "type loc = Out | In | Done  array PC[proc] : loc  var Begun : int  var Ended : int
             init (p) {{ PC[p] = Out }}  unsafe (p) {{ SYS_PROCS > 0 && {formula} }}"
        );
        let system = System::new(Rc::new(load(&source).unwrap()), MemoryModel::Sc, 8, false);
        let cell = |name| {
            let var = system.model.vars.iter().position(|it| it.name == name).unwrap();
            Slot::cell(&system.model, Cell { var, indices: [0; 2] })
        };
        let count = |name, of: [i64; 3]| {
            let each = Weights { cell: cell("PC"), of: of.into() };
            Count { terms: vec![(cell(name), 1)], constant: 0, each, switch: None, lag: None }
        };
        let counts = [(1, count("Begun", [0, 1, 1])), (2, count("Ended", [0, 0, 1]))];
        let (arrays, start) = (Arrays::new(&system), Start::new(&system));
        let cases = Cases { system: &system, start: &start, arrays: &arrays };
        let cube = cases.of_unsafe().unwrap().remove(0).cube;
        let (mut others, mut uses) = (arrays.any(), Uses::new());
        let is_left = confine((&system, &arrays), &counts, (&cube, &mut others), &mut uses);
        let places = others.0.iter().fold(0, |set, block| set | block[0]);
        (is_left.then_some(places), uses.into_iter().collect())
    }

    #[test]
    fn just_the_kinds_that_the_counts_leave_no_room_for_are_taken_away() {
        let (out, inside, done) = (0b001, 0b010, 0b100);
        for (formula, places) in [
            ("Ended = SYS_PROCS", Some(done)),
            ("Begun = Ended", Some(out | done)),
            ("Ended + 1 = SYS_PROCS && PC[p] = In", Some(done)),
            ("Ended + 1 = SYS_PROCS && Begun = SYS_PROCS", Some(inside | done)),
            ("Ended = SYS_PROCS && PC[p] = In", None),
            ("Begun < Ended", None),
        ] {
            assert_eq!(confined(formula), (places, vec![1, 2]), "{formula}");
        }
        for formula in ["Ended + 1 = SYS_PROCS", "Ended + 1 = SYS_PROCS && PC[p] = Done"] {
            assert_eq!(confined(formula), (Some(out | inside | done), vec![]), "{formula}");
        }
    }
}
