//! The grammar of statements.

use nom::Parser;
use nom::combinator::{opt, peek};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded, terminated};

use super::expression::{expression, prefixed};
use super::habits::{foreign, habit, pointer, unexpected};
use super::tree::{Block, Body, Expr, ExprKind, Kind, Name, Start, Statement, Variable};
use super::{expect, name, need, type_name};
use crate::languages::tokens::{self, Parsed, Tokens, fail, nested, token, word};
use crate::text::{Diagnostic, Span, quote};

/// A statement, with its site if that is not the whole of it.
type ParsedKind<'t, 's> = Parsed<'t, 's, (Kind<'s>, Option<Span>)>;

pub fn block<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Block<'s>> {
    let (mut rest, open) = need("{")(input)?;
    let mut statements = Vec::new();
    while rest.peek().text != "}" {
        if rest.peek().kind == tokens::Kind::End {
            let error = Diagnostic::new("this `{` is never closed", open.span);
            return fail(error.with_help("add a `}` where its block ends"));
        }
        let next;
        (rest, next) = nested(statement)(rest)?;
        statements.push(next);
    }
    Ok((rest.advance(), Block { statements, close: rest.peek().span }))
}

fn body<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Body<'s>> {
    nested(statement).map(Box::new).parse(input)
}

fn condition<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Expr<'s>> {
    delimited(need("("), expression, need(")")).parse(input)
}

fn statement<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Statement<'s>> {
    let (first, after) = (input.peek(), input.advance());
    let ended = |(rest, kind)| need(";")(rest).map(|(rest, _)| (rest, (kind, None)));
    let headed = |(rest, kind)| (rest, (kind, Some(first.span)));
    let (rest, (kind, site)) = match first.text {
        ";" => ended((input, Kind::Empty)),
        "{" => block.map(Kind::Block).parse(input).map(headed),
        "if" => conditional(input),
        "while" | "loop" | "do" => repetition(input),
        "for" => counting(input),
        "break" => ended((after, Kind::Break)),
        "continue" => ended((after, Kind::Continue)),
        "return" if after.peek().text == ";" => ended((after, Kind::Return(None))),
        "return" => expression.map(|it| Kind::Return(Some(it))).parse(after).and_then(ended),
        "goto" => expect("a label", name).map(Kind::Goto).parse(after).and_then(ended),
        "atomic" => block.map(|it| (Kind::Atomic(it), None)).parse(after),
        "critical" => critical(input),
        _ if after.peek().text == ":" => labelled(input),
        _ => simple(input).and_then(ended),
    }?;
    let span = rest.since(input);
    Ok((rest, Statement { kind, span, site: site.unwrap_or(span) }))
}

#[inline(never)] // Keeps its locals out of the frames of the recursion, as do the next ones.
fn conditional<'t, 's>(input: Tokens<'t, 's>) -> ParsedKind<'t, 's> {
    let (head, test) = condition(input.advance())?;
    let (rest, (then, otherwise)) = (body, opt(preceded(word("else"), body))).parse(head)?;
    Ok((rest, (Kind::If(test, then, otherwise), Some(head.since(input)))))
}

#[inline(never)]
fn repetition<'t, 's>(input: Tokens<'t, 's>) -> ParsedKind<'t, 's> {
    let (head, test) = match input.peek().text {
        "while" => condition.map(Some).parse(input.advance())?,
        "loop" => (input.advance(), None),
        _ => {
            let (foot, body) = body(input.advance())?;
            let (rest, test) = delimited(need("while"), condition, need(";")).parse(foot)?;
            return Ok((rest, (Kind::Do(body, test), Some(rest.since(foot)))));
        }
    };
    let (rest, body) = body(head)?;
    // A loop that only waits reads best whole.
    let site = body.children().is_empty() && matches!(body.kind, Kind::Block(_) | Kind::Empty);
    let kind = Kind::Loop { first: Vec::new(), test, each: Vec::new(), body };
    Ok((rest, (kind, Some(if site { rest } else { head }.since(input)))))
}

#[inline(never)]
fn counting<'t, 's>(input: Tokens<'t, 's>) -> ParsedKind<'t, 's> {
    let (inside, _) = word("(")(input.advance()).or_else(|_| {
        fail(Diagnostic::new("a `for` has its head in parentheses", input.peek().span).with_help(
            "write `for (int i = 0; i < 3; i++)`, or `for (q in others)` to visit the threads",
        ))
    })?;
    let over = token(|next| ["in", ":"].contains(&next.text));
    if let Ok((rest, (_, variable, _))) = (opt(word("thread")), name, over).parse(inside) {
        let range = token(|next| ["others", "threads"].contains(&next.text));
        let (head, range) =
            terminated(expect("`others` or `threads`", range), need(")")).parse(rest)?;
        let (rest, body) = body(head)?;
        return Ok((rest, (Kind::ForIn(variable, range, body), Some(head.since(input)))));
    }
    let (rest, first) = clauses(inside, ";")?;
    let (rest, test) =
        if rest.peek().text == ";" { (rest, None) } else { expression.map(Some).parse(rest)? };
    let (head, each) = clauses(need(";")(rest)?.0, ")")?;
    let (rest, body) = body(head)?;
    Ok((rest, (Kind::Loop { first, test, each, body }, Some(head.since(input)))))
}

