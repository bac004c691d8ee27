//! Resolves a test's start values, threads and conditions.
//!
//! Invariant: each location that it hands out has an entry in `starts`, and an address has become the
//! number that the layout gives it.

use std::collections::{BTreeMap, BTreeSet};

use super::condition::{Atom, Condition};
use super::location::{Layout, Location, Variable};
use super::syntax::Fault;
use super::syntax::tree::{self, Architecture, Item, Proposition};
use super::word::Type;
use super::x86::{self, Register};
use super::{Test, warnings};
use crate::text::quote;

/// The most registers and memory cells in one test.
const MAX_LOCATIONS: usize = 1_000;
/// The most comparisons in a condition or a filter.
const MAX_COMPARISONS: usize = 10_000;

pub struct Checker<'s> {
    pub source: &'s str,
    pub architecture: Architecture,
    pub layout: Layout,
    /// Every location that the test mentions, with its start value.
    pub starts: BTreeMap<Location, i64>,
    pub types: BTreeMap<Location, Type>,
    /// The registers that start with an address.
    pub pointers: BTreeSet<Location>,
    /// The symbolic registers that stand outside the code, each with the threads that use it.
    pub symbolic: BTreeMap<&'s str, Vec<usize>>,
    /// What the condition and the filter ask about, and where.
    pub asked: Vec<(Location, &'s str)>,
    pub unknown_types: Vec<&'s str>,
    threads: usize,
    /// Those that have been given a value.
    started: BTreeSet<Location>,
    pub faults: Vec<Fault<'s>>,
}

pub fn check<'s>(source: &'s str, written: tree::Test<'s>) -> Result<Test, Vec<Fault<'s>>> {
    let mut checker = Checker {
        source,
        architecture: written.architecture,
        layout: Layout::default(),
        starts: BTreeMap::new(),
        types: BTreeMap::new(),
        pointers: BTreeSet::new(),
        symbolic: x86::symbolic_registers(&written),
        asked: Vec::new(),
        unknown_types: Vec::new(),
        threads: written.threads.len(),
        started: BTreeSet::new(),
        faults: Vec::new(),
    };
    // An array may be declared after its address is used.
    for setting in written.settings.iter().filter(|it| !it.kind.is_empty()) {
        checker.attempt(|it| it.declare(setting, true));
    }
    for setting in &written.settings {
        checker.attempt(|it| it.start(setting));
    }
    let code = checker.threads(&written.threads);
    let mut filter =
        checker.formula(&written.question.filter.unwrap_or(Proposition::And(Vec::new())));
    let mut condition = checker.formula(&written.question.condition);
    let mut observed: BTreeSet<_> = condition.locations().into_iter().cloned().collect();
    for shown in &written.question.locations {
        observed.extend(checker.attempt(|it| it.declare(shown, false)).unwrap_or_default());
    }

    let too_many =
        |what, most| Fault::new(written.name, format!("this test has more than {most} {what}"));
    if checker.starts.len().max(checker.layout.variables.len()) > MAX_LOCATIONS {
        checker.faults.push(too_many("locations", MAX_LOCATIONS));
    }
    if filter.atoms().len() + condition.atoms().len() > MAX_COMPARISONS {
        checker.faults.push(too_many("comparisons", MAX_COMPARISONS));
    }
    if !checker.faults.is_empty() {
        return Err(checker.faults);
    }
    let read_at_end = observed.iter().chain(filter.locations()).cloned().collect();
    let lowered = x86::lower(&checker, code, &read_at_end).map_err(|fault| vec![fault])?;
    for formula in [&mut filter, &mut condition] {
        *formula = formula.replace(&mut |atom| {
            Proposition::Atom(match atom {
                Atom::Is(it, value) => {
                    Atom::Is(it.clone(), lowered.cells[it].storage.kind.read(*value))
                }
                same => same.clone(),
            })
        });
    }
    Ok(Test {
        name: written.name.into(),
        warnings: warnings::on_the_text(&checker, &lowered),
        source: source.into(),
        architecture: written.architecture,
        layout: checker.layout,
        lowered: lowered.into(),
        observed: observed.into_iter().collect(),
        filter,
        quantifier: written.question.quantifier,
        condition,
    })
}

