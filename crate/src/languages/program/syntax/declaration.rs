//! The grammar of what stands at the top of a program.

use nom::Parser;
use nom::combinator::opt;
use nom::multi::{separated_list0, separated_list1};
use nom::sequence::{delimited, preceded, terminated};

use super::expression::prefixed;
use super::habits::{foreign, pointer, unexpected};
use super::lexer::tokenize;
use super::statement::{block, variables};
use super::tree::{Count, Declaration, Function, Name};
use super::{expect, name, need, type_name};
use crate::languages::tokens::{Kind, Parsed, Stream, Stuck, Tokens, fail, word};
use crate::text::{Diagnostic, quote};

type ParsedDeclaration<'t, 's> = Parsed<'t, 's, Declaration<'s>>;

/// The declarations, or the first fault. What follows one can seldom be trusted.
pub fn parse(source: &str) -> Result<Vec<Declaration<'_>>, Diagnostic> {
    let stream = Stream { tokens: tokenize(source)?, slips: Default::default() };
    let (mut input, mut declarations) = (Tokens::new(&stream), Vec::new());
    while input.peek().kind != Kind::End {
        if input.peek().text == ";" {
            input = input.advance();
            continue;
        }
        match declaration(input) {
            Ok((rest, next)) => {
                declarations.push(next);
                input = rest;
            }
            Err(nom::Err::Failure(Stuck(Some(error)))) => return Err(*error),
            Err(_) => return Err(unexpected("a declaration", input)),
        }
    }
    Ok(declarations)
}

fn declaration<'t, 's>(input: Tokens<'t, 's>) -> ParsedDeclaration<'t, 's> {
    let (first, after) = (input.peek(), input.advance());
    let third = after.advance().peek().text;
    match first.text {
        "shared" => shared(after),
        "const" => {
            let (rest, _) = opt(word("int")).parse(after)?;
            terminated(|it| variables(first.name(), it), need(";"))
                .map(Declaration::Const)
                .parse(rest)
        }
        "enum" => {
            let names = terminated(separated_list1(word(","), name), opt(word(",")));
            let list = delimited(need("{"), expect("a name", names), need("}"));
            (expect("a name", name), list).map(|(it, all)| Declaration::Enum(it, all)).parse(after)
        }
        "final" if after.peek().text != "{" => fail(
            Diagnostic::new("`final` starts the block that runs after the threads", first.span)
                .with_help("write `final { ... }`, or `const SIZE = 4;` for a constant"),
        ),
        "final" => {
            let (rest, body) = block(after)?;
            Ok((rest, Declaration::Final { body, span: rest.since(input) }))
        }
        "atomic" if after.peek().text != "{" => fail(
            Diagnostic::new("an atomic variable is shared, and must say so", first.span)
                .with_help("write `shared atomic int flag;`"),
        ),
        "threads" => threads(input),
        "thread" if third != "(" => threads(input),
        _ if first.text == "main" || after.peek().text == "main" => {
            fail(Diagnostic::new("there is no `main`", after.advance().since(input)).with_help(
                "put each thread's code in `threads 2 { ... }` or `thread name { ... }`, and what \
                 follows the join in `final { ... }`",
            ))
        }
        _ => foreign(input).map_or_else(|| function(input), fail),
    }
}

fn shared<'t, 's>(input: Tokens<'t, 's>) -> ParsedDeclaration<'t, 's> {
    let (input, atomic) = opt(word("atomic")).parse(input)?;
    let (rest, kind) = expect("a type", type_name)(input)?;
    if ["=", ";", ","].contains(&rest.peek().text) {
        let error = Diagnostic::new(format!("{} needs a type", quote(kind.text)), kind.span);
        return fail(error.with_help(format!("write `shared int {}`, or `bool`", kind.text)));
    }
    terminated(|it| variables(kind, it), need(";"))
        .map(|it| Declaration::Shared(kind, atomic.is_some(), it))
        .parse(rest)
}

fn threads<'t, 's>(input: Tokens<'t, 's>) -> ParsedDeclaration<'t, 's> {
    let after = input.advance();
    let (rest, count) = match (input.peek().text, after.peek().text) {
        ("thread", _) if ["=", ";", ",", "["].contains(&after.advance().peek().text) => {
            return fail(unshared(input));
        }
        ("thread", _) if name(after).is_ok() => (after, Count::One),
        ("thread", _) | (_, "{") => {
            let error = Diagnostic::new("say which threads run this block", input.peek().span);
            return fail(error.with_help("write `threads any`, `threads 2` or `thread name`"));
        }
        (_, "any") => (after.advance(), Count::Any),
        _ => prefixed.map(Count::Exactly).parse(after)?,
    };
    let (rest, (name, body)) = (opt(name), block).parse(rest)?;
    Ok((rest, Declaration::Threads { count, name, body, span: rest.since(input) }))
}

fn unshared(input: Tokens) -> Diagnostic {
    let kind = input.peek();
    Diagnostic::new("a variable outside the threads is shared, and must say so", kind.span)
        .with_help(format!("write `shared {} {}`", kind.text, input.advance().peek().text))
}

fn function<'t, 's>(input: Tokens<'t, 's>) -> ParsedDeclaration<'t, 's> {
    let result = word("void")(input).or_else(|_| type_name(input));
    if let Ok((rest, _)) = result
        && rest.peek().text == "*"
    {
        return fail(pointer(rest.peek().span));
    }
    let Ok((rest, (result, name))) =
        result.and_then(|(rest, it)| name.map(|own| (it, own)).parse(rest))
    else {
        let first = input.peek();
        return fail(match first.text {
            "}" => Diagnostic::new("this `}` closes nothing", first.span).with_help("remove it"),
            "int" | "bool" if input.advance().peek().text == "[" => {
                Diagnostic::new("the brackets follow the name", first.span)
                    .with_help("write `shared bool flag[N];`")
            }
            "int" | "bool" | "void" => unexpected("a name", input.advance()),
            _ => Diagnostic::new("this stands outside every thread", first.span).with_help(
                "put code in `threads any { ... }`, and declare its variables above that, as in \
                 `shared bool lock;`",
            ),
        });
    };
    if rest.peek().text != "(" {
        return fail(unshared(input));
    }
    let list = preceded(opt(word("void")), separated_list0(word(","), parameter));
    let (rest, params) = delimited(word("("), list, need(")")).parse(rest)?;
    if rest.peek().text == ";" {
        let error = Diagnostic::new("a function needs no prototype", name.span);
        return fail(error.with_help("remove this line: declarations may come in any order"));
    }
    let (rest, body) = block(rest)?;
    Ok((rest, Declaration::Function(Function { result, name, params, body })))
}

fn parameter<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, (Name<'s>, Name<'s>)> {
    let (rest, kind) = type_name(input)?;
    if [",", ")"].contains(&rest.peek().text) {
        let error = Diagnostic::new("a parameter has a type and a name", kind.span);
        return fail(error.with_help("write `int i`, `bool b` or `thread t`"));
    }
    expect("a name", name).map(|it| (kind, it)).parse(rest)
}
