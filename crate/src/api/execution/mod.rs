//! An execution that axioms have judged, in the words of its text.
//!
//! Invariant: events are counted from 1. An order is given by its steps alone, with no edge that two
//! others of the same relation imply.

mod advice;

use std::collections::BTreeSet;

use serde::Serialize;

use super::judging::{Judging, Subject};
use crate::axioms::{self, Base, Candidate, EventId, Fate, Flaw, Judge, Node, Refutation, Why};
use crate::text::{Lines, Span};
use crate::threads::{Fault, SET_NAMES, Shape, Site, Size, Target, Type};

/// Those that are drawn, and whether each is transitive.
const BASES: [(Base, bool); 8] = [
    (Base::Po, true),
    (Base::Rf, false),
    (Base::Co, true),
    (Base::Fr, false),
    (Base::Rmw, false),
    (Base::Addr, false),
    (Base::Data, false),
    (Base::Ctrl, false),
];
/// Those that are drawn too, if the model defines them.
const DERIVED: [(&str, bool); 2] = [("sw", false), ("hb", true)];

/// Events, and the relations between them. It stands in the place of a run where memory has no clock.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Execution {
    /// The name of each thread.
    pub threads: Vec<String>,
    /// The initial writes, and then each thread's events in its own order.
    pub events: Vec<Event>,
    /// `po`, `rf`, `co`, `fr`, `rmw`, on Arm `addr`, `data` and `ctrl`, and the model's `sw` and `hb`.
    pub edges: Vec<Edge>,
    /// What is wrong with it or, for a litmus test, its final state.
    pub outcome: String,
    /// The line at which it goes wrong, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    /// The two events that race, or whose critical sections overlap.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub culprits: Vec<usize>,
    /// What would order the two that race, or else rule this execution out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub advice: Option<String>,
    /// Of the statement that fails.
    #[serde(skip)]
    pub(crate) span: Option<Span>,
    /// The number of each of the engine's events.
    #[serde(skip)]
    numbers: Vec<usize>,
}

/// A read, a write, both at once, or a fence.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Event {
    /// Its thread, from 1. An initial write has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub process: Option<usize>,
    /// A fence has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cell: Option<String>,
    /// The value that it reads.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub read: Option<String>,
    /// The value that it writes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub written: Option<String>,
    /// In C, its memory order. On hardware, the sets that it is in, such as `L` or `DMB.ISH`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order: Option<String>,
    /// The line of its statement.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    /// That statement.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    #[serde(skip)]
    pub(crate) span: Option<Span>,
}

/// A pair of a relation.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Edge {
    /// An event's place in [`Execution::events`], from 1.
    pub from: usize,
    /// Likewise.
    pub to: usize,
    /// Its name in a `.cat` file.
    pub relation: String,
}

/// Why an edge is there: its relation's meaning, and the edges that make it up.
pub struct Reason {
    pub edge: Edge,
    pub meaning: String,
    /// None for a base relation.
    pub parts: Vec<Reason>,
}

/// A candidate that is not allowed.
pub struct Forbidden {
    pub execution: Execution,
    /// The axiom that it breaks, with its comment and its place in the `.cat` text.
    pub axiom: axioms::Name,
    pub cycle: Vec<Reason>,
}

impl Execution {
    pub(crate) fn new(judging: &Judging, candidate: &Candidate, flaw: Option<Flaw>) -> Execution {
        let (task, events) = (&judging.survey.task, &candidate.execution.events);
        let teller = Teller { judging, candidate, lines: Lines::new(&judging.source) };
        let mut order: Vec<EventId> = (0..events.len()).collect();
        order.sort_by_cached_key(|&id| {
            events[id].thread.map_or((0, events[id].cell.unwrap_or(0)), |it| (it + 1, 0))
        });
        let mut numbers = vec![0; events.len()];
        order.iter().zip(1..).for_each(|(&id, number)| numbers[id] = number);
        let edge = |(from, to, relation): (EventId, EventId, &str)| Edge {
            from: numbers[from],
            to: numbers[to],
            relation: relation.into(),
        };
        let mut execution = Execution {
            threads: (0..task.cast.len()).map(|it| teller.thread(it)).collect(),
            events: order.iter().map(|&id| teller.event(id)).collect(),
            edges: teller.edges().into_iter().map(edge).collect(),
            outcome: teller.ending(),
            line: None,
            culprits: Vec::new(),
            advice: None,
            span: None,
            numbers,
        };
        flaw.into_iter().for_each(|flaw| teller.blame(&mut execution, flaw));
        execution
    }

    /// One that is allowed and goes wrong, with advice on mending it.
    pub(crate) fn flawed(judging: &Judging, candidate: &Candidate, flaw: Flaw) -> Execution {
        let teller = Teller { judging, candidate, lines: Lines::new(&judging.source) };
        Execution { advice: teller.advice(flaw), ..Execution::new(judging, candidate, Some(flaw)) }
    }
}

