//! Running the compiled program: the successors of one state.
//!
//! Invariant: a step that halts, on an undecided cell or a `?`, is tried again with each candidate,
//! or else the exploration is marked as cut off.

use super::buffers::EMPTY;
use super::codes::Codes;
use super::program::{Domain, Operand, Program, Source};
use super::reading::Halt;
use super::sieve::Sieve;
use super::{Bounds, Code, Limit, UNDECIDED};
use crate::machine::Machine;
use crate::model::{Process, TransitionId};

/// The candidates that may be tried from one state, and how many cells one step may settle.
const TRIES: usize = 20_000;
const SETTLED: usize = 200;
/// The most codes that the successors of one state may take.
const BATCH: usize = 1 << 22;

/// The move that leads to a successor.
#[derive(Clone, Copy)]
pub enum Edge {
    Start,
    /// An index into the program's instances.
    Fire(usize),
    Land(Process, usize),
}

/// The values that a step settled.
#[derive(Clone, Default)]
pub struct Settled {
    /// The start values of cells that were undecided.
    pub decided: Vec<(u32, Code)>,
    /// What each `?` picked.
    pub picked: Vec<(u32, Code)>,
}

pub struct Engine {
    pub program: Program,
    pub codes: Codes,
    sieve: Sieve,
    buffer_bound: usize,

    /// For each transition, whether it has been enabled.
    pub fired: Vec<bool>,
    /// For each `invariant`, whether it has ruled a state out.
    pub met: Vec<bool>,
    /// The gravest limit met.
    pub cut: Option<Limit>,
    /// Some value was drawn from candidates that do not suffice.
    pub sampled: bool,

    /// The successors computed and the candidates tried, weighted by the width of a state.
    pub work: usize,
    /// What testing states against the `unsafe`s has cost, in the same unit.
    pub checking: usize,

    /// The successors of the last state expanded, side by side, and how each came about.
    batch: Vec<Code>,
    pub edges: Vec<Edge>,
    /// What each of them settled. It is filled only if it is set, to trace a run.
    pub record: Option<Vec<Settled>>,

    current: Vec<Code>,
    next: Vec<Code>,
    entry: Vec<(u32, Code)>,
    passed: Vec<u64>,
    settled: Settled,
    tries: usize,
}

impl Engine {
    pub fn new(machine: &Machine, bounds: Bounds) -> Self {
        let mut codes = Codes::new(machine);
        let (program, cut) = match Program::new(machine, &mut codes, bounds) {
            Ok(program) if program.starts_cut => (program, Some(Limit::Choices)),
            Ok(program) => (program, None),
            Err(_) => (Program::default(), Some(Limit::Size)),
        };
        Engine {
            sieve: Sieve::new(&program),
            sampled: program.starts_sampled,
            program,
            codes,
            cut,
            buffer_bound: bounds.buffer,
            fired: vec![false; machine.model.transitions.len()],
            met: vec![false; machine.model.invariants.len()],
            work: 0,
            checking: 0,
            batch: Vec::new(),
            edges: Vec::new(),
            record: None,
            current: Vec::new(),
            next: Vec::new(),
            entry: Vec::new(),
            passed: Vec::new(),
            settled: Settled::default(),
            tries: 0,
        }
    }

    /// The codes in one state.
    pub fn width(&self) -> usize {
        self.program.sorts.len() + self.program.buffers
    }

    pub fn cut_off(&mut self, limit: Limit) {
        self.cut = self.cut.max(Some(limit));
    }

    pub fn successors(&self) -> usize {
        self.edges.len()
    }

    pub fn successor(&self, nth: usize) -> &[Code] {
        &self.batch[nth * self.width()..][..self.width()]
    }

    /// The transition that led to a successor, if one did.
    pub fn transition(&self, nth: usize) -> Option<TransitionId> {
        let Edge::Fire(instance) = self.edges[nth] else { return None };
        Some(self.program.instances[instance].transition)
    }

    /// The process whose buffer the transition that led to a successor uses, if there is one.
    pub fn actor(&self, nth: usize) -> Option<Process> {
        let Edge::Fire(instance) = self.edges[nth] else { return None };
        self.program.instances[instance].buffer
    }

    fn clear(&mut self) {
        self.work += (1 + self.edges.len() + self.tries) * (1 + self.width() / 128);
        self.batch.clear();
        self.edges.clear();
        self.tries = 0;
    }

    /// Takes the start states as the successors.
    pub fn start(&mut self) {
        self.clear();
        for nth in 0..self.program.starts.len() {
            self.next.clone_from(&self.program.starts[nth]);
            self.admit(Edge::Start);
        }
    }

