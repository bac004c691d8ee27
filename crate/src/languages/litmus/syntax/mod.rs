//! herd7's `.litmus` format: a header, the start values, the code, and a
//! condition on the final state.

mod code;
mod condition;
mod tokens;
pub mod tree;

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take, take_till, take_till1, take_until};
use nom::character::complete::{alphanumeric1, space0};
use nom::combinator::{eof, not, opt, peek, recognize, value};
use nom::multi::{many0, many0_count, many1_count};
use nom::sequence::{preceded, terminated};

use crate::text::{is_blank, quote};
pub use code::{thread_name, threads as table};
use condition::{formula, item, location, locations, quantifier, start_of_formula};
pub use tokens::{Fault, Parsed, expect, number, span_in};
use tokens::{blank, keyword, symbol, word};
use tree::{Architecture, Proposition, Quantifier, Question, Setting, Test};

/// herd7's other architectures. A test for one is told so, and not read as a broken model.
const OTHERS: [&str; 14] = [
    "AArch64", "ARM", "ASL", "BPF", "C", "CPP", "JAVA", "LISA", "MIPS", "OpenCL", "PPC", "PTX",
    "RISCV", "Vulkan",
];

fn architecture(name: &str) -> Option<Architecture> {
    match name.to_ascii_uppercase().as_str() {
        "X86" => Some(Architecture::X86),
        "X86_64" => Some(Architecture::X86_64),
        _ => None,
    }
}

/// Whether the text is meant as a litmus test, of any architecture, and not as a `.cub` model.
pub fn is_litmus(source: &str) -> bool {
    word(source).is_ok_and(|(rest, first)| {
        let heads_code =
            |line| (code::thread_name, alt((symbol("|"), symbol(";")))).parse(line).is_ok();
        architecture(first).is_some()
            || (first.starts_with(|c: char| c == '%' || c.is_uppercase())
                && source.lines().any(is_of_a_log))
            || OTHERS.iter().any(|other| other.eq_ignore_ascii_case(first))
            || (first.starts_with(char::is_uppercase) && rest.lines().any(heads_code))
    })
}

/// Whether the line is one that litmus7 or herd7 prints, and that no test has.
fn is_of_a_log(line: &str) -> bool {
    let words: Vec<_> = line.split_whitespace().take(4).collect();
    matches!(
        words[..],
        ["%", "Results", "for", _]
            | ["Generated", "assembler"]
            | ["Histogram", _, "states)"]
            | ["Test", _, "Allowed" | "Forbidden" | "Required"]
    )
}

/// The real cause of a fault, if it lies at the start of a log or on one of its lines.
fn pasted_log<'s>(source: &'s str, fault: &Fault<'s>) -> Option<Fault<'s>> {
    let start = span_in(source, fault.at).start;
    let line = source[start..].lines().next()?;
    let is_first = blank(source).is_ok_and(|(rest, ())| rest.len() == source.len() - start);
    (is_of_a_log(line) || is_first && source.lines().any(is_of_a_log)).then(|| {
        Fault::new(line, "this is the log of a litmus7 or herd7 run, and not just a test")
            .with_help(
                "keep only the test itself, from the line with its architecture to its condition",
            )
    })
}

pub fn first_word(source: &str) -> Option<&str> {
    word(source).ok().map(|it| it.1)
}

/// Runs a parser that reads to the end of its text.
pub fn whole<'s, T>(
    source: &'s str,
    mut parser: impl Parser<&'s str, Output = T, Error = Fault<'s>>,
) -> Result<T, Fault<'s>> {
    match parser.parse(source) {
        Ok((_, parsed)) => Ok(parsed),
        Err(nom::Err::Failure(fault)) => Err(pasted_log(source, &fault).unwrap_or(fault)),
        Err(_) => Err(Fault::expected("a litmus test", source)),
    }
}

