//! The whole JS boundary. It converts, and nothing more.
//!
//! Invariant: strings come in and the plain data of `explain::view` goes out. A source may be a
//! program, a `.cub` model or a litmus test.
//! Bad input throws an `Error` with a message for the user.

#[cfg(test)]
mod tests;

use std::rc::Rc;

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;
use web_sys::js_sys::JSON;

use crate::explain::judged::Hearing;
use crate::explain::litmus::Comparison;
use crate::explain::session::Session;
use crate::explain::source::Source;
use crate::explain::view::*;
use crate::fences::FenceSearch;
use crate::languages::program::Program;
use crate::model::MemoryModel;
use crate::verdict::Reason;
use crate::{api, explain, text, threads};

type Js<T> = Result<Ts<T>, JsError>;

#[wasm_bindgen]
extern "C" {
    /// A page, a worker and Node all have one.
    #[wasm_bindgen(thread_local_v2, js_name = performance)]
    static PERFORMANCE: web_sys::Performance;
}

/// Tells whether `milliseconds` have passed since it was made.
fn timer(milliseconds: f64) -> impl Fn() -> bool {
    let now = || PERFORMANCE.with(web_sys::Performance::now);
    let end = now() + milliseconds;
    move || now() >= end
}

/// Takes at least one `step`, and more until it has none left or the time is up. Tells whether it
/// has any left.
fn for_a_while(milliseconds: f64, mut step: impl FnMut() -> bool) -> bool {
    let is_late = timer(milliseconds);
    while step() {
        if is_late() {
            return true;
        }
    }
    false
}

fn error(message: String) -> JsError {
    JsError::new(&message)
}

fn load(source: &str) -> Result<Source, JsError> {
    Source::load(source).map_err(error)
}

fn json(value: &impl Serialize) -> Result<String, JsValue> {
    let value = value.serialize(&serde_wasm_bindgen::Serializer::json_compatible())?;
    Ok(JSON::stringify(&value)?.into())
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
    text::decode(bytes).into_owned()
}

/// The most bytes that a source may have.
#[wasm_bindgen(js_name = sourceLimit)]
pub fn source_limit() -> usize {
    text::MAX_SOURCE_BYTES
}

/// Checks a source to the end, and gives the JSON text that `fencepost check --json` prints.
#[wasm_bindgen]
pub fn check(
    source: &str,
    memory: Option<Ts<api::Memory>>,
    plain: bool,
    seconds: Option<f64>,
    cat: Option<String>,
    threads: Option<usize>,
    laps: Option<usize>,
) -> Result<String, JsValue> {
    let timeout = seconds.and_then(|it| std::time::Duration::try_from_secs_f64(it).ok());
    let memory = memory.map(|it| it.to_rust()).transpose().map_err(JsError::from)?;
    let usual = api::Options::new(memory.unwrap_or(api::Memory::usual_for(source, cat.is_some())));
    let (threads, laps) = (threads.unwrap_or(usual.threads), laps.unwrap_or(usual.laps));
    let options = api::Options { plain, timeout, cat, threads, laps, ..usual };
    match api::check_until(source, &options, timer(seconds.unwrap_or(f64::INFINITY) * 1e3)) {
        Ok(report) => json(&report),
        Err(refusal) => json(&refusal),
    }
}

/// Plays a script on the store-buffer machine.
#[wasm_bindgen]
pub fn play(source: &str, memory: Ts<MemoryModel>, script: Ts<Script>) -> Js<Playback> {
    let playback = explain::run::play(&load(source)?, memory.to_rust()?, &script.to_rust()?);
    Ok(playback.map_err(error)?.into_ts()?)
}

/// A graph in Graphviz's language.
#[wasm_bindgen(js_name = graphDot)]
pub fn graph_dot(graph: Ts<Graph>) -> Result<String, JsError> {
    Ok(explain::dot::graph_dot(&graph.to_rust()?))
}

/// A backward search. Call `free` when done with it.
#[wasm_bindgen]
pub struct Search(Session);

