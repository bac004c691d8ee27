//! Making an unsafe run short enough to read.
//!
//! Moves are dropped for as long as the rest still ends in an unsafe state. What is left names the
//! few instances and actors that matter, and a breadth-first exploration of only those may find a
//! shorter way still. Last, the processes that play no part go.
//!
//! Invariant: a run is replaced only by a smaller one that has been through [`replay`].

use super::interleave::Action;
use super::{Bounds, Exploration, Firing, Machine, Move, Run, State, Step, replay};
use crate::model::{
    Cell, Comparison, Formula, Identifier, MemoryModel, Model, Op, Proc, Process, Sort, Term, Value,
};

/// The moves that may be tried in dropping others.
const TRIES: usize = 60_000;

/// A run that is no longer than `run`, which must be unsafe, and has no more processes. Exploring
/// may take `work`, in the units of [`Exploration::work`].
pub fn shorten(model: &Model, memory: MemoryModel, run: Run, mut work: usize) -> Run {
    let mut run = without_idle_processes(model, memory, without_detours(model, memory, run));

    for restricted in [with_its_instances, with_its_actors] {
        let found = shortest(&restricted(model, &run), memory, run.processes, &mut work);
        let is_better =
            |it: &Run| it.moves.len() < run.moves.len() && replay(model, memory, it).is_ok();
        if let Some(shorter) = found.filter(is_better) {
            run = without_idle_processes(model, memory, shorter);
        }
    }
    run
}

fn without_detours(model: &Model, memory: MemoryModel, run: Run) -> Run {
    let Ok(replayed) = replay(model, memory, &run) else { return run };
    let (mut firings, mut actions) = (Vec::new(), Vec::new());
    for (next, step) in run.moves.iter().zip(&replayed.steps) {
        actions.push(match (next, step) {
            (_, &Step::Landed { origin, .. }) => Action::Land(firing_of(actions[origin])),
            _ => Action::Fire(firings.len()),
        });
        if let Move::Fire(firing) = next {
            firings.push(firing.clone());
        }
    }
    let machine = &Machine::new(model, memory, run.processes);
    let states = vec![replayed.states[0].clone()];
    let mut pruning =
        Pruning { machine, firings, actions: Vec::new(), states, moves: Vec::new(), tries: TRIES };
    if !pruning.adopt(&actions) {
        return run;
    }
    while pruning.drop_stretches() | pruning.drop_singly() {}
    let shorter = Run { moves: pruning.moves, ..run.clone() };
    if replay(model, memory, &shorter).is_ok() { shorter } else { run }
}

fn firing_of((Action::Fire(index) | Action::Land(index)): Action) -> usize {
    index
}

/// An unsafe run, as it is being cut down.
struct Pruning<'a> {
    machine: &'a Machine<'a>,
    firings: Vec<Firing>,
    actions: Vec<Action>,
    /// The start state, and the state after each action.
    states: Vec<State>,
    moves: Vec<Move>,
    tries: usize,
}

impl Pruning<'_> {
    /// Takes the actions up to the first unsafe state, unless an `invariant` rules them out.
    fn adopt(&mut self, actions: &[Action]) -> bool {
        let (mut states, mut moves) = (vec![self.states[0].clone()], Vec::new());
        loop {
            let mut state = states[moves.len()].clone();
            if self.machine.ruled_out_by(&state).is_some() {
                return false;
            } else if self.is_unsafe(&state) {
                self.tries = self.tries.saturating_sub(2 * moves.len());
                (self.actions, self.states, self.moves) =
                    (actions[..moves.len()].to_vec(), states, moves);
                return true;
            }
            let next = actions.get(moves.len());
            let Some(made) =
                next.and_then(|it| it.perform(self.machine, &self.firings, &mut state))
            else {
                return false;
            };
            moves.push(made);
            states.push(state);
        }
    }

    fn is_unsafe(&self, state: &State) -> bool {
        matches!(self.machine.first_match(state, &self.machine.model.unsafes), Ok(Some(_)))
    }

    /// Tries the run without the actions at `dropped`, which are in order. A firing that this
    /// disables goes too if `cascades`, and otherwise ends the try.
    fn try_without(&mut self, dropped: &[usize], cascades: bool) -> bool {
        let mut state = self.states[dropped[0]].clone();
        let mut kept = self.actions[..dropped[0]].to_vec();
        for at in (dropped[0]..self.actions.len()).filter(|at| dropped.binary_search(at).is_err()) {
            let action = self.actions[at];
            self.tries = self.tries.saturating_sub(1);
            match action.perform(self.machine, &self.firings, &mut state) {
                Some(_) => kept.push(action),
                None if cascades || matches!(action, Action::Land(_)) => {}
                None => return false,
            }
        }
        self.tries = self.tries.saturating_sub(2);
        self.is_unsafe(&state) && self.adopt(&kept)
    }

    /// Drops consecutive firings of one process, such as a lap of its loop, the longest first.
    fn drop_stretches(&mut self) -> bool {
        let before = self.actions.len();
        for process in self.machine.layout.each_process() {
            let mut from = 0;
            while self.tries > 0 {
                let is_own = |&at: &usize| matches!(self.actions[at], Action::Fire(it) if mover(self.machine.model, &self.firings[it]).unwrap_or(0) == process);
                let own: Vec<usize> = (0..self.actions.len()).filter(is_own).skip(from).collect();
                if own.is_empty() {
                    break;
                }
                let mut ends = (1..=own.len()).rev();
                from +=
                    usize::from(!ends.any(|end| {
                        self.tries > 0 && self.try_without(&own[..end], end == own.len())
                    }));
            }
        }
        self.actions.len() < before
    }

    /// Drops one move, and all that depends on it.
    fn drop_singly(&mut self) -> bool {
        let before = self.actions.len();
        for at in (0..before).rev() {
            if at < self.actions.len() && self.tries > 0 {
                self.try_without(&[at], true);
            }
        }
        self.actions.len() < before
    }
}

