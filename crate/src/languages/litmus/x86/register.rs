//! The registers, and the names of their parts.

use crate::languages::litmus::syntax::tree::Architecture;

/// In herd7's order, by the names of their low 64, 32, 16 and 8 bits.
const NAMES: [[&str; 4]; 16] = [
    ["rax", "eax", "ax", "al"],
    ["rbx", "ebx", "bx", "bl"],
    ["rcx", "ecx", "cx", "cl"],
    ["rdx", "edx", "dx", "dl"],
    ["rsi", "esi", "si", "sil"],
    ["rdi", "edi", "di", "dil"],
    ["rbp", "ebp", "bp", "bpl"],
    ["rsp", "esp", "sp", "spl"],
    ["r8", "r8d", "r8w", "r8b"],
    ["r9", "r9d", "r9w", "r9b"],
    ["r10", "r10d", "r10w", "r10b"],
    ["r11", "r11d", "r11w", "r11b"],
    ["r12", "r12d", "r12w", "r12b"],
    ["r13", "r13d", "r13w", "r13b"],
    ["r14", "r14d", "r14w", "r14b"],
    ["r15", "r15d", "r15w", "r15b"],
];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Register {
    Numbered(usize),
    /// `%x0`: one more register, which is none of the others.
    Symbolic(String),
}

impl Register {
    /// What `CMPXCHG` compares with.
    pub const ACCUMULATOR: Register = Register::Numbered(0);
    pub const STACK: Register = Register::Numbered(7);

    /// The register of that name, in any case and with or without `%`, and the name's width in bits.
    pub fn named(name: &str) -> Option<(Register, u32)> {
        let name = name.strip_prefix('%').unwrap_or(name);
        let at = NAMES.as_flattened().iter().position(|it| it.eq_ignore_ascii_case(name))?;
        Some((Register::Numbered(at / 4), 64 >> (at % 4)))
    }

    /// Whether the name is that of a register's second byte.
    pub fn is_high_byte(name: &str) -> bool {
        ["ah", "bh", "ch", "dh"]
            .iter()
            .any(|it| it.eq_ignore_ascii_case(name.trim_start_matches('%')))
    }

    pub fn text(&self, architecture: Architecture) -> String {
        match (self, architecture) {
            (Register::Symbolic(name), _) => name.clone(),
            (Register::Numbered(it), Architecture::X86) => NAMES[*it][1].to_ascii_uppercase(),
            (Register::Numbered(it), Architecture::X86_64) => NAMES[*it][0].into(),
        }
    }
}
