//! Counters that count processes.
//!
//! A [`Count`] says that a sum of shared integers equals a constant plus a weight for each process,
//! which depends on its state: `Readers` is the number of processes that are reading. No cube can
//! say that, since it speaks of all processes at once. It holds if it does at the start, and each
//! step changes both sides alike.
//!
//! Invariant: a count is true in every state that is reached without passing through one of its
//! [`Count::breaches`] or its [`Count::bad_buffers`].

use super::narrow;
use crate::memory::{Branch, Cube, PendingEvent};
use crate::model::{Formula, Process, TransitionId};
use crate::search::pre_image::instances::count;
use crate::search::pre_image::{PreImage, Purpose};
use crate::search::start::Start;
use crate::search::system::System;
use crate::search::{Cause, Instance};
use crate::solver::{Fact, Overflow, Relation, Slot, Sum, ValueSet};

/// The most combinations of weights that the parameters of one transition may have.
const MAX_CASES: usize = 256;

/// `terms = constant + the weight of the switch + the weight of each process`.
#[derive(Clone, Debug, PartialEq)]
pub struct Count {
    pub terms: Vec<(Slot, i64)>,
    pub constant: i64,
    /// On process 0's cell of an array.
    pub each: Weights,
    /// On a shared variable that is never buffered.
    pub switch: Option<Weights>,
    pub lag: Option<Lag>,
}

/// A number for each value of a finite cell.
#[derive(Clone, Debug, PartialEq)]
pub struct Weights {
    pub cell: Slot,
    pub of: Vec<i64>,
}

impl Weights {
    /// Each weight, with the values that have it.
    pub fn classes(&self) -> Vec<(i64, ValueSet)> {
        let mut classes: Vec<(i64, ValueSet)> = Vec::new();
        for (value, &weight) in self.of.iter().enumerate() {
            match classes.iter_mut().find(|it| it.0 == weight) {
                Some(class) => class.1 |= 1 << value,
                None => classes.push((weight, 1 << value)),
            }
        }
        classes
    }

    /// Splits each cube by the weight that it gives `process`, and adds that to its number.
    fn split(&self, process: Process, cubes: Vec<(Cube, i64)>) -> Vec<(Cube, i64)> {
        let (cell, mut parts) = (self.cell.renamed(&[process]), Vec::new());
        for (weight, values) in self.classes() {
            let part = |(cube, sum): &(Cube, i64)| {
                Some((with(cube, Fact::within(cell, values))?, sum + weight))
            };
            parts.extend(cubes.iter().filter_map(part));
        }
        parts
    }
}

/// Under PSO, a counter that plain writes update. The count takes those still buffered as made.
#[derive(Clone, Debug, PartialEq)]
pub struct Lag {
    pub counter: Slot,
    /// Each buffered write is of the value in memory plus this. A process has one at most.
    pub step: i64,
    /// The values of the array at which a process may have one.
    pub states: ValueSet,
}

pub fn sum(terms: &[(Slot, i64)], constant: i64) -> Result<Sum, Overflow> {
    let mut sum = Sum::constant(constant.into());
    terms.iter().try_for_each(|&(slot, factor)| sum.add_term(slot, factor.into()))?;
    Ok(sum)
}

/// `cube` with one more fact, unless that certainly leaves it no states.
fn with(cube: &Cube, fact: Fact) -> Option<Cube> {
    let mut cube = cube.clone();
    narrow(&mut cube, fact).then_some(cube)
}

impl Count {
    /// What a buffered write will add to the terms when it lands.
    pub fn owed(&self, lag: &Lag) -> i64 {
        self.terms.iter().find(|it| it.0 == lag.counter).map_or(0, |it| it.1 * lag.step)
    }

    /// Whether all processes start with one weight, and the terms with what that adds up to.
    pub fn holds_at_start(&self, system: &System, start: &Start) -> bool {
        let everything = system.everything().cube;
        let can_start = |cube: &Cube| start.meets(system, cube) != Ok(None);
        let someone = Cube { processes: everything.processes.max(1), ..everything.clone() };
        let parts = (0..someone.processes as Process)
            .flat_map(|it| self.each.split(it, vec![(someone.clone(), 0)]));
        let mut weights: Vec<i64> = parts.filter(|it| can_start(&it.0)).map(|it| it.1).collect();
        weights.dedup();
        let [weight] = weights[..] else { return false };
        let (size, fixed) = match system.sys_procs() {
            _ if system.room.closed || weight == 0 => (None, weight * system.room.size as i64),
            Some(size) => (Some((size, weight)), 0),
            None => return false,
        };
        self.by_switch(everything).into_iter().all(|(cube, switched)| {
            let total = sum(size.as_slice(), self.constant + fixed + switched);
            let differs = total.and_then(|it| sum(&self.terms, 0)?.compared(Relation::NE, &it));
            differs.is_ok_and(|it| with(&cube, it).is_none_or(|it| !can_start(&it)))
        })
    }

