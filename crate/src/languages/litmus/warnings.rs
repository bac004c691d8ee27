//! Signs that a test does not ask what its author meant.
//!
//! Invariant: "no run" is said only after a complete exploration.

use std::collections::BTreeMap;

use super::check::Checker;
use super::syntax::span_in;
use super::x86::Lowered;
use super::{Outcomes, Test};
use crate::model::MemoryModel;
use crate::text::{Warning, nearest, quote};

/// The most locations that get a warning.
const MAX_UNTOUCHED: usize = 8;
/// The states that are explored for the sake of a warning, and how many between two looks.
const STATES: usize = 40_000;
const STRIDE: usize = 200;

pub fn on_the_text(checker: &Checker, lowered: &Lowered) -> Vec<Warning> {
    let Checker { source, architecture, .. } = *checker;
    let mut untouched: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (location, name) in checker.asked.iter().filter(|it| !lowered.cells[&it.0].is_touched) {
        untouched.entry(location).or_default().push(span_in(source, name));
    }
    let touched = lowered.cells.iter().filter(|it| it.1.is_touched && it.0.is_memory());
    let touched: Vec<_> =
        touched.map(|it| it.0.text(architecture).replace(['[', ']'], "")).collect();
    let mut warnings = Vec::new();
    for (location, spans) in untouched.into_iter().take(MAX_UNTOUCHED) {
        let text = location.text(architecture);
        let name = text.strip_prefix('[').and_then(|it| it.strip_suffix(']'));
        let meant = name
            .filter(|it| it.len() > 1)
            .and_then(|it| nearest(it, touched.iter().map(String::as_str)));
        let hint = meant.map_or(String::new(), |it| format!(". Perhaps {} is meant", quote(it)));
        let clause = format!(
            "the code never touches {}, so it keeps its start value{hint}",
            quote(name.unwrap_or(&text))
        );
        warnings.extend(Warning::at(source, spans, &clause));
    }
    let types = checker.unknown_types.iter().map(|it| span_in(source, it)).collect();
    warnings.extend(Warning::at(
        source,
        types,
        "a type is not one of C's integers, and is ignored",
    ));
    warnings
}

impl Outcomes {
    /// What the runs explored so far give reason to say.
    pub fn warnings(&self) -> Vec<String> {
        let is_complete = self.incomplete().is_none();
        let vacuous = "so the test has no final state, and nothing is shown of its condition";
        let mut warnings = Vec::new();
        if self.has_strayed {
            warnings.push("A run accesses an address at which there is no location. Such a run never ends, so it has no final state.".into());
        }
        if is_complete && self.states().len() == 0 {
            let cause = if self.has_ended { "No run passes the filter" } else { "No run ends" };
            warnings.push(format!("{cause}, {vacuous}."));
        }
        warnings
    }
}

impl Test {
    /// Whether some run may overflow a sum of 64 bits, which the model does not wrap.
    pub fn may_wrap(&self, memory: MemoryModel) -> bool {
        let sees_every_run = |mut outcomes: Outcomes| {
            (0..STATES / STRIDE).any(|_| outcomes.advance(STRIDE))
                && outcomes.incomplete().is_none()
        };
        self.lowered.may_overflow && !Outcomes::new(self, memory).is_ok_and(sees_every_run)
    }

    /// Why a `safe` verdict may mean less than it seems to.
    pub fn caveats(&self, memory: MemoryModel) -> Vec<String> {
        let Ok(mut outcomes) = Outcomes::new(self, memory) else { return Vec::new() };
        let Lowered { may_stray, has_a_loop, .. } = *self.lowered;
        if !may_stray && !has_a_loop && self.filter.atoms().is_empty() && self.filter.holds(&|_| 0)
        {
            return Vec::new();
        }
        for _ in 0..STATES / STRIDE {
            if outcomes.advance(STRIDE) || outcomes.states().len() > 0 && !may_stray {
                break;
            }
        }
        let mut warnings = outcomes.warnings();
        if outcomes.incomplete().is_some() && outcomes.states().len() == 0 {
            warnings.push(
                "No run was seen to end in a final state, but the exploration was cut off.".into(),
            );
        }
        warnings
    }
}
