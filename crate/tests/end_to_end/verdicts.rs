//! Each model whose verdicts are written down gets them.

use std::fs;
use std::path::Path;

use fencepost::MemoryModel::{self, Pso, Sc, Tso};
use fencepost::{Options, Verdict, check};

use crate::samples;

/// Where the hardest files of the corpus are cut off. Counting nodes keeps the test deterministic.
const CORPUS_NODES: usize = 200;

/// The textbook's models that are not proved for every number of processes, and those that take long.
const UNDECIDED: [&str; 2] = ["anderson.cub", "szymanski.cub"];
const SLOW: [(&str, MemoryModel); 3] =
    [("mcs.cub", Pso), ("mcs_with_lemmas.cub", Tso), ("mcs_with_lemmas.cub", Pso)];

fn verdict(source: &str, memory: MemoryModel, plain: bool, max_nodes: Option<usize>) -> Verdict {
    let mut options = Options::new(memory);
    options.plain = plain;
    options.max_nodes = max_nodes.unwrap_or(options.max_nodes);
    check(source, &options).unwrap().verdict
}

fn agrees(found: Verdict, expected: &str) -> bool {
    match expected {
        "safe" => found == Verdict::Safe,
        "unsafe" => found == Verdict::Unsafe,
        "not-unsafe" | "open" => found != Verdict::Unsafe,
        _ => panic!("`{expected}` is not a verdict"),
    }
}

/// Each file of a table, with its text and the cells that follow its name.
fn rows(folder: &Path, table: &str) -> Vec<(String, String, Vec<String>)> {
    let table = fs::read_to_string(folder.join(table)).unwrap();
    let row = |line: &str| {
        let mut cells: Vec<_> = line.split('\t').map(str::to_owned).collect();
        let name = cells.remove(0);
        let source = crate::decode(&fs::read(folder.join(&name)).unwrap()).into_owned();
        (name, source, cells)
    };
    let rows: Vec<_> = table.lines().skip(1).map(row).collect();
    assert!(!rows.is_empty());
    rows
}

#[test]
fn each_case_has_its_verdicts_with_and_without_plain() {
    for (name, source, cells) in rows(&samples::own("tests/cases"), "models.tsv") {
        for (memory, expected) in [Sc, Tso, Pso].into_iter().zip(&cells) {
            for plain in [true, false] {
                let found = verdict(&source, memory, plain, None);
                assert!(agrees(found, expected), "{name}, {memory}, plain {plain}: {found:?}");
            }
        }
    }
}

#[test]
fn each_model_of_the_textbook_has_its_verdicts() {
    for (name, source, cells) in rows(&samples::own("tests/cases/textbook"), "expected.tsv") {
        for (memory, expected) in [Sc, Tso, Pso].into_iter().zip(&cells) {
            let is_open = UNDECIDED.contains(&&*name) || SLOW.contains(&(&name, memory));
            let found = verdict(&source, memory, false, is_open.then_some(CORPUS_NODES / 4));
            let is_excused = is_open && found == Verdict::Unknown;
            assert!(is_excused || agrees(found, expected), "{name}, {memory}: {found:?}");
        }
    }
}

#[test]
fn each_program_has_its_verdicts_and_its_hangs() {
    for (name, source, cells) in rows(&samples::own("tests/cases/programs"), "expected.tsv") {
        for (nth, memory) in [Sc, Tso, Pso].into_iter().enumerate() {
            let report = check(&source, &Options::new(memory)).unwrap();
            assert!(agrees(report.verdict, &cells[nth]), "{name}: {report}");
            let hangs = if report.hang.is_some() { "yes" } else { "no" };
            assert!([hangs, "-"].contains(&&*cells[3 + nth]), "{name}: {report}");
        }
    }
}

#[test]
fn each_exercise_is_decided_for_any_number_of_threads() {
    for (name, source, cells) in rows(&samples::own("tests/cases/exercises"), "expected.tsv") {
        for (memory, expected) in [Sc, Tso, Pso].into_iter().zip(&cells) {
            let nodes = if expected == "open" { CORPUS_NODES / 4 } else { 50 * CORPUS_NODES };
            let found = verdict(&source, memory, false, Some(nodes));
            assert!(agrees(found, expected), "{name}, {memory}: {found:?}");
        }
    }
}

#[test]
fn each_gallery_model_has_the_verdicts_that_it_states() {
    let files =
        ["fp", "cub", "litmus"].map(|it| samples::files(&samples::own("examples"), it)).concat();
    let mut wrong = Vec::new();
    for (path, source) in files {
        let (_, stated) = source.split_once("verdicts:").unwrap_or_else(|| panic!("{path:?}"));
        let stated: Vec<_> = stated.split_whitespace().map_while(|it| it.split_once('=')).collect();
        assert!(stated.len() >= 2, "{path:?}");
        for (name, expected) in stated {
            let memory: MemoryModel = serde_json::from_value(name.into()).unwrap();
            let found = verdict(&source, memory, false, None);
            if !agrees(found, expected) {
                wrong.push(format!("{path:?}, {memory}: {found:?}, not {expected}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// No file gets a wrong verdict, and each that the peer decides within `seconds` is decided.
fn assert_corpus(folder: &str, memories: &[MemoryModel], plain: bool, seconds: f64) {
    let Some(folder) = samples::corpus(folder) else { return };
    for (name, source, cells) in rows(&folder, "expected.tsv") {
        let is_easy = cells[memories.len()].parse().is_ok_and(|it: f64| it < seconds);
        for (&memory, expected) in memories.iter().zip(&cells) {
            let must_decide = is_easy && (memory != Pso || expected != "open");
            let found = verdict(&source, memory, plain, (!must_decide).then_some(CORPUS_NODES));
            let is_right =
                if found == Verdict::Unknown { !must_decide } else { agrees(found, expected) };
            assert!(is_right, "{name}, {memory}: {found:?}, not {expected}");
        }
    }
}

#[test]
fn the_plain_search_decides_all_that_cubicle_w_decides() {
    assert_corpus("weak", &[Sc, Tso, Pso], true, f64::INFINITY);
}

#[test]
fn the_default_search_decides_all_that_cubicle_w_decides() {
    assert_corpus("weak", &[Sc, Tso, Pso], false, f64::INFINITY);
}

#[test]
fn the_default_search_decides_all_that_cubicle_decides_quickly() {
    assert_corpus("plain", &[Sc], false, 1.0);
}

#[test]
fn the_plain_search_never_contradicts_cubicle() {
    assert_corpus("plain", &[Sc], true, 0.0);
}

#[test]
fn peterson_s_lock_needs_one_fence_under_tso_and_two_under_pso() {
    let corpus = samples::corpus("weak").map(|it| it.join("peterson_2_us.cub"));
    for path in corpus.into_iter().chain([samples::own("examples/peterson.cub")]) {
        let source = fs::read_to_string(&path).unwrap();
        for (memory, size) in [(Tso, 1), (Pso, 2)] {
            let report = fencepost::fences(&source, &Options::new(memory)).unwrap();
            assert!(report.complete, "{path:?}: {report}");
            assert_eq!(report.fence_sets[0].len(), size, "{path:?}: {report}");
        }
    }
}
