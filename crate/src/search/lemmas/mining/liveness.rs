//! Where a process's own variables are dead: written before they are next read.
//!
//! What a dead cell holds is left over from earlier, and multiplies the states without telling
//! anything. So exploration and tables ignore it.

use crate::memory::members;
use crate::model::{Access, Case, Formula, Model, Op, Proc, Term, Update, VarId};
use crate::search::lemmas::locals::Arrays;
use crate::solver::{Slot, ValueSet};

#[derive(Clone, Default)]
pub struct Liveness {
    /// Process 0's cell of the array that says where a process is.
    pub control: Option<Slot>,
    /// For each variable, the values of that array at which it is dead.
    pub dead: Vec<ValueSet>,
}

/// What one declaration does with one of its parameters, where that has one value of the control array.
struct Use<'a> {
    index: Proc,
    from: ValueSet,
    reads: Vec<&'a Access>,
    updates: &'a [Update],
}

impl Liveness {
    pub fn new(model: &Model, arrays: &Arrays) -> Liveness {
        let largest = arrays.0.iter().rev().max_by_key(|it| it.universe());
        let Some(&control) = largest else { return Liveness::default() };
        let properties = model.unsafes.iter().chain(&model.invariants);
        let properties = properties.map(|it| (it.params.len(), &it.formula, &[][..]));
        let transitions =
            model.transitions.iter().map(|it| (it.params.len(), &it.guard, &it.updates[..]));
        let (mut uses, mut live) = (Vec::new(), vec![0; model.vars.len()]);
        for (params, formula, updates) in properties.chain(transitions) {
            for read in reads(formula, updates, None).unwrap_or_default() {
                if !matches!(read.indices.first(), Some(&Proc::Bound(level)) if level < params) {
                    live[read.var] = ValueSet::MAX;
                }
            }
            for index in (0..params).map(Proc::Bound) {
                for value in members(control.universe()) {
                    let reads = reads(formula, updates, Some((control.var(), index, value)));
                    uses.extend(reads.map(|reads| Use { index, from: 1 << value, reads, updates }));
                }
            }
        }
        let dead = |(var, live): (VarId, ValueSet)| {
            let declared = &model.vars[var];
            let is_own =
                declared.arity > 0 && !declared.weak && !declared.constant && var != control.var();
            if is_own { control.universe() & !live_states(&uses, control, var, live) } else { 0 }
        };
        Liveness { control: Some(control), dead: live.into_iter().enumerate().map(dead).collect() }
    }

    /// If the cell can be dead: the cell that tells, and the values at which it is.
    pub fn of(&self, cell: Slot) -> Option<(Slot, ValueSet)> {
        let control = self.control?.renamed(&[cell.processes().next()?]);
        Some((control, self.dead[cell.var()])).filter(|it| it.1 != 0)
    }
}

/// An array, one of its indices, and the constructor that it has there.
type Given = Option<(VarId, Proc, u8)>;

/// The reads that can bear on a declaration. `None` if what is given makes its formula false.
fn reads<'a>(formula: &'a Formula, updates: &'a [Update], given: Given) -> Option<Vec<&'a Access>> {
    let mut reads = Vec::new();
    (truth(formula, given, &mut reads) != Some(false)).then_some(())?;
    for update in updates {
        for case in update.cases() {
            if truth(&case.condition, given, &mut reads) != Some(false)
                && case.value != Term::Read(update.target.clone())
            {
                reads.extend(case.value.reads());
            }
        }
    }
    Some(reads)
}

/// The formula's truth, if what is given settles it. If not, lists the reads that it depends on.
fn truth<'a>(formula: &'a Formula, given: Given, reads: &mut Vec<&'a Access>) -> Option<bool> {
    match formula {
        Formula::Const(truth) => return Some(*truth),
        Formula::Compare(it) => match (&it.left, &it.right, given) {
            (Term::Read(access), &Term::Constructor(other), Some((var, index, value)))
            | (&Term::Constructor(other), Term::Read(access), Some((var, index, value)))
                if access.var == var && access.indices[..] == [index] =>
            {
                return Some((other == u32::from(value)) == (it.op == Op::Eq));
            }
            _ => reads.extend(it.left.reads().chain(it.right.reads())),
        },
        Formula::And(parts) | Formula::Or(parts) => {
            let (decisive, before) = (matches!(formula, Formula::Or(_)), reads.len());
            let truths: Vec<_> = parts.iter().map(|it| truth(it, given, reads)).collect();
            if truths.contains(&Some(decisive)) {
                reads.truncate(before);
                return Some(decisive);
            }
            return (!truths.contains(&None)).then_some(!decisive);
        }
        Formula::Forall(inner) | Formula::Exists(inner) => _ = truth(&inner.body, given, reads),
        Formula::Fence(_) => {}
    }
    None
}

fn live_states(uses: &[Use], control: Slot, var: VarId, mut live: ValueSet) -> ValueSet {
    loop {
        let before = live;
        for Use { index, from, reads, updates } in uses {
            let is_own = |it: &Access| it.var == var && it.indices[0] == *index;
            let overwrites = |it: &Update| {
                let keeps = |case: &Case| case.value == Term::Read(it.target.clone());
                is_own(&it.target)
                    && it.ranging.len() + 1 == it.target.indices.len()
                    && it.cases().last().is_none_or(|last| last.condition == Formula::Const(true))
                    && !it.cases().iter().any(keeps)
            };
            let moves = updates.iter().filter(|it| it.target.var == control.var());
            let moves = moves.filter(|it| it.target.indices[0] == *index || !it.ranging.is_empty());
            let to = moves.fold(0, |set, update| set | destinations(update));
            if reads.iter().any(|it| is_own(it))
                || to & live != 0 && !updates.iter().any(overwrites)
            {
                live |= from;
            }
        }
        if live == before {
            return live;
        }
    }
}

/// The values that an update of the control array may give, other than the one that it has.
fn destinations(update: &Update) -> ValueSet {
    let of = |value: &Term| match value {
        Term::Constructor(value) => 1 << value,
        Term::Read(access) if *access == update.target => 0,
        _ => ValueSet::MAX,
    };
    if update.cases().is_empty() {
        ValueSet::MAX
    } else {
        update.cases().iter().fold(0, |set, it| set | of(&it.value))
    }
}
