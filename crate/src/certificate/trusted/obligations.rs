//! The obligations that make some claims a proof, by induction on the length of a run.
//!
//! The invariant is that each claim holds for all values of its parameters. It must hold at the
//! start, exclude each `unsafe` formula, and survive each step. An obligation asserts the contrary.
//!
//! Invariant: a hint can only assert instances of claims, in the state `now`. The exception is that
//! in `next` it can assert a claim whose own obligation came earlier. So no hint can make a false
//! obligation pass.

use super::Stage;
use super::smt::{self, forall, spaced};
use super::tallies::{self, Tally};
use crate::model::{Formula, MemoryModel};

#[derive(Clone, Default)]
#[cfg_attr(test, derive(serde::Deserialize), serde(default))]
pub struct Proof {
    /// The kinds of each tally.
    pub tallies: Vec<Vec<String>>,
    pub claims: Vec<Claim>,
    /// For each `unsafe` formula, whose parameters are `p1`, `p2` and so on.
    pub safety: Vec<Hints>,
}

#[derive(Clone, Default)]
#[cfg_attr(test, derive(serde::Deserialize), serde(default))]
pub struct Claim {
    pub name: String,
    pub comment: String,
    /// Its parameters are the processes `p1`, `p2` and so on, and then the states `t1`, `t2`...
    pub processes: usize,
    pub times: usize,
    /// A formula on those and on the state `s`.
    pub body: String,
    /// The pattern by which z3 is to find instances in the state `s`, where a hint gives none.
    pub pattern: String,
    /// Every obligation may need it.
    pub is_basic: bool,
    pub hints: Hints,
}

#[derive(Clone, Default)]
#[cfg_attr(test, derive(serde::Deserialize), serde(default))]
pub struct Hints {
    pub instances: Vec<Instance>,
    /// The claims to be assumed in all their instances, in `now` and in `next`.
    pub now: Vec<usize>,
    pub next: Vec<usize>,
    /// Formulas that z3 is to take notice of, whether they hold or not.
    pub noted: Vec<String>,
    /// Whether to say what is known of the tallies.
    pub counts: bool,
    /// The sets of kinds whose numbers are followed through the step, each with its tally.
    pub followed: Vec<(usize, Vec<usize>)>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
#[cfg_attr(test, derive(serde::Deserialize), serde(default))]
pub struct Instance {
    pub claim: usize,
    /// A term for each parameter, each with a space before it.
    pub arguments: String,
    /// How many of the processes `any1`, `any2`... those speak of. They stand for all.
    pub unknown: usize,
}

fn numbered(stem: &str, count: usize) -> Vec<String> {
    (1..=count).map(|nth| format!("{stem}{nth}")).collect()
}

impl Claim {
    fn binders(&self) -> String {
        let times: String = (1..=self.times).map(|nth| format!(" (t{nth} State)")).collect();
        smt::binders(&numbered("p", self.processes)) + &times
    }

    fn at(&self, state: &str) -> String {
        let (processes, times) = (numbered("p", self.processes), numbered("t", self.times));
        format!("({} {state}{}{})", self.name, spaced(&processes), spaced(&times))
    }

