//! Literals, one shape for each theory.
//!
//! Invariant: a literal is in normal form and neither always true nor always false, so its
//! negation is a literal too. What needs no solver is a [`Fact::Known`].

use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

use super::{Congruence, Linear, Overflow, Slot, Sum, Theory};
use crate::model::Op;

/// A set of constructors, one bit each.
pub type ValueSet = u64;

/// Which of "less", "equal" and "greater" may hold between two sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Relation(u8);

impl Relation {
    pub const NEVER: Relation = Relation(0);
    pub const LT: Relation = Relation(1);
    pub const EQ: Relation = Relation(2);
    pub const LE: Relation = Relation(3);
    pub const GT: Relation = Relation(4);
    pub const NE: Relation = Relation(5);
    pub const GE: Relation = Relation(6);
    pub const ANY: Relation = Relation(7);

    pub fn allows(self, ordering: Ordering) -> bool {
        self.0 & 1 << (ordering as i8 + 1) != 0
    }

    pub fn negated(self) -> Relation {
        Relation(self.0 ^ 7)
    }

    /// The relation with its sides swapped.
    pub fn flipped(self) -> Relation {
        Relation(self.0 & 2 | self.0 >> 2 | (self.0 & 1) << 2)
    }

    pub fn and(self, other: Relation) -> Relation {
        Relation(self.0 & other.0)
    }

    pub fn implies(self, other: Relation) -> bool {
        self.and(other) == self
    }

    pub fn symbol(self) -> &'static str {
        ["false", "<", "=", "<=", ">", "<>", ">=", "true"][usize::from(self.0)]
    }
}

impl From<Op> for Relation {
    fn from(op: Op) -> Relation {
        match op {
            Op::Eq => Relation::EQ,
            Op::Ne => Relation::NE,
            Op::Lt => Relation::LT,
            Op::Le => Relation::LE,
        }
    }
}

/// A relation between two `proc` or abstract slots. `left` sorts before `right`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Compare {
    pub left: Slot,
    pub right: Slot,
    pub relation: Relation,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Literal {
    /// A finite slot takes one of these values.
    In(Slot, ValueSet),
    Compare(Compare),
    Linear(Linear),
    Congruence(Congruence),
}

/// A literal, or the truth value that it came down to.
#[derive(Clone, Debug, PartialEq)]
pub enum Fact {
    Known(bool),
    Literal(Literal),
}

/// One side of a comparison, or what an update assigns.
#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    Constructor(u32),
    Slot(Slot),
    Sum(Sum),
}

/// A disjunction of conjunctions.
pub type Cases = SmallVec<[SmallVec<[Fact; 1]>; 1]>;

impl Slot {
    /// Every value of a finite slot.
    pub fn universe(self) -> ValueSet {
        match self.theory() {
            Theory::Finite(size) => ValueSet::MAX >> (64 - size),
            _ => unreachable!("only a finite slot has a set of values"),
        }
    }
}

impl Operand {
    /// Whether it has the same value in every state.
    pub fn is_constant(&self) -> bool {
        match self {
            Operand::Constructor(_) => true,
            Operand::Slot(slot) => slot.is_process(),
            Operand::Sum(sum) => sum.terms.is_empty(),
        }
    }

    pub fn to_sum(&self) -> Sum {
        match self {
            Operand::Constructor(index) => Sum::constant(i64::from(*index).into()),
            Operand::Slot(slot) => Sum::of(*slot),
            Operand::Sum(sum) => sum.clone(),
        }
    }
}

impl Fact {
    pub fn within(slot: Slot, values: ValueSet) -> Fact {
        match values & slot.universe() {
            0 => Fact::Known(false),
            all if all == slot.universe() => Fact::Known(true),
            some => Fact::Literal(Literal::In(slot, some)),
        }
    }

    fn between(left: Slot, relation: Relation, right: Slot) -> Fact {
        if left == right {
            return Fact::Known(relation.allows(Ordering::Equal));
        }
        if left > right {
            return Fact::between(right, relation.flipped(), left);
        }
        // Two processes are never equal. Left sorts first, so if it is a process both are.
        let possible = if left.is_process() { Relation::NE } else { Relation::ANY };
        match relation.and(possible) {
            Relation::NEVER => Fact::Known(false),
            relation if relation == possible => Fact::Known(true),
            relation => Fact::Literal(Literal::Compare(Compare { left, right, relation })),
        }
    }

