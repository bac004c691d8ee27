//! The syntax tree of a `.cub` file.
//!
//! Invariant: no expression is deeper than a fixed multiple of `MAX_NESTING`, since chains of one
//! operator are lists. So it is safe to recurse over one.

pub use crate::languages::tokens::Name;
use crate::model::{Op, Rational};
use crate::text::Span;

#[derive(Debug)]
pub enum Declaration<'s> {
    NumberProcs(usize, Span),
    Type { name: Name<'s>, constructors: Vec<Name<'s>> },
    Var(Var<'s>),
    Property(Property<'s>),
    Predicate(Predicate<'s>),
    Transition(Transition<'s>),
}

#[derive(Debug)]
pub struct Var<'s> {
    pub name: Name<'s>,
    pub indices: Vec<Name<'s>>,
    pub sort: Name<'s>,
    pub weak: bool,
    pub constant: bool,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PropertyKind {
    Init,
    Unsafe,
    Invariant,
}

#[derive(Debug)]
pub struct Property<'s> {
    pub kind: PropertyKind,
    pub keyword: Span,
    pub name: Option<Name<'s>>,
    pub params: Vec<Name<'s>>,
    pub formula: Expr<'s>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Predicate<'s> {
    pub name: Name<'s>,
    pub params: Vec<Name<'s>>,
    pub body: Expr<'s>,
}

#[derive(Debug)]
pub struct Transition<'s> {
    pub name: Name<'s>,
    /// Each with whether it stands in brackets.
    pub params: Vec<(Name<'s>, bool)>,
    /// With the span of what stands between its braces.
    pub guard: Option<(Expr<'s>, Span)>,
    pub statements: Vec<Statement<'s>>,
    pub header_span: Span,
    pub span: Span,
}

#[derive(Debug)]
pub enum Statement<'s> {
    Let(Name<'s>, Expr<'s>),
    Update(Update<'s>),
    StoreFence(Span),
}

#[derive(Debug)]
pub struct Update<'s> {
    pub target: Cell<'s>,
    /// `None` is `?`. A case with no condition is `_`, or the whole of a plain assignment.
    pub cases: Option<Vec<(Option<Expr<'s>>, Expr<'s>)>>,
    pub span: Span,
}

/// `X`, `A[p]` or `p@M[q, r]`. A constructor looks the same until names are resolved.
#[derive(Debug)]
pub struct Cell<'s> {
    pub viewer: Option<Box<Expr<'s>>>,
    pub name: Name<'s>,
    pub indices: Vec<Expr<'s>>,
    pub span: Span,
}

/// A term or a formula: a predicate's argument may be either, so the checker tells them apart.
#[derive(Debug)]
pub struct Expr<'s> {
    pub kind: ExprKind<'s>,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind<'s> {
    Number {
        value: Rational,
        has_point: bool,
    },
    /// `#1` holds 1.
    Named(usize),
    /// A process variable, a `let` or a predicate's parameter.
    Local(&'s str),
    Cell(Box<Cell<'s>>),
    /// Each summand with whether it is subtracted.
    Sum(Vec<(bool, Expr<'s>)>),
    /// Each operand with whether a `%` stands before it, and not a `*`.
    Product(Vec<(bool, Expr<'s>)>),
    Const(bool),
    Fence,
    Call(Box<Name<'s>>, Vec<Expr<'s>>),
    /// `>` and `>=` have their sides swapped.
    Compare(Op, Box<[Expr<'s>; 2]>),
    Not(Box<Expr<'s>>),
    And(Vec<Expr<'s>>),
    Or(Vec<Expr<'s>>),
    Implies(Box<[Expr<'s>; 2]>),
    Iff(Box<[Expr<'s>; 2]>),
    If(Box<[Expr<'s>; 3]>),
    Quantifier(Box<Quantifier<'s>>),
}

#[derive(Debug)]
pub struct Quantifier<'s> {
    pub universal: bool,
    /// Whether it leaves out the declaration's parameters.
    pub other: bool,
    /// They stand for distinct processes.
    pub names: Vec<Name<'s>>,
    pub body: Expr<'s>,
}
