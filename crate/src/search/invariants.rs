//! The model's `invariant`s: states that runs are assumed not to pass through.
//!
//! They are used in two ways. As visited cubes they cost nothing and cut the search short. Negated
//! and added to every cube, which the search calls being strict, they are exact but split cubes.
//!
//! Invariant: one is used only on a part of a cube that describes a real instant of the run. Under
//! TSO, where the search may reorder the steps of different processes, not every part does.

use super::pre_image::formulas::{Scope, each};
use super::pre_image::instances::Room;
use super::pre_image::{PreImage, Purpose};
use super::system::System;
use crate::memory::{Branch, Cube, Graveyard};
use crate::model::{Access, Formula, Model, Proc, Property};

/// Whose state a formula speaks of.
#[derive(Default)]
struct Footprint {
    owners: Vec<Proc>,
    viewers: Vec<Proc>,
    quantified: bool,
}

impl Footprint {
    fn of(model: &Model, formula: &Formula) -> Footprint {
        let mut footprint = Footprint::default();
        formula.any_read(|Access { var, indices, viewer }| {
            let owner = indices.first().filter(|_| viewer.is_none() && !model.vars[*var].constant);
            footprint.owners.extend(owner);
            footprint.viewers.extend(viewer);
            false
        });
        footprint.owners.dedup();
        footprint.viewers.dedup();
        footprint.quantified =
            formula.any(&mut |it| matches!(it, Formula::Forall(_) | Formula::Exists(_)));
        footprint
    }

    /// It speaks of one process's private state, or of one process's view, but not both.
    fn is_local(&self) -> bool {
        self.owners.len() + self.viewers.len() <= usize::from(!self.quantified)
    }
}

impl System {
    /// The cubes that count as visited from the start, each with the index of its `invariant`.
    pub fn assumed_cubes(&self) -> Vec<(usize, Cube)> {
        let mut cubes = Vec::new();
        for (index, invariant) in self.model.invariants.iter().enumerate() {
            let footprint = Footprint::of(&self.model, &invariant.formula);
            // A `forall` would make the cube hold more states than the formula does.
            let exact = !invariant.formula.any(&mut |it| matches!(it, Formula::Forall(_)));
            // Under PSO, two views that are both of memory can leave nothing of a comparison.
            let views_are_exact = footprint.viewers.is_empty()
                || self.rules.reads_memory(None)
                || footprint.viewers.len() == 1 && !self.rules.delays_reads();
            let same_instant =
                footprint.is_local() || self.rules.follows_real_time() && views_are_exact;
            if !exact || !same_instant {
                continue;
            }
            let mut pre = PreImage::new(self, self.everything(), Purpose::default());
            let named = pre.start.cube.processes;
            for processes in self.room.instances(
                named,
                invariant.params.len(),
                &invariant.formula,
                &mut pre.dead,
            ) {
                let mut live = pre.states_of(&invariant.formula, &processes);
                pre.normalise(&mut live);
                cubes.extend(live.into_iter().map(|branch| (index, branch.cube)));
            }
        }
        cubes
    }

    /// Narrows `live` to where the cube's processes match none of the `usable` invariants.
    pub fn avoid_invariants(
        &self,
        scope: &Scope,
        usable: impl Fn(&Property) -> bool,
        live: &mut Vec<Branch>,
        dead: &mut Graveyard,
    ) {
        let scope = Scope { bound: Default::default(), actor: None, ..*scope };
        for invariant in self.model.invariants.iter().filter(|it| usable(it)) {
            each(live, dead, |mut branch, dead| {
                let size = if self.room.closed { self.room.size } else { branch.cube.processes };
                branch.cube.processes = size;
                let mut live = vec![branch];
                let named = Room { size, closed: true };
                for processes in
                    named.instances(size, invariant.params.len(), &invariant.formula, dead)
                {
                    scope.binding(&processes).assume(&invariant.formula, false, &mut live, dead);
                }
                live
            });
        }
    }

    /// The same for the state before a step that has just been undone.
    pub fn avoid_invariants_midway(&self, live: &mut Vec<Branch>, dead: &mut Graveyard) {
        let usable = |invariant: &Property| {
            let footprint = Footprint::of(&self.model, &invariant.formula);
            self.rules.follows_real_time() || footprint.is_local() && footprint.viewers.is_empty()
        };
        each(live, dead, |mut branch, dead| {
            // These reads are not the step's own, so they are kept out of its record.
            let own = (std::mem::take(&mut branch.accesses), std::mem::take(&mut branch.choices));
            let (mut live, mut unseen) = (vec![branch], Graveyard::default());
            self.avoid_invariants(&self.scope(None), usable, &mut live, &mut unseen);
            self.rules.snapshot(&mut live, &mut unseen);
            unseen.limit.into_iter().for_each(|reason| dead.give_up(reason));
            live.iter_mut().for_each(|it| (it.accesses, it.choices) = own.clone());
            live
        });
    }
}
