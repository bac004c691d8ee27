//! One check by axioms, from a text to its report.
//!
//! Invariant: it is `safe` only if every execution was judged, for the one number of threads that the
//! text has, and no loop was cut off.

use std::rc::Rc;

use serde::Serialize;

use super::{Execution, Memory, Options, Report, Verdict};
use crate::axioms::{Axioms, Candidate, Limit, Refuting, Survey, Task};
use crate::languages::cat;
use crate::languages::litmus::{self, Dialect, JudgedTest};
use crate::languages::program::{self, Program};
use crate::model::MAX_PROCESSES;
use crate::text::{Diagnostic, Span};

/// The most laps that may be asked for.
pub const MAX_LAPS: usize = 64;
/// The steps between two looks at the clock.
pub const STRIDE: usize = 256;

/// The bounds that cut a check off.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Bounds {
    /// The threads that each `any` stood for.
    pub threads: usize,
    /// The laps that each loop could run.
    pub laps: usize,
}

/// What axioms can judge.
#[derive(Clone)]
pub enum Subject {
    Program(Rc<Program>),
    Test(Rc<JudgedTest>),
}

pub struct Judging {
    pub subject: Subject,
    pub source: Rc<str>,
    pub memory: Memory,
    pub survey: Survey,
    bounds: Bounds,
    /// The axioms are the user's.
    is_custom: bool,
}

fn dialect(source: &str) -> Option<Dialect> {
    litmus::is_litmus(source).then(|| Dialect::of(source))
}

impl Memory {
    /// What a text is checked under when nothing is asked for.
    pub(crate) fn usual_for(source: &str, has_cat: bool) -> Memory {
        match dialect(source) {
            Some(Dialect::C) => Memory::C11,
            Some(Dialect::AArch64) => Memory::Arm,
            None if has_cat => Memory::C11,
            _ => Memory::Tso,
        }
    }
}

impl Options {
    /// The machine that checks this text, or `None` if axioms judge it.
    pub(crate) fn machine_for(&self, source: &str) -> Option<crate::model::MemoryModel> {
        let has_a_model = matches!(dialect(source), None | Some(Dialect::X86));
        self.memory.machine().filter(|_| has_a_model && self.cat.is_none())
    }
}

impl Subject {
    pub fn read(source: &str) -> Result<Subject, Vec<Diagnostic>> {
        if litmus::is_litmus(source) {
            Ok(Subject::Test(Rc::new(JudgedTest::parse(source)?)))
        } else if program::is_program(source) {
            Ok(Subject::Program(Rc::new(program::load(source)?)))
        } else {
            let message = "axioms judge threads, and a `.cub` model has none";
            let help = "check it under SC, TSO or PSO, or write it as a program";
            Err(vec![Diagnostic::new(message, Span::default()).with_help(help)])
        }
    }

    /// Why its code cannot run under a memory model, if it cannot.
    pub fn misfit(&self, memory: Memory) -> Option<Diagnostic> {
        let (code, fitting) = match (self, memory) {
            (Subject::Test(test), Memory::Arm | Memory::C11) if test.dialect == Dialect::X86 => {
                ("x86", "SC, TSO or PSO")
            }
            (Subject::Test(test), Memory::Tso | Memory::Pso | Memory::C11)
                if test.dialect == Dialect::AArch64 =>
            {
                ("AArch64", "Arm or SC")
            }
            _ => return None,
        };
        let message = format!("{code} code does not run under {memory}");
        Some(
            Diagnostic::new(message, Span::default())
                .with_help(format!("check it under {fitting}, or write the test in C")),
        )
    }
}

impl Judging {
    /// `axioms` are those of `options.cat`, or else of `options.memory`.
    pub fn new(
        source: &str,
        subject: Subject,
        axioms: Rc<Axioms>,
        options: &Options,
    ) -> Result<Judging, Diagnostic> {
        subject.misfit(options.memory).map_or(Ok(()), Err)?;
        let bounds = Bounds {
            threads: options.threads.clamp(1, MAX_PROCESSES),
            laps: options.laps.clamp(1, MAX_LAPS),
        };
        let (threads, observed) = match &subject {
            Subject::Program(program) => (program.threads.clone(), Vec::new()),
            Subject::Test(test) => (test.threads.clone(), test.observed.clone()),
        };
        let task =
            Task::new(threads, options.memory.target(), (bounds.threads, bounds.laps), observed)?;
        let is_edited = options.cat_text() != options.memory.cat();
        let task = if is_edited { task.under_edited(&axioms) } else { task };
        let mut survey = Survey::new(Rc::new(task), axioms);
        if let Subject::Program(_) = subject {
            survey = survey.until_a_flaw();
        }
        let survey = if options.timeout.is_some() { survey.patient() } else { survey };
        Ok(Judging {
            subject,
            source: source.into(),
            memory: options.memory,
            survey,
            bounds,
            is_custom: options.cat.is_some(),
        })
    }

