//! The threads of a C litmus test.
//!
//! As in herd7, a call is atomic and `*x` is not, whatever the types say.
//!
//! Invariant: no term is simplified, so that a test compiled for Arm has its dependencies as written.

use nom::bytes::complete::{tag, take_till, take_while1};
use nom::combinator::{opt, peek, verify};
use nom::multi::many1;
use nom::sequence::{delimited, preceded};
use nom::{Offset, Parser};

use super::frame::{Frame, at, word};
use super::{Dialect, JudgedTest};
use crate::languages::litmus::syntax::{self, Fault, Parsed, expect};
use crate::languages::litmus::word::Type;
use crate::model::Op as Relation;
use crate::text::{MAX_NESTING, is_blank, quote};
use crate::threads::{Location, Mark, Marks, Op, Operand, Term, WordOp};

/// The most operators, operands and statements in one thread.
const MAX_SIZE: usize = 2_000;

/// Loosest first. An operator comes before any that is a prefix of it.
const LEVELS: [&[&str]; 9] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<=", ">=", "<", ">"],
    &["+", "-"],
    &["*", "/"],
];
const FETCHES: [(&str, WordOp); 5] = [
    ("fetch_add", WordOp::Add),
    ("fetch_sub", WordOp::Subtract),
    ("fetch_and", WordOp::And),
    ("fetch_or", WordOp::Or),
    ("fetch_xor", WordOp::Xor),
];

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

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// Unlike the rest of a test's tokens, these take `(*` for no comment.
fn symbol<'s>(text: &'static str) -> impl Fn(&'s str) -> Parsed<'s, &'s str> {
    move |input| tag(text)(input.trim_start_matches(is_blank))
}

fn name(input: &str) -> Parsed<'_, &str> {
    verify(take_while1(is_word), |it: &str| !it.starts_with(|c: char| c.is_ascii_digit()))
        .parse(input.trim_start_matches(is_blank))
}

fn need<'s>(input: &'s str, text: &'static str) -> Result<&'s str, nom::Err<Fault<'s>>> {
    symbol(text)(input)
        .map(|it| it.0)
        .map_err(|_| nom::Err::Failure(Fault::expected(&format!("`{text}`"), input)))
}

