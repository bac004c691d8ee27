//! The compiled program's tests and operands, read against one state.
//!
//! Invariant: no undecided cell is ever read. To try gives a [`Halt`].

use super::buffers::EMPTY;
use super::engine::Engine;
use super::program::{Label, Operand, Place, TRUE, Test};
use super::{Code, Limit, UNDECIDED};
use crate::machine::eval::{add_multiple, compare};
use crate::model::Value;

/// Why a step could not be finished as it stood.
pub enum Halt {
    Undecided(u32),
    /// A position, and the domain that its `?` picks from.
    Unpicked(u32, usize),
    Cut(Limit),
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Self {
        Halt::Cut(limit)
    }
}

impl Engine {
    pub fn first_case(
        &self,
        cases: &[(Label, Operand)],
        state: &[Code],
    ) -> Result<Option<Operand>, Halt> {
        for &(condition, operand) in cases {
            if self.holds(condition, state)? {
                return Ok(Some(operand));
            }
        }
        Ok(None)
    }

    pub fn holds(&self, mut label: Label, state: &[Code]) -> Result<bool, Halt> {
        while let Some(branch) = self.program.branches.get(label as usize) {
            let passes = match branch.test {
                Test::Is(place, code) => self.read(place, state)? == code,
                Test::Same(left, right) => self.read(left, state)? == self.read(right, state)?,
                Test::Compare(op, left, right) => {
                    compare(op, self.ordered(left, state)?, self.ordered(right, state)?)
                }
                Test::Drained(process) => state[self.slot(process)] == EMPTY,
            };
            label = if passes { branch.yes } else { branch.no };
        }
        Ok(label == TRUE)
    }

    #[inline(always)]
    pub fn read(&self, place: Place, state: &[Code]) -> Result<Code, Halt> {
        let buffered =
            |process| self.codes.buffers.lookup(state[self.slot(process)], place.position);
        match place.buffer.and_then(buffered).unwrap_or(state[place.position as usize]) {
            UNDECIDED => Err(Halt::Undecided(place.position)),
            code => Ok(code),
        }
    }

    /// The value of an operand that is an identifier or a number.
    pub fn ordered(&self, operand: Operand, state: &[Code]) -> Result<Value, Halt> {
        let (mut sum, terms) = match operand {
            Operand::Code(code) => return Ok(self.codes.ordered(code)),
            Operand::Cell(place) => return Ok(self.codes.ordered(self.read(place, state)?)),
            Operand::Sum(index) => {
                let (constant, terms) = &self.program.sums[index as usize];
                (*constant, terms)
            }
            Operand::Remainders(index) => return self.with_remainders(index, state),
        };
        for &(factor, place) in terms {
            if let Value::Number(value) = self.codes.ordered(self.read(place, state)?) {
                sum = add_multiple(sum, factor, value).ok_or(Limit::Values)?;
            }
        }
        Ok(Value::Number(sum))
    }

    fn with_remainders(&self, index: u32, state: &[Code]) -> Result<Value, Halt> {
        let number = |operand| match self.ordered(operand, state)? {
            Value::Number(number) => Ok::<_, Halt>(number),
            _ => unreachable!("the model is well typed"),
        };
        let (linear, remainders) = &self.program.remainders[index as usize];
        let mut sum = number(*linear)?;
        for it in remainders {
            let value = number(it.dividend)?.numer().rem_euclid(it.modulus).into();
            sum = add_multiple(sum, it.factor, value).ok_or(Limit::Values)?;
        }
        Ok(Value::Number(sum))
    }
}
