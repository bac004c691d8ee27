//! The prover's counts and quotas, as sums over tallies of processes.
//!
//! Invariant: the claims on one array share a tally, so that z3 can add and subtract them. Two
//! processes are of one kind only if each of those claims gives them the same weight.

use super::trusted::smt::{self, and};
use super::trusted::{Claim, Hints};
use super::words::Words;
use crate::search::evidence::{Evidence, Statement};
use crate::search::lemmas::{Count, Quota};
use crate::solver::{Slot, ValueSet};

#[derive(Clone)]
struct Kind {
    values: ValueSet,
    /// Whether a cell of its own equals a shared variable, for each such pair that a quota has.
    rounds: Vec<([Slot; 2], bool)>,
}

/// Each array that is counted, with the kinds of its tally.
pub struct Counts(Vec<(Slot, Vec<Kind>)>);

fn round(quota: &Quota) -> [Slot; 2] {
    [quota.round.own, quota.round.shared]
}

impl Counts {
    pub fn new(evidence: &Evidence) -> Counts {
        let mut counts = Counts(Vec::new());
        for claim in &evidence.claims {
            match &claim.statement {
                Statement::Count(Count { each, .. }) => {
                    each.classes().iter().for_each(|it| counts.split(each.cell, it.1, None));
                }
                Statement::Quota(quota) => {
                    let split = |values| counts.split(quota.cell, values, Some(round(quota)));
                    quota.counted.into_iter().for_each(split);
                }
                _ => {}
            }
        }
        counts
    }

    /// Parts the kinds on `array` by whether it is in `values`, and by the round.
    fn split(&mut self, array: Slot, values: ValueSet, round: Option<[Slot; 2]>) {
        if self.0.iter().all(|it| it.0 != array) {
            self.0.push((array, vec![Kind { values: array.universe(), rounds: Vec::new() }]));
        }
        let tally = self.tally(array);
        for kind in std::mem::take(&mut self.0[tally].1) {
            let round = round.filter(|new| kind.rounds.iter().all(|old| old.0 != *new));
            for values in [kind.values & values, kind.values & !values] {
                for &is_equal in &[false, true][..1 + usize::from(round.is_some())] {
                    let mut part = Kind { values, ..kind.clone() };
                    part.rounds.extend(round.map(|it| (it, is_equal)));
                    self.0[tally].1.extend((values != 0).then_some(part));
                }
            }
        }
    }

    fn tally(&self, array: Slot) -> usize {
        self.0.iter().position(|it| it.0 == array).expect("each counted array has a tally")
    }

    /// The test for each kind of each tally, where `words` speak of the process `q`.
    pub fn tallies(&self, words: &Words) -> Vec<Vec<String>> {
        let test = |array: Slot, kind: &Kind| {
            let mut tests = vec![words.within(array, kind.values)];
            for &([own, shared], is_equal) in &kind.rounds {
                let operator = if is_equal { "=" } else { "distinct" };
                tests.push(format!("({operator} {} {})", words.slot(own), words.slot(shared)));
            }
            and(tests)
        };
        self.0
            .iter()
            .map(|(array, kinds)| kinds.iter().map(|it| test(*array, it)).collect())
            .collect()
    }

    /// The sum of `weight` over all processes. Each set of kinds of one weight goes into `hints`.
    fn total(&self, array: Slot, weight: &dyn Fn(&Kind) -> i64, hints: &mut Hints) -> String {
        let (tally, mut terms) = (self.tally(array), Vec::new());
        let weights: Vec<i64> = self.0[tally].1.iter().map(weight).collect();
        for (kind, &weight) in weights.iter().enumerate() {
            let number = format!("(tally-{} s {kind})", tally + 1);
            terms.extend((weight != 0).then(|| smt::times(weight.into(), number, false)));
            if !weights[..kind].contains(&weight) {
                let alike = (0..weights.len()).filter(|&it| weights[it] == weight);
                hints.followed.push((tally, alike.collect()));
            }
        }
        smt::sum(terms, false)
    }

    pub fn count(&self, words: &Words, count: &Count, mut hints: Hints) -> Claim {
        let number = |it: i64| smt::number(it.into(), false);
        let weight = |kind: &Kind| count.each.of[kind.values.trailing_zeros() as usize];
        let mut terms =
            vec![number(count.constant), self.total(count.each.cell, &weight, &mut hints)];
        if let Some(switch) = &count.switch {
            for (weight, values) in switch.classes().into_iter().filter(|it| it.0 != 0) {
                terms.push(smt::ite(&words.within(switch.cell, values), &number(weight), "0"));
            }
        }
        let mut body = format!("(= {} {})", words.sum(&count.terms), smt::sum(terms, false));
        let mut comment = String::from("These numbers add up to a weight for each process.");
        if let Some(counter) = count.lag {
            let has = words.about(counter, "has", "e");
            let each = |body: &str| {
                smt::forall("(e State)", &has, &format!("(=> (and (buffered s e) {has}) {body})"))
            };
            let landed = body.replace(&words.slot(counter), &words.about(counter, "value", "e"));
            body = format!("(and (=> {} {body}) {})", each("false"), each(&landed));
            comment += " A buffered write is taken to have landed.";
            hints.next = hints.now.clone();
        }
        Claim { comment, body, hints, ..Claim::default() }
    }

    pub fn quota(&self, words: &Words, quota: &Quota, mut hints: Hints) -> Claim {
        let weight = |kind: &Kind| {
            let is_equal = kind.rounds.contains(&(round(quota), true));
            i64::from(quota.counted[usize::from(is_equal)] & kind.values != 0)
        };
        let total = self.total(quota.cell, &weight, &mut hints);
        let comment = "These numbers add up to no more than there are such processes.".into();
        let body = format!("(<= {} {total})", words.sum(&quota.terms));
        Claim { comment, body, hints, ..Claim::default() }
    }
}
