//! From threads whose steps and names are given to the text of a model.
//!
//! Invariant: the model has a step wherever the listing has one, and keeps every named local, so each
//! of its states can be read beside the listing.

use super::ending::Ending;
use super::text::{Names, Needs, Writer};
use super::{Threads, steps};
use crate::text::{Diagnostic, Lines, Span};

/// `source` is the text into which the spans of `threads` point.
pub fn translate_listing(threads: &Threads, source: &str) -> Result<String, Diagnostic> {
    let failures =
        threads.finale.as_ref().map_or(Some(Vec::new()), |it| steps::failures(threads, it));
    let too_large =
        || Diagnostic::new("the condition looks at too many locations to check", Span::default());
    let ending = Ending { failures: failures.ok_or_else(too_large)?, kept: Vec::new() };
    let automaton = |group| steps::automaton(threads, group, &[]);
    let automata = &(0..threads.groups.len()).map(automaton).collect::<Result<Vec<_>, _>>()?;
    let (names, lines) = (&Names::listed(threads, automata), &Lines::new(source));
    Ok(Writer { threads, automata, ending: &ending, needs: Needs::default(), names, lines }
        .model()
        .0)
}
