//! One model, put to the backward search and to the machine.
//!
//! Invariant: a run counts as known only once it has been replayed, and no search may say `safe`
//! where one is known.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use super::{Family, loaded, memories, setting};
use crate::machine::{
    Bounds, Coverage, Exploration, HORIZON, Machine, Move, Run, STATE_CAP, replay,
};
use crate::model::{Assigned, Formula, MemoryModel, Model, Transition};
use crate::search::lemmas::tests::{Blinkers, prove};
use crate::search::{Fate, Limits, Options, Search};
use crate::verdict::{Reason, Verdict};

/// A search that needs more nodes than this counts as `unknown`, unless `FENCEPOST_NODES` is set.
const NODES: u64 = 250;
/// The effort that a search may spend for each node that it is allowed.
const EFFORT: u64 = 40_000;
/// The states of each instance that a [`Method::Misled`] search may see.
const HANDFUL: usize = 6;
/// The states of each instance that the prover of lemmas may see, in turn, and its effort.
const LOOKS: [usize; 3] = [HANDFUL, 60, 300];
const LEMMA_EFFORT: u64 = 1_500_000;
/// The states that the machine expands in each instance.
const STATES: usize = 4_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// The search says `safe`, and a run is unsafe.
    WrongSafe,
    /// A run of the search or of the exploration does not replay.
    WrongUnsafe,
    /// The search found only false paths, in a model where it should find none.
    Spurious,
    Panic,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub fault: Fault,
    pub mode: Mode,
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
        run_known: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Method {
    Plain,
    Guessing,
    /// Guessing from a handful of states. Otherwise the exploration would find nearly every bug
    /// by itself, and hardly a guess would need retracting.
    Misled,
    /// Guessing from instances of up to two processes, in which no bug is seen.
    Blinkered,
}

#[derive(Clone, Copy, Debug)]
pub struct Mode {
    pub memory: MemoryModel,
    pub method: Method,
    /// On the copy that is reordered and renamed.
    pub disguised: bool,
}

impl Mode {
    fn fail<T>(self, fault: Fault, detail: impl Into<String>) -> Result<T, Failure> {
        Err(Failure { fault, mode: self, detail: detail.into() })
    }
}

/// Why the search may find false paths in this model, if it may.
fn approximation(model: &Model, memory: MemoryModel) -> Option<&'static str> {
    let universal = |it: &Formula| it.any(&mut |part| matches!(part, Formula::Forall(_)));
    let existential = |it: &Formula| it.any(&mut |part| matches!(part, Formula::Exists(_)));
    let updates = model.transitions.iter().flat_map(|it| &it.updates);
    let mut cases = updates.flat_map(|it| match &it.value {
        Assigned::Cases(cases) => &cases[..],
        Assigned::Any => &[],
    });
    let quantified = model.transitions.iter().any(|it| universal(&it.guard))
        || model.unsafes.iter().any(|it| universal(&it.formula))
        || cases.any(|it| universal(&it.condition) || existential(&it.condition))
        || existential(&model.init.formula);
    let groups = |transition: &Transition| {
        let weak = transition.updates.iter().filter(|it| model.vars[it.target.var].weak);
        !transition.locked && weak.map(|it| 1 + it.ranging.len()).sum::<usize>() > 1
    };
    if quantified && model.number_procs.is_none() {
        Some("false paths, with a universal formula")
    } else if !model.invariants.is_empty() {
        Some("false paths, with an invariant")
    } else if memory == MemoryModel::Pso && model.transitions.iter().any(groups) {
        Some("false paths, with an entry of several cells under PSO")
    } else {
        None
    }
}

/// The verdict, and the size up to which it calls the model safe.
fn search(model: &Rc<Model>, mode: Mode) -> Result<(Verdict, usize), Failure> {
    // A misled search that gets lost is dear, and shows nothing more for going on.
    let nodes =
        setting("FENCEPOST_NODES", NODES) / if mode.method == Method::Misled { 2 } else { 1 };
    let limits =
        Limits { nodes: nodes as usize, processes: 5, effort: nodes * EFFORT, ..Limits::default() };
    let options = Options {
        memory: mode.memory,
        plain: mode.method == Method::Plain,
        // Left to itself, the search turns strict too seldom for that to be tested.
        strict: model.transitions.len() % 2 == 1 && !model.invariants.is_empty(),
        limits,
        ..Options::default()
    };
    let run = || {
        let mut search = Search::new(model.clone(), options);
        while search.verdict().is_none() {
            search.step();
        }
        match search.false_node().map(|id| &search.tree()[id].fate) {
            // A census must not cover up for a search that has gone wrong.
            Some(Fate::SetAside(refusal)) if search.states().is_some() => {
                (Verdict::Unknown(Reason::Spurious((**refusal).clone())), 0)
            }
            _ => (search.verdict().unwrap().clone(), search.safe_up_to()),
        }
    };
    STATE_CAP.set(if mode.method == Method::Misled { HANDFUL } else { STATES / 2 });
    HORIZON.set((mode.method == Method::Blinkered).then_some(2));
    let verdict = catch_unwind(AssertUnwindSafe(run));
    STATE_CAP.set(usize::MAX);
    HORIZON.set(None);
    verdict.or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        mode.fail(Fault::Panic, text.or(panic.downcast_ref().copied()).unwrap_or_default())
    })
}

