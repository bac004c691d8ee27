//! All that a model allows of a task: its final states, its races and its failures.
//!
//! Invariant: whatever it lists has an allowed execution as its witness. Nothing is said of what it
//! does not list unless it is done, and neither a bound nor a limit cut it off.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::enumerate::Enumeration;
use super::execution::{EventId, Taint};
use super::run::{Need, Runner};
use super::{Axioms, Candidate, Effect, Fate, Limit, Observed, Task};
use crate::threads::{Address, Fault};

/// The steps that a survey may take unless it is told otherwise: about a minute's.
const MAX_STEPS: u64 = 10_000_000;
/// The most final states that are kept, and the most needs that the finale may have for one.
const MAX_STATES: usize = 20_000;
const MAX_FINALE: usize = 100_000;

/// What makes an execution unsafe.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    /// A thread fails at an instruction. The one after the last thread is the finale.
    Failure(usize, Address, Fault),
    /// Events of two critical sections that race, or that read the same write.
    Overlap(EventId, EventId),
    /// With the two accesses, if the model's check has any to name.
    Race(Option<(EventId, EventId)>),
}

pub struct Survey {
    pub task: Rc<Task>,
    enumeration: Enumeration,
    /// It ends at the first flaw.
    seeks_a_flaw: bool,
    steps_left: u64,
    /// How many allowed executions it has seen.
    pub executions: usize,
    /// The values of what the task observes, after executions in which every thread ends.
    pub states: BTreeMap<Vec<i64>, Candidate>,
    pub failure: Option<(Candidate, Flaw)>,
    pub race: Option<(Candidate, Flaw)>,
    /// The names of the model's flags that were raised.
    pub flags: BTreeSet<String>,
    /// In some execution that is or may be allowed, a loop had more laps to run than the bound allows.
    pub is_cut: bool,
    pub limit: Option<Limit>,
}

impl Survey {
    pub fn new(task: Rc<Task>, axioms: Rc<Axioms>) -> Survey {
        let enforced = axioms.forbidding().collect();
        Survey {
            enumeration: Enumeration::new(task.clone(), axioms, enforced),
            task,
            seeks_a_flaw: false,
            steps_left: MAX_STEPS,
            executions: 0,
            states: BTreeMap::new(),
            failure: None,
            race: None,
            flags: BTreeSet::new(),
            is_cut: false,
            limit: None,
        }
    }

    pub fn until_a_flaw(self) -> Survey {
        Survey { seeks_a_flaw: true, ..self }
    }

    /// For a caller that has a clock of its own.
    pub fn patient(self) -> Survey {
        Survey { steps_left: u64::MAX, ..self }
    }

    pub fn axioms(&self) -> &Rc<Axioms> {
        &self.enumeration.judge.axioms
    }

    /// A race comes first, since a failure may be no more than its consequence.
    pub fn flaw(&self) -> Option<&(Candidate, Flaw)> {
        self.race.as_ref().or(self.failure.as_ref())
    }

    pub fn is_done(&self) -> bool {
        self.enumeration.is_done()
            || self.limit.is_some()
            || self.seeks_a_flaw && self.flaw().is_some()
    }

    pub fn stop(&mut self, why: Limit) {
        if !self.is_done() {
            self.limit = Some(why);
        }
    }

    /// Takes up to `budget` short steps. Returns whether there is nothing left to do.
    pub fn advance(&mut self, budget: usize) -> bool {
        for _ in 0..budget {
            if self.is_done() {
                break;
            }
            self.steps_left -= 1;
            let found =
                self.enumeration.step().and_then(|it| it.map_or(Ok(()), |it| self.record(it)));
            self.limit = found.err();
            self.is_cut |= self.enumeration.is_cut_unseen();
            if self.steps_left == 0 {
                self.stop(Limit::Work);
            }
        }
        self.is_done()
    }

