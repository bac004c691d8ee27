//! Fencepost as its users meet it: through the library's interface and the command line.

mod certificates;
mod command_line;
#[allow(dead_code, reason = "the unit tests use the rest")]
#[path = "../../src/samples.rs"]
mod samples;
mod terms;
mod unknown;
mod verdicts;

use fencepost::decode;
