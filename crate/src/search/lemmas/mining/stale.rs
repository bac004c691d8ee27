//! What pending reads could return under TSO.
//!
//! A cube there follows `memory::dual`. A read that is pending in a state takes a value that its
//! process could read in an earlier one, from which only others have moved since. Of two reads, the
//! second is made no earlier than the first.

use std::collections::VecDeque;

use smallvec::SmallVec;

use crate::machine::Code;
use crate::model::Process;
use crate::search::rambler::Rambler;
use crate::solver::effort;

/// How many outcomes are kept for one state, for each read.
const MAX_OUTCOMES: usize = 4;

/// For each state, the values of the first read and of the last.
pub type Outcomes = Vec<SmallVec<[[Code; 2]; MAX_OUTCOMES]>>;

/// The outcomes of one read, or two, of the cells at `positions`. `read` says what the reader sees
/// at a position in a state. If it is `fenced`, its buffer is empty at the first read.
pub fn outcomes(
    rambler: &Rambler,
    reader: Process,
    positions: &[usize],
    fenced: bool,
    read: impl Fn(usize, usize) -> Code,
) -> Outcomes {
    let states = || rambler.states.iter().map(|&it| it as usize);
    let can_begin =
        |&state: &usize| !fenced || rambler.explored.buffers(state)[usize::from(reader)] == 0;
    let made = states().filter(can_begin).map(|state| (state, [read(state, positions[0]); 2]));
    let first = spread(rambler, reader, made.collect(), MAX_OUTCOMES);
    let Some(&second) = positions.get(1) else { return first };
    let then = |state: usize| {
        let last = read(state, second);
        first[state].iter().map(move |it| (state, [it[0], last]))
    };
    spread(rambler, reader, states().flat_map(then).collect(), 3 * MAX_OUTCOMES)
}

/// Carries each outcome from its state along the moves of all but the reader.
fn spread(
    rambler: &Rambler,
    reader: Process,
    mut queue: VecDeque<(usize, [Code; 2])>,
    most: usize,
) -> Outcomes {
    let mut all: Outcomes = vec![SmallVec::new(); rambler.explored.len()];
    queue.iter().for_each(|&(state, outcome)| all[state].push(outcome));
    while let Some((state, outcome)) = queue.pop_front() {
        effort::spend(15);
        for exit in rambler.exits(state).iter().filter(|it| it.actor != Some(reader)) {
            let own = &mut all[exit.state as usize];
            if own.len() < most && !own.contains(&outcome) {
                own.push(outcome);
                queue.push_back((exit.state as usize, outcome));
            }
        }
    }
    all
}
