//! The backward search against the machine, on generated models. See docs/testing.md.
//!
//! Invariant: a model is a function of its seed alone, so a failure can be had again.

mod aim;
mod compare;
pub mod crowds;
mod draft;
mod pieces;
mod planted;
mod programs;
mod questions;
pub mod store_fences;

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use fastrand::Rng;

use crate::languages::cub::load;
use crate::model::{MemoryModel, Model};
use aim::Goal;
use compare::{Answer, Failure, Method, Mode, compare};
use draft::Draft;

/// A kind of model, and how it is put to the test.
struct Family {
    generate: fn(u64) -> Draft,
    /// How many models a run takes unless `FENCEPOST_MODELS` says otherwise.
    models: u64,
    methods: [Method; 3],
    /// The most processes that the machine explores a model with.
    largest: usize,
}

const THREADS_AND_PROTOCOLS: Family = Family {
    generate,
    models: 600,
    methods: [Method::Plain, Method::Guessing, Method::Misled],
    largest: 3,
};
const CROWDS: Family = Family {
    generate: crowds::generate,
    models: 150,
    methods: [Method::Guessing, Method::Misled, Method::Blinkered],
    largest: 6,
};

const STORE_FENCES: Family =
    Family { generate: store_fences::generate, models: 150, ..THREADS_AND_PROTOCOLS };

/// A run stops after this many failures.
const FAILURES: usize = 5;

/// A model with an aimed `unsafe`. Programs are drawn until one has a formula that meets the goal.
pub fn generate(seed: u64) -> Draft {
    use MemoryModel::*;
    let mut rng = Rng::with_seed(seed);
    let goal = match rng.u8(..20) {
        0..3 => Goal::Separating(Sc, Tso),
        3..8 => Goal::Separating(Tso, Pso),
        8..10 => Goal::Fenced(Tso),
        10..12 => Goal::Fenced(Pso),
        _ => Goal::NearMiss,
    };
    let threads = rng.u8(..10) < if goal == Goal::NearMiss { 3 } else { 8 };
    loop {
        let (mut draft, mut pieces) = programs::program(rng.fork(), threads);
        let program = draft.to_string();
        let three = pieces.labels.iter().any(|label| label == "C1") || pieces.chance(8);
        let processes = draft.number_procs.unwrap_or(2 + usize::from(three));
        if let Some(aimed) = pieces.aim(&program, processes, goal) {
            draft.properties.push(aimed);
            if pieces.chance(8) {
                draft.properties.extend(pieces.aim(&program, processes, Goal::NearMiss));
            }
            return draft;
        }
    }
}

/// Strongest first. A plain model has one meaning under them all.
pub fn memories(model: &Model) -> &'static [MemoryModel] {
    use MemoryModel::*;
    if model.is_weak() { &[Sc, Tso, Pso] } else { &[Tso] }
}

/// The model of a text that has no error.
pub fn loaded(source: &str) -> Model {
    load(source).unwrap_or_else(|errors| panic!("{source}\n{errors:?}"))
}

/// A number from the environment.
pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name)
        .map_or(default, |it| it.parse().unwrap_or_else(|_| panic!("{name} takes a number")))
}

fn check(family: &Family, draft: &Draft, seed: u64) -> Result<Vec<(Mode, Answer)>, Failure> {
    compare(family, &draft.to_string(), &draft.disguised(seed), seed as usize)
}

/// The smallest model found that fails in the same way, headed by what went wrong.
fn report(family: &Family, draft: Draft, seed: u64, first: &Failure) -> String {
    let draft = draft.shrink(|smaller| {
        load(&smaller.to_string()).is_ok()
            && check(family, smaller, seed).is_err_and(|it| it.fault == first.fault)
    });
    let Failure { fault, mode, detail } = check(family, &draft, seed).unwrap_err();
    let source = if mode.disguised { draft.disguised(seed) } else { draft.to_string() };
    format!("(* Seed {seed}: {fault:?} in {mode:?}\n   {detail} *)\n{source}")
}

