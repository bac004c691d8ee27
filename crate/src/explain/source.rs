//! A loaded source text, and what the editor is told about it.
//!
//! Invariant: a range always points into the text that the user sees, so the spans of a litmus
//! test's translation give none.

use std::rc::Rc;

use super::view::{Analysis, DeclaredName, Language, NameKind, Problem, Remark, TextRange};
use super::voice::Voice;
use super::{locks, outline};
use crate::api::{Input, Memory};
use crate::fences::FenceSearch;
use crate::languages::litmus::{Dialect, JudgedTest, Test, is_litmus};
use crate::languages::program::{Program, is_program};
use crate::machine::{Refusal, Run};
use crate::model::{MemoryModel, Model, Property, print};
use crate::search::{Options, Search};
use crate::text::{Diagnostic, MAX_DIAGNOSTICS, Position, Span, Warning};
use crate::threads::Legend;

pub struct Source {
    pub model: Rc<Model>,
    /// What the model's spans point into: the text that was read, or a litmus test's translation.
    pub text: String,
    pub language: Language,
    pub program: Option<Rc<Program>>,
    pub input: Input,
}

pub fn range_in(text: &str, span: Span) -> TextRange {
    TextRange { from: Position::of(text, span.start).utf16, to: Position::of(text, span.end).utf16 }
}

/// The first error in one line, for a caller that has no editor to mark.
pub fn first_error(text: &str, errors: &[Diagnostic]) -> String {
    let line = |error: &Diagnostic| {
        format!("Line {}: {}.", Position::of(text, error.span.start).line, error.message)
    };
    errors.first().map(line).unwrap_or_default()
}

fn language_of(text: &str) -> Language {
    match () {
        () if is_litmus(text) => Language::Litmus,
        () if is_program(text) => Language::Program,
        () => Language::Cub,
    }
}

impl Source {
    fn parse(text: &str) -> Result<Source, Vec<Diagnostic>> {
        let input = Input::read(text)?;
        let (language, text) = (language_of(text), input.text(text).into());
        Ok(Source {
            model: input.model.clone(),
            text,
            language,
            program: input.program.clone(),
            input,
        })
    }

    pub fn legend(&self) -> Option<&Legend> {
        self.program.as_ref().map(|it| &it.legend)
    }

    pub fn fence_search(&self, options: Options) -> FenceSearch {
        self.input.fence_search(options)
    }

    /// The words for the nodes of its search.
    pub fn voice<'a>(&'a self, search: &'a Search) -> Voice<'a> {
        Voice::of_search(search, self.legend())
    }

    /// A run that the search has found, as the user is to see it: a program's has all its threads.
    pub fn shown(&self, memory: MemoryModel, run: &Run) -> Run {
        self.legend().map_or_else(|| run.clone(), |it| it.complete(&self.model, memory, run))
    }

    pub fn load(text: &str) -> Result<Source, String> {
        Source::parse(text).map_err(|errors| first_error(text, &errors))
    }

    pub fn range(&self, span: Span) -> Option<TextRange> {
        (self.language != Language::Litmus && span.start < span.end)
            .then(|| range_in(&self.text, span))
    }

    pub fn remark(&self, text: impl Into<String>, span: Span) -> Remark {
        Remark { text: text.into(), range: self.range(span) }
    }

    pub fn refusal(&self, refusal: &Refusal) -> Remark {
        match self.program {
            // The machine's own message is about the model's guards.
            Some(_) => self.remark("No real run takes all of these steps.", refusal.span),
            None => self.remark(&refusal.message, refusal.span),
        }
    }

    pub fn invariant(&self, invariant: &Property) -> Remark {
        self.remark(print::property(&self.model, "invariant", invariant), invariant.span)
    }

    pub fn assumed(&self) -> Vec<Remark> {
        self.model.invariants.iter().map(|it| self.invariant(it)).collect()
    }
}

fn declared_names(model: &Model) -> Vec<DeclaredName> {
    let mut names = Vec::new();
    let mut declare = |name: &str, kind, detail: &str| {
        names.push(DeclaredName { name: name.into(), kind, detail: detail.trim_end().into() });
    };
    for declared in &model.types {
        declare(&declared.name, NameKind::Type, "type");
        for constructor in &declared.constructors {
            declare(constructor, NameKind::Constructor, &declared.name);
        }
    }
    for var in &model.vars {
        let kind = if var.constant { NameKind::Constant } else { NameKind::Variable };
        declare(&var.name, kind, &print::var(model, var));
    }
    for transition in &model.transitions {
        declare(&transition.name, NameKind::Transition, "transition");
    }
    names
}

pub fn problem(text: &str, Diagnostic { message, span, help }: Diagnostic) -> Problem {
    let Position { line, column, .. } = Position::of(text, span.start);
    Problem { message, help, range: range_in(text, span), line, column }
}

fn memories(text: &str) -> Vec<Memory> {
    use Memory::*;
    match (language_of(text), Dialect::of(text)) {
        (Language::Program, _) | (Language::Litmus, Dialect::C) => vec![Sc, Tso, Pso, Arm, C11],
        (Language::Litmus, Dialect::AArch64) => vec![Sc, Arm],
        _ => vec![Sc, Tso, Pso],
    }
}

pub fn analyse(text: &str) -> Analysis {
    let modelled = !is_litmus(text) || Dialect::of(text) == Dialect::X86;
    let read = match modelled {
        true => Source::parse(text).map(|source| (Some(source), None)),
        false => JudgedTest::parse(text).map(|test| (None, Some(test))),
    };
    let ((source, judged), problems) = match read {
        Ok(read) => (read, Vec::new()),
        Err(errors) => ((None, None), errors.into_iter().map(|it| problem(text, it)).collect()),
    };
    let test = source.as_ref().and_then(|it| it.input.test.as_deref());
    let model = source.as_ref().map(|it| &*it.model);
    let (language, program) =
        (language_of(text), source.as_ref().and_then(|it| it.program.as_deref()));
    let warnings = source.iter().flat_map(|it| &it.input.warnings);
    let warned = |warning: &Warning, span| Remark {
        text: warning.text.clone(),
        range: Some(range_in(text, span)),
    };
    Analysis {
        language,
        problems,
        memories: memories(text),
        usual: Memory::usual_for(text, false),
        modelled,
        condition: test
            .map(Test::condition_text)
            .or(judged.as_ref().map(|it| it.condition.clone())),
        warnings: warnings
            .flat_map(|it| it.spans.iter().take(MAX_DIAGNOSTICS).map(|span| warned(it, *span)))
            .collect(),
        locks: source.as_ref().map(locks::marks).unwrap_or_default(),
        requirement: test.is_some_and(Test::is_requirement)
            || judged.is_some_and(|it| it.is_requirement()),
        names: match program {
            Some(program) => outline::names(program),
            None => model.map(declared_names).unwrap_or_default(),
        },
        program: program.map(outline::outline),
        weak: model.is_some_and(Model::is_weak),
        processes: model.and_then(|it| it.number_procs),
        translation: match program {
            Some(program) => Some(program.translation.clone()),
            None => source.filter(|_| language == Language::Litmus).map(|it| it.text),
        },
    }
}
