//! The x86 instructions that tests may use, free of either syntax.

use super::syntax::tree::Architecture;

/// In herd7's order, by their 64-bit and 32-bit names.
const REGISTERS: [[&str; 2]; 16] = [
    ["rax", "eax"],
    ["rbx", "ebx"],
    ["rcx", "ecx"],
    ["rdx", "edx"],
    ["rsi", "esi"],
    ["rdi", "edi"],
    ["rbp", "ebp"],
    ["rsp", "esp"],
    ["r8", "r8d"],
    ["r9", "r9d"],
    ["r10", "r10d"],
    ["r11", "r11d"],
    ["r12", "r12d"],
    ["r13", "r13d"],
    ["r14", "r14d"],
    ["r15", "r15d"],
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Register(usize);

impl Register {
    /// What `CMPXCHG` compares with.
    pub const ACCUMULATOR: Register = Register(0);

    /// The register of that name, in any case and with or without `%`, and its width in bits.
    pub fn named(name: &str) -> Option<(Register, u32)> {
        let name = name.strip_prefix('%').unwrap_or(name);
        let at = REGISTERS.as_flattened().iter().position(|it| it.eq_ignore_ascii_case(name))?;
        Some((Register(at / 2), if at % 2 == 0 { 64 } else { 32 }))
    }

    /// Whether the name is that of a register's low 8 or 16 bits, such as `al`, `si` or `r8w`.
    pub fn is_part(name: &str) -> bool {
        let name = name.trim_start_matches('%').to_ascii_lowercase();
        let stem = name.trim_end_matches(['l', 'h', 'b', 'w']);
        let wholes =
            [format!("e{name}"), format!("e{stem}"), format!("e{stem}x"), stem.to_string()];
        name.len() > 1 && wholes.iter().any(|whole| Register::named(whole).is_some())
    }

    pub fn text(self, architecture: Architecture) -> String {
        match architecture {
            Architecture::X86 => REGISTERS[self.0][1].to_ascii_uppercase(),
            Architecture::X86_64 => REGISTERS[self.0][0].into(),
        }
    }
}

/// Ordered as herd7 prints them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Location {
    /// With its thread.
    Register(usize, Register),
    Memory(String),
}

impl Location {
    pub fn is_memory(&self) -> bool {
        matches!(self, Location::Memory(_))
    }

    pub fn text(&self, architecture: Architecture) -> String {
        match self {
            Location::Register(thread, it) => format!("{thread}:{}", it.text(architecture)),
            Location::Memory(name) => format!("[{name}]"),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    Number(i64),
    Location(Location),
}

/// The destination comes first, and at most one operand is in memory.
#[derive(Clone, Debug, PartialEq)]
pub enum Operation {
    Move(Location, Source),
    /// `INC` and `DEC` too.
    Add(Location, Source),
    Compare(Location, Source),
    /// The second is a register.
    Exchange(Location, Location),
    /// The destination, the new value's register, and the accumulator.
    CompareExchange(Location, Location, Location),
    /// To the instruction of that index, if the last result compares so with zero.
    Jump(Option<Sign>, usize),
    Fence,
    Nothing,
}

/// How a result compares with zero: the operator that holds, then its opposite.
pub type Sign = [&'static str; 2];

#[derive(Clone, Debug)]
pub struct Instruction {
    /// As the test has it.
    pub text: String,
    pub operation: Operation,
    /// It has the `LOCK` prefix.
    pub lock: bool,
}

pub type Thread = Vec<Instruction>;

impl Operation {
    /// The locations that it writes.
    pub fn targets(&self) -> Vec<&Location> {
        match self {
            Operation::Move(target, _) | Operation::Add(target, _) => vec![target],
            Operation::Exchange(first, second) | Operation::CompareExchange(first, _, second) => {
                vec![first, second]
            }
            _ => Vec::new(),
        }
    }

    pub fn sets_flags(&self) -> bool {
        matches!(self, Operation::Add(..) | Operation::Compare(..) | Operation::CompareExchange(..))
    }
}

impl Instruction {
    /// Whether it puts a write in the store buffer.
    pub fn buffers_a_write(&self) -> bool {
        let locked = self.lock || matches!(self.operation, Operation::Exchange(..));
        !locked && self.operation.targets().into_iter().any(Location::is_memory)
    }
}
