//! The end of a lap: whether it counts against the bound, or changed nothing and is the thread's last.
//!
//! Invariant: a thread stops at an idle lap only if each final state, failure and race that can follow
//! is also that of an execution without the lap.

use std::rc::Rc;

use super::{Fate, Need, Plan, Runner};
use crate::axioms::execution::{CellId, Taint};
use crate::axioms::task::{Idling, Task};
use crate::threads::{Address, LocalId, Target};

/// What a thread has done so far.
#[derive(Clone, Copy, Default)]
pub struct Deeds {
    /// How many writes have changed memory, and how many accesses could race.
    pub changes: u32,
    pub risks: u32,
    /// How many updates have written what they read, and the cell and the value of the last.
    pub echoes: u32,
    pub echo: (CellId, i64),
}

#[derive(Clone)]
pub struct Visit {
    pub deeds: Deeds,
    /// The locals that are live at the head of the loop, each with what it depends on.
    pub live: Rc<[(i64, Taint)]>,
}

impl Runner {
    pub(super) fn is_spent(&self, task: &Task, id: usize) -> bool {
        usize::from(self.laps[id]) >= task.laps
    }

    /// Tells why the thread goes no further, if the jump ends a lap after which it does not.
    pub(super) fn jump(&mut self, task: &Task, target: Address) -> Option<Fate> {
        let plan = task.plan(self.me);
        if let Some(id) = plan.loops.iter().position(|it| it.foot == self.at) {
            let (own, head) = (&plan.loops[id], plan.head_at(target)?);
            let mut counts = own.is_counted;
            if let Some(before) = self.idle_since(task, plan, head) {
                // A race may be in such a lap, with an access that comes only once the thread has gone
                // on. It needs just that one lap, and those around it.
                if before.risks == self.deeds.risks || self.has_lingered {
                    return Some(Fate::Stopped);
                }
                (self.has_lingered, counts) = (true, false);
                self.deeds.changes += 1;
            }
            for (laps, inner) in self.laps.iter_mut().zip(&plan.loops) {
                *laps = if own.head <= inner.head && inner.foot < own.foot { 0 } else { *laps };
            }
            self.laps[id] += u8::from(counts);
            if own.test.is_none() && self.is_spent(task, id) {
                return Some(Fate::Cut);
            }
        }
        self.at = target;
        None
    }

    /// The deeds before the lap that has just ended, if it changed nothing and shed no dependency.
    fn idle_since(&self, task: &Task, plan: &Plan, head: usize) -> Option<Deeds> {
        let (Visit { deeds, live }, (start, locals)) =
            (self.visits[head].as_ref()?, &plan.heads[head]);
        let is_as_before = |(&local, &(value, taint)): (&LocalId, &(i64, Taint))| {
            let (now, mut kept) = self.held(local);
            if !plan.is_carried[local] {
                // Only a branch could use it, and one has.
                kept = kept | self.control;
            }
            now == value && taint.is_within(kept)
        };
        let is_unheard = || match self.deeds.echoes - deeds.echoes {
            echoes if echoes == 0 || task.target != Target::Arm || self.is_probe => true,
            echoes => echoes == 1 && self.echo_leads_nowhere(task, *start),
        };
        let is_idle = task.idling > Idling::Never
            && deeds.changes == self.deeds.changes
            && locals.iter().zip(&live[..]).all(is_as_before)
            && is_unheard();
        is_idle.then_some(*deeds)
    }

    /// On Arm, a read of the thread's own write is less ordered than one of the same value from
    /// another's. So an update that writes what it read can be left out only if the thread's next read
    /// is of that cell, and would do nothing with that value but wait again.
    fn echo_leads_nowhere(&self, task: &Task, start: Address) -> bool {
        let mut probe = Runner { at: start, is_probe: true, ..self.clone() };
        let mut echo = Some(self.deeds.echo);
        probe.run(task);
        while probe.deeds.changes == self.deeds.changes {
            let value = match probe.need {
                Need::Nothing(fate) => return fate == Fate::Stopped,
                Need::Read(cell) => echo.take().filter(|it| it.0 == cell).map(|it| it.1),
                Need::Write(..) | Need::Fence => Some(0),
                Need::Choice => None,
            };
            let Some(value) = value else { break };
            probe.proceed(task, value, None, Taint::default());
        }
        false
    }
}