    pub fn expand(&mut self, state: &[Code]) {
        self.clear();
        state.clone_into(&mut self.current);
        self.sieve.sift(state, &mut self.passed);
        for word in 0..self.passed.len() {
            let mut bits = self.passed[word];
            while bits != 0 {
                self.fire(word * 64 + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
        for process in 0..self.program.buffers {
            if let Err(limit) = self.land(process as Process) {
                self.cut_off(limit);
            }
        }
    }

    pub fn slot(&self, process: Process) -> usize {
        self.program.sorts.len() + usize::from(process)
    }

    fn land(&mut self, process: Process) -> Result<(), Limit> {
        let slot = self.slot(process);
        let buffer = self.current[slot];
        let mut nth = 0;
        while buffer != EMPTY
            && let Some(landing) = self.codes.buffers.landing(buffer, nth)?
        {
            self.next.clone_from(&self.current);
            self.next[slot] = landing.rest;
            for &(position, code) in self.codes.buffers.writes(landing.entry) {
                self.next[position as usize] = code;
            }
            self.admit(Edge::Land(process, landing.place));
            nth += 1;
        }
        Ok(())
    }

    fn fire(&mut self, instance: usize) {
        match self.try_fire(instance) {
            Ok(false) => {}
            Ok(true) => self.admit(Edge::Fire(instance)),
            Err(halt) => self.settle(halt, |it| &mut it.current, &mut |it| it.fire(instance)),
        }
    }

    /// Leaves the successor in `next`, if the instance is enabled.
    fn try_fire(&mut self, instance: usize) -> Result<bool, Halt> {
        let instance = &self.program.instances[instance];
        if !self.holds(instance.guard, &self.current)? {
            return Ok(false);
        }
        self.fired[instance.transition] = true;
        self.next.clone_from(&self.current);
        self.entry.clear();
        let mut picks = self.settled.picked.iter();
        for write in &self.program.writes[instance.writes.clone()] {
            let operand = match &write.source {
                Source::Operand(operand) => Some(*operand),
                Source::Cases(cases) => self.first_case(cases, &self.current)?,
                Source::Any(domain) => {
                    let pick = picks.next().ok_or(Halt::Unpicked(write.position, *domain))?;
                    Some(Operand::Code(pick.1))
                }
            };
            let code = match operand {
                None => continue,
                Some(Operand::Code(code)) => code,
                Some(Operand::Cell(place)) => self.read(place, &self.current)?,
                Some(sum) => self.codes.code(self.ordered(sum, &self.current)?)?,
            };
            if write.buffered {
                self.entry.push((write.position, code));
            } else {
                self.next[write.position as usize] = code;
            }
        }
        if let Some(actor) = instance.buffer.filter(|_| instance.store_fence) {
            let slot = self.slot(actor);
            self.next[slot] = self.codes.buffers.fence(self.next[slot])?;
        }
        if let Some(actor) = instance.buffer.filter(|_| !self.entry.is_empty()) {
            let slot = self.slot(actor);
            let entries = self.codes.buffers.entries(self.next[slot]);
            if entries.filter(|it| !it.is_empty()).count() >= self.buffer_bound {
                return Err(Limit::Buffer.into());
            }
            self.next[slot] = self.codes.buffers.append(self.next[slot], &self.entry)?;
        }
        Ok(true)
    }

    /// Adds `next` to the successors, unless an `invariant` rules it out.
    fn admit(&mut self, edge: Edge) {
        for &(invariant, label) in &self.program.invariants {
            match self.holds(label, &self.next) {
                Ok(false) => {}
                Ok(true) => return self.met[invariant] = true,
                Err(halt) => return self.settle(halt, |it| &mut it.next, &mut |it| it.admit(edge)),
            }
        }
        if self.batch.len() > BATCH {
            return self.cut_off(Limit::Choices);
        }
        self.batch.extend_from_slice(&self.next);
        self.edges.push(edge);
        if let Some(record) = &mut self.record {
            record.push(self.settled.clone());
        }
    }

    /// If the state is unsafe, the undecided cells that had to be settled for that.
    pub fn violation(&mut self, state: &[Code]) -> Option<Settled> {
        self.checking += self.program.unsafe_tests / 32;
        if matches!(self.holds(self.program.unsafes, state), Ok(false)) {
            return None;
        }
        state.clone_into(&mut self.current);
        self.tries = 0;
        let mut found = None;
        self.find_violation(&mut found);
        found
    }

    fn find_violation(&mut self, found: &mut Option<Settled>) {
        match self.holds(self.program.unsafes, &self.current) {
            _ if found.is_some() => {}
            Ok(holds) => *found = holds.then(|| self.settled.clone()),
            Err(halt) => {
                self.settle(halt, |it| &mut it.current, &mut |it| it.find_violation(found))
            }
        }
    }

    /// Calls `retry` with each candidate for the value that halted a step on `state`.
    fn settle(
        &mut self,
        halt: Halt,
        state: fn(&mut Self) -> &mut Vec<Code>,
        retry: &mut dyn FnMut(&mut Self),
    ) {
        let (position, picked_from) = match halt {
            Halt::Undecided(position) => (position, None),
            Halt::Unpicked(position, domain) => (position, Some(domain)),
            Halt::Cut(limit) => return self.cut_off(limit),
        };
        self.sampled |= !self.domain(position, picked_from).suffices;
        for nth in 0..self.domain(position, picked_from).codes.len() {
            self.tries += 1;
            if self.tries > TRIES
                || self.settled.decided.len() + self.settled.picked.len() > SETTLED
            {
                return self.cut_off(Limit::Choices);
            }
            let code = self.domain(position, picked_from).codes[nth];
            if picked_from.is_some() {
                self.settled.picked.push((position, code));
                retry(self);
                self.settled.picked.pop();
            } else {
                self.settled.decided.push((position, code));
                state(self)[position as usize] = code;
                retry(self);
                state(self)[position as usize] = UNDECIDED;
                self.settled.decided.pop();
            }
        }
    }

    fn domain(&self, position: u32, picked_from: Option<usize>) -> &Domain {
        match picked_from {
            Some(domain) => &self.program.domains[domain],
            None => self.program.start_domain(position as usize),
        }
    }
}
