//! What programs mean, how their models read, and what is said of them.

use super::{case, checked, loaded};
use crate::MemoryModel::{Pso, Sc, Tso};
use crate::{Step, Verdict, decode};

#[test]
fn both_threads_are_shown_passing_the_test_of_the_broken_lock() {
    let source =
        "shared bool lock;\nthreads any {\n  while (lock) {}\n  lock = true;\n  critical;\n}";
    for memory in [Sc, Tso, Pso] {
        let report = checked(source, memory);
        let trace = report.trace.as_ref().unwrap();
        let passing = trace.steps.iter().filter_map(|step| match step {
            Step::Fire { thread, line: Some(3), text, .. } => {
                thread.as_deref().zip(text.as_deref())
            }
            _ => None,
        });
        let mut passing: Vec<_> = passing.collect();
        passing.sort();
        assert_eq!(passing, [("thread 0", "while (lock) {}"), ("thread 1", "while (lock) {}")]);
        assert_eq!(trace.violation.line, Some(5));
        let said = report.to_string();
        assert!(
            ["PC", "#1", "process", "transition"].iter().all(|it| !said.contains(it)),
            "{said}"
        );
    }
}

#[test]
fn a_run_has_every_thread_even_one_that_never_moves() {
    let trace = checked("thread idle {} threads 2 pair {} threads any { assert(false); }", Tso)
        .trace
        .unwrap();
    assert_eq!(trace.threads, ["idle", "pair 1", "pair 2", "thread 3"]);
    assert!(trace.violation.formula.starts_with("thread 3 fails at line 1"));
}

#[test]
fn code_that_counts_or_visits_the_threads_finds_them_all_there() {
    for check in [
        "assert(N >= 2);",
        "bool seen; for (q in others) seen = true; assert(seen);",
        "assert(first < me && none < first);",
    ] {
        let report = checked(&format!("thread first {{}} threads any {{ {check} }}"), Sc);
        assert_ne!(report.verdict, Verdict::Unsafe, "{check}");
    }
    assert_eq!(checked("threads any { assert(N < 3); }", Sc).trace.unwrap().processes, 3);
}

#[test]
fn a_loop_over_the_threads_that_never_goes_round_has_a_model() {
    let program = loaded(
        "shared int x; thread t { fence(); }
         threads any {
           bool v = N != 1;
           for (j in threads) { critical { x = 1; if (N < -1) break; } loop { assume(v); x++; } }
         }",
    );
    assert!(program.translation.contains("const None : proc"));
}

#[test]
fn a_failure_shows_the_values_that_it_rests_on() {
    let failure = |name, memory| checked(&case(name), memory).trace.unwrap().violation.formula;
    assert!(failure("final_reads_locals.fp", Tso).ends_with("with left.r = 0, right.r = 0"));
    assert!(failure("seqlock_unfenced.fp", Pso).contains("assert(a == b); with a = "));
    assert!(
        failure("index_by_none.fp", Pso).starts_with("server has an index out of range at line 13")
    );
}

#[test]
fn a_hang_gives_the_line_at_which_each_thread_waits() {
    let waiting = |source: &str, memory| {
        let report = checked(source, memory);
        assert_eq!((report.verdict, &report.hang_check), (Verdict::Safe, &None));
        Vec::from_iter(
            report.hang.unwrap().waiting.into_iter().map(|it| format!("{} {}", it.thread, it.line)),
        )
    };
    assert_eq!(waiting(&case("hang_deadlock.fp"), Sc), ["thread 0 7", "thread 1 7"]);
    assert_eq!(waiting(&case("hang_lost_wakeup.fp"), Tso), ["sleeper 7"]);
    let scan = "shared bool up[N];\nthreads any {\nfor (q in others)\nawait(up[q]);\n}";
    assert_eq!(waiting(scan, Tso), ["thread 0 4", "thread 1 4"]);
}

