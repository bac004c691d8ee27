//! What the engine allows of tests and programs, within its bounds.

mod agreement;
mod input;
mod reasons;
mod shortcuts;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::rc::Rc;

use super::enumerate::Enumeration;
use super::{Judge, Limit};
use crate::MemoryModel::{self, Arm, C11, Pso, Sc, Tso};
use crate::api::{Forbidden, Judging, Reason, Subject};
use crate::languages::cat;
use crate::languages::litmus::{Log, Outcomes, Test};
use crate::{Options, Report, Verdict, check, decode, samples};

fn judging(source: &str, options: &Options) -> Judging {
    let axioms = Rc::new(cat::load(options.cat_text()).unwrap());
    let subject = Subject::read(source).unwrap_or_else(|errors| panic!("{source}\n{errors:?}"));
    Judging::new(source, subject, axioms, options).unwrap()
}

fn log_under(source: &str, options: &Options) -> Log {
    let mut judging = judging(source, options);
    judging.run(|_| false);
    let Subject::Test(test) = &judging.subject else { panic!("not a test: {source}") };
    test.log(&judging.survey)
}

fn log(source: &str, memory: MemoryModel) -> Log {
    log_under(source, &Options::new(memory))
}

fn with_cat(memory: MemoryModel, cat: &str) -> Options {
    Options { cat: Some(cat.into()), ..Options::new(memory) }
}

fn checked(source: &str, memory: MemoryModel) -> Report {
    check(source, &Options::new(memory)).unwrap_or_else(|error| panic!("{source}\n{error}"))
}

/// Each row's text, and its cells.
fn rows(folder: &Path, table: &str) -> Vec<(String, Vec<String>)> {
    let table = fs::read_to_string(folder.join(table)).unwrap();
    let row = |line: &str| {
        let cells: Vec<_> = line.split('\t').map(String::from).collect();
        (decode(&fs::read(folder.join(&cells[0])).unwrap()).into_owned(), cells)
    };
    table.lines().skip(1).map(row).collect()
}

const MP: &str = "C MP { } P0 (int* x, int* y) { *x = 1; atomic_store_explicit(y, 1, memory_order_release); }
    P1 (int* x, int* y) { int a = atomic_load_explicit(y, memory_order_acquire); int b = -1; if (a) b = *x; }
    exists (1:a=1 /\\ 1:b=0)";
const LB: &str = "C LB { }
    P0 (int* x, int* y) { int a = atomic_load_explicit(x, memory_order_relaxed); atomic_store_explicit(y, 1, memory_order_relaxed); }
    P1 (int* x, int* y) { int b = atomic_load_explicit(y, memory_order_relaxed); atomic_store_explicit(x, 1, memory_order_relaxed); }
    exists (0:a=1 /\\ 1:b=1)";

fn is_allowed(source: &str, options: &Options) -> bool {
    log_under(source, options).states.iter().any(|state| state.1)
}

#[test]
fn a_c_test_runs_on_hardware_as_it_would_be_compiled() {
    let allowed =
        |source: &str| [Sc, Tso, Pso, Arm, C11].map(|it| is_allowed(source, &Options::new(it)));
    assert_eq!(allowed(MP), [false; 5]);
    assert_eq!(allowed(&MP.replace("release", "relaxed")), [false, false, true, true, true]);
    assert_eq!(allowed(&MP.replace("acquire", "relaxed")), [false, false, false, true, true]);
    assert_eq!(allowed(LB), [false, false, false, true, false]);
    assert_eq!(
        allowed(&LB.replace("y, 1", "y, a - a + 1").replace("x, 1", "x, (b == b)")),
        [false; 5]
    );
}

#[test]
fn a_race_free_c_test_gains_no_outcome_when_it_is_compiled_but_by_load_buffering() {
    let own =
        samples::files(&samples::own("tests/cases/axioms"), "litmus").into_iter().map(|it| it.1);
    let corpus =
        samples::corpus("litmus").map(|it| rows(&it, "expected-c11.tsv")).unwrap_or_default();
    let lenient = with_cat(C11, &cat::RC11.replace("acyclic po | rf as no-thin-air", ""));
    for source in own
        .chain(corpus.into_iter().map(|it| it.0))
        .filter(|it| MemoryModel::usual_for(it, false) == C11)
    {
        for (language, memory) in [Sc, Tso, Pso]
            .map(|it| (Options::new(C11), it))
            .into_iter()
            .chain([(lenient.clone(), Arm)])
        {
            let (promised, found) = (log_under(&source, &language), log(&source, memory));
            assert!(
                promised.race || found.states.iter().all(|it| promised.states.contains(it)),
                "{memory}\n{source}"
            );
        }
    }
}

