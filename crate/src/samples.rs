//! The files that the tests read.

use std::fs;
use std::path::{Path, PathBuf};

use crate::decode;

/// Each file of a folder that has the extension, with its text, in order of name.
pub fn files(folder: &Path, extension: &str) -> Vec<(PathBuf, String)> {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{folder:?}: {error}"));
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|it| it == extension));
    paths.sort();
    assert!(!paths.is_empty(), "{folder:?} has no .{extension} file");
    let read = |path: &Path| decode(&fs::read(path).unwrap()).into_owned();
    paths.into_iter().map(|path| (path.clone(), read(&path))).collect()
}

/// A folder of this repository.
pub fn own(folder: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder)
}

/// A folder of the corpus, or `None` and a note if there is no corpus.
pub fn corpus(folder: &str) -> Option<PathBuf> {
    let Some(root) = std::env::var_os("FENCEPOST_CORPUS") else {
        // The test harness hides `eprintln!`, but not a direct write.
        let note = format!("skipped corpus/{folder}: FENCEPOST_CORPUS is unset\n");
        std::io::Write::write_all(&mut std::io::stderr(), note.as_bytes()).unwrap();
        return None;
    };
    Some(own("").join(root).join(folder))
}

/// One of the files, with a few of its words or bytes changed, or with some of `pieces` put in.
pub fn damaged(seed: u64, files: &[(PathBuf, String)], pieces: &[&str]) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let source = &rng.choice(files).unwrap().1;
    let mut words: Vec<_> = source.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
    for _ in 0..rng.usize(1..4) {
        let (at, other) = (rng.usize(..words.len()), rng.usize(..words.len()));
        match rng.u8(..4) {
            0 => words[at] = "",
            1 => words[at] = words[other],
            2 => words.insert(at, rng.choice(pieces).unwrap()),
            _ => words.swap(at, other),
        }
    }
    let mut bytes = words.concat().into_bytes();
    let at = rng.usize(..bytes.len());
    match rng.u8(..8) {
        0 => bytes[at] = rng.u8(..),
        1 => bytes.truncate(at),
        _ => {}
    }
    bytes
}
