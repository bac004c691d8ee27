//! Features: the questions, each with a few answers, that a lemma can ask about a state.
//!
//! Invariant: in every state a feature has exactly one answer, and any set of its answers is a
//! conjunction of literals. Marks and absences are only ever asked to be true.

use smallvec::SmallVec;

use crate::memory::{Cube, Point, members};
use crate::model::Process;
use crate::solver::{Entailment, Fact, Literal, Operand, Relation, Slot, Sum, Truth};

/// A set of answers, one bit each.
pub type Answers = u64;

/// The answers of a feature that is false or true.
pub const TRUE: Answers = 0b10;
/// A gap of less than -1, of -1, 0 or 1, or of more.
const GAPS: u8 = 5;
const NEGATIVE: Answers = 0b00011;
const POSITIVE: Answers = 0b11000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Feature {
    /// The constructor in a finite slot.
    Value(Slot),
    /// Whether two slots are equal.
    Same(Slot, Slot),
    /// Whether one process is below, equal to or above another.
    Order(Slot, Slot),
    /// How far one integer is from another, or from a constant.
    Gap(Slot, Slot),
    Level(Slot, i64),
    Remainder(Slot, i64),
    /// Whether the cube has this point, with this event in its set.
    Mark(Point, Option<u8>),
    /// Whether no process is in the explored local state with this index.
    Absent(usize),
}

fn literal(fact: Fact) -> Option<Literal> {
    if let Fact::Literal(literal) = fact { Some(literal) } else { None }
}

impl Feature {
    /// How many answers it has.
    pub fn size(self) -> u8 {
        match self {
            Feature::Value(slot) => slot.universe().count_ones() as u8,
            Feature::Same(..) | Feature::Mark(..) | Feature::Absent(_) => 2,
            Feature::Order(..) => 3,
            Feature::Gap(..) | Feature::Level(..) => GAPS,
            Feature::Remainder(_, modulus) => modulus as u8,
        }
    }

    pub fn all(self) -> Answers {
        Answers::MAX >> (64 - self.size())
    }

    pub fn slots(self) -> impl Iterator<Item = Slot> {
        let slots = match self {
            Feature::Value(a) | Feature::Level(a, _) | Feature::Remainder(a, _) => [Some(a), None],
            Feature::Same(a, b) | Feature::Order(a, b) | Feature::Gap(a, b) => [Some(a), Some(b)],
            Feature::Mark(..) | Feature::Absent(_) => [None, None],
        };
        slots.into_iter().flatten()
    }

    /// The answer where its slots have the values `a` and `b`. With no slot, `a` is the answer.
    pub fn answer(self, a: i64, b: i64) -> u8 {
        match self {
            Feature::Value(_) | Feature::Mark(..) | Feature::Absent(_) => a as u8,
            Feature::Same(..) => u8::from(a == b),
            Feature::Order(..) => (a.cmp(&b) as i8 + 1) as u8,
            Feature::Gap(..) => (a.saturating_sub(b).clamp(-2, 2) + 2) as u8,
            Feature::Level(_, level) => (a.saturating_sub(level).clamp(-2, 2) + 2) as u8,
            Feature::Remainder(_, modulus) => a.rem_euclid(modulus) as u8,
        }
    }

    /// The same feature of other processes and events.
    pub fn renamed(self, processes: &[Process], events: &[u8]) -> Feature {
        let event = |id: u8| events[usize::from(id)];
        let to = |slot: Slot| {
            slot.event_id().map_or_else(|| slot.renamed(processes), |id| slot.event(event(id)))
        };
        match self {
            Feature::Value(a) => Feature::Value(to(a)),
            Feature::Same(a, b) => Feature::Same(to(a), to(b)),
            Feature::Order(a, b) => Feature::Order(to(a), to(b)),
            Feature::Gap(a, b) => Feature::Gap(to(a), to(b)),
            Feature::Level(a, level) => Feature::Level(to(a), level),
            Feature::Remainder(a, modulus) => Feature::Remainder(to(a), modulus),
            Feature::Mark(point, id) => {
                Feature::Mark(point.renamed(processes).relabelled(event), id.map(event))
            }
            Feature::Absent(_) => self,
        }
    }

