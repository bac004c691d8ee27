//! All of a certificate that must be right: what it says of the model and of the memory model, and
//! that its obligations make a proof.
//!
//! A state is a value `s` of the sort `State`, and a variable is a function of it: `(PC s p)`. The
//! step that leaves `s` is `(move s)`, with the processes `(arg1 s)`, `(arg2 s)` and so on. The
//! first of those acts.
//!
//! Invariant: this folder uses nothing of the crate but `model/`. Its own names have a `-`, `.`,
//! `!` or `?`, or begin in lower case, so none can be a variable or a constructor of the model's.

mod formulas;
mod obligations;
mod pso;
pub mod smt;
mod system;
mod tallies;
mod tso;

pub use self::obligations::{Claim, Hints, Instance, Proof};
use crate::model::{Formula, MemoryModel, Model, Op, Sort, Update, Var};

/// A model under a memory model, and the names that a certificate has for their parts.
pub struct Stage<'a> {
    pub model: &'a Model,
    /// SC for a model with no weak variable.
    pub memory: MemoryModel,
}

/// The names that are upper-case and z3's own.
const TAKEN: [&str; 6] = ["RNE", "RNA", "RTP", "RTN", "RTZ", "NaN"];

fn symbol(name: &str) -> String {
    if TAKEN.contains(&name) { format!("{name}.") } else { name.into() }
}

/// A variable of the model, as a function of its indices `i` and `j`.
pub struct Cells {
    pub name: String,
    pub sort: String,
    /// ` (i Proc) (j Proc)`, ` i j` and ` Proc Proc`, each as far as the arity goes.
    pub binders: &'static str,
    pub indices: &'static str,
    pub domain: &'static str,
}

impl<'a> Stage<'a> {
    pub fn new(model: &'a Model, memory: MemoryModel) -> Self {
        Stage { model, memory: if model.is_weak() { memory } else { MemoryModel::Sc } }
    }

    pub fn sort(&self, sort: Sort) -> String {
        match sort {
            Sort::Enum(crate::model::BOOL) => "Bool".into(),
            Sort::Enum(id) | Sort::Abstract(id) => format!("{}.type", self.model.types[id].name),
            Sort::Proc => "Proc".into(),
            Sort::Int => "Int".into(),
            Sort::Real => "Real".into(),
        }
    }

    pub fn constructor(&self, sort: Sort, index: usize) -> String {
        match sort {
            Sort::Enum(id) if id != crate::model::BOOL => {
                symbol(&self.model.types[id].constructors[index])
            }
            _ => (index == 1).to_string(),
        }
    }

    pub fn cells(&self, var: &Var) -> Cells {
        Cells {
            name: symbol(&var.name),
            sort: self.sort(var.sort),
            binders: ["", " (i Proc)", " (i Proc) (j Proc)"][var.arity],
            indices: ["", " i", " i j"][var.arity],
            domain: ["", " Proc", " Proc Proc"][var.arity],
        }
    }

    /// The variables whose writes can wait in a buffer.
    pub fn weak(&self) -> Vec<Cells> {
        let weak = self.model.vars.iter().filter(|it| it.weak && self.memory != MemoryModel::Sc);
        weak.map(|it| self.cells(it)).collect()
    }

    /// A cell in the state `s`; for a weak one, in memory. Each index has a space before it.
    pub fn cell(&self, var: &Var, indices: &str) -> String {
        match symbol(&var.name) {
            name if !var.constant => format!("({name} s{indices})"),
            name if indices.is_empty() => name,
            name => format!("({name}{indices})"),
        }
    }

    /// Several transitions may share a name.
    pub fn transition(&self, id: usize) -> String {
        let (name, earlier) = (&self.model.transitions[id].name, &self.model.transitions[..id]);
        match earlier.iter().filter(|it| it.name == *name).count() {
            0 => name.clone(),
            namesakes => format!("{name}/{}", namesakes + 1),
        }
    }

    /// The process that a parameter of a transition stands for, in the step that leaves `state`.
    pub fn argument(&self, transition: usize, param: usize, state: &str) -> String {
        let actor = self.model.transitions[transition].actor.unwrap_or(0);
        let place = if param == actor { 0 } else { param + usize::from(param < actor) };
        format!("(arg{} {state})", place + 1)
    }

    /// As many as the longest transition takes, and at least one.
    pub fn arguments(&self, state: &str) -> Vec<String> {
        let most = self.model.transitions.iter().fold(1, |most, it| it.params.len().max(most));
        (1..=most).map(|nth| format!("(arg{nth} {state})")).collect()
    }

    /// `#1`, `#2` and so on, if the model fixes their number.
    pub fn named(&self) -> Vec<String> {
        (0..self.model.number_procs.unwrap_or(0)).map(smt::named).collect()
    }

    /// Whether the model compares processes with `<`.
    fn is_ordered(&self) -> bool {
        let Model { init, unsafes, invariants, transitions, .. } = self.model;
        let orders = |formula: &Formula| {
            formula.any(&mut |part| {
                matches!(part, Formula::Compare(it)
                    if it.sort == Sort::Proc && matches!(it.op, Op::Lt | Op::Le))
            })
        };
        [init].into_iter().chain(unsafes).chain(invariants).any(|it| orders(&it.formula))
            || transitions.iter().any(|it| {
                let mut cases = it.updates.iter().flat_map(Update::cases);
                orders(&it.guard) || cases.any(|case| orders(&case.condition))
            })
    }
}

/// What a memory model adds to the model.
#[derive(Default)]
struct Memory {
    /// Its part of a state, and the terms that the model's formulas use: `drained` and each `view`.
    state: String,
    /// What follows the transitions, and is made of them.
    derived: String,
    /// What holds of a state `s` that starts a run, and of one in which `unsafe` is asked.
    initial: Vec<String>,
    snapshot: Vec<String>,
    /// How a step from `s` to `n` changes its part, and the weak variables.
    step: Vec<String>,
}
