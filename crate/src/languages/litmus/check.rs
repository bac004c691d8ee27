//! Resolves a test's threads, registers, labels and locations.
//!
//! Invariant: every value is an integer. A register may start with an address, but then it serves
//! only to reach that location.

use std::collections::{BTreeMap, BTreeSet};

use super::Test;
use super::condition::{Atom, Condition};
use super::decode::mixed_size;
use super::program::{Location, Register, Thread};
use super::syntax::Fault;
use super::syntax::tree::{self, Architecture, Item, Proposition, Statement};
use crate::model::MAX_PROCESSES;
use crate::text::quote;

/// The most instructions in one thread.
const MAX_INSTRUCTIONS: usize = 200;
/// The most registers and memory locations in one test.
const MAX_LOCATIONS: usize = 1_000;
/// The most comparisons in a condition or a filter.
const MAX_COMPARISONS: usize = 10_000;

pub struct Checker<'s> {
    pub architecture: Architecture,
    threads: usize,
    start: BTreeMap<Location, i64>,
    /// The registers that start with an address, and the location at it.
    addresses: BTreeMap<Location, &'s str>,
    /// The width in bits at which each memory location is accessed.
    pub widths: BTreeMap<&'s str, u32>,
    /// Of the thread at hand, each with the index of the instruction that follows it.
    labels: BTreeMap<&'s str, usize>,
    faults: Vec<Fault<'s>>,
}

pub fn check(written: tree::Test<'_>) -> Result<Test, Vec<Fault<'_>>> {
    let mut checker = Checker {
        architecture: written.architecture,
        threads: written.threads.len(),
        start: BTreeMap::new(),
        addresses: BTreeMap::new(),
        widths: BTreeMap::new(),
        labels: BTreeMap::new(),
        faults: Vec::new(),
    };
    for setting in &written.settings {
        checker.attempt(|it| it.setting(setting));
    }
    let threads = (written.threads.iter().enumerate())
        .filter_map(|(index, (name, code))| checker.attempt(|it| it.thread(index, name, code)))
        .collect();
    let filter = checker.formula(&written.filter.unwrap_or(Proposition::And(Vec::new())));
    let condition = checker.formula(&written.condition);
    let mut observed: BTreeSet<_> = condition.locations().into_iter().cloned().collect();
    for &location in &written.locations {
        observed.extend(checker.attempt(|it| it.location(location)));
    }

    let too_many =
        |what, most| Fault::new(written.name, format!("this test has more than {most} {what}"));
    if checker.start.len() > MAX_LOCATIONS {
        checker.faults.push(too_many("locations", MAX_LOCATIONS));
    }
    if filter.atoms().len() + condition.atoms().len() > MAX_COMPARISONS {
        checker.faults.push(too_many("comparisons", MAX_COMPARISONS));
    }
    if !checker.faults.is_empty() {
        return Err(checker.faults);
    }
    Ok(Test {
        name: written.name.into(),
        architecture: written.architecture,
        threads,
        start: checker.start,
        observed: observed.into_iter().collect(),
        filter,
        quantifier: written.quantifier,
        condition,
    })
}

fn address_as_value(at: &str) -> Fault<'_> {
    Fault::new(at, format!("{} uses an address as a value, which is not supported", quote(at)))
        .with_help("a register that starts with an address may only be used to reach that location")
}