fn between<'s>(start: &'s str, rest: &'s str) -> &'s str {
    start[..start.offset(rest)].trim_start_matches(is_blank)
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

    /// Puts a value in a local of its own, which keeps terms shallow.
    fn held(&mut self, mut ops: Ops<'s>, value: Term, text: &'s str) -> Value<'s> {
        let local = self.frame.scratch(self.thread);
        ops.push((Op::Set(local, value), Marks::NONE, text));
        (ops, Term::Local(local))
    }

    fn expression(&mut self, start: &'s str, level: usize) -> Parsed<'s, Value<'s>> {
        let Some(operators) = LEVELS.get(level) else {
            return self.descend(start, |this| this.operand(start));
        };
        let (mut rest, mut left) = self.expression(start, level + 1)?;
        let is_doubled = |it: &str, after: &str| ["|", "&"].contains(&it) && after.starts_with(it);
        while let Some((after, operator)) = operators
            .iter()
            .find_map(|it| symbol(it)(rest).ok().filter(|it| !is_doubled(it.1, it.0)))
        {
            let right;
            (rest, right) = self.expression(after, level + 1)?;
            left = self.operate(left, operator, right, between(start, rest));
        }
        Ok((rest, left))
    }

    fn operate(
        &mut self,
        (mut ops, left): Value<'s>,
        operator: &str,
        (mut later, right): Value<'s>,
        text: &'s str,
    ) -> Value<'s> {
        let plain = |op| (op, Marks::NONE, text);
        let truth = |it| compare(Relation::Ne, it, Term::number(0));
        if let "&&" | "||" = operator {
            let result = self.frame.scratch(self.thread);
            let is_settled = if operator == "||" {
                Term::Local(result)
            } else {
                Term::Not(Box::new(Term::Local(result)))
            };
            later.push(plain(Op::Set(result, truth(right))));
            ops.extend(
                [Op::Set(result, truth(left)), Op::Branch(is_settled, later.len())].map(plain),
            );
            return ([ops, later].concat(), Term::Local(result));
        }
        let accesses = |ops: &Ops| ops.iter().any(|it| matches!(it.0, Op::Load(..)));
        if accesses(&ops) && accesses(&later) {
            ops.insert(0, plain(Op::Beside(Operand::First)));
            ops.push(plain(Op::Beside(Operand::Second)));
            later.push(plain(Op::Beside(Operand::Neither)));
        }
        let value = match operator {
            "==" => compare(Relation::Eq, left, right),
            "!=" => compare(Relation::Ne, left, right),
            "<" => compare(Relation::Lt, left, right),
            "<=" => compare(Relation::Le, left, right),
            ">" => compare(Relation::Lt, right, left),
            ">=" => compare(Relation::Le, right, left),
            "|" => int(WordOp::Or, left, right),
            "^" => int(WordOp::Xor, left, right),
            "&" => int(WordOp::And, left, right),
            "+" => int(WordOp::Add, left, right),
            "-" => int(WordOp::Subtract, left, right),
            "*" => int(WordOp::Multiply, left, right),
            _ => int(WordOp::Divide, left, right),
        };
        self.held([ops, later].concat(), value, text)
    }

    fn operand(&mut self, start: &'s str) -> Parsed<'s, Value<'s>> {
        let input = start.trim_start_matches(is_blank);
        match input.chars().next() {
            Some('(') => {
                let (rest, value) = self.expression(&input[1..], 0)?;
                Ok((need(rest, ")")?, value))
            }
            Some('*') => {
                let (rest, cell) = self.location(&input[1..])?;
                let local = self.frame.scratch(self.thread);
                Ok((
                    rest,
                    (
                        vec![(Op::Load(local, cell), Marks::NONE, between(input, rest))],
                        Term::Local(local),
                    ),
                ))
            }
            Some(sign @ ('-' | '!')) => {
                let (rest, (ops, value)) = self.expression(&input[1..], LEVELS.len())?;
                let value = if sign == '!' {
                    Term::Not(Box::new(value))
                } else {
                    int(WordOp::Subtract, Term::number(0), value)
                };
                Ok((rest, self.held(ops, value, between(input, rest))))
            }
            Some('0'..='9') => syntax::number.map(|it| (Ops::new(), Term::number(it))).parse(input),
            _ => match expect("a value", name).parse(input)? {
                (rest, own) if symbol("(")(rest).is_ok() => self.call(own, rest),
                (rest, own) => Ok((rest, (Ops::new(), Term::Local(self.local(own)?)))),
            },
        }
    }

    fn order(input: &'s str) -> Parsed<'s, Mark> {
        let (rest, own) = expect("a memory order", name).parse(input)?;
        match own.strip_prefix("memory_order_").and_then(Mark::order_named) {
            Some(order) => Ok((rest, order)),
            None => Fault::new(own, format!("{} is not supported as a memory order", quote(own)))
                .with_help("write `memory_order_` and then `relaxed`, `acquire`, `release`, `acq_rel` or `seq_cst`")
                .fail(),
        }
    }

    fn call(&mut self, callee: &'s str, input: &'s str) -> Parsed<'s, Value<'s>> {
        let what = callee.strip_prefix("atomic_").unwrap_or_default();
        let (what, is_explicit) =
            what.strip_suffix("_explicit").map_or((what, false), |it| (it, true));
        let fetch = FETCHES.iter().find(|it| it.0 == what).map(|it| it.1);
        let is_compared = ["compare_exchange_strong", "compare_exchange_weak"].contains(&what);
        if !(is_compared
            || fetch.is_some()
            || ["thread_fence", "load", "store", "exchange"].contains(&what))
        {
            return refusal(callee).fail();
        }
        let rest = need(input, "(")?;
        if what == "thread_fence" {
            let (rest, order) = Self::order(rest)?;
            let rest = need(rest, ")")?;
            return Ok((
                rest,
                (
                    vec![(Op::Fence, order.into(), self.frame.between(callee, rest))],
                    Term::number(0),
                ),
            ));
        }
        let (rest, cell) = self.location(rest)?;
        let (rest, expected) = if is_compared {
            self.location(need(rest, ",")?).map(|it| (it.0, Some(it.1)))?
        } else {
            (rest, None)
        };
        let (mut rest, (mut ops, value)) = if what == "load" {
            (rest, (Ops::new(), Term::number(0)))
        } else {
            self.expression(need(rest, ",")?, 0)?
        };
        let mut orders = [Mark::SeqCst; 2];
        for order in
            &mut orders[..usize::from(is_explicit) + usize::from(is_explicit && is_compared)]
        {
            (rest, *order) =
                preceded(expect("`,` and a memory order", symbol(",")), Self::order).parse(rest)?;
        }
        let rest = need(rest, ")")?;
        let (text, [old, wanted, may_write]) =
            (self.frame.between(callee, rest), [(); 3].map(|()| self.frame.scratch(self.thread)));
        let (order, none, mut result) = (Marks::from(orders[0]), Marks::NONE, Term::Local(old));
        let made = match (what, expected) {
            ("load", _) => vec![(Op::Load(old, cell), order)],
            ("store", _) => vec![(Op::Store(cell, value), order)],
            (_, None) => {
                let new = fetch.map_or(value.clone(), |op| int(op, Term::Local(old), value));
                vec![
                    (Op::Lock, none),
                    (Op::Load(old, cell.clone()), order),
                    (Op::Store(cell, new), order),
                    (Op::Unlock, none),
                ]
            }
            (_, Some(expected)) => {
                result = Term::And(vec![
                    compare(Relation::Eq, Term::Local(old), Term::Local(wanted)),
                    Term::Local(may_write),
                ]);
                vec![
                    (
                        if what.ends_with("weak") {
                            Op::Choose(may_write)
                        } else {
                            Op::Set(may_write, Term::Bool(true))
                        },
                        none,
                    ),
                    (Op::Load(wanted, expected.clone()), none),
                    (Op::Lock, none),
                    (Op::Load(old, cell.clone()), orders[1].into()),
                    (Op::Branch(Term::Not(Box::new(result.clone())), 1), none),
                    (Op::Store(cell, value), order),
                    (Op::Unlock, none),
                    (Op::Branch(result.clone(), 1), none),
                    (Op::Store(expected, Term::Local(old)), none),
                ]
            }
        };
        ops.extend(made.into_iter().map(|(op, marks)| (op, marks, text)));
        Ok((rest, (ops, result)))
    }
}

fn refusal(callee: &str) -> Fault<'_> {
    let kernel = [
        "smp_",
        "rcu_",
        "spin_",
        "srcu_",
        "synchronize_",
        "READ_ONCE",
        "WRITE_ONCE",
        "xchg",
        "cmpxchg",
    ];
    let is_kernels = kernel.iter().any(|it| callee.starts_with(it))
        || [
            "atomic_read",
            "atomic_set",
            "atomic_inc",
            "atomic_dec",
            "atomic_add",
            "atomic_xchg",
            "atomic_cmpxchg",
        ]
        .iter()
        .any(|it| callee.starts_with(it));
    let what = if is_kernels {
        "is the Linux kernel's, whose memory model is not supported"
    } else {
        "is not supported"
    };
    Fault::new(callee, format!("{} {what}", quote(callee))).with_help(
        "use C11's `atomic_load`, `atomic_store`, `atomic_exchange`, `atomic_fetch_add`, \
         `atomic_compare_exchange_strong` and `atomic_thread_fence`, or their `_explicit` forms",
    )
}
