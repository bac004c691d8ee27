//! Looking into a node, and steering from it.
//!
//! Invariant: the pre-image is deterministic, so a node's label and its parent's cube rebuild all
//! that the search did not keep. Steering only adds nodes that the proof would be sound with.

use super::pre_image::{Child, PreImage, Purpose};
use super::system::System;
use super::{Cause, Fate, NodeId, Search, Step};
use crate::memory::history::History;
use crate::memory::{Branch, Clash, Cube};
use crate::solver::{Conjunction, Contradiction, Fact, Literal};

/// All that there is to show of one node.
pub struct Inspection {
    /// For a node that died at birth, the cube as it stood then. It may have primed slots, and
    /// slots of reads that `branch.accesses` lists but that were not yet pending.
    pub branch: Branch,
    /// For a clash of values: a few literals that cannot hold together.
    pub clashing: Vec<Literal>,
    pub history: History,
}

/// A step that could be undone from a node.
pub struct Candidate {
    pub cause: Cause,
    /// It changes something that the node speaks of. The search itself skips the others.
    pub matters: bool,
}

impl Search {
    /// The nodes from a root down to `id`.
    pub fn path(&self, id: NodeId) -> Vec<NodeId> {
        let mut path: Vec<_> =
            std::iter::successors(Some(id), |&id| self.tree[id].parent).collect();
        path.reverse();
        path
    }

    /// The one number of processes that the node's attempt searches, if the model allows others.
    pub fn only_size(&self, id: NodeId) -> Option<usize> {
        self.attempts[self.tree[id].attempt].only_size()
    }

    /// Whether a node's processes are the model's own `#1`, `#2` and so on, and not just some.
    pub fn is_pinned(&self) -> bool {
        self.system.pinned
    }

    fn system_of(&self, id: NodeId) -> &System {
        &self.attempts[self.tree[id].attempt].system
    }

    pub fn children(&self, parent: Option<NodeId>) -> impl Iterator<Item = NodeId> {
        (parent.unwrap_or(0)..self.tree.len()).filter(move |&id| self.tree[id].parent == parent)
    }

    /// The node's cube, whether or not the search kept it.
    pub fn cube(&self, id: NodeId) -> Cube {
        self.tree[id].cube.as_deref().cloned().unwrap_or_else(|| self.rebuild(id, false).cube)
    }

    pub fn inspect(&self, id: NodeId) -> Inspection {
        let mut history = History::new(self.system.memory, self.system.is_weak);
        let mut branch = Branch::default();
        let too_deep = self.tree[id].depth > History::MAX_DEPTH;
        for id in if too_deep { vec![id] } else { self.path(id) } {
            branch = self.rebuild(id, true);
            let actor_of = |instance: &super::Instance| {
                let transition = &self.model().transitions[instance.transition];
                Some((instance.processes[transition.actor?], transition.locked))
            };
            let alive = !matches!(self.tree[id].fate, Fate::Dead(_));
            match &self.tree[id].label.cause {
                // A dull node died before it came to its events.
                _ if too_deep || self.tree[id].is_dull() => {}
                Cause::Unsafe(..) => history.snapshot(&branch),
                Cause::Fire(it) => actor_of(it).into_iter().for_each(|(actor, locked)| {
                    history.fire(&branch, actor, locked);
                    if self.model().transitions[it.transition].store_fence {
                        history.store_fence(actor);
                    }
                }),
                Cause::Land(it) => {
                    actor_of(it).into_iter().for_each(|(owner, _)| history.land(&branch, owner))
                }
                Cause::Guess(processes) => history.keep_processes(processes),
            }
            if alive {
                history.forget(&branch.cube);
            }
        }
        let mut clashing = Vec::new();
        if let Fate::Dead(clash) = &self.tree[id].fate {
            match &**clash {
                Clash::Cycle => history.find_cycle(),
                Clash::Values(contradiction, _) => {
                    clashing = core(&branch.cube.values, contradiction)
                }
                Clash::Buffer(..) | Clash::Limit(_) => {}
            }
        }
        Inspection { branch, clashing, history }
    }

    fn rebuild(&self, id: NodeId, explain: bool) -> Branch {
        let (node, system) = (&self.tree[id], self.system_of(id));
        let explain = explain || matches!(node.fate, Fate::Dead(_));
        let mut pre = match (node.parent, &node.label.cause, &node.cube) {
            (_, Cause::Guess(_), Some(cube)) => return Branch::new(Cube::clone(cube), node.depth),
            (Some(parent), ..) => self.pre_image(system, parent, &self.cube(parent), explain),
            (None, ..) => {
                let purpose = Purpose { explain, strict: node.strict, keep_choices: false };
                PreImage::new(system, system.everything(), purpose)
            }
        };
        pre.by(&node.label.cause);
        let own = pre.children.into_iter().find(|child| child.label == node.label);
        own.map(|Child { branch, .. }| branch).expect("the pre-image is deterministic")
    }

    /// Every step that could be undone from a node that did not die at birth.
    pub fn candidates(&self, id: NodeId) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        if matches!(self.tree[id].fate, Fate::Dead(_)) {
            return candidates;
        }
        let mut pre = self.pre_image(self.system_of(id), id, &self.cube(id), false);
        for transition in 0..self.model().transitions.len() {
            for instance in pre.instances(transition) {
                if pre.landing_matters(&instance) {
                    candidates
                        .push(Candidate { cause: Cause::Land(instance.clone()), matters: true });
                }
                candidates.push(Candidate {
                    matters: pre.matters(&instance),
                    cause: Cause::Fire(instance),
                });
            }
        }
        candidates
    }

    /// Handles the node if it is waiting, and then makes sure that it has its children by `cause`,
    /// dead ones too, even if it was covered. A cause that is not one of its candidates adds none.
    pub fn steer(&mut self, id: NodeId, cause: &Cause) -> Step {
        let handled = self.step_at(id);
        let added = self.record(|search| {
            let open = matches!(
                search.tree[id].fate,
                Fate::Expanded | Fate::Covered(_) | Fate::SetAside(_)
            );
            if open && search.candidates(id).iter().any(|it| it.cause == *cause) {
                let (system, cube) = (search.system_of(id).clone(), search.cube(id));
                let mut pre = search.pre_image(&system, id, &cube, true);
                pre.by(cause);
                let known: Vec<_> =
                    search.children(Some(id)).map(|it| &search.tree[it].label).collect();
                pre.children.retain(|child| !known.contains(&&child.label));
                search.bear(Some(id), search.tree[id].attempt, pre);
            }
            Some(id)
        });
        Step { born: handled.born.start..added.born.end, ..handled }
    }
}

fn core(values: &Conjunction, contradiction: &Contradiction) -> Vec<Literal> {
    let last = match contradiction {
        Contradiction::Fact(fact) => fact.clone(),
        Contradiction::Substitution { literal, slot, value } => {
            literal.substituted(*slot, value).unwrap_or(Fact::Known(false))
        }
        Contradiction::Unsatisfiable | Contradiction::Overflow => Fact::Known(true),
    };
    match last {
        Fact::Known(false) => Vec::new(),
        Fact::Known(true) => Conjunction::core(values.literals().collect()),
        Fact::Literal(last) => Conjunction::core(values.literals().chain([last]).collect()),
    }
}