impl<'s> Checker<'s> {
    /// Notes a fault and carries on, so that several are reported in one go.
    fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T, Fault<'s>>) -> Option<T> {
        step(self).map_err(|fault| self.faults.push(fault)).ok()
    }

    fn setting(&mut self, setting: &tree::Setting<'s>) -> Result<(), Fault<'s>> {
        let location = self.location(setting.location)?;
        match setting.value {
            None => {}
            Some(Item::Number(value)) => drop(self.start.insert(location, value)),
            Some(Item::Location(target)) if location.is_memory() || target.thread.is_some() => {
                return Err(address_as_value(target.name));
            }
            Some(Item::Location(target)) => {
                self.start.remove(&location);
                self.addresses.insert(location, target.name);
            }
        }
        Ok(())
    }

    fn thread(
        &mut self,
        index: usize,
        name: &'s str,
        code: &[Statement<'s>],
    ) -> Result<Thread, Fault<'s>> {
        if index >= MAX_PROCESSES {
            return Err(Fault::new(name, format!("a test may have up to {MAX_PROCESSES} threads")));
        }
        if name[1..].parse() != Ok(index) {
            return Err(Fault::new(name, format!("expected `P{index}`, found {}", quote(name)))
                .with_help("number the threads in order, from `P0`"));
        }
        self.labels.clear();
        let mut instructions = Vec::new();
        for statement in code {
            match statement {
                Statement::Instruction(instruction) => instructions.push(instruction),
                Statement::Label(label)
                    if self.labels.insert(label, instructions.len()).is_some() =>
                {
                    let message = format!("the label {} stands twice in {name}", quote(label));
                    self.faults.push(Fault::new(label, message).with_help("rename one of them"));
                }
                Statement::Label(_) => {}
            }
        }
        if let Some(extra) = instructions.get(MAX_INSTRUCTIONS) {
            let message = format!("a thread may have up to {MAX_INSTRUCTIONS} instructions");
            return Err(Fault::new(extra.text, message));
        }
        let decode = |written| self.attempt(|it| it.instruction(index, written));
        Ok(instructions.into_iter().filter_map(decode).collect())
    }

    pub fn label(&self, name: &'s str) -> Result<usize, Fault<'s>> {
        self.labels.get(name).copied().ok_or_else(|| {
            Fault::new(name, format!("this thread has no label {}", quote(name)))
                .suggest(self.labels.keys().copied())
        })
    }

    /// Notes that the value of a location is used.
    pub fn mention(&mut self, location: Location, at: &'s str) -> Location {
        if self.addresses.contains_key(&location) {
            self.faults.push(address_as_value(at));
        }
        self.start.entry(location.clone()).or_insert(0);
        location
    }

    pub fn register(&mut self, thread: usize, name: &'s str) -> Result<Location, Fault<'s>> {
        match Register::named(name) {
            Some((register, _)) => Ok(self.mention(Location::Register(thread, register), name)),
            None if Register::is_part(name) => Err(mixed_size(name, "is part of a register")),
            None => Err(Fault::new(name, format!("{} is not a register", quote(name))).with_help(
                match self.architecture {
                    Architecture::X86 => {
                        "registers are `EAX`, `EBX` and so on, and memory is `[x]`"
                    }
                    Architecture::X86_64 => {
                        "registers are `rax`, `rbx` and so on, and memory is `(x)`"
                    }
                },
            )),
        }
    }

    /// The location whose address the register starts with.
    pub fn address_in(&self, thread: usize, name: &'s str) -> Result<&'s str, Fault<'s>> {
        let register = Register::named(name).map(|it| Location::Register(thread, it.0));
        register.and_then(|it| self.addresses.get(&it).copied()).ok_or_else(|| {
            let bare = name.trim_start_matches('%');
            Fault::new(name, format!("{} does not start with an address", quote(name)))
                .with_help(format!("name the location itself, or start with `{thread}:{bare}=x;`"))
        })
    }

    fn location(&mut self, written: tree::Location<'s>) -> Result<Location, Fault<'s>> {
        let name = written.name;
        let Some(digits) = written.thread else {
            // In lower case it is an unlucky name for memory; in upper case, surely a slip.
            if name.starts_with(['%', 'E']) && Register::named(name).is_some() {
                return Err(Fault::new(
                    name,
                    format!("the register {} needs its thread", quote(name)),
                )
                .with_help(format!("write `0:{name}` for that of `P0`")));
            }
            return Ok(self.mention(Location::Memory(name.into()), name));
        };
        match digits.parse() {
            Ok(thread) if thread < self.threads => self.register(thread, name),
            _ => Err(Fault::new(digits, format!("the test has no thread {}", quote(digits)))
                .with_help(format!("its threads are numbered from 0 to {}", self.threads - 1))),
        }
    }

    fn formula(&mut self, written: &Proposition<tree::Atom<'s>>) -> Condition {
        written.replace(&mut |&(left, right)| {
            let atom = self.attempt(|it| match right {
                Item::Number(value) => Ok(Atom::Is(it.location(left)?, value)),
                Item::Location(right) if right.thread.is_none() => {
                    Err(address_as_value(right.name))
                }
                Item::Location(right) => Ok(Atom::Same(it.location(left)?, it.location(right)?)),
            });
            atom.map_or(Proposition::And(Vec::new()), Proposition::Atom)
        })
    }
}
