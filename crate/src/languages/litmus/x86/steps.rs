//! One thread's instructions, each as the steps that it takes.
//!
//! Invariant: only a locked instruction reads and writes memory in one step. Any other update is a
//! read into `Old`, then a write. The names of steps and places are a stored format: links hold them.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::Cell;
use super::compute::{Emitter, Inexpressible, StandIn};
use super::effects::{Effect, FLAGS, MEMORY};
use super::expr::{Expr, Slot};
use super::instruction::{Address, Instruction, Operation};
use super::values::{Situations, State, Target, Thread, Values};
use crate::languages::litmus::location::Location;
use crate::languages::litmus::names::{self, OLD};
use crate::languages::litmus::syntax::{Fault, span_in};
use crate::model::Op as Relation;
use crate::text::{Span, quote};
use crate::threads::{self, Code, Local, Op, Role, Term, Type};

/// The sets of an effect that something may read.
fn needed<'e>(thread: &Thread, effect: &'e Effect) -> impl Iterator<Item = &'e (Slot, Expr)> {
    effect.sets.iter().filter(|(slot, _)| !FLAGS.contains(slot) || thread.live[effect.next][*slot])
}

/// Whether the flags that jumps can see after each instruction have one sign.
fn flags_agree(thread: &Thread, situations: &[Situations]) -> bool {
    thread.meanings.iter().zip(situations).all(|(meaning, situations)| {
        meaning.effects.iter().all(|effect| {
            let flags: Vec<_> =
                needed(thread, effect).filter(|it| FLAGS.contains(&it.0)).map(|it| &it.1).collect();
            let sign =
                |flag: &Expr, state: &State| flag.value(&|slot| state[slot]).map(i128::signum);
            let mut pairs = flags.windows(2).filter(|it| it[0] != it[1]);
            pairs.all(|it| {
                situations.values().flatten().all(|state| {
                    sign(it[0], state).is_some() && sign(it[0], state) == sign(it[1], state)
                })
            })
        })
    })
}

/// What the threads share. Each has every local, so that they can share the model's arrays too.
pub struct Common<'c, 's> {
    source: &'s str,
    cells: &'c BTreeMap<Location, Cell>,
    locals: Vec<String>,
    /// The name of the local that holds each flag.
    flags: [&'static str; 3],
    stand_in: StandIn,
}

impl<'c, 's> Common<'c, 's> {
    pub fn new(
        threads: &[Thread],
        values: &Values,
        cells: &'c BTreeMap<Location, Cell>,
        mut locals: Vec<String>,
        stand_in: StandIn,
        source: &'s str,
    ) -> Self {
        let agree =
            threads.iter().zip(&values.situations).all(|(thread, it)| flags_agree(thread, it));
        let flags = if agree { [names::FLAGS[0]; 3] } else { names::FLAGS };
        let is_tested =
            |flag: &Slot| threads.iter().flat_map(|it| &it.live).any(|live| live[*flag]);
        locals.extend(FLAGS.filter(is_tested).map(|flag| flags[flag - FLAGS.start].to_string()));
        locals.dedup();
        let mut instructions = threads.iter().flat_map(|it| &it.code);
        locals.extend(
            instructions.any(|it| it.buffers_a_write() && it.reads_memory()).then(|| OLD.into()),
        );
        Common { source, cells, locals, flags, stand_in }
    }

    fn local(&self, name: &str) -> Option<usize> {
        self.locals.iter().position(|it| it == name)
    }

