//! From an explored state to a written run.
//!
//! A state remembers only its parent. The move between the two is found again by expanding it.

use super::engine::{Edge, Settled};
use super::{Code, Exploration, UNDECIDED};
use crate::machine::{Firing, Move, Run};

impl Exploration {
    /// A run to the first unsafe state found. It is a shortest one, unless a walk led there.
    pub fn counterexample(&mut self) -> Option<Run> {
        let state = self.first_unsafe?;
        let settled = self.engine.violation(self.store.get(state))?;
        let mut run = self.run_to(state);
        self.decide(&mut run, &settled);
        Some(run)
    }

    /// A run that ends in the state. A cell still undecided there takes its first candidate.
    pub fn run_to(&mut self, state: usize) -> Run {
        let mut path: Vec<_> =
            std::iter::successors(Some(state), |&it| self.store.parent(it)).collect();
        path.reverse();
        let first = |(position, &code): (usize, &Code)| {
            let code = if code == UNDECIDED { self.candidates(position)[0] } else { code };
            self.decode((position as u32, code))
        };
        let initial = self.cells(path[0]).iter().enumerate().map(first).collect();
        let mut run = Run { processes: self.layout.processes, initial, moves: Vec::new() };
        for pair in path.windows(2) {
            self.engine.record = Some(Vec::new());
            self.engine.expand(self.store.get(pair[0]));
            let record = self.engine.record.take().unwrap_or_default();
            let nth = (0..record.len())
                .find(|&nth| self.engine.successor(nth) == self.store.get(pair[1]))
                .expect("a state is among its parent's successors");
            self.decide(&mut run, &record[nth]);
            run.moves.extend(self.written(self.engine.edges[nth], &record[nth]));
        }
        run
    }

    fn decide(&self, run: &mut Run, settled: &Settled) {
        for &decision in &settled.decided {
            run.initial[decision.0 as usize] = self.decode(decision);
        }
    }

    fn written(&self, edge: Edge, settled: &Settled) -> Option<Move> {
        match edge {
            Edge::Start => None,
            Edge::Land(process, entry) => Some(Move::Land { process, entry }),
            Edge::Fire(instance) => {
                let instance = &self.engine.program.instances[instance];
                Some(Move::Fire(Firing {
                    transition: instance.transition,
                    processes: instance.processes.to_vec(),
                    choices: settled.picked.iter().map(|&pick| self.decode(pick)).collect(),
                }))
            }
        }
    }
}
