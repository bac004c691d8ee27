//! Where a process's own variables are dead: written before they are next read.
//!
//! What a dead cell holds is left over from earlier, and multiplies the states without telling
//! anything. So exploration and tables ignore it.

use crate::model::{Access, Case, Formula, Model, Proc, Term, Update, VarId};
use crate::search::lemmas::locals::Arrays;
use crate::solver::{Slot, ValueSet};

#[derive(Clone, Default)]
pub struct Liveness {
    /// Process 0's cell of the array that says where a process is.
    pub control: Option<Slot>,
    /// For each variable, the values of that array at which it is dead.
    pub dead: Vec<ValueSet>,
}

/// What one declaration does with one of its parameters.
struct Use<'a> {
    index: Proc,
    from: ValueSet,
    reads: Vec<&'a Access>,
    updates: &'a [Update],
}

impl Liveness {
    pub fn new(model: &Model, arrays: &Arrays) -> Liveness {
        let largest = arrays.0.iter().enumerate().rev().max_by_key(|it| it.1.universe());
        let Some((at, &control)) = largest else { return Liveness::default() };
        let properties = model.unsafes.iter().chain(&model.invariants);
        let properties = properties.map(|it| (it.params.len(), &it.formula, &[][..]));
        let transitions =
            model.transitions.iter().map(|it| (it.params.len(), &it.guard, &it.updates[..]));
        let (mut uses, mut live) = (Vec::new(), vec![0; model.vars.len()]);
        for (params, formula, updates) in properties.chain(transitions) {
            let reads = reads(formula, updates);
            for read in &reads {
                if !matches!(read.indices.first(), Some(&Proc::Bound(level)) if level < params) {
                    live[read.var] = ValueSet::MAX;
                }
            }
            for param in 0..params {
                let from =
                    arrays.allowed_by(formula, param).0.iter().fold(0, |set, it| set | it[at]);
                uses.push(Use { index: Proc::Bound(param), from, reads: reads.clone(), updates });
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

fn reads<'a>(formula: &'a Formula, updates: &'a [Update]) -> Vec<&'a Access> {
    let cases =
        || updates.iter().flat_map(|update| update.cases().iter().map(move |it| (update, it)));
    let changing = cases().filter(|(update, case)| case.value != Term::Read(update.target.clone()));
    let mut reads: Vec<&Access> = changing.flat_map(|it| it.1.value.reads()).collect();
    let mut formulas: Vec<&Formula> = cases().map(|it| &it.1.condition).chain([formula]).collect();
    while let Some(formula) = formulas.pop() {
        match formula {
            Formula::Compare(it) => reads.extend(it.left.reads().chain(it.right.reads())),
            Formula::And(parts) | Formula::Or(parts) => formulas.extend(parts),
            Formula::Forall(inner) | Formula::Exists(inner) => formulas.push(&inner.body),
            Formula::Const(_) | Formula::Fence(_) => {}
        }
    }
    reads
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
