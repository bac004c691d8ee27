//! Fence repair: every minimal set of sites, guards or a program's stores, that need a fence.
//!
//! A fence only holds its process back, so it forbids a run exactly when the run passes its site
//! with a write still buffered. Call those sites the run's conflict. A set of fences that
//! makes the model safe must hit the conflict of every unsafe run. So the candidates are the
//! minimal sets that hit all conflicts so far, and the search either proves a candidate or finds a
//! run whose conflict it misses.
//!
//! Invariant: a set is listed only once the search has proved it, and it is minimal, because each
//! of its fences is the only one in the conflict of some real run. One that is proved only up to
//! some number of processes is listed apart.

mod conflict;
mod hitting;
mod sites;
#[cfg(test)]
mod tests;
mod unhang;

use std::collections::BTreeMap;
use std::rc::Rc;

use self::conflict::{Conflict, Shrinking};
use self::hitting::{Set, refine};
pub use self::sites::{SiteId, Sites};
pub use self::unhang::Unhanging;
use crate::languages::program::Program;
use crate::machine::Run;
use crate::model::{MemoryModel, Model};
use crate::search::{Options, Search};
use crate::verdict::{Reason, Verdict};

/// The most candidate sets that are kept. The smallest stay.
const MAX_CANDIDATES: usize = 2_000;
/// The steps that a question's first turn lasts. Each later turn is eight times as long, so that
/// one search that diverges does not keep the others from their answers.
const FIRST_TURN: usize = 2_000;

#[derive(Clone, Debug)]
pub struct Fence {
    pub site: SiteId,
    /// An unsafe run that the set's other fences allow.
    pub forbids: Rc<Run>,
}

/// What the search is asked.
#[derive(Clone, Debug, PartialEq)]
enum Question {
    /// Is the model safe with these fences?
    Fenced(Set),
    /// Is it safe under SC? If not, that ends the matter, so it is asked only where an SC run is
    /// a weak one too.
    Sc,
}

struct Turn {
    question: Question,
    length: usize,
}

enum Task {
    Searching { turn: Turn, search: Box<Search>, steps: usize },
    Shrinking(Shrinking),
}

/// A resumable search for the minimal sets of fences.
pub struct FenceSearch {
    sites: Sites,
    options: Options,
    conflicts: Vec<Conflict>,
    /// The open questions, but for the one in hand.
    waiting: Vec<Turn>,
    /// Candidates on which the search gave up.
    undecided: Vec<(Set, Reason)>,
    /// For candidates that are neither proved nor refuted, the size up to which each is safe.
    reach: BTreeMap<Set, usize>,
    task: Option<Task>,
    sets: Vec<Vec<Fence>>,
    tried: usize,
    cut_short: Option<Reason>,
    unsafe_under_sc: bool,
    /// Why a proof of the model would not be one of its source.
    pub doubt: Option<Reason>,
    /// For a program, once the safe sets are known.
    unhanging: Option<Unhanging>,
}

impl FenceSearch {
    /// For the guards of a model.
    pub fn new(model: Rc<Model>, options: Options) -> Self {
        FenceSearch::at(Sites::Guards(model), options)
    }

    /// For the stores of a program.
    pub fn for_program(program: Rc<Program>, options: Options) -> Self {
        FenceSearch::at(Sites::stores(program), options)
    }

    fn at(sites: Sites, options: Options) -> Self {
        let model = sites.model();
        let mut waiting = vec![Turn { question: Question::Fenced(Set::new()), length: FIRST_TURN }];
        if model.is_weak() && options.memory != MemoryModel::Sc && model.keeps_sc_runs() {
            waiting.push(Turn { question: Question::Sc, length: 2 * FIRST_TURN });
        }
        FenceSearch {
            sites,
            options,
            conflicts: Vec::new(),
            waiting,
            undecided: Vec::new(),
            reach: BTreeMap::new(),
            task: None,
            sets: Vec::new(),
            tried: 0,
            cut_short: None,
            unsafe_under_sc: false,
            doubt: None,
            unhanging: None,
        }
    }

    pub fn is_done(&self) -> bool {
        self.knows_the_sets() && self.unhanging.as_ref().is_none_or(Unhanging::is_done)
    }

