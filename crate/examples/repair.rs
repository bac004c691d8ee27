//! Checks a model under each memory model, and asks for fences where it fails.
//!
//! Run it with `cargo run --example repair`, or give it a file: `cargo run --example repair FILE`.

use std::error::Error;
use std::time::Duration;

use fencepost::{MemoryModel, Options, Verdict};

const MESSAGE_PASSING: &str = "
    type loc = Start | Wrote | Sent | Told | Misled
    array PC[proc] : loc
    weak var Data : bool
    weak var Ready : bool

    init (p) { PC[p] = Start && Data = False && Ready = False }
    unsafe (p) { PC[p] = Misled }

    transition write ([p]) requires { PC[p] = Start } { PC[p] := Wrote; Data := True }
    transition publish ([p]) requires { PC[p] = Wrote } { PC[p] := Sent; Ready := True }
    transition notice ([p]) requires { PC[p] = Start && Ready = True } { PC[p] := Told }
    transition miss ([p]) requires { PC[p] = Told && Data = False } { PC[p] := Misled }
";

fn main() -> Result<(), Box<dyn Error>> {
    let source = match std::env::args_os().nth(1) {
        Some(path) => fencepost::decode(&std::fs::read(path)?).into_owned(),
        None => MESSAGE_PASSING.to_owned(),
    };
    for memory in [MemoryModel::Sc, MemoryModel::Tso, MemoryModel::Pso] {
        let mut options = Options::new(memory);
        options.timeout = Some(Duration::from_secs(10));
        let report = fencepost::check(&source, &options)?;
        println!("{report}\n");
        if report.verdict == Verdict::Unsafe {
            println!("{}\n", fencepost::fences(&source, &options)?);
        }
    }
    Ok(())
}
