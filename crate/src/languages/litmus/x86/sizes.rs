//! The size at which each register and each cell is accessed.
//!
//! Invariant: a cell is accessed from its first byte and at one size, so it can be a single integer. A
//! register is held at the widest size that matters.

use std::collections::BTreeMap;

use super::instruction::{Address, Instruction, Operand};
use crate::languages::litmus::check::Checker;
use crate::languages::litmus::location::{Found, Layout, Location};
use crate::languages::litmus::syntax::Fault;
use crate::languages::litmus::syntax::tree::Architecture;
use crate::languages::litmus::word::{Storage, Type};
use crate::text::quote;

/// That of an instruction which nothing gives a size.
pub const USUAL_BITS: u32 = 32;

pub fn mixed_size<'s>(at: &'s str, why: &str) -> Fault<'s> {
    Fault::new(at, format!("mixed-size access is not supported: {} {why}", quote(at)))
        .with_help("access each location whole, and always with the same size")
}

/// The cell that the operand `text` reaches at this address, if there is one.
pub fn cell_at<'s>(
    layout: &Layout,
    address: i64,
    text: &'s str,
) -> Result<Option<Location>, Fault<'s>> {
    match layout.find(address) {
        Found::Cell(cell) => Ok(Some(cell)),
        Found::Inside => Err(mixed_size(text, "is at an offset in its location")),
        Found::Nothing => Ok(None),
    }
}

#[derive(Default)]
pub struct Sizes {
    accessed: BTreeMap<Location, u32>,
    /// The widest write to each register.
    written: BTreeMap<Location, u32>,
}

impl Sizes {
    /// Gives each instruction a size, and notes the accesses that need no address worked out.
    pub fn settle<'s>(
        checker: &Checker<'s>,
        threads: &mut [Vec<Instruction<'s>>],
    ) -> Result<Sizes, Fault<'s>> {
        let mut sizes = Sizes::default();
        for is_sized in [true, false] {
            for instruction in
                threads.iter_mut().flatten().filter(|it| it.bits.is_some() == is_sized)
            {
                let Some(access) = &instruction.access else { continue };
                let Address::Direct(cell) = &access.address else { continue };
                let known =
                    sizes.accessed.get(cell).copied().or(checker.types.get(cell).map(|it| it.bits));
                let bits = *instruction.bits.get_or_insert(known.unwrap_or(USUAL_BITS));
                sizes.note(&checker.layout, cell, bits, access.text)?;
            }
        }
        for (thread, instruction) in
            threads.iter().enumerate().flat_map(|(at, code)| code.iter().map(move |it| (at, it)))
        {
            let widen = |sizes: &mut BTreeMap<_, u32>, register, bits: u32| {
                let widest = sizes.entry(Location::Register(thread, register)).or_default();
                *widest = bits.max(*widest);
            };
            let bits = instruction.bits.unwrap_or(USUAL_BITS);
            for (operands, is_written) in
                instruction.operation.operands().into_iter().zip([true, false])
            {
                for operand in operands {
                    let Operand::Register(register) = operand else { continue };
                    widen(&mut sizes.written, register.clone(), if is_written { bits } else { 0 });
                    widen(&mut sizes.accessed, register, bits);
                }
            }
            if let Some(Address::Computed(_, registers)) =
                instruction.access.as_ref().map(|it| &it.address)
            {
                registers.iter().for_each(|it| widen(&mut sizes.accessed, it.0.clone(), it.1));
            }
        }
        Ok(sizes)
    }

    /// Notes that the operand `text` accesses a cell.
    pub fn note<'s>(
        &mut self,
        layout: &Layout,
        cell: &Location,
        bits: u32,
        text: &'s str,
    ) -> Result<(), Fault<'s>> {
        let first = *self.accessed.entry(cell.clone()).or_insert(bits);
        if first != bits {
            return Err(mixed_size(text, &format!("takes {bits} bits here and {first} elsewhere")));
        }
        let overlaps = match cell {
            Location::Memory(name, Some(_)) => {
                layout.variables[name].array.is_some_and(|it| 8 * it.1 < bits.into())
            }
            _ => on_stack(cell).is_some_and(|(thread, start)| {
                let others = self
                    .accessed
                    .iter()
                    .filter_map(|(other, bits)| Some((on_stack(other)?, i128::from(bits / 8))));
                let mut others = others.filter(|((owner, at), _)| *owner == thread && *at != start);
                others
                    .any(|((_, at), bytes)| at < start + i128::from(bits / 8) && start < at + bytes)
            }),
        };
        if overlaps { Err(mixed_size(text, "reaches into another cell")) } else { Ok(()) }
    }

    /// Whether some instruction uses the location, if only for an address.
    pub fn is_touched(&self, location: &Location) -> bool {
        self.accessed.contains_key(location)
    }

    /// Whether some instruction has the register as an operand.
    pub fn is_operand(&self, register: &Location) -> bool {
        self.written.contains_key(register)
    }

    pub fn storage(&self, checker: &Checker, location: &Location) -> Storage {
        let start = checker.starts.get(location).copied().unwrap_or(0);
        let accessed = self.accessed.get(location).copied();
        // herd7 shows all that has no type as an `int`. That would hide the top half of a wider value.
        let filled =
            if location.is_memory() { accessed } else { self.written.get(location).copied() };
        let starts_wide = checker.architecture == Architecture::X86_64 || accessed == Some(64);
        let starts_wide = starts_wide && !(i64::from(i32::MIN)..=u32::MAX.into()).contains(&start);
        let usual = if filled == Some(64) || starts_wide { Type::LONG } else { Type::INT };
        let declared = checker.types.get(location).copied();
        let (kind, start) =
            (declared.unwrap_or(usual), declared.map_or(start, |it| it.read(start)));
        let bits = accessed.unwrap_or(kind.bits);
        // A write of 32 bits clears a register's top half, which matters if that shows.
        let loses_top = !location.is_memory() && bits == 32 && kind.bits == 64 && start >> 32 != 0;
        Storage { bits: if loses_top { 64 } else { bits }, kind, start }
    }
}

/// The thread and the offset of a cell on a thread's own stack.
fn on_stack(cell: &Location) -> Option<(&str, i128)> {
    let Location::Memory(name, None) = cell else { return None };
    let (thread, offset) = name.strip_prefix("stack ")?.split_once(' ')?;
    Some((thread, offset.parse().ok()?))
}