    fn by_switch(&self, cube: Cube) -> Vec<(Cube, i64)> {
        self.switch.iter().fold(vec![(cube, 0)], |cubes, it| it.split(0, cubes))
    }

    /// The states with a move that could break the count. `None` if they cannot be listed.
    pub fn breaches(&self, system: &System) -> Option<Vec<Cube>> {
        let shared =
            || self.terms.iter().map(|it| it.0).chain(self.switch.iter().map(|it| it.cell));
        let mut lagging = shared().filter(|it| system.lags(it.var()));
        if (lagging.next(), lagging.next()) != (self.lag.as_ref().map(|it| it.counter), None) {
            return None;
        }
        let mut breaches = Vec::new();
        let vars = shared().chain([self.each.cell]).map(Slot::var);
        let mut ids: Vec<TransitionId> =
            vars.flat_map(|var| system.writers_of[var].clone()).collect();
        ids.sort();
        ids.dedup();
        for id in ids {
            let mut pre = PreImage::new(system, system.everything(), Purpose::default());
            for instance in pre.instances(id) {
                breaches.extend(self.breaches_by(system, instance)?);
            }
            pre.limit().is_none().then_some(())?;
        }
        Some(breaches)
    }

    /// Names the difference of the two sides after the step, and asks that it was another before.
    fn breaches_by(&self, system: &System, instance: Instance) -> Option<Vec<Cube>> {
        let after = self.terms[0].0.choice(u16::MAX);
        let parameters = instance.processes.clone();
        (self.each.classes().len().checked_pow(parameters.len() as u32)? <= MAX_CASES)
            .then_some(())?;
        let cases = |cube: &Cube, relation, issued: i64| -> Option<Vec<Cube>> {
            let parts = parameters
                .iter()
                .fold(self.by_switch(cube.clone()), |parts, &it| self.each.split(it, parts));
            let mut cases = Vec::new();
            for (part, weight) in parts {
                let difference = sum(&self.terms, -weight - issued).ok()?;
                cases.extend(with(&part, difference.compared(relation, &Sum::of(after)).ok()?));
            }
            Some(cases)
        };
        let issued = self.issued_by(system, instance.transition)?;
        let mut everything = system.everything().cube;
        everything.processes = count(everything.processes, &parameters);
        let mut breaches = Vec::new();
        for cube in cases(&everything, Relation::EQ, 0)? {
            let mut pre = PreImage::new(system, Branch::new(cube, 1), Purpose::default());
            pre.by(&Cause::Fire(instance.clone()));
            pre.limit().is_none().then_some(())?;
            for child in pre.children {
                for mut breach in cases(&child.branch.cube, Relation::NE, issued)? {
                    breach.values.project(after).ok()?;
                    breaches.push(breach);
                }
            }
        }
        Some(breaches)
    }

    /// What the write that the transition buffers is to add. `None` if it only may buffer one.
    fn issued_by(&self, system: &System, id: TransitionId) -> Option<i64> {
        let transition = &system.model.transitions[id];
        let Some(lag) = self.lag.as_ref().filter(|_| !transition.locked) else { return Some(0) };
        let Some(update) = transition.updates.iter().find(|it| it.target.var == lag.counter.var())
        else {
            return Some(0);
        };
        update.cases().iter().any(|it| it.condition == Formula::Const(true)).then(|| self.owed(lag))
    }

    /// At least the states in which a buffer is not as its `lag` says.
    pub fn bad_buffers(&self, system: &System) -> Vec<Cube> {
        let Some(lag) = &self.lag else { return Vec::new() };
        let mut bad = Vec::new();
        let everything = system.everything().cube;
        let processes = everything.processes.max(1);
        for process in 0..processes as Process {
            let write = |id, later| PendingEvent {
                id,
                process,
                cell: lag.counter,
                later,
                issuer: None,
                origin: id.into(),
            };
            let mut cube = Cube { processes, ..everything.clone() };
            cube.pending.events.push(write(0, 0));
            let is_not_next = sum(&[(lag.counter, 1)], lag.step)
                .and_then(|next| Sum::of(lag.counter.event(0)).compared(Relation::NE, &next));
            bad.extend(with(&cube, is_not_next.unwrap_or(Fact::Known(true))));
            bad.extend(with(&cube, Fact::within(self.each.cell.renamed(&[process]), !lag.states)));
            cube.pending.events = vec![write(0, 0b10), write(1, 0)];
            bad.push(cube);
        }
        bad
    }
}
