//! `fencepost litmus`.

use std::path::Path;

use serde::Serialize;

use super::args;
use super::input::File;
use super::output::{Output, Status};
use super::watch::{Answer, Watch, answer_each};
use crate::languages::litmus::{Observation, Outcomes, Test};
use crate::model::MemoryModel;

/// The states explored between two looks at the clock.
const STRIDE: usize = 4096;

#[derive(Serialize)]
struct Report<'a> {
    file: &'a str,
    name: &'a str,
    memory: MemoryModel,
    observation: &'a str,
    states: Vec<String>,
    complete: bool,
    warnings: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
}

pub fn run(arguments: args::Litmus, json: bool) -> ! {
    answer_each(arguments.files, move |path, watch| explore(path, arguments.memory, json, watch))
}

fn explore(path: &Path, memory: MemoryModel, json: bool, watch: &mut Watch) -> Answer {
    let input = File::read(path, json)?;
    let test = Test::parse(&input.source).map_err(|errors| input.refuse(&errors))?;
    let mut outcomes = Outcomes::new(&test, memory).map_err(|errors| input.refuse(&errors))?;
    while !outcomes.advance(STRIDE) {
        watch.tick(|_| format!("{} final states", outcomes.states().len()));
    }

    let reason = outcomes.incomplete();
    let status = if reason.is_some() { Status::Unknown } else { Status::Safe };
    if !json {
        return Ok(Output { text: outcomes.log(), is_complaint: false, status });
    }
    let report = Report {
        file: &input.name,
        name: &test.name,
        memory,
        observation: match outcomes.observation() {
            Some(Observation::Never) => "never",
            Some(Observation::Sometimes) => "sometimes",
            Some(Observation::Always) => "always",
            None => "unknown",
        },
        states: outcomes.states().map(|state| test.state_text(state)).collect(),
        complete: reason.is_none(),
        warnings: outcomes.all_warnings(),
        reason,
    };
    Ok(Output::json(&report, status))
}
