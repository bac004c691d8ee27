//! Forward exploration of one instance: every state that it can reach, within bounds.
//!
//! The model is ground and compiled once, and a state is a flat array of small codes. A cell that
//! `init` leaves open stays [`UNDECIDED`] until something reads it, so that values which never
//! matter never multiply the states.
//!
//! Invariant: each state held is reachable by a real run that matches no `invariant`, whichever
//! candidates its undecided cells take. Whatever was left out shows in the [`Coverage`].

mod buffers;
mod codes;
mod engine;
mod ground;
mod program;
mod reading;
mod runs;
mod sieve;
mod steered;
mod store;
mod stuck;

pub use codes::{Code, UNDECIDED};
use engine::Engine;
pub use steered::Exit;
use store::Store;
pub use stuck::{Progress, Stalemates};

use super::{Layout, Machine};
use crate::model::{Cell, MemoryModel, Model, Process, TransitionId, Value};

/// The most codes that the states may take together, whatever the bounds say.
const ARENA: usize = 1 << 26;

/// What keeps an exploration finite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The entries that one buffer may hold.
    pub buffer: usize,
    pub states: usize,
    /// The start states, where `init` relates open cells to each other.
    pub starts: usize,
    /// How generous the candidates of infinite sorts are. 1 gives one outsider, two abstract
    /// values and four numbers; each step up adds one, one and two.
    pub spare: usize,
}

impl Default for Bounds {
    fn default() -> Self {
        Bounds { buffer: 3, states: 1 << 20, starts: 256, spare: 1 }
    }
}

#[cfg(test)]
thread_local! {
    /// Lowers [`Bounds::states`] for every exploration on this thread. The random comparison uses
    /// it to make the search guess wrongly, which it seldom does on a small model.
    pub static STATE_CAP: std::cell::Cell<usize> = const { std::cell::Cell::new(usize::MAX) };
    /// With a number, every exploration on this thread sees only the start of a larger instance,
    /// and is cut off where it would see an unsafe state. That leaves bugs to the backward search.
    pub static HORIZON: std::cell::Cell<Option<usize>> = const { std::cell::Cell::new(None) };
}

/// How much of the instance a finished exploration has seen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Coverage {
    /// Every behaviour.
    Exact,
    /// Every behaviour in which open values are among the candidates.
    Sampled,
    CutOff(Limit),
}

/// What cut an exploration off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Limit {
    Buffer,
    /// Too many start states, or too many ways to pick values in one step.
    Choices,
    /// A number grew past 64 bits, or there were too many different values to encode.
    Values,
    States,
    /// The instance is too large to ground.
    Size,
}

/// A resumable, breadth-first exploration. States are numbered in the order found.
pub struct Exploration {
    engine: Engine,
    store: Store,
    layout: Layout,
    /// How many states it may hold.
    room: usize,
    /// The states before this one have been expanded.
    cursor: usize,
    first_unsafe: Option<usize>,
    /// The moves out of each state before `cursor`, if they are wanted, and where each state's end.
    graph: Option<(Vec<Successor>, Vec<u32>)>,
}

/// One move out of a state.
#[derive(Clone, Copy)]
pub struct Successor {
    pub state: u32,
    /// `None` for a landing.
    pub actor: Option<Process>,
}

impl Exploration {
    pub fn new(model: &Model, memory: MemoryModel, processes: usize, bounds: Bounds) -> Self {
        #[cfg(test)]
        let bounds = match HORIZON.get() {
            Some(horizon) if processes > horizon => Bounds { states: 1, ..bounds },
            _ => Bounds { states: bounds.states.min(STATE_CAP.get()), ..bounds },
        };
        let machine = Machine::new(model, memory, processes);
        let engine = Engine::new(&machine, bounds);
        let mut exploration = Exploration {
            store: Store::new(engine.width()),
            room: bounds.states.min(ARENA / engine.width().max(1)),
            engine,
            layout: machine.layout,
            cursor: 0,
            first_unsafe: None,
            graph: None,
        };
        exploration.engine.start();
        for nth in 0..exploration.engine.successors() {
            exploration.keep(nth, None);
        }
        exploration
    }

    /// Expands up to `budget` states, and pauses early on meeting the first unsafe one. Returns
    /// the coverage once there is nothing left to expand.
    pub fn advance(&mut self, budget: usize) -> Option<Coverage> {
        let known = self.first_unsafe;
        for _ in 0..budget {
            if self.coverage().is_some() || self.first_unsafe != known {
                break;
            }
            self.engine.expand(self.store.get(self.cursor));
            for nth in 0..self.engine.successors() {
                let kept = self.keep(nth, Some(self.cursor));
                if let (Some((moves, _)), Some(state)) = (&mut self.graph, kept) {
                    moves.push(Successor { state: state as u32, actor: self.engine.actor(nth) });
                }
            }
            self.graph.iter_mut().for_each(|(moves, ends)| ends.push(moves.len() as u32));
            self.cursor += 1;
        }
        self.coverage()
    }

    /// Makes it remember the moves between states. To be asked before it advances.
    pub fn keep_graph(&mut self) {
        self.graph = Some((Vec::new(), vec![0]));
    }