impl<'s> Checker<'s> {
    /// Notes a fault and carries on, so that several are reported in one go.
    pub fn attempt<T>(
        &mut self,
        step: impl FnOnce(&mut Self) -> Result<T, Fault<'s>>,
    ) -> Option<T> {
        step(self).map_err(|fault| self.faults.push(fault)).ok()
    }

    pub fn mention(&mut self, location: Location) -> Location {
        self.starts.entry(location.clone()).or_insert(0);
        location
    }

    /// The address of a variable, as a value.
    pub fn address_of(&mut self, name: &'s str) -> Result<i64, Fault<'s>> {
        if self.is_register(name) {
            return Err(Fault::new(name, format!("the register {} has no address", quote(name))));
        }
        let address = self.layout.place(name);
        self.layout.variables[name].is_pointed_at = true;
        Ok(address)
    }

    /// Gives the setting's locations its type, if it has one, and returns them.
    fn declare(
        &mut self,
        setting: &tree::Setting<'s>,
        is_start: bool,
    ) -> Result<Vec<Location>, Fault<'s>> {
        let mut written = setting.location;
        let pointer_bits = if self.architecture == Architecture::X86 { 32 } else { 64 };
        let kind = (!setting.kind.is_empty()).then(|| Type::declared(&setting.kind, pointer_bits));
        let kind = kind.and_then(|it| it.map_err(|word| self.unknown_types.push(word)).ok());
        if let Some(length) = written.index.take_if(|_| is_start) {
            let refuse = |why: String| Err(Fault::new(written.name, why));
            if !(1..=MAX_LOCATIONS.saturating_sub(self.starts.len())).contains(&length) {
                return refuse(format!(
                    "an array has from 1 cell up, and a test up to {MAX_LOCATIONS} locations"
                ));
            }
            let array = Some((length, i64::from(kind.unwrap_or(Type::INT).bits / 8)));
            if self
                .layout
                .variables
                .insert(written.name.into(), Variable { array, ..Variable::default() })
                .is_some()
            {
                return refuse(format!("{} is declared twice", quote(written.name)));
            }
        }
        let locations = self.locations(written)?;
        for (location, kind) in locations.iter().filter_map(|it| Some((it, kind?))) {
            if *self.types.entry(location.clone()).or_insert(kind) != kind && is_start {
                return Err(Fault::new(
                    written.name,
                    format!("{} is declared with two types", quote(written.name)),
                ));
            }
        }
        Ok(locations)
    }

