//! Who can put which cell in a buffer, read off the text of the transitions.
//!
//! Invariant: "cannot" is certain, and "can" is only possible.

use crate::model::{Model, Proc, Process, VarId};
use crate::solver::Slot;

/// How an index of a written cell relates to the process that writes it.
#[derive(Clone, Copy, PartialEq)]
enum Index {
    Own,
    Other,
    Any,
}

/// One weak update of a transition that is not locked.
struct Site {
    indices: Vec<Index>,
    /// The only process that its guard lets act.
    actor: Option<Process>,
}

pub struct Writers {
    /// For each variable.
    sites: Vec<Vec<Site>>,
    /// For each variable that can share an entry with another cell, a name for all that it can be
    /// made to wait for, through any chain of such entries.
    groups: Vec<Option<VarId>>,
    /// For each variable, whether every update writes the actor's own cell.
    private: Vec<bool>,
    /// For each variable, the one process that can update it, if the model names such a one.
    owners: Vec<Option<Process>>,
}

fn owner(model: &Model, var: VarId) -> Option<Process> {
    let writing =
        model.transitions.iter().filter(|it| it.updates.iter().any(|it| it.target.var == var));
    let mut actors = writing
        .map(|it| if model.number_procs == Some(1) { Some(0) } else { it.guard.pins(it.actor?) });
    let first = actors.next()?;
    first.filter(|_| actors.all(|it| it == first))
}

impl Writers {
    pub fn new(model: &Model) -> Writers {
        let mut sites: Vec<Vec<Site>> = model.vars.iter().map(|_| Vec::new()).collect();
        let mut groups = vec![None; model.vars.len()];
        let mut private = vec![true; model.vars.len()];
        for transition in &model.transitions {
            let Some(actor) = transition.actor else { continue };
            let weak = transition.updates.iter().filter(|it| model.vars[it.target.var].weak);
            for update in weak.clone() {
                private[update.target.var] &=
                    update.target.indices.first() == Some(&Proc::Bound(actor));
                let indices = update.target.indices.iter().map(|index| match *index {
                    Proc::Bound(param) if param == actor => Index::Own,
                    Proc::Bound(param) if param < transition.params.len() => Index::Other,
                    _ => Index::Any,
                });
                if !transition.locked {
                    let site =
                        Site { indices: indices.collect(), actor: transition.guard.pins(actor) };
                    sites[update.target.var].push(site);
                }
            }
            let cells: usize = weak.clone().map(|update| 1 + update.ranging.len()).sum();
            if cells > 1 && !transition.locked {
                let vars: Vec<VarId> = weak.map(|update| update.target.var).collect();
                let merged: Vec<VarId> = vars.iter().filter_map(|&var| groups[var]).collect();
                for (var, group) in groups.iter_mut().enumerate() {
                    if vars.contains(&var) || group.is_some_and(|name| merged.contains(&name)) {
                        *group = Some(vars[0]);
                    }
                }
            }
        }
        let owners = (0..model.vars.len()).map(|var| owner(model, var)).collect();
        Writers { sites, groups, private, owners }
    }

    pub fn can_buffer(&self, process: Process, cell: Slot) -> bool {
        self.sites[cell.var()].iter().any(|site| {
            let fits = |(index, of): (&Index, Process)| match index {
                Index::Own => of == process,
                Index::Other => of != process,
                Index::Any => true,
            };
            site.actor.is_none_or(|actor| actor == process)
                && site.indices.iter().zip(cell.processes()).all(fits)
        })
    }

    /// Whether an entry for one cell might have to wait for an entry for the other.
    pub fn are_linked(&self, a: Slot, b: Slot) -> bool {
        a == b || self.is_grouped(a) && self.groups[a.var()] == self.groups[b.var()]
    }

    /// Whether no other process ever writes the cell.
    pub fn is_private(&self, process: Process, cell: Slot) -> bool {
        self.private[cell.var()] && cell.processes().next().is_none_or(|owner| owner == process)
    }

    pub fn is_grouped(&self, cell: Slot) -> bool {
        self.groups[cell.var()].is_some()
    }

    /// Whether a cell is never written by one process while it is in the buffer of another.
    pub fn never_race(&self) -> bool {
        let mut vars = self.sites.iter().zip(&self.private).zip(&self.owners);
        vars.all(|((sites, &private), owner)| sites.is_empty() || private || owner.is_some())
    }
}
