//! Which values each instruction can meet.
//!
//! Each thread is run on its own, with each load giving any value that some store can write, until no
//! store writes a new one. Where the values grow too many, they become unknown.
//!
//! Invariant: whatever happens in a run, under any memory model, is among the situations found.

use std::collections::{BTreeMap, BTreeSet};

use super::effects::{FLAGS, Frame, MEMORY, Meaning};
use super::expr::{Expr, Slot};
use super::instruction::{Address, Instruction};
use crate::languages::litmus::location::{Found, Layout, Location};
use crate::languages::litmus::word::signed;
use crate::model::Op;

/// The most values that are kept for a location, and states for an instruction.
const MAX_VALUES: usize = 40;
const MAX_STATES: usize = 300;
/// The slots that may be copied before it is given up, and nothing is known.
const EFFORT: usize = 3_000_000;

/// The value of each slot. `None` for one that is unknown, or that will not be read.
pub type State = Vec<Option<i64>>;

/// What a location can hold. `None` for anything.
pub type Range = Option<BTreeSet<i64>>;

pub struct Thread<'s> {
    pub code: Vec<Instruction<'s>>,
    pub frame: Frame,
    pub meanings: Vec<Meaning>,
    /// Before each instruction and at the end: whether each slot may be read.
    pub live: Vec<Vec<bool>>,
    pub start: State,
}

/// Where an operand in memory leads.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Target {
    /// The instruction has no such operand.
    None,
    /// With its address, if that is worked out.
    Cell(Location, Option<i64>),
    /// Into the middle of a cell.
    Inside,
    Astray,
}

/// The states in which an instruction can run, for each thing that it can access.
pub type Situations = BTreeMap<Target, BTreeSet<State>>;

pub struct Values {
    /// For each thread, and each of its instructions.
    pub situations: Vec<Vec<Situations>>,
    /// What is written to each location.
    pub written: BTreeMap<Location, Range>,
    /// Those that are written and lie near -2^63, even where a location's are too many to keep.
    pub lowest: Vec<i64>,
}

impl<'s> Thread<'s> {
    pub fn new(code: Vec<Instruction<'s>>, frame: Frame, start: State) -> Self {
        let meanings: Vec<_> =
            code.iter().enumerate().map(|(at, it)| frame.meaning(it, at)).collect();
        let mut live = vec![vec![false; frame.slots()]; code.len() + 1];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (at, meaning) in meanings.iter().enumerate().rev() {
                let mut read: BTreeSet<Slot> =
                    meaning.address.iter().flat_map(Expr::slots).collect();
                for effect in &meaning.effects {
                    let tested = effect.when.iter().flat_map(|it| &it.0);
                    read.extend(
                        tested.chain(effect.sets.iter().map(|it| &it.1)).flat_map(Expr::slots),
                    );
                    let is_kept = |&slot: &Slot| {
                        live[effect.next][slot] && effect.sets.iter().all(|it| it.0 != slot)
                    };
                    read.extend((0..frame.slots()).filter(is_kept));
                }
                for slot in read.into_iter().filter(|&it| it != MEMORY) {
                    has_grown |= !std::mem::replace(&mut live[at][slot], true);
                }
            }
        }
        Thread { code, frame, meanings, live, start }
    }

    /// Whether a jump back can lead to the instruction a second time.
    pub fn repeats(&self, index: usize) -> bool {
        self.meanings[index..].iter().flat_map(|it| &it.effects).any(|it| it.next <= index)
    }
}

/// Says whether that was new.
fn include(range: &mut Range, value: Option<i64>) -> bool {
    let Some(values) = range else { return false };
    let is_new = value.is_none_or(|it| values.insert(it));
    if value.is_none() || values.len() > MAX_VALUES {
        *range = None;
    }
    is_new
}

struct Pass<'p> {
    layout: &'p Layout,
    start: &'p dyn Fn(&Location) -> i64,
    /// What loads can see, besides the start values.
    memory: BTreeMap<Location, Range>,
    /// Nothing is known of any value.
    is_blind: bool,
    effort: usize,
    /// Each with whether its instruction repeats.
    writes: BTreeSet<(bool, Location, Option<i64>)>,
}

pub fn values(threads: &[Thread], layout: &Layout, start: &dyn Fn(&Location) -> i64) -> Values {
    let pass = |is_blind| Pass {
        layout,
        start,
        memory: BTreeMap::new(),
        is_blind,
        effort: 0,
        writes: BTreeSet::new(),
    };
    pass(false)
        .settle(threads)
        .or_else(|| pass(true).settle(threads))
        .expect("a blind pass has no limit")
}

