//! From a sketch to a run.

use fastrand::Rng;

use super::*;
use crate::model::{
    Access, Comparison, Formula, MemoryModel, Op, Proc, Property, Sort, Term, Value,
};
use crate::random::generate;
use crate::samples;

fn sketch(model: &Model, processes: usize, text: &str) -> Sketch {
    Sketch { processes, initial: Vec::new(), firings: firings(model, text) }
}

#[test]
fn it_lands_nothing_that_it_can_do_without_and_stops_when_unsafe() {
    let model = model(MUTEX);
    let run = schedule(&model, Tso, &sketch(&model, 2, "req 0, enter 0, req 1, enter 1, exit 0"))
        .unwrap();
    assert_eq!(
        run.moves,
        Vec::from_iter(
            firings(&model, "req 0, enter 0, req 1, enter 1").into_iter().map(Move::Fire)
        )
    );
}

#[test]
fn a_refusal_names_the_guard_at_which_the_furthest_try_stuck() {
    let model = model(&MUTEX.replace("Want &&", "Want && fence() &&"));
    for memory in [Sc, Tso, Pso] {
        let refusal =
            schedule(&model, memory, &sketch(&model, 2, "req 0, enter 0, req 1, enter 1"));
        assert_eq!(
            refusal.unwrap_err().message,
            "enter(#2) is disabled: X[#1] = False does not hold."
        );
    }
}

#[test]
fn open_values_are_chosen_to_suit_guards_and_invariants() {
    let model = model(
        "type kind = Boss | Worker | Guest  const Kind[proc] : kind  var Pick : kind  var Done : bool
         init { Done = False && Pick = Boss } unsafe { Done = True }
         invariant (p q) { Kind[p] = Boss && Kind[q] = Boss }
         transition choose () { Pick := ? }
         transition go (p) requires { Pick = Guest && forall_other j. Kind[j] = Guest } { Done := True }",
    );
    assert_eq!(schedule(&model, Tso, &sketch(&model, 4, "choose, go 0")).unwrap().moves.len(), 2);
}

/// A random run in which writes linger, and the state in which it ends.
fn wander(machine: &Machine, firings: usize, rng: &mut Rng) -> Option<(Sketch, State)> {
    let initial = machine.start(&[]).ok()?.initial;
    let mut state = machine.initial_state(&initial).unwrap();
    let mut sketch = Sketch { processes: machine.layout.processes, initial, firings: Vec::new() };
    while sketch.firings.len() < firings {
        let enabled: Vec<_> =
            machine.offers(&state).into_iter().filter(|it| it.refusal.is_none()).collect();
        match (rng.choice(enabled), rng.choice(machine.landings(&state))) {
            (offer, Some((process, entry))) if offer.is_none() || rng.u8(..3) == 0 => {
                machine.land(&mut state, process, entry);
            }
            (Some(offer), _) => {
                let effect = machine.effect(&state, &offer.firing).unwrap();
                machine.apply(&mut state, &offer.firing, &effect, 0);
                sketch.firings.push(offer.firing);
            }
            _ => break,
        }
    }
    Some((sketch, state))
}

/// Holds when each private cell of a finite sort is as in the state.
fn as_in(machine: &Machine, state: &State) -> Property {
    let literal = |(cell, value): (&crate::model::Cell, &Value)| {
        let var = &machine.model.vars[cell.var];
        let (&Value::Constructor(index), Sort::Enum(_), false) = (value, var.sort, var.weak) else {
            return None;
        };
        let indices = cell.indices[..var.arity].iter().map(|&it| Proc::Named(it.into())).collect();
        let left = Term::Read(Access { var: cell.var, indices, viewer: None });
        let right = Term::Constructor(index);
        Some(Formula::Compare(Comparison {
            op: Op::Eq,
            sort: var.sort,
            left,
            right,
            span: var.span,
        }))
    };
    let literals = machine.layout.cells().iter().zip(&state.memory).filter_map(literal).collect();
    Property {
        name: None,
        params: Vec::new(),
        formula: Formula::And(literals),
        span: Default::default(),
    }
}

/// Whether a random run is found again from its firings alone.
fn is_found_again(source: &str, memory: MemoryModel, firings: usize, seed: u64) -> bool {
    let mut model = Model { invariants: Vec::new(), ..model(source) };
    let machine = Machine::new(&model, memory, model.number_procs.unwrap_or(8));
    let Some((sketch, end)) = wander(&machine, firings, &mut Rng::with_seed(seed)) else {
        return true;
    };
    model.unsafes = vec![as_in(&machine, &end)];
    schedule(&model, memory, &sketch).is_ok()
}

#[test]
fn it_finds_runs_of_eight_processes_and_a_hundred_firings() {
    let mut lost = Vec::new();
    for (path, source) in samples::files(&samples::own("examples"), "cub") {
        for (seed, memory) in [Tso, Pso].into_iter().enumerate() {
            if !is_found_again(&source, memory, 100, seed as u64) {
                lost.push((path.file_name().unwrap().to_owned(), memory));
            }
        }
    }
    assert_eq!(lost, []);
}

#[test]
fn it_finds_the_runs_of_generated_models() {
    let mut lost = Vec::new();
    for seed in 0..300 {
        let source = generate(seed).to_string();
        for memory in [Tso, Pso] {
            if !is_found_again(&source, memory, 24, seed) {
                lost.push((seed, memory));
            }
        }
    }
    assert_eq!(lost, []);
}
