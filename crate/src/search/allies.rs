//! The other ways to a verdict, which take turns with the backward search.
//!
//! Invariant: an ally gives a verdict only on its own evidence: an inductive invariant, a finished
//! search, or a replayed run. One that works under PSO gives only `Safe`, which holds under TSO too,
//! since every run of TSO is one of PSO, state for state.

use super::crowd::Crowd;
use super::lemmas::{Invariant, Outcome, Prover};
use super::system::System;
use super::{Options, Search};
use crate::machine::Run;
use crate::model::MemoryModel;
use crate::solver::effort;
use crate::verdict::Verdict;

/// The search has this much effort to itself, which is enough for most models.
const HEAD_START: u64 = 400_000;
/// How much effort the walks in large instances may take once nothing else is left.
const LAST_LOOK: u64 = 10_000_000;

/// Until the search has had this much effort, it gets this many times what the allies do. Then it
/// gets a third as much.
fn favour(system: &System) -> (u64, u64) {
    match (system.has_few_vars(), system.is_weak) {
        // It is mostly quick or lost.
        (true, true) => (40_000_000, 6),
        // It may be slow, and yet end.
        (true, false) => (2_000_000_000, 10),
        // Where it is slow, lemmas are mostly quicker.
        (false, _) => (300_000_000, 10),
    }
}

/// How an ally ended the search.
pub enum Finding {
    Invariant(Invariant),
    /// A search under PSO that ended in `Safe`.
    Weaker(Box<Search>),
    Run(Run),
}

enum Work {
    Lemmas(Box<Prover>),
    /// The search under PSO.
    Weaker(Box<Search>),
    Crowd(Box<Crowd>),
}

struct Ally {
    work: Work,
    /// It works under PSO, for a question about TSO.
    is_weaker: bool,
    share: u64,
    spent: u64,
}

#[derive(Default)]
pub struct Allies {
    /// Until their first turn, what they will be made from.
    waiting: Option<(System, Options)>,
    all: Vec<Ally>,
    favoured: (u64, u64),
    pub spent: u64,
}

impl Allies {
    pub fn new(system: &System, options: &Options) -> Allies {
        let favoured = favour(system);
        Allies { waiting: Some((system.clone(), options.clone())), favoured, ..Allies::default() }
    }

    fn gather(&mut self, system: System, options: Options) {
        let mut add = |work: Option<Work>, is_weaker, share| {
            self.all.extend(work.map(|work| Ally { work, is_weaker, share, spent: 0 }));
        };
        let lemmas = |system: &System| Prover::new(system).map(|it| Work::Lemmas(Box::new(it)));
        add(lemmas(&system), false, 6);
        if system.is_weak && system.memory == MemoryModel::Tso {
            let options = Options { memory: MemoryModel::Pso, record_dead: false, ..options };
            let mut search = Search::new(system.model.clone(), options);
            (search.allies, search.sizes) = Default::default();
            add(lemmas(&search.system), true, 10);
            add(Some(Work::Weaker(Box::new(search))), true, 3);
        }
        if !system.room.closed {
            add(Some(Work::Crowd(Box::new(Crowd::new(system)))), false, 1);
        }
    }

    pub fn bytes(&self) -> usize {
        let bytes = |ally: &Ally| match &ally.work {
            Work::Lemmas(prover) => prover.bytes(),
            Work::Weaker(search) => search.bytes(),
            Work::Crowd(crowd) => crowd.bytes(),
        };
        self.all.iter().map(bytes).sum()
    }

    /// Whether they are worth going on with, when the search itself has failed.
    pub fn have_hope(&self) -> bool {
        let is_hopeful =
            |ally: &Ally| !matches!(ally.work, Work::Crowd(_)) || ally.spent < LAST_LOOK;
        self.waiting.is_some() || self.all.iter().any(is_hopeful)
    }

