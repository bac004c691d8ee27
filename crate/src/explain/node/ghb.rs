//! A node's history as a graph, with one box for all that a step does to weak memory.
//!
//! The history gives a fence an event of its own. As in the paper and in herd7, the graph marks it
//! on its transition's access instead, unless there is none.
//!
//! Invariant: merging events never makes one box reach another that its events did not.

use std::cmp::Reverse;

use super::words::{Notation, Words};
use crate::explain::graph::{Link, draw};
use crate::explain::prose::number;
use crate::explain::view::{AccessMark, EdgeKind, EventKind, Graph, GraphAccess, GraphEvent};
use crate::memory::history::{self, Access, Edge, Event, History, Rule, State};
use crate::search::{Cause, Fate, Inspection, Node};
use crate::solver::{Literal, Operand, Slot};

/// The events that share a box with `event`, itself among them, in program order.
fn companions<'a>(history: &'a History, event: &'a Event) -> impl Iterator<Item = &'a Event> {
    let all = history.events.iter().rev();
    all.filter(|it| (it.process, it.depth) == (event.process, event.depth))
}

/// The slots that hold what the box's reads see, each named after its cell.
fn read_slots(history: &History, event: &Event, words: &Words) -> Vec<(Slot, String)> {
    let reads = companions(history, event).filter(|it| it.kind == history::EventKind::Read);
    let named = |access: &Access| match access.value {
        Some(Operand::Slot(slot)) => Some((slot, words.cell(access.cell))),
        _ => None,
    };
    reads.flat_map(|it| &it.accesses).filter_map(named).collect()
}

/// What is known of an access's value alone, with the value called `name`. How it relates to other
/// values changes as the search goes on, so that is left to the cube.
pub fn value_facts(words: &Words, access: &Access, is_read: bool, name: &str) -> Vec<String> {
    let about = |slot: Slot, facts: &mut dyn Iterator<Item = Literal>| -> Vec<String> {
        let alone =
            |it: &Literal| it.mentions(slot) && it.slots().all(|it| it == slot || it.is_process());
        let shown = facts.filter(|it| alone(it) && !words.is_range_bound(it));
        shown.map(|it| words.literal(&it, Notation::Given(&[(slot, name.into())]))).collect()
    };
    match (&access.value, access.state) {
        (Some(Operand::Slot(slot)), _) if is_read => {
            about(*slot, &mut access.facts.iter().cloned())
        }
        (Some(value), _) if value.is_constant() => {
            vec![format!("{name} = {}", words.operand(access.cell, value, Notation::Readable))]
        }
        (None, State::Pending(slot)) => about(slot, &mut words.branch.cube.values.literals()),
        _ => Vec::new(),
    }
}

fn accesses(node: &Node, history: &History, event: &Event, words: &Words) -> Vec<GraphAccess> {
    let is_read = event.kind == history::EventKind::Read;
    let reads = read_slots(history, event, words);
    let describe = |access: &Access| {
        let cell = words.cell(access.cell);
        let facts = value_facts(words, access, is_read, &cell);
        let letter = if is_read { 'R' } else { 'W' };
        let text = match &access.value {
            _ if !facts.is_empty() => format!("{letter} {}", facts.join(", ")),
            Some(value) if !is_read => {
                format!(
                    "W {cell} := {}",
                    words.operand(access.cell, value, Notation::Given(&reads))
                )
            }
            _ => format!("{letter} {cell}"),
        };
        let mark = matches!(access.state, State::Pending(_)).then_some(match node.fate {
            _ if !is_read => AccessMark::Buffered,
            Fate::MeetsInit => AccessMark::Initial,
            _ => AccessMark::Pending,
        });
        GraphAccess { cell, text, mark }
    };
    event.accesses.iter().map(describe).collect()
}

fn boxed(node: &Node, history: &History, event: &Event, words: &Words) -> GraphEvent {
    let parts: Vec<_> = companions(history, event).collect();
    let has = |kind| parts.iter().any(|it| it.kind == kind);
    let locked = parts.iter().any(|it| it.locked);
    let kind = match () {
        () if locked => EventKind::Update,
        () if has(history::EventKind::Read) => EventKind::Read,
        () if has(history::EventKind::Write) => EventKind::Write,
        () if has(history::EventKind::Fence) => EventKind::Fence,
        () => EventKind::Instant,
    };
    let accesses: Vec<_> = parts.iter().flat_map(|it| accesses(node, history, it, words)).collect();
    let fresh = event.depth == node.depth && !matches!(node.label.cause, Cause::Guess(_));
    GraphEvent {
        id: words.names.event(event.process, event.depth),
        process: number(event.process),
        kind,
        origin: words.names.origin(words.voice, event.depth),
        locked,
        fenced: has(history::EventKind::Fence) && kind != EventKind::Fence,
        step: event.depth as usize,
        fresh,
        forgotten: !fresh && accesses.iter().all(|it| it.mark.is_none()),
        accesses,
    }
}