    /// Whether all that is left is to look for the hangs that the sets leave.
    pub fn knows_the_sets(&self) -> bool {
        self.task.is_none() && self.waiting.is_empty()
    }

    pub fn sites(&self) -> &Sites {
        &self.sites
    }

    /// What is known of the hangs that a program's safe sets leave.
    pub fn unhanging(&self) -> Option<&Unhanging> {
        self.unhanging.as_ref()
    }

    /// The sets proved so far, smallest first. One empty set: the model is safe as it is.
    pub fn sets(&self) -> &[Vec<Fence>] {
        &self.sets
    }

    /// The candidates that are proved only up to some size, each with that size, smallest first.
    pub fn bounded_sets(&self) -> Vec<(Vec<Fence>, usize)> {
        let open = self.reach.iter().filter(|_| !self.is_hopeless());
        let mut sets: Vec<_> = open.map(|(set, &size)| (self.with_reasons(set), size)).collect();
        sets.sort_by_cached_key(|it| it.0.len());
        sets
    }

    /// How many candidate sets have had their answer.
    pub fn tried(&self) -> usize {
        self.tried
    }

    /// Why a minimal set may be missing from a search that is done.
    pub fn incomplete(&self) -> Option<&Reason> {
        let undecided = self.undecided.first().map(|(_, reason)| reason);
        self.cut_short.as_ref().or(undecided).filter(|_| !self.is_hopeless())
    }

    /// No fence can help. The converse fails: `unsafe` may see a last write that is still buffered.
    pub fn unsafe_under_sc(&self) -> bool {
        self.unsafe_under_sc
    }

    /// Whether some unsafe run passes every fence.
    pub fn is_hopeless(&self) -> bool {
        self.unsafe_under_sc || self.conflicts.last().is_some_and(|it| it.sites.is_empty())
    }

    pub fn stop(&mut self, reason: Reason) {
        let is_open = match self.task.take() {
            Some(Task::Searching { turn, .. }) => turn.question != Question::Sc,
            task => task.is_some(),
        };
        if is_open || self.has_candidates() {
            self.cut_short = Some(reason.clone());
        }
        self.waiting.clear();
        self.turn_to_hangs();
        self.unhanging.iter_mut().for_each(|it| it.stop(reason.to_string()));
    }

    /// Does one short piece of work.
    pub fn step(&mut self) {
        if let (Some(unhanging), Sites::Stores(stores)) = (&mut self.unhanging, &self.sites) {
            return unhanging.step(&self.sites, stores, self.options.memory);
        }
        self.task = match self.task.take() {
            None => self.next_turn(),
            Some(Task::Searching { turn, search, steps }) => self.search(turn, search, steps),
            Some(Task::Shrinking(mut shrinking)) => {
                if shrinking.step(&self.sites, self.options.memory) {
                    Some(Task::Shrinking(shrinking))
                } else {
                    self.learn(shrinking.conflict);
                    None
                }
            }
        };
        self.turn_to_hangs();
    }

    fn turn_to_hangs(&mut self) {
        let is_due = self.knows_the_sets() && !self.sets.is_empty() && self.unhanging.is_none();
        if let (Sites::Stores(stores), true) = (&self.sites, is_due)
            && self.options.memory != MemoryModel::Sc
        {
            let safe = self.sets.iter().map(|set| set.iter().map(|fence| fence.site).collect());
            self.unhanging = Some(Unhanging::new(stores, safe.collect()));
        }
    }

    fn has_candidates(&self) -> bool {
        self.waiting.iter().any(|turn| turn.question != Question::Sc)
    }

    fn next_turn(&mut self) -> Option<Task> {
        let size = |turn: &Turn| match &turn.question {
            Question::Fenced(set) => set.len(),
            Question::Sc => 0,
        };
        let turns = self.waiting.iter().enumerate();
        let (next, _) = turns.min_by_key(|(_, turn)| (turn.length, size(turn)))?;
        let turn = self.waiting.remove(next);
        let (model, memory) = match &turn.question {
            Question::Fenced(set) => (Rc::new(self.sites.fenced(set)), self.options.memory),
            Question::Sc => (self.sites.model().clone(), MemoryModel::Sc),
        };
        let search = Box::new(Search::new(model, Options { memory, ..self.options.clone() }));
        Some(Task::Searching { turn, search, steps: 0 })
    }

