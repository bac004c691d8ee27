//! The memory models that can be asked for, and what checks each.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::languages::cat;
use crate::model;
use crate::threads::Target;

/// The rules by which writes become visible to other threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Memory {
    /// Sequential consistency: a write reaches memory at once.
    Sc,
    /// Total store order, as on x86: a thread's writes wait in one queue.
    #[default]
    Tso,
    /// Partial store order: writes to different cells may overtake each other.
    Pso,
    /// Arm's axioms. The check is bounded.
    Arm,
    /// RC11, the repaired axioms of C and C++, under which a data race is unsafe. The check is bounded.
    C11,
}

impl Memory {
    /// The store-buffer machine that defines it, if one does.
    pub(crate) fn machine(self) -> Option<model::MemoryModel> {
        match self {
            Memory::Sc => Some(model::MemoryModel::Sc),
            Memory::Tso => Some(model::MemoryModel::Tso),
            Memory::Pso => Some(model::MemoryModel::Pso),
            Memory::Arm | Memory::C11 => None,
        }
    }

    /// Its axioms, as `.cat` text.
    pub(crate) fn cat(self) -> &'static str {
        [cat::SC, cat::TSO, cat::PSO, cat::ARM, cat::RC11][self as usize]
    }

    pub(crate) fn target(self) -> Target {
        match self {
            Memory::Sc | Memory::Tso | Memory::Pso => Target::Buffers,
            Memory::Arm => Target::Arm,
            Memory::C11 => Target::C11,
        }
    }
}

impl model::MemoryModel {
    /// As the library names it.
    pub fn asked(self) -> Memory {
        [Memory::Sc, Memory::Tso, Memory::Pso][self as usize]
    }
}

impl fmt::Display for Memory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["SC", "TSO", "PSO", "Arm", "C11"][*self as usize])
    }
}
