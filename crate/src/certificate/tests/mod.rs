//! Certificates, put to z3. See docs/certificates.md.

mod accepted;
mod refused;
mod semantics;

use std::io::Write;
use std::process::{Command, Stdio};

use super::*;
use crate::api::Input;
use crate::samples;
use crate::search::{Limits, Options};
use crate::verdict::Verdict;

/// Far more than any takes. It only keeps a fault from hanging the tests.
const SECONDS: u32 = 600;

/// The lines that z3 prints. It must find no error in the text, which also goes to the file that
/// `FENCEPOST_KEEP` names.
fn z3(text: &str) -> Vec<String> {
    if let Some(path) = std::env::var_os("FENCEPOST_KEEP") {
        std::fs::write(path, text).unwrap();
    }
    let mut command = Command::new("z3");
    command.args(["-in", &format!("-T:{SECONDS}")]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().expect("z3 is on PATH, where `npm test` puts it");
    let mut input = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || input.write_all(text.as_bytes()));
        child.wait_with_output().unwrap()
    });
    let answers = String::from_utf8(output.stdout).unwrap();
    assert!(!answers.contains("(error"), "{answers}\n{text}");
    answers.lines().map(String::from).collect()
}

/// The comment of each obligation that z3 does not prove.
fn failures(certificate: &str) -> Vec<String> {
    let answers = z3(certificate);
    let before = certificate.split("\n(push 1)").map(|it| it.lines().last().unwrap());
    let mut comments: Vec<_> = before.collect();
    comments.pop();
    assert!(certificate.contains(&format!("unsat {} times", comments.len())));
    let failed =
        comments.iter().enumerate().filter(|it| answers.get(it.0).is_none_or(|it| it != "unsat"));
    failed.map(|it| it.1.to_string()).collect()
}

fn searched(model: &Rc<Model>, options: Options) -> Search {
    let mut search = Search::new(model.clone(), options);
    while search.verdict().is_none() {
        search.step();
    }
    search
}

fn under(memory: MemoryModel) -> Options {
    Options { memory, ..Options::default() }
}

fn certified(search: &Search, translation: Option<&str>) -> Result<String, String> {
    let mut certifier = Certifier::new(search, translation);
    std::iter::repeat_with(|| certifier.step()).flatten().next().unwrap()
}

fn read(path: &str) -> Input {
    Input::read(&std::fs::read_to_string(samples::own(path)).unwrap()).unwrap()
}
