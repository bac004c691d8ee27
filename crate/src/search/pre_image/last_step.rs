//! A partial-order reduction: a process whose last step can be put last of all goes back first.
//!
//! If the cube has a process in a private state that it cannot start in, every run into the cube has
//! a last step of that process. If each step that it could be commutes with all that others do
//! later, the run can be reordered to end with it. Then the other processes' steps can wait.
//!
//! Invariant: by induction on the length of a run, a reachable cube still has a reachable child.

use super::PreImage;
use super::instances::Instance;
use crate::model::Process;
use crate::search::start::Start;

impl PreImage<'_> {
    /// Instances whose children are enough to stand for the whole pre-image, if there are such.
    pub(in crate::search) fn last_steps(&mut self, start: &Start) -> Option<Vec<Instance>> {
        let system = self.system;
        let private = self.start.cube.values.domains().iter().filter(|&&(slot, values)| {
            let var = &system.model.vars[slot.var()];
            slot.is_cell() && !var.weak && !var.constant && start.excludes(slot, values)
        });
        let mut moved: Vec<Process> = private.filter_map(|it| it.0.processes().next()).collect();
        moved.sort_by_cached_key(|&it| usize::from(it));
        moved.dedup();
        moved.into_iter().find_map(|process| self.last_steps_of(process))
    }

    fn last_steps_of(&mut self, process: Process) -> Option<Vec<Instance>> {
        let mut steps = Vec::new();
        for (id, transition) in self.system.model.transitions.iter().enumerate() {
            let actor = transition.actor?;
            if transition.guard.pins(actor).is_some_and(|pin| pin != process) {
                continue;
            }
            for instance in self.instances(id).filter(|it| it.processes[actor] == process) {
                let (scope, _) = self.scope(&instance);
                // Others may overwrite a weak cell after this step, so only private ones rule it out.
                let mut private = self.overwritten(&scope, transition);
                private.retain(|target| !scope.model.vars[target.cell.var()].weak);
                if self.clashes_at_once(&scope, &transition.guard, &private) {
                    continue;
                }
                let writes = scope.weak_targets(transition, self.system.room.size);
                let certain: Vec<_> =
                    writes.iter().filter(|it| it.is_certain()).map(|it| it.cell).collect();
                let commutes = match (transition.reads_weak(&self.system.model), &writes[..]) {
                    // It meets memory as it is now, even where this instance writes nothing.
                    _ if transition.locked => false,
                    (false, []) => true,
                    (true, []) => self.system.rules.delays_reads(),
                    _ => self.system.rules.is_still_buffered(&self.start.cube, process, &certain),
                };
                if !commutes {
                    return None;
                }
                steps.push(instance);
            }
        }
        Some(steps)
    }
}
