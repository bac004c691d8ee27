//! What a lemma can say of store fences: which writes they keep ahead of a place in a buffer.
//!
//! Invariant: these features exist only under PSO and in a model with a store fence, so that no other
//! model's tables are the wider for them.

use super::feature::Feature;
use super::vocabulary::Vocabulary;
use crate::machine::Code;
use crate::memory::{Behind, Claim, Point};
use crate::model::Process;

/// A buffered write: its process, the position of its cell, and its value.
pub type Write = (Process, u32, Code);
/// In the place of a position: this is a store fence.
pub const FENCE: u32 = u32::MAX;

/// For `processes` processes with these buffered writes, each given by its process and its id.
pub fn features(words: &Vocabulary, processes: usize, writes: &[(Process, u8)]) -> Vec<Feature> {
    let (system, mut features) = (&words.system, Vec::new());
    if !system.rules.lands_apart() || !system.model.transitions.iter().any(|it| it.store_fence) {
        return features;
    }
    let ends = (0..processes as Process).map(|it| (it, Behind::End));
    for (process, place) in writes.iter().map(|it| (it.0, Behind::Write(it.1))).chain(ends) {
        let mut add =
            |claim, id| features.push(Feature::Mark(Point::Ahead(process, place, claim), id));
        for cell in words.cells(processes).filter(|it| system.lags(it.var())) {
            add(Claim::Lacks(cell), None);
        }
        for &(_, id) in writes.iter().filter(|it| it.0 == process && Behind::Write(it.1) != place) {
            add(Claim::Omits, Some(id));
            add(Claim::EndsAt, Some(id));
        }
    }
    features
}

/// Whether one of `writes`, from the `first` on, is to `position` and ahead of `place` in the
/// process's buffer. Both are indices into `writes`.
pub fn is_any_ahead(
    writes: &[Write],
    (process, position): (Process, u32),
    first: usize,
    place: usize,
) -> bool {
    let own = writes.iter().take(place).skip(first).filter(|it| it.0 == process);
    own.skip_while(|it| it.1 != position).any(|it| it.1 == FENCE)
}
