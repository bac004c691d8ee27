//! Signs that a `safe` verdict is vacuous, from exploring small instances.
//!
//! Invariant: a warning says how far the exploration went, and claims nothing beyond that.

use std::collections::BTreeMap;

use super::{Bounds, Coverage, Exploration, Limit, Machine};
use crate::model::{MAX_PROCESSES, MemoryModel, Model, Transition, TransitionId};

/// The work spent on each instance while only an `invariant` is in doubt.
const GLANCE: usize = 3_000;
/// The work spent on each instance while a transition has yet to fire. As much again goes into
/// random walks, which reach what lies deep.
const SEARCH: usize = 25_000;
const WALK_DEPTH: usize = 60;
/// The states expanded between two looks at what has been found.
const STRIDE: usize = 8;
/// The instances explored have up to this many processes, unless a transition names more.
const PROCESSES: usize = 4;

/// A sentence for each `invariant` on variables that some run breaks, and for the transitions that
/// never fired.
pub fn warnings(model: &Model, memory: MemoryModel) -> Vec<String> {
    let widest = model.transitions.iter().map(|it| it.params.len()).max().unwrap_or(0);
    let sizes: Vec<_> = match model.number_procs {
        Some(fixed) => vec![fixed],
        None => [2, 3, 1].into_iter().chain(4..=widest.clamp(PROCESSES, MAX_PROCESSES)).collect(),
    };
    let machine = Machine::new(model, memory, 1);
    let mut survey = Survey {
        model,
        idle: (0..model.transitions.len()).collect(),
        doubted: (0..model.invariants.len())
            .filter(|&it| machine.reads_variables(&model.invariants[it]))
            .collect(),
        broken: Vec::new(),
        coverages: BTreeMap::new(),
        started: false,
    };
    for processes in sizes {
        if survey.budget() > 0 {
            let bounds = Bounds { spare: 2, ..Bounds::default() };
            survey.explore(Exploration::new(model, memory, processes, bounds));
        }
    }
    let broken =
        survey.broken.iter().map(|&(it, processes)| broken_invariant(model, it, processes));
    broken.chain(survey.idle_transitions()).collect()
}

fn count(processes: usize) -> String {
    format!("{processes} {}", if processes == 1 { "process" } else { "processes" })
}

fn broken_invariant(model: &Model, invariant: usize, processes: usize) -> String {
    let name = match &model.invariants[invariant].name {
        Some(name) => format!(" {name}"),
        None if model.invariants.len() == 1 => String::new(),
        None => format!(" number {}", invariant + 1),
    };
    format!(
        "The invariant{name} is false: a run of {} reaches a state that it rules out, and the \
         verdict ignores such runs.",
        count(processes)
    )
}

fn transition_name(model: &Model, transition: TransitionId) -> String {
    let name = &model.transitions[transition].name;
    let namesakes = |among: &[Transition]| among.iter().filter(|it| it.name == *name).count();
    match namesakes(&model.transitions) {
        1 => name.clone(),
        _ => {
            format!("{name} (number {} of that name)", namesakes(&model.transitions[..=transition]))
        }
    }
}

struct Survey<'m> {
    model: &'m Model,
    /// The transitions not yet seen to fire.
    idle: Vec<TransitionId>,
    /// The invariants on variables not yet seen broken.
    doubted: Vec<usize>,
    /// Those that were, each with a number of processes.
    broken: Vec<(usize, usize)>,
    /// By number of processes; `None` for an instance that was left unfinished.
    coverages: BTreeMap<usize, Option<Coverage>>,
    /// Some instance had a start state.
    started: bool,
}

impl Survey<'_> {
    fn budget(&self) -> usize {
        match (&self.idle[..], &self.doubted[..]) {
            ([], []) => 0,
            ([], _) => GLANCE,
            _ => SEARCH,
        }
    }

    fn explore(&mut self, mut exploration: Exploration) {
        let processes = exploration.layout().processes;
        self.started |= exploration.len() > 0;
        loop {
            self.idle.retain(|&it| !exploration.has_fired(it));
            let met = self.doubted.extract_if(.., |it| exploration.has_met_invariant(*it));
            self.broken.extend(met.map(|invariant| (invariant, processes)));
            match exploration.work() {
                work if work >= 2 * self.budget() || exploration.coverage().is_some() => break,
                work if work >= self.budget() => {
                    exploration.walk(work as u64, WALK_DEPTH, WALK_DEPTH)
                }
                _ => drop(exploration.advance(STRIDE)),
            }
        }
        self.coverages.insert(processes, exploration.coverage());
    }

    /// The largest size up to which every instance was finished, and what those left out.
    fn finished(&self) -> (usize, String) {
        let mut size = 0;
        let (mut sampled, mut bounded) = (false, false);
        for (&processes, coverage) in &self.coverages {
            match coverage {
                Some(Coverage::Exact) => {}
                Some(Coverage::Sampled) => sampled = true,
                Some(Coverage::CutOff(Limit::Buffer)) => bounded = true,
                _ => break,
            }
            size = processes;
        }
        let caveat = match (bounded, sampled) {
            (true, _) => {
                format!(
                    ", in the runs tried, whose buffers hold up to {} entries",
                    Bounds::default().buffer
                )
            }
            (_, true) => ", for the sample of open values that was tried".into(),
            _ => String::new(),
        };
        (size, caveat)
    }

    fn idle_transitions(&self) -> Vec<String> {
        // With no start state nothing fires, and that has a warning of its own.
        if !self.started {
            return Vec::new();
        }
        let (model, (size, caveat)) = (self.model, self.finished());
        let (dead, unseen): (Vec<_>, Vec<_>) = self.idle.iter().partition(|&&it| {
            model.number_procs == Some(size) || size >= model.transitions[it].params.len().max(2)
        });
        let bound = if model.number_procs.is_some() { "" } else { "up to " };
        let mut warnings = Vec::from_iter(dead.into_iter().map(|it| {
            let name = transition_name(model, it);
            format!("Transition {name} never fired with {bound}{}{caveat}.", count(size))
        }));
        if !unseen.is_empty() {
            let names: Vec<_> = unseen.into_iter().map(|it| transition_name(model, it)).collect();
            warnings.push(format!(
                "{} {} never fired in the states explored, but may in others: the exploration of \
                 small instances was cut off.",
                if names.len() == 1 { "Transition" } else { "Transitions" },
                names.join(", ")
            ));
        }
        warnings
    }
}
