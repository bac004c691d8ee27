//! The value of a term and the truth of a formula, where some cells may be unknown.
//!
//! Invariant: an answer other than `None` holds whatever the unknown cells turn out to be.

use num_traits::{CheckedAdd, CheckedMul};
use smallvec::SmallVec;

use crate::model::{
    Access, Cell, Comparison, Formula, Identifier, Op, Proc, Process, Property, Quantified,
    Rational, Term, Value,
};
use crate::text::Span;

/// The process that each bound variable stands for.
pub type Env = SmallVec<[Process; 8]>;

/// Stands in an [`Env`] for a parameter that is still to be chosen.
const UNBOUND: Process = Process::MAX;

/// A number outgrew 64 bits at this place in the model.
#[derive(Clone, Copy, Debug)]
pub struct Overflow(pub Span);

pub type Truth = Result<Option<bool>, Overflow>;

/// A formula with its process variables bound.
#[derive(Clone, Debug)]
pub struct Bound<'m> {
    pub formula: &'m Formula,
    pub env: Env,
}

impl Bound<'_> {
    /// The cells that a comparison reads, each with the viewer that it names.
    pub fn reads(&self) -> impl Iterator<Item = (Cell, Option<Process>)> {
        let sides = match self.formula {
            Formula::Compare(it) => Some([&it.left, &it.right]),
            _ => None,
        };
        sides.into_iter().flatten().flat_map(Term::reads).map(|access| locate(access, &self.env))
    }
}

pub fn resolve(proc: Proc, env: &[Process]) -> Process {
    match proc {
        Proc::Bound(index) => env[index],
        Proc::Named(process) => process as Process,
    }
}

/// The cell that an access names, and its viewer.
pub fn locate(access: &Access, env: &[Process]) -> (Cell, Option<Process>) {
    let index = |axis: usize| access.indices.get(axis).map_or(0, |&it| resolve(it, env));
    let cell = Cell { var: access.var, indices: [index(0), index(1)] };
    (cell, access.viewer.map(|it| resolve(it, env)))
}

/// The processes that a quantifier ranges over.
pub fn range(quantified: &Quantified, env: &[Process], processes: usize) -> Env {
    let left_out = |process| quantified.except.iter().any(|&it| resolve(it, env) == process);
    (0..processes as Process).filter(|&process| !left_out(process)).collect()
}

/// Every way to extend `env` by `count` processes, equal ones too.
pub fn extensions(env: &[Process], count: usize, processes: usize) -> impl Iterator<Item = Env> {
    (0..processes.saturating_pow(count as u32)).map(move |mut number| {
        let mut extended = Env::from_slice(env);
        for _ in 0..count {
            extended.insert(env.len(), (number % processes) as Process);
            number /= processes;
        }
        extended
    })
}

/// Every list of `count` distinct processes, in dictionary order.
pub fn distinct(count: usize, processes: usize) -> impl Iterator<Item = Env> {
    let ways = move |from: usize| {
        (from..count).fold(1, |ways: usize, at| ways.saturating_mul(processes.saturating_sub(at)))
    };
    let total = if count > processes { 0 } else { ways(0) };
    (0..total).map(move |number| {
        let mut free: SmallVec<[Process; 32]> = (0..processes as Process).collect();
        (0..count).map(|at| free.remove(number / ways(at + 1) % free.len())).collect()
    })
}

/// `sum + factor * value`, or `None` on overflow.
pub fn add_multiple(sum: Rational, factor: Rational, value: Rational) -> Option<Rational> {
    if sum.is_integer() && factor.is_integer() && value.is_integer() {
        // Whole numbers are the common case, and need no greatest common divisor.
        let product = i64::checked_mul(*factor.numer(), *value.numer())?;
        return i64::checked_add(*sum.numer(), product).map(Rational::from_integer);
    }
    sum.checked_add(&factor.checked_mul(&value)?)
}

pub fn compare<T: Ord>(op: Op, left: T, right: T) -> bool {
    match op {
        Op::Eq => left == right,
        Op::Ne => left != right,
        Op::Lt => left < right,
        Op::Le => left <= right,
    }
}

pub struct Evaluator<'m, R> {
    processes: usize,
    /// A cell's value, in the view that the access names if it names one.
    read: R,
    /// The truth of `fence()`.
    pub drained: Option<bool>,
    pub env: Env,
    /// The literals on which the answers so far rest: of a true disjunction only the true part,
    /// and of a false conjunction only the false part.
    pub evidence: Vec<Bound<'m>>,
}

