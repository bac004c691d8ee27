//! One thread, run alone on the values that its reads are given.
//!
//! Invariant: between two needs it is deterministic, and it ends, since each loop has a bound.

mod laps;
mod plan;
mod terms;
mod values;

use std::rc::Rc;

use self::laps::{Deeds, Visit};
pub use self::plan::{Cells, Plan, writable};
use self::terms::Trouble;
pub use self::terms::value;
pub use self::values::{Guesses, guessable};
use super::execution::{CellId, Event, EventId, Taint};
use super::relation::{Events, bit};
use super::task::{Idling, Task};
use crate::threads::{Address, Fault, LocalId, Location, Mark, Op, Operand, Role, Target, Term};

/// What a thread asks of the execution before it can go on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Need {
    Read(CellId),
    Write(CellId, i64),
    Fence,
    Choice,
    Nothing(Fate),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    Ended,
    /// By an `assume`, or by a lap that changed nothing and so need not have been run.
    Stopped,
    Failed(Fault),
    /// It has run as many laps as the bound allows.
    Cut,
    Overflowed,
}

/// An update that is under way.
#[derive(Clone, Copy, Default)]
struct Update {
    /// Its read, the local that took it, the cell and the value.
    read: Option<(EventId, LocalId, (CellId, i64))>,
    /// What the choice to write depends on.
    choice: Taint,
}

/// How a thread decides a test of what it has read.
#[derive(Clone, Copy, PartialEq)]
enum Steering {
    ByValue,
    /// It asks, as a [`Need::Choice`].
    Free,
    Told(bool),
}

#[derive(Clone)]
pub struct Runner {
    pub me: usize,
    pub at: Address,
    pub need: Need,
    pub locals: Vec<i64>,
    /// For each local, where dependencies matter.
    taints: Vec<Taint>,
    control: Taint,
    /// The events before its next one, and what that was on either side of each open operator.
    po: Events,
    operands: Vec<[Events; 2]>,
    update: Option<Update>,
    exclusive: Option<EventId>,
    /// For each loop, the laps run since it was entered.
    pub laps: Vec<u8>,
    deeds: Deeds,
    /// It has gone on after an idle lap that could race.
    has_lingered: bool,
    /// It is only a copy, run to see what would happen.
    is_probe: bool,
    /// For each head of a loop, how things stood when it was last there.
    visits: Vec<Option<Visit>>,
    steering: Steering,
    /// In the finale, the locals that the threads left.
    kept: Rc<[Vec<i64>]>,
}

impl Runner {
    /// At its first need.
    pub fn new(task: &Task, me: usize, kept: Rc<[Vec<i64>]>) -> Runner {
        let (locals, plan) = (&task.code(me).locals, task.plan(me));
        let mut runner = Runner {
            me,
            at: 0,
            need: Need::Fence,
            locals: locals.iter().map(|it| Task::default_of(it.kind)).collect(),
            taints: vec![
                Taint::default();
                if task.target == Target::Arm { locals.len() } else { 0 }
            ],
            control: Taint::default(),
            po: 0,
            operands: Vec::new(),
            update: None,
            exclusive: None,
            laps: vec![0; plan.loops.len()],
            deeds: Deeds::default(),
            has_lingered: false,
            is_probe: false,
            visits: vec![None; plan.heads.len()],
            steering: Steering::ByValue,
            kept,
        };
        runner.run(task);
        runner
    }

    /// The same, but that each test of what it has read may go either way. Asked before it proceeds.
    fn freed(mut self) -> Runner {
        self.taints.resize(self.locals.len(), Taint::default());
        Runner { steering: Steering::Free, ..self }
    }

    /// A local's value, and what that depends on.
    fn held(&self, local: LocalId) -> (i64, Taint) {
        (self.locals[local], self.taints.get(local).copied().unwrap_or_default())
    }

    pub fn is_over(&self) -> bool {
        matches!(self.need, Need::Nothing(_))
    }

    fn value(&self, task: &Task, term: &Term) -> Result<(i64, Taint), Trouble> {
        self.value_without(task, term, None)
    }

