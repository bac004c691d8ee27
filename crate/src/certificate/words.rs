//! What a cube of the search says, in a certificate's terms.
//!
//! A cube's processes are the parameters `p1`, `p2` and so on, and its events are `t1`, `t2`...
//! Under TSO an event is the time of a pending read. Under PSO it is a buffered entry.
//!
//! Invariant: none of this is trusted. If it mistakes what a cube means, an obligation fails.

use super::trusted::smt::{self, and, or};
use super::trusted::{Claim, Instance, Stage};
use crate::memory::{self, Behind, Cube, PendingEvent, Point, members};
use crate::model::{MemoryModel, Process, Rational, Sort};
use crate::search::Cause;
use crate::search::evidence::{Event, Evidence, Hint};
use crate::search::lemmas::Lemma;
use crate::solver::{Kind, Literal, Relation, Slot, Theory, ValueSet};

/// What the parts of a cube are called.
pub struct Words<'a> {
    stage: &'a Stage<'a>,
    cube: &'a Cube,
    is_pinned: bool,
    processes: Vec<String>,
}

impl<'a> Words<'a> {
    pub fn new(stage: &'a Stage<'a>, is_pinned: bool, cube: &'a Cube) -> Self {
        let own = || (1..=cube.processes).map(|nth| format!("p{nth}")).collect();
        Words { stage, cube, is_pinned, processes: if is_pinned { stage.named() } else { own() } }
    }

    /// For what is said of one process, `q`.
    pub fn of_anyone(stage: &'a Stage<'a>, nothing: &'a Cube) -> Self {
        Words { stage, cube: nothing, is_pinned: false, processes: vec!["q".into()] }
    }

    fn process(&self, process: Process) -> &str {
        &self.processes[usize::from(process)]
    }

    fn event(&self, id: u8) -> String {
        let at = self.cube.pending.events.iter().position(|it| it.id == id);
        format!("t{}", 1 + at.expect("sets hold only pending events"))
    }

    fn indices(&self, cell: Slot) -> String {
        cell.processes().map(|it| format!(" {}", self.process(it))).collect()
    }

    /// One of the functions that the memory model has for a weak cell.
    pub fn about(&self, cell: Slot, function: &str, arguments: &str) -> String {
        let name = self.stage.cells(&self.stage.model.vars[cell.var()]).name;
        format!("({name}.{function} {arguments}{})", self.indices(cell))
    }

    pub fn slot(&self, slot: Slot) -> String {
        match slot.kind() {
            Kind::Process(process) => self.process(process).into(),
            Kind::Event(id) => {
                let (&PendingEvent { process, cell, .. }, time) =
                    (self.cube.pending.event(id), self.event(id));
                match self.stage.memory {
                    MemoryModel::Pso => self.about(cell, "value", &time),
                    _ => self.about(cell, "seen", &format!("s {} {time}", self.process(process))),
                }
            }
            _ => self.stage.cell(&self.stage.model.vars[slot.var()], &self.indices(slot)),
        }
    }

    /// The slot, whose type is finite, has one of the values that `is_allowed`.
    fn among(&self, slot: Slot, is_allowed: &dyn Fn(usize) -> bool) -> String {
        let (term, sort) = (self.slot(slot), self.stage.model.vars[slot.var()].sort);
        let (ins, outs): (Vec<_>, Vec<_>) = (0..self.size(slot)).partition(|&it| is_allowed(it));
        let any = |values: &[usize]| {
            or(values
                .iter()
                .map(|&it| format!("(= {term} {})", self.stage.constructor(sort, it)))
                .collect())
        };
        if ins.len() <= outs.len() { any(&ins) } else { format!("(not {})", any(&outs)) }
    }

    pub fn within(&self, slot: Slot, values: ValueSet) -> String {
        self.among(slot, &|it| values >> it & 1 == 1)
    }

    /// How many constructors its type has.
    fn size(&self, slot: Slot) -> usize {
        match self.stage.model.vars[slot.var()].sort {
            Sort::Enum(id) => self.stage.model.types[id].constructors.len(),
            _ => 0,
        }
    }

