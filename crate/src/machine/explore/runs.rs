//! Between explored states and written runs, in both directions.
//!
//! A state remembers only its parent. The move between the two is found again by expanding it.

use super::buffers::EMPTY;
use super::engine::{Edge, Settled};
use super::{Code, Exploration, Limit, UNDECIDED};
use crate::machine::{Firing, Machine, Move, Run, State};
use crate::model::{Cell, Model, Value};

impl Exploration {
    /// A run to the first unsafe state found. It is a shortest one, unless a walk or an added run
    /// led there.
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
        let mut run = self.guests.get(&path[0]).cloned().unwrap_or_else(|| {
            let first = |(position, &code): (usize, &Code)| {
                let code = if code == UNDECIDED { self.candidates(position)[0] } else { code };
                self.decode((position as u32, code))
            };
            let initial = self.cells(path[0]).iter().enumerate().map(first).collect();
            Run { processes: self.layout.processes, initial, moves: Vec::new() }
        });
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

    /// Adds the states of a run, which need not end in an unsafe one, then expands up to `budget`
    /// states, breadth first from those. A run with fewer processes gains idle ones, and is
    /// followed as far as they allow. Returns whether all of its states were added.
    pub fn add_run(&mut self, model: &Model, run: &Run, budget: usize) -> bool {
        let machine = Machine::new(model, self.memory, self.layout.processes);
        let Ok(mut prefix) = machine.start(&run.initial) else { return false };
        prefix.moves.clone_from(&run.moves);
        let Ok(replay) = machine.follow(&prefix).or_else(|refusal| {
            prefix.moves.truncate(refusal.step.unwrap_or(0));
            machine.follow(&prefix)
        }) else {
            return false;
        };

        let first_new = self.len();
        let mut added = Vec::new();
        for (moves, state) in replay.states.iter().enumerate() {
            let count = self.len();
            let Some(state) = self.adopt(state) else { break };
            if state == count {
                let moves = prefix.moves[..moves].to_vec();
                self.guests.insert(state, Run { moves, initial: prefix.initial.clone(), ..prefix });
            }
            added.push(state);
        }
        let complete = added.len() == run.moves.len() + 1;
        added.retain(|&state| (self.cursor..first_new).contains(&state));
        for state in added.into_iter().chain(first_new..).take(budget) {
            if state == self.len() {
                break;
            }
            self.expand(state);
        }
        complete
    }

    fn adopt(&mut self, state: &State) -> Option<usize> {
        let codes = self.encode(state).ok().filter(|it| it.len() == self.engine.width())?;
        self.engine.adopt(codes);
        (self.engine.successors() == 1).then(|| self.keep(0, None))?
    }

    fn encode(&mut self, state: &State) -> Result<Vec<Code>, Limit> {
        let codes = &mut self.engine.codes;
        let mut encoded =
            state.memory.iter().map(|&it| codes.code(it)).collect::<Result<Vec<_>, _>>()?;
        for entries in &state.buffers[..self.engine.program.buffers] {
            let mut buffer = EMPTY;
            for entry in entries {
                let encode = |&(cell, value): &(Cell, Value)| {
                    Ok((self.layout.position(cell) as u32, codes.code(value)?))
                };
                let writes = entry.writes.iter().map(encode).collect::<Result<Vec<_>, Limit>>()?;
                buffer = codes.buffers.append(buffer, &writes)?;
            }
            encoded.push(buffer);
        }
        Ok(encoded)
    }
}
