//! One check, from a text's model to its report: the search and, for a program, the look for hangs.
//!
//! Invariant: a hang never changes the verdict, and a verdict that is quick never waits for one.

use super::program::HangCheck;
use super::{Input, Report, Trace};
use crate::search::{self, Search};
use crate::threads::{HangSearch, Hangs};
use crate::verdict::Reason;

/// The steps that the search takes before the look for hangs, which is bounded, has its turn.
const HEAD_START: usize = 2_000;

pub struct Checking {
    input: Input,
    pub search: Search,
    hangs: Option<HangSearch>,
}

impl Checking {
    pub fn new(input: Input, options: search::Options) -> Self {
        let hangs = input.program.as_ref().map(|it| it.hang_search(options.memory));
        Checking { search: Search::new(input.model.clone(), options), hangs, input }
    }

    /// Works until all is known, or `is_late`, which is asked before each step.
    pub fn run(&mut self, mut is_late: impl FnMut(&Checking) -> bool) {
        for steps in 0.. {
            let is_searching = self.search.verdict().is_none();
            let is_looking = self.hangs.as_ref().is_some_and(|it| it.result().is_none());
            if !(is_searching || is_looking) || is_late(self) {
                return self.search.stop(Reason::Timeout);
            }
            match &mut self.hangs {
                Some(hangs) if is_looking && (!is_searching || steps >= HEAD_START) => hangs.step(),
                _ => {
                    self.search.step();
                    self.input.review(&mut self.search);
                }
            }
        }
    }

    /// All but the warnings, which take time of their own. What has not ended has timed out.
    pub fn report_so_far(&self) -> Report {
        let memory = self.search.options().memory;
        let mut report = Report::without_warnings(&self.input, memory, &self.search);
        if let (Some(program), Some(search)) = (&self.input.program, &self.hangs) {
            report.hang_check = HangCheck::new(program, search.result());
            if let Some(Hangs::Found(run)) = search.result() {
                report.hang = Some(Trace::of_program(program, memory, run));
            }
        }
        report
    }

    pub fn report(&self) -> Report {
        Report { warnings: self.input.warnings(&self.search), ..self.report_so_far() }
    }
}
