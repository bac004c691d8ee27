//! `fencepost check --certificate`, run as a process.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use crate::samples;

/// What the command printed, and the file if it wrote one.
fn check(name: &str, arguments: &str) -> (Output, Option<PathBuf>) {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.smt2"));
    std::fs::remove_file(&path).ok();
    let mut command = Command::new(env!("CARGO_BIN_EXE_fencepost"));
    command.current_dir(samples::own("")).arg("check").args(arguments.split(' '));
    let output = command.arg("--certificate").arg(&path).output().unwrap();
    (output, path.exists().then_some(path))
}

#[test]
fn z3_prints_unsat_for_each_obligation_and_nothing_else() {
    for (arguments, name) in [
        ("examples/peterson-fenced.cub", "enter-guard"),
        ("examples/peterson-lock-fenced.fp --memory pso --json", "line16_store-Want"),
        ("examples/sb-fenced.litmus --plain", "p0_2_mfence-guard"),
    ] {
        let (output, path) = check("safe", arguments);
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
        let text = std::fs::read_to_string(path.as_ref().unwrap()).unwrap();
        assert!(text.contains(name), "{text}");
        let z3 = Command::new("z3").args(path).output().expect("z3 is on PATH");
        let expected = "unsat\n".repeat(text.matches("(check-sat)").count());
        assert!(z3.status.success() && z3.stderr.is_empty() && !expected.is_empty());
        assert_eq!(String::from_utf8(z3.stdout).unwrap(), expected);
    }
}

#[test]
fn where_there_is_no_proof_it_says_why_and_writes_nothing() {
    for (arguments, status, why) in [
        ("examples/naive-mutex.cub", 1, "the verdict is not safe"),
        ("examples/lamport-fenced.cub --plain --max-nodes 1", 3, "the verdict is not safe"),
        ("examples/test-on-arm.litmus --memory sc", 0, "axioms have judged this file"),
        ("tests/cases/assumes_a_view.cub", 0, "assumes an `invariant` on a view"),
        ("examples/sb.litmus examples/mp.litmus", 2, "give one file"),
    ] {
        let (output, path) = check("none", arguments);
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(path.is_none() && said.contains(why), "{arguments}: {said}");
        assert_eq!(output.status.code(), Some(status), "{arguments}");
    }
}
