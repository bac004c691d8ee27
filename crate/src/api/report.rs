//! The results of a check and of a fence repair. Their serialised forms are the `--json` output.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use serde::Serialize;

use super::advice::proved_size;
use super::{Advisor, Bounds, Execution, HangCheck, Input, Memory, Trace};
use crate::fences::{Fence, FenceSearch, SiteId, Sites};
use crate::model::{MemoryModel, Model, print};
use crate::search::Search;
use crate::text::Position;
use crate::verdict::{self, Reason};

/// The answer to "can the model reach an unsafe state?".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// No run does, for any number of processes (or for the model's `number_procs`).
    Safe,
    /// [`Report::trace`] is a run that does.
    Unsafe,
    /// [`Report::reason`] says why there is no answer.
    Unknown,
}

/// The result of [`check`](super::check). `Display` gives it in words.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Safe, unsafe or unknown.
    pub verdict: Verdict,
    /// The memory model that was asked for.
    pub memory: Memory,
    /// How many nodes the backward search expanded.
    pub nodes: usize,
    /// What the text may not mean as its author thinks, and signs that a safe verdict may be vacuous.
    pub warnings: Vec<String>,
    /// Present exactly when the verdict is unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// If unknown: every number of processes up to this one is proved safe. For a program it counts
    /// all its threads. It is 0 if none is, and so wherever the model fixes their number.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub safe_up_to: Option<usize>,
    /// If unknown: a sentence for each thing that held the search up.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub obstacles: Vec<String>,
    /// If unknown: a sentence for each thing to try.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub advice: Vec<String>,
    /// If unknown: the moves of a path that no run follows, up to where the machine refuses it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub false_path: Vec<String>,
    /// If it was proved safe by visiting every state that it reaches: how many there are.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub states: Option<usize>,
    /// Present exactly when the verdict is unsafe, unless axioms gave it: see `execution`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<Trace>,
    /// The model's `invariant` declarations, which a safe verdict assumes and does not prove.
    pub invariants: Vec<String>,
    /// The names of the transitions that read and write weak memory in one atomic step.
    pub locked: Vec<String>,
    /// The model has no weak variable, so it has this verdict under every memory model.
    pub memory_independent: bool,
    /// The model's `number_procs`. Without one, a safe verdict holds for any number.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub number_procs: Option<usize>,
    /// For a program that can hang, a run to a state from which no thread makes progress again.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hang: Option<Trace>,
    /// For a program in which no hang was found, how far the look for one went.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hang_check: Option<HangCheck>,
    /// Where axioms judged: how many executions they allowed, before the check ended.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub executions: Option<usize>,
    /// Where axioms judged, and the verdict is unsafe: an allowed execution that goes wrong.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub execution: Option<Execution>,
    /// Present if a bound cut a check by axioms off, which is then unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bounds: Option<Bounds>,
    /// The title of the axioms, if they were your own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cat: Option<String>,
}

/// Each name once.
fn locked(model: &Model) -> Vec<String> {
    let names = model.transitions.iter().filter(|it| it.locked).map(|it| it.name.clone());
    IndexSet::<_>::from_iter(names).into_iter().collect()
}

impl Report {
    /// Unknown, with nothing else to say.
    pub(super) fn blank(memory: Memory) -> Self {
        Report {
            verdict: Verdict::Unknown,
            memory,
            nodes: 0,
            warnings: Vec::new(),
            reason: None,
            safe_up_to: None,
            obstacles: Vec::new(),
            advice: Vec::new(),
            false_path: Vec::new(),
            states: None,
            trace: None,
            invariants: Vec::new(),
            locked: Vec::new(),
            memory_independent: false,
            number_procs: None,
            hang: None,
            hang_check: None,
            executions: None,
            execution: None,
            bounds: None,
            cat: None,
        }
    }

    /// What there is to say when time runs out after `nodes` nodes.
    pub(crate) fn timed_out(input: &Input, memory: MemoryModel, nodes: usize) -> Self {
        let model = &input.model;
        Report {
            nodes,
            reason: Some(Reason::Timeout.to_string()),
            safe_up_to: Some(0),
            warnings: input.warnings.iter().map(|it| it.text.clone()).collect(),
            locked: locked(model),
            invariants: model
                .invariants
                .iter()
                .map(|it| print::property(model, "invariant", it))
                .collect(),
            memory_independent: !model.is_weak(),
            number_procs: model.number_procs,
            hang_check: input.program.as_ref().and_then(|it| HangCheck::new(it, None)),
            ..Report::blank(memory.asked())
        }
    }

    /// All but the warnings, which take time of their own. A search that has not ended has timed out.
    pub(crate) fn without_warnings(input: &Input, memory: MemoryModel, search: &Search) -> Self {
        let open = Report::timed_out(input, memory, search.nodes());
        let safe_up_to = Some(proved_size(search.safe_up_to(), input.program.as_deref()));
        match search.verdict() {
            None => Report { safe_up_to, ..open },
            Some(verdict::Verdict::Unknown(why)) => {
                let advisor = Advisor::new(search, input.program.as_deref());
                let (obstacles, advice, false_path) =
                    (advisor.obstacles(), advisor.advice(), advisor.false_path());
                Report {
                    reason: Some(why.told(input.program.is_some())),
                    safe_up_to,
                    obstacles,
                    advice,
                    false_path,
                    ..open
                }
            }
            Some(verdict::Verdict::Safe) => Report {
                verdict: Verdict::Safe,
                reason: None,
                safe_up_to: None,
                states: search.states(),
                ..open
            },
            Some(verdict::Verdict::Unsafe(run)) => {
                let trace = Some(match &input.program {
                    Some(program) => Trace::of_program(program, memory, run),
                    None => Trace::new(&input.model, memory, run),
                });
                Report { verdict: Verdict::Unsafe, reason: None, safe_up_to: None, trace, ..open }
            }
        }
    }
}

