//! A model's relations, worked out on one execution.
//!
//! Invariant: a node is worked out at most once for an execution, and only if a check needs it.

use std::rc::Rc;

use super::execution::{Execution, Kin};
use super::relation::{self, Events, before, bit, first, members};
use super::{Axioms, Base, Demand, Node, NodeId};

#[derive(Clone, Copy, PartialEq)]
enum Known {
    Not,
    /// Its rows are not filled in.
    Empty,
    Filled,
}

pub struct Judge {
    pub axioms: Rc<Axioms>,
    is_set: Vec<bool>,
    kin: Kin,
    /// The events of the execution at hand, and so the rows of each node. A set uses only the first.
    size: usize,
    rows: Vec<Events>,
    known: Vec<Known>,
    stand_ins: Events,
}

impl Judge {
    pub fn new(axioms: Rc<Axioms>) -> Judge {
        let (is_set, known) = (axioms.sets(), vec![Known::Not; axioms.nodes.len()]);
        Judge {
            axioms,
            is_set,
            kin: Kin::default(),
            size: 0,
            rows: Vec::new(),
            known,
            stand_ins: 0,
        }
    }

    /// Turns to another execution. Each later question must be about that one.
    pub fn hear(&mut self, execution: &Execution) {
        self.hear_with_stand_ins(execution, 0);
    }

    /// A stand-in may lack marks and pairs that its event will have, so nothing follows from a lack.
    pub fn hear_with_stand_ins(&mut self, execution: &Execution, stand_ins: Events) {
        self.stand_ins = stand_ins;
        self.kin.learn(execution);
        self.size = execution.events.len();
        self.rows.resize(self.rows.len().max(self.size * self.known.len()), 0);
        self.known.fill(Known::Not);
    }

    pub fn holds(&mut self, execution: &Execution, check: usize) -> bool {
        let check = &self.axioms.checks[check];
        let (demand, is_negated, node) = (check.demand, check.is_negated, check.of);
        let rows = self.value(execution, node);
        let is_met = match demand {
            Demand::Acyclic => relation::is_acyclic(rows),
            Demand::Irreflexive => rows.iter().enumerate().all(|(id, row)| row & bit(id) == 0),
            Demand::Empty => rows.is_empty(),
        };
        is_met != is_negated
    }

    /// A relation's rows, or a set as one row. There are none if it is empty.
    pub fn value(&mut self, execution: &Execution, node: NodeId) -> &[Events] {
        let length = if self.has_any(execution, node) { self.width(node) } else { 0 };
        &self.rows[node * self.size..][..length]
    }

    /// The pairs of a relation. A set counts as its identity.
    pub fn pairs(&mut self, execution: &Execution, node: NodeId) -> Vec<(usize, usize)> {
        let is_set = self.is_set[node];
        let rows = self.value(execution, node).iter().enumerate();
        rows.flat_map(|(to, &row)| {
            members(row).map(move |from| (from, if is_set { from } else { to }))
        })
        .collect()
    }

    /// The pairs of a base relation, whether or not the model uses it.
    pub fn base(&self, execution: &Execution, base: Base) -> Vec<(usize, usize)> {
        let mut rows = vec![0; self.size];
        self.kin.relation(execution, base, &mut rows);
        rows.into_iter()
            .enumerate()
            .flat_map(|(to, row)| members(row).map(move |from| (from, to)))
            .collect()
    }

    /// Hears the execution, and says whether it passes every axiom.
    pub fn allows(&mut self, execution: &Execution) -> bool {
        self.hear(execution);
        self.axioms.clone().forbidding().all(|check| self.holds(execution, check))
    }

    fn width(&self, node: NodeId) -> usize {
        if self.is_set[node] { self.size.min(1) } else { self.size }
    }

    #[inline]
    fn has_any(&mut self, execution: &Execution, node: NodeId) -> bool {
        if self.known[node] == Known::Not {
            let is_filled = self.fill(execution, node)
                && self.rows[node * self.size..][..self.width(node)].iter().any(|&row| row != 0);
            self.known[node] = if is_filled { Known::Filled } else { Known::Empty };
        }
        self.known[node] == Known::Filled
    }

