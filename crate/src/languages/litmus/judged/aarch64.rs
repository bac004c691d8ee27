//! AArch64 instructions, as threads.
//!
//! Invariant: no term is simplified, since a dependency follows the names of registers and not their
//! values: `EOR W2,W1,W1` is 0, and still depends on `W1`.

use std::collections::BTreeMap;

use nom::Parser;
use nom::combinator::all_consuming;

use super::frame::{Frame, at, word};
use super::sizes::{self, Access};
use super::{Dialect, JudgedTest};
use crate::languages::litmus::syntax::tree::{Instruction, Statement};
use crate::languages::litmus::syntax::{self, Fault};
use crate::model::Op as Relation;
use crate::text::quote;
use crate::threads::{Address, LocalId, Location, Mark, Marks, Op, Term, WordOp};

/// The most instructions in one thread.
const MAX_INSTRUCTIONS: usize = 200;

const BARRIERS: [(&str, Mark); 6] = [
    ("SY", Mark::DmbSy),
    ("ISH", Mark::DmbIsh),
    ("LD", Mark::DmbLd),
    ("ISHLD", Mark::DmbIshLd),
    ("ST", Mark::DmbSt),
    ("ISHST", Mark::DmbIshSt),
];

/// Each instruction that is supported, as it is written.
const FORMS: &str = "MOV Wd,Wn|MOV Wd,#1|SXTW Xd,Wn|ADD Wd,Wn,Wm|SUB Wd,Wn,Wm|EOR Wd,Wn,Wm|AND Wd,Wn,Wm|\
    ORR Wd,Wn,Wm|CMP Wn,Wm|CSEL Wd,Wn,Wm,EQ|B label|B.EQ label|B.NE label|CBZ Wn,label|CBNZ Wn,label|\
    LDR Wt,[Xn]|LDAR Wt,[Xn]|LDAPR Wt,[Xn]|LDXR Wt,[Xn]|LDAXR Wt,[Xn]|STR Wt,[Xn]|STLR Wt,[Xn]|\
    STXR Ws,Wt,[Xn]|STLXR Ws,Wt,[Xn]|SWP Ws,Wt,[Xn]|LDADD Ws,Wt,[Xn]|STADD Ws,[Xn]|CAS Ws,Wt,[Xn]|\
    DMB SY|ISB|NOP";

type Lowered<'s, T = ()> = Result<T, Fault<'s>>;

fn naming(name: &str) -> Option<(usize, String)> {
    let digits = name.strip_prefix(['W', 'X', 'w', 'x']).filter(|it| !it.starts_with('+'))?;
    digits.parse().ok().filter(|&it| it <= 30).map(|it| (it, format!("X{it}")))
}

pub fn read(source: &str) -> Lowered<'_, JudgedTest> {
    let parts = (syntax::heading, syntax::settings, syntax::table, syntax::question);
    let ((_, name), settings, threads, question) = syntax::whole(source, parts)?;
    let names: Vec<_> = threads.iter().map(|it| it.0).collect();
    let mut frame = Frame::new(source, naming, &names, &settings)?;
    let mut accesses = Vec::new();
    for (thread, (name, statements)) in threads.iter().enumerate() {
        let [left, right, reserved] = [(); 3].map(|()| frame.scratch(thread));
        let mut core = Core {
            accesses: &mut accesses,
            frame: &mut frame,
            thread,
            text: name,
            flags: [left, right],
            reserved,
            jumps: Vec::new(),
        };
        core.code(statements)?;
    }
    sizes::check(&frame, &accesses)?;
    frame.finish(name, Dialect::AArch64, question)
}

