//! The paper's function `Bwd`: pop a cube, test it against `init` and the visited cubes, and push
//! its pre-image.
//!
//! Invariant: whatever weakens the proof (a limit that cost a branch, a path that met `init` but
//! did not replay) is kept as its attempt's doubt, and then the attempt cannot end in `Safe`.

use std::rc::Rc;

use super::pre_image::{Child, PreImage, Purpose};
use super::system::System;
use super::witness::{exact_sketch, loose_sketch};
use super::{Coverer, Fate, Node, NodeId, Search};
use crate::machine::{self, Refusal, Run, Sketch};
use crate::memory::{Branch, Cube};
use crate::solver::effort;
use crate::verdict::{Reason, Verdict};

impl Search {
    /// The body of the paper's loop, for a waiting node.
    pub(super) fn handle(&mut self, id: NodeId) {
        effort::spend(200);
        let Node { attempt, guess, .. } = self.tree[id];
        let cube = self.tree[id].cube.clone().expect("a waiting node has its cube");
        let system = self.attempts[attempt].system.clone();
        let mut fate = Fate::Expanded;
        match (self.start.meets(&system, &cube), guess) {
            (Ok(None), _) => {}
            (_, Some(guess)) => return self.refute(id, guess),
            (Err(limit), None) => self.doubt(attempt, limit),
            (Ok(Some(initial)), None) => match self.replay(&system, id, &initial) {
                Ok(run) => {
                    self.verdict.get_or_insert(Verdict::Unsafe(run));
                    return self.settle(id, Fate::MeetsInit);
                }
                Err(refusal) => {
                    self.doubt(attempt, Reason::Spurious(refusal.clone()));
                    fate = Fate::SetAside(Box::new(refusal));
                }
            },
        }

        let is_ordinary = fate == Fate::Expanded;
        if let Some(covers) = self.attempts[attempt].covers(&cube) {
            self.bytes += size_of_val(&covers[..]);
            // Any other cube can be rebuilt from its parent's.
            if guess != Some(id) {
                self.tree[id].cube = None;
                self.bytes -= cube.bytes();
            }
            return self.settle(id, if is_ordinary { Fate::Covered(covers.into()) } else { fate });
        }
        if is_ordinary && self.generalise(id, &cube) {
            return;
        }

        self.settle(id, fate);
        self.expanded += 1;
        self.attempts[attempt].visited.insert(Coverer::Node(id), &cube);
        let mut pre = self.pre_image(&system, id, &cube, self.options.record_dead);
        pre.by_all(&self.start);
        match guess {
            Some(guess) if pre.limit().is_some() => self.refute(id, guess),
            _ => self.bear(Some(id), attempt, pre),
        }
    }

    fn doubt(&mut self, attempt: usize, reason: Reason) {
        self.attempts[attempt].doubt.get_or_insert(reason);
    }

    pub(super) fn pre_image<'a>(
        &self,
        system: &'a System,
        id: NodeId,
        cube: &Cube,
        explain: bool,
    ) -> PreImage<'a> {
        let Node { strict, depth, .. } = self.tree[id];
        let purpose = Purpose { explain, strict, keep_choices: false };
        PreImage::new(system, Branch::new(cube.clone(), depth + 1), purpose)
    }

    /// Adds the children of a pre-image to the tree, and those that live to the queue.
    pub(super) fn bear(&mut self, parent: Option<NodeId>, attempt: usize, pre: PreImage) {
        pre.limit().into_iter().for_each(|limit| self.doubt(attempt, limit));
        let guess = parent.and_then(|parent| self.tree[parent].guess);
        let strict = self.attempts[attempt].strict;
        for Child { label, branch: Branch { cube, depth, .. }, clash } in pre.children {
            self.bytes += size_of_val(&*label.choices);
            let (id, fate) = (self.tree.len(), Fate::Abandoned);
            self.tree.push(Node { parent, label, fate, depth, guess, strict, attempt, cube: None });
            match clash {
                Some(clash) => {
                    self.bytes += 2 * size_of_val(&clash);
                    self.tree[id].fate = Fate::Dead(Box::new(clash));
                }
                None => self.enqueue(id, cube),
            }
        }
    }

    /// Makes a node wait, which it was not doing.
    pub(super) fn enqueue(&mut self, id: NodeId, mut cube: Cube) {
        self.settle(id, Fate::Waiting);
        let node = &mut self.tree[id];
        self.attempts[node.attempt].push(id, node, &cube);
        cube.values.shrink_to_fit();
        self.bytes += cube.bytes();
        self.bytes -= node.cube.replace(Rc::new(cube)).map_or(0, |old| old.bytes());
    }

    pub(super) fn settle(&mut self, id: NodeId, fate: Fate) {
        let node = &mut self.tree[id];
        let was_waiting = matches!(std::mem::replace(&mut node.fate, fate), Fate::Waiting);
        self.attempts[node.attempt].waiting -= usize::from(was_waiting);
        self.changed.push(id);
    }

    /// Asks the machine for a run along the path to `id`, whose cube holds the states `initial`.
    fn replay(&self, system: &System, id: NodeId, initial: &Cube) -> Result<Run, Refusal> {
        let sketch = self.sketch(system, id, initial).ok_or_else(|| Refusal {
            step: None,
            message: "The solver found no start values for this path.".into(),
            span: system.model.init.span,
        })?;
        effort::spend(5_000 * (self.tree[id].depth as usize + 1));
        machine::schedule(&system.model, system.memory, &sketch)
    }

    pub(super) fn sketch(&self, system: &System, id: NodeId, initial: &Cube) -> Option<Sketch> {
        let ids = self.path(id);
        let cubes: Vec<Cube> = ids.iter().map(|&id| self.cube(id)).collect();
        let path: Vec<_> = ids.iter().map(|&id| &self.tree[id].label.cause).zip(&cubes).collect();
        exact_sketch(system, &self.start, &path, initial.processes)
            .or_else(|| loose_sketch(system, &path, initial))
    }
}
