//! The solver's slots and literals, in the model's own words.

use super::names::Names;
use crate::explain::prose::event_name;
use crate::explain::voice::Voice;
use crate::memory::Branch;
use crate::model::{MAX_PROCESSES, MemoryModel, Model, Process, Rational, Sort, print};
use crate::search::{NodeId, Search};
use crate::solver::{Kind, Linear, Literal, Operand, Relation, Slot};

/// How to write the value of an event.
#[derive(Clone, Copy)]
pub enum Notation<'a> {
    /// `#1@X[#2]` for a read, and `buffer(#1).X` for a buffered write.
    Readable,
    /// `Val_X(e2, #2)`.
    Paper,
    /// These slots by these names, whatever the cube now uses their ids for.
    Given(&'a [(Slot, String)]),
}

/// The event whose value a slot holds.
#[derive(Clone, Copy)]
pub struct Holder {
    pub event: usize,
    pub process: Process,
    pub cell: Slot,
    /// It is a write in a buffer, not a read.
    pub buffered: bool,
}

/// The words for one node.
pub struct Words<'a> {
    pub model: &'a Model,
    pub voice: &'a Voice<'a>,
    pub branch: &'a Branch,
    pub names: Names<'a>,
    /// Under PSO a pending event is a write.
    memory: MemoryModel,
    /// The process to show for each of the cube's.
    shown: Vec<Process>,
}

impl<'a> Words<'a> {
    pub fn new(voice: &'a Voice<'a>, search: &'a Search, id: NodeId, branch: &'a Branch) -> Self {
        let words = Words::of_lemma(voice, search, search.options().memory, branch);
        Words { names: Names::new(search, id), ..words }
    }

    /// For a cube that is no node's, and speaks of the states of `memory`.
    pub fn of_lemma(
        voice: &'a Voice<'a>,
        search: &'a Search,
        memory: MemoryModel,
        branch: &'a Branch,
    ) -> Self {
        let (names, shown) = (Names::of_no_node(search), (0..=MAX_PROCESSES as Process).collect());
        Words { model: search.model(), voice, branch, names, memory, shown }
    }

    /// Numbers these processes first, as a guess that keeps them does.
    pub fn count_from(&mut self, kept: &[Process]) {
        let others = (0..=MAX_PROCESSES as Process).filter(|it| !kept.contains(it));
        for (new, old) in kept.iter().copied().chain(others).enumerate() {
            self.shown[usize::from(old)] = new as Process;
        }
    }

    pub fn process(&self, process: Process) -> String {
        self.voice.process(self.shown[usize::from(process)])
    }

    /// A process as an index or a value.
    pub fn identity(&self, process: Process) -> String {
        self.voice.identity(self.shown[usize::from(process)])
    }

    pub fn cell(&self, cell: Slot) -> String {
        self.voice.cell(cell.renamed(&self.shown).to_cell())
    }

    pub fn holder(&self, slot: Slot) -> Option<Holder> {
        let Branch { cube, accesses, depth, .. } = self.branch;
        let buffered = self.memory == MemoryModel::Pso;
        let old = cube.pending.events.iter().find(|it| it.value() == slot);
        let new = accesses.reads.iter().find(|it| it.value == slot && !slot.is_cell());
        let (process, cell, origin, buffered) = old
            .map(|it| (it.process, it.cell, it.origin, buffered))
            .or(new.map(|it| (it.process, it.cell, *depth, false)))?;
        Some(Holder { event: self.names.event(process, origin), process, cell, buffered })
    }

    /// `Rd_X(e1, #1, #2)`: a predicate of the paper, with the cell's indices last.
    pub fn predicate(&self, name: &str, cell: Slot, arguments: &[String]) -> String {
        let indices = cell.processes().map(|it| self.identity(it));
        let arguments: Vec<_> = arguments.iter().cloned().chain(indices).collect();
        format!("{name}_{}({})", self.model.vars[cell.var()].name, arguments.join(", "))
    }

