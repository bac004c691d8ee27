//! One run of the paper's algorithm: its queue `Q` and its visited cubes `V`.
//!
//! A plain search is one attempt. Otherwise several take turns, since no one way of guessing suits
//! every model, and some models are best proved with no guess at all.
//!
//! Invariant: attempts share a tree and an oracle, but never a visited cube.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cover::{Visited, joint_cover};
use super::guess::Style;
use super::system::System;
use super::{Cover, Coverer, Node, NodeId};
use crate::memory::Cube;
use crate::solver::Entailment;
use crate::verdict::Reason;

/// How many literals a visited cube may lack and still help to cover a new one.
pub const SLACK: usize = 2;
/// How many literals, or steps of depth, one more process is worth in the order of the queue.
const PROCESS_COST: usize = 6;

#[derive(Clone, Copy, Debug)]
pub struct Strategy {
    pub guesses: Option<Style>,
    /// Its share of the work.
    pub share: u64,
    /// How much work the others do before it begins.
    pub delay: u64,
}

impl Strategy {
    pub const PAPER: Strategy = Strategy { guesses: None, share: 1, delay: 0 };

    /// In the order in which they begin. Small guesses prove most models at once. Counters defeat
    /// guessing but not the search alone, and large protocols need large guesses.
    pub const PORTFOLIO: [Strategy; 3] = [
        Strategy { guesses: Some(Style { processes: 2, atoms: 4 }), share: 4, delay: 0 },
        Strategy { guesses: None, share: 1, delay: 200_000 },
        Strategy { guesses: Some(Style { processes: 3, atoms: 6 }), share: 3, delay: 20_000_000 },
    ];
}

pub struct Attempt {
    pub strategy: Strategy,
    pub system: System,
    /// Its cubes also say that no `invariant` matches.
    pub strict: bool,
    /// It may also hold nodes that have since been handled out of turn, or retracted.
    queue: BinaryHeap<Reverse<(usize, NodeId)>>,
    pub visited: Visited,
    pub waiting: usize,
    /// Why an empty queue would not be a proof.
    pub doubt: Option<Reason>,
    /// The work that it has done, for each unit of its share.
    pub clock: u64,
}

impl Attempt {
    /// Nothing is visited but what the model assumes.
    pub fn new(strategy: Strategy, system: System, strict: bool, clock: u64) -> Attempt {
        let mut visited = Visited::new(system.pinned);
        for (index, cube) in system.assumed_cubes() {
            visited.insert(Coverer::Invariant(index), &cube);
        }
        Attempt {
            strategy,
            system,
            strict,
            queue: BinaryHeap::new(),
            visited,
            waiting: 0,
            doubt: None,
            clock,
        }
    }

    /// A guess goes first. After that, small cubes cover more, and shallow ones give short runs.
    pub fn push(&mut self, id: NodeId, node: &Node, cube: &Cube) {
        let cost = PROCESS_COST * cube.processes + cube.size() + node.depth as usize;
        self.queue.push(Reverse((if node.guess == Some(id) { 0 } else { cost }, id)));
        self.waiting += 1;
    }

    /// The one number of processes that it searches, if the model allows others too. Such an
    /// attempt is exact about `forall`, so it can find a bug, but it proves nothing.
    pub fn only_size(&self) -> Option<usize> {
        let System { model, room, .. } = &self.system;
        (room.closed && model.number_procs.is_none()).then_some(room.size)
    }

    pub fn pop(&mut self) -> Option<NodeId> {
        self.queue.pop().map(|Reverse((_, id))| id)
    }

    /// The paper's `φ ⊨ V`, with the cubes that it takes.
    pub fn covers(&self, cube: &Cube) -> Option<Vec<Cover>> {
        let facts = Entailment::new(&cube.values);
        let together = || {
            let used = joint_cover(&cube.values, self.visited.find_partial(cube, &facts, SLACK))?;
            Some(used.into_iter().map(|it| it.cover).collect())
        };
        self.visited.find(cube, &facts).map(|cover| vec![cover]).or_else(together)
    }
}
