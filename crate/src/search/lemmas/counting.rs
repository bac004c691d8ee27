//! Counters that count processes.
//!
//! A [`Count`] says that a sum of shared integers equals a constant plus a weight for each process,
//! which depends on its state: `Readers` is the number of processes that are reading. No cube can
//! say that, since it speaks of all processes at once. It holds if it does at the start, and each
//! step changes both sides alike.
//!
//! Invariant: a count is true in every state that is reached without passing through one of its
//! [`Count::breaches`], and a [`Bound`] says only what the counts that it names imply.

use super::locals::{Arrays, Locals};
use super::{ClaimId, narrow};
use crate::memory::{Branch, Cube, PendingEvent, members};
use crate::model::{Formula, Process, Rational, TransitionId};
use crate::search::pre_image::instances::{count, tuples};
use crate::search::pre_image::{PreImage, Purpose};
use crate::search::start::Start;
use crate::search::system::System;
use crate::search::{Cause, Instance};
use crate::solver::{Fact, Overflow, Relation, Slot, Sum, ValueSet};

/// The most combinations of weights that the parameters of one transition may have.
const MAX_CASES: usize = 256;

/// `terms = constant + the weight of each process`.
#[derive(Clone, Debug, PartialEq)]
pub struct Count {
    pub terms: Vec<(Slot, i64)>,
    pub constant: i64,
    /// Process 0's cell of the array on which the weights depend.
    pub array: Slot,
    /// For each value of that array.
    pub weights: Vec<i64>,
    pub lag: Option<Lag>,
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

fn sum(terms: &[(Slot, i64)], constant: i64) -> Result<Sum, Overflow> {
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
    /// Each weight, with the values that have it.
    pub fn classes(&self) -> Vec<(i64, ValueSet)> {
        let mut classes: Vec<(i64, ValueSet)> = Vec::new();
        for (value, &weight) in self.weights.iter().enumerate() {
            match classes.iter_mut().find(|it| it.0 == weight) {
                Some(class) => class.1 |= 1 << value,
                None => classes.push((weight, 1 << value)),
            }
        }
        classes
    }

    /// What a buffered write will add to the terms when it lands.
    fn owed(&self, lag: &Lag) -> i64 {
        self.terms.iter().find(|it| it.0 == lag.counter).map_or(0, |it| it.1 * lag.step)
    }

    /// Whether all processes start with one weight, and the terms with what that adds up to.
    pub fn holds_at_start(&self, system: &System, start: &Start) -> bool {
        let everything = system.everything().cube;
        let starts_in =
            |cube: Option<Cube>| cube.is_some_and(|it| start.meets(system, &it) != Ok(None));
        let someone = Cube { processes: everything.processes.max(1), ..everything.clone() };
        let mut classes = self.classes();
        classes.retain(|class| {
            (0..someone.processes as Process).any(|it| {
                starts_in(with(&someone, Fact::within(self.array.renamed(&[it]), class.1)))
            })
        });
        let [(weight, _)] = classes[..] else { return false };
        let total = match system.sys_procs() {
            _ if system.room.closed || weight == 0 => {
                sum(&[], self.constant + weight * system.room.size as i64)
            }
            Some(size) => sum(&[(size, weight)], self.constant),
            None => return false,
        };
        let differs = total.and_then(|total| sum(&self.terms, 0)?.compared(Relation::NE, &total));
        differs.is_ok_and(|differs| !starts_in(with(&everything, differs)))
    }

    /// The states with a move that could break the count. `None` if they cannot be listed.
    pub fn breaches(&self, system: &System) -> Option<Vec<Cube>> {
        let mut lagging = self.terms.iter().map(|it| it.0).filter(|it| system.lags(it.var()));
        if (lagging.next(), lagging.next()) != (self.lag.as_ref().map(|it| it.counter), None) {
            return None;
        }
        let mut breaches =
            self.lag.as_ref().map_or(Some(Vec::new()), |it| self.bad_buffers(system, it))?;
        let vars = self.terms.iter().map(|it| it.0.var()).chain([self.array.var()]);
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
        let classes = self.classes();
        let parameters = instance.processes.clone();
        (classes.len().checked_pow(parameters.len() as u32)? <= MAX_CASES).then_some(())?;
        let cases = |cube: &Cube, relation, issued: i64| -> Option<Vec<Cube>> {
            let mut cases = Vec::new();
            for choice in tuples(classes.len(), parameters.len()) {
                let (mut case, mut weight) = (Some(cube.clone()), 0);
                for (&process, class) in parameters.iter().zip(choice) {
                    let (own, values) = classes[usize::from(class)];
                    case = case.and_then(|it| {
                        with(&it, Fact::within(self.array.renamed(&[process]), values))
                    });
                    weight += own;
                }
                let difference = sum(&self.terms, -weight - issued).ok()?;
                let fact = difference.compared(relation, &Sum::of(after)).ok()?;
                cases.extend(case.and_then(|it| with(&it, fact)));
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

    /// The states in which a buffer is not as `lag` says.
    fn bad_buffers(&self, system: &System, lag: &Lag) -> Option<Vec<Cube>> {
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
            let next = sum(&[(lag.counter, 1)], lag.step).ok()?;
            bad.extend(with(
                &cube,
                Sum::of(lag.counter.event(0)).compared(Relation::NE, &next).ok()?,
            ));
            bad.extend(with(&cube, Fact::within(self.array.renamed(&[process]), !lag.states)));
            cube.pending.events = vec![write(0, 0b10), write(1, 0)];
            bad.push(cube);
        }
        Some(bad)
    }

    /// The count as `sign * terms >= ...`.
    fn bound(&self, id: ClaimId, sign: i64) -> Bound {
        let least = |(value, &weight): (usize, &i64)| {
            let lag = self.lag.as_ref().filter(|it| it.states >> value & 1 == 1);
            (sign * weight).min(sign * (weight - lag.map_or(0, |it| self.owed(it))))
        };
        Bound {
            terms: self.terms.iter().map(|it| (it.0, sign * it.1)).collect(),
            constant: sign * self.constant,
            array: self.array,
            least: self.weights.iter().enumerate().map(least).collect(),
            claims: vec![id],
        }
    }
}

/// `terms >= constant + the least weight of each process`.
#[derive(Clone)]
pub struct Bound {
    terms: Vec<(Slot, i64)>,
    constant: i64,
    array: Slot,
    least: Vec<i64>,
    /// The counts that it follows from.
    pub claims: Vec<ClaimId>,
}

impl Bound {
    /// Each count from both sides, and the difference of each two on one array.
    pub fn all(counts: &[(ClaimId, &Count)]) -> Vec<Bound> {
        let mut bounds = Vec::new();
        for &(id, count) in counts {
            bounds.extend([count.bound(id, 1), count.bound(id, -1)]);
            for &(other, less) in counts.iter().filter(|it| it.0 != id && it.1.array == count.array)
            {
                let (mut both, less) = (count.bound(id, 1), less.bound(other, -1));
                both.terms.extend(less.terms);
                both.constant += less.constant;
                both.least.iter_mut().zip(less.least).for_each(|(own, more)| *own += more);
                both.claims.push(other);
                bounds.push(both);
            }
        }
        bounds
    }

    /// What it says of a cube that speaks of its terms, if the unnamed processes are in `others`.
    pub fn of(
        &self,
        system: &System,
        arrays: &Arrays,
        cube: &Cube,
        others: &Locals,
    ) -> Option<Fact> {
        self.terms.iter().all(|it| cube.values.mentions(it.0)).then_some(())?;
        let least = |values| members(values).map(|it| self.least[usize::from(it)]).min();
        let named =
            (0..cube.processes as Process).map(|it| cube.values.domain(self.array.renamed(&[it])));
        let named: i64 = named.filter_map(least).sum();
        let at = arrays.0.iter().position(|&it| it == self.array)?;
        let each = least(others.0.iter().fold(0, |set, block| set | block[at])).unwrap_or(0);
        let mut total = Sum::constant((self.constant + named).into());
        match system.sys_procs() {
            _ if system.room.closed => {
                total.constant += each * (system.room.size as i64 - cube.processes as i64);
            }
            Some(size) => {
                total.constant -= each * cube.processes as i64;
                total.add_term(size, Rational::from(each)).ok()?;
            }
            None if each >= 0 => {}
            None => return None,
        }
        sum(&self.terms, 0).ok()?.compared(Relation::GE, &total).ok()
    }
}
