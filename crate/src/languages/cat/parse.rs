//! The grammar of `.cat`, with nom. Operators bind as in herd7.

use std::cell::RefCell;

use nom::Parser;
use nom::combinator::opt;
use nom::multi::separated_list1;
use nom::sequence::preceded;

use super::build::{Builder, Sort, Value};
use super::lexer::tokenize;
use crate::axioms::{Axioms, Check, Demand, Effect, Knot, Name, Node};
use crate::languages::tokens::{
    self, Kind, Parsed, Stream, Stuck, Tokens, fail, nested, token, word,
};
use crate::text::{self, Diagnostic, Span, quote};

/// Loosest first.
const INFIXES: [&str; 4] = ["|", ";", "\\", "&"];
const DEMANDS: [(&str, Demand); 3] =
    [("acyclic", Demand::Acyclic), ("irreflexive", Demand::Irreflexive), ("empty", Demand::Empty)];
const KEYWORDS: [&str; 12] = [
    "let",
    "rec",
    "and",
    "as",
    "acyclic",
    "irreflexive",
    "empty",
    "flag",
    "undefined_unless",
    "include",
    "show",
    "unshow",
];
/// Those of herd7's that are outside this subset.
const UNSUPPORTED: [&str; 11] = [
    "procedure",
    "call",
    "with",
    "forall",
    "match",
    "fun",
    "enum",
    "instructions",
    "if",
    "try",
    "in",
];

struct Grammar<'s> {
    source: &'s str,
    comments: Vec<Span>,
    builder: RefCell<Builder>,
}

/// The model, or its first fault.
pub fn load(source: &str) -> Result<Axioms, Diagnostic> {
    text::check_size(source)?;
    let (tokens, comments) = tokenize(source)?;
    let stream = Stream { tokens, slips: Default::default() };
    let grammar = Grammar { source, comments, builder: Default::default() };
    let mut input = Tokens::new(&stream);
    let mut title = Vec::new();
    while title.len() < 2 && (name(input).is_ok() || is_quoted(input)) {
        title.push(input.peek().text.trim_matches('"'));
        input = input.advance();
    }
    while input.peek().kind != Kind::End {
        input = match grammar.statement(input) {
            Ok((rest, ())) => rest,
            Err(nom::Err::Failure(Stuck(Some(error)))) => return Err(*error),
            Err(_) => return Err(unexpected("`let`, `acyclic`, `irreflexive` or `empty`", input)),
        };
    }
    let title = (!title.is_empty()).then(|| title.join(" "));
    Ok(Axioms { title, ..grammar.builder.into_inner().axioms })
}

fn is_quoted(input: Tokens) -> bool {
    input.peek().text.len() > 1 && input.peek().text.starts_with('"')
}

fn name<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, tokens::Name<'s>> {
    token(|it| {
        it.kind == Kind::Lower && !KEYWORDS.contains(&it.text) && !UNSUPPORTED.contains(&it.text)
    })(input)
}

fn unexpected(what: &str, input: Tokens) -> Diagnostic {
    let next = input.peek();
    if UNSUPPORTED.contains(&next.text) {
        return Diagnostic::new(format!("`{}` is not supported", next.text), next.span)
            .with_help("a model has `let`, `let rec`, `acyclic`, `irreflexive`, `empty`, `flag` and `undefined_unless`");
    }
    let found =
        if next.kind == Kind::End { "the end of the text".into() } else { quote(next.text) };
    Diagnostic::new(format!("expected {what}, found {found}"), next.span)
}

fn need<'t, 's: 't>(
    text: &'static str,
) -> impl Fn(Tokens<'t, 's>) -> Parsed<'t, 's, tokens::Name<'s>> {
    move |input| word(text)(input).or_else(|_| fail(unexpected(&format!("`{text}`"), input)))
}

fn need_name<'t, 's>(input: Tokens<'t, 's>) -> Parsed<'t, 's, tokens::Name<'s>> {
    name(input).or_else(|_| fail(unexpected("a name", input)))
}

impl<'t, 's: 't> Grammar<'s> {
    fn build<T>(
        &self,
        rest: Tokens<'t, 's>,
        make: impl FnOnce(&mut Builder) -> Result<T, Diagnostic>,
    ) -> Parsed<'t, 's, T> {
        make(&mut self.builder.borrow_mut()).map_or_else(fail, |made| Ok((rest, made)))
    }

