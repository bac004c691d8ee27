//! The cycles that forbid outcomes, and the advice on races.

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
