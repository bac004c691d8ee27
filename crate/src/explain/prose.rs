//! Sentences, built from parts that the page can light up.

use super::view::{GraphEdge, Part, Sentence};
use crate::model::Process;

/// A run of parts. Text converts into one.
#[derive(Clone, Debug, Default)]
pub struct Phrase(Vec<Part>);

/// Joins text and phrases into one phrase.
macro_rules! phrase {
    ($($piece:expr),* $(,)?) => {
        $crate::explain::prose::Phrase::default()$(.then($piece))*
    };
}
pub(super) use phrase;

impl From<&str> for Phrase {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<String> for Phrase {
    fn from(text: String) -> Self {
        Phrase(vec![Part { text, ..Part::default() }])
    }
}

impl From<Phrase> for Sentence {
    fn from(phrase: Phrase) -> Self {
        Sentence { parts: phrase.0 }
    }
}

impl Phrase {
    pub fn then(mut self, next: impl Into<Phrase>) -> Phrase {
        self.0.extend(next.into().0);
        self
    }

    /// Pointing at any of it lights up these topics.
    pub fn about(mut self, topics: impl IntoIterator<Item = String>) -> Phrase {
        let topics: Vec<_> = topics.into_iter().collect();
        self.0.iter_mut().for_each(|part| part.topics.clone_from(&topics));
        self
    }
}

pub fn code(text: impl Into<String>) -> Phrase {
    Phrase(vec![Part { text: text.into(), code: true, ..Part::default() }])
}

pub fn event_name(id: usize) -> String {
    format!("e{id}")
}

pub fn edge_topic(from: usize, to: usize) -> String {
    format!("e{from}>e{to}")
}

pub fn event(id: usize) -> Phrase {
    code(event_name(id)).about([event_name(id)])
}

pub fn edge(&GraphEdge { from, to, .. }: &GraphEdge) -> Phrase {
    code(format!("e{from} → e{to}")).about([edge_topic(from, to)])
}

/// Words that the glossary defines under `id`.
pub fn term(id: &str, text: &str) -> Phrase {
    Phrase(vec![Part { text: text.into(), term: Some(id.into()), ..Part::default() }])
}

pub fn node(id: usize) -> Phrase {
    let text = format!("node {}", id + 1);
    Phrase(vec![Part { text, node: Some(id), ..Part::default() }])
}

/// A process as users count it.
pub fn number(process: Process) -> usize {
    usize::from(process) + 1
}

pub fn capitalised(text: &str) -> String {
    let (first, rest) = text.split_at_checked(1).unwrap_or(("", text));
    first.to_uppercase() + rest
}

/// "a", "a and b", "a, b and c".
pub fn list(items: impl IntoIterator<Item = impl Into<Phrase>>) -> Phrase {
    let items: Vec<Phrase> = items.into_iter().map(Into::into).collect();
    let last = items.len().saturating_sub(1);
    items.into_iter().enumerate().fold(phrase![], |list, (index, item)| match index {
        0 => item,
        _ if index == last => phrase![list, " and ", item],
        _ => phrase![list, ", ", item],
    })
}

/// "1 move", "2 moves".
pub fn count(amount: usize, one: &str, many: &str) -> String {
    format!("{amount} {}", if amount == 1 { one } else { many })
}
