//! From an instruction as written, in either syntax, to its [`Operation`].
//!
//! Invariant: each location is accessed whole and at one width, so it can be a single integer.

use super::check::Checker;
use super::program::{Instruction, Location, Operation, Register, Sign, Source};
use super::syntax::Fault;
use super::syntax::tree::{self, Architecture, Operand};
use crate::text::quote;

/// Each with its number of operands. They may end in a letter for their width.
const SIZED: [(&str, usize); 7] =
    [("mov", 2), ("add", 2), ("inc", 1), ("dec", 1), ("cmp", 2), ("xchg", 2), ("cmpxchg", 2)];

const JUMPS: [(&[&str], Option<Sign>); 7] = [
    (&["jmp"], None),
    (&["je", "jz"], Some(["=", "<>"])),
    (&["jne", "jnz"], Some(["<>", "="])),
    (&["jl", "jlt", "jnge", "js"], Some(["<", ">="])),
    (&["jle", "jng"], Some(["<=", ">"])),
    (&["jg", "jgt", "jnle"], Some([">", "<="])),
    (&["jge", "jnl", "jns"], Some([">=", "<"])),
];

pub fn mixed_size<'s>(at: &'s str, why: &str) -> Fault<'s> {
    Fault::new(at, format!("mixed-size access is not supported: {} {why}", quote(at)))
        .with_help("access each location whole, always with 32 bits or always with 64")
}

fn count_operands<'s>(written: &tree::Instruction<'s>, wanted: usize) -> Result<(), Fault<'s>> {
    let count = ["no operand", "one operand", "two operands"][wanted];
    let message = format!("{} takes {count}", quote(written.mnemonic));
    match written.operands.get(wanted) {
        None if written.operands.len() == wanted => Ok(()),
        None => Err(Fault::new(written.text, message)),
        Some(extra) => Err(Fault::new(extra.0, message).with_help("end each row with `;`")),
    }
}