    /// That the answer stands in `relation` to `answer`.
    fn compared(self, relation: Relation, answer: u8) -> Fact {
        let number = |slot, constant: i64| Sum { constant: constant.into(), ..Sum::of(slot) };
        let between = |a, relation, b| {
            Fact::cases(&Operand::Slot(a), relation, &Operand::Slot(b))
                .map(|mut it| it.remove(0).remove(0))
        };
        let gap = i64::from(answer) - 2;
        let is = |own: Relation| if relation == Relation::EQ { own } else { own.negated() };
        let fact = match self {
            Feature::Same(a, b) => {
                between(a, is([Relation::NE, Relation::EQ][usize::from(answer)]), b)
            }
            Feature::Order(a, b) => {
                between(a, is([Relation::LT, Relation::EQ, Relation::GT][usize::from(answer)]), b)
            }
            Feature::Gap(a, b) => Sum::of(a).compared(relation, &number(b, gap)),
            Feature::Level(a, level) => {
                Sum::of(a).compared(relation, &Sum::constant((level + gap).into()))
            }
            Feature::Remainder(a, modulus) => {
                Ok(number(a, -i64::from(answer)).is_multiple(modulus, relation == Relation::EQ))
            }
            Feature::Value(_) | Feature::Mark(..) | Feature::Absent(_) => Ok(Fact::Known(true)),
        };
        fact.unwrap_or(Fact::Known(true))
    }

    pub fn is_number(self) -> bool {
        matches!(self, Feature::Gap(..) | Feature::Level(..))
    }

    /// That the answer is not `answer`.
    fn is_not(self, answer: u8) -> Fact {
        match answer {
            0 if self.is_number() => self.compared(Relation::GT, answer),
            4 if self.is_number() => self.compared(Relation::LT, answer),
            _ => self.compared(Relation::NE, answer),
        }
    }

    /// The literals that say that the answer is one of `answers`, of which there is one at least.
    pub fn literals(self, answers: Answers) -> SmallVec<[Literal; 2]> {
        let (low, high) = (answers.trailing_zeros() as u8, answers.ilog2() as u8);
        let is_open_ended = self.is_number() && (low == 0 || high == GAPS - 1);
        let facts: SmallVec<[Fact; 2]> = match self {
            Feature::Value(slot) => [Fact::within(slot, answers)].into_iter().collect(),
            _ if low == high && !is_open_ended => {
                [self.compared(Relation::EQ, low)].into_iter().collect()
            }
            _ if self.is_number() => {
                let above = (low > 0).then(|| self.compared(Relation::GE, low));
                let below = (high < GAPS - 1).then(|| self.compared(Relation::LE, high));
                let holes =
                    (low..high).filter(|it| answers >> it & 1 == 0).map(|it| self.is_not(it));
                above.into_iter().chain(below).chain(holes).collect()
            }
            _ => members(self.all() & !answers).map(|it| self.is_not(it)).collect(),
        };
        facts.into_iter().filter_map(literal).collect()
    }

    /// At least the answers that it has in the states of a cube, and never none.
    pub fn possible(self, cube: &Cube, facts: &Entailment) -> Answers {
        match self {
            Feature::Value(slot) => cube.values.domain(slot),
            Feature::Mark(point, id) => {
                let has = |set| id.is_none_or(|id| set >> id & 1 == 1);
                if cube.pending.get(point).is_some_and(has) { TRUE } else { self.all() }
            }
            _ if self.slots().any(|it| !it.is_process() && !cube.values.mentions(it)) => self.all(),
            _ => {
                let stays = |&it: &u8| {
                    self.slots().next().is_none() || facts.of_fact(&self.is_not(it)) != Truth::True
                };
                // A cube may have no states, though the solver could not tell before.
                let answers = members(self.all()).filter(stays).map(|it| 1 << it);
                answers.reduce(|set, it| set | it).unwrap_or(self.all())
            }
        }
    }

    /// The answers with all that they say of a gap but its sign forgotten.
    pub fn coarse(self, answers: Answers) -> Answers {
        let signs =
            [NEGATIVE, POSITIVE].into_iter().filter(|it| self.is_number() && it & answers != 0);
        signs.fold(answers, |all, sign| all | sign)
    }

    /// As many of `allowed` as are simple to say, and all of `answers`.
    pub fn widened(self, answers: Answers, allowed: Answers) -> Answers {
        if !self.is_number() {
            return answers | allowed;
        }
        // `<> 0`, `<= 0`, `>= 0`, and then the same about 1 and -1.
        let by_sign = [0b11011, 0b00111, 0b11100];
        let by_one = [0b10111, 0b11101, 0b01111, 0b11110, NEGATIVE, POSITIVE];
        let is_coarse = self.coarse(answers) == answers;
        let mut simple = by_sign.into_iter().chain(by_one.into_iter().filter(|_| !is_coarse));
        simple.find(|it| answers & !it == 0 && it & !allowed == 0).unwrap_or(answers)
    }
}
