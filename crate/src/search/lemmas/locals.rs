//! Sets of local states: what can be said of a process that a cube does not name.
//!
//! A process's local state is its cell in each of the [`Arrays`].
//!
//! Invariant: those cells never wait in a buffer, and a transition changes only those of its
//! parameters. So a process that takes no part in a step keeps its local state.

use crate::memory::{Cube, members};
use crate::model::{
    Assigned, Case, Cell, Formula, Op, Proc, Process, Term, Transition, Update, VarId,
};
use crate::search::system::System;
use crate::solver::{Fact, Slot, Theory, ValueSet};

/// The arrays of finite type that make up a local state, each as its cell for process 0.
#[derive(Clone, Debug)]
pub struct Arrays(pub Vec<Slot>);

/// A set of values for each of the arrays.
pub type Block = Vec<ValueSet>;

/// A union of blocks.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Locals(pub Vec<Block>);

/// A formula with more cases than this says nothing of local states.
const MAX_BLOCKS: usize = 64;

impl Arrays {
    pub fn new(system: &System) -> Arrays {
        let model = &system.model;
        let cells = (0..model.vars.len()).filter(|&var| is_local(system, var));
        let cells = cells.map(|var| Slot::cell(model, Cell { var, indices: [0; 2] }));
        Arrays(cells.filter(|cell| matches!(cell.theory(), Theory::Finite(_))).collect())
    }

    pub fn cells(&self, process: Process) -> impl Iterator<Item = Slot> {
        self.0.iter().map(move |cell| cell.renamed(&[process]))
    }

    pub fn any(&self) -> Locals {
        Locals(vec![self.0.iter().map(|cell| cell.universe()).collect()])
    }

    /// The local states that `cube` leaves to one of its processes.
    pub fn of(&self, cube: &Cube, process: Process) -> Block {
        self.cells(process).map(|cell| cube.values.domain(cell)).collect()
    }

    /// The part of `cube` in which the process is in `block`, if there is one.
    pub fn confine(&self, cube: &Cube, process: Process, block: &Block) -> Option<Cube> {
        meet(&self.of(cube, process), block)?;
        let mut part = cube.clone();
        for (cell, &values) in self.cells(process).zip(block) {
            part.values.add(Fact::within(cell, values)).expect("the two blocks meet");
        }
        Some(part)
    }

    /// Widens a cube that speaks of nothing but stale reads and local states, by forgetting the latter.
    /// What a process could read does not depend on where it is, and each lap would add reads.
    pub fn release_readers(&self, cube: &mut Cube) {
        let cells: Vec<Slot> =
            (0..cube.processes as Process).flat_map(|it| self.cells(it)).collect();
        let mut wider = cube.values.clone();
        let is_projected = cells.iter().all(|&it| wider.project(it).is_ok());
        let is_own = |it: Slot| it.is_cell() && it.processes().next().is_some();
        if is_projected && !wider.slots().any(is_own) {
            cube.values = wider;
        }
    }

    /// Where `formula`, which has `params` parameters, holds: the states of all other processes.
    pub fn others_in(&self, formula: &Formula, params: usize) -> Locals {
        let is_parameter = |it: &Proc| matches!(*it, Proc::Bound(level) if level < params);
        formula.conjuncts().into_iter().fold(self.any(), |others, part| match part {
            Formula::Forall(inner) if inner.except.iter().all(is_parameter) => {
                others.and(&self.allowed_by(&inner.body, params))
            }
            _ => others,
        })
    }

