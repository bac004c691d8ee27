//! From the model's formulas to literals: the paper's translation of guards, `init` and `unsafe`.
//!
//! Invariant: the branches that come out hold every state of the branches that went in where the
//! formula is true. They hold more only through `forall`, which is checked on the processes that
//! the cube has; in a [`Room`] that is closed, those are all of them.

use smallvec::SmallVec;

use super::instances::Room;
use crate::memory::{Branch, Clash, Graveyard, Read};
use crate::model::{
    Access, Cell, Comparison, Formula, Model, Proc, Process, Quantified, Sort, Term,
};
use crate::solver::{Fact, Operand, Relation, Slot, Sum, Theory};

/// Comparing every pair of a disjunction's branches pays only while they are few.
const MAX_MERGED: usize = 24;

/// What the names in a formula stand for.
#[derive(Clone)]
pub struct Scope<'a> {
    pub model: &'a Model,
    /// The process for each bound variable.
    pub bound: SmallVec<[Process; 8]>,
    /// Who makes the weak reads that name no viewer. With no one, they are not events.
    pub actor: Option<Process>,
    /// Whether weak reads see memory itself.
    pub direct: bool,
    pub room: Room,
}

impl<'a> Scope<'a> {
    pub fn binding(&self, processes: &[Process]) -> Scope<'a> {
        let mut inner = self.clone();
        inner.bound.extend_from_slice(processes);
        inner
    }

    pub fn process(&self, process: Proc) -> Process {
        match process {
            Proc::Bound(level) => self.bound[level],
            Proc::Named(process) => process as Process,
        }
    }

    pub fn cell(&self, access: &Access) -> Slot {
        let mut indices = [0; 2];
        indices.iter_mut().zip(&access.indices).for_each(|(to, index)| *to = self.process(*index));
        Slot::cell(self.model, Cell { var: access.var, indices })
    }

    /// The slot that holds what `access` reads. All reads of a cell by a process are one event.
    fn read(&self, branch: &mut Branch, access: &Access) -> Result<Slot, Clash> {
        let cell = self.cell(access);
        let reader = access.viewer.map(|viewer| self.process(viewer)).or(self.actor);
        let Some(process) = reader.filter(|_| self.model.vars[access.var].weak) else {
            return Ok(cell);
        };
        let mut reads = branch.accesses.reads.iter();
        if let Some(read) = reads.find(|read| (read.process, read.cell) == (process, cell)) {
            return Ok(read.value);
        }
        let value = if self.direct { cell } else { cell.event(branch.free_id()?) };
        branch.accesses.reads.push(Read { process, cell, value, facts: Vec::new() });
        Ok(value)
    }

    /// The value of a term that has no remainder.
    pub fn operand(&self, branch: &mut Branch, term: &Term) -> Result<Operand, Clash> {
        Ok(match term {
            Term::Constructor(index) => Operand::Constructor(*index),
            Term::Process(process) => Operand::Slot(Slot::process(self.process(*process))),
            Term::Read(access) => Operand::Slot(self.read(branch, access)?),
            Term::Sum(constant, terms) => {
                let mut sum = Sum::constant(*constant);
                for (factor, access) in terms {
                    sum.add_term(self.read(branch, access)?, *factor)?;
                }
                Operand::Sum(sum)
            }
            Term::WithRemainders(..) => unreachable!("remainders are split into cases first"),
        })
    }

    /// Narrows `live` to where `formula` has the truth value `holds`.
    pub fn assume(
        &self,
        formula: &Formula,
        holds: bool,
        live: &mut Vec<Branch>,
        dead: &mut Graveyard,
    ) {
        dead.charge(live);
        match (formula, holds) {
            _ if live.is_empty() => {}
            (Formula::Const(value), _) => {
                dead.apply(live, |it| Ok(it.cube.values.add(Fact::Known(*value == holds))?));
            }
            (Formula::Compare(comparison), _) => self.compare(comparison, holds, live, dead),
            (Formula::Fence(_), _) => live.iter_mut().for_each(|it| it.accesses.fenced = true),
            (Formula::And(parts), true) | (Formula::Or(parts), false) => {
                // Universals go last, so that they see the processes that the others bring in.
                let universal = |part: &&Formula| {
                    matches!(
                        (part, holds),
                        (Formula::Forall(_), true) | (Formula::Exists(_), false)
                    )
                };
                let first = parts.iter().filter(|part| !universal(part));
                for part in first.chain(parts.iter().filter(universal)) {
                    self.assume(part, holds, live, dead);
                }
            }
            (Formula::Or(parts), true) | (Formula::And(parts), false) => {
                each(live, dead, |branch, dead| {
                    any_of(&branch, parts, dead, |part, case, dead| {
                        self.assume(part, holds, case, dead)
                    })
                });
            }
            (Formula::Forall(inner), true) | (Formula::Exists(inner), false) => {
                each(live, dead, |branch, dead| self.for_all(inner, holds, branch, dead));
            }
            (Formula::Exists(inner), true) | (Formula::Forall(inner), false) => {
                each(live, dead, |branch, dead| self.for_some(inner, holds, branch, dead));
            }
        }
    }

    fn compare(&self, it: &Comparison, holds: bool, live: &mut Vec<Branch>, dead: &mut Graveyard) {
        let relation = if holds { it.op.into() } else { Relation::from(it.op).negated() };
        if it.left.has_remainders() || it.right.has_remainders() {
            return self.compare_remainders(it, relation, live, dead);
        }
        let cases = |branch: &mut Branch| -> Result<_, Clash> {
            let sides = [self.operand(branch, &it.left)?, self.operand(branch, &it.right)?];
            sides.iter().try_for_each(|side| self.keep_in_type(branch, it.sort, side))?;
            Ok(Fact::cases(&sides[0], relation, &sides[1])?)
        };
        let add = |branch: &mut Branch, facts: SmallVec<[Fact; 1]>| {
            let added = facts.into_iter().try_for_each(|fact| branch.cube.values.add(fact));
            added.map_err(|contradiction| Clash::from(contradiction).at(it.span))
        };
        if !matches!((it.sort, &it.left, &it.right), (Sort::Enum(_), Term::Read(_), Term::Read(_)))
        {
            return dead.apply(live, |branch| {
                let only = cases(branch)?.swap_remove(0);
                add(branch, only)
            });
        }
        for mut branch in std::mem::take(live) {
            match cases(&mut branch) {
                Ok(cases) => dead.fork(branch, cases, live, add),
                Err(clash) => dead.sort(branch, Err(clash), live),
            }
        }
    }

    /// A type too large for a bit set is handled as integers, which must be kept in range.
    fn keep_in_type(&self, branch: &mut Branch, sort: Sort, side: &Operand) -> Result<(), Clash> {
        let (Sort::Enum(id), Operand::Slot(slot)) = (sort, side) else { return Ok(()) };
        if slot.theory() == Theory::Int {
            let size = self.model.types[id].constructors.len() as i64;
            for (relation, bound) in [(Relation::GE, 0), (Relation::LT, size)] {
                let bound = Sum::constant(bound.into());
                branch.cube.values.add(Sum::of(*slot).compared(relation, &bound)?)?;
            }
        }
        Ok(())
    }

    fn range(&self, inner: &Quantified, processes: usize) -> impl Iterator<Item = Process> {
        (0..processes as Process).filter(|&it| inner.except.iter().all(|e| self.process(*e) != it))
    }

    fn for_all(
        &self,
        inner: &Quantified,
        holds: bool,
        mut branch: Branch,
        dead: &mut Graveyard,
    ) -> Vec<Branch> {
        let least = if self.room.closed { self.room.size } else { 1 };
        branch.cube.processes = branch.cube.processes.max(least);
        let range = self.range(inner, branch.cube.processes);
        let mut live = vec![branch];
        range.for_each(|it| self.binding(&[it]).assume(&inner.body, holds, &mut live, dead));
        live
    }

    fn for_some(
        &self,
        inner: &Quantified,
        holds: bool,
        branch: Branch,
        dead: &mut Graveyard,
    ) -> Vec<Branch> {
        let named = branch.cube.processes;
        let range = self.range(inner, named + usize::from(self.room.admits(named + 1, dead)));
        any_of(&branch, range, dead, |process, case, dead| {
            case[0].cube.processes = named.max(usize::from(process) + 1);
            self.binding(&[process]).assume(&inner.body, holds, case, dead);
        })
    }
}

