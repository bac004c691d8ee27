//! The grammar of formulas and terms, from the loosest operator to the tightest.
//!
//! The rarer rules are never inlined, which keeps the frames of the recursion small: the deepest
//! formula that is allowed must fit in wasm's stack.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::opt;
use nom::multi::{many0, separated_list0};
use nom::sequence::{delimited, preceded, terminated};

use super::hints;
use super::lexer::Kind;
use super::tokens::{Parsed, Tokens, expect, fail, lower, need, nested, slip, token, upper, word};
use super::tree::{Cell, Expr, ExprKind, Name, Quantifier};
use crate::model::{Op, Rational};
use crate::text::{Diagnostic, nearest, quote};

const FORMULA: &str = "a formula";
const TERM: &str = "a value";
const QUANTIFIERS: [&str; 4] = ["forall", "exists", "forall_other", "exists_other"];

type ParsedExpr<'t, 's> = Parsed<'t, 's, Expr<'s>>;

fn spanning<'t, 's>(
    start: Tokens<'t, 's>,
    rest: Tokens<'t, 's>,
    kind: ExprKind<'s>,
) -> ParsedExpr<'t, 's> {
    Ok((rest, Expr { kind, span: rest.since(start) }))
}

#[inline(never)]
fn required<'t, 's>(
    what: &'static str,
    parser: fn(Tokens<'t, 's>) -> ParsedExpr<'t, 's>,
    input: Tokens<'t, 's>,
) -> ParsedExpr<'t, 's> {
    expect(what, parser)(input)
}

/// A formula that must come next.
pub fn formula<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    expect(FORMULA, nested(implication))(input)
}

/// A term that must come next.
pub fn term<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    if input.peek().text == "if" {
        let error = Diagnostic::new("`if` joins formulas, not values", input.peek().span);
        return fail(error.with_help("write `X := case | condition : value | _ : value`"));
    }
    required(TERM, sum, input)
}

fn implication<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    let (rest, left) = disjunction(input)?;
    let join = match rest.peek().text {
        "=>" => ExprKind::Implies,
        "<=>" => ExprKind::Iff,
        _ => return Ok((rest, left)),
    };
    let (rest, right) = formula(rest.advance())?;
    spanning(input, rest, join(Box::new([left, right])))
}

fn disjunction<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    let or = |input| alt((word("||"), slip(&["or", "OR"], spelt_out))).parse(input);
    chain(input, conjunction, or, ExprKind::Or)
}

fn conjunction<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    let and = |input| alt((word("&&"), slip(&["and", "AND"], spelt_out))).parse(input);
    chain(input, prefixed, and, ExprKind::And)
}

fn spelt_out(typed: &str) -> String {
    let meant = if typed.eq_ignore_ascii_case("or") { "||" } else { "&&" };
    format!("`{typed}` is not an operator here: write `{meant}`")
}

/// One operand, or a list of several with `operator` between them.
fn chain<'t, 's>(
    input: Tokens<'t, 's>,
    operand: fn(Tokens<'t, 's>) -> ParsedExpr<'t, 's>,
    operator: fn(Tokens<'t, 's>) -> Parsed<'t, 's, Name<'s>>,
    join: fn(Vec<Expr<'s>>) -> ExprKind<'s>,
) -> ParsedExpr<'t, 's> {
    let (mut rest, mut next) = operand(input)?;
    // Not `many0`, which allocates even for the usual case of a lone operand.
    let mut operands = Vec::new();
    while let Ok((after, _)) = operator(rest) {
        operands.push(next);
        (rest, next) = required(FORMULA, operand, after)?;
    }
    if operands.is_empty() {
        return Ok((rest, next));
    }
    operands.push(next);
    spanning(input, rest, join(operands))
}

fn prefixed<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    match input.peek().text {
        "not" => negation(input),
        "if" => conditional(input),
        keyword if QUANTIFIERS.contains(&keyword) => quantifier(input),
        _ => comparison(input),
    }
}

