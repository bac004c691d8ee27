//! An x86 test, as axioms take it: the same threads that its model is made from.

use std::rc::Rc;

use super::{Dialect, JudgedTest, Shown};
use crate::axioms::Observed;
use crate::languages::litmus::location::Location;
use crate::languages::litmus::{FinalState, Test};

pub fn judged(test: Test) -> JudgedTest {
    let (lowered, test) = (test.lowered.clone(), Rc::new(test));
    let locations: Vec<_> = test.observed.iter().chain(test.filter.locations()).cloned().collect();
    let observed = locations.iter().map(|location| match *location {
        Location::Register(thread, _) => Observed::Local(thread, lowered.cells[location].id),
        Location::Memory(..) => Observed::Cell(lowered.cells[location].id, 0),
    });
    let memory = lowered.cells.keys().filter(|it| it.is_memory());
    let name = |location: &Location| location.text(test.architecture);
    JudgedTest {
        name: test.name.clone(),
        dialect: Dialect::X86,
        threads: lowered.threads.clone(),
        cell_names: memory
            .map(name)
            .map(|it| it.strip_prefix('[').map_or(&*it, |it| it.trim_end_matches(']')).into())
            .collect(),
        observed: observed.collect(),
        condition: test.condition_text(),
        quantifier: test.quantifier,
        warnings: test.warnings.iter().map(|it| it.text.clone()).collect(),
        describe: Rc::new({
            let test = test.clone();
            move |_, value| test.layout.address_text(value).unwrap_or(value.to_string())
        }),
        show: Rc::new(move |values| {
            let value = |location: &Location| {
                let held = values[locations.iter().position(|it| it == location).unwrap_or(0)];
                lowered.cells[location].storage.shown(lowered.stand_in.word(held))
            };
            let state = FinalState(test.observed.iter().map(value).collect());
            let (text, satisfies) = (test.state_text(&state), test.satisfies(&state));
            test.filter.holds(&value).then_some(Shown { values: state.0, text, satisfies })
        }),
    }
}
