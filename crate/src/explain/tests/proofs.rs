//! The proofs that are not the nodes of the tree.

use super::*;
use crate::explain::view::Proof;

fn proof_of(path: &str, memory: MemoryModel) -> Proof {
    let mut session = session(&read(&format!("tests/cases/{path}")), memory, false);
    while session.search().verdict().is_none() {
        session.step();
    }
    session.proof(1_000)
}

#[test]
fn a_count_is_told_in_words() {
    let proof = proof_of("textbook/head_count.cub", MemoryModel::Sc);
    assert_eq!(
        prose(&proof.counts),
        "Inside is always the number of processes #1 with At[#1] = Room."
    );
    assert!(proof.mined && !proof.under_pso);
    let counts = prose(&proof_of("programs/tas_counter.fp", MemoryModel::Pso).counts);
    assert!(counts.contains("count is always the number of threads A with thread A "), "{counts}");
    assert!(counts.contains("if a buffered write to count is taken to have landed."), "{counts}");
}

#[test]
fn a_quota_is_told_in_words() {
    let counts = prose(&proof_of("textbook/barrier.cub", MemoryModel::Sc).counts);
    assert!(
        counts.contains("Count is never more than the number of processes #1 with PC[#1] "),
        "{counts}"
    );
    assert!(counts.ends_with(" and Mine[#1] <> Sense."), "{counts}");
}

#[test]
fn a_lemma_that_asks_for_some_process_says_which() {
    let proof = proof_of("textbook/unanimous_vote.cub", MemoryModel::Sc);
    let unless: Vec<_> = proof.clauses.iter().filter_map(|it| it.unless.clone()).collect();
    assert!(
        prose(&unless).contains("Unless there is a process #1 with Vote[#1] = No"),
        "{unless:?}"
    );
}

#[test]
fn a_proof_under_pso_says_so_and_points_to_no_node() {
    for path in ["textbook/rwlock.cub", "textbook/lamport_fast.cub"] {
        let proof = proof_of(path, MemoryModel::Tso);
        assert!(proof.under_pso && proof.clauses.iter().all(|it| it.node.is_none()), "{path}");
        let notes =
            proof.clauses.iter().flat_map(|it| &it.literals).filter_map(|it| it.note.as_ref());
        assert!(
            notes.clone().count() > 0 && notes.clone().all(|it| it.starts_with("buffered")),
            "{path}"
        );
    }
}

#[test]
fn a_list_that_the_reduction_has_shortened_is_not_called_inductive() {
    let is_reduced = |name: &str, memory, plain| {
        let mut session = session(&read(&format!("examples/{name}.cub")), memory, plain);
        while session.step() {}
        session.proof(1).reduced
    };
    for name in ["naive-mutex-fenced", "peterson-fenced"] {
        assert!(is_reduced(name, MemoryModel::Tso, false), "{name}");
        assert!(!is_reduced(name, MemoryModel::Tso, true), "{name}");
    }
    assert!(!is_reduced("mesi", MemoryModel::Sc, false));
}
