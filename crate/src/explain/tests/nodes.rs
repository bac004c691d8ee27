//! The paper's worked example, and what is said of each kind of node.

use super::*;
use crate::explain::dot::graph_dot;
use crate::explain::view::{AccessMark, Change, EventKind, Fate, Literal};

const NODE_3: &str = "u0(1,2)/enter(2)/enter(1)";
const NODE_4: &str = "u0(1,2)/enter(2)/enter(1)/req(2);r1@X[#2]^2";
const NODE_5: &str = "u0(1,2)/enter(2)/enter(1)/req(2);b1@X[#2]^2";
const NODE_6: &str = "u0(1,2)/enter(2)/enter(1)/req(2);b1@X[#2]^2/req(1);b2@X[#1]^1";

fn fenced(path: &str) -> NodeDetail {
    node_at(&read("examples/naive-mutex-fenced.cub"), MemoryModel::Tso, path)
}

fn texts(formula: &[Literal], wanted: impl Fn(&Literal) -> bool) -> Vec<&str> {
    formula.iter().filter(|it| wanted(it)).map(|it| &*it.text).collect()
}

#[test]
fn node_3_has_two_pending_reads_behind_fences() {
    let node = fenced(NODE_3);
    for event in &node.graph.events {
        assert!(event.fenced && event.accesses[0].mark == Some(AccessMark::Pending));
    }
    assert_eq!(
        texts(&node.paper, |it| it.change == Change::Added),
        ["PC[#1] = Want", "Rd_X(e2, #1, #2)", "Val_X(e2, #2) = False", "fence(e2, #1)"]
    );
    assert_eq!(texts(&node.readable, |it| it.change == Change::Removed), ["PC[#1] = Crit"]);
}

#[test]
fn node_4_dies_of_the_two_values_that_it_names() {
    let node = fenced(NODE_4);
    assert_eq!((node.fate, &node.choices[..]), (Fate::Clash, &["e2 reads from e3".into()][..]));
    assert_eq!(
        prose(&node.ending),
        "Its values clash: e2 has to read X[#2] = False, but e3 writes True."
    );
    assert_eq!(texts(&node.readable, |it| it.fatal), ["#1@X[#2] = False", "#1@X[#2] = True"]);
}

#[test]
fn node_5_tells_the_rule_of_each_new_edge() {
    let node = fenced(NODE_5);
    assert_eq!(node.choices, ["e2 comes before e3"]);
    assert_eq!(edges(&node.graph), ["e2 fr e3", "e3 fence e1"]);
    let story = prose(&node.story);
    for told in [
        "undoes req(#2)",
        "New event e3: #2 writes X[#2] = True",
        "New fr edge e2 → e3",
        "New fence edge e3 → e1",
    ] {
        assert!(story.contains(told), "{story}");
    }
}

#[test]
fn node_6_dies_of_the_papers_cycle() {
    let node = fenced(NODE_6);
    assert_eq!(edges(&node.graph), ["e1 fr e4", "e2 fr e3", "e3 fence e1", "e4 fence e2"]);
    assert!(node.graph.edges.iter().all(|it| it.cycle));
    assert!(prose(&node.ending).contains("e4 –fence→ e2 –fr→ e3 –fence→ e1 –fr→ e4"));
    let mut fatal = texts(&node.paper, |it| it.fatal);
    fatal.sort_unstable();
    assert_eq!(fatal, ["ghb(e1, e4)", "ghb(e2, e3)", "ghb(e3, e1)", "ghb(e4, e2)"]);
}

#[test]
fn without_the_fence_node_6_shows_the_pairs_that_tso_does_not_order() {
    let node = node_at(&read("examples/naive-mutex.cub"), MemoryModel::Tso, NODE_6);
    assert_eq!(edges(&node.graph), ["e1 fr e4", "e2 fr e3", "e3 no order e1", "e4 no order e2"]);
}

#[test]
fn a_read_that_has_met_its_write_is_forgotten_and_implied_edges_are_left_out() {
    let node = fenced("u0(1,2)/enter(1)/req(1)/enter(2)/exit(1);r2@X[#1]^3");
    let forgotten = node.graph.events.iter().filter(|it| it.forgotten).map(|it| it.id);
    assert_eq!(forgotten.collect::<Vec<_>>(), [2, 3]);
    assert_eq!(edges(&node.graph), ["e2 fence e1", "e3 fr e2", "e4 rf e3"]);
}