    /// Whether it is their turn, when the search has done `effort`.
    pub fn are_due(&self, effort: u64) -> bool {
        let can_prove =
            self.waiting.is_some() || self.all.iter().any(|it| !matches!(it.work, Work::Crowd(_)));
        let (until, times) = self.favoured;
        let allowance = || {
            if can_prove { effort / times + 3 * effort.saturating_sub(until) } else { effort / 16 }
        };
        effort >= HEAD_START
            && (self.waiting.is_some() || !self.all.is_empty())
            && self.spent < allowance()
    }

    /// Gives a step to the one that is furthest behind.
    pub fn step(&mut self) -> Option<Finding> {
        let (finding, spent) = effort::measure(|| {
            if let Some((system, options)) = self.waiting.take() {
                self.gather(system, options);
            }
            let turn =
                (0..self.all.len()).min_by_key(|&it| self.all[it].spent / self.all[it].share)?;
            self.step_at(turn)
        });
        self.spent += spent;
        finding
    }

    fn step_at(&mut self, turn: usize) -> Option<Finding> {
        let ally = &mut self.all[turn];
        let (outcome, spent) = effort::measure(|| {
            effort::spend(50);
            match &mut ally.work {
                Work::Lemmas(prover) => prover.step(),
                Work::Crowd(crowd) => crowd.step().map(Outcome::Unsafe),
                Work::Weaker(search) => {
                    search.step();
                    search.verdict().map(|verdict| match verdict {
                        Verdict::Unsafe(run) => Outcome::Unsafe(run.clone()),
                        _ => Outcome::GaveUp,
                    })
                }
            }
        });
        ally.spent += spent;
        let outcome = outcome?;
        let Ally { work, is_weaker, .. } = self.all.remove(turn);
        match (outcome, work) {
            (Outcome::Proved(invariant), _) => Some(Finding::Invariant(invariant)),
            (Outcome::Unsafe(_), _) if is_weaker => {
                self.all.retain(|it| !it.is_weaker);
                None
            }
            (Outcome::Unsafe(run), _) => Some(Finding::Run(run)),
            (_, Work::Weaker(search)) if search.verdict() == Some(&Verdict::Safe) => {
                Some(Finding::Weaker(search))
            }
            (Outcome::GaveUp, _) => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;
    use crate::languages::cub::load;
    use crate::machine::HORIZON;

    /// What the allies alone make of a gallery model under TSO.
    fn finding(source: &str, horizon: Option<usize>) -> Option<Finding> {
        let options = Options { memory: MemoryModel::Tso, ..Options::default() };
        let system = System::new(Rc::new(load(source).unwrap()), options.memory, 8, false);
        let (mut allies, mut finding) = (Allies::new(&system, &options), None);
        HORIZON.set(horizon);
        while finding.is_none() && allies.have_hope() && allies.spent < 20_000_000 {
            finding = allies.step();
        }
        HORIZON.set(None);
        finding
    }

    #[test]
    fn only_a_weaker_memory_models_proof_is_taken_over() {
        let is_proof = |it| matches!(it, Some(Finding::Invariant(_) | Finding::Weaker(_)));
        assert!(is_proof(finding(
            include_str!("../../../examples/naive-mutex-fenced.cub"),
            Some(3)
        )));
        assert!(!is_proof(finding(include_str!("../../../examples/naive-mutex.cub"), Some(3))));
    }

    #[test]
    fn a_weaker_memory_models_run_is_not_taken_over() {
        let message = "type loc = Start | Sent | Flagged  array PC[proc] : loc
            weak var Data : bool  weak var Flag : bool
            init (p) { PC[p] = Start && Data = False && Flag = False }
            unsafe (p) { p@Flag = True && p@Data = False }
            transition send ([p]) requires { PC[p] = Start } { PC[p] := Sent; Data := True }
            transition flag ([p]) requires { PC[p] = Sent } { PC[p] := Flagged; Flag := True }";
        assert!(!matches!(finding(message, None), Some(Finding::Run(_))));
    }
}
