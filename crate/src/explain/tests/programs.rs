//! Programs: all that the page is told is in their words, and their runs are a stored format.

use super::*;
use crate::explain::hang;
use crate::explain::run::play;
use crate::explain::source::analyse;
use crate::explain::view::{Deed, Hangs, Playback, Script, ScriptMove, ThreadStatus};

const LOCK: &str = "shared bool lock;
threads any {
  while (lock) {}
  lock = true;
  critical;
}";

fn programs() -> Vec<(String, String)> {
    let folders = ["examples", "tests/cases/programs"].map(samples::own);
    let files = folders.iter().flat_map(|it| samples::files(it, "fp"));
    files.map(|(path, text)| (path.display().to_string(), text)).collect()
}

fn advance(thread: usize, does: Deed) -> ScriptMove {
    ScriptMove::Advance { thread, does, choices: Vec::new() }
}

fn played(text: &str, memory: MemoryModel, moves: Vec<ScriptMove>) -> Playback {
    let script = Script { processes: 2, initial: Vec::new(), moves, blocks: None };
    play(&Source::load(text).unwrap(), memory, &script).unwrap()
}

fn notes(playback: &Playback) -> Vec<&str> {
    let threads = playback.frames.last().unwrap().processes.iter();
    threads.map(|it| &*it.thread.as_ref().unwrap().note).collect()
}

#[test]
fn the_broken_lock_shows_two_threads_passing_the_same_line() {
    let mut session = session(LOCK, MemoryModel::Sc, false);
    while session.step() {}
    let outcome = session.progress().outcome.unwrap();
    assert_eq!(
        outcome.summary,
        "Thread 0 and thread 1 are both in a critical section after 4 moves."
    );
    let playback =
        play(&Source::load(LOCK).unwrap(), MemoryModel::Sc, &outcome.run.unwrap()).unwrap();
    let mut tests: Vec<_> = playback.frames[1..3].iter().map(|it| &*it.label).collect();
    tests.sort();
    assert_eq!(tests, ["thread 0: line 3", "thread 1: line 3"]);
    assert_eq!(notes(&playback), ["in critical", "in critical"]);
}

#[test]
fn a_step_is_told_with_its_line_its_accesses_and_its_locals() {
    let text = "shared int x = 4;\nthread one {\n  int t = x;\n  x = t + 1;\n  fence();\n}";
    let playback =
        played(text, MemoryModel::Tso, vec![advance(1, Deed::Load), advance(1, Deed::Store)]);
    assert_eq!(
        prose(&playback.frames[1].story),
        "one runs line 3: int t = x. It reads x = 4 from memory. The thread goes on to line 4, with t = 4."
    );
    assert_eq!(notes(&playback), ["waits for its buffer"]);
    let offers: Vec<_> = playback.offers.iter().map(|it| &*it.label).collect();
    assert_eq!(offers, ["land x of one"]);
}

#[test]
fn the_end_of_a_thread_speaks_of_landings_only_where_writes_wait() {
    let text = "shared int x; threads any { x = 1; } final { assert(x == 2); }";
    let story = |memory| {
        let mut session = session(text, memory, false);
        while session.step() {}
        let script = session.progress().outcome.unwrap().run.unwrap();
        let frames = play(&Source::load(text).unwrap(), memory, &script).unwrap().frames;
        frames.iter().map(|it| prose(&it.story)).collect::<String>()
    };
    let (sc, tso) = (story(MemoryModel::Sc), story(MemoryModel::Tso));
    assert!(sc.contains("has ended.") && !sc.contains("land"), "{sc}");
    assert!(tso.contains("has ended, and all its writes have landed."), "{tso}");
}

#[test]
fn a_thread_has_the_code_of_its_block_and_of_the_functions_that_it_calls() {
    let text = "shared int x;\nvoid up() {\n  x++;\n}\nthread a { up(); }\nthread b {\n  x = 2;\n}";
    let blocks = played(text, MemoryModel::Sc, Vec::new()).blocks;
    let lines = |block: usize| blocks[block].code.iter().map(|it| it.number).collect::<Vec<_>>();
    assert_eq!((lines(0), lines(1)), (vec![2, 3, 4, 5], vec![6, 7, 8]));
}

#[test]
fn a_thread_of_endless_comments_shows_only_the_starts_of_its_lines_that_have_steps() {
    let (comments, tail) = ("//\n".repeat(100_000), "é".repeat(100_000));
    let text = format!("shared int x; thread a {{\n{comments}x = 1; // {tail}\n}}");
    let code = played(&text, MemoryModel::Sc, Vec::new()).blocks.remove(0).code;
    assert_eq!(code.iter().map(|it| it.number).collect::<Vec<_>>(), [1, 100_002, 100_003]);
    assert!(code[1].text.starts_with("x = 1;") && code[1].text.len() < 1_000);
}

