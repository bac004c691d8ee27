//! The explored states of one instance, and which of them satisfy an atom.
//!
//! Under TSO a cube follows `memory::dual`, which puts the delay in the reads and not the writes. A
//! pending read holds in a state if its process could read that value in an earlier one, from which
//! only others have moved since.
//!
//! Invariant: where an answer is not exact it leans to "satisfied", which only costs a guess.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::atom::{Atom, Event};
use super::probe::Probe;
use crate::machine::{Code, Exploration, UNDECIDED};
use crate::memory::Point;
use crate::model::{Model, Process};
use crate::solver::{Literal, Slot, effort};

const MAX_COLUMN_BYTES: usize = 24 << 20;

/// An index into the columns of a sample.
pub type ColumnId = usize;

/// Which states satisfy one atom, 64 to a word. Words are worked out as they are needed.
struct Column {
    atom: Atom,
    words: Vec<Option<u64>>,
}

pub struct Sample {
    pub exploration: Exploration,
    pub processes: usize,
    stale_reads: bool,
    /// For each variable, whether its cells stand for memory only once all writes to them have landed.
    delayed: Vec<bool>,
    columns: Vec<Column>,
    index: FxHashMap<Atom, ColumnId>,
    /// How many states there were when the columns were last used.
    states: usize,
}

impl Sample {
    pub fn new(mut exploration: Exploration, model: &Model, stale_reads: bool) -> Sample {
        if stale_reads {
            exploration.keep_graph();
        }
        let processes = exploration.layout().processes;
        Sample {
            exploration,
            processes,
            stale_reads,
            delayed: model.vars.iter().map(|var| var.weak && stale_reads).collect(),
            columns: Vec::new(),
            index: FxHashMap::default(),
            states: 0,
        }
    }

    pub fn bytes(&self) -> usize {
        self.exploration.bytes()
            + self.columns.len() * self.states.div_ceil(64) * size_of::<Option<u64>>()
    }

    /// Forgets what new states have outdated, or everything if there is too much of it.
    pub fn refresh(&mut self) {
        if self.bytes() > self.exploration.bytes() + MAX_COLUMN_BYTES {
            (self.columns, self.index) = Default::default();
        }
        let states = self.exploration.len();
        if states != self.states {
            for column in &mut self.columns {
                let is_stale_read = self.stale_reads && column.atom.event.is_some();
                column.words.truncate(if is_stale_read { 0 } else { self.states / 64 });
                column.words.resize(states.div_ceil(64), None);
            }
            self.states = states;
        }
    }

    /// For an atom over this instance's own processes.
    pub fn column(&mut self, atom: Atom) -> ColumnId {
        effort::spend(40);
        *self.index.entry(atom).or_insert_with_key(|atom| {
            self.columns
                .push(Column { atom: atom.clone(), words: vec![None; self.states.div_ceil(64)] });
            self.columns.len() - 1
        })
    }

    /// The first state that satisfies all of `columns`.
    pub fn find(&mut self, columns: &[ColumnId]) -> Option<usize> {
        (0..self.states.div_ceil(64)).find_map(|at| {
            effort::spend(1);
            let all = u64::MAX >> (64 * (at + 1)).saturating_sub(self.states);
            let left = columns.iter().try_fold(all, |left, &column| {
                Some(left & self.word(column, at)).filter(|&it| it != 0)
            })?;
            Some(64 * at + left.trailing_zeros() as usize)
        })
    }

    /// How many states satisfy the atom, out of a few hundred spread over all of them.
    pub fn frequency(&mut self, column: ColumnId) -> u32 {
        let words = self.states.div_ceil(64);
        (0..words).step_by(words / 16 + 1).map(|at| self.word(column, at).count_ones()).sum()
    }

    pub fn satisfies(&mut self, state: usize, column: ColumnId) -> bool {
        self.word(column, state / 64) >> (state % 64) & 1 == 1
    }

    #[inline(always)]
    fn word(&mut self, column: ColumnId, at: usize) -> u64 {
        self.columns[column].words[at].unwrap_or_else(|| self.fill(column, at))
    }

