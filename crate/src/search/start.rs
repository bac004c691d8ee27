//! The test against `init`.
//!
//! Invariant: `init` holds for all processes, so if any instance starts in a cube, the instance with
//! just the cube's processes does, `SYS_PROCS` aside. The test is exact on that instance, and "no" is
//! certain.

use super::pre_image::formulas::Scope;
use super::pre_image::instances::tuples;
use super::system::System;
use crate::memory::{Branch, Clash, Cube, Graveyard};
use crate::model::{Formula, Op, Proc, Term};
use crate::solver::{Slot, ValueSet, effort};
use crate::verdict::Reason;

/// How many cases of `init` one test may try.
const MAX_CASES: usize = 200_000;

pub struct Start {
    /// For each finite variable, the values that `init` visibly allows each of its cells.
    allowed: Vec<ValueSet>,
}

impl Start {
    pub fn new(system: &System) -> Start {
        let mut allowed = vec![ValueSet::MAX; system.model.vars.len()];
        for conjunct in system.model.init.formula.conjuncts() {
            if let Formula::Compare(it) = conjunct
                && let (Term::Read(access), &Term::Constructor(value @ ..64)) =
                    (&it.left, &it.right)
                && access.indices.iter().all(|index| matches!(index, Proc::Bound(_)))
                && access.indices.windows(2).all(|pair| pair[0] != pair[1])
            {
                allowed[access.var] &= if it.op == Op::Eq { 1 << value } else { !(1 << value) };
            }
        }
        Start { allowed }
    }

    /// Whether `init` visibly gives the finite slot's variable none of these values.
    pub fn excludes(&self, slot: Slot, values: ValueSet) -> bool {
        self.allowed[slot.var()] & values == 0
    }

    /// A cube of initial states within `cube`, with no events, if there are any.
    pub fn meets(&self, system: &System, cube: &Cube) -> Result<Option<Cube>, Reason> {
        // A `?` is the one slot of a variable whose value need not be an initial one.
        let excluded = |&(slot, values): &(Slot, ValueSet)| {
            (slot.is_cell() || slot.event_id().is_some()) && self.excludes(slot, values)
        };
        if cube.values.domains().iter().any(excluded) {
            return Ok(None);
        }
        effort::spend(100);
        let values = match system.rules.at_start(cube) {
            Ok(values) => values,
            Err(Clash::Limit(reason)) => return Err(reason),
            Err(_) => return Ok(None),
        };
        let processes = if system.room.closed { system.room.size } else { cube.processes.max(1) };
        let scope = Scope { direct: true, ..system.scope(None) };
        let init = &system.model.init;
        // What cannot split goes first, so that a clash is found before any case is.
        let mut conjuncts = init.formula.conjuncts();
        conjuncts.sort_by_cached_key(|part| !matches!(part, Formula::Compare(_)));
        let goals = conjuncts.into_iter().flat_map(|conjunct| {
            tuples(processes, init.params.len()).map(move |processes| (conjunct, processes))
        });
        let goals: Vec<_> = goals.take(MAX_CASES).collect();

        let mut dead = Graveyard::default();
        let mut stack = vec![(Branch::new(Cube { processes, values, ..Cube::default() }, 0), 0)];
        for _ in 0..MAX_CASES {
            let Some((branch, next)) = stack.pop() else { return dead.limit.map_or(Ok(None), Err) };
            effort::spend(30);
            let mut live = vec![branch];
            if let Some((conjunct, processes)) = goals.get(next) {
                scope.binding(processes).assume(conjunct, true, &mut live, &mut dead);
                if live.len() > 1 {
                    dead.apply(&mut live, |branch| Ok(branch.cube.values.check()?));
                }
                stack.extend(live.into_iter().rev().map(|branch| (branch, next + 1)));
                continue;
            }
            system.avoid_invariants(&scope, |_| true, &mut live, &mut dead);
            if let Some(cube) = live.into_iter().find_map(|it| system.smallest(it.cube, &mut dead))
            {
                return Ok(Some(cube));
            }
        }
        Err(Reason::TooLarge("the cases of `init`"))
    }
}
