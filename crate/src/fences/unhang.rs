//! The sets of fences that also rid a program of the hangs that SC does not have.
//!
//! More fences leave fewer runs. So they keep a safe program safe, and they keep a hang unless one of
//! them forbids the run to it. The candidates grow from the safe sets by that run's conflict.
//!
//! Invariant: candidates are tried smallest first, so no set that is listed holds another.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::conflict::Conflict;
use super::hitting::Set;
use super::sites::{Sites, Stores};
use crate::machine::Run;
use crate::model::MemoryModel;
use crate::threads::{HangSearch, Hangs};

/// The most candidates that are searched for hangs.
const MAX_SEARCHES: usize = 60;

#[derive(Default)]
pub struct Unhanging {
    /// For each safe set that leaves a hang which SC does not have, a run of the program to it.
    pub left: Vec<(Set, Rc<Run>)>,
    /// The larger sets that are safe and leave none, smallest first.
    pub mending: Vec<Set>,
    /// Why a hang, or a set that mends one, may have been missed.
    pub cut_short: Option<String>,
    safe: Vec<Set>,
    /// By their sizes.
    waiting: BTreeSet<(usize, Set)>,
    /// Those in which no hang was found.
    cleared: Vec<Set>,
    conflicts: Vec<Conflict>,
    /// With its candidate, or with `None` for the program under SC.
    search: Option<(Option<Set>, HangSearch)>,
    searches: usize,
}

impl Unhanging {
    pub fn new(stores: &Stores, safe: Vec<Set>) -> Self {
        let under_sc =
            HangSearch::new(stores.program.model.clone(), &stores.program.legend, MemoryModel::Sc);
        let waiting = safe.iter().map(|set| (set.len(), set.clone())).collect();
        Unhanging { safe, waiting, search: Some((None, under_sc)), ..Unhanging::default() }
    }

    pub fn is_done(&self) -> bool {
        self.search.is_none() && self.waiting.is_empty()
    }

    pub fn stop(&mut self, why: String) {
        if !self.is_done() {
            self.cut_short = Some(why);
        }
        (self.search, self.waiting) = (None, BTreeSet::new());
    }

    /// Does one short piece of work.
    pub fn step(&mut self, sites: &Sites, stores: &Stores, memory: MemoryModel) {
        if let Some((set, mut search)) = self.search.take() {
            search.step();
            match (search.result().cloned(), set) {
                (None, set) => self.search = Some((set, search)),
                // No fence mends a program that hangs under SC.
                (Some(Hangs::Found(_)), None) => self.waiting.clear(),
                (Some(_), None) => {}
                (Some(Hangs::Found(run)), Some(set)) => {
                    self.conflicts.push(Conflict::of(sites, memory, run));
                    self.grow(set, self.conflicts.len() - 1);
                }
                (Some(hangs), Some(set)) => self.clear(set, hangs),
            }
        } else if let Some((_, set)) = self.waiting.pop_first() {
            if self.cleared.iter().any(|it| it.is_subset(&set)) {
                return;
            }
            if let Some(known) = self.conflicts.iter().position(|it| it.sites.is_disjoint(&set)) {
                return self.grow(set, known);
            }
            self.searches += 1;
            let (model, legend) = stores.fenced(&set);
            self.search = Some((Some(set), HangSearch::new(Rc::new(model), &legend, memory)));
            if self.searches > MAX_SEARCHES || self.waiting.len() > super::MAX_CANDIDATES {
                self.stop("there are too many sets to try".into());
            }
        }
    }

    fn clear(&mut self, set: Set, hangs: Hangs) {
        if let Hangs::CutShort(why) = hangs {
            self.cut_short.get_or_insert(why);
        }
        if !self.safe.contains(&set) {
            self.mending.push(set.clone());
        }
        self.cleared.push(set);
    }

    /// Replaces a set that allows the conflict's hang by the least sets above it that do not.
    fn grow(&mut self, set: Set, conflict: usize) {
        let Conflict { sites, run } = &self.conflicts[conflict];
        // With no conflict the run is one of SC, which was cut short before it got there.
        if sites.is_empty() {
            self.left.clear();
            return self.waiting.clear();
        }
        let larger = sites.iter().map(|&added| (set.len() + 1, &set | &Set::from([added])));
        self.waiting.extend(larger);
        if self.safe.contains(&set) {
            self.left.push((set, run.clone()));
        }
    }
}
