//! `fencepost check`.

use std::fmt;
use std::path::Path;

use serde::Serialize;

use super::input::complaint;
use super::output::{Output, Status, note};
use super::watch::{Answer, Watch, answer_each, finish};
use super::{args, load};
use crate::api::{Checking, Report, Verdict};
use crate::explain::dot::{run_dot, tree_dot};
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
    let input = load(path, json)?.1;
    let program = input.program.clone();
    let legend = program.as_ref().map(|it| &it.legend);
    let (file, is_alone) = (&path.display().to_string(), arguments.files.len() == 1);
    let output = |report: &Report| {
        let status = match report.verdict {
            Verdict::Safe => Status::Safe,
            Verdict::Unsafe => Status::Unsafe,
            Verdict::Unknown => Status::Unknown,
        };
        Output::result(&Filed { file, report, is_alone }, json, status)
    };

    watch.start(options.timeout);
    let mut settings = options.for_search();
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
        (Some(path), _) => {
            note(&format!("note: there is no counterexample to write to {}", path.display()))
        }
        (None, _) => {}
    }
    if let Some(path) = &arguments.dot_tree {
        write(path, &tree_dot(search, legend), json)?;
    }
    watch.discard(checking);
    Ok(output(&report))
}

fn write(path: &Path, text: &str, json: bool) -> Result<(), Output> {
    let refuse =
        |error| complaint(None, &format!("cannot write {}: {error}", path.display()), json);
    std::fs::write(path, text).map_err(refuse)
}
