//! The search's evidence as a certificate's claims and hints.
//!
//! Invariant: the helpers come first, then the lemmas, then the counts. None of this is trusted.

use rustc_hash::FxHashSet;

use super::counts::Counts;
use super::helpers::{ISSUERS_RUN, helpers};
use super::trusted::{Claim, Hints, Instance, Proof, Stage};
use super::words::Words;
use crate::memory::Cube;
use crate::model::MemoryModel;
use crate::search::Cause;
use crate::search::evidence::{self, Evidence, Statement};

pub fn proof(stage: &Stage, evidence: &Evidence) -> Proof {
    let (mut claims, counts) = (helpers(stage), Counts::new(evidence));
    // The counts come last, since they may need the lemmas in the next state too.
    let is_count = |&it: &usize| !matches!(evidence.claims[it].statement, Statement::Lemma(_));
    let (later, mut order): (Vec<_>, Vec<_>) = (1..evidence.claims.len()).partition(is_count);
    let lemmas = order.len();
    order.extend(later);
    let mut places = vec![0; evidence.claims.len()];
    order.iter().zip(claims.len()..).for_each(|(&index, place)| places[index] = place);

    let hinted = |claim: &evidence::Claim, cube: &Cube, chosen: &dyn Fn(&Cause) -> bool| {
        let words = Words::new(stage, evidence.pinned, cube);
        let mut instances: Vec<Instance> = Vec::new();
        let mut seen = FxHashSet::default();
        for hint in claim.hints.iter().filter(|it| chosen(&it.cause)) {
            if let Statement::Lemma(lemma) = &evidence.claims[hint.lemma].statement {
                let instance = words.instance(places[hint.lemma], &lemma.cube, hint);
                instances.extend(seen.insert(instance.clone()).then_some(instance));
            }
        }
        if stage.memory == MemoryModel::Pso && !matches!(claim.statement, Statement::Safety) {
            instances.push(Instance {
                claim: ISSUERS_RUN,
                arguments: " (entry now)".into(),
                unknown: 0,
            });
        }
        let mut now: Vec<_> = claim.uses.iter().map(|&it| places[it]).collect();
        for used in claim.uses.iter().map(|&it| &evidence.claims[it]).chain([claim]) {
            // Such a count speaks of entries that no hint can name.
            if matches!(&used.statement, Statement::Count(it) if it.lag.is_some()) {
                now.push(ISSUERS_RUN);
                break;
            }
        }
        Hints { instances, now, counts: claim.uses.iter().any(is_count), ..Hints::default() }
    };

    let nothing = Cube::default();
    let anyone = Words::of_anyone(stage, &nothing);
    for (nth, &index) in order.iter().enumerate() {
        let claim = &evidence.claims[index];
        claims.push(match &claim.statement {
            Statement::Lemma(lemma) => Claim {
                name: format!("lemma-{}", nth + 1),
                hints: hinted(claim, &lemma.cube, &|_| true),
                ..Words::new(stage, evidence.pinned, &lemma.cube).lemma(lemma, evidence)
            },
            Statement::Count(count) => Claim {
                name: format!("count-{}", nth + 1 - lemmas),
                ..counts.count(&anyone, count, hinted(claim, &nothing, &|_| true))
            },
            Statement::Quota(quota) => Claim {
                name: format!("count-{}", nth + 1 - lemmas),
                ..counts.quota(&anyone, quota, hinted(claim, &nothing, &|_| true))
            },
            Statement::Safety => unreachable!("only the first claim is"),
        });
    }
    claims.iter_mut().for_each(note_the_new_entry);
    let of_unsafe = |index: usize| {
        let is_own = |cause: &Cause| matches!(cause, Cause::Unsafe(it, _) if *it == index);
        hinted(&evidence.claims[0], &nothing, &is_own)
    };
    let safety = (0..stage.model.unsafes.len()).map(of_unsafe).collect();
    Proof { tallies: counts.tallies(&anyone), claims, safety }
}

/// Where a claim speaks of all entries for a cell, z3 must think of the one that the step issues.
fn note_the_new_entry(claim: &mut Claim) {
    for rest in claim.body.split(":pattern (").skip(1) {
        let mut words: Vec<_> = rest.split(')').take(1).flat_map(|it| it.split(' ')).collect();
        if words[0].ends_with(".has") {
            words[1] = "now";
            let term = words.join(" ") + ")";
            if !claim.hints.noted.contains(&term) {
                claim.hints.noted.push(term);
            }
        }
    }
}
