//! C11's atomic functions, and the refusal of any other.
//!
//! Invariant: a call that names no order is `seq_cst`.

use nom::Parser;
use nom::sequence::preceded;

use super::tokens::{name, need, symbol};
use super::{Body, Ops, Value, compare, types};
use crate::languages::litmus::judged::frame::word;
use crate::languages::litmus::syntax::{Fault, Parsed, expect};
use crate::model::Op as Relation;
use crate::text::quote;
use crate::threads::{Mark, Marks, Op, Term, WordOp};

const FETCHES: [(&str, WordOp); 5] = [
    ("fetch_add", WordOp::Add),
    ("fetch_sub", WordOp::Subtract),
    ("fetch_and", WordOp::And),
    ("fetch_or", WordOp::Or),
    ("fetch_xor", WordOp::Xor),
];

impl<'s> Body<'_, 's> {
    fn order(input: &'s str) -> Parsed<'s, Mark> {
        let (rest, own) = expect("a memory order", name).parse(input)?;
        match own.strip_prefix("memory_order_").and_then(Mark::order_named) {
            Some(order) => Ok((rest, order)),
            None => Fault::new(own, format!("{} is not supported as a memory order", quote(own)))
                .with_help("write `memory_order_` and then `relaxed`, `acquire`, `release`, `acq_rel` or `seq_cst`")
                .fail(),
        }
    }

    pub(super) fn call(&mut self, callee: &'s str, input: &'s str) -> Parsed<'s, Value<'s>> {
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
        let (rest, (cell, kind)) = self.location(rest)?;
        let (rest, expected) = if is_compared {
            self.location(need(rest, ",")?).map(|it| (it.0, Some(it.1.0)))?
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
            (self.frame.between(callee, rest), [(); 3].map(|()| self.scratch(kind)));
        let value = self.converted(value, kind);
        let is_invalid = |order, invalid| order == invalid || order == Mark::AcqRel;
        if what == "load" && is_invalid(orders[0], Mark::Release)
            || what == "store" && is_invalid(orders[0], Mark::Acquire)
            || is_invalid(orders[1], Mark::Release)
        {
            self.frame.warnings.push(format!("C does not allow the order that `{text}` has."));
        }
        let (order, none, mut result) = (Marks::from(orders[0]), Marks::NONE, Term::Local(old));
        let made = match (what, expected) {
            ("load", _) => vec![(Op::Load(old, cell), order)],
            ("store", _) => vec![(Op::Store(cell, value), order)],
            (_, None) => {
                let fetched = |op| types::wrapped(word(op, Term::Local(old), value.clone()), kind);
                let new = fetch.map_or(value.clone(), fetched);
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