    fn record(&mut self, candidate: Candidate) -> Result<(), Limit> {
        self.executions += 1;
        let axioms = self.axioms().clone();
        let (judge, execution) = (&mut self.enumeration.judge, &candidate.execution);
        for (id, check) in axioms.checks.iter().enumerate() {
            match check.effect {
                Effect::Flags
                    if !self.flags.contains(&check.name.text) && judge.holds(execution, id) =>
                {
                    self.flags.insert(check.name.text.clone());
                }
                Effect::Undefines if self.race.is_none() && !judge.holds(execution, id) => {
                    let is_section = |it: &(EventId, _)| {
                        self.task
                            .section
                            .is_some_and(|cell| execution.events[it.0].cell == Some(cell))
                    };
                    let flaw = match judge
                        .pairs(execution, check.of)
                        .into_iter()
                        .min_by_key(|it| (is_section(it), *it))
                    {
                        Some(pair) if is_section(&pair) => Flaw::Overlap(pair.0, pair.1),
                        pair => Flaw::Race(pair),
                    };
                    self.race = Some((candidate.clone(), flaw));
                }
                _ => {}
            }
        }
        let (flaw, is_cut) = candidate.failure(&self.task)?;
        self.is_cut |= is_cut;
        if let (None, Some(flaw)) = (&self.failure, flaw) {
            self.failure = Some((candidate.clone(), flaw));
        }
        if let Some(state) = candidate.state(&self.task) {
            self.states.entry(state).or_insert(candidate);
        }
        if self.states.len() > MAX_STATES { Err(Limit::Work) } else { Ok(()) }
    }
}

impl Candidate {
    fn has_ended(&self) -> bool {
        self.fates().all(|fate| fate == Fate::Ended)
    }

    fn last_value(&self, task: &Task, cell: usize) -> i64 {
        self.execution.last_value(cell).unwrap_or(task.cells[cell].2)
    }

    /// The values of what the task observes, if every thread has ended.
    pub fn state(&self, task: &Task) -> Option<Vec<i64>> {
        let value = |observed: &Observed| match *observed {
            Observed::Local(thread, local) => self.runners[thread].locals[local],
            Observed::Cell(shared, index) => {
                self.last_value(task, task.cells_of(shared).start + index)
            }
        };
        self.has_ended().then(|| task.observed.iter().map(value).collect())
    }

    /// What goes wrong in it but for races, and whether a bound cut it off.
    pub fn failure(&self, task: &Task) -> Result<(Option<Flaw>, bool), Limit> {
        let finales = self.finales(task)?;
        let (mut flaw, mut is_cut) = (None, false);
        for runner in self.runners.iter().map(|it| &**it).chain(&finales) {
            match runner.need {
                Need::Nothing(Fate::Failed(fault)) => {
                    flaw = flaw.or(Some(Flaw::Failure(runner.me, runner.at, fault)))
                }
                Need::Nothing(Fate::Cut) => is_cut = true,
                Need::Nothing(Fate::Overflowed) => return Err(Limit::Overflow),
                _ => {}
            }
        }
        let events = self.execution.events.iter().enumerate();
        let entries =
            || events.clone().filter(|it| it.1.read.is_some() && it.1.cell == task.section);
        let twin = |(id, own): (EventId, &super::Event)| {
            entries()
                .find(|it| it.0 > id && it.1.source == own.source && it.1.thread != own.thread)
                .map(|it| Flaw::Overlap(id, it.0))
        };
        Ok((entries().find_map(twin).or(flaw), is_cut))
    }

    /// Each way in which the finale ends, run alone on memory as the execution leaves it.
    fn finales(&self, task: &Task) -> Result<Vec<Runner>, Limit> {
        if task.threads.finale.is_none() || !self.has_ended() {
            return Ok(Vec::new());
        }
        let kept = self.runners.iter().map(|it| it.locals.clone()).collect();
        let (mut open, mut ended) =
            (vec![(Runner::new(task, task.cast.len(), kept), BTreeMap::new())], Vec::new());
        for _ in 0..MAX_FINALE {
            let Some((mut runner, mut written)) = open.pop() else { return Ok(ended) };
            let value = match runner.need {
                Need::Nothing(_) => {
                    ended.push(runner);
                    continue;
                }
                Need::Read(cell) => {
                    written.get(&cell).copied().unwrap_or_else(|| self.last_value(task, cell))
                }
                Need::Write(cell, value) => written.insert(cell, value).unwrap_or_default(),
                Need::Fence => 0,
                Need::Choice => {
                    let mut other = runner.clone();
                    other.proceed(task, 0, None, Taint::default());
                    open.push((other, written.clone()));
                    1
                }
            };
            runner.proceed(task, value, None, Taint::default());
            open.push((runner, written));
        }
        Err(Limit::Work)
    }
}