    pub fn thread(
        &self,
        index: usize,
        thread: &Thread<'s>,
        situations: &[Situations],
        looks_at_memory: bool,
    ) -> Result<Emitter, Fault<'s>> {
        let named =
            |name: &String| Local { name: name.clone(), kind: Type::Int, role: Role::Named };
        let mut code = Code { locals: self.locals.iter().map(named).collect(), ..Code::default() };
        let loaded = code.add_local("loaded", Type::Int, Role::Scratch);
        let cell =
            |slot| self.cells.get(&Location::Register(index, thread.frame.register(slot)?.clone()));
        let flag = |slot: Slot| self.local(self.flags.get(slot.checked_sub(FLAGS.start)?)?);
        let locals = (0..thread.frame.slots())
            .map(|slot| cell(slot).map(|it| it.id).or(flag(slot)).unwrap_or(loaded))
            .collect();
        let out = Emitter {
            code,
            site: Span::default(),
            locals,
            stand_in: self.stand_in,
            may_overflow: false,
            scratch: 0,
        };
        let mut lowering = Lowering { common: self, thread, index, out, loaded, exits: Vec::new() };

        let flags = self.flags.iter().filter_map(|it| Some((self.local(it)?, 1)));
        let registers = (FLAGS.end..thread.frame.slots())
            .filter_map(|slot| Some((cell(slot)?.id, thread.start[slot]?)));
        for (local, value) in flags.chain(registers) {
            lowering.out.push(Op::Set(local, Term::number(self.stand_in.number(value))));
        }
        let mut starts = Vec::new();
        for (at, (instruction, situations)) in thread.code.iter().zip(situations).enumerate() {
            starts.push(lowering.out.code.instructions.len());
            lowering.instruction(at, situations).map_err(|Inexpressible| {
                Fault::new(instruction.text, format!("{} works on more values than can be followed", quote(instruction.text)))
                    .with_help("where values are so many, as in a loop that counts, AND, OR, XOR and TEST need an \
                     operand with few, and nothing may reach bit 62")
            })?;
        }
        let Lowering { mut out, exits, .. } = lowering;
        starts.push(out.code.instructions.len());
        exits.into_iter().for_each(|(jump, next)| out.aim(jump, starts[next]));
        // Only a look at memory can tell whether the buffer has landed.
        if looks_at_memory && thread.code.iter().any(Instruction::buffers_a_write) {
            let number = thread.code.len() + 1;
            out.push(Op::Rest {
                place: format!("Line{number}"),
                remark: "The thread's last writes land.".into(),
            });
            out.push(Op::Title(format!("p{index}_{number}_end")));
            out.push(Op::Fence);
        }
        out.push(Op::End);
        Ok(out)
    }
}

struct Lowering<'l, 's> {
    common: &'l Common<'l, 's>,
    thread: &'l Thread<'s>,
    index: usize,
    out: Emitter,
    /// Holds an operand in memory within one step.
    loaded: usize,
    /// Each jump to an instruction, with that one's index.
    exits: Vec<(threads::Address, usize)>,
}

impl Lowering<'_, '_> {
    fn title(&mut self, at: usize, name: &str) {
        self.out.push(Op::Title(format!("p{}_{}_{name}", self.index, at + 1)));
    }

    fn instruction(&mut self, at: usize, situations: &Situations) -> Result<(), Inexpressible> {
        let instruction = &self.thread.code[at];
        (self.out.site, self.out.scratch) =
            (span_in(self.common.source, instruction.text), self.loaded + 1);
        self.out
            .push(Op::Rest { place: format!("Line{}", at + 1), remark: instruction.text.into() });
        let mut targets: Vec<_> = situations
            .iter()
            .map(|(target, states)| (target.clone(), Vec::from_iter(states)))
            .collect();
        if targets.is_empty() {
            targets.push((
                match instruction.access.as_ref().map(|it| &it.address) {
                    None => Target::None,
                    Some(Address::Direct(cell)) => Target::Cell(cell.clone(), None),
                    Some(Address::Computed(..)) => Target::Astray,
                },
                Vec::new(),
            ));
        }
        let is_split = instruction.buffers_a_write() && instruction.reads_memory();
        let old = self.common.local(OLD).filter(|_| is_split);
        self.out.locals[MEMORY] = old.unwrap_or(self.loaded);
        if let Some(old) = old {
            let mut exits = Vec::new();
            self.at_each(at, &targets, |this, cell, _| {
                this.title(at, "read");
                this.out.push(Op::Load(old, cell.expect("what reads memory has an operand there")));
                exits.push(this.out.jump_if(Term::Bool(true)));
                Ok(())
            })?;
            exits.into_iter().for_each(|exit| self.out.land(exit));
            self.out
                .push(Op::Rest { place: format!("Line{}_write", at + 1), remark: String::new() });
        }
        self.at_each(at, &targets, |this, cell, states| {
            if instruction.is_locked {
                this.out.push(Op::Lock);
            }
            if let Some(cell) = cell.clone().filter(|_| instruction.reads_memory() && !is_split) {
                this.out.push(Op::Load(this.loaded, cell));
            }
            if instruction.operation == Operation::Fence {
                this.out.push(Op::Fence);
            } else if instruction.operation == Operation::StoreFence {
                this.out.push(Op::StoreFence);
            }
            this.thread.meanings[at]
                .effects
                .iter()
                .try_for_each(|it| this.effect(at, it, &cell, states))
        })
    }

