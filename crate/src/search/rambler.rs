//! Exploring one instance near its start and far from it: breadth first, and by biased walks.
//!
//! Each walk gives the transitions weights of its own, far apart. So some walks fill a queue and
//! others empty it, where an even choice would keep it short.
//!
//! Invariant: the walks are seeded, so the same states are found on every machine.

use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::system::System;
use crate::fingerprint::fingerprint;
use crate::machine::{self, Bounds, Code, Exit, Exploration, Run, UNDECIDED};
use crate::model::{Cell, Model, Process, Sort, Value};
use crate::solver::{ValueSet, effort};

/// The steps of one walk, for each process.
const WALK_LENGTH: usize = 16;
/// The effort after which a walk ends early, so that a step of the search stays short.
const WALK_EFFORT: u64 = 20_000_000;
/// Effort for each unit of [`Exploration::work`].
const EFFORT: usize = 30;
/// Instances with more cells than this are not explored.
const MAX_CELLS: usize = 2_000;

pub struct Rambler {
    pub explored: Exploration,
    /// For each state that has been expanded.
    exits: Vec<Option<Box<[Exit]>>>,
    /// The states that differ from all before them in more than the cells that are ignored.
    pub states: Vec<u32>,
    /// The one of those that stands for each hash.
    firsts: FxHashMap<u64, u32>,
    /// The position of a cell, that of another, and the values of that at which it is ignored.
    ignored: Vec<(usize, usize, ValueSet)>,
    /// This many of `states` have all been expanded.
    cursor: usize,
    model: Rc<Model>,
    /// The effort of putting a state to the unsafe formulas.
    test: usize,
    random: Rng,
    bytes: usize,
}

impl Rambler {
    pub fn new(system: &System, processes: usize, seed: u64) -> Option<Rambler> {
        let System { model, memory, .. } = system;
        let cells: usize = model.vars.iter().map(|it| processes.pow(it.arity as u32)).sum();
        let instances =
            model.transitions.iter().map(|it| processes.saturating_pow(it.params.len() as u32));
        let tests = model.unsafes.iter().map(|it| processes.saturating_pow(it.params.len() as u32));
        let tests = tests.fold(0, usize::saturating_add);
        let size = instances.fold(cells.saturating_add(tests), usize::saturating_add);
        (cells <= MAX_CELLS && size <= 20 * MAX_CELLS).then(|| {
            effort::spend(100 * processes * size);
            let explored = Exploration::new(model, *memory, processes, Bounds::default());
            Rambler {
                states: (0..explored.len() as u32).collect(),
                firsts: FxHashMap::default(),
                ignored: Vec::new(),
                explored,
                exits: Vec::new(),
                cursor: 0,
                model: model.clone(),
                test: 4 * tests,
                random: Rng::with_seed(seed),
                bytes: 0,
            }
        })
    }

    /// Takes two states for one if they differ only in a cell while `control` has one of `values`.
    pub fn ignore(&mut self, cell: Cell, control: Cell, values: ValueSet) {
        let layout = self.explored.layout();
        self.ignored.push((layout.position(cell), layout.position(control), values));
    }

    /// See [`Exploration::suppose`]. To be asked before it explores.
    pub fn suppose(&mut self, cells: &[Value], writes: &[(Process, Cell, Value)]) -> Option<()> {
        self.states = vec![0];
        self.explored.suppose(cells, writes).ok()
    }

    pub fn processes(&self) -> usize {
        self.explored.layout().processes
    }

    /// For each position, whether it is of finite type and `init` leaves it some values but not all.
    pub fn narrowed(&self) -> Vec<bool> {
        let is_narrowed = |(position, cell): (usize, &Cell)| {
            let Sort::Enum(id) = self.model.vars[cell.var].sort else { return false };
            (0..self.explored.len().min(1)).any(|it| self.explored.cells(it)[position] == UNDECIDED)
                && self.explored.candidates(position).len()
                    < self.model.types[id].constructors.len()
        };
        self.explored.layout().cells().iter().enumerate().map(is_narrowed).collect()
    }

    pub fn bytes(&self) -> usize {
        self.explored.bytes() + size_of_val(&self.exits[..]) + 20 * self.states.len() + self.bytes
    }

    pub fn is_finished(&self) -> bool {
        self.cursor == self.states.len()
    }

    /// The moves out of a state, if it has been expanded.
    pub fn exits(&self, state: usize) -> &[Exit] {
        self.exits.get(state).and_then(Option::as_deref).unwrap_or(&[])
    }

    fn expand(&mut self, state: usize) {
        self.exits.resize(self.explored.len(), None);
        if self.exits[state].is_none() {
            let (work, known) = (self.explored.cost(), self.explored.len());
            let mut exits = self.explored.exits(&self.model, state);
            let tests = self.test * (self.explored.len() - known);
            effort::spend(EFFORT * (self.explored.cost() - work) + tests);
            if self.ignored.is_empty() {
                self.states.extend(known as u32..self.explored.len() as u32);
            } else {
                exits.iter_mut().for_each(|exit| exit.state = self.first_like(exit.state));
            }
            self.bytes += size_of_val(&exits[..]);
            self.exits[state] = Some(exits.into());
        }
    }

    fn first_like(&mut self, state: u32) -> u32 {
        let mut cells: SmallVec<[Code; 64]> = self.explored.cells(state as usize).into();
        for &(position, control, values) in &self.ignored {
            if values.checked_shr(cells[control].into()).is_some_and(|it| it & 1 == 1) {
                cells[position] = UNDECIDED;
            }
        }
        effort::spend(EFFORT / 2);
        let hash = fingerprint((cells, self.explored.buffers(state as usize)));
        *self.firsts.entry(hash).or_insert_with(|| {
            self.states.push(state);
            state
        })
    }

    /// Expands up to `states` states, breadth first.
    pub fn widen(&mut self, states: usize) {
        for _ in 0..states {
            if !self.is_finished() {
                self.expand(self.states[self.cursor] as usize);
                self.cursor += 1;
            }
        }
    }

    /// Takes one walk, from a state already found.
    pub fn walk(&mut self) {
        if self.is_finished() {
            return;
        }
        // The last weight is that of landings.
        let weights: Vec<u32> =
            (0..=self.model.transitions.len()).map(|_| 1 << self.random.u32(..7)).collect();
        let weight = |exit: &Exit| weights[exit.transition.unwrap_or(weights.len() - 1)];
        let mut at = self.states[self.random.u32(..self.states.len() as u32) as usize] as usize;
        let mut spent = 0;
        for _ in 0..WALK_LENGTH * self.processes() {
            effort::spend(20);
            spent += effort::measure(|| self.expand(at)).1;
            let total: u32 = self.exits(at).iter().map(weight).sum();
            let mut draw = self.random.u32(..total.max(1));
            let is_drawn =
                |exit: &&Exit| draw.checked_sub(weight(exit)).map(|it| draw = it).is_none();
            let Some(exit) = self.exits(at).iter().find(is_drawn).filter(|_| spent < WALK_EFFORT)
            else {
                break;
            };
            at = exit.state as usize;
        }
    }

    /// A run to an unsafe state, if one was found, the model allows this size, and it replays.
    pub fn counterexample(&mut self, system: &System) -> Option<Run> {
        let counts = system.model.number_procs.is_none_or(|size| size == self.processes());
        let run = counts.then(|| self.explored.counterexample()).flatten();
        run.filter(|run| machine::replay(&system.model, system.memory, run).is_ok())
    }
}