    /// The taint leaves out what comes by way of one local.
    fn value_without(
        &self,
        task: &Task,
        term: &Term,
        skipped: Option<LocalId>,
    ) -> Result<(i64, Taint), Trouble> {
        let mut taint = Taint::default();
        let value = value(task, term, self.me, &mut |variable| match *variable {
            Term::Kept(group, local) => self.kept[task.first_of(group)][local],
            Term::Local(local) => {
                taint = self
                    .taints
                    .get(local)
                    .filter(|_| skipped != Some(local))
                    .map_or(taint, |&it| taint | it);
                self.locals[local]
            }
            _ => unreachable!("only the translation makes other variables"),
        })?;
        Ok((value, taint))
    }

    fn cell(&self, task: &Task, location: &Location) -> Result<(CellId, Taint), Trouble> {
        let index = location.index.as_ref().map(|it| self.value(task, it));
        let (index, taint) = index.transpose()?.unwrap_or_default();
        let cell =
            usize::try_from(index).ok().and_then(|it| task.cells_of(location.shared).nth(it));
        Ok((cell.ok_or(Trouble::Undefined)?, taint))
    }

    fn set(&mut self, local: LocalId, value: i64, taint: Taint) {
        self.locals[local] = value;
        self.taints.get_mut(local).into_iter().for_each(|it| *it = taint);
    }

    /// The event that it needs, as far as the thread alone decides that.
    pub fn event(&self, task: &Task) -> Event {
        let instruction = &task.code(self.me).instructions[self.at];
        let (op, marks) = (&instruction.op, instruction.marks);
        let mut event = Event {
            thread: Some(self.me),
            at: self.at,
            marks,
            po: self.po,
            control: self.control,
            ..Event::default()
        };
        if let Op::Load(_, location) | Op::Store(location, _) = op
            && let Ok((cell, address)) = self.cell(task, location)
        {
            (event.cell, event.address, event.carried) = (Some(cell), address, address);
        }
        if let (Op::Store(_, term), Need::Write(_, written)) = (op, self.need) {
            let Update { read, choice } = self.update.unwrap_or_default();
            let taint = |skipped| {
                self.value_without(task, term, skipped).map(|it| it.1).unwrap_or_default()
            };
            event.written = Some(written);
            event.carried = event.carried | taint(None) | choice.picking();
            event.data = taint(read.map(|it| it.1)).data;
            event.partner = read.map(|it| it.0).or(self.exclusive.filter(|_| marks.has(Mark::X)));
        }
        if task.target == Target::Buffers {
            event.marks = match op {
                Op::Fence => Mark::Mfence.into(),
                Op::StoreFence => Mark::Sfence.into(),
                _ => marks.with_if(Mark::X, self.update.is_some()),
            };
        }
        event
    }

    /// Meets its need, and runs on to the next. `value` is what it reads or chooses, `id` the event
    /// that it made, and `carried` what that event carries.
    pub fn proceed(&mut self, task: &Task, value: i64, id: Option<EventId>, carried: Taint) {
        let instruction = &task.code(self.me).instructions[self.at];
        self.po |= id.map_or(0, bit);
        if let Op::Load(_, location) | Op::Store(location, _) = &instruction.op {
            self.deeds.risks += u32::from(task.may_race[location.shared]);
        }
        match (&instruction.op, self.need) {
            (&Op::Load(local, _), Need::Read(cell)) => {
                self.set(local, value, carried | id.map(Taint::of).unwrap_or_default());
                self.update
                    .iter_mut()
                    .for_each(|it| it.read = Some((id.unwrap_or(0), local, (cell, value))));
                self.exclusive = if instruction.marks.has(Mark::X) { id } else { self.exclusive };
            }
            (&Op::Choose(local), _) => self.set(local, value, Taint::default()),
            (_, Need::Choice) => {
                self.steering = Steering::Told(value != 0);
                return self.run(task);
            }
            (_, Need::Write(cell, written)) => {
                // Later reads of the cell depend on what this write does, and no longer on the last.
                let is_idle = self.update.and_then(|it| it.read).is_some_and(|(id, local, old)| {
                    old == (cell, written) && self.held(local).1.is_within(carried | Taint::of(id))
                });
                if is_idle && task.idling == Idling::Updates {
                    self.deeds.echoes += 1;
                    self.deeds.echo = (cell, written);
                } else {
                    self.deeds.changes += 1;
                }
            }
            _ => {}
        }
        self.at += 1;
        self.run(task);
    }