impl<'s> Checker<'s> {
    pub fn instruction(
        &mut self,
        thread: usize,
        written: &tree::Instruction<'s>,
    ) -> Result<Instruction, Fault<'s>> {
        let operation = self.operation(thread, written)?;
        let updates_memory = !matches!(operation, Operation::Move(..))
            && operation.targets().into_iter().any(Location::is_memory);
        if written.lock && !updates_memory {
            return Err(Fault::new(
                written.text,
                format!("{} cannot be locked", quote(written.text)),
            )
            .with_help("`LOCK` goes before an ADD, INC, DEC, XCHG or CMPXCHG that writes memory"));
        }
        Ok(Instruction { text: written.text.into(), operation, lock: written.lock })
    }

    fn operation(
        &mut self,
        thread: usize,
        written: &tree::Instruction<'s>,
    ) -> Result<Operation, Fault<'s>> {
        let mnemonic = written.mnemonic.to_ascii_lowercase();
        if let Some((_, sign)) = JUMPS.iter().find(|it| it.0.contains(&mnemonic.as_str())) {
            count_operands(written, 1)?;
            return Ok(Operation::Jump(*sign, self.label(written.operands[0].0)?));
        }
        match mnemonic.as_str() {
            "mfence" => return count_operands(written, 0).map(|()| Operation::Fence),
            "nop" => return count_operands(written, 0).map(|()| Operation::Nothing),
            _ => {}
        }
        for (stem, operands) in SIZED {
            let width = match mnemonic.strip_prefix(stem) {
                Some("") => None,
                Some("l") => Some(32),
                Some("q") => Some(64),
                Some("b" | "w") => return Err(mixed_size(written.mnemonic, "takes under 32 bits")),
                _ => continue,
            };
            count_operands(written, operands)?;
            return self.sized(thread, written, stem, width);
        }
        let message = format!("the instruction {} is not supported", quote(written.mnemonic));
        Err(Fault::new(written.mnemonic, message).with_help(
            "a test may use MOV, MFENCE, XCHG, CMPXCHG, ADD, INC, DEC, CMP, NOP and jumps",
        ))
    }

    fn sized(
        &mut self,
        thread: usize,
        written: &tree::Instruction<'s>,
        stem: &str,
        width: Option<u32>,
    ) -> Result<Operation, Fault<'s>> {
        let register_width = written.operands.iter().find_map(|it| Register::named(it.0));
        let width = width.or(register_width.map(|it| it.1));
        let mut operands = Vec::new();
        for &(text, operand) in &written.operands {
            operands.push(self.operand(thread, text, operand, width)?);
        }
        if self.architecture == Architecture::X86_64 {
            operands.reverse();
        }
        // Only one order makes sense for these, and tests are found with both.
        let in_memory = |it: &Source| matches!(it, Source::Location(it) if it.is_memory());
        match stem {
            "xchg" | "cmpxchg" if in_memory(&operands[1]) => operands.reverse(),
            "cmp" if matches!(operands[0], Source::Number(_)) => operands.reverse(),
            "inc" => operands.push(Source::Number(1)),
            "dec" => operands.push(Source::Number(-1)),
            _ => {}
        }

        let refuse = |why: &str| Fault::new(written.text, format!("{} {why}", quote(written.text)));
        if operands.iter().all(in_memory) {
            return Err(refuse("has two operands in memory").with_help("go through a register"));
        }
        let Source::Location(target) = operands[0].clone() else {
            return Err(refuse("has a number as its destination").with_help(
                match self.architecture {
                    Architecture::X86 => "in `X86` the destination comes first: `MOV [x],$1`",
                    Architecture::X86_64 => "in `X86_64` the destination comes last: `movq $1,(x)`",
                },
            ));
        };
        Ok(match (stem, operands[1].clone()) {
            ("mov", source) => Operation::Move(target, source),
            ("cmp", source) => Operation::Compare(target, source),
            ("xchg", Source::Location(other)) => Operation::Exchange(target, other),
            ("cmpxchg", Source::Location(new)) => {
                let accumulator = Location::Register(thread, Register::ACCUMULATOR);
                Operation::CompareExchange(target, new, self.mention(accumulator, written.mnemonic))
            }
            ("xchg" | "cmpxchg", Source::Number(_)) => {
                return Err(
                    refuse("needs a register").with_help("move the number to a register first")
                );
            }
            (_, source) => Operation::Add(target, source),
        })
    }

    fn operand(
        &mut self,
        thread: usize,
        text: &'s str,
        operand: Operand<'s>,
        width: Option<u32>,
    ) -> Result<Source, Fault<'s>> {
        let att = self.architecture == Architecture::X86_64;
        let name = match operand {
            Operand::Number(number) => return Ok(Source::Number(number)),
            Operand::Word(name)
                if att && !name.starts_with('%') && Register::named(name).is_none() =>
            {
                name
            }
            Operand::Word(name) => return self.register(thread, name).map(Source::Location),
            Operand::Memory { base, offset: 0 } => {
                let indirect = base.starts_with('%') || (!att && Register::named(base).is_some());
                if indirect { self.address_in(thread, base)? } else { base }
            }
            Operand::Memory { .. } => {
                return Err(mixed_size(text, "is at an offset in its location"));
            }
            Operand::Other => {
                let message =
                    format!("expected a register, a number or a location, found {}", quote(text));
                let forms = if att { "`%rax`, `$1` or `(x)`" } else { "`EAX`, `$1` or `[x]`" };
                return Err(Fault::new(text, message).with_help(format!("write it like {forms}")));
            }
        };
        if let Some(width) = width {
            let first = *self.widths.entry(name).or_insert(width);
            if first != width {
                return Err(mixed_size(
                    text,
                    &format!("takes {width} bits here and {first} elsewhere"),
                ));
            }
        }
        Ok(Source::Location(self.mention(Location::Memory(name.into()), text)))
    }
}
