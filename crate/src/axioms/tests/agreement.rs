//! The engine against herd7's results, against the machine, and against itself with no pruning.

use super::*;

fn assert_as_herd7(rows: Vec<(String, Vec<String>)>) {
    assert!(!rows.is_empty());
    let differs = |(source, cells): &(String, Vec<String>)| {
        let found = log(source, MemoryModel::usual_for(source, false));
        let observation =
            found.observation().map(|it| format!("{it:?}").to_lowercase()).unwrap_or_default();
        let found = [
            observation,
            found.states.len().to_string(),
            if found.race { "yes" } else { "no" }.into(),
        ];
        (!cells.ends_with(&found)).then(|| format!("{cells:?}: {found:?}"))
    };
    assert_eq!(rows.iter().filter_map(differs).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn each_case_has_herd7_s_observation_states_and_race() {
    assert_as_herd7(rows(&samples::own("tests/cases/axioms"), "expected.tsv"));
}

#[test]
fn each_c_and_aarch64_test_of_the_corpus_has_herd7_s_observation_states_and_race() {
    let Some(folder) = samples::corpus("litmus") else { return };
    assert_as_herd7(
        [rows(&folder, "expected-c11.tsv"), rows(&folder, "expected-arm.tsv")].concat(),
    );
}

#[test]
fn the_axioms_of_sc_tso_and_pso_give_the_machine_s_final_states() {
    let own = ["examples", "tests/cases", "tests/cases/as-written"]
        .map(|it| samples::files(&samples::own(it), "litmus"));
    let corpus = samples::corpus("litmus").map(|it| rows(&it, "expected.tsv")).unwrap_or_default();
    let sources = own.concat().into_iter().map(|it| it.1).chain(corpus.into_iter().map(|it| it.0));
    let mut compared = 0;
    for (source, test) in sources.filter_map(|it| Test::parse(&it).ok().map(|test| (it, test))) {
        for memory in [Sc, Tso, Pso] {
            let mut machine = Outcomes::new(&test, memory.machine().unwrap()).unwrap();
            while !machine.advance(1_000) {}
            let (expected, found) = (machine.log(), log(&source, memory));
            if expected.incomplete.is_none() && found.incomplete.is_none() {
                assert_eq!(found.states, expected.states, "{memory}\n{source}");
                compared += 1;
            } else {
                assert!(
                    source.contains("J") || source.contains(" j"),
                    "only a loop cuts it off: {source}"
                );
            }
        }
    }
    assert!(compared > 100);
}

#[test]
fn each_program_with_orders_has_its_five_verdicts() {
    for (source, cells) in rows(&samples::own("tests/cases/orders"), "expected.tsv") {
        for (memory, expected) in [Sc, Tso, Pso, Arm, C11].into_iter().zip(&cells[1..]) {
            let by_axioms = check(&source, &with_cat(memory, memory.cat())).unwrap();
            for report in [checked(&source, memory), by_axioms] {
                assert_eq!(
                    format!("{:?}", report.verdict).to_lowercase(),
                    *expected,
                    "{}: {report}",
                    cells[0]
                );
            }
        }
    }
}

#[test]
fn pruning_loses_no_allowed_execution_and_finds_none_twice() {
    let cases = samples::files(&samples::own("tests/cases/axioms"), "litmus");
    // A model that takes away what grows cannot be tried early.
    let awkward = "empty (W * W & loc) \\ (co | co^-1 | id) \n ~empty rfe \n empty R \\ range(rf)";
    for (path, source) in cases {
        let memory = MemoryModel::usual_for(&source, false);
        for text in [memory.cat(), awkward] {
            let mut pruned = judging(&source, &with_cat(memory, text));
            pruned.run(|_| false);
            let axioms = pruned.survey.axioms().clone();
            let mut all = Enumeration::new(pruned.survey.task.clone(), axioms.clone(), Vec::new());
            let (mut judge, mut allowed) = (Judge::new(axioms.clone()), 0);
            for _ in 0..20_000 {
                let Some(candidate) = all.step().unwrap() else { continue };
                judge.hear(&candidate.execution);
                allowed += usize::from(
                    axioms.forbidding().all(|it| judge.holds(&candidate.execution, it)),
                );
            }
            assert!(allowed == pruned.survey.executions || !all.is_done(), "{path:?}\n{text}");
        }
    }
}
