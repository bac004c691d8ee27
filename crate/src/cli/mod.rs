//! The command line: files in, reports and an exit status out.

mod args;
mod axioms;
mod check;
mod fences;
mod input;
mod litmus;
mod output;
mod translate;
mod watch;

use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

use self::args::{Arguments, Command};
use self::input::{File, complaint};
use self::output::Output;
use crate::api::Input;

/// Runs the `fencepost` command. It is no part of the library's interface.
pub fn command_line() -> ExitCode {
    let Arguments { command, json } = Arguments::try_parse().unwrap_or_else(|error| refuse(&error));
    match command {
        Command::Check(arguments) => check::run(arguments, json),
        Command::Fences(arguments) => fences::run(arguments, json),
        Command::Litmus(arguments) => litmus::run(arguments, json),
        Command::Translate(arguments) => translate::run(&arguments, json),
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

/// A file's text and its model, or what is wrong with it.
fn load(path: &Path, json: bool) -> Result<(String, Input), Output> {
    let file = File::read(path, json)?;
    let input = Input::read(&file.source).map_err(|errors| file.refuse(&errors))?;
    Ok((file.source, input))
}