    /// The solver takes the constructors of a large type for numbers.
    pub fn sum(&self, terms: &[(Slot, i64)]) -> String {
        let is_real = terms[0].0.theory() == Theory::Real;
        let multiple = |&(slot, factor): &(Slot, i64)| {
            let number = (1..self.size(slot)).fold("0".into(), |rest: String, value| {
                smt::ite(&self.among(slot, &|it| it == value), &value.to_string(), &rest)
            });
            let term = if self.size(slot) == 0 { self.slot(slot) } else { number };
            smt::times(factor.into(), term, is_real)
        };
        smt::sum(terms.iter().map(multiple).collect(), is_real)
    }

    fn literal(&self, literal: &Literal) -> String {
        let compared = |left: String, relation: Relation, right: String| {
            format!("({} {left} {right})", relation.symbol().replace("<>", "distinct"))
        };
        match literal {
            Literal::In(slot, values) => self.within(*slot, *values),
            Literal::Compare(it) => compared(self.slot(it.left), it.relation, self.slot(it.right)),
            Literal::Linear(it) => match *it.terms() {
                [(slot, _)] if self.size(slot) > 0 => self.among(slot, &|value| {
                    it.holds(|_| Rational::from(value as i64)).unwrap_or(true)
                }),
                _ => {
                    let bound = smt::number(it.bound(), it.terms()[0].0.theory() == Theory::Real);
                    compared(self.sum(it.terms()), it.relation(), bound)
                }
            },
            Literal::Congruence(it) => {
                let remainder = format!("(mod {} {})", self.sum(it.terms()), it.modulus());
                compared(remainder, it.relation(), it.residue().to_string())
            }
        }
    }

    /// The entry is in the process's buffer, and writes the cell.
    fn holds(&self, process: Process, entry: &str, cell: Slot) -> String {
        self.about(cell, "holds", &format!("s {} {entry}", self.process(process)))
    }

    /// `body` is true of each such entry.
    fn each(&self, process: Process, entry: &str, cell: Slot, body: &str) -> String {
        let body = format!("(=> {} {body})", self.holds(process, entry, cell));
        smt::forall(&format!("({entry} State)"), &self.about(cell, "has", entry), &body)
    }

    /// What a point says of one of its events, or by itself.
    fn point(&self, point: Point, event: Option<&PendingEvent>) -> String {
        let time = event.map_or(String::new(), |it| self.event(it.id));
        let since = |clock, process| format!("(<= ({clock} s {}) {time})", self.process(process));
        match (point, event) {
            (Point::Next(process), _) => since("read-to", process),
            (Point::Barrier(process), Some(it)) => {
                let is_said = self.cube.pending.at(Point::Next(process)) & it.bit() != 0;
                let read = if is_said { "true".into() } else { since("read-to", process) };
                and(vec![read, since("written-to", process)])
            }
            (Point::Newest, Some(it)) => {
                let last = self.about(it.cell, "last", &format!("s {}", self.process(it.process)));
                format!("(= {time} {last})")
            }
            (Point::Lacks(cell), _) => format!("(not {})", self.about(cell, "has", &time)),
            (Point::Clear(cell), Some(it)) => {
                self.each(it.process, "d", cell, &format!("(not (waits {time} d))"))
            }
            (Point::Apart(process, a, b), _) if a == b => {
                format!(
                    "(not {})",
                    self.about(a, "pending", &format!("s {}", self.process(process)))
                )
            }
            (Point::Apart(process, a, b), _) => {
                self.each(process, "e", a, &self.each(process, "d", b, "(not (waits e d))"))
            }
            (Point::Ahead(process, place, claim), _) => {
                let barrier = match place {
                    Behind::End => format!("(fenced-to s {})", self.process(process)),
                    Behind::Write(id) => format!("(barrier {})", self.event(id)),
                    Behind::Cell(_) => "(barrier e)".into(),
                };
                let said = match (claim, event) {
                    (memory::Claim::Lacks(cell), _) => {
                        self.each(process, "d", cell, &format!("(<= {barrier} d)"))
                    }
                    (memory::Claim::EndsAt, Some(it)) => self.each(
                        process,
                        "d",
                        it.cell,
                        &format!("(or (<= d {time}) (<= {barrier} d))"),
                    ),
                    _ => format!("(<= {barrier} {time})"),
                };
                if let Behind::Cell(cell) = place {
                    self.each(process, "e", cell, &said)
                } else {
                    said
                }
            }
            _ => unreachable!("the paper's rules give no evidence"),
        }
    }

