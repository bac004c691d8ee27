//! From a thread's instructions as written, in either syntax, to their [`Operation`]s.
//!
//! Invariant: what is not supported is refused by its name, and never read as something else.

use std::collections::BTreeMap;

use super::Register;
use super::expr::Bitwise;
use super::instruction::Arithmetic::{self, Add, Subtract};
use super::instruction::{Flag, Instruction, Operand, Operation, Test};
use super::operand::Operands;
use crate::languages::litmus::check::Checker;
use crate::languages::litmus::location::Location;
use crate::languages::litmus::syntax::Fault;
use crate::languages::litmus::syntax::tree::{self, Architecture, Statement};
use crate::model::{MAX_PROCESSES, Op};
use crate::text::quote;

/// The most instructions in one thread.
const MAX_INSTRUCTIONS: usize = 200;

/// They may end in a letter for their size.
const SIZED: [&str; 13] = [
    "mov", "add", "sub", "inc", "dec", "and", "or", "xor", "cmp", "test", "xchg", "xadd", "cmpxchg",
];

const JUMPS: [(&[&str], Option<Test>); 9] = [
    (&["jmp"], None),
    (&["je", "jz"], Some((Flag::Zero, Op::Eq, true))),
    (&["jne", "jnz"], Some((Flag::Zero, Op::Eq, false))),
    (&["js"], Some((Flag::Sign, Op::Lt, true))),
    (&["jns"], Some((Flag::Sign, Op::Lt, false))),
    (&["jl", "jlt", "jnge"], Some((Flag::Order, Op::Lt, true))),
    (&["jge", "jnl"], Some((Flag::Order, Op::Lt, false))),
    (&["jle", "jng"], Some((Flag::Order, Op::Le, true))),
    (&["jg", "jgt", "jnle"], Some((Flag::Order, Op::Le, false))),
];

/// The thread at hand.
struct Thread<'s> {
    index: usize,
    /// Each with the index of the instruction that follows it.
    labels: BTreeMap<&'s str, usize>,
    length: usize,
    /// Nothing gives its stack pointer a value, so that points at memory of its own.
    has_own_stack: bool,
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

fn unsupported(mnemonic: &str) -> Fault<'_> {
    let help = match mnemonic.to_ascii_lowercase() {
        it if it.starts_with("movnt") => {
            "a non-temporal store is outside x86-TSO: write `MOV` for an ordinary one"
        }
        it if it.starts_with("clflush") || it == "clwb" => {
            "caches and persistent memory are outside x86-TSO"
        }
        _ => {
            "a test may use MOV, ADD, SUB, INC, DEC, AND, OR, XOR, CMP, TEST, XCHG, XADD, CMPXCHG, the fences, \
              PAUSE, NOP, RET and signed jumps"
        }
    };
    Fault::new(mnemonic, format!("the instruction {} is not supported", quote(mnemonic)))
        .with_help(help)
}

