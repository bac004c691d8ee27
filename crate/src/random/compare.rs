//! One model, put to the backward search and to the machine.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use crate::machine::{Bounds, Coverage, Exploration, replay};
use crate::model::{Assigned, Formula, MemoryModel, Model, load};
use crate::search::{Limits, Options, Search};
use crate::verdict::{Reason, Verdict};

/// A search that needs more nodes than this counts as `unknown`.
const NODES: usize = 250;
/// The states that the machine expands in each instance.
const STATES: usize = 4_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    /// The search says `safe`, and a run is unsafe.
    WrongSafe,
    /// The search's run does not replay.
    WrongUnsafe,
    /// The search found only false paths, in a model where it should find none.
    Spurious,
    /// The compiled machine and the interpreted one disagree.
    Machines,
    Panic,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub fault: Fault,
    pub detail: String,
}

/// What the search answered, and how far the machine bore it out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Answer {
    /// The machine explored the small instances in full.
    Safe,
    /// The machine's exploration was sampled or cut off.
    SafeAsFarAsExplored,
    Unsafe,
    Unknown {
        reason: &'static str,
        machine_finds_bug: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Mode {
    pub memory: MemoryModel,
    pub plain: bool,
}

/// Whether the search has to approximate: it can test a universal formula, and an `invariant`,
/// only on the processes that a cube names.
fn is_approximated(model: &Model) -> bool {
    let universal = |it: &Formula| it.any(&mut |part| matches!(part, Formula::Forall(_)));
    let existential = |it: &Formula| it.any(&mut |part| matches!(part, Formula::Exists(_)));
    let mut conditions =
        model.transitions.iter().flat_map(|it| &it.updates).flat_map(|it| match &it.value {
            Assigned::Cases(cases) => &cases[..],
            Assigned::Any => &[],
        });
    let quantified = model.transitions.iter().any(|it| universal(&it.guard))
        || model.unsafes.iter().any(|it| universal(&it.formula))
        || conditions.any(|it| universal(&it.condition) || existential(&it.condition))
        || existential(&model.init.formula);
    !model.invariants.is_empty() || (quantified && model.number_procs.is_none())
}

fn search(model: &Rc<Model>, Mode { memory, plain }: Mode) -> Verdict {
    let limits = Limits { nodes: NODES, processes: 5, ..Limits::default() };
    let mut search =
        Search::new(model.clone(), Options { memory, plain, limits, ..Options::default() });
    loop {
        if let Some(verdict) = search.verdict() {
            return verdict.clone();
        }
        search.step();
    }
}

/// What the machine knows of a model under one memory model.
pub struct Oracle {
    /// The numbers of processes for which it explored everything, and found nothing.
    safe_sizes: Vec<usize>,
    exhaustive: bool,
    /// An unsafe run, in words.
    bug: Option<String>,
}

impl Oracle {
    pub fn new(model: &Model, memory: MemoryModel) -> Result<Self, Failure> {
        let mut oracle = Oracle { safe_sizes: Vec::new(), exhaustive: true, bug: None };
        for processes in model.number_procs.map_or(1..=3, |fixed| fixed..=fixed) {
            let bounds = Bounds { spare: 2, states: 4 * STATES, ..Bounds::default() };
            let mut exploration = Exploration::new(model, memory, processes, bounds);
            let coverage = exploration.advance(STATES);
            if coverage.is_none() && exploration.counterexample().is_none() {
                exploration.walk(0, STATES / 8, 30);
            }
            if let Some(run) = exploration.counterexample() {
                let disagree =
                    |it| Failure { fault: Fault::Machines, detail: format!("{it:?} in {run:?}") };
                replay(model, memory, &run).map_err(disagree)?;
                oracle.bug = Some(super::run_text(model, memory, &run));
                break;
            }
            match coverage {
                Some(Coverage::Exact) => oracle.safe_sizes.push(processes),
                _ => oracle.exhaustive = false,
            }
        }
        Ok(oracle)
    }

    /// Searches, and holds the verdict against what is known. A run that the search finds becomes
    /// known too, so each later search is held against the earlier ones.
    pub fn judge(&mut self, model: &Rc<Model>, mode: Mode) -> Result<Answer, Failure> {
        let fail = |fault, detail: String| Err(Failure { fault, detail });
        let verdict = match catch_unwind(AssertUnwindSafe(|| search(model, mode))) {
            Ok(verdict) => verdict,
            Err(panic) => {
                let text = panic
                    .downcast_ref::<String>()
                    .map(String::as_str)
                    .or(panic.downcast_ref().copied());
                return fail(Fault::Panic, text.unwrap_or_default().into());
            }
        };
        match verdict {
            Verdict::Safe => match &self.bug {
                Some(run) => fail(Fault::WrongSafe, run.clone()),
                None if self.exhaustive => Ok(Answer::Safe),
                None => Ok(Answer::SafeAsFarAsExplored),
            },
            Verdict::Unsafe(run) => match replay(model, mode.memory, &run) {
                Err(refusal) => fail(Fault::WrongUnsafe, refusal.message),
                Ok(_) => {
                    let text = super::run_text(model, mode.memory, &run);
                    if self.safe_sizes.contains(&run.processes) {
                        return fail(Fault::Machines, format!("the exploration missed {text}"));
                    }
                    self.bug.get_or_insert(text);
                    Ok(Answer::Unsafe)
                }
            },
            Verdict::Unknown(Reason::Spurious(refusal)) if !is_approximated(model) => {
                fail(Fault::Spurious, refusal.message)
            }
            Verdict::Unknown(reason) => {
                let reason = match reason {
                    Reason::Spurious(_) => "only false paths",
                    Reason::NodeLimit(_) => "node limit",
                    Reason::ProcessLimit(_) => "process limit",
                    Reason::Overflow => "overflow",
                    Reason::TooLarge(what) => what,
                    _ => "another limit",
                };
                Ok(Answer::Unknown { reason, machine_finds_bug: self.bug.is_some() })
            }
        }
    }

    /// What is unsafe under a stronger memory model is unsafe under a weaker one. An `invariant`
    /// on views is the exception: it may rule out the moment at which a write is in its buffer.
    fn inherit(&mut self, stronger: Oracle, model: &Model) {
        let on_views =
            model.invariants.iter().any(|it| it.formula.any_read(|it| it.viewer.is_some()));
        self.bug = self.bug.take().or(stronger.bug.filter(|_| !on_views));
    }
}

/// Searches a model in every mode, and its disguise in one. Stops at the first failure.
pub fn compare(
    source: &str,
    disguise: &str,
    twice: usize,
) -> Result<Vec<(Mode, Answer)>, (Mode, Failure)> {
    let [model, disguised] = [source, disguise]
        .map(|it| Rc::new(load(it).unwrap_or_else(|errors| panic!("{it}{errors:?}"))));
    let memories = super::memories(&model);
    let mut answers = Vec::new();
    let mut stronger = None;
    for &memory in memories {
        let mut oracle =
            Oracle::new(&model, memory).map_err(|it| (Mode { memory, plain: true }, it))?;
        if let Some(stronger) = stronger {
            oracle.inherit(stronger, &model);
        }
        let mut said_safe = None;
        for mode in [true, false].map(|plain| Mode { memory, plain }) {
            let repeated = answers.len() == twice % (2 * memories.len());
            for (model, counted) in
                [(&model, true), (&disguised, false)].into_iter().take(1 + usize::from(repeated))
            {
                let answer = oracle.judge(model, mode).map_err(|it| (mode, it))?;
                said_safe = said_safe.or((answer < Answer::Unsafe).then_some(mode));
                answers.extend(counted.then_some((mode, answer)));
            }
        }
        if let (Some(mode), Some(run)) = (said_safe, &oracle.bug) {
            return Err((mode, Failure { fault: Fault::WrongSafe, detail: run.clone() }));
        }
        stronger = Some(oracle);
    }
    Ok(answers)
}
