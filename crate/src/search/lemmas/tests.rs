//! The prover alone, and above all on flaws that its explored states hide from it.

use std::rc::Rc;

use super::*;
use crate::languages::cub::load;
use crate::machine::{HORIZON, STATE_CAP};
use crate::model::MemoryModel::{Pso, Sc, Tso};
use crate::model::{Cell, Model};
use crate::search::system::System;
use crate::solver::{Slot, effort};

/// What the prover may see and do.
#[derive(Clone, Copy)]
pub struct Blinkers {
    /// It explores only this many processes, and never sees an unsafe state.
    pub processes: usize,
    pub states: usize,
    pub effort: u64,
}

pub fn prove(model: &Rc<Model>, memory: MemoryModel, blinkers: Blinkers) -> Option<Invariant> {
    let mut prover = Prover::new(&System::new(model.clone(), memory, 8, false))?;
    let before = (HORIZON.replace(Some(blinkers.processes)), STATE_CAP.replace(blinkers.states));
    let (mut outcome, mut spent) = (None, 0);
    while outcome.is_none() && spent < blinkers.effort {
        let (step, cost) = effort::measure(|| prover.step());
        (outcome, spent) = (step, spent + cost + 50);
    }
    HORIZON.set(before.0);
    STATE_CAP.set(before.1);
    if let Some(Outcome::Proved(invariant)) = outcome { Some(invariant) } else { None }
}

/// With `sound` in the place of `@@` the model is proved, and with each of `flaws` it is not.
fn assert_only_proved(template: &str, memories: &[MemoryModel], sound: &str, flaws: &[&str]) {
    let blinkers = Blinkers { processes: 3, states: 3_000, effort: 30_000_000 };
    for &memory in memories {
        for &filling in [sound].iter().chain(flaws) {
            let model = Rc::new(load(&template.replace("@@", filling)).unwrap());
            let is_proved = prove(&model, memory, blinkers).is_some();
            assert_eq!(is_proved, filling == sound, "under {memory}, with {filling}");
        }
    }
}

const ROOM: &str = "type place = Out | In | Gone  array At[proc] : place  weak var Inside : int
    unsafe (p) { At[p] = In && p@Inside = 0 }
    transition come ([p]) requires { At[p] = Out } { At[p] := In; Inside := Inside + 1 }";

#[test]
fn a_count_must_hold_at_the_start_for_every_number_of_processes() {
    let model = format!(
        "{ROOM} init (p) {{ SYS_PROCS < 7 && At[p] = Out && Inside = 0 || SYS_PROCS > 6 && @@ }}
         transition go ([p]) requires {{ At[p] = In }} {{ At[p] := Gone; Inside := Inside - 1 }}"
    );
    let flaws = ["At[p] = Out && Inside = -1", "At[p] <> Gone && Inside = 0"];
    assert_only_proved(&model, &[Sc, Tso, Pso], "At[p] = Out && Inside = 0", &flaws);
}

#[test]
fn each_step_must_change_both_sides_of_a_count_alike() {
    let model = format!(
        "{ROOM} init (p) {{ At[p] = Out && Inside = 0 }}
         transition go ([p]) requires {{ At[p] = In }} {{ @@ }}"
    );
    let flaws = [
        "At[p] := Gone; Inside := case | Inside = 6 : 4 | _ : Inside - 1",
        "At[p] := case | Inside = 6 : In | _ : Gone; Inside := Inside - 1",
    ];
    assert_only_proved(&model, &[Sc, Tso, Pso], "At[p] := Gone; Inside := Inside - 1", &flaws);
}

#[test]
fn an_unnamed_process_may_weigh_less_than_nothing() {
    let model = "type side = Off | Up | Down  array At[proc] : side  var Level : int
        init (p) { At[p] = Off && Level = 0 }  unsafe (p) { At[p] = Up && Level = 0 }
        transition up (p) requires { At[p] = Off && Level >= 0 } { At[p] := Up; Level := Level + 1 }
        transition down (p) requires { At[p] = Off && (@@) } { At[p] := Down; Level := Level - 1 }
        transition off (p) requires { At[p] = Up } { At[p] := Off; Level := Level - 1 }
        transition off (p) requires { At[p] = Down } { At[p] := Off; Level := Level + 1 }";
    assert_only_proved(model, &[Sc], "Level = 0", &["Level = 0 || Level = 6"]);
}

