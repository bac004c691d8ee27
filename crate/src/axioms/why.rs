//! Why a relation holds between two events: the shortest way to derive it from the base relations.
//!
//! Invariant: it explains only pairs that the judge has found, and a derivation's parts run from its
//! first event to its last, each starting where the one before ends.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::execution::{EventId, Execution};
use super::{Base, Demand, Judge, Node, NodeId};

#[derive(Debug)]
pub struct Why {
    pub from: EventId,
    pub to: EventId,
    /// A base relation or one that has a name, or else some other that is not taken apart.
    pub node: NodeId,
    pub parts: Path,
}

pub type Path = Vec<Rc<Why>>;

/// The shortest path for each pair, with its length in base edges.
type Table = BTreeMap<(EventId, EventId), (usize, Path)>;

/// What it costs to say no more than that two events share a location, a thread or a set.
const VAGUE: usize = 1_000;

struct Deriver<'a> {
    judge: &'a mut Judge,
    execution: &'a Execution,
    tables: Vec<Option<Rc<Table>>>,
}

/// The shortest cycle that breaks a check, with its length. For `empty`, the shortest pair that does.
/// The judge must have heard the execution.
pub fn offence(judge: &mut Judge, execution: &Execution, check: usize) -> (usize, Path) {
    let axioms = judge.axioms.clone();
    let check = &axioms.checks[check];
    let mut deriver = Deriver { judge, execution, tables: vec![None; axioms.nodes.len()] };
    let table = deriver.table(check.of);
    let table = if check.demand == Demand::Acyclic { Rc::new(closure(&table)) } else { table };
    let offends = |it: &(&(EventId, EventId), _)| check.demand == Demand::Empty || it.0.0 == it.0.1;
    let shortest =
        table.iter().filter(offends).min_by_key(|it| it.1.0).filter(|_| !check.is_negated);
    match (shortest, axioms.nodes[check.of]) {
        (None, _) => (VAGUE, Vec::new()),
        // Two ways between the same events are as good as a cycle, and need each other.
        (Some((pair, _)), Node::Intersection(a, b)) if check.demand == Demand::Empty => {
            let sides =
                [a, b].map(|side| deriver.table(side).get(pair).cloned().unwrap_or_default());
            (sides[0].0 + sides[1].0, sides.map(|side| side.1).concat())
        }
        (Some((_, found)), _) => found.clone(),
    }
}

/// Keeps the path if it is the shortest yet for its pair, and says whether it was.
fn offer(
    table: &mut Table,
    pair: (EventId, EventId),
    length: usize,
    path: impl FnOnce() -> Path,
) -> bool {
    let is_shorter = table.get(&pair).is_none_or(|known| length < known.0);
    if is_shorter {
        table.insert(pair, (length, path()));
    }
    is_shorter
}

/// Adds each path that is one of `first` and then one of `second`. Says whether any was new.
fn sequence(into: &mut Table, first: &Table, second: &Table) -> bool {
    let mut has_grown = false;
    for (&(from, middle), (before, head)) in first {
        for (&(_, to), (after, tail)) in second.range((middle, 0)..(middle + 1, 0)) {
            has_grown |= offer(into, (from, to), before.saturating_add(*after), || {
                [&head[..], tail].concat()
            });
        }
    }
    has_grown
}

fn closure(steps: &Table) -> Table {
    let mut all = steps.clone();
    loop {
        let known = all.clone();
        if !sequence(&mut all, &known, steps) {
            return all;
        }
    }
}

impl Deriver<'_> {
    fn table(&mut self, id: NodeId) -> Rc<Table> {
        if let Some(known) = &self.tables[id] {
            return known.clone();
        }
        let mut table = self.derive(id);
        let axioms = &self.judge.axioms;
        if axioms.names.contains_key(&id) && !matches!(axioms.nodes[id], Node::Base(_)) {
            for (&(from, to), (_, path)) in table.iter_mut().filter(|it| !it.1.1.is_empty()) {
                let is_whole = matches!(&path[..], [only] if only.node == id);
                let parts = if is_whole { Vec::new() } else { std::mem::take(path) };
                *path = vec![Rc::new(Why { from, to, node: id, parts })];
            }
        }
        self.tables[id].insert(Rc::new(table)).clone()
    }

    fn derive(&mut self, id: NodeId) -> Table {
        let (node, mut table) = (self.judge.axioms.nodes[id], Table::new());
        match node {
            Node::Unknown(..) => return table,
            Node::Solution(knot, nth) => return self.solve(knot, nth, id),
            _ => {}
        }
        let pairs = self.judge.pairs(self.execution, id);
        let is_within =
            |pair| pairs.binary_search_by_key(&pair, |it: &(_, _)| (it.1, it.0)).is_ok();
        let sources = match node {
            _ if pairs.is_empty() => Vec::new(),
            Node::Union(a, b) | Node::Intersection(a, b) => vec![a, b],
            Node::Difference(it, _) | Node::From(_, it) | Node::To(it, _) => vec![it],
            Node::Closure(it) => return closure(&self.table(it)),
            Node::Sequence(a, b) => {
                sequence(&mut table, &self.table(a), &self.table(b));
                return table;
            }
            _ => {
                let length = match node {
                    Node::Base(Base::Id) | Node::Identity(_) | Node::Class(_) => 0,
                    Node::Base(Base::Loc | Base::Int | Base::Ext)
                    | Node::Product(..)
                    | Node::Complement(_) => VAGUE,
                    _ => 1,
                };
                let edge = |(from, to)| Rc::new(Why { from, to, node: id, parts: Vec::new() });
                return pairs
                    .iter()
                    .map(|&it| (it, (length, Vec::from_iter((length > 0).then(|| edge(it))))))
                    .collect();
            }
        };
        for source in sources {
            for (&pair, (length, path)) in
                self.table(source).iter().filter(|it| is_within((it.0.1, it.0.0)))
            {
                offer(&mut table, pair, *length, || path.clone());
            }
        }
        table
    }

    /// Applies a knot's definitions until no path gets shorter.
    fn solve(&mut self, knot: usize, nth: usize, solution: NodeId) -> Table {
        let knot = self.judge.axioms.knots[knot].clone();
        // This leaves the knot's own nodes with their last values.
        self.judge.value(self.execution, solution);
        let mut tables = vec![Table::new(); knot.equations.len()];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            self.tables[knot.nodes.clone()].fill(None);
            for (&(unknown, _), table) in knot.equations.iter().zip(&tables) {
                self.tables[unknown] = Some(Rc::new(table.clone()));
            }
            for (&(_, definition), table) in knot.equations.iter().zip(&mut tables) {
                for (&pair, (length, path)) in self.table(definition).iter() {
                    has_grown |= offer(table, pair, *length, || path.clone());
                }
            }
        }
        tables.swap_remove(nth)
    }
}
