//! The paper's function `Bwd`: pop a cube, test it against `init` and the visited cubes, and push
//! its pre-image.
//!
//! Invariant: whatever weakens the proof (a limit that cost a branch, a path that met `init` but
//! did not replay) is kept in `doubt`, and then the search cannot end in `Safe`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::guess::Oracle;
use super::joint_cover::joint_cover;
use super::pre_image::{Child, PreImage, Purpose};
use super::start::Start;
use super::subsumption::Visited;
use super::system::System;
use super::witness::{exact_sketch, loose_sketch};
use super::{Cover, Coverer, Fate, Node, NodeId, Options, Step};
use crate::machine::{self, Refusal, Run};
use crate::memory::{Branch, Cube};
use crate::model::{MAX_PROCESSES, Model};
use crate::solver::Entailment;
use crate::verdict::{Reason, Verdict};

pub fn knob(name: &str, default: usize) -> usize {
    thread_local!(static K: std::cell::RefCell<Vec<(String, usize)>> = Default::default());
    K.with_borrow_mut(|k| {
        if let Some(it) = k.iter().find(|it| it.0 == name) {
            return it.1;
        }
        let v = std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default);
        k.push((name.into(), v));
        v
    })
}

pub struct Search {
    pub(super) system: System,
    pub(super) options: Options,
    pub(super) start: Start,
    /// `None` in a plain search.
    pub(super) oracle: Option<Oracle>,
    pub(super) tree: Vec<Node>,
    /// The paper's `Q`. It may also hold nodes that have since been handled out of turn.
    queue: BinaryHeap<Reverse<(usize, NodeId)>>,
    /// The paper's `V`.
    pub(super) visited: Visited,
    expanded: usize,
    waiting: usize,
    bytes: usize,
    /// The first node of the search now running, which is not the first if it started again.
    pub(super) first: NodeId,
    doubt: Option<Reason>,
    pub(super) verdict: Option<Verdict>,
    pub(super) changed: Vec<NodeId>,
}

impl Search {
    pub fn new(model: Rc<Model>, options: Options) -> Search {
        let system =
            System::new(model, options.memory, options.limits.processes.min(MAX_PROCESSES), options.plain && knob("DUAL", 0) == 0);
        let mut search = Search {
            start: Start::new(&system),
            oracle: (!options.plain).then(|| Oracle::new(system.clone())),
            visited: Visited::new(system.pinned),
            system,
            options,
            tree: Vec::new(),
            queue: BinaryHeap::new(),
            expanded: 0,
            waiting: 0,
            bytes: 0,
            first: 0,
            doubt: None,
            verdict: None,
            changed: Vec::new(),
        };
        search.plant(false);
        search.conclude();
        search
    }

    /// Handles the next waiting node. Does nothing once there is a verdict.
    pub fn step(&mut self) -> Step {
        self.record(|search| {
            while search.verdict.is_none() && !search.explore() {
                let Reverse((_, id)) = search.queue.pop()?;
                if search.tree[id].fate == Fate::Waiting {
                    search.handle(id);
                    return Some(id);
                }
            }
            None
        })
    }

    /// Handles a waiting node out of turn. This works after a verdict too, which it does not change.
    pub fn step_at(&mut self, id: NodeId) -> Step {
        self.record(|search| {
            if search.tree[id].fate == Fate::Waiting {
                search.handle(id);
            }
            Some(id)
        })
    }

    /// Ends the search as `Unknown`, unless it has a verdict already.
    pub fn stop(&mut self, reason: Reason) {
        self.verdict.get_or_insert(Verdict::Unknown(reason));
    }

    pub fn verdict(&self) -> Option<&Verdict> {
        self.verdict.as_ref()
    }

