//! The explored states, as rows of tables.
//!
//! Under PSO an event is a write in a buffer. Under TSO it is a stale read, and only the states with
//! empty buffers count.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::feature::Feature;
use super::fenced::{FENCE, Write, is_any_ahead};
use super::stale::{Outcomes, outcomes};
use super::table::{ANY, Table};
use super::vocabulary::Vocabulary;
use crate::fingerprint::fingerprint;
use crate::machine::{Code, UNDECIDED};
use crate::memory::{Behind, Claim, Point};
use crate::model::{Formula, Identifier, Process, Value};
use crate::search::Processes;
use crate::search::lemmas::locals::{Arrays, Block};
use crate::search::pre_image::instances::Room;
use crate::search::rambler::Rambler;
use crate::search::system::System;
use crate::solver::{Kind, Slot, ValueSet, effort};

/// In how many ways one state is looked at for one table.
const MAX_LOOKS: usize = 6;
/// The value of a cell that was never read.
pub const UNREAD: i64 = i64::MIN;

/// One way in which a state has an event: its value, whether it has its mark and, for a write, its
/// place among those of the state.
type Occurrence = (Code, bool, u16);

pub struct Sample {
    pub rambler: Rambler,
    /// Its states are reached from `init`, and not from a state that was only supposed.
    is_real: bool,
    /// The buffered writes and store fences of all states, each buffer's oldest first, and where each
    /// state's end.
    writes: Vec<Write>,
    ends: Vec<u32>,
    /// For each position, whether it is of finite type and `init` leaves it some values but not all.
    is_narrowed: Vec<bool>,
}

/// Where one of the numbers that a table's features are made of is found.
#[derive(Clone, Copy, PartialEq)]
enum Input {
    Slot(Slot),
    Flag(Feature),
}

/// The same, once the table's processes are laid over those of an instance.
enum Source {
    Cell(usize),
    /// A cell that is dead while the second has one of these values.
    Mortal(usize, usize, ValueSet),
    Fixed(i64),
    /// The value of an event on the cell at this position.
    Event(usize, usize),
    Mark(usize),
    Unbuffered(Process, usize),
    /// No write to this process's position is ahead of the place. With an event and a number, only
    /// those count that are at least so far past that event.
    NoneAhead((Process, u32), Behind, Option<(u8, u16)>),
    Absent(usize),
}

impl Sample {
    pub fn new(rambler: Rambler, is_real: bool) -> Sample {
        let is_narrowed = rambler.narrowed();
        let mut sample =
            Sample { rambler, is_real, writes: Vec::new(), ends: vec![0], is_narrowed };
        sample.refresh();
        sample
    }

    /// To be called once more states have been explored.
    pub fn refresh(&mut self) {
        let explored = &self.rambler.explored;
        for state in self.ends.len() - 1..explored.len() {
            for (&buffer, process) in explored.buffers(state).iter().zip(0..) {
                effort::spend(4);
                for entry in explored.entries(buffer) {
                    let entry = if entry.is_empty() { &[(FENCE, 0)] } else { entry };
                    self.writes.extend(entry.iter().map(|it| (process, it.0, it.1)));
                }
            }
            self.ends.push(self.writes.len() as u32);
        }
    }

    fn position(&self, cell: Slot) -> usize {
        self.rambler.explored.layout().position(cell.to_cell())
    }

    fn number(&self, position: usize, code: Code) -> i64 {
        match (code != UNDECIDED).then(|| self.rambler.explored.value(position, code)) {
            None => UNREAD,
            Some(Value::Constructor(index) | Value::Abstract(index)) => index.into(),
            Some(Value::Proc(identifier)) => identifier.0.into(),
            Some(Value::Number(number)) => *number.numer(),
        }
    }

    /// A cell that was never read, and that `init` allows only some of its constructors, takes one of
    /// those. With two kinds of thread, each would otherwise seem to start at any line.
    fn code(&self, state: usize, position: usize) -> Code {
        let explored = &self.rambler.explored;
        match explored.cells(state)[position] {
            UNDECIDED if self.is_narrowed[position] => {
                let options = explored.candidates(position);
                let mut random = fastrand::Rng::with_seed((state as u64) << 32 | position as u64);
                options[random.u32(..options.len() as u32) as usize]
            }
            code => code,
        }
    }

    /// The cell's value in memory.
    pub fn value(&self, state: usize, cell: Slot) -> i64 {
        let position = self.position(cell);
        self.number(position, self.code(state, position))
    }

    pub fn is_drained(&self, state: usize) -> bool {
        self.rambler.explored.buffers(state).iter().all(|&it| it == 0)
    }

    fn writes(&self, state: usize) -> &[Write] {
        &self.writes[self.ends[state] as usize..self.ends[state + 1] as usize]
    }

