//! What is wrong with a text, where, and how to mend it.

use super::Span;

/// The most errors that are reported in one go.
pub const MAX_DIAGNOSTICS: usize = 50;

/// How deep parentheses, negations, quantifiers, blocks and calls may nest.
pub const MAX_NESTING: usize = 120;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Starts in lower case and has no full stop. Source text stands between backquotes.
    pub message: String,
    pub span: Span,
    /// How to mend it, in the same style.
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn new(message: impl Into<String>, span: Span) -> Self {
        Diagnostic { message: message.into(), span, help: None }
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Diagnostic { help: Some(help.into()), ..self }
    }

    /// Offers the candidate that `name` is most likely a misspelling of, if one is close.
    pub fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(name, candidates) {
            Some(meant) => self.with_help(format!("did you mean `{meant}`?")),
            None => self,
        }
    }
}

/// The candidate that is fewest edits from `name`, if those change at most half of it.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Edit distance is quadratic, and nobody misspells a name this long by hand.
    if name.len() > 64 {
        return None;
    }
    let allowed = name.len().div_ceil(2).min(3);
    let folded = name.to_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= allowed)
        .map(|candidate| {
            let edits = strsim::osa_distance(&folded, &candidate.to_lowercase());
            (edits, strsim::osa_distance(name, candidate), candidate)
        })
        .filter(|&(edits, ..)| edits <= allowed)
        .min()
        .map(|(.., candidate)| candidate)
}

/// `text` between backquotes, cut short if it would swamp a message.
pub fn quote(text: &str) -> String {
    let line = text.split(['\n', '\r']).next().unwrap_or_default();
    let shown: String = line.chars().take(48).collect();
    format!("`{shown}{}`", if shown.len() < text.len() { "…" } else { "" })
}

pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(format!("this is nested deeper than the limit of {MAX_NESTING} levels"), span)
        .with_help("a chain of `&&` or of `||` needs no parentheses, and may be of any length")
}
