//! A model back to `.cub` text.
//!
//! Invariant: loading the text of a loaded model gives that model again, spans aside.

use num_traits::{One, Signed, Zero};

use super::{
    Access, Assigned, Case, Cell, Formula, Model, Op, Proc, Property, Quantified, Rational, Sort,
    Term, Transition, Type, Update, Var,
};

/// The whole model, as a file.
pub fn model(model: &Model) -> String {
    let size = model.number_procs.map(|count| format!("number_procs {count}\n"));
    let types = model.types.iter().skip(1).map(|it| match &it.constructors[..] {
        [] => format!("type {}\n", it.name),
        constructors => format!("type {} = {}\n", it.name, constructors.join(" | ")),
    });
    let properties = [("init", &model.init)]
        .into_iter()
        .chain(model.invariants.iter().map(|it| ("invariant", it)))
        .chain(model.unsafes.iter().map(|it| ("unsafe", it)));
    let mut sections: Vec<String> = vec![
        size.unwrap_or_default(),
        types.collect(),
        model.vars.iter().map(|it| var(model, it)).collect(),
        properties.map(|(keyword, it)| property(model, keyword, it) + "\n").collect(),
    ];
    sections.extend(model.transitions.iter().map(|it| transition(model, it) + "\n"));
    sections.retain(|section| !section.is_empty());
    sections.join("\n")
}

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

pub fn transition(model: &Model, transition: &Transition) -> String {
    let mut printer = Printer::new(model, &transition.params);
    let mut params = transition.params.clone();
    if let Some(actor) = transition.actor {
        params[actor] = format!("[{}]", params[actor]);
    }
    let guard = match &transition.guard {
        Formula::Const(true) if transition.guard_span.is_none() => String::new(),
        guard => format!("requires {{ {} }}\n", printer.formula(guard)),
    };
    let lock = lost_read(model, transition)
        .map(|read| format!("let locked = {} in ", printer.access(&read)));
    let updates: Vec<_> = transition.updates.iter().map(|it| printer.update(it)).collect();
    let body = lock.unwrap_or_default() + &updates.join("; ");
    format!("transition {} ({})\n{guard}{{ {body} }}", transition.name, params.join(" "))
}

/// A weak read to stand for one that locked the transition and then left no trace, as in `X - X`.
fn lost_read(model: &Model, transition: &Transition) -> Option<Access> {
    let is_weak = |access: &Access| model.vars[access.var].weak;
    let case_reads =
        |case: &Case| case.condition.any_read(is_weak) || case.value.reads().any(is_weak);
    let update_reads = |update: &Update| matches!(&update.value, Assigned::Cases(cases) if cases.iter().any(case_reads));
    if !transition.locked
        || transition.guard.any_read(is_weak)
        || transition.updates.iter().any(update_reads)
    {
        return None;
    }
    let mut read = transition.updates.iter().map(|it| &it.target).find(|it| is_weak(it))?.clone();
    read.indices.fill(Proc::Bound(0));
    Some(read)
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

    pub fn update(&mut self, update: &Update) -> String {
        self.processes.extend_from_slice(&update.ranging);
        let sort = self.model.vars[update.target.var].sort;
        let value = match &update.value {
            Assigned::Any => "?".to_owned(),
            Assigned::Cases(cases) => match &cases[..] {
                [Case { condition: Formula::Const(true), value }] if update.ranging.is_empty() => {
                    self.term(value, sort)
                }
                _ => {
                    cases.iter().fold("case".to_owned(), |text, case| text + &self.case(case, sort))
                }
            },
        };
        let text = format!("{} := {value}", self.access(&update.target));
        self.processes.truncate(self.params);
        text
    }

    fn case(&mut self, case: &Case, sort: Sort) -> String {
        let condition = match &case.condition {
            Formula::Const(true) => "_".to_owned(),
            condition => self.formula(condition),
        };
        format!(" | {condition} : {}", self.term(&case.value, sort))
    }
}

pub fn operator(op: Op) -> &'static str {
    match op {
        Op::Eq => "=",
        Op::Ne => "<>",
        Op::Lt => "<",
        Op::Le => "<=",
    }
}
