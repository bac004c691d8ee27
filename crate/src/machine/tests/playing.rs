//! Runs that are replayed, or played by hand.

use super::*;
use crate::model::{Cell, Rational, Value};

const SB: &str = "req 0, req 1, enter 0, enter 1";

#[test]
fn store_buffering_replays_under_tso_with_its_stale_reads() {
    let model = model(MUTEX);
    let replay = replay(&model, Tso, &run(&Machine::new(&model, Tso, 2), SB)).unwrap();
    let Step::Fired { reads, buffered: false, .. } = &replay.steps[2] else { panic!() };
    let seen: Vec<_> = reads.iter().map(|it| (it.cell.indices[0], it.from, it.missed)).collect();
    assert_eq!(seen, [(1, None, Some(1))]);
    assert_eq!(replay.violation.unwrap().0.processes, [0, 1]);
}

#[test]
fn a_refusal_names_the_literal_that_fails_and_its_place() {
    let model = model(MUTEX);
    let refusal = replay(&model, Sc, &run(&Machine::new(&model, Sc, 2), SB)).unwrap_err();
    assert_eq!(refusal.message, "enter(#1) is disabled: X[#2] = False does not hold.");
    assert_eq!(&MUTEX[refusal.span.start..refusal.span.end], "X[k] = False");
    assert_eq!(refusal.step, Some(2));
}

#[test]
fn a_run_must_start_in_init_avoid_invariants_and_end_unsafe() {
    let plain = model(MUTEX);
    let good = run(&Machine::new(&plain, Tso, 2), SB);
    let refusal = |model: &Model, run: &Run| replay(model, Tso, run).unwrap_err().message;

    let mut outside = good.clone();
    outside.initial[0].1 = Value::Constructor(1);
    assert!(refusal(&plain, &outside).contains("outside init: PC[#1] = Idle"));
    let short = Run { moves: good.moves[..3].to_vec(), ..good.clone() };
    assert!(refusal(&plain, &short).contains("not unsafe"));
    let assuming =
        MUTEX.replace("unsafe", "invariant calm (p q) { PC[p] = Want && PC[q] = Want } unsafe");
    assert!(refusal(&model(&assuming), &good).contains("the invariant calm"));
}

#[test]
fn a_damaged_run_is_refused() {
    let model = model(MUTEX);
    let good = run(&Machine::new(&model, Tso, 2), SB);
    let fire = |transition, processes: &[Process]| {
        Move::Fire(Firing { transition, processes: processes.to_vec(), choices: Vec::new() })
    };
    let land = |process, entry| Move::Land { process, entry };
    let moves = [fire(9, &[0]), fire(0, &[]), fire(0, &[2]), land(0, 1), land(200, 0)];
    let cells = [(9, [0, 0]), (0, [2, 0]), (0, [0, 1])].map(|(var, indices)| Cell { var, indices });
    let values = [Value::Constructor(3), Value::Number(0.into())];

    let mut damaged = Vec::new();
    damaged
        .extend(moves.map(|it| Run { moves: [&good.moves[..], &[it]].concat(), ..good.clone() }));
    let adding =
        |setting| Run { initial: [&good.initial[..], &[setting]].concat(), ..good.clone() };
    damaged.extend(cells.map(|cell| adding((cell, Value::Constructor(0)))));
    damaged.extend(values.map(|value| adding((good.initial[0].0, value))));
    damaged.extend([0, 3, 1000].map(|processes| Run { processes, ..good.clone() }));
    for run in damaged {
        assert!(replay(&model, Tso, &run).is_err(), "{run:?}");
    }
}

#[test]
fn under_pso_an_entry_overtakes_only_those_that_share_no_cell() {
    let model = model(
        "weak var X : int  weak var Y : int  weak var Z : int  array R[proc] : int
         init { X = 0 && Y = 0 && Z = 0 } unsafe { false }
         transition xy ([p]) { X := 1; Y := 1 }
         transition y ([p]) { Y := 2 }
         transition z ([p]) { Z := 1 }
         transition read ([p]) { R[p] := Y }
         transition locked ([p]) { Z := X }",
    );
    for (memory, expected) in [(Sc, &[][..]), (Tso, &[(0, 0)]), (Pso, &[(0, 0), (0, 2)])] {
        let machine = Machine::new(&model, memory, 1);
        let replay = machine.follow(&run(&machine, "xy 0, y 0, z 0, read 0")).unwrap();
        assert_eq!(machine.landings(&replay.states[4]), expected);
        let Step::Fired { reads, .. } = &replay.steps[3] else { panic!() };
        assert_eq!((reads[0].from, reads[0].forwarded), (Some(1), memory != Sc));
        let locked = machine.offers(&replay.states[4]).pop().unwrap();
        assert_eq!(locked.refusal.is_some_and(|it| it.message.contains("locked")), memory != Sc);
    }
}

#[test]
fn overflow_is_refused_and_never_wraps() {
    let model = model(
        "var X : int init { X = 9223372036854775807 } unsafe { X < 0 } transition up () { X := X + 1 }",
    );
    let refusal = replay(&model, Sc, &run(&Machine::new(&model, Sc, 1), "up")).unwrap_err();
    assert!(refusal.message.contains("64 bits"));
    let mut exploration = Exploration::new(&model, Sc, 1, Bounds::default());
    assert_eq!(exploration.advance(10), Some(Coverage::CutOff(Limit::Values)));
}

#[test]
fn open_cells_offer_only_values_that_init_allows() {
    let model = model(
        "var Fixed : int  var Big : int  var Thin : real  var Home : proc  var Turn : proc
         init (p) { Fixed + 1 = 8 && 1000 < Big && 0.25 < Thin && Thin < 0.5 && Home <> p }
         unsafe { false }",
    );
    let machine = Machine::new(&model, Tso, 2);
    let text = |choice: &Choice| {
        let sort = model.vars[choice.cell.var].sort;
        let values: Vec<_> =
            choice.candidates.iter().map(|&it| machine.value_text(sort, it)).collect();
        format!("{}: {}", machine.cell_text(choice.cell), values.join(", "))
    };
    let open: Vec<_> = machine.open_cells().iter().map(text).collect();
    assert!(open.contains(&"Home: outsider 2.1, outsider 2.2".into()), "{open:?}");
    assert!(open.contains(&"Turn: #1, #2, outsider 2.1, outsider 2.2".into()), "{open:?}");

    let start = machine.start(&[]).unwrap().initial;
    let numbers = [7.into(), 1001.into(), Rational::new(3, 8)].map(Value::Number);
    assert_eq!([start[0].1, start[1].1, start[2].1], numbers);
    let refusal = machine.start(&[(start[1].0, Value::Number(3.into()))]).unwrap_err();
    assert!(refusal.message.contains("1000 < Big"), "{refusal:?}");
}
