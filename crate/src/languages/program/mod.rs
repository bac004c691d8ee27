//! Programs: threads as C-like code. `docs/programs.md` is the language's reference.
//!
//! Invariant: each read and each write of shared memory is an instruction of its own, in the order
//! of the text.

pub mod edit;
mod lower;
mod syntax;
#[cfg(test)]
mod tests;

use std::rc::Rc;

pub use self::lower::{Outline, Steps, What};
use crate::languages::cub;
use crate::model::{MemoryModel, Model};
use crate::text::{self, Diagnostic, Position};
use crate::threads::{self, Code, HangSearch, Legend, Op, Threads, Translation};

/// A program that has been checked, with the way back to it from its model.
pub struct Program {
    pub source: String,
    pub outline: Outline,
    /// With their orders, as axioms take them.
    pub threads: Threads,
    pub legend: Legend,
    /// It has the program's names and spans.
    pub model: Rc<Model>,
    /// The model as `.cub`.
    pub translation: String,
}

impl Program {
    pub fn hang_search(&self, memory: MemoryModel) -> HangSearch {
        HangSearch::new(self.model.clone(), &self.legend, memory)
    }

    /// Why a `Safe` verdict may mean less than it seems to.
    pub fn warnings(&self) -> Vec<String> {
        let Legend { blocks, places, dangers, has_finale, .. } = &self.legend;
        let ends = |block: usize| places.iter().any(|it| it.block == block && it.has_ended());
        let endless = (0..blocks.len()).find(|&block| *has_finale && !ends(block));
        let line = |block: usize| Position::of(&self.source, blocks[block].span.start).line;
        Vec::from_iter(match endless.map(line) {
            Some(line) => {
                Some(format!("`final` never runs, since the block at line {line} never ends."))
            }
            None => dangers.is_empty().then(|| {
                let codes = self.threads.groups.iter().map(|it| &it.code).chain(&self.threads.finale);
                let asserts = codes.flat_map(Code::ops).any(|it| matches!(it, Op::Assert(_)));
                let help = if asserts {
                    "Does each assertion test what was read? A local that is declared again in a \
                     block is a new one, and leaves the outer one as it was."
                } else {
                    "Say what must hold with `assert(...)`, or mark a critical section with `critical;`."
                };
                format!("Nothing in this program can fail, whatever its threads read. {help}")
            }),
        })
    }
}

/// Errors come in the order of the text.
pub fn load(source: &str) -> Result<Program, Vec<Diagnostic>> {
    let alone = |error| vec![error];
    text::check_size(source).map_err(alone)?;
    let (threads, outline) = lower::lower(&syntax::parse(source).map_err(alone)?, source)?;
    let Translation { text, model, legend } =
        threads::translate(threads.clone(), source).map_err(alone)?;
    Ok(Program {
        source: source.into(),
        outline,
        threads,
        legend,
        model: Rc::new(model),
        translation: text,
    })
}

/// Whether a text that is no litmus test is meant as a program, however wrong or unfinished.
/// Every valid `.cub` model opens with one of its own declarations, so none is taken for one.
pub fn is_program(source: &str) -> bool {
    let trimmed = cub::skip_comments(source);
    let words: Vec<_> = syntax::scan(trimmed).map(|token| token.text).collect();
    let has = |among: &[&str]| words.iter().any(|word| among.contains(word));
    let is_surely_one = has(&["shared", "threads", "thread"]);
    let has_cubs_words = has(&["transition", "unsafe", "init", "number_procs"]);
    match words[..] {
        [] => trimmed.starts_with('/'),
        ["const", _, "=", ..] | ["const", "int", ..] => true,
        [first, ..] if cub::opens_a_declaration(first) => {
            is_surely_one && !has_cubs_words && !source.contains("init")
        }
        _ => is_surely_one && !has(&["transition"]) || !has_cubs_words && has(&CODE),
    }
}

/// What code has in most languages.
const CODE: [&str; 10] = [";", "{", "#", "def", "import", "int", "bool", "void", "enum", "while"];
