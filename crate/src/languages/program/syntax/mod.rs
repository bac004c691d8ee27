//! A program's text to a syntax tree, with nom.
//!
//! Invariant: all recursion goes through `nested`, and a chain of operators is a list, so no tree is
//! deeper than the limit on nesting allows.

mod declaration;
mod expression;
pub mod habits;
mod lexer;
mod statement;
pub mod tree;

use nom::Parser;

pub use self::declaration::parse;
pub use self::lexer::scan;
use crate::languages::tokens::{Kind, Name, Parsed, Stuck, Tokens, fail, token, word};

const KEYWORDS: [&str; 25] = [
    "shared", "const", "enum", "threads", "thread", "final", "void", "bool", "int", "if", "else",
    "while", "do", "for", "loop", "break", "continue", "return", "goto", "atomic", "critical",
    "true", "false", "me", "none",
];

fn is_keyword(text: &str) -> bool {
    KEYWORDS.contains(&text)
}

fn name<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Name<'s>> {
    token(|next| matches!(next.kind, Kind::Lower | Kind::Upper) && !is_keyword(next.text))(input)
}

fn type_name<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Name<'s>> {
    token(|next| ["bool", "int", "thread"].contains(&next.text))(input).or_else(|_| name(input))
}

/// Makes a mismatch of `parser` a fault: "expected `what`, found ...".
fn expect<'t, 's: 't, T>(
    what: &'static str,
    mut parser: impl Parser<Tokens<'t, 's>, Output = T, Error = Stuck>,
) -> impl FnMut(Tokens<'t, 's>) -> Parsed<'t, 's, T> {
    move |input| match parser.parse(input) {
        Err(nom::Err::Error(_)) => fail(habits::unexpected(what, input)),
        result => result,
    }
}

/// A keyword or a symbol that must come next.
fn need<'t, 's: 't>(text: &'static str) -> impl Fn(Tokens<'t, 's>) -> Parsed<'t, 's, Name<'s>> {
    move |input| {
        word(text)(input).or_else(|_| fail(habits::unexpected(&format!("`{text}`"), input)))
    }
}