    fn assumed(&self, state: &str) -> String {
        let pattern = self.pattern.replace(" s ", &format!(" {state} "));
        format!("(assert {})\n", forall(&self.binders(), &pattern, &self.at(state)))
    }
}

impl Stage<'_> {
    /// `asked` is the memory model of the verdict, which may be TSO where this one is PSO.
    pub fn certificate(&self, asked: MemoryModel, proof: &Proof) -> String {
        let Proof { tallies, claims, safety } = proof;
        let mut text = self.heading(asked, 1 + self.model.unsafes.len() + claims.len());
        let (system, step) = self.system();
        text += &system;
        text += "\n; ---- The invariant: each claim, for all values of its parameters ----\n";
        let tallies: Vec<_> =
            tallies.iter().zip(1..).map(|(kinds, nth)| Tally { nth, kinds }).collect();
        tallies.iter().for_each(|it| text += &it.declaration());
        for claim @ Claim { name, comment, body, .. } in claims {
            text += &format!(
                "\n; {comment}\n(define-fun {name} ((s State){}) Bool\n  {body})\n",
                claim.binders()
            );
        }

        text += "\n; ---- The obligations ----\n\n(declare-const now State)\n(declare-const next State)\n";
        let most = self.model.unsafes.iter().fold(0, |most, it| it.params.len().max(most));
        let (processes, times) = claims
            .iter()
            .fold((most, 0), |most, it| (it.processes.max(most.0), it.times.max(most.1)));
        numbered("p", processes)
            .iter()
            .for_each(|it| text += &format!("(declare-const {it} Proc)\n"));
        numbered("t", times).iter().for_each(|it| text += &format!("(declare-const {it} State)\n"));
        text += "; This means nothing. It shows z3 terms at which a claim is worth trying.\n";
        text += "(declare-fun noted (State) Bool)\n";

        // What holds of any finite set of processes, of which `named` may be some.
        let counted = |mut named: Vec<String>, hints: &Hints| {
            if self.model.number_procs.is_some() {
                named = self.named();
            }
            let mut facts = String::new();
            if hints.counts || self.model.sys_procs.is_some() {
                facts += &format!("(assert {})\n", tallies::size(&named));
            }
            for tally in tallies.iter().filter(|_| hints.counts) {
                facts += &format!("(assert {})\n", tally.bounds(&named));
            }
            facts
        };
        let hinted = |hints: &Hints, times: usize, earlier: &[Claim]| {
            let mut facts = String::new();
            for Instance { claim, arguments, unknown } in &hints.instances {
                let instance = format!("({} now{arguments})", claims[*claim].name);
                let unknown = numbered("any", *unknown);
                let (binders, pattern) = (smt::binders(&unknown), smt::running(&unknown).join(" "));
                facts += &format!("(assert {})\n", forall(&binders, &pattern, &instance));
            }
            hints.now.iter().for_each(|&it| facts += &claims[it].assumed("now"));
            hints
                .next
                .iter()
                .flat_map(|&it| earlier.get(it))
                .for_each(|it| facts += &it.assumed("next"));
            for term in &hints.noted {
                facts += &format!("(assert (noted (ite {term} now next)))\n");
            }
            if self.memory == MemoryModel::Tso && !hints.now.is_empty() {
                let times: String = (1..=times).map(|nth| format!(" (noted t{nth})")).collect();
                facts += &format!("(assert (and (noted (at now)){times}))\n");
            }
            facts
        };
        let obligation = |comment: &str, goal: &str, facts: String| {
            format!("\n; {comment}\n(push 1)\n(assert {goal})\n{facts}(check-sat)\n(pop 1)\n")
        };

        let all: Vec<_> = claims.iter().map(|it| it.at("now")).collect();
        // Each witness of an `exists` in `init` is a process that `init` holds of, with a witness of
        // its own. A limit stops z3 from following those for ever, and can only cost it a proof.
        let is_endless = self.model.init.formula.any(&mut |it| matches!(it, Formula::Exists(_)));
        let limit = |most: u32| match is_endless {
            true => format!("(set-option :smt.qi.max_instances {most})\n"),
            false => String::new(),
        };
        text += &limit(5_000);
        text += &obligation(
            "Every claim holds at the start.",
            &format!("(and (initial now) (not {}))", smt::all(&all)),
            counted(
                numbered("p", processes),
                &Hints { counts: !tallies.is_empty(), ..Hints::default() },
            ),
        );
        text += &limit(u32::MAX);

        text += "\n; From here on, the invariant holds in the state now. Each obligation is given the\n";
        text += "; instances of it that it needs, and these.\n";
        claims.iter().filter(|it| it.is_basic).for_each(|it| text += &it.assumed("now"));
        for (index, bad) in self.model.unsafes.iter().enumerate() {
            let (hints, named) = (&safety[index], numbered("p", bad.params.len()));
            text += &obligation(
                &format!("The invariant rules out unsafe-{}.", index + 1),
                &format!("(unsafe-{} now{})", index + 1, spaced(&named)),
                hinted(hints, 0, &[]) + &counted(named, hints),
            );
        }

        text += "\n; From here on, a step leads from now to next.\n";
        text += &format!("(assert (let ((s now) (n next)) {step}))\n");
        for (index, claim) in claims.iter().enumerate() {
            let (hints, arguments) = (&claim.hints, self.arguments("now"));
            let mut facts = format!("(assert {})\n", claim.at("now"));
            facts += &hinted(hints, claim.times, &claims[..index]).replace(&facts, "");
            facts += &counted([numbered("p", claim.processes), arguments.clone()].concat(), hints);
            for (tally, kinds) in &hints.followed {
                facts += &format!("(assert {})\n", tallies[*tally].change(kinds, &arguments));
            }
            let comment = format!("Every step keeps {}.", claim.name);
            text += &obligation(&comment, &format!("(not {})", claim.at("next")), facts);
        }
        text
    }

    fn heading(&self, asked: MemoryModel, obligations: usize) -> String {
        let crowd = self.model.number_procs.map_or("any number of".into(), |it| it.to_string());
        let under = match self.memory {
            _ if !self.model.is_weak() => {
                "It has no weak variable, so SC, TSO and PSO agree on it".into()
            }
            memory if memory == asked => format!("The memory model is {memory}"),
            memory => format!("The memory model is {memory}. Every run of {asked} is one of those"),
        };
        format!(
            "; A certificate from Fencepost that a model is safe, for {crowd} processes.
; {under}.
; Run z3 on this file. It is a proof if z3 prints unsat {obligations} times, and nothing else.

(set-option :smt.auto_config false)
(set-option :smt.mbqi false)
(set-logic ALL)
"
        )
    }
}
