//! What counts say of a cube: its named processes weigh what they do, and the others no less than
//! the lightest state.
//!
//! Invariant: a bound says only what the counts that it names imply.

use num_integer::Integer;

use super::ClaimId;
use super::counting::{Count, Weights, sum};
use super::locals::{Arrays, Locals};
use crate::memory::{Cube, members};
use crate::model::Process;
use crate::search::system::System;
use crate::solver::{Fact, Relation, Slot, ValueSet};

/// `terms >= constant + the weights of the switches + the weight of each process`.
pub struct Bound {
    terms: Vec<(Slot, i64)>,
    constant: i64,
    each: Weights,
    switches: Vec<Weights>,
    /// The counts that it follows from.
    pub claims: Vec<ClaimId>,
}

fn least(weights: &Weights, values: ValueSet) -> i64 {
    members(values).map(|it| weights.of[usize::from(it)]).min().unwrap_or(0)
}

impl Bound {
    /// Each count from both sides, and the difference of each two on one array, scaled to match.
    pub fn all(counts: &[(ClaimId, &Count)]) -> Vec<Bound> {
        let unit = |count: &Count| count.each.of.iter().fold(0, |unit, it| it.gcd(&unit)).max(1);
        let mut bounds = Vec::new();
        for &(id, count) in counts {
            bounds.extend([Bound::new(id, count, 1), Bound::new(id, count, -1)]);
            for &(other, less) in
                counts.iter().filter(|it| it.0 != id && it.1.each.cell == count.each.cell)
            {
                let mut both = Bound::new(id, count, unit(less));
                let less = Bound::new(other, less, -unit(count));
                both.terms.extend(less.terms);
                both.constant += less.constant;
                both.each.of.iter_mut().zip(less.each.of).for_each(|(own, more)| *own += more);
                both.switches.extend(less.switches);
                both.claims.push(other);
                bounds.push(both);
            }
        }
        bounds
    }

    /// One side of the count times `factor`. A process that may have a buffered write weighs the
    /// less of what it does with one and without.
    fn new(id: ClaimId, count: &Count, factor: i64) -> Bound {
        let scaled = |it: &Weights| Weights {
            cell: it.cell,
            of: it.of.iter().map(|it| factor * it).collect(),
        };
        let mut each = scaled(&count.each);
        if let Some(lag) = &count.lag {
            members(lag.states)
                .for_each(|it| each.of[usize::from(it)] -= (factor * count.owed(lag)).max(0));
        }
        Bound {
            terms: count.terms.iter().map(|it| (it.0, factor * it.1)).collect(),
            constant: factor * count.constant,
            each,
            switches: count.switch.iter().map(scaled).collect(),
            claims: vec![id],
        }
    }

    pub fn bears_on(&self, cube: &Cube) -> bool {
        self.terms.iter().all(|it| cube.values.mentions(it.0))
    }

    /// The local states in which a process weighs less than nothing.
    pub fn debtors(&self, arrays: &Arrays) -> Locals {
        let light =
            self.each.classes().into_iter().filter(|it| it.0 < 0).fold(0, |set, it| set | it.1);
        let block =
            arrays.0.iter().map(|&it| if it == self.each.cell { light } else { it.universe() });
        Locals((light != 0).then(|| block.collect()).into_iter().collect())
    }

    /// What it says of a cube that it bears on, if the unnamed processes are in `others`.
    pub fn of(
        &self,
        system: &System,
        arrays: &Arrays,
        cube: &Cube,
        others: &Locals,
    ) -> Option<Fact> {
        self.bears_on(cube).then_some(())?;
        let weight =
            |it: &Weights, process| least(it, cube.values.domain(it.cell.renamed(&[process])));
        let named = (0..cube.processes as Process).map(|it| weight(&self.each, it));
        let known =
            self.constant + named.chain(self.switches.iter().map(|it| weight(it, 0))).sum::<i64>();
        let at = arrays.0.iter().position(|&it| it == self.each.cell)?;
        let each = least(&self.each, others.0.iter().fold(0, |set, block| set | block[at]));
        let total = match system.sys_procs() {
            _ if system.room.closed => {
                sum(&[], known + each * (system.room.size as i64 - cube.processes as i64))
            }
            Some(size) => sum(&[(size, each)], known - each * cube.processes as i64),
            None if each >= 0 => sum(&[], known),
            None => return None,
        };
        sum(&self.terms, 0).ok()?.compared(Relation::GE, &total.ok()?).ok()
    }
}
