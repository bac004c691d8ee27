//! `fencepost litmus`.

use std::path::Path;

use serde::Serialize;

use super::args;
use super::axioms::{Choice, judging};
use super::input::File;
use super::output::{Output, Status};
use super::watch::{Answer, Watch, answer_each};
use crate::api::{Memory, Options, Subject};
use crate::languages::litmus::{Log, Observation, Outcomes, Test, is_litmus};

/// The states explored between two looks at the clock.
const STRIDE: usize = 4096;

#[derive(Serialize)]
struct Report<'a> {
    file: &'a str,
    name: &'a str,
    memory: Memory,
    observation: &'a str,
    states: Vec<&'a str>,
    race: bool,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    flags: &'a [String],
    complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    warnings: &'a [String],
}

pub fn run(arguments: args::Litmus, json: bool) -> ! {
    let choice = Choice::new(arguments.model, json);
    answer_each(arguments.files, move |path, watch| answer(path, &choice, json, watch))
}

fn explore(file: &File, options: &Options, json: bool, watch: &mut Watch) -> Result<Log, Output> {
    if options.machine_for(&file.source).is_none() && is_litmus(&file.source) {
        let mut judging = judging(file, options, json)?;
        judging.run(|it| watch.tick(|_| format!("{} executions", it.survey.executions)));
        if let Subject::Test(test) = &judging.subject {
            return Ok(test.log(&judging.survey));
        }
    }
    let test = Test::parse(&file.source).map_err(|errors| file.refuse(&errors))?;
    let memory = options.memory.machine().unwrap_or_default();
    let mut outcomes = Outcomes::new(&test, memory).map_err(|errors| file.refuse(&errors))?;
    while !outcomes.advance(STRIDE) {
        watch.tick(|_| format!("{} final states", outcomes.states().len()));
    }
    Ok(outcomes.log())
}

fn answer(path: &Path, choice: &Choice, json: bool, watch: &mut Watch) -> Answer {
    let file = File::read(path, json)?;
    let options = choice.options(&file.source, Options::default());
    let log = explore(&file, &options, json, watch)?;
    let status = if log.incomplete.is_some() { Status::Unknown } else { Status::Safe };
    if !json {
        return Ok(Output { text: log.text(), is_complaint: false, status });
    }
    let report = Report {
        file: &file.name,
        name: &log.name,
        memory: options.memory,
        observation: match log.observation() {
            Some(Observation::Never) => "never",
            Some(Observation::Sometimes) => "sometimes",
            Some(Observation::Always) => "always",
            None => "unknown",
        },
        states: log.states.iter().map(|state| &*state.0).collect(),
        race: log.race,
        flags: &log.flags,
        complete: log.incomplete.is_none(),
        reason: log.incomplete.as_deref(),
        warnings: &log.warnings,
    };
    Ok(Output::json(&report, status))
}
