//! What the page is told, checked on the paper's example and on every model at hand.

mod every_node;
mod judged;
mod nodes;
mod programs;
mod proofs;
mod runs;

use super::session::Session;
use super::source::Source;
use super::view::{EdgeKind, Graph, NodeDetail, SearchOptions, Sentence};
use crate::model::MemoryModel;
use crate::samples;

const MEMORIES: [MemoryModel; 3] = [MemoryModel::Sc, MemoryModel::Tso, MemoryModel::Pso];

fn read(path: &str) -> String {
    std::fs::read_to_string(samples::own(path)).unwrap()
}

/// The gallery, the cases and, if it is there, the corpus of weak models.
fn every_source() -> Vec<(String, String)> {
    let own = ["examples", "tests/cases"].map(samples::own);
    let mut files: Vec<_> = own.iter().flat_map(|it| samples::files(it, "litmus")).collect();
    files.extend(samples::files(&own[0], "fp"));
    let folders = own.into_iter().chain(samples::corpus("weak"));
    files.extend(folders.flat_map(|it| samples::files(&it, "cub")));
    files.retain(|it| super::source::analyse(&it.1).modelled);
    files.into_iter().map(|(path, text)| (path.display().to_string(), text)).collect()
}

fn session(text: &str, memory: MemoryModel, plain: bool) -> Session {
    Session::new(Source::load(text).unwrap(), SearchOptions { memory, plain, record_dead: true })
}

fn node_at(text: &str, memory: MemoryModel, path: &str) -> NodeDetail {
    let mut session = session(text, memory, true);
    session.reveal(path).unwrap();
    session.detail(session.progress().handled.unwrap(), None).unwrap()
}

fn prose(sentences: &[Sentence]) -> String {
    let text = |it: &Sentence| it.parts.iter().map(|part| &*part.text).collect::<String>();
    sentences.iter().map(text).collect::<Vec<_>>().join(" ")
}

/// Such as `e3 fence e1`, sorted.
fn edges(graph: &Graph) -> Vec<String> {
    let mut edges: Vec<_> = graph
        .edges
        .iter()
        .map(|it| format!("e{} {} e{}", it.from, it.kind.name(), it.to))
        .collect();
    edges.sort();
    edges
}

/// Whether the drawn edges of ghb have a cycle. Events that happen at once count as one.
fn is_cyclic(graph: &Graph) -> bool {
    let equal = || graph.edges.iter().filter(|it| it.kind == EdgeKind::Equal);
    let instant = |id| if equal().any(|it| it.from == id || it.to == id) { 0 } else { id };
    let ordering = graph.edges.iter().filter(|it| it.kind.in_ghb() && it.kind != EdgeKind::Equal);
    let mut left: Vec<_> = ordering.map(|it| (instant(it.from), instant(it.to))).collect();
    while let Some(first) = left.iter().position(|it| left.iter().all(|other| other.1 != it.0)) {
        left.swap_remove(first);
    }
    !left.is_empty()
}