impl Forbidden {
    pub fn new(judging: &Judging, refutation: &Refutation) -> Forbidden {
        let (axioms, candidate) = (judging.survey.axioms(), &refutation.candidate);
        let is_program = matches!(judging.subject, Subject::Program(_));
        let flaw =
            candidate.failure(&judging.survey.task).ok().and_then(|it| it.0).filter(|_| is_program);
        let execution = Execution::new(judging, candidate, flaw);
        let cycle = refutation.cycle.iter().map(|why| reason(axioms, &execution, why)).collect();
        Forbidden { execution, axiom: axioms.checks[refutation.check].name.clone(), cycle }
    }
}

fn reason(axioms: &axioms::Axioms, execution: &Execution, why: &Why) -> Reason {
    let (relation, meaning) = match (axioms.nodes[why.node], axioms.names.get(&why.node)) {
        (Node::Base(base), _) => (base.name().into(), meaning_of(base).into()),
        (_, Some(name)) => (name.text.clone(), name.meaning.clone()),
        (Node::Inverse(_), _) => ("^-1".into(), "The relation holds the other way round.".into()),
        _ => ("*".into(), "The two are in the sets that the axiom relates.".into()),
    };
    let edge = Edge { from: execution.numbers[why.from], to: execution.numbers[why.to], relation };
    Reason {
        edge,
        meaning,
        parts: why.parts.iter().map(|it| reason(axioms, execution, it)).collect(),
    }
}

fn meaning_of(base: Base) -> &'static str {
    use Base::*;
    match base {
        Po => "The first comes before the second in their thread's code.",
        PoLoc => "The first comes before the second in their thread's code, on the same location.",
        Loc => "They are on the same location.",
        Int | Id => "They are in the same thread.",
        Ext => "They are in different threads.",
        Rf | Rfi => "The second reads what the first wrote.",
        Rfe => "The second reads what the first wrote, in another thread.",
        Co | Coe | Coi => "The second overwrites the first.",
        Fr | Fre | Fri => "The first reads a value that the second overwrites.",
        Rmw | Amo => "They are the read and the write of one update.",
        Addr => "The second's address is computed from what the first read.",
        Data => "The second writes a value that is computed from what the first read.",
        Ctrl => "The second follows a branch on what the first read.",
        PickAddr => "What the first read helps to select the second's address.",
        PickCtrl => "The second follows a branch on a value that the first helped to select.",
        Pick => "What the first read helps to select the second's value or address.",
    }
}

struct Teller<'a> {
    judging: &'a Judging,
    candidate: &'a Candidate,
    lines: Lines<'a>,
}