    /// All that the cube says of its events.
    fn order(&self, parts: &mut Vec<String>) {
        let (pending, is_pso) = (&self.cube.pending, self.stage.memory == MemoryModel::Pso);
        for event in &pending.events {
            let time = self.event(event.id);
            parts.extend(is_pso.then(|| self.holds(event.process, &time, event.cell)));
            parts.extend(
                event.issuer.map(|it| format!("(= (move {time}) {}!)", self.stage.transition(it))),
            );
            for other in members(event.later & !event.bit()) {
                let relation = match is_pso {
                    false => "<=",
                    true if pending.event(other).cell == event.cell => "<",
                    true => "=",
                };
                parts.push(format!("({relation} {time} {})", self.event(other)));
            }
        }
        for &(point, set) in &pending.points {
            parts.extend((set == 0).then(|| self.point(point, None)));
            parts.extend(members(set).map(|id| self.point(point, Some(pending.event(id)))));
        }
    }

    pub fn lemma(&self, lemma: &Lemma, evidence: &Evidence) -> Claim {
        let own = if self.is_pinned { &[][..] } else { &self.processes };
        let (mut parts, mut pattern) = (smt::running(own), smt::running(own));
        parts.push(smt::distinct(own));
        parts.extend(self.cube.values.literals().map(|it| self.literal(&it)));
        self.order(&mut parts);
        for event in &self.cube.pending.events {
            pattern.push(match self.stage.memory {
                MemoryModel::Pso => self.about(event.cell, "has", &self.event(event.id)),
                _ => format!("(noted {})", self.event(event.id)),
            });
        }
        let (comment, body) = match &lemma.unless {
            None => ("No state is like this.", format!("(not {})", and(parts))),
            Some(states) => {
                let anyone = Words::of_anyone(self.stage, self.cube);
                let block = |block: &Vec<ValueSet>| {
                    let cells =
                        evidence.arrays.0.iter().zip(block).filter(|it| it.0.universe() != *it.1);
                    and(cells.map(|(&cell, &values)| anyone.within(cell, values)).collect())
                };
                let someone =
                    smt::someone(&anyone.processes, &or(states.0.iter().map(block).collect()));
                ("A state like this has such a process.", format!("(=> {} {someone})", and(parts)))
            }
        };
        Claim {
            comment: comment.into(),
            processes: own.len(),
            times: self.cube.pending.events.len(),
            body,
            pattern: pattern.join(" "),
            ..Claim::default()
        }
    }

    /// The instance of `lemma`, which is claim number `claim`, that a hint for this cube names.
    pub fn instance(&self, claim: usize, lemma: &Cube, hint: &Hint) -> Instance {
        let (stage, mut unknown) = (self.stage, 0);
        let mut name = |&process: &Process| {
            let param = |among: &[Process]| among.iter().position(|&it| it == process);
            let known = match &hint.cause {
                _ if usize::from(process) < self.processes.len() => {
                    Some(self.process(process).into())
                }
                Cause::Unsafe(_, among) => param(among).map(|at| format!("p{}", at + 1)),
                Cause::Fire(it) => {
                    param(&it.processes).map(|at| stage.argument(it.transition, at, "now"))
                }
                Cause::Land(it) => {
                    param(&it.processes).map(|at| stage.argument(it.transition, at, "(entry now)"))
                }
                Cause::Guess(_) => None,
            };
            known.unwrap_or_else(|| {
                unknown += 1;
                format!("any{unknown}")
            })
        };
        let processes = hint.processes.iter().map(&mut name).collect();
        let theirs = Words { processes, cube: lemma, ..*self };
        let mut arguments =
            if self.is_pinned { String::new() } else { smt::spaced(&theirs.processes) };
        for (event, same) in lemma.pending.events.iter().zip(&hint.events) {
            let time = match same {
                Event::Own(id) => self.event(*id),
                Event::Landing => "(entry now)".into(),
                _ if stage.memory == MemoryModel::Tso => "(at now)".into(),
                _ => theirs.about(
                    event.cell,
                    "last",
                    &format!("now {}", theirs.process(event.process)),
                ),
            };
            arguments += &format!(" {time}");
        }
        Instance { claim, arguments, unknown }
    }
}
