//! What accepted text means, read off its printed normal form.

use super::{WEAK, load, loaded, shape};
use crate::model::{Transition, print};
use crate::text::decode;

const PREDICATES: &str = "
predicate at(p, l) { PC[p] = l }
predicate both(f, g) { f && g }
predicate first(f, g) { f }
predicate anyone(f) { exists j. Flag[j] = True && f }
predicate nobody() { forall_other j. Flag[j] = False }
";

fn transition(text: &str) -> (Transition, String) {
    let mut model = loaded(&format!("{WEAK}{PREDICATES}transition t {text}"));
    let printed = print::transition(&model, &model.transitions[0]);
    (model.transitions.remove(0), printed)
}

#[track_caller]
fn assert_guard(text: &str, normal_form: &str) {
    let (_, printed) = transition(&format!("([p] q) requires {{ {text} }} {{}}"));
    assert_eq!(printed.lines().nth(1).unwrap(), format!("requires {{ {normal_form} }}"));
}

#[track_caller]
fn assert_updates(text: &str, normal_form: &str) {
    let (_, printed) = transition(&format!("([p] q) {{ {text} }}"));
    assert_eq!(printed.lines().nth(1).unwrap(), format!("{{ {normal_form} }}"));
}

#[test]
fn operators_bind_in_the_documented_order() {
    assert_guard("X = 1 || X = 2 && X = 3", "X = 1 || (X = 2 && X = 3)");
    assert_guard("not X = 1 && X = 2", "X <> 1 && X = 2");
    assert_guard("X = 1 => X = 2 => X = 3", "X <> 1 || X <> 2 || X = 3");
    assert_guard("X = 1 || X = 2 => X = 3", "(X <> 1 && X <> 2) || X = 3");
    assert_guard(
        "if X = 1 then X = 2 else X = 3 && X = 4",
        "((X = 1 && X = 2) || (X <> 1 && X = 3)) && X = 4",
    );
}

#[test]
fn negation_is_pushed_to_the_comparisons() {
    assert_guard("not (X < 1 || X >= Y)", "1 <= X && X < Y");
    assert_guard("not (X = 1 <=> Y = 1)", "(X = 1 && Y <> 1) || (X <> 1 && Y = 1)");
    assert_guard("not (X = 1 => Y = 1)", "X = 1 && Y <> 1");
    assert_guard("not if X = 1 then true else Y > 0", "(X = 1 && false) || (X <> 1 && Y <= 0)");
    assert_guard("not forall i <> j. i < j", "exists i <> j. j <= i");
    assert_guard("not not fence()", "fence()");
}

#[test]
fn a_quantifier_takes_in_all_that_follows_it() {
    assert_guard(
        "X = 0 && forall_other j. Flag[j] = True || j < p => Y = 0",
        "X = 0 && (forall_other j. (Flag[j] <> True && p <= j) || Y = 0)",
    );
    assert_guard("(exists_other j. j < p) && X = 0", "(exists_other j. j < p) && X = 0");
}

#[test]
fn sums_are_collected() {
    assert_guard("X-1<Y", "X - 1 < Y");
    assert_guard("2 * (X + 1) - Y * 3 - X = -3", "X - 3 * Y + 2 = -3");
    assert_guard("X + 0 = Y - Y", "X = 0");
    assert_guard("R + 1 < 0.25 * 2.", "R + 1.0 < 0.5");
    assert_guard("R = 0 && -R > -0.125", "R = 0.0 && -0.125 < -R");
}

#[test]
fn a_predicate_takes_terms_processes_and_formulas() {
    assert_guard("at(p, Idle)", "PC[p] = Idle");
    assert_guard("not both(X = 1, both(Y = 1, at(p, Crit)))", "X <> 1 || Y <> 1 || PC[p] <> Crit");
    assert_guard("nobody()", "forall_other j. Flag[j] = False");
}

#[test]
fn a_predicate_does_not_capture_its_callers_variables() {
    assert_guard(
        "forall j. anyone(exists i. i < j)",
        "forall j. exists j_. Flag[j_] = True && (exists i. i < j)",
    );
}

#[test]
fn a_predicate_may_use_a_process_of_the_place_where_it_is_called() {
    let with = |guard: &str| {
        let predicates = "predicate up() { Flag[i] = True }  predicate outer(f) { f && up() }
            predicate spare() { Flag[k] = True }";
        load(&format!("{WEAK}{predicates} transition t ([i]) requires {{ {guard} }} {{}}")).unwrap()
    };
    for (called, written) in [
        ("up()", "Flag[i] = True"),
        ("outer(up())", "Flag[i] = True && Flag[i] = True"),
        ("up() && forall i. up()", "Flag[i] = True && forall j. Flag[j] = True"),
    ] {
        assert_eq!(shape(&with(called)).replace("\"i_\"", "\"j\""), shape(&with(written)));
    }
    let errors = load(&format!("{WEAK} predicate up() {{ PC[i] = Idle }} unsafe (p) {{ up() }}"));
    assert_eq!(errors.unwrap_err()[0].message, "unknown name `i`");
}

#[test]
fn updates_take_every_documented_form() {
    assert_updates("X := ?; D := .;", "X := ?; D := ?");
    assert_updates(
        "let x = X + 1 in let o = q in Y := x + x; Flag[o] := True",
        "Y := 2 * X + 2; Flag[q] := True",
    );
    assert_updates("Flag[#2] := True; Turn := #1", "Flag[#2] := True; Turn := #1");
    assert_updates("Flag[p] := True; Flag[q] := False", "Flag[p] := True; Flag[q] := False");
    assert_updates(
        "PC[p] := case X = 0 : Crit | _ : Idle",
        "PC[p] := case | X = 0 : Crit | _ : Idle",
    );
    assert_updates("Flag[j] := False", "Flag[j] := case | _ : False");
}