    /// A name for the statement, with the comment that follows it on its line, or else the one before it.
    fn describe(&self, text: &str, span: Span) -> Name {
        let next = self.comments.partition_point(|it| it.start < span.end);
        let earlier = self.comments.partition_point(|it| it.end <= span.start).checked_sub(1);
        let after = self
            .comments
            .get(next)
            .filter(|it| self.source[span.end..it.start].trim_matches([' ', '\t']).is_empty());
        let starts_its_line = |it: &Span| {
            self.source[..it.start]
                .trim_end_matches([' ', '\t'])
                .chars()
                .next_back()
                .is_none_or(|c| "\r\n".contains(c))
        };
        let before = earlier
            .map(|it| &self.comments[it])
            .filter(|it| starts_its_line(it) && self.source[it.end..span.start].trim().is_empty());
        let words =
            after.or(before).map(|it| self.source[it.start + 2..it.end - 2].split_whitespace());
        Name {
            text: text.into(),
            meaning: Vec::from_iter(words.into_iter().flatten()).join(" "),
            span,
        }
    }

    fn statement(&self, input: Tokens<'t, 's>) -> Parsed<'t, 's, ()> {
        let after = input.advance();
        match input.peek().text {
            "let" if after.peek().text == "rec" => self.recursion(input),
            "let" => {
                let (rest, definitions) = self.definitions(input, after)?;
                self.build(rest, |it| {
                    definitions.into_iter().for_each(|(name, value)| it.define(name, value.0));
                    Ok(())
                })
            }
            "include" if ["\"cos.cat\"", "\"cos-opt.cat\""].contains(&after.peek().text) => {
                Ok((after.advance(), ()))
            }
            "include" => fail(
                Diagnostic::new(
                    "no file can be included but `\"cos.cat\"`, which is built in",
                    after.peek().span,
                )
                .with_help("paste in the definitions that you need"),
            ),
            "show" | "unshow" => {
                let mut rest = after;
                while rest.peek().kind != Kind::End
                    && (rest.peek().text == "as" || !starts_a_statement(rest))
                {
                    rest = rest.advance();
                }
                Ok((rest, ()))
            }
            "flag" => self.check(input, after, Effect::Flags),
            "undefined_unless" => self.check(input, after, Effect::Undefines),
            _ => self.check(input, input, Effect::Forbids),
        }
    }

    fn definitions(
        &self,
        start: Tokens<'t, 's>,
        input: Tokens<'t, 's>,
    ) -> Parsed<'t, 's, Vec<(Name, Value)>> {
        let mut from = Some(start);
        let definition = |input: Tokens<'t, 's>| {
            let (rest, own) = need_name(input)?;
            if rest.peek().text == "(" {
                let error = Diagnostic::new("functions are not supported", own.span);
                return fail(error.with_help("write the definition out where it is used"));
            }
            let (rest, value) = preceded(need("="), |it| self.expression(it, 0)).parse(rest)?;
            Ok((rest, (self.describe(own.text, rest.since(from.take().unwrap_or(input))), value)))
        };
        separated_list1(word("and"), definition).parse(input)
    }

    fn recursion(&self, start: Tokens<'t, 's>) -> Parsed<'t, 's, ()> {
        let (input, span) = (start.advance().advance(), start.peek().span);
        let (mut names, mut ahead) = (vec![input.peek().text], input);
        while ahead.peek().kind != Kind::End
            && (ahead.peek().text == "and" || !starts_a_statement(ahead))
        {
            names.extend((ahead.peek().text == "and").then(|| ahead.advance().peek().text));
            ahead = ahead.advance();
        }
        let (_, (knot, first, unknowns)) = self.build(input, |it| {
            let (knot, first) = (it.axioms.knots.len(), it.axioms.nodes.len());
            let unknowns = (0..names.len()).map(|nth| it.add(Node::Unknown(knot, nth), span));
            let unknowns = unknowns.collect::<Result<Vec<_>, _>>()?;
            it.axioms
                .defined
                .extend(names.iter().map(|it| it.to_string()).zip(unknowns.iter().copied()));
            Ok((knot, first, unknowns))
        })?;
        let (rest, definitions) = self.definitions(start, input)?;
        self.build(rest, |it| {
            let bodies = definitions.iter().map(|(_, value)| it.require(*value, Sort::Relation));
            let equations =
                unknowns.into_iter().zip(bodies.collect::<Result<Vec<_>, _>>()?).collect();
            it.axioms.knots.push(Knot { equations, nodes: first..it.axioms.nodes.len() });
            for (nth, (name, _)) in definitions.into_iter().enumerate() {
                let solution = it.add(Node::Solution(knot, nth), span)?;
                it.define(name, solution);
            }
            Ok(())
        })
    }

