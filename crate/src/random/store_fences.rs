//! Threads that mostly store, with store fences among their steps.
//!
//! Invariant: each model's `unsafe` is out of reach under PSO only because of its fences, or only just
//! within reach.

use fastrand::Rng;

use super::aim::Goal;
use super::draft::Draft;
use super::programs;
use crate::model::MemoryModel::{Pso, Tso};

pub fn generate(seed: u64) -> Draft {
    let mut rng = Rng::with_seed(seed);
    let goal = if rng.u8(..3) == 0 { Goal::Separating(Tso, Pso) } else { Goal::Fenced(Pso) };
    loop {
        let (mut draft, mut pieces) = programs::program(rng.fork(), true);
        let often = rng.choice([25, 50, 90]).unwrap();
        for transition in &mut draft.transitions {
            transition.conjuncts.retain(|it| it != "fence()" || rng.u8(..4) == 0);
            if rng.u8(..100) < often {
                transition.updates.insert(0, "store_fence()".into());
            }
        }
        let three = pieces.labels.iter().any(|label| label == "C1");
        let processes = draft.number_procs.unwrap_or(2 + usize::from(three));
        if let Some(aimed) = pieces.aim(&draft.to_string(), processes, goal) {
            draft.properties.push(aimed);
            return draft;
        }
    }
}