    fn run(&mut self, task: &Task) {
        self.need = loop {
            match self.step(task) {
                Ok(None) => {}
                Ok(Some(need)) => break need,
                // It may have been sent down a branch that its values are not meant for.
                Err(Trouble::Undefined) if self.steering != Steering::ByValue => self.at += 1,
                Err(Trouble::Undefined) => break Need::Nothing(Fate::Failed(Fault::Index)),
                Err(Trouble::Overflow) => break Need::Nothing(Fate::Overflowed),
            }
        };
    }

    /// Runs the instruction at hand, or tells what it needs.
    fn step(&mut self, task: &Task) -> Result<Option<Need>, Trouble> {
        let (code, plan) = (task.code(self.me), task.plan(self.me));
        let (instruction, over) =
            (&code.instructions[self.at], |fate| Ok(Some(Need::Nothing(fate))));
        if let Some(head) = plan.head_at(self.at) {
            let live = plan.heads[head].1.iter().map(|&local| self.held(local));
            self.visits[head] = Some(Visit { deeds: self.deeds, live: live.collect() });
        }
        match &instruction.op {
            Op::Load(_, from) => return Ok(Some(Need::Read(self.cell(task, from)?.0))),
            Op::Store(to, term) => {
                return Ok(Some(Need::Write(self.cell(task, to)?.0, self.value(task, term)?.0)));
            }
            Op::Fence | Op::StoreFence => return Ok(Some(Need::Fence)),
            Op::Choose(_) => return Ok(Some(Need::Choice)),
            Op::End => return over(Fate::Ended),
            Op::Set(local, term) => {
                let (value, taint) = self.value(task, term)?;
                self.set(*local, value, taint);
            }
            Op::Depend { local, on, only_picks } if !self.taints.is_empty() => {
                let taint = on.iter().fold(Taint::default(), |all, &it| all | self.taints[it]);
                self.taints[*local] =
                    self.taints[*local] | if *only_picks { taint.picking() } else { taint };
            }
            &Op::Loosen(local) => self.set(local, self.locals[local], self.held(local).1.picking()),
            Op::Lock => self.update = Some(Update::default()),
            Op::Unlock => self.update = None,
            Op::Beside(Operand::First) => self.operands.push([self.po; 2]),
            Op::Beside(Operand::Second) => {
                self.operands
                    .last_mut()
                    .into_iter()
                    .for_each(|it| (it[1], self.po) = (self.po, it[0]));
            }
            Op::Beside(Operand::Neither) => self.po |= self.operands.pop().map_or(0, |it| it[1]),
            Op::Assert(test) | Op::Assume(test) | Op::Await(test) | Op::Branch(test, _) => {
                let (mut holds, taint) = self.value(task, test)?;
                match self.steering {
                    Steering::Free if taint.pick != 0 => return Ok(Some(Need::Choice)),
                    Steering::Told(it) => (holds, self.steering) = (it.into(), Steering::Free),
                    _ => {}
                }
                match &mut self.update {
                    Some(update) => update.choice = update.choice | taint,
                    None if instruction.marks.has(Mark::Inner) => {}
                    None => self.control = self.control | taint,
                }
                match (&instruction.op, holds != 0) {
                    (&Op::Branch(_, target), true) => {
                        return Ok(self.jump(task, target).map(Need::Nothing));
                    }
                    (Op::Branch(..), _)
                        if plan.is_tested_at(self.at).is_some_and(|it| self.is_spent(task, it)) =>
                    {
                        return over(Fate::Cut);
                    }
                    (Op::Assert(_), false) => return over(Fate::Failed(Fault::Assertion)),
                    (Op::Assume(_) | Op::Await(_), false) => return over(Fate::Stopped),
                    _ => {}
                }
            }
            &Op::Advance(cursor, done) => {
                let skips_me = code.locals[cursor].role == Role::Cursor { skips_me: true };
                let mut later = (self.locals[cursor] + 1) as usize..task.cast.len();
                let Some(next) = later.find(|&it| !skips_me || it != self.me) else {
                    self.at = done;
                    return Ok(None);
                };
                self.locals[cursor] = next as i64;
            }
            _ => {}
        }
        self.at += 1;
        Ok(None)
    }
}
