//! A run and a node's path, as links made by release 0.1.0 hold them. Neither may ever be edited.

use super::*;
use crate::explain::run::play;
use crate::explain::session::Session;
use crate::explain::source::Source;
use crate::explain::view::{Script, ScriptMove, SearchOptions, Setting};
use crate::samples;

const START: &str = "EAX[#1]=0 EAX[#2]=0 EBX[#1]=2 EBX[#2]=0 ECX[#1]=0 ECX[#2]=0 Flags[#1]=1 \
    Flags[#2]=1 Old[#1]=0 Old[#2]=0 PC[#1]=Line1 PC[#2]=Line1 X=0 Y=0";
/// A number is a landing by that process.
const MOVES: &str = "p0_1_store p1_1_read p1_1_add 2 1 p0_2_swap p0_3_no_jump p0_4_load p0_5_mfence \
    p0_6_skip p0_7_end p1_2_exchange p1_3_compare p1_4_no_jump p1_5_move p1_6_add p1_7_end";
const PATH: &str = "u0()/p0_7_end(1)/p0_6_skip(1)/p0_5_mfence(1)/p0_4_load(1)/p0_3_no_jump(1)/\
    p1_7_end(2)/p1_6_add(2)/p1_5_move(2)/p1_4_no_jump(2)/p1_3_compare(2)/p1_2_exchange(2)/\
    p0_2_swap(1);r2@Y^11";

fn source() -> Source {
    let path = samples::own("tests/cases/released_instructions.litmus");
    Source::load(&std::fs::read_to_string(path).unwrap()).unwrap()
}

#[test]
fn a_released_run_plays_to_its_end() {
    let setting = |text: &str| {
        let (cell, value) = text.split_once('=').unwrap();
        Setting { cell: cell.into(), value: value.into() }
    };
    let read = |text: &str| match text.parse() {
        Ok(flush) => ScriptMove::Land { flush, entry: 0 },
        Err(_) => {
            let processes = vec![if text.starts_with("p0") { 1 } else { 2 }];
            ScriptMove::Fire { transition: text.into(), namesake: 0, processes, picks: Vec::new() }
        }
    };
    let (initial, moves) =
        (START.split(' ').map(setting).collect(), MOVES.split(' ').map(read).collect());
    let playback =
        play(&source(), MemoryModel::Tso, &Script { processes: 2, initial, moves, blocks: None })
            .unwrap();
    assert_eq!((playback.refusal, playback.script.initial.len()), (None, 14));
    assert!(playback.frames[17].violation.is_some());
}

#[test]
fn a_released_path_finds_its_node() {
    let options = SearchOptions { memory: MemoryModel::Tso, plain: true, record_dead: true };
    let mut session = Session::new(source(), options);
    session.reveal(PATH).unwrap();
    assert_eq!(session.path(session.progress().handled.unwrap()).unwrap(), PATH);
}
