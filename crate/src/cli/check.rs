//! `fencepost check`.

use std::fmt;
use std::path::Path;

use serde::Serialize;

use super::input::complaint;
use super::output::{Output, Status, note};
use super::watch::{Answer, Watch, answer_each, finish};
use super::{args, load};
use crate::api::{self, Report, Verdict};
use crate::explain::dot::{run_dot, tree_dot};
use crate::search::Search;
use crate::verdict;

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
    answer_each(arguments.files.clone(), move |path, watch| check(path, &arguments, json, watch))
}

fn check(path: &Path, arguments: &args::Check, json: bool, watch: &mut Watch) -> Answer {
    let (options, memory) = (arguments.search.options(arguments.memory), arguments.memory);
    let model = load(path, json)?.1.model;
    let (file, is_alone) = (&path.display().to_string(), arguments.files.len() == 1);
    let output = |report: &Report| {
        let status = match report.verdict {
            Verdict::Safe => Status::Safe,
            Verdict::Unsafe => Status::Unsafe,
            Verdict::Unknown => Status::Unknown,
        };
        Output::result(&Filed { file, report, is_alone }, json, status)
    };
    let timed_out = |nodes| output(&Report::timed_out(&model, memory, nodes));

    watch.start(options.timeout);
    watch.hold(timed_out(0));
    let mut settings = options.for_search();
    settings.record_dead = arguments.dot_tree.is_some();
    let mut search = Search::new(model.clone(), settings);
    api::run_search(&mut search, |nodes| {
        watch.tick(|watch| {
            watch.hold(timed_out(nodes));
            format!("{nodes} nodes")
        })
    });

    let mut report = Report::without_warnings(&model, memory, &search);
    if report.verdict == Verdict::Safe {
        report
            .warnings
            .push("The time limit ran out before the model was tested for vacuity.".into());
    }
    watch.hold(output(&report));
    report.warnings = search.warnings();
    // The limit is on the search: a large tree is worth the time that it takes to write.
    watch.stop();

    match (&arguments.dot_graph, search.verdict()) {
        (Some(path), Some(verdict::Verdict::Unsafe(run))) => {
            write(path, &run_dot(&model, memory, run), json)?
        }
        (Some(path), _) => {
            note(&format!("note: there is no counterexample to write to {}", path.display()))
        }
        (None, _) => {}
    }
    if let Some(path) = &arguments.dot_tree {
        write(path, &tree_dot(&search), json)?;
    }
    watch.discard(search);
    Ok(output(&report))
}

fn write(path: &Path, text: &str, json: bool) -> Result<(), Output> {
    let refuse =
        |error| complaint(None, &format!("cannot write {}: {error}", path.display()), json);
    std::fs::write(path, text).map_err(refuse)
}