#[test]
fn only_a_loop_with_no_way_out_makes_progress_by_going_round() {
    for (body, hangs) in [
        ("loop {}", false),
        ("while (1 < 2) { continue; }", false),
        ("do { x = x; fence(); } while (true);", false),
        ("loop { if (x) break; }", true),
        ("for (;;) { if (x) return; }", true),
        ("again: goto again;", true),
        ("await(false);", true),
        ("assume(false);", false),
    ] {
        let report = checked(&format!("shared bool x; threads 1 {{ {body} }}"), Tso);
        assert_eq!(report.hang.is_some(), hangs, "{body}");
        assert!(report.hang_check.is_none_or(|it| it.complete), "{body}");
    }
}

#[test]
fn a_look_for_hangs_that_is_cut_short_says_so() {
    for body in ["x++; fence(); await(x > 0);", "x = 1; await(x > 0);"] {
        let report = checked(&format!("shared int x; threads any {{ loop {{ {body} }} }}"), Tso);
        assert!(!report.hang_check.as_ref().unwrap().complete);
        assert!(report.to_string().contains("cut short: with 1 thread"), "{report}");
    }
}

#[test]
fn a_program_that_never_waits_needs_no_look_for_hangs() {
    let report = checked("shared int x; threads 32 { loop { x++; } }", Tso);
    assert!(report.hang_check.unwrap().complete);
}

#[test]
fn a_safe_verdict_that_checks_nothing_gets_a_warning() {
    let warning = |source| checked(source, Tso).warnings.concat();
    assert!(
        warning("shared int x; threads 2 { x++; }").contains("Nothing in this program can fail")
    );
    assert!(
        warning("threads 2 { loop {} } final { assert(false); }").contains("`final` never runs")
    );
    let hidden = "shared int x; threads 2 { int r; { int r = x; } assert(r == 0); }";
    assert!(warning(hidden).contains("declared again"));
    assert_eq!(warning(&case("peterson.fp")), "");
}

#[test]
fn work_on_locals_takes_no_step_and_waiting_is_a_guard() {
    let program = loaded(
        "shared int x, y;
         threads any { await(x == 0); int t = y; int a = 1; a += t; a = 2 * a; y = a; x = 1; }",
    );
    assert_eq!(program.model.transitions.len(), 4);
    let text = program.translation;
    assert!(text.contains("&& X = 0 }") && text.contains("A[p] := 2 * Y + 2"), "{text}");
    assert!(text.contains("{ Y := A[p]; A[p] := 0;") && !text.contains("T[p]"), "{text}");
}

#[test]
fn a_step_is_locked_only_where_the_program_says_so() {
    let locked = |body| {
        let program = loaded(&format!("shared int x; threads any {{ {body} }}"));
        program.model.transitions.iter().any(|it| it.locked)
    };
    assert!(["x++;", "x = x;", "if (x == 0) x = 1;"].into_iter().all(|it| !locked(it)));
    assert!(["swap(x, 1);", "atomic { x = 1; }", "cas(x, 0, 1);"].into_iter().all(locked));
}

#[test]
fn names_that_the_model_or_the_language_has_too_stay_the_user_s() {
    let source = "enum line { True, Line4, PC } enum type { None }
        const N = 2; shared line x = PC, X, _; shared type SYS_PROCS; shared int pc[N] = {1, 2};
        int max(int a, int b) { return 7; }
        threads N { int other = 1 - me; line y = x; assert(y == PC && X == True && _ != Line4);
                    assert(SYS_PROCS == None && pc[other] == other + 1 && max(1, 2) == 7); }";
    let report = checked(source, Tso);
    assert_eq!((report.verdict, report.warnings.len()), (Verdict::Safe, 0));
}

#[test]
fn a_program_reads_the_same_however_it_was_saved() {
    let source = case("peterson_unfenced.fp");
    let expected = checked(&source, Tso).trace;
    let utf16: Vec<_> =
        format!("\u{FEFF}{source}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let spaced = ["\u{A0}", "\t"].map(|blank| source.replace(' ', blank));
    let ended = ["\r\n", "\r"].map(|end| source.replace('\n', end));
    for saved in
        spaced.into_iter().chain(ended).chain([decode(&utf16).into(), format!("\u{FEFF}{source}")])
    {
        assert_eq!(checked(&saved, Tso).trace, expected);
    }
}
