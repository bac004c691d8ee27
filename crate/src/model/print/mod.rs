//! The parts of a model back to `.cub` text.

#[cfg(test)]
mod file;

use num_traits::{One, Signed, Zero};

#[cfg(test)]
pub use self::file::{model, transition};
use super::{
    Access, Cell, Formula, Model, Op, Proc, Property, Quantified, Rational, Sort, Term, Type, Var,
};

pub fn sort(types: &[Type], sort: Sort) -> &str {
    match sort {
        Sort::Enum(id) | Sort::Abstract(id) => &types[id].name,
        Sort::Proc => "proc",
        Sort::Int => "int",
        Sort::Real => "real",
    }
}

/// `X`, `A[#1]` or `M[#1, #2]`.
pub fn cell(model: &Model, cell: Cell) -> String {
    let var = &model.vars[cell.var];
    let [first, second] = cell.indices.map(|it| usize::from(it) + 1);
    match var.arity {
        0 => var.name.clone(),
        1 => format!("{}[#{first}]", var.name),
        _ => format!("{}[#{first}, #{second}]", var.name),
    }
}

pub fn var(model: &Model, var: &Var) -> String {
    let weak = if var.weak { "weak " } else { "" };
    let keyword = if var.constant { "const" } else { ["var", "array", "array"][var.arity] };
    let indices = ["", "[proc]", "[proc, proc]"][var.arity];
    format!("{weak}{keyword} {}{indices} : {}\n", var.name, sort(&model.types, var.sort))
}

/// An `init`, `unsafe` or `invariant` declaration, on one line.
pub fn property(model: &Model, keyword: &str, property: &Property) -> String {
    let name = property.name.as_ref().map(|name| format!(" {name}")).unwrap_or_default();
    let formula = Printer::new(model, &property.params).formula(&property.formula);
    format!("{keyword}{name} ({}) {{ {formula} }}", property.params.join(" "))
}

/// A number as a literal of its sort: `3`, `3.0`, `-0.25`. One with no such form is a fraction.
pub fn number(value: Rational, sort: Sort) -> String {
    if value.is_integer() {
        return format!("{value}{}", if sort == Sort::Real { ".0" } else { "" });
    }
    let (numerator, denominator) = (i128::from(*value.numer()).abs(), i128::from(*value.denom()));
    let mut text =
        format!("{}{}.", if value.is_negative() { "-" } else { "" }, numerator / denominator);
    let mut remainder = numerator % denominator;
    // A denominator below 2^63 that divides a power of ten divides the 63rd.
    for _ in 0..63 {
        text += &(remainder * 10 / denominator).to_string();
        remainder = remainder * 10 % denominator;
        if remainder == 0 {
            return text;
        }
    }
    value.to_string()
}

/// Prints the parts of one declaration.
pub struct Printer<'a> {
    model: &'a Model,
    /// What to call each `Proc::Bound`.
    processes: Vec<String>,
    params: usize,
}

impl<'a> Printer<'a> {
    /// `params` are the names for the declaration's parameters: its own, or `#2` for an instance.
    pub fn new(model: &'a Model, params: &[String]) -> Self {
        Printer { model, processes: params.to_vec(), params: params.len() }
    }

    fn process(&self, process: Proc) -> String {
        match process {
            Proc::Bound(level) => self.processes[level].clone(),
            Proc::Named(index) => format!("#{}", index + 1),
        }
    }

    pub fn access(&self, access: &Access) -> String {
        let viewer = access.viewer.map(|it| self.process(it) + "@").unwrap_or_default();
        let name = &self.model.vars[access.var].name;
        let indices: Vec<_> = access.indices.iter().map(|&it| self.process(it)).collect();
        match indices.is_empty() {
            true => format!("{viewer}{name}"),
            false => format!("{viewer}{name}[{}]", indices.join(", ")),
        }
    }

