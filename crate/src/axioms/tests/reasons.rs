//! The cycles that forbid outcomes, and the advice on races and failures.

use super::*;

fn forbidden(source: &str, memory: MemoryModel) -> Vec<Forbidden> {
    let judging = judging(source, &Options::new(memory));
    let mut refuting = judging.refuting(None);
    while refuting.step() {}
    refuting.found.iter().map(|it| Forbidden::new(&judging, it)).collect()
}

fn outline(reasons: &[Reason]) -> String {
    let one = |it: &Reason| match &it.parts[..] {
        [] => it.edge.relation.clone(),
        parts => format!("{}({})", it.edge.relation, outline(parts)),
    };
    reasons.iter().map(one).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_forbidden_outcome_gets_its_axiom_and_its_shortest_cycle_down_to_base_relations() {
    let first = |source, memory| forbidden(source, memory).remove(0);
    let found = first(MP, C11);
    assert_eq!(
        (&*found.axiom.text, &*outline(&found.cycle)),
        ("coherence", "hb(po sw(rf) po) eco(fr)")
    );
    assert!(
        found.cycle[0].meaning.contains("happens before")
            && found.axiom.meaning.contains("history")
    );
    assert_eq!(first(LB, C11).axiom.text, "no-thin-air");
    assert_eq!(outline(&first(MP, Arm).cycle), "ob(lob(bob(po))) ob(rfe) ob(lob(bob(po))) ob(fre)");
}

#[test]
fn every_cycle_is_closed_and_every_forbidden_condition_that_has_a_candidate_has_one() {
    fn is_chain(reasons: &[Reason], from: usize, to: usize) -> bool {
        let end = reasons.iter().try_fold(from, |at, it| {
            let is_whole = it.parts.is_empty() || is_chain(&it.parts, at, it.edge.to);
            (it.edge.from == at && is_whole).then_some(it.edge.to)
        });
        end == Some(to)
    }
    let mut axioms = BTreeSet::new();
    for (path, source) in
        samples::files(&samples::own("tests/cases/axioms"), "litmus").iter().step_by(3)
    {
        for found in forbidden(source, MemoryModel::usual_for(source, false)) {
            let start = found.cycle[0].edge.from;
            assert!(
                found.axiom.text == "atomic" || is_chain(&found.cycle, start, start),
                "{path:?}\n{found}"
            );
            axioms.insert(found.axiom.text);
        }
    }
    assert!(axioms.len() >= 4, "{axioms:?}");
}

#[test]
fn a_race_names_its_two_accesses_and_what_would_order_them() {
    let source = fs::read_to_string(samples::own("tests/cases/orders/mp_release_only.fp")).unwrap();
    let execution = checked(&source, C11).execution.unwrap();
    let cells = execution.culprits.iter().map(|&it| execution.events[it - 1].cell.as_deref());
    assert_eq!(Vec::from_iter(cells), [Some("data"); 2]);
    assert!(execution.advice.unwrap().contains("Make that read an acquire"));
}

const SEQLOCK: &str = "shared atomic int seq, a, b;
    thread writer { store(seq, load(seq, relaxed) + 1, release);
      store(a, 1, release);
      store(b, 1, release);
      store(seq, load(seq, relaxed) + 1, release); }
    threads 2 { int s = load(seq, acquire);
      int x = load(a, acquire);
      int y = load(b, acquire);
      if (load(seq, acquire) == s && s % 2 == 0) assert(x == y); }";

#[test]
fn a_failure_says_what_to_keep_in_order_or_that_no_order_can_help() {
    let advice = |source: &str, memory| checked(source, memory).execution.unwrap().advice.unwrap();
    let mp = |put, get| {
        format!(
            "shared atomic int data, flag; thread a {{ store(data, 1, relaxed);
               store(flag, 1, {put}); }}
             thread b {{ await(load(flag, {get}) == 1);
               assert(load(data, relaxed) == 1); }}"
        )
    };
    let sb = "shared atomic int f[N]; threads 2 { store(f[me], 1, release);
        assume(load(f[other], acquire) == 0); critical; }";
    let counter = "shared atomic int x; threads 2 { x = x + 1; } final { assert(x == 2); }";
    let look_first =
        "shared atomic int lock; threads any { loop { while (load(lock, relaxed) == 1) {}
        store(lock, 1, relaxed); critical; store(lock, 0, relaxed); } }";
    for memory in [Arm, C11] {
        assert_eq!(
            advice(&mp("relaxed", "relaxed"), memory),
            "No interleaving gives this. It is ruled out if a keeps `data` (line 1) before `flag` (line 2), \
             and b keeps `flag` (line 3) before `data` (line 4). Try a release at line 2 and an acquire at line 3."
        );
        assert!(advice(&mp("release", "relaxed"), memory).ends_with("Try an acquire at line 3."));
        for broken in [counter, look_first] {
            assert!(advice(broken, memory).contains("under SC too"));
        }
    }
    assert!(advice(sb, Arm).ends_with("Try `fence();` after line 1."));
    let lock = "shared int lock; threads 2 { while (swap(lock, 1) == 1) {} critical;\n lock = 0; }";
    assert!(advice(lock, Arm).contains("a release at line 2"));
}

#[test]
fn the_first_forbidden_candidate_shows_what_the_orders_are_for() {
    let lock = "shared atomic int lock; threads any { loop { while (swap(lock, 1) == 1) {} critical; lock = 0; } }";
    for source in [SEQLOCK, lock] {
        let found = forbidden(source, C11);
        assert!(outline(&found[0].cycle).contains("sw"), "{}", found[0]);
        for (nth, own) in found.iter().enumerate() {
            assert!(found[..nth].iter().all(|it| it.execution != own.execution));
            assert!(!own.execution.outcome.contains("thread 0 and thread 0"));
        }
    }
}
