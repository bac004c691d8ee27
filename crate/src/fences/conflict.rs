//! The fences that would forbid a run, made as few as its firings allow.
//!
//! Invariant: a conflict's run is a real unsafe run, which passes only the conflict's sites with a
//! write still buffered.

use std::rc::Rc;

use super::hitting::Set;
use super::sites::{SiteId, Sites};
use crate::machine::{self, Run};
use crate::model::MemoryModel;

pub struct Conflict {
    pub sites: Set,
    pub run: Rc<Run>,
}

impl Conflict {
    /// `run` is one of a fenced model.
    pub fn of(sites: &Sites, memory: MemoryModel, run: Run) -> Self {
        let run = sites.unfenced(run);
        Conflict { sites: sites.conflict(memory, &run), run: Rc::new(run) }
    }
}

/// Drops from a conflict each site at which the writes could just as well have landed.
pub struct Shrinking {
    pub conflict: Conflict,
    untried: Vec<SiteId>,
}

impl Shrinking {
    pub fn new(sites: &Sites, memory: MemoryModel, run: Run) -> Self {
        let conflict = Conflict::of(sites, memory, run);
        Shrinking { untried: conflict.sites.iter().copied().collect(), conflict }
    }

    /// Tries one site, and says whether there was one left to try.
    pub fn step(&mut self, sites: &Sites, memory: MemoryModel) -> bool {
        let Some(tried) = self.untried.pop() else { return false };
        let fences =
            sites.all().filter(|it| *it == tried || !self.conflict.sites.contains(it)).collect();
        let sketch = sites.sketch(&fences, &self.conflict.run);
        if let Ok(run) = machine::schedule(&sites.fenced(&fences), memory, &sketch) {
            self.conflict = Conflict::of(sites, memory, run);
            self.untried.retain(|it| self.conflict.sites.contains(it));
        }
        true
    }
}
