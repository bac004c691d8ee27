//! A literal made ready to be tested on many explored states.
//!
//! Invariant: a cell that the exploration has left undecided satisfies every literal, but for one on
//! its constructors that `init` rules out.

use smallvec::SmallVec;

use crate::machine::{Code, Exploration, UNDECIDED};
use crate::model::{Identifier, Process, Rational, Value};
use crate::solver::{Kind, Literal, Relation, Slot};

/// Where the value of a slot is found.
#[derive(Clone, Copy)]
enum Source {
    /// At this position of the state.
    Cell(usize),
    /// It is given, and belongs to the cell at this position.
    Event(usize),
    Process(Process),
}

pub struct Probe<'a> {
    literal: &'a Literal,
    /// For each slot of the literal, in order.
    sources: SmallVec<[(Slot, Source); 2]>,
}

impl<'a> Probe<'a> {
    /// `event` is the cell of the event that the literal speaks of, if it speaks of one.
    pub fn new(explored: &Exploration, literal: &'a Literal, event: Option<Slot>) -> Self {
        let position = |cell: Slot| explored.layout().position(cell.to_cell());
        let source = |slot: Slot| match slot.kind() {
            Kind::Process(process) => Source::Process(process),
            Kind::Cell(_) => Source::Cell(position(slot)),
            _ => Source::Event(position(event.expect("only an event's atom has its slot"))),
        };
        Probe { literal, sources: literal.slots().map(|slot| (slot, source(slot))).collect() }
    }

    /// `cells` are those of a state, and `event` is the code of the event's value.
    #[inline(always)]
    pub fn holds(&self, explored: &Exploration, cells: &[Code], event: Code) -> bool {
        let code = |nth: usize| self.sources[nth].1.code(cells, event);
        match self.literal {
            Literal::In(_, values) => match (code(0), self.sources[0].1) {
                (UNDECIDED, Source::Cell(at) | Source::Event(at)) => {
                    explored.candidates(at).iter().any(|&it| values >> it & 1 == 1)
                }
                (code, _) => values >> code & 1 == 1,
            },
            Literal::Compare(it) if matches!(it.relation, Relation::EQ | Relation::NE) => {
                let (left, right) = (code(0), code(1));
                left == UNDECIDED
                    || right == UNDECIDED
                    || (left == right) == (it.relation == Relation::EQ)
            }
            _ => self.holds_of_values(explored, cells, event),
        }
    }

    /// Codes tell values apart, but say nothing of their order or their size.
    fn holds_of_values(&self, explored: &Exploration, cells: &[Code], event: Code) -> bool {
        if self.sources.iter().any(|it| it.1.code(cells, event) == UNDECIDED) {
            return true;
        }
        let value = |source: Source| match source {
            Source::Process(process) => Value::Proc(Identifier::of(process)),
            Source::Cell(at) | Source::Event(at) => explored.value(at, source.code(cells, event)),
        };
        let number = |slot| match self.sources.iter().find(|it| it.0 == slot).map(|it| value(it.1))
        {
            Some(Value::Number(number)) => number,
            Some(Value::Constructor(index)) => Rational::from(i64::from(index)),
            _ => unreachable!("a linear constraint speaks of numbers"),
        };
        match self.literal {
            Literal::Compare(it) => {
                it.relation.allows(value(self.sources[0].1).cmp(&value(self.sources[1].1)))
            }
            Literal::Linear(linear) => linear.holds(number) != Ok(false),
            Literal::Congruence(it) => it.holds(number),
            Literal::In(..) => unreachable!("a code is its constructor's index"),
        }
    }
}

impl Source {
    #[inline(always)]
    fn code(self, cells: &[Code], event: Code) -> Code {
        match self {
            Source::Cell(at) => cells[at],
            Source::Event(_) => event,
            Source::Process(process) => process.into(),
        }
    }
}
