//! Refusing AArch64 accesses of two sizes at one location, which the axioms do not cover.
//!
//! It follows addresses from the start values, through registers and memory. Any branch may go either
//! way, and a cell may hold whatever is ever stored to it.
//!
//! Invariant: it never loses sight of an address that is moved, selected, stored, loaded or offset.

use std::ops::Range;

use super::frame::{Frame, location_of};
use crate::languages::litmus::syntax::Fault;
use crate::text::quote;
use crate::threads::{Address, Code, Location, Op, Term, WordOp};

/// A set of locations. The last bit stands for all that have none of their own.
type Places = u128;
const LAST: usize = Places::BITS as usize - 1;

/// An instruction that accesses memory.
pub struct Access<'s> {
    pub thread: usize,
    /// What it became in the thread's code.
    pub ops: Range<Address>,
    pub is_narrow: bool,
    pub text: &'s str,
}

/// What is known so far of where one thread's addresses lead. It only grows.
#[derive(Clone, PartialEq)]
struct Flow {
    /// For each instruction: where each local may point after a jump to it, and where it may access.
    joined: Vec<Vec<Places>>,
    reached: Vec<Places>,
}

/// Fails at the first access that may go where an earlier one of the other size does.
pub fn check<'s>(frame: &Frame<'s>, accesses: &[Access<'s>]) -> Result<(), Fault<'s>> {
    let mut held = [0; LAST + 1];
    for (location, value) in frame.start_values().enumerate() {
        held[location.min(LAST)] |= places_of(&Term::number(value), &[]);
    }
    let mut flows: Vec<Flow> = frame.codes.iter().map(Flow::new).collect();
    loop {
        let before = (held, flows.clone());
        flows.iter_mut().zip(&frame.codes).for_each(|(flow, code)| flow.follow(code, &mut held));
        if before.0 == held && before.1 == flows {
            break;
        }
    }
    let places =
        |it: &Access| flows[it.thread].reached[it.ops.clone()].iter().fold(0, |all, it| all | it);
    let mut by_size: [Places; 2] = [0; 2];
    for access in accesses {
        by_size[usize::from(access.is_narrow)] |= places(access);
        let mixed = by_size[0] & by_size[1];
        let differs = |it: &&Access| it.is_narrow != access.is_narrow && places(it) & mixed != 0;
        if mixed != 0
            && let Some(earlier) = accesses.iter().find(differs)
        {
            let message = format!("this access has another size than {}", quote(earlier.text));
            return Err(Fault::new(access.text, message).with_help(
                "there are no accesses of mixed sizes. Use `W` registers for all accesses to a location, or `X` for all",
            ));
        }
    }
    Ok(())
}

impl Flow {
    fn new(code: &Code) -> Flow {
        let length = code.instructions.len();
        Flow { joined: vec![Vec::new(); length + 1], reached: vec![0; length] }
    }

    /// One pass through the code. `held` is where the address in each cell may lead.
    fn follow(&mut self, code: &Code, held: &mut [Places]) {
        let join = |into: &mut [Places], from: &[Places]| {
            into.iter_mut().zip(from).for_each(|(own, more)| *own |= more)
        };
        let mut locals = vec![0; code.locals.len()];
        for (at, op) in code.ops().enumerate() {
            join(&mut locals, &self.joined[at]);
            if let Op::Load(_, Location { index: Some(address), .. })
            | Op::Store(Location { index: Some(address), .. }, _) = op
            {
                self.reached[at] = places_of(address, &locals);
            }
            let reached = self.reached[at];
            let cells = (0..=LAST).filter(|cell| reached >> cell & 1 == 1);
            match op {
                Op::Set(local, value) => locals[*local] = places_of(value, &locals),
                Op::Load(local, _) => locals[*local] = cells.fold(0, |all, it| all | held[it]),
                Op::Store(_, value) => cells.for_each(|it| held[it] |= places_of(value, &locals)),
                Op::Branch(test, to) => {
                    self.joined[*to].resize(locals.len(), 0);
                    join(&mut self.joined[*to], &locals);
                    if *test == Term::Bool(true) {
                        locals.fill(0);
                    }
                }
                _ => {}
            }
        }
    }
}

/// The locations that a value may be the address of.
fn places_of(value: &Term, locals: &[Places]) -> Places {
    let of = |it| places_of(it, locals);
    match value {
        Term::Sum(number, _) => location_of(*number).map_or(0, |it| 1 << it.min(LAST)),
        Term::Local(local) => locals[*local],
        Term::Word(op, parts) => match op {
            // These make the zero of a false dependency, which leads nowhere.
            WordOp::Subtract | WordOp::Xor if parts[0] == parts[1] => 0,
            WordOp::And if parts[1].is_constant() && parts[1] != Term::number(0xffff_ffff) => 0,
            WordOp::Subtract | WordOp::Index | WordOp::Signed => of(&parts[0]),
            _ => of(&parts[0]) | of(&parts[1]),
        },
        _ => 0,
    }
}
