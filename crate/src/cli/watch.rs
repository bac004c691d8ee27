//! The clock of a long run: its line of progress, and its time limit.
//!
//! The work looks at the clock between steps. In case one step never ends, a second thread holds an
//! answer ready, and gives it shortly after the deadline.
//!
//! Invariant: exactly one of the two prints a result, since each keeps the lock until it exits.

use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};
use std::{process, thread};

use super::output::Output;
use crate::api::Deadline;

/// How long past the deadline a step may run.
const GRACE: Duration = Duration::from_millis(200);
/// How long a run lasts before its progress shows, and how often that is redrawn.
const QUIET: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);

struct Screen {
    /// What to say if the time runs out now.
    fallback: Option<Output>,
    /// The width of the line of progress that is showing.
    shown: usize,
}

static SCREEN: Mutex<Screen> = Mutex::new(Screen { fallback: None, shown: 0 });

impl Screen {
    fn show(&mut self, line: &str) {
        if self.shown > 0 || !line.is_empty() {
            let text = format!("\r{line:0$}\r", self.shown);
            io::stderr().write_all(text.as_bytes()).ok();
            self.shown = line.len();
        }
    }

    fn exit(&mut self, output: &Output) -> ! {
        self.show("");
        process::exit(output.print() as i32)
    }
}

fn screen() -> std::sync::MutexGuard<'static, Screen> {
    SCREEN.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

/// Prints the result and exits at once, without the wait for freeing what the search holds.
pub fn finish(output: &Output) -> ! {
    screen().exit(output)
}

pub struct Watch {
    started: Instant,
    deadline: Deadline,
    next_redraw: Duration,
}

impl Watch {
    /// With a timeout, [`Watch::hold`] an answer next.
    pub fn start(timeout: Option<Duration>) -> Self {
        if let Some(timeout) = timeout {
            // If no thread is to be had, the limit still holds between steps.
            let _ = thread::Builder::new().spawn(move || {
                thread::sleep(timeout.saturating_add(GRACE));
                let mut screen = screen();
                if let Some(fallback) = screen.fallback.take() {
                    screen.exit(&fallback);
                }
            });
        }
        Watch { started: Instant::now(), deadline: Deadline::after(timeout), next_redraw: REDRAW }
    }

    /// Replaces the answer that is held ready.
    pub fn hold(&self, fallback: Output) {
        screen().fallback = Some(fallback);
    }

    /// Lifts the time limit, and clears the line of progress.
    pub fn stop(self) {
        let mut screen = screen();
        screen.fallback = None;
        screen.show("");
    }

    /// Says whether the time is up. Now and then it asks for a few words on the progress so far,
    /// which is also the moment to renew the answer that is held.
    pub fn tick(&mut self, progress: impl FnOnce(&Self) -> String) -> bool {
        let elapsed = self.started.elapsed();
        if elapsed >= self.next_redraw {
            self.next_redraw = elapsed + REDRAW;
            let words = progress(self);
            if elapsed >= QUIET && io::stderr().is_terminal() {
                screen().show(&format!("Searching: {words} in {} s", elapsed.as_secs()));
            }
        }
        self.deadline.has_passed()
    }
}
