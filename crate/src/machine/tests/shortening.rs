//! From a long unsafe run to a short one.

use super::*;
use crate::random::{generate, memories};

#[test]
fn laps_and_processes_that_play_no_part_are_dropped() {
    let model = model(MUTEX);
    let long = "req 3, enter 3, exit 3, req 1, req 3, enter 3, req 2, enter 1";
    let start = Machine::new(&model, Tso, 4).start(&[]).unwrap();
    let run = Run { moves: firings(&model, long).into_iter().map(Move::Fire).collect(), ..start };
    // With no work to spare for exploring, dropping moves has to do it all.
    let short = shorten(&model, Tso, run, 0);
    assert_eq!((short.processes, short.moves.len()), (2, 4));
    assert!(replay(&model, Tso, &short).is_ok());
}

#[test]
fn a_run_that_a_random_walk_found_comes_out_real_and_nearly_always_shortest() {
    let (mut runs, mut before, mut after, mut least) = (0, 0, 0, 0);
    for seed in 0..150 {
        let model = model(&generate(seed).to_string());
        let (memory, size) = (*memories(&model).last().unwrap(), model.number_procs.unwrap_or(3));
        let explore = || Exploration::new(&model, memory, size, Bounds::default());
        let (mut walked, mut breadth_first) = (explore(), explore());
        walked.walk(seed, 600, 60);
        breadth_first.advance(5_000);
        let Some((long, best)) = walked.counterexample().zip(breadth_first.counterexample()) else {
            continue;
        };
        let short = shorten(&model, memory, long.clone(), 20_000);
        assert!(replay(&model, memory, &short).is_ok(), "seed {seed}");
        assert!(short.moves.len() <= long.moves.len() && short.processes <= size, "seed {seed}");
        runs += 1;
        before += long.moves.len();
        after += short.moves.len();
        least += best.moves.len();
    }
    assert!(runs > 40 && 2 * before > 3 * least, "{runs} runs, {before} moves, {least} needed");
    assert!(10 * after <= 11 * least, "{after} moves, where {least} would do");
}
