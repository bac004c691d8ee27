//! A text in any of the languages, as a model.

use std::rc::Rc;

use crate::fences::FenceSearch;
use crate::languages::program::{self, Program};
use crate::languages::{cub, litmus};
use crate::model::Model;
use crate::search;
use crate::text::Diagnostic;

#[derive(Clone)]
pub struct Input {
    pub model: Rc<Model>,
    /// For a program or a litmus test, the `.cub` text that it becomes.
    pub translation: Option<String>,
    pub program: Option<Rc<Program>>,
}

impl Input {
    /// Tells the languages apart by the text, never by a file's name.
    pub fn read(source: &str) -> Result<Self, Vec<Diagnostic>> {
        let (model, translation, program) = if litmus::is_litmus(source) {
            let translation = litmus::Test::parse(source)?.model_text();
            (Rc::new(litmus::load_translation(&translation)?), Some(translation), None)
        } else if program::is_program(source) {
            let program = program::load(source)?;
            (program.model.clone(), Some(program.translation.clone()), Some(Rc::new(program)))
        } else {
            (Rc::new(cub::load(source)?), None, None)
        };
        Ok(Input { model, translation, program })
    }

    pub fn fence_search(&self, options: search::Options) -> FenceSearch {
        match &self.program {
            Some(program) => FenceSearch::for_program(program.clone(), options),
            None => FenceSearch::new(self.model.clone(), options),
        }
    }

    /// The text into which the model's spans point, given the `source` that was read.
    pub fn text<'a>(&'a self, source: &'a str) -> &'a str {
        self.translation.as_deref().filter(|_| self.program.is_none()).unwrap_or(source)
    }
}