/// Replaces each live branch by what `split` makes of it.
pub fn each(
    live: &mut Vec<Branch>,
    dead: &mut Graveyard,
    mut split: impl FnMut(Branch, &mut Graveyard) -> Vec<Branch>,
) {
    for branch in std::mem::take(live) {
        for case in split(branch, dead) {
            dead.sort(case, Ok(()), live);
        }
    }
}

/// The union of what `narrow` leaves of `branch` for each option, in as few branches as is cheap.
fn any_of<T>(
    branch: &Branch,
    options: impl IntoIterator<Item = T>,
    dead: &mut Graveyard,
    mut narrow: impl FnMut(T, &mut Vec<Branch>, &mut Graveyard),
) -> Vec<Branch> {
    let mut union: Vec<Branch> = Vec::new();
    for option in options {
        let mut cases = vec![branch.clone()];
        narrow(option, &mut cases, dead);
        for case in cases {
            if asks_no_more(&case, branch) {
                return vec![case];
            } else if union.len() <= MAX_MERGED {
                if union.iter_mut().any(|old| asks_no_more(old, &case) || merge(old, &case)) {
                    continue;
                }
                union.retain(|old| !asks_no_more(&case, old));
            }
            dead.sort(case, Ok(()), &mut union);
        }
    }
    union
}

/// Whether the reads of `a` are the first reads of `b`, so that their slots mean the same.
fn reads_begin(a: &Branch, b: &Branch) -> bool {
    let (a, b) = (&a.accesses.reads, &b.accesses.reads);
    a.len() <= b.len() && a.iter().zip(b).all(|(a, b)| (a.process, a.cell) == (b.process, b.cell))
}

fn asks_no_more(a: &Branch, than: &Branch) -> bool {
    a.cube.processes <= than.cube.processes
        && a.accesses.fenced <= than.accesses.fenced
        && reads_begin(a, than)
        && than.cube.values.includes(&a.cube.values)
}

fn merge(into: &mut Branch, other: &Branch) -> bool {
    let shape = |it: &Branch| (it.cube.processes, it.accesses.fenced, it.accesses.reads.len());
    shape(into) == shape(other)
        && reads_begin(into, other)
        && into.cube.values.absorb(&other.cube.values)
}