    fn check(
        &self,
        start: Tokens<'t, 's>,
        input: Tokens<'t, 's>,
        effect: Effect,
    ) -> Parsed<'t, 's, ()> {
        let (input, negation) = opt(word("~")).parse(input)?;
        let Some(&(keyword, demand)) = DEMANDS.iter().find(|it| it.0 == input.peek().text) else {
            return fail(unexpected("`let`, `acyclic`, `irreflexive` or `empty`", input));
        };
        let (rest, value) = self.expression(input.advance(), 0)?;
        let (rest, own) = opt(preceded(word("as"), need_name)).parse(rest)?;
        let unnamed = format!("{keyword} {}", &self.source[value.1.start..value.1.end]);
        let name = self.describe(own.map_or(&unnamed, |it| it.text), rest.since(start));
        self.build(rest, |it| {
            let of = it.require(
                value,
                if demand == Demand::Empty { Sort::Either } else { Sort::Relation },
            )?;
            it.axioms.checks.push(Check {
                name,
                demand,
                is_negated: negation.is_some(),
                of,
                effect,
            });
            Ok(())
        })
    }

    /// Operands joined by the operator of this level.
    fn expression(&self, input: Tokens<'t, 's>, level: usize) -> Parsed<'t, 's, Value> {
        let Some(&operator) = INFIXES.get(level) else { return self.postfixed(input) };
        let (mut rest, mut left) = self.expression(input, level + 1)?;
        while rest.peek().text == operator {
            let (after, right) = self.expression(rest.advance(), level + 1)?;
            (rest, left) =
                self.build(after, |it| Ok((it.infix(operator, left, right)?, after.since(input))))?;
        }
        Ok((rest, left))
    }

    fn postfixed(&self, input: Tokens<'t, 's>) -> Parsed<'t, 's, Value> {
        let (mut rest, mut value) = self.operand(input)?;
        while let operator @ ("+" | "*" | "?" | "^-1") = rest.peek().text {
            let after = rest.advance();
            let is_operand =
                name(after).is_ok() || ["(", "[", "0", "~"].contains(&after.peek().text);
            (rest, value) = if operator == "*" && is_operand && !starts_a_statement(after) {
                let (after, right) = self.operand(after)?;
                self.build(after, |it| Ok((it.infix("*", value, right)?, after.since(input))))?
            } else {
                self.build(after, |it| Ok((it.unary(operator, value)?, after.since(input))))?
            };
        }
        Ok((rest, value))
    }

    fn operand(&self, input: Tokens<'t, 's>) -> Parsed<'t, 's, Value> {
        let (first, after) = (input.peek(), input.advance());
        let enclosed = |input, close| {
            let (rest, value) = nested(|it| self.expression(it, 0))(input)?;
            Ok((need(close)(rest)?.0, value))
        };
        let (rest, inner) = match first.text {
            "(" => {
                return enclosed(after, ")")
                    .map(|(rest, value): (Tokens, Value)| (rest, (value.0, rest.since(input))));
            }
            "[" => enclosed(after, "]")?,
            "domain" | "range" => enclosed(need("(")(after)?.0, ")")?,
            "~" => nested(|it| self.operand(it))(after)?,
            "0" => {
                return self.build(after, |it| Ok((it.add(Node::Empty, first.span)?, first.span)));
            }
            _ if name(input).is_ok() => {
                return self.build(after, |it| Ok((it.named(first.text, first.span)?, first.span)));
            }
            _ => return fail(unexpected("a set or a relation", input)),
        };
        self.build(rest, |it| Ok((it.unary(first.text, inner)?, rest.since(input))))
    }
}

fn starts_a_statement(input: Tokens) -> bool {
    let input = if input.peek().text == "~" { input.advance() } else { input };
    KEYWORDS.contains(&input.peek().text)
}
