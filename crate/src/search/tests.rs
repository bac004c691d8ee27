//! Points of the search that the random comparison seldom or never reaches.

use std::rc::Rc;

use super::*;
use crate::languages::cub::load;
use crate::memory::Clash;
use crate::memory::history::Rule;
use crate::model::MemoryModel::{self, Pso, Sc, Tso};
use crate::verdict::{Reason, Verdict};

const FENCED_MUTEX: &str = include_str!("../../../examples/naive-mutex-fenced.cub");
const ENDLESS: &str = include_str!("../../../tests/models/endless.cub");

fn start(source: &str, options: Options) -> Search {
    Search::new(Rc::new(load(source).unwrap()), options)
}

fn finish(source: &str, options: Options) -> Search {
    let mut search = start(source, options);
    while search.verdict().is_none() {
        search.step();
    }
    search
}

fn plain(memory: MemoryModel) -> Options {
    Options { memory, plain: true, ..Options::default() }
}

/// Holds the plain search and the one that guesses to a verdict.
fn assert_verdict(source: &str, memories: &[MemoryModel], expected: &str) {
    for (&memory, plain) in memories.iter().flat_map(|memory| [(memory, true), (memory, false)]) {
        let found = match finish(source, Options { memory, plain, ..Options::default() }).verdict()
        {
            Some(Verdict::Safe) => "safe".into(),
            Some(Verdict::Unsafe(_)) => "unsafe".into(),
            other => format!("{other:?}"),
        };
        assert_eq!(found, expected, "{memory:?}, plain: {plain}\n{source}");
    }
}

#[test]
fn the_papers_example_dies_of_a_cycle_through_both_fences() {
    let search = finish(FENCED_MUTEX, Options { record_dead: true, ..plain(Tso) });
    assert_eq!(search.verdict(), Some(&Verdict::Safe));
    let died = |node: &Node| node.fate == Fate::Dead(Box::new(Clash::Cycle));
    let history = search.inspect(search.tree().iter().position(died).unwrap()).history;
    let count =
        |rule| history.cycle.iter().filter(|&&edge| history.edges[edge].rule == rule).count();
    assert_eq!(count(Rule::Fr), 2);
    assert_eq!(count(Rule::Fence), history.cycle.len() - 2);
}

#[test]
fn showing_the_dead_changes_nothing_else() {
    let source = include_str!("../../../examples/arbiter-v2.cub");
    for plain in [true, false] {
        let living = |record_dead| {
            let search = finish(source, Options { plain, record_dead, ..Options::default() });
            let alive = search.tree().iter().filter(|node| !matches!(node.fate, Fate::Dead(_)));
            alive.map(|node| node.label.clone()).collect::<Vec<_>>()
        };
        assert_eq!(living(true), living(false));
    }
}

#[test]
fn each_limit_ends_a_diverging_search_as_unknown() {
    let ends = |limits| finish(ENDLESS, Options { limits, ..plain(Sc) }).verdict().cloned();
    let unknown = |reason| Some(Verdict::Unknown(reason));
    assert_eq!(ends(Limits { nodes: 50, ..Limits::default() }), unknown(Reason::NodeLimit(50)));
    let memory = 1 << 16;
    assert_eq!(ends(Limits { memory, ..Limits::default() }), unknown(Reason::MemoryLimit(memory)));
    assert_eq!(
        ends(Limits { effort: 100_000, ..Limits::default() }),
        unknown(Reason::TooLarge("work"))
    );
}

#[test]
fn a_bug_past_the_process_limit_is_unknown_and_not_safe() {
    let source = include_str!("../../../tests/cases/needs_four_processes.cub");
    let limits = Limits { processes: 3, ..Limits::default() };
    let search = finish(source, Options { limits, ..plain(Tso) });
    assert_eq!(search.verdict(), Some(&Verdict::Unknown(Reason::ProcessLimit(3))));
}

#[test]
fn overflow_is_unknown_and_not_safe() {
    let source = "var X : int init () { X = 0 } unsafe () { X = 0 - 1 }
        transition leap () { X := X + 4611686018427387904 }";
    assert_eq!(finish(source, plain(Sc)).verdict(), Some(&Verdict::Unknown(Reason::Overflow)));
}

#[test]
fn a_type_too_large_for_a_bit_set_is_still_finite() {
    let names: Vec<String> = (0..70).map(|index| format!("V{index}")).collect();
    let model = |excluded: &[String]| {
        let differs: Vec<String> = excluded.iter().map(|name| format!("X <> {name}")).collect();
        format!(
            "type big = {} var X : big init () {{ X = V0 }} unsafe () {{ {} }}
             transition pick () {{ X := ? }}",
            names.join(" | "),
            differs.join(" && ")
        )
    };
    assert_verdict(&model(&names), &[Sc], "safe");
    assert_verdict(&model(&names[..69]), &[Sc], "unsafe");
}

