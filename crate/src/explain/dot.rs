//! Graphs and trees in Graphviz's language.
//!
//! Invariant: every label goes through [`quoted`], so a model's text stays text.

use super::node;
use super::run::Execution;
use super::view::{AccessMark, EdgeKind, EventKind, Fate, Graph, GraphEdge, GraphEvent};
use super::voice::Voice;
use crate::machine::{Machine, Run};
use crate::model::{MemoryModel, Model};
use crate::search::{self, Search};
use crate::threads::Legend;

fn quoted(lines: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let escape = |line: &str| line.replace('\\', "\\\\").replace('"', "\\\"");
    let lines: Vec<_> = lines.into_iter().map(|line| escape(line.as_ref())).collect();
    format!("\"{}\"", lines.join("\\n"))
}

fn event_line(event: &GraphEvent) -> String {
    let traits =
        [(event.locked, " (locked)"), (event.fenced || event.kind == EventKind::Fence, " (fence)")];
    let traits: String = traits.iter().filter(|it| it.0).map(|it| it.1).collect();
    let accesses = event.accesses.iter().map(|access| {
        let mark = match access.mark {
            Some(AccessMark::Pending) => " (pending)",
            Some(AccessMark::Initial) => " (from init)",
            Some(AccessMark::Stale) => " (stale)",
            Some(AccessMark::Buffered) => " (buffered)",
            None => "",
        };
        format!("{}{mark}", access.text)
    });
    let heading = format!("e{}: {}{traits}", event.id, event.origin);
    let label = quoted([heading].into_iter().chain(accesses));
    let faded = if event.forgotten { ", color=gray50, fontcolor=gray40" } else { "" };
    format!("    e{} [label={label}{faded}];\n", event.id)
}

fn edge_line(edge: &GraphEdge) -> String {
    // herd7's colours.
    let (colour, style) = match edge.kind {
        EdgeKind::Rf => ("red", ""),
        EdgeKind::Co => ("blue", ""),
        EdgeKind::Fr => ("darkorange", ""),
        EdgeKind::Fence => ("darkgreen", ""),
        EdgeKind::Ppo => ("indigo", ""),
        EdgeKind::Equal => ("gray40", ", dir=none"),
        EdgeKind::Rfi => ("red", ", style=dotted"),
        EdgeKind::Unordered => ("gray40", ", style=dotted, dir=none"),
        EdgeKind::Race => ("red", ", style=dashed, dir=none"),
        EdgeKind::Po | EdgeKind::Other => ("black", ""),
        EdgeKind::Sw | EdgeKind::Hb => ("darkgreen", ""),
        EdgeKind::Rmw | EdgeKind::Addr | EdgeKind::Data | EdgeKind::Ctrl => ("indigo", ""),
    };
    let width = if edge.cycle { ", penwidth=3" } else { "" };
    let (from, to, label) = (edge.from, edge.to, quoted([edge.kind.name()]));
    format!(
        "  e{from} -> e{to} [label={label}, color={colour}, fontcolor={colour}{style}{width}];\n"
    )
}

/// An execution that axioms have judged, with a column for each thread.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub fn execution_dot(execution: &crate::api::Execution) -> String {
    let mut dot = String::from("digraph execution {\n  node [shape=box];\n");
    for (process, name) in [(None, "start")]
        .into_iter()
        .chain(execution.threads.iter().zip(1..).map(|it| (Some(it.1), &**it.0)))
    {
        dot += &format!(
            "  subgraph cluster_{} {{\n    label={};\n",
            process.unwrap_or(0),
            quoted([name])
        );
        for (event, id) in execution.events.iter().zip(1..).filter(|it| it.0.process == process) {
            let lines = [format!("e{id}: {}", event.summary())].into_iter();
            let label = quoted(lines.chain(event.line.map(|line| format!("line {line}"))));
            let blamed = if execution.culprits.contains(&id) { ", penwidth=3" } else { "" };
            dot += &format!("    e{id} [label={label}{blamed}];\n");
        }
        dot += "  }\n";
    }
    for edge in execution.edges.iter().filter(|it| it.relation != "hb") {
        let style = match &*edge.relation {
            "po" => "color=black",
            "rf" => "color=red, constraint=false",
            "co" => "color=blue, constraint=false",
            "fr" => "color=darkorange, constraint=false",
            _ => "color=indigo, constraint=false",
        };
        dot += &format!(
            "  e{} -> e{} [label={}, {style}];\n",
            edge.from,
            edge.to,
            quoted([&edge.relation])
        );
    }
    dot + "}\n"
}

