//! Cells, values, firings and refusals in the words that users see.

use num_traits::{One, Zero};

use super::eval::{Bound, Overflow, locate, resolve};
use super::fire::{Match, Obstacle};
use super::{Firing, Machine, Refusal};
use crate::model::{Access, Cell, Formula, Identifier, Process, Sort, Term, Value, print};
use crate::text::Span;

/// A refusal names this many false literals at most.
const LITERALS_NAMED: usize = 3;

fn process_list(processes: &[Process]) -> String {
    let names: Vec<_> = processes.iter().map(|&it| format!("#{}", usize::from(it) + 1)).collect();
    names.join(", ")
}

impl Refusal {
    pub(super) fn new(message: impl Into<String>, span: Span) -> Self {
        Refusal { step: None, message: message.into(), span }
    }

    pub(super) fn at(self, step: usize) -> Self {
        Refusal { step: Some(step), ..self }
    }
}

impl From<Overflow> for Refusal {
    fn from(Overflow(span): Overflow) -> Self {
        Refusal::new("A number grew past 64 bits.", span)
    }
}

impl Machine<'_> {
    /// `X`, `A[#1]` or `M[#1, #2]`.
    pub fn cell_text(&self, cell: Cell) -> String {
        crate::model::print::cell(self.model, cell)
    }

    /// `True`, `-3`, `0.25`, `#2`, `data1` for an abstract value, or `outsider 2.1` for the first
    /// identifier after `#2`, which no running process has.
    pub fn value_text(&self, sort: Sort, value: Value) -> String {
        match (value, sort) {
            (Value::Constructor(index), Sort::Enum(of)) => {
                self.model.types[of].constructors[index as usize].clone()
            }
            (Value::Abstract(index), Sort::Abstract(of)) => {
                format!("{}{}", self.model.types[of].name, u64::from(index) + 1)
            }
            (Value::Proc(id), _) => match id.process(self.layout.processes) {
                Some(process) => process_list(&[process]),
                None => {
                    let gap = Identifier::GAP;
                    format!("outsider {}.{}", id.0.div_euclid(gap), id.0.rem_euclid(gap))
                }
            },
            (Value::Number(number), _) => print::number(number, sort),
            (Value::Constructor(index) | Value::Abstract(index), _) => index.to_string(),
        }
    }

    /// `enter(#2, #1)`.
    pub fn firing_text(&self, firing: &Firing) -> String {
        format!("{}({})", self.transition(firing).name, process_list(&firing.processes))
    }

    fn access_text(&self, access: &Access, env: &[Process]) -> String {
        match locate(access, env) {
            (cell, Some(viewer)) => format!("{}@{}", process_list(&[viewer]), self.cell_text(cell)),
            (cell, None) => self.cell_text(cell),
        }
    }

    fn term_text(&self, term: &Term, sort: Sort, env: &[Process]) -> String {
        match term {
            Term::Constructor(index) => self.value_text(sort, Value::Constructor(*index)),
            Term::Process(proc) => process_list(&[resolve(*proc, env)]),
            Term::Read(access) => self.access_text(access, env),
            Term::Sum(constant, terms) => {
                let multiples = terms.iter().map(|(factor, access)| {
                    let cell = self.access_text(access, env);
                    match factor {
                        _ if factor.is_one() => cell,
                        _ if factor.is_integer() && *factor.numer() == -1 => format!("-{cell}"),
                        _ => format!("{factor} * {cell}"),
                    }
                });
                let shown = terms.is_empty() || !constant.is_zero();
                let constant = shown.then(|| print::number(*constant, sort));
                multiples.chain(constant).collect::<Vec<_>>().join(" + ").replace("+ -", "- ")
            }
            Term::WithRemainders(..) => print::remainders(term, |it| self.term_text(it, sort, env)),
        }
    }

    fn literal_text(&self, literal: &Bound) -> String {
        match literal.formula {
            Formula::Compare(it) => {
                let op = print::operator(it.op);
                let side = |term| self.term_text(term, it.sort, &literal.env);
                format!("{} {op} {}", side(&it.left), side(&it.right))
            }
            Formula::Fence(_) => "fence()".into(),
            _ => "false".into(),
        }
    }

    /// "`subject`: A = B does not hold.", placed at the first of the false literals.
    fn refuse_literals(&self, subject: &str, literals: &[Bound], all: Span) -> Refusal {
        let mut texts: Vec<_> =
            literals.iter().take(LITERALS_NAMED + 1).map(|it| self.literal_text(it)).collect();
        texts.dedup();
        if let Some(last) = texts.get_mut(LITERALS_NAMED) {
            *last = "any other case".into();
        }
        let reason = match &texts[..] {
            [] => "there is no process for its quantifier to pick".into(),
            [only] if only == "fence()" => "fence() waits until its buffer is empty".into(),
            [only] => format!("{only} does not hold"),
            several => format!("neither {} holds", several.join(" nor ")),
        };
        let span = match literals.first().map(|it| it.formula) {
            Some(Formula::Compare(it)) => it.span,
            Some(Formula::Fence(span)) => *span,
            _ => all,
        };
        Refusal::new(format!("{subject}: {reason}."), span)
    }

    pub(super) fn refuse_start(&self, literals: &[Bound]) -> Refusal {
        self.refuse_literals("The start state is outside init", literals, self.model.init.span)
    }

    pub(super) fn refuse_firing(&self, firing: &Firing, obstacle: &Obstacle) -> Refusal {
        let transition = self.transition(firing);
        let name = self.firing_text(firing);
        match obstacle {
            Obstacle::Guard(literals) => {
                let guard = transition.guard_span.unwrap_or(transition.header_span);
                self.refuse_literals(&format!("{name} is disabled"), literals, guard)
            }
            Obstacle::Locked => Refusal::new(
                format!("{name} is disabled: it is locked, so it waits until its buffer is empty."),
                transition.header_span,
            ),
            Obstacle::NoChoice(cell, span) => {
                Refusal::new(format!("{name} picks no value for {}.", self.cell_text(*cell)), *span)
            }
            Obstacle::Overflow(span) => Overflow(*span).into(),
        }
    }

    pub(super) fn refuse_invariant(&self, found: &Match) -> Refusal {
        let invariant = &self.model.invariants[found.property];
        let name = match &invariant.name {
            Some(name) => format!("the invariant {name}"),
            None => "an invariant".into(),
        };
        Refusal::new(format!("The run meets a state that {name} rules out."), invariant.span)
    }

    pub(super) fn refuse_safe_end(&self) -> Refusal {
        let span = self.model.unsafes.first().map(|it| it.span).unwrap_or_default();
        Refusal::new("The run ends in a state that is not unsafe.", span)
    }
}
