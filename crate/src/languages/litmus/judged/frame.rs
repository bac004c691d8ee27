//! What C and AArch64 tests have around their code: locations, start values and the condition.
//!
//! Invariant: memory is one array, with a cell for each location. An address is a number that fits in
//! 31 bits, and no other number near it is one.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use indexmap::IndexMap;

use super::{Dialect, JudgedTest, Shown};
use crate::axioms::Observed;
use crate::languages::cub::comment;
use crate::languages::litmus::syntax::tree::{self, Item, Proposition, Question, Setting};
use crate::languages::litmus::syntax::{Fault, span_in};
use crate::languages::litmus::word::Type;
use crate::model::MAX_PROCESSES;
use crate::text::{Span, quote};
use crate::threads::{
    self, Code, Group, Instruction, LocalId, Location, Marks, Op, Phase, Role, Shape, Shared, Size,
    Term, Threads, WordOp,
};

const FIRST_ADDRESS: i64 = 1_234_000_000;
const STRIDE: i64 = 10_000;
/// The most locations, and the most registers of one thread.
const MAX_NAMES: usize = 250;

/// The text with its comments blanked, so that each place in it is the same place in the source.
/// `(* ... *)` is a comment only outside a C thread, in which `(*x)` is a read.
pub fn without_comments(source: &str) -> String {
    let (mut bare, mut rest) = (String::new(), source);
    let (mut depth, mut blocks) = (0_usize, 0);
    while let Some(next) = rest.chars().next() {
        let skipped = match rest.as_bytes() {
            [b'/', b'/', ..] => rest.find(['\n', '\r']).or(Some(rest.len())),
            [b'/', b'*', ..] => rest[2..].find("*/").map(|at| at + 4),
            // An open one is left for the parser to refuse, and nothing after it matters.
            [b'(', b'*', ..] if depth == 0 || blocks == 1 => match comment(rest) {
                Ok((_, text)) => Some(text.len()),
                Err(_) => return bare + rest,
            },
            [b'"', ..] if blocks == 0 => rest[1..].find('"').map(|at| at + 2),
            _ => None,
        };
        blocks += usize::from(next == '{' && depth == 0);
        depth = (depth + usize::from(next == '{')).saturating_sub(usize::from(next == '}'));
        match skipped {
            Some(length) => bare.extend(
                rest[..length]
                    .bytes()
                    .map(|it| if b"\r\n".contains(&it) { it.into() } else { ' ' }),
            ),
            None if rest.starts_with("/*") => return bare + rest,
            None => bare.push(next),
        }
        rest = &source[bare.len()..];
    }
    bare
}

pub fn word(op: WordOp, left: Term, right: Term) -> Term {
    Term::Word(op, Box::new([left, right]))
}

/// The index of the location that a number is the address of, if it may be one.
pub fn location_of(value: i64) -> Option<usize> {
    let distance = value.checked_sub(FIRST_ADDRESS).filter(|it| it % STRIDE == 0)?;
    usize::try_from(distance / STRIDE).ok()
}

/// The cell at an address.
pub fn at(address: Term) -> Location {
    let distance = word(WordOp::Subtract, address, Term::number(FIRST_ADDRESS));
    Location { shared: 0, index: Some(word(WordOp::Index, distance, Term::number(STRIDE))) }
}

/// A register or a location. They are ordered as herd7 prints them.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    /// With its thread, and its rank among registers.
    Register(usize, usize, String),
    Memory(String),
}

enum Atom {
    Is(Place, i64),
    Same(Place, Place),
}

/// A register's rank and its usual name, if the word is one.
pub type Naming = fn(&str) -> Option<(usize, String)>;

pub struct Frame<'s> {
    source: &'s str,
    naming: Naming,
    /// Each location with its start value, in the order of the addresses.
    memory: IndexMap<String, i64>,
    types: BTreeMap<Place, Type>,
    pub codes: Vec<Code>,
    /// What the code writes or may access.
    touched: BTreeSet<Place>,
    pub warnings: Vec<String>,
}

