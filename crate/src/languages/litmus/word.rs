//! Machine words: C's integer types, and how a location's bits are held and shown.
//!
//! Invariant: the model holds the bits that the code accesses, as a signed number. The bits above
//! those never change.

/// The low bits of a value, as a signed number.
pub fn signed(value: i128, bits: u32) -> i64 {
    ((value << (128 - bits)) >> (128 - bits)) as i64
}

/// The same bits, as an unsigned one.
pub fn unsigned(value: i128, bits: u32) -> i128 {
    value & ((1 << bits) - 1)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Type {
    pub bits: u32,
    pub is_signed: bool,
}

/// They change no size.
const QUALIFIERS: [&str; 6] = ["signed", "unsigned", "volatile", "const", "_Atomic", "int"];

impl Type {
    pub const INT: Type = Type { bits: 32, is_signed: true };
    pub const LONG: Type = Type { bits: 64, is_signed: true };

    /// The type that one word names, such as `short` or `uint8_t`.
    fn named(word: &str, pointer_bits: u32) -> Option<Type> {
        let word = word.trim_start_matches("atomic_").trim_end_matches("_t");
        let bits = match word.strip_prefix('u').unwrap_or(word) {
            "bool" | "_Bool" | "char" | "int8" | "8" | "s8" => 8,
            "short" | "int16" | "16" | "s16" => 16,
            "int" | "int32" | "32" | "s32" | "atomic" => 32,
            "long" | "llong" | "int64" | "64" | "s64" | "atomic64" => 64,
            "intptr" | "size" | "ssize" => pointer_bits,
            _ => return None,
        };
        Some(Type { bits, is_signed: !word.starts_with('u') && word != "size" })
    }

    pub fn is_word(word: &str) -> bool {
        QUALIFIERS.contains(&word) || Type::named(word, 64).is_some()
    }

    /// The type that a declaration's words and stars make, or the word that is not known.
    pub fn declared<'s>(words: &[&'s str], pointer_bits: u32) -> Result<Type, &'s str> {
        if words.contains(&"*") {
            return Ok(Type { bits: pointer_bits, is_signed: false });
        }
        let mut kind = Type::INT;
        for &word in words.iter().filter(|it| !QUALIFIERS.contains(it)) {
            kind = Type::named(word, pointer_bits).ok_or(word)?;
        }
        Ok(Type { is_signed: kind.is_signed && !words.contains(&"unsigned"), ..kind })
    }

    /// The value that the type makes of these bits, as 64 bits again.
    pub fn read(self, value: i64) -> i64 {
        match self.is_signed {
            true => signed(value.into(), self.bits),
            false => unsigned(value.into(), self.bits) as i64,
        }
    }

    pub fn text(self, value: i64) -> String {
        if self.is_signed { value.to_string() } else { value.cast_unsigned().to_string() }
    }
}

/// What is known of a register or a memory cell.
#[derive(Clone, Copy, Debug)]
pub struct Storage {
    /// How many of its low bits the code accesses.
    pub bits: u32,
    pub kind: Type,
    /// All 64 bits of its start value.
    pub start: i64,
}

impl Storage {
    /// What the model holds of a value.
    pub fn held(self, value: i64) -> i64 {
        signed(value.into(), self.bits)
    }

    /// What a final state shows when the model holds this.
    pub fn shown(self, held: i64) -> i64 {
        let low = unsigned(-1, self.bits) as i64;
        self.kind.read(self.start & !low | held & low)
    }
}
