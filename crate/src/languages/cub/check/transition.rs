//! Transitions: the actor, the guard, the updates, and whether the whole is locked.

use rustc_hash::FxHashMap;

use super::names::Global;
use super::scope::{Binding, Place, Scope};
use super::term::constructor_for_variable;
use super::{all, privacy};
use crate::languages::cub::syntax::tree::{self, Expr, ExprKind, Statement};
use crate::model::{Access, Assigned, Case, Formula, Proc, Term, Transition, Update, VarId};
use crate::text::{Diagnostic, quote};

impl<'a> Scope<'a> {
    /// The copy of a transition that `self.indices` plans, if there is one.
    pub fn transition(&mut self, source: &'a tree::Transition) -> Option<Option<Transition>> {
        self.enter(Place::Guard, source.params.iter().map(|&(name, _)| name))?;
        self.add_parameters(source.header_span)?;
        let params = self.processes.clone();
        let actor = self.actor(source);
        self.actor = actor.flatten().map(Proc::Bound);
        let guard = match &source.guard {
            Some((guard, _)) => self.formula(guard, true),
            None => Some(Formula::Const(true)),
        };
        self.place = Place::Update;
        let (mut updates, mut store_fence) = (Vec::new(), false);
        for statement in &source.statements {
            match statement {
                Statement::Let(name, value) => {
                    let binding = self.term(value).map_or(Binding::Unknown, Binding::Term);
                    self.bind(*name, binding)?;
                }
                Statement::Update(update) => updates.push(self.scoped(|this| this.update(update))),
                Statement::StoreFence(_) if updates.is_empty() => store_fence = self.names.is_weak,
                Statement::StoreFence(span) => self.errors.add(|| {
                    Diagnostic::new("`store_fence()` must come before the updates", *span).with_help(
                        "it orders the writes of earlier transitions, so for these, put it in the next one",
                    )
                }),
            }
        }
        let (actor, guard, mut updates) = (actor?, guard?, all(updates.into_iter())?);
        let Some(guard) = self.guard_of_copy(guard) else { return Some(None) };
        self.refuse_double_writes(&guard, &updates)?;
        updates.retain_mut(|update| self.trim_idle_cases(update));
        let writes_weak = updates.iter().any(|update| self.names.vars[update.target.var].weak);
        let transition = Transition {
            name: source.name.text.to_owned(),
            params,
            actor,
            guard,
            updates,
            store_fence,
            locked: self.reads_weak && writes_weak,
            span: source.span,
            guard_span: source.guard.as_ref().map(|&(_, span)| span),
            header_span: source.header_span,
        };
        if self.names.is_weak {
            privacy::check(&transition, &self.names.vars, self.errors);
        }
        Some(Some(transition))
    }

    fn actor(&mut self, source: &tree::Transition) -> Option<Option<usize>> {
        let params = &source.params;
        let mut bracketed = (0..params.len()).filter(|&index| params[index].1);
        let error = match (bracketed.next(), bracketed.next(), params.len()) {
            (_, Some(second), _) => {
                Diagnostic::new("only one process can act", params[second].0.span)
                    .with_help("keep the brackets on one parameter")
            }
            (Some(actor), ..) => return Some(Some(actor)),
            _ if !self.names.is_weak => return Some(None),
            (.., 1) => return Some(Some(0)),
            _ => {
                let message = "in a weak model, a transition needs an acting process";
                let help = match params.first() {
                    Some((first, _)) => {
                        format!("put the one that acts in brackets, as in `[{}]`", first.text)
                    }
                    None => "give it one: write `([p])`".to_owned(),
                };
                Diagnostic::new(message, source.header_span).with_help(help)
            }
        };
        self.errors.fail(|| error)
    }

