//! Counters that are set back: a barrier's count of arrivals, say.
//!
//! Such a counter is no [`Count`](super::Count), since one step sets it to 0 and another begins the
//! next round for all processes at once. But it is never more than the number of those that have
//! arrived in this round, and that is all that a barrier needs.
//!
//! Invariant: a quota is true in every state that is reached without passing through one of its
//! [`Quota::breaches`].

use super::counting::{is_moved_by_parameters, sum};
use super::lagging::anyone;
use super::with;
use crate::memory::{Branch, Cube};
use crate::model::Process;
use crate::search::pre_image::instances::count;
use crate::search::pre_image::{PreImage, Purpose};
use crate::search::start::Start;
use crate::search::system::System;
use crate::search::{Cause, Instance};
use crate::solver::{Fact, Operand, Relation, Slot, Sum, ValueSet};

/// The most parameters that a transition may have, if it bears on a quota.
const MAX_PARAMS: usize = 3;

/// `terms <= the number of processes that are counted`. A weak cell stands for memory.
#[derive(Clone, Debug, PartialEq)]
pub struct Quota {
    pub terms: Vec<(Slot, i64)>,
    /// Process 0's cell of a finite array.
    pub cell: Slot,
    pub round: Round,
    /// The values of `cell` at which a process is counted: if the two of `round` differ, and if not.
    pub counted: [ValueSet; 2],
}

/// What tells one round from the next: whether a process's own copy equals a shared variable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Round {
    /// Process 0's cell of an array that only the parameters of a step change.
    pub own: Slot,
    pub shared: Slot,
}

impl Round {
    /// The parts of `cube` in which the two are equal for `process`, or in which they differ.
    pub fn parts(&self, cube: &Cube, process: Process, are_equal: bool) -> Vec<Cube> {
        let (own, shared) =
            (Operand::Slot(self.own.renamed(&[process])), Operand::Slot(self.shared));
        let relation = if are_equal { Relation::EQ } else { Relation::NE };
        let Ok(cases) = Fact::cases(&own, relation, &shared) else { return vec![cube.clone()] };
        cases
            .into_iter()
            .filter_map(|facts| {
                facts.into_iter().try_fold(cube.clone(), |part, it| with(&part, it))
            })
            .collect()
    }
}

impl Quota {
    /// The parts of `cube` in which `process` is counted, or in which it is not.
    fn parts(&self, cube: &Cube, process: Process, is_counted: bool) -> Vec<Cube> {
        let mut parts = Vec::new();
        for (are_equal, counted) in [false, true].into_iter().zip(self.counted) {
            let values = if is_counted { counted } else { !counted };
            if let Some(part) = with(cube, Fact::within(self.cell.renamed(&[process]), values)) {
                parts.extend(self.round.parts(&part, process, are_equal));
            }
        }
        parts
    }

    /// The parts of `cube` in which `terms`, less the number of `processes` that are counted, stands
    /// in `relation` to `other`.
    fn compared(
        &self,
        cube: &Cube,
        processes: &[Process],
        (relation, other): (Relation, &Sum),
    ) -> Option<Vec<Cube>> {
        let mut parts = vec![(cube.clone(), 0)];
        for &process in processes {
            for (part, counted) in std::mem::take(&mut parts) {
                for is_counted in [false, true] {
                    let number = counted + i64::from(is_counted);
                    parts.extend(
                        self.parts(&part, process, is_counted).into_iter().map(|it| (it, number)),
                    );
                }
            }
        }
        let mut cubes = Vec::new();
        for (part, counted) in parts {
            let fact = sum(&self.terms, -counted).ok()?.compared(relation, other).ok()?;
            cubes.extend(with(&part, fact));
        }
        Some(cubes)
    }

    /// Whether the terms start at 0 or below.
    pub fn holds_at_start(&self, system: &System, start: &Start) -> bool {
        let zero = Sum::constant(0.into());
        let above = self.compared(&system.everything().cube, &[], (Relation::GT, &zero));
        above.is_some_and(|parts| parts.iter().all(|it| start.meets(system, it) == Ok(None)))
    }

    /// The states with a move that could break the quota. `None` if they cannot be listed.
    pub fn breaches(&self, system: &System) -> Option<Vec<Cube>> {
        let shared = self.terms.iter().map(|it| it.0).chain([self.round.shared]);
        let own = [self.cell, self.round.own];
        is_moved_by_parameters(system, shared.clone(), &own).then_some(())?;
        let slots: Vec<Slot> = shared.chain(own).collect();
        let mut breaches = Vec::new();
        for id in 0..system.model.transitions.len() {
            let writes = |slot: &Slot| system.writers_of[slot.var()].contains(&id);
            if !slots.iter().any(writes) {
                continue;
            }
            let mut pre = PreImage::new(system, system.everything(), Purpose::default());
            for instance in pre.instances(id) {
                (instance.processes.len() <= MAX_PARAMS).then_some(())?;
                breaches.extend(self.breaches_by(system, &instance, writes(&self.round.shared))?);
            }
            pre.limit().is_none().then_some(())?;
        }
        Some(breaches)
    }

    /// A step that leaves the terms no higher than the number of its own processes that are counted
    /// does no harm. Any other must not add more to the terms than to that number, nor, if it
    /// `turns` the round, leave a bystander uncounted that was counted.
    fn breaches_by(&self, system: &System, instance: &Instance, turns: bool) -> Option<Vec<Cube>> {
        let (own, excess) = (&instance.processes[..], self.terms[0].0.choice(u16::MAX));
        let mut everything = system.everything().cube;
        everything.processes = count(everything.processes, own);
        let before = |after: Cube| {
            let mut pre = PreImage::new(system, Branch::new(after, 1), Purpose::default());
            pre.by(&Cause::Fire(instance.clone()));
            pre.by(&Cause::Land(instance.clone()));
            pre.limit().is_none().then(|| pre.children.into_iter().map(|it| it.branch.cube))
        };
        let (zero, named) = (Sum::constant(0.into()), Sum::of(excess));
        let positive = with(&everything, named.clone().compared(Relation::GT, &zero).ok()?)?;
        let mut breaches = Vec::new();
        for after in self.compared(&positive, own, (Relation::EQ, &named))? {
            for cube in before(after.clone())? {
                breaches.extend(self.compared(&cube, own, (Relation::LT, &named))?);
            }
            for bystander in anyone(system, &after).filter(|it| turns && !own.contains(it)) {
                let after =
                    Cube { processes: count(after.processes, &[bystander]), ..after.clone() };
                for part in self.parts(&after, bystander, false) {
                    before(part)?.for_each(|it| breaches.extend(self.parts(&it, bystander, true)));
                }
            }
        }
        for breach in &mut breaches {
            breach.values.project(excess).ok()?;
        }
        Some(breaches)
    }
}
