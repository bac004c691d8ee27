//! The keywords of `.cub`, and the parsers of its single tokens.

use nom::Parser;

use super::hints;
use super::lexer::Kind;
use super::tree::Name;
pub use crate::languages::tokens::{Parsed, Stream, Stuck, Tokens, fail, nested, token, word};
use crate::text::Diagnostic;

/// The words that start a declaration, but for `weak`: plain Cubicle files may use that as a name.
pub const DECLARATION_KEYWORDS: [&str; 10] = [
    "transition",
    "unsafe",
    "init",
    "invariant",
    "predicate",
    "type",
    "var",
    "array",
    "const",
    "number_procs",
];

pub const OTHER_KEYWORDS: [&str; 15] = [
    "requires",
    "forall",
    "exists",
    "forall_other",
    "exists_other",
    "not",
    "if",
    "then",
    "else",
    "true",
    "false",
    "case",
    "let",
    "in",
    "_",
];

/// The name of a variable or a constructor.
pub fn upper<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Name<'s>> {
    token(|next| next.kind == Kind::Upper)(input)
}

/// The name of a process, a type, a predicate or a `let`.
pub fn lower<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Name<'s>> {
    token(|next| next.kind == Kind::Lower && !is_keyword(next.text))(input)
}

pub fn opens_a_declaration(text: &str) -> bool {
    DECLARATION_KEYWORDS.contains(&text) || text == "weak"
}

pub fn is_keyword(text: &str) -> bool {
    DECLARATION_KEYWORDS.contains(&text) || OTHER_KEYWORDS.contains(&text)
}

/// Makes a mismatch of `parser` a fault: "expected `what`, found ...".
pub fn expect<'t, 's: 't, T>(
    what: &'static str,
    mut parser: impl Parser<Tokens<'t, 's>, Output = T, Error = Stuck>,
) -> impl FnMut(Tokens<'t, 's>) -> Parsed<'t, 's, T> {
    move |input| match parser.parse(input) {
        Err(nom::Err::Error(_)) => fail(hints::unexpected(what, input)),
        result => result,
    }
}

/// A keyword or a symbol that must come next.
pub fn need<'t, 's: 't>(text: &'static str) -> impl Fn(Tokens<'t, 's>) -> Parsed<'t, 's, Name<'s>> {
    move |input| word(text)(input).or_else(|_| fail(hints::unexpected(&format!("`{text}`"), input)))
}

/// Takes any of the `typed` tokens for what was meant, and reports `message` about it.
pub fn slip<'t, 's: 't>(
    typed: &'static [&'static str],
    message: fn(&str) -> String,
) -> impl Fn(Tokens<'t, 's>) -> Parsed<'t, 's, Name<'s>> {
    move |input| {
        let (rest, found) = token(|next| typed.contains(&next.text))(input)?;
        input.report(Diagnostic::new(message(found.text), found.span));
        Ok((rest, found))
    }
}