    /// Writes the node's rows, or else tells that it is empty.
    fn fill(&mut self, execution: &Execution, id: NodeId) -> bool {
        let node = self.axioms.nodes[id];
        let mut has = |it| self.has_any(execution, it);
        // What is likeliest to be empty goes first, and may spare the rest.
        let present = match node {
            _ if execution.events.is_empty() => None,
            Node::Empty | Node::Unknown(..) => None,
            Node::Class(_) | Node::Base(_) => Some([true; 2]),
            Node::Union(a, b) => Some([has(a), has(b)]).filter(|it| it.contains(&true)),
            Node::Difference(a, b) => has(a).then(|| [true, has(b)]),
            Node::Complement(a) => Some([has(a); 2]),
            Node::To(relation, set) => (has(set) && has(relation)).then_some([true; 2]),
            Node::Solution(knot, nth) => return self.solve(execution, knot, nth, id),
            _ => node.operands().all(has).then_some([true; 2]),
        };
        let Some(present) = present else { return false };
        let (size, width) = (self.size, self.width(id));
        let (earlier, own) = self.rows.split_at_mut(id * size);
        let (own, rows) = (&mut own[..width], |node: NodeId| &earlier[node * size..][..size]);
        match (node, present) {
            (Node::Class(class), _) => own[0] = execution.class(class),
            (Node::Base(base), _) => self.kin.relation(execution, base, own),
            (Node::Union(it, _) | Node::Difference(it, _), [true, false])
            | (Node::Union(_, it), [false, _]) => {
                own.copy_from_slice(&rows(it)[..width]);
            }
            (Node::Union(a, b), _) => combine(own, rows(a), rows(b), |a, b| a | b),
            (Node::Intersection(a, b), _) => combine(own, rows(a), rows(b), |a, b| a & b),
            (Node::Difference(a, b), _) => combine(own, rows(a), rows(b), |a, b| a & !b),
            (Node::Complement(_), [false, _]) => own.fill(first(size)),
            (Node::Complement(a), _) => combine(own, rows(a), rows(a), |row, _| !row & first(size)),
            (Node::Sequence(a, b), _) => {
                combine(own, rows(b), rows(b), |row, _| before(rows(a), row))
            }
            (Node::From(set, a), _) => combine(own, rows(a), rows(a), |row, _| row & rows(set)[0]),
            (Node::To(a, set), _) => spread(own, rows(set)[0], |to| rows(a)[to]),
            (Node::Product(from, to), _) => spread(own, rows(to)[0], |_| rows(from)[0]),
            (Node::Identity(set), _) => spread(own, rows(set)[0], bit),
            (Node::Closure(a), _) => {
                own.copy_from_slice(rows(a));
                relation::close(own);
            }
            (Node::Inverse(a), _) => {
                own.fill(0);
                for (to, &row) in rows(a).iter().enumerate() {
                    members(row).for_each(|from| own[from] |= bit(to));
                }
            }
            (Node::Domain(a), _) => own[0] = before(rows(a), first(size)),
            (Node::Range(a), _) => {
                own[0] = rows(a).iter().rev().fold(0, |set, &row| set << 1 | Events::from(row != 0))
            }
            (Node::Empty | Node::Unknown(..) | Node::Solution(..), _) => {}
        }
        if self.stand_ins != 0 && matches!(node, Node::Difference(..) | Node::Complement(_)) {
            own.iter_mut().for_each(|row| *row &= !self.stand_ins);
            members(self.stand_ins).filter(|_| !self.is_set[id]).for_each(|event| own[event] = 0);
        }
        true
    }

    /// Starts the knot's names empty, and applies their definitions until they gain nothing.
    fn solve(&mut self, execution: &Execution, knot: usize, nth: usize, into: NodeId) -> bool {
        let (axioms, size) = (self.axioms.clone(), self.size);
        let knot = &axioms.knots[knot];
        let mut values = vec![Vec::new(); knot.equations.len()];
        loop {
            self.known[knot.nodes.clone()].fill(Known::Not);
            for (&(unknown, _), value) in knot.equations.iter().zip(&values) {
                self.rows[unknown * size..][..value.len()].copy_from_slice(value);
                self.known[unknown] = if value.is_empty() { Known::Empty } else { Known::Filled };
            }
            let next: Vec<_> =
                knot.equations.iter().map(|it| self.value(execution, it.1).to_vec()).collect();
            if std::mem::replace(&mut values, next) == values {
                self.rows[into * size..][..values[nth].len()].copy_from_slice(&values[nth]);
                return !values[nth].is_empty();
            }
        }
    }
}

#[inline]
fn combine(
    own: &mut [Events],
    left: &[Events],
    right: &[Events],
    row: impl Fn(Events, Events) -> Events,
) {
    own.iter_mut().zip(left.iter().zip(right)).for_each(|(own, (&a, &b))| *own = row(a, b));
}

/// Gives a row to each member of the set, and none to the rest.
#[inline]
fn spread(own: &mut [Events], set: Events, row: impl Fn(usize) -> Events) {
    own.fill(0);
    members(set).for_each(|event| own[event] = row(event));
}
