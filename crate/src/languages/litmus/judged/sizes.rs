//! Refusing AArch64 accesses of two sizes at one location, which the axioms do not cover.
//!
//! It follows an address from a register's start value through moves and sums, in the order of the
//! text. It cannot tell where a pointer that was loaded leads.

use super::frame::location_of;
use crate::languages::litmus::syntax::Fault;
use crate::text::quote;
use crate::threads::{Code, LocalId, Op, Term, WordOp};

#[derive(Default)]
pub struct Sizes<'s> {
    /// The locals of the thread at hand that hold the address of a location, each with its index.
    pointers: Vec<(LocalId, usize)>,
    /// For each location that has been accessed: whether with 32 bits, and by which instruction.
    accesses: Vec<(usize, bool, &'s str)>,
}

impl<'s> Sizes<'s> {
    /// Turns to a thread whose code so far gives the registers their start values.
    pub fn begin(&mut self, code: &Code) {
        self.pointers.clear();
        code.instructions.iter().for_each(|it| self.follow(&it.op));
    }

    pub fn follow(&mut self, op: &Op) {
        if let Op::Set(local, value) = op {
            let target = self.target(value);
            self.pointers.retain(|it| it.0 != *local);
            self.pointers.extend(target.map(|it| (*local, it)));
        }
    }

    fn target(&self, value: &Term) -> Option<usize> {
        match value {
            Term::Sum(number, terms) if terms.is_empty() => location_of(*number),
            Term::Local(local) => self.pointers.iter().find(|it| it.0 == *local).map(|it| it.1),
            Term::Word(WordOp::Add, parts) => self.target(&parts[0]).or(self.target(&parts[1])),
            _ => None,
        }
    }

    pub fn access(
        &mut self,
        base: LocalId,
        is_narrow: bool,
        text: &'s str,
    ) -> Result<(), Fault<'s>> {
        let Some(location) = self.target(&Term::Local(base)) else { return Ok(()) };
        match self.accesses.iter().find(|it| it.0 == location) {
            None => self.accesses.push((location, is_narrow, text)),
            Some(&(_, was_narrow, earlier)) if was_narrow != is_narrow => {
                let message = format!("this access has another size than {}", quote(earlier));
                return Err(Fault::new(text, message).with_help(
                    "there are no accesses of mixed sizes. Use `W` registers for all accesses to a location, or `X` for all",
                ));
            }
            Some(_) => {}
        }
        Ok(())
    }
}
