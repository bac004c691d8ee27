//! Operands: which names are registers, and which cell an operand in memory reaches.
//!
//! Invariant: a name means the same wherever it stands in a test.

use std::collections::BTreeMap;

use super::Register;
use super::instruction::{Access, Address, Operand};
use super::sizes::{cell_at, mixed_size};
use crate::languages::litmus::check::Checker;
use crate::languages::litmus::location::Location;
use crate::languages::litmus::syntax::Fault;
use crate::languages::litmus::syntax::tree::{self, Architecture, Item, Statement};
use crate::text::quote;

/// Those of one instruction, in the order written.
pub struct Operands<'s> {
    pub operands: Vec<Operand>,
    pub access: Option<Access<'s>>,
    pub bits: Option<u32>,
}

/// The names such as `%x0` that stand outside the code, each with the threads that use it. One that
/// only the code has is a misspelt register.
pub fn symbolic_registers<'s>(test: &tree::Test<'s>) -> BTreeMap<&'s str, Vec<usize>> {
    let mut names: Vec<_> =
        test.settings.iter().chain(&test.question.locations).map(|it| it.location.name).collect();
    for (left, right) in
        test.question.filter.iter().chain([&test.question.condition]).flat_map(|it| it.atoms())
    {
        names.push(left.name);
        names.extend(if let Item::Contents(it) = right { Some(it.name) } else { None });
    }
    names.retain(|name| {
        name.starts_with('%') && Register::named(name).is_none() && !Register::is_high_byte(name)
    });
    let mut users: BTreeMap<_, _> = names.into_iter().map(|name| (name, Vec::new())).collect();
    for (thread, (_, code)) in test.threads.iter().enumerate() {
        for statement in code {
            let Statement::Instruction(instruction) = statement else { continue };
            let words = instruction.operands.iter().flat_map(|(text, operand)| match operand {
                tree::Operand::Memory { names, .. } => names.iter().map(|it| it.0).collect(),
                _ => vec![*text],
            });
            for word in words {
                if let Some(threads) = users.get_mut(word).filter(|it| it.last() != Some(&thread)) {
                    threads.push(thread);
                }
            }
        }
    }
    users
}

impl<'s> Checker<'s> {
    /// Whether a name that could also be a location's is a register's. `X86` has no `r8`, nor `rax`
    /// unless the test starts one.
    pub fn is_register(&self, name: &str) -> bool {
        let is_whole = |(register, bits): (Register, u32)| match self.architecture {
            _ if bits < 32 => false,
            Architecture::X86_64 => true,
            Architecture::X86 => {
                let is_started =
                    |it: &Location| matches!(it, Location::Register(_, own) if *own == register);
                name.starts_with(['e', 'E']) || self.pointers.iter().any(is_started)
            }
        };
        name.starts_with('%') || Register::named(name).is_some_and(is_whole)
    }

