//! An execution that axioms have judged, as a graph with its cycle or its race.
//!
//! Invariant: a cycle is drawn in its base relations, each of which is an edge of the graph. An initial
//! write is drawn only if the cycle or the race passes through it.

use crate::api::{Event, Execution, Forbidden, Memory, Reason};
use crate::explain::source::range_in;
use crate::explain::view::{
    AccessMark, Axiom, Candidate, Derivation, EdgeKind, EventKind, Graph, GraphAccess, GraphEdge,
    GraphEvent,
};

fn kind_of(relation: &str) -> EdgeKind {
    match relation {
        "po" | "po-loc" => EdgeKind::Po,
        "rf" | "rfe" | "rfi" => EdgeKind::Rf,
        "co" | "coe" | "coi" => EdgeKind::Co,
        "fr" | "fre" | "fri" => EdgeKind::Fr,
        "rmw" | "amo" => EdgeKind::Rmw,
        "addr" => EdgeKind::Addr,
        "data" => EdgeKind::Data,
        "ctrl" => EdgeKind::Ctrl,
        "sw" => EdgeKind::Sw,
        "hb" => EdgeKind::Hb,
        _ => EdgeKind::Other,
    }
}

fn why(kind: EdgeKind, a: usize, b: usize) -> String {
    match kind {
        EdgeKind::Po => format!("e{a} comes before e{b} in their thread's code"),
        EdgeKind::Rf => format!("e{b} reads what e{a} wrote"),
        EdgeKind::Co => format!("e{b} overwrites e{a}"),
        EdgeKind::Fr => format!("e{a} reads a value that e{b} overwrites"),
        EdgeKind::Rmw => format!("e{a} and e{b} are the read and the write of one update"),
        EdgeKind::Addr => format!("the address of e{b} is computed from what e{a} read"),
        EdgeKind::Data => format!("e{b} writes a value that is computed from what e{a} read"),
        EdgeKind::Ctrl => format!("e{b} follows a branch on what e{a} read"),
        EdgeKind::Sw => format!("e{a} synchronises with e{b}"),
        EdgeKind::Hb => format!("e{a} happens before e{b}"),
        EdgeKind::Race => format!("nothing orders e{a} and e{b}"),
        _ => format!("the axiom relates e{a} to e{b}"),
    }
}

fn leaves<'r>(reasons: &'r [Reason], found: &mut Vec<&'r Reason>) {
    for reason in reasons {
        if reason.parts.is_empty() { found.push(reason) } else { leaves(&reason.parts, found) }
    }
}

pub struct Painter<'a> {
    pub source: &'a str,
    /// The `.cat` text.
    pub axioms: &'a str,
    pub memory: Memory,
}

impl Painter<'_> {
    fn event(&self, event: &Event, id: usize, process: usize, is_initial: bool) -> GraphEvent {
        let cell = event.cell.clone().unwrap_or_default();
        let access = |letter, value: &String, mark| GraphAccess {
            text: format!("{letter} {cell} = {value}"),
            cell: cell.clone(),
            mark,
        };
        let read =
            event.read.iter().map(|it| access('R', it, is_initial.then_some(AccessMark::Initial)));
        let plain = (self.memory == Memory::C11).then(|| "plain".into());
        let line = event.line.map(|line| format!("line {line}"));
        let origin: Vec<_> = line.into_iter().chain(event.order.clone().or(plain)).collect();
        GraphEvent {
            id,
            process,
            kind: match (&event.read, &event.written) {
                (Some(_), Some(_)) => EventKind::Update,
                (Some(_), None) => EventKind::Read,
                (None, Some(_)) => EventKind::Write,
                (None, None) => EventKind::Fence,
            },
            accesses: read.chain(event.written.iter().map(|it| access('W', it, None))).collect(),
            origin: origin.join(", "),
            locked: false,
            fenced: false,
            step: 0,
            fresh: false,
            forgotten: false,
        }
    }

    fn paint(&self, execution: &Execution, cycle: &[Reason]) -> Candidate {
        let Execution { threads, events, edges, culprits, .. } = execution;
        let mut steps = Vec::new();
        leaves(cycle, &mut steps);
        let is_named = |id: usize| {
            culprits.contains(&id) || steps.iter().any(|it| it.edge.from == id || it.edge.to == id)
        };
        let drawn: Vec<_> = (1..=events.len())
            .filter(|&id| events[id - 1].process.is_some() || is_named(id))
            .collect();
        let number = |id: usize| drawn.binary_search(&id).ok().map(|at| at + 1);

        let mut headings = threads.clone();
        headings.extend(
            drawn.iter().any(|&id| events[id - 1].process.is_none()).then(|| "start".into()),
        );
        let event = |(&id, number): (&usize, usize)| {
            let is_initial = edges.iter().any(|it| {
                (&*it.relation, it.to) == ("rf", id) && events[it.from - 1].process.is_none()
            });
            let own = &events[id - 1];
            self.event(own, number, own.process.unwrap_or(headings.len()), is_initial)
        };
        let boxes = drawn.iter().zip(1..).map(event).collect();

        let on_cycle =
            steps.iter().map(|it| (it.edge.from, it.edge.to, kind_of(&it.edge.relation), true));
        let others = edges.iter().map(|it| (it.from, it.to, kind_of(&it.relation), false));
        let race = culprits.first_chunk().map(|&[from, to]| (from, to, EdgeKind::Race, false));
        let mut arrows: Vec<GraphEdge> = Vec::new();
        for (from, to, kind, cycle) in on_cycle.chain(others).chain(race) {
            let Some((from, to)) = number(from).zip(number(to)) else { continue };
            if !arrows.iter().any(|it| (it.from, it.to, it.kind) == (from, to, kind)) {
                arrows.push(GraphEdge {
                    from,
                    to,
                    kind,
                    why: why(kind, from, to),
                    fresh: false,
                    cycle,
                });
            }
        }

        let spans = culprits.iter().filter_map(|&id| events[id - 1].span).chain(execution.span);
        Candidate {
            graph: Graph { processes: headings.len(), headings, events: boxes, edges: arrows },
            outcome: execution.outcome.clone(),
            advice: execution.advice.clone(),
            culprits: spans.map(|span| range_in(self.source, span)).collect(),
            axiom: None,
            cycle: cycle.iter().map(|it| derivation(it, &number)).collect(),
        }
    }

    pub fn allowed(&self, execution: &Execution) -> Candidate {
        self.paint(execution, &[])
    }

    pub fn forbidden(&self, Forbidden { execution, axiom, cycle }: &Forbidden) -> Candidate {
        let (name, meaning) = (axiom.text.clone(), axiom.meaning.clone());
        let axiom = Axiom { name, meaning, range: range_in(self.axioms, axiom.span) };
        Candidate { axiom: Some(axiom), ..self.paint(execution, cycle) }
    }
}

fn derivation(reason: &Reason, number: &impl Fn(usize) -> Option<usize>) -> Derivation {
    let Reason { edge, meaning, parts } = reason;
    Derivation {
        from: number(edge.from).unwrap_or_default(),
        to: number(edge.to).unwrap_or_default(),
        relation: edge.relation.clone(),
        meaning: meaning.clone(),
        parts: parts.iter().map(|it| derivation(it, number)).collect(),
    }
}
