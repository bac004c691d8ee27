//! `.cub` text to tokens.
//!
//! A spelling borrowed from another language is reported and then read as what was meant, so that
//! one slip hides no other error.

use nom::branch::alt;
use nom::bytes::complete::{take, take_till, take_until, take_while};
use nom::character::complete::{char, digit0, digit1, satisfy};
use nom::combinator::{map_opt, not, opt, recognize, rest};
use nom::{IResult, Parser};

use super::tokens::is_keyword;
pub use crate::languages::tokens::{Kind, Token};
use crate::text::{Diagnostic, MAX_DIAGNOSTICS, Span, is_blank, quote};

/// The longest name or number. A predicate may have one looked up a great many times.
const MAX_WORD: usize = 250;

/// Longer ones come first.
const OPERATORS: [&str; 8] = ["<=>", ":=", "<>", "<=", ">=", "=>", "&&", "||"];

/// What people type, and what they mean. Longer ones come first.
const SLIPS: [(&str, &str); 25] = [
    ("===", "="),
    ("==>", "=>"),
    ("<->", "<=>"),
    ("==", "="),
    ("!=", "<>"),
    ("=<", "<="),
    ("->", "=>"),
    ("/\\", "&&"),
    ("\\/", "||"),
    ("&", "&&"),
    ("!", "not"),
    ("~", "not"),
    ("≠", "<>"),
    ("≤", "<="),
    ("≥", ">="),
    ("∧", "&&"),
    ("∨", "||"),
    ("¬", "not"),
    ("⇒", "=>"),
    ("⇔", "<=>"),
    ("∀", "forall"),
    ("∃", "exists"),
    ("≔", ":="),
    ("−", "-"),
    ("–", "-"),
];

type Lexed<'s, T> = IResult<&'s str, T, ()>;

/// The tokens of `source`, the last of which is [`Kind::End`]. `None` after a fault that there
/// is no reading past, such as a comment that never closes.
pub fn tokenize<'s>(source: &'s str, errors: &mut Vec<Diagnostic>) -> Option<Vec<Token<'s>>> {
    let mut tokens: Vec<Token> = Vec::with_capacity(source.len() / 4);
    let mut input = source.trim_start_matches(is_blank);
    while !input.is_empty() && errors.len() < MAX_DIAGNOSTICS {
        let start = source.len() - input.len();
        let span = |length| Span { start, end: start + length };
        let length = if input.starts_with("(*") {
            let Ok((_, text)) = comment(input) else {
                let help = "end it with `*)`; comments nest, so each `(*` inside needs one too";
                errors
                    .push(Diagnostic::new("this comment is never closed", span(2)).with_help(help));
                return None;
            };
            text.len()
        } else if input.starts_with('#') && awaits_comparison(&tokens, input) {
            errors.extend(misspelling(Kind::Symbol, "#", "<>", span(1)));
            tokens.push(Token { kind: Kind::Symbol, text: "<>", span: span(1) });
            1
        } else if let Ok((_, text)) = foreign_comment(input) {
            let opener = if text.starts_with('#') { "#" } else { &text[..2] };
            let message = format!("`{opener}` does not start a comment");
            let help = "write comments between `(*` and `*)`";
            errors.push(Diagnostic::new(message, span(opener.len())).with_help(help));
            text.len()
        } else {
            let (_, (kind, typed, text)) = token(input).ok()?;
            let span = span(typed.len());
            if typed.len() > MAX_WORD {
                let message =
                    format!("this word is longer than the limit of {MAX_WORD} characters");
                errors.push(Diagnostic::new(message, span));
                return None;
            }
            errors.extend(misspelling(kind, typed, text, span));
            tokens.push(Token { kind, text, span });
            typed.len()
        };
        input = input[length..].trim_start_matches(is_blank);
    }
    let end = tokens.last().map_or(0, |last| last.span.end);
    tokens.push(Token { kind: Kind::End, text: "", span: Span { start: end, end } });
    input.is_empty().then_some(tokens)
}

