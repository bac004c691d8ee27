//! z3 accepts the certificates of safe models.

use std::collections::BTreeMap;

use super::*;
use crate::model::MemoryModel::{Pso, Sc, Tso};
use crate::random::{self, crowds, loaded, memories, setting, store_fences};

/// Returns the certificate.
fn assert_accepted(input: &Input, options: Options, name: &str) -> String {
    let about = format!("{name}, {options:?}");
    let search = searched(&input.model, options);
    assert_eq!(search.verdict(), Some(&Verdict::Safe), "{about}");
    let certificate = certified(&search, input.translation.as_deref());
    let certificate = certificate.unwrap_or_else(|why| panic!("{about}: {why}"));
    assert_eq!(failures(&certificate), [""; 0], "{about}");
    certificate
}

fn assert_gallery_accepted(extension: &str) {
    let mut accepted = 0;
    for (path, source) in samples::files(&samples::own("examples"), extension) {
        // Axioms alone judge a C or AArch64 test.
        if crate::Options::default().machine_for(&source).is_none() {
            continue;
        }
        let input = Input::read(&source).unwrap();
        for (memory, verdict) in [(Sc, " sc=safe"), (Tso, " tso=safe"), (Pso, " pso=safe")] {
            if source.contains(verdict) {
                assert_accepted(&input, under(memory), &path.display().to_string());
                accepted += 1;
            }
        }
    }
    assert!(accepted >= 15, "the headers say where a model is safe");
}

#[test]
fn every_safe_model_of_the_gallery_has_a_certificate() {
    assert_gallery_accepted("cub");
}

#[test]
fn every_safe_program_of_the_gallery_has_a_certificate() {
    assert_gallery_accepted("fp");
}

#[test]
fn every_safe_litmus_test_of_the_gallery_has_a_certificate() {
    assert_gallery_accepted("litmus");
}

#[test]
fn the_plain_search_has_certificates_too() {
    for name in ["naive-mutex-fenced.cub", "spinlock.cub", "sb-fenced.litmus"] {
        for memory in [Sc, Tso, Pso] {
            let options = Options { plain: true, ..under(memory) };
            assert_accepted(&read(&format!("examples/{name}")), options, name);
        }
    }
}

#[test]
fn each_kind_of_claim_is_stated() {
    for (path, memory, mark) in [
        ("textbook/head_count.cub", Sc, "Every step keeps count-1"),
        ("textbook/unanimous_vote.cub", Sc, "A state like this has such a process"),
        ("textbook/rwlock.cub", Tso, "Every run of TSO is one of those"),
        ("programs/tas_counter.fp", Pso, "A buffered write is taken to have landed"),
        ("textbook/barrier.cub", Sc, "no more than there are such processes"),
        ("exercises/one_leader.fp", Sc, "A state like this has such a process"),
        ("exercises/up_and_down.fp", Sc, "Every step keeps count-4"),
        ("exercises/endless_seqlock.fp", Tso, "(t4 State)"),
        ("store_fence_orders_writes.cub", Pso, "(barrier t1)"),
        ("remainder_keeps_parity.cub", Tso, "(mod "),
    ] {
        let certificate =
            assert_accepted(&read(&format!("tests/cases/{path}")), under(memory), path);
        assert!(certificate.contains(mark), "{path}");
    }
}

#[test]
fn a_model_may_use_the_names_of_smt_lib_and_of_the_certificate() {
    let source = "type par = RNE | NaN | Int | Proc | Array  type let_ = State | Move
        array Bool[proc] : par  weak var RTZ : let_  weak array Real[proc] : int
        init (s) { Bool[s] = RNE && RTZ = State && Real[s] = 0 }
        unsafe (now next) { Bool[now] = NaN && now@RTZ = Move && next@Real[now] = 0 }
        transition step ([s] i) requires { forall_other n. exists j. Real[j] = Real[n] } { Bool[s] := NaN }
        transition step ([p]) requires { Bool[p] = Int } { RTZ := Move }
        transition land ([e]) { Real[i] := case | i = e : 1 | _ : 2 }
        transition rest ([t]) requires { Bool[t] = Proc } { Bool[t] := Array }";
    for memory in [Sc, Tso, Pso] {
        assert_accepted(&Input::read(source).unwrap(), under(memory), "names");
    }
}

#[test]
fn an_init_that_asks_for_ever_more_processes_does_not_keep_z3_from_the_rest() {
    let source = "number_procs 3  type loc = Start | Wrote | Done  array PC[proc] : loc
        var X : bool  var Y : bool
        init (p q) { PC[p] = Start && X = False && Y = False && exists_other i. Y = False }
        unsafe () { X = False && Y = True }
        transition x (p) requires { PC[p] = Start && p = #1 } { PC[p] := Wrote; X := True }
        transition y (p) requires { PC[p] = Wrote } { PC[p] := Done; Y := True }";
    assert_accepted(&Input::read(source).unwrap(), under(Sc), "exists in init");
}

#[test]
fn z3_accepts_the_certificates_of_generated_models() {
    let (first, models) = (setting("FENCEPOST_SEED", 0), setting("FENCEPOST_MODELS", 300));
    let (mut tally, mut faults) = (BTreeMap::<String, (u64, u64)>::new(), Vec::new());
    for seed in first..first + models {
        let generate = match seed % 5 {
            0 => crowds::generate,
            1 => store_fences::generate,
            _ => random::generate,
        };
        let source = generate(seed).to_string();
        let model = Rc::new(loaded(&source));
        for &memory in memories(&model) {
            let limits =
                Limits { nodes: 500, processes: 5, effort: 20_000_000, ..Limits::default() };
            let search =
                searched(&model, Options { plain: seed % 3 == 0, limits, ..under(memory) });
            if search.verdict() != Some(&Verdict::Safe) {
                continue;
            }
            let outcome = certified(&search, None).map(|it| failures(&it));
            if let Some(failed) = outcome.as_ref().ok().and_then(|it| it.first()) {
                println!("seed {seed} under {memory} {failed}");
                faults.push(format!("(* Seed {seed} under {memory} {failed} *)\n{source}"));
            }
            let ending = outcome.map(|it| if it.is_empty() { "accepted" } else { "NOT ACCEPTED" });
            tally.entry(ending.map_or_else(|why| why, String::from)).or_insert((0, seed)).0 += 1;
        }
    }
    tally
        .iter()
        .for_each(|(ending, (count, seed))| println!("{count:>8} {ending}, such as seed {seed}"));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(!tally.keys().any(|it| it.contains("the verdict is wrong")));
    let all: u64 = tally.values().map(|it| it.0).sum();
    assert!(models < 300 || all > models / 2 && tally["accepted"].0 > all * 95 / 100);
}
