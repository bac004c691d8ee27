//! Tests of fence repair.

use std::rc::Rc;

use super::FenceSearch;
use super::hitting::Set;
use super::sites::guarded as fenced;
use crate::api::run_fences;
use crate::languages::cub::edit::edits;
use crate::languages::cub::load;
use crate::machine::{self, Bounds, Coverage, Exploration};
use crate::model::MemoryModel::{self, Pso, Tso};
use crate::model::{Model, TransitionId, print};
use crate::search::{Limits, Options};
use crate::verdict::Reason;
use crate::{random, samples};

fn repair(model: &Model, memory: MemoryModel, plain: bool) -> FenceSearch {
    let limits = Limits { nodes: 2_000, processes: 5, effort: 20_000_000, ..Limits::default() };
    let options = Options { memory, plain, limits, ..Options::default() };
    let mut search = FenceSearch::new(Rc::new(model.clone()), options);
    run_fences(&mut search, |_| false);
    search
}

fn sets(search: &FenceSearch) -> Vec<Set> {
    search.sets().iter().map(|set| set.iter().map(|fence| fence.site).collect()).collect()
}

fn edited(source: &str, transitions: &[TransitionId]) -> String {
    let mut text = source.to_owned();
    for edit in edits(source, transitions).iter().rev() {
        text.replace_range(edit.span.start..edit.span.end, &edit.insert);
    }
    text
}

/// A ring of threads. Each writes its own variable, does other work, and then reads or writes its
/// neighbour's, which is the shape of every test that tells the memory models apart.
fn ring(rng: &mut fastrand::Rng) -> String {
    let threads = rng.choice([2, 2, 3]).unwrap();
    let mut text = format!(
        "number_procs {threads}  array PC[proc] : int  weak array V[proc] : int  weak var Z : int
         init (p) {{ PC[p] = 0 && V[p] = 0 && Z = 0 }}\n"
    );
    let mut ends = Vec::new();
    for me in 1..=threads {
        let (own, next) = (format!("V[#{me}]"), format!("V[#{}]", me % threads + 1));
        // A thread starts by writing its variable, or by seeing its neighbour's write to it.
        let mut steps = vec![match rng.u8(..5) {
            0 => (format!("{own} = 1"), String::new()),
            _ => ("true".to_owned(), format!("{own} := 2")),
        }];
        for _ in 0..rng.usize(..5 - threads) {
            let (guard, update) = rng
                .choice([
                    ("true", ""),
                    ("true", "Z := 1"),
                    ("Z >= 0", ""),
                    ("true", ""),
                    ("true", "Z := Z + 1"),
                ])
                .unwrap();
            steps.push((guard.to_owned(), update.to_owned()));
        }
        steps.push(match rng.u8(..3) {
            0 => ("true".to_owned(), format!("{next} := 1")),
            _ => (format!("{next} = 0"), String::new()),
        });
        if steps.last().is_some_and(|last| !last.1.is_empty()) && rng.bool() {
            ends.push(format!("#{}@{next} = {}", rng.usize(1..=threads), rng.u8(1..3)));
        }
        for (at, (guard, update)) in steps.iter().enumerate() {
            // Now and then a thread has two ways to take a step, and both need the fence.
            for _ in 0..if at > 0 && rng.u8(..8) == 0 { 2 } else { 1 } {
                text += &format!(
                    "transition t{me}_{at} (p) requires {{ p = #{me} && PC[p] = {at} && {guard} }}
                     {{ PC[p] := {}; {update} }}\n",
                    at + 1
                );
            }
        }
        ends.push(format!("PC[#{me}] = {}", steps.len()));
    }
    text + &format!("unsafe {{ {} }}", ends.join(" && "))
}

/// The most processes that the machine runs where the model leaves their number open.
const PROCESSES: usize = 3;

