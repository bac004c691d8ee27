use std::rc::Rc;

use super::hitting::Set;
use super::{FenceSearch, edits, fenced};
use crate::api::run_fences;
use crate::machine::{self, Bounds, Coverage, Exploration};
use crate::model::MemoryModel::{self, Pso, Tso};
use crate::model::{Model, TransitionId, load, print};
use crate::samples;
use crate::search::Options;
use crate::verdict::Reason;

fn repair(model: &Model, memory: MemoryModel, plain: bool) -> FenceSearch {
    let options = Options { memory, plain, ..Options::default() };
    let mut search = FenceSearch::new(Rc::new(model.clone()), options);
    run_fences(&mut search, |_| false);
    search
}

fn sets(search: &FenceSearch) -> Vec<Set> {
    search.sets().iter().map(|set| set.iter().map(|fence| fence.transition).collect()).collect()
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

/// The minimal sets, from the machine's exploration with every subset of the transitions.
fn by_every_subset(model: &Model, memory: MemoryModel) -> Vec<Set> {
    let count = model.transitions.len();
    let mut subsets: Vec<Set> = (0..1_usize << count)
        .map(|bits| (0..count).filter(|it| bits >> it & 1 == 1).collect())
        .collect();
    subsets.sort_by_key(|set| (set.len(), set.clone()));
    let mut minimal: Vec<Set> = Vec::new();
    for set in subsets {
        if minimal.iter().any(|it| it.is_subset(&set)) {
            continue;
        }
        let bounds = Bounds { buffer: count, ..Bounds::default() };
        let mut exploration =
            Exploration::new(&fenced(model, &set), memory, model.number_procs.unwrap(), bounds);
        let coverage = exploration.advance(usize::MAX);
        if exploration.counterexample().is_none() {
            assert_eq!(coverage, Some(Coverage::Exact));
            minimal.push(set);
        }
    }
    minimal
}

#[test]
fn the_sets_are_those_that_trying_every_subset_finds() {
    let rounds = std::env::var("FENCEPOST_FUZZ").map_or(60, |it| it.parse().unwrap());
    let (mut with_a_choice, mut hopeless) = (0, 0);
    for seed in 0..rounds {
        let source = ring(&mut fastrand::Rng::with_seed(seed));
        let model = load(&source).unwrap();
        for memory in [Tso, Pso] {
            let search = repair(&model, memory, seed % 2 == 0);
            assert_eq!(search.incomplete(), None, "{memory}\n{source}");
            assert_eq!(sets(&search), by_every_subset(&model, memory), "{memory}\n{source}");
            assert_each_fence_forbids_its_run(&search, &model, memory);
            with_a_choice += usize::from(search.sets().len() > 1);
            hopeless += usize::from(search.is_hopeless());
        }
    }
    assert!(with_a_choice >= 10 && hopeless >= 5, "{with_a_choice} {hopeless}");
}

fn assert_each_fence_forbids_its_run(search: &FenceSearch, model: &Model, memory: MemoryModel) {
    for (fences, set) in search.sets().iter().zip(sets(search)) {
        for fence in fences {
            let alone = Set::from([fence.transition]);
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
