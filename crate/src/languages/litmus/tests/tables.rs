//! herd7's results, on our cases and on the corpus.

use std::path::Path;

use super::*;
use crate::machine::replay;
use crate::{samples, text};

/// A test's observation and its number of states under each memory model.
type Expected = [(String, usize); 3];

fn table(folder: &Path, name: &str) -> Vec<(String, Test, Expected)> {
    let text = std::fs::read_to_string(folder.join(name)).unwrap();
    let row = |line: &str| {
        let cells: Vec<_> = line.split('\t').collect();
        let bytes = std::fs::read(folder.join(cells[0])).unwrap();
        let source = text::decode(&bytes);
        assert!(is_litmus(&source), "{}", cells[0]);
        let test = Test::parse(&source).unwrap_or_else(|it| panic!("{}: {it:?}", cells[0]));
        let expected = [1, 2, 3].map(|at| (cells[at].to_string(), cells[at + 3].parse().unwrap()));
        (cells[0].to_string(), test, expected)
    };
    text.lines().skip(1).map(row).collect()
}

fn machine_matches(folder: &Path, name: &str) {
    for (file, test, expected) in table(folder, name) {
        for (memory, expected) in MEMORIES.into_iter().zip(expected) {
            let mut found = outcomes(&test, memory);
            let observation = format!("{:?}", found.observation().unwrap()).to_lowercase();
            assert_eq!((observation, found.states().len()), expected, "{file} under {memory:?}");
            assert_eq!(found.incomplete(), None, "{file}");

            let model =
                load(&test.model_text().unwrap()).unwrap_or_else(|it| panic!("{file}: {it:?}"));
            for state in found.states().take(8).cloned().collect::<Vec<_>>() {
                let run = found.run_to(&state).unwrap();
                let is_bad = test.satisfies(&state) != test.is_requirement();
                assert_eq!(replay(&model, memory, &run).is_ok(), is_bad, "{file}");
            }
        }
    }
}

#[test]
fn the_cases_have_herds_observations_and_state_counts() {
    machine_matches(&samples::own("tests/cases"), "litmus.tsv");
}

#[test]
fn the_corpus_has_herds_observations_and_state_counts() {
    if let Some(folder) = samples::corpus("litmus") {
        machine_matches(&folder, "expected.tsv");
    }
}

fn search_agrees(folder: &Path, name: &str) {
    for (file, test, expected) in table(folder, name) {
        let opposite = Proposition::Not(Box::new(test.condition.clone()));
        for (memory, (observation, _)) in MEMORIES.into_iter().zip(expected) {
            let context = format!("{file} under {memory:?}");
            let holds = can_hold(&test.translation(&test.condition).unwrap(), memory);
            assert_eq!(holds, observation != "never", "{context}");
            // To show that a long list of states is complete takes seconds on the larger tests.
            if test.lowered.threads.groups.len() <= 2 {
                let can_fail = can_hold(&test.translation(&opposite).unwrap(), memory);
                assert_eq!(can_fail, observation != "always", "{context}");
            }
        }
    }
}

#[test]
fn the_backward_search_alone_has_the_cases_observations() {
    search_agrees(&samples::own("tests/cases"), "litmus.tsv");
}

#[test]
fn the_backward_search_alone_has_the_corpus_observations() {
    if let Some(folder) = samples::corpus("litmus") {
        search_agrees(&folder, "expected.tsv");
    }
}
