//! The few values that stand for a whole sort, where `init` or a `?` leaves a cell open.
//!
//! Invariant: every candidate is a real possibility, so a run through candidates is a real run.
//! The converse holds only where [`Machine::candidates_suffice`] says so.

use num_traits::{CheckedDiv, CheckedSub, One, Zero};

use super::Machine;
use super::eval::add_multiple;
use crate::model::{
    Access, Assigned, Comparison, Formula, Identifier, Model, Op, Proc, Rational, Sort, Term,
    Value, VarId,
};

/// Every property, guard and condition of the model.
pub fn formulas(model: &Model) -> impl Iterator<Item = &Formula> {
    let properties = [&model.init].into_iter().chain(&model.unsafes).chain(&model.invariants);
    let updates = model.transitions.iter().flat_map(|it| &it.updates);
    let conditions = updates.flat_map(|update| match &update.value {
        Assigned::Cases(cases) => &cases[..],
        Assigned::Any => &[],
    });
    (properties.map(|it| &it.formula))
        .chain(model.transitions.iter().map(|it| &it.guard))
        .chain(conditions.map(|it| &it.condition))
}

/// Whether `test` holds of any comparison in the model.
fn any_comparison(model: &Model, mut test: impl FnMut(&Comparison) -> bool) -> bool {
    formulas(model)
        .any(|formula| formula.any(&mut |part| matches!(part, Formula::Compare(it) if test(it))))
}

fn reads_any(comparison: &Comparison, test: impl Fn(VarId) -> bool) -> bool {
    comparison.left.reads().chain(comparison.right.reads()).any(|access| test(access.var))
}

/// Where the two sides meet, if each is `at_zero + slope * x`.
pub fn crossing(at_zero: [Rational; 2], slopes: [Rational; 2]) -> Option<Rational> {
    at_zero[1].checked_sub(&at_zero[0])?.checked_div(&slopes[0].checked_sub(&slopes[1])?)
}

/// The values of a numeric sort that are at, just above and just below a number.
pub fn around(sort: Sort, number: Rational) -> impl Iterator<Item = Rational> {
    let whole = Rational::from_integer(number.to_integer());
    let at = if sort == Sort::Int { whole } else { number };
    [0, 1, -1].into_iter().filter_map(move |step| add_multiple(at, step.into(), One::one()))
}

/// The value of `var` at which a comparison turns, taking every other cell as 0.
fn turning_point(comparison: &Comparison, var: VarId) -> Option<Rational> {
    let line = |term: &Term| match term {
        Term::Sum(constant, terms) => {
            (*constant, terms.iter().find(|it| it.1.var == var).map_or(Zero::zero(), |it| it.0))
        }
        _ => (Zero::zero(), i64::from(term.reads().any(|it| it.var == var)).into()),
    };
    let (left, right) = (line(&comparison.left), line(&comparison.right));
    crossing([left.0, right.0], [left.1, right.1])
}

