//! A program's text to tokens.
//!
//! Invariant: it refuses only what there is no reading past. Any other stray character is a token,
//! so that the parser can say what was meant by it.

use nom::branch::alt;
use nom::bytes::complete::{tag, take, take_till, take_until, take_while};
use nom::character::complete::satisfy;
use nom::combinator::{map_opt, recognize, rest};
use nom::{IResult, Parser};

use crate::languages::tokens::{Kind, Token};
use crate::text::{Diagnostic, Span, is_blank, quote};

/// The longest name or number.
const MAX_WORD: usize = 100;

/// Those that the language lacks are here too, to be refused as a whole. Longer ones come first.
const OPERATORS: [&str; 25] = [
    "===", "!==", "==", "!=", "<=", ">=", "&&", "||", "++", "--", "+=", "-=", "*=", "/=", "%=",
    "|=", "&=", "^=", "<<", ">>", "->", "::", ":=", "<>", "..",
];

type Lexed<'s, T> = IResult<&'s str, T, ()>;

/// The tokens of `source`, without its comments. An open comment is one token, to the end.
pub fn scan(source: &str) -> impl Iterator<Item = Token<'_>> {
    let mut input = source;
    std::iter::from_fn(move || {
        input = input.trim_start_matches(is_blank);
        while let Ok((after, _)) = comment(input) {
            input = after.trim_start_matches(is_blank);
        }
        let start = source.len() - input.len();
        let (kind, text);
        (input, (kind, text)) = token(input).ok()?;
        Some(Token { kind, text, span: Span { start, end: start + text.len() } })
    })
}

/// The tokens of `source`, the last of which is [`Kind::End`].
pub fn tokenize(source: &str) -> Result<Vec<Token<'_>>, Diagnostic> {
    let mut tokens: Vec<_> = scan(source).map(checked).collect::<Result<_, _>>()?;
    let end = tokens.last().map_or(0, |last| last.span.end);
    tokens.push(Token { kind: Kind::End, text: "", span: Span { start: end, end } });
    Ok(tokens)
}

fn checked(token: Token) -> Result<Token, Diagnostic> {
    let Token { kind, text, span } = token;
    if text.starts_with("/*") {
        let opener = Span { end: span.start + 2, ..span };
        Err(Diagnostic::new("this comment is never closed", opener).with_help("end it with `*/`"))
    } else if text == "\0" {
        Err(Diagnostic::new("this is not plain text: it holds a zero byte", span)
            .with_help("save the program as plain text, from a text editor"))
    } else if text.len() > MAX_WORD {
        let message = format!("this word is longer than the limit of {MAX_WORD} characters");
        Err(Diagnostic::new(message, span))
    } else if kind != Kind::Symbol && !text.is_ascii() {
        Err(Diagnostic::new(format!("{} is not a valid name", quote(text)), span)
            .with_help("a name has only the letters A to Z and a to z, digits and `_`"))
    } else {
        Ok(token)
    }
}

fn comment(input: &str) -> Lexed<'_, &str> {
    alt((
        recognize((tag("//"), take_till(|c| c == '\n' || c == '\r'))),
        recognize((tag("/*"), take_until("*/"), take(2usize))),
    ))
    .parse(input)
}

fn token(input: &str) -> Lexed<'_, (Kind, &str)> {
    let word = |first: fn(char) -> bool, kind| {
        recognize((satisfy(first), take_while(|c: char| c.is_alphanumeric() || c == '_')))
            .map(move |text| (kind, text))
    };
    let symbol = |first| {
        let operator = OPERATORS.into_iter().find(|it| input.starts_with(it));
        Some(operator.unwrap_or(first))
    };
    let (_, found) = alt((
        word(char::is_uppercase, Kind::Upper),
        word(|c| c.is_alphabetic() || c == '_', Kind::Lower),
        word(|c| c.is_ascii_digit(), Kind::Number),
        recognize((tag("/*"), rest)).map(|text| (Kind::Symbol, text)),
        map_opt(take(1usize), symbol).map(|text| (Kind::Symbol, text)),
    ))
    .parse(input)?;
    Ok((&input[found.1.len()..], found))
}