/// Whether a formula has just begun with a term. There `#` is TLA+'s "not equal", and no comment.
fn awaits_comparison(tokens: &[Token], rest: &str) -> bool {
    let is_operand = |it: &Token| it.kind != Kind::Symbol && !is_keyword(it.text) || it.text == "]";
    let is_in_term =
        |it: &&Token| is_operand(it) || ["[", ",", "@", "+", "-", "*", "%"].contains(&it.text);
    let before = tokens.iter().rev().take(MAX_WORD).find(|it| !is_in_term(it));
    let opens_a_formula = before.is_some_and(|it| match it.text {
        // A bar also parts constructors, but those have no `:` after them.
        "|" => rest.chars().take_while(|&c| c != '\n').any(|c| c == ':'),
        text => {
            ["{", "(", ".", "&&", "||", "=>", "<=>", "not", "if", "then", "else"].contains(&text)
        }
    });
    tokens.last().is_some_and(is_operand) && opens_a_formula
}

fn misspelling(kind: Kind, typed: &str, meant: &str, span: Span) -> Option<Diagnostic> {
    if typed != meant {
        let message = format!("`{typed}` is not an operator here: write `{meant}`");
        Some(Diagnostic::new(message, span))
    } else if kind != Kind::Symbol && !typed.is_ascii() {
        let error = Diagnostic::new(format!("{} is not a valid name", quote(typed)), span);
        Some(error.with_help("a name has only the letters A to Z and a to z, digits and `_`"))
    } else {
        None
    }
}

/// A token's kind, its text as typed, and its text as meant.
fn token(input: &str) -> Lexed<'_, (Kind, &str, &str)> {
    let word = |first: fn(char) -> bool| {
        recognize((satisfy(first), take_while(|c: char| c.is_alphanumeric() || c == '_')))
    };
    let as_typed = |kind| move |text| (kind, text, text);
    alt((
        word(char::is_uppercase).map(as_typed(Kind::Upper)),
        word(|c| c.is_alphabetic() || c == '_').map(as_typed(Kind::Lower)),
        recognize((digit1, opt((char('.'), digit0)))).map(as_typed(Kind::Number)),
        recognize((char('#'), digit1)).map(as_typed(Kind::Named)),
        map_opt(take(1usize), |first| {
            let starts = |text: &str| text.starts_with(first) && input.starts_with(text);
            let operator = OPERATORS.into_iter().find(|it| starts(it)).map(|it| (it, it));
            let slip = || SLIPS.into_iter().find(|(typed, _)| starts(typed));
            let (typed, meant) = operator.or_else(slip).unwrap_or((first, first));
            Some((Kind::Symbol, typed, meant))
        }),
    ))
    .parse(input)
}

/// The text after the blanks and `(* ... *)` comments that open it. An open comment runs to the end.
pub fn skip_comments(source: &str) -> &str {
    let mut input = source.trim_start_matches(is_blank);
    while input.starts_with("(*") {
        input = comment(input).map_or("", |it| it.0).trim_start_matches(is_blank);
    }
    input
}

/// `(* ... *)`. It counts the depth rather than recursing, so any depth is safe.
pub fn comment(input: &str) -> Lexed<'_, &str> {
    let (mut left, mut depth) = (&input[2..], 1usize);
    while depth > 0 {
        (left, _) = take_till(|c| c == '(' || c == '*').parse(left)?;
        let (after, change) = alt((
            (char('('), char('*')).map(|_| 1),
            (char('*'), char(')')).map(|_| -1),
            take(1usize).map(|_| 0),
        ))
        .parse(left)?;
        (left, depth) = (after, depth.saturating_add_signed(change));
    }
    Ok((left, &input[..input.len() - left.len()]))
}

/// A comment as C or Python would write it.
fn foreign_comment(input: &str) -> Lexed<'_, &str> {
    let line = || take_till(|c| c == '\n' || c == '\r');
    alt((
        recognize((char('/'), char('/'), line())),
        recognize((char('/'), char('*'), alt((recognize((take_until("*/"), take(2usize))), rest)))),
        recognize((char('#'), not(digit1), line())),
    ))
    .parse(input)
}
