//! The candidate executions of a task, built an event at a time.
//!
//! The first thread that can move does. A read takes a write that is there, or waits for a later one,
//! and a write takes a place in `co` and is offered to those that wait. If all threads wait, `po` and
//! `rf` must form a cycle, as in load buffering. Then the first one guesses its value and goes on.
//!
//! Invariant: each candidate is reached by exactly one sequence of choices, and an execution is given
//! up only if every way to finish it breaks an axiom that is enforced.

use std::cell::OnceCell;
use std::fmt;
use std::rc::Rc;

use super::execution::{CellId, Event, EventId, Execution, Taint};
use super::foresight::Future;
use super::relation::{MAX_EVENTS, bit, members};
use super::run::{self, Guesses, Need, Runner};
use super::{Axioms, Base, Fate, Judge, NodeId, Task, growth};
use crate::threads::{Mark, Op, Target};

/// Why an enumeration has ended early.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    Events,
    Values,
    Overflow,
    Work,
    Timeout,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::Events => write!(f, "an execution passes the limit of {MAX_EVENTS} events"),
            Limit::Values => write!(f, "a read could have too many values to guess"),
            Limit::Overflow => write!(f, "a number grew past 64 bits"),
            Limit::Work => write!(f, "there are too many executions to try"),
            Limit::Timeout => write!(f, "the time limit ran out"),
        }
    }
}

/// An execution, and how far each thread has got in it.
#[derive(Clone)]
pub struct Candidate {
    pub execution: Execution,
    pub(super) runners: Vec<Rc<Runner>>,
}

/// Where the read that a thread needs stands.
#[derive(Clone, Copy, PartialEq)]
enum Reading {
    Unasked,
    Waiting,
    Served(EventId),
    Guessed(i64),
}

#[derive(Clone)]
struct Partial {
    candidate: Candidate,
    readings: Vec<Reading>,
    /// A write that has no place in `co` yet.
    unordered: Option<EventId>,
    /// A write that is being offered, and to whom next: the threads, and then the guessed reads.
    offer: Option<(EventId, usize)>,
    /// Whether a choice has been made since the axioms were last tried.
    is_unjudged: bool,
}

enum Choice {
    Read(usize, Reading),
    Choose(usize, bool),
    Follow(EventId),
    /// Whether the one whose turn it is takes the write on offer.
    Take(bool),
}

pub struct Enumeration {
    task: Rc<Task>,
    pub judge: Judge,
    enforced: Vec<usize>,
    /// Those of them that can be tried on an unfinished execution.
    lasting: Vec<usize>,
    may_guess: bool,
    may_read_own_future: bool,
    guessable: OnceCell<Result<Guesses, Limit>>,
    future: Future,
    /// The lasting relations that have `rfe` in them, and may have no cycle.
    orders: Vec<NodeId>,
    is_cut_unseen: bool,
    /// A model of one axiom, which is enforced as well.
    sieve: Option<Judge>,
    open: Vec<Partial>,
    choices: Vec<Choice>,
}

impl Candidate {
    pub fn fate(&self, thread: usize) -> Fate {
        let Need::Nothing(fate) = self.runners[thread].need else { unreachable!("it is finished") };
        fate
    }

    pub fn fates(&self) -> impl Iterator<Item = Fate> {
        (0..self.runners.len()).map(|thread| self.fate(thread))
    }
}

