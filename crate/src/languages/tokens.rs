//! Tokens as nom's input, and the parsers of single tokens that a grammar is built from.
//!
//! Invariant: `nom::Err::Error` only means "not this alternative", and has consumed nothing that
//! matters. Every real fault is a `Failure` that holds its diagnostic.

use std::cell::RefCell;
use std::iter::Enumerate;
use std::slice::Iter;

use nom::error::{ErrorKind, ParseError};
use nom::{IResult, Needed};

use crate::text::{Diagnostic, MAX_NESTING, Span, too_deep};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Lower,
    Upper,
    Number,
    /// `#1`
    Named,
    /// An operator, a bracket, or any character that starts no other token.
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'s> {
    pub kind: Kind,
    pub text: &'s str,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct Name<'s> {
    pub text: &'s str,
    pub span: Span,
}

impl<'s> Token<'s> {
    pub fn name(&self) -> Name<'s> {
        Name { text: self.text, span: self.span }
    }
}

/// What the parsers share, so that the input itself stays small on the stack.
pub struct Stream<'s> {
    pub tokens: Vec<Token<'s>>,
    /// Slips that the parser has reported and read past.
    pub slips: RefCell<Vec<Diagnostic>>,
}

#[derive(Clone, Copy)]
pub struct Tokens<'t, 's> {
    stream: &'t Stream<'s>,
    at: u32,
    end: u32,
    depth: u32,
}

impl<'t, 's> Tokens<'t, 's> {
    pub fn new(stream: &'t Stream<'s>) -> Self {
        Tokens { stream, at: 0, end: stream.tokens.len() as u32, depth: 0 }
    }

    /// The next token. Past the end it is `Kind::End`, again and again.
    pub fn peek(&self) -> &'t Token<'s> {
        let tokens = &self.stream.tokens;
        &tokens[(self.at as usize).min(tokens.len() - 1)]
    }

    pub fn previous(&self) -> &'t Token<'s> {
        &self.stream.tokens[(self.at as usize).saturating_sub(1)]
    }

    pub fn advance(self) -> Self {
        Tokens { at: (self.at + 1).min(self.end), ..self }
    }

    /// The span of the tokens from `start` up to here.
    pub fn since(&self, start: Self) -> Span {
        Span { start: start.peek().span.start, end: self.previous().span.end }
    }

    pub fn report(&self, slip: Diagnostic) {
        self.stream.slips.borrow_mut().push(slip);
    }

    fn slice(&self) -> &'t [Token<'s>] {
        &self.stream.tokens[self.at as usize..self.end as usize]
    }
}

impl<'t, 's> nom::Input for Tokens<'t, 's> {
    type Item = &'t Token<'s>;
    type Iter = Iter<'t, Token<'s>>;
    type IterIndices = Enumerate<Self::Iter>;

    fn input_len(&self) -> usize {
        (self.end - self.at) as usize
    }

    fn take(&self, count: usize) -> Self {
        Tokens { end: self.at + count as u32, ..*self }
    }

    fn take_from(&self, count: usize) -> Self {
        Tokens { at: self.at + count as u32, ..*self }
    }

    fn take_split(&self, count: usize) -> (Self, Self) {
        (self.take_from(count), self.take(count))
    }

    fn position<P: Fn(Self::Item) -> bool>(&self, test: P) -> Option<usize> {
        self.slice().iter().position(test)
    }

    fn iter_elements(&self) -> Self::Iter {
        self.slice().iter()
    }

    fn iter_indices(&self) -> Self::IterIndices {
        self.slice().iter().enumerate()
    }

    fn slice_index(&self, count: usize) -> Result<usize, Needed> {
        let length = self.input_len();
        if count <= length { Ok(count) } else { Err(Needed::new(count - length)) }
    }
}

/// Why a parser stopped: nothing for a mere mismatch.
pub struct Stuck(pub Option<Box<Diagnostic>>);

impl<I> ParseError<I> for Stuck {
    fn from_error_kind(_: I, _: ErrorKind) -> Self {
        Stuck(None)
    }

    fn append(_: I, _: ErrorKind, other: Self) -> Self {
        other
    }
}

pub type Parsed<'t, 's, T> = IResult<Tokens<'t, 's>, T, Stuck>;

pub fn fail<'t, 's, T>(error: Diagnostic) -> Parsed<'t, 's, T> {
    Err(nom::Err::Failure(Stuck(Some(Box::new(error)))))
}

/// The next token, if `test` holds of it.
pub fn token<'t, 's: 't>(
    test: impl Fn(&Token) -> bool,
) -> impl Fn(Tokens<'t, 's>) -> Parsed<'t, 's, Name<'s>> {
    move |input| match input.peek() {
        next if test(next) => Ok((input.advance(), next.name())),
        _ => Err(nom::Err::Error(Stuck(None))),
    }
}

/// A keyword or a symbol.
pub fn word<'t, 's: 't>(text: &'static str) -> impl Fn(Tokens<'t, 's>) -> Parsed<'t, 's, Name<'s>> {
    token(move |next| next.text == text)
}

/// Runs `parser` one level deeper. All recursion in the grammar goes through here.
pub fn nested<'t, 's: 't, T>(
    parser: impl Fn(Tokens<'t, 's>) -> Parsed<'t, 's, T>,
) -> impl Fn(Tokens<'t, 's>) -> Parsed<'t, 's, T> {
    move |input| {
        if input.depth as usize >= MAX_NESTING {
            return fail(too_deep(input.previous().span));
        }
        let (rest, inner) = parser(Tokens { depth: input.depth + 1, ..input })?;
        Ok((Tokens { depth: input.depth, ..rest }, inner))
    }
}
