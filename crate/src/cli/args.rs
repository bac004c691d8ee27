//! The commands and their flags.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};

use crate::api::{MAX_LAPS, Memory, Options};
use crate::model::MAX_PROCESSES;

/// Proves concurrent algorithms safe under SC, TSO or PSO, for any number of processes, or shows
/// the run that breaks them.
#[derive(Parser)]
#[command(name = "fencepost", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON object for each file, one a line
    #[arg(long, global = true)]
    pub json: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Decide whether a program, a model or a litmus test can reach an unsafe state
    #[command(after_help = "Exit status: 0 safe, 1 unsafe, 2 bad input, 3 unknown.")]
    Check(Check),
    /// Find every minimal set of stores, or of guards, that need a fence
    #[command(after_help = "Exit status: 0 found, 1 no fence can help, 2 bad input, 3 cut short.")]
    Fences(Fences),
    /// List the final states of x86, AArch64 and C litmus tests, as herd7 does
    #[command(after_help = "Exit status: 0 done, 2 bad input, 3 cut short.")]
    Litmus(Litmus),
    /// Print the .cub model that a program or a litmus test becomes
    #[command(after_help = "Exit status: 0 done, 2 bad input.")]
    Translate(Translate),
}

#[derive(Args)]
pub struct Translate {
    /// A program or a .litmus test, or - for standard input
    pub file: PathBuf,
}

#[derive(Args)]
pub struct Check {
    /// Programs, .cub models or .litmus tests, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub model: Model,
    /// Write the counterexample's execution graph to this file, in Graphviz's DOT
    #[arg(long, value_name = "PATH")]
    pub dot_graph: Option<PathBuf>,
    /// Write the search tree to this file, in Graphviz's DOT
    #[arg(long, value_name = "PATH")]
    pub dot_tree: Option<PathBuf>,
    /// After safe, write its proof to this file, in SMT-LIB, for z3 to check
    #[arg(long, value_name = "PATH")]
    pub certificate: Option<PathBuf>,
    /// Where axioms forbid the bad outcome, show a candidate and the cycle that rules it out
    #[arg(long, conflicts_with = "json")]
    pub why: bool,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Args)]
pub struct Fences {
    /// A program, a .cub model or an x86 .litmus test, or - for standard input
    pub file: PathBuf,
    /// The memory model
    #[arg(long, default_value = "tso", ignore_case = true, value_parser = memory(&["tso", "pso"]))]
    pub memory: Memory,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Args)]
pub struct Litmus {
    /// .litmus files, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub model: Model,
}

/// What `check` and `litmus` share.
#[derive(Args, Clone)]
pub struct Model {
    /// The memory model [default: tso, but c11 for a C test and arm for an AArch64 one]
    #[arg(long, ignore_case = true, value_parser = memory(&["sc", "tso", "pso", "arm", "c11"]))]
    pub memory: Option<Memory>,
    /// Judge by the axioms of this .cat file. --memory then says what the code is compiled for
    #[arg(long, value_name = "FILE")]
    pub cat: Option<PathBuf>,
    /// The threads that each `any` stands for
    #[arg(long, value_name = "N", default_value_t = Options::default().threads, help_heading = BOUNDS)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_PROCESSES as u64))]
    pub threads: usize,
    /// The laps that a loop may run. One that changes nothing does not count
    #[arg(long, value_name = "K", default_value_t = Options::default().laps, help_heading = BOUNDS)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_LAPS as u64))]
    pub laps: usize,
}

const BOUNDS: &str = "Bounds, under arm, c11 and --cat";

/// What `check` and `fences` share.
#[derive(Args)]
pub struct Search {
    /// Only search backward, without exploring small instances or guessing invariants
    #[arg(long)]
    plain: bool,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true, help_heading = "Limits")]
    timeout: Option<Duration>,
    /// Give up after expanding this many nodes
    #[arg(long, value_name = "N", default_value_t = Options::default().max_nodes, help_heading = "Limits")]
    max_nodes: usize,
    /// Give up on nodes that name more processes
    #[arg(long, value_name = "N", default_value_t = Options::default().max_processes, help_heading = "Limits")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_PROCESSES as u64))]
    max_processes: usize,
    /// Give up when the search holds this many megabytes
    #[arg(long, value_name = "MB", default_value_t = Options::default().max_megabytes, help_heading = "Limits")]
    max_megabytes: usize,
}

impl Search {
    pub fn options(&self) -> Options {
        let &Search { plain, timeout, max_nodes, max_processes, max_megabytes } = self;
        Options { plain, timeout, max_nodes, max_processes, max_megabytes, ..Options::default() }
    }
}

fn memory(names: &[&'static str]) -> impl TypedValueParser<Value = Memory> {
    PossibleValuesParser::new(names).map(|name| match name.to_ascii_lowercase().as_str() {
        "sc" => Memory::Sc,
        "tso" => Memory::Tso,
        "pso" => Memory::Pso,
        "arm" => Memory::Arm,
        _ => Memory::C11,
    })
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|&it| it >= 0.0);
    let seconds = seconds.ok_or("give a number of seconds, such as 10 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
