//! What must be ruled out for a claim to hold: the unsafe states, or those a step before a lemma's.
//!
//! Invariant: every such state is in a case, or in the lemma itself.

use super::Lemma;
use super::locals::{Arrays, Locals};
use crate::memory::{Branch, Cube};
use crate::model::Process;
use crate::search::Cause;
use crate::search::pre_image::instances::count;
use crate::search::pre_image::{Child, PreImage, Purpose};
use crate::search::start::Start;
use crate::search::system::System;

/// The most ways in which the processes of a cube can all stay out of a lemma's states.
const MAX_PARTS: usize = 2_000;

/// The states of a cube in which each process that it does not name is in one of `others`.
pub struct Case {
    pub cube: Cube,
    pub others: Locals,
    pub cause: Option<Cause>,
}

pub struct Cases<'a> {
    pub system: &'a System,
    pub start: &'a Start,
    pub arrays: &'a Arrays,
}

impl Cases<'_> {
    /// Each of these is `None` if a limit cost a case.
    pub fn of_unsafe(&self) -> Option<Vec<Case>> {
        let mut pre = PreImage::new(self.system, self.system.everything(), Purpose::default());
        pre.roots();
        self.gather(pre, &self.arrays.any())
    }

    pub fn before(&self, lemma: &Lemma) -> Option<Vec<Case>> {
        let mut pre = self.pre_image(lemma.cube.clone());
        let Some(states) = &lemma.unless else {
            pre.by_all(self.start);
            return self.gather(pre, &self.arrays.any());
        };
        // Any step may be the one by which the last process leaves those states.
        let others = self.arrays.any().without(states);
        let mut cases = Vec::new();
        for id in 0..self.system.model.transitions.len() {
            for instance in pre.instances(id) {
                let processes = count(lemma.cube.processes, &instance.processes);
                for part in self.parts(Cube { processes, ..lemma.cube.clone() }, &others)? {
                    let mut pre = self.pre_image(part);
                    if pre.matters(&instance) {
                        pre.by(&Cause::Fire(instance.clone()));
                    }
                    pre.by(&Cause::Land(instance.clone()));
                    cases.extend(self.gather(pre, &others)?);
                }
            }
        }
        pre.limit().is_none().then_some(cases)
    }

    /// Whether the lemma certainly holds at the start.
    pub fn is_initial(&self, lemma: &Lemma) -> bool {
        let parts = match &lemma.unless {
            None => Some(vec![lemma.cube.clone()]),
            Some(states) => {
                let cube = Cube { processes: lemma.cube.processes.max(1), ..lemma.cube.clone() };
                self.parts(cube, &self.arrays.any().without(states))
            }
        };
        parts.is_some_and(|parts| {
            parts.iter().all(|it| self.start.meets(self.system, it) == Ok(None))
        })
    }

    pub fn pre_image(&self, cube: Cube) -> PreImage<'_> {
        PreImage::new(self.system, Branch::new(cube, 1), Purpose::default())
    }

    /// The parts of `cube` in which all its processes are in `allowed`.
    fn parts(&self, cube: Cube, allowed: &Locals) -> Option<Vec<Cube>> {
        (0..cube.processes as Process).try_fold(vec![cube], |parts, process| {
            let of = |part| {
                allowed.0.iter().filter_map(move |it| self.arrays.confine(part, process, it))
            };
            Some(parts.iter().flat_map(of).collect::<Vec<_>>()).filter(|it| it.len() <= MAX_PARTS)
        })
    }

    fn gather(&self, pre: PreImage, others: &Locals) -> Option<Vec<Case>> {
        let model = &self.system.model;
        let case = |Child { label, branch, .. }| {
            let required = match &label.cause {
                // There `forall` has been checked on every process.
                _ if self.system.room.closed => self.arrays.any(),
                Cause::Unsafe(index, processes) => {
                    self.arrays.others_in(&model.unsafes[*index].formula, processes.len())
                }
                Cause::Fire(it) => self
                    .arrays
                    .others_in(&model.transitions[it.transition].guard, it.processes.len()),
                Cause::Land(_) | Cause::Guess(_) => self.arrays.any(),
            };
            Case { cube: branch.cube, others: others.and(&required), cause: Some(label.cause) }
        };
        pre.limit().is_none().then(|| pre.children.into_iter().map(case).collect())
    }
}
