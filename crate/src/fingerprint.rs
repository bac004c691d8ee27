//! What stands for a value in a set of those that have been seen.
//!
//! Invariant: it has 64 bits on every target. The tables' own hash has 32 in wasm, where a large set
//! would lose members by it, and a search go otherwise than it does natively.

use std::hash::{BuildHasher, Hash};

pub fn fingerprint(value: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(value)
}
