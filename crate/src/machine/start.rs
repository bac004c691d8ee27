//! Solving `init` for one instance: propagate what it fixes, then branch on what it relates.
//!
//! Invariant: in a solution, every constraint holds whatever the cells still unknown are given.

use num_traits::{CheckedSub, One, Zero};

use super::Machine;
use super::candidates::{around, crossing};
use super::eval::{Bound, Env, Evaluator, Truth, add_multiple, distinct, extensions, range};
use crate::model::{Cell, Formula, Op, Proc, Process, Property, Rational, Sort, Term, Value};

/// The branches that one search for solutions may take.
const BRANCHES: usize = 20_000;
/// The most instances of one `invariant` that guide the choice of a start state.
const INVARIANT_INSTANCES: usize = 2_000;

/// Some of the start values, and the constraints that they do not yet settle.
#[derive(Clone)]
pub(super) struct Partial<'m> {
    /// In the order of the layout.
    pub values: Vec<Option<Value>>,
    /// Each formula, with the truth that it must have.
    pending: Vec<(Bound<'m>, bool)>,
}

pub fn conjuncts(init: &Property) -> &[Formula] {
    match &init.formula {
        Formula::And(parts) => parts,
        whole => std::slice::from_ref(whole),
    }
}

/// The parameters of `init` that one of its conjuncts mentions.
pub fn parameters_used(init: &Property, conjunct: &Formula) -> Vec<usize> {
    let mentions = |proc| {
        conjunct.any_read(|access| access.indices.contains(&proc))
            || conjunct.any(&mut |part| match part {
                Formula::Compare(it) => [&it.left, &it.right].contains(&&Term::Process(proc)),
                Formula::Forall(it) | Formula::Exists(it) => it.except.contains(&proc),
                _ => false,
            })
    };
    (0..init.params.len()).filter(|&param| mentions(Proc::Bound(param))).collect()
}

impl<'m> Machine<'m> {
    /// The conjuncts of `init`, for all values of its parameters.
    pub(super) fn init_constraints(&self) -> Vec<Bound<'m>> {
        let init = &self.model.init;
        let mut constraints = Vec::new();
        for formula in conjuncts(init) {
            let used = parameters_used(init, formula);
            for processes in extensions(&[], used.len(), self.layout.processes) {
                let mut env = Env::from_elem(0, init.params.len());
                used.iter().zip(processes).for_each(|(&param, process)| env[param] = process);
                self.split(Bound { formula, env }, &mut constraints);
            }
        }
        constraints
    }

    fn split(&self, whole: Bound<'m>, conjuncts: &mut Vec<Bound<'m>>) {
        match whole.formula {
            Formula::And(parts) => {
                for formula in parts {
                    self.split(Bound { formula, env: whole.env.clone() }, conjuncts);
                }
            }
            Formula::Forall(inner) => {
                for process in range(inner, &whole.env, self.layout.processes) {
                    let env = whole.env.iter().copied().chain([process]).collect();
                    self.split(Bound { formula: &inner.body, env }, conjuncts);
                }
            }
            _ => conjuncts.push(whole),
        }
    }

    /// The cell of `SYS_PROCS`, if the model has one, and its value in this instance.
    pub(super) fn sys_procs(&self) -> Option<(Cell, Value)> {
        let count = Value::Number((self.layout.processes as i64).into());
        self.model.sys_procs.map(|var| (Cell { var, indices: [0; 2] }, count))
    }

    /// `init` before any propagation, with some cells given.
    pub(super) fn unsolved(&self, given: &[(Cell, Value)]) -> Partial<'m> {
        let mut values = vec![None; self.layout.cells().len()];
        for &(cell, value) in given.iter().chain(&self.sys_procs()) {
            values[self.layout.position(cell)] = Some(value);
        }
        let pending = self.init_constraints().into_iter().map(|it| (it, true)).collect();
        Partial { values, pending }
    }

    /// A value for every cell that keeps the given ones, satisfies `init` and, if it can, matches
    /// no `invariant`.
    pub(super) fn complete(&self, given: &[(Cell, Value)]) -> Option<Vec<(Cell, Value)>> {
        let plain = self.unsolved(given);
        let mut assuming = plain.clone();
        for it in &self.model.invariants {
            let envs = distinct(it.params.len(), self.layout.processes).take(INVARIANT_INSTANCES);
            assuming.pending.extend(envs.map(|env| (Bound { formula: &it.formula, env }, false)));
        }
        let solution = [assuming, plain].into_iter().find_map(|it| it.solve(self, 4, 1).0.pop())?;
        Some(self.fill(&solution))
    }

    /// Gives each unknown cell its first candidate.
    pub(super) fn fill(&self, partial: &Partial) -> Vec<(Cell, Value)> {
        (self.layout.cells().iter().zip(&partial.values))
            .map(|(&cell, value)| (cell, value.unwrap_or_else(|| self.candidates(cell.var, 1)[0])))
            .collect()
    }
}

