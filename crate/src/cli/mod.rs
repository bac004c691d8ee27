//! The command line: files in, reports and an exit status out.

mod args;
mod check;
mod fences;
mod input;
mod litmus;
mod output;
mod watch;

use std::process::ExitCode;

use clap::Parser;

use self::args::{Arguments, Command};
use self::input::{File, complaint};
use crate::api::Input;

/// Runs the `fencepost` command. It is no part of the library's interface.
pub fn command_line() -> ExitCode {
    let Arguments { command, json } = Arguments::try_parse().unwrap_or_else(|error| refuse(&error));
    match command {
        Command::Check(arguments) => check::run(&arguments, json),
        Command::Fences(arguments) => fences::run(&arguments, json),
        Command::Litmus(arguments) => ExitCode::from(litmus::run(&arguments, json) as u8),
    }
}

/// Exits on bad flags, or on `--help` and `--version`.
fn refuse(error: &clap::Error) -> ! {
    let mut flags = std::env::args_os().take_while(|it| it != "--");
    if !(error.use_stderr() && flags.any(|it| it == "--json")) {
        error.exit();
    }
    let text = error.to_string();
    let first_paragraph =
        text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    let message = first_paragraph.split_whitespace().collect::<Vec<_>>().join(" ");
    watch::finish(&complaint(None, &message, true))
}

/// Reads the one file of `check` or `fences`, or exits with what is wrong with it.
fn load(arguments: &args::Search, json: bool) -> (String, Input) {
    let input = File::read(&arguments.file, json).unwrap_or_else(|refusal| watch::finish(&refusal));
    match Input::read(&input.source) {
        Ok(program) => (input.source, program),
        Err(errors) => watch::finish(&input.refuse(&errors)),
    }
}
