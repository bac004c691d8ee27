//! Where lemmas come from: what never happens in the explored states.
//!
//! A table lists the looks that those states have through a few processes. A lemma is a pattern
//! that matches no row. When one is dropped, the look that broke it is added as a row, so neither it
//! nor any other that the look breaks is offered again.
//!
//! Invariant: this only proposes. Whatever it gets wrong costs work or a proof, never a verdict.

mod advice;
mod feature;
mod fenced;
mod lesson;
mod liveness;
mod rounds;
mod simplest;
mod stale;
mod states;
mod table;
mod view;
mod vocabulary;
mod weights;

use rustc_hash::FxHashMap;

pub use self::advice::Advice;
use self::feature::Feature;
pub use self::lesson::Sequel;
use self::states::Sample;
use self::table::{Demand, Shape, Table};
use self::vocabulary::Vocabulary;
use super::counting::Count;
use super::locals::Arrays;
use super::quota::Quota;
use crate::machine::Run;
use crate::memory::Cube;
use crate::search::system::System;
use crate::solver::effort;

/// Each number of processes, and how many of its states are explored at first.
const INSTANCES: [(usize, usize); 5] = [(1, 200), (2, 1_500), (3, 1_500), (4, 1_500), (6, 1_500)];
/// By how much those grow at a time, and how far.
const GROWTH: usize = 3;
const MAX_SCALE: usize = 81;
/// The most features that a table may have.
const MAX_FEATURES: usize = 400;

/// What a lemma demands of the rows of a table.
pub struct Pattern {
    table: usize,
    demands: Vec<Demand>,
}

pub struct Miner {
    words: Vocabulary,
    /// Those of [`INSTANCES`] that suit the model, and the samples of as many as have been begun.
    instances: Vec<(usize, usize)>,
    samples: Vec<Sample>,
    /// How many times their first number of states they are to have.
    scale: usize,
    /// What follows from the states for which lemmas were dropped.
    imagined: Vec<Sample>,
    tables: Vec<Table>,
    /// The effort that has gone into making them.
    pub tabulated: u64,
    /// For each table, how many states of each sample it has.
    filled: Vec<Vec<usize>>,
    /// `None` for a shape that has no table.
    index: FxHashMap<Shape, Option<usize>>,
}

impl Miner {
    /// See [`Vocabulary::new`] for `wide`. `None` if the model is too large to be mined.
    pub fn new(system: &System, arrays: &Arrays, wide: bool) -> Option<Miner> {
        let mut instances = INSTANCES.to_vec();
        instances.retain(|it| it.0 <= system.room.size);
        if system.room.closed {
            instances = vec![(system.room.size, INSTANCES.iter().map(|it| it.1).sum())];
        }
        (system.model.vars.len() <= MAX_FEATURES).then_some(())?;
        let words = Vocabulary::new(system, arrays, wide);
        let processes = if system.pinned { system.room.size } else { 2 };
        let shape = Shape { processes, events: Default::default(), absences: false };
        let fits = words.cells(processes).count() <= MAX_FEATURES
            && words.features(&shape).len() <= MAX_FEATURES;
        let (samples, imagined, tables, filled, index) = Default::default();
        fits.then(|| Miner {
            words,
            instances,
            samples,
            scale: 1,
            tabulated: 0,
            imagined,
            tables,
            filled,
            index,
        })
    }

    pub fn bytes(&self) -> usize {
        let samples = self.samples.iter().chain(&self.imagined).map(|it| it.rambler.bytes());
        samples.chain(self.tables.iter().map(Table::bytes)).sum()
    }

    /// Asks for more states, and says whether there can be any.
    pub fn grow(&mut self) -> bool {
        let can = self.scale < MAX_SCALE && self.samples.iter().any(|it| !it.rambler.is_finished());
        self.scale *= if can { GROWTH } else { 1 };
        can
    }

    /// Explores a little, or brings one table up to date, and says whether nothing was left to do.
    /// Fails with an unsafe run.
    pub fn explore(&mut self) -> Result<bool, Run> {
        for (at, &(size, states)) in self.instances.iter().enumerate() {
            if at == self.samples.len() {
                match self.words.rambler(size) {
                    Some(rambler) => self.samples.push(Sample::new(rambler, true)),
                    None => self.instances.truncate(at),
                }
                return Ok(false);
            }
            let sample = &mut self.samples[at];
            if !sample.rambler.is_finished() && sample.rambler.states.len() < states * self.scale {
                sample.rambler.widen(if size <= 3 { 24 } else { 4 });
                sample.rambler.walk();
                sample.refresh();
                return sample.rambler.counterexample(&self.words.system).map_or(Ok(false), Err);
            }
        }
        let sizes: Vec<usize> = self.samples.iter().map(|it| it.rambler.states.len()).collect();
        let Some(at) = self.filled.iter().position(|it| *it != sizes) else { return Ok(true) };
        for (sample, done) in
            self.samples.iter().zip(std::mem::replace(&mut self.filled[at], sizes))
        {
            if done < sample.rambler.states.len() {
                sample.fill(&self.words, &mut self.tables[at], done);
            }
        }
        Ok(false)
    }

    /// Settles the features by the first states, and returns the counts and quotas that hold in them.
    pub fn begin(&mut self) -> (Vec<Count>, Vec<Quota>) {
        self.words.observe(&self.samples);
        let counts = weights::counts(&self.words.system, &self.words.arrays, &self.samples);
        let quotas = rounds::quotas(&self.words, &self.samples, &counts);
        (counts, quotas)
    }

    /// The index of the shape's table, which is made when it is first wanted.
    fn table(&mut self, shape: &Shape) -> Option<usize> {
        *self.index.entry(shape.clone()).or_insert_with(|| {
            let mut features = self.words.features(shape);
            let is_explored =
                self.samples.iter().any(|it| it.rambler.processes() >= shape.processes);
            (is_explored && features.len() <= MAX_FEATURES).then_some(())?;
            features.extend(
                (0..self.words.locals.len()).filter(|_| shape.absences).map(Feature::Absent),
            );
            let mut table = Table::new(shape.clone(), features);
            let fill = |it: &Sample| it.fill(&self.words, &mut table, 0);
            self.tabulated +=
                effort::measure(|| self.samples.iter().chain(&self.imagined).for_each(fill)).1;
            self.tables.push(table);
            self.filled.push(self.samples.iter().map(|it| it.rambler.states.len()).collect());
            Some(self.tables.len() - 1)
        })
    }

    /// Whether the cube has more stale reads than one table can speak of.
    pub fn is_blind_to(&self, cube: &Cube) -> bool {
        self.words.system.rules.delays_reads() && cube.pending.events.len() > 2
    }

    /// Whether a row matches the pattern, which none did when it was offered.
    pub fn has_seen(&self, pattern: &Pattern) -> bool {
        self.tables[pattern.table].find(&pattern.demands).is_some()
    }
}
