//! The engine against herd7's results, against the machine, and against itself with no pruning.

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

fn assert_as_herd7(rows: Vec<(String, Vec<String>)>) {
    assert!(!rows.is_empty());
    let differs = |(source, cells): &(String, Vec<String>)| {
        let found = log(source, MemoryModel::usual_for(source, false));
        let observation =
            found.observation().map(|it| format!("{it:?}").to_lowercase()).unwrap_or_default();
        let found = [
            observation,
            found.states.len().to_string(),
            if found.race { "yes" } else { "no" }.into(),
        ];
        (!cells.ends_with(&found)).then(|| format!("{cells:?}: {found:?}"))
    };
    assert_eq!(rows.iter().filter_map(differs).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn each_case_has_herd7_s_observation_states_and_race() {
    assert_as_herd7(rows(&samples::own("tests/cases/axioms"), "expected.tsv"));
}

#[test]
fn each_c_and_aarch64_test_of_the_corpus_has_herd7_s_observation_states_and_race() {
    let Some(folder) = samples::corpus("litmus") else { return };
    assert_as_herd7(
        [rows(&folder, "expected-c11.tsv"), rows(&folder, "expected-arm.tsv")].concat(),
    );
}

#[test]
fn the_axioms_of_sc_tso_and_pso_give_the_machine_s_final_states() {
    let own = ["examples", "tests/cases", "tests/cases/as-written"]
        .map(|it| samples::files(&samples::own(it), "litmus"));
    let corpus = samples::corpus("litmus").map(|it| rows(&it, "expected.tsv")).unwrap_or_default();
    let sources = own.concat().into_iter().map(|it| it.1).chain(corpus.into_iter().map(|it| it.0));
    let mut compared = 0;
    for (source, test) in sources.filter_map(|it| Test::parse(&it).ok().map(|test| (it, test))) {
        for memory in [Sc, Tso, Pso] {
            let mut machine = Outcomes::new(&test, memory.machine().unwrap()).unwrap();
            while !machine.advance(1_000) {}
            let (expected, found) = (machine.log(), log(&source, memory));
            if expected.incomplete.is_none() && found.incomplete.is_none() {
                assert_eq!(found.states, expected.states, "{memory}\n{source}");
                compared += 1;
            } else {
                assert!(
                    source.contains("J") || source.contains(" j"),
                    "only a loop cuts it off: {source}"
                );
            }
        }
    }
    assert!(compared > 100);
}

#[test]
fn each_program_with_orders_has_its_five_verdicts() {
    for (source, cells) in rows(&samples::own("tests/cases/orders"), "expected.tsv") {
        for (memory, expected) in [Sc, Tso, Pso, Arm, C11].into_iter().zip(&cells[1..]) {
            let by_axioms = check(&source, &with_cat(memory, memory.cat())).unwrap();
            for report in [checked(&source, memory), by_axioms] {
                assert_eq!(
                    format!("{:?}", report.verdict).to_lowercase(),
                    *expected,
                    "{}: {report}",
                    cells[0]
                );
            }
        }
    }
}

#[test]
fn pruning_loses_no_allowed_execution_and_finds_none_twice() {
    let cases = samples::files(&samples::own("tests/cases/axioms"), "litmus");
    // A model that takes away what grows cannot be tried early.
    let awkward = "empty (W * W & loc) \\ (co | co^-1 | id) \n ~empty rfe \n empty R \\ range(rf)";
    for (path, source) in cases {
        let memory = MemoryModel::usual_for(&source, false);
        for text in [memory.cat(), awkward] {
            let mut pruned = judging(&source, &with_cat(memory, text));
            pruned.run(|_| false);
            let axioms = pruned.survey.axioms().clone();
            let mut all = Enumeration::new(pruned.survey.task.clone(), axioms.clone(), Vec::new());
            let (mut judge, mut allowed) = (Judge::new(axioms.clone()), 0);
            for _ in 0..20_000 {
                let Some(candidate) = all.step().unwrap() else { continue };
                judge.hear(&candidate.execution);
                allowed += usize::from(
                    axioms.forbidding().all(|it| judge.holds(&candidate.execution, it)),
                );
            }
            assert!(allowed == pruned.survey.executions || !all.is_done(), "{path:?}\n{text}");
        }
    }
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
fn the_cat_language_binds_and_recurs_as_in_herd7() {
    let states = |text: &str| log_under(LB, &with_cat(C11, text)).states.len();
    for sc in [
        "acyclic po | rf | co | fr",
        "SC \"title\" include \"cos.cat\" let com = rf | co | fr show com as c irreflexive (po | com)+",
        "let rec a = po | rf | a; b and b = a irreflexive a as cycle",
        "let r = po | rf  empty (r; r*) & id",
        "acyclic R * W & po | rf^-1^-1 \\ 0",
        "irreflexive [domain(po)]; po; [~R]; rf?; po; rf \\ int \\ id",
        "let po = po | rf let r = po* ~acyclic r acyclic po",
    ] {
        assert_eq!(states(sc), 3, "{sc}");
    }
    assert_eq!([states(""), states("empty _"), states("~acyclic po | rf")], [4, 0, 1]);
    let flagged =
        log_under(LB, &with_cat(C11, "flag ~empty rfe as heard  flag ~empty F as fenced"));
    assert!(flagged.text().contains("Flag heard\nCondition") && !flagged.text().contains("fenced"));
}

#[test]
fn a_fault_in_a_model_is_marked_and_named() {
    let (deep, long) = (
        format!("acyclic {}po", "(".repeat(10_000)),
        format!("acyclic po{}", "; po".repeat(10_000)),
    );
    for (text, marked, words) in [
        ("acyclic po | rff", "rff", "did you mean `rf"),
        ("acyclic R", "R", "[S]"),
        ("acyclic po | W", "W", "a relation"),
        ("empty [po]", "po", "domain(r)"),
        ("acyclic (po", "", "`)`"),
        ("let f(x) = x", "f", "functions"),
        ("include \"stdlib.cat\"", "\"stdlib.cat\"", "paste"),
        ("let rec a = po \\ a", "po \\ a", "least solution"),
        ("let a = po with x from a", "with", "not supported"),
        ("(* open", "(*", "never closed"),
        (&deep, "(", "nested"),
        (&long, "", "limit"),
    ] {
        let error = cat::load(text).unwrap_err();
        let said = format!("{}; {}", error.message, error.help.unwrap_or_default());
        assert!(
            text[error.span.start..error.span.end].starts_with(marked) && said.contains(words),
            "{said}"
        );
    }
}

#[test]
fn what_is_outside_the_two_languages_is_refused_by_name() {
    let c = |body| format!("C t {{ }} P0 (int* x) {{ {body} }}");
    let arm = |code| format!("AArch64 t {{ 0:X1=x; }}\n P0 ;\n {code} ;");
    for (source, marked, words) in [
        (c("WRITE_ONCE(*x, 1);"), "WRITE_ONCE", "Linux"),
        (c("int r = smp_load_acquire(x);"), "smp_load_acquire", "Linux"),
        (
            c("int r = atomic_load_explicit(x, memory_order_consume);"),
            "memory_order_consume",
            "not supported",
        ),
        (c("while (*x) {}"), "while", "program"),
        (c("*y = 1;"), "y", "not a parameter"),
        (c("int r = x;"), "x", "address"),
        (c("r = 1;"), "r", "declare"),
        (arm("DSB SY"), "DSB", "system"),
        (arm("LDP W0,W2,[X1]"), "LDP", "pairs"),
        (arm("LDRB W0,[X1]"), "LDRB", "mixed sizes"),
        (arm("STR X0,[X1] ;\n MOV X2,X1 ;\n SWP W0,W3,[X2]"), "SWP W0,W3,[X2]", "mixed sizes"),
        (arm("LDR W0,[X1],#4"), "LDR W0,[X1],#4", "LDR Wt,[Xn]"),
        (arm("MOV SP,#1"), "SP", "not a register"),
        (arm("CBZ W0,out"), "out", "no label"),
        ("PPC t { } P0 ; sync ;".into(), "PPC", "not supported"),
    ] {
        let error = Subject::read(&source).err().unwrap().remove(0);
        let said = format!("{}; {}", error.message, error.help.unwrap_or_default());
        assert!(
            &source[error.span.start..error.span.end] == marked && said.contains(words),
            "{source}: {said}"
        );
    }
    let refusal =
        |source: &str, memory| check(source, &Options::new(memory)).unwrap_err().to_string();
    assert!(refusal(&arm("NOP"), Tso).contains("Arm or SC"));
    assert!(refusal("init { true } unsafe { false }", Arm).contains("write it as a program"));
    assert!(refusal("threads 2 { atomic {} }", C11).contains("no one clock"));
}

#[test]
fn damaged_tests_and_models_are_judged_or_refused() {
    let pieces = Vec::from_iter("( ) { } [ ] (* *) /* // \" ; | , * + - ~ = 0 #1 WZR X1 P0 x int if let rec and po W é \u{0}".split(' '));
    let tests = samples::files(&samples::own("tests/cases/axioms"), "litmus");
    let models = samples::files(&samples::own("crate/src/languages/cat/models"), "cat");
    let mut judged = 0;
    for seed in 0..crate::random::setting("FENCEPOST_FUZZ", 4_000) / 2 {
        let [test, model] =
            [&tests, &models].map(|it| decode(&samples::damaged(seed, it, &pieces)).into_owned());
        for (source, options) in [
            (&*test, Options::new(MemoryModel::usual_for(&test, true))),
            (MP, with_cat(C11, &model)),
        ] {
            let mut steps = 0..2;
            judged += usize::from(
                crate::api::check_until(source, &options, || steps.next().is_none()).is_ok(),
            );
        }
    }
    assert!(judged > 100);
}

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
