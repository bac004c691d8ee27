//! What a dropped lemma teaches.
//!
//! A lemma is dropped for a plausible state with a step into it: one whose every view has been seen,
//! so that no lemma can exclude it. Then no lemma that excludes what follows from that state can be
//! proved either, even if it is true. So all that follows is added to the tables, as if it had been
//! seen, and the miner offers weaker lemmas.

use super::feature::{Feature, TRUE};
use super::fenced;
use super::states::Sample;
use super::view::Reading;
use super::{Miner, Pattern};
use crate::memory::{Cube, Point, members};
use crate::model::{Process, Sort, Value};
use crate::search::Cause;
use crate::search::lemmas::cases::Cases;
use crate::search::lemmas::known::Known;
use crate::search::lemmas::narrow;
use crate::search::rambler::Rambler;
use crate::solver::{Fact, Slot, Solution};

/// How many states are explored from a plausible one.
const STATES: usize = 400;
/// How many states of one case are tried in search of a harmless one.
const EXAMPLES: u64 = 3;

/// What followed from a plausible state.
#[derive(Debug, PartialEq)]
pub enum Sequel {
    /// No state of the machine was found for it.
    Unknown,
    Harmless,
    /// Only a lemma of some other kind can exclude it, so nothing is learnt from it.
    Unsafe,
}

impl Miner {
    /// Adds the rows of the states that follow from one of `case`. `plausible` is a part of it.
    pub fn imagine(&mut self, case: &Cube, plausible: &Cube, known: &Known) -> Sequel {
        let state = match self.words.system.rules.lands_apart() {
            true => self.example(&self.with_no_other_writes(case), known, usize::MAX, 0),
            false => Some(plausible.clone()),
        };
        self.follow(state)
    }

    /// Looks for a state of `case` that no lemma on `processes` processes excludes, and from which
    /// nothing bad follows. If there is one, adds the rows of what does.
    ///
    /// A lemma that is stronger than it need be, such as "a queue with one member has no other", asks
    /// for others on ever more processes. This drops it at the first.
    pub fn excuse(&mut self, case: &Cube, known: &Known, processes: usize) -> bool {
        let is_stale = self.words.system.rules.delays_reads() && !case.pending.events.is_empty();
        let case = self.with_no_other_writes(case);
        for seed in (0..EXAMPLES).filter(|_| !is_stale) {
            let state = self.example(&case, known, processes, seed);
            match self.follow(state) {
                Sequel::Unsafe => {}
                other => return other == Sequel::Harmless,
            }
        }
        false
    }

    fn follow(&mut self, state: Option<Cube>) -> Sequel {
        let Some(mut rambler) = state.and_then(|it| self.suppose(&it)) else {
            return Sequel::Unknown;
        };
        while !rambler.is_finished()
            && rambler.states.len() < STATES
            && !rambler.explored.has_met_unsafe()
        {
            rambler.widen(8);
            rambler.walk();
        }
        if rambler.explored.has_met_unsafe() {
            return Sequel::Unsafe;
        }
        let sample = Sample::new(rambler, false);
        self.tables.iter_mut().for_each(|table| sample.fill(&self.words, table, 0));
        self.imagined.push(sample);
        Sequel::Harmless
    }

    /// The part of a cube in which the buffers hold nothing but its events: not even a store fence.
    fn with_no_other_writes(&self, cube: &Cube) -> Cube {
        let mut exact = cube.clone();
        for cell in self.words.cells(cube.processes).filter(|it| self.words.system.lags(it.var())) {
            for process in 0..cube.processes as Process {
                let lane = cube
                    .pending
                    .events
                    .iter()
                    .filter(|it| (it.process, it.cell) == (process, cell));
                match lane.min_by_key(|it| it.later.count_ones()) {
                    Some(last) => exact.pending.mark(Point::Newest, last.bit()),
                    None => exact.pending.mark(Point::Apart(process, cell, cell), 0),
                }
            }
        }
        let writes: Vec<_> = cube.pending.events.iter().map(|it| (it.process, it.id)).collect();
        for feature in fenced::features(&self.words, cube.processes, &writes) {
            if let Feature::Mark(point, id) = feature {
                exact.pending.mark(point, id.map_or(0, |id| 1 << id));
            }
        }
        exact
    }

