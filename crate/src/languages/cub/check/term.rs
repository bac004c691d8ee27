//! Terms: cells, processes, constructors and linear sums.
//!
//! Invariant: a sum names each cell once, never with a factor of 0, and is never a lone cell.

use num_traits::{CheckedAdd, CheckedMul, One, Zero};
use rustc_hash::FxHashMap;

use super::all;
use super::names::Global;
use super::scope::{Binding, Place, Scope};
use crate::languages::cub::syntax::tree::{Cell, Expr, ExprKind};
use crate::model::{Access, Proc, Rational, Remainder, Sort, Term, VarId, print};
use crate::text::{Diagnostic, Span, quote};

#[derive(Clone)]
pub struct Typed {
    pub term: Term,
    pub sort: Sort,
    /// It is made of whole literals alone, so it may stand for a real too.
    is_literal: bool,
}

impl Typed {
    pub fn new(term: Term, sort: Sort) -> Self {
        Typed { term, sort, is_literal: false }
    }

    pub fn process(process: Proc) -> Self {
        Typed::new(Term::Process(process), Sort::Proc)
    }

    pub fn fits(&self, sort: Sort) -> bool {
        self.sort == sort || (self.is_literal && sort == Sort::Real)
    }
}

/// The sum of each term times its factor, or `None` if a number overflows.
fn combine(summands: impl IntoIterator<Item = (Rational, Term)>) -> Option<Term> {
    // The least number has no negation, which printing and the solver both need.
    let checked = |number: Option<Rational>| number.filter(|it| *it.numer() != i64::MIN);
    let mut constant = Rational::zero();
    let mut cells: Vec<(Rational, Access)> = Vec::new();
    let mut slots = FxHashMap::default();
    let mut remainders: Vec<Remainder> = Vec::new();
    for (factor, mut term) in summands {
        if let Term::WithRemainders(linear, own) = term {
            for it in own.into_iter().filter(|_| !factor.is_zero()) {
                remainders
                    .push(Remainder { factor: checked(factor.checked_mul(&it.factor))?, ..it });
            }
            term = *linear;
        }
        let (number, multiples) = match term {
            Term::Sum(number, multiples) => (number, multiples),
            Term::Read(access) => (Rational::zero(), vec![(Rational::one(), access)]),
            _ => return None,
        };
        constant = checked(constant.checked_add(&checked(factor.checked_mul(&number))?))?;
        for (multiple, access) in multiples {
            let key = (access.var, access.indices.clone(), access.viewer);
            let slot = *slots.entry(key).or_insert(cells.len());
            if slot == cells.len() {
                cells.push((Rational::zero(), access));
            }
            let added = checked(factor.checked_mul(&multiple))?;
            cells[slot].0 = checked(cells[slot].0.checked_add(&added))?;
        }
    }
    cells.retain(|(multiple, _)| !multiple.is_zero());
    let linear = match &cells[..] {
        [(multiple, lone)] if multiple.is_one() && constant.is_zero() => Term::Read(lone.clone()),
        _ => Term::Sum(constant, cells),
    };
    Some(if remainders.is_empty() {
        linear
    } else {
        Term::WithRemainders(Box::new(linear), remainders)
    })
}

impl<'a> Scope<'a> {
    pub fn term(&mut self, expr: &'a Expr) -> Option<Typed> {
        let span = expr.span;
        self.descend(span, |this| match &expr.kind {
            &ExprKind::Number { value, has_point } => Some(Typed {
                term: Term::Sum(value, Vec::new()),
                sort: if has_point { Sort::Real } else { Sort::Int },
                is_literal: !has_point,
            }),
            ExprKind::Named(number) => this.named(*number, span).map(Typed::process),
            ExprKind::Local(name) => this.local(name, span),
            ExprKind::Cell(cell) => this.read(cell),
            ExprKind::Sum(summands) => this.sum(summands, span),
            ExprKind::Product(factors) => this.product(factors, span),
            ExprKind::Const(value) => this.errors.fail(|| {
                let meant = if *value { "True" } else { "False" };
                Diagnostic::new(format!("`{value}` is a formula; the value is `{meant}`"), span)
                    .with_help(format!("write `{meant}`"))
            }),
            _ => this.errors.fail(|| formula_for_value(span)),
        })
    }

