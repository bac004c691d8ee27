//! Why an outcome is forbidden: the candidates that have it, each with the cycle that rules it out.
//!
//! Those that break one axiom alone are looked for first, with the others enforced. They are the
//! quickest to find, and the ones that show what that axiom is for. C11 has one axiom both for
//! what orders promise and for each cell's own history, and candidates that garble a history are so
//! many that they hide the rest. So a pass that they fill is run again without them.
//!
//! Invariant: each candidate is listed once, with the shortest offence against any axiom.

use std::rc::Rc;

use super::enumerate::Enumeration;
use super::why::{self, Path};
use super::{Axioms, Candidate, Judge, Task};
use crate::threads::Target;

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
    /// The axiom that was lifted to find it.
    lifted: Option<usize>,
    /// Each cell, taken alone, is sequentially consistent in it.
    is_coherent: bool,
}

/// A search among the candidates that break one axiom alone, or with `None` several.
struct Pass {
    lifted: Option<usize>,
    enumeration: Enumeration,
    steps: usize,
    kept: usize,
}

/// Whether a candidate has the outcome.
type Wanted = Box<dyn Fn(&Task, &Candidate) -> bool>;

pub struct Refuting {
    pub task: Rc<Task>,
    pub axioms: Rc<Axioms>,
    wanted: Wanted,
    /// The axiom that each later pass lifts, the next one last. `None` lifts them all.
    passes: Vec<Option<usize>>,
    pass: Option<Pass>,
    /// Of the one axiom that each cell, taken alone, is sequentially consistent.
    coherence: Judge,
    /// Those in which it holds first, and then the shortest.
    pub found: Vec<Refutation>,
    /// There may be candidates that it did not get to.
    pub is_partial: bool,
}

impl Refuting {
    pub fn new(
        task: Rc<Task>,
        axioms: Rc<Axioms>,
        coherence: Rc<Axioms>,
        wanted: Wanted,
    ) -> Refuting {
        let passes = [None].into_iter().chain(axioms.forbidding().map(Some)).collect();
        let coherence = Judge::new(coherence);
        Refuting {
            task,
            axioms,
            wanted,
            passes,
            pass: None,
            coherence,
            found: Vec::new(),
            is_partial: false,
        }
    }

    fn pass(&self, lifted: Option<usize>) -> Pass {
        let enforced = self.axioms.forbidding().filter(|&it| lifted.is_some_and(|own| own != it));
        let enumeration =
            Enumeration::new(self.task.clone(), self.axioms.clone(), enforced.collect());
        Pass { lifted, enumeration, steps: 0, kept: 0 }
    }

    /// Takes one short step. Returns whether there are more.
    pub fn step(&mut self) -> bool {
        let Some(mut pass) = self.pass.take() else {
            self.pass = self.passes.pop().map(|lifted| self.pass(lifted));
            return self.pass.is_some();
        };
        let found = pass.enumeration.step();
        let is_spent = found.is_err() || pass.steps == MAX_STEPS || pass.kept == MAX_KEPT;
        if let Some(candidate) = found.ok().flatten().filter(|it| (self.wanted)(&self.task, it)) {
            self.keep(&mut pass, candidate);
        }
        pass.steps += 1;
        if !pass.enumeration.is_done() {
            self.is_partial |= is_spent;
            self.pass = if is_spent { self.sift(&pass) } else { Some(pass) };
        }
        true
    }

    fn keep(&mut self, pass: &mut Pass, candidate: Candidate) {
        let (judge, execution, lifted) =
            (&mut pass.enumeration.judge, &candidate.execution, pass.lifted);
        let broken: Vec<_> =
            self.axioms.forbidding().filter(|&it| !judge.holds(execution, it)).collect();
        let offences = broken.iter().map(|&check| (check, why::offence(judge, execution, check)));
        if (lifted.is_some() || broken.len() > 1)
            && let Some((check, (length, cycle))) = offences.min_by_key(|it| it.1.0)
        {
            let is_coherent = self.coherence.allows(execution);
            self.found.push(Refutation { candidate, check, cycle, length, lifted, is_coherent });
            self.found.sort_by_cached_key(|it| (usize::from(!it.is_coherent), it.length));
            pass.kept += 1;
        }
    }

    /// The pass again, without the garbled candidates, unless it is that already. It finds the others anew.
    fn sift(&mut self, spent: &Pass) -> Option<Pass> {
        let lifted = spent.lifted;
        let is_garbled = |it: &Refutation| it.lifted == lifted && !it.is_coherent;
        let is_needed =
            self.task.target == Target::C11 && lifted.is_some() && !spent.enumeration.is_sifted();
        (is_needed && self.found.iter().any(is_garbled)).then_some(())?;
        self.found.retain(|it| it.lifted != lifted || !it.is_coherent);
        let pass = self.pass(lifted);
        Some(Pass { enumeration: pass.enumeration.sifted(self.coherence.axioms.clone()), ..pass })
    }
}
