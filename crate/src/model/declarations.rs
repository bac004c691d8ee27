//! The transition system: the paper's description language, with names resolved.
//!
//! Invariant: everything here is well typed, `let` and predicates are expanded, and formulas are
//! in negation normal form. In a model with a weak variable, a transition touches no other
//! process's cell of a non-weak array (constants aside), so a process's own state is private.

use smallvec::SmallVec;

use super::Rational;
use crate::text::Span;

/// An index into [`Model::types`].
pub type TypeId = usize;
/// An index into [`Model::vars`].
pub type VarId = usize;
/// An index into [`Model::transitions`].
pub type TransitionId = usize;

/// `bool` is always the first type, with `False` before `True`.
pub const BOOL: TypeId = 0;
/// The most processes that a model may fix, or that a cube or a machine may hold.
pub const MAX_PROCESSES: usize = 32;
/// The most variables, arrays and constants that a model may declare.
pub const MAX_VARS: usize = 10_000;
/// Cubicle's name for the number of running processes.
pub const SYS_PROCS: &str = "SYS_PROCS";

#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    /// `None` stands for any number from 1 up.
    pub number_procs: Option<usize>,
    pub types: Vec<Type>,
    pub vars: Vec<Var>,
    /// The constant [`SYS_PROCS`], if the text uses it. Its value is the number of running processes.
    pub sys_procs: Option<VarId>,
    /// Holds for all values of its parameters, equal ones too.
    pub init: Property,
    /// Each holds for some distinct values of its parameters.
    pub unsafes: Vec<Property>,
    /// Read like `unsafes`. A run that enters such a state does not count.
    pub invariants: Vec<Property>,
    pub transitions: Vec<Transition>,
}

impl Model {
    /// Without a weak variable, SC, TSO and PSO give a model the same runs.
    pub fn is_weak(&self) -> bool {
        self.vars.iter().any(|var| var.weak)
    }
}

/// A declared type. With no constructors it is abstract.
#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    pub name: String,
    pub constructors: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    /// Finite, with equality only.
    Enum(TypeId),
    /// Infinite, with equality only.
    Abstract(TypeId),
    /// Infinite and densely ordered: the running processes, and outsiders anywhere among them.
    Proc,
    Int,
    Real,
}

/// A variable, an array or a matrix.
#[derive(Clone, Debug, PartialEq)]
pub struct Var {
    pub name: String,
    pub sort: Sort,
    /// How many process indices it takes: 0, 1 or 2.
    pub arity: usize,
    pub weak: bool,
    /// Never written and never weak; any process may read it.
    pub constant: bool,
    pub span: Span,
}