#[test]
fn under_pso_a_landed_write_stays_buffered_until_it_is_issued() {
    let text = read("examples/naive-mutex.cub");
    let landed = "u0(1,2)/enter(2);m2@X[#1]^1/!exit(1)";
    let node = node_at(&text, MemoryModel::Pso, landed);
    assert_eq!(node.label, "land exit(#1)");
    let write = node.graph.events.iter().find(|it| it.kind == EventKind::Write).unwrap();
    assert_eq!(write.accesses[0].mark, Some(AccessMark::Buffered));
    assert!(texts(&node.readable, |_| true).contains(&"buffer(#1).X[#1] = False"));
}

#[test]
fn a_node_is_shown_with_the_fate_that_it_had_at_the_step_asked_for() {
    let mut session = session(&read("examples/naive-mutex.cub"), MemoryModel::Tso, true);
    while session.step() {}
    assert_eq!(session.detail(0, Some(0)).unwrap().fate, Fate::Waiting);
    assert_eq!(session.detail(0, Some(1)).unwrap().fate, Fate::Expanded);
    let end = session.progress().outcome.unwrap().node.unwrap();
    assert_eq!(session.detail(end, None).unwrap().fate, Fate::MeetsInit);
}

#[test]
fn changes_taken_a_few_at_a_time_add_up_to_the_tree() {
    let mut session = session(&read("examples/peterson-fenced.cub"), MemoryModel::Tso, false);
    while session.step() {}
    let mut fates = Vec::new();
    loop {
        let changes = session.changes(3);
        fates.extend(changes.born.iter().map(|it| it.fate));
        changes.fates.iter().for_each(|it| fates[it.node] = it.fate);
        if !changes.more {
            break;
        }
    }
    assert_eq!(
        fates,
        Vec::from_iter(session.search().tree().iter().map(|it| Fate::from(&it.fate)))
    );
}

#[test]
fn a_very_deep_node_shows_its_cube_and_says_why_it_has_no_graph() {
    let text =
        "weak var X : int  array N[proc] : int  init (p) { N[p] = 0 }  unsafe (p) { N[p] = -1 }
        transition up ([p]) { N[p] := N[p] + 1; X := 1 }";
    let node = node_at(text, MemoryModel::Tso, &format!("u0(1){}", "/up(1)".repeat(300)));
    assert_eq!(texts(&node.readable, |it| it.change == Change::Added), ["N[#1] = -301"]);
    assert!(node.graph.events.is_empty() && node.undrawn.is_some());
}

#[test]
fn under_pso_a_read_of_the_start_value_comes_before_the_writes_that_never_land() {
    let mut session = session(&read("examples/naive-mutex.cub"), MemoryModel::Pso, true);
    while session.step() {}
    let end = session.detail(session.progress().outcome.unwrap().node.unwrap(), None).unwrap();
    assert_eq!(edges(&end.graph).iter().filter(|it| it.contains(" fr ")).count(), 2);
}

#[test]
fn a_path_that_names_no_node_is_refused() {
    let mut session = session(&read("examples/naive-mutex.cub"), MemoryModel::Tso, true);
    for path in ["", "u1(1,2)", "u0(1,2)/leave(1)", "u0(1,2)/enter(1)~7", "u0(1,2)//"] {
        assert!(session.reveal(path).is_err(), "{path}");
    }
}

#[test]
fn a_path_that_no_run_follows_points_at_its_guard() {
    let text = read("tests/cases/universal_guard_false_alarm.cub");
    let mut session = session(&text, MemoryModel::Tso, true);
    while session.step() {}
    let tree = session.search().tree();
    let id = tree.iter().position(|it| Fate::from(&it.fate) == Fate::Spurious).unwrap();
    let range = session.detail(id, None).unwrap().refusal.unwrap().range.unwrap();
    assert_eq!(&text[range.from..range.to], "Busy[q] = False");
}

#[test]
fn dot_has_the_edges_and_keeps_text_as_text() {
    let mut graph = fenced(NODE_6).graph;
    graph.events[0].origin = r#"a"]; b\"#.into();
    let dot = graph_dot(&graph);
    assert!(dot.contains(r#"e3 -> e1 [label="fence", color=darkgreen"#), "{dot}");
    assert!(dot.contains(r#"a\"]; b\\\n"#), "{dot}");

    let mut session = session(&read("examples/naive-mutex.cub"), MemoryModel::Tso, true);
    while session.step() {}
    let dot = session.tree_dot();
    assert_eq!(dot.matches(" -> ").count(), session.progress().nodes - 1);
    assert_eq!(dot.matches("penwidth=3").count(), 4);
}
