//! The library's interface: text in, a report out.
//!
//! Invariant: whatever is public here is promised to later releases, so it holds only plain data in
//! the model's own words, and none of the search's types.

mod display;
mod error;
mod input;
mod options;
mod report;
mod trace;

pub use self::error::{InputError, Problem};
pub use self::input::Input;
pub use self::options::{Deadline, Options};
pub use self::report::{FenceReport, Report, Verdict};
pub use self::trace::{Read, Step, Trace, Violation};
use crate::fences::FenceSearch;
use crate::search::Search;
use crate::verdict::Reason;

/// Decides whether a model can reach an unsafe state.
///
/// `source` is a `.cub` model or an x86 litmus test. A litmus test counts as unsafe if some final
/// state satisfies its condition's formula.
///
/// # Errors
///
/// If `source` is neither. A limit that is reached is no error: it gives [`Verdict::Unknown`].
pub fn check(source: &str, options: &Options) -> Result<Report, InputError> {
    let deadline = Deadline::after(options.timeout);
    check_until(source, options, || deadline.has_passed())
}

/// Finds every minimal set of transitions whose guards need `fence()` for the model to be safe.
///
/// The timeout is for the whole; the other limits are for the proof of each set.
///
/// # Errors
///
/// As for [`check`].
pub fn fences(source: &str, options: &Options) -> Result<FenceReport, InputError> {
    let deadline = Deadline::after(options.timeout);
    let program = read(source)?;
    let mut search = FenceSearch::new(program.model.clone(), options.for_search());
    run_fences(&mut search, |_| deadline.has_passed());
    Ok(FenceReport::new(program.text(source), &program.model, options.memory, &search))
}

/// [`check`] by the caller's clock, for where the standard library has none.
pub fn check_until(
    source: &str,
    options: &Options,
    mut is_late: impl FnMut() -> bool,
) -> Result<Report, InputError> {
    let model = read(source)?.model;
    let mut search = Search::new(model.clone(), options.for_search());
    run_search(&mut search, |_| is_late());
    Ok(Report::new(&model, options.memory, &search))
}

fn read(source: &str) -> Result<Input, InputError> {
    Input::read(source).map_err(|errors| InputError::new(source, &errors))
}

/// Steps to a verdict. Before each step, `is_late` is told how many nodes there have been.
pub fn run_search(search: &mut Search, mut is_late: impl FnMut(usize) -> bool) {
    while search.verdict().is_none() {
        if is_late(search.nodes()) {
            search.stop(Reason::Timeout);
        } else {
            search.step();
        }
    }
}

pub fn run_fences(search: &mut FenceSearch, mut is_late: impl FnMut(&FenceSearch) -> bool) {
    while !search.is_done() {
        if is_late(search) {
            search.stop(Reason::Timeout);
        } else {
            search.step();
        }
    }
}