/// The result of [`fences`](super::fences). `Display` gives it in words.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FenceReport {
    /// Each minimal set of transitions whose guards need `fence()`, smallest first. One empty set
    /// means that the model is safe as it is. None, in a complete list, means that no fences help.
    /// For a program, it has the text of each statement that needs `fence();` after it.
    pub fence_sets: Vec<Vec<String>>,
    /// The line of each transition in `fence_sets`, since names may repeat. For a litmus test it is
    /// a line of the model that the test becomes.
    pub fence_lines: Vec<Vec<usize>>,
    /// The minimal sets that are proved only up to some number of processes, smallest first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub bounded_sets: Vec<BoundedSet>,
    /// The memory model that was asked for.
    pub memory: Memory,
    /// Whether `fence_sets` is known to hold every minimal set. Those that it holds are proved.
    pub complete: bool,
    /// Present exactly when the list may be incomplete.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The model was found to be unsafe under SC as well.
    pub unsafe_under_sc: bool,
    /// For a program under TSO or PSO, the hangs that the sets leave.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hangs: Option<FenceHangs>,
    /// As in [`Report::locked`].
    pub locked: Vec<String>,
    /// What the text may not mean as its author thinks, and why a litmus test may be safe vacuously.
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub(super) is_program: bool,
}

/// A set of fences that no run found gets past, and that is proved for the smaller sizes alone.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BoundedSet {
    /// As in [`FenceReport::fence_sets`].
    pub fences: Vec<String>,
    /// As in [`FenceReport::fence_lines`].
    pub lines: Vec<usize>,
    /// With these fences, every number of processes up to this one is proved safe.
    pub safe_up_to: usize,
}

/// The hangs that a program has with its fences, and does not have under SC.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FenceHangs {
    /// For each of [`FenceReport::fence_sets`], whether it leaves one.
    pub left: Vec<bool>,
    /// The larger sets that are safe and leave none, smallest first, as statements.
    pub fence_sets: Vec<Vec<String>>,
    /// The lines of those.
    pub fence_lines: Vec<Vec<usize>>,
    /// Why a hang or a set may have been missed, if the look was cut short.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl FenceReport {
    /// `source` is the text that was read. A search that has not ended has timed out.
    pub(crate) fn new(
        input: &Input,
        source: &str,
        memory: MemoryModel,
        search: &FenceSearch,
    ) -> Self {
        let source = input.text(source);
        let test = input.test.iter().filter(|_| search.is_done() && !search.sets().is_empty());
        let on_the_text = input.warnings.iter().map(|it| it.text.clone());
        let warnings = on_the_text.chain(test.flat_map(|it| it.caveats(memory))).collect();
        let describe = |&site: &SiteId| match search.sites() {
            Sites::Stores(stores) => {
                (stores.statements[site].text.clone(), stores.statements[site].line)
            }
            Sites::Guards(model) => {
                let transition = &model.transitions[site];
                (transition.name.clone(), Position::of(source, transition.span.start).line)
            }
        };
        let listed = |sets: &[BTreeSet<SiteId>]| -> (Vec<Vec<_>>, Vec<Vec<_>>) {
            sets.iter().map(|set| set.iter().map(describe).unzip()).unzip()
        };
        let sets: Vec<_> =
            search.sets().iter().map(|set| set.iter().map(|it| it.site).collect()).collect();
        let hangs = search.unhanging().map(|it| {
            let (fence_sets, fence_lines) = listed(&it.mending);
            let left = sets.iter().map(|set| it.left.iter().any(|left| left.0 == *set)).collect();
            let late = (!it.is_done()).then(|| Reason::Timeout.to_string());
            FenceHangs { left, fence_sets, fence_lines, reason: it.cut_short.clone().or(late) }
        });
        let (fence_sets, fence_lines) = listed(&sets);
        let bounded = |(set, safe_up_to): (Vec<Fence>, usize)| {
            let (fences, lines) = set.iter().map(|it| describe(&it.site)).unzip();
            BoundedSet { fences, lines, safe_up_to }
        };
        let is_open = !search.knows_the_sets() && !search.is_hopeless();
        let reason = if is_open { Some(&Reason::Timeout) } else { search.incomplete() };
        FenceReport {
            fence_sets,
            fence_lines,
            bounded_sets: search.bounded_sets().into_iter().map(bounded).collect(),
            hangs,
            locked: locked(&input.model),
            warnings,
            is_program: matches!(search.sites(), Sites::Stores(_)),
            memory: memory.asked(),
            complete: reason.is_none(),
            reason: reason.map(Reason::to_string),
            unsafe_under_sc: search.unsafe_under_sc(),
        }
    }
}
