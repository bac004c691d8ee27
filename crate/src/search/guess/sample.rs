//! The explored states of one instance, and which of them satisfy an atom.
//!
//! Under TSO a cube describes the dual machine, where writes land at once and reads are stale. A
//! pending read holds in a state if its process could read that value in an earlier one, from which
//! only others have moved since.
//!
//! Invariant: where an answer is not exact it leans to "satisfied", which only costs a guess.

use rustc_hash::FxHashMap;

use super::atom::{Atom, Event};
use crate::machine::{Code, Exploration, UNDECIDED};
use crate::memory::Point;
use crate::model::{Identifier, Model, Process, Rational, Value};
use crate::solver::{Kind, Literal, Relation, Slot, effort};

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
    /// For each variable, whether it is weak and reads are stale.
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

    #[inline]
    fn word(&mut self, column: ColumnId, at: usize) -> u64 {
        self.columns[column].words[at].unwrap_or_else(|| self.fill(column, at))
    }

    fn fill(&mut self, column: ColumnId, at: usize) -> u64 {
        let atom = &self.columns[column].atom;
        effort::spend(150);
        if let Some(read) = atom.event.filter(|_| self.stale_reads) {
            let words = self.stale_read(atom, read);
            self.columns[column].words = words.iter().copied().map(Some).collect();
            return words[at];
        }
        let states = 64 * at..self.states.min(64 * (at + 1));
        let word = match (&atom.literals[..], atom.event, &atom.points[..]) {
            (&[Literal::In(cell, values)], None, []) if !self.is_delayed(cell) => {
                let position = self.position(cell);
                bits(states, |state| allows(values, self.exploration.cells(state)[position]))
            }
            _ => bits(states, |state| self.holds(atom, state)),
        };
        *self.columns[column].words[at].insert(word)
    }

    /// Whether the slot stands for memory only once the buffered writes to it have landed.
    fn is_delayed(&self, slot: Slot) -> bool {
        slot.is_cell() && self.delayed[slot.var()]
    }

    fn has_landed(&self, state: usize, literal: &Literal) -> bool {
        literal.slots().filter(|&slot| self.is_delayed(slot)).all(|cell| {
            (0..self.processes as Process).all(|it| self.buffered(state, it, cell).next().is_none())
        })
    }

    fn position(&self, cell: Slot) -> usize {
        self.exploration.layout().position(cell.to_cell())
    }

    /// The writes to `cell` in a process's buffer, oldest first.
    fn buffered(&self, state: usize, process: Process, cell: Slot) -> impl Iterator<Item = Code> {
        let (buffer, position) =
            (self.exploration.buffers(state)[usize::from(process)], self.position(cell));
        let writes = self.exploration.entries(buffer).flatten();
        writes.filter(move |write| write.0 as usize == position).map(|write| write.1)
    }

    fn holds(&self, atom: &Atom, state: usize) -> bool {
        let with = |code| {
            atom.literals.iter().all(|literal| self.is_true(literal, state, atom.event, code))
        };
        match atom.event {
            Some(Event { process, cell, .. }) if atom.points.contains(&Point::Newest) => {
                self.buffered(state, process, cell).last().is_some_and(with)
            }
            Some(Event { process, cell, .. }) => self.buffered(state, process, cell).any(with),
            None => {
                with(UNDECIDED)
                    && atom.points.iter().all(|point| match *point {
                        Point::Apart(process, cell, _) => {
                            self.buffered(state, process, cell).next().is_none()
                        }
                        _ => true,
                    })
            }
        }
    }

    fn stale_read(&self, atom: &Atom, read: Event) -> Vec<u64> {
        let (mut still, mut drained) = (1_u32 << read.process, Vec::new());
        for point in &atom.points {
            match *point {
                Point::Next(process) => still |= 1 << process,
                Point::Barrier(process) => {
                    still |= 1 << process;
                    drained.push(usize::from(process));
                }
                _ => {}
            }
        }
        let explored = &self.exploration;
        effort::spend(8 * self.states);
        let position = self.position(read.cell);
        let reads = |state| {
            drained.iter().all(|&process| explored.buffers(state)[process] == 0) && {
                let own = self.buffered(state, read.process, read.cell).last();
                let seen = own.unwrap_or(explored.cells(state)[position]);
                atom.literals.iter().all(|it| self.is_true(it, state, Some(read), seen))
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

    /// `value` is the code of the atom's event, if it has one.
    fn is_true(&self, literal: &Literal, state: usize, event: Option<Event>, value: Code) -> bool {
        let place = |slot: Slot| {
            self.position(event.filter(|_| !slot.is_cell()).map_or(slot, |it| it.cell))
        };
        let code = |slot: Slot| match slot.kind() {
            Kind::Process(process) => Code::from(process),
            Kind::Cell(_) => self.exploration.cells(state)[place(slot)],
            _ => value,
        };
        let decoded = |slot: Slot| match slot.kind() {
            Kind::Process(process) => Value::Proc(Identifier::of(process)),
            _ => self.exploration.value(place(slot), code(slot)),
        };
        let number = |slot| match decoded(slot) {
            Value::Number(number) => number,
            Value::Constructor(index) => Rational::from(i64::from(index)),
            _ => unreachable!("a linear constraint speaks of numbers"),
        };
        match literal {
            _ if !self.has_landed(state, literal) => false,
            Literal::In(slot, values) => allows(*values, code(*slot)),
            _ if literal.slots().any(|slot| code(slot) == UNDECIDED) => true,
            Literal::Compare(it) if matches!(it.relation, Relation::EQ | Relation::NE) => {
                it.relation.allows(code(it.left).cmp(&code(it.right)))
            }
            Literal::Compare(it) => it.relation.allows(decoded(it.left).cmp(&decoded(it.right))),
            Literal::Linear(linear) => linear.holds(number) != Ok(false),
        }
    }
}

fn allows(values: u64, code: Code) -> bool {
    code == UNDECIDED || values >> code & 1 == 1
}

fn bits(states: std::ops::Range<usize>, test: impl Fn(usize) -> bool) -> u64 {
    states.zip(0..).fold(0, |word, (state, at)| word | u64::from(test(state)) << at)
}