#[wasm_bindgen]
impl Search {
    /// A search that has its roots and has taken no step.
    #[wasm_bindgen(constructor)]
    pub fn new(source: &str, options: Ts<SearchOptions>) -> Result<Search, JsError> {
        Ok(Search(Session::new(load(source)?, options.to_rust()?)))
    }

    /// Where the search stands.
    pub fn progress(&self) -> Js<Progress> {
        Ok(self.0.progress().into_ts()?)
    }

    /// Handles the next node.
    pub fn step(&mut self) -> Js<Progress> {
        self.0.step();
        self.progress()
    }

    /// Takes steps until the search ends or the time is up.
    pub fn run(&mut self, milliseconds: f64) -> Js<Progress> {
        for_a_while(milliseconds, || self.0.step());
        self.progress()
    }

    /// Ends the search as unknown. To pause it, just stop calling `run`.
    pub fn stop(&mut self, timed_out: bool) -> Js<Progress> {
        self.0.stop(if timed_out { Reason::Timeout } else { Reason::Stopped });
        self.progress()
    }

    /// Up to `limit` of the births and fates that have not been handed out yet.
    pub fn changes(&mut self, limit: usize) -> Js<TreeChanges> {
        Ok(self.0.changes(limit).into_ts()?)
    }

    /// The transition instances that can be undone from a node.
    pub fn instances(&self, node: usize) -> Result<Vec<Ts<Instance>>, JsError> {
        self.0.instances(node).map_err(error)?.iter().map(|it| Ok(it.into_ts()?)).collect()
    }

    /// Takes a step at a chosen node: undoes one of its `instances`, by index, or else handles the
    /// node as the search would.
    pub fn steer(&mut self, node: usize, instance: Option<usize>) -> Js<Progress> {
        self.0.steer(node, instance).map_err(error)?;
        self.progress()
    }

    /// A node in full, as it was after `step`, or as it is now.
    pub fn detail(&self, node: usize, step: Option<usize>) -> Js<NodeDetail> {
        Ok(self.0.detail(node, step).map_err(error)?.into_ts()?)
    }

    /// The name of a node in a link. It does not depend on the order of the search.
    pub fn path(&self, node: usize) -> Result<String, JsError> {
        self.0.path(node).map_err(error)
    }

    /// Steers along a path, and gives the node at its end as `handled`.
    pub fn reveal(&mut self, path: &str) -> Js<Progress> {
        self.0.reveal(path).map_err(error)?;
        self.progress()
    }

    /// The visited cubes, up to `limit` of them.
    pub fn proof(&self, limit: usize) -> Js<Proof> {
        Ok(self.0.proof(limit).into_ts()?)
    }

    /// Works on the certificate of a safe verdict until the time is up, and gives it once it is
    /// ready. Throws the reason if there is none.
    pub fn certificate(&mut self, milliseconds: f64) -> Result<Option<String>, JsError> {
        let mut outcome = None;
        for_a_while(milliseconds, || {
            outcome = self.0.certify();
            outcome.is_none()
        });
        outcome.transpose().map_err(error)
    }

    /// Why the search has no verdict, and what to try.
    pub fn advice(&self) -> Js<Advice> {
        Ok(self.0.advice().into_ts()?)
    }

    /// The tree in Graphviz's language.
    #[wasm_bindgen(js_name = treeDot)]
    pub fn tree_dot(&self) -> String {
        self.0.tree_dot()
    }
}

/// The final states of a litmus test under each memory model.
#[wasm_bindgen]
pub struct Litmus(Comparison);

#[wasm_bindgen]
impl Litmus {
    /// Parses the test.
    #[wasm_bindgen(constructor)]
    pub fn new(source: &str) -> Result<Litmus, JsError> {
        Comparison::new(source).map(Litmus).map_err(error)
    }

    /// Explores until the time is up, and gives the table once all is explored.
    pub fn run(&mut self, milliseconds: f64) -> Result<Option<Ts<LitmusTable>>, JsError> {
        let done = !for_a_while(milliseconds, || self.0.step());
        Ok(done.then(|| self.0.table().into_ts()).transpose()?)
    }

