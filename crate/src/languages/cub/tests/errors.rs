//! Each fault gets one error, at the right place, that names the mend.

use super::WEAK;
use crate::languages::cub::load;
use crate::text::Position;

/// The text at fault and the words of each error.
fn errors(source: &str) -> Vec<(&str, String)> {
    let errors = load(source).err().unwrap_or_else(|| panic!("accepted: {source}"));
    let words = |message, help: Option<String>| format!("{message}; {}", help.unwrap_or_default());
    errors
        .into_iter()
        .map(|it| (&source[it.span.start..it.span.end], words(it.message, it.help)))
        .collect()
}

#[track_caller]
fn assert_each(wrap: fn(&str) -> String, table: &[(&str, &str, &str)]) {
    for &(text, place, words) in table {
        let source = format!("{WEAK}{}", wrap(text));
        let found = errors(&source);
        assert!(
            matches!(&found[..], [it] if it.0 == place && it.1.contains(words)),
            "{text}: {found:?}"
        );
    }
}

fn guard(text: &str) -> String {
    format!("transition t ([p] q) requires {{ {text} }} {{}}")
}

fn body(text: &str) -> String {
    format!("transition t ([p] q) {{ {text} }}")
}

#[test]
fn a_slip_in_a_formula_names_its_mend() {
    assert_each(
        guard,
        &[
            ("X == 1", "==", "write `=`"),
            ("X != 1", "!=", "write `<>`"),
            ("X # 1", "#", "write `<>`"),
            ("X#1", "#", "write `<>`"),
            ("Y = 1 && not (Row[p, q] # True)", "#", "write `<>`"),
            ("forall j. j # p", "#", "write `<>`"),
            ("X = 1 # one\n", "#", "does not start a comment"),
            ("X mod 2 = 0 && (Y mod 3) = 1", "mod", "write `%`"),
            ("X ≤ 1", "≤", "write `<=`"),
            ("!(X = 1)", "!", "write `not`"),
            ("X = 1 and Y = 1", "and", "write `&&`"),
            ("X = 1 | Y = 1", "|", "write `||`"),
            ("X = 1; Y = 1", ";", "`&&`"),
            ("X = 1 Y = 1", "Y", "`&&` missing"),
            ("X := 1", ":=", "write `=`"),
            ("0 < X < 2", "<", "do not chain"),
            ("Flag[p] = true", "true", "write `True`"),
            ("True", "True", "`true`"),
            ("Flag[p]", "Flag[p]", "`= True`"),
            ("fence", "fence", "`fence()`"),
            ("forall j Flag[j] = True", "Flag", "`forall i. f`"),
            ("forall_others j. true", "forall_others", "`forall_other`"),
            ("Row[p][q] = True", "[", "`M[p, q]`"),
            ("Flag[X] = True", "X", "expected a process, but this has type `int`"),
            ("X = ", "}", "expected a value"),
            ("X = 1 \u{7}", "\u{7}", "U+0007"),
        ],
    );
}

#[test]
fn a_slip_in_an_update_names_its_mend() {
    assert_each(
        body,
        &[
            ("X = 1", "=", "`:=`"),
            ("X := 1 && Y := 1", "&&", "separated by `;`"),
            ("X := 1 Y := 2", "1", "`;` is missing"),
            ("X++", "+", "X := X + 1"),
            ("fence(); X := 1", "fence", "requires"),
            ("X := if Y = 0 then 1 else 2", "if", "case"),
            ("Flag[p] := X = 1", "=", "case"),
            ("Flag[p] := false", "false", "write `False`"),
        ],
    );
}

#[test]
fn a_slip_in_a_declaration_names_its_mend() {
    assert_each(
        str::to_owned,
        &[
            ("transition t (p) require { true } {}", "require", "write `requires`"),
            ("transiton t (p) {}", "transiton", "`transition`"),
            ("transition t (P) {}", "P", "lower-case"),
            ("transition t (p) { X := 1", "1", "`}` is missing"),
            ("// it's fine\n", "//", "`(*`"),
            ("/* fine\n */", "/*", "`(*`"),
            ("(* one (* two *) \n type t", "(*", "never closed"),
            ("weak var z : int", "z", "upper-case"),
            ("weak var Z : int = 0", "=", "`init"),
            ("weak var Z[proc] : int", "var", "`array`"),
            ("weak var Été : int", "Été", "letters"),
            ("type in = A", "in", "keyword"),
        ],
    );
}

