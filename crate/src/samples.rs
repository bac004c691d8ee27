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
