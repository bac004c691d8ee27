//! A model and a memory model, with what the search works out about them once.
//!
//! Invariant: processes are interchangeable unless the model names one. If it does, every cube has
//! all of them from the start, under their own numbers.

use std::rc::Rc;

use super::pre_image::formulas::Scope;
use super::pre_image::instances::{Processes, Room};
use crate::memory::{self, Branch, Cube, Rules};
use crate::model::{
    Access, Case, Formula, MemoryModel, Model, Op, Proc, Process, Sort, Term, Transition,
    TransitionId, Update, VarId,
};
use crate::solver::{Compare, Fact, Literal, Relation, Slot};

const FEW_VARS: usize = 24;

#[derive(Clone)]
pub struct System {
    pub model: Rc<Model>,
    pub memory: MemoryModel,
    pub rules: Rc<dyn Rules>,
    pub room: Room,
    pub is_weak: bool,
    /// The model speaks of `#1`, `#2` and so on.
    pub pinned: bool,
    /// The model compares processes with `<`.
    pub ordered: bool,
    /// Whether the steps of different processes may be reordered to save work.
    pub reorders: bool,
    /// For each variable, the transitions that update it.
    pub writers_of: Rc<[Vec<TransitionId>]>,
}

impl System {
    pub fn new(
        model: Rc<Model>,
        memory: MemoryModel,
        max_processes: usize,
        as_in_paper: bool,
    ) -> System {
        let mut writers_of = vec![Vec::new(); model.vars.len()];
        for (id, transition) in model.transitions.iter().enumerate() {
            transition.updates.iter().for_each(|update| writers_of[update.target.var].push(id));
        }
        let compares_order = |part: &Formula| matches!(part, Formula::Compare(it) if it.sort == Sort::Proc && matches!(it.op, Op::Lt | Op::Le));
        let ordered = formulas(&model).any(|it| it.any(&mut { compares_order }));
        let pinned = model.number_procs.is_some() && names_a_process(&model);
        System {
            rules: memory::rules(&model, memory, as_in_paper).into(),
            room: Room {
                size: model.number_procs.unwrap_or(max_processes),
                closed: model.number_procs.is_some(),
            },
            is_weak: model.is_weak(),
            pinned,
            // The paper tries every order, which only threads with code of their own make too dear.
            reorders: model.is_weak() && model.invariants.is_empty() && (pinned || !as_in_paper),
            writers_of: writers_of.into(),
            ordered,
            memory,
            model,
        }
    }

    /// The same system under the paper's own rules.
    pub fn as_in_paper(&self) -> System {
        System { rules: memory::rules(&self.model, self.memory, true).into(), ..self.clone() }
    }

    /// The same system with exactly `size` processes.
    pub fn closed(&self, size: usize) -> System {
        System { room: Room { size, closed: true }, ..self.clone() }
    }

    /// For a transition, or with `None` for an `unsafe` formula, before its parameters are bound.
    pub fn scope(&self, transition: Option<&Transition>) -> Scope<'_> {
        let direct = self.rules.reads_memory(transition);
        Scope { model: &self.model, bound: Processes::new(), actor: None, direct, room: self.room }
    }

    /// Whether it is the size of a textbook's algorithm, and not of a cache protocol.
    pub fn has_few_vars(&self) -> bool {
        self.model.vars.len() <= FEW_VARS
    }

    /// Every formula of the model.
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        formulas(&self.model)
    }

    /// Whether the search meets a write to the variable twice: as it lands, and as it is issued.
    pub fn lags(&self, var: VarId) -> bool {
        let is_plain = |&id: &TransitionId| !self.model.transitions[id].locked;
        self.rules.lands_apart()
            && self.model.vars[var].weak
            && self.writers_of[var].iter().any(is_plain)
    }

    /// Every state.
    pub fn everything(&self) -> Branch {
        let mut cube = Cube::default();
        if self.pinned {
            cube.processes = self.room.size;
            for next in (1..self.room.size as Process).filter(|_| self.ordered) {
                let (left, right) = (Slot::process(next - 1), Slot::process(next));
                let below = Literal::Compare(Compare { left, right, relation: Relation::LT });
                cube.values.add(Fact::Literal(below)).expect("a chain has no cycle");
            }
        }
        Branch::new(cube, 0)
    }
}

fn formulas(model: &Model) -> impl Iterator<Item = &Formula> {
    let properties = [&model.init].into_iter().chain(&model.unsafes).chain(&model.invariants);
    let guards = model.transitions.iter().map(|transition| &transition.guard);
    let conditions = cases(model).map(|case| &case.condition);
    properties.map(|property| &property.formula).chain(guards).chain(conditions)
}

fn cases(model: &Model) -> impl Iterator<Item = &Case> {
    model.transitions.iter().flat_map(|it| &it.updates).flat_map(Update::cases)
}

fn names_a_process(model: &Model) -> bool {
    let named = |process: &Proc| matches!(process, Proc::Named(_));
    let in_access = |access: &Access| access.indices.iter().chain(&access.viewer).any(named);
    let in_term =
        |term: &Term| matches!(term, Term::Process(it) if named(it)) || term.reads().any(in_access);
    let mut in_part = |part: &Formula| match part {
        Formula::Compare(it) => in_term(&it.left) || in_term(&it.right),
        Formula::Forall(inner) | Formula::Exists(inner) => inner.except.iter().any(named),
        _ => false,
    };
    formulas(model).any(|formula| formula.any(&mut in_part))
        || cases(model).any(|case| in_term(&case.value))
        || model.transitions.iter().flat_map(|it| &it.updates).any(|it| in_access(&it.target))
}
