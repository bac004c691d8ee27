//! What kept a search from a verdict, as far as its tree shows.
//!
//! Invariant: it only describes the nodes that were expanded, and has no bearing on any verdict.

use std::collections::{BTreeMap, BTreeSet};

use super::{Fate, NodeId, Search};
use crate::machine::{self, Run};
use crate::memory::Cube;
use crate::model::{Rational, Sort, VarId};
use crate::solver::Literal;
use crate::verdict::{Reason, Verdict};

/// How many of the newest expanded nodes are looked at.
const RECENT: usize = 400;
/// From this many bounds on one quantity, processes beyond those of `unsafe`, or pending events in
/// one cube, the search is taken to be running away. A proof seldom needs so many.
const BOUNDS: usize = 6;
const PROCESSES: usize = 4;
const EVENTS: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub enum Obstacle {
    /// The path of a node met `init`, but no run follows it.
    FalsePath,
    /// The nodes count through the values of these variables.
    Numbers(Vec<VarId>),
    /// They have ever more processes, and by now this many.
    Processes(usize),
    /// They have ever more reads or writes in flight, and by now this many.
    Events(usize),
}

impl Search {
    /// The likeliest first. With none, the search was only large.
    pub fn obstacles(&self) -> Vec<Obstacle> {
        if let Some(Verdict::Unknown(Reason::Spurious(_))) = self.verdict {
            // The search came to its end, so it did not run away.
            return vec![Obstacle::FalsePath];
        }
        let expanded = self.tree.iter().rev().filter(|it| it.fate == Fate::Expanded);
        let cubes: Vec<&Cube> = expanded.filter_map(|it| it.cube.as_deref()).take(RECENT).collect();
        let most =
            |measure: fn(&Cube) -> usize| cubes.iter().map(|it| measure(it)).max().unwrap_or(0);
        let (processes, events) = (most(|it| it.processes), most(|it| it.pending.events.len()));
        let named = self.model().unsafes.iter().map(|it| it.params.len()).fold(2, usize::max);
        let is_crowded = self.model().number_procs.is_none() && processes >= named + PROCESSES;
        let all = [
            self.false_node().map(|_| Obstacle::FalsePath),
            self.counted(&cubes).map(Obstacle::Numbers),
            is_crowded.then_some(Obstacle::Processes(processes)),
            (events >= EVENTS).then_some(Obstacle::Events(events)),
        ];
        all.into_iter().flatten().collect()
    }

    /// The variables of the quantity on which the cubes put the most different bounds.
    fn counted(&self, cubes: &[&Cube]) -> Option<Vec<VarId>> {
        let mut bounds: BTreeMap<BTreeSet<VarId>, BTreeSet<Rational>> = BTreeMap::new();
        for literal in cubes.iter().flat_map(|it| it.values.relational()) {
            let vars: BTreeSet<VarId> = literal.slots().map(|it| it.var()).collect();
            if let Literal::Linear(linear) = literal
                && vars
                    .iter()
                    .all(|&it| matches!(self.model().vars[it].sort, Sort::Int | Sort::Real))
            {
                bounds.entry(vars).or_default().insert(linear.bound());
            }
        }
        let (vars, most) = bounds.into_iter().max_by_key(|it| it.1.len())?;
        (most.len() >= BOUNDS).then(|| vars.into_iter().collect())
    }

    /// The first node whose path met `init` and was refused by the machine.
    pub fn false_node(&self) -> Option<NodeId> {
        self.tree.iter().position(|it| matches!(it.fate, Fate::SetAside(_)))
    }

    /// That path, as far as the machine follows it, and then the firing that it refuses, if any.
    pub fn false_path(&self) -> Option<Run> {
        let id = self.false_node()?;
        let system = &self.attempts[self.tree[id].attempt].system;
        let initial = self.start.meets(system, &self.cube(id)).ok()??;
        machine::furthest(self.model(), system.memory, &self.sketch(system, id, &initial)?)
    }
}
