//! Runs on the machine, as scripts, pictures and execution graphs.

use super::*;
use crate::explain::run::play;
use crate::explain::view::{Playback, Script, ScriptMove, Setting};

fn fire(transition: &str, process: usize) -> ScriptMove {
    let (transition, processes) = (transition.into(), vec![process]);
    ScriptMove::Fire { transition, namesake: 0, processes, picks: Vec::new() }
}

fn played(
    text: &str,
    memory: MemoryModel,
    initial: &[(&str, &str)],
    moves: Vec<ScriptMove>,
) -> Playback {
    let setting =
        |&(cell, value): &(&str, &str)| Setting { cell: cell.into(), value: value.into() };
    let script = Script {
        processes: 2,
        initial: initial.iter().map(setting).collect(),
        moves,
        blocks: None,
    };
    play(&Source::load(text).unwrap(), memory, &script).unwrap()
}

fn both_enter() -> Vec<ScriptMove> {
    vec![fire("req", 1), fire("req", 2), fire("enter", 1), fire("enter", 2)]
}

#[test]
fn a_stale_read_names_the_write_that_it_missed() {
    let playback = played(&read("examples/naive-mutex.cub"), MemoryModel::Tso, &[], both_enter());
    let last = playback.frames.last().unwrap();
    assert_eq!((&*last.reads[0].cell, last.reads[0].missed), ("X[#1]", Some(1)));
    assert!(prose(&last.story).contains("stale: #1 has already written X[#1] := True"));
    assert_eq!(last.violation.as_ref().unwrap().text, "PC[#1] = Crit && PC[#2] = Crit");
    assert_eq!(
        edges(&playback.graph),
        ["e1 no order e3", "e2 no order e4", "e3 fr e2", "e4 fr e1"]
    );
}

#[test]
fn a_script_is_played_up_to_the_move_that_the_machine_refuses() {
    let text = read("examples/naive-mutex-fenced.cub");
    let playback = played(&text, MemoryModel::Tso, &[], both_enter());
    assert_eq!(playback.script.moves.len(), 2);
    let range = playback.refusal.unwrap().range.unwrap();
    assert_eq!(&text[range.from..range.to], "fence()");

    for wrong in
        [fire("leave", 1), fire("req", 0), fire("req", 3), ScriptMove::Land { flush: 9, entry: 0 }]
    {
        let playback = played(&text, MemoryModel::Tso, &[], vec![wrong]);
        assert!(playback.refusal.is_some() && playback.frames.len() == 1);
    }
}

const OPEN: &str = "type data  var D : data  var P : proc  var Q : proc  var N : int  var R : real
    init () { P <> Q && N >= 0 }  unsafe () { N < 0 }  transition idle (p) { N := N }";

#[test]
fn a_script_keeps_start_values_of_every_sort() {
    let initial = [("D", "data2"), ("P", "#2"), ("Q", "outsider 2.1"), ("N", "41"), ("R", "-0.25")];
    let playback = played(OPEN, MemoryModel::Sc, &initial, Vec::new());
    let kept = playback.script.initial.iter().map(|it| (&*it.cell, &*it.value));
    assert_eq!((kept.collect::<Vec<_>>(), playback.refusal), (initial.to_vec(), None));
}

#[test]
fn the_newest_start_value_wins_unless_init_or_its_sort_forbids_it() {
    let clashing = played(OPEN, MemoryModel::Sc, &[("P", "#2"), ("Q", "#2")], Vec::new());
    assert_eq!((&*clashing.script.initial[1].value, clashing.refusal), ("#2", None));
    for value in ["-1", "1/0", "0.5", "many", "99999999999999999999"] {
        let playback = played(OPEN, MemoryModel::Sc, &[("N", value), ("P", "#2")], Vec::new());
        assert!(playback.refusal.is_some(), "{value}");
        assert_eq!(playback.script.initial[1].value, "#2");
    }
}

#[test]
fn every_counterexample_plays_from_its_script_to_an_unsafe_state() {
    for (name, text) in every_source() {
        for memory in MEMORIES {
            let mut session = session(&text, memory, true);
            while session.progress().step < 300 && session.step() {}
            let Some(script) = session.progress().outcome.and_then(|it| it.run) else { continue };
            let playback = play(&Source::load(&text).unwrap(), memory, &script).unwrap();
            assert_eq!(playback.script, script, "{name} under {memory:?}");
            assert!(playback.frames.last().unwrap().violation.is_some(), "{name} under {memory:?}");
        }
    }
}

#[test]
fn the_execution_graph_of_a_random_run_has_no_cycle() {
    let mut random = fastrand::Rng::with_seed(1);
    for (name, text) in every_source() {
        let source = Source::load(&text).unwrap();
        for memory in MEMORIES {
            let mut script =
                Script { processes: 3, initial: Vec::new(), moves: Vec::new(), blocks: None };
            while let Ok(playback) = play(&source, memory, &script) {
                assert_eq!(playback.refusal, None, "{name} under {memory:?}");
                assert!(!is_cyclic(&playback.graph), "{name} under {memory:?}: {script:?}");
                let enabled = playback.offers.into_iter().filter(|it| it.obstacle.is_none());
                match random.choice(enabled.collect::<Vec<_>>()) {
                    Some(offer) if script.moves.len() < 20 => script.moves.push(offer.action),
                    _ => break,
                }
            }
        }
    }
}
