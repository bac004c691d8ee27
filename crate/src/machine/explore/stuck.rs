//! The states of an instance from which no run ever makes progress.
//!
//! Invariant: a state is called stuck only if every state that it can reach has been expanded in
//! full. One that a bound cut short, or that was never expanded, may lead anywhere.

use super::{Bounds, Code, Coverage, Exploration};
use crate::machine::Run;
use crate::model::{Cell, MemoryModel, Model, VarId};

/// What counts as progress.
pub struct Progress<'p> {
    /// For each transition, whether it is progress.
    pub transitions: &'p [bool],
    /// An array of a finite type.
    pub watched: VarId,
    /// Whether a state needs no progress, given the codes in that array.
    pub is_excused: &'p dyn Fn(&[Code]) -> bool,
}

/// An exploration that keeps what it needs to find such states.
pub struct Stalemates {
    exploration: Exploration,
    /// For each state expanded: it is excused, makes progress in one move, or was cut short.
    is_free: Vec<bool>,
    /// The moves out of the other states, from and to.
    moves: Vec<(u32, u32)>,
}

/// Each state's neighbours, given the pairs in order.
fn neighbours(pairs: &[(u32, u32)], state: usize) -> impl Iterator<Item = usize> {
    let first = pairs.partition_point(|pair| (pair.0 as usize) < state);
    pairs[first..].iter().take_while(move |it| it.0 as usize == state).map(|it| it.1 as usize)
}

/// Marks all that can be reached from `waiting`.
fn spread(pairs: &[(u32, u32)], marked: &mut [bool], mut waiting: Vec<usize>) {
    waiting.iter().for_each(|&state| marked[state] = true);
    while let Some(state) = waiting.pop() {
        for next in neighbours(pairs, state) {
            if !std::mem::replace(&mut marked[next], true) {
                waiting.push(next);
            }
        }
    }
}

impl Stalemates {
    pub fn new(model: &Model, memory: MemoryModel, processes: usize, bounds: Bounds) -> Self {
        let exploration = Exploration::new(model, memory, processes, bounds);
        Stalemates { exploration, is_free: Vec::new(), moves: Vec::new() }
    }

    pub fn work(&self) -> usize {
        self.exploration.work()
    }

    /// Expands up to `budget` states. Returns the coverage once there is nothing left to expand.
    pub fn advance(&mut self, budget: usize, progress: &Progress) -> Option<Coverage> {
        let Stalemates { exploration, is_free, moves } = self;
        let first = exploration.layout.position(Cell { var: progress.watched, indices: [0, 0] });
        for _ in 0..budget {
            if exploration.coverage().is_some() {
                break;
            }
            let (state, earlier_cut) = (exploration.cursor, exploration.engine.cut.take());
            let watched = &exploration.cells(state)[first..][..exploration.layout.processes];
            let (mut free, mark) = ((progress.is_excused)(watched), moves.len());
            exploration.engine.expand(exploration.store.get(state));
            for nth in 0..exploration.engine.successors() {
                free |=
                    exploration.engine.transition(nth).is_some_and(|it| progress.transitions[it]);
                moves
                    .extend(exploration.keep(nth, Some(state)).map(|to| (state as u32, to as u32)));
            }
            free |= exploration.engine.cut.is_some();
            moves.truncate(if free { mark } else { moves.len() });
            is_free.push(free);
            exploration.engine.cut = exploration.engine.cut.max(earlier_cut);
            exploration.cursor += 1;
        }
        exploration.coverage()
    }

    /// A run to a stuck state, and on until all that is left is to go round in circles.
    pub fn find(&mut self) -> Option<Run> {
        let count = self.exploration.len();
        let mut backward: Vec<_> = self.moves.iter().map(|&(from, to)| (to, from)).collect();
        backward.sort_unstable();
        let mut is_free = vec![false; count];
        let free = (0..count).filter(|&state| self.is_free.get(state) != Some(&false));
        spread(&backward, &mut is_free, free.collect());
        let mut state = is_free.iter().position(|free| !free)?;
        loop {
            let (mut follows, mut returns) = (vec![false; count], vec![false; count]);
            spread(&self.moves, &mut follows, vec![state]);
            spread(&backward, &mut returns, vec![state]);
            let Some(later) = (0..count).rfind(|&it| follows[it] && !returns[it]) else {
                let is_drained =
                    |&it: &usize| self.exploration.buffers(it).iter().all(|&id| id == 0);
                let calm = (0..count).filter(|&it| follows[it]).find(is_drained);
                return Some(self.exploration.run_to(calm.unwrap_or(state)));
            };
            state = later;
        }
    }
}
