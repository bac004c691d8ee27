//! From the search's sketch to a run: fill in the open values, interleave, and trim.
//!
//! Invariant: the run that comes out has been through [`replay`].

use std::collections::VecDeque;

use super::interleave::{Action, Interleaver, Stuck};
use super::{Firing, Machine, Move, Refusal, Run, Sketch, State, replay};
use crate::model::{Cell, MemoryModel, Model, Value};

/// The states that one call may visit.
const BUDGET: usize = 60_000;
/// How many ways to fill in the sketch's open values are tried.
const ATTEMPTS: usize = 48;
/// How generous the candidates for open values are.
const SPARE: usize = 2;

/// Finds a run that follows the sketch to an unsafe state. It stops at the first such state, and
/// lands no entry that it could do without.
pub fn schedule(model: &Model, memory: MemoryModel, sketch: &Sketch) -> Result<Run, Refusal> {
    let machine = Machine::checked(model, memory, sketch.processes)?;
    for (index, firing) in sketch.firings.iter().enumerate() {
        machine.check_firing(firing).map_err(|it| it.at(index))?;
    }
    let mut budget = BUDGET;
    let mut furthest = match attempt(&machine, sketch, &mut budget) {
        Ok(run) => return Ok(run),
        Err(stuck) => stuck,
    };
    // Open values seldom matter. When one is to blame, try others in its place.
    let mut waiting = VecDeque::from(variations(&machine, sketch, &furthest.blamed));
    for _ in 1..ATTEMPTS {
        let Some(varied) = waiting.pop_front().filter(|_| budget > 0) else { break };
        match attempt(&machine, &varied, &mut budget) {
            Ok(run) => return Ok(run),
            Err(stuck) if stuck.blamed != furthest.blamed && stuck.fired >= furthest.fired => {
                for next in variations(&machine, &varied, &stuck.blamed).into_iter().rev() {
                    waiting.push_front(next);
                }
                furthest = stuck;
            }
            Err(_) => {}
        }
    }
    Err(furthest.refusal)
}

/// For a sketch that no run follows: the moves of the try that came furthest, and then the firing
/// that it could not make, if that is what stopped it. This is not a run to be trusted.
pub fn furthest(model: &Model, memory: MemoryModel, sketch: &Sketch) -> Option<Run> {
    let machine = &Machine::checked(model, memory, sketch.processes).ok()?;
    let Stuck { refusal, path, .. } = attempt(machine, sketch, &mut { BUDGET }).err()?;
    let (path, mut run) = (path?, machine.start(&sketch.initial).ok()?);
    let mut state = machine.initial_state(&run.initial).ok()?;
    let firings: Vec<_> = sketch.firings.iter().map(|it| with_choices(machine, it)).collect();
    run.moves.extend(path.iter().map_while(|it| it.perform(machine, &firings, &mut state)));
    let refused = refusal.step.filter(|&it| !path.contains(&Action::Fire(it)));
    run.moves.extend(refused.map(|it| Move::Fire(firings[it].clone())));
    Some(run)
}

fn attempt(machine: &Machine, sketch: &Sketch, budget: &mut usize) -> Result<Run, Stuck> {
    let mut run = machine.start(&sketch.initial)?;
    let start = machine.initial_state(&run.initial)?;
    let firings: Vec<_> = sketch.firings.iter().map(|it| with_choices(machine, it)).collect();
    let mut actions = Interleaver::new(machine, &firings).search(start.clone(), budget)?;

    let mut index = actions.len();
    while let Some(landing) = actions[..index].iter().rposition(|it| matches!(it, Action::Land(_)))
    {
        let mut without = actions.clone();
        without.remove(landing);
        index = landing;
        if let Some(moves) = perform(machine, &start, &firings, &without) {
            without.truncate(moves.len());
            actions = without;
            index = actions.len();
        }
    }
    run.moves = perform(machine, &start, &firings, &actions).unwrap_or_default();
    replay(machine.model, machine.memory, &run)?;
    Ok(run)
}

fn given(values: &[(Cell, Value)], cell: Cell) -> Option<Value> {
    values.iter().find(|it| it.0 == cell).map(|it| it.1)
}

/// The firing with exactly one value for each `?`.
fn with_choices(machine: &Machine, firing: &Firing) -> Firing {
    let pick = |cell: Cell| {
        (cell, given(&firing.choices, cell).unwrap_or_else(|| machine.candidates(cell.var, 1)[0]))
    };
    Firing { choices: machine.chosen_cells(firing).map(pick).collect(), ..firing.clone() }
}

/// The sketch with one more value settled, for each blamed cell that it leaves open.
fn variations(machine: &Machine, sketch: &Sketch, blamed: &[Cell]) -> Vec<Sketch> {
    let mut variations = Vec::new();
    let mut start = machine.unsolved(&sketch.initial);
    if blamed.is_empty() || start.propagate(machine).is_err() {
        return variations;
    }
    for &cell in blamed {
        let position = machine.layout.position(cell);
        if start.values[position].is_none() {
            for value in start.options(machine, position, SPARE) {
                let mut varied = sketch.clone();
                varied.initial.push((cell, value));
                variations.push(varied);
            }
        }
        for (index, firing) in sketch.firings.iter().enumerate() {
            let open = given(&firing.choices, cell).is_none();
            if open && machine.chosen_cells(firing).any(|it| it == cell) {
                for &value in &machine.candidates(cell.var, SPARE)[1..] {
                    let mut varied = sketch.clone();
                    varied.firings[index].choices.push((cell, value));
                    variations.push(varied);
                }
            }
        }
    }
    variations
}

/// The actions as moves, up to the first unsafe state, if they are legal and reach one.
fn perform(
    machine: &Machine,
    start: &State,
    firings: &[Firing],
    actions: &[Action],
) -> Option<Vec<Move>> {
    let mut state = start.clone();
    let mut moves = Vec::new();
    loop {
        if machine.first_match(&state, &machine.model.invariants).ok()?.is_some() {
            return None;
        }
        if machine.first_match(&state, &machine.model.unsafes).ok()?.is_some() {
            return Some(moves);
        }
        moves.push(actions.get(moves.len())?.perform(machine, firings, &mut state)?);
    }
}