const CHOOSER: &str = "shared int x;
thread one {
  if (choose()) { x = 1; } else { x = 2; }
  assert(x == 2);
}";

#[test]
fn a_script_need_not_have_the_steps_that_no_other_thread_can_notice() {
    let choosing = |does, value| ScriptMove::Advance { thread: 1, does, choices: vec![value] };
    let (store, load) = (advance(1, Deed::Store), advance(1, Deed::Load));
    let idle = || advance(1, Deed::Local);
    for (value, status) in [(true, ThreadStatus::Failed), (false, ThreadStatus::Ended)] {
        let scripts = [
            vec![choosing(Deed::Store, value), load.clone()],
            vec![
                choosing(Deed::Local, value),
                idle(),
                store.clone(),
                idle(),
                load.clone(),
                advance(1, Deed::End),
            ],
        ];
        for moves in scripts {
            let playback = played(CHOOSER, MemoryModel::Sc, moves);
            let thread = playback.frames.last().unwrap().processes[0].thread.as_ref().unwrap();
            assert_eq!((thread.status, &playback.refusal), (status, &None));
        }
    }
}

#[test]
fn a_script_stops_at_a_move_that_its_program_does_not_have() {
    let fire = ScriptMove::Fire {
        transition: "line 3".into(),
        namesake: 0,
        processes: vec![1],
        picks: vec![],
    };
    let land = |flush| ScriptMove::Land { flush, entry: 0 };
    let wrong = [
        advance(1, Deed::Store),
        advance(0, Deed::Load),
        advance(3, Deed::Load),
        land(1),
        land(9),
        fire,
    ];
    for next in wrong {
        let playback = played(LOCK, MemoryModel::Tso, vec![next]);
        assert!(playback.refusal.is_some() && playback.frames.len() == 1);
    }
    for blocks in [vec![], vec![0], vec![1, 1], vec![usize::MAX]] {
        let script = Script { processes: 2, initial: vec![], moves: vec![], blocks: Some(blocks) };
        assert!(play(&Source::load(LOCK).unwrap(), MemoryModel::Tso, &script).is_err());
    }
}

/// Words that only a translation has.
fn assert_no_translation(told: &impl serde::Serialize, place: &str) {
    let text = serde_json::to_string(told).unwrap();
    let strings = text.split('"').skip(1).step_by(2);
    for string in strings.filter(|it| !matches!(*it, "processes" | "process" | "transition")) {
        for word in ["#", "True", "False", "PC", "at[", "<>", "outsider", "process", "transition"] {
            assert!(!string.contains(word), "{place} says {string:?}");
        }
    }
}

#[test]
fn nodes_and_proofs_speak_of_the_program_alone() {
    for (name, text) in programs() {
        for (memory, plain) in [(MemoryModel::Tso, false), (MemoryModel::Pso, true)] {
            let mut session = session(&text, memory, plain);
            while session.progress().step < 40 && session.step() {}
            let rows = session.changes(usize::MAX).born;
            assert_no_translation(&(&rows, session.proof(20), session.progress()), &name);
            for row in rows.iter().step_by(rows.len() / 12 + 1) {
                assert_no_translation(&session.detail(row.id, None).unwrap(), &name);
                let mut labels: Vec<_> =
                    session.instances(row.id).unwrap().into_iter().map(|it| it.label).collect();
                labels.sort();
                assert!(labels.windows(2).all(|it| it[0] != it[1]), "{name}: {labels:?}");
            }
        }
    }
}

#[test]
fn a_random_run_speaks_of_the_program_alone_and_is_written_as_it_was_played() {
    let mut random = fastrand::Rng::with_seed(2);
    for (name, text) in programs() {
        let (source, memory) = (Source::load(&text).unwrap(), MemoryModel::Pso);
        let mut playback = played(&text, memory, Vec::new());
        for _ in 0..30 {
            let enabled = playback.offers.iter().filter(|it| it.obstacle.is_none());
            let Some(offer) = random.choice(enabled.collect::<Vec<_>>()) else { break };
            let mut script = playback.script.clone();
            script.moves.push(offer.action.clone());
            playback = play(&source, memory, &script).unwrap();
            assert_eq!((&playback.script, &playback.refusal), (&script, &None), "{name}");
        }
        assert_no_translation(&playback, &name);
    }
}

