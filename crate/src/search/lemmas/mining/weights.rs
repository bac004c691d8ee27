//! Finding counts: the linear equations that hold in all explored states between the shared
//! integers and the number of processes with each value of an array.

use rustc_hash::FxHashSet;

use super::states::{Sample, UNREAD};
use crate::model::{Cell, Process, Sort};
use crate::search::lemmas::counting::{Count, Weights};
use crate::search::lemmas::locals::Arrays;
use crate::search::system::System;
use crate::solver::{Slot, Theory, effort};

const MAX_COUNTERS: usize = 8;
const MAX_SWITCHES: usize = 6;
/// How many states of each instance are looked at.
const MAX_STATES: usize = 1_500;
/// The largest weight, or constant, that a count may have.
const MAX_WEIGHT: f64 = 1e4;
/// The equations are only candidates, so floating point will do.
const TOLERANCE: f64 = 1e-6;

pub fn counts(system: &System, arrays: &Arrays, samples: &[Sample]) -> Vec<Count> {
    let model = &system.model;
    let is_counter = |&var: &usize| {
        (model.vars[var].sort, model.vars[var].arity) == (Sort::Int, 0)
            && Some(var) != model.sys_procs
    };
    let counters = (0..model.vars.len()).filter(is_counter).take(MAX_COUNTERS);
    let mut counters: Vec<Slot> =
        counters.map(|var| Slot::cell(model, Cell { var, indices: [0; 2] })).collect();
    let mut arrays = arrays.0.clone();
    arrays.sort_by_cached_key(|it| it.universe().count_zeros() as usize);
    let mut counts = Vec::new();
    let cell = |var| Slot::cell(model, Cell { var, indices: [0; 2] });
    let shared = (0..model.vars.len()).filter(|&it| model.vars[it].arity == 0 && !system.lags(it));
    let switches = shared.map(cell).filter(|it| matches!(it.theory(), Theory::Finite(_)));
    let switched = switches.take(MAX_SWITCHES).flat_map(|it| Some((*arrays.first()?, Some(it))));
    for (array, switch) in arrays.iter().map(|&it| (it, None)).chain(switched) {
        for mut count in equations(array, switch, &counters, samples) {
            counters.retain(|&it| it != count.terms[0].0);
            count.lag = count.terms.iter().map(|it| it.0).find(|it| system.lags(it.var()));
            counts.push(count);
        }
    }
    counts
}

/// Gaussian elimination. The columns are 1, how many processes have each value, whether the
/// switch has each, and the counters. A counter whose column has no pivot is a sum of those before it.
fn equations(
    array: Slot,
    switch: Option<Slot>,
    counters: &[Slot],
    samples: &[Sample],
) -> Vec<Count> {
    let size = |cell: Slot| cell.universe().count_ones() as usize;
    let middle = 1 + size(array);
    let first = middle + switch.map_or(0, size);
    let mut pivots: Vec<Option<Vec<f64>>> = vec![None; first + counters.len()];
    let mut seen = FxHashSet::default();
    for sample in samples.iter().filter(|_| !counters.is_empty()) {
        let drained: Vec<_> = sample.states().filter(|&it| sample.is_drained(it)).collect();
        for &state in drained.iter().step_by(1 + drained.len() / MAX_STATES) {
            let mut row = vec![0; first];
            row[0] = 1;
            for process in 0..sample.rambler.processes() as Process {
                row[1 + sample.value(state, array.renamed(&[process])).max(0) as usize] += 1;
            }
            switch.iter().for_each(|&it| row[middle + sample.value(state, it).max(0) as usize] = 1);
            row.extend(counters.iter().map(|&it| sample.value(state, it)));
            effort::spend(40);
            if !row.contains(&UNREAD) && seen.insert(row.clone()) {
                effort::spend(row.len() * row.len() / 4);
                eliminate(&mut pivots, row.into_iter().map(|it| it as f64).collect());
            }
        }
    }
    let count = |column: usize| {
        let factors = solved(&pivots, column)?;
        let others = counters.iter().zip(&factors[first..]).map(|(&slot, factor)| (slot, -factor));
        let terms =
            [(counters[column - first], 1)].into_iter().chain(others.filter(|it| it.1 != 0));
        Some(Count {
            terms: terms.collect(),
            constant: factors[0],
            each: Weights { cell: array, of: factors[1..middle].to_vec() },
            switch: switch.map(|cell| Weights { cell, of: factors[middle..first].to_vec() }),
            lag: None,
        })
    };
    let free = (first..pivots.len()).filter(|&it| pivots[it].is_none() && !seen.is_empty());
    // A counter that never moves is a matter for a lemma.
    free.filter_map(count).filter(|it| it.terms.len() > 1 || it.each.classes().len() > 1).collect()
}

/// The whole factors by which the columns before `column` add up to it, if it has no pivot.
pub fn solved(pivots: &[Option<Vec<f64>>], column: usize) -> Option<Vec<i64>> {
    let whole = |pivot: &Option<Vec<f64>>| {
        let factor = pivot.as_ref().map_or(0.0, |row| row[column]);
        let is_whole = (factor - factor.round()).abs() < TOLERANCE && factor.abs() < MAX_WEIGHT;
        is_whole.then_some(factor.round() as i64)
    };
    pivots[..column].iter().map(whole).collect()
}

/// Adds a row to a system in reduced echelon form.
pub fn eliminate(pivots: &mut [Option<Vec<f64>>], mut row: Vec<f64>) {
    let subtract = |from: &mut Vec<f64>, pivot: &[f64], column: usize| {
        let factor = from[column];
        from.iter_mut().zip(pivot).for_each(|(own, other)| *own -= factor * other);
    };
    for (column, pivot) in pivots.iter().enumerate() {
        pivot.iter().for_each(|pivot| subtract(&mut row, pivot, column));
    }
    let Some(column) = row.iter().position(|it| it.abs() > TOLERANCE) else { return };
    let lead = row[column];
    row.iter_mut().for_each(|it| *it /= lead);
    pivots.iter_mut().flatten().for_each(|other| subtract(other, &row, column));
    pivots[column] = Some(row);
}