impl<'m> Partial<'m> {
    fn evaluator(
        &self,
        machine: &Machine,
        env: &[Process],
    ) -> Evaluator<'m, impl Fn(Cell, Option<Process>) -> Option<Value>> {
        Evaluator::new(machine.layout.processes, env, |cell, _| {
            self.values[machine.layout.position(cell)]
        })
    }

    /// A constraint's truth, and the literals on which that rests.
    fn test(&self, machine: &Machine, constraint: &Bound<'m>) -> (Truth, Vec<Bound<'m>>) {
        let mut eval = self.evaluator(machine, &constraint.env);
        (eval.formula(constraint.formula), eval.evidence)
    }

    /// The positions of the unknown cells in some literals, each once.
    fn unknowns(&self, machine: &Machine, literals: &[Bound]) -> Vec<usize> {
        let reads = literals.iter().flat_map(Bound::reads);
        let mut unknowns: Vec<_> = (reads.map(|(cell, _)| machine.layout.position(cell)))
            .filter(|&position| self.values[position].is_none())
            .collect();
        unknowns.sort();
        unknowns.dedup();
        unknowns
    }

    /// The value that makes a comparison's sides equal, if `position` is its only unknown.
    fn balance(&self, machine: &Machine, literal: &Bound, position: usize) -> Option<Value> {
        let Formula::Compare(it) = literal.formula else { return None };
        let sides = |unknown: Option<Rational>| {
            let eval = Evaluator::new(machine.layout.processes, &literal.env, |cell, _| {
                let read = machine.layout.position(cell);
                if read == position { unknown.map(Value::Number) } else { self.values[read] }
            });
            [&it.left, &it.right].map(|side| eval.term(side, it.span).ok().flatten())
        };
        if !matches!(it.sort, Sort::Int | Sort::Real) {
            let [left, right] = sides(None);
            return left.xor(right);
        }
        let numbers = |unknown| match sides(Some(unknown)) {
            [Some(Value::Number(left)), Some(Value::Number(right))] => Some([left, right]),
            _ => None,
        };
        let (at_zero, at_one) = (numbers(Zero::zero())?, numbers(One::one())?);
        let slope = |side: usize| at_one[side].checked_sub(&at_zero[side]);
        let root = crossing(at_zero, [slope(0)?, slope(1)?])?;
        (it.sort == Sort::Real || root.is_integer()).then_some(Value::Number(root))
    }

    /// Whether it is an equation with no unknown under a `%`, which would have many solutions.
    fn is_linear_equation(&self, machine: &Machine, constraint: &Bound) -> bool {
        let Formula::Compare(it) = constraint.formula else { return false };
        let eval = self.evaluator(machine, &constraint.env);
        let mut remainders = it.left.parts().1.iter().chain(it.right.parts().1);
        it.op == Op::Eq
            && remainders.all(|own| matches!(eval.term(&own.dividend, it.span), Ok(Some(_))))
    }

    /// Assigns the cells that equations fix. Fails with the false literals of a broken constraint.
    pub fn propagate(&mut self, machine: &Machine) -> Result<(), Vec<Bound<'m>>> {
        loop {
            let mut assigned = false;
            for (constraint, wanted) in std::mem::take(&mut self.pending) {
                if wanted
                    && self.is_linear_equation(machine, &constraint)
                    && let [position] =
                        self.unknowns(machine, std::slice::from_ref(&constraint))[..]
                    && let Some(value) = self.balance(machine, &constraint, position)
                {
                    self.values[position] = Some(value);
                    assigned = true;
                    continue;
                }
                match self.test(machine, &constraint) {
                    (Ok(None), _) => self.pending.push((constraint, wanted)),
                    (Ok(Some(truth)), _) if truth == wanted => {}
                    (_, literals) => return Err(literals),
                }
            }
            if !assigned {
                return Ok(());
            }
        }
    }

    /// The candidates for a cell that break no constraint at once, with numbers at its bounds.
    pub fn options(&self, machine: &Machine, position: usize, spare: usize) -> Vec<Value> {
        let var = machine.layout.cells()[position].var;
        let sort = machine.model.vars[var].sort;
        let mut options = machine.candidates(var, spare);
        let usual = options.len();
        let mut bounds = Vec::new();
        let mut touching = Vec::new();
        for constraint in &self.pending {
            let literals = self.test(machine, &constraint.0).1;
            if self.unknowns(machine, &literals).contains(&position) {
                touching.push(constraint);
                for literal in literals.chunks(1) {
                    if self.unknowns(machine, literal) == [position] {
                        match self.balance(machine, &literal[0], position) {
                            Some(Value::Number(bound)) => bounds.push(bound),
                            other => options.extend(other),
                        }
                    }
                }
            }
        }
        bounds.sort();
        options.extend(bounds.iter().flat_map(|&it| around(sort, it)).map(Value::Number));
        if sort == Sort::Real {
            let half = Rational::new(1, 2);
            let middle = |it: &[Rational]| add_multiple(it[0], half, it[1].checked_sub(&it[0])?);
            options.extend(bounds.windows(2).filter_map(middle).map(Value::Number));
        }

        let mut trial = Partial { values: self.values.clone(), pending: Vec::new() };
        let mut kept = Vec::new();
        for value in options {
            trial.values[position] = Some(value);
            let allows = |(constraint, wanted): &&(Bound<'m>, bool)| {
                trial.test(machine, constraint).0.is_ok_and(|truth| truth != Some(!wanted))
            };
            let room = kept.len() < usual || !matches!(value, Value::Number(_));
            if room && !kept.contains(&value) && touching.iter().all(allows) {
                kept.push(value);
            }
        }
        kept
    }

    /// For each constraint, the unknown cells on which it hangs.
    fn hanging(&self, machine: &Machine) -> Vec<Vec<usize>> {
        let unknowns =
            |it: &(Bound<'m>, bool)| self.unknowns(machine, &self.test(machine, &it.0).1);
        self.pending.iter().map(unknowns).collect()
    }

    /// The unknown cells on which some constraint hangs.
    pub fn constrained(&self, machine: &Machine) -> Vec<usize> {
        self.hanging(machine).concat()
    }

    /// Takes out the constraints of each cell that none relates to another unknown cell, and
    /// returns the options that they leave it. Such cells need no branching.
    pub fn detach_loners(&mut self, machine: &Machine, spare: usize) -> Vec<(usize, Vec<Value>)> {
        let unknowns = self.hanging(machine);
        let mut related = vec![false; self.values.len()];
        unknowns.iter().filter(|it| it.len() > 1).flatten().for_each(|&it| related[it] = true);
        let mut loners: Vec<_> = unknowns.concat().into_iter().filter(|&it| !related[it]).collect();
        loners.sort();
        loners.dedup();
        let options = loners.into_iter().map(|it| (it, self.options(machine, it, spare))).collect();
        let mut keep = unknowns.iter().map(|cells| cells.iter().any(|&it| related[it]));
        self.pending.retain(|_| keep.next() == Some(true));
        options
    }

    /// Up to `limit` solutions, and whether they are all that the candidates allow.
    pub fn solve(self, machine: &Machine, spare: usize, limit: usize) -> (Vec<Self>, bool) {
        let mut solutions = Vec::new();
        let mut stack = vec![self];
        for _ in 0..BRANCHES {
            if solutions.len() == limit {
                break;
            }
            let Some(mut partial) = stack.pop() else { break };
            if partial.propagate(machine).is_err() {
                continue;
            }
            let Some((constraint, _)) = partial.pending.first() else {
                solutions.push(partial);
                continue;
            };
            let position = partial.unknowns(machine, &partial.test(machine, constraint).1)[0];
            for value in partial.options(machine, position, spare).into_iter().rev() {
                let mut branch = partial.clone();
                branch.values[position] = Some(value);
                stack.push(branch);
            }
        }
        (solutions, stack.is_empty())
    }
}
