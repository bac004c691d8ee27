//! Which features are worth asking about, read off the text of the model.
//!
//! Two integers are compared only if the model relates them, directly or through others. Facts
//! about unrelated ones are mostly accidents of a small instance.

use std::rc::Rc;

use super::feature::Feature;
use super::fenced;
use super::liveness::Liveness;
use super::states::Sample;
use super::table::Shape;
use crate::memory::Point;
use crate::model::{Cell, Formula, Op, Process, Sort, Term, VarId};
use crate::search::lemmas::locals::{Arrays, Block};
use crate::search::pre_image::instances::tuples;
use crate::search::rambler::Rambler;
use crate::search::system::System;
use crate::solver::{Slot, Theory, effort};

/// For each family of integers: how many constants besides 0 it is compared with.
const MAX_LEVELS: usize = 2;
const MAX_MODULUS: i64 = 8;
/// A number that is seen to pass this is taken to have no bound.
const MAX_BOUND: i64 = 12;
/// The most local states that absences may speak of.
const MAX_LOCALS: usize = 200;

pub struct Vocabulary {
    pub system: System,
    pub arrays: Arrays,
    pub liveness: Liveness,
    /// The local states that were seen, if the model has a universal formula and they are few.
    pub locals: Rc<[Block]>,
    /// For each variable, one that stands for all those related to it.
    family: Vec<VarId>,
    /// The constants that a variable meets, the moduli that it is divided by, and those of type
    /// `proc` whose order matters.
    levels: Vec<(VarId, i64)>,
    moduli: Vec<(VarId, i64)>,
    ordered: Vec<VarId>,
    /// Those that meet the number of processes.
    sized: Vec<VarId>,
}

impl Vocabulary {
    /// A `wide` one takes no variable for dead, and all integers for related.
    pub fn new(system: &System, arrays: &Arrays, wide: bool) -> Vocabulary {
        let mut words = Vocabulary {
            system: system.clone(),
            arrays: arrays.clone(),
            liveness: if wide { Liveness::default() } else { Liveness::new(&system.model, arrays) },
            locals: Rc::new([]),
            family: (0..system.model.vars.len()).collect(),
            levels: Vec::new(),
            moduli: Vec::new(),
            ordered: Vec::new(),
            sized: Vec::new(),
        };
        for formula in system.formulas() {
            formula.any(&mut |part| {
                if let Formula::Compare(it) = part {
                    words.relate(&it.left, &it.right);
                    if matches!(it.op, Op::Lt | Op::Le) {
                        words
                            .ordered
                            .extend(it.left.reads().chain(it.right.reads()).map(|it| it.var));
                    }
                }
                false
            });
        }
        for update in system.model.transitions.iter().flat_map(|it| &it.updates) {
            let target = Term::Read(update.target.clone());
            update.cases().iter().for_each(|case| words.relate(&target, &case.value));
        }
        let integers = || {
            (0..system.model.vars.len())
                .filter(|&it| wide && system.model.vars[it].sort == Sort::Int)
        };
        integers().for_each(|var| words.family[var] = integers().next().unwrap_or(var));
        words
    }

    /// Learns which local states there are, and which bounds do not grow with the instance.
    pub fn observe(&mut self, samples: &[Sample]) {
        self.locals = self.local_states(samples).into();
        let integers =
            self.cells(1).filter(|it| self.system.model.vars[it.var()].sort == Sort::Int);
        for cell in integers.collect::<Vec<_>>() {
            let mut highest = samples.iter().rev().take(4).filter_map(|sample| {
                effort::spend(4 * sample.rambler.states.len());
                sample.states().map(|state| sample.value(state, cell)).max()
            });
            let level = highest.next().filter(|&first| highest.all(|it| it == first));
            self.levels
                .extend(level.filter(|it| (2..=MAX_BOUND).contains(it)).map(|it| (cell.var(), it)));
        }
    }

    fn local_states(&self, samples: &[Sample]) -> Vec<Block> {
        let is_universal = |it: &Formula| it.any(&mut |part| matches!(part, Formula::Forall(_)));
        let mut locals = Vec::new();
        // A counter that has reached the number of processes says something of them all, too.
        let is_counted = self.system.model.sys_procs.is_some();
        if self.system.room.closed || !(is_counted || self.system.formulas().any(is_universal)) {
            return locals;
        }
        for sample in samples {
            effort::spend(20 * sample.rambler.states.len() * sample.rambler.processes());
            for state in sample.states() {
                for process in 0..sample.rambler.processes() as Process {
                    let local = sample.local_state(&self.arrays, state, process);
                    if let Err(at) = locals.binary_search(&local) {
                        locals.insert(at, local);
                    }
                }
                if locals.len() > MAX_LOCALS {
                    return Vec::new();
                }
            }
        }
        locals
    }

    /// An exploration that ignores dead cells.
    pub fn rambler(&self, processes: usize) -> Option<Rambler> {
        let mut rambler = Rambler::new(&self.system, processes, 0)?;
        for cell in self.cells(processes) {
            if let Some((control, dead)) = self.liveness.of(cell) {
                rambler.ignore(cell.to_cell(), control.to_cell(), dead);
            }
        }
        Some(rambler)
    }

