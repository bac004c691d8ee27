//! How a search ends.
//!
//! Invariant: a limit is a [`Reason`] for `Unknown`, so it can never read as `Safe`.

use std::fmt;

use crate::machine::{Refusal, Run};

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Safe,
    /// The machine has replayed this run.
    Unsafe(Run),
    Unknown(Reason),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Reason {
    Timeout,
    Stopped,
    NodeLimit(usize),
    ProcessLimit(usize),
    /// In bytes.
    MemoryLimit(usize),
    /// One cube, or the pre-image of one, outgrew what the search can hold.
    TooLarge(&'static str),
    Overflow,
    /// The proof is of a model whose 64-bit counter does not wrap, and the real one might.
    MayWrap,
    /// The search reached `init` only by paths that no run follows. Holds the first refusal.
    Spurious(Refusal),
}

const ONLY_FALSE_PATHS: &str = "the search found only paths that no real run follows";

impl Reason {
    /// The machine's refusal of a path is about a model's guards, which a program's author never wrote.
    pub fn told(&self, is_program: bool) -> String {
        match self {
            Reason::Spurious(_) if is_program => ONLY_FALSE_PATHS.into(),
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reason::Timeout => write!(f, "the time limit ran out"),
            Reason::Stopped => write!(f, "the search was stopped"),
            Reason::NodeLimit(limit) => write!(f, "the search reached its limit of {limit} nodes"),
            Reason::ProcessLimit(limit) => {
                write!(f, "the search needs more than its limit of {limit} processes")
            }
            Reason::MemoryLimit(bytes) => {
                write!(f, "the search reached its memory limit of {} MB", bytes >> 20)
            }
            Reason::TooLarge(what) => write!(f, "the search reached its limit on {what}"),
            Reason::Overflow => write!(f, "a number grew past 64 bits"),
            Reason::MayWrap => write!(
                f,
                "a loop could count until a 64-bit value overflows, and only the runs in which none does are proved safe"
            ),
            Reason::Spurious(refusal) => write!(f, "{ONLY_FALSE_PATHS}. {}", refusal.message),
        }
    }
}