impl Teller<'_> {
    fn task(&self) -> &axioms::Task {
        &self.judging.survey.task
    }

    /// The name of a thread that has one to itself.
    fn own_name(&self, thread: usize) -> Option<String> {
        let group = &self.task().threads.groups[*self.task().cast.get(thread)?];
        group.name.clone().filter(|_| group.size == Size::Exactly(1))
    }

    fn thread(&self, thread: usize) -> String {
        let Some(&group) = self.task().cast.get(thread) else { return "final".into() };
        let stem = self.task().threads.groups[group].name.as_deref().unwrap_or("thread");
        self.own_name(thread).unwrap_or(format!("{stem} {thread}"))
    }

    fn identity(&self, number: i64) -> String {
        let own = usize::try_from(number).ok().and_then(|it| self.own_name(it));
        own.unwrap_or(if number == -1 { "none".into() } else { number.to_string() })
    }

    fn cell(&self, cell: usize) -> String {
        let (shared, index, _) = self.task().cells[cell];
        let shared = &self.task().threads.shared[shared];
        match (&self.judging.subject, shared.shape) {
            (Subject::Test(test), _) => test.cell_names[cell].clone(),
            (_, Shape::Single) => shared.name.clone(),
            (_, Shape::Fixed(_)) => format!("{}[{index}]", shared.name),
            (_, Shape::PerThread) => format!("{}[{}]", shared.name, self.identity(index as i64)),
        }
    }

    fn value(&self, cell: usize, value: i64) -> String {
        let threads = &self.task().threads;
        match (&self.judging.subject, threads.shared[self.task().cells[cell].0].kind) {
            (Subject::Test(test), _) => test.value_text(cell, value),
            (_, Type::Int) => value.to_string(),
            (_, Type::Bool) => (value != 0).to_string(),
            (_, Type::Thread) => self.identity(value),
            (_, Type::Enum(id)) => threads.enums[id].variants[value as usize].clone(),
        }
    }

    fn site(&self, thread: usize, at: usize) -> Site {
        Site::new(&self.lines, self.task().code(thread).instructions[at].site)
    }

    fn event(&self, id: EventId) -> Event {
        let event = &self.candidate.execution.events[id];
        let site = event.thread.map(|thread| self.site(thread, event.at));
        let value =
            |value: Option<i64>| event.cell.zip(value).map(|(cell, it)| self.value(cell, it));
        let sets: Vec<_> =
            SET_NAMES.iter().filter(|it| event.marks.has(it.1)).map(|it| it.0).collect();
        Event {
            process: event.thread.map(|it| it + 1),
            cell: event.cell.map(|it| self.cell(it)),
            read: value(event.read),
            written: value(event.written),
            order: event
                .marks
                .order()
                .map(String::from)
                .or((!sets.is_empty()).then(|| sets.join(" "))),
            line: site.as_ref().map(|it| it.line),
            span: site.as_ref().map(|it| it.span),
            text: site.map(|it| it.text),
        }
    }

    fn edges(&self) -> Vec<(EventId, EventId, &'static str)> {
        let (execution, axioms) = (&self.candidate.execution, self.judging.survey.axioms());
        let mut judge = Judge::new(axioms.clone());
        judge.hear(execution);
        let bases =
            BASES.map(|(base, is_order)| (base.name(), judge.base(execution, base), is_order));
        let derived = DERIVED.into_iter().filter_map(|(name, is_order)| {
            Some((name, judge.pairs(execution, *axioms.defined.get(name)?), is_order))
        });
        let (mut edges, co) = (Vec::new(), BTreeSet::from_iter(bases[2].1.clone()));
        let po = BTreeSet::from_iter(bases[0].1.clone());
        for (name, pairs, is_order) in bases.into_iter().chain(derived) {
            let all = BTreeSet::from_iter(pairs);
            let onward = match name {
                "fr" => Some(&co),
                "ctrl" => Some(&po),
                _ => is_order.then_some(&all),
            };
            let is_implied = |&(from, to): &(EventId, EventId)| {
                let mut middles =
                    all.range((from, 0)..(from + 1, 0)).filter(|it| it.1 != from && it.1 != to);
                onward.is_some_and(|next| middles.any(|it| next.contains(&(it.1, to))))
            };
            let is_shown = self.task().target == Target::Arm || name != "ctrl";
            edges.extend(
                all.iter().filter(|it| is_shown && !is_implied(it)).map(|it| (it.0, it.1, name)),
            );
        }
        edges
    }

    fn ending(&self) -> String {
        let state = self.candidate.state(self.task());
        match (&self.judging.subject, state) {
            (Subject::Test(test), Some(state)) => {
                test.show(&state).map(|it| it.text).unwrap_or_default()
            }
            _ if self.candidate.fates().all(|it| it == Fate::Ended) => "every thread ends".into(),
            _ => "not every thread ends".into(),
        }
    }

    /// "writer's plain write of `data` at line 5".
    fn access(&self, id: EventId) -> String {
        let Event { process, cell, read, written, order, line, .. } = self.event(id);
        let kind = match (read, written) {
            (Some(_), Some(_)) => "update of",
            (Some(_), None) => "read of",
            _ => "write to",
        };
        let (order, cell) = (order.unwrap_or("plain".into()), cell.unwrap_or_default());
        match process.zip(line) {
            Some((process, line)) => {
                format!("{}'s {order} {kind} {cell} at line {line}", self.thread(process - 1))
            }
            None => format!("the initial {kind} {cell}"),
        }
    }

    fn blame(&self, execution: &mut Execution, flaw: Flaw) {
        let events = &self.candidate.execution.events;
        let pair = match flaw {
            Flaw::Failure(thread, at, fault) => {
                let (who, Site { span, line, text }) = (self.thread(thread), self.site(thread, at));
                let what =
                    if fault == Fault::Index { "has an index out of range" } else { "fails" };
                execution.outcome = format!("{who} {what} at line {line}: {text}");
                (execution.line, execution.span) = (Some(line), Some(span));
                return;
            }
            Flaw::Race(None) => return execution.outcome = "the axioms leave it undefined".into(),
            Flaw::Race(Some((first, second))) => {
                execution.outcome =
                    format!("a data race: {} and {}", self.access(first), self.access(second));
                [first, second]
            }
            Flaw::Overlap(first, second) => {
                let [one, other] = [first, second]
                    .map(|it| events[it].thread.map(|it| self.thread(it)).unwrap_or_default());
                execution.outcome =
                    format!("nothing keeps the critical sections of {one} and {other} apart");
                [first, second]
            }
        };
        execution.culprits = pair.map(|it| execution.numbers[it]).into();
        execution.line = self.event(pair[0]).line;
    }
}