pub fn graph_dot(graph: &Graph) -> String {
    let mut dot = String::from(
        "digraph ghb {\n  newrank=true;\n  nodesep=0.6;\n  node [shape=box, fontname=monospace];\n",
    );
    let mut processes: Vec<_> = graph.events.iter().map(|it| it.process).collect();
    processes.sort();
    processes.dedup();
    for process in processes {
        let label = quoted(graph.headings.get(process.wrapping_sub(1)));
        dot += &format!("  subgraph cluster_{process} {{\n    label={label};\n");
        dot += &format!("    color=gray80;\n    node [group={process}];\n");
        let events: Vec<_> = graph.events.iter().filter(|it| it.process == process).collect();
        dot.extend(events.iter().map(|it| event_line(it)));
        // Program order alone decides the layout: these edges rank the events, and no others do.
        let rank = |pair: &[&GraphEvent]| {
            format!("    e{} -> e{} [style=invis];\n", pair[0].id, pair[1].id)
        };
        dot.extend(events.windows(2).map(rank));
        dot += "  }\n";
    }
    dot += "  edge [constraint=false];\n";
    dot.extend(graph.edges.iter().map(edge_line));
    dot + "}\n"
}

/// The execution graph of a run that the machine has replayed.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub fn run_dot(model: &Model, legend: Option<&Legend>, memory: MemoryModel, run: &Run) -> String {
    let run = &legend.map_or_else(|| run.clone(), |it| it.complete(model, memory, run));
    let machine = Machine::new(model, memory, run.processes);
    let voice = Voice::of_run(model, legend, run);
    let graph =
        machine.follow(run).map(|replay| Execution::of(&voice, &machine, run, &replay).graph);
    graph_dot(&graph.unwrap_or_default())
}

/// The search tree, with the paths to `init` in bold.
pub fn tree_dot(search: &Search, legend: Option<&Legend>) -> String {
    let voice = &Voice::of_search(search, legend);
    let tree = search.tree();
    let mut bold = vec![false; tree.len()];
    for end in (0..tree.len()).filter(|&id| tree[id].fate == search::Fate::MeetsInit) {
        search.path(end).into_iter().for_each(|id| bold[id] = true);
    }
    let mut dot = String::from("digraph search {\n  edge [fontname=monospace];\n");
    for (id, own) in tree.iter().enumerate() {
        let (words, shape) = match Fate::from(&own.fate) {
            Fate::Waiting => ("waiting", "ellipse, style=dashed"),
            Fate::Expanded => ("expanded", "ellipse"),
            Fate::Covered => ("covered", "box, color=darkgreen"),
            Fate::Clash => ("values clash", "diamond, color=gray50"),
            Fate::BufferClash => ("buffer clash", "diamond, color=indigo"),
            Fate::Cycle => ("ghb cycle", "doublecircle, color=indigo"),
            Fate::MeetsInit => ("meets init", "doubleoctagon, color=red"),
            Fate::Spurious => ("no real run", "doubleoctagon, style=dashed"),
            Fate::Retracted => ("retracted", "octagon, color=gray50"),
            Fate::Abandoned => ("abandoned", "octagon, style=dashed"),
        };
        let cause = node::label(voice, &own.label.cause);
        let heading = format!(
            "{}{}",
            id + 1,
            if own.parent.is_none() { format!(": {cause}") } else { String::new() }
        );
        dot += &format!("  n{} [label={}, shape={shape}];\n", id + 1, quoted([&*heading, words]));
        if let Some(parent) = own.parent {
            let label = quoted([cause].into_iter().chain(node::choice_texts(voice, search, id)));
            let weight = if bold[id] { ", color=red, penwidth=3" } else { "" };
            dot += &format!("  n{} -> n{} [label={label}{weight}];\n", parent + 1, id + 1);
        }
    }
    dot + "}\n"
}
