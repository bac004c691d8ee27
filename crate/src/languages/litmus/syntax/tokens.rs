//! The words, numbers and blanks of a litmus test, and how its parsers fail.
//!
//! Invariant: a token parser skips the blanks and comments before it, never those after.

use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_while};
use nom::character::complete::{digit1, hex_digit1, one_of, satisfy};
use nom::combinator::{opt, recognize, verify};
use nom::error::{ErrorKind, ParseError};
use nom::sequence::preceded;
use nom::{Err, IResult, Offset, Parser};

use crate::text::{Diagnostic, Span, is_blank, quote};

pub type Parsed<'s, T> = IResult<&'s str, T, Fault<'s>>;

/// Where a slice of the source lies in it.
pub fn span_in(source: &str, part: &str) -> Span {
    let start = source.offset(part);
    Span { start, end: start + part.len() }
}

/// A [`Diagnostic`] that points at a slice of the source.
#[derive(Clone, Debug)]
pub struct Fault<'s> {
    pub at: &'s str,
    diagnostic: Diagnostic,
}

impl<'s> Fault<'s> {
    pub fn new(at: &'s str, message: impl Into<String>) -> Self {
        Fault { at, diagnostic: Diagnostic::new(message, Span::default()) }
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Fault { diagnostic: self.diagnostic.with_help(help), ..self }
    }

    pub fn suggest<'a>(self, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        Fault { diagnostic: self.diagnostic.suggest(self.at, candidates), ..self }
    }

    pub fn placed_in(self, source: &str) -> Diagnostic {
        Diagnostic { span: span_in(source, self.at), ..self.diagnostic }
    }

    pub fn fail<T>(self) -> Parsed<'s, T> {
        Err(Err::Failure(self))
    }

    /// "expected `what`, found ...", at the next token.
    pub fn expected(what: &str, input: &'s str) -> Self {
        let rest = blank(input).map_or(input, |(rest, ())| rest);
        match word(rest).map(|it| it.1).ok().or(rest.chars().next().map(|c| &rest[..c.len_utf8()]))
        {
            Some(found) => Fault::new(found, format!("expected {what}, found {}", quote(found))),
            None => Fault::new(&input[..0], format!("expected {what}, but the test ends here")),
        }
    }
}

impl<'s> ParseError<&'s str> for Fault<'s> {
    fn from_error_kind(input: &'s str, _: ErrorKind) -> Self {
        Fault::new(&input[..0], String::new())
    }

    fn append(_: &'s str, _: ErrorKind, other: Self) -> Self {
        other
    }
}

/// Makes it an error, in these words, if the parser does not apply.
pub fn expect<'s, T>(
    what: &'static str,
    mut parser: impl Parser<&'s str, Output = T, Error = Fault<'s>>,
) -> impl FnMut(&'s str) -> Parsed<'s, T> {
    move |input| match parser.parse(input) {
        Err(Err::Error(_)) => Fault::expected(what, input).fail(),
        other => other,
    }
}

/// White space and comments, which nest.
pub fn blank(mut input: &str) -> Parsed<'_, ()> {
    loop {
        input = input.trim_start_matches(is_blank);
        if !input.starts_with("(*") {
            return Ok((input, ()));
        }
        let (mut depth, mut at) = (1, 2);
        while depth > 0 {
            match input.as_bytes().get(at..at + 2) {
                Some(b"(*") => (depth, at) = (depth + 1, at + 2),
                Some(b"*)") => (depth, at) = (depth - 1, at + 2),
                Some(_) => at += 1,
                None => {
                    let fault = Fault::new(&input[..2], "this comment is never closed");
                    return fault.with_help("end it with `*)`").fail();
                }
            }
        }
        input = &input[at..];
    }
}

pub fn symbol<'s>(text: &'static str) -> impl FnMut(&'s str) -> Parsed<'s, &'s str> {
    move |input| preceded(blank, tag(text)).parse(input)
}

pub fn word(input: &str) -> Parsed<'_, &str> {
    let first = satisfy(|c| c.is_ascii_alphabetic() || "_%.".contains(c));
    let rest = take_while(|c: char| c.is_ascii_alphanumeric() || "_.".contains(c));
    preceded(blank, recognize((first, rest))).parse(input)
}

pub fn keyword<'s>(text: &'static str) -> impl FnMut(&'s str) -> Parsed<'s, &'s str> {
    move |input| verify(word, |it: &str| it.eq_ignore_ascii_case(text)).parse(input)
}

/// `3`, `-1`, `0x1f`, each with or without `$`. It may be signed or unsigned, and gives its 64 bits.
pub fn number(input: &str) -> Parsed<'_, i64> {
    let (start, _) = (blank, opt(tag("$"))).parse(input)?;
    let hexadecimal = preceded(tag_no_case("0x"), hex_digit1).map(|digits| (digits, 16));
    let digits = alt((hexadecimal, digit1.map(|digits| (digits, 10))));
    let (rest, (sign, (digits, radix))) = (opt(one_of("+-")), digits).parse(start)?;
    let size = u64::from_str_radix(digits, radix).ok();
    match size.and_then(|it| {
        if sign == Some('-') { 0_i64.checked_sub_unsigned(it) } else { Some(it.cast_signed()) }
    }) {
        Some(value) => Ok((rest, value)),
        None => Fault::new(digits, format!("{} is too large", quote(digits)))
            .with_help("a value must fit in 64 bits")
            .fail(),
    }
}

/// `+ 8` or `- 8`.
pub fn displacement(input: &str) -> Parsed<'_, i64> {
    let below = preceded(symbol("-"), number).map(i64::wrapping_neg);
    alt((preceded(symbol("+"), number), below)).parse(input)
}
