//! What the tests of litmus files share.

mod as_written;
mod fuzz;
mod meaning;
mod refusals;
mod released;
mod store_fences;
mod tables;
mod words;

use super::*;
use crate::languages::cub::load;
use crate::model::MemoryModel;
use crate::search::{Options, Search};
use crate::verdict::Verdict;

const MEMORIES: [MemoryModel; 3] = [MemoryModel::Sc, MemoryModel::Tso, MemoryModel::Pso];

fn outcomes(test: &Test, memory: MemoryModel) -> Outcomes {
    let mut outcomes = Outcomes::new(test, memory).unwrap();
    while !outcomes.advance(10_000) {}
    outcomes
}

/// That of the backward search alone on a translation.
fn verdict(text: &str, memory: MemoryModel) -> Verdict {
    let model = load(text).unwrap_or_else(|errors| panic!("{text}{errors:?}"));
    let mut search =
        Search::new(model.into(), Options { memory, plain: true, ..Options::default() });
    while search.verdict().is_none() {
        search.step();
    }
    search.verdict().unwrap().clone()
}

fn can_hold(text: &str, memory: MemoryModel) -> bool {
    match verdict(text, memory) {
        Verdict::Unknown(reason) => panic!("{text}under {memory:?}: {reason}"),
        verdict => verdict != Verdict::Safe,
    }
}

fn parsed(source: &str) -> Test {
    Test::parse(source).unwrap_or_else(|errors| panic!("{source}\n{errors:?}"))
}

/// The final states under TSO, each of which the backward search must find as well.
fn states(source: &str) -> Vec<String> {
    let test = parsed(source);
    let found = outcomes(&test, MemoryModel::Tso);
    assert_eq!(found.incomplete(), None);
    assert!(
        found
            .states()
            .all(|state| can_hold(&test.model_text_for(state).unwrap(), MemoryModel::Tso))
    );
    found.states().map(|state| test.state_text(state)).collect()
}
