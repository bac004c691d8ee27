//! The library's interface: text in, a report out.
//!
//! Invariant: whatever is public here is promised to later releases, so it holds only plain data in
//! the model's own words, and none of the search's types.

mod advice;
mod checking;
mod display;
mod error;
mod execution;
mod input;
mod judged_display;
mod judging;
mod memory;
mod options;
mod program;
mod report;
mod trace;

use std::rc::Rc;

pub use self::advice::{Advisor, proved_size, up_to};
pub use self::checking::Checking;
pub use self::error::{InputError, Problem};
pub use self::execution::{Edge, Event, Execution, Forbidden, Reason};
pub use self::input::Input;
#[cfg(feature = "cli")]
pub use self::judging::MAX_LAPS;
pub use self::judging::{Bounds, Judging, Subject};
pub use self::memory::Memory;
pub use self::options::{Deadline, Options};
pub use self::program::{HangCheck, Waiter};
pub use self::report::{BoundedSet, FenceHangs, FenceReport, Report, Verdict};
pub use self::trace::{Read, Step, Trace, Violation};
use crate::fences::FenceSearch;
use crate::languages::cat;
use crate::text::{Diagnostic, Span};
use crate::verdict;

/// Decides whether a program or a model can reach an unsafe state.
///
/// `source` is a program, a `.cub` model or a litmus test. A litmus test counts as unsafe if some final
/// state satisfies its condition's formula or, under `forall`, fails it.
///
/// Under Arm, C11 or [`Options::cat`], and for a C or AArch64 test, axioms judge each execution. That
/// check is bounded, and gives [`Verdict::Unknown`] if a bound cuts anything off.
///
/// # Errors
///
/// If `source` is none of those, or cannot run under the memory model. A limit that is reached is no error: it gives [`Verdict::Unknown`].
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
    let Some(memory) = options.machine_for(source) else {
        let error = Diagnostic::new("fence repair needs a store-buffer machine", Span::default());
        return Err(InputError::new(
            source,
            &[error.with_help("ask for TSO or PSO, with no axioms")],
        ));
    };
    let mut search = input.fence_search(options.for_search(memory));
    run_fences(&mut search, |_| deadline.has_passed());
    Ok(FenceReport::new(&input, source, memory, &search))
}

/// [`check`] by the caller's clock, for where the standard library has none.
pub fn check_until(
    source: &str,
    options: &Options,
    mut is_late: impl FnMut() -> bool,
) -> Result<Report, InputError> {
    let Some(memory) = options.machine_for(source) else {
        let mut judging = judging(source, options)?;
        judging.run(|_| is_late());
        return Ok(judging.report());
    };
    let mut checking = Checking::new(read(source)?, options.for_search(memory));
    checking.run(|_| is_late());
    Ok(checking.report())
}

/// A check by axioms that has taken no step.
pub fn judging(source: &str, options: &Options) -> Result<Judging, InputError> {
    let axioms = cat::load(options.cat_text()).map_err(|error| {
        let message = format!("in the axioms: {}", error.message);
        InputError::new(options.cat_text(), &[Diagnostic { message, ..error }])
    })?;
    let subject = Subject::read(source).map_err(|errors| InputError::new(source, &errors))?;
    Judging::new(source, subject, Rc::new(axioms), options)
        .map_err(|it| InputError::new(source, &[it]))
}

fn read(source: &str) -> Result<Input, InputError> {
    Input::read(source).map_err(|errors| InputError::new(source, &errors))
}

pub fn run_fences(search: &mut FenceSearch, mut is_late: impl FnMut(&FenceSearch) -> bool) {
    while !search.is_done() {
        if is_late(search) {
            search.stop(verdict::Reason::Timeout);
        } else {
            search.step();
        }
    }
}
