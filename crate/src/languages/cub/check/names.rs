//! The names that a file declares. They hold in all of it, so declarations may come in any order.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Errors;
use crate::languages::cub::syntax::tree::{self, Declaration, Name};
use crate::model::{BOOL, MAX_PROCESSES, MAX_VARS, SYS_PROCS, Sort, Type, TypeId, Var, VarId};
use crate::text::{Diagnostic, Span, quote};

/// What an upper-case name stands for.
#[derive(Clone, Copy)]
pub enum Global {
    Constructor(TypeId, u32),
    Var(VarId),
    /// Its declaration was at fault.
    Unknown,
}

pub struct Names<'a> {
    pub number_procs: Option<usize>,
    pub types: Vec<Type>,
    pub vars: Vec<Var>,
    /// The last of `vars`, unless the file gives the name a meaning of its own.
    pub sys_procs: Option<VarId>,
    pub is_weak: bool,
    pub globals: FxHashMap<&'a str, Global>,
    pub predicates: FxHashMap<&'a str, &'a tree::Predicate<'a>>,
    sorts: FxHashMap<&'a str, Sort>,
}

impl<'a> Names<'a> {
    pub fn declare(declarations: &'a [Declaration], errors: &mut Errors) -> Self {
        let bools =
            [("False", Global::Constructor(BOOL, 0)), ("True", Global::Constructor(BOOL, 1))];
        let sorts = [
            ("bool", Sort::Enum(BOOL)),
            ("proc", Sort::Proc),
            ("int", Sort::Int),
            ("real", Sort::Real),
        ];
        let constructors = bools.iter().map(|&(name, _)| name.to_owned()).collect();
        let mut names = Names {
            number_procs: None,
            types: vec![Type { name: "bool".to_owned(), constructors }],
            vars: Vec::new(),
            sys_procs: None,
            is_weak: declarations.iter().any(|it| matches!(it, Declaration::Var(it) if it.weak)),
            globals: bools.into_iter().collect(),
            predicates: FxHashMap::default(),
            sorts: sorts.into_iter().collect(),
        };
        for declaration in declarations {
            match declaration {
                Declaration::NumberProcs(count, span) => names.fix_size(*count, *span, errors),
                Declaration::Type { name, constructors } => {
                    names.add_type(*name, constructors, errors)
                }
                Declaration::Predicate(it) => {
                    define(&mut names.predicates, it.name, it, errors);
                    distinct(it.params.iter().copied(), errors);
                }
                _ => {}
            }
        }
        for declaration in declarations {
            if let Declaration::Var(var) = declaration {
                let global = names.add_var(var, errors).map_or(Global::Unknown, Global::Var);
                define(&mut names.globals, var.name, global, errors);
            }
        }
        names.add_sys_procs();
        names
    }

    fn add_sys_procs(&mut self) {
        if let Entry::Vacant(free) = self.globals.entry(SYS_PROCS) {
            free.insert(Global::Var(self.vars.len()));
            self.sys_procs = Some(self.vars.len());
            let (name, span) = (SYS_PROCS.to_owned(), Span::default());
            self.vars.push(Var {
                name,
                sort: Sort::Int,
                arity: 0,
                weak: false,
                constant: true,
                span,
            });
        }
    }

    fn fix_size(&mut self, count: usize, span: Span, errors: &mut Errors) {
        if self.number_procs.is_some() {
            errors.add(|| Diagnostic::new("`number_procs` is given twice", span));
        } else if !(1..=MAX_PROCESSES).contains(&count) {
            errors.add(|| {
                Diagnostic::new(format!("`number_procs` must be from 1 to {MAX_PROCESSES}"), span)
                    .with_help("leave it out to check every number of processes at once")
            });
        }
        self.number_procs = Some(count.max(1));
    }

    fn add_type(&mut self, name: Name<'a>, constructors: &[Name<'a>], errors: &mut Errors) {
        let id = self.types.len();
        let sort = if constructors.is_empty() { Sort::Abstract(id) } else { Sort::Enum(id) };
        define(&mut self.sorts, name, sort, errors);
        for (index, &constructor) in (0..).zip(constructors) {
            define(&mut self.globals, constructor, Global::Constructor(id, index), errors);
        }
        let constructors = constructors.iter().map(|it| it.text.to_owned()).collect();
        self.types.push(Type { name: name.text.to_owned(), constructors });
    }

    fn add_var(&mut self, var: &tree::Var, errors: &mut Errors) -> Option<VarId> {
        let &tree::Var { name, sort, weak, constant, span, ref indices } = var;
        if let Some(index) = indices.iter().find(|index| index.text != "proc") {
            errors.add(|| {
                Diagnostic::new("an array's indices are processes: write `proc`", index.span)
            });
        }
        if let Some(third) = indices.get(2) {
            return errors.fail(|| Diagnostic::new("an array has at most two indices", third.span));
        }
        if self.is_weak && !weak && !constant && indices.is_empty() {
            errors.add(|| {
                let message =
                    format!("{} is shared, so in a weak model it must be weak", quote(name.text));
                Diagnostic::new(message, span).with_help(format!(
                    "write `weak var {0}`, or `array {0}[proc]` for a private copy in each process",
                    name.text
                ))
            });
        }
        let Some(&sort) = self.sorts.get(sort.text) else {
            return errors.fail(|| {
                Diagnostic::new(format!("unknown type {}", quote(sort.text)), sort.span)
                    .with_help("declare it with `type`, or use `bool`, `int`, `real` or `proc`")
                    .suggest(sort.text, self.sorts.keys().copied())
            });
        };
        if self.vars.len() == MAX_VARS {
            let message = format!("the model passes the limit of {MAX_VARS} variables");
            errors.add(|| Diagnostic::new(message, name.span));
        }
        let (name, arity) = (name.text.to_owned(), indices.len());
        self.vars.push(Var { name, sort, arity, weak, constant, span });
        Some(self.vars.len() - 1)
    }
}

fn define<'a, T>(
    table: &mut FxHashMap<&'a str, T>,
    name: Name<'a>,
    meaning: T,
    errors: &mut Errors,
) {
    match table.entry(name.text) {
        Entry::Vacant(free) => drop(free.insert(meaning)),
        Entry::Occupied(_) => errors.add(|| {
            Diagnostic::new(format!("{} is already declared", quote(name.text)), name.span)
                .with_help("give this one another name")
        }),
    }
}

/// Reports each name that repeats an earlier one.
pub fn distinct<'a>(names: impl Iterator<Item = Name<'a>>, errors: &mut Errors) {
    let mut seen = FxHashMap::default();
    names.for_each(|name| define(&mut seen, name, (), errors));
}