    fn fill(&mut self, column: ColumnId, at: usize) -> u64 {
        let atom = &self.columns[column].atom;
        effort::spend(150);
        let test = Test::new(self, atom);
        if let Some(read) = atom.event.filter(|_| self.stale_reads) {
            let words = self.stale_read(&test, read);
            drop(test);
            self.columns[column].words = words.iter().copied().map(Some).collect();
            return words[at];
        }
        let states = 64 * at..self.states.min(64 * (at + 1));
        let word = match (&test.probes[..], atom.event, &test.unbuffered[..]) {
            // Nearly all the time goes here.
            ([only], None, []) => bits(states, |state| {
                only.holds(&self.exploration, self.exploration.cells(state), UNDECIDED)
            }),
            (_, None, _) => bits(states, |state| self.passes(&test, state, UNDECIDED)),
            (_, Some(Event { process, cell, .. }), _) => bits(states, |state| {
                let mut writes = self.buffered(state, process, self.position(cell));
                match atom.points.contains(&Point::Newest) {
                    true => writes.last().is_some_and(|code| self.passes(&test, state, code)),
                    false => writes.any(|code| self.passes(&test, state, code)),
                }
            }),
        };
        drop(test);
        *self.columns[column].words[at].insert(word)
    }

    fn position(&self, cell: Slot) -> usize {
        self.exploration.layout().position(cell.to_cell())
    }

    /// The writes to one position in a process's buffer, oldest first.
    fn buffered(
        &self,
        state: usize,
        process: Process,
        position: usize,
    ) -> impl Iterator<Item = Code> {
        let buffer = self.exploration.buffers(state)[usize::from(process)];
        let writes = self.exploration.entries(buffer).flatten();
        writes.filter(move |write| write.0 as usize == position).map(|write| write.1)
    }

    /// `event` is the code of the value of the atom's event, if it has one.
    fn passes(&self, test: &Test, state: usize, event: Code) -> bool {
        let cells = self.exploration.cells(state);
        test.probes.iter().all(|probe| probe.holds(&self.exploration, cells, event))
            && test.unbuffered.iter().all(|it| self.buffered(state, it.0, it.1).next().is_none())
    }

    fn stale_read(&self, test: &Test, read: Event) -> Vec<u64> {
        let (mut still, mut drained) = (1_u32 << read.process, Vec::new());
        for point in &test.atom.points {
            match *point {
                Point::Next(process) => still |= 1 << process,
                Point::Barrier(process) => {
                    still |= 1 << process;
                    drained.push(usize::from(process));
                }
                _ => {}
            }
        }
        let (explored, position) = (&self.exploration, self.position(read.cell));
        effort::spend(8 * self.states);
        let reads = |state| {
            drained.iter().all(|&process| explored.buffers(state)[process] == 0) && {
                let own = self.buffered(state, read.process, position).last();
                self.passes(test, state, own.unwrap_or(explored.cells(state)[position]))
            }
        };
        let mut stack: Vec<usize> = (0..self.states).filter(|&state| reads(state)).collect();
        let mut reached = vec![false; self.states];
        stack.iter().for_each(|&state| reached[state] = true);
        while let Some(from) = stack.pop() {
            for next in explored.successors(from) {
                let to = next.state as usize;
                if !reached[to] && next.actor.is_none_or(|actor| still >> actor & 1 == 0) {
                    reached[to] = true;
                    stack.push(to);
                }
            }
        }
        reached.chunks(64).map(|chunk| bits(0..chunk.len(), |at| chunk[at])).collect()
    }
}

/// An atom, with its cells looked up.
struct Test<'a> {
    atom: &'a Atom,
    probes: SmallVec<[Probe<'a>; 1]>,
    /// The processes that must have no write to a position in their buffers.
    unbuffered: Vec<(Process, usize)>,
}

impl<'a> Test<'a> {
    fn new(sample: &Sample, atom: &'a Atom) -> Self {
        let probe =
            |literal| Probe::new(&sample.exploration, literal, atom.event.map(|it| it.cell));
        let mut unbuffered = Vec::new();
        for slot in atom.literals.iter().flat_map(Literal::slots) {
            if slot.is_cell() && sample.delayed[slot.var()] {
                unbuffered
                    .extend((0..sample.processes as Process).map(|it| (it, sample.position(slot))));
            }
        }
        for point in &atom.points {
            if let Point::Apart(process, cell, _) = *point {
                unbuffered.push((process, sample.position(cell)));
            }
        }
        Test { atom, probes: atom.literals.iter().map(probe).collect(), unbuffered }
    }
}

#[inline(always)]
fn bits(states: std::ops::Range<usize>, test: impl Fn(usize) -> bool) -> u64 {
    let mut word = 0;
    for state in states.rev() {
        word = word << 1 | u64::from(test(state));
    }
    word
}
