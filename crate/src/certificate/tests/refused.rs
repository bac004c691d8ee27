//! The check can fail, and no certificate is written where there is no proof.

use serde::Deserialize;

use super::trusted::{Instance, Proof};
use super::*;
use crate::languages::cub::load;
use crate::model::MemoryModel::{Pso, Sc, Tso};

fn proof_of(model: &Rc<Model>, memory: MemoryModel) -> Proof {
    let mut inquiry = Inquiry::new(&searched(model, under(memory)));
    let evidence = std::iter::repeat_with(|| inquiry.step()).flatten().next().unwrap().unwrap();
    lemmas::proof(&Stage::new(model, memory), &evidence)
}

/// Every obligation may use every lemma in every instance, so none fails for want of a hint.
fn with_all_hints(mut proof: Proof) -> Proof {
    let lemmas = (0..proof.claims.len()).filter(|&it| proof.claims[it].name.starts_with("lemma"));
    let lemmas: Vec<_> = lemmas.collect();
    let all = proof.claims.iter_mut().map(|it| &mut it.hints).chain(&mut proof.safety);
    all.for_each(|hints| hints.now.extend(&lemmas));
    proof
}

fn check(model: &Model, memory: MemoryModel, proof: &Proof) -> Vec<String> {
    failures(&Stage::new(model, memory).certificate(memory, proof))
}

#[test]
fn a_proof_fails_without_any_one_of_its_cubes() {
    let model = read("examples/naive-mutex-fenced.cub").model;
    for memory in [Sc, Tso, Pso] {
        let proof = with_all_hints(proof_of(&model, memory));
        assert_eq!(check(&model, memory, &proof), [""; 0]);
        let lemmas = proof.claims.iter().enumerate().filter(|it| it.1.name.starts_with("lemma"));
        assert!(lemmas.clone().count() >= 3);
        for (index, claim) in lemmas {
            let mut without = proof.clone();
            without.claims[index].body = "true".into();
            assert_ne!(check(&model, memory, &without), [""; 0], "{} under {memory}", claim.name);
        }
    }
}

#[test]
fn the_invariant_of_a_fenced_model_fails_for_the_unfenced_one() {
    for (name, memory) in [("naive-mutex", Tso), ("naive-mutex", Pso), ("peterson", Tso)] {
        let fenced = read(&format!("examples/{name}-fenced.cub")).model;
        let proof = with_all_hints(proof_of(&fenced, memory));
        assert_eq!(check(&fenced, memory, &proof), [""; 0]);
        let failed = check(&read(&format!("examples/{name}.cub")).model, memory, &proof);
        assert!(
            !failed.is_empty() && failed.iter().all(|it| it.contains("Every step")),
            "{failed:?}"
        );
    }
}

#[test]
fn no_hint_lets_a_false_claim_vouch_for_itself() {
    let model =
        load("var X : int  init { X = 0 }  unsafe { X = 1 }  transition up () { X := 1 }").unwrap();
    let mut proof = proof_of(&Rc::new(Model { transitions: Vec::new(), ..model.clone() }), Sc);
    proof.claims.push(proof.claims[0].clone());
    proof.claims[1].name = "twin".into();
    for claim in &mut proof.claims {
        (claim.is_basic, claim.hints.now, claim.hints.next) = (true, vec![0, 1], vec![0, 1]);
        claim.hints.instances.push(Instance { claim: 1, arguments: String::new(), unknown: 0 });
    }
    assert_eq!(check(&model, Sc, &proof), ["; Every step keeps lemma-1."]);
}

/// What a broken search made of an unsafe model.
#[derive(Deserialize)]
struct Kept {
    memory: MemoryModel,
    model: Vec<String>,
    proof: Proof,
}

#[test]
fn the_proofs_of_the_broken_searches_all_fail() {
    for (path, text) in samples::files(&samples::own("tests/cases/false-proofs"), "json") {
        let Kept { memory, model, proof } = serde_json::from_str(&text).unwrap();
        let model = Rc::new(load(&model.join("\n")).unwrap());
        let search = searched(&model, under(memory));
        assert!(matches!(search.verdict(), Some(Verdict::Unsafe(_))), "{path:?}");
        assert_ne!(check(&model, memory, &proof), [""; 0], "{path:?}");
        assert_ne!(check(&model, memory, &with_all_hints(proof)), [""; 0], "{path:?}");
    }
}

#[test]
fn where_there_is_no_certificate_the_reason_is_given() {
    let why =
        |path, memory| certified(&searched(&read(path).model, under(memory)), None).unwrap_err();
    assert_eq!(why("examples/naive-mutex.cub", Tso), "the verdict is not safe");
    let assuming = why("tests/cases/assumes_a_view.cub", Tso);
    assert!(assuming.contains("assumes an `invariant` on a view"), "{assuming}");
}
