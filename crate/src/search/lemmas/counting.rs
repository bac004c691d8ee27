//! Counters that count processes.
//!
//! A [`Count`] says that a sum of shared integers equals a constant plus a weight for each process,
//! which depends on its state: `Readers` is the number of processes that are reading. No cube can
//! say that, since it speaks of all processes at once. It holds if it does at the start, and each
//! step changes both sides alike.
//!
//! Invariant: a count is true in every state that is reached without passing through one of its
//! [`Count::breaches`], or a state with two buffered writes to its `lag`.

use super::lagging::{anyone, latest, with_write};
use super::locals::is_local;
use super::with;
use crate::memory::{Branch, Cube, Point};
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
    /// Under PSO, the term that plain writes update. It stands for its [`latest`] value.
    pub lag: Option<Slot>,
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

pub fn sum(terms: &[(Slot, i64)], constant: i64) -> Result<Sum, Overflow> {
    let mut sum = Sum::constant(constant.into());
    terms.iter().try_for_each(|&(slot, factor)| sum.add_term(slot, factor.into()))?;
    Ok(sum)
}

/// Whether a step can change a claim about these cells only for all processes at once, or for its
/// parameters. Its breaches are looked for nowhere else.
pub fn is_moved_by_parameters(
    system: &System,
    mut shared: impl Iterator<Item = Slot>,
    own: &[Slot],
) -> bool {
    shared.all(|it| it.processes().next().is_none())
        && own.iter().all(|it| is_local(system, it.var()))
}

impl Count {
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
        if (lagging.next(), lagging.next()) != (self.lag, None)
            || !is_moved_by_parameters(system, shared(), &[self.each.cell])
        {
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
        let (after, parameters) = (self.terms[0].0.choice(u16::MAX), &instance.processes);
        (self.each.classes().len().checked_pow(parameters.len() as u32)? <= MAX_CASES)
            .then_some(())?;
        let cases = |cube: &Cube, terms: &[(Slot, i64)], relation| -> Option<Vec<Cube>> {
            let parts = parameters
                .iter()
                .fold(self.by_switch(cube.clone()), |parts, &it| self.each.split(it, parts));
            let mut cases = Vec::new();
            for (part, weight) in parts {
                let difference = sum(terms, -weight).ok()?;
                cases.extend(with(&part, difference.compared(relation, &Sum::of(after)).ok()?));
            }
            Some(cases)
        };
        let before = |cube: Cube| {
            let mut pre = PreImage::new(system, Branch::new(cube, 1), Purpose::default());
            pre.by(&Cause::Fire(instance.clone()));
            pre.limit().is_none().then(|| pre.children.into_iter().map(|it| it.branch.cube))
        };
        let mut everything = system.everything().cube;
        everything.processes = count(everything.processes, parameters);
        let (mut terms, mut breaches) = (self.terms.clone(), Vec::new());
        let transition = &system.model.transitions[instance.transition];
        let update =
            transition.updates.iter().find(|it| self.lag.map(Slot::var) == Some(it.target.var));
        if let Some((counter, update)) = self.lag.zip(update) {
            if transition.locked {
                // A write that is still buffered would land on top of this one.
                for process in anyone(system, &everything) {
                    breaches.extend(before(with_write(&everything, process, counter)?)?);
                }
            } else {
                // Its write is the only one afterwards, so before it memory had the latest value.
                update
                    .cases()
                    .iter()
                    .any(|it| it.condition == Formula::Const(true))
                    .then_some(())?;
                everything = with_write(&everything, parameters[transition.actor?], counter)?;
                everything.pending.mark(Point::Newest, everything.pending.all());
                terms.iter_mut().find(|it| it.0 == counter)?.0 = latest(&everything, counter)?;
            }
        }
        for cube in cases(&everything, &terms, Relation::EQ)? {
            for earlier in before(cube)? {
                for mut breach in cases(&earlier, &self.terms, Relation::NE)? {
                    breach.values.project(after).ok()?;
                    breaches.push(breach);
                }
            }
        }
        Some(breaches)
    }
}