#[test]
fn a_misspelt_name_gets_the_nearest_one() {
    assert_each(
        guard,
        &[
            ("Falg[p] = True", "Falg", "did you mean `Flag`?"),
            ("PC[p] = Critt", "Critt", "did you mean `Crit`?"),
            ("PC[p] = idle", "idle", "did you mean `Idle`?"),
            ("PC[pp] = Idle", "pp", "did you mean `p`?"),
            ("fense()", "fense", "did you mean `fence`?"),
            ("Elephant = 1", "Elephant", "declare it"),
        ],
    );
    assert_each(str::to_owned, &[("weak var Z : boool unsafe { Z = 1 }", "boool", "`bool`?")]);
}

#[test]
fn types_are_checked() {
    assert_each(
        guard,
        &[
            ("PC[p] = True", "PC[p] = True", "`Idle`, `Crit`"),
            ("X = 0.5", "X = 0.5", "`int` and `real`"),
            ("R + X = 0", "R + X", "`real` and `int`"),
            ("D < D", "D < D", "no order"),
            ("Turn + 1 = 2", "Turn", "arithmetic"),
            ("X * Y = 0", "X * Y", "multiplied"),
            ("Flag = True", "Flag", "one index"),
            ("p = #3", "#3", "`#1` to `#2`"),
            ("X = 9223372036854775808", "9223372036854775808", "64 bits"),
            ("X = 9223372036854775807 + 1", "9223372036854775807 + 1", "64 bits"),
        ],
    );
    assert_each(
        body,
        &[
            ("X := Idle", "Idle", "has type `int`"),
            ("Kind[p] := True", "Kind[p]", "constant"),
            ("Idle := Crit", "Idle", "constructor"),
            ("let o = X in Flag[o] := True", "o", "expected a process"),
            ("X := 1; X := 2", "X := 2", "twice"),
            ("Flag[p] := True; Flag[j] := False", "Flag[j] := False", "twice"),
            ("Flag[p] := True; Flag[#1] := False", "Flag[#1] := False", "twice"),
        ],
    );
    assert_each(
        str::to_owned,
        &[
            ("type other = Idle", "Idle", "already declared"),
            ("transition t ([p] p) {}", "p", "already declared"),
            ("init { true }", "init", "only one"),
            ("predicate f() { f() }", "f()", "itself"),
            ("predicate f(a) { a } unsafe { f() }", "f()", "1 argument"),
            ("predicate f(a) { PC[a] = Crot }", "Crot", "`Crit`"),
            ("array Cube[proc, proc, proc] : int", "proc", "two indices"),
        ],
    );
}

#[test]
fn the_rules_of_a_weak_model_are_enforced() {
    assert_each(
        str::to_owned,
        &[
            ("var Z : int", "var Z : int", "`weak var Z`"),
            ("transition t (p q) {}", "transition t (p q)", "`[p]`"),
            ("transition t () {}", "transition t ()", "`([p])`"),
            ("unsafe (q) { X = 0 }", "X", "`q@X`"),
            ("invariant (p) { Flag[p] = True }", "Flag[p]", "`p@Flag["),
            ("unsafe { fence() }", "fence()", "guard"),
            ("transition t (p) { X := case | fence() : 1 }", "fence()", "guard"),
        ],
    );
    assert_each(
        guard,
        &[
            ("not fence()", "fence()", "negated"),
            ("fence() <=> true", "fence()", "negated"),
            ("q@X = 0", "q@X", "no `p@`"),
        ],
    );
    assert!(errors("weak var X : int init (p) { p@X = 0 }")[0].1.contains("`init` takes no `p@`"));
}

