//! The grammar of declarations. After a fault it takes up again at the next one.

use std::cell::RefCell;

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{opt, peek};
use nom::multi::{many0, many1};
use nom::sequence::{delimited, preceded, terminated};

use super::expression::{cell, formula, term};
use super::hints;
use super::lexer::{Kind, tokenize};
use super::tokens::{
    DECLARATION_KEYWORDS, Parsed, Stream, Stuck, Tokens, expect, fail, lower, need, slip, token,
    upper, word,
};
use super::tree::{
    Declaration, Expr, Name, Predicate, Property, PropertyKind, Statement, Transition, Update, Var,
};
use crate::text::{Diagnostic, MAX_DIAGNOSTICS, Span};

/// How much of a text could be read. Each is worse than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Coverage {
    Whole,
    /// Some declarations are lost, but none that others could refer to.
    Definitions,
    /// Checking names would only report the echoes of a syntax error.
    Partial,
}

pub struct File<'s> {
    pub declarations: Vec<Declaration<'s>>,
    pub coverage: Coverage,
    pub errors: Vec<Diagnostic>,
}

/// Reads `.cub` text as far as it can.
pub fn parse(source: &str) -> File<'_> {
    let mut errors = Vec::new();
    let Some(tokens) = tokenize(source, &mut errors) else {
        return File { declarations: Vec::new(), coverage: Coverage::Partial, errors };
    };
    let stream = Stream { tokens, slips: RefCell::new(errors) };
    let (mut declarations, mut coverage) = (Vec::new(), Coverage::Whole);
    let mut input = Tokens::new(&stream);
    while input.peek().kind != Kind::End {
        if stream.slips.borrow().len() >= MAX_DIAGNOSTICS {
            coverage = Coverage::Partial;
            break;
        }
        match declaration(input) {
            Ok((rest, next)) => {
                declarations.push(next);
                input = rest;
            }
            Err(stuck) => {
                let error = match stuck {
                    nom::Err::Failure(Stuck(Some(error))) => *error,
                    _ => hints::unexpected(hints::DECLARATION, input),
                };
                coverage = coverage.max(match input.peek().text {
                    "transition" | "init" | "unsafe" | "invariant" => Coverage::Definitions,
                    _ => Coverage::Partial,
                });
                input = next_declaration(input.advance(), error.span);
                input.report(error);
            }
        }
    }
    File { declarations, coverage, errors: stream.slips.into_inner() }
}

fn next_declaration<'t, 's>(mut input: Tokens<'t, 's>, fault: Span) -> Tokens<'t, 's> {
    loop {
        let (next, after) = (input.peek(), input.advance().peek());
        let is_weak = next.text == "weak" && matches!(after.text, "var" | "array");
        // A keyword that was used as a name has an operator after it.
        let is_followed = after.kind != Kind::Symbol || matches!(after.text, "(" | "{");
        let starts = is_weak || (DECLARATION_KEYWORDS.contains(&next.text) && is_followed);
        if next.kind == Kind::End || (starts && next.span.start >= fault.start) {
            return input;
        }
        input = input.advance();
    }
}

fn declaration<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Declaration<'s>> {
    alt((
        transition.map(Declaration::Transition),
        property.map(Declaration::Property),
        predicate.map(Declaration::Predicate),
        var.map(Declaration::Var),
        type_declaration,
        number_procs,
    ))
    .parse(input)
}

fn number_procs<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Declaration<'s>> {
    let whole = token(|next| next.kind == Kind::Number && !next.text.contains('.'));
    preceded(word("number_procs"), expect("a whole number", whole))
        .map(|it| Declaration::NumberProcs(it.text.parse().unwrap_or(usize::MAX), it.span))
        .parse(input)
}

fn type_declaration<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Declaration<'s>> {
    let (rest, name) = preceded(word("type"), expect(hints::TYPE, lower)).parse(input)?;
    let constructor = || expect(hints::CONSTRUCTOR, upper);
    let bar = alt((word("|"), slip(&[",", "||"], |_| "constructors are separated by `|`".into())));
    let listed = (word("="), opt(word("|")), constructor(), many0(preceded(bar, constructor())));
    let (rest, constructors) = opt(listed.map(|(_, _, first, mut others)| {
        others.insert(0, first);
        others
    }))
    .parse(rest)?;
    Ok((rest, Declaration::Type { name, constructors: constructors.unwrap_or_default() }))
}

fn var<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Var<'s>> {
    let (rest, weak) = opt(word("weak")).map(|it| it.is_some()).parse(input)?;
    let (rest, keyword) = match weak {
        true => expect("`var` or `array`", alt((word("var"), word("array"))))(rest)?,
        false => alt((word("var"), word("array"), word("const"))).parse(rest)?,
    };
    let (rest, name) = expect(hints::VARIABLE, upper)(rest)?;
    let index = terminated(lower, opt(word(",")));
    let indices = delimited(word("["), expect("`proc`", many1(index)), need("]"));
    let (rest, indices) = opt(indices).map(Option::unwrap_or_default).parse(rest)?;
    let mismatch = match (keyword.text, indices.is_empty()) {
        ("var", false) => Some("a `var` takes no index: write `array`"),
        ("array", true) => {
            Some("an `array` needs `[proc]` after its name; a single cell is a `var`")
        }
        _ => None,
    };
    if let Some(message) = mismatch {
        input.report(Diagnostic::new(message, keyword.span));
    }
    let (rest, sort) = preceded(need(":"), expect(hints::TYPE, lower)).parse(rest)?;
    if matches!(rest.peek().text, "=" | ":=") {
        let error = Diagnostic::new("a declaration gives no start value", rest.peek().span);
        return fail(error.with_help("state it in `init { ... }`"));
    }
    let constant = keyword.text == "const";
    Ok((rest, Var { name, indices, sort, weak, constant, span: rest.since(input) }))
}

