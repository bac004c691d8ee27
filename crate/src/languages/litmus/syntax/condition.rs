//! Locations, and the formulas on them that follow the code.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag_no_case;
use nom::character::complete::digit1;
use nom::combinator::{opt, value};
use nom::multi::many0;
use nom::sequence::{delimited, preceded, terminated};

use super::tokens::{Fault, Parsed, blank, expect, keyword, number, symbol, word};
use super::tree::{Atom, Item, Location, Proposition, Quantifier};

/// The model that a test becomes nests deeper than the test, and must still load.
const MAX_NESTING: usize = crate::text::MAX_NESTING / 4;

type Formula<'s> = Proposition<Atom<'s>>;

pub fn location(input: &str) -> Parsed<'_, Location<'_>> {
    let thread = delimited((blank, opt(tag_no_case("P"))), digit1, symbol(":"));
    let register = (thread, expect("a register", word));
    let memory = alt((word, delimited(symbol("["), word, symbol("]"))));
    alt((
        register.map(|(thread, name)| Location { thread: Some(thread), name }),
        memory.map(|name| Location { thread: None, name }),
    ))
    .parse(input)
}

pub fn item(input: &str) -> Parsed<'_, Item<'_>> {
    let location = preceded(opt(symbol("&")), location);
    expect("a value", alt((location.map(Item::Location), number.map(Item::Number)))).parse(input)
}

/// `[x; 0:EAX;]`, after `locations`.
pub fn locations(input: &str) -> Parsed<'_, Vec<Location<'_>>> {
    let entry = terminated(location, (opt(symbol("*")), opt(alt((symbol(";"), symbol(","))))));
    delimited(expect("`[`", symbol("[")), many0(entry), expect("a location or `]`", symbol("]")))
        .parse(input)
}

pub fn quantifier(input: &str) -> Parsed<'_, Quantifier> {
    alt((
        value(Quantifier::Exists, alt((keyword("exists"), keyword("final")))),
        value(Quantifier::NotExists, (negation, keyword("exists"))),
        value(Quantifier::Forall, keyword("forall")),
    ))
    .parse(input)
}

fn negation(input: &str) -> Parsed<'_, &str> {
    alt((symbol("~"), keyword("not"))).parse(input)
}

/// Tightest first: `not`, `/\`, `\/`, then `=>`, to the right.
pub fn formula(input: &str, depth: usize) -> Parsed<'_, Formula<'_>> {
    let conjunction = |input| chain(input, "/\\", Proposition::And, |input| unary(input, depth));
    let (rest, premise) = chain(input, "\\/", Proposition::Or, conjunction)?;
    let (rest, conclusion) =
        opt(preceded(symbol("=>"), |it| formula(it, depth + 1))).parse(rest)?;
    Ok(match conclusion {
        Some(conclusion) => (rest, Proposition::Implies(Box::new([premise, conclusion]))),
        None => (rest, premise),
    })
}

fn chain<'s>(
    input: &'s str,
    connective: &'static str,
    join: fn(Vec<Formula<'s>>) -> Formula<'s>,
    part: impl Fn(&'s str) -> Parsed<'s, Formula<'s>>,
) -> Parsed<'s, Formula<'s>> {
    let (rest, (first, mut parts)) =
        (&part, many0(preceded(symbol(connective), &part))).parse(input)?;
    if parts.is_empty() {
        return Ok((rest, first));
    }
    parts.insert(0, first);
    Ok((rest, join(parts)))
}

fn unary(input: &str, depth: usize) -> Parsed<'_, Formula<'_>> {
    if depth > MAX_NESTING {
        let message = format!("this formula nests more than {MAX_NESTING} deep");
        return Fault::new(&input[..0], message).with_help("remove some parentheses").fail();
    }
    let close = expect("`/\\`, `\\/`, `=>` or `)`", symbol(")"));
    let unary = alt((
        preceded(negation, |it| unary(it, depth + 1)).map(|it| Proposition::Not(Box::new(it))),
        delimited(symbol("("), |it| formula(it, depth + 1), close),
        value(Proposition::And(Vec::new()), keyword("true")),
        value(Proposition::Or(Vec::new()), keyword("false")),
        comparison,
    ));
    expect("a comparison such as `0:EAX=1`", unary).parse(input)
}

fn comparison(input: &str) -> Parsed<'_, Formula<'_>> {
    let equal = value(true, alt((symbol("=="), symbol("="))));
    let different = value(false, alt((symbol("!="), symbol("<>"))));
    let (rest, (left, equal, right)) =
        (location, expect("`=`", alt((equal, different))), item).parse(input)?;
    let atom = Proposition::Atom((left, right));
    Ok((rest, if equal { atom } else { Proposition::Not(Box::new(atom)) }))
}
