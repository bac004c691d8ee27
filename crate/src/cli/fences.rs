//! `fencepost fences`.

use super::output::{Output, Status};
use super::watch::{Watch, finish};
use super::{args, load};
use crate::api::{self, FenceReport};
use crate::fences::FenceSearch;

pub fn run(arguments: &args::Fences, json: bool) -> ! {
    let options = arguments.search.options(arguments.memory);
    let (source, program) = load(&arguments.search, json);
    let output = |search: &FenceSearch| {
        let report =
            FenceReport::new(program.text(&source), &program.model, options.memory, search);
        let status = match (report.complete, report.fence_sets.is_empty()) {
            (true, false) => Status::Safe,
            (true, true) => Status::Unsafe,
            (false, _) => Status::Unknown,
        };
        Output::result(&report, json, status)
    };

    let mut search = FenceSearch::new(program.model.clone(), options.for_search());
    let mut watch = Watch::start(options.timeout);
    watch.hold(output(&search));
    api::run_fences(&mut search, |search| {
        watch.tick(|watch| {
            watch.hold(output(search));
            format!("{} sets tried, {} proved", search.tried(), search.sets().len())
        })
    });
    finish(&output(&search))
}
