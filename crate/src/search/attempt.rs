//! One run of the paper's algorithm: its queue `Q` and its visited cubes `V`.
//!
//! A plain search is one attempt. Otherwise several take turns, since no one way of guessing suits
//! every model, and some models are best proved with no guess at all.
//!
//! Invariant: attempts share a tree and an oracle, but never a visited cube. Each is a whole proof.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::bwd::knob;
use super::guess::Style;
use super::joint_cover::joint_cover;
use super::subsumption::Visited;
use super::system::System;
use super::{Cover, Coverer, Node, NodeId};
use crate::memory::Cube;
use crate::solver::Entailment;
use crate::verdict::Reason;

/// How many literals a visited cube may lack and still help to cover a new one.
const SLACK: usize = 2;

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

    pub fn portfolio() -> Vec<Strategy> {
        vec![
            Strategy {
                guesses: Some(Style {
                    processes: 2,
                    atoms: knob("GS", 3),
                    widens: knob("WIDEN", 0) == 1,
                }),
                share: knob("S0", 4) as u64,
                delay: 0,
            },
            Strategy {
                guesses: None,
                share: knob("S1", 1) as u64,
                delay: knob("D1", 200_000) as u64,
            },
            Strategy {
                guesses: Some(Style {
                    processes: knob("GP2", 3),
                    atoms: knob("GS2", 4),
                    widens: knob("WIDEN2", 1) == 1,
                }),
                share: knob("S2", 2) as u64,
                delay: knob("D2", 10_000_000) as u64,
            },
        ]
        .into_iter()
        .filter(|it| it.share > 0)
        .collect()
    }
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
        let cost = cube.processes * knob("WP", 2)
            + cube.size() * knob("WS", 1)
            + node.depth as usize * knob("WD", 1);
        self.queue.push(Reverse((if node.guess == Some(id) { 0 } else { cost }, id)));
        self.waiting += 1;
    }

    pub fn pop(&mut self) -> Option<NodeId> {
        self.queue.pop().map(|Reverse((_, id))| id)
    }

    /// The paper's `φ ⊨ V`, with the cubes that it takes.
    pub fn covers(&self, cube: &Cube) -> Option<Vec<Cover>> {
        let facts = Entailment::new(&cube.values);
        let together = || {
            joint_cover(&cube.values, self.visited.find_partial(cube, &facts, knob("SLACK", SLACK)))
        };
        self.visited.find(cube, &facts).map(|cover| vec![cover]).or_else(together)
    }
}
