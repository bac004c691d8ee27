//! The clock of a long run: its files in turn, its line of progress, and its time limit.
//!
//! The work looks at the clock between steps. In case one step never ends, a second thread holds an
//! answer ready. It gives that shortly after the deadline, and takes over the files that are left.
//!
//! Invariant: each file gets exactly one answer, in order, since only the one that is due is printed.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};
use std::{process, thread};

use super::output::{Output, Status};
use crate::api::Deadline;

/// How long past the deadline a step may run.
const GRACE: Duration = Duration::from_millis(200);
/// How long a run lasts before its progress shows, and how often that is redrawn.
const QUIET: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);
/// A thread that takes over needs as much stack as the main one has.
const STACK: usize = 8 << 20;

/// A result, or a refusal.
pub type Answer = Result<Output, Output>;
type Work = dyn Fn(&Path, &mut Watch) -> Answer + Sync;

struct Job {
    files: Vec<PathBuf>,
    work: Box<Work>,
    screen: Mutex<Screen>,
}

struct Screen {
    /// The file whose answer comes next.
    due: usize,
    /// What to say of it if the time runs out now.
    fallback: Option<Output>,
    /// Of the answers so far.
    status: Status,
    /// The width of the line of progress that is showing.
    shown: usize,
}

impl Screen {
    fn show(&mut self, line: &str) {
        if self.shown > 0 || !line.is_empty() {
            let text = format!("\r{line:0$}\r", self.shown);
            io::stderr().write_all(text.as_bytes()).ok();
            self.shown = line.len();
        }
    }
}

/// Prints what is no file's answer, and exits.
pub fn finish(output: &Output) -> ! {
    process::exit(output.print() as i32)
}

/// Prints the answer for each of one or more files, and exits.
pub fn answer_each(
    files: Vec<PathBuf>,
    work: impl Fn(&Path, &mut Watch) -> Answer + Sync + 'static,
) -> ! {
    let screen = Mutex::new(Screen { due: 0, fallback: None, status: Status::Safe, shown: 0 });
    Box::leak(Box::new(Job { files, work: Box::new(work), screen })).work_from(0)
}

impl Job {
    /// The screen, if the file's answer is still due.
    fn screen(&self, file: usize) -> Option<MutexGuard<'_, Screen>> {
        let screen = self.screen.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        (screen.due == file).then_some(screen)
    }

    fn answer(&self, mut screen: MutexGuard<'_, Screen>, output: &Output) {
        screen.show("");
        screen.status = screen.status.and(output.print());
        (screen.due, screen.fallback) = (screen.due + 1, None);
        if screen.due == self.files.len() {
            process::exit(screen.status as i32);
        }
    }

    fn work_from(&'static self, first: usize) -> ! {
        for (file, path) in self.files.iter().enumerate().skip(first) {
            let (started, deadline) = (Instant::now(), Deadline::after(None));
            let mut watch = Watch { job: self, file, started, deadline, next_redraw: REDRAW };
            let (Ok(output) | Err(output)) = (self.work)(path, &mut watch);
            let Some(screen) = self.screen(file) else { break };
            self.answer(screen, &output);
        }
        // The thread that took over will exit.
        loop {
            thread::park();
        }
    }

    fn take_over(&'static self, file: usize) {
        let Some(mut screen) = self.screen(file) else { return };
        if let Some(fallback) = screen.fallback.take() {
            self.answer(screen, &fallback);
            self.work_from(file + 1);
        }
    }
}

/// The clock of one file.
pub struct Watch {
    job: &'static Job,
    file: usize,
    started: Instant,
    deadline: Deadline,
    next_redraw: Duration,
}

impl Watch {
    /// Sets the time limit. With one, [`Watch::hold`] an answer next.
    pub fn start(&mut self, timeout: Option<Duration>) {
        (self.started, self.deadline) = (Instant::now(), Deadline::after(timeout));
        if let Some(timeout) = timeout {
            let Watch { job, file, .. } = *self;
            // If no thread is to be had, the limit still holds between steps.
            let _ = thread::Builder::new().stack_size(STACK).spawn(move || {
                thread::sleep(timeout.saturating_add(GRACE));
                job.take_over(file);
            });
        }
    }

    /// Replaces the answer that is held ready.
    pub fn hold(&self, fallback: Output) {
        if let Some(mut screen) = self.job.screen(self.file) {
            screen.fallback = Some(fallback);
        }
    }

    /// Lifts the time limit, and clears the line of progress.
    pub fn stop(&self) {
        if let Some(mut screen) = self.job.screen(self.file) {
            screen.fallback = None;
            screen.show("");
        }
    }

    /// Ends the work on a search. The last one is left to the exit, which frees it far sooner.
    pub fn discard<T>(&self, search: T) {
        self.stop();
        if self.file + 1 == self.job.files.len() {
            std::mem::forget(search);
        }
    }

    /// Says whether the time is up. Now and then it asks for a few words on the progress so far,
    /// which is also the moment to renew the answer that is held.
    pub fn tick(&mut self, progress: impl FnOnce(&Self) -> String) -> bool {
        let elapsed = self.started.elapsed();
        if elapsed >= self.next_redraw {
            self.next_redraw = elapsed + REDRAW;
            let words = progress(self);
            if elapsed >= QUIET
                && io::stderr().is_terminal()
                && let Some(mut screen) = self.job.screen(self.file)
            {
                screen.show(&format!("Searching: {words} in {} s", elapsed.as_secs()));
            }
        }
        self.deadline.has_passed()
    }
}
