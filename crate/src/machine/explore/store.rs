//! The states found so far, side by side in one arena.
//!
//! Invariant: no state stands twice, and a state's parent was found before it.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::Code;

const NO_PARENT: u32 = u32::MAX;

pub struct Store {
    /// The codes in one state.
    width: usize,
    arena: Vec<Code>,
    parents: Vec<u32>,
    /// Each state's hash and number. With the hash at hand, growing never visits the arena.
    index: HashTable<(u32, u32)>,
}

/// The table takes a slot from the low bits and a tag from the high ones.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Store {
    pub fn new(width: usize) -> Self {
        Store { width, arena: Vec::new(), parents: Vec::new(), index: HashTable::new() }
    }

    pub fn len(&self) -> usize {
        self.parents.len()
    }

    #[inline(always)]
    pub fn get(&self, state: usize) -> &[Code] {
        &self.arena[state * self.width..][..self.width]
    }

    pub fn parent(&self, state: usize) -> Option<usize> {
        Some(self.parents[state]).filter(|&it| it != NO_PARENT).map(|it| it as usize)
    }

    /// The number of the state with these codes. A new one is added if there is `room`.
    pub fn intern(&mut self, codes: &[Code], parent: Option<usize>, room: bool) -> Option<usize> {
        let hash = FxBuildHasher.hash_one(codes) as u32;
        let same = |it: &(u32, u32)| it.0 == hash && self.get(it.1 as usize) == codes;
        if let Some(&(_, state)) = self.index.find(spread(hash), same) {
            return Some(state as usize);
        }
        let state = room.then_some(self.len())?;
        self.index.insert_unique(spread(hash), (hash, state as u32), |it| spread(it.0));
        self.arena.extend_from_slice(codes);
        self.parents.push(parent.map_or(NO_PARENT, |it| it as u32));
        Some(state)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.arena[..]) + size_of_val(&self.parents[..]) + self.index.allocation_size()
    }
}