impl<'m, R: Fn(Cell, Option<Process>) -> Option<Value>> Evaluator<'m, R> {
    pub fn new(processes: usize, env: &[Process], read: R) -> Self {
        let env = Env::from_slice(env);
        Evaluator { processes, read, drained: None, env, evidence: Vec::new() }
    }

    pub fn formula(&mut self, formula: &'m Formula) -> Truth {
        let truth = match formula {
            Formula::And(parts) => return self.junction(false, parts, Self::formula),
            Formula::Or(parts) => return self.junction(true, parts, Self::formula),
            Formula::Forall(inner) => return self.quantified(false, inner),
            Formula::Exists(inner) => return self.quantified(true, inner),
            Formula::Const(truth) => Some(*truth),
            Formula::Fence(_) => self.drained,
            Formula::Compare(comparison) => self.comparison(comparison)?,
        };
        self.evidence.push(Bound { formula, env: self.env.clone() });
        Ok(truth)
    }

    /// Looks for distinct processes of which the property is not false, and leaves them in `env`.
    pub fn matches(&mut self, property: &'m Property) -> Result<bool, Overflow> {
        self.env = Env::from_elem(UNBOUND, property.params.len());
        Ok(property.params.len() <= self.processes && self.bind_from(0, property)?)
    }

    /// Testing after each parameter spares most of the n! ways to bind them.
    fn bind_from(&mut self, param: usize, property: &'m Property) -> Result<bool, Overflow> {
        self.evidence.clear();
        if self.formula(&property.formula)? == Some(false) {
            return Ok(false);
        }
        if param == property.params.len() {
            return Ok(true);
        }
        for process in 0..self.processes as Process {
            if !self.env[..param].contains(&process) {
                self.env[param] = process;
                if self.bind_from(param + 1, property)? {
                    return Ok(true);
                }
            }
        }
        self.env[param] = UNBOUND;
        Ok(false)
    }

    /// One part that is `decisive` settles the whole.
    fn junction<T>(
        &mut self,
        decisive: bool,
        parts: impl IntoIterator<Item = T>,
        evaluate: impl Fn(&mut Self, T) -> Truth,
    ) -> Truth {
        let start = self.evidence.len();
        let mut whole = Some(!decisive);
        for part in parts {
            let before = self.evidence.len();
            match evaluate(self, part)? {
                Some(truth) if truth == decisive => {
                    self.evidence.drain(start..before);
                    return Ok(Some(decisive));
                }
                Some(_) => {}
                None => whole = None,
            }
        }
        Ok(whole)
    }

    fn quantified(&mut self, decisive: bool, inner: &'m Quantified) -> Truth {
        if inner.except.iter().any(|&it| resolve(it, &self.env) == UNBOUND) {
            return Ok(None);
        }
        self.junction(decisive, range(inner, &self.env, self.processes), |this, process| {
            this.env.push(process);
            let truth = this.formula(&inner.body);
            this.env.pop();
            truth
        })
    }

    fn comparison(&self, it: &Comparison) -> Truth {
        let sides = self.term(&it.left, it.span)?.zip(self.term(&it.right, it.span)?);
        Ok(sides.map(|(left, right)| compare(it.op, left, right)))
    }

    pub fn term(&self, term: &Term, span: Span) -> Result<Option<Value>, Overflow> {
        Ok(match term {
            Term::Constructor(index) => Some(Value::Constructor(*index)),
            Term::Process(proc) => {
                let process = resolve(*proc, &self.env);
                (process != UNBOUND).then(|| Value::Proc(Identifier::of(process)))
            }
            Term::Read(access) => self.access(access),
            Term::Sum(constant, terms) => {
                let mut sum = *constant;
                for (factor, access) in terms {
                    let Some(Value::Number(value)) = self.access(access) else { return Ok(None) };
                    sum = add_multiple(sum, *factor, value).ok_or(Overflow(span))?;
                }
                Some(Value::Number(sum))
            }
            Term::WithRemainders(linear, remainders) => {
                let Some(Value::Number(mut sum)) = self.term(linear, span)? else {
                    return Ok(None);
                };
                for it in remainders {
                    let Some(Value::Number(dividend)) = self.term(&it.dividend, span)? else {
                        return Ok(None);
                    };
                    let value = dividend.numer().rem_euclid(it.modulus).into();
                    sum = add_multiple(sum, it.factor, value).ok_or(Overflow(span))?;
                }
                Some(Value::Number(sum))
            }
        })
    }

    fn access(&self, access: &Access) -> Option<Value> {
        let (cell, viewer) = locate(access, &self.env);
        if cell.indices.contains(&UNBOUND) || viewer == Some(UNBOUND) {
            return None;
        }
        (self.read)(cell, viewer)
    }
}
