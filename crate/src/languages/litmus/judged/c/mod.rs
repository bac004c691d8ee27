//! The threads of a C litmus test.
//!
//! As in herd7, a call is atomic and `*x` is not, whatever the types say.
//!
//! Invariant: no term is simplified, so that a test compiled for Arm has its dependencies as written.

mod calls;
mod expressions;
mod tokens;

use nom::bytes::complete::take_till;
use nom::combinator::{opt, peek, verify};
use nom::multi::many1;
use nom::sequence::delimited;
use nom::{Offset, Parser};

use self::tokens::{between, is_word, name, need, symbol};
use super::frame::{Frame, at, word};
use super::{Dialect, JudgedTest};
use crate::languages::litmus::syntax::{self, Fault, Parsed, expect};
use crate::languages::litmus::word::Type;
use crate::model::Op as Relation;
use crate::text::{MAX_NESTING, quote};
use crate::threads::{Location, Marks, Op, Term, WordOp};

/// The most operators, operands and statements in one thread.
const MAX_SIZE: usize = 2_000;

/// Instructions in which a branch's target is how many it skips, each with its text.
type Ops<'s> = Vec<(Op, Marks, &'s str)>;
/// The instructions that work a value out, and then the value.
type Value<'s> = (Ops<'s>, Term);

pub fn read(source: &str) -> Result<JudgedTest, Fault<'_>> {
    let threads = expect("a thread, such as `P0 (atomic_int* x) { ... }`", many1(outline));
    let ((_, name), settings, threads, question) =
        syntax::whole(source, (syntax::heading, syntax::settings, threads, syntax::question))?;
    let names: Vec<_> = threads.iter().map(|it| it.0).collect();
    let naming = |name: &str| (!name.is_empty()).then(|| (0, name.to_owned()));
    let mut frame = Frame::new(source, naming, &names, &settings)?;
    for (thread, (_, list, body)) in threads.into_iter().enumerate() {
        let last_word = |it: &'_ str| {
            it.trim_end().rfind(|c| !is_word(c)).map_or(0, |at| at + 1)..it.trim_end().len()
        };
        let params = list
            .split(',')
            .filter_map(|it| it.get(last_word(it)))
            .filter(|it| !["", "void"].contains(it))
            .collect();
        let mut parser = Body { frame: &mut frame, thread, params, size: 0, depth: 0 };
        let ops = syntax::whole(body, |it| parser.statement(it))?;
        for (op, marks, text) in ops {
            let next = frame.codes[thread].instructions.len() + 1;
            frame.emit(thread, op.map(|it| it, |skipped| next + skipped, Term::clone), marks, text);
        }
    }
    frame.finish(name, Dialect::C, question)
}

/// A thread's name, its parameters, and its body with the braces.
fn outline(input: &str) -> Parsed<'_, (&str, &str, &str)> {
    let list = delimited(
        expect("`(`", symbol("(")),
        take_till(|c| c == ')' || c == '{'),
        expect("`)`", symbol(")")),
    );
    let (rest, (name, list, open)) =
        (syntax::thread_name, list, expect("`{`", peek(symbol("{")))).parse(input)?;
    let (body, mut depth) = (&rest[rest.offset(open)..], 0);
    let closes = |c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0
    };
    match body.find(closes) {
        Some(end) => Ok((&body[end + 1..], (name, list, &body[..=end]))),
        None => Fault::new(open, "this `{` is never closed")
            .with_help("add a `}` where the thread ends")
            .fail(),
    }
}

fn compare(relation: Relation, left: Term, right: Term) -> Term {
    Term::Compare(relation, Box::new([left, right]))
}

/// An `int` has 32 bits.
fn int(op: WordOp, left: Term, right: Term) -> Term {
    word(WordOp::Signed, word(op, left, right), Term::number(32))
}

struct Body<'f, 's> {
    frame: &'f mut Frame<'s>,
    thread: usize,
    params: Vec<&'s str>,
    size: usize,
    depth: usize,
}

