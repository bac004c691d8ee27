//! What lower-case names mean at a point in a declaration, and the limits on expansion.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Errors;
use super::indices::Indices;
use super::names::{Names, distinct};
use super::term::Typed;
use crate::languages::cub::syntax::tree::{Expr, Name};
use crate::model::{MAX_PROCESSES, Proc, Term};
use crate::text::{self, Diagnostic, MAX_NESTING, Span};

/// The most operators and operands that a model may have once `let`, predicates, `if` and `<=>`
/// are expanded. Each of those can double a formula.
const MAX_EXPANDED_SIZE: usize = 500_000;
/// The most lower-case names that may be in scope at once.
const MAX_LOCALS: usize = 250;

/// Where a formula or a term stands, which decides what it may hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Init,
    /// `unsafe` or `invariant`.
    State,
    Guard,
    Update,
    /// Text that no part of the model comes from.
    Unused,
}

pub enum Binding<'a> {
    Term(Typed),
    /// A predicate's argument. It is checked afresh at each use, where its sign is known.
    Formula {
        expr: &'a Expr<'a>,
        locals: Locals<'a>,
        used: Cell<bool>,
    },
    /// Its definition was at fault.
    Unknown,
}

/// The names in scope, innermost first.
pub type Locals<'a> = Option<Rc<Local<'a>>>;

pub struct Local<'a> {
    pub name: &'a str,
    pub binding: Binding<'a>,
    pub outer: Locals<'a>,
    /// How many names are in scope, with this one.
    count: usize,
}

fn innermost_first<'l, 'a>(locals: &'l Locals<'a>) -> impl Iterator<Item = &'l Rc<Local<'a>>> {
    std::iter::successors(locals.as_ref(), |local| local.outer.as_ref())
}

pub struct Scope<'a> {
    pub names: &'a Names<'a>,
    pub errors: &'a mut Errors,
    pub place: Place,
    pub locals: Locals<'a>,
    /// The names in scope at each call that is being expanded, outermost first.
    pub callers: Vec<Locals<'a>>,
    /// The names of the process variables, indexed by `Proc::Bound`. No two are the same.
    pub processes: Vec<String>,
    /// How many of them are the declaration's parameters.
    pub params: usize,
    pub actor: Option<Proc>,
    pub indices: Indices,
    /// Whether the declaration's text has read a weak variable so far.
    pub reads_weak: bool,
    /// The predicates that are being expanded, and all that ever were.
    pub expanding: Vec<&'a str>,
    pub used: FxHashSet<&'a str>,
    depth: usize,
    size: usize,
}

impl<'a> Scope<'a> {
    pub fn new(names: &'a Names<'a>, errors: &'a mut Errors) -> Self {
        Scope {
            names,
            errors,
            place: Place::Unused,
            locals: None,
            callers: Vec::new(),
            processes: Vec::new(),
            params: 0,
            actor: None,
            indices: Indices::default(),
            reads_weak: false,
            expanding: Vec::new(),
            used: FxHashSet::default(),
            depth: 0,
            size: 0,
        }
    }

    /// Starts on a declaration, and returns the names of its parameters.
    pub fn enter(
        &mut self,
        place: Place,
        params: impl Iterator<Item = Name<'a>> + Clone,
    ) -> Option<Vec<String>> {
        (self.place, self.locals, self.actor, self.reads_weak) = (place, None, None, false);
        self.processes.clear();
        distinct(params.clone(), self.errors);
        for param in params {
            self.bind_process(param)?;
        }
        self.params = self.processes.len();
        Some(self.processes.clone())
    }

    pub fn bind(&mut self, name: Name<'a>, binding: Binding<'a>) -> Option<()> {
        let count = self.locals.as_ref().map_or(0, |outer| outer.count) + 1;
        if count > MAX_LOCALS {
            let message = format!("this passes the limit of {MAX_LOCALS} local names at once");
            return self.errors.fail(|| Diagnostic::new(message, name.span));
        }
        self.locals =
            Some(Rc::new(Local { name: name.text, binding, outer: self.locals.take(), count }));
        Some(())
    }

    /// Binds the next process variable.
    pub fn bind_process(&mut self, name: Name<'a>) -> Option<Proc> {
        let process = self.add_process(name.text.to_owned(), name.span)?;
        self.bind(name, Binding::Term(Typed::process(process)))?;
        Some(process)
    }

    /// The next process variable. One that would hide another is renamed for printing.
    pub fn add_process(&mut self, mut name: String, span: Span) -> Option<Proc> {
        if self.processes.len() == MAX_PROCESSES {
            let message = format!("this passes the limit of {MAX_PROCESSES} processes at once");
            return self.errors.fail(|| Diagnostic::new(message, span));
        }
        while self.processes.contains(&name) {
            name.push('_');
        }
        self.processes.push(name);
        Some(Proc::Bound(self.processes.len() - 1))
    }

    /// Runs `check`, and then forgets the names that it bound.
    pub fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let (locals, processes) = (self.locals.clone(), self.processes.len());
        let result = check(self);
        self.locals = locals;
        self.processes.truncate(processes);
        result
    }

    pub fn visible(&self) -> impl Iterator<Item = &Rc<Local<'a>>> {
        innermost_first(&self.locals)
    }

    /// As in Cubicle, a predicate may use a process of the place where it is called. One that is
    /// never called has no such place, so any name might be one.
    pub fn lookup(&self, name: &str) -> Option<Rc<Local<'a>>> {
        let among =
            |locals: &Locals<'a>| innermost_first(locals).find(|it| it.name == name).cloned();
        let is_process = |local: &Rc<Local>| matches!(&local.binding, Binding::Term(it) if matches!(it.term, Term::Process(_)));
        let unplaced =
            || Rc::new(Local { name: "", binding: Binding::Unknown, outer: None, count: 0 });
        among(&self.locals)
            .or_else(|| self.callers.iter().rev().find_map(among).filter(is_process))
            .or_else(|| (self.place == Place::Unused).then(unplaced))
    }

    /// Runs `check` on one more node of the expanded model, if that is within the limits. All
    /// recursion over expressions goes through here.
    pub fn descend<T>(
        &mut self,
        span: Span,
        check: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        self.spend(1, span)?;
        if self.depth == MAX_NESTING {
            return self.errors.fail(|| text::too_deep(span));
        }
        self.depth += 1;
        let result = check(self);
        self.depth -= 1;
        result
    }

    pub fn spend(&mut self, size: usize, span: Span) -> Option<()> {
        let was_within = self.size <= MAX_EXPANDED_SIZE;
        self.size = self.size.saturating_add(size);
        if was_within && self.size > MAX_EXPANDED_SIZE {
            self.errors.add(|| {
                let message = format!(
                    "the model grows past the limit of {MAX_EXPANDED_SIZE} operators and operands"
                );
                Diagnostic::new(message, span).with_help(
                    "each nested `<=>`, `if` or predicate can double a formula: use fewer",
                )
            });
        }
        (self.size <= MAX_EXPANDED_SIZE).then_some(())
    }
}
