//! What a safe search has to show for its verdict: an inductive invariant, and hints for checking it.
//!
//! Not every proof is such an invariant. The last-step reduction leaves steps out, the paper's rules
//! for TSO speak of another order of writes than a certificate does, and a census has no cubes at
//! all. Then the model is searched again, without those.
//!
//! Invariant: nothing here changes a search or its verdict, and none of it need be trusted.

mod hints;

use std::rc::Rc;

use self::hints::Hinter;
pub use self::hints::{Claim, Event, Evidence, Hint, Statement};
use super::pre_image::{PreImage, Purpose};
use super::{Limits, NodeId, Options, Search};
use crate::memory::{Branch, Cube};
use crate::model::{MemoryModel, Model};
use crate::verdict::Verdict;

/// A second plain search gets a few times the effort of the first, and this much more.
const PLAIN_EFFORT: u64 = 10_000_000;

impl Search {
    /// Whether the last-step reduction left steps out of its [`Search::proof`]. No run reaches
    /// those cubes even so, but they need not be an inductive invariant.
    pub fn is_reduced(&self) -> bool {
        self.proof().any(|(id, cube): (NodeId, &Cube)| {
            let system = &self.attempts[self.tree[id].attempt].system;
            let pre = || PreImage::new(system, Branch::new(cube.clone(), 0), Purpose::default());
            system.reorders && pre().last_steps(&self.start).is_some()
        })
    }
}

enum Task {
    Search(Box<Search>),
    Hints(Box<Hinter>),
}

/// The way from a safe search to its [`Evidence`], a short step at a time.
pub struct Inquiry {
    task: Option<Task>,
    /// The searches that are left to try, the next last.
    tries: Vec<(Rc<Model>, Options)>,
    /// How many of those, the last to be tried, ask more than the verdict says.
    bolder: usize,
    /// Why there is no evidence so far.
    failure: String,
}

impl Inquiry {
    pub fn new(search: &Search) -> Inquiry {
        if search.verdict() != Some(&Verdict::Safe) {
            let failure = "the verdict is not safe".into();
            return Inquiry { task: None, tries: Vec::new(), bolder: 0, failure };
        }
        let (model, first) = (search.model(), search.weaker().unwrap_or(search).options());
        let again = Options { inductive: true, plain: false, record_dead: false, ..first.clone() };
        let mut tries = Vec::new();
        if again.memory == MemoryModel::Tso && model.is_weak() && !model.invariants.is_empty() {
            // A certificate can assume less of an `invariant` under TSO than under PSO.
            tries.push((model.clone(), Options { memory: MemoryModel::Pso, ..again.clone() }));
            let mut unassuming = (**model).clone();
            unassuming.invariants.retain(|it| !hints::reads_a_view(it));
            tries.push((Rc::new(unassuming), again.clone()));
        }
        let bolder = tries.len();
        tries.push((model.clone(), again.clone()));
        if first.plain {
            let limits = Limits { effort: 4 * search.effort + PLAIN_EFFORT, ..again.limits };
            tries.push((model.clone(), Options { plain: true, limits, ..again }));
        }
        let task = Hinter::new(search).map(|it| Task::Hints(Box::new(it)));
        Inquiry { task, tries, bolder, failure: String::new() }
    }

    /// In the end, the evidence or the reason why there is none.
    pub fn step(&mut self) -> Option<Result<Evidence, String>> {
        let failure = match &mut self.task {
            None => {
                let Some((model, options)) = self.tries.pop() else {
                    return Some(Err(self.failure.clone()));
                };
                self.task = Some(Task::Search(Box::new(Search::new(model, options))));
                return None;
            }
            Some(Task::Hints(hinter)) => match hinter.step()? {
                Ok(evidence) => return Some(Ok(evidence)),
                Err(failure) => failure,
            },
            Some(Task::Search(search)) => {
                search.step();
                match search.verdict()? {
                    Verdict::Safe => {
                        self.task = Hinter::new(search).map(|it| Task::Hints(Box::new(it)));
                        return None;
                    }
                    Verdict::Unknown(reason) => format!(
                        "the proof is not an inductive invariant, and a search for one failed: {reason}"
                    ),
                    Verdict::Unsafe(_) if self.tries.len() < self.bolder => {
                        hints::ASSUMES_TOO_MUCH.into()
                    }
                    Verdict::Unsafe(_) => "a second search found an unsafe run, so the verdict is \
                        wrong. Please report this"
                        .into(),
                }
            }
        };
        (self.task, self.failure) = (None, failure);
        None
    }
}
