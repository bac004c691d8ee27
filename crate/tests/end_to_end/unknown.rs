//! What is still said where the search has no proof: the sizes that are safe, why, and what to try.

use fencepost::MemoryModel::{self, Sc, Tso};
use fencepost::{Options, Verdict, check, fences};

const LARGE_CROWD: &str = include_str!("../../../tests/models/large_crowd.cub");
const FALSE_ALARM: &str = include_str!("../../../tests/cases/universal_guard_false_alarm.cub");
const ENDLESS: &str = include_str!("../../../tests/models/endless.cub");

fn limited(memory: MemoryModel, plain: bool) -> Options {
    let mut options = Options::new(memory);
    (options.plain, options.max_nodes, options.max_processes) = (plain, 300, 7);
    options
}

#[test]
fn an_unknown_says_up_to_how_many_processes_it_is_safe() {
    let report = check(LARGE_CROWD, &limited(Sc, false)).unwrap();
    assert_eq!(report.verdict, Verdict::Unknown);
    let size = report.safe_up_to.unwrap();
    assert!((3..=7).contains(&size), "{report}");
    let text = report.to_string();
    assert!(text.contains(&format!("It is safe for up to {size} processes.")), "{text}");
    assert!(text.contains("bringing in more processes") && text.contains("number_procs"), "{text}");
    assert_eq!(check(LARGE_CROWD, &limited(Tso, false)).unwrap().safe_up_to, None);
}

#[test]
fn a_size_at_which_a_program_cannot_run_is_not_counted_as_safe() {
    let program =
        "shared int x; threads any a { x++; } threads 3 b { x++; } final { assert(x <= N); }";
    let mut options = limited(Sc, false);
    options.max_processes = 3;
    let report = check(program, &options).unwrap();
    assert_eq!((report.verdict, report.safe_up_to), (Verdict::Unknown, Some(0)), "{report}");
}

#[test]
fn a_size_that_is_unsafe_is_never_counted_as_safe() {
    let mut options = limited(Sc, false);
    options.max_nodes = 2;
    for crowd in 2..=6 {
        let report = check(&LARGE_CROWD.replace("100", &crowd.to_string()), &options).unwrap();
        assert_ne!(report.verdict, Verdict::Safe);
        assert!(report.safe_up_to < Some(crowd), "{report}");
    }
}

#[test]
fn an_unknown_names_the_numbers_that_the_search_counts_through() {
    let report = check(ENDLESS, &limited(Sc, true)).unwrap();
    assert_eq!(report.safe_up_to, Some(0));
    assert!(report.obstacles[0].contains("keeps meeting new values of"), "{report}");
    assert!(report.advice[0].contains("guess invariants"), "{report}");
}

#[test]
fn a_false_path_ends_in_the_firing_that_the_machine_refuses() {
    let report = check(FALSE_ALARM, &limited(Sc, true)).unwrap();
    let [help, enter] = &report.false_path[..] else { panic!("{report}") };
    assert!(help.starts_with("help(") && enter.starts_with("enter("), "{report}");
    assert!(report.reason.unwrap().contains(&format!("{enter} is disabled")));
}

#[test]
fn a_program_s_false_path_names_its_threads_and_lines() {
    let program = "shared bool up[N] = true; shared bool helped;
        thread main { await(helped); for (q in others) await(!up[q]); assert(false); }
        threads any helpers { if (choose()) up[me] = false; else helped = true; }";
    let report = check(program, &limited(Tso, true)).unwrap();
    let path = report.false_path.join(", ");
    assert!(path.contains("main at line 2") && path.contains("a write of helpers"), "{report}");
    assert!(!report.to_string().contains('#'), "{report}");
}

#[test]
fn a_fixed_size_is_proved_by_visiting_its_states_if_the_search_fails() {
    let mut options = limited(Sc, false);
    options.max_nodes = 1;
    let report = check(&format!("number_procs 2 {LARGE_CROWD}"), &options).unwrap();
    // Each is away, idle, waiting or inside, but for both inside.
    assert_eq!((report.verdict, report.states), (Verdict::Safe, Some(15)));
    // An open number is only sampled, so the states that are visited are not all.
    let open = "number_procs 1 var X : int var Y : int init { Y = 0 } unsafe { Y = 77 }
        transition copy () requires { Y = 0 } { Y := X % 1000 - 500 }";
    assert_ne!(check(open, &options).unwrap().verdict, Verdict::Safe);
}

#[test]
fn a_set_of_fences_that_is_not_proved_for_every_size_says_how_far_it_is() {
    let report = fences(LARGE_CROWD, &limited(Tso, false)).unwrap();
    assert!(report.fence_sets.is_empty() && !report.complete, "{report}");
    let [set] = &report.bounded_sets[..] else { panic!("{report}") };
    assert!(set.fences == ["enter"] && set.safe_up_to >= 3, "{report}");
    assert!(report.to_string().contains(&format!("Safe for up to {} processes", set.safe_up_to)));
}
