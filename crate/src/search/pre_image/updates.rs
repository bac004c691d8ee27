//! Undoing a transition's updates: what was asked of a cell after it is asked of its new value.
//!
//! Invariant: cells are primed before the guard is assumed and replaced after, so every right-hand
//! side sees the old state.

use smallvec::SmallVec;

use super::formulas::{Scope, each};
use super::instances::{Processes, tuples};
use crate::memory::{Branch, Clash, Graveyard, Write};
use crate::model::{Assigned, Formula, Proc, Term, Transition, Update};
use crate::solver::{Operand, Relation, Slot};

/// A cell that one instance of an update may write.
pub struct Target<'a> {
    pub cell: Slot,
    pub update: &'a Update,
    /// The values of the update's ranging indices.
    pub ranging: Processes,
    /// The constructor that it gets, if the text alone says.
    pub constant: Option<u32>,
}

impl Target<'_> {
    /// Whether the cell is written whatever the state.
    pub fn is_certain(&self) -> bool {
        match &self.update.value {
            Assigned::Any => true,
            Assigned::Cases(cases) => {
                cases.iter().any(|case| case.condition == Formula::Const(true))
            }
        }
    }
}

pub type Targets<'a> = SmallVec<[Target<'a>; 8]>;

impl Scope<'_> {
    /// The truth of a formula that speaks only of which process is which.
    fn decide(&self, formula: &Formula) -> Option<bool> {
        let settle = |parts: &[Formula], decisive: bool| {
            let mut all_known = true;
            for part in parts {
                match self.decide(part) {
                    Some(value) if value == decisive => return Some(decisive),
                    value => all_known &= value.is_some(),
                }
            }
            all_known.then_some(!decisive)
        };
        match formula {
            Formula::Const(value) => Some(*value),
            Formula::And(parts) => settle(parts, false),
            Formula::Or(parts) => settle(parts, true),
            Formula::Compare(it) => match (&it.left, &it.right, Relation::from(it.op)) {
                (Term::Process(a), Term::Process(b), relation @ (Relation::EQ | Relation::NE)) => {
                    Some(relation.allows(self.process(*a).cmp(&self.process(*b))))
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// `cell` as a target of `update`, unless the text shows that the update leaves it alone.
    pub fn target<'a>(&self, update: &'a Update, cell: Slot) -> Option<Target<'a>> {
        let mut ranging: SmallVec<[_; 2]> = SmallVec::from_elem(None, update.ranging.len());
        for (&index, process) in update.target.indices.iter().zip(cell.processes()) {
            let own = match index {
                Proc::Bound(level) if level >= self.bound.len() => {
                    *ranging[level - self.bound.len()].get_or_insert(process)
                }
                _ => self.process(index),
            };
            if own != process {
                return None;
            }
        }
        let ranging: Processes = ranging.into_iter().flatten().collect();
        let mut constant = None;
        if let Assigned::Cases(cases) = &update.value {
            let inner = self.binding(&ranging);
            let mut possible =
                cases.iter().map(|case| (inner.decide(&case.condition), &case.value));
            if let (Some(true), Term::Constructor(value)) =
                possible.find(|it| it.0 != Some(false))?
            {
                constant = Some(*value);
            }
        }
        Some(Target { cell, update, ranging, constant })
    }

    /// Those of `cells`, which are sorted, that the transition may write.
    pub fn targets_among<'a>(&self, transition: &'a Transition, cells: &[Slot]) -> Targets<'a> {
        let mut targets = Targets::new();
        for update in &transition.updates {
            let from = cells.partition_point(|cell| cell.var() < update.target.var);
            let own = cells[from..].iter().take_while(|cell| cell.var() == update.target.var);
            targets.extend(own.filter_map(|&cell| self.target(update, cell)));
        }
        targets
    }

    /// The weak cells of `processes` processes that the transition may write.
    pub fn weak_targets<'a>(&self, transition: &'a Transition, processes: usize) -> Targets<'a> {
        let weak = transition.updates.iter().filter(|it| self.model.vars[it.target.var].weak);
        let targets = weak.flat_map(|update| {
            tuples(processes, update.ranging.len()).filter_map(move |ranging| {
                self.target(update, self.binding(&ranging).cell(&update.target))
            })
        });
        targets.collect()
    }

    /// Splits `live` by the case of `target` that applies, and hands `assign` its value: `None`
    /// where no case does.
    pub fn evaluate(
        &self,
        target: &Target,
        live: &mut Vec<Branch>,
        dead: &mut Graveyard,
        assign: impl Fn(&mut Branch, Option<Operand>) -> Result<(), Clash>,
    ) {
        let assign = |branch: &mut Branch, value| {
            assign(branch, value).map_err(|it| it.at(target.update.span))
        };
        let Assigned::Cases(cases) = &target.update.value else {
            return dead.apply(live, |branch| {
                let choice = target.cell.choice(branch.free_choice()?);
                branch.picked.push((target.cell, choice));
                assign(branch, Some(Operand::Slot(choice)))
            });
        };
        let inner = self.binding(&target.ranging);
        let mut done = Vec::new();
        for case in cases {
            let known = inner.decide(&case.condition);
            let give = |live: &mut Vec<Branch>, dead: &mut Graveyard| {
                if case.value.has_remainders() {
                    return inner.with_values([&case.value], live, dead, |branch, [value]| {
                        assign(branch, Some(Operand::Sum(value)))
                    });
                }
                dead.apply(live, |branch| {
                    let value = inner.operand(branch, &case.value)?;
                    assign(branch, Some(value))
                });
            };
            if known == Some(true) {
                give(live, dead);
                done.append(live);
                break;
            } else if known.is_none() {
                let mut applies = live.clone();
                inner.assume(&case.condition, true, &mut applies, dead);
                give(&mut applies, dead);
                applies.into_iter().for_each(|branch| dead.sort(branch, Ok(()), &mut done));
                inner.assume(&case.condition, false, live, dead);
            }
        }
        dead.apply(live, |branch| assign(branch, None));
        done.append(live);
        *live = done;
    }

    /// Replaces the primed cell of `target` by the value that it gets.
    pub fn undo_update(&self, target: &Target, live: &mut Vec<Branch>, dead: &mut Graveyard) {
        let weak = self.model.vars[target.cell.var()].weak;
        self.evaluate(target, live, dead, |branch, value| {
            if weak && value.is_some() {
                branch.accesses.writes.push(Write { cell: target.cell, value: value.clone() });
            }
            let value = value.unwrap_or(Operand::Slot(target.cell));
            Ok(branch.cube.values.substitute(target.cell.primed(), &value)?)
        });
    }

    /// Lists the weak writes that are not listed yet. A value is worked out only if the cell is
    /// `observed` or it costs no split, but whether a cell is written always is.
    pub fn list_writes(
        &self,
        transition: &Transition,
        skip: impl Fn(Slot) -> bool,
        observed: impl Fn(Slot) -> bool,
        live: &mut Vec<Branch>,
        dead: &mut Graveyard,
    ) {
        each(live, dead, |branch, dead| {
            let targets = self.weak_targets(transition, branch.cube.processes);
            let mut live = vec![branch];
            for target in targets.iter().filter(|target| !skip(target.cell)) {
                let cell = target.cell;
                if !observed(cell) && self.is_always_written_by_cases(target) {
                    live.iter_mut()
                        .for_each(|it| it.accesses.writes.push(Write { cell, value: None }));
                    continue;
                }
                self.evaluate(target, &mut live, dead, |branch, value| {
                    branch.accesses.writes.extend(value.map(|it| Write { cell, value: Some(it) }));
                    Ok(())
                });
            }
            live
        });
    }

    fn is_always_written_by_cases(&self, target: &Target) -> bool {
        let Assigned::Cases(cases) = &target.update.value else { return false };
        let inner = self.binding(&target.ranging);
        let mut known = cases.iter().map(|case| inner.decide(&case.condition));
        known.find(|it| *it != Some(false)) == Some(None) && known.any(|it| it == Some(true))
    }
}
