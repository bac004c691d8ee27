//! The final states of a test under one memory model.
//!
//! Invariant: each state listed is reached by a run. Nothing is said of the states not listed
//! unless the exploration was complete.

use std::collections::BTreeMap;

use super::location::Location;
use super::{FinalState, Log, Observation, Test, load_translation, x86};
use crate::machine::{Bounds, Code, Coverage, Exploration, Limit, Run};
use crate::model::{Cell, MemoryModel, Process, Value};
use crate::text::Diagnostic;
use crate::threads::{COUNTER, DONE, STOPPED};

/// What the states of one exploration may take, in bytes.
const MEMORY: usize = 128 << 20;
/// In a test with a loop, how many entries a buffer may hold beyond one for each store.
const LOOP_ENTRIES: usize = 4;

/// A resumable search for a test's final states.
pub struct Outcomes {
    test: Test,
    exploration: Exploration,
    /// The position of each thread's `PC`.
    counters: Vec<usize>,
    /// The code that it has at the end, if it can get there, and those of a thread that has strayed.
    done: Option<Code>,
    stopped: Vec<Code>,
    positions: BTreeMap<Location, usize>,
    /// The explored states before this one have been looked at.
    scanned: usize,
    /// Each with the first explored state that shows it.
    states: BTreeMap<FinalState, usize>,
    /// In some run all threads have ended, whatever the filter says.
    pub(super) has_ended: bool,
    /// In some run a thread has used an address that is no location's.
    pub(super) has_strayed: bool,
}

impl Outcomes {
    /// Fails only if the test's translation is past the limits on a model.
    pub fn new(test: &Test, memory: MemoryModel) -> Result<Self, Vec<Diagnostic>> {
        // The final states are read off here, so any target will do, and the smallest is best.
        let text = test.model_text_for(&FinalState(Vec::new()))?;
        let mut model = load_translation(&text)?;
        model.unsafes.clear();

        let lowered = &test.lowered;
        let threads = lowered.threads.groups.len();
        let state_bytes = 2 * threads * (model.vars.len() + 1) + 24;
        let bounds = Bounds {
            buffer: lowered.stores + if lowered.has_a_loop { LOOP_ENTRIES } else { 0 },
            states: MEMORY / state_bytes,
            ..Bounds::default()
        };
        let exploration = Exploration::new(&model, memory, threads, bounds);
        let position = |name: &str, thread: usize| {
            let var = model.vars.iter().position(|var| var.name == name).expect("it was declared");
            exploration.layout().position(Cell { var, indices: [thread as Process, 0] })
        };
        let places = || (0..).zip(model.types.iter().skip(1).flat_map(|it| &it.constructors));
        let place = |(location, cell): (&Location, &x86::Cell)| match location {
            Location::Register(thread, _) => (location.clone(), position(&cell.name, *thread)),
            Location::Memory(..) => (location.clone(), position(&cell.name, 0)),
        };
        Ok(Outcomes {
            test: test.clone(),
            counters: (0..threads).map(|thread| position(COUNTER, thread)).collect(),
            done: places().find(|it| it.1 == DONE).map(|it| it.0),
            stopped: places().filter(|it| it.1.starts_with(STOPPED)).map(|it| it.0).collect(),
            positions: lowered.cells.iter().map(place).collect(),
            exploration,
            scanned: 0,
            states: BTreeMap::new(),
            has_ended: false,
            has_strayed: false,
        })
    }

    /// Expands up to `budget` states. Returns whether there is nothing left to do.
    pub fn advance(&mut self, budget: usize) -> bool {
        let finished = self.exploration.advance(budget).is_some();
        for state in self.scanned..self.exploration.len() {
            let cells = self.exploration.cells(state);
            let value = |location: &Location| {
                let position = self.positions[location];
                let Value::Number(number) = self.exploration.value(position, cells[position])
                else {
                    unreachable!("every location is an int")
                };
                let lowered = &self.test.lowered;
                lowered.cells[location].storage.shown(lowered.stand_in.word(number.to_integer()))
            };
            let ended = self.counters.iter().all(|&it| Some(cells[it]) == self.done);
            self.has_ended |= ended;
            self.has_strayed |= !self.stopped.is_empty()
                && self.counters.iter().any(|&it| self.stopped.contains(&cells[it]));
            if ended && self.test.filter.holds(&value) {
                let values = FinalState(self.test.observed.iter().map(value).collect());
                self.states.entry(values).or_insert(state);
            }
        }
        self.scanned = self.exploration.len();
        finished
    }

    /// Those found so far, in herd7's order.
    pub fn states(&self) -> impl ExactSizeIterator<Item = &FinalState> {
        self.states.keys()
    }

    pub fn allows(&self, state: &FinalState) -> bool {
        self.states.contains_key(state)
    }

    /// A shortest run to the state, of the model that [`Test::model_text_for`] gives.
    pub fn run_to(&mut self, state: &FinalState) -> Option<Run> {
        Some(self.exploration.run_to(*self.states.get(state)?))
    }

    /// Why there may be more states than those found. `None` if there are no more.
    pub fn incomplete(&self) -> Option<&'static str> {
        match self.exploration.coverage() {
            Some(Coverage::Exact) => None,
            Some(Coverage::CutOff(Limit::Buffer)) => {
                Some("a loop can fill a store buffer without end")
            }
            Some(Coverage::CutOff(Limit::Values)) => Some("its values grew too large or too many"),
            Some(_) => Some("it has too many states to explore"),
            None => Some("the exploration was stopped"),
        }
    }

    /// `None` if states that were not found could change it.
    pub fn observation(&self) -> Option<Observation> {
        self.log().observation()
    }

    /// Those on the test's text, then those on its runs.
    pub fn all_warnings(&self) -> Vec<String> {
        self.test.warnings.iter().map(|it| it.text.clone()).chain(self.warnings()).collect()
    }

    pub fn log(&self) -> Log {
        let test = &self.test;
        Log {
            name: test.name.clone(),
            quantifier: test.quantifier,
            condition: test.condition_text(),
            states: self.states().map(|it| (test.state_text(it), test.satisfies(it))).collect(),
            incomplete: self.incomplete().map(String::from),
            race: false,
            flags: Vec::new(),
            warnings: self.all_warnings(),
        }
    }
}