impl Enumeration {
    /// It gives the candidates that pass the `enforced` checks.
    pub fn new(task: Rc<Task>, axioms: Rc<Axioms>, enforced: Vec<usize>) -> Self {
        let threads = 0..task.cast.len();
        // Operands are run in turn though `po` does not order them, so one may wait for the other.
        let has_operands =
            threads.clone().any(|it| task.code(it).ops().any(|op| matches!(op, Op::Beside(_))));
        let allows = |order| has_operands || !growth::forbids_cycles(&axioms, &enforced, order);
        let runners =
            threads.clone().map(|it| Rc::new(Runner::new(&task, it, Rc::new([])))).collect();
        let start = Partial {
            candidate: Candidate { execution: Execution::default(), runners },
            readings: vec![Reading::Unasked; task.cast.len()],
            unordered: None,
            offer: None,
            is_unjudged: false,
        };
        let lasting = growth::lasting(&axioms, &enforced);
        Enumeration {
            may_guess: allows(Base::Po),
            may_read_own_future: allows(Base::PoLoc),
            orders: growth::orders_with(&axioms, &lasting, &[Base::Rf, Base::Rfe]),
            lasting,
            enforced,
            judge: Judge::new(axioms),
            guessable: OnceCell::new(),
            future: Future::new(&task),
            is_cut_unseen: false,
            sieve: None,
            open: vec![start],
            choices: Vec::new(),
            task,
        }
    }

    /// Gives only those that also pass the one axiom of `coherence`, which forbids a read of its own
    /// thread's later write.
    pub fn sifted(self, coherence: Rc<Axioms>) -> Self {
        Enumeration { sieve: Some(Judge::new(coherence)), may_read_own_future: false, ..self }
    }

    pub fn is_sifted(&self) -> bool {
        self.sieve.is_some()
    }

    pub fn is_done(&self) -> bool {
        self.open.is_empty()
    }

    /// Whether the bound on laps may have hidden an allowed execution, though no candidate shows it.
    pub fn is_cut_unseen(&self) -> bool {
        // A value that is stored only past the bound matters if the store can lead to its own laps.
        // The axioms that ship order a store after every branch before it.
        let lacks_values = matches!(self.guessable.get(), Some(Ok(Guesses { is_cut: true, .. })));
        self.is_cut_unseen || lacks_values && self.task.is_edited
    }

    /// A thread that a bound or an overflow halts is usually seen in a finished candidate. But there
    /// may be none without the writes that it would have gone on to make: if a guess waits for one, or
    /// if edited axioms let the other threads read nothing else.
    fn heed_halts(&mut self, Candidate { execution, runners }: &Candidate) -> Result<(), Limit> {
        let some_is = |fate| runners.iter().any(|it| it.need == Need::Nothing(fate));
        let overflows = some_is(Fate::Overflowed);
        if !overflows && (self.is_cut_unseen || !some_is(Fate::Cut)) {
            return Ok(());
        }
        let is_guessed = |it: &Event| it.read.is_some() && it.source.is_none();
        if self.task.is_edited || execution.events.iter().any(is_guessed) {
            self.judge.hear(execution);
            if self.lasting.iter().all(|&check| self.judge.holds(execution, check)) {
                self.is_cut_unseen = true;
                return if overflows { Err(Limit::Overflow) } else { Ok(()) };
            }
        }
        Ok(())
    }

    /// Takes one execution as far as its next choice. If that finishes it, the judge has heard it.
    pub fn step(&mut self) -> Result<Option<Candidate>, Limit> {
        let Some(mut partial) = self.open.pop() else { return Ok(None) };
        let mut choices = std::mem::take(&mut self.choices);
        let is_finished = loop {
            choices.clear();
            let is_finished = self.choices_in(&mut partial, &mut choices)?;
            self.heed_halts(&partial.candidate)?;
            match (is_finished, &choices[..]) {
                (false, [only]) => self.apply(&mut partial, only),
                (is_finished, _) => break is_finished,
            }
        };
        let execution = &partial.candidate.execution;
        let checks = if is_finished { &self.enforced } else { &self.lasting };
        if is_finished || partial.is_unjudged && !choices.is_empty() {
            self.judge.hear(execution);
            if !self.sieve.iter_mut().all(|it| it.allows(execution))
                || !checks.iter().all(|&check| self.judge.holds(execution, check))
            {
                choices.clear();
            } else if is_finished {
                return Ok(Some(partial.candidate));
            }
        }
        let copies = std::iter::repeat_n(partial, choices.len());
        for (choice, mut next) in choices.iter().rev().zip(copies) {
            self.apply(&mut next, choice);
            // To wait, or to pass a write by, adds nothing that an axiom could object to.
            next.is_unjudged =
                !matches!(choice, Choice::Take(false) | Choice::Read(_, Reading::Waiting));
            self.open.push(next);
        }
        self.choices = choices;
        Ok(None)
    }