/// The first or the last part of a `for`, and what closes it.
fn clauses<'t, 's>(
    input: Tokens<'t, 's>,
    close: &'static str,
) -> Parsed<'t, 's, Vec<Statement<'s>>> {
    let clause = |start| {
        let (rest, kind) = simple(start)?;
        Ok((rest, Statement { kind, span: rest.since(start), site: rest.since(start) }))
    };
    if input.peek().text == close {
        return Ok((input.advance(), Vec::new()));
    }
    terminated(separated_list1(word(","), clause), need(close)).parse(input)
}

#[inline(never)]
fn critical<'t, 's>(input: Tokens<'t, 's>) -> ParsedKind<'t, 's> {
    let after = input.advance();
    if after.peek().text == "{" {
        return block.map(|it| (Kind::Critical(it), Some(input.peek().span))).parse(after);
    }
    let (rest, _) = word(";")(after).or_else(|_| {
        fail(unexpected("`;` or `{`", after).with_help("write `critical;` or `critical { ... }`"))
    })?;
    Ok((rest, (Kind::Critical(Block { statements: Vec::new(), close: rest.since(input) }), None)))
}

#[inline(never)]
fn labelled<'t, 's>(input: Tokens<'t, 's>) -> ParsedKind<'t, 's> {
    let (rest, label) = terminated(expect("a statement", name), word(":")).parse(input)?;
    let nothing = Statement { kind: Kind::Empty, span: label.span, site: label.span };
    let (rest, body) =
        if rest.peek().text == "}" { (rest, Box::new(nothing)) } else { body(rest)? };
    Ok((rest, (Kind::Labelled(label, body), Some(label.span))))
}

/// A declaration, an assignment or a call, without its `;`.
#[inline(never)]
fn simple<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Kind<'s>> {
    let first = input.peek();
    let sign = |operator: &str| Some(if operator.starts_with('+') { 1 } else { -1 });
    let one = |span| Expr { kind: ExprKind::Number(1), span };
    match first.text {
        "++" | "--" => {
            let step = |target| Kind::Assign(target, sign(first.text), one(first.span));
            return prefixed.map(step).parse(input.advance());
        }
        "const" => return declaration(input.advance()),
        "bool" | "int" | "thread" => return declaration(input),
        "shared" | "enum" | "threads" | "final" | "void" => {
            let message =
                format!("{} stands only at the top, outside all blocks", quote(first.text));
            let help = "move it there, or close the block before it with `}`";
            return fail(Diagnostic::new(message, first.span).with_help(help));
        }
        _ if (name, peek(type_name)).parse(input).is_ok() => return declaration(input),
        _ => {}
    }
    expect("a statement", name)(input)?;
    let (rest, target) = prefixed(input)?;
    let operator = rest.peek();
    let (rest, sign, value) = match operator.text {
        "++" | "--" => (rest.advance(), sign(operator.text), one(operator.span)),
        "=" | "+=" | "-=" => {
            let (rest, value) = expression(rest.advance())?;
            (rest, sign(operator.text).filter(|_| operator.text != "="), value)
        }
        next if ![";", ",", ")"].contains(&next) && habit(first.text, first.span).is_some() => {
            return fail(unexpected("a statement", input));
        }
        _ if matches!(target.kind, ExprKind::Call(..)) => return Ok((rest, Kind::Call(target))),
        "==" => {
            let error =
                Diagnostic::new("`==` compares, and a statement must do something", operator.span);
            return fail(error.with_help("to assign, write `=`; to check, write `assert(...)`"));
        }
        _ => return fail(foreign(input).unwrap_or_else(|| unexpected("`=` or `(`", rest))),
    };
    Ok((rest, Kind::Assign(target, sign, value)))
}

fn declaration<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Kind<'s>> {
    let (rest, kind) = expect("a type", type_name)(input)?;
    let is_built_in = ["await", "assert", "assume"].contains(&kind.text);
    if is_built_in {
        return fail(unexpected("`(`", rest));
    }
    let (rest, list) = variables(kind, rest)?;
    if ["(", "{"].contains(&rest.peek().text) {
        let message = "a function or a thread stands only at the top, outside all blocks";
        let error = habit(kind.text, kind.span).unwrap_or_else(|| {
            Diagnostic::new(message, kind.span).with_help("close the block before it with `}`")
        });
        return fail(error);
    }
    Ok((rest, Kind::Declare(kind, list)))
}

/// The names that follow a type, with their lengths and start values.
pub fn variables<'t, 's>(kind: Name, input: Tokens<'t, 's>) -> Parsed<'t, 's, Vec<Variable<'s>>> {
    let variable = |input: Tokens<'t, 's>| {
        match input.peek().text {
            "*" | "&" => return fail(pointer(input.peek().span)),
            "[" => {
                let error = Diagnostic::new("the brackets follow the name", input.peek().span);
                return fail(error.with_help("write `shared bool flag[N];`"));
            }
            _ => {}
        }
        let (rest, name) = name(input).or_else(|_| {
            fail(habit(kind.text, kind.span).unwrap_or_else(|| unexpected("a name", input)))
        })?;
        let (rest, length) = opt(delimited(word("["), expression, need("]"))).parse(rest)?;
        let (rest, start) = opt(preceded(word("="), start)).parse(rest)?;
        Ok((rest, Variable { name, length, start: start.unwrap_or(Start::Default) }))
    };
    separated_list1(word(","), variable).parse(input)
}

fn start<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Start<'s>> {
    if input.peek().text != "{" {
        return expression.map(Start::Value).parse(input);
    }
    let (rest, values) =
        terminated(separated_list1(word(","), expression), need("}")).parse(input.advance())?;
    Ok((rest, Start::List(values, rest.since(input))))
}
