//! `fencepost check`.

use std::fmt;
use std::path::Path;

use serde::Serialize;

use super::args;
use super::axioms::{Choice, judging};
use super::input::{File, complaint};
use super::output::{Output, Status, note};
use super::watch::{Answer, Watch, answer_each, finish};
use crate::api::{Checking, Forbidden, Input, Judging, Options, Report, Verdict};
use crate::certificate::Certifier;
use crate::explain::dot::{execution_dot, run_dot, tree_dot};
use crate::verdict;

const OUT_OF_TIME: &str = "the time limit ran out in the search for an inductive invariant";

/// A report, and the file that it is about.
#[derive(Serialize)]
struct Filed<'a> {
    file: &'a str,
    #[serde(flatten)]
    report: &'a Report,
    #[serde(skip)]
    is_alone: bool,
}

impl fmt::Display for Filed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Filed { file, report, is_alone } = self;
        if *is_alone { write!(f, "{report}") } else { writeln!(f, "{file}: {report}") }
    }
}

pub fn run(arguments: args::Check, json: bool) -> ! {
    if arguments.files.len() > 1 && (arguments.dot_graph.is_some() || arguments.dot_tree.is_some())
    {
        let message = "--dot-graph and --dot-tree draw one search: give one file with them";
        finish(&complaint(None, message, json));
    }
    if arguments.files.len() > 1 && arguments.certificate.is_some() {
        finish(&complaint(None, "--certificate writes one proof: give one file with it", json));
    }
    let choice = Choice::new(arguments.model.clone(), json);
    answer_each(arguments.files.clone(), move |path, watch| {
        check(path, &arguments, &choice, json, watch)
    })
}

fn check(
    path: &Path,
    arguments: &args::Check,
    choice: &Choice,
    json: bool,
    watch: &mut Watch,
) -> Answer {
    let text = File::read(path, json)?;
    let options = choice.options(&text.source, arguments.search.options());
    let (file, is_alone) = (&path.display().to_string(), arguments.files.len() == 1);
    let output = |report: &Report| {
        let status = match report.verdict {
            Verdict::Safe => Status::Safe,
            Verdict::Unsafe => Status::Unsafe,
            Verdict::Unknown => Status::Unknown,
        };
        Output::result(&Filed { file, report, is_alone }, json, status)
    };
    let Some(memory) = options.machine_for(&text.source) else {
        return judge(judging(&text, &options, json)?, &options, arguments, json, watch, output);
    };
    let input = Input::read(&text.source).map_err(|errors| text.refuse(&errors))?;
    let (program, translation) = (input.program.clone(), input.translation.clone());
    let legend = program.as_ref().map(|it| &it.legend);
    if arguments.why {
        note("note: --why explains axioms, and a search has checked this file");
    }

    watch.start(options.timeout);
    let mut settings = options.for_search(memory);
    settings.record_dead = arguments.dot_tree.is_some();
    watch.hold(output(&Report::timed_out(&input, memory, 0)));
    let mut checking = Checking::new(input, settings);
    checking.run(|checking| {
        watch.tick(|watch| {
            watch.hold(output(&checking.report_so_far()));
            format!("{} nodes", checking.search.nodes())
        })
    });

    let mut report = checking.report_so_far();
    if report.verdict == Verdict::Safe {
        report
            .warnings
            .push("The time limit ran out before the model was tested for vacuity.".into());
    }
    watch.hold(output(&report));
    let (report, search) = (checking.report(), &checking.search);
    // The limit is on the search: a large tree is worth the time that it takes to write.
    watch.stop();

    match (&arguments.dot_graph, search.verdict()) {
        (Some(path), Some(verdict::Verdict::Unsafe(run))) => {
            write(path, &run_dot(search.model(), legend, memory, run), json)?
        }
        (Some(path), _) => note_no_counterexample(path),
        (None, _) => {}
    }
    if let Some(path) = &arguments.dot_tree {
        write(path, &tree_dot(search, legend), json)?;
    }
    if let Some(path) = &arguments.certificate {
        watch.start(options.timeout);
        let mut certifier = Certifier::new(search, translation.as_deref());
        let outcome = loop {
            match certifier.step() {
                Some(outcome) => break outcome,
                None if watch.tick(|_| "a certificate".into()) => break Err(OUT_OF_TIME.into()),
                None => {}
            }
        };
        watch.stop();
        match outcome {
            Ok(text) => write(path, &text, json)?,
            Err(why) => note_no_certificate(path, &why),
        }
    }
    watch.discard(checking);
    Ok(output(&report))
}

fn judge(
    mut judging: Judging,
    options: &Options,
    arguments: &args::Check,
    json: bool,
    watch: &mut Watch,
    output: impl Fn(&Report) -> Output,
) -> Answer {
    watch.start(options.timeout);
    watch.hold(output(&judging.report()));
    judging.run(|it| watch.tick(|_| format!("{} executions", it.survey.executions)));
    watch.stop();
    let report = judging.report();
    match (&arguments.dot_graph, &report.execution) {
        (Some(path), Some(execution)) => write(path, &execution_dot(execution), json)?,
        (Some(path), None) => note_no_counterexample(path),
        (None, _) => {}
    }
    if arguments.dot_tree.is_some() {
        note("note: axioms have judged this file, so there is no search tree to write");
    }
    if let Some(path) = &arguments.certificate {
        note_no_certificate(path, "axioms have judged this file, and only a search has a proof");
    }
    let mut answer = output(&report);
    if arguments.why && report.verdict != Verdict::Unsafe {
        let mut refuting = judging.refuting(None);
        while refuting.step() {}
        answer.text += &match refuting.found.first() {
            Some(first) => format!(
                "\nOf the forbidden candidates found, this has the shortest cycle.\n\n{}\n",
                Forbidden::new(&judging, first)
            ),
            None if refuting.is_partial => {
                "\nNo candidate that goes wrong was found among those tried.\n".into()
            }
            None => "\nNo candidate goes wrong, even with the axioms lifted.\n".into(),
        };
    }
    Ok(answer)
}

fn note_no_counterexample(path: &Path) {
    note(&format!("note: there is no counterexample to write to {}", path.display()));
}

fn note_no_certificate(path: &Path, why: &str) {
    note(&format!("note: there is no certificate to write to {}: {why}", path.display()));
}

fn write(path: &Path, text: &str, json: bool) -> Result<(), Output> {
    let refuse =
        |error| complaint(None, &format!("cannot write {}: {error}", path.display()), json);
    std::fs::write(path, text).map_err(refuse)
}