/// An `init`, `unsafe` or `invariant` declaration.
#[derive(Clone, Debug, PartialEq)]
pub struct Property {
    pub name: Option<String>,
    pub params: Vec<String>,
    pub formula: Formula,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Transition {
    /// Several transitions may share a name.
    pub name: String,
    /// They stand for distinct processes.
    pub params: Vec<String>,
    /// The parameter that acts. Always present in a weak model.
    pub actor: Option<usize>,
    pub guard: Formula,
    /// No two can write the same cell.
    pub updates: Vec<Update>,
    /// As written, it both reads and writes weak memory.
    pub locked: bool,
    /// Its actor's earlier writes land before its own and all later ones.
    pub store_fence: bool,
    pub span: Span,
    /// What stands between the braces of `requires`, if it has one.
    pub guard_span: Option<Span>,
    /// From `transition` to the parenthesis that closes the parameters.
    pub header_span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Update {
    /// Never has a viewer.
    pub target: Access,
    /// The target's fresh indices. They range over all processes, and are bound after the
    /// transition's parameters, in this order.
    pub ranging: Vec<String>,
    pub value: Assigned,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Assigned {
    /// `?`: any value, chosen for each cell on its own.
    Any,
    /// The first case that applies gives the value; if none does, the cell is not written.
    /// `X := t` is one case whose condition is `true`.
    Cases(Vec<Case>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    /// Never holds `fence()`.
    pub condition: Formula,
    pub value: Term,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Formula {
    Const(bool),
    Compare(Comparison),
    /// `fence()`, in guards only.
    Fence(Span),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Forall(Box<Quantified>),
    Exists(Box<Quantified>),
}

/// Binds the next process variable, which ranges over the running processes.
#[derive(Clone, Debug, PartialEq)]
pub struct Quantified {
    pub name: String,
    /// The processes that it leaves out: the parameters for `_other`, `i` for the `j` of `i <> j`.
    pub except: Vec<Proc>,
    pub body: Formula,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Comparison {
    pub op: Op,
    /// The sort of both sides. Only `proc`, `int` and `real` are compared with `<` and `<=`.
    pub sort: Sort,
    pub left: Term,
    pub right: Term,
    pub span: Span,
}

/// `>` and `>=` are stored with their sides swapped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Op {
    Eq,
    Ne,
    Lt,
    Le,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    /// An index into the constructors of the sort at hand.
    Constructor(u32),
    Process(Proc),
    /// A lone cell, of any sort.
    Read(Access),
    /// A number plus multiples of cells. For `int`, all the numbers are whole.
    Sum(Rational, Vec<(Rational, Access)>),
    /// A lone cell or a sum, plus one remainder or more. Only for `int`.
    WithRemainders(Box<Term>, Vec<Remainder>),
}

/// `factor * (dividend % modulus)`. The remainder lies from 0 up to `modulus - 1`.
#[derive(Clone, Debug, PartialEq)]
pub struct Remainder {
    pub factor: Rational,
    pub dividend: Term,
    /// At least 2.
    pub modulus: i64,
}

/// `X`, `A[p]`, `M[p, q]` or `p@A[q]`.
#[derive(Clone, Debug, PartialEq)]
pub struct Access {
    pub var: VarId,
    pub indices: SmallVec<[Proc; 2]>,
    /// Present exactly on the weak reads of `unsafe` and `invariant`. A transition's reads are its
    /// actor's, and `init` reads memory.
    pub viewer: Option<Proc>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Proc {
    /// A process variable, counted from the outside in: the declaration's parameters, then an
    /// update's ranging indices, then each enclosing quantifier.
    Bound(usize),
    /// `#1` is `Named(0)`. Only with `number_procs`.
    Named(usize),
}

impl Term {
    /// The cells that the term reads.
    pub fn reads(&self) -> impl Iterator<Item = &Access> {
        let (linear, remainders) = self.parts();
        let (lone, summed) = match linear {
            Term::Read(access) => (Some(access), &[][..]),
            Term::Sum(_, terms) => (None, &terms[..]),
            _ => (None, &[][..]),
        };
        let mut divided: Vec<&Access> = Vec::new();
        remainders.iter().for_each(|it| divided.extend(it.dividend.reads()));
        lone.into_iter().chain(summed.iter().map(|(_, access)| access)).chain(divided)
    }
}

impl Formula {
    /// Whether `test` holds of this formula or of any part of it.
    pub fn any(&self, test: &mut impl FnMut(&Formula) -> bool) -> bool {
        test(self)
            || match self {
                Formula::And(parts) | Formula::Or(parts) => parts.iter().any(|part| part.any(test)),
                Formula::Forall(inner) | Formula::Exists(inner) => inner.body.any(test),
                Formula::Const(_) | Formula::Compare(_) | Formula::Fence(_) => false,
            }
    }

    /// Whether `test` holds of any cell that the formula reads.
    pub fn any_read(&self, mut test: impl FnMut(&Access) -> bool) -> bool {
        self.any(&mut |part| match part {
            Formula::Compare(it) => it.left.reads().chain(it.right.reads()).any(&mut test),
            _ => false,
        })
    }
}
