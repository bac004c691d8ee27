//! Bugs that need more processes than the small instances have: walks in large ones.
//!
//! Invariant: it can only find a run, which has been replayed. Its silence means nothing.

use super::rambler::Rambler;
use super::system::System;
use crate::machine::Run;

const SIZES: [usize; 4] = [8, 12, 6, 16];
/// How many walks each size gets in its first turn. Later turns are longer.
const WALKS: usize = 6;
const MAX_BYTES: usize = 16 << 20;

pub struct Crowd {
    system: System,
    turn: usize,
    /// The instance whose turn it is, and how many walks it has left.
    instance: Option<(Rambler, usize)>,
}

impl Crowd {
    pub fn new(system: System) -> Crowd {
        Crowd { system, turn: 0, instance: None }
    }

    pub fn bytes(&self) -> usize {
        self.instance.as_ref().map_or(0, |it| it.0.bytes())
    }

    pub fn step(&mut self) -> Option<Run> {
        let Some((rambler, walks)) = &mut self.instance else {
            let size = SIZES[self.turn % SIZES.len()].min(self.system.room.size);
            let walks = WALKS * (1 + self.turn / SIZES.len());
            self.turn += 1;
            self.instance =
                Rambler::new(&self.system, size, self.turn as u64).map(|it| (it, walks));
            return None;
        };
        rambler.walk();
        *walks -= 1;
        let run = rambler.counterexample(&self.system);
        if *walks == 0 || rambler.bytes() > MAX_BYTES {
            self.instance = None;
        }
        run
    }
}
