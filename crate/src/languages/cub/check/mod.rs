//! Names and types checked: a syntax tree becomes a [`Model`].
//!
//! Invariant: a function here returns `None` only once an error has been reported, and its caller
//! carries on with the other parts, so that each fault is reported once and hides no other.

mod formula;
mod indices;
mod names;
mod privacy;
mod remainder;
mod scope;
mod term;
mod transition;

use rustc_hash::FxHashSet;

use self::names::Names;
use self::scope::{Binding, Place, Scope};
use crate::languages::cub::syntax::tree::{self, Declaration, PropertyKind};
use crate::languages::cub::syntax::{self, Coverage};
use crate::model::{Model, Property, SYS_PROCS};
use crate::text::{self, Diagnostic, MAX_DIAGNOSTICS, Span};

/// Reads `.cub` text. Errors come in the order of the text.
pub fn load(source: &str) -> Result<Model, Vec<Diagnostic>> {
    text::check_size(source).map_err(|error| vec![error])?;
    let file = syntax::parse(source);
    let mut errors = Errors::default();
    file.errors.into_iter().for_each(|error| errors.add(|| error));
    let mut model = None;
    if file.coverage != Coverage::Partial {
        model = check(&file.declarations, &mut errors);
    }
    if file.coverage == Coverage::Whole && errors.found.is_empty() {
        require_properties(&file.declarations, source, &mut errors);
    }
    if let Some(at) = source.find('\0').filter(|_| file.coverage == Coverage::Partial) {
        let error = Diagnostic::new(
            "this is not plain text: it holds a zero byte",
            Span { start: at, end: at + 1 },
        );
        return Err(vec![error.with_help("save the model as plain text, from a text editor")]);
    }
    errors.found.sort_by_cached_key(|error| error.span.start);
    model.filter(|_| errors.found.is_empty()).ok_or(errors.found)
}

#[derive(Default)]
struct Errors {
    found: Vec<Diagnostic>,
    /// A predicate is checked at each use, but one report of its fault is enough.
    places: FxHashSet<Span>,
    /// Counts the repeats too, which cost as much to word.
    attempts: usize,
}

impl Errors {
    /// Takes a function, since looking for the nearest name is too slow to do without end.
    fn add(&mut self, error: impl FnOnce() -> Diagnostic) {
        self.attempts += 1;
        if self.found.len() < MAX_DIAGNOSTICS && self.attempts <= 4 * MAX_DIAGNOSTICS {
            let error = error();
            if self.places.insert(error.span) {
                self.found.push(error);
            }
        }
    }

    fn fail<T>(&mut self, error: impl FnOnce() -> Diagnostic) -> Option<T> {
        self.add(error);
        None
    }
}

/// The items, if all are there. Unlike `collect`, it goes on after one that is not.
fn all<T>(items: impl Iterator<Item = Option<T>>) -> Option<Vec<T>> {
    items.collect::<Vec<_>>().into_iter().collect()
}

fn check(declarations: &[Declaration], errors: &mut Errors) -> Option<Model> {
    let names = Names::declare(declarations, errors);
    let mut scope = Scope::new(&names, errors);
    let (mut inits, mut unsafes, mut invariants) = (Vec::new(), Vec::new(), Vec::new());
    let mut transitions = Vec::new();
    for declaration in declarations {
        match declaration {
            Declaration::Transition(it) => transitions.push(scope.copies(it)),
            Declaration::Property(it) => match it.kind {
                PropertyKind::Init if !inits.is_empty() => scope.errors.add(|| {
                    Diagnostic::new("a model has only one `init`", it.keyword)
                        .with_help("join the two with `&&`")
                }),
                PropertyKind::Init => inits.push(scope.property(it, Place::Init)),
                PropertyKind::Unsafe => unsafes.push(scope.property(it, Place::State)),
                PropertyKind::Invariant => invariants.push(scope.property(it, Place::State)),
            },
            _ => {}
        }
    }
    for declaration in declarations {
        if let Declaration::Predicate(it) = declaration {
            scope.check_if_unused(it);
        }
    }
    let sys_procs = names.sys_procs.filter(|_| scope.used.contains(SYS_PROCS));
    let mut vars = names.vars;
    if sys_procs != names.sys_procs {
        vars.pop();
    }
    Some(Model {
        init: inits.pop()??,
        unsafes: all(unsafes.into_iter())?,
        invariants: all(invariants.into_iter())?,
        transitions: all(transitions.into_iter())?.into_iter().flatten().collect(),
        number_procs: names.number_procs,
        types: names.types,
        vars,
        sys_procs,
    })
}

fn require_properties(declarations: &[Declaration], source: &str, errors: &mut Errors) {
    let end = source.trim_end_matches(text::is_blank).len();
    let has = |kind| {
        declarations.iter().any(|it| matches!(it, Declaration::Property(it) if it.kind == kind))
    };
    let (message, help, at) = if declarations.is_empty() {
        ("the model is empty", "a model declares variables, `init`, `unsafe` and transitions", 0)
    } else if !has(PropertyKind::Init) {
        ("the model has no `init`", "say how it starts, as in `init (p) { PC[p] = Idle }`", end)
    } else if !has(PropertyKind::Unsafe) {
        let help =
            "say what must never happen, as in `unsafe (p q) { PC[p] = Crit && PC[q] = Crit }`";
        ("the model has no `unsafe`, so there is nothing to check", help, end)
    } else {
        return;
    };
    errors.add(|| Diagnostic::new(message, Span { start: at, end: at }).with_help(help));
}

impl<'a> Scope<'a> {
    fn property(&mut self, property: &'a tree::Property, place: Place) -> Option<Property> {
        let params = self.enter(place, property.params.iter().copied())?;
        let formula = self.formula(&property.formula, true)?;
        let name = property.name.map(|name| name.text.to_owned());
        Some(Property { name, params, formula, span: property.span })
    }

    /// A predicate is checked where it is used. In one that is not, misspelt names still show.
    fn check_if_unused(&mut self, predicate: &'a tree::Predicate) {
        if !self.used.contains(predicate.name.text) {
            self.enter(Place::Unused, [].into_iter());
            for param in &predicate.params {
                self.bind(*param, Binding::Unknown);
            }
            self.formula(&predicate.body, true);
        }
    }
}
