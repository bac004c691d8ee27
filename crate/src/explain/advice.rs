//! What the page says of a search with no verdict: how far it is safe, why, and what to try.

use super::run::script;
use super::source::Source;
use super::view::Advice;
use crate::api::{Advisor, proved_size, up_to};
use crate::search::Search;

/// Such as "up to 3 processes", if any size is proved.
pub fn reach(source: &Source, size: usize) -> Option<String> {
    (proved_size(size, source.program.as_deref()) > 0)
        .then(|| up_to(size, source.program.is_some()))
}

pub fn advice(source: &Source, search: &Search) -> Advice {
    let advisor = Advisor::new(search, source.program.as_deref());
    Advice {
        obstacles: advisor.obstacles(),
        tries: advisor.advice(),
        false_path: search.false_path().map(|run| script::of(source, &run)),
    }
}