    fn start(&mut self, setting: &tree::Setting<'s>) -> Result<(), Fault<'s>> {
        let (name, is_declared) = (setting.location.name, !setting.kind.is_empty());
        // A fault in a declaration has been reported.
        if is_declared && (setting.value.is_none() || !self.faults.is_empty()) {
            return Ok(());
        }
        let written = tree::Location {
            index: setting.location.index.filter(|_| !is_declared),
            ..setting.location
        };
        let locations = self.locations(written)?;
        let items = match &setting.value {
            None => return Ok(()),
            Some(Item::List(items)) => self.fitting(items, &locations, name)?.iter().collect(),
            Some(item) => vec![item; locations.len()],
        };
        for (location, item) in locations.into_iter().zip(items) {
            if !self.started.insert(location.clone()) {
                let message = format!(
                    "{} is given a start value twice",
                    quote(&location.text(self.architecture))
                );
                return Err(Fault::new(name, message).with_help("keep one of the two"));
            }
            if matches!(item, Item::Address(..)) && !location.is_memory() {
                self.pointers.insert(location.clone());
            }
            let value = self.value(item, name)?;
            self.starts.insert(location, value);
        }
        Ok(())
    }

    /// The items of a list, if an array has room for them. As in C, the rest of it is 0.
    fn fitting<'i>(
        &self,
        items: &'i [Item<'s>],
        cells: &[Location],
        name: &'s str,
    ) -> Result<&'i [Item<'s>], Fault<'s>> {
        if items.len() > cells.len() || !matches!(cells[0], Location::Memory(_, Some(_))) {
            return Err(Fault::new(
                name,
                format!("{} is not an array of {} cells", quote(name), items.len()),
            )
            .with_help(format!("declare it as `int {name}[{}]`", items.len())));
        }
        Ok(items)
    }

    /// A number or an address, for the location called `name`.
    fn value(&mut self, item: &Item<'s>, name: &'s str) -> Result<i64, Fault<'s>> {
        match *item {
            Item::Number(number) => Ok(number),
            Item::Address(of @ tree::Location { thread: None, .. }, offset) => {
                let first = self.address_of(of.name)?;
                let cell = of.index.map(|index| self.element(of.name, index)).transpose()?;
                Ok(cell.map_or(first, |it| it.1).wrapping_add(offset))
            }
            _ => {
                Err(Fault::new(name, format!("{} needs a number or an address here", quote(name)))
                    .with_help("write a location's name on its own for its address"))
            }
        }
    }

    fn element(&self, name: &'s str, index: usize) -> Result<(Location, i64), Fault<'s>> {
        let cell = self.layout.cells(name).into_iter().nth(index);
        cell.filter(|it| matches!(it.0, Location::Memory(_, Some(_)))).ok_or_else(|| {
            Fault::new(name, format!("{} has no cell {index}", quote(name)))
                .with_help(format!("declare it as `int {name}[{}]`, or longer", index + 1))
        })
    }

    /// What a name stands for: each cell of an array, or a symbolic register in each of its threads.
    fn locations(&mut self, written: tree::Location<'s>) -> Result<Vec<Location>, Fault<'s>> {
        let name = written.name;
        let in_thread = |thread| Location::Register(thread, Register::Symbolic(name.into()));
        let locations = match (written.thread, written.index) {
            (Some(digits), _) => match digits.parse() {
                Ok(thread) if thread < self.threads => {
                    vec![Location::Register(thread, self.register(name)?.0)]
                }
                _ => {
                    return Err(Fault::new(
                        digits,
                        format!("the test has no thread {}", quote(digits)),
                    )
                    .with_help(format!(
                        "its threads are numbered from 0 to {}",
                        self.threads - 1
                    )));
                }
            },
            _ if self.symbolic.get(name).is_some_and(|it| !it.is_empty()) => {
                self.symbolic[name].iter().copied().map(in_thread).collect()
            }
            _ if self.symbolic.contains_key(name) => vec![in_thread(0)],
            _ if self.is_register(name) => {
                return Err(Fault::new(
                    name,
                    format!("the register {} needs its thread", quote(name)),
                )
                .with_help(format!("write `0:{name}` for that of `P0`")));
            }
            (None, Some(index)) => vec![self.element(name, index)?.0],
            (None, None) => {
                self.layout.place(name);
                self.layout.cells(name).into_iter().map(|it| it.0).collect()
            }
        };
        Ok(locations.into_iter().map(|it| self.mention(it)).collect())
    }

    /// The one location that a formula names.
    fn asked(&mut self, written: tree::Location<'s>) -> Result<Location, Fault<'s>> {
        let name = written.name;
        match &self.locations(written)?[..] {
            [only] => {
                self.asked.push((only.clone(), name));
                Ok(only.clone())
            }
            _ if name.starts_with('%') => {
                Err(Fault::new(name, format!("several threads use {}", quote(name)))
                    .with_help(format!("write `0:{name}` for that of `P0`")))
            }
            _ => Err(Fault::new(name, format!("{} is an array", quote(name)))
                .with_help(format!("ask about one cell, such as `{name}[0]`"))),
        }
    }

    fn comparison(
        &mut self,
        left: tree::Location<'s>,
        right: &Item<'s>,
    ) -> Result<Condition, Fault<'s>> {
        Ok(Proposition::Atom(match right {
            Item::Contents(right) => Atom::Same(self.asked(left)?, self.asked(*right)?),
            Item::List(items) => {
                let cells = self.locations(left)?;
                let items = self.fitting(items, &cells, left.name)?.iter().enumerate();
                let each = items.map(|(index, it)| {
                    self.comparison(tree::Location { index: Some(index), ..left }, it)
                });
                return each.collect::<Result<_, _>>().map(Proposition::And);
            }
            _ => Atom::Is(self.asked(left)?, self.value(right, left.name)?),
        }))
    }

    fn formula(&mut self, written: &Proposition<tree::Atom<'s>>) -> Condition {
        written.replace(&mut |(left, right)| {
            self.attempt(|it| it.comparison(*left, right)).unwrap_or(Proposition::And(Vec::new()))
        })
    }
}
