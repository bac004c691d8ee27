//! The model's terms, formulas and updates, each about the state `s`.
//!
//! Invariant: a process variable begins with `?`, and no two in one scope have the same name.

use super::Stage;
use super::smt::{self, and, ite, or};
use crate::model::{Access, Assigned, Formula, Op, Proc, Sort, Term, Update};

#[derive(Clone)]
pub struct Scope<'a> {
    stage: &'a Stage<'a>,
    pub bound: Vec<String>,
    /// Weak cells are read in memory, and not in a view.
    is_direct: bool,
}

impl<'a> Scope<'a> {
    pub fn new(stage: &'a Stage<'a>, params: &[String], is_direct: bool) -> Self {
        let is_direct = is_direct || stage.memory == crate::model::MemoryModel::Sc;
        Scope { stage, bound: Vec::new(), is_direct }.binding(params)
    }

    fn binding(&self, names: &[String]) -> Self {
        let mut inner = self.clone();
        for name in names {
            let mut name =
                format!("?{}", name.replace(|it: char| !it.is_ascii_alphanumeric(), "_"));
            if inner.bound.contains(&name) {
                name += &format!(".{}", inner.bound.len());
            }
            inner.bound.push(name);
        }
        inner
    }

    fn process(&self, process: Proc) -> String {
        match process {
            Proc::Bound(level) => self.bound[level].clone(),
            Proc::Named(process) => smt::named(process),
        }
    }

    fn read(&self, access: &Access) -> String {
        let var = &self.stage.model.vars[access.var];
        let indices: String =
            access.indices.iter().map(|&it| format!(" {}", self.process(it))).collect();
        if !var.weak || self.is_direct {
            return self.stage.cell(var, &indices);
        }
        let viewer = access.viewer.map_or("(arg1 s)".into(), |it| self.process(it));
        format!("({}.view s {viewer}{indices})", self.stage.cells(var).name)
    }

    fn term(&self, term: &Term, sort: Sort) -> String {
        let is_real = sort == Sort::Real;
        match term {
            Term::Constructor(index) => self.stage.constructor(sort, *index as usize),
            Term::Process(process) => self.process(*process),
            Term::Read(access) => self.read(access),
            Term::Sum(constant, multiples) => {
                let mut terms = Vec::new();
                for (factor, access) in multiples {
                    terms.push(smt::times(*factor, self.read(access), is_real));
                }
                terms.push(smt::number(*constant, is_real));
                smt::sum(terms, is_real)
            }
            Term::WithRemainders(linear, remainders) => {
                let mut terms = vec![self.term(linear, sort)];
                for it in remainders {
                    let remainder =
                        format!("(mod {} {})", self.term(&it.dividend, sort), it.modulus);
                    terms.push(smt::times(it.factor, remainder, false));
                }
                smt::sum(terms, false)
            }
        }
    }

    pub fn formula(&self, formula: &Formula) -> String {
        let each = |parts: &[Formula]| parts.iter().map(|it| self.formula(it)).collect();
        match formula {
            Formula::Const(value) => value.to_string(),
            Formula::Fence(_) => "(drained s)".into(),
            Formula::And(parts) => and(each(parts)),
            Formula::Or(parts) => or(each(parts)),
            Formula::Compare(it) => {
                let operator = match it.op {
                    Op::Eq => "=",
                    Op::Ne => "distinct",
                    Op::Lt => "<",
                    Op::Le => "<=",
                };
                let (left, right) = (self.term(&it.left, it.sort), self.term(&it.right, it.sort));
                format!("({operator} {left} {right})")
            }
            Formula::Forall(it) | Formula::Exists(it) => {
                let inner = self.binding(std::slice::from_ref(&it.name));
                let own = &inner.bound[self.bound.len()..];
                let is_it = |&other: &Proc| format!("(= {} {})", own[0], self.process(other));
                let (left_out, body) =
                    (or(it.except.iter().map(is_it).collect()), inner.formula(&it.body));
                match formula {
                    Formula::Forall(_) => smt::everyone(own, &or(vec![left_out, body])),
                    _ => smt::someone(own, &format!("(not {left_out}) {body}")),
                }
            }
        }
    }

    /// Whether the update writes the cell with the indices `i` and `j`, and that cell's next value.
    /// It is `otherwise` if not.
    pub fn update(&self, update: &Update, otherwise: &str) -> (String, String) {
        let (mut inner, mut aim) = (self.clone(), Vec::new());
        inner.bound.resize(self.bound.len() + update.ranging.len(), String::new());
        for (&index, own) in update.target.indices.iter().zip(["i", "j"]) {
            aim.push(match index {
                Proc::Bound(level) if inner.bound[level].is_empty() => {
                    inner.bound[level] = own.into();
                    format!("(running {own})")
                }
                _ => format!("(= {own} {})", inner.process(index)),
            });
        }
        let var = &self.stage.model.vars[update.target.var];
        let cells = self.stage.cells(var);
        let mut value = otherwise.to_string();
        if update.value == Assigned::Any {
            value = format!("({}.any s{})", cells.name, cells.indices);
        }
        for case in update.cases().iter().rev() {
            value =
                ite(&inner.formula(&case.condition), &inner.term(&case.value, var.sort), &value);
        }
        let aim = and(aim);
        (and(vec![aim.clone(), inner.applies(update)]), ite(&aim, &value, otherwise))
    }

    /// Whether the update writes any cell at all.
    pub fn writes(&self, update: &Update) -> String {
        let inner = self.binding(&update.ranging);
        smt::someone(&inner.bound[self.bound.len()..], &inner.applies(update))
    }

    fn applies(&self, update: &Update) -> String {
        let cases = update.cases();
        if update.value == Assigned::Any
            || cases.iter().any(|it| it.condition == Formula::Const(true))
        {
            return "true".into();
        }
        or(cases.iter().map(|it| self.formula(&it.condition)).collect())
    }
}
