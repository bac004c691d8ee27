//! The library's interface: text in, a report out.
//!
//! Invariant: whatever is public here is promised to later releases, so it holds only plain data in
//! the model's own words, and none of the search's types.

mod advice;
mod checking;
mod display;
mod error;
mod input;
mod options;
mod program;
mod report;
mod trace;

pub use self::advice::{Advisor, up_to};
pub use self::checking::Checking;
pub use self::error::{InputError, Problem};
pub use self::input::Input;
pub use self::options::{Deadline, Options};
pub use self::program::{HangCheck, Waiter};
pub use self::report::{BoundedSet, FenceHangs, FenceReport, Report, Verdict};
pub use self::trace::{Read, Step, Trace, Violation};
use crate::fences::FenceSearch;
use crate::verdict::Reason;

/// Decides whether a program or a model can reach an unsafe state.
///
/// `source` is a program, a `.cub` model or an x86 litmus test. A litmus test counts as unsafe if some final
/// state satisfies its condition's formula.
///
/// # Errors
///
/// If `source` is none of those. A limit that is reached is no error: it gives [`Verdict::Unknown`].
pub fn check(source: &str, options: &Options) -> Result<Report, InputError> {
    let deadline = Deadline::after(options.timeout);
    check_until(source, options, || deadline.has_passed())
}

/// Finds every minimal set of transitions whose guards need `fence()` for the model to be safe.
/// For a program, they are sets of the statements that store, each to be followed by `fence();`.
///
/// The timeout is for the whole; the other limits are for the proof of each set.
///
/// # Errors
///
/// As for [`check`].
pub fn fences(source: &str, options: &Options) -> Result<FenceReport, InputError> {
    let deadline = Deadline::after(options.timeout);
    let input = read(source)?;
    let mut search = input.fence_search(options.for_search());
    run_fences(&mut search, |_| deadline.has_passed());
    Ok(FenceReport::new(input.text(source), options.memory, &search))
}

/// [`check`] by the caller's clock, for where the standard library has none.
pub fn check_until(
    source: &str,
    options: &Options,
    mut is_late: impl FnMut() -> bool,
) -> Result<Report, InputError> {
    let mut checking = Checking::new(read(source)?, options.for_search());
    checking.run(|_| is_late());
    Ok(checking.report())
}

fn read(source: &str) -> Result<Input, InputError> {
    Input::read(source).map_err(|errors| InputError::new(source, &errors))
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