/// `boxes` has the box of each of the history's events.
fn links(node: &Node, history: &History, boxes: &[GraphEvent]) -> Vec<Link> {
    let is_fresh =
        |edge: &Edge| edge.depth == node.depth && !matches!(node.label.cause, Cause::Guess(_));
    let link = |index: usize| {
        let edge = &history.edges[index];
        let (from, to) = (&boxes[edge.from], &boxes[edge.to]);
        let kind = match edge.rule {
            Rule::Fence if from.kind == EventKind::Write || from.kind == EventKind::Fence => {
                EdgeKind::Fence
            }
            Rule::Fence | Rule::Ppo => EdgeKind::Ppo,
            Rule::Co => EdgeKind::Co,
            Rule::Fr => EdgeKind::Fr,
            Rule::Rfe => EdgeKind::Rf,
            Rule::Rfi => EdgeKind::Rfi,
            Rule::Unordered => EdgeKind::Unordered,
        };
        // An old read before a new write is the choice that made this node.
        let pinned = kind == EdgeKind::Fr && to.fresh;
        let cycle = history.cycle.contains(&index);
        Link { fresh: is_fresh(edge), cycle, pinned, ..Link::new(from.id, to.id, kind) }
    };
    // A write may wait in its buffer after its own fence, so order passes through that fence to
    // later events without passing through the write.
    let passes = |id: usize| {
        history.events[id].kind == history::EventKind::Fence && boxes[id].kind == EventKind::Write
    };
    let in_graph = |&index: &usize| history.edges[index].rule != Rule::Unordered;
    let mut links = Vec::new();
    for index in (0..history.edges.len()).filter(in_graph) {
        let edge = &history.edges[index];
        if passes(edge.from) {
            continue;
        }
        let direct = link(index);
        if !passes(edge.to) {
            links.push(direct);
            continue;
        }
        for onward in (0..history.edges.len()).filter(|&it| history.edges[it].from == edge.to) {
            let Link { to, cycle, .. } = link(onward);
            links.push(Link { to, cycle: cycle && direct.cycle, ..direct });
        }
    }
    links
}

/// Joins the boxes of the unsafe formula, which are ghb-equal. A cycle may go in at one and out at
/// another.
fn at_once(events: &[GraphEvent], links: &[Link]) -> Vec<Link> {
    let mut together: Vec<_> = events.iter().filter(|it| it.step == 0).collect();
    together.sort_by_cached_key(|it| it.process);
    let on_cycle = |event: &&GraphEvent| {
        links.iter().any(|it| it.cycle && (it.from == event.id || it.to == event.id))
    };
    let (first, last) = (together.iter().position(on_cycle), together.iter().rposition(on_cycle));
    let join = |(at, pair): (usize, &[&GraphEvent])| Link {
        cycle: first.is_some_and(|first| first <= at) && last > Some(at),
        fresh: pair[0].fresh,
        ..Link::new(pair[0].id, pair[1].id, EdgeKind::Equal)
    };
    together.windows(2).enumerate().map(join).collect()
}

/// A read of the start value comes before every write to its cell. Under PSO the history knows that
/// only of the writes whose landing the search has met.
fn after_start(events: &[GraphEvent]) -> Vec<Link> {
    let mut links = Vec::new();
    for read in events {
        for access in read.accesses.iter().filter(|it| it.mark == Some(AccessMark::Initial)) {
            let writes = events.iter().filter(|it| it.kind == EventKind::Write);
            let overwrites =
                writes.filter(|it| it.accesses.iter().any(|it| it.cell == access.cell));
            links.extend(overwrites.map(|write| Link::new(read.id, write.id, EdgeKind::Fr)));
        }
    }
    links
}

pub fn graph(node: &Node, seen: &Inspection, words: &Words) -> Graph {
    let history = &seen.history;
    let boxes: Vec<_> = history.events.iter().map(|it| boxed(node, history, it, words)).collect();
    let mut links = links(node, history, &boxes);

    // A write that has landed but has not been issued yet is earlier than all that have been.
    let place = |id: usize| {
        let Event { process, po, depth, .. } = history.events[id];
        (process, Reverse((po.is_none(), po, depth)))
    };
    let mut order: Vec<_> = (0..boxes.len()).collect();
    order.sort_by_key(|&id| place(id));
    let mut events: Vec<_> = order.into_iter().map(|id| boxes[id].clone()).collect();
    events.dedup_by_key(|it| it.id);

    links.extend(at_once(&events, &links));
    links.extend(after_start(&events));
    let processes = if words.model.is_weak() { seen.branch.cube.processes } else { 0 };
    draw(words.voice, processes, events, links, history.memory)
}
