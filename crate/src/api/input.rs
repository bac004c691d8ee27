//! A text in either language, as a model.

use std::rc::Rc;

use crate::languages::{cub, litmus};
use crate::model::Model;
use crate::text::Diagnostic;

pub struct Input {
    pub model: Rc<Model>,
    /// For a litmus test, the `.cub` text that it becomes.
    pub translation: Option<String>,
}

impl Input {
    /// Tells the two languages apart by the text, never by a file's name.
    pub fn read(source: &str) -> Result<Self, Vec<Diagnostic>> {
        if !litmus::is_litmus(source) {
            return Ok(Input { model: Rc::new(cub::load(source)?), translation: None });
        }
        let translation = litmus::Test::parse(source)?.model_text();
        let model = litmus::load_translation(&translation)?;
        Ok(Input { model: Rc::new(model), translation: Some(translation) })
    }

    /// The text into which the model's spans point, given the `source` that was read.
    pub fn text<'a>(&'a self, source: &'a str) -> &'a str {
        self.translation.as_deref().unwrap_or(source)
    }
}
