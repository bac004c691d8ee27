//! What to check under, and where to give up.

use std::time::{Duration, Instant};

use super::Memory;
use crate::model::MemoryModel;
use crate::search::{self, Limits};

/// How to run [`check`](super::check) or [`fences`](super::fences).
///
/// Start from [`Options::new`] or [`Options::default`] (TSO), and set the fields that you need.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The rules by which writes become visible.
    pub memory: Memory,
    /// Only search backward, without exploring small instances or guessing invariants.
    pub plain: bool,
    /// Give up after this long. The clock is read between the steps of the search. With no timeout,
    /// a search gives up after a fixed amount of work, unless `max_nodes` has been raised.
    pub timeout: Option<Duration>,
    /// Give up after expanding this many nodes.
    pub max_nodes: usize,
    /// Give up on nodes that name more processes, unless the model fixes their number. At most 32.
    pub max_processes: usize,
    /// Give up when the search holds this many megabytes, by its own count.
    pub max_megabytes: usize,
    /// Axioms of your own, as `.cat` text. They take the place of those of `memory`, which then only
    /// says what the code is compiled for.
    pub cat: Option<String>,
    /// Where axioms judge a program: how many threads each `any` stands for, from 1 to 32.
    pub threads: usize,
    /// Where axioms judge: how many laps a loop may run, from 1 to 64.
    pub laps: usize,
}

impl Options {
    /// The default search under `memory`, with no timeout.
    pub fn new(memory: Memory) -> Self {
        let limits = Limits::default();
        Options {
            memory,
            plain: false,
            timeout: None,
            max_nodes: limits.nodes,
            max_processes: limits.processes,
            max_megabytes: limits.memory >> 20,
            cat: None,
            threads: 2,
            laps: 2,
        }
    }

    pub(crate) fn cat_text(&self) -> &str {
        self.cat.as_deref().unwrap_or(self.memory.cat())
    }

    pub(crate) fn for_search(&self, memory: MemoryModel) -> search::Options {
        // The cap on work is there to end a search that nobody has thought to bound.
        let usual = Limits::default();
        let is_patient = self.timeout.is_some() || self.max_nodes > usual.nodes;
        let limits = Limits {
            nodes: self.max_nodes,
            processes: self.max_processes,
            memory: self.max_megabytes.saturating_mul(1 << 20),
            effort: if is_patient { u64::MAX } else { usual.effort },
        };
        search::Options { memory, plain: self.plain, limits, ..Default::default() }
    }
}

impl Default for Options {
    fn default() -> Self {
        Options::new(Memory::default())
    }
}

/// The end of a timeout. Without one it never reads the clock, which not every target has.
pub struct Deadline(Option<Instant>);

impl Deadline {
    pub fn after(timeout: Option<Duration>) -> Self {
        Deadline(timeout.and_then(|timeout| Instant::now().checked_add(timeout)))
    }

    pub fn has_passed(&self) -> bool {
        self.0.is_some_and(|deadline| Instant::now() >= deadline)
    }
}