    pub fn sort_name(&self, sort: Sort) -> &'a str {
        print::sort(&self.names.types, sort)
    }

    /// The one sort that both sides have.
    pub fn common_sort(&mut self, left: &Typed, right: &Typed, span: Span) -> Option<Sort> {
        let common =
            [left.sort, right.sort].into_iter().find(|&it| left.fits(it) && right.fits(it));
        common.or_else(|| {
            let (one, other) = (self.sort_name(left.sort), self.sort_name(right.sort));
            let message = format!("the two sides have different types: `{one}` and `{other}`");
            let sort = if matches!(left.term, Term::Read(_)) { left.sort } else { right.sort };
            self.mismatch(message, sort, span)
        })
    }

    /// Reports a type error, with what a value of the `expected` sort looks like.
    pub fn mismatch<T>(&mut self, message: String, expected: Sort, span: Span) -> Option<T> {
        let (name, types) = (self.sort_name(expected), &self.names.types);
        self.errors.fail(|| {
            let help = match expected {
                Sort::Enum(id) => {
                    let constructors = &types[id].constructors;
                    let shown: Vec<_> = constructors.iter().take(8).map(|it| quote(it)).collect();
                    let more = if shown.len() < constructors.len() { ", …" } else { "" };
                    format!("the values of `{name}` are {}{more}", shown.join(", "))
                }
                Sort::Abstract(_) => format!("only a variable of type `{name}` holds such a value"),
                Sort::Proc => "a process is a parameter, `#1` or a variable of type `proc`".into(),
                Sort::Int => "an `int` is a whole number, written with no point".into(),
                Sort::Real => "a `real` mixes only with numbers and other `real` variables".into(),
            };
            Diagnostic::new(message, span).with_help(help)
        })
    }

    fn named(&mut self, number: usize, span: Span) -> Option<Proc> {
        let error = match self.names.number_procs {
            Some(count) if (1..=count).contains(&number) => return Some(Proc::Named(number - 1)),
            Some(count) => Diagnostic::new("there is no such process", span)
                .with_help(format!("the processes are `#1` to `#{count}`")),
            None => Diagnostic::new("only a model with `number_procs` can name a process", span)
                .with_help("put a line such as `number_procs 2` at the top, or use a parameter"),
        };
        self.errors.fail(|| error)
    }

    fn local(&mut self, name: &str, span: Span) -> Option<Typed> {
        let Some(local) = self.lookup(name) else {
            let visible: Vec<&str> = self.visible().map(|it| it.name).collect();
            let names = self.names;
            return self.errors.fail(|| {
                let error = Diagnostic::new(format!("unknown name {}", quote(name)), span);
                if name == "fence" || names.predicates.contains_key(name) {
                    return error.with_help(format!("write `{name}()`, with parentheses"));
                }
                let miscased = names.globals.keys().filter(|it| it.eq_ignore_ascii_case(name));
                error
                    .with_help("a process must be among the parameters, or bound by a quantifier")
                    .suggest(name, visible.into_iter().chain(miscased.copied()))
            });
        };
        match &local.binding {
            Binding::Term(typed) => {
                self.spend(typed.term.reads().count(), span).map(|()| typed.clone())
            }
            Binding::Formula { expr, .. } => self.errors.fail(|| formula_for_value(expr.span)),
            Binding::Unknown => None,
        }
    }

    pub fn global(&mut self, cell: &Cell) -> Option<Global> {
        let (name, globals) = (cell.name, &self.names.globals);
        globals.get(name.text).copied().or_else(|| {
            self.errors.fail(|| {
                Diagnostic::new(format!("unknown name {}", quote(name.text)), name.span)
                    .with_help("declare it with `var` or `array`, or as a constructor of a `type`")
                    .suggest(name.text, globals.keys().copied())
            })
        })
    }

    #[inline(never)] // Keeps its locals out of the frames of the recursion.
    fn read(&mut self, cell: &'a Cell) -> Option<Typed> {
        match self.global(cell)? {
            Global::Var(id) => {
                let var = &self.names.vars[id];
                self.reads_weak |= var.weak;
                if Some(id) == self.names.sys_procs && self.place != Place::Unused {
                    self.used.insert(cell.name.text);
                }
                Some(Typed::new(Term::Read(self.access(id, cell)?), var.sort))
            }
            Global::Constructor(id, index) if cell.viewer.is_none() && cell.indices.is_empty() => {
                Some(Typed::new(Term::Constructor(index), Sort::Enum(id)))
            }
            Global::Constructor(..) => self.errors.fail(|| constructor_for_variable(cell)),
            Global::Unknown => None,
        }
    }

    pub fn access(&mut self, var: VarId, cell: &'a Cell) -> Option<Access> {
        let (name, arity) = (cell.name.text, self.names.vars[var].arity);
        let indices = all(cell.indices.iter().map(|index| self.process(index)));
        if cell.indices.len() != arity {
            let (takes, form) =
                [("no index", ""), ("one index", "[p]"), ("two indices", "[p, q]")][arity];
            return self.errors.fail(|| {
                Diagnostic::new(format!("{} takes {takes}", quote(name)), cell.span)
                    .with_help(format!("write `{name}{form}`"))
            });
        }
        let viewer = self.viewer(var, cell)?;
        Some(Access { var, indices: indices?.into(), viewer })
    }

    /// Whose view a read is of. It is kept only where it can make a difference.
    fn viewer(&mut self, var: VarId, cell: &'a Cell) -> Option<Option<Proc>> {
        let (name, weak) = (cell.name.text, self.names.vars[var].weak);
        let viewer = match &cell.viewer {
            Some(viewer) => Some(self.process(viewer)?),
            None => None,
        };
        let (message, help) = match (self.place, viewer) {
            (Place::State, None) if weak => {
                let p = self.processes.first().map_or("p", String::as_str);
                let index = if cell.indices.is_empty() { "" } else { "[...]" };
                let declare =
                    if self.processes.is_empty() { ", and add the parameter `(p)`" } else { "" };
                (
                    format!("{} is weak, so each process may see its own value of it", quote(name)),
                    format!("say whose view is meant: write `{p}@{name}{index}`{declare}"),
                )
            }
            (Place::State, _) => return Some(viewer.filter(|_| weak)),
            (Place::Init, Some(_)) => (
                "`init` takes no `p@`: all processes start with the same view".to_owned(),
                format!("write {} on its own", quote(name)),
            ),
            (Place::Guard | Place::Update, Some(_)) if viewer != self.actor => (
                "a transition takes no `p@`: it sees what its acting process sees".to_owned(),
                format!("write {} on its own", quote(name)),
            ),
            _ => return Some(None),
        };
        self.errors.fail(|| Diagnostic::new(message, cell.span).with_help(help))
    }

    fn process(&mut self, expr: &'a Expr) -> Option<Proc> {
        let Typed { term, sort, .. } = self.term(expr)?;
        match (term, sort) {
            (Term::Process(process), _) => Some(process),
            (value, Sort::Proc) => self.index(value, expr.span),
            _ => {
                let message =
                    format!("expected a process, but this has type `{}`", self.sort_name(sort));
                self.mismatch(message, Sort::Proc, expr.span)
            }
        }
    }

    /// Operands of arithmetic, with a term that holds their common sort.
    fn numbers(
        &mut self,
        operands: impl Iterator<Item = &'a Expr<'a>>,
        span: Span,
    ) -> Option<(Vec<Term>, Typed)> {
        let operands = all(operands.map(|operand| {
            let typed = self.term(operand)?;
            if matches!(typed.sort, Sort::Int | Sort::Real) {
                return self.spend(typed.term.reads().count(), span).map(|()| typed);
            }
            let name = self.sort_name(typed.sort);
            let message = format!("arithmetic needs `int` or `real`, but this has type `{name}`");
            self.errors.fail(|| Diagnostic::new(message, operand.span))
        }))?;
        let zero = Term::Sum(Rational::zero(), Vec::new());
        let mut result = Typed { term: zero, sort: Sort::Int, is_literal: true };
        for operand in &operands {
            result.sort = self.common_sort(&result, operand, span)?;
            result.is_literal &= operand.is_literal;
        }
        Some((operands.into_iter().map(|it| it.term).collect(), result))
    }

    #[inline(never)]
    fn sum(&mut self, summands: &'a [(bool, Expr)], span: Span) -> Option<Typed> {
        let (terms, result) = self.numbers(summands.iter().map(|(_, it)| it), span)?;
        let signs = summands.iter().map(|&(minus, _)| Rational::from(if minus { -1 } else { 1 }));
        let term = combine(signs.zip(terms)).or_else(|| self.errors.fail(|| overflow(span)))?;
        Some(Typed { term: self.limit_remainders(term, span)?, ..result })
    }

    #[inline(never)]
    fn product(&mut self, factors: &'a [(bool, Expr)], span: Span) -> Option<Typed> {
        let (terms, result) = self.numbers(factors.iter().map(|(_, it)| it), span)?;
        let mut term = Term::Sum(Rational::one(), Vec::new());
        for (next, (divides, source)) in terms.into_iter().zip(factors) {
            self.spend(term.reads().count(), span)?;
            if *divides {
                let remainder = self.remainder(term, &next, result.sort, source.span)?;
                term = self.limit_remainders(remainder, span)?;
                continue;
            }
            let scaled = match (term, next) {
                (Term::Sum(factor, cells), other) if cells.is_empty() => (factor, other),
                (other, Term::Sum(factor, cells)) if cells.is_empty() => (factor, other),
                _ => {
                    let error = Diagnostic::new("two variables cannot be multiplied", span);
                    return self
                        .errors
                        .fail(|| error.with_help("one side of `*` must be a number"));
                }
            };
            term = combine([scaled]).or_else(|| self.errors.fail(|| overflow(span)))?;
        }
        Some(Typed { term, ..result })
    }
}

fn overflow(span: Span) -> Diagnostic {
    Diagnostic::new("a number here grows past 64 bits", span)
}

fn formula_for_value(span: Span) -> Diagnostic {
    Diagnostic::new("expected a value, found a formula", span)
        .with_help("compare formulas with `<=>`, and store one with `case | f : True | _ : False`")
}

pub fn constructor_for_variable(cell: &Cell) -> Diagnostic {
    Diagnostic::new(
        format!("{} is a constructor, not a variable", quote(cell.name.text)),
        cell.span,
    )
}
