//! The threads of a C litmus test.
//!
//! As in herd7, a call is atomic and `*x` is not, whatever the types say, and a name is one local
//! in all of its thread's blocks.
//!
//! Invariant: no term is simplified, so that a test compiled for Arm has its dependencies as written.

mod calls;
mod expressions;
mod tokens;
mod types;

use nom::bytes::complete::take_till;
use nom::combinator::{opt, peek, verify};
use nom::multi::many1;
use nom::sequence::delimited;
use nom::{Offset, Parser};

use self::tokens::{between, name, need, symbol};
use super::frame::{Frame, at};
use super::{Dialect, JudgedTest};
use crate::languages::litmus::syntax::{self, Fault, Parsed, expect};
use crate::languages::litmus::word::Type;
use crate::model::Op as Relation;
use crate::text::{MAX_NESTING, quote};
use crate::threads::{LocalId, Location, Marks, Op, Term};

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
        let declared = types::parameters(list);
        let params: Vec<_> =
            declared.iter().map(|it| (it.0, *it.1.as_ref().unwrap_or(&Type::INT))).collect();
        params.iter().for_each(|&(name, kind)| frame.give_type(None, name, kind));
        let (kinds, scope) = Default::default();
        let mut parser =
            Body { frame: &mut frame, thread, params, kinds, scope, size: 0, depth: 0 };
        let ops = syntax::whole(body, |it| parser.statement(it))?;
        // Only now, since a macro of the kernel's says more about a test than its types do.
        declared.into_iter().try_for_each(|it| it.1.map(drop))?;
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

struct Body<'f, 's> {
    frame: &'f mut Frame<'s>,
    thread: usize,
    params: Vec<(&'s str, Type)>,
    /// The types of locals, which are otherwise `int`, and those that the open blocks have declared.
    kinds: Vec<(LocalId, Type)>,
    scope: Vec<LocalId>,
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
                let (mut ops, outer) = (Ops::new(), this.scope.len());
                while symbol("}")(rest).is_err() {
                    let next;
                    (rest, next) = this.statement(rest)?;
                    ops.extend(next);
                }
                this.scope.truncate(outer);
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
            let (rest, (cell, kind)) = self.location(rest)?;
            let (rest, (mut ops, value)) = self.expression(need(rest, "=")?, 0)?;
            ops.push((
                Op::Store(cell, self.converted(value, kind)),
                Marks::NONE,
                between(start, rest),
            ));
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
        let local = match &types {
            Some(words) if self.param(own).is_none() => {
                self.declare(own, types::declared(words).map_err(nom::Err::Failure)?)?
            }
            _ => self.local(own)?,
        };
        if types.is_some() && symbol("=")(rest).is_err() {
            return Ok((rest, Ops::new()));
        }
        let (rest, (mut ops, value)) = self.expression(need(rest, "=")?, 0)?;
        let value = self.converted(value, self.kind_of(&Term::Local(local)));
        ops.push((Op::Set(local, value), Marks::NONE, between(start, rest)));
        Ok((rest, ops))
    }

    fn declare(&mut self, own: &'s str, kind: Type) -> Result<LocalId, nom::Err<Fault<'s>>> {
        let local = self.frame.register(self.thread, own).map_err(nom::Err::Failure)?;
        if self.scope.contains(&local) {
            self.frame.warnings.push(format!(
                "P{} declares {own} twice. As in herd7, the two are one local, where in C one would hide the other.",
                self.thread
            ));
        }
        self.scope.push(local);
        self.kinds.push((local, kind));
        self.frame.give_type(Some(self.thread), own, kind);
        Ok(local)
    }

    fn param(&self, own: &str) -> Option<Type> {
        self.params.iter().find(|it| it.0 == own).map(|it| it.1)
    }

    /// A local of its own for a value of this type.
    fn scratch(&mut self, kind: Type) -> LocalId {
        let local = self.frame.scratch(self.thread);
        self.kinds.extend((kind != Type::INT).then_some((local, kind)));
        local
    }

    fn kind_of(&self, value: &Term) -> Type {
        match *value {
            Term::Local(local) => {
                self.kinds.iter().rfind(|it| it.0 == local).map_or(Type::INT, |it| it.1)
            }
            Term::Sum(number, _) if i32::try_from(number).is_err() => Type::LONG,
            _ => Type::INT,
        }
    }

    fn converted(&self, value: Term, kind: Type) -> Term {
        if self.kind_of(&value) == kind { value } else { types::wrapped(value, kind) }
    }

    fn local(&self, own: &'s str) -> Result<usize, nom::Err<Fault<'s>>> {
        let fault = match self.frame.known_register(self.thread, own) {
            _ if self.param(own).is_some() => Fault::new(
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

    fn location(&mut self, input: &'s str) -> Parsed<'s, (Location, Type)> {
        if let Ok((_, sign)) = symbol("&")(input) {
            return Fault::new(sign, "a local has no address")
                .with_help("add a parameter such as `int* expected`, store to it, and pass that")
                .fail();
        }
        let (rest, own) = expect("a location", name).parse(input)?;
        let Some(kind) = self.param(own) else {
            return Fault::new(own, format!("{} is not a parameter of this thread", quote(own)))
                .with_help(format!("add `atomic_int* {own}` to its parameters"))
                .suggest(self.params.iter().map(|it| it.0).filter(|_| own.len() > 2))
                .fail();
        };
        Ok((rest, (at(Term::number(self.frame.address(own).map_err(nom::Err::Failure)?)), kind)))
    }
}
