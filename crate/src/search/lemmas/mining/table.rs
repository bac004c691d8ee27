//! What the explored states look like through a few processes and events: a row of answers for each
//! look that occurs.
//!
//! Invariant: no row stands twice.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::feature::{Answers, Feature};
use crate::fingerprint::fingerprint;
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
    /// For each column, how many rows have it and no other answer.
    tallies: Vec<u32>,
    seen: FxHashSet<u64>,
}

impl Table {
    pub fn new(shape: Shape, features: Vec<Feature>) -> Table {
        let mut offsets = vec![0];
        for feature in &features {
            offsets.push(offsets[offsets.len() - 1] + usize::from(feature.size()));
        }
        let (tallies, seen) = (vec![0; offsets[features.len()]], FxHashSet::default());
        Table { shape, features, offsets, words: Vec::new(), rows: 0, tallies, seen }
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
        if !self.seen.insert(fingerprint(row)) {
            return;
        }
        let (first, bit) = (self.rows / ROWS * self.width(), 1 << (self.rows % ROWS));
        self.words.resize(first + self.width(), 0);
        for (&answer, columns) in row.iter().zip(self.offsets.windows(2)) {
            let own = &mut self.words[first + columns[0]..first + columns[1]];
            match answer {
                ANY => own.iter_mut().for_each(|word| *word |= bit),
                _ => {
                    own[usize::from(answer)] |= bit;
                    self.tallies[columns[0] + usize::from(answer)] += 1;
                }
            }
        }
        self.rows += 1;
    }

    fn meeting(&self, block: &[Word], (feature, answers): Demand) -> Word {
        members(answers).fold(0, |rows, it| rows | block[self.offsets[feature] + usize::from(it)])
    }

    /// For each [`ROWS`] rows, those that meet all the demands, if any do.
    fn matches(&self, demands: &[Demand]) -> impl Iterator<Item = (usize, Word)> {
        let mut demands: SmallVec<[Demand; 16]> = demands.into();
        effort::spend(2 * demands.len());
        // The demands that most rows fail go first, so that few are tried on each block.
        if self.rows > 4 * ROWS {
            let failing = |&(feature, answers): &Demand| {
                let others = members(self.features[feature].all() & !answers);
                let rows: u32 =
                    others.map(|it| self.tallies[self.offsets[feature] + usize::from(it)]).sum();
                u64::from(!rows) << 32
            };
            let mut order: Vec<u64> =
                demands.iter().zip(0..).map(|(it, at)| failing(it) | at).collect();
            order.sort();
            demands = order.into_iter().map(|it| demands[it as u32 as usize]).collect();
            effort::spend(6 * demands.len());
        }
        (0..self.rows.div_ceil(ROWS)).filter_map(move |at| {
            let (block, mut tried) = (self.block(at), 0);
            let all = Word::MAX >> (ROWS * (at + 1)).saturating_sub(self.rows);
            let narrow = |left, &demand| {
                tried += 1;
                Some(left & self.meeting(block, demand)).filter(|&it| it != 0)
            };
            let rows = demands.iter().try_fold(all, narrow);
            effort::spend(2 + 2 * tried);
            Some((at, rows?))
        })
    }

    /// A row that meets all the demands.
    pub fn find(&self, demands: &[Demand]) -> Option<usize> {
        self.matches(demands).next().map(|(at, rows)| ROWS * at + rows.trailing_zeros() as usize)
    }

    pub fn meets(&self, row: usize, demand: Demand) -> bool {
        self.meeting(self.block(row / ROWS), demand) >> (row % ROWS) & 1 == 1
    }

    /// For each of `wanted`, those of its answers that occur in the rows that meet the demands.
    /// `None` if no row does.
    pub fn answers(&self, demands: &[Demand], wanted: &[Demand]) -> Option<Vec<Answers>> {
        let mut missing: Vec<(usize, u8, usize)> = Vec::new();
        for (nth, &(feature, answers)) in wanted.iter().enumerate() {
            missing.extend(
                members(answers).map(|it| (nth, it, self.offsets[feature] + usize::from(it))),
            );
        }
        let mut found = None;
        for (at, rows) in self.matches(demands) {
            effort::spend(4 + missing.len() / 2);
            let (block, found) =
                (self.block(at), found.get_or_insert_with(|| vec![0; wanted.len()]));
            missing.retain(|&(nth, answer, column)| {
                let occurs = block[column] & rows != 0;
                found[nth] |= Answers::from(occurs) << answer;
                !occurs
            });
            if missing.is_empty() {
                break;
            }
        }
        found
    }
}
