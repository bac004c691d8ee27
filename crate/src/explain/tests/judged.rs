//! Checks by axioms: their graphs, races and cycles.

use super::*;
use crate::api::Memory;
use crate::explain::judged::{Hearing, problems};
use crate::explain::view::{Derivation, JudgeOptions, VerdictKind};

fn heard(text: &str, memory: Memory) -> Hearing {
    let options = JudgeOptions { memory, axioms: None, threads: 2, laps: 2 };
    let mut hearing = Hearing::new(text, options).unwrap();
    while hearing.step() {}
    hearing
}

#[test]
fn a_race_is_an_edge_between_two_accesses_and_marks_both_statements() {
    let text = "shared int x; thread a { x = 1; } thread b { int r = x; }";
    let execution = heard(text, Memory::C11).judgement().execution.unwrap();
    assert!(edges(&execution.graph).iter().any(|it| it.contains("race")));
    let mut marked: Vec<_> = execution.culprits.iter().map(|it| &text[it.from..it.to]).collect();
    marked.sort();
    assert_eq!(marked, ["int r = x;", "x = 1;"]);
}

#[test]
fn a_check_that_a_bound_cuts_off_is_bounded_and_not_safe() {
    let text = "shared atomic int x; threads any { fetch_add(x, 1); }";
    let judgement = heard(text, Memory::Arm).judgement();
    assert_eq!((judgement.verdict, judgement.bounded), (VerdictKind::Unknown, true));
}

#[test]
fn a_fault_in_the_axioms_has_its_place() {
    let found = problems("\"mine\"\nacyclic po | fro as order");
    assert_eq!((found[0].line, found[0].column), (2, 14));
}

#[test]
fn the_first_refutation_of_a_seqlock_is_about_both_its_threads() {
    let text = std::fs::read_to_string(samples::own("examples/orders-seqlock.fp")).unwrap();
    let mut hearing = heard(&text, Memory::C11);
    while hearing.refute(None) {}
    let cycle = format!("{:?}", hearing.refutations().candidates[0].cycle);
    assert!(cycle.contains("\"sw\""), "{cycle}");
}

fn base_edges(derivations: &[Derivation]) -> Vec<(usize, usize)> {
    let own = |it: &Derivation| match &it.parts[..] {
        [] => vec![(it.from, it.to)],
        parts => base_edges(parts),
    };
    derivations.iter().flat_map(own).collect()
}

#[test]
fn each_base_edge_of_a_refutation_is_drawn_on_its_cycle() {
    let mut refuted = 0;
    for (path, text) in samples::files(&samples::own("tests/cases/orders"), "fp") {
        for memory in [Memory::Sc, Memory::Arm, Memory::C11] {
            let mut hearing = heard(&text, memory);
            while hearing.refute(None) {}
            for candidate in hearing.refutations().candidates {
                let (graph, axiom) = (&candidate.graph, candidate.axiom.unwrap());
                assert!(memory.cat()[axiom.range.from..axiom.range.to].contains(&axiom.name));
                for (from, to) in base_edges(&candidate.cycle) {
                    let is_drawn =
                        graph.edges.iter().any(|it| it.cycle && (it.from, it.to) == (from, to));
                    assert!(is_drawn && to <= graph.events.len(), "{path:?} under {memory}");
                }
                refuted += 1;
            }
        }
    }
    assert!(refuted >= 10, "{refuted}");
}
