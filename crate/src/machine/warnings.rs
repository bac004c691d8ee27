//! Signs that a `safe` verdict is vacuous, from exploring small instances.
//!
//! Invariant: a warning says how far the exploration went, and claims nothing beyond that.

use super::{Bounds, Coverage, Exploration, Limit, Machine};
use crate::model::{MAX_PROCESSES, MemoryModel, Model};

/// The states expanded in each instance while only an `invariant` is in doubt.
const GLANCE: usize = 1_000;
/// The states expanded in each instance while a transition has yet to fire. As many again are
/// visited by random walks, which reach what lies deep.
const SEARCH: usize = 8_000;
const WALK_DEPTH: usize = 100;
/// The states expanded between two looks at what has been found.
const STRIDE: usize = 16;
/// The instances explored have up to this many processes, unless a transition names more.
const PROCESSES: usize = 4;

/// One sentence for each transition that never fired, and for each `invariant` on variables that
/// some run breaks.
pub fn warnings(model: &Model, memory: MemoryModel) -> Vec<String> {
    let widest = model.transitions.iter().map(|it| it.params.len()).max().unwrap_or(0);
    let most = widest.clamp(PROCESSES, MAX_PROCESSES);
    let sizes: Vec<_> = match model.number_procs {
        Some(fixed) => vec![fixed],
        None => [2, 3, 1].into_iter().chain(4..=most).collect(),
    };
    let machine = Machine::new(model, memory, 1);
    let mut survey = Survey {
        idle: (0..model.transitions.len()).collect(),
        doubted: (0..model.invariants.len())
            .filter(|&it| machine.reads_variables(&model.invariants[it]))
            .collect(),
        broken: Vec::new(),
        coverages: Vec::new(),
        started: false,
    };
    for processes in sizes {
        if !(survey.idle.is_empty() && survey.doubted.is_empty()) {
            let bounds = Bounds { spare: 2, ..Bounds::default() };
            survey.explore(Exploration::new(model, memory, processes, bounds));
        }
    }

    let size = match model.number_procs {
        Some(fixed) => count(fixed),
        None => format!("up to {most} processes"),
    };
    // With no start state nothing fires, and that has a warning of its own.
    let idle = survey.idle.iter().filter(|_| survey.started).map(|&it| {
        let name = &model.transitions[it].name;
        let namesakes =
            |all: &[crate::model::Transition]| all.iter().filter(|it| it.name == *name).count();
        let which = match namesakes(&model.transitions) {
            1 => String::new(),
            _ => format!(" (number {} of that name)", namesakes(&model.transitions[..=it])),
        };
        format!("Transition {name}{which} never fired with {size}{}.", survey.caveat())
    });
    let broken = survey.broken.iter().map(|&(invariant, processes)| {
        let name = match &model.invariants[invariant].name {
            Some(name) => format!("The invariant {name}"),
            None if model.invariants.len() == 1 => "The invariant".into(),
            None => format!("The invariant number {}", invariant + 1),
        };
        format!(
            "{name} is false: a run of {} reaches a state that it rules out, and the verdict \
             ignores such runs.",
            count(processes)
        )
    });
    broken.chain(idle).collect()
}

fn count(processes: usize) -> String {
    format!("{processes} {}", if processes == 1 { "process" } else { "processes" })
}

struct Survey {
    /// The transitions not yet seen to fire.
    idle: Vec<usize>,
    /// The invariants on variables not yet seen broken.
    doubted: Vec<usize>,
    /// Those that were, each with a number of processes.
    broken: Vec<(usize, usize)>,
    /// Of each instance; `None` if it was left unfinished.
    coverages: Vec<Option<Coverage>>,
    /// Some instance had a start state.
    started: bool,
}

impl Survey {
    fn explore(&mut self, mut exploration: Exploration) {
        self.started |= exploration.len() > 0;
        let mut expanded = 0;
        while exploration.coverage().is_none() && expanded < self.budget() {
            exploration.advance(STRIDE);
            expanded += STRIDE;
            self.note(&exploration);
        }
        if exploration.coverage().is_none() {
            exploration.walk(0, self.budget(), WALK_DEPTH);
        }
        self.note(&exploration);
        self.coverages.push(exploration.coverage());
    }

    fn budget(&self) -> usize {
        match (&self.idle[..], &self.doubted[..]) {
            ([], []) => 0,
            ([], _) => GLANCE,
            _ => SEARCH,
        }
    }

    fn note(&mut self, exploration: &Exploration) {
        self.idle.retain(|&it| !exploration.has_fired(it));
        let met = self.doubted.extract_if(.., |it| exploration.has_met_invariant(*it));
        self.broken.extend(met.map(|invariant| (invariant, exploration.layout().processes)));
    }

    /// What the explorations left out.
    fn caveat(&self) -> String {
        let within = |allowed: &[Coverage]| {
            self.coverages.iter().all(|it| it.is_some_and(|it| allowed.contains(&it)))
        };
        if within(&[Coverage::Exact]) {
            String::new()
        } else if within(&[Coverage::Exact, Coverage::Sampled]) {
            ", for the sample of open values that was tried".into()
        } else if within(&[Coverage::Exact, Coverage::CutOff(Limit::Buffer)]) {
            format!(
                ", in the runs tried, whose buffers hold up to {} entries",
                Bounds::default().buffer
            )
        } else {
            " in the states explored, though it may in others: the exploration was cut off".into()
        }
    }
}