    /// The register of that name, and the name's width if it tells one.
    pub fn register(&self, name: &'s str) -> Result<(Register, Option<u32>), Fault<'s>> {
        match Register::named(name) {
            Some((register, bits)) => Ok((register, Some(bits))),
            None if self.symbolic.contains_key(name) => Ok((Register::Symbolic(name.into()), None)),
            None if Register::is_high_byte(name) => {
                Err(mixed_size(name, "is in the middle of a register"))
            }
            None => Err(Fault::new(name, format!("{} is not a register", quote(name))).with_help(
                match self.architecture {
                    _ if name.starts_with('%') => {
                        "check its spelling; a symbolic register needs a start value"
                    }
                    Architecture::X86 => {
                        "registers are `EAX`, `EBX` and so on, and memory is `[x]`"
                    }
                    Architecture::X86_64 => {
                        "registers are `rax`, `rbx` and so on, and memory is `(x)`"
                    }
                },
            )),
        }
    }

    /// `suffix` is the size that the mnemonic gives.
    pub(super) fn operands(
        &mut self,
        thread: usize,
        has_own_stack: bool,
        written: &tree::Instruction<'s>,
        suffix: Option<u32>,
    ) -> Result<Operands<'s>, Fault<'s>> {
        let att = self.architecture == Architecture::X86_64;
        let mut all = Operands { operands: Vec::new(), access: None, bits: suffix };
        for (text, operand) in &written.operands {
            let is_bare_memory = |name: &str| {
                att && !name.starts_with('%')
                    && Register::named(name).is_none()
                    && !Register::is_high_byte(name)
            };
            let (operand, address, bits) = match operand {
                tree::Operand::Number(number) => (Operand::Number(*number), None, None),
                tree::Operand::Address(name) => {
                    (Operand::Number(self.address_of(name)?), None, None)
                }
                tree::Operand::Word(name) if is_bare_memory(name) => {
                    (Operand::Memory, Some(self.address(thread, text, &[(name, 1)], 0)?), None)
                }
                tree::Operand::Word(name) => {
                    let (register, bits) = self.register(name)?;
                    (Operand::Register(register), None, bits)
                }
                tree::Operand::Memory { names, offset, bits } => {
                    let address = match names[..] {
                        [(name, 1)]
                            if has_own_stack
                                && self.is_register(name)
                                && self.register(name)?.0 == Register::STACK =>
                        {
                            Address::Direct(self.mention(Location::Memory(
                                format!("stack {thread} {offset}"),
                                None,
                            )))
                        }
                        _ => self.address(thread, text, names, *offset)?,
                    };
                    (Operand::Memory, Some(address), *bits)
                }
                tree::Operand::Other => {
                    let message = format!(
                        "expected a register, a number or a location, found {}",
                        quote(text)
                    );
                    let forms = if att { "`%rax`, `$1` or `(x)`" } else { "`EAX`, `$1` or `[x]`" };
                    return Err(
                        Fault::new(text, message).with_help(format!("write it like {forms}"))
                    );
                }
            };
            let refuse = |why| Fault::new(written.text, format!("{} {why}", quote(written.text)));
            // Tests write `EAX` or `rax` for the register, and leave the size to the mnemonic.
            if let (Some(size), Some(own)) = (all.bits, bits)
                && size != own
                && (own < 32 || suffix.is_none())
            {
                return Err(refuse("has operands of two sizes"));
            }
            if address.is_some_and(|address| all.access.replace(Access { text, address }).is_some())
            {
                return Err(refuse("has two operands in memory").with_help("go through a register"));
            }
            all.bits = all.bits.or(bits);
            all.operands.push(operand);
        }
        Ok(all)
    }

    fn address(
        &mut self,
        thread: usize,
        text: &'s str,
        names: &[(&'s str, i64)],
        offset: i64,
    ) -> Result<Address, Fault<'s>> {
        let (mut variable, mut registers) = (None, Vec::new());
        for &(name, scale) in names {
            if self.is_register(name) && [1, 2, 4, 8].contains(&scale) && registers.len() < 2 {
                let (register, bits) = self.register(name)?;
                self.mention(Location::Register(thread, register.clone()));
                registers.push((register, bits.unwrap_or(32), scale));
            } else if self.is_register(name) || scale != 1 || variable.replace(name).is_some() {
                return Err(Fault::new(
                    text,
                    format!("{} is not an address that x86 can form", quote(text)),
                )
                .with_help(
                    "add up to one location, two registers and a number; a scale is 1, 2, 4 or 8",
                ));
            }
        }
        let address = variable.map_or(0, |name| self.layout.place(name)).wrapping_add(offset);
        if !registers.is_empty() {
            return Ok(Address::Computed(address, registers));
        }
        let is_own = |cell: &Location| matches!(cell, Location::Memory(name, _) if Some(name.as_str()) == variable);
        let cell = cell_at(&self.layout, address, text)?.filter(is_own).ok_or_else(|| {
            Fault::new(text, format!("{} lies outside every location", quote(text)))
                .with_help("for several cells in a row, declare an array such as `int v[4]`")
        })?;
        Ok(Address::Direct(self.mention(cell)))
    }
}