impl Machine<'_> {
    /// Values for a cell of `var`, the likeliest first. `spare` is at least 1, and a larger one
    /// gives more outsiders, abstract values and numbers.
    pub(super) fn candidates(&self, var: VarId, spare: usize) -> Vec<Value> {
        match self.model.vars[var].sort {
            Sort::Enum(of) => {
                let count = self.model.types[of].constructors.len() as u32;
                (0..count).map(Value::Constructor).collect()
            }
            Sort::Abstract(_) => (0..=spare as u32).map(Value::Abstract).collect(),
            Sort::Proc => self.identifiers(spare).into_iter().map(Value::Proc).collect(),
            Sort::Int | Sort::Real => {
                self.numbers(var, 2 * spare + 2).into_iter().map(Value::Number).collect()
            }
        }
    }

    /// Whether the candidates lose no behaviour. Values that are only tested for equality can be
    /// renamed, so it is enough to have as many as one state can hold, or as a run can start with.
    pub fn candidates_suffice(&self, sort: Sort, spare: usize) -> bool {
        let vars = &self.model.vars;
        let holders = || self.layout.cells().iter().filter(|cell| vars[cell.var].sort == sort);
        let fit =
            |values| holders().count() <= values && !holders().any(|it| self.is_buffered(it.var));
        let start_with = |values| self.sources(sort).is_some_and(|it| it <= values);
        match sort {
            Sort::Enum(_) => true,
            Sort::Abstract(_) => fit(spare + 1) || start_with(spare + 1),
            // From a `spare` of 2 up there is an outsider in every gap, which serves for one value.
            Sort::Proc if self.orders_identifiers() => start_with(usize::from(spare > 1)),
            Sort::Proc => fit(spare) || start_with(spare),
            Sort::Int | Sort::Real => false,
        }
    }

    /// How many values of the sort a run can hold, running processes aside. With no `?`, each is a
    /// copy of a start value, and a cell that `init` equates with another brings none of its own.
    fn sources(&self, sort: Sort) -> Option<usize> {
        let vars = &self.model.vars;
        let mut updates = self.model.transitions.iter().flat_map(|it| &it.updates);
        if updates.any(|it| it.value == Assigned::Any && vars[it.target.var].sort == sort) {
            return None;
        }
        // A variable that another is tied to stays a source or is tied already, so ties have no cycle.
        let (mut tied, mut needed) = (vec![false; vars.len()], vec![false; vars.len()]);
        for conjunct in self.model.init.formula.conjuncts() {
            let Formula::Compare(Comparison { op: Op::Eq, left, right, .. }) = conjunct else {
                continue;
            };
            for (own, other) in [(left, right), (right, left)] {
                if let Term::Read(Access { var, indices, .. }) = own
                    && indices.iter().all(|it| matches!(it, Proc::Bound(_)))
                    && indices.windows(2).all(|pair| pair[0] != pair[1])
                    && !(tied[*var] || needed[*var] || other.reads().any(|it| it.var == *var))
                {
                    tied[*var] = true;
                    other.reads().for_each(|it| needed[it.var] = true);
                }
            }
        }
        Some(
            self.layout
                .cells()
                .iter()
                .filter(|it| vars[it.var].sort == sort && !tied[it.var])
                .count(),
        )
    }

    /// Whether an outsider's place among the running processes can matter.
    fn orders_identifiers(&self) -> bool {
        any_comparison(self.model, |it| {
            it.sort == Sort::Proc && matches!(it.op, Op::Lt | Op::Le) && reads_any(it, |_| true)
        })
    }

    fn identifiers(&self, spare: usize) -> Vec<Identifier> {
        let processes = self.layout.processes as i32;
        let mut all: Vec<_> = self.layout.each_process().map(Identifier::of).collect();
        let outsider = |gap: i32, offset: i32| Identifier(gap * Identifier::GAP + offset);
        all.extend((1..=spare as i32).map(|offset| outsider(processes, offset)));
        if self.orders_identifiers() {
            let gaps = if spare > 1 { processes } else { 1 };
            all.extend((0..gaps).map(|gap| outsider(gap, 1)));
        }
        all
    }

    /// Numbers near those that `var` is compared with, then near the model's other constants.
    fn numbers(&self, var: VarId, count: usize) -> Vec<Rational> {
        let declared = &self.model.vars[var];
        let (mut own, mut others) = (Vec::new(), Vec::new());
        any_comparison(self.model, |it| {
            if reads_any(it, |read| read == var) {
                own.extend(turning_point(it, var));
            } else if it.sort == declared.sort {
                let read = it.left.reads().chain(it.right.reads()).next();
                others.extend(read.and_then(|access| turning_point(it, access.var)));
            }
            false
        });
        // A symbolic constant is nearly always meant as a positive amount.
        let first = if declared.constant { [1, 2] } else { [0, 1] };
        let near = |points: Vec<Rational>| {
            (0..3).flat_map(move |nth| {
                let nth = |&point: &Rational| around(declared.sort, point).nth(nth);
                points.iter().filter_map(nth).collect::<Vec<_>>()
            })
        };
        let mut numbers = Vec::new();
        let likeliest_first = (first.map(Rational::from).into_iter())
            .chain(near(own))
            .chain(near(others))
            .chain([2, 0, -1].map(Rational::from));
        for number in likeliest_first {
            if numbers.len() < count && !numbers.contains(&number) {
                numbers.push(number);
            }
        }
        numbers
    }
}