impl<'s> Body<'_, 's> {
    /// All recursion goes through here.
    fn descend<T>(
        &mut self,
        input: &'s str,
        parser: impl FnOnce(&mut Self) -> Parsed<'s, T>,
    ) -> Parsed<'s, T> {
        self.size += 1;
        if self.size > MAX_SIZE || self.depth == MAX_NESTING / 4 {
            let message = format!(
                "this thread passes the limit of {MAX_SIZE} operands and statements, or of {} levels",
                MAX_NESTING / 4
            );
            return Fault::new(&input[..0], message).fail();
        }
        self.depth += 1;
        let result = parser(self);
        self.depth -= 1;
        result
    }

    fn statement(&mut self, input: &'s str) -> Parsed<'s, Ops<'s>> {
        self.descend(input, |this| {
            if let Ok((mut rest, _)) = symbol("{")(input) {
                let mut ops = Ops::new();
                while symbol("}")(rest).is_err() {
                    let next;
                    (rest, next) = this.statement(rest)?;
                    ops.extend(next);
                }
                return Ok((need(rest, "}")?, ops));
            }
            match name(input) {
                Ok((rest, "if")) => this.conditional(input, rest),
                Ok((_, word @ ("while" | "for" | "do" | "goto" | "return" | "switch"))) => {
                    Fault::new(word, format!("`{word}` is not supported in a litmus test"))
                        .with_help("write it as a program, which may have loops and memory orders")
                        .fail()
                }
                _ => {
                    let (rest, ops) = if symbol(";")(input).is_ok() {
                        (input, Ops::new())
                    } else {
                        this.simple(input)?
                    };
                    Ok((need(rest, ";")?, ops))
                }
            }
        })
    }

    fn conditional(&mut self, start: &'s str, input: &'s str) -> Parsed<'s, Ops<'s>> {
        let (rest, (mut ops, test)) = self.expression(need(input, "(")?, 0)?;
        let rest = need(rest, ")")?;
        let (text, (rest, mut then)) = (between(start, rest), self.statement(rest)?);
        let (rest, otherwise) = match name(rest) {
            Ok((rest, "else")) => self.statement(rest)?,
            _ => (rest, Ops::new()),
        };
        then.push((Op::Branch(Term::Bool(true), otherwise.len()), Marks::NONE, text));
        ops.push((Op::Branch(Term::Not(Box::new(test)), then.len()), Marks::NONE, text));
        Ok((rest, [ops, then, otherwise].concat()))
    }

    /// A declaration, an assignment or a call.
    fn simple(&mut self, start: &'s str) -> Parsed<'s, Ops<'s>> {
        if let Ok((rest, _)) = symbol("*")(start) {
            let (rest, cell) = self.location(rest)?;
            let (rest, (mut ops, value)) = self.expression(need(rest, "=")?, 0)?;
            ops.push((Op::Store(cell, value), Marks::NONE, between(start, rest)));
            return Ok((rest, ops));
        }
        let (input, types) = opt(many1(verify(name, Type::is_word))).parse(start)?;
        if let (Some(_), Ok((_, star))) = (&types, symbol("*")(input)) {
            return Fault::new(star, "a local cannot be a pointer")
                .with_help("use the parameter itself")
                .fail();
        }
        let (rest, own) = expect("a statement", name).parse(input)?;
        if types.is_none() && symbol("(")(rest).is_ok() {
            return self.call(own, rest).map(|(rest, value)| (rest, value.0));
        }
        let local = match types {
            Some(_) if !self.params.contains(&own) => {
                self.frame.register(self.thread, own).map_err(nom::Err::Failure)?
            }
            _ => self.local(own)?,
        };
        if types.is_some() && symbol("=")(rest).is_err() {
            return Ok((rest, Ops::new()));
        }
        let (rest, (mut ops, value)) = self.expression(need(rest, "=")?, 0)?;
        ops.push((Op::Set(local, value), Marks::NONE, between(start, rest)));
        Ok((rest, ops))
    }

    fn local(&self, own: &'s str) -> Result<usize, nom::Err<Fault<'s>>> {
        let fault = match self.frame.known_register(self.thread, own) {
            _ if self.params.contains(&own) => Fault::new(
                own,
                format!("{} is an address, and cannot be a value or a local", quote(own)),
            )
            .with_help(format!("write `*{own}`, or `atomic_load({own})`")),
            Some(local) => return Ok(local),
            None => Fault::new(own, format!("unknown name {}", quote(own)))
                .with_help(format!("declare it, as in `int {own};`")),
        };
        Err(nom::Err::Failure(fault))
    }

    fn location(&mut self, input: &'s str) -> Parsed<'s, Location> {
        let (rest, own) = expect("a location", name).parse(input)?;
        if !self.params.contains(&own) {
            return Fault::new(own, format!("{} is not a parameter of this thread", quote(own)))
                .with_help(format!("add `atomic_int* {own}` to its parameters"))
                .suggest(self.params.iter().copied().filter(|_| own.len() > 2))
                .fail();
        }
        Ok((rest, at(Term::number(self.frame.address(own).map_err(nom::Err::Failure)?))))
    }
}