    pub fn model(&self) -> &Rc<Model> {
        &self.system.model
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn tree(&self) -> &[Node] {
        &self.tree
    }

    /// How many nodes have been expanded.
    pub fn nodes(&self) -> usize {
        self.expanded
    }

    pub fn waiting(&self) -> usize {
        self.waiting
    }

    /// The visited cubes of a safe search. No run reaches a state in any of them.
    pub fn proof(&self) -> impl Iterator<Item = (NodeId, &Cube)> {
        let nodes = self.tree.iter().enumerate().skip(self.first);
        nodes
            .filter(|it| it.1.fate == Fate::Expanded)
            .filter_map(|(id, it)| Some((id, &**it.cube.as_ref()?)))
    }

    /// Why a `Safe` verdict may mean less than it seems to.
    pub fn warnings(&self) -> Vec<String> {
        if self.verdict != Some(Verdict::Safe) {
            return Vec::new();
        }
        if self.start.meets(&self.system, &self.system.everything().cube) == Ok(None) {
            let allowed =
                if self.model().invariants.is_empty() { "" } else { " that the invariants allow" };
            return vec![format!(
                "init has no solution{allowed}, so there is no initial state and the model is safe only vacuously"
            )];
        }
        machine::warnings(self.model(), self.system.memory)
    }

    pub(super) fn record(&mut self, work: impl FnOnce(&mut Search) -> Option<NodeId>) -> Step {
        let before = self.tree.len();
        let node = work(self);
        self.conclude();
        let mut changed = std::mem::take(&mut self.changed);
        changed.retain(|&id| id < before);
        Step { node, born: before..self.tree.len(), changed }
    }

    fn conclude(&mut self) {
        let limits = &self.options.limits;
        if self.waiting == 0 {
            let verdict = self.doubt.clone().map_or(Verdict::Safe, Verdict::Unknown);
            self.verdict.get_or_insert(verdict);
        } else if self.expanded >= limits.nodes {
            self.stop(Reason::NodeLimit(limits.nodes));
        } else if self.bytes
            + self.oracle.as_ref().map_or(0, Oracle::bytes)
            + self.visited.bytes
            + self.tree.capacity() * size_of::<Node>()
            > limits.memory
        {
            self.stop(Reason::MemoryLimit(limits.memory));
        }
    }

    /// Starts from the unsafe formulas, with nothing visited but what the model assumes.
    fn plant(&mut self, strict: bool) {
        for id in self.first..self.tree.len() {
            if self.tree[id].fate == Fate::Waiting {
                self.settle(id, Fate::Abandoned);
            }
        }
        (self.first, self.doubt) = (self.tree.len(), None);
        self.visited = Visited::new(self.system.pinned);
        let system = self.system.clone();
        for (index, cube) in system.assumed_cubes() {
            self.visited.insert(Coverer::Invariant(index), &cube);
        }
        let purpose = Purpose { explain: self.options.record_dead, strict, keep_choices: false };
        let mut pre = PreImage::new(&system, system.everything(), purpose);
        pre.roots();
        self.bear(None, strict, pre);
    }

    fn handle(&mut self, id: NodeId) {
        let cube = self.tree[id].cube.clone().expect("a waiting node has its cube");
        let mut fate = Fate::Expanded;
        let initial = self.start.meets(&self.system, &cube);
        if let Some(guess) = self.tree[id].guess.filter(|_| initial != Ok(None)) {
            return self.refute(id, guess);
        }
        match initial {
            Ok(None) => {}
            Ok(Some(initial)) => match self.replay(id, &initial) {
                Ok(run) => {
                    self.verdict.get_or_insert(Verdict::Unsafe(run));
                    return self.settle(id, Fate::MeetsInit);
                }
                Err(refusal) => {
                    fate = Fate::SetAside(Box::new(refusal.clone()));
                    if !self.tree[id].strict && !self.model().invariants.is_empty() {
                        self.settle(id, fate);
                        return self.plant(true);
                    }
                    self.doubt.get_or_insert(Reason::Spurious(refusal));
                }
            },
            Err(limit) => drop(self.doubt.get_or_insert(limit)),
        }
        if let Some(covers) = self.covers(&cube) {
            if fate == Fate::Expanded {
                // A guess cannot be rebuilt from its parent.
                if self.tree[id].guess != Some(id) {
                    self.tree[id].cube = None;
                    self.bytes -= cube.bytes();
                }
                self.bytes += size_of_val(&covers[..]);
                fate = Fate::Covered(covers.into());
            }
            return self.settle(id, fate);
        }
        if fate == Fate::Expanded && self.generalise(id, &cube) {
            return;
        }
        self.settle(id, fate);
        self.expanded += 1;
        self.visited.insert(Coverer::Node(id), &cube);
        let system = self.system.clone();
        let mut pre = self.pre_image(&system, id, &cube, self.options.record_dead);
        pre.by_all();
        if let Some(guess) = self.tree[id].guess.filter(|_| pre.limit().is_some()) {
            return self.refute(id, guess);
        }
        self.bear(Some(id), self.tree[id].strict, pre);
    }

    fn covers(&self, cube: &Cube) -> Option<Vec<Cover>> {
        let facts = Entailment::new(&cube.values);
        let together =
            || joint_cover(&cube.values, self.visited.find_partial(cube, &facts, knob("SLACK", 2)));
        self.visited.find(cube, &facts).map(|cover| vec![cover]).or_else(together)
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
    pub(super) fn bear(&mut self, parent: Option<NodeId>, strict: bool, pre: PreImage) {
        self.doubt = self.doubt.take().or(pre.limit());
        let guess = parent.and_then(|parent| self.tree[parent].guess);
        for Child { label, branch: Branch { cube, depth, .. }, clash } in pre.children {
            self.bytes += size_of_val(&*label.choices);
            let id = self.tree.len();
            self.tree.push(Node {
                parent,
                label,
                fate: Fate::Abandoned,
                depth,
                guess,
                strict,
                cube: None,
            });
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
        let node = &mut self.tree[id];
        let cost = cube.processes * knob("WP", 2)
            + cube.size() * knob("WS", 1)
            + node.depth as usize * knob("WD", 1);
        self.queue.push(Reverse((if node.guess == Some(id) { 0 } else { cost }, id)));
        cube.values.shrink_to_fit();
        self.bytes += cube.bytes();
        self.bytes -= node.cube.replace(Rc::new(cube)).map_or(0, |old| old.bytes());
        self.settle(id, Fate::Waiting);
        self.waiting += 1;
    }

    pub(super) fn settle(&mut self, id: NodeId, fate: Fate) {
        let old = std::mem::replace(&mut self.tree[id].fate, fate);
        self.waiting -= usize::from(old == Fate::Waiting);
        self.changed.push(id);
    }

    /// Asks the machine for a run along the path to `id`, whose cube holds the states `initial`.
    fn replay(&self, id: NodeId, initial: &Cube) -> Result<Run, Refusal> {
        let path = self.path(id).into_iter().map(|id| &self.tree[id]);
        let path: Vec<_> =
            path.filter_map(|node| Some((&node.label.cause, &**node.cube.as_ref()?))).collect();
        let sketch = exact_sketch(&self.system, &self.start, &path, initial.processes)
            .or_else(|| loose_sketch(&self.system, &path, initial))
            .ok_or_else(|| Refusal {
                step: None,
                message: "The solver found no start values for this path.".into(),
                span: self.model().init.span,
            })?;
        machine::schedule(self.model(), self.system.memory, &sketch)
    }

    /// The nodes from a root down to `id`.
    pub fn path(&self, id: NodeId) -> Vec<NodeId> {
        let mut path: Vec<_> =
            std::iter::successors(Some(id), |&id| self.tree[id].parent).collect();
        path.reverse();
        path
    }
}
