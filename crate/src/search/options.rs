//! What a search is asked to do, and where it gives up.
//!
//! Invariant: no limit depends on a clock, so a search gives the same result on every machine.

use crate::model::MemoryModel;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub memory: MemoryModel,
    /// Only the paper's search, which neither explores forward nor guesses.
    pub plain: bool,
    /// Keep the children that die at birth. It changes nothing else but the ids of nodes.
    pub record_dead: bool,
    /// Negate every `invariant` in every cube from the start, and not only after a false path.
    pub strict: bool,
    /// Look only for a proof that a certificate can state: with no reduction, no census and, under
    /// TSO, none but the dual rules.
    pub inductive: bool,
    pub limits: Limits,
}

#[derive(Clone, Debug)]
pub struct Limits {
    /// How many nodes may be expanded.
    pub nodes: usize,
    /// How many processes a cube may have, where the model does not fix their number.
    pub processes: usize,
    /// How many bytes the tree and its index may take, by the search's own count.
    pub memory: usize,
    /// How much work it may do, in the units of `solver::effort`.
    pub effort: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { nodes: 200_000, processes: 16, memory: 512 << 20, effort: 12_000_000_000 }
    }
}
