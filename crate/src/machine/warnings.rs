//! Signs that a `safe` verdict is vacuous, from exploring small instances.
//!
//! Invariant: a warning claims only what is known. An exploration that was cut off says nothing
//! of the transitions that it did not see fire.

use super::{Bounds, Coverage, Exploration, Machine};
use crate::model::{
    Access, Case, Comparison, Formula, MAX_PROCESSES, MemoryModel, Model, Op, Term, Transition,
    TransitionId,
};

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

/// A sentence for each `invariant` on variables that some run breaks, and for each transition that
/// never fires. `can_fire` is asked about those that were not seen to, and may not know.
pub fn warnings(
    model: &Model,
    memory: MemoryModel,
    can_fire: impl FnMut(TransitionId) -> Option<bool>,
) -> Vec<String> {
    let widest = model.transitions.iter().map(|it| it.params.len()).max().unwrap_or(0);
    let sizes: Vec<_> = match model.number_procs {
        Some(fixed) => vec![fixed],
        None => [2, 3, 1].into_iter().chain(4..=widest.clamp(PROCESSES, MAX_PROCESSES)).collect(),
    };
    let machine = Machine::new(model, memory, 1);
    let mut survey = Survey {
        model,
        idle: (0..model.transitions.len())
            .filter(|&it| model.copies(it).start == it && !is_alarm(model, &model.transitions[it]))
            .collect(),
        doubted: (0..model.invariants.len())
            .filter(|&it| machine.reads_variables(&model.invariants[it]))
            .collect(),
        broken: Vec::new(),
        is_exact: true,
        started: false,
    };
    for &processes in &sizes {
        if survey.budget() > 0 {
            let bounds = Bounds { spare: 2, ..Bounds::default() };
            survey.explore(Exploration::new(model, memory, processes, bounds));
        }
    }
    let broken =
        survey.broken.iter().map(|&(it, processes)| broken_invariant(model, it, processes));
    let largest = sizes.into_iter().max().unwrap_or(0);
    broken.chain(survey.idle_transitions(largest, can_fire)).collect()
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
    let is_namesake =
        |&id: &TransitionId| model.transitions[id].name == *name && model.copies(id).start == id;
    let namesakes = |end: TransitionId| (0..end).filter(is_namesake).count();
    match namesakes(model.transitions.len()) {
        1 => name.clone(),
        _ => {
            format!("{name} (number {} of that name)", namesakes(transition + 1))
        }
    }
}

/// Whether the values that the transition writes make a state unsafe by themselves. It is there to
/// raise the alarm, so in a safe model it must never fire.
fn is_alarm(model: &Model, transition: &Transition) -> bool {
    let written = |read: &Access| {
        let update = transition.updates.iter().find(|it| it.target.var == read.var)?;
        match update.cases() {
            [Case { condition: Formula::Const(true), value }] if value.reads().count() == 0 => {
                Some(value)
            }
            _ => None,
        }
    };
    // If it speaks of one process, whichever cell of an array is written can be the one that is read.
    let is_about_one = |formula: &Formula| {
        let mut first = None;
        !formula.any_read(|read| {
            !read.indices.is_empty() && *first.get_or_insert(read.indices.clone()) != read.indices
        })
    };
    model.unsafes.iter().any(|it| is_about_one(&it.formula) && follows(&it.formula, &written))
}

/// Whether the formula holds whatever the cells that have no `written` value are.
fn follows<'t>(formula: &'t Formula, written: &impl Fn(&Access) -> Option<&'t Term>) -> bool {
    let value = |side: &'t Term| match side {
        Term::Read(read) => written(read),
        _ => Some(side).filter(|_| side.reads().count() == 0),
    };
    match formula {
        Formula::And(parts) => parts.iter().all(|part| follows(part, written)),
        Formula::Or(parts) => parts.iter().any(|part| follows(part, written)),
        Formula::Compare(Comparison { op, left, right, .. }) => {
            match (op, value(left), value(right)) {
                (Op::Eq, Some(left), Some(right)) => left == right,
                (Op::Ne, Some(left), Some(right)) => left != right,
                (Op::Lt, Some(Term::Sum(left, _)), Some(Term::Sum(right, _))) => left < right,
                (Op::Le, Some(Term::Sum(left, _)), Some(Term::Sum(right, _))) => left <= right,
                _ => false,
            }
        }
        _ => false,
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
    /// Each instance so far was explored in full.
    is_exact: bool,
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
            self.idle.retain(|&it| !self.model.copies(it).any(|it| exploration.has_fired(it)));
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
        self.is_exact &= exploration.coverage() == Some(Coverage::Exact);
    }

    /// `size` is that of the largest instance.
    fn idle_transitions(
        &self,
        size: usize,
        mut can_fire: impl FnMut(TransitionId) -> Option<bool>,
    ) -> Vec<String> {
        let is_whole = self.is_exact && self.model.number_procs.is_some();
        let warning = |&transition: &TransitionId| {
            let name = transition_name(self.model, transition);
            let mut answers = self.model.copies(transition).map(&mut can_fire);
            let open = (!is_whole).then(|| answers.find(|it| *it != Some(false))).flatten();
            match open.unwrap_or(Some(false)) {
                Some(false) => {
                    Some(format!("Transition {name} never fired, and no run can fire it."))
                }
                None if self.is_exact => {
                    Some(format!("Transition {name} never fired with up to {}.", count(size)))
                }
                _ => None,
            }
        };
        // With no start state nothing fires, and that has a warning of its own.
        self.idle.iter().filter(|_| self.started).filter_map(warning).collect()
    }
}