    /// Whether a write to the cell is still to come, that a read of `reader`'s could take.
    fn may_be_written(&self, partial: &Partial, cell: CellId, reader: usize) -> bool {
        partial.candidate.runners.iter().any(|it| {
            (it.me != reader || self.may_read_own_future) && self.future.may_write(it, cell)
        })
    }

    fn is_deadlock(&mut self, partial: &Partial) -> bool {
        let Enumeration { task, judge, future, orders, .. } = self;
        // In C an update is one event, so its write is not after its read.
        !self.may_read_own_future
            && task.target != Target::C11
            && orders
                .iter()
                .rev()
                .any(|&it| future.is_deadlock(task, judge, &partial.candidate, it))
    }

    fn is_hopeless(&self, partial: &Partial) -> bool {
        let Candidate { execution, runners } = &partial.candidate;
        let waiting = runners.iter().filter_map(|it| match (partial.readings[it.me], it.need) {
            (Reading::Waiting, Need::Read(cell)) => Some((cell, it.me)),
            _ => None,
        });
        let guessed = execution.events.iter().filter(|it| it.read.is_some() && it.source.is_none());
        let mut unserved = waiting.chain(guessed.filter_map(|it| it.cell.zip(it.thread)));
        unserved.any(|(cell, reader)| !self.may_be_written(partial, cell, reader))
    }

    /// Runs on until there is something to choose, and lists the ways. With none, it is either
    /// finished, which this returns, or leads nowhere.
    fn choices_in(
        &mut self,
        partial: &mut Partial,
        choices: &mut Vec<Choice>,
    ) -> Result<bool, Limit> {
        loop {
            let execution = &partial.candidate.execution;
            if let Some(write) = partial.unordered {
                let others = execution.events[write].cell.map_or(0, |it| execution.writes_to(it));
                choices.extend(members(others & !bit(write)).map(Choice::Follow));
                choices.reverse();
                return Ok(false);
            }
            if partial.find_taker() {
                choices.extend([true, false].map(Choice::Take));
                return Ok(false);
            }
            if self.is_hopeless(partial) {
                return Ok(false);
            }
            let needs = || partial.candidate.runners.iter().map(|it| (it.me, it.need));
            let mut unfinished = needs().filter(|it| !matches!(it.1, Need::Nothing(_)));
            let moving = unfinished.clone().find(|it| partial.readings[it.0] != Reading::Waiting);
            let Some((thread, need)) = moving.or_else(|| unfinished.next()) else {
                return Ok(true);
            };
            match (need, partial.readings[thread]) {
                (Need::Choice, _) => {
                    choices.extend([true, false].map(|it| Choice::Choose(thread, it)))
                }
                (Need::Read(cell), Reading::Unasked) => {
                    partial.touch(&self.task, cell)?;
                    let sources =
                        members(partial.candidate.execution.writes_to(cell)).map(Reading::Served);
                    let later =
                        self.may_be_written(partial, cell, thread).then_some(Reading::Waiting);
                    choices.extend(sources.chain(later).map(|it| Choice::Read(thread, it)));
                }
                (Need::Read(cell), Reading::Waiting)
                    if self.may_guess && !self.is_deadlock(partial) =>
                {
                    let values = self.guessable.get_or_init(|| run::guessable(&self.task));
                    let values = &values.as_ref().map_err(|limit| *limit)?.values[cell];
                    choices.extend(
                        values.iter().map(|&it| Choice::Read(thread, Reading::Guessed(it))),
                    );
                }
                (_, Reading::Waiting) => {}
                _ => {
                    partial.add_event(&self.task, thread)?;
                    continue;
                }
            }
            return Ok(false);
        }
    }