/// An unsafe run of a small instance, or else whether those were explored in full.
fn explore(model: &Model, memory: MemoryModel, largest: usize) -> Result<Run, bool> {
    let mut exhaustive = true;
    for processes in model.number_procs.map_or(1..=largest, |fixed| fixed..=fixed) {
        let bounds = Bounds { spare: 2, states: 4 * STATES, ..Bounds::default() };
        let mut exploration = Exploration::new(model, memory, processes, bounds);
        let coverage = exploration.advance(STATES);
        if coverage.is_none() {
            exploration.walk(0, STATES / 8, 30);
        }
        if let Some(run) = exploration.counterexample() {
            return Ok(run);
        }
        exhaustive &= coverage == Some(Coverage::Exact);
    }
    Err(exhaustive)
}

/// The run in words, if it replays.
fn confirm(model: &Model, mode: Mode, run: &Run) -> Result<String, Failure> {
    if let Err(refusal) = replay(model, mode.memory, run) {
        return mode.fail(Fault::WrongUnsafe, format!("{} {run:?}", refusal.message));
    }
    let machine = Machine::new(model, mode.memory, run.processes);
    let start = run.initial.iter().map(|&(cell, value)| {
        format!(
            "{}={}",
            machine.cell_text(cell),
            machine.value_text(model.vars[cell.var].sort, value)
        )
    });
    let moves = run.moves.iter().map(|it| match it {
        Move::Fire(firing) => machine.firing_text(firing),
        Move::Land { process, entry } => format!("land(#{}, entry {entry})", process + 1),
    });
    Ok(start.chain(["then".into()]).chain(moves).collect::<Vec<_>>().join(" "))
}

/// Searches a model in every mode, and its disguise in the `repeated` one of them.
pub fn compare(
    family: &Family,
    source: &str,
    disguise: &str,
    repeated: usize,
) -> Result<Vec<(Mode, Answer)>, Failure> {
    let [model, disguised] = [source, disguise].map(|it| Rc::new(loaded(it)));
    let memories = memories(&model);
    let mut answers = Vec::new();
    let mut known = None;
    for (nth, &memory) in memories.iter().enumerate() {
        let modes = family.methods.map(|method| Mode { memory, method, disguised: false });
        let again = (repeated / 3 % memories.len() == nth)
            .then_some(Mode { disguised: true, ..modes[repeated % 3] });
        // A TSO run is a PSO run move for move, but an SC run needs a landing after each write.
        known = known.filter(|_| memory == MemoryModel::Pso || model.keeps_sc_runs());
        let (mut verdicts, mut proved) = (Vec::new(), None);
        for mode in modes.into_iter().chain(again) {
            let model = if mode.disguised { &disguised } else { &model };
            let (verdict, safe_up_to) = search(model, mode)?;
            proved = proved.into_iter().chain([(safe_up_to, mode)]).max_by_key(|it| it.0);
            if let Verdict::Unsafe(run) = &verdict {
                known = Some(confirm(model, mode, run)?);
            }
            verdicts.push((mode, verdict));
        }
        let explored = known.is_none().then(|| explore(&model, memory, family.largest));
        if let Some(Ok(run)) = &explored {
            known = Some(confirm(&model, modes[0], run)?);
        }

        if let Some((size @ 1.., mode)) = proved
            && let Ok(run) = explore(&model, memory, size.min(family.largest))
        {
            let detail = format!("safe up to {size}, but {}", confirm(&model, mode, &run)?);
            return mode.fail(Fault::WrongSafe, detail);
        }

        // The search is mostly over before the prover of lemmas has had its turn.
        let blinkers = Blinkers {
            processes: 2 + repeated % 2,
            states: LOOKS[repeated % 3],
            effort: LEMMA_EFFORT,
        };
        if let Some(run) = &known
            && prove(&model, memory, blinkers).is_some()
        {
            return modes[0].fail(Fault::WrongSafe, format!("by lemmas alone, but {run}"));
        }

        for (mode, verdict) in verdicts {
            let answer =
                judge(&model, mode, verdict, known.as_deref(), explored == Some(Err(true)))?;
            answers.extend((!mode.disguised).then_some((mode, answer)));
        }
    }
    Ok(answers)
}

fn judge(
    model: &Model,
    mode: Mode,
    verdict: Verdict,
    known: Option<&str>,
    exhaustive: bool,
) -> Result<Answer, Failure> {
    let reason = match (verdict, known) {
        (Verdict::Safe, Some(run)) => return mode.fail(Fault::WrongSafe, run),
        (Verdict::Safe, None) if exhaustive => return Ok(Answer::Safe),
        (Verdict::Safe, None) => return Ok(Answer::SafeAsFarAsExplored),
        (Verdict::Unsafe(_), _) => return Ok(Answer::Unsafe),
        (Verdict::Unknown(reason), _) => reason,
    };
    let reason = match reason {
        Reason::Spurious(refusal) => match approximation(model, mode.memory) {
            Some(why) => why,
            None => return mode.fail(Fault::Spurious, refusal.message),
        },
        Reason::NodeLimit(_) => "node limit",
        Reason::ProcessLimit(_) => "process limit",
        Reason::Overflow => "overflow",
        Reason::TooLarge(what) => what,
        _ => "another limit",
    };
    Ok(Answer::Unknown { reason, run_known: known.is_some() })
}
