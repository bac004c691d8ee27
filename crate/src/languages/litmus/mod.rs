//! Litmus tests: each becomes threads. Those of an x86 test become a model, whose final states the
//! machine finds. Axioms judge the others.
//!
//! Invariant: a test has no semantics of its own. It means what its threads mean.

mod check;
mod condition;
mod judged;
mod location;
mod log;
mod names;
mod outcomes;
mod question;
mod syntax;
#[cfg(test)]
mod tests;
mod warnings;
mod word;
mod x86;

use std::rc::Rc;

use self::condition::{Atom, Condition};
pub use self::judged::{Dialect, JudgedTest};
use self::location::{Layout, Location};
pub use self::log::{Log, Observation};
pub use self::outcomes::*;
pub use self::syntax::is_litmus;
use self::syntax::tree::{Architecture, Proposition, Quantifier};
use self::x86::Lowered;
use crate::languages::cub;
use crate::model::Model;
use crate::text::{self, Diagnostic, Span, Warning};

/// A test whose instructions, registers and labels have been checked.
#[derive(Clone, Debug)]
pub struct Test {
    pub name: String,
    /// What its text alone gives reason to say.
    pub warnings: Vec<Warning>,
    source: Rc<str>,
    architecture: Architecture,
    layout: Layout,
    lowered: Rc<Lowered>,
    /// Those that a final state shows, in herd7's order.
    observed: Vec<Location>,
    filter: Condition,
    quantifier: Quantifier,
    condition: Condition,
}

/// The value of each location that the test observes, as its type reads it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FinalState(Vec<i64>);

/// A translation can fail only by passing a limit, and its places are not places in the test.
pub fn load_translation(text: &str) -> Result<Model, Vec<Diagnostic>> {
    let unplaced = |error: Diagnostic| Diagnostic::new(error.message, Span::default());
    cub::load(text).map_err(|errors| errors.into_iter().map(unplaced).collect())
}

impl Test {
    pub fn parse(source: &str) -> Result<Self, Vec<Diagnostic>> {
        text::check_size(source).map_err(|it| vec![it])?;
        let checked =
            syntax::parse(source).map_err(|it| vec![it]).and_then(|it| check::check(source, it));
        checked.map_err(|faults| {
            let mut all: Vec<_> = faults.into_iter().map(|it| it.placed_in(source)).collect();
            all.sort_by_cached_key(|it| it.span.start);
            all.truncate(text::MAX_DIAGNOSTICS);
            all
        })
    }

    /// The test as `.cub` text. It is unsafe if the condition's formula can hold at the end or,
    /// for a requirement, if it can fail.
    pub fn model_text(&self) -> Result<String, Vec<Diagnostic>> {
        let formula = self.condition.clone();
        let bad = if self.is_requirement() { Proposition::Not(Box::new(formula)) } else { formula };
        self.translation(&bad)
    }

    /// Whether its condition is a `forall`. So is one that is missing, and requires nothing.
    pub fn is_requirement(&self) -> bool {
        self.quantifier == Quantifier::Forall
    }

    /// The same model, but unsafe if the test can end in this state.
    pub fn model_text_for(&self, state: &FinalState) -> Result<String, Vec<Diagnostic>> {
        let holds = |(location, &value): (&Location, _)| {
            Proposition::Atom(Atom::Is(location.clone(), value))
        };
        let values = self.observed.iter().zip(&state.0).map(holds).collect();
        self.translation(&Proposition::And(values))
    }

    /// As herd7 prints it: `exists (0:EAX=0 /\ [x]=1)`.
    pub fn condition_text(&self) -> String {
        format!("{} ({})", self.quantifier.text(), self.formula_text(&self.condition))
    }

    fn formula_text(&self, formula: &Condition) -> String {
        formula.text(&|atom| match atom {
            Atom::Is(location, value) => self.setting_text(location, *value),
            Atom::Same(left, right) => {
                format!("{}={}", left.text(self.architecture), right.text(self.architecture))
            }
        })
    }

    fn setting_text(&self, location: &Location, value: i64) -> String {
        let number = || self.lowered.cells[location].storage.kind.text(value);
        format!(
            "{}={}",
            location.text(self.architecture),
            self.layout.address_text(value).unwrap_or_else(number)
        )
    }

    /// As herd7 prints it: `0:EAX=0; [x]=1;`.
    pub fn state_text(&self, state: &FinalState) -> String {
        let part = |(location, &value)| self.setting_text(location, value) + ";";
        self.observed.iter().zip(&state.0).map(part).collect::<Vec<_>>().join(" ")
    }

    /// Whether the condition's formula holds in the state, whatever its quantifier.
    pub fn satisfies(&self, state: &FinalState) -> bool {
        let value =
            |location: &Location| state.0[self.observed.partition_point(|it| it < location)];
        self.condition.holds(&value)
    }
}