/// The parameter that acts or, where the model does not say, the first.
fn mover(model: &Model, firing: &Firing) -> Option<Process> {
    firing.processes.get(model.transitions[firing.transition].actor.unwrap_or(0)).copied()
}

fn firings(run: &Run) -> impl Iterator<Item = &Firing> {
    run.moves.iter().filter_map(|next| match next {
        Move::Fire(firing) => Some(firing),
        Move::Land { .. } => None,
    })
}

fn is_process(param: usize, process: Process) -> Formula {
    let [left, right] = [Proc::Bound(param), Proc::Named(process.into())].map(Term::Process);
    Formula::Compare(Comparison {
        op: Op::Eq,
        sort: Sort::Proc,
        left,
        right,
        span: Default::default(),
    })
}

/// The model in which each transition also needs one of the formulas that `allowed` gives it.
fn restricted(model: &Model, allowed: impl Fn(usize) -> Vec<Formula>) -> Model {
    let mut model = model.clone();
    for (id, transition) in model.transitions.iter_mut().enumerate() {
        let guard = std::mem::replace(&mut transition.guard, Formula::Const(true));
        transition.guard = Formula::And(vec![Formula::Or(allowed(id)), guard]);
    }
    model
}

fn with_its_instances(model: &Model, run: &Run) -> Model {
    let instance = |firing: &Firing| {
        Formula::And(
            firing.processes.iter().enumerate().map(|(at, &it)| is_process(at, it)).collect(),
        )
    };
    restricted(model, |id| firings(run).filter(|it| it.transition == id).map(instance).collect())
}

fn with_its_actors(model: &Model, run: &Run) -> Model {
    let acts = |&process: &Process| firings(run).any(|it| mover(model, it) == Some(process));
    let actors: Vec<Process> = (0..run.processes as Process).filter(acts).collect();
    restricted(model, |id| match &model.transitions[id] {
        it if it.params.is_empty() => vec![Formula::Const(true)],
        it => actors.iter().map(|&actor| is_process(it.actor.unwrap_or(0), actor)).collect(),
    })
}

/// A shortest unsafe run, if one is found before `work` is used up.
fn shortest(model: &Model, memory: MemoryModel, processes: usize, work: &mut usize) -> Option<Run> {
    let bounds = Bounds { buffer: 4, ..Bounds::default() };
    let mut exploration =
        (*work > 0).then(|| Exploration::new(model, memory, processes, bounds))?;
    let mut found = exploration.counterexample();
    while found.is_none() && exploration.work() < *work && exploration.coverage().is_none() {
        exploration.advance(8);
        found = exploration.counterexample();
    }
    *work = work.saturating_sub(exploration.work());
    found
}

fn without_idle_processes(model: &Model, memory: MemoryModel, mut run: Run) -> Run {
    for process in (0..run.processes as Process).rev().filter(|_| model.number_procs.is_none()) {
        if run.processes > 1 && firings(&run).all(|it| !it.processes.contains(&process)) {
            let smaller = without_process(model, &run, process);
            if replay(model, memory, &smaller).is_ok() {
                run = smaller;
            }
        }
    }
    run
}

/// The later processes move down, and a value that named the one that goes names an outsider.
fn without_process(model: &Model, run: &Run, gone: Process) -> Run {
    let renamed = |process: Process| process - Process::from(process > gone);
    let values = |values: &[(Cell, Value)]| {
        let stays =
            |it: &&(Cell, Value)| !it.0.indices[..model.vars[it.0.var].arity].contains(&gone);
        let moved = |&(cell, value): &(Cell, Value)| {
            let value = match value {
                _ if Some(cell.var) == model.sys_procs => {
                    Value::Number((run.processes as i64 - 1).into())
                }
                Value::Proc(id) if id == Identifier::of(gone) => {
                    Value::Proc(Identifier(id.0 - Identifier::GAP / 2))
                }
                Value::Proc(id) if id > Identifier::of(gone) => {
                    Value::Proc(Identifier(id.0 - Identifier::GAP))
                }
                other => other,
            };
            (Cell { indices: cell.indices.map(renamed), ..cell }, value)
        };
        values.iter().filter(stays).map(moved).collect()
    };
    let moves = run.moves.iter().map(|next| match next {
        Move::Fire(it) => Move::Fire(Firing {
            transition: it.transition,
            processes: it.processes.iter().copied().map(renamed).collect(),
            choices: values(&it.choices),
        }),
        &Move::Land { process, entry } => Move::Land { process: renamed(process), entry },
    });
    Run { processes: run.processes - 1, initial: values(&run.initial), moves: moves.collect() }
}
