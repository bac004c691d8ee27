//! Litmus tests: each becomes an ordinary model, and the machine finds its final states.
//!
//! Invariant: a test has no semantics of its own. It means what its translation means.

mod check;
mod condition;
mod decode;
mod outcomes;
mod program;
mod syntax;
#[cfg(test)]
mod tests;
mod translate;

pub use outcomes::*;
use program::{Location, Thread};

pub use self::syntax::is_litmus;
use self::syntax::tree::{Architecture, Proposition, Quantifier};
use crate::languages::cub;
use crate::model::Model;
use crate::text::Span;
use crate::text::{self, Diagnostic};
use condition::{Atom, Condition};

/// A test whose instructions, registers and labels have been checked.
#[derive(Clone, Debug)]
pub struct Test {
    pub name: String,
    architecture: Architecture,
    threads: Vec<Thread>,
    /// Every location that the test mentions, with its start value.
    start: std::collections::BTreeMap<Location, i64>,
    /// Those that a final state shows, in herd7's order.
    observed: Vec<Location>,
    filter: Condition,
    quantifier: Quantifier,
    condition: Condition,
}

/// The value of each location that the test observes.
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
        let checked = syntax::parse(source).map_err(|it| vec![it]).and_then(check::check);
        checked.map_err(|faults| {
            let mut all: Vec<_> = faults.into_iter().map(|it| it.placed_in(source)).collect();
            all.sort_by_key(|it| it.span.start);
            all.truncate(text::MAX_DIAGNOSTICS);
            all
        })
    }

    /// The test as `.cub` text. It is unsafe if the condition's formula can hold at the end or,
    /// for a requirement, if it can fail.
    pub fn model_text(&self) -> String {
        let formula = self.condition.clone();
        let bad = if self.is_requirement() { Proposition::Not(Box::new(formula)) } else { formula };
        translate::translate(self, &bad)
    }

    /// Whether its condition is a `forall`. So is one that is missing, and requires nothing.
    pub fn is_requirement(&self) -> bool {
        self.quantifier == Quantifier::Forall
    }

    /// The same model, but unsafe if the test can end in this state.
    pub fn model_text_for(&self, state: &FinalState) -> String {
        let holds = |(location, &value): (&Location, _)| {
            Proposition::Atom(Atom::Is(location.clone(), value))
        };
        let values = self.observed.iter().zip(&state.0).map(holds).collect();
        translate::translate(self, &Proposition::And(values))
    }

    /// As herd7 prints it: `exists (0:EAX=0 /\ [x]=1)`.
    pub fn condition_text(&self) -> String {
        let quantifier = match self.quantifier {
            Quantifier::Exists => "exists",
            Quantifier::NotExists => "~exists",
            Quantifier::Forall => "forall",
        };
        format!("{quantifier} ({})", self.condition.litmus_text(self.architecture))
    }

    /// As herd7 prints it: `0:EAX=0; [x]=1;`.
    pub fn state_text(&self, state: &FinalState) -> String {
        let part = |(location, value): (&Location, _)| {
            format!("{}={value};", location.text(self.architecture))
        };
        self.observed.iter().zip(&state.0).map(part).collect::<Vec<_>>().join(" ")
    }

    /// Whether the condition's formula holds in the state, whatever its quantifier.
    pub fn satisfies(&self, state: &FinalState) -> bool {
        let value =
            |location: &Location| state.0[self.observed.partition_point(|it| it < location)];
        self.condition.holds(&value)
    }
}
