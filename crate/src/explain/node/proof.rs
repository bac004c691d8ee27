//! The proof of a safe verdict: the visited cubes, or the lemmas and counts that were mined.

use super::formula;
use super::words::{Notation, Words};
use crate::explain::prose::{Phrase, code, phrase};
use crate::explain::view::{Clause, Literal, Origin, Proof, Remark, Sentence};
use crate::explain::voice::Voice;
use crate::memory::{Branch, Cube};
use crate::model::{Process, Rational};
use crate::search::lemmas::{Count, Invariant, Lemma, Quota, Weights};
use crate::search::{Cause, Fate, NodeId, Search};
use crate::solver::{self, Fact, ValueSet};

/// With the first `limit` clauses.
pub fn proof(voice: &Voice, search: &Search, limit: usize, assumed: Vec<Remark>) -> Proof {
    let (clauses, retracted, counts) = Default::default();
    let mut proof = Proof {
        total: 0,
        clauses,
        retracted,
        counts,
        assumed,
        states: search.states(),
        mined: false,
        under_pso: false,
        reduced: search.is_reduced(),
    };
    if let Some(invariant) = search.invariant() {
        let teller = Teller { voice, search, invariant };
        proof.total = invariant.lemmas.len();
        proof.clauses = invariant.lemmas.iter().take(limit).map(|it| teller.lemma(it)).collect();
        let quotas = invariant.quotas.iter().map(|it| teller.quota(it));
        proof.counts = invariant.counts.iter().map(|it| teller.count(it)).chain(quotas).collect();
        (proof.mined, proof.under_pso) = (true, invariant.memory != search.options().memory);
    } else if let Some(weaker) = search.weaker() {
        proof = Proof { under_pso: true, ..self::proof(voice, weaker, limit, proof.assumed) };
        // Its nodes are not those of the tree on show.
        proof.clauses.iter_mut().for_each(|clause| clause.node = None);
        proof.retracted.clear();
    } else {
        let is_retracted = |&id: &NodeId| {
            let node = &search.tree()[id];
            matches!((&node.label.cause, &node.fate), (Cause::Guess(_), Fate::Retracted))
        };
        let retracted = (0..search.tree().len()).filter(is_retracted).take(limit);
        let clause = |id: NodeId| {
            let branch = Branch::new(search.cube(id), 0);
            Clause {
                node: Some(id),
                origin: (&search.tree()[id].label.cause).into(),
                bound: voice.bound(branch.cube.processes),
                literals: formula::readable(&Words::new(voice, search, id, &branch), &[]),
                unless: None,
            }
        };
        proof.total = search.proof().count();
        proof.clauses = search.proof().take(limit).map(|it| clause(it.0)).collect();
        proof.retracted = retracted.map(clause).collect();
    }
    proof
}

struct Teller<'a> {
    voice: &'a Voice<'a>,
    search: &'a Search,
    invariant: &'a Invariant,
}

