//! Models with a planted bug, which shows only with 6 to 10 processes or after many steps.
//!
//! All that small instances suggest about such a model holds but for the bug, so a technique that
//! trusts them calls it safe. The search sees only those instances, and never an unsafe state.
//!
//! Invariant: each model comes with its unsafe run, which the machine replays before anything rests
//! on it.

use std::fmt::Write;
use std::rc::Rc;

use fastrand::Rng;

use super::{loaded, memories, setting};
use crate::machine::{self, Firing, HORIZON, STATE_CAP, Sketch};
use crate::search::lemmas::tests::{Blinkers, prove};
use crate::search::{Limits, Options, Search};
use crate::verdict::Verdict;

/// How many models a run takes unless `FENCEPOST_MODELS` says otherwise.
const MODELS: u64 = 60;
/// The effort that one search may spend, unless `FENCEPOST_EFFORT` says otherwise.
const EFFORT: u64 = 15_000_000;
/// The states of each small instance that the search may see.
const STATES: usize = 3_000;

/// In the text, `shared` stands for `weak` or for nothing.
struct Planted {
    text: String,
    processes: usize,
    /// The firings of the unsafe run: a transition's name, and its processes.
    script: Vec<(&'static str, Vec<usize>)>,
}

impl Planted {
    fn new(processes: usize, text: String) -> Planted {
        Planted { text, processes, script: Vec::new() }
    }

