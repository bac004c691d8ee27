//! Questions about the shape of formulas and transitions.
//!
//! Invariant: they look at the text alone, and answer "nothing known" where it does not say.

use std::ops::Range;

use super::{
    Access, Assigned, Case, Formula, Model, Op, Proc, Process, Term, Transition, TransitionId,
    Update,
};

impl Model {
    /// Whether each run under SC is sure to count under TSO and PSO too. There a write spends a
    /// moment in its buffer, and an `invariant` that reads a view may rule that moment out.
    pub fn keeps_sc_runs(&self) -> bool {
        !self.invariants.iter().any(|it| it.formula.any_read(|read| read.viewer.is_some()))
    }
}

impl Model {
    /// The transitions that come from the same one of the text as `id`. There are several only
    /// where an update has a cell's value for an index.
    pub fn copies(&self, id: TransitionId) -> Range<TransitionId> {
        let own = &self.transitions[id];
        let is_copy = |it: &&Transition| (it.span, &it.name) == (own.span, &own.name);
        let (before, after) = self.transitions.split_at(id);
        id - before.iter().rev().take_while(is_copy).count()
            ..id + after.iter().take_while(is_copy).count()
    }
}

impl Transition {
    /// Whether its guard or its updates read a weak cell.
    pub fn reads_weak(&self, model: &Model) -> bool {
        let weak = |access: &Access| model.vars[access.var].weak;
        let mut cases = self.updates.iter().flat_map(Update::cases);
        self.guard.any_read(weak)
            || cases.any(|it| it.condition.any_read(weak) || it.value.reads().any(weak))
    }
}

impl Update {
    /// None for a `?`.
    pub fn cases(&self) -> &[Case] {
        match &self.value {
            Assigned::Cases(cases) => cases,
            Assigned::Any => &[],
        }
    }
}

impl Formula {
    /// The parts that must all hold.
    pub fn conjuncts(&self) -> Vec<&Formula> {
        match self {
            Formula::And(parts) => parts.iter().flat_map(Formula::conjuncts).collect(),
            other => vec![other],
        }
    }

    /// The process that a conjunct `p = #k` ties parameter `param` to.
    pub fn pins(&self, param: usize) -> Option<Process> {
        let own = Term::Process(Proc::Bound(param));
        match self {
            Formula::And(parts) => parts.iter().find_map(|part| part.pins(param)),
            Formula::Compare(it) if it.op == Op::Eq => match (&it.left, &it.right) {
                (side, Term::Process(Proc::Named(process)))
                | (Term::Process(Proc::Named(process)), side)
                    if *side == own =>
                {
                    Some(*process as Process)
                }
                _ => None,
            },
            _ => None,
        }
    }
}
