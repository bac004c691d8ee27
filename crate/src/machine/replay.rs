//! Following a written run, move by move.
//!
//! Invariant: nothing in a run is trusted. It may come from the search, a link or a user's hand,
//! and whatever is wrong with it gives a [`Refusal`].

use rustc_hash::FxHashMap;

use super::eval::Evaluator;
pub use super::fire::Match;
use super::{Firing, Machine, Move, Refusal, Run, State};
use crate::model::{Cell, MemoryModel, Model, Process, Sort, Value};
use crate::text::Span;

/// All that happens along a run.
#[derive(Clone, Debug, PartialEq)]
pub struct Replay {
    /// The start state, then the state after each move.
    pub states: Vec<State>,
    /// One for each move.
    pub steps: Vec<Step>,
    /// The `unsafe` that holds in the last state, and its weak reads.
    pub violation: Option<(Match, Vec<Read>)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    Fired {
        /// The weak cells on which its guard and its values rest, each once.
        reads: Vec<Read>,
        /// Weak or not.
        writes: Vec<(Cell, Value)>,
        /// Its weak writes went into its actor's buffer, not to memory.
        buffered: bool,
    },
    Landed {
        /// The index of the move that issued the entry.
        origin: usize,
        writes: Vec<(Cell, Value)>,
    },
}

/// A read of a weak cell.
#[derive(Clone, Debug, PartialEq)]
pub struct Read {
    pub reader: Process,
    pub cell: Cell,
    pub value: Value,
    /// The index of the move that issued the write it saw; `None` for the start value.
    pub from: Option<usize>,
    /// It came from the reader's own buffer.
    pub forwarded: bool,
    /// If the read is stale: the move that issued a newer, different value, which still waits in
    /// another process's buffer.
    pub missed: Option<usize>,
}

/// Checks that the run starts in `init`, makes only legal moves, passes no state that matches an
/// `invariant`, and ends in an unsafe state.
pub fn replay(model: &Model, memory: MemoryModel, run: &Run) -> Result<Replay, Refusal> {
    let machine = Machine::checked(model, memory, run.processes)?;
    let replay = machine.follow(run)?;
    for (moves, state) in replay.states.iter().enumerate() {
        if let Some(found) = machine.first_match(state, &model.invariants)? {
            return Err(Refusal { step: moves.checked_sub(1), ..machine.refuse_invariant(&found) });
        }
    }
    if replay.violation.is_none() {
        return Err(machine.refuse_safe_end());
    }
    Ok(replay)
}

/// For each cell that has been written, the move that issued the value now in memory.
type Writers = FxHashMap<Cell, usize>;

impl<'m> Machine<'m> {
    /// Like [`replay`], but the run may end anywhere and may pass an `invariant`.
    pub fn follow(&self, run: &Run) -> Result<Replay, Refusal> {
        let mut state = self.initial_state(&run.initial)?;
        let mut writers = Writers::default();
        let (mut states, mut steps) = (Vec::new(), Vec::new());
        for (index, next) in run.moves.iter().enumerate() {
            states.push(state.clone());
            steps
                .push(self.step(&mut state, next, index, &mut writers).map_err(|it| it.at(index))?);
        }
        let violation = self.first_match(&state, &self.model.unsafes)?.map(|found| {
            let reads = self.weak_reads(&state, &writers, found.cells.iter().copied());
            (found, reads)
        });
        states.push(state);
        Ok(Replay { states, steps, violation })
    }

    /// Makes the run's move at `index`, for a caller that chooses each move by the state before it.
    pub fn make(&self, state: &mut State, next: &Move, index: usize) -> Result<Step, Refusal> {
        self.step(state, next, index, &mut Writers::default())
    }

    fn step(
        &self,
        state: &mut State,
        next: &Move,
        index: usize,
        writers: &mut Writers,
    ) -> Result<Step, Refusal> {
        match next {
            Move::Fire(firing) => {
                self.check_firing(firing)?;
                let effect =
                    self.effect(state, firing).map_err(|it| self.refuse_firing(firing, &it))?;
                let cells = effect.reads.iter().map(|&cell| (cell, self.actor(firing)));
                let reads = self.weak_reads(state, writers, cells);
                let buffered = self.apply(state, firing, &effect, index);
                if !buffered {
                    writers.extend(effect.writes.iter().map(|write| (write.0, index)));
                }
                Ok(Step::Fired { reads, writes: effect.writes, buffered })
            }
            &Move::Land { process, entry } => {
                if !self.may_land(state, process, entry) {
                    let owner = usize::from(process) + 1;
                    let message = format!("The buffer of #{owner} cannot land that entry now.");
                    return Err(Refusal::new(message, Span::default()));
                }
                let entry = self.land(state, process, entry);
                writers.extend(entry.writes.iter().map(|write| (write.0, entry.origin)));
                Ok(Step::Landed { origin: entry.origin, writes: entry.writes })
            }
        }
    }

