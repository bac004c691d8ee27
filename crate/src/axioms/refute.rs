//! Why an outcome is forbidden: the candidates that have it, each with the cycle that rules it out.
//!
//! Those that break one axiom alone are looked for first, with the others enforced. They are the
//! quickest to find, and the ones that show what that axiom is for.
//!
//! Invariant: each candidate is listed once, with the shortest offence against any axiom.

use std::rc::Rc;

use super::enumerate::Enumeration;
use super::why::{self, Path};
use super::{Axioms, Candidate, Task};

/// For each choice of axioms to enforce: the most steps, and the most candidates that are kept.
const MAX_STEPS: usize = 60_000;
const MAX_KEPT: usize = 20;

pub struct Refutation {
    pub candidate: Candidate,
    /// An index into the model's checks.
    pub check: usize,
    pub cycle: Path,
    /// In base edges.
    length: usize,
}

/// Whether a candidate has the outcome.
type Wanted = Box<dyn Fn(&Task, &Candidate) -> bool>;

pub struct Refuting {
    pub task: Rc<Task>,
    pub axioms: Rc<Axioms>,
    wanted: Wanted,
    /// The axiom that each later pass lifts, the next one last. `None` lifts them all.
    passes: Vec<Option<usize>>,
    /// The pass in hand, with its steps and its finds so far.
    pass: Option<(Option<usize>, Enumeration, usize, usize)>,
    /// Shortest first.
    pub found: Vec<Refutation>,
    /// There may be candidates that it did not get to.
    pub is_partial: bool,
}

impl Refuting {
    pub fn new(task: Rc<Task>, axioms: Rc<Axioms>, wanted: Wanted) -> Refuting {
        let passes = [None].into_iter().chain(axioms.forbidding().map(Some)).collect();
        Refuting { task, axioms, wanted, passes, pass: None, found: Vec::new(), is_partial: false }
    }

    /// Takes one short step. Returns whether there are more.
    pub fn step(&mut self) -> bool {
        let Some((lifted, mut enumeration, steps, mut kept)) = self.pass.take() else {
            let Some(lifted) = self.passes.pop() else { return false };
            let enforced =
                self.axioms.forbidding().filter(|&it| lifted.is_some_and(|own| own != it));
            let enumeration =
                Enumeration::new(self.task.clone(), self.axioms.clone(), enforced.collect());
            self.pass = Some((lifted, enumeration, 0, 0));
            return true;
        };
        let found = enumeration.step();
        let is_spent = found.is_err() || steps == MAX_STEPS || kept == MAX_KEPT;
        if let Some(candidate) = found.ok().flatten().filter(|it| (self.wanted)(&self.task, it)) {
            let (judge, execution) = (&mut enumeration.judge, &candidate.execution);
            let broken: Vec<_> =
                self.axioms.forbidding().filter(|&it| !judge.holds(execution, it)).collect();
            let offences =
                broken.iter().map(|&check| (check, why::offence(judge, execution, check)));
            if lifted.is_some() || broken.len() > 1 {
                let shortest = offences.min_by_key(|it| it.1.0);
                kept += usize::from(shortest.is_some());
                self.found.extend(shortest.map(|(check, (length, cycle))| Refutation {
                    candidate,
                    check,
                    cycle,
                    length,
                }));
                self.found.sort_by_cached_key(|it| it.length);
            }
        }
        if !enumeration.is_done() {
            self.is_partial |= is_spent;
            self.pass = (!is_spent).then_some((lifted, enumeration, steps + 1, kept));
        }
        true
    }
}
