//! Past a limit comes a refusal, and within it the stack stays small.

use super::WEAK;
use crate::languages::cub::load;
use crate::model::print;
use crate::text::{MAX_DIAGNOSTICS, MAX_NESTING, MAX_SOURCE_BYTES};

/// Loads and prints on half of the stack that wasm has. Gives the first error's message.
fn refusal(added: String) -> Option<String> {
    let work = move || load(&format!("{WEAK}{added}")).map(|model| print::model(&model));
    let thread = std::thread::Builder::new().stack_size(512 << 10).spawn(work).unwrap();
    thread.join().unwrap().err().map(|mut errors| errors.remove(0).message)
}

#[track_caller]
fn assert_refused(added: String, words: &str) {
    let message = refusal(added).expect("accepted");
    assert!(message.contains(words), "{message}");
}

fn nest(open: &str, core: &str, close: &str, depth: usize) -> String {
    let formula = format!("{}{core}{}", open.repeat(depth), close.repeat(depth));
    format!("predicate id(f) {{ f }} transition t (p) requires {{ {formula} }} {{}}")
}

#[test]
fn nesting_is_accepted_up_to_its_limit_and_refused_beyond() {
    for (open, core, close, levels) in [
        ("(", "X = 0", ")", 1),
        ("not ", "X = 0", "", 1),
        ("X = 0 => ", "X = 0", "", 1),
        ("X = 0 || X = 1 && (", "X = 0", ")", 2),
        ("if X = 0 then true else ", "true", "", 1),
        ("id(", "X = 0", ")", 2),
        ("-", "X = 0", "", 1),
    ] {
        assert_eq!(refusal(nest(open, core, close, MAX_NESTING / levels - 2)), None, "{open}");
        assert_refused(nest(open, core, close, 20_000), "nested deeper");
    }
    assert_refused(nest("forall j. ", "true", "", 100), "32 processes");
}

#[test]
fn flat_chains_and_nested_comments_have_no_limit() {
    assert_eq!(refusal(nest("X = 0 && ", "true", "", 50_000)), None);
    assert_eq!(refusal(nest("X + ", "X = 0", "", 50_000)), None);
    assert_eq!(refusal("(*".repeat(100_000) + &"*)".repeat(100_000)), None);
}

#[test]
fn a_formula_that_doubles_without_end_is_refused() {
    assert_refused(nest("X = 0 <=> ", "X = 0", "", 40), "grows past");
    let doubling = (0..40).map(|n| format!("predicate f{n}() {{ f{0}() && f{0}() }}", n + 1));
    assert_refused(doubling.collect::<String>() + "predicate f40() { true }", "grows past");
}

#[test]
fn long_chains_of_definitions_are_refused() {
    let calls = (0..5_000).map(|n| format!("predicate f{n}() {{ f{}() }}", n + 1));
    assert_refused(calls.collect::<String>() + "predicate f5000() { true }", "nested deeper");
    assert_refused(
        format!("transition t (p) {{ {} }}", "let x = 1 in ".repeat(50_000)),
        "local names",
    );
    assert_refused((0..10_000).map(|n| format!("weak var V{n} : int\n")).collect(), "variables");
}

#[test]
fn a_text_past_the_size_limit_is_refused() {
    assert_refused(" ".repeat(MAX_SOURCE_BYTES), "longer than");
    assert_refused(format!("type {}", "t".repeat(251)), "longer than");
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    for fault in ["== ", "unsafe { $ } ", "unsafe { Zed = 1 } "] {
        assert_eq!(load(&fault.repeat(10_000)).unwrap_err().len(), MAX_DIAGNOSTICS);
    }
}
