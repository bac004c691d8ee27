//! Generated programs with memory orders, judged by axioms and run on the machine.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::generate::generate;
use super::modelled;
use crate::api::Memory;
use crate::axioms::{Observed, Survey, Task};
use crate::languages::cat;
use crate::languages::program::{Program, load};
use crate::model::MemoryModel::{Pso, Sc, Tso};
use crate::random::setting;
use crate::threads::Shape;

/// The text with an order on some of its variables, stores and fences, and with no `atomic` block.
fn with_orders(text: &str, seed: u64) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    let line = |line: &str| {
        let [for_a_store, for_a_fence] =
            [&["relaxed", "release", "release", "seq_cst"][..], &["acquire", "release", "acq_rel"]]
                .map(|it| *rng.choice(it).unwrap());
        match line.trim_end_matches(';').split_once(" = ") {
            _ if line == "atomic" => String::new(),
            _ if line.starts_with("shared") && rng.u8(..4) == 0 => {
                line.replace("shared", "shared atomic")
            }
            _ if line.starts_with("shared") || rng.bool() => line.into(),
            Some((cell, value)) if line.starts_with('s') && !line.starts_with("swap") => {
                format!("store({cell}, {value}, {for_a_store});")
            }
            _ => line.replace("fence()", &format!("fence({for_a_fence})")),
        }
    };
    text.lines().map(line).collect::<Vec<_>>().join("\n")
}

/// `None` if it is cut off.
fn surveyed(program: &Program, memory: Memory, text: &str) -> Option<Survey> {
    let threads = program.legend.sizes(2).iter().sum();
    let cells = program.threads.shared.iter().enumerate().flat_map(|(id, shared)| {
        let count = match shared.shape {
            Shape::Single => 1,
            Shape::PerThread => threads,
            Shape::Fixed(count) => count,
        };
        (0..count).map(move |index| Observed::Cell(id, index))
    });
    let task =
        Task::new(program.threads.clone(), memory.target(), (2, 2), cells.collect()).unwrap();
    let mut survey = Survey::new(Rc::new(task), Rc::new(cat::load(text).unwrap()));
    (survey.advance(5_000) && survey.limit.is_none() && !survey.is_cut).then_some(survey)
}

fn programs() -> impl Iterator<Item = (String, Program, bool)> {
    let (first, count) = (setting("FENCEPOST_SEED", 0), setting("FENCEPOST_PROGRAMS", 500));
    (first..first + count).map(|seed| {
        let sample = generate(seed);
        let text = with_orders(&sample.text(), seed);
        let program = load(&text).unwrap_or_else(|errors| panic!("{text}\n{errors:?}"));
        (format!("seed {seed}:\n{text}"), program, sample.finale_stores)
    })
}

#[test]
fn the_axioms_give_generated_programs_the_machine_s_final_states() {
    let (mut tried, mut compared) = (0, 0);
    for (text, program, finale_stores) in programs() {
        for memory in [Sc, Tso, Pso] {
            tried += 1;
            let Some(survey) = surveyed(&program, memory.asked(), memory.asked().cat()) else {
                continue;
            };
            let Some(machine) = modelled(&program, &program.legend.sizes(2), memory) else {
                continue;
            };
            let states: BTreeSet<_> = survey.states.keys().cloned().collect();
            assert!(
                finale_stores || states == machine.endings,
                "{memory}: {states:?}, {machine:?}, {text}"
            );
            // Axioms ask more of a critical section than that nobody else is in one.
            if survey.task.section.is_none() {
                assert_eq!(
                    survey.failure.is_some(),
                    !machine.failures.is_empty(),
                    "{memory}, {text}"
                );
            }
            compared += 1;
        }
    }
    println!("{compared} of {tried} were compared");
    assert!(2 * compared > tried);
}

#[test]
fn no_pruning_changes_how_many_executions_arm_and_c11_allow() {
    let (mut tried, mut compared) = (0, 0);
    for (text, program, _) in programs() {
        for memory in [Memory::Arm, Memory::C11] {
            // The same axioms, in words from which nothing is foreseen.
            let restated = |line: &str| match line
                .strip_prefix("acyclic ")
                .and_then(|it| it.split_once(" as "))
            {
                Some((relation, _)) => format!("irreflexive ({relation})+"),
                None => line.into(),
            };
            let blunt = memory.cat().lines().map(restated).collect::<Vec<_>>().join("\n");
            tried += 1;
            if let Some((one, other)) =
                surveyed(&program, memory, memory.cat()).zip(surveyed(&program, memory, &blunt))
            {
                assert_eq!(one.executions, other.executions, "{memory}, {text}");
                compared += 1;
            }
        }
    }
    println!("{compared} of {tried} were compared");
    assert!(2 * compared > tried);
}