/// What the machine finds. `None` if it finds no unsafe run but cannot explore them all.
fn is_safe(model: &Model, memory: MemoryModel) -> Option<bool> {
    let mut is_exact = true;
    for processes in model.number_procs.map_or(1..=PROCESSES, |fixed| fixed..=fixed) {
        let bounds = Bounds { buffer: 5, states: 20_000, ..Bounds::default() };
        let mut exploration = Exploration::new(model, memory, processes, bounds);
        is_exact &= exploration.advance(usize::MAX) == Some(Coverage::Exact);
        if exploration.counterexample().is_some() {
            return Some(false);
        }
    }
    is_exact.then_some(true)
}

/// The minimal sets, from trying each subset of the transitions on the machine, smallest first.
fn by_every_subset(model: &Model, memory: MemoryModel) -> Option<Vec<Set>> {
    let count = model.transitions.len();
    // A fence only takes runs away, so what all the fences allow, any subset allows.
    if !is_safe(&fenced(model, &(0..count).collect()), memory)? {
        return Some(Vec::new());
    }
    let subset = |bits: usize| (0..count).filter(|it| bits >> it & 1 == 1).collect();
    let mut subsets: Vec<Set> = (0..1 << count).map(subset).collect();
    subsets.sort_by_cached_key(|set| (set.len(), set.clone()));
    let mut minimal: Vec<Set> = Vec::new();
    for set in subsets {
        if !minimal.iter().any(|it| it.is_subset(&set)) && is_safe(&fenced(model, &set), memory)? {
            minimal.push(set);
        }
    }
    Some(minimal)
}

/// The sets, if the repair and the machine could both find them all. They must then agree.
fn compared(source: &str, memory: MemoryModel, plain: bool) -> Option<Vec<Set>> {
    let model = load(source).unwrap();
    let search = repair(&model, memory, plain);
    assert_each_fence_forbids_its_run(&search, &model, memory);
    let is_wider = search.conflicts.iter().any(|it| it.run.processes > PROCESSES);
    if search.incomplete().is_some() || is_wider {
        return None;
    }
    let expected = by_every_subset(&model, memory)?;
    assert_eq!(sets(&search), expected, "{memory}, plain {plain}\n{source}");
    Some(expected)
}

/// Each seed under each memory model, with every other one `plain`.
fn trials(seeds: u64) -> impl Iterator<Item = (u64, MemoryModel, bool)> {
    let seeds = 0..random::setting("FENCEPOST_FUZZ", seeds);
    seeds.flat_map(|seed| [Tso, Pso].map(|memory| (seed, memory, seed % 2 == 0)))
}

#[test]
fn on_rings_the_sets_are_those_that_trying_every_subset_finds() {
    let each =
        |(seed, memory, plain)| compared(&ring(&mut fastrand::Rng::with_seed(seed)), memory, plain);
    let found: Vec<_> = trials(60).map(|trial| each(trial).expect("a ring is small")).collect();
    assert!(found.iter().filter(|sets| sets.len() > 1).count() >= 10, "too few offer a choice");
    assert!(found.iter().filter(|sets| sets.is_empty()).count() >= 5, "too few are hopeless");
}

