//! The semantics that a certificate states, against the machine.
//!
//! With a fixed number of processes and of steps, each quantifier can be written out. z3 then says
//! for certain whether the stated `step` leads from `initial` to an unsafe state.

use super::*;
use crate::machine::{Bounds, Coverage, Exploration};
use crate::random::{self, loaded, memories, setting, store_fences};

/// The longest run that is looked for, and how far to look where no memory model has one.
const LONGEST: usize = 12;
const USUAL: usize = 6;
const WORK: u64 = 3_000_000;

/// The end of the term or the list that `text` begins with.
fn end(text: &str) -> usize {
    let mut depth = 0;
    let closes = |it| {
        depth += i32::from(it == '(') - i32::from(it == ')');
        depth == 0 && (it == ')' || it == ' ')
    };
    let at = text.find(closes).unwrap();
    at + usize::from(text.starts_with('('))
}

/// Each quantifier as a conjunction or a disjunction over these processes and states.
fn written_out(text: &str, processes: &[String], states: &[String]) -> String {
    let Some(start) = ["(forall (", "(exists ("].iter().filter_map(|it| text.find(it)).min() else {
        return text.into();
    };
    let (before, rest) = text.split_at(start);
    let (quantified, after) = rest.split_at(end(rest));
    let inside = &quantified["(forall ".len()..];
    let (binders, annotated) = inside.split_at(end(inside));
    let body = &annotated[" (! ".len()..];
    let mut body = written_out(&body[..end(body)], processes, states);
    let words: Vec<_> = binders.split(['(', ')', ' ']).filter(|it| !it.is_empty()).collect();
    for binder in words.chunks(2) {
        let values = if binder[1] == "Proc" { processes } else { states };
        let cases: String =
            values.iter().map(|it| format!(" (let (({} {it})) {body})", binder[0])).collect();
        body = format!("({}{cases})", if quantified.starts_with("(forall") { "and" } else { "or" });
    }
    format!("{before}{body}{}", written_out(after, processes, states))
}

/// `None` if z3 runs out of work, which it counts without a clock.
fn reaches_a_bad_state(model: &Model, memory: MemoryModel, steps: usize) -> Option<bool> {
    let stage = Stage::new(model, memory);
    let ((mut text, mut step), is_weak) = (stage.system(), stage.memory != MemoryModel::Sc);
    let states: Vec<_> =
        (0..=steps).map(|it| format!("{}{it}", if is_weak { "" } else { "s" })).collect();
    if !is_weak {
        states.iter().for_each(|it| text += &format!("(declare-const {it} State)\n"));
    }
    // The quantifiers that are written out say nothing of an entry outside the run.
    text = text.replace(
        "(declare-fun buffered (State State) Bool)",
        &format!(
            "(declare-fun waiting (State State) Bool)
             (define-fun buffered ((s State) (e State)) Bool (and (<= 0 e {steps}) (waiting s e)))"
        ),
    );
    text += &format!("(assert (initial {}))\n", states[0]);
    // Nor of a process that is not named.
    for argument in stage.arguments("s") {
        let is_named = stage.named().iter().map(|it| format!("(= {argument} {it})")).collect();
        step = format!("(and {} {step})", trusted::smt::or(is_named));
    }
    // A run that is too short rests only at its end, which leaves z3 far fewer to try.
    step = format!("(and (=> (= (move s) rest) (= (move n) rest)) {step})");
    for pair in states.windows(2) {
        text += &format!("(assert (let ((s {}) (n {})) {step}))\n", pair[0], pair[1]);
    }
    let is_bad = |(bad, nth): (&crate::model::Property, usize)| {
        let params: Vec<_> = (0..bad.params.len()).map(|it| format!("p{it}")).collect();
        let bad = format!("(unsafe-{nth} {}{})", states[steps], trusted::smt::spaced(&params));
        trusted::smt::someone(&params, &bad)
    };
    text += &format!(
        "(assert {})\n",
        trusted::smt::or(model.unsafes.iter().zip(1..).map(is_bad).collect())
    );
    let (text, work) =
        (written_out(&text, &stage.named(), &states), setting("FENCEPOST_EFFORT", WORK));
    let answers = z3(&format!("{text}(set-option :rlimit {work})\n(check-sat)"));
    (answers != ["unknown"]).then(|| answers == ["sat"])
}

/// The length of a shortest unsafe run, if there is one. `None` if the machine cannot tell.
fn shortest_run(model: &Model, memory: MemoryModel, processes: usize) -> Option<Option<usize>> {
    let bounds = Bounds { states: 20_000, buffer: 6, ..Bounds::default() };
    let mut exploration = Exploration::new(model, memory, processes, bounds);
    while !exploration.has_unsafe_state() && exploration.advance(100).is_none() {}
    match exploration.counterexample() {
        Some(run) => Some(Some(run.moves.len())),
        None => (exploration.coverage() == Some(Coverage::Exact)).then_some(None),
    }
}

#[test]
fn the_stated_semantics_reaches_the_bad_states_that_the_machine_does() {
    let (first, models) = (setting("FENCEPOST_SEED", 0), setting("FENCEPOST_MODELS", 40));
    // How often a bad state was out of reach, within it, and out of reach only by the memory model.
    let (mut tally, mut undecided) = ([0; 3], 0);
    for seed in first..first + models {
        let generate = if seed % 4 == 0 { store_fences::generate } else { random::generate };
        let source = generate(seed).to_string();
        let mut model = loaded(&source);
        let processes = *model.number_procs.get_or_insert(2);
        let runs = memories(&model).iter().map(|&it| (it, shortest_run(&model, it, processes)));
        let runs: Vec<_> = runs.filter_map(|(memory, run)| Some((memory, run?))).collect();
        let elsewhere = runs.iter().filter_map(|it| it.1).min();
        for (memory, run) in runs {
            let steps = run.or(elsewhere).unwrap_or(USUAL);
            // Under TSO a certificate assumes less of an `invariant`, and so may reach more.
            let is_looser =
                memory == MemoryModel::Tso && model.is_weak() && !model.invariants.is_empty();
            if steps <= LONGEST && (run.is_some() || !is_looser) {
                let Some(reaches) = reaches_a_bad_state(&model, memory, steps) else {
                    undecided += 1;
                    continue;
                };
                assert_eq!(
                    reaches,
                    run.is_some(),
                    "seed {seed} under {memory}, in {steps} steps:\n{source}"
                );
                tally[usize::from(reaches)] += 1;
                tally[2] += u64::from(!reaches && elsewhere.is_some());
            }
        }
    }
    let [safe, unsafe_, separating] = tally;
    println!(
        "{unsafe_} are unsafe, and {safe} safe, {separating} of them only by their memory model"
    );
    println!("z3 gave up on {undecided}");
    assert!(models < 40 || undecided < models / 2);
    assert!(models < 40 || tally.iter().all(|&it| it > models / 8));
}