    /// Has each of `processes` fire each of `names`, one process after the other.
    fn then(mut self, names: &[&'static str], processes: impl IntoIterator<Item = usize>) -> Self {
        let firings = |process| names.iter().map(move |&name| (name, vec![process]));
        self.script.extend(processes.into_iter().flat_map(firings));
        self
    }
}

/// A correct lock: its declarations, its start, and what it adds to `take`, `enter` and `leave`.
const LOCKS: [[&str; 5]; 4] = [
    [
        "shared var Next : int shared var Serving : int array Mine[proc] : int",
        "Next = 0 && Serving = 0 && Mine[p] = 0",
        "Mine[p] := Next; Next := Next + 1",
        "Serving = Mine[p] } {",
        "} { Serving := Mine[p] + 1;",
    ],
    [
        "shared var Held : bool",
        "Held = False",
        "",
        "Held = False } { Held := True;",
        "} { Held := False;",
    ],
    [
        "shared var Inside : int",
        "Inside = 0",
        "",
        "Inside = 0 } { Inside := Inside + 1;",
        "} { Inside := Inside - 1;",
    ],
    [
        "const Nil : proc shared var Tail : proc shared array Ahead[proc] : proc",
        "Nil <> p && Tail = Nil && Ahead[p] = Nil",
        "Ahead[p] := Tail; Tail := p",
        "Ahead[p] = Nil } {",
        "&& Tail = p } { Tail := Nil; PC[p] := Idle }
         transition pass ([p] q) requires { PC[p] = Crit && Ahead[q] = p } { Ahead[q] := Nil;",
    ],
];

/// A lock with a back door, which opens once there has been a crowd or a long time has passed.
fn back_door(rng: &mut Rng, size: usize) -> Planted {
    let [vars, start, take, enter, leave] = LOCKS[rng.usize(..LOCKS.len())];
    let (last, laps) = (size - 1, rng.usize(15..40));
    let mut planted = Planted::new(size, String::new());
    let (key, zero, count, is_open) = match rng.u32(..7) {
        0 => ("", "true", "", format!("SYS_PROCS >= {size}")),
        1 => (
            "shared var Came : int",
            "Came = 0",
            "Came := case | Once[p] = False : Came + 1; Once[p] := True;",
            format!("Came = {size}"),
        ),
        2 => (
            "shared var Came : int",
            "Came = 0",
            "Came := case | Once[p] = False : Came + 1; Once[p] := True;",
            format!("Came > {last} && (forall_other i. Once[i] = True)"),
        ),
        3 => {
            // A process climbs only by leaving another behind.
            let rungs = (0..last).flat_map(|low| (low + 1..size).map(move |it| vec![it, low]));
            planted.script.extend(rungs.map(|processes| ("climb", processes)));
            let key = "shared array Rank[proc] : int
                transition climb ([p] q) requires { Rank[p] = Rank[q] } { Rank[p] := Rank[p] + 1 }";
            (key, "Rank[p] = 0", "", format!("Rank[p] = {last}"))
        }
        4 => {
            planted.script.extend((1..size).map(|it| ("link", vec![it, it - 1])));
            let key = "shared array Depth[proc] : int shared array Used[proc] : bool
                transition link ([p] q) requires { Used[p] = False && Depth[p] = 0 }
                { Depth[p] := Depth[q] + 1; Used[q] := True }";
            (key, "Depth[p] = 0 && Used[p] = False", "", format!("Depth[p] >= {last}"))
        }
        way => {
            planted = Planted::new(2, String::new())
                .then(&["take", "enter", "leave"], std::iter::repeat_n(0, laps));
            let is_open = match way {
                5 => format!("Laps > {}", laps + 1),
                _ => format!("Laps % {} = {}", laps + 3, laps + 2),
            };
            ("shared var Laps : int", "Laps = 0", "Laps := Laps + 1;", is_open)
        }
    };
    planted.text = format!(
        "type loc = Idle | Wait | Crit
         array PC[proc] : loc shared array Once[proc] : bool
         {vars}
         {key}
         init (p) {{ PC[p] = Idle && Once[p] = False && {start} && {zero} }}
         unsafe (p q) {{ PC[p] = Crit && PC[q] = Crit }}
         transition take ([p]) requires {{ PC[p] = Idle }} {{ PC[p] := Wait; {count} {take} }}
         transition enter ([p]) requires {{ PC[p] = Wait && {enter} PC[p] := Crit }}
         transition leave ([p]) requires {{ fence() && PC[p] = Crit {leave} PC[p] := Idle }}
         transition barge ([p]) requires {{ PC[p] = Wait && {is_open} }} {{ PC[p] := Crit }}"
    );
    let size = planted.processes;
    planted.then(&["take"], 0..size).then(&["enter"], [0]).then(&["barge"], [size - 1])
}

/// Tickets wrap, so the last process to come holds the first one's.
fn wrapping_tickets(rng: &mut Rng, size: usize) -> Planted {
    let next = |rng: &mut Rng, it: &str| match rng.bool() {
        true => format!("({it} + 1) % {}", size - 1),
        false => format!("case | {it} = {} : 0 | _ : {it} + 1", size - 2),
    };
    let (next, served) = (next(rng, "Next"), next(rng, "Mine[p]"));
    let text = format!(
        "type loc = Idle | Wait | Crit
         array PC[proc] : loc array Mine[proc] : int shared var Next : int shared var Serving : int
         init (p) {{ PC[p] = Idle && Mine[p] = 0 && Next = 0 && Serving = 0 }}
         unsafe (p q) {{ PC[p] = Crit && PC[q] = Crit }}
         transition take ([p]) requires {{ PC[p] = Idle }}
         {{ PC[p] := Wait; Mine[p] := Next; Next := {next} }}
         transition enter ([p]) requires {{ PC[p] = Wait && Serving = Mine[p] }} {{ PC[p] := Crit }}
         transition leave ([p]) requires {{ PC[p] = Crit }} {{ PC[p] := Idle; Serving := {served} }}"
    );
    Planted::new(size, text).then(&["take"], 0..size).then(&["enter"], [0, size - 1])
}

/// A count of readers goes wrong by one in a crowd, so a writer gets in beside the last of them.
fn miscount(rng: &mut Rng, size: usize) -> Planted {
    let weight = rng.usize(1..=2);
    let (full, mut up) = (size * weight, format!("Count + {weight}"));
    let mut down = format!("Count - {weight}");
    let mut leaving = size - 1;
    match rng.u32(..4) {
        0 => up = format!("case | Count < {} : {up}", full - weight),
        1 => down = format!("case | Count = {full} : {down} - {weight} | _ : {down}"),
        2 => {
            down =
                format!("case | Count = {full} && SYS_PROCS > 5 : {down} - {weight} | _ : {down}")
        }
        _ => (up, leaving) = (format!("({up}) % {full}"), 0),
    }
    let bad = rng.choice(["PC[p] = Read && Writing[q] = True", "PC[p] = Read && p@Count <= 0"]);
    let text = format!(
        "type loc = Idle | Read
         array PC[proc] : loc array Writing[proc] : bool shared var Count : int shared var Shut : bool
         init (p) {{ PC[p] = Idle && Writing[p] = False && Count = 0 && Shut = False }}
         unsafe (p q) {{ {} }}
         transition come ([p]) requires {{ PC[p] = Idle && Shut = False }} {{ PC[p] := Read; Count := {up} }}
         transition go ([p]) requires {{ PC[p] = Read }} {{ PC[p] := Idle; Count := {down} }}
         transition write ([p]) requires {{ Count = 0 }} {{ Writing[p] := True; Shut := True }}",
        bad.expect("there are two")
    );
    Planted::new(size, text)
        .then(&["come"], 0..size)
        .then(&["go"], 0..leaving)
        .then(&["write"], [0])
}

/// A barrier that should wait for everyone lets a large enough crowd through, and one comes late.
fn latecomer(rng: &mut Rng, size: usize) -> Planted {
    let quorum = size - 1;
    let is_open = match rng.u32(..4) {
        0 => format!("(Count = SYS_PROCS || Count = {quorum})"),
        1 => format!("Count + 1 >= SYS_PROCS && (Count = SYS_PROCS || SYS_PROCS > {quorum})"),
        2 => format!("(forall_other i. Here[i] = True || Count >= {quorum})"),
        _ => format!("(forall_other i. Here[i] = True || (Late = i && Count = {quorum}))"),
    };
    let bad = rng.choice([
        "PC[p] = Past && PC[q] = Away",
        "PC[p] = Past && p@Count < SYS_PROCS",
        "PC[p] = Past && PC[q] = Away && forall_other i. PC[i] <> Away",
    ]);
    let text = format!(
        "type loc = Away | Wait | Past
         array PC[proc] : loc shared array Here[proc] : bool shared var Count : int shared var Late : proc
         init (p) {{ PC[p] = Away && Here[p] = False && Count = 0 }}
         unsafe (p q) {{ {} }}
         transition excuse ([p]) {{ Late := p }}
         transition arrive ([p]) requires {{ PC[p] = Away }}
         {{ PC[p] := Wait; Here[p] := True; Count := Count + 1 }}
         transition pass ([p]) requires {{ PC[p] = Wait && {is_open} }} {{ PC[p] := Past }}",
        bad.expect("there are three")
    );
    Planted::new(size, text)
        .then(&["excuse"], [quorum])
        .then(&["arrive"], 0..quorum)
        .then(&["pass"], [0])
}

/// A barrier that is used again begins its second round at 1 in a crowd, so one is left behind.
fn head_start(rng: &mut Rng, size: usize) -> Planted {
    let (last, crowd) = (size - 1, format!("SYS_PROCS >= {size}"));
    let mut text = "type loc = Work | Wait | Reset | Flip
         array PC[proc] : loc array Mine[proc] : bool shared var Count : int shared var Sense : bool
         init (p) { PC[p] = Work && Mine[p] = False && Count = 0 && Sense = False }
         unsafe (p q) { PC[p] = Work && PC[q] = Work && Mine[p] <> Mine[q] }
         transition arrive ([p]) requires { PC[p] = Work }
         { PC[p] := case | Count + 1 < SYS_PROCS : Wait | _ : Reset; Count := Count + 1;
           Mine[p] := case | Mine[p] = True : False | _ : True }
         transition reset ([p]) requires { PC[p] = Reset } { PC[p] := Flip; Count := 0 }
         transition flip ([p]) requires { fence() && PC[p] = Flip } { PC[p] := Work; Sense := Mine[p] }
         transition proceed ([p]) requires { PC[p] = Wait && Sense = Mine[p] } { PC[p] := Work }"
        .to_owned();
    let bump = format!("; Count := case | {crowd} && Count = 0 : 1");
    let (sound, flawed) = match rng.u32(..3) {
        0 => ("Count := 0", format!("Count := case | {crowd} : 1 | _ : 0")),
        1 => ("Sense := Mine[p]", format!("Sense := Mine[p]{bump}")),
        _ => ("{ PC[p] := Work }", format!("{{ PC[p] := Work{bump} }}")),
    };
    text = text.replace(sound, &flawed);
    Planted::new(size, text)
        .then(&["arrive"], 0..size)
        .then(&["reset", "flip"], [last])
        .then(&["proceed"], 0..last)
        .then(&["arrive"], 0..last)
        .then(&["reset", "flip"], [last - 1])
}

fn generate(seed: u64) -> Planted {
    let rng = &mut Rng::with_seed(seed);
    let kinds = [back_door, miscount, back_door, latecomer, wrapping_tickets, head_start];
    let size = rng.usize(6..=10);
    let mut planted = kinds[seed as usize % kinds.len()](rng, size);
    planted.text = planted.text.replace("shared ", if rng.u32(..3) == 0 { "" } else { "weak " });
    planted
}

#[test]
fn a_bug_that_small_instances_hide_is_never_called_safe() {
    let (first, models) = (setting("FENCEPOST_SEED", 0), setting("FENCEPOST_MODELS", MODELS));
    let (mut found, mut failures) = (0, String::new());
    for seed in first..first + models {
        let Planted { text, processes, script } = generate(seed);
        let model = Rc::new(loaded(&text));
        let memory = *Rng::with_seed(!seed).choice(memories(&model)).unwrap();
        if models == 1 {
            println!("(* Under {memory} *)\n{text}");
        }
        let firing = |(name, processes): (&str, Vec<usize>)| Firing {
            transition: model.transitions.iter().position(|it| it.name == name).unwrap(),
            processes: processes.into_iter().map(|it| it as u8).collect(),
            choices: Vec::new(),
        };
        let firings = script.into_iter().map(firing).collect();
        let sketch = Sketch { processes, initial: Vec::new(), firings };
        if let Err(refusal) = machine::schedule(&model, memory, &sketch) {
            panic!("seed {seed}: the planted run is none. {}\n{text}", refusal.message);
        }

        let limits = Limits { effort: setting("FENCEPOST_EFFORT", EFFORT), ..Limits::default() };
        let blinkers = Blinkers { processes: 3, states: STATES, effort: limits.effort };
        if prove(&model, memory, blinkers).is_some() {
            writeln!(failures, "(* Seed {seed}: proved by lemmas under {memory} *)\n{text}")
                .unwrap();
        }
        STATE_CAP.set(STATES);
        HORIZON.set(Some(3));
        let mut search =
            Search::new(model.clone(), Options { memory, limits, ..Options::default() });
        while search.verdict().is_none() {
            search.step();
        }
        match search.verdict().unwrap() {
            Verdict::Safe => {
                writeln!(failures, "(* Seed {seed}: safe under {memory} *)\n{text}").unwrap()
            }
            Verdict::Unsafe(run) => {
                machine::replay(&model, memory, run).unwrap();
                let is_deep = run.processes >= 6 || run.moves.len() >= 15;
                assert!(is_deep, "seed {seed}: the bug is not hidden\n{text}\n{run:?}");
                found += 1;
            }
            Verdict::Unknown(_) => assert!(search.safe_up_to() < processes, "seed {seed}\n{text}"),
        }
    }
    println!("The backward search found {found} of {models} planted bugs");
    assert!(failures.is_empty(), "\n{failures}");
}
