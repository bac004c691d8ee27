//! What can be concluded from an execution that is not finished.
//!
//! An execution is built by adding events in program order, and pairs to `rf` and `co`. A cycle in a
//! relation that only grows by that is there to stay, so the execution can be given up at once.
//!
//! Invariant: it goes by the model's text alone, and in doubt concludes nothing.

use super::{Axioms, Base, Demand, Node, NodeId};

/// What happens to a node's pairs among the events so far, as the execution grows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Growth {
    /// They are settled, and each runs along program order or stays in place.
    Local,
    Settled,
    Growing,
    Unknown,
}

fn growths(axioms: &Axioms) -> Vec<Growth> {
    use Growth::*;
    let mut of: Vec<Growth> = Vec::new();
    for &node in &axioms.nodes {
        let worst = node.operands().map(|it| of[it]).max().unwrap_or(Local);
        let growing = worst.max(Growing);
        of.push(match node {
            Node::Empty | Node::Class(_) => Local,
            Node::Base(Base::Loc | Base::Int | Base::Ext) => Settled,
            Node::Base(Base::Rf | Base::Rfe | Base::Rfi | Base::Co | Base::Coe | Base::Coi) => {
                Growing
            }
            Node::Base(Base::Fr | Base::Fre | Base::Fri) => Growing,
            Node::Base(_) => Local,
            Node::Union(..) => worst,
            Node::Intersection(a, b) if worst <= Settled => of[a].min(of[b]),
            Node::Intersection(..) => worst,
            Node::Difference(a, b) if of[b] <= Settled => of[a],
            Node::Complement(_) if worst <= Settled => Settled,
            Node::Difference(..) | Node::Complement(_) => Unknown,
            Node::From(set, relation) | Node::To(relation, set) if of[set] <= Settled => {
                of[relation]
            }
            Node::Identity(_) if worst <= Settled => Local,
            Node::Product(..) | Node::Inverse(_) => worst.max(Settled),
            // Whatever lies between two events in program order is there already.
            Node::Sequence(..) | Node::Closure(_) | Node::Range(_) if worst == Local => Local,
            Node::Solution(knot, _) => {
                axioms.knots[knot].equations.iter().map(|it| of[it.1]).fold(Growing, Ord::max)
            }
            _ => growing,
        });
    }
    of
}

/// Of these checks, those that stay broken once they are.
pub fn lasting(axioms: &Axioms, checks: &[usize]) -> Vec<usize> {
    let growths = growths(axioms);
    let lasts = |&it: &usize| {
        let check = &axioms.checks[it];
        !check.is_negated && growths[check.of] != Growth::Unknown
    };
    checks.iter().copied().filter(lasts).collect()
}

/// Whether one of these base relations is visibly part of a node.
fn includes(axioms: &Axioms, root: NodeId, wanted: &[Base]) -> bool {
    // An operand comes before its node, so one pass down finds every part of the union.
    let mut is_part = vec![false; root + 1];
    is_part[root] = true;
    (0..=root).rev().any(|id| match axioms.nodes[id] {
        _ if !is_part[id] => false,
        Node::Base(base) => wanted.contains(&base),
        node @ (Node::Union(..) | Node::Closure(_)) => {
            node.operands().for_each(|it| is_part[it] = true);
            false
        }
        _ => false,
    })
}

/// The relations that these checks allow no cycle in, and that include one of `wanted`.
pub fn orders_with(axioms: &Axioms, checks: &[usize], wanted: &[Base]) -> Vec<NodeId> {
    let acyclic = checks
        .iter()
        .map(|&it| &axioms.checks[it])
        .filter(|it| it.demand == Demand::Acyclic && !it.is_negated);
    acyclic.map(|check| check.of).filter(|&it| includes(axioms, it, wanted)).collect()
}

/// Whether one of these checks visibly forbids every cycle of `rf` and of `order`, or of all `po`.
pub fn forbids_cycles(axioms: &Axioms, checks: &[usize], order: Base) -> bool {
    orders_with(axioms, checks, &[Base::Rf])
        .into_iter()
        .any(|it| includes(axioms, it, &[order, Base::Po]))
}