    /// The model that asks for one row's state, and a run to it if there is one.
    pub fn witness(&mut self, row: usize, memory: Ts<MemoryModel>) -> Js<LitmusWitness> {
        Ok(self.0.witness(row, memory.to_rust()?).map_err(error)?.into_ts()?)
    }
}

/// A search for the minimal sets of fences.
#[wasm_bindgen]
pub struct Fences(Source, MemoryModel, FenceSearch);

#[wasm_bindgen]
impl Fences {
    /// A search that has tried no set.
    #[wasm_bindgen(constructor)]
    pub fn new(source: &str, memory: Ts<MemoryModel>) -> Result<Fences, JsError> {
        let (source, memory) = (load(source)?, memory.to_rust()?);
        let search = source.fence_search(api::Options::default().for_search(memory));
        Ok(Fences(source, memory, search))
    }

    /// Searches until it is done or the time is up.
    pub fn run(&mut self, milliseconds: f64) -> Js<Repair> {
        let Fences(source, memory, search) = self;
        for_a_while(milliseconds, || {
            search.step();
            !search.is_done()
        });
        Ok(explain::repair::repair(source, *memory, search).into_ts()?)
    }
}

/// A look for a program's hangs.
#[wasm_bindgen]
pub struct HangSearch(Rc<Program>, MemoryModel, threads::HangSearch);

#[wasm_bindgen]
impl HangSearch {
    /// A look that has seen no state.
    #[wasm_bindgen(constructor)]
    pub fn new(source: &str, memory: Ts<MemoryModel>) -> Result<HangSearch, JsError> {
        let program =
            load(source)?.program.ok_or_else(|| JsError::new("Only a program can hang."))?;
        let memory = memory.to_rust()?;
        let search = program.hang_search(memory);
        Ok(HangSearch(program, memory, search))
    }

    /// Looks until it is done or the time is up.
    pub fn run(&mut self, milliseconds: f64) -> Js<Hangs> {
        let HangSearch(program, memory, search) = self;
        for_a_while(milliseconds, || {
            search.step();
            search.result().is_none()
        });
        Ok(explain::hang::hangs(program, *memory, search.result()).into_ts()?)
    }
}

/// The problems in a `.cat` text.
#[wasm_bindgen(js_name = axiomProblems)]
pub fn axiom_problems(axioms: &str) -> Result<Vec<Ts<Problem>>, JsError> {
    explain::judged::problems(axioms).iter().map(|it| Ok(it.into_ts()?)).collect()
}

/// A check by axioms.
#[wasm_bindgen]
pub struct Judge(Hearing);

#[wasm_bindgen]
impl Judge {
    /// A check that has seen no execution.
    #[wasm_bindgen(constructor)]
    pub fn new(source: &str, options: Ts<JudgeOptions>) -> Result<Judge, JsError> {
        Hearing::new(source, options.to_rust()?).map(Judge).map_err(error)
    }

    /// Judges until it is done or the time is up, and tells whether it is done.
    pub fn run(&mut self, milliseconds: f64) -> bool {
        !for_a_while(milliseconds, || self.0.step())
    }

    /// What is known so far.
    pub fn judgement(&self) -> Js<Judgement> {
        Ok(self.0.judgement().into_ts()?)
    }

    /// An allowed execution, among those seen so far, that ends in a litmus test's state.
    pub fn witness(&self, state: &str) -> Result<Option<Ts<Candidate>>, JsError> {
        Ok(self.0.witness(state).map(|it| it.into_ts()).transpose()?)
    }

    /// Looks for the forbidden candidates that would be unsafe, or would end in `state`, until the
    /// time is up. Gives them once it is done.
    pub fn refute(
        &mut self,
        state: Option<String>,
        milliseconds: f64,
    ) -> Result<Option<Ts<Refutations>>, JsError> {
        let done = !for_a_while(milliseconds, || self.0.refute(state.as_deref()));
        Ok(done.then(|| self.0.refutations().into_ts()).transpose()?)
    }
}
