//! `.cat` text to tokens, and the comments between them.

use nom::branch::alt;
use nom::bytes::complete::{tag, take, take_until, take_while};
use nom::character::complete::{digit1, satisfy};
use nom::combinator::recognize;
use nom::{IResult, Parser};

use crate::languages::cub::comment;
use crate::languages::tokens::{Kind, Token};
use crate::text::{Diagnostic, Span, is_blank};

/// The tokens, the last of which is [`Kind::End`], and the comments.
pub fn tokenize(source: &str) -> Result<(Vec<Token<'_>>, Vec<Span>), Diagnostic> {
    let (mut tokens, mut comments) = (Vec::new(), Vec::new());
    let mut input = source.trim_start_matches(is_blank);
    while let Ok((_, (kind, mut text))) = token(input) {
        let start = source.len() - input.len();
        let span = |text: &str| Span { start, end: start + text.len() };
        if input.starts_with("(*") {
            let open = Diagnostic::new("this comment is never closed", span("(*"));
            text = comment(input).map_err(|_| open.with_help("end it with `*)`"))?.1;
            comments.push(span(text));
        } else {
            tokens.push(Token { kind, text, span: span(text) });
        }
        input = input[text.len()..].trim_start_matches(is_blank);
    }
    let end = tokens.last().map_or(0, |last| last.span.end);
    tokens.push(Token { kind: Kind::End, text: "", span: Span { start: end, end } });
    Ok((tokens, comments))
}

fn token(input: &str) -> IResult<&str, (Kind, &str), ()> {
    let first = satisfy(|c| c.is_ascii_alphabetic() || c == '_');
    let name =
        recognize((first, take_while(|c: char| c.is_ascii_alphanumeric() || "-._".contains(c))));
    let quoted = recognize((tag("\""), take_until("\""), tag("\"")));
    alt((
        name.map(|text| (Kind::Lower, text)),
        digit1.map(|text| (Kind::Number, text)),
        alt((quoted, tag("^-1"), take(1usize))).map(|text| (Kind::Symbol, text)),
    ))
    .parse(input)
}