impl Place {
    fn text(&self) -> String {
        match self {
            Place::Register(thread, _, name) => format!("{thread}:{name}"),
            Place::Memory(name) => format!("[{name}]"),
        }
    }
}

impl<'s> Frame<'s> {
    /// `names` are those of the threads.
    pub fn new(
        source: &'s str,
        naming: Naming,
        names: &[&'s str],
        settings: &[Setting<'s>],
    ) -> Result<Self, Fault<'s>> {
        if let Some(extra) = names.get(MAX_PROCESSES) {
            return Err(Fault::new(
                extra,
                format!("a test may have up to {MAX_PROCESSES} threads"),
            ));
        }
        if let Some((index, name)) =
            names.iter().enumerate().find(|it| it.1[1..].parse() != Ok(it.0))
        {
            return Err(Fault::new(name, format!("expected `P{index}`, found {}", quote(name)))
                .with_help("number the threads in order, from `P0`"));
        }
        let code = |name: &&str| Code { span: span_in(source, name), ..Code::default() };
        let (memory, types, touched, warnings) = Default::default();
        let mut frame = Frame {
            source,
            naming,
            memory,
            types,
            codes: names.iter().map(code).collect(),
            touched,
            warnings,
        };
        let mut started = BTreeSet::new();
        for setting in settings {
            let place = frame.declare(setting)?;
            let Some(item) = &setting.value else { continue };
            let (name, value) = (setting.location.name, frame.value(item, setting.location.name)?);
            match &place {
                _ if !started.insert(place.clone()) => {
                    return Err(Fault::new(
                        name,
                        format!("{} is given two start values", quote(name)),
                    )
                    .with_help("keep one"));
                }
                Place::Memory(name) => frame.memory[name] = value,
                Place::Register(thread, ..) => {
                    let local = frame.register(*thread, name)?;
                    frame.emit(*thread, Op::Set(local, Term::number(value)), Marks::NONE, name);
                }
            }
        }
        Ok(frame)
    }

    pub fn emit(&mut self, thread: usize, op: Op, marks: Marks, at: &str) {
        let (code, site) = (&mut self.codes[thread], span_in(self.source, at));
        let written = op.written().and_then(|it| (self.naming)(&code.locals[it].name));
        self.touched.extend(written.map(|(rank, name)| Place::Register(thread, rank, name)));
        code.instructions.push(Instruction { op, site, phase: Phase::Running, marks });
    }

    /// The text from the start of `first` to that of `rest`.
    pub fn between(&self, first: &str, rest: &str) -> &'s str {
        &self.source[span_in(self.source, first).start..span_in(self.source, rest).start]
    }

    pub fn scratch(&mut self, thread: usize) -> LocalId {
        self.codes[thread].add_local("", threads::Type::Int, Role::Scratch)
    }

    pub fn known_register(&self, thread: usize, name: &str) -> Option<LocalId> {
        self.codes[thread].locals.iter().position(|it| it.role == Role::Named && it.name == name)
    }