#[test]
fn deleting_a_term_changes_what_is_allowed() {
    assert!(is_allowed(LB, &with_cat(C11, &cat::RC11.replace("acyclic po | rf", "acyclic po"))));
    assert!(is_allowed(MP, &with_cat(C11, &cat::RC11.replace("(po | sw)+", "po+"))));
    assert!(is_allowed(MP, &with_cat(Arm, &cat::ARM.replace("| po; [L]", ""))));
}

#[test]
fn a_check_that_a_bound_cuts_off_is_never_safe() {
    let lock = |head: &str, body: &str| {
        let critical =
            "while (swap(held, true, acquire)) {} critical; store(held, false, release);";
        format!(
            "shared atomic bool held; shared atomic int n; {head} {{ {} }}",
            body.replace("LOCK", critical)
        )
    };
    let bounded = |source: &str, threads, laps| {
        let report = check(source, &Options { threads, laps, ..Options::new(C11) }).unwrap();
        assert_eq!(report.bounds.is_some(), report.verdict == Verdict::Unknown);
        assert_eq!(report.bounds.is_some(), report.to_string().contains("bounded"));
        report.verdict
    };
    assert_eq!(bounded(&lock("threads 2", "LOCK"), 2, 1), Verdict::Safe);
    assert_eq!(bounded(&lock("threads any", "LOCK"), 2, 1), Verdict::Unknown);
    assert_eq!(bounded(&lock("threads 2", "loop { LOCK }"), 2, 2), Verdict::Unknown);
    for thrice in [
        "for (int i = 0; i < 3; i++) { n++; }",
        "int i; do { n++; i++; } while (i < 3);",
        "int i; again: i++; n++; if (i < 3) goto again;",
    ] {
        let source = lock("threads 1", thrice);
        assert_eq!(
            [2, 3].map(|laps| bounded(&source, 2, laps)),
            [Verdict::Unknown, Verdict::Safe],
            "{thrice}"
        );
    }
    let third = lock("threads any", "assert(fetch_add(n, 1, relaxed) < 2);");
    assert_eq!(
        [2, 3].map(|threads| bounded(&third, threads, 1)),
        [Verdict::Unknown, Verdict::Unsafe]
    );
    assert_eq!(bounded(&lock("threads 4", "for (q in others) await(!held);"), 2, 1), Verdict::Safe);
}

#[test]
fn an_execution_past_the_limit_is_refused_at_once() {
    let mut judging = judging(
        &format!("shared int x; threads 1 {{ {} }}", "x = 1;".repeat(200)),
        &Options::new(Arm),
    );
    assert!(judging.survey.advance(10_000));
    assert_eq!(
        (judging.survey.limit, judging.report().verdict),
        (Some(Limit::Events), Verdict::Unknown)
    );
}

#[test]
fn a_program_s_dependencies_are_as_written() {
    let buffering = |first: &str, second: &str| {
        let thread = |own, from, to, store: &str| {
            format!("thread {own} {{ int r = load({from}, relaxed); {} }}", store.replace("TO", to))
        };
        let threads = [thread("a", "x", "y", first), thread("b", "y", "x", second)].concat();
        checked(
            &format!("shared int x, y; {threads} final {{ assert(a.r == 0 || b.r == 0); }}"),
            Arm,
        )
        .verdict
    };
    for kept in [
        "TO = r - r + 1;",
        "TO = 0 * r + 1;",
        "if (r == r) TO = 1;",
        "TO = (r < 5);",
        "TO = max(1, r - 5);",
    ] {
        assert_eq!(buffering(kept, kept), Verdict::Safe, "{kept}");
        assert_eq!(buffering(kept, "TO = 1;"), Verdict::Unsafe, "{kept}");
    }
    assert_eq!(
        buffering("int s = max(r, 0) + (r < 5); TO = 1;", "TO = r - r + 1;"),
        Verdict::Unsafe
    );
}

#[test]
fn adding_to_an_atomic_variable_is_one_update() {
    let source = "shared atomic int x; threads 2 { x++; x += 2; } final { assert(x == 6); }";
    assert!([Tso, Arm, C11].into_iter().all(|it| checked(source, it).verdict == Verdict::Safe));
    assert_eq!(checked(&source.replace("x++", "x = x + 1"), C11).verdict, Verdict::Unsafe);
}