impl Pass<'_> {
    fn settle(mut self, threads: &[Thread]) -> Option<Values> {
        // A value comes of a chain of stores, in which one that does not repeat stands at most once.
        let once = |it: &Thread| {
            (0..it.code.len()).filter(|&at| it.code[at].writes_memory() && !it.repeats(at)).count()
        };
        let mut rounds: usize = threads.iter().map(once).sum();
        loop {
            let situations = threads
                .iter()
                .enumerate()
                .map(|(index, it)| self.run(index, it))
                .collect::<Option<_>>()?;
            let writes = std::mem::take(&mut self.writes);
            if self.learn(&writes, true) {
                continue;
            }
            if rounds > 0 && self.learn(&writes, false) {
                rounds -= 1;
                continue;
            }
            let lowest =
                writes.iter().filter_map(|it| it.2).filter(|&it| it < i64::MIN / 2).collect();
            let mut written = BTreeMap::new();
            for (_, location, value) in writes {
                include(written.entry(location).or_insert(Some(BTreeSet::new())), value);
            }
            return Some(Values { situations, written, lowest });
        }
    }

    /// Lets loads see the stores that repeat, or the others. Says whether that changed anything.
    fn learn(&mut self, writes: &BTreeSet<(bool, Location, Option<i64>)>, repeating: bool) -> bool {
        let mut has_grown = false;
        for (_, cell, value) in writes.iter().filter(|it| it.0 == repeating && it.1.is_memory()) {
            has_grown |=
                include(self.memory.entry(cell.clone()).or_insert(Some(BTreeSet::new())), *value);
        }
        has_grown && !self.is_blind
    }

    fn run(&mut self, index: usize, thread: &Thread) -> Option<Vec<Situations>> {
        let mut situations = vec![Situations::new(); thread.code.len()];
        let mut reached = vec![BTreeSet::<State>::new(); thread.code.len()];
        let mut tracked = thread.live.clone();
        let mut waiting = vec![(0, thread.start.clone())];
        while let Some((at, mut state)) = waiting.pop() {
            let Some(meaning) = thread.meanings.get(at) else { continue };
            for (slot, value) in state.iter_mut().enumerate() {
                let varies = || reached[at].first().is_some_and(|first| first[slot] != *value);
                tracked[at][slot] &=
                    !self.is_blind && (reached[at].len() < MAX_STATES || !varies());
                *value = value.filter(|_| tracked[at][slot]);
            }
            if !reached[at].insert(state.clone()) {
                continue;
            }
            let repeats = thread.repeats(at);
            for target in self.targets(&thread.code[at], meaning, &state) {
                let found = situations[at].entry(target.clone()).or_default();
                for loaded in self.loaded(&thread.code[at], &target, meaning.bits) {
                    self.effort += state.len();
                    state[MEMORY] = loaded;
                    found.insert(state.clone());
                    for (next, sets) in outcomes(meaning, &state).filter(|_| target.goes_on()) {
                        let mut after = state.clone();
                        for (slot, value) in sets {
                            after[slot] = value;
                            let location = match (thread.frame.register(slot), &target) {
                                (Some(register), _) => Location::Register(index, register.clone()),
                                (None, Target::Cell(cell, _)) if slot == MEMORY => cell.clone(),
                                _ => continue,
                            };
                            self.writes.insert((repeats, location, value));
                        }
                        waiting.push((next, after));
                    }
                }
            }
            if self.effort > EFFORT && !self.is_blind {
                return None;
            }
        }
        Some(situations)
    }

    fn targets(&self, instruction: &Instruction, meaning: &Meaning, state: &State) -> Vec<Target> {
        let (offset, address) =
            match (instruction.access.as_ref().map(|it| &it.address), &meaning.address) {
                (Some(Address::Direct(cell)), _) => return vec![Target::Cell(cell.clone(), None)],
                (Some(Address::Computed(offset, _)), Some(address)) => (*offset, address),
                _ => return vec![Target::None],
            };
        if let Some(address) = address.value(&|slot| state[slot]) {
            return vec![match address.try_into().map(|it| (self.layout.find(it), it)) {
                Ok((Found::Cell(cell), address)) => Target::Cell(cell, Some(address)),
                Ok((Found::Inside, _)) => Target::Inside,
                _ => Target::Astray,
            }];
        }
        // An unknown index stays within the variable that it is added to, or goes astray.
        let mut known = address.slots().into_iter().filter_map(|slot| state[slot]).chain([offset]);
        let base = known.find_map(|it| self.layout.near(it)).map(|it| it.0);
        let variables = self.layout.variables.iter();
        let variables =
            variables.filter(|(name, it)| base.map_or(it.is_pointed_at, |base| base == *name));
        let cells = variables.flat_map(|(name, _)| self.layout.cells(name));
        cells
            .map(|(cell, address)| Target::Cell(cell, Some(address)))
            .chain([Target::Astray])
            .collect()
    }

    /// What the operand in memory can be, if it is read.
    fn loaded(&self, instruction: &Instruction, target: &Target, bits: u32) -> Vec<Option<i64>> {
        let Target::Cell(cell, _) = target else { return vec![None] };
        match self.memory.get(cell) {
            _ if self.is_blind || !instruction.reads_memory() => vec![None],
            Some(None) => vec![None],
            stored => {
                let stored = stored.into_iter().flatten().flatten().copied();
                stored.chain([(self.start)(cell)]).map(|it| Some(signed(it.into(), bits))).collect()
            }
        }
    }
}

impl Target {
    fn goes_on(&self) -> bool {
        matches!(self, Target::None | Target::Cell(..))
    }
}

/// Where each effect that may be taken leads, and what it sets.
fn outcomes(
    meaning: &Meaning,
    state: &State,
) -> impl Iterator<Item = (usize, Vec<(Slot, Option<i64>)>)> {
    let value = |it: &Expr| it.value(&|slot| state[slot]);
    let mut outcomes = Vec::new();
    for effect in &meaning.effects {
        let is_taken = effect.when.as_ref().map_or(Some(true), |([left, right], op, sense)| {
            let order = value(left)?.cmp(&value(right)?);
            let holds = match op {
                Op::Eq => order.is_eq(),
                Op::Ne => order.is_ne(),
                Op::Lt => order.is_lt(),
                Op::Le => order.is_le(),
            };
            Some(holds == *sense)
        });
        if is_taken != Some(false) {
            // Only its sign is ever asked of a flag.
            let held =
                |slot, new: i128| if FLAGS.contains(&slot) { new.signum() } else { new } as i64;
            let sets =
                effect.sets.iter().map(|(slot, new)| (*slot, value(new).map(|it| held(*slot, it))));
            outcomes.push((effect.next, sets.collect()));
        }
        if is_taken == Some(true) {
            break;
        }
    }
    outcomes.into_iter()
}
