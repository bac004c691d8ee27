//! What a command prints, and the status with which it exits.
//!
//! Invariant: with `--json`, standard output holds JSON lines and nothing else.

use std::fmt::Display;
use std::io::{self, Write};

use serde::Serialize;

/// The exit statuses, named for what they mean to `check`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Safe = 0,
    Unsafe = 1,
    BadInput = 2,
    Unknown = 3,
}

impl Status {
    /// The status of two files together.
    pub fn and(self, other: Status) -> Status {
        let gravest = [Status::BadInput, Status::Unsafe, Status::Unknown];
        gravest.into_iter().find(|it| [self, other].contains(it)).unwrap_or(Status::Safe)
    }
}

pub struct Output {
    pub text: String,
    /// The text is for standard error.
    pub is_complaint: bool,
    pub status: Status,
}

impl Output {
    pub fn result(result: &(impl Serialize + Display), json: bool, status: Status) -> Self {
        match json {
            true => Output::json(result, status),
            false => Output { text: result.to_string(), is_complaint: false, status },
        }
    }

    pub fn json(value: &impl Serialize, status: Status) -> Self {
        let text = serde_json::to_string(value).expect("every key in a report is a string");
        Output { text, is_complaint: false, status }
    }

    /// Prints the text as a line. A reader that has gone away, as `head` does, is no error.
    pub fn print(&self) -> Status {
        if self.is_complaint {
            note(&self.text);
            return self.status;
        }
        match writeln!(io::stdout().lock(), "{}", self.text) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                note(&format!("error: cannot write the result: {error}"));
                Status::BadInput
            }
            _ => self.status,
        }
    }
}

/// A line on standard error. Unlike `eprintln!`, it does not panic if nobody is listening.
pub fn note(text: &str) {
    writeln!(io::stderr().lock(), "{text}").ok();
}