struct Core<'f, 's> {
    frame: &'f mut Frame<'s>,
    accesses: &'f mut Vec<Access<'s>>,
    thread: usize,
    /// Of the instruction at hand.
    text: &'s str,
    /// The two values that were last compared.
    flags: [LocalId; 2],
    /// The address that a load-exclusive has reserved, or 0.
    reserved: LocalId,
    /// Each branch that names a label.
    jumps: Vec<(Address, &'s str)>,
}

fn compare(relation: Relation, left: Term, right: Term) -> Term {
    Term::Compare(relation, Box::new([left, right]))
}

fn is_zero_register(name: &str) -> bool {
    name.eq_ignore_ascii_case("WZR") || name.eq_ignore_ascii_case("XZR")
}

fn is_narrow(register: &str) -> bool {
    register.starts_with(['W', 'w'])
}

/// As many of the value's bits as the register has.
fn sized(value: Term, register: &str) -> Term {
    if is_narrow(register) { word(WordOp::And, value, Term::number(0xffff_ffff)) } else { value }
}

impl<'s> Core<'_, 's> {
    fn code(&mut self, statements: &[Statement<'s>]) -> Lowered<'s> {
        // The flags start clear.
        self.emit(Op::Set(self.flags[0], Term::number(1)), Marks::NONE);
        let (mut labels, mut count) = (BTreeMap::new(), 0);
        for statement in statements {
            match statement {
                Statement::Label(label) if labels.insert(*label, self.here()).is_some() => {
                    return Err(Fault::new(
                        label,
                        format!("the label {} stands twice", quote(label)),
                    )
                    .with_help("rename one of them"));
                }
                Statement::Label(_) => {}
                Statement::Instruction(it) if count == MAX_INSTRUCTIONS => {
                    return Err(Fault::new(
                        it.text,
                        format!("a thread may have up to {MAX_INSTRUCTIONS} instructions"),
                    ));
                }
                Statement::Instruction(it) => {
                    (self.text, count) = (it.text, count + 1);
                    self.instruction(it)?;
                }
            }
        }
        for (branch, label) in std::mem::take(&mut self.jumps) {
            let unknown = || {
                Fault::new(label, format!("this thread has no label {}", quote(label)))
                    .suggest(labels.keys().copied())
            };
            self.aim(branch, *labels.get(label).ok_or_else(unknown)?);
        }
        Ok(())
    }

    fn here(&self) -> Address {
        self.frame.codes[self.thread].instructions.len()
    }

    fn emit(&mut self, op: Op, marks: Marks) {
        let is_access = matches!(op, Op::Load(..) | Op::Store(..));
        self.frame.emit(self.thread, op, marks, self.text);
        let end = self.here();
        self.accesses.last_mut().filter(|_| is_access).into_iter().for_each(|it| it.ops.end = end);
    }

    fn aim(&mut self, branch: Address, to: Address) {
        if let Op::Branch(_, target) = &mut self.frame.codes[self.thread].instructions[branch].op {
            *target = to;
        }
    }

    /// What `body` writes is skipped if the condition holds, within the one instruction.
    fn unless(
        &mut self,
        condition: Term,
        body: impl FnOnce(&mut Self) -> Lowered<'s>,
    ) -> Lowered<'s> {
        let branch = self.here();
        self.emit(Op::Branch(condition, 0), Mark::Inner.into());
        body(self)?;
        self.aim(branch, self.here());
        Ok(())
    }

    fn choice(&mut self) -> Term {
        let choice = self.frame.scratch(self.thread);
        self.emit(Op::Choose(choice), Marks::NONE);
        Term::Local(choice)
    }

    /// A register's value, or an immediate one.
    fn value(&mut self, operand: &'s str) -> Lowered<'s, Term> {
        if let Ok((_, number)) =
            all_consuming(syntax::number).parse(operand.trim_start_matches('#'))
        {
            return Ok(Term::number(number));
        }
        Ok(sized(Term::Local(self.local(operand)?), operand))
    }

    /// The zero register is a new local each time, so it holds 0 and depends on nothing.
    fn local(&mut self, register: &'s str) -> Lowered<'s, LocalId> {
        if is_zero_register(register) {
            Ok(self.frame.scratch(self.thread))
        } else {
            self.frame.register(self.thread, register)
        }
    }

    fn set(&mut self, register: &'s str, value: Term) -> Lowered<'s, LocalId> {
        let local = self.local(register)?;
        self.emit(Op::Set(local, sized(value, register)), Marks::NONE);
        Ok(local)
    }

    /// `Wm`, `#1` or `Wm,SXTW`.
    fn extended(&mut self, parts: &[&'s str]) -> Lowered<'s, Term> {
        match *parts {
            [value] => self.value(value),
            [value, how] if how.eq_ignore_ascii_case("SXTW") => {
                Ok(word(WordOp::Signed, self.value(value)?, Term::number(32)))
            }
            _ => Err(Fault::new(
                self.text,
                "shifts, and extensions other than `SXTW`, are not supported",
            )),
        }
    }

    /// The address of an access that has the size of the register `data`.
    fn address(&mut self, operand: &'s str, data: &str) -> Lowered<'s, Term> {
        let Some(inside) = operand.strip_prefix('[').and_then(|it| it.strip_suffix(']')) else {
            return Err(Fault::new(
                operand,
                format!("expected an address, found {}", quote(operand)),
            )
            .with_help(
                "write `[X1]` or `[X1,W2,SXTW]`, and start `X1` with a location, as in `0:X1=x;`",
            ));
        };
        let parts: Vec<_> = inside.split(',').map(str::trim).collect();
        let base = self.frame.register(self.thread, parts[0])?;
        let (thread, ops, text) = (self.thread, self.here()..self.here(), self.text);
        self.accesses.push(Access { thread, ops, is_narrow: is_narrow(data), text });
        let base = Term::Local(base);
        Ok(if parts.len() == 1 {
            base
        } else {
            word(WordOp::Add, base, self.extended(&parts[1..])?)
        })
    }

    fn flags_say(&self, condition: &str) -> Option<Term> {
        let relation = [("EQ", Relation::Eq), ("NE", Relation::Ne)]
            .into_iter()
            .find(|it| it.0.eq_ignore_ascii_case(condition))?
            .1;
        Some(compare(relation, Term::Local(self.flags[0]), Term::Local(self.flags[1])))
    }

    fn jump(&mut self, condition: Term, label: &'s str) {
        self.jumps.push((self.here(), label));
        self.emit(Op::Branch(condition, 0), Marks::NONE);
    }

    fn instruction(&mut self, instruction: &Instruction<'s>) -> Lowered<'s> {
        let mnemonic = instruction.mnemonic.to_ascii_uppercase();
        let operands: Vec<_> = instruction.operands.iter().map(|it| it.0).collect();
        let mut updates = ["SWP", "LDADD", "STADD", "CAS"].into_iter();
        let update = updates.find_map(|it| {
            Some((
                it,
                mnemonic.strip_prefix(it).filter(|rest| ["", "A", "L", "AL"].contains(rest))?,
            ))
        });
        let marks = |pairs: &[(Mark, bool)]| {
            pairs.iter().fold(Marks::NONE, |all, it| all.with_if(it.0, it.1))
        };
        let on_flags = mnemonic
            .strip_prefix("B.")
            .or(operands.get(3).copied())
            .and_then(|it| self.flags_say(it));
        match (update.map_or(&*mnemonic, |it| it.0), &operands[..], on_flags) {
            _ if instruction.lock => {
                return Err(Fault::new(self.text, "`LOCK` is a prefix of x86"));
            }
            ("NOP", [], _) => {}
            ("ISB", [], _) => self.emit(Op::Fence, Mark::Isb.into()),
            ("DMB", [kind], _) => {
                let Some(barrier) = BARRIERS.iter().find(|it| it.0.eq_ignore_ascii_case(kind))
                else {
                    return Err(Fault::new(kind, format!("`DMB {kind}` is not supported"))
                        .with_help("write `SY`, `LD`, `ST`, `ISH`, `ISHLD` or `ISHST`"));
                };
                self.emit(Op::Fence, barrier.1.into());
            }
            ("MOV" | "SXTW", &[to, from], _) => {
                let value =
                    self.extended(&[from, "SXTW"][..1 + usize::from(mnemonic == "SXTW")])?;
                self.set(to, value)?;
            }
            (name @ ("ADD" | "SUB" | "EOR" | "AND" | "ORR"), [to, left, right @ ..], _)
                if !right.is_empty() =>
            {
                let op = match name {
                    "ADD" => WordOp::Add,
                    "SUB" => WordOp::Subtract,
                    "EOR" => WordOp::Xor,
                    "AND" => WordOp::And,
                    _ => WordOp::Or,
                };
                let value = word(op, self.value(left)?, self.extended(right)?);
                self.set(to, value)?;
            }
            ("CMP", &[left, right], _) => {
                for (flag, operand) in self.flags.into_iter().zip([left, right]) {
                    let value = sized(self.value(operand)?, left);
                    self.emit(Op::Set(flag, value), Marks::NONE);
                }
            }
            ("CSEL", &[to, first, second, _], Some(condition)) => {
                let (chosen, first, second) =
                    (self.frame.scratch(self.thread), self.value(first)?, self.value(second)?);
                self.emit(Op::Set(chosen, first), Marks::NONE);
                self.unless(condition, |it| {
                    it.emit(Op::Set(chosen, second), Marks::NONE);
                    Ok(())
                })?;
                self.emit(
                    Op::Depend { local: chosen, on: self.flags.into(), only_picks: true },
                    Marks::NONE,
                );
                self.set(to, Term::Local(chosen))?;
            }
            ("B", [label], _) => self.jump(Term::Bool(true), label),
            ("B.EQ" | "B.NE", [label], Some(condition)) => self.jump(condition, label),
            ("CBZ" | "CBNZ", &[register, label], _) => {
                let relation = if mnemonic == "CBZ" { Relation::Eq } else { Relation::Ne };
                let condition = compare(relation, self.value(register)?, Term::number(0));
                self.jump(condition, label);
            }
            (name @ ("LDR" | "LDAR" | "LDAPR" | "LDXR" | "LDAXR"), &[to, from], _) => {
                let (address, loaded) = (self.address(from, to)?, self.frame.scratch(self.thread));
                if name.contains('X') {
                    self.emit(Op::Set(self.reserved, address.clone()), Marks::NONE);
                }
                let marks = marks(&[
                    (Mark::A, ["LDAR", "LDAXR"].contains(&name)),
                    (Mark::Q, name == "LDAPR"),
                    (Mark::X, name.contains('X')),
                ]);
                self.emit(Op::Load(loaded, at(address)), marks);
                if name.contains('X') {
                    // So a lap that renews the reservation has changed something.
                    let (local, on) = (self.reserved, vec![loaded]);
                    self.emit(Op::Depend { local, on, only_picks: true }, Marks::NONE);
                }
                self.set(to, Term::Local(loaded))?;
            }
            ("STR" | "STLR", &[from, to], _) => {
                let store = Op::Store(at(self.address(to, from)?), self.value(from)?);
                self.emit(store, marks(&[(Mark::L, mnemonic == "STLR")]));
            }
            ("STXR" | "STLXR", &[status, from, to], _) => {
                let (address, value, failed) =
                    (self.address(to, from)?, self.value(from)?, self.frame.scratch(self.thread));
                self.emit(Op::Set(failed, Term::number(1)), Marks::NONE);
                self.unless(
                    compare(Relation::Ne, Term::Local(self.reserved), address.clone()),
                    |it| {
                        let fails = it.choice();
                        it.unless(fails, |it| {
                            it.emit(
                                Op::Store(at(address), value),
                                marks(&[(Mark::X, true), (Mark::L, mnemonic == "STLXR")]),
                            );
                            it.emit(Op::Set(failed, Term::number(0)), Marks::NONE);
                            Ok(())
                        })
                    },
                )?;
                self.emit(Op::Set(self.reserved, Term::number(0)), Marks::NONE);
                self.set(status, Term::Local(failed))?;
            }
            (name @ "STADD", &[first, to], _) => {
                self.update(name, &mnemonic[name.len()..], [first, "XZR", to])?
            }
            (name @ ("SWP" | "LDADD" | "CAS"), &[first, second, to], _) => {
                self.update(name, &mnemonic[name.len()..], [first, second, to])?;
            }
            (name, ..) => return Err(refusal(instruction, name)),
        }
        Ok(())
    }

    fn update(
        &mut self,
        name: &str,
        suffix: &str,
        [first, second, to]: [&'s str; 3],
    ) -> Lowered<'s> {
        let (cell, loaded): (Location, _) =
            (at(self.address(to, first)?), self.frame.scratch(self.thread));
        let (old, operand) = (sized(Term::Local(loaded), first), self.value(first)?);
        let result = if name == "CAS" { first } else { second };
        let read = match is_zero_register(result) {
            true => Mark::NoRet.into(),
            false => Marks::NONE.with_if(Mark::A, suffix.contains('A')),
        };
        let write = Marks::NONE.with_if(Mark::L, suffix.contains('L'));
        self.emit(Op::Lock, Marks::NONE);
        self.emit(Op::Load(loaded, cell.clone()), read);
        let differs = compare(Relation::Ne, old.clone(), operand.clone());
        let new = match name {
            "CAS" => self.value(second)?,
            "SWP" => operand,
            _ => sized(word(WordOp::Add, old.clone(), operand), first),
        };
        match name {
            "CAS" => self.unless(differs.clone(), |it| {
                it.emit(Op::Store(cell, new), write);
                Ok(())
            })?,
            _ => self.emit(Op::Store(cell, new), write),
        }
        self.emit(Op::Unlock, Marks::NONE);
        if name != "CAS" {
            return self.set(result, old).map(drop);
        }
        // After a success the register holds what it did, so the hardware need not wait to write it.
        let keeps = self.frame.scratch(self.thread);
        self.emit(Op::Set(keeps, Term::Bool(false)), Marks::NONE);
        self.unless(differs, |it| {
            it.emit(Op::Choose(keeps), Marks::NONE);
            Ok(())
        })?;
        self.unless(Term::Local(keeps), |it| it.set(result, old).map(drop))?;
        let kept = self.value(result)?;
        let local = self.set(result, kept)?;
        self.emit(Op::Depend { local, on: vec![loaded], only_picks: true }, Marks::NONE);
        Ok(())
    }
}

fn refusal<'s>(instruction: &Instruction<'s>, name: &str) -> Fault<'s> {
    let forms = || FORMS.split('|').map(|form| (form.split(' ').next().unwrap_or(form), form));
    if let Some((_, form)) = forms().find(|it| it.0 == name) {
        return Fault::new(
            instruction.text,
            format!("these operands of `{name}` are not supported"),
        )
        .with_help(format!("write `{form}`"));
    }
    let is = |stems: &[&str]| stems.iter().any(|it| name.starts_with(it));
    let kind = match name {
        _ if is(&["DSB", "TLBI", "DC", "IC", "MSR", "MRS", "SVC", "ERET", "AT"]) => {
            "system instructions"
        }
        _ if is(&["LDP", "STP", "LDXP", "STXP", "LDAXP", "STLXP", "CASP", "LDNP", "STNP"]) => {
            "pairs"
        }
        _ if is(&["LD", "ST", "SWP", "CAS"]) && name.ends_with(['B', 'H']) => {
            "accesses of mixed sizes"
        }
        _ => "other instructions",
    };
    let mut names: Vec<_> = forms().map(|it| it.0).collect();
    names.dedup();
    Fault::new(instruction.mnemonic, format!("{} is not supported", quote(instruction.mnemonic)))
        .with_help(format!("there are no {kind}. The instructions are {}", names.join(", ")))
}
