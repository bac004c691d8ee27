//! `fencepost check`.

use std::path::Path;

use super::input::complaint;
use super::output::{Output, Status, note};
use super::watch::{Watch, finish};
use super::{args, load};
use crate::api::{self, Report, Verdict};
use crate::explain::dot::{run_dot, tree_dot};
use crate::search::Search;
use crate::verdict;

pub fn run(arguments: &args::Check, json: bool) -> ! {
    let (options, memory) = (arguments.search.options(arguments.memory), arguments.memory);
    let model = load(&arguments.search, json).1.model;
    let output = |report: &Report| {
        let status = match report.verdict {
            Verdict::Safe => Status::Safe,
            Verdict::Unsafe => Status::Unsafe,
            Verdict::Unknown => Status::Unknown,
        };
        Output::result(report, json, status)
    };
    let timed_out = |nodes| output(&Report::timed_out(&model, memory, nodes));

    let mut watch = Watch::start(options.timeout);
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
            write(path, &run_dot(&model, memory, run), json)
        }
        (Some(path), _) => {
            note(&format!("note: there is no counterexample to write to {}", path.display()))
        }
        (None, _) => {}
    }
    if let Some(path) = &arguments.dot_tree {
        write(path, &tree_dot(&search), json);
    }
    finish(&output(&report))
}

fn write(path: &Path, text: &str, json: bool) {
    if let Err(error) = std::fs::write(path, text) {
        finish(&complaint(None, &format!("cannot write {}: {error}", path.display()), json));
    }
}
