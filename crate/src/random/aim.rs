//! Choosing an `unsafe` formula that is hard to get right.
//!
//! A blind formula is nearly always trivially reachable or trivially not. So take a state that only
//! a weaker machine reaches, or one that none reaches though its parts are reached, and drop its
//! literals for as long as it stays out of reach.

use super::draft::Block;
use super::pieces::{Pieces, Place, Scope};
use super::questions::{Answers, Questions};
use crate::model::{MemoryModel, Model};

/// How many states are tried for one that is out of reach.
const TRIES: usize = 30;

/// What a formula is to be.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    /// Out of reach under the first memory model, but not under the second.
    Separating(MemoryModel, MemoryModel),
    /// Out of reach under the memory model, but only because of the program's fences.
    Fenced(MemoryModel),
    /// Out of reach under all, though made of parts that are reached.
    NearMiss,
}

fn reaches(states: &[Answers], target: &Answers) -> bool {
    let asked: Vec<_> = (0..target.len()).filter(|&at| target[at].is_some()).collect();
    states
        .iter()
        .any(|state| asked.iter().all(|&at| state[at].is_none() || state[at] == target[at]))
}

impl Pieces {
    /// An `unsafe` on this many processes, if the program has one that meets the goal.
    pub fn aim(&mut self, program: &str, processes: usize, goal: Goal) -> Option<Block> {
        let load = |program: &str| super::loaded(&format!("{program}unsafe {{ false }}"));
        let unfenced: Model;
        let model = load(program);
        let (stronger, (loose, weaker)) = match goal {
            Goal::Separating(stronger, weaker) if model.is_weak() => (stronger, (&model, weaker)),
            Goal::Fenced(memory) if program.contains("fence()") => {
                unfenced = load(&program.replace("store_fence();", "").replace("fence()", "true"));
                (memory, (&unfenced, memory))
            }
            Goal::NearMiss => (MemoryModel::Pso, (&model, MemoryModel::Pso)),
            _ => return None,
        };

        let named = self.number_procs.is_some() && self.chance(60);
        let names = &if named { ["#1", "#2", "#3"] } else { ["p", "q", "r"] }[..processes];
        // Two views of one instant separate the models too easily, so often leave views out.
        let viewers =
            self.pick(&[0..0, 0..0, 0..0, 0..1, 0..1, processes - 1..processes, 0..processes]);
        let mut questions = Questions::new(&model, names, viewers);
        let mut against = questions.ask(&model, stronger, processes);
        let mut targets = match goal {
            Goal::NearMiss => {
                (0..TRIES).filter_map(|_| self.splice(&against, &questions)).collect()
            }
            _ => questions.ask(loose, weaker, processes),
        };
        targets.retain(|it| against.binary_search(it).is_err());
        if self.number_procs.is_none() && !targets.is_empty() {
            // What one more process makes reachable is no near miss.
            against.extend(questions.ask(&model, stronger, processes + 1));
        }
        self.rng.shuffle(&mut targets);
        let target = targets.into_iter().take(TRIES).find(|it| !reaches(&against, it))?;

        let mut conjuncts = questions.literals(&self.weaken(target, &against));
        if conjuncts.is_empty() || self.chance(8) {
            let scope = Scope { place: Place::Property, processes: names.to_vec() };
            conjuncts.push(self.formula(&scope, 2));
        }
        Some(Block::bad(conjuncts))
    }

    /// As few of the answers as keep the target out of reach.
    fn weaken(&mut self, mut target: Answers, against: &[Answers]) -> Answers {
        let mut order: Vec<_> = (0..target.len()).filter(|&at| target[at].is_some()).collect();
        self.rng.shuffle(&mut order);
        order.retain(|&at| {
            let answer = target[at].take();
            let needed = reaches(against, &target);
            target[at] = answer.filter(|_| needed);
            needed
        });
        // One literal fewer is reachable, but only just.
        if order.len() > 1 && self.chance(20) {
            target[self.pick(&order)] = None;
        }
        target
    }

    /// A state with one process's part, or some answers, from another that mostly has its `PC`s.
    fn splice(&mut self, states: &[Answers], questions: &Questions) -> Option<Answers> {
        let mut state = self.rng.choice(states)?.clone();
        let processes = questions.names.len();
        let same = if self.chance(35) { 0 } else { processes };
        let alike: Vec<_> = states.iter().filter(|it| it[..same] == state[..same]).collect();
        let (donor, owner) =
            (self.pick(&alike), self.rng.bool().then(|| self.rng.usize(..processes)));
        for at in 0..state.len() {
            if owner.map_or_else(|| self.rng.bool(), |owner| questions.owner(at) == owner) {
                state[at] = donor[at];
            }
        }
        Some(state)
    }
}
