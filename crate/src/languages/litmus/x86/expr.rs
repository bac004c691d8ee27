//! What an instruction computes, on integers of any size.
//!
//! Invariant: nothing wraps unless an [`Expr::Low`] says so, and a part with no slot in it is a number.

use std::collections::{BTreeMap, BTreeSet};

use crate::languages::litmus::word::{signed, unsigned};

/// Where a thread has a value: an index into its registers, after the operand in memory and the flags.
pub type Slot = usize;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bitwise {
    And,
    Or,
    Xor,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Number(i128),
    /// What it holds: a signed number of so many bits.
    Slot(Slot, u32),
    Sum(Vec<(i64, Expr)>),
    Bitwise(Bitwise, Box<[Expr; 2]>),
    /// So many low bits, as a signed number or an unsigned one.
    Low(Box<Expr>, u32, bool),
    /// The nearest number that a model can hold.
    Clamped(Box<Expr>),
}

impl Expr {
    pub fn sum(parts: impl IntoIterator<Item = (i64, Expr)>) -> Expr {
        match &Vec::from_iter(parts)[..] {
            [(1, left), (-1, right)] if left == right => Expr::Number(0),
            parts => Expr::Sum(parts.to_vec()).folded(),
        }
    }

    pub fn bitwise(operator: Bitwise, left: Expr, right: Expr) -> Expr {
        match operator {
            _ if left != right => Expr::Bitwise(operator, Box::new([left, right])).folded(),
            Bitwise::And | Bitwise::Or => left,
            Bitwise::Xor => Expr::Number(0),
        }
    }

    pub fn low(self, bits: u32, is_signed: bool) -> Expr {
        match self {
            Expr::Slot(_, own) if is_signed && own <= bits => self,
            Expr::Low(of, own, _) if bits <= own => of.low(bits, is_signed),
            _ => Expr::Low(Box::new(self), bits, is_signed).folded(),
        }
    }

    pub fn clamped(self) -> Expr {
        Expr::Clamped(Box::new(self)).folded()
    }

    fn folded(self) -> Expr {
        self.value(&|_| None).map_or(self, Expr::Number)
    }

    /// `None` if it needs a slot whose value is not known.
    pub fn value(&self, held: &impl Fn(Slot) -> Option<i64>) -> Option<i128> {
        Some(match self {
            Expr::Number(number) => *number,
            Expr::Slot(slot, _) => held(*slot)?.into(),
            Expr::Sum(parts) => parts
                .iter()
                .map(|(factor, it)| Some(i128::from(*factor) * it.value(held)?))
                .sum::<Option<_>>()?,
            Expr::Bitwise(operator, sides) => {
                let (left, right) = (sides[0].value(held)?, sides[1].value(held)?);
                match operator {
                    Bitwise::And => left & right,
                    Bitwise::Or => left | right,
                    Bitwise::Xor => left ^ right,
                }
            }
            Expr::Low(of, bits, true) => signed(of.value(held)?, *bits).into(),
            Expr::Low(of, bits, false) => unsigned(of.value(held)?, *bits),
            Expr::Clamped(of) => of.value(held)?.clamp((-i64::MAX).into(), i64::MAX.into()),
        })
    }

    pub fn slots(&self) -> BTreeSet<Slot> {
        match self {
            Expr::Number(_) => BTreeSet::new(),
            Expr::Slot(slot, _) => BTreeSet::from([*slot]),
            Expr::Sum(parts) => parts.iter().flat_map(|it| it.1.slots()).collect(),
            Expr::Bitwise(_, sides) => sides.iter().flat_map(Expr::slots).collect(),
            Expr::Low(of, ..) | Expr::Clamped(of) => of.slots(),
        }
    }

    /// Whether it works on 64 bits, which a model's numbers cannot always follow.
    pub fn is_wide(&self) -> bool {
        match self {
            Expr::Number(number) => number.unsigned_abs() > u32::MAX.into(),
            Expr::Slot(_, bits) => *bits == 64,
            Expr::Sum(parts) => parts.iter().any(|it| it.1.is_wide()),
            Expr::Bitwise(_, sides) => sides.iter().any(Expr::is_wide),
            Expr::Low(of, bits, _) => *bits == 64 || of.is_wide(),
            Expr::Clamped(of) => of.is_wide(),
        }
    }

    /// What is left of it when a slot holds this value.
    pub fn given(&self, slot: Slot, value: i64) -> Expr {
        let given = |it: &Expr| it.given(slot, value);
        match self {
            Expr::Slot(own, _) if *own == slot => Expr::Number(value.into()),
            Expr::Number(_) | Expr::Slot(..) => self.clone(),
            Expr::Sum(parts) => Expr::sum(parts.iter().map(|it| (it.0, given(&it.1)))),
            Expr::Bitwise(operator, sides) => {
                Expr::bitwise(*operator, given(&sides[0]), given(&sides[1]))
            }
            Expr::Low(of, bits, is_signed) => given(of).low(*bits, *is_signed),
            Expr::Clamped(of) => given(of).clamped(),
        }
    }

    /// What it is if nothing wraps and no bits meet: the factor of each slot, and under `None` a number.
    pub fn plainly(&self) -> Option<BTreeMap<Option<Slot>, i128>> {
        let sum = |parts: &mut dyn Iterator<Item = (i64, &Expr)>| {
            let mut factors = BTreeMap::new();
            for (factor, part) in parts {
                for (slot, own) in part.plainly()? {
                    *factors.entry(slot).or_default() += i128::from(factor) * own;
                }
            }
            Some(factors)
        };
        match self {
            Expr::Number(number) => Some(BTreeMap::from([(None, *number)])),
            Expr::Slot(slot, _) => Some(BTreeMap::from([(Some(*slot), 1)])),
            Expr::Sum(parts) => sum(&mut parts.iter().map(|it| (it.0, &it.1))),
            Expr::Bitwise(Bitwise::And, sides) => sides[0].plainly(),
            Expr::Bitwise(_, sides) => sum(&mut sides.iter().map(|it| (1, it))),
            Expr::Low(of, ..) | Expr::Clamped(of) => of.plainly(),
        }
    }
}
