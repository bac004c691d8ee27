//! The whole JS boundary. It converts, and nothing more.
//!
//! Invariant: strings come in and the plain data of `explain::view` goes out. A source may be a
//! `.cub` model or a litmus test. Bad input throws an `Error` with a message for the user.
#![allow(unused_variables)]

use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::explain::source::Source;
use crate::explain::view::*;
use crate::model::MemoryModel;
use crate::{explain, syntax};

type Js<T> = Result<Ts<T>, JsError>;

fn unwired<T>() -> Result<T, JsError> {
    Err(JsError::new("The checker is not connected yet."))
}

fn error(message: String) -> JsError {
    JsError::new(&message)
}

fn load(source: &str) -> Result<Source, JsError> {
    Source::load(source).map_err(error)
}

#[wasm_bindgen(start)]
fn start() {
    console_error_panic_hook::set_once();
}

/// The problems in a source text and the names that it declares.
#[wasm_bindgen]
pub fn analyse(source: &str) -> Js<Analysis> {
    Ok(explain::source::analyse(source).into_ts()?)
}

/// The text of a file, whatever its encoding and line ends.
#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> String {
    syntax::decode(bytes).into_owned()
}

/// The most bytes that a source may have.
#[wasm_bindgen(js_name = sourceLimit)]
pub fn source_limit() -> usize {
    syntax::MAX_SOURCE_BYTES
}

/// Checks a source to the end, and gives the JSON text that `fencepost check --json` prints.
#[wasm_bindgen]
pub fn check(
    source: &str,
    memory: Ts<MemoryModel>,
    plain: bool,
    seconds: Option<f64>,
) -> Result<String, JsError> {
    unwired()
}

/// Plays a script on the store-buffer machine.
#[wasm_bindgen]
pub fn play(source: &str, memory: Ts<MemoryModel>, script: Ts<Script>) -> Js<Playback> {
    let playback = explain::playback::play(&load(source)?, memory.to_rust()?, &script.to_rust()?);
    Ok(playback.map_err(error)?.into_ts()?)
}

/// A graph in Graphviz's language.
#[wasm_bindgen(js_name = graphDot)]
pub fn graph_dot(graph: Ts<Graph>) -> Result<String, JsError> {
    Ok(explain::dot::graph_dot(&graph.to_rust()?))
}

/// A backward search. Call `free` when done with it.
#[wasm_bindgen]
pub struct Search;

#[wasm_bindgen]
impl Search {
    /// A search that has its roots and has taken no step.
    #[wasm_bindgen(constructor)]
    pub fn new(source: &str, options: Ts<SearchOptions>) -> Result<Search, JsError> {
        unwired()
    }

    /// Where the search stands.
    pub fn progress(&self) -> Js<Progress> {
        unwired()
    }

    /// Handles the next node.
    pub fn step(&mut self) -> Js<Progress> {
        unwired()
    }

    /// Takes steps until the search ends or the time is up.
    pub fn run(&mut self, milliseconds: f64) -> Js<Progress> {
        unwired()
    }

    /// Ends the search as unknown. To pause it, just stop calling `run`.
    pub fn stop(&mut self, timed_out: bool) -> Js<Progress> {
        unwired()
    }

    /// Up to `limit` of the births and fates that have not been handed out yet.
    pub fn changes(&mut self, limit: usize) -> Js<TreeChanges> {
        unwired()
    }

    /// The transition instances that can be undone from a node.
    pub fn instances(&self, node: usize) -> Result<Vec<Ts<Instance>>, JsError> {
        unwired()
    }

    /// Takes a step at a chosen node: undoes one of its `instances`, by index, or else handles the
    /// node as the search would.
    pub fn steer(&mut self, node: usize, instance: Option<usize>) -> Js<Progress> {
        unwired()
    }

    /// A node in full, as it was after `step`, or as it is now.
    pub fn detail(&self, node: usize, step: Option<usize>) -> Js<NodeDetail> {
        unwired()
    }

    /// The name of a node in a link. It does not depend on the order of the search.
    pub fn path(&self, node: usize) -> Result<String, JsError> {
        unwired()
    }

    /// Steers along a path, and gives the node at its end as `handled`.
    pub fn reveal(&mut self, path: &str) -> Js<Progress> {
        unwired()
    }

    /// The visited cubes, up to `limit` of them.
    pub fn proof(&self, limit: usize) -> Js<Proof> {
        unwired()
    }

    /// The tree in Graphviz's language.
    #[wasm_bindgen(js_name = treeDot)]
    pub fn tree_dot(&self) -> String {
        String::new()
    }
}

/// The final states of a litmus test under each memory model.
#[wasm_bindgen]
pub struct Litmus;

#[wasm_bindgen]
impl Litmus {
    /// Parses the test.
    #[wasm_bindgen(constructor)]
    pub fn new(source: &str) -> Result<Litmus, JsError> {
        unwired()
    }

    /// Explores until the time is up, and gives the table once all is explored.
    pub fn run(&mut self, milliseconds: f64) -> Result<Option<Ts<LitmusTable>>, JsError> {
        unwired()
    }

    /// The model that asks for one row's state, and a run to it if there is one.
    pub fn witness(&self, row: usize, memory: Ts<MemoryModel>) -> Js<LitmusWitness> {
        unwired()
    }
}

/// A search for the minimal sets of fences.
#[wasm_bindgen]
pub struct Fences;

#[wasm_bindgen]
impl Fences {
    /// A search that has tried no set.
    #[wasm_bindgen(constructor)]
    pub fn new(source: &str, memory: Ts<MemoryModel>) -> Result<Fences, JsError> {
        unwired()
    }

    /// Searches until it is done or the time is up.
    pub fn run(&mut self, milliseconds: f64) -> Js<Repair> {
        unwired()
    }
}
