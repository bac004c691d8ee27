//! A model compiled for one instance: no process variables, no quantifiers, and formulas as jumps.

use std::ops::Range;

use super::Code;
use crate::machine::eval::Env;
use crate::model::{Op, Process, Rational, Sort, TransitionId};

/// An index into [`Program::branches`], or one of the two ends.
pub type Label = u32;
pub const TRUE: Label = Label::MAX;
pub const FALSE: Label = Label::MAX - 1;

/// A cell, as someone sees it.
#[derive(Clone, Copy, PartialEq)]
pub struct Place {
    pub position: u32,
    /// The process whose buffer overlays it.
    pub buffer: Option<Process>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operand {
    Code(Code),
    Cell(Place),
    /// An index into [`Program::sums`].
    Sum(u32),
    /// An index into [`Program::remainders`].
    Remainders(u32),
}

pub struct Remainder {
    pub factor: Rational,
    pub dividend: Operand,
    pub modulus: i64,
}

#[derive(Clone, Copy)]
pub enum Test {
    Is(Place, Code),
    Same(Place, Place),
    /// Of identifiers or numbers.
    Compare(Op, Operand, Operand),
    Drained(Process),
}

pub struct Branch {
    pub test: Test,
    pub yes: Label,
    pub no: Label,
}

pub struct Instance {
    pub transition: TransitionId,
    pub processes: Env,
    /// The process whose buffer takes its weak writes, if they wait.
    pub buffer: Option<Process>,
    pub store_fence: bool,
    pub guard: Label,
    pub writes: Range<usize>,
}

pub struct Write {
    pub position: u32,
    pub buffered: bool,
    pub source: Source,
}

pub enum Source {
    Operand(Operand),
    Cases(Vec<(Label, Operand)>),
    /// `?`, with an index into [`Program::domains`].
    Any(usize),
}

pub struct Domain {
    pub codes: Vec<Code>,
    /// Other values of the sort would add no behaviour.
    pub suffices: bool,
}

#[derive(Default)]
pub struct Program {
    /// Of each cell.
    pub sorts: Vec<Sort>,
    /// How many buffer codes follow the cells in a state.
    pub buffers: usize,
    pub branches: Vec<Branch>,
    pub sums: Vec<(Rational, Vec<(Rational, Place)>)>,
    /// Each a linear operand, and the remainders that are added to it.
    pub remainders: Vec<(Operand, Vec<Remainder>)>,
    pub instances: Vec<Instance>,
    pub writes: Vec<Write>,
    pub unsafes: Label,
    /// How many branches they have.
    pub unsafe_tests: usize,
    /// Each with its index in the model. Those on constants alone come first.
    pub invariants: Vec<(usize, Label)>,
    pub domains: Vec<Domain>,
    /// For each cell that may be undecided, an index into `domains`.
    pub start_domains: Vec<usize>,
    pub starts: Vec<Vec<Code>>,
    /// The start states are not all that the candidates allow.
    pub starts_cut: bool,
    /// The start states rest on candidates that do not suffice.
    pub starts_sampled: bool,
}

impl Program {
    pub fn start_domain(&self, position: usize) -> &Domain {
        &self.domains[self.start_domains[position]]
    }
}