impl<'s> Checker<'s> {
    pub fn threads(
        &mut self,
        written: &[(&'s str, Vec<Statement<'s>>)],
    ) -> Vec<Vec<Instruction<'s>>> {
        let each = written.iter().enumerate();
        each.filter_map(|(index, (name, code))| self.attempt(|it| it.thread(index, name, code)))
            .collect()
    }

    fn thread(
        &mut self,
        index: usize,
        name: &'s str,
        code: &[Statement<'s>],
    ) -> Result<Vec<Instruction<'s>>, Fault<'s>> {
        if index >= MAX_PROCESSES {
            return Err(Fault::new(name, format!("a test may have up to {MAX_PROCESSES} threads")));
        }
        if name[1..].parse() != Ok(index) {
            return Err(Fault::new(name, format!("expected `P{index}`, found {}", quote(name)))
                .with_help("number the threads in order, from `P0`"));
        }
        let (mut labels, mut instructions) = (BTreeMap::new(), Vec::new());
        for statement in code {
            match statement {
                Statement::Instruction(instruction) => instructions.push(instruction),
                Statement::Label(label) if labels.insert(*label, instructions.len()).is_some() => {
                    let message = format!("the label {} stands twice in {name}", quote(label));
                    self.faults.push(Fault::new(label, message).with_help("rename one of them"));
                }
                Statement::Label(_) => {}
            }
        }
        if let Some(extra) = instructions.get(MAX_INSTRUCTIONS) {
            let message = format!("a thread may have up to {MAX_INSTRUCTIONS} instructions");
            return Err(Fault::new(extra.text, message));
        }
        let mut named =
            instructions.iter().flat_map(|it| &it.operands).filter_map(|it| Register::named(it.0));
        let has_own_stack = !self.starts.contains_key(&Location::Register(index, Register::STACK))
            && named.all(|it| it.0 != Register::STACK);
        let thread = Thread { index, labels, length: instructions.len(), has_own_stack };
        let decode = |written| self.attempt(|it| it.instruction(&thread, written));
        Ok(instructions.into_iter().filter_map(decode).collect())
    }

    fn instruction(
        &mut self,
        thread: &Thread<'s>,
        written: &tree::Instruction<'s>,
    ) -> Result<Instruction<'s>, Fault<'s>> {
        let mnemonic = written.mnemonic.to_ascii_lowercase();
        let plain = |operation| Instruction {
            text: written.text,
            operation,
            bits: None,
            access: None,
            is_locked: false,
        };
        let bare = |operation| count_operands(written, 0).map(|()| plain(operation));
        let jump = JUMPS.iter().find(|it| it.0.contains(&mnemonic.as_str()));
        let instruction = match (mnemonic.as_str(), jump) {
            (_, Some(&(_, test))) => {
                count_operands(written, 1)?;
                let label = written.operands[0].0;
                let target = thread.labels.get(label).ok_or_else(|| {
                    Fault::new(label, format!("this thread has no label {}", quote(label)))
                        .suggest(thread.labels.keys().copied())
                })?;
                plain(Operation::Jump(test, *target))
            }
            ("ret" | "retl" | "retq", _) => bare(Operation::Jump(None, thread.length))?,
            ("mfence", _) => bare(Operation::Fence)?,
            ("sfence", _) => bare(Operation::StoreFence)?,
            // None of our machines lets anything overtake a read.
            ("lfence" | "pause" | "nop", _) => bare(Operation::Nothing)?,
            _ => self.sized(thread, written, &mnemonic)?,
        };
        if written.lock && !instruction.is_locked {
            return Err(Fault::new(written.text, format!("{} cannot be locked", quote(written.text))).with_help(
                "`LOCK` goes before an ADD, SUB, INC, DEC, AND, OR, XOR, XADD, XCHG or CMPXCHG that writes memory",
            ));
        }
        Ok(instruction)
    }

    fn sized(
        &mut self,
        thread: &Thread<'s>,
        written: &tree::Instruction<'s>,
        mnemonic: &str,
    ) -> Result<Instruction<'s>, Fault<'s>> {
        let split = |stem| {
            let letter = ["", "b", "w", "l", "q"]
                .iter()
                .position(|&it| mnemonic.strip_prefix(stem) == Some(it))?;
            Some((stem, (letter > 0).then_some(4 << letter)))
        };
        let (stem, suffix) =
            SIZED.into_iter().find_map(split).ok_or_else(|| unsupported(written.mnemonic))?;
        count_operands(written, if matches!(stem, "inc" | "dec") { 1 } else { 2 })?;
        let Operands { mut operands, access, bits } =
            self.operands(thread.index, thread.has_own_stack, written, suffix)?;
        if self.architecture == Architecture::X86_64 {
            operands.reverse();
        }
        match stem {
            // Only one order makes sense for these, and tests are found with both.
            "xchg" | "cmpxchg" if operands[1] == Operand::Memory => operands.reverse(),
            "inc" => operands.push(Operand::Number(1)),
            "dec" => operands.push(Operand::Number(-1)),
            _ => {}
        }
        let operation =
            self.operation(written.text, stem, operands[0].clone(), operands[1].clone())?;
        for operand in operation.operands().concat() {
            if let Operand::Register(register) = operand {
                self.mention(Location::Register(thread.index, register));
            }
        }
        let mut instruction =
            Instruction { text: written.text, operation, bits, access, is_locked: false };
        instruction.is_locked = (written.lock || stem == "xchg")
            && instruction.writes_memory()
            && instruction.reads_memory();
        Ok(instruction)
    }

    fn operation(
        &self,
        text: &'s str,
        stem: &str,
        to: Operand,
        from: Operand,
    ) -> Result<Operation, Fault<'s>> {
        let refuse = |why: &str, help: &str| {
            Err(Fault::new(text, format!("{} {why}", quote(text))).with_help(help))
        };
        let bitwise = Arithmetic::Bitwise;
        Ok(match (stem, to, from) {
            (_, Operand::Number(_), _) => {
                let help = match self.architecture {
                    Architecture::X86 => {
                        "in `X86` the destination comes first: `MOV [x],$1`, `CMP EAX,$1`"
                    }
                    Architecture::X86_64 => {
                        "in `X86_64` the destination comes last: `movq $1,(x)`, `cmpq $1,%rax`"
                    }
                };
                return refuse("has a number as its destination", help);
            }
            ("xchg", to, Operand::Register(from)) => Operation::Exchange(to, from),
            ("xadd", to, Operand::Register(from)) => Operation::ExchangeAdd(to, from),
            ("cmpxchg", to, Operand::Register(from)) => Operation::CompareExchange(to, from),
            ("xchg" | "xadd" | "cmpxchg", ..) => {
                return refuse(
                    "needs a register as its source",
                    "move the value to a register first",
                );
            }
            ("mov", to, from) => Operation::Move(to, from),
            ("cmp", to, from) => Operation::Compare(Subtract, to, from),
            ("test", to, from) => Operation::Compare(bitwise(Bitwise::And), to, from),
            ("sub", to, from) => Operation::Update(Subtract, to, from),
            ("and", to, from) => Operation::Update(bitwise(Bitwise::And), to, from),
            ("or", to, from) => Operation::Update(bitwise(Bitwise::Or), to, from),
            ("xor", to, from) => Operation::Update(bitwise(Bitwise::Xor), to, from),
            (_, to, from) => Operation::Update(Add, to, from),
        })
    }
}
