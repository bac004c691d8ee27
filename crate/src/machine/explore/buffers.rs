//! Store buffers, interned: a buffer is one code, and what can be done to it is worked out once.
//!
//! Invariant: buffer 0 is the empty one, and two buffers have one code exactly when they hold the
//! same entries and store fences in the same order. A store fence always comes straight after an entry.

use rustc_hash::FxHashMap;

use super::codes::{Table, intern};
use super::{Code, Limit};
use crate::machine::may_overtake;
use crate::model::MemoryModel;

pub const EMPTY: Code = 0;
/// Among the entries of a buffer, a store fence. It writes nothing.
const FENCE: Code = 0;

/// An entry that may land.
#[derive(Clone, Copy)]
pub struct Landing {
    /// Its place in the buffer.
    pub place: usize,
    pub entry: Code,
    /// The buffer without it.
    pub rest: Code,
}

pub struct Buffers {
    memory: MemoryModel,
    entries: Table<Vec<(u32, Code)>>,
    buffers: Table<Vec<Code>>,
    /// For each buffer, the newest write to each of its cells.
    overlays: Vec<Vec<(u32, Code)>>,
    /// For each buffer, once asked for.
    landings: Vec<Option<Vec<Landing>>>,
    appended: FxHashMap<(Code, Code), Code>,
}

impl Buffers {
    pub fn new(memory: MemoryModel) -> Self {
        Buffers {
            memory,
            entries: Table::from_iter([Vec::new()]),
            buffers: Table::from_iter([Vec::new()]),
            overlays: vec![Vec::new()],
            landings: vec![None],
            appended: FxHashMap::default(),
        }
    }

    pub fn writes(&self, entry: Code) -> &[(u32, Code)] {
        &self.entries[usize::from(entry)]
    }

    /// A store fence is among them, with no writes.
    pub fn entries(&self, buffer: Code) -> impl Iterator<Item = &[(u32, Code)]> {
        self.buffers[usize::from(buffer)].iter().map(|&entry| self.writes(entry))
    }

    /// The newest write to a cell.
    pub fn lookup(&self, buffer: Code, position: u32) -> Option<Code> {
        self.overlays[usize::from(buffer)].iter().find(|it| it.0 == position).map(|it| it.1)
    }

    pub fn append(&mut self, buffer: Code, writes: &[(u32, Code)]) -> Result<Code, Limit> {
        let entry = match self.entries.get_index_of(writes) {
            Some(entry) => entry as Code,
            None => intern(&mut self.entries, writes.to_vec())?,
        };
        if let Some(&longer) = self.appended.get(&(buffer, entry)) {
            return Ok(longer);
        }
        let longer = self.intern([&self.buffers[usize::from(buffer)][..], &[entry]].concat())?;
        self.appended.insert((buffer, entry), longer);
        Ok(longer)
    }

    /// The buffer after a store fence.
    pub fn fence(&mut self, buffer: Code) -> Result<Code, Limit> {
        match self.buffers[usize::from(buffer)].last() {
            None | Some(&FENCE) => Ok(buffer),
            Some(_) => self.append(buffer, &[]),
        }
    }

    /// The `nth` entry of the buffer that may land.
    pub fn landing(&mut self, buffer: Code, nth: usize) -> Result<Option<Landing>, Limit> {
        let buffer = usize::from(buffer);
        if self.landings[buffer].is_none() {
            self.landings[buffer] = Some(self.find_landings(self.buffers[buffer].clone())?);
        }
        Ok(self.landings[buffer].as_ref().and_then(|landings| landings.get(nth).copied()))
    }

    fn find_landings(&mut self, entries: Vec<Code>) -> Result<Vec<Landing>, Limit> {
        let mut landings = Vec::new();
        for (place, &entry) in entries.iter().take_while(|&&it| it != FENCE).enumerate() {
            let shares_a_cell = |older: Code| {
                let touches = |position| self.writes(older).iter().any(|it| it.0 == position);
                self.writes(entry).iter().any(|it| touches(it.0))
            };
            if entries[..place].iter().all(|&older| may_overtake(self.memory, shares_a_cell(older)))
            {
                let rest = [&entries[..place], &entries[place + 1..]].concat();
                let rest = self.intern(rest.strip_prefix(&[FENCE]).unwrap_or(&rest).to_vec())?;
                landings.push(Landing { place, entry, rest });
            }
        }
        Ok(landings)
    }

    fn intern(&mut self, entries: Vec<Code>) -> Result<Code, Limit> {
        let buffer = intern(&mut self.buffers, entries)?;
        if usize::from(buffer) == self.overlays.len() {
            let mut overlay: Vec<_> = self.entries(buffer).flatten().copied().collect();
            overlay.reverse();
            overlay.sort_by_cached_key(|write| write.0);
            overlay.dedup_by_key(|write| write.0);
            self.overlays.push(overlay);
            self.landings.push(None);
        }
        Ok(buffer)
    }
}