#[inline(never)]
fn negation<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    let (rest, inner) = expect(FORMULA, nested(prefixed))(input.advance())?;
    spanning(input, rest, ExprKind::Not(Box::new(inner)))
}

#[inline(never)]
fn conditional<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    let (rest, test) = terminated(formula, need("then")).parse(input.advance())?;
    let (rest, then) = terminated(formula, need("else")).parse(rest)?;
    let (rest, otherwise) = expect(FORMULA, nested(prefixed))(rest)?;
    spanning(input, rest, ExprKind::If(Box::new([test, then, otherwise])))
}

#[inline(never)]
fn quantifier<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    let keyword = input.peek().text;
    let (rest, names) = binders(input.advance())?;
    let (rest, body) = formula(rest)?;
    let (universal, other) = (keyword.starts_with("forall"), keyword.ends_with("_other"));
    let quantifier = Quantifier { universal, other, names, body };
    spanning(input, rest, ExprKind::Quantifier(Box::new(quantifier)))
}

/// `i <> j.`
fn binders<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Vec<Name<'s>>> {
    let name = || expect(hints::PROCESS, lower);
    let (rest, (first, mut names)) = (name(), many0(preceded(word("<>"), name()))).parse(input)?;
    names.insert(0, first);
    if rest.peek().text == "." {
        return Ok((rest.advance(), names));
    }
    let help = "write `forall i. f`, or `forall i <> j. f` for two distinct processes";
    fail(hints::unexpected("`.`", rest).with_help(help))
}

fn comparison<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    let (rest, left) = sum(input)?;
    let (op, swapped) = match rest.peek().text {
        "=" => (Op::Eq, false),
        "<>" => (Op::Ne, false),
        "<" => (Op::Lt, false),
        "<=" => (Op::Le, false),
        ">" => (Op::Lt, true),
        ">=" => (Op::Le, true),
        _ => return Ok((rest, left)),
    };
    let (rest, right) = term(rest.advance())?;
    let sides = if swapped { [right, left] } else { [left, right] };
    spanning(input, rest, ExprKind::Compare(op, Box::new(sides)))
}

fn sum<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    mixed_chain(input, product, ["+", "-"], ExprKind::Sum)
}

fn product<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    mixed_chain(input, atom, ["*", "%"], ExprKind::Product)
}

/// One term, or a list of several, each with whether the second operator stands before it.
fn mixed_chain<'t, 's>(
    input: Tokens<'t, 's>,
    operand: fn(Tokens<'t, 's>) -> ParsedExpr<'t, 's>,
    operators: [&str; 2],
    join: fn(Vec<(bool, Expr<'s>)>) -> ExprKind<'s>,
) -> ParsedExpr<'t, 's> {
    let (mut rest, first) = operand(input)?;
    let mut operands = Vec::new();
    while operators.contains(&rest.peek().text) {
        let (after, next) = required(TERM, operand, rest.advance())?;
        operands.push((rest.peek().text == operators[1], next));
        rest = after;
    }
    if operands.is_empty() {
        return Ok((rest, first));
    }
    operands.insert(0, (false, first));
    spanning(input, rest, join(operands))
}

fn atom<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    let (next, after) = (input.peek(), input.advance());
    match (next.kind, next.text, after.peek().text) {
        (_, "(", _) => terminated(formula, need(")")).parse(after),
        (_, "-", _) => {
            let (rest, inner) = expect(TERM, nested(atom))(after)?;
            spanning(input, rest, ExprKind::Sum(vec![(true, inner)]))
        }
        (_, "true" | "false", _) => spanning(input, after, ExprKind::Const(next.text == "true")),
        (Kind::Number, ..) => number(input),
        (Kind::Upper, ..) | (Kind::Lower | Kind::Named, _, "@") => {
            let (rest, cell) = cell(input)?;
            spanning(input, rest, ExprKind::Cell(Box::new(cell)))
        }
        (Kind::Lower, _, "(") => call(input),
        _ => local(input),
    }
}

#[inline(never)]
fn call<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    let arguments = separated_list0(word(","), nested(implication));
    let (rest, (name, arguments)) =
        (lower, delimited(word("("), arguments, need(")"))).parse(input)?;
    let is_fence = name.text == "fence" && arguments.is_empty();
    spanning(
        input,
        rest,
        if is_fence { ExprKind::Fence } else { ExprKind::Call(Box::new(name), arguments) },
    )
}

