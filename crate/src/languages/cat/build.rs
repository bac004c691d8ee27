//! A model's nodes, made as they are read, with their sorts checked.
//!
//! Invariant: no node is deeper than the judge may recurse, and a `let rec` only grows with its names,
//! so that it has a least solution.

use rustc_hash::FxHashMap;

use crate::axioms::{Axioms, BASE_NAMES, Base, Class, Name, Node, NodeId};
use crate::text::{Diagnostic, Span, quote};
use crate::threads::SET_NAMES;

const MAX_NODES: usize = 2_000;
const MAX_DEPTH: usize = 250;

const CLASSES: [(&str, Class); 6] = [
    ("_", Class::All),
    ("R", Class::Reads),
    ("W", Class::Writes),
    ("M", Class::Accesses),
    ("F", Class::Fences),
    ("IW", Class::Initial),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Set,
    Relation,
    /// `0`.
    Either,
}

#[derive(Clone, Copy)]
struct Facts {
    sort: Sort,
    depth: usize,
    /// It depends on a name of the `let rec` that is being read.
    is_open: bool,
}

#[derive(Default)]
pub struct Builder {
    pub axioms: Axioms,
    ids: FxHashMap<Node, NodeId>,
    facts: Vec<Facts>,
}

/// A node, and the text that it was made from.
pub type Value = (NodeId, Span);
type Built = Result<NodeId, Diagnostic>;

impl Builder {
    pub fn add(&mut self, node: Node, span: Span) -> Built {
        if let Some(&known) = self.ids.get(&node) {
            return Ok(known);
        }
        let operands = || node.operands().map(|it| self.facts[it]);
        let sort = match node {
            Node::Class(_) | Node::Domain(_) | Node::Range(_) => Sort::Set,
            Node::Empty | Node::Union(..) | Node::Intersection(..) | Node::Difference(..) => {
                operands().map(|it| it.sort).find(|&it| it != Sort::Either).unwrap_or(Sort::Either)
            }
            Node::Complement(it) if self.facts[it].sort == Sort::Set => Sort::Set,
            _ => Sort::Relation,
        };
        let below = match node {
            Node::Solution(knot, _) => {
                self.axioms.knots[knot].equations.iter().map(|it| self.facts[it.1].depth).max()
            }
            _ => operands().map(|it| it.depth).max(),
        };
        let is_open = matches!(node, Node::Unknown(..)) || operands().any(|it| it.is_open);
        let facts = Facts { sort, depth: below.unwrap_or(0) + 1, is_open };
        if self.facts.len() == MAX_NODES || facts.depth > MAX_DEPTH {
            let message = format!(
                "the model passes the limit of {MAX_NODES} operators, or of {MAX_DEPTH} in a row"
            );
            return Err(Diagnostic::new(message, span));
        }
        if let Node::Complement(taken) | Node::Difference(_, taken) = node
            && self.facts[taken].is_open
        {
            return Err(Diagnostic::new("this takes away a name of its own `let rec`", span)
                .with_help("it could then have no least solution: keep such names out of `~` and the right of `\\`"));
        }
        self.ids.insert(node, self.facts.len());
        self.axioms.nodes.push(node);
        self.facts.push(facts);
        Ok(self.facts.len() - 1)
    }

    pub fn named(&mut self, name: &str, span: Span) -> Built {
        if let Some(&defined) = self.axioms.defined.get(name) {
            return Ok(defined);
        }
        let sets =
            CLASSES.into_iter().chain(SET_NAMES.map(|(name, mark)| (name, Class::Marked(mark))));
        let built_in = sets
            .map(|it| (it.0, Node::Class(it.1)))
            .chain(BASE_NAMES.map(|it| (it.0, Node::Base(it.1))));
        if let Some((_, node)) = built_in.clone().find(|it| it.0 == name) {
            return self.add(node, span);
        }
        let known = built_in.map(|it| it.0).chain(self.axioms.defined.keys().map(String::as_str));
        Err(Diagnostic::new(format!("unknown name {}", quote(name)), span)
            .with_help("define it with `let` before it is used")
            .suggest(name, known))
    }

    pub fn define(&mut self, name: Name, node: NodeId) {
        self.axioms.defined.insert(name.text.clone(), node);
        self.axioms.names.entry(node).or_insert(name);
    }

    pub fn require(&self, (node, span): Value, wanted: Sort) -> Built {
        let (message, help) = match (self.facts[node].sort, wanted) {
            (Sort::Set, Sort::Relation) => (
                "a relation, but this is a set of events",
                "write `[S]` for each event of `S` with itself",
            ),
            (Sort::Relation, Sort::Set) => (
                "a set of events, but this is a relation",
                "write `domain(r)` or `range(r)` for its events",
            ),
            _ => return Ok(node),
        };
        Err(Diagnostic::new(format!("expected {message}"), span).with_help(help))
    }

    pub fn infix(&mut self, operator: &str, left: Value, right: Value) -> Built {
        let sort = match operator {
            ";" => Sort::Relation,
            "*" => Sort::Set,
            _ => self.facts[left.0].sort,
        };
        let (a, b) = (self.require(left, sort)?, self.require(right, sort)?);
        let node = match (operator, self.axioms.nodes[a], self.axioms.nodes[b]) {
            ("|", ..) => Node::Union(a, b),
            ("&", ..) => Node::Intersection(a, b),
            ("\\", ..) => Node::Difference(a, b),
            ("*", ..) => Node::Product(a, b),
            (_, _, Node::Identity(set)) => Node::To(a, set),
            (_, Node::Identity(set), _) => Node::From(set, b),
            _ => Node::Sequence(a, b),
        };
        self.add(node, Span { end: right.1.end, ..left.1 })
    }

    /// A prefix, a postfix, `[` or a function.
    pub fn unary(&mut self, operator: &str, operand: Value) -> Built {
        let (id, span) = operand;
        let node = match operator {
            "~" => return self.add(Node::Complement(id), span),
            "[" => Node::Identity(self.require(operand, Sort::Set)?),
            "domain" => Node::Domain(self.require(operand, Sort::Relation)?),
            "range" => Node::Range(self.require(operand, Sort::Relation)?),
            "^-1" => Node::Inverse(self.require(operand, Sort::Relation)?),
            "+" => Node::Closure(self.require(operand, Sort::Relation)?),
            "?" => Node::Union(
                self.require(operand, Sort::Relation)?,
                self.add(Node::Base(Base::Id), span)?,
            ),
            _ => Node::Union(self.unary("+", operand)?, self.add(Node::Base(Base::Id), span)?),
        };
        self.add(node, span)
    }
}
