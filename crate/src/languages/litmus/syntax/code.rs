//! The table of code: a column for each thread, a row for each `;`.

use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case};
use nom::character::complete::digit1;
use nom::combinator::{all_consuming, consumed, eof, not, opt, recognize, value};
use nom::multi::{many0, separated_list1};
use nom::sequence::{delimited, preceded, terminated};
use nom::{Offset, Parser};

use super::condition::{quantifier, start_of_formula};
use super::tokens::{Fault, Parsed, blank, displacement, expect, keyword, number, symbol, word};
use super::tree::{Instruction, Operand, Statement};
use crate::text::is_blank;

pub fn threads(input: &str) -> Parsed<'_, Vec<(&str, Vec<Statement<'_>>)>> {
    let name = expect("a thread's name, such as `P0`", thread_name);
    let names = terminated(separated_list1(symbol("|"), name), end_of_row);
    let (mut rest, names) = { names }.parse(input)?;
    let mut threads: Vec<_> = names.into_iter().map(|name| (name, Vec::new())).collect();
    while end_of_code(rest).is_err() {
        let row = consumed(terminated(separated_list1(symbol("|"), cell), end_of_row));
        let (after, (text, cells)) = preceded(blank, row).parse(rest)?;
        if cells.len() != threads.len() && cells.iter().any(|cell| !cell.is_empty()) {
            let (found, wanted) = (cells.len(), threads.len());
            return Fault::new(
                text,
                format!("expected {wanted} columns in this row, found {found}"),
            )
            .with_help("give each thread a column, even an empty one, with `|` between them")
            .fail();
        }
        threads.iter_mut().zip(cells).for_each(|(thread, cell)| thread.1.extend(cell));
        rest = after;
    }
    Ok((rest, threads))
}

pub fn thread_name(input: &str) -> Parsed<'_, &str> {
    preceded(blank, recognize((tag_no_case("P"), digit1))).parse(input)
}

fn end_of_row(input: &str) -> Parsed<'_, &str> {
    expect("`|`, or `;` to end the row", symbol(";")).parse(input)
}

fn end_of_code(input: &str) -> Parsed<'_, &str> {
    let section = alt((keyword("locations"), keyword("filter"), recognize(quantifier)));
    let section = terminated(section, not(symbol(":")));
    alt((section, start_of_formula, symbol("<<"), preceded(blank, eof))).parse(input)
}

fn cell(input: &str) -> Parsed<'_, Vec<Statement<'_>>> {
    let label = terminated(word, symbol(":")).map(Statement::Label);
    let (rest, (mut statements, instruction)) = (many0(label), opt(instruction)).parse(input)?;
    statements.extend(instruction.map(Statement::Instruction));
    Ok((rest, statements))
}

fn instruction(input: &str) -> Parsed<'_, Instruction<'_>> {
    let (start, ()) = blank(input)?;
    let (rest, lock) = opt((keyword("lock"), opt(symbol(";")))).parse(start)?;
    let (rest, mnemonic) = match lock {
        Some(_) => expect("an instruction after `LOCK`", word).parse(rest)?,
        None => word(rest)?,
    };
    let (rest, operands) = opt(separated_list1(symbol(","), operand)).parse(rest)?;
    let (text, operands) = (&start[..start.offset(rest)], operands.unwrap_or_default());
    Ok((rest, Instruction { text, lock: lock.is_some(), mnemonic, operands }))
}

/// Whatever stands before the next comma, or before the end of the cell or of the line.
fn operand(input: &str) -> Parsed<'_, (&str, Operand<'_>)> {
    let (start, ()) = blank(input)?;
    let mut open = 0_usize;
    let end = start.char_indices().find(|&(at, c)| {
        open = (open + usize::from("([".contains(c))).saturating_sub(usize::from(")]".contains(c)));
        "|;\r\n".contains(c) || (c == ',' && open == 0) || start[at..].starts_with("(*")
    });
    let text = start[..end.map_or(start.len(), |it| it.0)].trim_end_matches(is_blank);
    not(eof).parse(text)?;
    let (_, operand) = alt((
        all_consuming(word.map(Operand::Word)),
        all_consuming(number.map(Operand::Number)),
        all_consuming(preceded(tag("$"), word).map(Operand::Address)),
        all_consuming(intel_memory),
        all_consuming(att_memory),
        value(Operand::Other, tag("")),
    ))
    .parse(text)?;
    Ok((&start[text.len()..], (text, operand)))
}

/// A name times a number, or a number alone.
type Summand<'s> = (Option<&'s str>, i64);

fn memory<'s>(summands: impl Iterator<Item = Summand<'s>>, bits: Option<u32>) -> Operand<'s> {
    let (mut names, mut offset) = (Vec::new(), 0_i64);
    for (name, factor) in summands {
        match name {
            Some(name) => names.push((name, factor)),
            None => offset = offset.wrapping_add(factor),
        }
    }
    Operand::Memory { names, offset, bits }
}

fn summands(input: &str) -> Parsed<'_, Vec<Summand<'_>>> {
    let summand = || {
        alt((
            (word, opt(preceded(symbol("*"), number)))
                .map(|(name, it)| (Some(name), it.unwrap_or(1))),
            (number, opt(preceded(symbol("*"), word))).map(|(factor, name)| (name, factor)),
        ))
    };
    let later = alt((preceded(symbol("+"), summand()), displacement.map(|it| (None, it))));
    (summand(), many0(later)).map(|(first, others)| [vec![first], others].concat()).parse(input)
}

/// `dword ptr [v + ECX*4]`.
fn intel_memory(input: &str) -> Parsed<'_, Operand<'_>> {
    let size = |name, bits| value(bits, keyword(name));
    let size = alt((size("byte", 8), size("word", 16), size("dword", 32), size("qword", 64)));
    (opt(terminated(size, opt(keyword("ptr")))), delimited(symbol("["), summands, symbol("]")))
        .map(|(bits, summands)| memory(summands.into_iter(), bits))
        .parse(input)
}

/// `v+8(%rsi,%rcx,4)`, of which any part may be missing. `x(%rip)` is `x`.
fn att_memory(input: &str) -> Parsed<'_, Operand<'_>> {
    let index = preceded(symbol(","), (word, opt(preceded(symbol(","), number))));
    let registers = delimited(symbol("("), (opt(word), opt(index)), symbol(")"));
    let (rest, (before, registers)) = (opt(summands), opt(registers)).parse(input)?;
    let (base, index) = registers.unwrap_or_default();
    let base = base.filter(|it| !it.eq_ignore_ascii_case("%rip")).map(|name| (Some(name), 1));
    let index = index.map(|(name, scale)| (Some(name), scale.unwrap_or(1)));
    Ok((rest, memory(before.into_iter().flatten().chain(base).chain(index), None)))
}
