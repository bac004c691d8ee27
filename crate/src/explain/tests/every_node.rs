//! What must hold of any node of any search.

use super::*;
use crate::explain::view::{Change, Fate, Origin, TreeNode};

/// How far each search is taken, and how many of its nodes are looked into.
const STEPS: usize = 150;
const SAMPLE: usize = 25;

/// Calls `check` on nodes from all over each search.
fn for_nodes(plain: bool, check: impl Fn(&str, MemoryModel, &Session, &TreeNode, &str)) {
    for (name, text) in every_source() {
        for memory in MEMORIES {
            let mut session = session(&text, memory, plain);
            while session.progress().step < STEPS && session.step() {}
            let rows = session.changes(usize::MAX).born;
            let (dull, others): (Vec<_>, Vec<_>) = rows.iter().partition(|it| it.dull);
            let sample = others.iter().step_by(others.len() / SAMPLE + 1);
            for row in sample.chain(dull.iter().step_by(dull.len() / 3 + 1)) {
                let place = format!("{name} under {memory:?} at {}", session.path(row.id).unwrap());
                check(&text, memory, &session, row, &place);
            }
        }
    }
}

fn is_drawn_truly(_: &str, _: MemoryModel, session: &Session, row: &TreeNode, place: &str) {
    let node = session.detail(row.id, None).unwrap();
    let graph = &node.graph;
    let mut ids: Vec<_> = graph.events.iter().map(|it| it.id).collect();
    ids.sort_unstable();
    assert!(ids.windows(2).all(|it| it[0] != it[1]), "two boxes share a name: {place}");
    assert!(graph.events.iter().all(|it| it.process <= graph.processes), "{place}");

    let marked = Graph {
        edges: graph.edges.iter().filter(|it| it.cycle).cloned().collect(),
        ..graph.clone()
    };
    assert_eq!(is_cyclic(&marked), node.fate == Fate::Cycle, "the marked cycle: {place}");
    if node.fate != Fate::Clash {
        assert_eq!(is_cyclic(graph), node.fate == Fate::Cycle, "the whole graph: {place}");
    }

    for choice in &node.choices {
        let events = choice.split(' ').filter_map(|word| word.strip_prefix('e')?.parse().ok());
        let is_drawn = |id: usize| ids.contains(&id);
        assert!(node.fate == Fate::Clash || events.into_iter().all(is_drawn), "{choice}: {place}");
    }
    if let Some(parent) = node.parent.filter(|_| row.origin != Origin::Guess) {
        for old in session.detail(parent, None).unwrap().graph.events {
            let is_same = |it: &crate::explain::view::GraphEvent| {
                (it.id, it.process) == (old.id, old.process)
            };
            assert!(graph.events.iter().any(is_same), "e{} has gone: {place}", old.id);
        }
    }
}

#[test]
fn a_graph_keeps_its_parents_events_and_has_a_cycle_exactly_when_its_node_died_of_one() {
    for_nodes(true, is_drawn_truly);
}

#[test]
fn so_does_a_graph_below_a_guess() {
    for_nodes(false, is_drawn_truly);
}

#[test]
fn a_path_finds_its_node_again_among_guesses_and_attempts() {
    let mut session = session(&read("examples/peterson-fenced.cub"), MemoryModel::Tso, false);
    while session.step() {}
    let (rows, steps) = (session.changes(usize::MAX).born, session.progress().step);
    assert!(rows.iter().any(|it| it.origin == Origin::Guess));
    for row in rows {
        let path = session.path(row.id).unwrap();
        session.reveal(&path).unwrap();
        assert_eq!(session.path(session.progress().handled.unwrap()).unwrap(), path);
    }
    assert_eq!(session.progress().step, steps);
}

#[test]
fn a_path_rebuilds_its_node_in_a_search_that_has_taken_no_step() {
    for_nodes(true, |text, memory, session, row, place| {
        // A later attempt begins only after a false path, which the link's steps lead to first.
        if session.search().tree()[row.id].attempt > 0 {
            return;
        }
        let own = session.detail(row.id, None).unwrap();
        let rebuilt = node_at(text, memory, &session.path(row.id).unwrap());
        let formula = |node: NodeDetail| -> Vec<_> {
            node.readable.into_iter().filter(|it| it.change != Change::Removed).collect()
        };
        assert_eq!((&rebuilt.label, &rebuilt.choices), (&row.label, &row.choices), "{place}");
        assert_eq!(formula(rebuilt), formula(own), "{place}");
    });
}
