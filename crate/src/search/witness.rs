//! From a path that meets `init` to a run of the machine.
//!
//! The search is loose in two places: `forall` saw only the processes met so far, and the values of
//! `?` were quantified away. So the path is walked again with all its processes there from the
//! start and those values kept. What still meets `init` has a solution for the machine to try.
//!
//! Invariant: this only proposes. A run counts once the machine has replayed it.

use super::cover::Visited;
use super::pre_image::{Child, PreImage, Purpose};
use super::start::Start;
use super::system::System;
use super::tree::Cause;
use crate::machine::{Firing, Sketch};
use crate::memory::{Branch, Cube};
use crate::model::{Cell, Sort, Value};
use crate::solver::{Slot, Solution};

/// How many pre-images one path may cost, beyond one for each of its steps.
const MAX_DETOURS: usize = 500;

/// The nodes from a root down to the one that meets `init`.
pub type Path<'a> = [(&'a Cause, &'a Cube)];

/// A sketch that the search believes exact, if the path has one on `processes` processes.
pub fn exact_sketch(
    system: &System,
    start: &Start,
    path: &Path,
    processes: usize,
) -> Option<Sketch> {
    let system = system.closed(processes);
    let purpose = Purpose { strict: true, keep_choices: true, explain: false };
    let mut everything = system.everything();
    everything.cube.processes = processes;
    let causes: Vec<&Cause> = path.iter().map(|node| node.0).collect();
    let covered = |step: usize, cube: &Cube| Visited::of(path[step].1, true).covers(cube);
    retrace(&system, everything, &causes, purpose, covered, |Branch { cube, picked, .. }, ends| {
        let initial = start.meets(&system, cube).ok()??;
        sketch(&system, path, &initial, |step| &picked[ends[step - 1]..ends[step]])
    })
}

/// Undoes `causes` in turn, through cubes that are `wanted` at each step, until `arrive` accepts a
/// branch. It is also told how many `?` had been picked by the end of each step.
pub fn retrace<T>(
    system: &System,
    from: Branch,
    causes: &[&Cause],
    purpose: Purpose,
    wanted: impl Fn(usize, &Cube) -> bool,
    mut arrive: impl FnMut(&Branch, &[usize]) -> Option<T>,
) -> Option<T> {
    let mut stack = vec![(from, Vec::new())];
    for _ in 0..causes.len() + MAX_DETOURS {
        let (branch, ends) = stack.pop()?;
        let Some(cause) = causes.get(ends.len()) else {
            match arrive(&branch, &ends) {
                None => continue,
                arrived => return arrived,
            }
        };
        let from = Branch { picked: branch.picked, ..Branch::new(branch.cube, ends.len() as u32) };
        let mut pre = PreImage::new(system, from, purpose);
        pre.by(cause);
        for Child { branch, .. } in pre.children.into_iter().rev() {
            if wanted(ends.len(), &branch.cube) {
                let ends = ends.iter().copied().chain([branch.picked.len()]).collect();
                stack.push((branch, ends));
            }
        }
    }
    None
}

/// The path as it stands, with its choices left open: what the machine needs to say where it fails.
pub fn loose_sketch(system: &System, path: &Path, initial: &Cube) -> Option<Sketch> {
    sketch(system, path, initial, |_| &[])
}

fn sketch<'a>(
    system: &System,
    path: &Path,
    initial: &Cube,
    picks: impl Fn(usize) -> &'a [(Slot, Slot)],
) -> Option<Sketch> {
    let solution = Solution::find(&initial.values, initial.processes)?;
    let assignment = |(cell, slot): (Slot, Slot)| -> (Cell, Value) {
        let value = match (system.model.vars[cell.var()].sort, solution.value(slot)) {
            (Sort::Enum(_), Value::Number(index)) => Value::Constructor(index.to_integer() as u32),
            (_, value) => value,
        };
        (cell.renamed(&solution.numbering).to_cell(), value)
    };
    let mut cells: Vec<Slot> = initial.values.slots().filter(|slot| slot.is_cell()).collect();
    cells.sort();
    cells.dedup();
    let firings = path.iter().enumerate().rev().filter_map(|(step, (cause, _))| {
        let Cause::Fire(instance) = cause else { return None };
        Some(Firing {
            transition: instance.transition,
            processes: instance
                .processes
                .iter()
                .map(|&it| solution.numbering[usize::from(it)])
                .collect(),
            choices: picks(step)
                .iter()
                .copied()
                .filter(|it| it.0.is_cell())
                .map(assignment)
                .collect(),
        })
    });
    Some(Sketch {
        processes: initial.processes,
        initial: cells.into_iter().map(|cell| assignment((cell, cell))).collect(),
        firings: firings.collect(),
    })
}
