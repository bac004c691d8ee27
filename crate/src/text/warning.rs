//! What a text that is accepted may not mean as its author thinks.

use super::{Lines, Span};

/// The most lines that one warning names.
const MAX_LINES: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    /// One or more sentences, which name its lines. Source text stands between backquotes.
    pub text: String,
    /// At least one, in the order of the text.
    pub spans: Vec<Span>,
}

impl Warning {
    /// "On line 3, `clause`.", if there is a place at all.
    pub fn at(source: &str, mut spans: Vec<Span>, clause: &str) -> Option<Warning> {
        spans.first()?;
        spans.sort_by_cached_key(|span| span.start);
        spans.dedup();
        let lines = Lines::new(source);
        let mut numbers: Vec<_> = spans.iter().map(|it| lines.of(it.start).to_string()).collect();
        numbers.dedup();
        if numbers.len() > MAX_LINES {
            let more = numbers.split_off(MAX_LINES - 1).len();
            numbers.push(format!("{more} more"));
        }
        let place = match numbers.split_last()? {
            (only, []) => format!("line {only}"),
            (last, others) => format!("lines {} and {last}", others.join(", ")),
        };
        Some(Warning { text: format!("On {place}, {clause}."), spans })
    }
}
