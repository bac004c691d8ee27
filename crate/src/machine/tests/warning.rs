//! The warnings that come with a safe verdict.

use super::*;

fn warned(extra: &str) -> Vec<String> {
    warnings(&model(&format!("{MUTEX} {extra}")), Sc)
}

fn assuming(declarations: &str, invariant: &str) -> Vec<String> {
    let source = MUTEX
        .replace("init", &format!("{declarations} init"))
        .replace("unsafe", &format!("{invariant} unsafe"));
    warnings(&model(&source), Sc)
}

#[test]
fn a_sound_model_gets_none() {
    assert_eq!(warned(""), [""; 0]);
    assert_eq!(warned("transition crowd ([p] q r s t) { PC[p] := Idle }"), [""; 0]);
    assert_eq!(assuming("", "invariant (p) { PC[p] = Crit && p@X[p] = False }"), [""; 0]);
}

#[test]
fn a_transition_that_never_fires_is_named() {
    assert_eq!(
        warned("transition exit ([p]) requires { PC[p] = Crit && X[p] = False } { PC[p] := Idle }"),
        ["Transition exit (number 2 of that name) never fired with up to 4 processes."]
    );
}

#[test]
fn a_cut_off_exploration_claims_no_more_than_it_saw() {
    let model = model(
        "var N : int init { N = 0 } unsafe { N < 0 }
         transition up () { N := N + 1 }
         transition late () requires { N = 1000000 } { N := 0 }",
    );
    let [warning] = &warnings(&model, Sc)[..] else { panic!() };
    assert!(warning.contains("late") && warning.contains("but may in others"), "{warning}");
}

#[test]
fn a_false_invariant_is_named_unless_it_speaks_of_constants_alone() {
    let [warning] = &assuming("", "invariant calm (p q) { PC[p] = Want && PC[q] = Want }")[..]
    else {
        panic!()
    };
    assert!(warning.starts_with("The invariant calm is false: a run of 2 processes"), "{warning}");
    let one_boss = "invariant (p q) { Boss[p] = True && Boss[q] = True }";
    assert_eq!(assuming("const Boss[proc] : bool", one_boss), [""; 0]);
}
