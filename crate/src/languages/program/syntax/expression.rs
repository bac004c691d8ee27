//! The grammar of expressions, with C's precedence.

use nom::Parser;
use nom::multi::separated_list0;
use nom::sequence::{preceded, terminated};

use super::habits::{habit, unexpected};
use super::tree::{Expr, ExprKind};
use super::{expect, name, need};
use crate::languages::tokens::{Kind, Parsed, Tokens, fail, nested, word};
use crate::text::{Diagnostic, quote};

/// Loosest first.
const LEVELS: [&[&str]; 6] =
    [&["||"], &["&&"], &["==", "!="], &["<", "<=", ">", ">="], &["+", "-"], &["*", "%"]];

type ParsedExpr<'t, 's> = Parsed<'t, 's, Expr<'s>>;

fn spanning<'t, 's>(
    start: Tokens<'t, 's>,
    rest: Tokens<'t, 's>,
    kind: ExprKind<'s>,
) -> ParsedExpr<'t, 's> {
    Ok((rest, Expr { kind, span: rest.since(start) }))
}

/// An expression that must come next.
pub fn expression<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    nested(conditional)(input)
}

fn conditional<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    let (rest, test) = chain(input, 0)?;
    if rest.peek().text != "?" {
        return Ok((rest, test));
    }
    let (rest, (then, _, otherwise)) = (expression, need(":"), expression).parse(rest.advance())?;
    spanning(input, rest, ExprKind::Conditional(Box::new([test, then, otherwise])))
}

/// Operands joined by operators of this level or tighter ones.
fn chain<'t, 's>(input: Tokens<'t, 's>, loosest: usize) -> ParsedExpr<'t, 's> {
    let level_of = |at: Tokens| LEVELS.iter().position(|it| it.contains(&at.peek().text));
    let (mut rest, mut left) = prefixed(input)?;
    while let Some(level) = level_of(rest).filter(|&level| level >= loosest) {
        let mut operands = Vec::new();
        while level_of(rest) == Some(level) {
            let (operator, operand) = (rest.peek().name(), chain(rest.advance(), level + 1)?);
            operands.push((operator, operand.1));
            rest = operand.0;
        }
        (rest, left) = spanning(input, rest, ExprKind::Chain(Box::new(left), operands))?;
    }
    Ok((rest, left))
}

pub fn prefixed<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    let join = match input.peek().text {
        "!" => ExprKind::Not,
        "-" => ExprKind::Minus,
        "(" => {
            let (rest, inner) = terminated(expression, need(")")).parse(input.advance())?;
            return spanning(input, rest, inner.kind);
        }
        _ => return primary(input),
    };
    let (rest, inner) = nested(prefixed)(input.advance())?;
    spanning(input, rest, join(Box::new(inner)))
}

#[inline(never)] // Keeps its locals out of the frames of the recursion.
fn primary<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    let next = input.peek();
    if next.kind == Kind::Number {
        return number(input);
    }
    if ["true", "false", "me", "none"].contains(&next.text) {
        return spanning(input, input.advance(), ExprKind::Name(next.text));
    }
    let (rest, first) = expect("a value", name)(input)?;
    let (rest, kind) = match rest.peek().text {
        "[" => {
            let (rest, index) = terminated(expression, need("]")).parse(rest.advance())?;
            if rest.peek().text == "[" {
                let error = Diagnostic::new("an array has one index", rest.peek().span);
                return fail(error.with_help("use one longer array, as in `a[2 * i + j]`"));
            }
            (rest, ExprKind::Index(first, Box::new(index)))
        }
        "(" => {
            let (rest, list) = match (arguments(rest.advance()), habit(first.text, first.span)) {
                // `printf("...")` is better told by its name than by its quotation mark.
                (Err(_), Some(error)) => fail(error),
                (parsed, _) => parsed,
            }?;
            (rest, ExprKind::Call(first, list))
        }
        "." => {
            let (rest, field) = preceded(word("."), expect("a name", name)).parse(rest)?;
            if ["(", "."].contains(&rest.peek().text) {
                let known = habit(first.text, first.span).or_else(|| habit(field.text, field.span));
                return fail(known.unwrap_or_else(|| {
                    Diagnostic::new("there are no methods", field.span)
                        .with_help("pass the variable first, as in `fetch_add(x, 1)`")
                }));
            }
            (rest, ExprKind::Field(first, field))
        }
        "::" => return fail(unexpected("an operator", rest)),
        _ => (rest, ExprKind::Name(first.text)),
    };
    spanning(input, rest, kind)
}

/// What follows a call's `(`.
fn arguments<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Vec<Expr<'s>>> {
    if input.peek().text == ")" {
        return Ok((input.advance(), Vec::new()));
    }
    terminated(separated_list0(word(","), expression), need(")")).parse(input)
}

fn number<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    let (next, rest) = (input.peek(), input.advance());
    let (digits, radix) = next.text.strip_prefix("0x").map_or((next.text, 10), |it| (it, 16));
    let (message, help) = match i64::from_str_radix(digits, radix) {
        Ok(_) if rest.peek().text == "." && rest.advance().peek().kind == Kind::Lower => (
            "is not the name of a thread",
            "name it, as in `thread writer { ... }`, and in `final` its local `r` is `writer.r`",
        ),
        Ok(_) if rest.peek().text == "." => ("is not whole", "the one type of numbers is `int`"),
        // C would read it in base 8.
        Ok(8..) if radix == 10 && digits.starts_with('0') => ("starts with 0", "remove the zero"),
        Ok(value) => return spanning(input, rest, ExprKind::Number(value)),
        Err(_) if !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix)) => {
            ("does not fit in 64 bits", "use a smaller number")
        }
        Err(_) => ("is not a number", "a number has digits only, and a name starts with a letter"),
    };
    fail(Diagnostic::new(format!("{} {message}", quote(next.text)), next.span).with_help(help))
}
