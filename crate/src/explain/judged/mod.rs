//! A check by axioms that someone is watching.
//!
//! Invariant: the verdict is the library's own report's, so the page says `safe` only where it does.

mod picture;

use std::rc::Rc;

use self::picture::Painter;
use super::prose::{capitalised, count};
use super::source::{first_error, problem};
use super::view::{
    Candidate, JudgeOptions, JudgedState, Judgement, Problem, Refutations, VerdictKind,
};
use crate::api::{Execution, Forbidden, Judging, Options, Subject, Verdict};
use crate::axioms::Refuting;
use crate::languages::cat;
use crate::text::Diagnostic;

/// The steps between two looks at the clock.
const STRIDE: usize = 64;

/// What is wrong with a `.cat` text, if anything is.
pub fn problems(axioms: &str) -> Vec<Problem> {
    cat::load(axioms).err().into_iter().map(|it| problem(axioms, it)).collect()
}

pub struct Hearing {
    judging: Judging,
    axioms: String,
    refuting: Option<Refuting>,
}

impl Hearing {
    pub fn new(source: &str, asked: JudgeOptions) -> Result<Hearing, String> {
        let JudgeOptions { memory, axioms, threads, laps } = asked;
        let options = Options { cat: axioms, threads, laps, ..Options::new(memory) };
        let text = options.cat_text();
        let axioms = cat::load(text)
            .map_err(|_| "The axioms have a problem, which is listed under them.")?;
        let subject = Subject::read(source).map_err(|errors| first_error(source, &errors))?;
        let refuse = |error: Diagnostic| {
            let help = error.help.as_ref().map(|it| format!(" {}.", capitalised(it)));
            first_error(source, &[error]) + &help.unwrap_or_default()
        };
        let judging = Judging::new(source, subject, Rc::new(axioms), &options).map_err(refuse)?;
        Ok(Hearing { judging, axioms: text.into(), refuting: None })
    }

    /// Does a little, and tells whether there is more.
    pub fn step(&mut self) -> bool {
        !self.judging.survey.advance(STRIDE)
    }

    fn painter(&self) -> Painter<'_> {
        Painter { source: &self.judging.source, axioms: &self.axioms, memory: self.judging.memory }
    }

    pub fn judgement(&self) -> Judgement {
        let (survey, report) = (&self.judging.survey, self.judging.report());
        let log = match &self.judging.subject {
            Subject::Test(test) => Some(test.log(survey)),
            Subject::Program(_) => None,
        };
        let executions = count(survey.executions, "allowed execution", "allowed executions");
        let is_race = survey.race.is_some();
        let summary = match (&report.execution, &report.reason, &log) {
            (Some(wrong), ..) if is_race => format!("{}.", capitalised(&wrong.outcome)),
            (Some(_), _, Some(_)) => "Some allowed execution ends in such a state.".into(),
            (Some(wrong), ..) => {
                let stop = if wrong.outcome.ends_with(char::is_alphabetic) { "." } else { "" };
                format!("In an allowed execution, {}{stop}", wrong.outcome)
            }
            (_, Some(reason), _) => format!("{}.", capitalised(reason)),
            (.., Some(_)) => format!("Of its {executions}, none ends in such a state."),
            _ => {
                let threads = count(report.number_procs.unwrap_or_default(), "thread", "threads");
                format!("With {threads} it has {executions}, and none fails.")
            }
        };
        let states = log.iter().flat_map(|it| it.states.iter().cloned());
        Judgement {
            done: survey.is_done(),
            verdict: match report.verdict {
                Verdict::Safe => VerdictKind::Safe,
                Verdict::Unsafe => VerdictKind::Unsafe,
                Verdict::Unknown => VerdictKind::Unknown,
            },
            summary,
            executions: survey.executions,
            bounded: report.bounds.is_some() && survey.is_done() && survey.limit.is_none(),
            race: is_race,
            states: states.map(|(state, satisfies)| JudgedState { state, satisfies }).collect(),
            complete: log.as_ref().is_some_and(|it| it.incomplete.is_none()),
            observation: log
                .and_then(|it| it.observation())
                .map(|it| format!("{it:?}").to_lowercase()),
            execution: report.execution.map(|it| self.painter().allowed(&it)),
            warnings: report.warnings,
        }
    }

    /// An allowed execution, among those seen so far, that ends in a litmus test's state.
    pub fn witness(&self, state: &str) -> Option<Candidate> {
        let Subject::Test(test) = &self.judging.subject else { return None };
        let (_, found) =
            test.states(&self.judging.survey).into_iter().find(|it| it.0.text == state)?;
        Some(self.painter().allowed(&Execution::new(&self.judging, found, None)))
    }

    /// Looks a little further for the forbidden candidates that would be unsafe or, with `state`, would
    /// end in it. Tells whether there is more. The first call's question stands.
    pub fn refute(&mut self, state: Option<&str>) -> bool {
        self.refuting.get_or_insert_with(|| self.judging.refuting(state.map(Into::into))).step()
    }

    pub fn refutations(&self) -> Refutations {
        let found = self.refuting.iter().flat_map(|it| &it.found);
        let painted = found.map(|it| self.painter().forbidden(&Forbidden::new(&self.judging, it)));
        let mut candidates: Vec<_> = painted.collect();
        candidates.sort_by_cached_key(stays_in_one_thread);
        Refutations { candidates, partial: self.refuting.as_ref().is_none_or(|it| it.is_partial) }
    }
}

/// Such a cycle is the shortest, but says only that a thread sees its own code in order.
fn stays_in_one_thread(Candidate { graph, .. }: &Candidate) -> bool {
    let thread = |id| graph.events.iter().find(|it| it.id == id).map(|it| it.process);
    graph.edges.iter().all(|it| !it.cycle || thread(it.from) == thread(it.to))
}
