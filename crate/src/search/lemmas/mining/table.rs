//! What the explored states look like through a few processes and events: a row of answers for each
//! look that occurs.
//!
//! Invariant: no row stands twice.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::feature::{Answers, Feature};
use crate::memory::members;
use crate::model::Process;
use crate::solver::{Slot, effort};

/// One bit for each of this many rows.
type Word = u128;
const ROWS: usize = Word::BITS as usize;

/// In a row: the cell was never read, so it may have any answer.
pub const ANY: u8 = u8::MAX;

/// What a table looks at.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub processes: usize,
    /// The process and the cell of each pending event. Of two reads, or of two writes that are
    /// alike, the first is the earlier.
    pub events: SmallVec<[(Process, Slot); 2]>,
    /// It also asks which local states no process is in.
    pub absences: bool,
}

/// A feature, by its place in the table, and the answers that are allowed to it.
pub type Demand = (usize, Answers);

pub struct Table {
    pub shape: Shape,
    pub features: Vec<Feature>,
    /// Where each feature's answers begin among the columns, and where they all end.
    offsets: Vec<usize>,
    /// For each [`ROWS`] rows, a word for each column.
    words: Vec<Word>,
    rows: usize,
    seen: FxHashSet<u64>,
}

impl Table {
    pub fn new(shape: Shape, features: Vec<Feature>) -> Table {
        let mut offsets = vec![0];
        for feature in &features {
            offsets.push(offsets[offsets.len() - 1] + usize::from(feature.size()));
        }
        Table { shape, features, offsets, words: Vec::new(), rows: 0, seen: FxHashSet::default() }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + 12 * self.seen.len()
    }

    fn width(&self) -> usize {
        self.offsets[self.features.len()]
    }

    fn block(&self, at: usize) -> &[Word] {
        &self.words[at * self.width()..][..self.width()]
    }

    pub fn add(&mut self, row: &[u8]) {
        if !self.seen.insert(FxBuildHasher.hash_one(row)) {
            return;
        }
        let (first, bit) = (self.rows / ROWS * self.width(), 1 << (self.rows % ROWS));
        self.words.resize(first + self.width(), 0);
        for (&answer, columns) in row.iter().zip(self.offsets.windows(2)) {
            let own = &mut self.words[first + columns[0]..first + columns[1]];
            match answer {
                ANY => own.iter_mut().for_each(|word| *word |= bit),
                _ => own[usize::from(answer)] |= bit,
            }
        }
        self.rows += 1;
    }

    fn meeting(&self, block: &[Word], (feature, answers): Demand) -> Word {
        members(answers).fold(0, |rows, it| rows | block[self.offsets[feature] + usize::from(it)])
    }

    /// For each [`ROWS`] rows, those that meet all the demands, if any do.
    fn matches(&self, demands: &[Demand]) -> impl Iterator<Item = (usize, Word)> {
        (0..self.rows.div_ceil(ROWS)).filter_map(move |at| {
            effort::spend(6 + demands.len());
            let all = Word::MAX >> (ROWS * (at + 1)).saturating_sub(self.rows);
            let narrow = |left, &demand| {
                Some(left & self.meeting(self.block(at), demand)).filter(|&it| it != 0)
            };
            Some((at, demands.iter().try_fold(all, narrow)?))
        })
    }

    /// A row that meets all the demands.
    pub fn find(&self, demands: &[Demand]) -> Option<usize> {
        self.matches(demands).next().map(|(at, rows)| ROWS * at + rows.trailing_zeros() as usize)
    }

    pub fn meets(&self, row: usize, demand: Demand) -> bool {
        self.meeting(self.block(row / ROWS), demand) >> (row % ROWS) & 1 == 1
    }

    /// For each feature, its answers in the rows that meet the demands.
    pub fn answers(&self, demands: &[Demand]) -> Vec<Answers> {
        let mut found = vec![0; self.width()];
        for (at, rows) in self.matches(demands) {
            effort::spend(self.width() / 4);
            found.iter_mut().zip(self.block(at)).for_each(|(found, word)| *found |= word & rows);
        }
        let answers =
            |own: &[Word]| own.iter().rev().fold(0, |set, &it| set << 1 | u64::from(it != 0));
        self.offsets.windows(2).map(|it| answers(&found[it[0]..it[1]])).collect()
    }
}
