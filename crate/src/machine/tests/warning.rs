//! The warnings that come with a safe verdict.

use super::*;
use crate::model::MemoryModel;

/// What the machine knows with no help from the search.
fn warnings(model: &Model, memory: MemoryModel) -> Vec<String> {
    crate::machine::warnings(model, memory, |_| None)
}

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
fn a_transition_that_only_raises_the_alarm_is_not_named() {
    let never = "requires { PC[p] = Crit && X[p] = False }";
    for (bad, alarm) in [
        ("array Err[proc] : int  unsafe (p) { Err[p] > 0 }", "Err[p] := 1"),
        ("weak var Err : bool  unsafe (p) { p@Err = True }", "Err := True"),
    ] {
        assert_eq!(warned(&format!("{bad} transition fail ([p]) {never} {{ {alarm} }}")), [""; 0]);
    }
    // It takes two in `Crit` to be unsafe, so this one is no alarm.
    assert_eq!(warned(&format!("transition again ([p]) {never} {{ PC[p] := Crit }}")).len(), 1);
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
