//! One node of the search: its formula, its ghb graph, why it exists and what became of it.

mod ending;
mod formula;
mod ghb;
mod names;
mod proof;
mod story;
mod words;

pub use self::names::{choice_texts, label};
pub use self::proof::proof;
use self::words::Words;
use super::source::Source;
use super::view::{self, Graph, NodeDetail};
use crate::memory::history::History;
use crate::search::{Cause, Inspection, Node, NodeId, Search};
use crate::text::Span;

/// A node, rebuilt in full.
struct Subject<'a> {
    search: &'a Search,
    id: NodeId,
    node: &'a Node,
    seen: &'a Inspection,
    words: Words<'a>,
    graph: Graph,
}

impl<'a> Subject<'a> {
    fn new(search: &'a Search, id: NodeId, seen: &'a Inspection, words: Words<'a>) -> Self {
        let node = &search.tree()[id];
        let graph = ghb::graph(node, seen, &words);
        Subject { search, id, node, seen, words, graph }
    }

    /// The declaration that it comes from.
    fn span(&self) -> Span {
        let model = self.search.model();
        match &self.node.label.cause {
            Cause::Unsafe(index, _) => model.unsafes[*index].span,
            Cause::Fire(it) | Cause::Land(it) => model.transitions[it.transition].span,
            Cause::Guess(_) => Span::default(),
        }
    }
}

/// `fate` is the node's at the step on show, which may not be its last.
pub fn detail(source: &Source, search: &Search, id: NodeId, fate: view::Fate) -> NodeDetail {
    let (seen, voice) = (search.inspect(id), &source.voice(search));
    let subject = Subject::new(search, id, &seen, Words::new(voice, search, id, &seen.branch));
    let (mut readable, mut paper) = (subject.readable(), subject.paper());
    if let Some(parent) = subject.node.parent {
        let seen = search.inspect(parent);
        let mut words = Words::new(voice, search, parent, &seen.branch);
        if let Cause::Guess(kept) = &subject.node.label.cause {
            words.count_from(kept);
        }
        let parent = Subject::new(search, parent, &seen, words);
        formula::compare(&mut readable, parent.readable());
        formula::compare(&mut paper, parent.paper());
    }
    let ending = subject.ending(source, fate);
    NodeDetail {
        id,
        parent: subject.node.parent,
        label: label(voice, &subject.node.label.cause),
        choices: choice_texts(voice, search, id),
        fate,
        range: source.range(subject.span()),
        processes: seen.branch.cube.processes,
        bound: voice.bound(seen.branch.cube.processes),
        story: subject.story().into_iter().map(Into::into).collect(),
        ending: vec![ending.text.into()],
        covers: ending.covers,
        refusal: ending.refusal,
        readable,
        paper,
        undrawn: (subject.node.depth > History::MAX_DEPTH)
            .then(|| format!("Events are drawn only to a depth of {}.", History::MAX_DEPTH)),
        graph: subject.graph,
    }
}