    /// At least the local states in which `body` can hold of the process bound at `level`.
    pub fn allowed_by(&self, body: &Formula, level: usize) -> Locals {
        let own = Proc::Bound(level);
        let allowed = match body {
            Formula::Const(false) => Locals::default(),
            Formula::And(parts) => {
                parts.iter().fold(self.any(), |all, it| all.and(&self.allowed_by(it, level)))
            }
            Formula::Or(parts) => {
                Locals(parts.iter().flat_map(|it| self.allowed_by(it, level).0).collect())
            }
            Formula::Compare(it) => match (&it.left, &it.right) {
                (Term::Read(access), &Term::Constructor(value))
                | (&Term::Constructor(value), Term::Read(access))
                    if access.indices[..] == [own] =>
                {
                    let mut block = self.any().0.remove(0);
                    if let Some(at) = self.0.iter().position(|cell| cell.var() == access.var) {
                        block[at] &= if it.op == Op::Eq { 1 << value } else { !(1 << value) };
                    }
                    Locals(vec![block])
                }
                (&Term::Process(Proc::Bound(a)), &Term::Process(Proc::Bound(b)))
                    if it.op == Op::Eq && (a == level) != (b == level) =>
                {
                    Locals::default()
                }
                _ => self.any(),
            },
            _ => self.any(),
        };
        if allowed.0.len() > MAX_BLOCKS { self.any() } else { allowed }
    }
}

/// Whether the variable is an array whose cells are always up to date, and stay as they are in all
/// but the parameters of a step.
pub fn is_local(system: &System, var: VarId) -> bool {
    let model = &system.model;
    let stays_with_parameters = |transition: &Transition| {
        let mut updates = transition.updates.iter().filter(|it| it.target.var == var);
        updates.all(|update| spares_others(transition, update))
    };
    // Under TSO even a locked write can be read late.
    let is_current = !(model.vars[var].weak && system.rules.delays_reads() || system.lags(var));
    model.vars[var].arity == 1 && is_current && model.transitions.iter().all(stays_with_parameters)
}

/// Whether the update of an array leaves the cells of all but the parameters as they are.
fn spares_others(transition: &Transition, update: &Update) -> bool {
    let is_parameter =
        |it: Proc| matches!(it, Proc::Bound(level) if level < transition.params.len());
    let index = update.target.indices[0];
    let ties_to_parameter = |part: &Formula| {
        let Formula::Compare(it) = part else { return false };
        let (&Term::Process(a), &Term::Process(b)) = (&it.left, &it.right) else { return false };
        it.op == Op::Eq && (a == index && is_parameter(b) || b == index && is_parameter(a))
    };
    let spares = |case: &Case| {
        case.value == Term::Read(update.target.clone())
            || case.condition.conjuncts().into_iter().any(ties_to_parameter)
    };
    is_parameter(index)
        || matches!(&update.value, Assigned::Cases(cases) if cases.iter().all(spares))
}

pub fn meet(a: &Block, b: &Block) -> Option<Block> {
    a.iter().zip(b).map(|(a, b)| Some(a & b).filter(|&both| both != 0)).collect()
}

fn is_within(a: &Block, b: &Block) -> bool {
    a.iter().zip(b).all(|(a, b)| a & !b == 0)
}

impl Locals {
    pub fn and(&self, other: &Locals) -> Locals {
        Locals(self.0.iter().flat_map(|a| other.0.iter().filter_map(move |b| meet(a, b))).collect())
    }

    pub fn meets(&self, block: &Block) -> bool {
        self.0.iter().any(|own| meet(own, block).is_some())
    }

    /// Whether one of its blocks has all of `block`.
    pub fn holds(&self, block: &Block) -> bool {
        self.0.iter().any(|own| is_within(block, own))
    }

    pub fn without(mut self, other: &Locals) -> Locals {
        for cut in &other.0 {
            for mut block in std::mem::take(&mut self.0) {
                if meet(&block, cut).is_none() {
                    self.0.push(block);
                    continue;
                }
                for at in 0..block.len() {
                    if block[at] & !cut[at] != 0 {
                        let mut outside = block.clone();
                        outside[at] &= !cut[at];
                        self.0.push(outside);
                    }
                    block[at] &= cut[at];
                }
            }
        }
        self
    }

    /// All of `states` in a few large blocks, of which none meets `barred`.
    pub fn around(states: &[&Block], barred: &Locals, arrays: &Arrays) -> Locals {
        let mut around = Locals::default();
        for &state in states {
            if around.holds(state) {
                continue;
            }
            let mut block = state.clone();
            for (at, cell) in arrays.0.iter().enumerate().rev() {
                for value in members(cell.universe()) {
                    let old = block[at];
                    block[at] |= 1 << value;
                    if barred.meets(&block) {
                        block[at] = old;
                    }
                }
            }
            around.0.push(block);
        }
        around
    }
}