/// An x86 test.
pub fn parse(source: &str) -> Result<Test<'_>, Fault<'_>> {
    let (architecture, (_, name), settings, threads, question) =
        whole(source, (peek(x86), heading, settings, table, question))?;
    Ok(Test { architecture, name, settings, threads, question })
}

pub fn question(rest: &str) -> Parsed<'_, Question<'_>> {
    let shown = || opt(preceded(keyword("locations"), terminated(locations, opt(symbol(";")))));
    let formula = || terminated(|it| formula(it, 0), opt(symbol(";")));
    let (rest, (before, filter, between, condition, after)) = (
        shown(),
        opt(preceded(keyword("filter"), formula())),
        shown(),
        opt((alt((quantifier, value(Quantifier::Exists, peek(start_of_formula)))), formula())),
        shown(),
    )
        .parse(rest)?;
    let (rest, _) = trailer(rest)?;
    let locations = [before, between, after].into_iter().flatten().flatten().collect();
    let (quantifier, condition) =
        condition.unwrap_or((Quantifier::Forall, Proposition::And(vec![])));
    Ok((rest, Question { locations, filter, quantifier, condition }))
}

fn x86(input: &str) -> Parsed<'_, Architecture> {
    let (rest, first) = expect("`X86` or `X86_64`", word).parse(input)?;
    match architecture(first) {
        Some(architecture) => Ok((rest, architecture)),
        None if ["C", "AArch64"].iter().any(|it| it.eq_ignore_ascii_case(first)) => Fault::new(
            first,
            format!("a test for {} is judged by axioms, and has no model", quote(first)),
        )
        .with_help("`check` and `litmus` take it; fence repair and translation do not")
        .fail(),
        None => Fault::new(first, format!("the architecture {} is not supported", quote(first)))
            .with_help("Fencepost reads litmus tests for `X86`, `X86_64`, `AArch64` and `C`")
            .fail(),
    }
}

/// The architecture and the name. Nothing else before `{` bears on the test's meaning.
pub fn heading(input: &str) -> Parsed<'_, (&str, &str)> {
    let (rest, architecture) = word(input)?;
    let name = preceded(blank, take_till1(|c| is_blank(c) || c == '{'));
    let line = || take_till(|c| c == '\n' || c == '\r');
    let remark = alt((
        recognize((tag("\""), take_until("\""), tag("\""))),
        recognize((alphanumeric1, space0, tag("="), line())),
        alphanumeric1,
        preceded(not(tag("{")), take(1_usize)),
    ));
    let remarks = many0_count((blank, not((code::thread_name, symbol("|"))), remark));
    let (rest, name) = terminated(expect("the test's name", name), remarks).parse(rest)?;
    Ok((rest, (architecture, name.strip_suffix(".litmus").unwrap_or(name))))
}

pub fn settings(input: &str) -> Parsed<'_, Vec<Setting<'_>>> {
    let type_word =
        terminated(alt((word, symbol("*"))), peek(alt((recognize(location), symbol("*")))));
    let setting = (many0(type_word), location, opt(preceded(symbol("="), item)))
        .map(|(kind, location, value)| Setting { kind, location, value });
    let separator = || many1_count(alt((symbol(";"), symbol(","))));
    let (rest, (_, _, settings, ..)) = (
        expect("`{` and the start values, or `{ }`", symbol("{")),
        opt(separator()),
        many0(terminated(setting, opt(separator()))),
        expect("a start value such as `x=1;`, or `}`", symbol("}")),
        opt(symbol(";")),
    )
        .parse(input)?;
    Ok((rest, settings))
}

/// Older tests end with words for other tools, from `with` or `<<` on.
fn trailer(input: &str) -> Parsed<'_, &str> {
    let end = alt((keyword("with"), symbol("<<"), preceded(blank, eof)));
    preceded(many0_count(symbol(";")), expect("`/\\`, `\\/`, `=>` or the end of the test", end))
        .parse(input)
}