    /// Works until all is known, or `is_late`, which is asked every few steps.
    pub fn run(&mut self, mut is_late: impl FnMut(&Judging) -> bool) {
        while !self.survey.advance(STRIDE) {
            if is_late(self) {
                self.survey.stop(Limit::Timeout);
            }
        }
    }

    /// An allowed execution that makes the verdict unsafe.
    pub fn counterexample(&self) -> Option<Execution> {
        let flawed = |(candidate, flaw): &(Candidate, _)| Execution::flawed(self, candidate, *flaw);
        match &self.subject {
            Subject::Program(_) => self.survey.flaw().map(flawed),
            Subject::Test(test) => {
                let bad = || test.states(&self.survey).into_iter().find(|it| test.is_bad(&it.0));
                self.survey
                    .race
                    .as_ref()
                    .map(flawed)
                    .or_else(|| Some(Execution::new(self, bad()?.1, None)))
            }
        }
    }

    /// A search for the forbidden candidates that would be unsafe or, with `state`, would end in it.
    pub fn refuting(&self, state: Option<String>) -> Refuting {
        let subject = self.subject.clone();
        let wanted = move |task: &Task, candidate: &Candidate| match &subject {
            Subject::Program(_) => candidate.failure(task).is_ok_and(|it| it.0.is_some()),
            Subject::Test(test) => {
                candidate.state(task).and_then(|it| test.show(&it)).is_some_and(|shown| {
                    state.as_ref().map_or(test.is_bad(&shown), |state| shown.text == *state)
                })
            }
        };
        let (task, axioms) = (self.survey.task.clone(), self.survey.axioms().clone());
        let coherence = cat::load("acyclic po-loc | rf | co | fr").expect("it is a model");
        Refuting::new(task, axioms, Rc::new(coherence), Box::new(wanted))
    }

    /// What the bounds cut off, in words.
    fn cut_off(&self) -> Option<String> {
        let count = |number, one| format!("{number} {one}{}", if number == 1 { "" } else { "s" });
        let threads = self
            .survey
            .task
            .is_open()
            .then(|| format!("`any` taken as {}", count(self.bounds.threads, "thread")));
        let laps = self
            .survey
            .is_cut
            .then(|| format!("up to {} of each loop", count(self.bounds.laps, "lap")));
        let parts: Vec<_> = threads.into_iter().chain(laps).collect();
        (!parts.is_empty()).then(|| parts.join(" and "))
    }

    /// A survey that has not ended has timed out.
    pub fn report(&self) -> Report {
        let (survey, execution) = (&self.survey, self.counterexample());
        let limit = survey.limit.or((!survey.is_done()).then_some(Limit::Timeout));
        let cut_off = self.cut_off().filter(|_| execution.is_none());
        let reason = match (limit, &cut_off) {
            _ if execution.is_some() => None,
            (Some(limit), _) => Some(limit.to_string()),
            (None, Some(cut)) => {
                Some(format!("nothing goes wrong with {cut}, but the check goes no further"))
            }
            (None, None) => None,
        };
        let verdict = match (&execution, &reason) {
            (Some(_), _) => Verdict::Unsafe,
            (_, Some(_)) => Verdict::Unknown,
            _ => Verdict::Safe,
        };
        let mut warnings = match &self.subject {
            Subject::Test(test) => test.log(survey).warnings,
            Subject::Program(_) if survey.executions == 0 && limit.is_none() => {
                vec!["The axioms allow no execution at all.".into()]
            }
            Subject::Program(_) if survey.states.is_empty() && verdict == Verdict::Safe => {
                vec!["In no execution do all threads end: some thread waits or spins for ever, or an `assume` stops it.".into()]
            }
            Subject::Program(_) => Vec::new(),
        };
        warnings.extend(survey.flags.iter().map(|it| format!("The axioms raise the flag `{it}`.")));
        let title = || survey.axioms().title.clone().unwrap_or("your axioms".into());
        Report {
            verdict,
            reason,
            warnings,
            number_procs: survey.task.threads.total(),
            bounds: cut_off.map(|_| self.bounds),
            executions: Some(survey.executions),
            cat: self.is_custom.then(title),
            execution,
            ..Report::blank(self.memory)
        }
    }
}
