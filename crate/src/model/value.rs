//! Concrete cells and values, and the names of the memory models.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::VarId;

/// An exact number. All arithmetic on it is checked, and fails if the result does not fit.
pub type Rational = num_rational::Ratio<i64>;

/// A running process, counted from 0. Users see it counted from 1.
pub type Process = u8;

/// The rules by which writes become visible to other processes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum MemoryModel {
    /// Sequential consistency: a write reaches memory at once.
    Sc,
    /// Total store order, as on x86: a process's writes wait in one queue.
    #[default]
    Tso,
    /// Partial store order: writes to different cells may overtake each other.
    Pso,
}

impl fmt::Display for MemoryModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            MemoryModel::Sc => "SC",
            MemoryModel::Tso => "TSO",
            MemoryModel::Pso => "PSO",
        })
    }
}

/// A variable, or one cell of an array or matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cell {
    pub var: VarId,
    /// Those beyond the variable's arity are 0.
    pub indices: [Process; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    /// An index into the constructors of the cell's type.
    Constructor(u32),
    /// A value of an abstract type, which has nothing but its identity.
    Abstract(u32),
    Proc(Identifier),
    Number(Rational),
}

/// A `proc` value, ordered as its number. Running processes sit at the multiples of
/// [`Identifier::GAP`] from `GAP` up, which leaves room for outsiders around each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Identifier(pub i32);

impl Identifier {
    pub const GAP: i32 = 1 << 12;

    pub fn of(process: Process) -> Self {
        Identifier((i32::from(process) + 1) * Self::GAP)
    }

    /// The process that has this identifier among `processes` running ones, if any does.
    pub fn process(self, processes: usize) -> Option<Process> {
        let index = Process::try_from(self.0 / Self::GAP - 1).ok()?;
        (self.0 % Self::GAP == 0 && usize::from(index) < processes).then_some(index)
    }
}