    fn relate(&mut self, left: &Term, right: &Term) {
        let vars = &self.system.model.vars;
        // A name for "no process" is compared with every pointer, and relates none.
        let joins = |&var: &VarId| !(vars[var].constant && vars[var].sort == Sort::Proc);
        let mut read: Vec<VarId> =
            left.reads().chain(right.reads()).map(|it| it.var).filter(joins).collect();
        // Nor does the number of processes relate the counters that are compared with it.
        let size = self.system.model.sys_procs.filter(|it| read.contains(it));
        read.retain(|&it| Some(it) != size);
        let Some(&first) = read.first() else { return };
        self.sized.extend(size.map(|_| first));
        for &var in &read {
            let (old, new) = (self.family[var], self.family[first]);
            self.family.iter_mut().filter(|it| **it == old).for_each(|it| *it = new);
        }
        for term in [left, right] {
            if let Term::Sum(level, cells) = term
                && cells.is_empty()
                && (2..1 << 32).contains(&level.to_integer().abs())
            {
                self.levels.push((first, level.to_integer()));
            }
            let moduli = term.parts().1.iter().map(|it| (first, it.modulus));
            self.moduli.extend(moduli.filter(|it| it.1 <= MAX_MODULUS));
        }
    }

    fn of_family(&self, list: &[(VarId, i64)], slot: Slot) -> Vec<i64> {
        let own = list.iter().filter(|it| self.family[it.0] == self.family[slot.var()]);
        let mut numbers: Vec<i64> = own.map(|it| it.1).collect();
        numbers.sort();
        numbers.dedup();
        numbers
    }

    /// Whether the model relates the two, directly or through others. Finite ones always are: a
    /// comparison of those may have been written as cases.
    pub fn are_kin(&self, a: Slot, b: Slot) -> bool {
        let family = |it: Slot| self.family[it.var()];
        let is_size_of = |size: Slot, it: Slot| {
            Some(size.var()) == self.system.model.sys_procs
                && self.sized.iter().any(|&var| self.family[var] == family(it))
        };
        matches!(a.theory(), Theory::Finite(_))
            || family(a) == family(b)
            || is_size_of(a, b)
            || is_size_of(b, a)
    }

    fn is_ordered(&self, slot: Slot) -> bool {
        let is_kin = |&var: &VarId| self.family[var] == self.family[slot.var()];
        self.system.ordered && (slot.is_process() || self.ordered.iter().any(is_kin))
    }

    /// Every cell of `processes` processes.
    pub fn cells(&self, processes: usize) -> impl Iterator<Item = Slot> {
        let model = &self.system.model;
        model.vars.iter().enumerate().flat_map(move |(var, declared)| {
            tuples(processes, declared.arity).map(move |own| {
                let indices = [0, 1].map(|at| own.get(at).copied().unwrap_or(0));
                Slot::cell(model, Cell { var, indices })
            })
        })
    }

    /// The features of a shape, the more telling first.
    pub fn features(&self, shape: &Shape) -> Vec<Feature> {
        let events = shape.events.iter().zip(0..).map(|(event, id)| event.1.event(id));
        let slots: Vec<Slot> = events.chain(self.cells(shape.processes)).collect();
        let of_sort = |suits: fn(Sort) -> bool| {
            slots.iter().copied().filter(move |it| suits(self.system.model.vars[it.var()].sort))
        };
        let finite = slots.iter().filter(|it| matches!(it.theory(), Theory::Finite(_)));
        let mut features: Vec<Feature> = finite.map(|&it| Feature::Value(it)).collect();

        let named = (0..shape.processes as Process).map(Slot::process);
        for (a, b) in pairs(named.chain(of_sort(|it| it == Sort::Proc)).collect()) {
            if self.is_ordered(a) && self.is_ordered(b) {
                features.push(Feature::Order(a, b));
            } else if !b.is_process() {
                features.push(Feature::Same(a, b));
            }
        }
        let are_kin = |&(a, b): &(Slot, Slot)| self.are_kin(a, b);
        let data = pairs(of_sort(|it| matches!(it, Sort::Abstract(_))).collect());
        features.extend(data.filter(are_kin).map(|(a, b)| Feature::Same(a, b)));
        let integers: Vec<Slot> = of_sort(|it| it == Sort::Int).collect();
        features.extend(pairs(integers.clone()).filter(are_kin).map(|(a, b)| Feature::Gap(a, b)));
        for slot in integers {
            let levels = self.of_family(&self.levels, slot).into_iter().take(MAX_LEVELS);
            features.extend([0].into_iter().chain(levels).map(|it| Feature::Level(slot, it)));
            features.extend(
                self.of_family(&self.moduli, slot)
                    .into_iter()
                    .map(|it| Feature::Remainder(slot, it)),
            );
        }

        let is_stale = self.system.rules.delays_reads();
        for (&(process, _), id) in shape.events.iter().zip(0..) {
            let point = if is_stale { Point::Barrier(process) } else { Point::Newest };
            features.push(Feature::Mark(point, Some(id)));
        }
        for cell in self.cells(shape.processes).filter(|it| self.system.lags(it.var())) {
            let empty = |process| Feature::Mark(Point::Apart(process, cell, cell), None);
            features.extend((0..shape.processes as Process).map(empty));
        }
        let writes: Vec<_> = shape.events.iter().map(|it| it.0).zip(0..).collect();
        features.extend(fenced::features(self, shape.processes, &writes));
        features
    }
}

/// Each two of the slots, with those that are near the front first.
fn pairs(slots: Vec<Slot>) -> impl Iterator<Item = (Slot, Slot)> {
    let count = slots.len();
    (0..count)
        .flat_map(move |a| (a + 1..count).map(move |b| (a, b)))
        .map(move |(a, b)| (slots[a], slots[b]))
}
