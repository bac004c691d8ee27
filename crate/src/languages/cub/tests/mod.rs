//! Tests of the front end as a whole: text in, a model or its errors out.

mod cubicle;
mod errors;
mod fuzz;
mod limits;
mod meaning;

use super::load;
use crate::model::{Model, print};
use crate::samples;

/// The model's structure, with its spans left out.
fn shape(model: &Model) -> String {
    let text = format!("{model:?}");
    let mut parts = text.split("Span {");
    let first = parts.next();
    first
        .into_iter()
        .chain(parts.map(|part| part.split_once('}').unwrap().1))
        .collect::<String>()
        // The copies of a transition have guards where its text may have none.
        .replace("guard_span: Some()", "guard_span: None")
}

/// Declarations for a test to add one more to.
const WEAK: &str = "number_procs 2
type loc = Idle | Crit
type data
array PC[proc] : loc
array Row[proc, proc] : bool
const Kind[proc] : bool
weak array Flag[proc] : bool
weak var X : int
weak var Y : int
weak var R : real
weak var D : data
weak var Turn : proc
init (p) { PC[p] = Idle }
unsafe (p q) { PC[p] = Crit && PC[q] = Crit }
";

#[track_caller]
fn loaded(source: &str) -> Model {
    let model = load(source).unwrap_or_else(|errors| panic!("{source}\n{errors:?}"));
    assert_prints_back(&model);
    model
}

#[track_caller]
pub fn assert_prints_back(model: &Model) {
    let text = print::model(model);
    let again = load(&text).unwrap_or_else(|errors| panic!("{text}\n{errors:?}"));
    assert_eq!(shape(model), shape(&again), "{text}");
}

#[test]
fn the_first_model_of_the_language_reference_loads() {
    let reference = std::fs::read_to_string(samples::own("docs/language.md")).unwrap();
    assert!(loaded(reference.split("```").nth(1).unwrap()).is_weak());
}

#[test]
fn every_case_and_corpus_model_loads_and_prints_back() {
    let folders =
        [Some(samples::own("tests/cases")), samples::corpus("weak"), samples::corpus("plain")];
    for (path, source) in folders.iter().flatten().flat_map(|it| samples::files(it, "cub")) {
        assert_prints_back(&load(&source).unwrap_or_else(|errors| panic!("{path:?}: {errors:?}")));
    }
}