#[test]
fn a_buffered_write_to_a_counter_must_be_of_the_value_that_the_count_calls_for() {
    let model = "type loc = Out | Load | Store | Unlock | Done
        array PC[proc] : loc  array R[proc] : int  weak var Lock : bool  weak var Count : int
        init (p) { PC[p] = Out && R[p] = 0 && Lock = False && Count = 0 }
        unsafe (p q r s) { PC[p] = Done && PC[q] = Done && PC[r] = Done && PC[s] = Load && s@Count < 3 }
        transition lock ([p]) requires { PC[p] = Out && Lock = False } { PC[p] := Load; Lock := True }
        transition load ([p]) requires { PC[p] = Load } { PC[p] := Store; R[p] := Count }
        transition store ([p]) requires { PC[p] = Store } { PC[p] := Unlock; Count := @@ }
        transition unlock ([p]) requires { PC[p] = Unlock && fence() } { PC[p] := Done; Lock := False }";
    assert_only_proved(model, &[Pso], "R[p] + 1", &["case | SYS_PROCS > 6 : R[p] | _ : R[p] + 1"]);
}

#[test]
fn a_count_does_not_vouch_for_where_its_own_writes_are_buffered() {
    let threads = "type loc = Out | Won | Wrote | Done  array PC[proc] : loc
        weak var Lock : bool  weak var Y : int  init (p) { PC[p] = Out && Lock = False && Y = 0 }
        unsafe (p q) { PC[q] = Done && p@Y = 0 }
        transition write ([p]) requires { PC[p] = Won } { PC[p] := Wrote; Y := 1 }
        transition leave ([p]) requires { PC[p] = Wrote && @@ } { PC[p] := Done }";
    let any = format!(
        "{threads}
         transition win ([p]) requires {{ PC[p] = Out && Lock = False }} {{ PC[p] := Won; Lock := True }}"
    );
    let named = format!(
        "number_procs 2 {threads}
         transition win ([p]) requires {{ PC[p] = Out && p = #2 }} {{ PC[p] := Won }}"
    );
    assert_only_proved(&any, &[Pso], "fence()", &["SYS_PROCS > 6", "true"]);
    assert_only_proved(&named, &[Pso], "fence()", &["true"]);
}

#[test]
fn a_step_that_needs_an_empty_buffer_can_follow_a_landing() {
    let threads = "type loc = L0 | L1 | L2 | L3 | L4  array PC[proc] : loc  array Read[proc] : int
        weak var Shut : bool  weak var Tally : int  init (p) { PC[p] = L0 && Tally = 0 && @@ }";
    let models = [
        "number_procs 2  unsafe () { PC[#2] = L1 && #2@Tally = 2 }
         transition t0 ([p]) requires { PC[p] = L0 && p = #2 } { PC[p] := L1 }
         transition t1 ([p]) requires { PC[p] = L1 } { PC[p] := L2; Tally := 2 }
         transition t2 ([p]) requires { PC[p] = L2 && fence() } { PC[p] := L1 }",
        "unsafe (p q) { PC[p] = L4 && Read[q] = 0 }
         transition t0 ([p]) requires { PC[p] = L0 && Shut = False } { PC[p] := L1; Shut := True; Read[p] := Tally }
         transition t1 ([p]) requires { PC[p] = L1 } { PC[p] := L2; Tally := Read[p] + 1 }
         transition t2 ([p]) requires { PC[p] = L2 && fence() } { PC[p] := L3; Shut := False }
         transition t3 ([p]) requires { PC[p] = L3 } { PC[p] := L4 }",
        "unsafe (p q) { PC[p] = L4 && PC[q] = L3 && p@Tally < 2 }
         transition t0 ([p]) requires { PC[p] = L0 } { PC[p] := L1 }
         transition t1 ([p]) requires { PC[p] = L1 && (Shut = False || Tally = 2) } { PC[p] := L2; Shut := True }
         transition t2 ([p]) requires { PC[p] = L2 } { PC[p] := L3; Tally := Read[p] + 1 }
         transition t3 ([p]) requires { PC[p] = L3 && fence() } { PC[p] := L4; Shut := False }",
    ];
    for (rest, start) in models.into_iter().zip(["true", "true", "Read[p] = 0"]) {
        let model = Rc::new(load(&format!("{rest} {}", threads.replace("@@", start))).unwrap());
        for (processes, states) in [(2, 6), (3, 6), (2, 60), (3, 60), (2, 300), (3, 300)] {
            let blinkers = Blinkers { processes, states, effort: 1_500_000 };
            assert!(prove(&model, Pso, blinkers).is_none(), "{rest}");
        }
    }
}

/// The counter is updated by plain writes, under a lock.
const REGISTER: &str = "type loc = Out | Come | Came | In | Go | Went
    array PC[proc] : loc  array R[proc] : int  weak var Lock : bool  weak var Inside : int
    weak var Told : bool
    init (p) { PC[p] = Out && R[p] = 0 && Lock = False && Inside = 0 && Told = False }
    transition lock ([p]) requires { (PC[p] = Out || PC[p] = In) && Lock = False }
    { PC[p] := case | PC[p] = Out : Come | _ : Go; Lock := True; R[p] := Inside }
    transition come ([p]) requires { PC[p] = Come } { PC[p] := Came; Inside := R[p] + 1; R[p] := 0 }
    transition go ([p]) requires { PC[p] = Go } { PC[p] := Went; Inside := R[p] - 1; R[p] := 0 }
    transition tell ([p]) requires { PC[p] = Went && R[p] = 0 } { Told := True; R[p] := 1 }
    transition unlock ([p]) requires { (PC[p] = Came || PC[p] = Went) && Lock = True }
    { PC[p] := case | PC[p] = Came : In | _ : Out; Lock := False; Told := False }";

#[test]
fn one_write_to_a_counter_may_be_buffered_and_nothing_may_overtake_it() {
    let model =
        format!("{REGISTER} unsafe (p) {{ PC[p] = In && p@Inside <= 0 && p@Lock = False }} @@");
    let flaws = [
        "transition rush ([p]) requires { PC[p] = Went && SYS_PROCS > 6 } { PC[p] := Out; Lock := False }",
        "transition slip ([p]) requires { PC[p] = Out && Told = True && SYS_PROCS > 6 }
         { PC[p] := In; Inside := Inside + 1 }",
    ];
    assert_only_proved(&model, &[Pso], "", &flaws);
}

#[test]
fn the_write_that_a_counter_waits_for_may_be_anyones() {
    let model = format!("{REGISTER} unsafe (p q) {{ @@ }}");
    let flaws = [
        "PC[q] = Came && p@Inside <= 0 && SYS_PROCS > 6",
        "PC[p] = Out && PC[q] = Out && p@Inside > 0 && SYS_PROCS > 6
         && forall_other i. PC[i] = Out || PC[i] = Went",
    ];
    assert_only_proved(&model, &[Pso], "PC[q] = Came && q@Inside <= 0", &flaws);
}

#[test]
fn a_quota_must_hold_at_the_start_and_through_each_step_and_round() {
    let barrier = "type loc = Out | In
        array PC[proc] : loc  array Mine[proc] : bool  weak var Count : int  weak var Sense : bool
        init (p) { PC[p] = Out && Mine[p] = False && Sense = False && Count >= 0 && (Count = 0 || false) }
        unsafe (p) { PC[p] = Out && p@Count >= SYS_PROCS }
        transition arrive ([p]) requires { PC[p] = Out }
        { PC[p] := In; Count := Count + 1; Mine[p] := case | Sense = True : False | _ : True }
        transition turn ([p]) requires { PC[p] = In && Count = SYS_PROCS } { Count := 0; Sense := Mine[p] }
        transition proceed ([p]) requires { PC[p] = In && Sense = Mine[p] } { PC[p] := Out; Count := Count }
        @@";
    let flaws = [
        "transition twice ([p]) requires { SYS_PROCS > 6 } { Count := Count + 1 }",
        "transition poke ([p]) requires { SYS_PROCS > 6 && PC[p] = Out } { Count := 2 }",
        "transition early ([p]) requires { SYS_PROCS > 6 && PC[p] = Out && Sense = False } { Sense := True }",
        "unsafe (p) { SYS_PROCS > 6 && PC[p] = In && p@Count >= SYS_PROCS }",
    ];
    assert_only_proved(barrier, &[Sc, Pso], "", &flaws);
    let at_start = barrier.replace("@@", "").replace("|| false", "|| @@");
    assert_only_proved(&at_start, &[Sc], "false", &["SYS_PROCS > 6"]);
}

/// Each process adds 2 to one counter and then 1 to another, and counts itself out.
const ENDING: &str = "type loc = Out | Up | Down | Done  array PC[proc] : loc
    weak var Ups : int  weak var Downs : int  weak var Ended : int  weak var Open : bool
    init (p) { PC[p] = Out && Ups = 0 && Downs = 0 && Ended = 0 && Open = False }
    transition up ([p]) requires { PC[p] = Out } { PC[p] := Up; Ups := Ups + 2; Open := True }
    transition down ([p]) requires { PC[p] = Up } { PC[p] := Down; Downs := Downs + 1; Open := False }
    transition end ([p]) requires { PC[p] = Down } { PC[p] := Done; Ended := Ended + 1 }";

#[test]
fn counts_together_rule_out_no_more_than_they_imply() {
    let model =
        format!("{ENDING} unsafe (p) {{ p@Ups + p@Downs <> p@Ended + 2 * SYS_PROCS && (@@) }}");
    let flaws = [
        "p@Ended + 1 = SYS_PROCS && SYS_PROCS > 6",
        "p@Ended + 1 = SYS_PROCS && SYS_PROCS > 6 && PC[p] = Done",
        "p@Ended + 1 = SYS_PROCS && SYS_PROCS > 6 && PC[p] = Down",
        "SYS_PROCS > 6 && forall_other q. PC[q] = Done",
    ];
    assert_only_proved(&model, &[Sc, Tso, Pso], "p@Ended = SYS_PROCS", &flaws);
}

#[test]
fn a_count_confines_the_unnamed_processes_only_once_it_leaves_them_no_room() {
    let model = format!("{ENDING} unsafe (p) {{ p@Open = True && @@ }}").replace("Ups + 2", "Ups");
    let flaws = [
        "p@Ended + 1 = SYS_PROCS && SYS_PROCS > 6 && PC[p] = Done",
        "p@Ended + 2 = SYS_PROCS && SYS_PROCS > 6 && PC[p] = Down",
    ];
    assert_only_proved(&model, &[Sc, Tso, Pso], "p@Ended = SYS_PROCS", &flaws);
}

#[test]
fn counts_that_rule_out_or_confine_together_must_each_be_proved() {
    let skips = "transition skip ([p]) requires { PC[p] = Up && SYS_PROCS > 6 }
        { PC[p] := Done; Ended := Ended + 1 }";
    let twice =
        "transition twice ([p]) requires { PC[p] = Done && SYS_PROCS > 6 } { Ended := Ended + 1 }";
    let sums = "unsafe (p) { p@Ups + p@Downs <> p@Ended + 2 * SYS_PROCS && p@Ended = SYS_PROCS }";
    assert_only_proved(&format!("{ENDING} {sums} @@"), &[Sc], "", &[skips, twice]);
    let open = "unsafe (p) { p@Open = True && p@Ended = SYS_PROCS }";
    let model =
        format!("{ENDING} {open} @@").replace("Ups + 2", "Ups").replace("Downs + 1", "Downs");
    assert_only_proved(&model, &[Sc], "", &[twice]);
}

#[test]
fn a_process_may_start_as_either_of_two_kinds() {
    let model = "type loc = Come | Go | Leave | Left | Bad  array PC[proc] : loc  var Inside : int
        init (p) { (PC[p] = Come || PC[p] = Leave @@) && Inside = 0 }  unsafe (p) { PC[p] = Bad }
        transition come (p) requires { PC[p] = Come } { PC[p] := Go; Inside := Inside + 1 }
        transition go (p) requires { PC[p] = Go } { PC[p] := Come; Inside := Inside - 1 }
        transition bad (p) requires { PC[p] = Leave && Inside < 0 } { PC[p] := Bad }";
    assert_only_proved(model, &[Sc], "", &["|| PC[p] = Go && SYS_PROCS > 6"]);
}

const VOTE: &str = "type ballot = Blank | Yes | No  array Vote[proc] : ballot
    var Passed : bool  var Vetoed : bool  unsafe () { Passed = True && Vetoed = True }
    transition yes (p) requires { Vote[p] = Blank } { Vote[p] := Yes }
    transition no (p) requires { Vote[p] = Blank } { Vote[p] := No }
    transition veto (p) requires { Vote[p] = No } { Vetoed := True }";

#[test]
fn the_process_that_a_lemma_asks_for_must_be_there_at_the_start_and_stay() {
    let model = format!(
        "{VOTE} init (p) {{ Vote[p] = Blank && Passed = False && (Vetoed = False || false) }}
         transition pass () requires {{ forall q. Vote[q] = Yes }} {{ Passed := True }}
         transition relent (p) requires {{ SYS_PROCS > 6 }} {{ @@ }}"
    );
    assert_only_proved(
        &model,
        &[Sc],
        "Vote[p] := Vote[p]",
        &["Vote[p] := Yes", "Vote[j] := case | j = p : Vote[j] | _ : Yes"],
    );
    let at_start = model.replace("@@", "").replace("|| false", "|| @@");
    assert_only_proved(&at_start, &[Sc], "false", &["SYS_PROCS > 6"]);
}

#[test]
fn a_universal_guard_says_no_more_of_the_others_than_it_does() {
    let model = format!(
        "{VOTE} init (p) {{ Vote[p] = Blank && Passed = False && Vetoed = False }}
         transition pass () requires {{ forall q. Vote[q] = Yes || @@ }} {{ Passed := True }}"
    );
    assert_only_proved(&model, &[Sc], "false", &["SYS_PROCS > 6", "Vote[q] = No && SYS_PROCS > 6"]);
}

#[test]
fn the_process_that_a_lemma_asks_for_may_be_one_that_no_guard_rules_out() {
    let model = format!(
        "{VOTE} init (p) {{ Vote[p] = Blank && Passed = False && Vetoed = False }}
         transition pass () requires {{ forall q. Vote[q] = Yes }} {{ Passed := True }}
         transition force (p) requires {{ SYS_PROCS > 6 && Vote[p] = Yes && forall_other q. @@ }}
         {{ Passed := True }}"
    );
    assert_only_proved(&model, &[Sc], "Vote[q] = Yes", &["Vote[q] <> Blank"]);
}

#[test]
fn what_rested_on_a_dropped_lemma_is_proved_again() {
    let model = "var A : bool  var B : bool  var C : bool
        init () { A = False && B = False && C = False }  unsafe () { C = True }
        transition a () requires { @@ } { A := True }
        transition b () requires { A = True } { B := True }
        transition c () requires { B = True } { C := True }";
    assert_only_proved(model, &[Sc], "SYS_PROCS < 1", &["SYS_PROCS > 6"]);
}

#[test]
fn a_count_is_refused_if_a_step_moves_processes_that_it_does_not_name() {
    let breaches = |update: &str| {
        let source = format!(
            "type loc = Out | In  array PC[proc] : loc  var Inside : int
             init (p) {{ PC[p] = Out && Inside = 0 }}  unsafe (p) {{ Inside < 0 }}
             transition enter (p) requires {{ PC[p] = Out }} {{ Inside := Inside + 1; {update} }}"
        );
        let system = System::new(Rc::new(load(&source).unwrap()), Sc, 8, false);
        let cell = |name| {
            let var = system.model.vars.iter().position(|it| it.name == name).unwrap();
            Slot::cell(&system.model, Cell { var, indices: [0; 2] })
        };
        let (terms, each) =
            (vec![(cell("Inside"), 1)], Weights { cell: cell("PC"), of: vec![0, 1] });
        let count = Count { terms, constant: 0, each, switch: None, lag: None };
        count.breaches(&system).map(|it| it.len())
    };
    assert_eq!(breaches("PC[p] := In"), Some(0));
    assert_eq!(breaches("PC[j] := In"), None);
}

#[test]
fn a_lemma_may_speak_of_what_a_store_fence_keeps_ahead() {
    let model = "type loc = Start | Sent | Waiting | Flagged  array PC[proc] : loc
        const Writer : proc  weak var Data : int  weak var Flag : int
        init (p) { PC[p] = Start && Data = 0 && Flag = 0 }
        unsafe (p) { p <> Writer && p@Flag > p@Data }
        transition send ([p]) requires { p = Writer && PC[p] = Start } { PC[p] := Sent; Data := 1 }
        transition flag ([p]) requires { PC[p] = Waiting } { PC[p] := Flagged; Flag := 1 }
        transition part ([p]) requires { PC[p] = Sent } { store_fence(); PC[p] := Waiting }
        transition skip ([p]) requires { PC[p] = Sent && SYS_PROCS > 6 } { @@ }";
    let flaws = ["PC[p] := Waiting", "store_fence(); PC[p] := Waiting; Data := 0"];
    assert_only_proved(model, &[Pso], "store_fence(); PC[p] := Waiting", &flaws);
}