    /// The writes to one position in a process's buffer, oldest first, each with its place.
    fn buffered(
        &self,
        state: usize,
        process: Process,
        position: usize,
    ) -> impl Iterator<Item = (Code, u16)> {
        let writes = self.writes(state).iter().zip(0..);
        writes
            .filter(move |(it, _)| (it.0, it.1 as usize) == (process, position))
            .map(|it| (it.0.2, it.1))
    }

    /// A cell that was never read counts as its first constructor.
    pub fn local_state(&self, arrays: &Arrays, state: usize, process: Process) -> Block {
        arrays.cells(process).map(|cell| 1 << self.value(state, cell).max(0)).collect()
    }

    /// The outcomes of these reads by one process: without a fence before them, and with one.
    fn stale(&self, reads: &[(Process, usize)]) -> [Outcomes; 2] {
        let (reader, positions): (_, Vec<_>) = (reads[0].0, reads.iter().map(|it| it.1).collect());
        let read = |state, position| {
            let own = self.buffered(state, reader, position).last();
            own.map_or(self.rambler.explored.cells(state)[position], |it| it.0)
        };
        [false, true].map(|fenced| outcomes(&self.rambler, reader, &positions, fenced, read))
    }

    /// The ways to lay a table's processes over the instance's.
    fn looks(&self, system: &System, processes: usize) -> Vec<Processes> {
        let size = self.rambler.processes();
        // Where processes are interchangeable and all states are there, one way is as good as all.
        if system.pinned || self.is_real && self.rambler.is_finished() && !system.ordered {
            return vec![(0..processes as Process).collect()];
        }
        let room = Room { size, closed: true };
        let mut looks =
            room.instances(size, processes, &Formula::Const(true), &mut Default::default());
        // `Rng::shuffle` would give another order in wasm.
        let mut random = fastrand::Rng::with_seed(0);
        (1..looks.len()).for_each(|at| looks.swap(at, random.u64(..=at as u64) as usize));
        looks
    }

    pub fn states(&self) -> impl Iterator<Item = usize> {
        self.rambler.states.iter().map(|&it| it as usize)
    }

    /// Adds the rows of this instance's states, but for the first `done`.
    pub fn fill(&self, words: &Vocabulary, table: &mut Table, done: usize) {
        let Vocabulary { system, arrays, locals, .. } = words;
        if self.rambler.processes() < table.shape.processes || table.shape.absences && !self.is_real
        {
            return;
        }
        let mut inputs = Vec::new();
        let mut input = |wanted| {
            inputs.iter().position(|&it| it == wanted).unwrap_or_else(|| {
                inputs.push(wanted);
                inputs.len() - 1
            })
        };
        let mut recipes = Vec::new();
        for &feature in &table.features {
            let own: SmallVec<[_; 2]> = feature.slots().map(|it| input(Input::Slot(it))).collect();
            let first = own.first().copied().unwrap_or_else(|| input(Input::Flag(feature)));
            recipes.push((feature, first, own.last().copied().unwrap_or(first)));
        }
        let is_stale = system.rules.delays_reads();
        // A state that is already there may have gained stale values.
        let states =
            self.states().skip(if is_stale && !table.shape.events.is_empty() { 0 } else { done });
        let states: Vec<usize> = states.filter(|&it| !is_stale || self.is_drained(it)).collect();
        let mut looks = self.looks(system, table.shape.processes);
        if is_stale && !table.shape.events.is_empty() {
            // Each look has its stale values to work out.
            looks.truncate(MAX_LOOKS);
        }
        // A given write is in few states, so more looks cost little.
        let turns = looks.len().div_ceil(if is_stale {
            MAX_LOOKS
        } else {
            MAX_LOOKS << (2 * table.shape.events.len())
        });
        let (mut seen, mut numbers, mut row) = (FxHashSet::default(), Vec::new(), Vec::new());
        for (nth, look) in looks.iter().enumerate() {
            let events: SmallVec<[_; 2]> = (table.shape.events.iter())
                .map(|&(process, cell)| {
                    (look[usize::from(process)], self.position(cell.renamed(look)))
                })
                .collect();
            let stale = (is_stale && !events.is_empty()).then(|| self.stale(&events));
            let sources: Vec<_> =
                inputs.iter().map(|&it| self.source(words, it, look, &events)).collect();
            for &state in states.iter().skip(nth % turns).step_by(turns) {
                effort::spend(4);
                let lacks = |&(process, position): &(Process, usize)| {
                    self.buffered(state, process, position).next().is_none()
                };
                if !is_stale && events.iter().any(lacks) {
                    continue;
                }
                let code = |position| self.code(state, position);
                let everyone =
                    (0..self.rambler.processes() as Process).filter(|_| table.shape.absences);
                let present: Vec<Block> =
                    everyone.map(|it| self.local_state(arrays, state, it)).collect();
                for found in self.occurrences(state, &events, stale.as_ref()) {
                    numbers.clear();
                    numbers.extend(sources.iter().map(|source| match *source {
                        Source::Cell(position) => self.number(position, code(position)),
                        Source::Mortal(position, control, dead) => {
                            let is_dead = dead
                                .checked_shr(code(control).into())
                                .is_some_and(|it| it & 1 == 1);
                            if is_dead { UNREAD } else { self.number(position, code(position)) }
                        }
                        Source::Fixed(number) => number,
                        Source::Event(id, position) => self.number(position, found[id].0),
                        Source::Mark(id) => found[id].1.into(),
                        Source::Unbuffered(process, position) => {
                            self.buffered(state, process, position).next().is_none().into()
                        }
                        Source::NoneAhead(lane, place, since) => {
                            let at = |id: u8| found[usize::from(id)].2;
                            let place =
                                if let Behind::Write(id) = place { at(id) } else { u16::MAX };
                            let first = since.map_or(0, |(id, past)| at(id) + past);
                            (!is_any_ahead(self.writes(state), lane, first.into(), place.into()))
                                .into()
                        }
                        Source::Absent(index) => (!present.contains(&locals[index])).into(),
                    }));
                    effort::spend(12 + 3 * numbers.len());
                    if seen.insert(fingerprint(&numbers)) {
                        effort::spend(20 + 2 * recipes.len());
                        row.clear();
                        row.extend(recipes.iter().map(|&(feature, a, b)| {
                            match (numbers[a], numbers[b]) {
                                (UNREAD, _) | (_, UNREAD) => ANY,
                                (a, b) => feature.answer(a, b),
                            }
                        }));
                        table.add(&row);
                    }
                }
            }
        }
    }

