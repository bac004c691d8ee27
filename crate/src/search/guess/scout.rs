//! Forward exploration of small instances, which finds shallow bugs and feeds the oracle.
//!
//! It goes in rounds, each twice as long as the last. A round must be paid for by backward work,
//! and the price rises while rounds refute nothing.
//!
//! Invariant: a counterexample comes from an instance that the model allows, and has been replayed.

use super::sample::Sample;
use crate::machine::{self, Bounds, Exploration, Run};
use crate::search::system::System;
use crate::solver::effort;

/// The work of one step, in the units of [`Exploration::cost`]: a fraction of a millisecond.
const SLICE: usize = 2_000;
/// The allowance of the first round.
const FIRST_ROUND: usize = 4_000;
/// Guessing waits for this allowance, unless the small instances are finished sooner.
const READY: usize = 32_000;
/// Up to this much work an instance is explored breadth first only, so that runs are shortest.
const BREADTH_FIRST: usize = 16_000;
/// The least and the most that the price can be, once guessing has begun.
const PRICES: [u64; 2] = [6, 64];
/// Effort for each unit of that work.
const EFFORT: usize = 20;
/// Without a proof to be had, rounds go on to this allowance in search of a bug.
const LAST_LOOK: usize = 1 << 20;
const WALK_LENGTH: usize = 50;
/// What one instance's states may take.
const MAX_BYTES: usize = 32 << 20;
/// Instances with more cells than this are not explored.
const MAX_CELLS: usize = 20_000;

pub enum Progress {
    Idle,
    Explored,
    /// Earlier guesses may have been refuted.
    RoundOver,
    Unsafe {
        run: Run,
        is_shortest: bool,
    },
}

pub struct Scout {
    system: System,
    /// The numbers of processes to try, smallest first.
    sizes: Vec<usize>,
    /// For as many of `sizes` as have been begun.
    pub samples: Vec<Sample>,
    /// How much work the smallest unfinished instance may have had by the end of this round.
    allowance: usize,
    in_round: bool,
    /// How much backward effort a unit of forward effort costs, in quarters.
    price: u64,
    spent: u64,
    has_reported: bool,
}

impl Scout {
    pub fn new(system: System) -> Scout {
        let mut sizes = match system.model.number_procs {
            Some(size) if system.pinned || size <= 3 => vec![size],
            Some(size) => vec![2, 3, size],
            None => (1..=5).collect(),
        };
        let cells = |size: usize| {
            system.model.vars.iter().map(|it| size.pow(it.arity as u32)).sum::<usize>()
        };
        sizes.retain(|&size| cells(size) <= MAX_CELLS && size <= system.room.size);
        let (allowance, price) = (FIRST_ROUND, PRICES[0] / 3);
        Scout {
            system,
            sizes,
            samples: Vec::new(),
            allowance,
            in_round: true,
            price,
            spent: 0,
            has_reported: false,
        }
    }

    /// Whether it has seen enough for a guess to be worth making.
    pub fn is_ready(&self) -> bool {
        let mut small = (0..self.sizes.len()).filter(|&at| at == 0 || self.sizes[at] <= 3);
        self.allowance >= READY || small.all(|at| self.is_over(at))
    }

    pub fn is_worth_finishing(&self) -> bool {
        !self.is_exhausted() && (self.in_round || self.allowance < LAST_LOOK)
    }

    /// A guess was refuted, so more states might have prevented it; or a round refuted none.
    pub fn reprice(&mut self, was_wanted: bool) {
        self.price = match was_wanted {
            true => (self.price * 3 / 4).max(PRICES[0]),
            false => (self.price * 2).min(PRICES[1]),
        };
    }

    /// Explores one slice, if a round is on or can begin: the whole search has done `effort` enough
    /// to pay for the last, or there is `nothing_else` to do.
    pub fn explore(&mut self, effort: u64, nothing_else: bool) -> Progress {
        if !self.in_round {
            let is_paid = 4 * (effort - self.spent) >= self.price * self.spent;
            if self.is_exhausted() || !(is_paid || nothing_else) {
                return Progress::Idle;
            }
            (self.allowance, self.in_round) = (self.allowance.saturating_mul(2), true);
        }
        let Some(at) = self.next_instance() else {
            self.in_round = false;
            return Progress::RoundOver;
        };
        let Sample { exploration, processes, .. } = &mut self.samples[at];
        let before = exploration.cost();
        // Breadth first alone would leave all that lies deep in a large instance unseen.
        let has_walks = before > BREADTH_FIRST;
        while exploration.cost() < before + SLICE && exploration.coverage().is_none() {
            match has_walks && before / SLICE % 4 != 3 {
                true => exploration.walk(exploration.cost() as u64, WALK_LENGTH, WALK_LENGTH),
                false => drop(exploration.advance(8)),
            }
        }
        let cost = EFFORT * (exploration.cost() - before);
        effort::spend(cost);
        self.spent += cost as u64;

        let System { model, memory, .. } = &self.system;
        let counts = !self.has_reported && model.number_procs.is_none_or(|size| size == *processes);
        let run = counts.then(|| exploration.counterexample()).flatten();
        let Some(run) = run.filter(|run| machine::replay(model, *memory, run).is_ok()) else {
            return Progress::Explored;
        };
        self.has_reported = true;
        Progress::Unsafe { run, is_shortest: !has_walks }
    }

    fn is_complete(&self, at: usize) -> bool {
        self.samples.get(at).is_some_and(|sample| sample.exploration.coverage().is_some())
    }

    fn is_over(&self, at: usize) -> bool {
        self.is_complete(at)
            || self.samples.get(at).is_some_and(|it| it.exploration.bytes() > MAX_BYTES)
    }

    fn is_exhausted(&self) -> bool {
        (0..self.sizes.len()).all(|at| self.is_over(at))
    }

    /// The smallest instance with allowance left. Each gets a fraction of what the last one does.
    fn next_instance(&mut self) -> Option<usize> {
        let mut share = self.allowance;
        for at in 0..self.sizes.len() {
            let size = self.sizes[at];
            if at == self.samples.len() {
                let System { model, memory, rules, .. } = &self.system;
                let bounds = Bounds { buffer: 2, ..Bounds::default() };
                let exploration = Exploration::new(model, *memory, size, bounds);
                self.samples.push(Sample::new(exploration, model, rules.delays_reads()));
            }
            if !self.is_over(at)
                && self.samples[at].exploration.cost() < if size == 1 { share / 4 } else { share }
            {
                return Some(at);
            }
            share /= match (size, self.is_complete(at)) {
                (1, _) | (2, true) => 1,
                _ => 4,
            };
            if share < if size < 3 { FIRST_ROUND } else { 4 * FIRST_ROUND } {
                return None;
            }
        }
        None
    }
}