/// `(a b)` or `(a, b)`.
fn parameters<'t, 's: 't, T>(
    parameter: impl Parser<Tokens<'t, 's>, Output = T, Error = Stuck>,
) -> impl Parser<Tokens<'t, 's>, Output = Vec<T>, Error = Stuck> {
    let listed = many0(terminated(parameter, opt(word(","))));
    delimited(word("("), listed, expect(hints::PARAMETER, word(")")))
}

/// `{ formula }`, with the span of what stands between the braces.
fn braced<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, (Expr<'s>, Span)> {
    (need("{"), formula, expect(hints::END_OF_FORMULA, word("}")))
        .map(|(open, inner, close)| (inner, Span { start: open.span.end, end: close.span.start }))
        .parse(input)
}

/// Nothing refers to a transition or a property, so its name may be any word.
fn label<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Name<'s>> {
    token(|next| matches!(next.kind, Kind::Lower | Kind::Upper))(input)
}

fn property<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Property<'s>> {
    let kind = alt((
        word("init").map(|_| PropertyKind::Init),
        word("unsafe").map(|_| PropertyKind::Unsafe),
        word("invariant").map(|_| PropertyKind::Invariant),
    ));
    let params = opt(parameters(lower)).map(Option::unwrap_or_default);
    let (rest, (kind, name, params, (formula, _))) =
        (kind, opt(label), params, braced).parse(input)?;
    let (keyword, span) = (input.peek().span, rest.since(input));
    Ok((rest, Property { kind, keyword, name, params, formula, span }))
}

fn predicate<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Predicate<'s>> {
    let name = expect("a predicate's name, which starts with a lower-case letter", lower);
    (word("predicate"), name, expect("`(`", parameters(lower)), braced)
        .map(|(_, name, params, (body, _))| Predicate { name, params, body })
        .parse(input)
}

fn transition<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Transition<'s>> {
    let actor = delimited(word("["), expect(hints::PROCESS, lower), need("]"));
    let parameter = alt((actor.map(|it| (it, true)), lower.map(|it| (it, false))));
    let (rest, (_, name, params)) = (
        word("transition"),
        expect("the transition's name", label),
        expect("`(` and the transition's parameters", parameters(parameter)),
    )
        .parse(input)?;
    let header_span = rest.since(input);
    let (rest, guard) = opt(preceded(requires, braced)).parse(rest)?;
    let opening = if guard.is_some() { "`{` and the updates" } else { "`requires` or `{`" };
    let (rest, statements) = preceded(expect(opening, word("{")), statements).parse(rest)?;
    Ok((rest, Transition { name, params, guard, statements, header_span, span: rest.since(input) }))
}

fn requires<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Name<'s>> {
    let misspelt = |input: Tokens<'t, 's>| {
        let (rest, found) =
            terminated(alt((lower, upper, word("if"))), peek(word("{"))).parse(input)?;
        input.report(hints::unexpected("`requires`", input).with_help("write `requires`"));
        Ok((rest, found))
    };
    alt((word("requires"), misspelt)).parse(input)
}

/// A transition's body, up to and with its closing brace.
fn statements<'t, 's>(mut input: Tokens<'t, 's>) -> Parsed<'t, 's, Vec<Statement<'s>>> {
    let mut statements = Vec::new();
    while input.peek().text != "}" {
        let binding =
            (word("let"), expect("a lower-case name", lower), need("="), term, need("in"))
                .map(|(_, name, _, value, _)| Statement::Let(name, value));
        let fence = (word("store_fence"), need("("), need(")"), separator)
            .map(|it| Statement::StoreFence(it.0.span));
        let update = terminated(update, separator).map(Statement::Update);
        let (rest, statement) = expect(hints::UPDATE, alt((binding, fence, update)))(input)?;
        statements.push(statement);
        input = rest;
    }
    Ok((input.advance(), statements))
}

fn separator<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Name<'s>> {
    let joined =
        slip(&["&&", ",", "and"], |it| format!("updates are separated by `;`, not `{it}`"));
    let missing = |input: Tokens<'t, 's>| {
        let (_, next) = terminated(cell, word(":=")).parse(input)?;
        input.report(Diagnostic::new("a `;` is missing after this update", input.previous().span));
        Ok((input, next.name))
    };
    expect(hints::END_OF_UPDATE, alt((word(";"), peek(word("}")), joined, missing)))(input)
}

fn update<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Update<'s>> {
    let equals = slip(&["="], |_| "`=` compares; an update is written with `:=`".into());
    let value = alt((
        alt((word("?"), word("."))).map(|_| None),
        preceded(word("case"), cases).map(Some),
        term.map(|value| Some(vec![(None, value)])),
    ));
    let (rest, (target, _, cases)) = (cell, alt((equals, need(":="))), value).parse(input)?;
    Ok((rest, Update { target, cases, span: rest.since(input) }))
}

fn cases<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, Vec<(Option<Expr<'s>>, Expr<'s>)>> {
    let case = || {
        let condition = alt((word("_").map(|_| None), formula.map(Some)));
        (terminated(condition, need(":")), term)
    };
    let (rest, (_, first, mut cases)) =
        (opt(word("|")), case(), many0(preceded(word("|"), case()))).parse(input)?;
    cases.insert(0, first);
    Ok((rest, cases))
}