    fn source(
        &self,
        words: &Vocabulary,
        input: Input,
        look: &[Process],
        events: &[(Process, usize)],
    ) -> Source {
        match input {
            Input::Slot(slot) => match slot.renamed(look).kind() {
                Kind::Process(process) => Source::Fixed(Identifier::of(process).0.into()),
                Kind::Event(id) => Source::Event(id.into(), events[usize::from(id)].1),
                _ => {
                    let position = self.position(slot.renamed(look));
                    match words.liveness.of(slot.renamed(look)) {
                        Some((control, dead)) => {
                            Source::Mortal(position, self.position(control), dead)
                        }
                        None => Source::Cell(position),
                    }
                }
            },
            Input::Flag(Feature::Mark(Point::Apart(process, cell, _), _)) => {
                Source::Unbuffered(look[usize::from(process)], self.position(cell.renamed(look)))
            }
            Input::Flag(Feature::Mark(Point::Ahead(process, place, claim), id)) => {
                let position = match claim {
                    Claim::Lacks(cell) => self.position(cell.renamed(look)),
                    _ => events[usize::from(id.unwrap_or(0))].1,
                };
                let since = id.map(|id| (id, u16::from(claim == Claim::EndsAt)));
                Source::NoneAhead((look[usize::from(process)], position as u32), place, since)
            }
            Input::Flag(Feature::Mark(_, Some(id))) => Source::Mark(id.into()),
            Input::Flag(Feature::Absent(index)) => Source::Absent(index),
            Input::Flag(_) => unreachable!("any other feature has a slot"),
        }
    }

    /// Each way in which the state has all the events.
    fn occurrences(
        &self,
        state: usize,
        events: &[(Process, usize)],
        stale: Option<&[Outcomes; 2]>,
    ) -> SmallVec<[[Occurrence; 2]; 4]> {
        let lane = |&(process, position): &(Process, usize)| {
            let mut writes: SmallVec<[Occurrence; 4]> = self
                .buffered(state, process, position)
                .map(|(code, at)| (code, false, at))
                .collect();
            writes.last_mut().into_iter().for_each(|newest| newest.1 = true);
            writes
        };
        match (events, stale) {
            ([], _) => [[(0, false, 0); 2]].into_iter().collect(),
            (_, Some([any, fenced])) => {
                let of =
                    |it: &[Code; 2]| [(it[0], fenced[state].contains(it), 0), (it[1], true, 0)];
                any[state].iter().chain(&fenced[state]).map(of).collect()
            }
            ([only], _) => lane(only).into_iter().map(|it| [it; 2]).collect(),
            ([first, second, ..], _) => {
                let with_later = |(at, write)| {
                    let skipped = if first == second { at + 1 } else { 0 };
                    lane(second).into_iter().skip(skipped).map(move |it| [write, it])
                };
                lane(first).into_iter().enumerate().flat_map(with_later).collect()
            }
        }
    }
}
