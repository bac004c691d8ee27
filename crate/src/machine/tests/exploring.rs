//! The compiled exploration, held to the interpreter.

use rustc_hash::FxHashSet;

use super::*;
use crate::model::{Cell, MemoryModel, Value};
use crate::random::{generate, memories};
use crate::samples;

fn finished(model: &Model, memory: MemoryModel, processes: usize) -> (Exploration, Coverage) {
    let bounds = Bounds { states: 20_000, ..Bounds::default() };
    let mut exploration = Exploration::new(model, memory, processes, bounds);
    let coverage = std::iter::repeat_with(|| exploration.advance(100)).flatten().next().unwrap();
    (exploration, coverage)
}

#[test]
fn it_finds_a_run_in_exactly_the_unsafe_cases() {
    let folder = samples::own("tests/cases");
    for line in std::fs::read_to_string(folder.join("models.tsv")).unwrap().lines().skip(1) {
        let row: Vec<_> = line.split('\t').collect();
        let model = model(&std::fs::read_to_string(folder.join(row[0])).unwrap());
        for (memory, expected) in [Sc, Tso, Pso].into_iter().zip(&row[1..]) {
            let mut sizes = model.number_procs.map_or(1..=4, |fixed| fixed..=fixed);
            let run = sizes.find_map(|size| finished(&model, memory, size).0.counterexample());
            assert_eq!(run.is_some(), *expected == "unsafe", "{} under {memory:?}", row[0]);
            run.inspect(|run| drop(replay(&model, memory, run).unwrap()));
        }
    }
}

#[test]
fn its_run_is_a_shortest_one() {
    assert_eq!(finished(&model(MUTEX), Tso, 3).0.counterexample().unwrap().moves.len(), 4);
}

#[test]
fn it_says_what_it_left_out() {
    let coverage = |source: &str, memory| finished(&model(source), memory, 2).1;
    assert_eq!(coverage(MUTEX, Sc), Coverage::Exact);
    assert_eq!(coverage(MUTEX, Tso), Coverage::CutOff(Limit::Buffer));
    let counter = |init, step| {
        format!("var X : int init {{ {init} }} unsafe {{ false }} transition t () {{ {step} }}")
    };
    assert_eq!(coverage(&counter("X = 0", "X := X + 1"), Sc), Coverage::CutOff(Limit::States));
    assert_eq!(coverage(&counter("X = 0", "X := ?"), Sc), Coverage::Sampled);
    assert_eq!(coverage(&counter("0 < X", "X := 0"), Sc), Coverage::Sampled);
    assert_eq!(coverage(&counter("true", "X := 0"), Sc), Coverage::Exact);
}

#[test]
fn open_cells_that_nothing_reads_add_no_states() {
    let idle = format!(
        "array Junk[proc, proc] : proc array PC{}",
        MUTEX.split_once("array PC").unwrap().1
    );
    let idle = model(&format!("type loc = Idle | Want | Crit {idle}"));
    assert_eq!(finished(&idle, Sc, 3).0.len(), finished(&model(MUTEX), Sc, 3).0.len());
}

#[test]
fn a_walk_reaches_what_lies_deep() {
    let model = model(
        "array N[proc] : int init (p) { N[p] = 0 } unsafe (p) { N[p] = 40 }
         transition up (p) { N[p] := N[p] + 1 }",
    );
    let mut exploration = Exploration::new(&model, Sc, 4, Bounds::default());
    exploration.walk(1, 300, 300);
    replay(&model, Sc, &exploration.counterexample().unwrap()).unwrap();
}