    pub fn term(&self, term: &Term, sort: Sort) -> String {
        match (term, sort) {
            (Term::Constructor(index), Sort::Enum(id)) => {
                self.model.types[id].constructors[*index as usize].clone()
            }
            (Term::Constructor(_), _) => unreachable!("only an enumerated type has constructors"),
            (Term::Process(process), _) => self.process(*process),
            (Term::Read(access), _) => self.access(access),
            (Term::Sum(constant, cells), _) => self.sum(*constant, cells, sort),
            (Term::WithRemainders(..), _) => remainders(term, |it| self.term(it, sort)),
        }
    }

    fn sum(&self, constant: Rational, cells: &[(Rational, Access)], sort: Sort) -> String {
        let multiples = cells.iter().map(|(factor, cell)| match factor.abs() {
            size if size.is_one() => (*factor, self.access(cell)),
            size => (*factor, format!("{} * {}", number(size, sort), self.access(cell))),
        });
        let last = (cells.is_empty() || !constant.is_zero())
            .then(|| (constant, number(constant.abs(), sort)));
        let mut text = String::new();
        for (factor, summand) in multiples.chain(last) {
            text += match (text.is_empty(), factor.is_negative()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += &summand;
        }
        text
    }

    pub fn formula(&mut self, formula: &Formula) -> String {
        match formula {
            Formula::Const(value) => value.to_string(),
            Formula::Fence(_) => "fence()".to_owned(),
            Formula::Compare(it) => {
                let (left, right) = (self.term(&it.left, it.sort), self.term(&it.right, it.sort));
                format!("{left} {} {right}", operator(it.op))
            }
            Formula::And(parts) => self.joined(parts, " && ", "true"),
            Formula::Or(parts) => self.joined(parts, " || ", "false"),
            Formula::Forall(inner) => self.quantifier(true, inner),
            Formula::Exists(inner) => self.quantifier(false, inner),
        }
    }

    fn joined(&mut self, parts: &[Formula], operator: &str, empty: &str) -> String {
        let part = |part: &Formula| match part {
            Formula::Const(_) | Formula::Fence(_) | Formula::Compare(_) => self.formula(part),
            _ => format!("({})", self.formula(part)),
        };
        let parts: Vec<_> = parts.iter().map(part).collect();
        if parts.is_empty() { empty.to_owned() } else { parts.join(operator) }
    }

    fn quantifier(&mut self, universal: bool, mut inner: &Quantified) -> String {
        let first = self.processes.len();
        let other = !inner.except.is_empty();
        let params = 0..if other { self.params } else { 0 };
        self.processes.push(inner.name.clone());
        // `forall i <> j.` is stored as two quantifiers, of which the second leaves out `i`.
        while let (true, Formula::Forall(next)) | (false, Formula::Exists(next)) =
            (universal, &inner.body)
            && params
                .clone()
                .chain(first..self.processes.len())
                .map(Proc::Bound)
                .eq(next.except.iter().copied())
        {
            self.processes.push(next.name.clone());
            inner = next;
        }
        let body = self.formula(&inner.body);
        let names = self.processes.split_off(first).join(" <> ");
        let keyword = if universal { "forall" } else { "exists" };
        format!("{keyword}{} {names}. {body}", if other { "_other" } else { "" })
    }
}

/// A term that has remainders, given how to print its parts.
pub fn remainders(term: &Term, part: impl Fn(&Term) -> String) -> String {
    let (linear, remainders) = term.parts();
    let multiples = remainders.iter().map(|it| {
        let text = match &it.dividend {
            lone @ Term::Read(_) => format!("{} % {}", part(lone), it.modulus),
            other => format!("({}) % {}", part(other), it.modulus),
        };
        match it.factor.to_integer() {
            1 => text,
            -1 => format!("-({text})"),
            factor => format!("{factor} * ({text})"),
        }
    });
    let rest = (!linear.is_zero()).then(|| part(linear));
    multiples.chain(rest).collect::<Vec<_>>().join(" + ").replace("+ -", "- ")
}

pub fn operator(op: Op) -> &'static str {
    match op {
        Op::Eq => "=",
        Op::Ne => "<>",
        Op::Lt => "<",
        Op::Le => "<=",
    }
}
