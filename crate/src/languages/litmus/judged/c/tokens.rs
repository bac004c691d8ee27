//! The words and symbols of a C thread.
//!
//! Invariant: each parser skips the blanks before its token, and none after it.

use nom::bytes::complete::{tag, take_while1};
use nom::combinator::verify;
use nom::{Offset, Parser};

use crate::languages::litmus::syntax::{Fault, Parsed};
use crate::text::is_blank;

pub fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// Unlike the rest of a test's tokens, these take `(*` for no comment.
pub fn symbol<'s>(text: &'static str) -> impl Fn(&'s str) -> Parsed<'s, &'s str> {
    move |input| tag(text)(input.trim_start_matches(is_blank))
}

pub fn name(input: &str) -> Parsed<'_, &str> {
    verify(take_while1(is_word), |it: &str| !it.starts_with(|c: char| c.is_ascii_digit()))
        .parse(input.trim_start_matches(is_blank))
}

pub fn need<'s>(input: &'s str, text: &'static str) -> Result<&'s str, nom::Err<Fault<'s>>> {
    symbol(text)(input)
        .map(|it| it.0)
        .map_err(|_| nom::Err::Failure(Fault::expected(&format!("`{text}`"), input)))
}

pub fn between<'s>(start: &'s str, rest: &'s str) -> &'s str {
    start[..start.offset(rest)].trim_start_matches(is_blank)
}
