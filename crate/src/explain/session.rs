//! A search that someone is watching.
//!
//! Invariant: every birth and every change of fate is logged with its step, so the tree can be shown
//! as it was after any step. Only a step that changes the tree counts as one.

use std::cell::OnceCell;

use super::advice;
use super::outcome::outcome;
use super::source::Source;
use super::view::{
    self, FateChange, NodeDetail, Outcome, Progress, Proof, SearchOptions, TreeChanges, TreeNode,
};
use super::{dot, node, path};
use crate::certificate::Certifier;
use crate::search::{Fate, Node, NodeId, Options, Search, Step};
use crate::verdict::Reason;

pub struct Session {
    source: Source,
    search: Search,
    /// How many nodes the tree had after each step, from step 0.
    sizes: Vec<usize>,
    fates: Vec<FateChange>,
    handled: Option<NodeId>,
    /// How many nodes, and how many changes of fate, have been handed out.
    sent: (usize, usize),
    outcome: OnceCell<Outcome>,
    /// The work on a certificate, while that is under way.
    certifier: Option<Certifier>,
}

fn fate_at_birth(node: &Node) -> view::Fate {
    match &node.fate {
        dead @ Fate::Dead(_) => dead.into(),
        _ => view::Fate::Waiting,
    }
}

impl Session {
    pub fn new(source: Source, options: SearchOptions) -> Session {
        let SearchOptions { memory, plain, record_dead } = options;
        let options = Options { memory, plain, record_dead, ..Options::default() };
        let search = Search::new(source.model.clone(), options);
        let sizes = vec![search.tree().len()];
        let (fates, outcome, certifier) = Default::default();
        Session { source, search, sizes, fates, handled: None, sent: (0, 0), outcome, certifier }
    }

    #[cfg(all(test, not(target_arch = "wasm32")))]
    pub fn search(&self) -> &Search {
        &self.search
    }

    pub fn tree_dot(&self) -> String {
        dot::tree_dot(&self.search, self.source.legend())
    }

    pub fn progress(&self) -> Progress {
        let verdict = self.search.verdict();
        let told =
            |verdict| self.outcome.get_or_init(|| outcome(&self.source, &self.search, verdict));
        Progress {
            step: self.sizes.len() - 1,
            handled: self.handled,
            nodes: self.search.tree().len(),
            expanded: self.search.nodes(),
            waiting: self.search.waiting(),
            safe_for: advice::reach(&self.source, self.search.safe_up_to()),
            size_in_hand: self.search.size_in_hand(),
            outcome: verdict.map(told).cloned(),
        }
    }

    pub fn advice(&self) -> view::Advice {
        advice::advice(&self.source, &self.search)
    }

    fn log(&mut self, Step { node, born, changed }: Step) {
        self.source.input.review(&mut self.search);
        self.handled = node.or(self.handled);
        if born.is_empty() && changed.is_empty() {
            return;
        }
        let (tree, step) = (self.search.tree(), self.sizes.len());
        let settled = born.filter(|&id| fate_at_birth(&tree[id]) != (&tree[id].fate).into());
        let change = |node: NodeId| FateChange { node, step, fate: (&tree[node].fate).into() };
        self.fates.extend(changed.into_iter().chain(settled).map(change));
        self.sizes.push(tree.len());
    }

    /// Takes one of the search's own steps, and tells whether there are more.
    pub fn step(&mut self) -> bool {
        let step = self.search.step();
        self.log(step);
        self.search.verdict().is_none()
    }

    pub fn stop(&mut self, reason: Reason) {
        self.search.stop(reason);
    }

    pub fn changes(&mut self, limit: usize) -> TreeChanges {
        let (search, tree) = (&self.search, self.search.tree());
        let voice = &self.source.voice(search);
        let ids = self.sent.0..tree.len().min(self.sent.0.saturating_add(limit));
        let row = |id: NodeId| TreeNode {
            id,
            parent: tree[id].parent,
            step: self.sizes.partition_point(|&size| size <= id),
            origin: (&tree[id].label.cause).into(),
            label: node::label(voice, &tree[id].label.cause),
            choices: node::choice_texts(voice, search, id),
            fate: fate_at_birth(&tree[id]),
            dull: tree[id].is_dull(),
        };
        let known = self.fates[self.sent.1..].iter().take_while(|it| it.node < ids.end);
        let fates: Vec<_> = known.take(limit).cloned().collect();
        let born = ids.clone().map(row).collect();
        self.sent = (ids.end, self.sent.1 + fates.len());
        TreeChanges { born, fates, more: self.sent != (tree.len(), self.fates.len()) }
    }