#[test]
fn on_rings_whose_invariant_reads_views_the_sets_are_the_same_too() {
    let mut safe_only_when_weak = 0;
    for (seed, memory, plain) in trials(40) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (ring, owner, at) = (ring(&mut rng), rng.usize(1..=2), rng.usize(1..=2));
        let own = format!("V[#{owner}]");
        let source = format!(
            "{ring} invariant {{ PC[#{owner}] = {at} && #1@{own} <> #2@{own} }}
             unsafe {{ PC[#{owner}] = 2 && #{owner}@{own} = 2 }}"
        );
        let is_mended = compared(&source, memory, plain).is_some_and(|sets| !sets.is_empty());
        let fails_under_sc = is_safe(&load(&source).unwrap(), MemoryModel::Sc) == Some(false);
        safe_only_when_weak += usize::from(is_mended && fails_under_sc);
    }
    assert!(safe_only_when_weak >= 5, "too few are safe only when weak");
}

#[test]
fn a_model_that_is_safe_only_when_weak_needs_no_fence() {
    let path = samples::own("tests/cases/as-written/safe_only_when_weak.cub");
    let model = load(&std::fs::read_to_string(path).unwrap()).unwrap();
    assert_eq!(is_safe(&model, MemoryModel::Sc), Some(false));
    // The paper's search alone cannot use the invariant under TSO, and must say that it does not know.
    assert!(repair(&model, Tso, true).incomplete().is_some());
    for (memory, plain) in [(Tso, false), (Pso, true), (Pso, false)] {
        let search = repair(&model, memory, plain);
        assert_eq!((sets(&search), search.is_hopeless()), (vec![Set::new()], false));
    }
}

#[test]
fn on_generated_models_the_sets_are_those_that_trying_every_subset_finds() {
    let each = |(seed, memory, plain)| {
        let draft = random::generate(seed);
        (draft.transitions.len() <= 9).then(|| compared(&draft.to_string(), memory, plain))?
    };
    let repaired = trials(240).filter_map(each).filter(|sets| sets.iter().any(|it| !it.is_empty()));
    assert!(repaired.count() >= 5, "too few need a fence");
}

fn assert_each_fence_forbids_its_run(search: &FenceSearch, model: &Model, memory: MemoryModel) {
    for (fences, set) in search.sets().iter().zip(sets(search)) {
        for fence in fences {
            let alone = Set::from([fence.site]);
            assert!(
                machine::replay(&fenced(model, &(&set - &alone)), memory, &fence.forbids).is_ok()
            );
            assert!(machine::replay(&fenced(model, &alone), memory, &fence.forbids).is_err());
        }
    }
}

#[test]
fn no_fence_hides_a_last_write_that_is_still_buffered() {
    let source = "weak var X : int  init { X = 0 }  unsafe (p q) { p@X = 1 && q@X = 0 }
                  transition set (p) { X := 1 }";
    let search = repair(&load(source).unwrap(), Tso, true);
    assert!(search.is_hopeless() && !search.unsafe_under_sc());
    assert!(search.sets().is_empty() && search.incomplete().is_none());
}

#[test]
fn a_list_that_a_limit_or_a_stop_cuts_short_says_so() {
    let model = Rc::new(
        load(&std::fs::read_to_string(samples::own("examples/peterson.cub")).unwrap()).unwrap(),
    );
    let mut options = Options { plain: true, ..Options::default() };
    let mut stopped = FenceSearch::new(model.clone(), options.clone());
    run_fences(&mut stopped, |search| search.tried() == 1);
    assert_eq!(stopped.incomplete(), Some(&Reason::Timeout));

    options.limits.nodes = 1;
    let mut limited = FenceSearch::new(model, options);
    run_fences(&mut limited, |_| false);
    assert_eq!(limited.incomplete(), Some(&Reason::NodeLimit(1)));
    assert!(stopped.sets().is_empty() && limited.sets().is_empty());
}

#[test]
fn an_edit_puts_the_fence_before_the_whole_guard() {
    for (before, after) in [
        ("requires { X = 0 && X < 1 }", "requires { fence() && X = 0 && X < 1 }"),
        ("requires {X = 0 || X = 1 (* é *) }", "requires {fence() && (X = 0 || X = 1 (* é *)) }"),
        ("requires {\n  X = 0 => X = 1\n}", "requires {\n  fence() && (X = 0 => X = 1)\n}"),
        ("requires { X = 0 <=> false }", "requires { fence() && (X = 0 <=> false) }"),
        (
            "requires { forall_other j. j < p || X = 0 }",
            "requires { fence() && forall_other j. j < p || X = 0 }",
        ),
        (
            "requires { if X = 0 then true else false }",
            "requires { fence() && if X = 0 then true else false }",
        ),
        ("(* none *)", "requires { fence() } (* none *)"),
    ] {
        // The transitions share a name, and only the second gets the fence.
        let text = |guard| {
            format!(
                "weak var X : int  init {{ X = 0 }}  unsafe {{ false }}
                     transition t (p) {{}}  transition t (p) {guard} {{ X := 1 }}"
            )
        };
        assert_eq!(edited(&text(before), &[1]), text(after));
        if before.starts_with("requires") {
            let expected = fenced(&load(&text(before)).unwrap(), &Set::from([1]));
            assert_eq!(print::model(&load(&text(after)).unwrap()), print::model(&expected));
        }
    }
}