    fn search(&mut self, mut turn: Turn, mut search: Box<Search>, steps: usize) -> Option<Task> {
        // One process alone has no need of a fence, so that size says nothing.
        if let (Question::Fenced(set), size @ 2..) = (&turn.question, search.safe_up_to())
            && self.reach.get(set).is_none_or(|&known| known < size)
        {
            self.reach.insert(set.clone(), size);
        }
        if let Some(verdict) = search.verdict() {
            return self.answer(turn.question, verdict.clone());
        }
        if steps == turn.length {
            // Once the list is known, SC only bears on the wording, which is not worth a long wait.
            if turn.question == Question::Sc && self.is_hopeless() {
                return None;
            }
            turn.length = turn.length.saturating_mul(8);
            if self.waiting.iter().any(|other| other.length < turn.length) {
                self.waiting.push(turn);
                return None;
            }
        }
        search.step();
        Some(Task::Searching { turn, search, steps: steps + 1 })
    }

    fn answer(&mut self, question: Question, verdict: Verdict) -> Option<Task> {
        let Question::Fenced(set) = question else {
            if let Verdict::Unsafe(_) = verdict {
                self.unsafe_under_sc = true;
                self.waiting.clear();
            }
            return None;
        };
        self.tried += 1;
        if !matches!(verdict, Verdict::Unknown(_)) {
            self.reach.remove(&set);
        }
        match verdict {
            Verdict::Safe => match self.doubt.clone() {
                Some(reason) => self.undecided.push((set, reason)),
                None => self.prove(&set),
            },
            Verdict::Unknown(reason) => self.undecided.push((set, reason)),
            Verdict::Unsafe(run) => {
                self.unsafe_under_sc =
                    self.options.memory == MemoryModel::Sc || !self.sites.model().is_weak();
                // The new conflict will replace it by larger candidates.
                self.waiting.push(Turn { question: Question::Fenced(set), length: FIRST_TURN });
                return Some(Task::Shrinking(Shrinking::new(
                    &self.sites,
                    self.options.memory,
                    run,
                )));
            }
        }
        None
    }

    fn with_reasons(&self, set: &Set) -> Vec<Fence> {
        let fence = |&site: &SiteId| {
            let needs_it = |conflict: &&Conflict| conflict.sites.intersection(set).eq([&site]);
            let conflict = self.conflicts.iter().find(needs_it).expect("candidates are minimal");
            Fence { site, forbids: conflict.run.clone() }
        };
        set.iter().map(fence).collect()
    }

    fn prove(&mut self, set: &Set) {
        self.sets.push(self.with_reasons(set));
        self.sets
            .sort_by_cached_key(|set| (set.len(), Vec::from_iter(set.iter().map(|it| it.site))));
        // What fences make safe is safe under SC.
        self.waiting.retain(|turn| turn.question != Question::Sc);
    }

    /// Replaces each candidate that the conflict refutes by the least sets above it that hit it.
    fn learn(&mut self, conflict: Conflict) {
        let misses = |set: &Set| set.is_disjoint(&conflict.sites);
        self.reach.retain(|set, _| !misses(set));
        let mut refuted: Vec<Set> =
            self.undecided.extract_if(.., |(set, _)| misses(set)).map(|(set, _)| set).collect();
        self.waiting.retain(|turn| match &turn.question {
            Question::Fenced(set) if misses(set) => {
                refuted.push(set.clone());
                false
            }
            _ => true,
        });
        refuted.sort_by_cached_key(Set::len);
        let known: Vec<&Set> = self.conflicts.iter().map(|it| &it.sites).collect();
        let larger = refuted.iter().flat_map(|set| refine(set, &conflict.sites, &known));
        let room = MAX_CANDIDATES.saturating_sub(self.waiting.len());
        let turn = |set| Turn { question: Question::Fenced(set), length: FIRST_TURN };
        self.waiting.extend(larger.take(room + 1).map(turn));
        if self.waiting.len() > MAX_CANDIDATES {
            self.waiting.pop();
            self.cut_short = Some(Reason::TooLarge("candidate sets of fences"));
        }
        self.conflicts.push(conflict);
    }
}