    /// An exploration that starts from a state of the cube.
    fn suppose(&self, cube: &Cube) -> Option<Rambler> {
        let size = if self.words.system.room.closed {
            self.words.system.room.size
        } else {
            cube.processes.max(1)
        };
        (size == cube.processes.max(1)).then_some(())?;
        let solution = Solution::find(&cube.values, size)?;
        let value = |slot: Slot| match (
            self.words.system.model.vars[slot.var()].sort,
            solution.value(slot),
        ) {
            (Sort::Enum(_), Value::Number(index)) => Value::Constructor(index.to_integer() as u32),
            (_, value) => value,
        };
        let place = |cell: Slot| cell.renamed(&solution.numbering).to_cell();
        let mut cells: Vec<_> = self.words.cells(size).map(|it| (place(it), value(it))).collect();
        cells.sort_by_cached_key(|(cell, _)| {
            (cell.var, usize::from(u16::from_be_bytes(cell.indices)))
        });
        let mut events = cube.pending.events.clone();
        events.retain(|_| self.words.system.rules.lands_apart());
        events.sort_by_cached_key(|it| it.later.count_zeros() as usize);
        let writes = events.iter().map(|it| {
            (solution.numbering[usize::from(it.process)], place(it.cell), value(it.value()))
        });
        let mut rambler = self.words.rambler(size)?;
        let cells: Vec<Value> = cells.into_iter().map(|it| it.1).collect();
        rambler.suppose(&cells, &writes.collect::<Vec<_>>())?;
        Some(rambler)
    }

    /// Adds a row for a state of `lemma` that `cause` leads to from the state `before`.
    pub fn admit_successor(
        &mut self,
        pattern: &Pattern,
        lemma: &Cube,
        before: &Cube,
        cause: &Cause,
        cases: &Cases,
    ) {
        let (Cause::Fire(instance) | Cause::Land(instance)) = cause else { return };
        let updates = &cases.system.model.transitions[instance.transition].updates;
        let may_change = |slot: Slot| {
            slot.event_id().is_some() || updates.iter().any(|it| it.target.var == slot.var())
        };
        let follows = |after: &Cube| {
            let mut pre = cases.pre_image(after.clone());
            pre.by(cause);
            pre.children.into_iter().any(|child| {
                let mut both = child.branch.cube.values;
                before.values.literals().all(|it| both.add(Fact::Literal(it)).is_ok())
                    && both.check().is_ok()
            })
        };
        self.admit(pattern, lemma, before, may_change, follows);
    }

    /// Adds a row for a state of `lemma` that `suits`. It is like `like`, but in the slots that
    /// `may_differ`.
    pub fn admit(
        &mut self,
        pattern: &Pattern,
        lemma: &Cube,
        like: &Cube,
        may_differ: impl Fn(Slot) -> bool,
        suits: impl Fn(&Cube) -> bool,
    ) {
        let table = &mut self.tables[pattern.table];
        let mut reading =
            Reading::new(like, &self.words.arrays.any(), &self.words.arrays, &self.words.locals);
        let mut state = lemma.clone();
        let mut answer = |(at, &feature): (usize, &Feature)| {
            let demanded =
                pattern.demands.iter().find(|it| it.0 == at).map_or(feature.all(), |it| it.1);
            let likely = reading.possible(feature) & demanded;
            if feature.slots().next().is_none() {
                return u8::from(likely == TRUE);
            } else if likely.is_power_of_two()
                && !feature.slots().any(|it| !it.is_process() && may_differ(it))
            {
                return likely.ilog2() as u8;
            }
            // The lemma has lost an event whose value it does not ask about.
            let is_there = |id| lemma.pending.all() >> id & 1 == 1;
            let can_ask = feature.slots().filter_map(Slot::event_id).all(is_there);
            let fits = |&answer: &u8| {
                let mut narrower = state.clone();
                let mut literals = feature.literals(1 << answer).into_iter();
                let fits =
                    literals.all(|it| narrow(&mut narrower, Fact::Literal(it))) && suits(&narrower);
                fits.then(|| state = narrower).is_some()
            };
            let found =
                members(likely).chain(members(demanded & !likely)).filter(|_| can_ask).find(fits);
            found.unwrap_or(demanded.trailing_zeros() as u8)
        };
        let row: Vec<u8> = table.features.iter().enumerate().map(&mut answer).collect();
        table.add(&row);
    }
}
