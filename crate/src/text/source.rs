//! Source text as people save it: its encoding, its size, its blanks and its line ends.
//!
//! Invariant: nothing rewrites a text once it is decoded, so a span always points into the very
//! text that the user sees.

use std::borrow::Cow;

use super::Diagnostic;

/// The longest source, in bytes of UTF-8.
pub const MAX_SOURCE_BYTES: usize = 1 << 20;

/// What Windows-1252 puts at 0x80 to 0x9F. Everywhere else it agrees with Latin-1.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

/// Turns a file's bytes into text, without its byte-order mark.
///
/// It reads UTF-8, UTF-16 and UTF-32, and takes any byte that is not valid UTF-8 as Windows-1252.
/// That guess cannot change a verdict, since only comments and blanks may be other than ASCII.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest),
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        // With no mark, the zero half of a first ASCII character gives UTF-16 away.
        [1..=0xFF, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=0xFF, ..] => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    }
}

fn utf8(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let legacy = |&byte: &u8| match byte {
        0x80..=0x9F => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(byte),
    };
    let chunks = bytes.utf8_chunks();
    chunks.flat_map(|it| it.valid().chars().chain(it.invalid().iter().map(legacy))).collect()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Cow<'static, str> {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    char::decode_utf16(units).map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Cow<'static, str> {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    units.map(|it| char::from_u32(it).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Whether a character only separates words. Slides and web pages bring the invisible ones.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{1A}')
}

/// Refuses a source that is longer than [`MAX_SOURCE_BYTES`].
pub fn check_size(source: &str) -> Result<(), Diagnostic> {
    if source.len() <= MAX_SOURCE_BYTES {
        return Ok(());
    }
    let message = format!("the text is longer than the limit of {} MB", MAX_SOURCE_BYTES >> 20);
    Err(Diagnostic::new(message, Span::default())
        .with_help("check that this is the file you meant: real models are far shorter"))
}

/// A range of bytes in the source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

/// Replace `span` by `insert`.
#[derive(Clone, Debug, PartialEq)]
pub struct Edit {
    pub span: Span,
    pub insert: String,
}

/// A place in a text, counted in the ways that people and editors count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// From 1. LF, CRLF and a lone CR each end a line.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    /// From 0, in UTF-16 code units from the start of the text, as JavaScript indexes it.
    pub utf16: usize,
}

impl Position {
    /// The place of the byte at `offset`.
    pub fn of(source: &str, offset: usize) -> Self {
        let mut position = Position { line: 1, column: 1, utf16: 0 };
        for (at, c) in source.char_indices().take_while(|&(at, _)| at < offset) {
            position.utf16 += c.len_utf16();
            match c {
                '\r' if source[at + 1..].starts_with('\n') => {}
                '\n' | '\r' => (position.line, position.column) = (position.line + 1, 1),
                '\u{FEFF}' if at == 0 => {}
                _ => position.column += 1,
            }
        }
        position
    }
}
