//! Proofs for a fixed number of processes, which go on beside the search.
//!
//! If the model leaves the number open, the sizes 1, 2, 3 and up are searched in turn, so that an
//! `Unknown` can say how far it is safe. If the model fixes it, a [`Census`] may be quicker than
//! the search. Their work is counted apart, so the search goes just as it would without them.
//!
//! Invariant: a size counts as proved only if every smaller one is, each by a verdict of `Safe`.

use std::rc::Rc;

use super::census::{Census, Finding};
use super::{Limits, Options, Search, Step};
use crate::model::Model;
use crate::solver::effort;
use crate::verdict::{Reason, Verdict};

/// The search has this much effort first, since its proof says more. It is about a fifth of a second.
const HEAD_START: u64 = 30_000_000;
/// Up to this many processes, an instance is small enough to be worth a large share of the work.
const SMALL: usize = 3;
/// The effort that may go into the small instances, and into the others, once the search has failed.
const LAST_LOOK: [u64; 2] = [400_000_000, 20_000_000];

#[derive(Default)]
enum Task {
    /// The next size has yet to begin.
    Next,
    Census(Box<Census>),
    Search(Box<Search>),
    #[default]
    Over,
}

#[derive(Default)]
pub struct Sizes {
    task: Task,
    /// The model is safe with each number of processes up to this one.
    proved: usize,
    /// How many states there are, if a census has proved the model.
    states: Option<usize>,
    /// The search is itself that of one size, so any proof will do.
    is_eager: bool,
    spent: u64,
    /// Why the search has failed. That is not yet the verdict, since there is still work here.
    postponed: Option<Reason>,
}

impl Sizes {
    pub fn new(options: &Options) -> Sizes {
        Sizes { task: if options.plain { Task::Over } else { Task::Next }, ..Sizes::default() }
    }

    pub fn bytes(&self) -> usize {
        match &self.task {
            Task::Census(census) => census.bytes(),
            Task::Search(search) => search.bytes(),
            Task::Next | Task::Over => 0,
        }
    }

    /// Why the search itself had failed, if it had, for one that is stopped now.
    pub fn failure(&mut self) -> Option<Reason> {
        self.postponed.take()
    }
}

impl Search {
    /// Every number of processes up to this one is proved safe. 0 if the model fixes the number.
    pub fn safe_up_to(&self) -> usize {
        self.sizes.proved
    }

    /// The number of processes that is being proved now, if the model leaves it open.
    pub fn size_in_hand(&self) -> Option<usize> {
        let is_on = self.verdict.is_none() && matches!(self.sizes.task, Task::Search(_));
        is_on.then_some(self.sizes.proved + 1)
    }

    /// How many states the model has, if it was proved safe by visiting them all.
    pub fn states(&self) -> Option<usize> {
        self.sizes.states
    }

    fn next_size(&self) -> usize {
        self.model().number_procs.unwrap_or(self.sizes.proved + 1)
    }

    /// How much effort the sizes may have had by now.
    fn allowance(&self) -> u64 {
        let (is_small, effort) = (self.next_size() <= SMALL, self.spent());
        let beyond = effort.saturating_sub(HEAD_START);
        match (&self.sizes.task, self.model().number_procs) {
            (Task::Over, _) => 0,
            _ if self.fallback.is_some() => 0,
            _ if self.sizes.postponed.is_some() => {
                LAST_LOOK[usize::from(!is_small)].min(self.options.limits.effort / 4)
            }
            _ if self.sizes.is_eager => 2 * effort,
            (_, Some(_)) if is_small => 3 * beyond,
            // A larger model is slow to prove in any case.
            (_, None) if is_small && self.system.has_few_vars() => beyond / 3,
            _ => beyond / 10,
        }
    }

    /// Takes a step with a fixed number of processes, if it is their turn.
    pub(super) fn step_sizes(&mut self) -> Option<Step> {
        if self.verdict.is_some() {
            return None;
        } else if self.sizes.spent < self.allowance() {
            let (verdict, spent) = effort::measure(|| self.work_on_a_size());
            self.sizes.spent += spent;
            self.verdict = verdict;
        } else {
            self.verdict = Some(Verdict::Unknown(self.sizes.postponed.take()?));
        }
        if self.verdict == Some(Verdict::Safe) {
            self.abandon(|_| true);
        }
        self.shorten_run();
        let end = self.tree.len();
        Some(Step { node: None, born: end..end, changed: std::mem::take(&mut self.changed) })
    }

    /// Holds back an `Unknown` that the search has just come to, while the sizes may add to it.
    pub(super) fn postpone_failure(&mut self) {
        if let Some(Verdict::Unknown(reason)) = &self.verdict {
            self.sizes.postponed = Some(reason.clone());
            if self.sizes.spent < self.allowance() {
                self.verdict = None;
            }
        }
    }

    fn work_on_a_size(&mut self) -> Option<Verdict> {
        effort::spend(50);
        let (model, memory) = (self.system.model.clone(), self.options.memory);
        let verdict = match &mut self.sizes.task {
            Task::Next | Task::Over => {
                self.sizes.task = self.next_task();
                return None;
            }
            Task::Census(census) => match census.step(&model, memory)? {
                Finding::Safe(states) => {
                    self.sizes.states = Some(states);
                    Some(Verdict::Safe)
                }
                Finding::Unsafe(run) => Some(Verdict::Unsafe(run)),
                Finding::GaveUp => None,
            },
            Task::Search(search) => {
                search.step();
                match search.verdict()? {
                    Verdict::Safe => {
                        (self.sizes.proved, self.sizes.task) = (self.sizes.proved + 1, Task::Next);
                        return None;
                    }
                    unsafe_run @ Verdict::Unsafe(_) => Some(unsafe_run.clone()),
                    Verdict::Unknown(_) => None,
                }
            }
        };
        self.sizes.task = Task::Over;
        verdict
    }

    fn next_task(&self) -> Task {
        let (model, size, limits) = (self.model(), self.next_size(), &self.options.limits);
        if model.number_procs.is_some() {
            let census = Census::new(model, self.options.memory, size, limits.memory / 2);
            return Task::Census(Box::new(census));
        } else if size > self.system.room.size {
            return Task::Over;
        }
        let instance = Rc::new(Model { number_procs: Some(size), ..(**model).clone() });
        let limits = Limits { memory: limits.memory / 2, ..limits.clone() };
        let mut search =
            Search::new(instance, Options { limits, record_dead: false, ..self.options.clone() });
        search.sizes.is_eager = true;
        Task::Search(Box::new(search))
    }
}