#[test]
fn an_instance_too_large_to_hold_is_refused_at_once() {
    let matrices: String =
        (0..2_000).map(|nth| format!("array M{nth}[proc, proc] : bool ")).collect();
    let nest = "forall a. forall b. forall c. forall d. forall e. A[a] = A[b] || A[c] = A[d] || A[d] = A[e]";
    let sources = [
        format!("{matrices} init {{ true }} unsafe {{ true }}"),
        format!("array A[proc] : bool init {{ {nest} }} unsafe {{ true }}"),
        format!("array A[proc] : bool init {{ true }} unsafe {{ {nest} }}"),
    ];
    for model in sources.map(|it| model(&it)) {
        assert!(Machine::checked(&model, Tso, 32).unwrap_err().message.contains("too large"));
        assert_eq!(finished(&model, Tso, 32).1, Coverage::CutOff(Limit::Size));
        assert!(Machine::checked(&model, Tso, 2).is_ok());
    }
}

/// Every state that the interpreter reaches from one start state, with its entries' origins erased.
fn interpreted_states(machine: &Machine, start: &[(Cell, Value)]) -> usize {
    let mut seen = FxHashSet::default();
    let mut waiting = vec![machine.initial_state(start).unwrap()];
    while let Some(state) = waiting.pop() {
        if machine.ruled_out_by(&state).is_some() || !seen.insert(state.clone()) {
            continue;
        }
        for offer in machine.offers(&state).into_iter().filter(|it| it.refusal.is_none()) {
            let mut next = state.clone();
            machine.apply(
                &mut next,
                &offer.firing,
                &machine.effect(&state, &offer.firing).unwrap(),
                0,
            );
            waiting.push(next);
        }
        for (process, entry) in machine.landings(&state) {
            let mut next = state.clone();
            machine.land(&mut next, process, entry);
            waiting.push(next);
        }
    }
    seen.len()
}

#[test]
fn the_compiled_machine_reaches_the_states_that_the_interpreter_does() {
    let mut compared = 0;
    for source in (0..150).map(|seed| generate(seed).to_string()) {
        let model = model(&source);
        let processes = model.number_procs.unwrap_or(2);
        for &memory in memories(&model) {
            let machine = Machine::new(&model, memory, processes);
            let (mut exploration, coverage) = finished(&model, memory, processes);
            for state in (0..exploration.len()).rev().step_by(97).take(5) {
                let end = machine.follow(&exploration.run_to(state)).unwrap().states.pop().unwrap();
                for (position, &code) in exploration.cells(state).iter().enumerate() {
                    assert!(
                        code == UNDECIDED
                            || exploration.value(position, code) == end.memory[position]
                    );
                }
            }
            let determined = machine.open_cells().is_empty() && !source.contains('?');
            if let Ok(start) = machine.start(&[])
                && determined
                && coverage == Coverage::Exact
                && exploration.len() < 1_500
            {
                assert_eq!(
                    interpreted_states(&machine, &start.initial),
                    exploration.len(),
                    "{source}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 100, "{compared}");
}

#[test]
fn outsiders_are_covered_exactly_only_if_there_are_candidates_for_all_that_a_run_can_hold() {
    let coverage = |init: &str, update: &str, spare| {
        let model = model(&format!(
            "const Nil : proc  weak var Tail : proc  weak array Next[proc] : proc
             init (p) {{ Nil <> p && {init} }}  unsafe (p) {{ false }}
             transition swap ([p]) {{ Next[p] := Tail; {update} }}"
        ));
        Exploration::new(&model, Tso, 2, Bounds { spare, ..Bounds::default() }).advance(100_000)
    };
    let (exact, sampled) = (Some(Coverage::Exact), Some(Coverage::Sampled));
    let tied = "Tail = Nil && Next[p] = Tail";
    assert_eq!(coverage(tied, "Tail := p", 1), exact);
    assert_eq!(coverage(tied, "Tail := ?", 1), sampled);
    let two = "Next[p] = Tail && Tail = Next[p]";
    assert_eq!([1, 2].map(|spare| coverage(two, "Tail := p", spare)), [sampled, exact]);
    let ordered = "Tail := case | Tail < p : p";
    assert_eq!([1, 2].map(|spare| coverage(tied, ordered, spare)), [sampled, exact]);
    assert_eq!(coverage(two, ordered, 4), sampled);
}
