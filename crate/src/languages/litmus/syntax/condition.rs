//! Locations, and the formulas on them that follow the code.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag_no_case;
use nom::character::complete::digit1;
use nom::combinator::{map_opt, not, opt, recognize, value, verify};
use nom::multi::{many0, separated_list1};
use nom::sequence::{delimited, preceded, terminated};

use super::tokens::{Fault, Parsed, blank, displacement, expect, keyword, number, symbol, word};
use super::tree::{Atom, Item, Location, Proposition, Quantifier, Setting};
use crate::languages::litmus::word::Type;

/// The model that a test becomes nests deeper than the test, and must still load.
const MAX_NESTING: usize = crate::text::MAX_NESTING / 4;

type Formula<'s> = Proposition<Atom<'s>>;

pub fn location(input: &str) -> Parsed<'_, Location<'_>> {
    let thread = delimited((blank, opt(tag_no_case("P"))), digit1, symbol(":"));
    let register = (thread, expect("a register", word));
    let index = || delimited(symbol("["), map_opt(number, |it| it.try_into().ok()), symbol("]"));
    let cell = || (word, opt(index()));
    let memory = alt((cell(), delimited(symbol("["), cell(), symbol("]"))));
    alt((
        register.map(|(thread, name)| Location { thread: Some(thread), name, index: None }),
        memory.map(|(name, index)| Location { thread: None, name, index }),
    ))
    .parse(input)
}

pub fn item(input: &str) -> Parsed<'_, Item<'_>> {
    let items = separated_list1(symbol(","), single_item);
    let list = delimited(symbol("{"), items, expect("`,` or `}`", symbol("}")));
    alt((list.map(Item::List), single_item)).parse(input)
}

fn single_item(input: &str) -> Parsed<'_, Item<'_>> {
    let is_bare =
        |it: &Location| it.thread.is_none() && it.index.is_none() && !it.name.starts_with('%');
    let named = alt((
        preceded(symbol("&"), location),
        preceded(not(symbol("[")), verify(location, is_bare)),
    ));
    let address =
        (named, opt(displacement)).map(|(of, offset)| Item::Address(of, offset.unwrap_or(0)));
    expect("a value", alt((address, location.map(Item::Contents), number.map(Item::Number))))
        .parse(input)
}

/// `[x; y int; 0:EAX;]`, after `locations`.
pub fn locations(input: &str) -> Parsed<'_, Vec<Setting<'_>>> {
    let kind = many0(alt((verify(word, Type::is_word), symbol("*"))));
    let entry = terminated((location, kind), opt(alt((symbol(";"), symbol(",")))))
        .map(|(location, kind)| Setting { kind, location, value: None });
    delimited(expect("`[`", symbol("[")), many0(entry), expect("a location or `]`", symbol("]")))
        .parse(input)
}

/// Succeeds where a formula begins. No row of code begins so.
pub fn start_of_formula(input: &str) -> Parsed<'_, &str> {
    let constant = terminated(alt((keyword("true"), keyword("false"))), not(symbol(":")));
    let compared = || (location, alt((symbol("="), symbol("!="), symbol("<>"))));
    let negated = (keyword("not"), alt((symbol("("), keyword("not"), recognize(compared()))));
    alt((symbol("("), symbol("~"), constant, recognize(negated), recognize(compared())))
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

/// Tightest first, as in herd7: `not`, `=>` to the right, `/\`, then `\/`.
pub fn formula(input: &str, depth: usize) -> Parsed<'_, Formula<'_>> {
    let conjunction = |input| chain(input, "/\\", Proposition::And, |it| implication(it, depth));
    chain(input, "\\/", Proposition::Or, conjunction)
}

fn implication(input: &str, depth: usize) -> Parsed<'_, Formula<'_>> {
    let (rest, premise) = unary(input, depth)?;
    let (rest, conclusion) =
        opt(preceded(symbol("=>"), |it| implication(it, depth + 1))).parse(rest)?;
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
