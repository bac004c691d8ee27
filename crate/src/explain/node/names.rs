//! What nodes, events and choices are called.
//!
//! Invariant: an event is numbered by the depth of the node that added it, after the events of the
//! unsafe formula. So it keeps its name all down a branch, and naming it needs no history.

use crate::explain::prose::number;
use crate::explain::view::Origin;
use crate::explain::voice::Voice;
use crate::memory::{Choice, Pick};
use crate::model::{MemoryModel, Process};
use crate::search::{Cause, NodeId, Search};
use crate::threads::Phase;

impl From<&Cause> for Origin {
    fn from(cause: &Cause) -> Origin {
        match cause {
            Cause::Unsafe(..) => Origin::Root,
            Cause::Fire(_) => Origin::Transition,
            Cause::Land(_) => Origin::Landing,
            Cause::Guess(_) => Origin::Guess,
        }
    }
}

pub fn label(voice: &Voice, cause: &Cause) -> String {
    match cause {
        Cause::Unsafe(index, _) => voice.danger(*index),
        Cause::Fire(it) => voice.instance(it.transition, &it.processes),
        Cause::Land(it) => format!("land {}", voice.instance(it.transition, &it.processes)),
        Cause::Guess(_) => "guess".into(),
    }
}

/// The names along the path to one node.
pub struct Names<'a> {
    pub search: &'a Search,
    path: Vec<NodeId>,
    /// How many numbers are set aside for the events of the unsafe formula.
    at_root: usize,
}

impl<'a> Names<'a> {
    pub fn new(search: &'a Search, id: NodeId) -> Self {
        let (model, path) = (search.model(), search.path(id));
        let reads_weak = matches!(search.tree()[path[0]].label.cause, Cause::Unsafe(index, _)
            if model.unsafes[index].formula.any_read(|it| model.vars[it.var].weak));
        let at_root = if reads_weak { search.cube(path[0]).processes } else { 0 };
        Names { search, path, at_root }
    }

    /// For a cube that is no node's. An event's number is its origin.
    pub fn of_no_node(search: &'a Search) -> Self {
        Names { search, path: Vec::new(), at_root: 0 }
    }

    /// The guesses that have renumbered processes since `depth`, oldest first.
    fn guesses_since(&self, depth: u32) -> impl DoubleEndedIterator<Item = &'a [Process]> {
        let nodes = self.path.iter().map(|&id| &self.search.tree()[id]);
        nodes.filter_map(move |node| match &node.label.cause {
            Cause::Guess(kept) if node.depth >= depth => Some(&kept[..]),
            _ => None,
        })
    }

    /// The number of the event that `owner` has from the node at `depth`.
    pub fn event(&self, owner: Process, depth: u32) -> usize {
        let before = |own: Process, kept: &[Process]| kept[usize::from(own)];
        match depth {
            0 => number(self.guesses_since(0).rfold(owner, before)),
            _ => self.at_root + depth as usize,
        }
    }

    /// What added the events at `depth`.
    pub fn cause_at(&self, depth: u32) -> &'a Cause {
        let mut nodes = self.path.iter().map(|&id| &self.search.tree()[id]);
        &nodes.find(|node| node.depth == depth).expect("a path has every depth").label.cause
    }

    /// The transition instance that the events at `depth` belong to, in today's process numbers.
    pub fn origin(&self, voice: &Voice, depth: u32) -> String {
        let (Cause::Fire(instance) | Cause::Land(instance)) = self.cause_at(depth) else {
            return voice.either("unsafe", "final").into();
        };
        let after = |own: Process, kept: &[Process]| {
            kept.iter().position(|&it| it == own).map(|at| at as Process)
        };
        let today = |&own: &Process| self.guesses_since(depth).try_fold(own, after);
        match instance.processes.iter().map(today).collect::<Option<Vec<_>>>() {
            Some(processes) => voice.origin(instance.transition, &processes),
            None => voice.model.transitions[instance.transition].name.clone(),
        }
    }

    /// Whether the pending event of a choice came from a landing, and not from a read.
    pub fn has_landed(&self, choice: &Choice) -> bool {
        matches!(self.cause_at(choice.origin), Cause::Land(_))
    }
}

/// A statement, cut to what fits under an edge of the tree.
fn shortened(text: &str) -> String {
    const FITS: usize = 34;
    let is_long = text.chars().nth(FITS).is_some();
    if is_long { text.chars().take(FITS - 1).chain(['…']).collect() } else { text.into() }
}

/// Under TSO, a read that can no longer be stale is sent to memory with no other case beside it.
pub fn is_forced(search: &Search, choice: &Choice) -> bool {
    choice.pick == Pick::FromMemory && search.options().memory == MemoryModel::Tso
}

/// What tells a node from its siblings by the same instance: "e2 reads from e3". In a program its
/// statement comes first.
pub fn choice_texts(voice: &Voice, search: &Search, id: NodeId) -> Vec<String> {
    let node = &search.tree()[id];
    let mut texts = Vec::new();
    if let Cause::Fire(it) | Cause::Land(it) = &node.label.cause {
        let note = voice.note(it.transition).filter(|it| it.phase != Phase::Ended);
        texts.extend(note.map(|it| shortened(&it.site.text)));
    }
    if !node.label.choices.is_empty() {
        let names = Names::new(search, id);
        for choice in node.label.choices.iter().filter(|it| !is_forced(search, it)) {
            let old = names.event(choice.process, choice.origin);
            let new = names.event(choice.process, node.depth);
            let cell = voice.cell(choice.cell.to_cell());
            let text = match choice.pick {
                Pick::ReadsFrom | Pick::Forwarded => format!("e{old} reads from e{new}"),
                Pick::Before => format!("e{old} comes before e{new}"),
                Pick::FromMemory => format!("e{new} reads {cell} from memory"),
                Pick::FromBuffer => format!("e{new} reads {cell} from the buffer"),
                Pick::Issues if names.has_landed(choice) => format!("issues e{old}"),
                Pick::Issues => format!("issues what e{old} reads"),
                Pick::Follows => format!("issues a newer {cell}"),
            };
            if !texts.contains(&text) {
                texts.push(text);
            }
        }
    }
    if node.label.case > 0 {
        texts.push(format!("case {}", u32::from(node.label.case) + 1));
    }
    texts
}
