//! Whether a transition that no exploration saw fire can ever do so.
//!
//! Invariant: "never" comes only from a proof that no run reaches a state where its guard holds.

use std::rc::Rc;

use super::{Limits, Options, Search};
use crate::machine;
use crate::model::{Access, Formula, MemoryModel, Model, Proc, Property, Term, TransitionId};
use crate::verdict::Verdict;

/// How many transitions are asked about, and the effort for each. A warning is not worth a wait.
const QUESTIONS: usize = 12;
const EFFORT: u64 = 100_000;

/// The signs that a safe verdict on the model is vacuous.
pub fn warnings(model: &Model, memory: MemoryModel) -> Vec<String> {
    let mut asked = 0;
    machine::warnings(model, memory, |transition| {
        asked += 1;
        (asked <= QUESTIONS).then(|| can_fire(model, memory, transition))?
    })
}

fn can_fire(model: &Model, memory: MemoryModel, transition: TransitionId) -> Option<bool> {
    let asked = &model.transitions[transition];
    let mut formula = asked.guard.clone();
    as_seen_by(&mut formula, model, asked.actor.map(Proc::Bound));
    let enabled = Property { name: None, params: asked.params.clone(), formula, span: asked.span };
    let question = Rc::new(Model { unsafes: vec![enabled], ..model.clone() });
    let limits = Limits { effort: EFFORT, ..Limits::default() };
    let mut search =
        Search::new(question, Options { memory, plain: true, limits, ..Options::default() });
    loop {
        match search.verdict() {
            None => drop(search.step()),
            Some(Verdict::Unknown(_)) => return None,
            Some(verdict) => return Some(*verdict != Verdict::Safe),
        }
    }
}

/// Makes a guard a formula on a state. It no longer waits for a fence, so it can only hold more often.
fn as_seen_by(guard: &mut Formula, model: &Model, actor: Option<Proc>) {
    match guard {
        Formula::Const(_) => {}
        Formula::Fence(_) => *guard = Formula::Const(true),
        Formula::Compare(it) => {
            let view =
                |read: &mut Access| read.viewer = actor.filter(|_| model.vars[read.var].weak);
            [&mut it.left, &mut it.right].into_iter().for_each(|side| each_read(side, &view));
        }
        Formula::And(parts) | Formula::Or(parts) => {
            parts.iter_mut().for_each(|part| as_seen_by(part, model, actor));
        }
        Formula::Forall(inner) | Formula::Exists(inner) => {
            as_seen_by(&mut inner.body, model, actor)
        }
    }
}

fn each_read(term: &mut Term, change: &impl Fn(&mut Access)) {
    match term {
        Term::Constructor(_) | Term::Process(_) => {}
        Term::Read(read) => change(read),
        Term::Sum(_, multiples) => multiples.iter_mut().for_each(|it| change(&mut it.1)),
        Term::WithRemainders(linear, remainders) => {
            each_read(linear, change);
            remainders.iter_mut().for_each(|it| each_read(&mut it.dividend, change));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::languages::cub::load;

    fn warned(source: &str) -> Vec<String> {
        warnings(&load(source).unwrap(), MemoryModel::Tso)
    }

    #[test]
    fn where_the_exploration_is_cut_off_only_a_proof_names_a_transition() {
        let source =
            "weak var N : int  weak var B : bool  init { N = 0 && B = False }  unsafe { false }
            transition up (p) { N := N + 1 }
            transition late (p) requires { N = 1000000 } { N := 0 }
            transition dead (p) requires { B = True && fence() } {}";
        assert_eq!(warned(source), ["Transition dead never fired, and no run can fire it."]);
    }

    #[test]
    fn a_transition_that_needs_more_processes_than_were_explored_is_not_named() {
        let source = "type t = A | B | C  array S[proc] : t  init (p) { S[p] = A }  unsafe { false }
            transition four (p q r s) requires { S[p] = A } { S[p] := B; S[q] := B; S[r] := B; S[s] := B }
            transition fifth (p q) requires { S[p] = A && S[q] = B } { S[p] := C }";
        assert_eq!(warned(source), [""; 0]);
    }
}
