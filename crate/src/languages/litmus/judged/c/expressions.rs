//! The operators of a C thread.
//!
//! Invariant: only `&&` and `||` put one operand before the other in `po`.

use nom::Parser;

use super::tokens::{between, name, need, symbol};
use super::types::{self, UNSIGNED_LONG};
use super::{Body, Ops, Value, compare};
use crate::languages::litmus::judged::frame::word;
use crate::languages::litmus::syntax::{self, Fault, Parsed, expect};
use crate::languages::litmus::word::Type;
use crate::model::Op as Relation;
use crate::text::is_blank;
use crate::threads::{Marks, Op, Operand, Term, WordOp};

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

impl<'s> Body<'_, 's> {
    /// Puts a value in a local of its own, which keeps terms shallow.
    fn held(&mut self, mut ops: Ops<'s>, (value, kind): (Term, Type), text: &'s str) -> Value<'s> {
        let local = self.scratch(kind);
        ops.push((Op::Set(local, value), Marks::NONE, text));
        (ops, Term::Local(local))
    }

    pub(super) fn expression(&mut self, start: &'s str, level: usize) -> Parsed<'s, Value<'s>> {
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
            let kind = types::common(self.kind_of(&left.1), self.kind_of(&right.1));
            if (operator, kind) == ("/", UNSIGNED_LONG) {
                return Fault::new(operator, "64-bit unsigned numbers cannot be divided")
                    .with_help("use `long`")
                    .fail();
            }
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
        let kind = types::common(self.kind_of(&left), self.kind_of(&right));
        let (left, right) = (self.converted(left, kind), self.converted(right, kind));
        let int = |op, left, right| (types::wrapped(word(op, left, right), kind), kind);
        // Turning the top bit over puts unsigned numbers in the order of signed ones.
        let signed = |it| {
            if kind == UNSIGNED_LONG { word(WordOp::Xor, it, Term::number(i64::MIN)) } else { it }
        };
        let compare =
            |relation, left, right| (compare(relation, signed(left), signed(right)), Type::INT);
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
                let (rest, (cell, kind)) = self.location(&input[1..])?;
                let local = self.scratch(kind);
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
                let kind = types::common(self.kind_of(&value), Type::INT);
                let value = if sign == '!' {
                    (Term::Not(Box::new(value)), Type::INT)
                } else {
                    (types::wrapped(word(WordOp::Subtract, Term::number(0), value), kind), kind)
                };
                Ok((rest, self.held(ops, value, between(input, rest))))
            }
            Some('0') if input[1..].starts_with(|it: char| it.is_ascii_digit()) => {
                Fault::new(&input[..1], "in C, a number that starts with 0 is octal")
                    .with_help("leave the 0 out")
                    .fail()
            }
            Some('0'..='9') => {
                let (rest, number) = syntax::number(input)?;
                let (text, value) = (between(input, rest), Term::number(number));
                Ok(match types::unsigned_literal(text, number) {
                    Some(kind) => (rest, self.held(Ops::new(), (value, kind), text)),
                    None => (rest, (Ops::new(), value)),
                })
            }
            _ => match expect("a value", name).parse(input)? {
                (rest, own) if symbol("(")(rest).is_ok() => self.call(own, rest),
                (rest, own) => Ok((rest, (Ops::new(), Term::Local(self.local(own)?)))),
            },
        }
    }
}