impl Teller<'_> {
    fn words<'a>(&'a self, branch: &'a Branch) -> Words<'a> {
        Words::of_lemma(self.voice, self.search, self.invariant.memory, branch)
    }

    fn literals(&self, mut cube: Cube) -> Vec<Literal> {
        cube.pending.events.iter_mut().zip(1..).for_each(|(event, number)| event.origin = number);
        formula::readable(&self.words(&Branch::new(cube, 0)), &[])
    }

    fn lemma(&self, Lemma { cube, unless, is_mined }: &Lemma) -> Clause {
        Clause {
            node: None,
            origin: if *is_mined { Origin::Guess } else { Origin::Transition },
            bound: self.voice.bound(cube.processes),
            literals: self.literals(cube.clone()),
            unless: unless.as_ref().map(|states| {
                let (someone, anything) = (cube.processes as Process, Cube::default());
                let blocks = states.0.iter();
                let blocks =
                    blocks.filter_map(|it| self.invariant.arrays.confine(&anything, someone, it));
                let texts = blocks.map(|block| {
                    let texts: Vec<_> =
                        self.literals(block).into_iter().map(|it| it.text).collect();
                    code(texts.join(" && "))
                });
                let either =
                    texts.reduce(|all, next| phrase![all, " or ", next]).unwrap_or_default();
                let (noun, name) =
                    (self.voice.either("process", "thread"), self.voice.identity(someone));
                let which = if cube.processes > 0 { ", which may be one of those," } else { "" };
                phrase![format!("Unless there is a {noun} {name}{which} with "), either, "."].into()
            }),
        }
    }

    fn quota(&self, Quota { terms, cell, round, counted }: &Quota) -> Sentence {
        let branch = Branch::default();
        let words = self.words(&branch);
        let terms: Vec<_> = terms.iter().map(|it| (it.0, Rational::from(it.1))).collect();
        let state = |(values, relation): (&ValueSet, &str)| {
            let tie =
                code(format!("{} {relation} {}", words.cell(round.own), words.cell(round.shared)));
            match Fact::within(*cell, *values) {
                Fact::Literal(it) => {
                    Some(phrase![code(words.literal(&it, Notation::Readable)), " and ", tie])
                }
                all => (all == Fact::Known(true)).then_some(tie),
            }
        };
        let relations = [self.voice.either("<>", "!="), self.voice.either("=", "==")];
        let states = counted.iter().zip(relations).filter_map(state);
        let (nouns, name) = (self.voice.either("processes", "threads"), self.voice.identity(0));
        phrase![
            code(words.sum(&terms, Rational::ZERO, terms[0].0, Notation::Readable)),
            format!(" is never more than the number of {nouns} {name} with "),
            states.reduce(|all, next| phrase![all, ", or with ", next]).unwrap_or_default(),
            "."
        ]
        .into()
    }

    fn count(&self, count: &Count) -> Sentence {
        let branch = Branch::default();
        let words = self.words(&branch);
        let terms: Vec<_> = count.terms.iter().map(|it| (it.0, Rational::from(it.1))).collect();
        let nouns = self.voice.either("processes", "threads");
        let those = |values: ValueSet| match Fact::within(count.each.cell, values) {
            Fact::Literal(literal) if !self.search.is_pinned() => {
                let state = words.literal(&literal, Notation::Readable);
                phrase![format!("{nouns} {} with ", self.voice.identity(0)), code(state)]
            }
            // A named process has no letter to stand for any.
            Fact::Literal(solver::Literal::In(array, values)) => {
                let names = words.constructors(array).iter().enumerate();
                let names: Vec<_> =
                    names.filter(|it| values >> it.0 & 1 == 1).map(|it| &**it.1).collect();
                let own = self.voice.is_counter(array.var());
                let whose = if own {
                    "at".into()
                } else {
                    format!("whose {} is", words.model.vars[array.var()].name)
                };
                phrase![format!("{nouns} {whose} "), code(names.join(" or "))]
            }
            _ => nouns.into(),
        };
        let mut classes = count.each.classes();
        classes.retain(|it| it.0 != 0);
        classes.sort_by_cached_key(|it| it.0 < 0);
        let has_constant = count.constant != 0 || classes.first().is_none_or(|it| it.0 < 0);
        let mut text: Phrase = phrase![
            code(words.sum(&terms, Rational::ZERO, terms[0].0, Notation::Readable)),
            " is always",
            if has_constant { format!(" {}", count.constant) } else { String::new() },
        ];
        for (nth, (weight, values)) in classes.into_iter().enumerate() {
            let sign = match (weight < 0, nth == 0 && !has_constant) {
                (true, _) => " minus",
                (false, true) => "",
                (false, false) => " plus",
            };
            let times =
                if weight.abs() == 1 { String::new() } else { format!(" {} times", weight.abs()) };
            text = phrase![text, format!("{sign}{times} the number of "), those(values)];
        }
        if let Some(switch @ Weights { cell, .. }) = &count.switch {
            for (weight, values) in switch.classes().into_iter().filter(|it| it.0 != 0) {
                let sign = if weight < 0 { "minus" } else { "plus" };
                text = text.then(format!(", {sign} {}", weight.abs()));
                if let Fact::Literal(literal) = Fact::within(*cell, values) {
                    text =
                        phrase![text, " while ", code(words.literal(&literal, Notation::Readable))];
                }
            }
        }
        if let Some(lag) = count.lag {
            let counter = code(words.cell(lag));
            text = phrase![text, ", if a buffered write to ", counter, " is taken to have landed"];
        }
        text.then(".").into()
    }
}
