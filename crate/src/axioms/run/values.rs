//! The values that a read may be guessed to get from a write that has yet to be made.
//!
//! Each thread is run alone, on all the values known so far, and what it writes becomes known. A value
//! that is not computed from itself comes from a chain of distinct stores, so so many rounds find them
//! all. A test of what was read goes both ways, since a store may be what leads to its own branch.
//!
//! Invariant: every such value is found, or the search is refused.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Fate, Need, Runner};
use crate::axioms::Limit;
use crate::axioms::execution::Taint;
use crate::axioms::relation::MAX_EVENTS;
use crate::axioms::task::Task;
use crate::threads::{Flow, Op};

/// The most values of one cell, and the most states that are visited to find them all.
const MAX_VALUES: usize = 64;
const MAX_STATES: usize = 300_000;

/// Whether the value that an instruction stores can depend on what was read.
fn computes(op: &Op) -> bool {
    matches!(op, Op::Store(_, value) if value.locals().next().is_some())
}

/// How many such stores one execution can have.
fn longest_chain(task: &Task) -> usize {
    let times = |thread: usize, at: usize| {
        // A loop's test runs once more than its body.
        let laps = task.plan(thread).repeating(at).into_iter().map(|it| match it.test {
            _ if !it.is_counted => task.cast.len(),
            test => task.laps + usize::from(test.is_some_and(|test| at < test)),
        });
        laps.fold(1, |all, laps| (all * laps).min(MAX_EVENTS))
    };
    let stores = |thread| {
        task.code(thread)
            .ops()
            .enumerate()
            .filter(|it| computes(it.1))
            .map(move |it| times(thread, it.0))
    };
    (0..task.cast.len()).flat_map(stores).sum::<usize>().min(MAX_EVENTS)
}

pub struct Guesses {
    /// For each cell, the values that a thread can write to it.
    pub values: Vec<BTreeSet<i64>>,
    /// There may be more, past the last lap of a loop.
    pub is_cut: bool,
}

pub fn guessable(task: &Task) -> Result<Guesses, Limit> {
    let flows: Vec<_> =
        task.threads.groups.iter().map(|group| Flow::with_dependencies(&group.code, &[])).collect();
    let mut written = vec![BTreeSet::new(); task.cells.len()];
    let (mut rounds, mut room, mut is_cut) = (longest_chain(task), MAX_STATES, false);
    loop {
        // New values: the constants, and those that are computed.
        let mut new = [Vec::new(), Vec::new()];
        for (thread, &group) in task.cast.iter().enumerate() {
            let (mut seen, mut open) =
                (FxHashSet::default(), vec![Runner::new(task, thread, Rc::new([])).freed()]);
            while let Some(runner) = open.pop() {
                room = room.checked_sub(1).ok_or(Limit::Values)?;
                match runner.need {
                    Need::Nothing(Fate::Cut) => is_cut = true,
                    Need::Nothing(Fate::Overflowed) => return Err(Limit::Overflow),
                    _ => {}
                }
                let live = flows[group].live[runner.at].iter().map(|&it| runner.held(it));
                let live = live.flat_map(|(value, taint)| [value, taint.pick as i64]);
                let laps = runner.laps.iter().map(|&it| it.into());
                if runner.is_over() || !seen.insert((runner.at, Vec::from_iter(live.chain(laps)))) {
                    continue;
                }
                let values = match runner.need {
                    Need::Read(cell) => {
                        written[cell].iter().copied().chain([task.cells[cell].2]).collect()
                    }
                    Need::Choice => vec![0, 1],
                    Need::Write(cell, value) if !written[cell].contains(&value) => {
                        let op = &task.code(thread).instructions[runner.at].op;
                        new[usize::from(computes(op))].push((cell, value));
                        vec![0]
                    }
                    _ => vec![0],
                };
                for (value, mut next) in
                    values.iter().zip(std::iter::repeat_n(runner, values.len()))
                {
                    next.proceed(task, *value, Some(0), Taint::default());
                    open.push(next);
                }
            }
        }
        let added = match new {
            [constants, _] if !constants.is_empty() => constants,
            [_, computed] if computed.is_empty() || rounds == 0 => {
                return Ok(Guesses { values: written, is_cut });
            }
            [_, computed] => {
                rounds -= 1;
                computed
            }
        };
        for (cell, value) in added {
            if written[cell].insert(value) && written[cell].len() > MAX_VALUES {
                return Err(Limit::Values);
            }
        }
    }
}