    /// Emits `body`, which must not fall through, for each cell that the instruction can access.
    fn at_each(
        &mut self,
        at: usize,
        targets: &[(Target, Vec<&State>)],
        mut body: impl FnMut(
            &mut Self,
            Option<threads::Location>,
            &[&State],
        ) -> Result<(), Inexpressible>,
    ) -> Result<(), Inexpressible> {
        let all: Vec<_> = targets.iter().flat_map(|it| it.1.iter().copied()).collect();
        let address = self.thread.meanings[at].address.as_ref().filter(|_| targets.len() > 1);
        let address = address.map(|it| self.out.compute(it, &all)).transpose()?;
        for (nth, (target, states)) in targets.iter().enumerate() {
            let (cell, own) = match target {
                Target::None => (None, None),
                Target::Cell(cell, own) => (
                    Some(threads::Location { shared: self.common.cells[cell].id, index: None }),
                    *own,
                ),
                Target::Inside | Target::Astray => {
                    self.title(at, "astray");
                    self.out.push(Op::Assume(Term::Bool(false)));
                    continue;
                }
            };
            let test = address.clone().zip(own).filter(|_| nth + 1 < targets.len());
            let skip = test.map(|(address, own)| {
                self.out.jump_if(Term::compare(Relation::Ne, address, Term::number(own)))
            });
            body(self, cell, states)?;
            skip.into_iter().for_each(|skip| self.out.land(skip));
        }
        Ok(())
    }

    fn effect(
        &mut self,
        at: usize,
        effect: &Effect,
        cell: &Option<threads::Location>,
        states: &[&State],
    ) -> Result<(), Inexpressible> {
        let mut skip = None;
        if let Some(([left, right], op, sense)) = &effect.when {
            let test = Term::compare(
                *op,
                self.out.compute(left, states)?,
                self.out.compute(right, states)?,
            );
            skip = Some(self.out.jump_if(if *sense { test.negated() } else { test }));
        }
        self.title(at, effect.name);
        // Each value is worked out before any is set. Flags that share a local agree in their signs.
        let mut values = BTreeMap::new();
        for (slot, expr) in needed(self.thread, effect) {
            let target = (*slot != MEMORY).then(|| self.out.locals[*slot]);
            if let Entry::Vacant(entry) = values.entry(target) {
                let (value, part) = (self.out.compute(expr, states)?, self.out.fresh_local());
                self.out.push(Op::Set(part, value));
                entry.insert(Term::Local(part));
            }
        }
        for (target, value) in values {
            match (target, cell) {
                (Some(local), _) => self.out.push(Op::Set(local, value)),
                (None, Some(cell)) => self.out.push(Op::Store(cell.clone(), value)),
                (None, None) => unreachable!("what writes memory has an operand there"),
            };
        }
        if self.thread.code[at].is_locked {
            self.out.push(Op::Unlock);
        }
        self.exits.push((self.out.jump_if(Term::Bool(true)), effect.next));
        skip.into_iter().for_each(|skip| self.out.land(skip));
        Ok(())
    }
}
