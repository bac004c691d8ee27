//! The search's use of guesses: making one in the place of a cube, and taking it back.
//!
//! Invariant: when a node is retracted, every node that it covered waits again. So the visited and
//! waiting cubes still hold all that they must.

use super::bwd::knob;
use super::guess::{Guess, Progress, guess, sharpen};
use super::{Cause, Cover, Coverer, Fate, Label, Node, NodeId, Search};
use crate::memory::Cube;
use crate::verdict::Verdict;

impl Search {
    /// Explores a slice of a small instance, if it is the oracle's turn. Says whether it was.
    pub(super) fn explore(&mut self) -> bool {
        let Some(oracle) = &mut self.oracle else { return false };
        match oracle.explore() {
            Progress::Idle => return false,
            Progress::Explored => {}
            Progress::Unsafe(run) => self.verdict = Some(Verdict::Unsafe(run)),
            Progress::RoundOver => {
                let standing =
                    self.tree.iter().enumerate().skip(self.first).filter(|(id, node)| {
                        node.guess == Some(*id)
                            && matches!(node.fate, Fate::Waiting | Fate::Expanded)
                    });
                let refuted = standing
                    .filter(|it| it.1.cube.as_ref().is_some_and(|cube| oracle.refutes(cube)));
                let refuted: Vec<NodeId> = refuted.map(|it| it.0).collect();
                if knob("LOG", 0) == 1 {
                    eprintln!(
                        "ROUND at {} {} drops {:?}",
                        self.tree.len(),
                        oracle.describe(),
                        refuted
                    );
                }
                self.retract(&refuted);
            }
        }
        true
    }

    /// Covers the node by a guess, which is the next to be handled. Says whether it found one.
    pub(super) fn generalise(&mut self, id: NodeId, cube: &Cube) -> bool {
        let Node { depth, strict, guess: nearest, .. } = self.tree[id];
        let Some(oracle) = self.oracle.as_mut().filter(|_| nearest != Some(id)) else {
            return false;
        };
        oracle.pay(knob("PAY", 10));
        let Some(Guess { cube, processes }) = guess(&self.system, &self.start, oracle, cube) else {
            return false;
        };
        let child = self.tree.len();
        let cover = Cover { by: Coverer::Node(child), matching: processes.clone() };
        self.settle(id, Fate::Covered([cover].into()));
        let label = Label { cause: Cause::Guess(processes), choices: [].into(), case: 0 };
        let (parent, guess) = (Some(id), Some(child));
        self.tree.push(Node {
            parent,
            label,
            fate: Fate::Retracted,
            depth: depth + 1,
            guess,
            strict,
            cube: None,
        });
        self.enqueue(child, cube);
        true
    }

    /// The guess that node `id` grew from has led to `init`, or to a limit.
    pub(super) fn refute(&mut self, id: NodeId, guess: NodeId) {
        let path = self.path(id);
        let from = path.iter().position(|&it| it == guess).expect("a node's guess is on its path");
        let nodes = || path[from..].iter().map(|&it| &self.tree[it]);
        let cubes: Vec<Cube> = path[from..].iter().map(|&it| self.cube(it)).collect();
        let causes: Vec<&Cause> = nodes().skip(1).map(|node| &node.label.cause).collect();
        let Cause::Guess(processes) = &self.tree[guess].label.cause else {
            unreachable!("it is a guess")
        };
        let sharp = sharpen(
            &self.system,
            &self.start,
            &self.cube(path[from - 1]),
            processes,
            &cubes,
            &causes,
        );
        if knob("LOG", 0) == 1 {
            eprintln!(
                "REFUTE {guess} len {} procs {}",
                cubes.len(),
                cubes.last().unwrap().processes
            );
        }
        if let Some(oracle) = &mut self.oracle {
            oracle.learn(cubes.into_iter().skip(1).chain([sharp]));
            oracle.pay(knob("PAYBAD", 500));
        }
        self.retract(&[guess]);
    }

    /// Later guesses made from their nodes stay: those are mostly true, and already half proved.
    fn retract(&mut self, guesses: &[NodeId]) {
        let Some(&oldest) = guesses.first() else { return };
        for id in oldest..self.tree.len() {
            let node = &self.tree[id];
            if node.guess.is_some_and(|it| guesses.contains(&it))
                && !matches!(node.fate, Fate::Dead(_))
            {
                self.settle(id, Fate::Retracted);
            }
        }
        let tree = &self.tree;
        let is_gone =
            |by| matches!(by, Coverer::Node(id) if matches!(tree[id].fate, Fate::Retracted));
        self.visited.withdraw(is_gone);
        let uncovered = |&id: &NodeId| matches!(&tree[id].fate, Fate::Covered(covers) if covers.iter().any(|it| is_gone(it.by)));
        for id in (self.first..tree.len()).filter(uncovered).collect::<Vec<_>>() {
            self.enqueue(id, self.cube(id));
        }
    }
}