#[test]
fn only_a_weak_cell_is_written_back_by_an_idle_case() {
    assert_updates("PC[j] := case | j = p : Crit | _ : PC[j]", "PC[j] := case | j = p : Crit");
    assert_updates("Flag[j] := case | _ : Flag[j]", "Flag[j] := case | _ : Flag[j]");
}

#[test]
fn a_transition_is_locked_by_its_text() {
    for locked in [
        "(p) { X := X + 1 }",
        "(p) requires { true || Y = 0 } { X := 1 }",
        "(p) { X := Y - Y }",
        "(p) { let unused = Y in X := 1 }",
        "(p) requires { first(true, Y = 0) } { X := 1 }",
        "(p) requires { first(true, Y) } { Flag[j] := True }",
        "(p) requires { nobody() } { X := ? }",
    ] {
        assert!(transition(locked).0.locked, "{locked}");
    }
    for free in ["(p) requires { fence() } { X := 1 }", "(p) requires { X = 0 } { PC[p] := Crit }"]
    {
        assert!(!transition(free).0.locked, "{free}");
    }
}

#[test]
fn a_cell_that_a_test_ties_to_the_actor_is_its_own() {
    for own in [
        "(p) { Row[x, y] := case | x = p : False | _ : Row[x, y] }",
        "(p) { Row[x, y] := case | x <> p : Row[x, y] | _ : False }",
        "(p) { Flag[x] := case | PC[x] = Crit && p = x : True | _ : False }",
        "(p) requires { forall j. j = p => PC[j] = Idle } {}",
        "(p) requires { p = #1 && PC[#1] = Idle } { PC[#1] := Crit }",
        "([p] q) requires { Row[p, q] = True && Kind[q] = True } {}",
        "(p) requires { p = #1 } { Flag[p] := True; Flag[#2] := False }",
        "(q [p]) requires { p@X = 0 } { PC[p] := Crit }",
    ] {
        transition(own);
    }
}

#[test]
fn declarations_come_in_any_order_with_comments_anywhere() {
    let model = loaded(
        "transition Go(*a*)(*(*b*)*)(weak(**)fence) { A[(*c*)weak] := On } transition Go () {}
         unsafe named { exists p. A[p] = On } init { true } array A[proc] : t type t = | On | Off",
    );
    assert_eq!(
        print::model(&model),
        "type t = On | Off\n\narray A[proc] : t\n\n\
         init () { true }\nunsafe named () { exists p. A[p] = On }\n\n\
         transition Go (weak fence)\n{ A[weak] := On }\n\ntransition Go ()\n{  }\n"
    );
}

#[test]
fn a_file_means_the_same_however_it_was_saved() {
    let text = format!("(* café *)\n{WEAK}");
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let marked = format!("\u{FEFF}{text}");
    let variants: [Vec<u8>; 9] = [
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        text.replace(' ', "\u{A0}").chars().map(|c| c as u8).collect(),
        text.replace(' ', "\u{202F}\u{200B}").into(),
        text.replace('\n', "\r\n").into(),
        text.trim_end().replace('\n', "\r").into(),
    ];
    for bytes in variants {
        assert!(decode(&bytes).contains("café"));
        assert_eq!(shape(&loaded(&decode(&bytes))), shape(&loaded(&text)));
    }
    assert_eq!(decode(b"\x93\x80\x94 \xC3\xA9"), "“€” é");
}

#[test]
fn a_remainder_binds_as_a_product_does_and_is_never_negative() {
    assert_guard("X + Y % 3 = -1 % 3", "Y % 3 + X = 2");
    assert_guard("2 * X % 3 * 4 = -X % 5", "4 * ((2 * X) % 3) = (-X) % 5");
    assert_guard("1 - (X % 4 + Y) % 3 < X % 1", "-((X % 4 + Y) % 3) + 1 < 0");
    assert_updates("let n = X % (1 + 2) in Y := n - 0 * n", "Y := X % 3");
}

#[test]
fn a_comparison_through_a_value_holds_only_of_a_running_process_and_so_does_its_negation() {
    let through = |test| format!("exists the_Turn. Turn = the_Turn && Flag[the_Turn] {test}");
    assert_guard("Flag[Turn] = True", &through("= True"));
    assert_guard("not Flag[Turn] = True", &through("<> True"));
    assert_guard("Flag[Turn] = Flag[Turn]", &through("= Flag[the_Turn]"));
}

#[test]
fn an_update_through_a_value_has_a_copy_for_each_process_that_the_value_may_be() {
    let copies = |text: &str| {
        let model = loaded(&format!("{WEAK} transition t {text} transition u ([p]) {{}}"));
        let printed = model.copies(0).map(|it| print::transition(&model, &model.transitions[it]));
        printed.map(|it| it.trim().replace('\n', " ")).collect::<Vec<_>>()
    };
    assert_eq!(
        copies("([p]) requires { forall_other j. Flag[j] = False } { Flag[Turn] := True }"),
        [
            "transition t ([p]) requires { Turn = p && (forall_other j. Flag[j] = False) } \
             { Flag[p] := True }",
            "transition t ([p] the_Turn) requires { Turn = the_Turn && \
             (forall j. j = p || Flag[j] = False) } { Flag[the_Turn] := True }",
        ]
    );
    assert_eq!(copies("([p] q) { Flag[p] := Flag[Turn] }").len(), 3);
    assert_eq!(copies("([p] q) requires { Turn = q } { Flag[Turn] := True }").len(), 1);
    let both = "{ Flag[Turn] := True; Flag[p] := False }";
    assert_eq!(copies(&format!("([p]) requires {{ p <> Turn }} {both}")).len(), 1);
}
