//! The search's use of guesses: making one in the place of a cube, and taking it back.
//!
//! Invariant: when a node is retracted, every node that it covered waits again. So the visited and
//! waiting cubes still hold all that they must.

use rustc_hash::FxHashSet;

use super::{Guess, Progress, guess, sharpen};
use crate::memory::Cube;
use crate::search::{Cause, Cover, Coverer, Fate, Label, Node, NodeId, Search};
use crate::solver::effort;
use crate::verdict::Verdict;

/// The least effort that goes into shortening a counterexample that a random walk found.
const PATIENCE: u64 = 20_000_000;

impl Search {
    /// Explores a slice of a small instance, if it is the oracle's turn or nobody else's. Says
    /// whether it did.
    pub(in crate::search) fn explore(&mut self, nobody_else: bool) -> bool {
        let Some(oracle) = &mut self.oracle else { return false };
        match oracle.scout.explore(self.effort, nobody_else) {
            Progress::Idle => return false,
            Progress::Explored => {}
            Progress::Unsafe { run, is_shortest: true } => {
                self.verdict = Some(Verdict::Unsafe(run))
            }
            Progress::Unsafe { run, .. } => {
                self.fallback.get_or_insert((run, 2 * self.effort + PATIENCE));
            }
            Progress::RoundOver => {
                let refuted = self.tree.iter().enumerate().filter(|(id, node)| {
                    node.guess == Some(*id)
                        && matches!(node.fate, Fate::Waiting | Fate::Expanded)
                        && node.cube.as_ref().is_some_and(|cube| oracle.refutes(cube))
                });
                let refuted: FxHashSet<NodeId> = refuted.map(|it| it.0).collect();
                if oracle.scout.is_ready() {
                    oracle.scout.reprice(!refuted.is_empty());
                }
                self.retract(refuted);
            }
        }
        true
    }

    /// Covers the node by a guess, or refutes the guess that it grew from. Says whether it did either.
    pub(in crate::search) fn generalise(&mut self, id: NodeId, cube: &Cube) -> bool {
        let node = &self.tree[id];
        let attempt = &self.attempts[node.attempt];
        let style = attempt.strategy.guesses.filter(|_| node.guess != Some(id));
        let (Some(style), Some(oracle)) = (style, &mut self.oracle) else { return false };
        let Some(Guess { cube, processes }) =
            guess(&attempt.system, &self.start, oracle, style, cube)
        else {
            // The two searches have met: there is no need to go all the way back to `init`.
            let refuted = node.guess.filter(|_| oracle.has_seen(cube));
            refuted.into_iter().for_each(|guess| self.refute(id, guess));
            return refuted.is_some();
        };
        let child = self.tree.len();
        let cover = Cover { by: Coverer::Node(child), matching: processes.clone() };
        self.tree.push(Node {
            parent: Some(id),
            label: Label { cause: Cause::Guess(processes), choices: [].into(), case: 0 },
            fate: Fate::Abandoned,
            depth: node.depth + 1,
            guess: Some(child),
            cube: None,
            ..*node
        });
        self.settle(id, Fate::Covered([cover].into()));
        self.enqueue(child, cube);
        true
    }

    /// The guess that node `id` grew from has led to `init`, or to a limit.
    pub(in crate::search) fn refute(&mut self, id: NodeId, guess: NodeId) {
        let mut path = self.path(id);
        path.retain(|&it| it >= guess);
        let cubes: Vec<Cube> = path.iter().map(|&it| self.cube(it)).collect();
        let causes: Vec<&Cause> = path[1..].iter().map(|&it| &self.tree[it].label.cause).collect();
        let node = &self.tree[guess];
        let parent = node.parent.map(|parent| self.cube(parent));
        if let (Some(parent), Cause::Guess(kept), Some(oracle)) =
            (parent, &node.label.cause, &mut self.oracle)
        {
            let system = &self.attempts[node.attempt].system;
            let is_reached =
                |cube: &Cube| self.start.meets(system, cube) != Ok(None) || oracle.has_seen(cube);
            let sharp = sharpen(system, is_reached, &parent, kept, &cubes, &causes);
            oracle.learn(cubes.into_iter().skip(1).chain([sharp]));
        }
        self.retract([guess].into_iter().collect());
    }

    fn retract(&mut self, guesses: FxHashSet<NodeId>) {
        let Some(&oldest) = guesses.iter().min() else { return };
        effort::spend(3 * self.tree.len());
        for id in oldest..self.tree.len() {
            let node = &self.tree[id];
            if node.guess.is_some_and(|it| guesses.contains(&it))
                && !matches!(node.fate, Fate::Dead(_) | Fate::Retracted)
            {
                self.settle(id, Fate::Retracted);
            }
        }
        let (tree, attempts) = (&self.tree, &mut self.attempts);
        let is_gone =
            |by| matches!(by, Coverer::Node(id) if matches!(tree[id].fate, Fate::Retracted));
        attempts.iter_mut().for_each(|attempt| attempt.visited.withdraw(is_gone));
        let uncovered = |&id: &NodeId| matches!(&tree[id].fate, Fate::Covered(covers) if covers.iter().any(|it| is_gone(it.by)));
        for id in (0..tree.len()).filter(uncovered).collect::<Vec<_>>() {
            self.enqueue(id, self.cube(id));
        }
    }
}
