//! Undoing the landing of a buffered write, where the memory model makes that a step of its own.
//!
//! Invariant: a landing is tried for every entry that some transition could have issued in some
//! state of its process, and that overwrites memory which the cube asks about.

use super::PreImage;
use super::instances::Instance;
use crate::memory::Graveyard;
use crate::search::tree::Cause;
use crate::solver::Slot;

impl PreImage<'_> {
    /// Whether the entry that the instance issues could change anything that the cube speaks of.
    pub fn landing_matters(&self, instance: &Instance) -> bool {
        self.system.rules.lands_apart() && {
            let (scope, transition) = self.scope(instance);
            let targets = scope.targets_among(transition, &self.cells);
            !scope.direct && targets.iter().any(|it| scope.model.vars[it.cell.var()].weak)
        }
    }

    pub(in crate::search) fn land(&mut self, instance: &Instance) {
        if !self.landing_matters(instance) {
            return;
        }
        let (scope, transition) = self.scope(instance);
        let owner = scope.actor.expect("every transition of a weak model has an actor");
        let start = self.branch_for(&instance.processes);

        // The entry was issued at some earlier time, of which only constants tell anything.
        let mut issued = start.clone();
        for &cell in &self.cells {
            let var = &scope.model.vars[cell.var()];
            if !var.weak && !var.constant {
                issued.cube.values.take(cell);
            }
        }
        let mut live = vec![issued];
        let mut unseen = Graveyard::default();
        scope.assume(&transition.guard, true, &mut live, &mut unseen);
        let watched = |cell: Slot| self.cells.contains(&cell);
        scope.list_writes(transition, |_| false, watched, &mut live, &mut unseen);
        unseen.limit.into_iter().for_each(|reason| self.dead.give_up(reason));
        self.dead.apply(&mut live, |branch| {
            for write in branch.accesses.writes.iter().filter(|write| watched(write.cell)) {
                let value = write.value.as_ref().expect("a write that is observed has a value");
                branch.cube.values.substitute(write.cell, value)?;
            }
            Ok(branch.cube.values.check()?)
        });
        if let Some(dead) = &mut self.dead.branches {
            dead.truncate(usize::from(live.is_empty()));
        }

        let named = |cell: Slot| cell.processes().all(|it| usize::from(it) < start.cube.processes);
        let mut entries: Vec<(Vec<Slot>, _)> = Vec::new();
        for mut writes in live.into_iter().map(|branch| branch.accesses.writes) {
            writes.retain(|write| named(write.cell));
            let cells: Vec<Slot> = writes.iter().map(|write| write.cell).collect();
            if cells.iter().any(|&cell| watched(cell)) && entries.iter().all(|it| it.0 != cells) {
                entries.push((cells, writes));
            }
        }
        let mut live = Vec::new();
        self.dead.fork(start, entries, &mut live, |branch, (cells, writes)| {
            branch.accesses.writes = writes;
            self.system.rules.land(branch, owner, instance.transition, &cells)
        });
        self.adopt(Cause::Land(instance.clone()), live);
    }
}