    fn existing(&self, id: NodeId) -> Result<NodeId, String> {
        let exists = id < self.search.tree().len();
        exists.then_some(id).ok_or_else(|| format!("There is no node {}.", id.saturating_add(1)))
    }

    pub fn instances(&self, id: NodeId) -> Result<Vec<view::Instance>, String> {
        let (search, voice) = (&self.search, &self.source.voice(&self.search));
        let children = search.children(Some(self.existing(id)?));
        let taken: Vec<_> = children.map(|it| &search.tree()[it].label.cause).collect();
        let instances = search.candidates(id).into_iter().map(|it| view::Instance {
            label: node::label(voice, &it.cause),
            relevant: it.matters,
            taken: taken.contains(&&it.cause),
        });
        Ok(instances.collect())
    }

    /// `instance` is an index into [`Session::instances`].
    pub fn steer(&mut self, id: NodeId, instance: Option<usize>) -> Result<(), String> {
        let candidates = self.search.candidates(self.existing(id)?);
        let step = match instance.map(|index| candidates.get(index)) {
            None => self.search.step_at(id),
            Some(Some(candidate)) => self.search.steer(id, &candidate.cause),
            Some(None) => return Err(format!("Node {} has no such instance.", id + 1)),
        };
        self.log(step);
        Ok(())
    }

    pub fn detail(&self, id: NodeId, step: Option<usize>) -> Result<NodeDetail, String> {
        let node = &self.search.tree()[self.existing(id)?];
        let by_then = |it: &&FateChange| it.node == id && step.is_none_or(|step| it.step <= step);
        let fate = self.fates.iter().rfind(by_then).map_or(fate_at_birth(node), |it| it.fate);
        Ok(node::detail(&self.source, &self.search, id, fate))
    }

    pub fn path(&self, id: NodeId) -> Result<String, String> {
        Ok(path::path(&self.search, self.existing(id)?))
    }

    /// The nodes below any of `parents` that `segment` names. A search that has several attempts, or
    /// has guessed twice from one node, has several.
    fn named(&self, parents: &[Option<NodeId>], segment: &str) -> Vec<Option<NodeId>> {
        let search = &self.search;
        let fits =
            |&id: &NodeId| path::segment(search.model(), &search.tree()[id].label) == segment;
        parents.iter().flat_map(|&it| search.children(it)).filter(fits).map(Some).collect()
    }

    /// Finds the node at a path, and steers to it if the search has not made it. It ends as
    /// `handled`. Only the search itself makes a guess, so a path may end early above one.
    pub fn reveal(&mut self, path: &str) -> Result<(), String> {
        let (path, attempt) = path.split_once(path::ATTEMPT).unwrap_or((path, "0"));
        let preferred = |search: &Search, found: &[Option<NodeId>]| {
            let is_hinted = |&id: &NodeId| attempt.parse() == Ok(search.tree()[id].attempt);
            found.iter().flatten().copied().rfind(is_hinted).or(*found.first()?)
        };
        let mut found = vec![None];
        for segment in path.split(path::SEPARATOR) {
            let parent = preferred(&self.search, &found);
            if let Some(parent) = parent.filter(|&it| self.named(&[Some(it)], segment).is_empty()) {
                let mut causes = self.search.candidates(parent).into_iter().map(|it| it.cause);
                match causes.find(|it| segment.starts_with(&path::cause(self.search.model(), it))) {
                    Some(cause) => {
                        let step = self.search.steer(parent, &cause);
                        self.log(step);
                    }
                    None if segment.starts_with('?') && self.named(&found, segment).is_empty() => {
                        break;
                    }
                    None => {}
                }
            }
            found = match self.named(&found, segment) {
                below if !below.is_empty() => below,
                // Another release may have cut the program into other steps.
                _ if self.source.legend().is_some() => break,
                _ => return Err("The link names a node that this search does not have.".into()),
            };
        }
        self.handled = preferred(&self.search, &found);
        Ok(())
    }

    /// Takes a step toward the certificate. In the end, gives that or the reason why there is none.
    pub fn certify(&mut self) -> Option<Result<String, String>> {
        let new = || Certifier::new(&self.search, self.source.input.translation.as_deref());
        self.certifier.get_or_insert_with(new).step().inspect(|_| self.certifier = None)
    }

    pub fn proof(&self, limit: usize) -> Proof {
        node::proof(&self.source.voice(&self.search), &self.search, limit, self.source.assumed())
    }
}
