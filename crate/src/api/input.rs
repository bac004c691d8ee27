//! A text in any of the languages, as a model.

use std::rc::Rc;

use crate::fences::FenceSearch;
use crate::languages::litmus::Test;
use crate::languages::program::{self, Program};
use crate::languages::{cub, litmus};
use crate::model::{MemoryModel, Model};
use crate::search::{self, Search};
use crate::text::{Diagnostic, Warning};
use crate::verdict::{Reason, Verdict};

#[derive(Clone)]
pub struct Input {
    pub model: Rc<Model>,
    /// For a program or a litmus test, the `.cub` text that it becomes.
    pub translation: Option<String>,
    pub program: Option<Rc<Program>>,
    pub test: Option<Rc<Test>>,
    /// What its text alone gives reason to say. The spans are those of the text that was read.
    pub warnings: Vec<Warning>,
}

impl Input {
    /// Tells the languages apart by the text, never by a file's name.
    pub fn read(source: &str) -> Result<Self, Vec<Diagnostic>> {
        let of = |model| Input {
            model,
            translation: None,
            program: None,
            test: None,
            warnings: Vec::new(),
        };
        Ok(if litmus::is_litmus(source) {
            let test = Test::parse(source)?;
            let translation = test.model_text()?;
            let model = Rc::new(litmus::load_translation(&translation)?);
            let (translation, warnings) = (Some(translation), test.warnings.clone());
            Input { translation, warnings, test: Some(Rc::new(test)), ..of(model) }
        } else if program::is_program(source) {
            let program = Rc::new(program::load(source)?);
            let translation = Some(program.translation.clone());
            Input { translation, program: Some(program.clone()), ..of(program.model.clone()) }
        } else {
            let model = cub::load(source)?;
            Input { warnings: cub::differences(source, &model), ..of(Rc::new(model)) }
        })
    }

    /// To follow each step: a safe verdict stands only if a proof of the model is one of the text.
    pub fn review(&self, search: &mut Search) {
        if search.verdict() == Some(&Verdict::Safe)
            && let Some(reason) = self.doubt(search.options().memory)
        {
            search.withdraw(reason);
        }
    }

    fn doubt(&self, memory: MemoryModel) -> Option<Reason> {
        self.test.as_ref()?.may_wrap(memory).then_some(Reason::MayWrap)
    }

    /// Those on the text, and then why a safe verdict of `search` may mean less than it seems to.
    pub fn warnings(&self, search: &Search) -> Vec<String> {
        let on_the_verdict = match (&self.program, &self.test) {
            _ if search.verdict() != Some(&Verdict::Safe) => Vec::new(),
            (Some(program), _) => program.warnings(),
            (_, Some(test)) => test.caveats(search.options().memory),
            _ => search.warnings(),
        };
        self.warnings.iter().map(|it| it.text.clone()).chain(on_the_verdict).collect()
    }

    pub fn fence_search(&self, options: search::Options) -> FenceSearch {
        let doubt = self.doubt(options.memory);
        let mut search = match &self.program {
            Some(program) => FenceSearch::for_program(program.clone(), options),
            None => FenceSearch::new(self.model.clone(), options),
        };
        search.doubt = doubt;
        search
    }

    /// The text into which the model's spans point, given the `source` that was read.
    pub fn text<'a>(&'a self, source: &'a str) -> &'a str {
        self.translation.as_deref().filter(|_| self.program.is_none()).unwrap_or(source)
    }
}
