//! Litmus tests that axioms judge: those in C and for AArch64, and an x86 test under a `.cat` model.
//!
//! Invariant: a test is threads, and a question about the values that they leave. Neither depends on
//! the model that judges it.

mod aarch64;
mod c;
mod frame;
mod sizes;
mod x86;

use std::collections::BTreeMap;
use std::rc::Rc;

use super::log::Log;
use super::syntax::{self, tree::Quantifier};
use crate::axioms::{Candidate, Observed, Survey};
use crate::text::{self, Diagnostic};
use crate::threads::Threads;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    X86,
    C,
    AArch64,
}

impl Dialect {
    /// Of a text that is a litmus test. One for any other architecture is refused as x86.
    pub fn of(source: &str) -> Dialect {
        match syntax::first_word(source).map(str::to_ascii_uppercase).as_deref() {
            Some("C") => Dialect::C,
            Some("AARCH64") => Dialect::AArch64,
            _ => Dialect::X86,
        }
    }
}

/// A final state, as the test shows it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shown {
    /// They give herd7's order.
    values: Vec<i64>,
    /// As herd7 prints it.
    pub text: String,
    /// The condition's formula holds in it.
    pub satisfies: bool,
}

/// The final state that the values of the observed locations make, if it passes the filter.
type Show = dyn Fn(&[i64]) -> Option<Shown>;

#[derive(Clone)]
pub struct JudgedTest {
    pub name: String,
    pub dialect: Dialect,
    pub threads: Threads,
    /// In the order of a task's cells.
    pub cell_names: Vec<String>,
    pub observed: Vec<Observed>,
    /// As herd7 prints it, with its quantifier.
    pub condition: String,
    quantifier: Quantifier,
    warnings: Vec<String>,
    show: Rc<Show>,
    /// The text of a value in memory.
    describe: Rc<dyn Fn(usize, i64) -> String>,
}

impl JudgedTest {
    pub fn parse(source: &str) -> Result<JudgedTest, Vec<Diagnostic>> {
        text::check_size(source).map_err(|it| vec![it])?;
        let read = match Dialect::of(source) {
            Dialect::X86 => return super::Test::parse(source).map(x86::judged),
            Dialect::C => c::read,
            Dialect::AArch64 => aarch64::read,
        };
        let bare = frame::without_comments(source);
        read(&bare).map_err(|fault| vec![fault.placed_in(&bare)])
    }

    pub fn show(&self, values: &[i64]) -> Option<Shown> {
        (self.show)(values)
    }

    pub fn value_text(&self, cell: usize, value: i64) -> String {
        (self.describe)(cell, value)
    }

    /// Whether a state is what `check` calls unsafe: the formula holds or, for a requirement, fails.
    pub fn is_bad(&self, state: &Shown) -> bool {
        state.satisfies != self.is_requirement()
    }

    pub fn is_requirement(&self) -> bool {
        self.quantifier == Quantifier::Forall
    }

    /// The states found so far, in herd7's order, each with an execution that ends in it.
    pub fn states<'s>(&self, survey: &'s Survey) -> BTreeMap<Shown, &'s Candidate> {
        survey.states.iter().filter_map(|(values, it)| Some((self.show(values)?, it))).collect()
    }

    pub fn log(&self, survey: &Survey) -> Log {
        let states = self.states(survey);
        let laps = survey.task.laps;
        let incomplete = match survey.limit {
            _ if !survey.is_done() => Some("the check has not ended".into()),
            None => survey.is_cut.then(|| format!("a loop can run more than {laps} laps")),
            Some(limit) => Some(limit.to_string()),
        };
        let mut warnings = self.warnings.clone();
        if survey.failure.is_some() {
            warnings.push(
                "Some allowed execution divides by zero, or uses an address that is no location's. \
                 It gives no final state."
                    .into(),
            );
        }
        if states.is_empty() && incomplete.is_none() {
            warnings.push("No allowed execution ends and passes the filter, so the condition is never tested.".into());
        }
        Log {
            name: self.name.clone(),
            quantifier: self.quantifier,
            condition: self.condition.clone(),
            states: states.into_keys().map(|it| (it.text, it.satisfies)).collect(),
            incomplete,
            race: survey.race.is_some(),
            flags: survey.flags.iter().cloned().collect(),
            warnings,
        }
    }
}