    pub fn register(&mut self, thread: usize, written: &'s str) -> Result<LocalId, Fault<'s>> {
        let Some((_, name)) = (self.naming)(written) else {
            return Err(Fault::new(written, format!("{} is not a register", quote(written)))
                .with_help("the registers are `W0` to `W30`, `X0` to `X30`, `WZR` and `XZR`"));
        };
        let count = || self.codes[thread].locals.iter().filter(|it| it.role == Role::Named).count();
        match self.known_register(thread, &name) {
            Some(local) => Ok(local),
            None if count() == MAX_NAMES => {
                Err(Fault::new(written, format!("a thread may have up to {MAX_NAMES} registers")))
            }
            None => Ok(self.codes[thread].add_local(&name, threads::Type::Int, Role::Named)),
        }
    }

    fn cell(&mut self, name: &'s str) -> Result<usize, Fault<'s>> {
        let entry = self.memory.entry(name.into());
        let index = Some(entry.index()).filter(|&it| it < MAX_NAMES);
        entry.or_default();
        index
            .ok_or_else(|| Fault::new(name, format!("a test may have up to {MAX_NAMES} locations")))
    }

    /// For a C thread's local, or a location, unless the start values have given it one.
    pub fn give_type(&mut self, thread: Option<usize>, name: &str, kind: Type) {
        let place =
            thread.map_or(Place::Memory(name.into()), |it| Place::Register(it, 0, name.into()));
        self.types.entry(place).or_insert(kind);
    }

    /// Of each location, in the order of the addresses.
    pub fn start_values(&self) -> impl Iterator<Item = i64> {
        self.memory.values().copied()
    }

    /// The address of a location that the code may access.
    pub fn address(&mut self, name: &'s str) -> Result<i64, Fault<'s>> {
        self.touched.insert(Place::Memory(name.into()));
        Ok(FIRST_ADDRESS + STRIDE * self.cell(name)? as i64)
    }

    fn place(&mut self, location: tree::Location<'s>) -> Result<Place, Fault<'s>> {
        let tree::Location { thread, name, index } = location;
        if index.is_some() || name.starts_with('%') {
            return Err(Fault::new(name, "arrays and symbolic registers are supported only in x86 tests")
                .with_help("use a location for each cell, and name each register with its thread, as in `0:X1=x;`"));
        }
        let Some(digits) = thread else {
            return self.cell(name).map(|_| Place::Memory(name.into()));
        };
        let Some(thread) = digits.parse().ok().filter(|&it| it < self.codes.len()) else {
            return Err(Fault::new(digits, format!("the test has no thread {}", quote(digits)))
                .with_help(format!(
                    "its threads are numbered from 0 to {}",
                    self.codes.len() - 1
                )));
        };
        self.register(thread, name)?;
        let (rank, name) = (self.naming)(name).unwrap_or_default();
        Ok(Place::Register(thread, rank, name))
    }

    fn declare(&mut self, setting: &Setting<'s>) -> Result<Place, Fault<'s>> {
        let place = self.place(setting.location)?;
        if !setting.kind.is_empty() {
            let unknown = |it| {
                Fault::new(it, format!("unknown type {}", quote(it)))
                    .with_help("write `int` or `int64_t`, say")
            };
            self.types.insert(place.clone(), Type::declared(&setting.kind, 64).map_err(unknown)?);
        }
        Ok(place)
    }

    fn value(&mut self, item: &Item<'s>, near: &'s str) -> Result<i64, Fault<'s>> {
        match *item {
            Item::Number(value) => Ok(value),
            Item::Address(tree::Location { thread: None, name, index: None }, 0) => {
                self.address(name)
            }
            _ => Err(Fault::new(near, "expected a number or a location's name as its value")),
        }
    }

    fn formula(
        &mut self,
        written: &Proposition<tree::Atom<'s>>,
    ) -> Result<Proposition<Atom>, Fault<'s>> {
        let mut first_fault = None;
        let formula = written.replace(&mut |(left, right)| {
            let atom = self.place(*left).and_then(|place| match right {
                Item::Contents(other) => Ok(Atom::Same(place, self.place(*other)?)),
                item => Ok(Atom::Is(place, self.value(item, left.name)?)),
            });
            first_fault = first_fault.take().or(atom.as_ref().err().cloned());
            atom.map_or(Proposition::And(Vec::new()), Proposition::Atom)
        });
        first_fault.map_or(Ok(formula), Err)
    }

    pub fn finish(
        mut self,
        name: &str,
        dialect: Dialect,
        question: Question<'s>,
    ) -> Result<JudgedTest, Fault<'s>> {
        let filter = self.formula(&question.filter.unwrap_or(Proposition::And(Vec::new())))?;
        let condition = self.formula(&question.condition)?;
        let asked = places(&condition);
        let untouched = asked.iter().filter(|it| !self.touched.contains(it));
        let mut warnings = std::mem::take(&mut self.warnings);
        warnings.extend(
            untouched.map(|it| {
                format!("The condition names {}, which the code never touches.", it.text())
            }),
        );
        let mut shown = asked.clone();
        for setting in &question.locations {
            shown.insert(self.declare(setting)?);
        }
        let all: Vec<_> = shown.union(&places(&filter)).cloned().collect();
        let observed = all.iter().map(|place| match place {
            Place::Register(thread, _, name) => {
                Observed::Local(*thread, self.known_register(*thread, name).unwrap_or(0))
            }
            Place::Memory(name) => Observed::Cell(0, self.memory.get_index_of(name).unwrap_or(0)),
        });
        let (observed, threads) = (observed.collect(), self.threads());
        let words = Rc::new(Words { cells: self.memory.into_keys().collect(), types: self.types });
        Ok(JudgedTest {
            name: name.into(),
            dialect,
            threads,
            cell_names: words.cells.clone(),
            observed,
            condition: format!(
                "{} ({})",
                question.quantifier.text(),
                condition.text(&|it| words.atom(it))
            ),
            quantifier: question.quantifier,
            warnings,
            describe: Rc::new({
                let words = words.clone();
                move |cell, value| words.value(&Place::Memory(words.cells[cell].clone()), value)
            }),
            show: Rc::new(move |held| {
                let value = |place: &Place| {
                    words.kind(place).read(held[all.partition_point(|it| it < place)])
                };
                let truth = |atom: &Atom| match atom {
                    Atom::Is(place, wanted) => {
                        Some(value(place) == words.kind(place).read(*wanted))
                    }
                    Atom::Same(left, right) => Some(value(left) == value(right)),
                };
                let parts: Vec<_> = shown
                    .iter()
                    .map(|it| words.atom(&Atom::Is(it.clone(), value(it))) + ";")
                    .collect();
                let (values, satisfies) =
                    (shown.iter().map(value).collect(), condition.truth(&truth)?);
                filter.truth(&truth)?.then(|| Shown { values, text: parts.join(" "), satisfies })
            }),
        })
    }

    fn threads(&mut self) -> Threads {
        let group = |(index, mut code): (usize, Code)| {
            let (op, site) = (Op::End, code.span);
            code.instructions.push(Instruction {
                op,
                site,
                phase: Phase::Running,
                marks: Marks::NONE,
            });
            Group { name: Some(format!("P{index}")), size: Size::Exactly(1), code }
        };
        let memory = Shared {
            name: "memory".into(),
            kind: threads::Type::Int,
            shape: Shape::Fixed(self.memory.len()),
            start: self.memory.values().copied().map(Term::number).collect(),
            span: Span::default(),
        };
        let groups = std::mem::take(&mut self.codes).into_iter().enumerate().map(group).collect();
        Threads { shared: vec![memory], groups, ..Threads::default() }
    }
}

fn places(formula: &Proposition<Atom>) -> BTreeSet<Place> {
    let each = formula.atoms().into_iter().flat_map(|atom| match atom {
        Atom::Is(place, _) => [place, place],
        Atom::Same(left, right) => [left, right],
    });
    each.cloned().collect()
}

/// How values are shown.
struct Words {
    cells: Vec<String>,
    types: BTreeMap<Place, Type>,
}

impl Words {
    fn kind(&self, place: &Place) -> Type {
        self.types.get(place).copied().unwrap_or(Type::INT)
    }

    fn value(&self, place: &Place, value: i64) -> String {
        let cell = location_of(value).and_then(|it| self.cells.get(it));
        cell.cloned().unwrap_or_else(|| self.kind(place).text(self.kind(place).read(value)))
    }

    fn atom(&self, atom: &Atom) -> String {
        match atom {
            Atom::Is(place, value) => format!("{}={}", place.text(), self.value(place, *value)),
            Atom::Same(left, right) => format!("{}={}", left.text(), right.text()),
        }
    }
}
