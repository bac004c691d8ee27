//! The warnings where a model means something else to Cubicle.

use crate::languages::cub::{differences, load};

fn warned(declarations: &str) -> Vec<String> {
    let source = format!(
        "array S[proc] : bool  init (p) {{ S[p] = False }}  unsafe {{ false }}\n{declarations}"
    );
    differences(&source, &load(&source).unwrap()).into_iter().map(|it| it.text).collect()
}

#[test]
fn a_case_with_no_default_gets_a_warning_unless_the_model_is_weak() {
    let open = "transition t (p) { S[j] := case | j = p : True }";
    let [warning] = &warned(&format!("{open}\n{open}"))[..] else { panic!() };
    assert!(warning.starts_with("On lines 2 and 3, a `case` has no `_`"), "{warning}");
    assert_eq!(warned("transition t (p) { S[j] := case | j = p : True | _ : S[j] }"), [""; 0]);
    assert_eq!(warned(&format!("weak var X : int {open}")), [""; 0]);
}

#[test]
fn an_exists_that_may_meet_a_parameter_gets_a_warning() {
    for (declaration, count) in [
        ("unsafe (p) { exists q. S[p] = True && S[q] = True }", 1),
        ("invariant (p) { S[p] = True && not (forall q. S[q] = True) }", 1),
        ("unsafe (p r) { exists q. q <> p && S[q] = True }", 1),
        ("unsafe (p) { exists q. p <> q && S[q] = True }", 0),
        ("unsafe (p) { exists_other q. S[q] = True }", 0),
        ("unsafe { exists q. S[q] = True }", 0),
        ("transition t (p) requires { exists q. S[q] = True } {}", 0),
    ] {
        assert_eq!(warned(declaration).len(), count, "{declaration}");
    }
}
