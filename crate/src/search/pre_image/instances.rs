//! The ways to give a declaration's parameters processes of a cube, or new ones.
//!
//! Invariant: new processes are numbered in the order in which they appear, so no two instances
//! differ only in what they call them.

use smallvec::SmallVec;

use crate::memory::Graveyard;
use crate::model::{Formula, Process, TransitionId};
use crate::verdict::Reason;

const MAX_INSTANCES: usize = 100_000;

pub type Processes = SmallVec<[Process; 8]>;

/// A transition with a process for each parameter: `enter(#2)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Instance {
    pub transition: TransitionId,
    pub processes: Processes,
}

/// How many processes a cube may come to have.
#[derive(Clone, Copy, Debug)]
pub struct Room {
    pub size: usize,
    /// There are exactly `size` processes. If not, `size` is only a limit of the search.
    pub closed: bool,
}

impl Room {
    pub fn admits(self, processes: usize, dead: &mut Graveyard) -> bool {
        if processes > self.size && !self.closed {
            dead.give_up(Reason::ProcessLimit(self.size));
        }
        processes <= self.size
    }

    /// Each way to give `params` parameters distinct processes, where a cube has `named` already.
    /// Leaves out those that `formula` rules out by `p = #k`.
    pub fn instances(
        self,
        named: usize,
        params: usize,
        formula: &Formula,
        dead: &mut Graveyard,
    ) -> Vec<Processes> {
        let mut partial = vec![Processes::new()];
        for param in 0..params {
            let pin = if self.closed { formula.pins(param) } else { None };
            let mut longer = Vec::with_capacity(partial.len() * (named + 1));
            for prefix in &partial {
                let known = count(named, prefix);
                for process in 0..(known + usize::from(self.admits(known + 1, dead))) as Process {
                    if !prefix.contains(&process) && pin.is_none_or(|pin| pin == process) {
                        longer.push(prefix.iter().copied().chain([process]).collect());
                    }
                }
            }
            if longer.len() > MAX_INSTANCES {
                dead.give_up(Reason::TooLarge("the instances of one declaration"));
                longer.truncate(MAX_INSTANCES);
            }
            partial = longer;
        }
        partial
    }
}

/// How many processes a cube of `named` has once it also has `processes`.
pub fn count(named: usize, processes: &[Process]) -> usize {
    processes.iter().fold(named, |count, &process| count.max(usize::from(process) + 1))
}

/// Every tuple of `length` processes below `processes`, repeats allowed.
pub fn tuples(processes: usize, length: usize) -> impl Iterator<Item = Processes> {
    (0..processes.saturating_pow(length as u32)).map(move |mut rest| {
        let mut tuple = Processes::from_elem(0, length);
        for digit in tuple.iter_mut().rev() {
            (*digit, rest) = ((rest % processes) as Process, rest / processes);
        }
        tuple
    })
}