    fn apply(&self, partial: &mut Partial, choice: &Choice) {
        let Candidate { execution, runners } = &mut partial.candidate;
        match (choice, partial.unordered, partial.offer) {
            (&Choice::Read(thread, reading), ..) => partial.readings[thread] = reading,
            (&Choice::Choose(thread, truth), ..) => {
                Rc::make_mut(&mut runners[thread]).proceed(
                    &self.task,
                    truth.into(),
                    None,
                    Taint::default(),
                );
            }
            (&Choice::Follow(earlier), Some(write), _) => {
                execution.order_after(write, earlier);
                (partial.unordered, partial.offer) = (None, Some((write, 0)));
            }
            (&Choice::Take(takes), _, Some((write, turn))) => {
                match turn.checked_sub(runners.len()) {
                    _ if !takes => {}
                    None => partial.readings[turn] = Reading::Served(write),
                    Some(read) => execution.events[read].source = Some(write),
                }
                partial.offer = Some((write, turn + 1));
            }
            _ => unreachable!("a choice is made where it was offered"),
        }
    }
}

impl Partial {
    /// Moves the offer on to the next read that could take its write, if there is one.
    fn find_taker(&mut self) -> bool {
        let Some((id, next)) = self.offer else { return false };
        let Candidate { execution, runners } = &self.candidate;
        let write = &execution.events[id];
        let waits = |it: &Rc<Runner>| {
            self.readings[it.me] == Reading::Waiting && write.cell.map(Need::Read) == Some(it.need)
        };
        let guessed = |(own, it): (EventId, &Event)| {
            own != id && it.source.is_none() && (it.cell, it.read) == (write.cell, write.written)
        };
        let takers =
            runners.iter().map(waits).chain(execution.events.iter().enumerate().map(guessed));
        self.offer = takers.enumerate().skip(next).find(|it| it.1).map(|it| (id, it.0));
        self.offer.is_some()
    }

    fn push(&mut self, event: Event) -> Result<EventId, Limit> {
        let events = &mut self.candidate.execution.events;
        events.push(event);
        Some(events.len() - 1).filter(|&id| id < MAX_EVENTS).ok_or(Limit::Events)
    }

    /// Adds the cell's initial write, if it has none yet.
    fn touch(&mut self, task: &Task, cell: CellId) -> Result<(), Limit> {
        if self.candidate.execution.events.iter().all(|it| it.cell != Some(cell)) {
            self.push(Event {
                cell: Some(cell),
                written: Some(task.cells[cell].2),
                ..Event::default()
            })?;
        }
        Ok(())
    }

    /// Adds the event that the thread needs, and lets the thread run on.
    fn add_event(&mut self, task: &Task, thread: usize) -> Result<(), Limit> {
        let mut event = self.candidate.runners[thread].event(task);
        event.cell.map_or(Ok(()), |cell| self.touch(task, cell))?;
        let events = &mut self.candidate.execution.events;
        match std::mem::replace(&mut self.readings[thread], Reading::Unasked) {
            Reading::Served(write) => {
                (event.source, event.read) = (Some(write), events[write].written)
            }
            Reading::Guessed(value) => event.read = Some(value),
            _ => {}
        }
        if event.read.is_some() {
            // Whatever it reads from, a read depends on all that its thread's last write there did.
            let is_own = |it: &&Event| {
                (it.thread, it.cell) == (event.thread, event.cell) && it.written.is_some()
            };
            event.carried =
                events.iter().rfind(is_own).map_or(event.carried, |it| it.carried | event.carried);
        }
        let (value, carried, writes) =
            (event.read.unwrap_or(0), event.carried, event.written.is_some());
        let id = match event.partner.filter(|_| task.target == Target::C11) {
            Some(read) => {
                (events[read].written, events[read].marks) =
                    (event.written, event.marks.with(Mark::Update));
                read
            }
            None => self.push(event)?,
        };
        self.unordered = writes.then_some(id);
        Rc::make_mut(&mut self.candidate.runners[thread]).proceed(task, value, Some(id), carried);
        Ok(())
    }
}