#[test]
fn every_counterexample_of_a_program_plays_to_what_has_gone_wrong() {
    let mut found = 0;
    for (name, text) in programs() {
        let mut session = session(&text, MemoryModel::Pso, false);
        while session.progress().step < 30 && session.step() {}
        let Some(script) = session.progress().outcome.and_then(|it| it.run) else { continue };
        let playback = play(&Source::load(&text).unwrap(), MemoryModel::Pso, &script).unwrap();
        assert_eq!(playback.script, script, "{name}");
        assert!(playback.frames.last().unwrap().violation.is_some(), "{name}");
        found += 1;
    }
    assert!(found >= 15, "{found}");
}

#[test]
fn a_path_that_a_program_no_longer_has_leads_to_the_last_node_that_it_has() {
    let node = node_at(LOCK, MemoryModel::Sc, "u0(1,2)/line 4(1)/line 3.7(1)");
    assert_eq!(node.label, "thread A: line 4 → 5");
}

#[test]
fn each_statement_lists_its_steps_once_however_often_it_is_inlined() {
    let text = "shared int x, a[2]; // é🙂
        int twice() { return x + x; }
        threads 2 { a[x] += twice(); int t = twice(); cas(x, t, a[0]); atomic { x++; } }";
    let outline = analyse(text).program.unwrap();
    let units: Vec<_> = text.encode_utf16().collect();
    let told = outline.statements.iter().map(|it| {
        let code = String::from_utf16_lossy(&units[it.range.from..it.range.to]);
        let steps = it
            .steps
            .iter()
            .map(|it| it.trim_start_matches("wait for its own writes to land, then "));
        format!("{code} | {} | {}", it.summary, steps.collect::<Vec<_>>().join(", "))
    });
    assert_eq!(
        told.collect::<Vec<_>>(),
        [
            "return x + x; | 2 steps, and other threads can come between them | load x, load x",
            "a[x] += twice(); | 3 steps, besides those of twice() | load x, load a[…], store a[…]",
            "int t = twice(); | No step of its own, besides those of twice() | ",
            "cas(x, t, a[0]); | 2 steps, and other threads can come between them | load a[…], update x at one instant",
            "atomic { x++; } | 1 step | run the block at one instant",
            "x++; | Part of the one step of its atomic block | load x, store x",
        ]
    );
}

fn hangs_of(text: &str, memory: MemoryModel) -> Hangs {
    let program = Source::load(text).unwrap().program.unwrap();
    let mut search = program.hang_search(memory);
    while search.result().is_none() {
        search.step();
    }
    hang::hangs(&program, memory, search.result())
}

#[test]
fn a_hang_says_where_each_thread_waits_and_its_run_plays() {
    let text = read("tests/cases/programs/hang_lost_wakeup.fp");
    assert_eq!(hangs_of(&text, MemoryModel::Sc).summary, "It cannot hang.");
    let hang = hangs_of(&text, MemoryModel::Tso).hang.unwrap();
    assert_eq!(
        (&*hang.summary, hang.lines),
        ("sleeper waits for ever at line 7.", vec![Some(7), None])
    );
    let playback = play(&Source::load(&text).unwrap(), MemoryModel::Tso, &hang.run).unwrap();
    assert_eq!(
        (notes(&playback), &playback.script),
        (vec!["waits at line 7", "has ended"], &hang.run)
    );
}

#[test]
fn threads_that_wait_at_one_line_are_named_together() {
    let text = "shared bool go;\nthreads 3 { await(go); }\nthread last { await(go); }";
    assert_eq!(
        hangs_of(text, MemoryModel::Sc).hang.unwrap().summary,
        "Thread 0, thread 1 and thread 2 wait for ever at line 2, and last at line 3."
    );
}

#[test]
fn a_look_for_hangs_that_has_not_seen_every_state_says_so() {
    let endless = hangs_of(
        "shared int x; thread one { loop { fetch_add(x, 1); await(x > 0); } }",
        MemoryModel::Sc,
    );
    assert!(endless.cut && endless.summary.contains("cut short"), "{endless:?}");
}

#[test]
fn each_gallery_program_hangs_under_just_the_memory_models_that_it_states() {
    for (path, text) in samples::files(&samples::own("examples"), "fp") {
        let header = text.split("*/").next().unwrap();
        let stated = header.split_once("hangs:").map_or("", |it| it.1);
        for (memory, name) in MEMORIES.into_iter().zip(["sc", "tso", "pso"]) {
            if header.contains(&format!("{name}=safe")) {
                let hangs = hangs_of(&text, memory).hang.is_some();
                assert_eq!(hangs, stated.contains(name), "{path:?} under {memory}");
            }
        }
    }
}