    /// The ways in which `left relation right` can hold. There are several only between two finite
    /// slots: splitting on their value keeps finite domains unary, and so keeps them complete.
    pub fn cases(left: &Operand, relation: Relation, right: &Operand) -> Result<Cases, Overflow> {
        let equal = relation == Relation::EQ;
        let matching = |value: u32| if equal { 1u64 << value } else { !(1u64 << value) };
        let fact = match (left, right) {
            (Operand::Constructor(a), Operand::Constructor(b)) => {
                Fact::Known(relation.allows(a.cmp(b)))
            }
            (Operand::Slot(slot), Operand::Constructor(value))
            | (Operand::Constructor(value), Operand::Slot(slot))
                if slot.theory() != Theory::Int =>
            {
                Fact::within(*slot, matching(*value))
            }
            (&Operand::Slot(a), &Operand::Slot(b)) => match a.theory() {
                Theory::Finite(size) if a != b => {
                    let case = |value| {
                        smallvec![Fact::within(a, 1u64 << value), Fact::within(b, matching(value))]
                    };
                    return Ok((0..u32::from(size)).map(case).collect());
                }
                Theory::Int | Theory::Real => Sum::of(a).compared(relation, &Sum::of(b))?,
                _ => Fact::between(a, relation, b),
            },
            _ => left.to_sum().compared(relation, &right.to_sum())?,
        };
        Ok(smallvec![smallvec![fact]])
    }
}

impl Literal {
    pub fn negated(&self) -> Result<Literal, Overflow> {
        Ok(match self {
            Literal::In(slot, values) => Literal::In(*slot, slot.universe() & !values),
            Literal::Compare(compare) => {
                let possible = if compare.left.is_process() { Relation::NE } else { Relation::ANY };
                let relation = compare.relation.negated().and(possible);
                Literal::Compare(Compare { relation, ..*compare })
            }
            Literal::Linear(linear) => Literal::Linear(linear.negated()?),
            Literal::Congruence(it) => Literal::Congruence(it.negated()),
        })
    }

    pub fn slots(&self) -> impl Iterator<Item = Slot> + '_ {
        let (few, terms) = match self {
            Literal::In(slot, _) => ([Some(*slot), None], &[][..]),
            Literal::Compare(compare) => ([Some(compare.left), Some(compare.right)], &[][..]),
            Literal::Linear(linear) => ([None, None], linear.terms()),
            Literal::Congruence(it) => ([None, None], it.terms()),
        };
        few.into_iter().flatten().chain(terms.iter().map(|term| term.0))
    }

    pub fn mentions(&self, slot: Slot) -> bool {
        self.slots().any(|own| own == slot)
    }

    /// The literal over other slots of the same theories. `rename` need not be one-to-one.
    pub fn renamed(&self, rename: impl Fn(Slot) -> Slot) -> Result<Fact, Overflow> {
        Ok(match self {
            Literal::In(slot, values) => Fact::Literal(Literal::In(rename(*slot), *values)),
            Literal::Compare(it) => Fact::between(rename(it.left), it.relation, rename(it.right)),
            Literal::Linear(linear) => linear.renamed(rename)?,
            Literal::Congruence(it) => it.mapped(|slot| Sum::of(rename(slot)))?,
        })
    }

    /// The same for a `rename` that is one-to-one.
    pub fn relabelled(&self, rename: impl Fn(Slot) -> Slot) -> Literal {
        match self.renamed(rename) {
            Ok(Fact::Literal(literal)) => literal,
            _ => unreachable!("slots that stay apart can neither cancel nor overflow"),
        }
    }

    /// The literal with `value` in the place of `slot`.
    pub fn substituted(&self, slot: Slot, value: &Operand) -> Result<Fact, Overflow> {
        match (self, value) {
            (_, Operand::Slot(other)) => self.renamed(|own| if own == slot { *other } else { own }),
            (Literal::In(_, values), Operand::Constructor(index)) => {
                Ok(Fact::Known(values >> index & 1 == 1))
            }
            (Literal::Linear(linear), _) => linear.substituted(slot, &value.to_sum()),
            (Literal::Congruence(it), _) => {
                it.mapped(|own| if own == slot { value.to_sum() } else { Sum::of(own) })
            }
            _ => unreachable!("the model is well typed"),
        }
    }
}