#[derive(Default)]
struct Tally {
    /// For each method, how often each answer came, and its first seed.
    answers: BTreeMap<(Method, Answer), (u64, u64)>,
    /// The models that TSO breaks but not SC, and those that PSO breaks but not TSO.
    separating: [u64; 2],
    models: u64,
    failures: Vec<String>,
}

impl Tally {
    fn add(&mut self, seed: u64, answers: &[(Mode, Answer)]) {
        self.models += 1;
        for (mode, answer) in answers {
            self.answers.entry((mode.method, *answer)).or_insert((0, seed)).0 += 1;
        }
        let plain: Vec<_> =
            answers.iter().filter(|it| it.0.method == Method::Plain).map(|it| it.1).collect();
        for (count, pair) in self.separating.iter_mut().zip(plain.windows(2)) {
            *count += u64::from(pair[0] < Answer::Unsafe && pair[1] == Answer::Unsafe);
        }
    }

    fn count(&self, suits: impl Fn(Answer) -> bool) -> u64 {
        self.answers.iter().filter(|it| suits(it.0.1)).map(|it| it.1.0).sum()
    }
}

/// Fails on any fault. Returns the tally if there were enough models to judge it by.
fn run(family: &Family) -> Option<Tally> {
    let (first, models) =
        (setting("FENCEPOST_SEED", 0), setting("FENCEPOST_MODELS", family.models));
    let (next, tally) = (AtomicU64::new(first), Mutex::new(Tally::default()));
    let work = || {
        while let seed = next.fetch_add(1, Ordering::Relaxed)
            && seed < first + models
            && tally.lock().unwrap().failures.len() < FAILURES
        {
            let draft = (family.generate)(seed);
            if models == 1 {
                println!("{draft}");
            }
            match check(family, &draft, seed)
                .map_err(|failure| report(family, draft, seed, &failure))
            {
                Ok(answers) => tally.lock().unwrap().add(seed, &answers),
                Err(report) => tally.lock().unwrap().failures.push(report),
            }
        }
    };
    std::thread::scope(|scope| {
        (0..setting("FENCEPOST_THREADS", 2)).for_each(|_| drop(scope.spawn(work)))
    });

    let tally = tally.into_inner().unwrap();
    for ((method, answer), (count, seed)) in &tally.answers {
        println!("{count:>8} {method:?}: {answer:?}, such as seed {seed}");
    }
    assert!(tally.failures.is_empty(), "\n{}", tally.failures.join("\n"));
    (models >= family.models).then_some(tally)
}

// A search that gives up, or models that ask nothing, would have no fault. So the tally is judged too.

#[test]
fn the_search_agrees_with_the_machine() {
    let Some(tally) = run(&THREADS_AND_PROTOCOLS) else { return };
    let ([tso, pso], all) = (tally.separating, tally.count(|_| true));
    println!("{tso} models separate SC from TSO, and {pso} separate TSO from PSO");
    assert!(tally.count(|it| it > Answer::Unsafe) < all / 10, "too many answers are unknown");
    assert!(tally.count(|it| it < Answer::Unsafe) > all / 4, "too few models are safe");
    assert!(tso.min(pso) > tally.models / 20, "too few models separate the memory models");
}

#[test]
fn the_search_agrees_with_the_machine_on_crowds() {
    let Some(tally) = run(&CROWDS) else { return };
    let all = tally.count(|_| true);
    assert!(tally.count(|it| it < Answer::Unsafe) > all / 8, "too few models are safe");
    assert!(tally.count(|it| it == Answer::Unsafe) > all / 8, "too few models are unsafe");
}

#[test]
fn the_search_agrees_with_the_machine_on_store_fences() {
    let Some(tally) = run(&STORE_FENCES) else { return };
    assert!(
        tally.count(|it| it > Answer::Unsafe) < tally.count(|_| true) / 20,
        "too many answers are unknown"
    );
    assert!(tally.separating[1] > tally.models / 20, "too few models separate TSO from PSO");
}

#[test]
fn a_generated_model_prints_and_parses_back() {
    for seed in 0..200 {
        crate::languages::cub::tests::assert_prints_back(&loaded(&generate(seed).to_string()));
    }
    crate::languages::cub::tests::assert_prints_back(&loaded(
        &store_fences::generate(0).to_string(),
    ));
}
