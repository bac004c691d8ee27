//! The results of a check and of a fence repair. Their serialised forms are the `--json` output.

use serde::Serialize;

use super::Trace;
use crate::fences::FenceSearch;
use crate::model::{MemoryModel, Model, Transition, print};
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
    pub memory: MemoryModel,
    /// How many nodes the backward search expanded.
    pub nodes: usize,
    /// Signs that a safe verdict may be vacuous, such as a transition that never fires.
    pub warnings: Vec<String>,
    /// Present exactly when the verdict is unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// Present exactly when the verdict is unsafe.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<Trace>,
    /// The model's `invariant` declarations, which a safe verdict assumes and does not prove.
    pub invariants: Vec<String>,
    /// The model has no weak variable, so it has this verdict under every memory model.
    pub memory_independent: bool,
    /// The model's `number_procs`. Without one, a safe verdict holds for any number.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub number_procs: Option<usize>,
}

impl Report {
    /// What there is to say when time runs out after `nodes` nodes.
    pub(crate) fn timed_out(model: &Model, memory: MemoryModel, nodes: usize) -> Self {
        Report {
            verdict: Verdict::Unknown,
            memory,
            nodes,
            warnings: Vec::new(),
            reason: Some(Reason::Timeout.to_string()),
            trace: None,
            invariants: model
                .invariants
                .iter()
                .map(|it| print::property(model, "invariant", it))
                .collect(),
            memory_independent: !model.is_weak(),
            number_procs: model.number_procs,
        }
    }

    /// All but the warnings, which take time of their own. A search that has not ended has timed out.
    pub(crate) fn without_warnings(model: &Model, memory: MemoryModel, search: &Search) -> Self {
        let open = Report::timed_out(model, memory, search.nodes());
        match search.verdict() {
            None => open,
            Some(verdict::Verdict::Unknown(why)) => {
                Report { reason: Some(why.to_string()), ..open }
            }
            Some(verdict::Verdict::Safe) => Report { verdict: Verdict::Safe, reason: None, ..open },
            Some(verdict::Verdict::Unsafe(run)) => {
                let trace = Some(Trace::new(model, memory, run));
                Report { verdict: Verdict::Unsafe, reason: None, trace, ..open }
            }
        }
    }

    pub(crate) fn new(model: &Model, memory: MemoryModel, search: &Search) -> Self {
        Report { warnings: search.warnings(), ..Report::without_warnings(model, memory, search) }
    }
}

/// The result of [`fences`](super::fences). `Display` gives it in words.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FenceReport {
    /// Each minimal set of transitions whose guards need `fence()`, smallest first. One empty set
    /// means that the model is safe as it is. None, in a complete list, means that no fences help.
    pub fence_sets: Vec<Vec<String>>,
    /// The line of each transition in `fence_sets`, since names may repeat. For a litmus test it is
    /// a line of the model that the test becomes.
    pub fence_lines: Vec<Vec<usize>>,
    /// The memory model that was asked for.
    pub memory: MemoryModel,
    /// Whether `fence_sets` is known to hold every minimal set. Those that it holds are proved.
    pub complete: bool,
    /// Present exactly when the list may be incomplete.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The model was found to be unsafe under SC as well.
    pub unsafe_under_sc: bool,
}

impl FenceReport {
    /// `source` is the text of `model`. A search that has not ended has timed out.
    pub(crate) fn new(
        source: &str,
        model: &Model,
        memory: MemoryModel,
        search: &FenceSearch,
    ) -> Self {
        fn each<T>(
            model: &Model,
            search: &FenceSearch,
            show: impl Fn(&Transition) -> T,
        ) -> Vec<Vec<T>> {
            let sets = search.sets().iter();
            sets.map(|set| set.iter().map(|it| show(&model.transitions[it.transition])).collect())
                .collect()
        }
        let is_open = !search.is_done() && !search.is_hopeless();
        let reason = if is_open { Some(&Reason::Timeout) } else { search.incomplete() };
        FenceReport {
            fence_sets: each(model, search, |it| it.name.clone()),
            fence_lines: each(model, search, |it| Position::of(source, it.span.start).line),
            memory,
            complete: reason.is_none(),
            reason: reason.map(Reason::to_string),
            unsafe_under_sc: search.unsafe_under_sc(),
        }
    }
}
