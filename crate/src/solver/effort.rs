//! A count of the work done, which stands in for a clock.
//!
//! The search shares its time out, and gives up, by this count. One unit is a few nanoseconds.
//!
//! Invariant: the same computation always counts the same, so a search is the same on any machine.

use std::cell::Cell;

thread_local! {
    static SPENT: Cell<u64> = const { Cell::new(0) };
}

pub fn spend(units: usize) {
    SPENT.set(SPENT.get() + units as u64);
}

/// Does `work`, and says how many units it took.
pub fn measure<T>(work: impl FnOnce() -> T) -> (T, u64) {
    let before = SPENT.get();
    let result = work();
    (result, SPENT.get() - before)
}
