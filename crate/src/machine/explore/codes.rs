//! Values as small codes.
//!
//! Invariant: within one sort, two codes are equal exactly when their values are.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Limit;
use super::buffers::Buffers;
use crate::machine::Machine;
use crate::model::{Identifier, Sort, Value};

pub type Code = u16;

/// The code of a cell that still has its start value, which nothing has read.
pub const UNDECIDED: Code = Code::MAX;

pub type Table<T> = IndexSet<T, FxBuildHasher>;

fn narrow(index: usize) -> Result<Code, Limit> {
    Code::try_from(index).ok().filter(|&code| code != UNDECIDED).ok_or(Limit::Values)
}

/// The item's index in the table, to which it is added if it is new and there is room.
pub fn intern<T: Hash + Eq>(table: &mut Table<T>, item: T) -> Result<Code, Limit> {
    match narrow(table.len()) {
        Ok(_) => narrow(table.insert_full(item).0),
        Err(limit) => narrow(table.get_index_of(&item).ok_or(limit)?),
    }
}

pub struct Codes {
    /// Identifiers and numbers. The running processes come first, in order.
    values: Table<Value>,
    pub buffers: Buffers,
}

impl Codes {
    pub fn new(machine: &Machine) -> Self {
        let values = machine.layout.each_process().map(|it| Value::Proc(Identifier::of(it)));
        Codes { values: values.collect(), buffers: Buffers::new(machine.memory) }
    }

    pub fn code(&mut self, value: Value) -> Result<Code, Limit> {
        match value {
            Value::Constructor(index) | Value::Abstract(index) => narrow(index as usize),
            Value::Proc(_) | Value::Number(_) => intern(&mut self.values, value),
        }
    }

    pub fn value(&self, sort: Sort, code: Code) -> Value {
        match sort {
            Sort::Enum(_) => Value::Constructor(code.into()),
            Sort::Abstract(_) => Value::Abstract(code.into()),
            Sort::Proc | Sort::Int | Sort::Real => self.ordered(code),
        }
    }

    /// The identifier or number that a code stands for.
    pub fn ordered(&self, code: Code) -> Value {
        self.values[usize::from(code)]
    }
}
