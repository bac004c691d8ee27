//! Fencepost as its users meet it: through the library's interface and the command line.

mod command_line;
#[path = "../../src/samples.rs"]
mod samples;
mod verdicts;

use fencepost::decode;