#[test]
fn another_process_s_private_cell_is_refused() {
    let refused = |wrap, text, place| assert_each(wrap, &[(text, place, "`weak array ")]);
    refused(guard, "PC[q] = Idle", "PC[q] = Idle");
    refused(guard, "Row[q, p] = True", "Row[q, p] = True");
    refused(guard, "forall_other j. PC[j] = Idle", "PC[j] = Idle");
    refused(guard, "exists j. j = p || PC[j] = Idle", "PC[j] = Idle");
    refused(guard, "exists j. j <= p && PC[j] = Idle", "PC[j] = Idle");
    refused(guard, "(exists j. j = p) && (exists j. PC[j] = Idle)", "PC[j] = Idle");
    refused(guard, "q = #1 && PC[#1] = Idle", "PC[#1] = Idle");
    for update in [
        "PC[q] := Crit",
        "PC[j] := ?",
        "PC[p] := PC[q]",
        "PC[j] := case | j = p : Crit | _ : Idle",
        "Row[x, y] := case | y = p : True",
        "Row[x, y] := case | x = p : Row[y, x]",
    ] {
        refused(body, update, update);
    }
    refused(body, "PC[j] := case | PC[j] = Crit : PC[j] | j = p : Crit", "PC[j] = Crit");
}

#[test]
fn several_errors_come_in_one_go_and_in_order() {
    let source = format!(
        "{WEAK}transition a (p) requires {{ X == Zed }} {{ Y = Idle }}
         transition b (p) requires {{ X < }} {{}}
         unsafe (p) {{ Y = 0 }}"
    );
    let places: Vec<_> = errors(&source).into_iter().map(|it| it.0).collect();
    assert_eq!(places, ["==", "Zed", "=", "Idle", "}", "Y"]);
}

#[test]
fn a_missing_part_is_named() {
    assert!(errors(" (* soon *) ")[0].1.contains("empty"));
    assert!(errors("unsafe { true }")[0].1.contains("no `init`"));
    assert!(errors("init { true }")[0].1.contains("no `unsafe`"));
}

#[test]
fn a_file_that_is_not_text_gets_one_error() {
    assert!(
        matches!(&errors("PK\u{3}\u{4}\0\0é ~ &")[..], [it] if it.1.contains("not plain text"))
    );
}

#[test]
fn positions_count_characters_and_utf16_units_after_any_line_end() {
    let source = "(* a *)\r\n(* b *)\r(* é😀 *) $";
    let at = load(source).unwrap_err()[0].span.start;
    assert_eq!(Position::of(source, at), Position { line: 3, column: 10, utf16: 27 });
}

#[test]
fn a_remainder_needs_an_integer_and_a_positive_number() {
    assert_each(
        guard,
        &[
            ("X % Y = 0", "Y", "must be a number"),
            ("X % 0 = 0", "0", "must be positive"),
            ("X % -2 = 0", "-2", "must be positive"),
            ("R % 2 = 0", "2", "needs an `int`"),
            ("X % 9000000000 = 0", "9000000000", "limit of 4294967296"),
            ("X mod 2 = 0", "mod", "write `%`"),
        ],
    );
    let nested = format!("{WEAK}{}", guard(&format!("X{} = 0", " % 7".repeat(10_000))));
    assert!(errors(&nested)[0].1.contains("limit of 32 remainders"));
}

#[test]
fn an_index_that_is_a_value_obeys_the_rules_of_any_other() {
    let declared = |text: &str| format!("weak array Next[proc] : proc {}", body(text));
    assert_each(
        declared,
        &[
            ("PC[Turn] := Idle", "PC[Turn] := Idle", "is private"),
            ("Flag[Turn] := True; Flag[p] := False", "Flag[p] := False", "indices differ"),
            ("Flag[j] := Flag[Next[j]]", "Next[j]", "one that ranges"),
            (
                "Turn := Next[Next[Next[Next[Next[Turn]]]]]",
                "Next[Next[Next[Next[Turn]]]]",
                "limit of 4",
            ),
        ],
    );
    let deep = format!("{}p{} = True", "Flag[".repeat(5_000), "]".repeat(5_000));
    assert!(errors(&format!("{WEAK}{}", guard(&deep)))[0].1.contains("120"));
}