    fn weak_reads(
        &self,
        state: &State,
        writers: &Writers,
        cells: impl Iterator<Item = (Cell, Option<Process>)>,
    ) -> Vec<Read> {
        let mut reads = Vec::new();
        for (cell, reader) in cells.filter(|(cell, _)| self.model.vars[cell.var].weak) {
            let Some(reader) = reader else { continue };
            let value = self.view(state, Some(reader), cell);
            let own = state.buffered(reader, cell).map(|(origin, _)| origin);
            let from = own.or(writers.get(&cell).copied());
            let missed = (self.layout.each_process())
                .filter_map(|other| state.buffered(other, cell))
                .filter(|&(origin, waiting)| Some(origin) > from && waiting != value)
                .map(|(origin, _)| origin)
                .max();
            let read = Read { reader, cell, value, from, forwarded: own.is_some(), missed };
            if !reads.contains(&read) {
                reads.push(read);
            }
        }
        reads
    }

    /// The state with these values and empty buffers, if `init` allows it.
    pub(super) fn initial_state(&self, initial: &[(Cell, Value)]) -> Result<State, Refusal> {
        self.check_values(initial)?;
        let given: FxHashMap<Cell, Value> = initial.iter().copied().collect();
        let value = |cell: &Cell| {
            given.get(cell).copied().ok_or_else(|| {
                let message = format!("The run gives {} no start value.", self.cell_text(*cell));
                Refusal::new(message, self.model.vars[cell.var].span)
            })
        };
        let memory = self.layout.cells().iter().map(value).collect::<Result<Vec<_>, _>>()?;
        for constraint in self.init_constraints() {
            let read = |cell, _| Some(memory[self.layout.position(cell)]);
            let mut eval = Evaluator::new(self.layout.processes, &constraint.env, read);
            if eval.formula(constraint.formula)? != Some(true) {
                return Err(self.refuse_start(&eval.evidence));
            }
        }
        Ok(State { memory, buffers: vec![Vec::new(); self.layout.processes] })
    }

    /// Refuses a cell that this instance lacks, and a value of the wrong sort.
    pub(super) fn check_values(&self, values: &[(Cell, Value)]) -> Result<(), Refusal> {
        for &(cell, value) in values {
            if !self.layout.contains(cell) {
                let message = "The run names a cell that the model does not have.";
                return Err(Refusal::new(message, Span::default()));
            }
            let var = &self.model.vars[cell.var];
            let fits = match (var.sort, value) {
                (Sort::Enum(of), Value::Constructor(index)) => {
                    (index as usize) < self.model.types[of].constructors.len()
                }
                (Sort::Int, Value::Number(number)) => number.is_integer(),
                (Sort::Real, Value::Number(_))
                | (Sort::Abstract(_), Value::Abstract(_))
                | (Sort::Proc, Value::Proc(_)) => true,
                _ => false,
            };
            if !fits || self.sys_procs().is_some_and(|it| it.0 == cell && it.1 != value) {
                let message = format!("{} cannot hold that value.", self.cell_text(cell));
                return Err(Refusal::new(message, var.span));
            }
        }
        Ok(())
    }

    /// Refuses a firing that is no instance of a transition.
    pub(super) fn check_firing(&self, firing: &Firing) -> Result<(), Refusal> {
        let Some(transition) = self.model.transitions.get(firing.transition) else {
            let message = "The run names a transition that the model does not have.";
            return Err(Refusal::new(message, Span::default()));
        };
        let (processes, count) = (&firing.processes, transition.params.len());
        let fits = |(at, process): (usize, &Process)| {
            usize::from(*process) < self.layout.processes && !processes[..at].contains(process)
        };
        if processes.len() != count || !processes.iter().enumerate().all(fits) {
            let message = format!("{} needs {count} distinct running processes.", transition.name);
            return Err(Refusal::new(message, transition.header_span));
        }
        self.check_values(&firing.choices)
    }
}
