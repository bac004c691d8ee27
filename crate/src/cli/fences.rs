//! `fencepost fences`.

use std::path::Path;

use super::output::{Output, Status};
use super::watch::{Answer, Watch, answer_each};
use super::{args, load};
use crate::api::{self, FenceReport};
use crate::fences::FenceSearch;

pub fn run(arguments: args::Fences, json: bool) -> ! {
    answer_each(vec![arguments.file.clone()], move |path, watch| {
        repair(path, &arguments, json, watch)
    })
}

fn repair(path: &Path, arguments: &args::Fences, json: bool, watch: &mut Watch) -> Answer {
    let (options, memory) =
        (arguments.search.options(), arguments.memory.machine().unwrap_or_default());
    let (source, input) = load(path, json)?;
    let output = |search: &FenceSearch| {
        let report = FenceReport::new(&input, &source, memory, search);
        let status = match (report.complete, report.fence_sets.is_empty()) {
            (true, false) => Status::Safe,
            (true, true) => Status::Unsafe,
            (false, _) => Status::Unknown,
        };
        Output::result(&report, json, status)
    };

    let mut search = input.fence_search(options.for_search(memory));
    watch.start(options.timeout);
    watch.hold(output(&search));
    api::run_fences(&mut search, |search| {
        watch.tick(|watch| {
            watch.hold(output(search));
            format!("{} sets tried, {} proved", search.tried(), search.sets().len())
        })
    });
    let answer = output(&search);
    watch.discard(search);
    Ok(answer)
}