#[test]
fn cubes_that_cover_a_third_only_together_do_cover_it() {
    let source = "var A : bool var B : bool var C : bool init () { A = False }
        unsafe () { A = True && B = True } unsafe () { A = True && B = False }
        unsafe () { A = True && C = True }";
    let search = finish(source, plain(Sc));
    assert!(matches!(&search.tree()[2].fate, Fate::Covered(covers) if covers.len() == 2));
}

#[test]
fn a_run_through_an_invariant_is_ignored_even_if_no_cube_lies_within_it() {
    let source = "var X : int var Y : bool init () { X = 0 && Y = False }
        invariant () { Y = True } unsafe () { X >= 2 }
        transition both () { X := X + 1; Y := True }";
    assert_verdict(source, &[Sc], "safe");
}

#[test]
fn an_invariant_does_not_hide_a_run_that_only_the_order_of_the_search_would_take_through_it() {
    // #1 must write first, and its write must land last. In the order of co, #2 goes first.
    let source =
        "number_procs 2 type loc = Start | Wrote | Done array PC[proc] : loc weak var X : int
        init (p) { PC[p] = Start && X = 0 }
        invariant () { PC[#1] = Start && PC[#2] <> Start }
        unsafe () { PC[#1] = Done && PC[#2] = Done && #1@X = 1 }
        transition one ([p]) requires { p = #1 && PC[p] = Start } { PC[p] := Wrote; X := 1 }
        transition two ([p]) requires { p = #2 && PC[p] = Start } { PC[p] := Wrote; X := 2 }
        transition drain ([p]) requires { PC[p] = Wrote && fence() } { PC[p] := Done }";
    assert_verdict(source, &[Sc], "safe");
    assert_verdict(source, &[Tso, Pso], "unsafe");
}

#[test]
fn under_pso_an_entry_waits_for_an_older_one_that_shares_a_cell() {
    let model = |second: &str| {
        format!(
            "type loc = Start | Half | Wrote | Saw | Torn array PC[proc] : loc
             weak var X : int weak var Y : int weak var Z : int
             init (p) {{ PC[p] = Start && X = 0 && Y = 0 && Z = 0 }} unsafe (p) {{ PC[p] = Torn }}
             transition first ([p]) requires {{ PC[p] = Start }} {{ PC[p] := Half; X := 1; Y := 1 }}
             transition second ([p]) requires {{ PC[p] = Half }} {{ PC[p] := Wrote; {second} }}
             transition see ([p]) requires {{ PC[p] = Start && Z = 1 }} {{ PC[p] := Saw }}
             transition miss ([p]) requires {{ PC[p] = Saw && X = 0 }} {{ PC[p] := Torn }}"
        )
    };
    assert_verdict(&model("Y := 2; Z := 1"), &[Tso, Pso], "safe");
    assert_verdict(&model("Z := 1"), &[Pso], "unsafe");
}

#[test]
fn under_pso_a_view_never_has_half_of_an_entry() {
    let source = "weak var X : bool weak var Y : bool init (p) { X = False && Y = False }
        unsafe (p) { p@X = False && p@Y = True }
        transition set ([p]) { X := True; Y := True }
        transition clear ([p]) { X := False; Y := False }";
    assert_verdict(source, &[Sc, Tso, Pso], "safe");
}

#[test]
fn a_counter_is_proved_by_a_guess_where_the_plain_search_diverges() {
    let source =
        "var X : int init () { X = 0 } unsafe () { X = 0 - 1 } transition up () { X := X + 1 }";
    let search = finish(source, Options::default());
    assert_eq!(search.verdict(), Some(&Verdict::Safe));
    assert!(search.proof().any(|(id, _)| search.tree()[id].guess == Some(id)));
}

#[test]
fn a_bug_deeper_than_the_first_guesses_is_still_found() {
    let source =
        "var X : int init () { X = 0 } unsafe () { X = 3000 } transition up () { X := X + 1 }";
    let search = finish(source, Options::default());
    assert!(matches!(search.verdict(), Some(Verdict::Unsafe(run)) if run.moves.len() == 3000));
}

#[test]
fn a_guard_with_too_many_cases_is_given_up_and_not_called_safe() {
    let each = |text: fn(usize) -> String, glue| (0..40).map(text).collect::<Vec<_>>().join(glue);
    let source = format!(
        "var Hit : bool {} init () {{ Hit = False }} unsafe () {{ Hit = True }}
         transition hit () requires {{ {} }} {{ Hit := True }}",
        each(|it| format!("var A{it} : bool var B{it} : bool"), " "),
        each(|it| format!("(A{it} = True || B{it} = True)"), " && "),
    );
    let verdict = finish(&source, plain(Sc)).verdict().cloned();
    assert!(matches!(verdict, Some(Verdict::Unknown(Reason::TooLarge(_)))), "{verdict:?}");
}

#[test]
fn under_pso_a_write_that_landed_before_a_fence_survives_the_strict_search() {
    // `cheat` reaches the bug only through the invariant, which makes the search start again strictly.
    let source = "number_procs 1 type loc = Start | Wrote | Rested | Done array PC[proc] : loc
        array Cheated[proc] : bool weak var X : bool
        init (p) { PC[p] = Start && Cheated[p] = False && X = False }
        invariant (p) { Cheated[p] = True } unsafe (p) { PC[p] = Done && p@X = True }
        transition cheat ([p]) requires { PC[p] = Start } { PC[p] := Done; Cheated[p] := True; X := True }
        transition write ([p]) requires { PC[p] = Start } { PC[p] := Wrote; X := True }
        transition rest ([p]) requires { PC[p] = Wrote && fence() } { PC[p] := Rested }
        transition finish ([p]) requires { PC[p] = Rested } { PC[p] := Done }";
    let search = finish(source, plain(Pso));
    assert!(search.tree().iter().any(|node| node.strict));
    assert!(matches!(search.verdict(), Some(Verdict::Unsafe(_))));
}

#[test]
fn under_pso_an_invariant_on_two_views_does_not_cover_states_where_they_differ() {
    let source = "number_procs 2 array Wrote[proc] : bool weak var X : int
        init (p) { Wrote[p] = False && X = 0 }
        invariant (p q) { Wrote[p] = True && p@X = q@X } unsafe (p) { Wrote[p] = True }
        transition write ([p]) { Wrote[p] := True; X := 1 }";
    assert_verdict(source, &[Sc], "safe");
    assert_verdict(source, &[Tso, Pso], "unsafe");
}

#[test]
fn a_locked_step_that_writes_nothing_is_not_moved_past_the_writes_of_others() {
    // The counter keeps the bug too deep for forward exploration to find first.
    let source = "number_procs 2
        type loc = A | B | C
        array PC[proc] : loc
        array N[proc] : int
        weak var X : int
        weak var Y : int
        init (p) { PC[p] = A && X = 0 && Y = 0 && N[p] = 0 }
        unsafe { PC[#2] = B && PC[#1] = C && #2@X = 1 }
        transition up ([p]) requires { PC[p] = A } { N[p] := N[p] + 1 }
        transition reset ([p]) requires { PC[p] = A } { N[p] := 0 }
        transition look ([p]) requires { PC[p] = A && X = 0 && N[p] = 60 } { PC[p] := B; Y := case | p = #1 : 1 }
        transition set ([p]) requires { p = #1 && PC[p] = B } { PC[p] := C; X := 1 }";
    assert_verdict(source, &[Tso], "unsafe");
}

#[test]
fn a_bug_that_a_false_path_hides_is_found_at_a_fixed_size() {
    let source = "array A[proc] : bool array B[proc] : bool
        init (p) { B[p] = False && exists_other j. A[j] = True } unsafe (p) { B[p] = True }
        transition set (p) requires { A[p] = False } { B[p] := True }";
    assert_verdict(source, &[Sc], "unsafe");
}

#[test]
fn safety_at_every_small_size_is_not_taken_for_a_proof() {
    let source = include_str!("../../../tests/cases/universal_guard_false_alarm.cub");
    let search = finish(source, plain(Tso));
    assert!((0..search.tree().len()).any(|id| search.only_size(id).is_some()));
    assert!(matches!(search.verdict(), Some(Verdict::Unknown(Reason::Spurious(_)))));
}

#[test]
fn a_universal_unsafe_formula_speaks_of_at_least_one_process() {
    let model = |value| {
        format!(
            "array A[proc] : bool init (p) {{ A[p] = False }} unsafe {{ forall i. A[i] = True }}
         transition set (p) {{ A[p] := {value} }}"
        )
    };
    assert_verdict(&model("True"), &[Sc], "unsafe");
    assert_verdict(&model("False"), &[Sc], "safe");
}

#[test]
fn sys_procs_is_the_number_of_running_processes() {
    let with = |head: &str, bad: &str| {
        format!(
            "{head} weak var Left : int array Done[proc] : bool
             init (p) {{ Left = SYS_PROCS && Done[p] = False }} unsafe {bad}
             transition leave ([p]) requires {{ Done[p] = False && SYS_PROCS <> 3 }}
             {{ Done[p] := True }}"
        )
    };
    let all = [Sc, Tso, Pso];
    assert_verdict(&with("", "(p q) { Done[p] = True && SYS_PROCS < 2 }"), &all, "safe");
    assert_verdict(&with("", "(p) { Done[p] = True && p@Left = 3 }"), &all, "safe");
    assert_verdict(&with("", "() { SYS_PROCS = 0 }"), &all, "safe");
    assert_verdict(&with("number_procs 2", "(p) { p@Left <> 2 }"), &all, "safe");
    assert_verdict(&with("number_procs 7", "(p) { p@Left = 7 }"), &all, "unsafe");
    let large = finish(&with("", "(p) { Done[p] = True && p@Left > 8 }"), Options::default());
    assert!(matches!(large.verdict(), Some(Verdict::Unsafe(run)) if run.processes == 9));
    let huge = finish(&with("", "() { SYS_PROCS > 100 }"), Options::default());
    assert_eq!(huge.verdict(), Some(&Verdict::Unknown(Reason::ProcessLimit(16))));
    assert_verdict(
        "const SYS_PROCS : int init () { true } unsafe () { SYS_PROCS < 0 }",
        &all,
        "unsafe",
    );
}