    /// The moves out of a state, if the graph is kept and the state has had its turn.
    pub fn successors(&self, state: usize) -> &[Successor] {
        let graph = self.graph.as_ref().filter(|_| state < self.cursor);
        graph.map_or(&[], |(moves, ends)| &moves[ends[state] as usize..ends[state + 1] as usize])
    }

    /// `None` while there are states left to expand.
    pub fn coverage(&self) -> Option<Coverage> {
        let full = self.engine.cut == Some(Limit::States);
        (full || self.cursor == self.len()).then_some(match self.engine.cut {
            Some(limit) => Coverage::CutOff(limit),
            None if self.engine.sampled => Coverage::Sampled,
            None => Coverage::Exact,
        })
    }

    /// Whether nothing has been left out yet, so that the coverage may still come to be exact.
    pub fn is_whole_so_far(&self) -> bool {
        self.engine.cut.is_none() && !self.engine.sampled
    }

    pub fn has_unsafe_state(&self) -> bool {
        self.first_unsafe.is_some()
    }

    /// Takes `steps` random steps in walks of up to `depth`, each from a state already found, and
    /// keeps the states on the way. Transitions seldom taken are favoured.
    pub fn walk(&mut self, seed: u64, steps: usize, depth: usize) {
        let mut random = fastrand::Rng::with_seed(seed);
        // The last count is for landings.
        let mut taken = vec![1_u64; self.engine.fired.len() + 1];
        let mut at = None;
        for step in 0..if self.len() == 0 { 0 } else { steps } {
            let from = at.filter(|_| step % depth != 0);
            let from = from.unwrap_or_else(|| random.u32(..self.len() as u32) as usize);
            self.engine.expand(self.store.get(from));
            let kind = |nth| self.engine.transition(nth).unwrap_or(taken.len() - 1);
            let draw = |nth| taken[kind(nth)] * random.u64(1..1 << 16);
            let chosen = (0..self.engine.successors()).map(draw).zip(0..).min().map(|it| it.1);
            if let Some(kind) = chosen.map(kind) {
                taken[kind] += 1;
            }
            at = chosen.and_then(|nth| self.keep(nth, Some(from)));
        }
    }

    /// Stores one of the engine's successors, and returns its number.
    fn keep(&mut self, nth: usize, parent: Option<usize>) -> Option<usize> {
        let count = self.len();
        let room = count < self.room;
        #[cfg(test)]
        let room = room
            && HORIZON.get().is_none_or(|_| {
                let successor = self.engine.successor(nth).to_vec();
                self.engine.violation(&successor).is_none()
            });
        let Some(state) = self.store.intern(self.engine.successor(nth), parent, room) else {
            self.engine.cut_off(Limit::States);
            return None;
        };
        if state == count && self.first_unsafe.is_none() && self.is_unsafe(state) {
            self.first_unsafe = Some(state);
        }
        Some(state)
    }

    fn is_unsafe(&mut self, state: usize) -> bool {
        self.engine.violation(self.store.get(state)).is_some()
    }

    /// How many states it has found.
    pub fn len(&self) -> usize {
        self.store.len()
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The code of each cell, at its position in the layout. A weak cell's is that of memory.
    #[inline(always)]
    pub fn cells(&self, state: usize) -> &[Code] {
        &self.store.get(state)[..self.layout.cells().len()]
    }

    /// An id for each process's buffer: equal ids mean equal contents, and 0 means empty. There
    /// are none where no write can wait.
    pub fn buffers(&self, state: usize) -> &[Code] {
        &self.store.get(state)[self.layout.cells().len()..]
    }

    /// The entries of a buffer, oldest first, each a list of positions and codes. A store fence is an
    /// empty one.
    pub fn entries(&self, buffer: Code) -> impl Iterator<Item = &[(u32, Code)]> {
        self.engine.codes.buffers.entries(buffer)
    }

    /// What a code other than [`UNDECIDED`] means in the cell at `position`. A constructor's code
    /// is its index, and so is a running process's.
    pub fn value(&self, position: usize, code: Code) -> Value {
        self.engine.codes.value(self.engine.program.sorts[position], code)
    }

    /// The codes that an [`UNDECIDED`] cell may take.
    pub fn candidates(&self, position: usize) -> &[Code] {
        &self.engine.program.start_domain(position).codes
    }

    fn decode(&self, (position, code): (u32, Code)) -> (Cell, Value) {
        (self.layout.cells()[position as usize], self.value(position as usize, code))
    }

    /// Whether the transition was enabled in any state expanded.
    pub fn has_fired(&self, transition: TransitionId) -> bool {
        self.engine.fired[transition]
    }

    /// Whether a run reached a state that this `invariant` alone, or before others, rules out.
    /// Those on constants are tried first.
    pub fn has_met_invariant(&self, invariant: usize) -> bool {
        self.engine.met[invariant]
    }

    /// A count that grows with the time spent, at about ten million a second. Unlike a count of
    /// states, it allows for one state having thousands of successors.
    pub fn work(&self) -> usize {
        self.engine.work
    }

    /// [`Self::work`], and the tests of its states. With many lemmas written as `unsafe`s, those
    /// cost more than finding the states did.
    pub fn cost(&self) -> usize {
        self.engine.work + self.engine.checking
    }

    /// Roughly what it holds on the heap.
    pub fn bytes(&self) -> usize {
        self.store.bytes() + self.graph.as_ref().map_or(0, |graph| size_of_val(&graph.0[..]))
    }
}