    pub fn slot(&self, slot: Slot, notation: Notation) -> String {
        if let Notation::Given(given) = notation
            && let Some((_, name)) = given.iter().find(|it| it.0 == slot)
        {
            return name.clone();
        }
        match (slot.kind(), self.holder(slot), notation) {
            (Kind::Process(process), ..) => self.identity(process),
            (Kind::Choice(_), ..) => "?".into(),
            (Kind::Cell(_), ..) if slot.is_primed() => format!("{}'", self.cell(slot)),
            (Kind::Cell(_), ..) => self.cell(slot),
            (_, Some(it), Notation::Paper) => {
                self.predicate("Val", it.cell, &[event_name(it.event)])
            }
            (_, Some(Holder { process, cell, buffered, .. }), Notation::Readable) => {
                let (process, cell) = (self.process(process), self.cell(cell));
                if buffered {
                    format!("buffer({process}).{cell}")
                } else if self.voice.legend.is_some() {
                    format!("{process}'s view of {cell}")
                } else {
                    format!("{process}@{cell}")
                }
            }
            _ => format!("another {}", self.model.vars[slot.var()].name),
        }
    }

    pub fn constructors(&self, slot: Slot) -> &'a [String] {
        match self.model.vars[slot.var()].sort {
            Sort::Enum(of) => &self.model.types[of].constructors,
            _ => &[],
        }
    }

    /// A number as a value of the slot. A large type's constructors are numbers to the solver.
    fn constant(&self, slot: Slot, value: Rational) -> String {
        let index = usize::try_from(value.to_integer()).ok();
        match index.and_then(|it| self.constructors(slot).get(it)) {
            Some(name) => name.clone(),
            None => print::number(value, self.model.vars[slot.var()].sort),
        }
    }

    /// `2 * A - B + 1`, where the constant is of the sort of `like`.
    pub fn sum(
        &self,
        terms: &[(Slot, Rational)],
        constant: Rational,
        like: Slot,
        notation: Notation,
    ) -> String {
        let multiples = terms.iter().map(|&(slot, factor)| match self.slot(slot, notation) {
            name if factor == Rational::ONE => name,
            name if factor == -Rational::ONE => format!("-{name}"),
            name => format!("{factor} * {name}"),
        });
        let shown = terms.is_empty() || constant != Rational::ZERO;
        let thread = self.voice.numbered_thread(like.var(), constant.to_integer());
        let constant = (thread.filter(|_| terms.is_empty()))
            .or_else(|| shown.then(|| self.constant(like, constant)));
        multiples.chain(constant).collect::<Vec<_>>().join(" + ").replace("+ -", "- ")
    }

    /// What is assigned to `target`.
    pub fn operand(&self, target: Slot, value: &Operand, notation: Notation) -> String {
        match value {
            Operand::Constructor(index) => self.constant(target, i64::from(*index).into()),
            Operand::Slot(slot) => self.slot(*slot, notation),
            Operand::Sum(sum) => self.sum(&sum.terms, sum.constant, target, notation),
        }
    }

    /// Negative terms go to the right, so that `A - B <= 1` reads `A <= B + 1`.
    fn linear(&self, linear: &Linear, notation: Notation) -> String {
        let side = |sign: i64| -> Vec<(Slot, Rational)> {
            let terms = linear.terms().iter().filter(|term| term.1.signum() == sign);
            terms.map(|&(slot, factor)| (slot, (factor * sign).into())).collect()
        };
        let like = linear.terms()[0].0;
        let left = self.sum(&side(1), Rational::ZERO, like, notation);
        let right = self.sum(&side(-1), linear.bound(), like, notation);
        self.comparison(&left, linear.relation(), &right)
    }

    fn comparison(&self, left: &str, relation: Relation, right: &str) -> String {
        let symbol = relation.symbol();
        format!(
            "{left} {} {right}",
            if symbol == "<>" { self.voice.either(symbol, "!=") } else { symbol }
        )
    }

    /// "thread A at line 5, 7 or the end".
    fn whereabouts(&self, counter: Slot, allowed: &[&str], excluded: &[&str]) -> String {
        let (not, places) =
            if allowed.len() <= excluded.len() { ("", allowed) } else { ("not ", excluded) };
        let mut text = format!("{} {not}", self.process(counter.to_cell().indices[0]));
        for (nth, place) in places.iter().enumerate() {
            let follows_line = nth > 0 && places[nth - 1].starts_with("line ");
            text += match nth {
                0 => "",
                _ if nth + 1 == places.len() => " or ",
                _ => ", ",
            };
            match place.strip_prefix("line ") {
                Some(line) if follows_line => text += line,
                _ if place.contains(" at ") => text += place,
                _ => text += &format!("at {place}"),
            }
        }
        text
    }

    pub fn literal(&self, literal: &Literal, notation: Notation) -> String {
        // Two reads of one cell by one process can be told apart only by their events.
        let named = |slot: Slot| {
            let holder = self.holder(slot)?;
            Some((slot, format!("e{}.{}", holder.event, self.cell(holder.cell))))
        };
        let events: Vec<_> = literal.slots().filter_map(named).collect();
        let several = matches!(notation, Notation::Readable) && events.len() > 1;
        let notation = if several { Notation::Given(&events) } else { notation };
        match literal {
            Literal::In(slot, values) => {
                let (mut allowed, mut excluded) = (Vec::new(), Vec::new());
                for (index, name) in self.constructors(*slot).iter().enumerate() {
                    if values >> index & 1 == 1 { &mut allowed } else { &mut excluded }
                        .push(&**name);
                }
                if self.voice.is_counter(slot.var()) && !slot.is_primed() {
                    return self.whereabouts(*slot, &allowed, &excluded);
                }
                let slot = self.slot(*slot, notation);
                match (&allowed[..], &excluded[..]) {
                    ([only], _) => format!("{slot} = {only}"),
                    (_, [only]) => self.comparison(&slot, Relation::NE, only),
                    _ if allowed.len() <= excluded.len() => {
                        format!("{slot} ∈ {{{}}}", allowed.join(", "))
                    }
                    _ => format!("{slot} ∉ {{{}}}", excluded.join(", ")),
                }
            }
            Literal::Compare(it) => {
                let (left, right) = (self.slot(it.left, notation), self.slot(it.right, notation));
                self.comparison(&left, it.relation, &right)
            }
            Literal::Linear(linear) => self.linear(linear, notation),
            Literal::Congruence(it) => {
                let terms: Vec<_> = it.terms().iter().map(|it| (it.0, it.1.into())).collect();
                let sum = self.sum(&terms, Rational::ZERO, terms[0].0, notation);
                let sum = if terms.len() > 1 { format!("({sum})") } else { sum };
                format!("{sum} % {} {} {}", it.modulus(), it.relation().symbol(), it.residue())
            }
        }
    }

    /// It only says that a value of a large type is one of its constructors.
    pub fn is_range_bound(&self, literal: &Literal) -> bool {
        let Literal::Linear(linear) = literal else { return false };
        let size = self.constructors(linear.terms()[0].0).len() as i64;
        let bounds = [(Relation::GE, Rational::ZERO), (Relation::LE, (size - 1).into())];
        size > 0
            && linear.terms().len() == 1
            && bounds.contains(&(linear.relation(), linear.bound()))
    }

    /// The cells and events that a literal speaks of.
    pub fn topics(&self, literal: &Literal) -> Vec<String> {
        let topic = |slot: Slot| match slot.kind() {
            Kind::Cell(_) => Some(self.cell(slot)),
            _ => self.holder(slot).map(|it| event_name(it.event)),
        };
        literal.slots().filter_map(topic).collect()
    }
}