/// A lower-case name on its own, or `#1`.
#[inline(never)]
fn local<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    let (rest, name) = process(input)?;
    let (typed, next) = (input.peek(), rest.peek());
    let error = || Diagnostic::new(format!("unknown name {}", quote(typed.text)), typed.span);
    if next.text == "[" {
        return fail(error().with_help("an array's name starts with an upper-case letter"));
    }
    if next.kind == Kind::Lower
        && rest.advance().peek().text == "."
        && nearest(typed.text, QUANTIFIERS).is_some()
    {
        return fail(error().suggest(typed.text, QUANTIFIERS));
    }
    Ok((rest, name))
}

fn process<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    let named = token(|next| next.kind == Kind::Named)
        .map(|it| ExprKind::Named(it.text[1..].parse().unwrap_or(usize::MAX)));
    let (rest, kind) = alt((named, lower.map(|it| ExprKind::Local(it.text)))).parse(input)?;
    spanning(input, rest, kind)
}

pub fn cell<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Cell<'s>> {
    let (rest, viewer) = opt(terminated(process, word("@")).map(Box::new)).parse(input)?;
    let (mut rest, name) = match viewer {
        Some(_) => expect(hints::VARIABLE, upper)(rest)?,
        None => upper(rest)?,
    };
    let mut indices = Vec::new();
    while rest.peek().text == if indices.is_empty() { "[" } else { "," } {
        let (after, next) = index(rest.advance())?;
        indices.push(next);
        rest = after;
    }
    if !indices.is_empty() {
        (rest, _) = need("]")(rest)?;
        if rest.peek().text == "[" {
            let error = Diagnostic::new("indices share one pair of brackets", rest.peek().span);
            return fail(error.with_help("write `M[p, q]`"));
        }
    }
    Ok((rest, Cell { viewer, name, indices, span: rest.since(input) }))
}

fn index<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    if input.peek().kind == Kind::Upper || input.advance().peek().text == "@" {
        return expect(hints::PROCESS, nested(atom))(input);
    }
    process(input).or_else(|_| {
        let error = hints::unexpected(hints::PROCESS, input);
        fail(match input.peek().kind {
            Kind::Number => error.with_help("with `number_procs`, `#1` names the first process"),
            _ => error,
        })
    })
}

#[inline(never)]
fn number<'t, 's>(input: Tokens<'t, 's>) -> ParsedExpr<'t, 's> {
    let next = input.peek();
    let Some(value) = exact(next.text) else {
        let message = format!("{} has more digits than fit in 64 bits", quote(next.text));
        return fail(Diagnostic::new(message, next.span).with_help("use at most 18 digits"));
    };
    spanning(input, input.advance(), ExprKind::Number { value, has_point: next.text.contains('.') })
}

/// The value of `12` or `0.25`, if its lowest terms fit in 64 bits.
fn exact(text: &str) -> Option<Rational> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let fraction = fraction.trim_end_matches('0');
    let numerator: i128 = format!("{whole}{fraction}").parse().ok()?;
    let denominator = 10i128.checked_pow(fraction.len().try_into().ok()?)?;
    let (numerator, denominator) = num_rational::Ratio::new(numerator, denominator).into_raw();
    Some(Rational::new_raw(numerator.try_into().ok()?, denominator.try_into().ok()?))
}