    fn update(&mut self, source: &'a tree::Update) -> Option<Update> {
        let mut fresh = Vec::new();
        for index in &source.target.indices {
            let ExprKind::Local(text) = index.kind else { continue };
            if fresh.contains(&text) {
                return self.errors.fail(|| {
                    Diagnostic::new("the two indices that range need different names", index.span)
                        .with_help("write `M[i, j] := case | i = j : ...`")
                });
            }
            if self.lookup(text).is_none() {
                self.bind_process(tree::Name { text, span: index.span })?;
                fresh.push(text);
            }
        }
        let ranging = self.processes[self.params..].to_vec();
        let target = self.target(&source.target);
        let var = target.as_ref().map(|target| target.var);
        let value = match &source.cases {
            Some(cases) => Assigned::Cases(all(cases.iter().map(|case| self.case(case, var)))?),
            None => Assigned::Any,
        };
        Some(Update { target: target?, ranging, value, span: source.span })
    }

    fn target(&mut self, cell: &'a tree::Cell) -> Option<Access> {
        match self.global(cell)? {
            Global::Var(id) if Some(id) == self.names.sys_procs => self.errors.fail(|| {
                Diagnostic::new("the number of processes never changes", cell.span)
                    .with_help("copy it to a variable, and update that")
            }),
            Global::Var(id) if self.names.vars[id].constant => self.errors.fail(|| {
                Diagnostic::new(format!("{} is a constant", quote(cell.name.text)), cell.span)
                    .with_help("to update it, declare it with `var` or `array`")
            }),
            Global::Var(id) => self.access(id, cell),
            Global::Constructor(..) => self.errors.fail(|| constructor_for_variable(cell)),
            Global::Unknown => None,
        }
    }

    fn case(&mut self, source: &'a (Option<Expr>, Expr), target: Option<VarId>) -> Option<Case> {
        let condition = match &source.0 {
            Some(condition) => self.formula(condition, true),
            None => Some(Formula::Const(true)),
        };
        let value = self.term(&source.1)?;
        let var = &self.names.vars[target?];
        if !value.fits(var.sort) {
            let (expected, found) = (self.sort_name(var.sort), self.sort_name(value.sort));
            let message =
                format!("{} has type `{expected}`, but this has type `{found}`", quote(&var.name));
            return self.mismatch(message, var.sort, source.1.span);
        }
        Some(Case { condition: condition?, value: value.term })
    }

    /// Drops a closing `| _ : A[j]`, and says whether the update still writes anything. A weak cell
    /// keeps the case, since writing back what was read is a write that others can see.
    fn trim_idle_cases(&self, update: &mut Update) -> bool {
        let Assigned::Cases(cases) = &mut update.value else { return true };
        let is_idle = |case: &mut Case| {
            matches!(case.condition, Formula::Const(true))
                && matches!(&case.value, Term::Read(read) if *read == update.target)
        };
        if !self.names.vars[update.target.var].weak {
            while cases.pop_if(is_idle).is_some() {}
        }
        !cases.is_empty()
    }

    fn refuse_double_writes(&mut self, guard: &Formula, updates: &[Update]) -> Option<()> {
        let params = self.params;
        let mut apart = FxHashMap::default();
        let mut may_meet = |(&a, &b): (&Proc, &Proc)| match (a, b) {
            (Proc::Bound(level), _) | (_, Proc::Bound(level)) if level >= params => true,
            (Proc::Bound(_), Proc::Bound(_)) | (Proc::Named(_), Proc::Named(_)) => a == b,
            _ => !*apart.entry((a, b)).or_insert_with(|| privacy::keeps_apart(guard, a, b)),
        };
        let mut written: FxHashMap<VarId, Vec<&Access>> = FxHashMap::default();
        for Update { target, span, .. } in updates {
            let earlier = written.entry(target.var).or_default();
            if earlier.iter().any(|it| it.indices.iter().zip(&target.indices).all(&mut may_meet)) {
                let name = quote(&self.names.vars[target.var].name);
                let help = match self.indices.is_planned() {
                    true => "require that the two indices differ, as in `M[p] <> p`",
                    false => "all updates happen at once: keep one, or merge them with `case`",
                };
                return self.errors.fail(|| {
                    Diagnostic::new(format!("the same cell of {name} may be updated twice"), *span)
                        .with_help(help)
                });
            }
            earlier.push(target);
        }
        Some(())
    }
}
