//! What counts and quotas say of a cube: its named processes weigh what they do, and the others no
//! less than the lightest state.
//!
//! Invariant: a bound says only what the claims that it names imply.

use num_integer::Integer;

use super::ClaimId;
use super::counting::{Count, Weights, sum};
use super::lagging::latest;
use super::locals::{Arrays, Locals};
use super::quota::{Quota, Round};
use crate::memory::{Cube, members};
use crate::model::Process;
use crate::search::system::System;
use crate::solver::{Fact, Relation, Slot, ValueSet};

/// `terms >= constant + the weights of the switches + the weight of each process`.
#[derive(Clone)]
pub struct Bound {
    terms: Vec<(Slot, i64)>,
    /// Those of the terms that stand for their [`latest`] value.
    pub lagging: Vec<Slot>,
    constant: i64,
    each: Weights,
    /// What a process weighs instead, if its copy of the round equals the shared one.
    in_round: Option<(Round, Weights)>,
    switches: Vec<Weights>,
    /// The claims that it follows from.
    pub claims: Vec<ClaimId>,
}

fn least(weights: &Weights, values: ValueSet) -> i64 {
    members(values).map(|it| weights.of[usize::from(it)]).min().unwrap_or(0)
}

impl Bound {
    /// Each count from both sides, each quota, and each count less any other claim on its array,
    /// scaled to match.
    pub fn all(counts: &[(ClaimId, &Count)], quotas: &[(ClaimId, &Quota)]) -> Vec<Bound> {
        let unit = |count: &Count| count.each.of.iter().fold(0, |unit, it| it.gcd(&unit)).max(1);
        let mut bounds: Vec<_> =
            quotas.iter().map(|&(id, it)| Bound::of_quota(id, it, 1)).collect();
        for &(id, count) in counts {
            bounds.extend([Bound::of_count(id, count, 1), Bound::of_count(id, count, -1)]);
            for &(other, less) in counts.iter().filter(|it| it.0 != id) {
                let less_one = Bound::of_count(other, less, -unit(count));
                bounds.extend(less_one.plus(Bound::of_count(id, count, unit(less))));
            }
            for &(other, less) in quotas {
                bounds.extend(
                    Bound::of_quota(other, less, unit(count)).plus(Bound::of_count(id, count, 1)),
                );
            }
        }
        bounds
    }

    /// One side of the count times `factor`.
    fn of_count(id: ClaimId, count: &Count, factor: i64) -> Bound {
        let scaled = |it: &Weights| Weights {
            cell: it.cell,
            of: it.of.iter().map(|it| factor * it).collect(),
        };
        Bound {
            terms: count.terms.iter().map(|it| (it.0, factor * it.1)).collect(),
            lagging: count.lag.into_iter().collect(),
            constant: factor * count.constant,
            each: scaled(&count.each),
            in_round: None,
            switches: count.switch.iter().map(scaled).collect(),
            claims: vec![id],
        }
    }

    /// The quota times `-factor`, where that is below 0.
    fn of_quota(id: ClaimId, quota: &Quota, factor: i64) -> Bound {
        let [each, in_round] = quota.counted.map(|counted| {
            let weight = |value| -factor * (counted >> value & 1) as i64;
            Weights { cell: quota.cell, of: members(quota.cell.universe()).map(weight).collect() }
        });
        Bound {
            terms: quota.terms.iter().map(|it| (it.0, -factor * it.1)).collect(),
            lagging: Vec::new(),
            constant: 0,
            each,
            in_round: Some((quota.round, in_round)),
            switches: Vec::new(),
            claims: vec![id],
        }
    }

    /// The sum of this and a count's bound, if they are on one array and agree on what each term means.
    fn plus(mut self, other: Bound) -> Option<Bound> {
        let agrees = |it: &(Slot, i64)| {
            self.lagging.contains(&it.0) == other.lagging.contains(&it.0)
                || self.terms.iter().all(|own| own.0 != it.0)
        };
        (self.each.cell == other.each.cell && other.terms.iter().all(agrees)).then_some(())?;
        for weights in
            [&mut self.each].into_iter().chain(self.in_round.as_mut().map(|it| &mut it.1))
        {
            weights.of.iter_mut().zip(&other.each.of).for_each(|(own, more)| *own += more);
        }
        self.terms.extend(other.terms);
        self.lagging.extend(other.lagging);
        self.constant += other.constant;
        self.switches.extend(other.switches);
        self.claims.extend(other.claims);
        Some(self)
    }

    pub fn bears_on(&self, cube: &Cube) -> bool {
        let is_buffered = |slot| cube.pending.events.iter().any(|it| it.cell == slot);
        let is_there =
            |slot| cube.values.mentions(slot) || self.lagging.contains(&slot) && is_buffered(slot);
        self.terms.iter().all(|it| is_there(it.0))
    }

    /// The local states in which a process weighs less than nothing, for a bound with no round.
    pub fn debtors(&self, arrays: &Arrays) -> Locals {
        let classes = self.each.classes().into_iter().filter(|_| self.in_round.is_none());
        let light = classes.filter(|it| it.0 < 0).fold(0, |set, it| set | it.1);
        let block =
            arrays.0.iter().map(|&it| if it == self.each.cell { light } else { it.universe() });
        Locals((light != 0).then(|| block.collect()).into_iter().collect())
    }

    /// The least that a named process weighs.
    fn weight(&self, cube: &Cube, process: Process) -> i64 {
        let values = cube.values.domain(self.each.cell.renamed(&[process]));
        let apart = least(&self.each, values);
        let Some((round, in_round)) = &self.in_round else { return apart };
        let together = least(in_round, values);
        let is_lighter = together < apart;
        let can_be_light = apart == together || !round.parts(cube, process, is_lighter).is_empty();
        if can_be_light { apart.min(together) } else { apart.max(together) }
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
        let mut terms = self.terms.clone();
        for (slot, _) in terms.iter_mut().filter(|it| self.lagging.contains(&it.0)) {
            *slot = latest(cube, *slot)?;
        }
        let named = (0..cube.processes as Process).map(|it| self.weight(cube, it));
        let switches = self.switches.iter().map(|it| least(it, cube.values.domain(it.cell)));
        let known = self.constant + named.chain(switches).sum::<i64>();
        let at = arrays.0.iter().position(|&it| it == self.each.cell)?;
        let states = others.0.iter().fold(0, |set, block| set | block[at]);
        let in_round = self.in_round.as_ref().map_or(&self.each, |it| &it.1);
        let each = least(&self.each, states).min(least(in_round, states));
        let total = match system.sys_procs() {
            _ if system.room.closed => {
                sum(&[], known + each * (system.room.size as i64 - cube.processes as i64))
            }
            Some(size) => sum(&[(size, each)], known - each * cube.processes as i64),
            None if each >= 0 => sum(&[], known),
            None => return None,
        };
        sum(&terms, 0).ok()?.compared(Relation::GE, &total.ok()?).ok()
    }
}
