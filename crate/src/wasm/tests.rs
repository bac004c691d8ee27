//! The boundary, as JavaScript sees it, in a browser.

use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};
use web_sys::js_sys::Reflect;

use super::*;

wasm_bindgen_test_configure!(run_in_browser);

const MUTEX: &str = "type loc = Idle | Want | Crit
array PC[proc] : loc
weak array X[proc] : bool
init (p) { PC[p] = Idle && X[p] = False }
unsafe (p q) { PC[p] = Crit && PC[q] = Crit }
transition req ([p]) requires { PC[p] = Idle } { PC[p] := Want; X[p] := True }
transition enter ([p]) requires { PC[p] = Want && forall_other q. X[q] = False } { PC[p] := Crit }
";

const SB: &str = "X86 SB
{ x = 0; y = 0; }
 P0          | P1          ;
 MOV [x],$1  | MOV [y],$1  ;
 MOV EAX,[y] | MOV EAX,[x] ;
exists (0:EAX=0 /\\ 1:EAX=0)
";

fn js<T: Tsify>(json: &str) -> Ts<T> {
    Ts::new_unchecked(JSON::parse(json).unwrap())
}

fn tso() -> Ts<MemoryModel> {
    js(r#""tso""#)
}

/// The value at a path such as `outcome.verdict`.
fn at(value: impl Into<JsValue>, path: &str) -> JsValue {
    path.split('.').fold(value.into(), |value, key| Reflect::get(&value, &key.into()).unwrap())
}

fn search(source: &str) -> Result<Search, JsError> {
    Search::new(source, js(r#"{"memory": "tso", "plain": true, "recordDead": true}"#))
}

#[wasm_bindgen_test]
fn a_problem_is_placed_in_utf16_units() {
    let source = format!("(* é 🙂 *) {}", MUTEX.replace("X[p] := True", "X[p] := Ture"));
    let problem = at(analyse(&source).unwrap(), "problems.0");
    let from = source[..source.find("Ture").unwrap()].encode_utf16().count() as u32;
    assert_eq!(at(&problem, "range.from"), from);
    assert_eq!(at(&problem, "range.to"), from + 4);
    assert_eq!(at(&problem, "line"), 6);
}

#[wasm_bindgen_test]
fn fingerprints_tell_a_large_set_apart_in_wasm_too() {
    let mut random = fastrand::Rng::with_seed(0);
    let rows = std::iter::repeat_with(|| [random.u64(..), random.u64(..)]).take(400_000);
    let seen: rustc_hash::FxHashSet<u64> = rows.map(crate::fingerprint::fingerprint).collect();
    assert_eq!(seen.len(), 400_000);
}

#[wasm_bindgen_test]
fn a_file_in_utf16_is_decoded() {
    let bytes: Vec<u8> = "\u{FEFF}(* é *)".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(decode(&bytes), "(* é *)");
}

#[wasm_bindgen_test]
fn a_search_is_stepped_and_then_run_to_a_script_that_plays() {
    let mut search = search(MUTEX).unwrap();
    assert_eq!(at(search.step().unwrap(), "handled"), 0);
    assert!(at(search.progress().unwrap(), "outcome").is_undefined());
    assert_eq!(at(search.changes(100).unwrap(), "fates.0.fate"), "expanded");
    assert_eq!(at(search.changes(100).unwrap(), "born.length"), 0);

    let outcome = at(search.run(f64::INFINITY).unwrap(), "outcome");
    assert_eq!(at(&outcome, "verdict"), "unsafe");
    let stored = String::from(JSON::stringify(&at(&outcome, "run")).unwrap());
    let frames = at(play(MUTEX, tso(), js(&stored)).unwrap(), "frames");
    assert_eq!(at(&frames, "4.violation.text"), "PC[#1] = Crit && PC[#2] = Crit");
}

#[wasm_bindgen_test]
fn a_slice_with_no_time_takes_one_step_and_a_stop_is_unknown() {
    let mut search = search(MUTEX).unwrap();
    assert_eq!(at(search.run(0.0).unwrap(), "step"), 1);
    assert_eq!(at(search.stop(false).unwrap(), "outcome.verdict"), "unknown");
}

#[wasm_bindgen_test]
fn a_revealed_node_gives_its_path_back_and_its_graph_as_dot() {
    let (mut search, path) = (search(MUTEX).unwrap(), "u0(1,2)/enter(2)");
    let id = at(search.reveal(path).unwrap(), "handled").as_f64().unwrap() as usize;
    assert_eq!(search.path(id).unwrap(), path);
    let graph = at(search.detail(id, None).unwrap(), "graph");
    assert!(graph_dot(Ts::new_unchecked(graph)).unwrap().contains("R X[#1] = False"));
}

#[wasm_bindgen_test]
fn bad_arguments_throw_and_leave_the_handle_usable() {
    assert!(search("").is_err() && Litmus::new(MUTEX).is_err());
    assert!(Search::new(MUTEX, js(r#"{"memory": "arm"}"#)).is_err());
    assert!(play(MUTEX, tso(), js(r#"{"processes": 0, "initial": [], "moves": []}"#)).is_err());
    assert!(play(MUTEX, tso(), js(r#"{"processes": 2, "initial": [], "moves": [7]}"#)).is_err());
    let mut search = search(MUTEX).unwrap();
    assert!(search.detail(usize::MAX, None).is_err() && search.steer(0, Some(999)).is_err());
    assert_eq!(at(search.steer(0, Some(0)).unwrap(), "step"), 1);
}

#[wasm_bindgen_test]
fn check_gives_the_command_lines_json() {
    let report = |source, seconds| {
        JSON::parse(&check(source, None, true, seconds, None, None, None).unwrap()).unwrap()
    };
    assert_eq!(at(report(SB, None), "verdict"), "unsafe");
    assert_eq!(at(report(MUTEX, None), "trace.initial.PC[#1]"), "Idle");
    assert_eq!(at(report(MUTEX, Some(0.0)), "verdict"), "unknown");
    assert_eq!(at(report("var", None), "error.line"), 1);
}

#[wasm_bindgen_test]
fn a_litmus_state_has_a_run_exactly_where_it_is_allowed() {
    let mut litmus = Litmus::new(SB).unwrap();
    let row = at(litmus.run(f64::INFINITY).unwrap().unwrap(), "rows.0");
    assert_eq!(JSON::stringify(&at(&row, "allowed")).unwrap(), "[false,true,true]");
    assert!(at(litmus.witness(0, js(r#""sc""#)).unwrap(), "run").is_undefined());
    assert_eq!(at(litmus.witness(0, tso()).unwrap(), "run.processes"), 2);
}

#[wasm_bindgen_test]
fn the_edit_of_a_fence_makes_the_model_safe() {
    let repair = Fences::new(MUTEX, tso()).unwrap().run(f64::INFINITY).unwrap();
    let edit = at(repair, "sets.0.fences.0.edit");
    let [from, to] = ["range.from", "range.to"].map(|it| at(&edit, it).as_f64().unwrap() as usize);
    let mut repaired = MUTEX.to_owned();
    repaired.replace_range(from..to, &at(&edit, "insert").as_string().unwrap());
    let progress = search(&repaired).unwrap().run(f64::INFINITY).unwrap();
    assert_eq!(at(progress, "outcome.verdict"), "safe");
}

/// Each problem lies within the text, and a text with none can be searched and shown.
fn survives(source: &str) -> bool {
    let problems = web_sys::js_sys::Array::from(&at(analyse(source).unwrap(), "problems"));
    for problem in problems.iter() {
        let [from, to] = ["range.from", "range.to"].map(|it| at(&problem, it).as_f64().unwrap());
        assert!(from <= to && to <= source.encode_utf16().count() as f64, "{source}");
    }
    let loads = problems.length() == 0;
    if loads {
        let mut search = search(source).unwrap();
        let nodes = at(search.step().unwrap(), "nodes").as_f64().unwrap() as usize;
        (0..nodes.min(4)).for_each(|id| drop(search.detail(id, None).unwrap()));
    }
    loads
}

#[wasm_bindgen_test]
fn mangled_files_never_crash_the_parsers() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut loaded = 0;
    for round in 0..3_000 {
        let mut bytes = [MUTEX, SB][round % 2].as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let [at, other] = [(); 2].map(|()| random.usize(..bytes.len()));
            let piece = other..bytes.len().min(other + random.usize(1..12));
            match random.u8(..4) {
                0 => bytes[at] = random.u8(..),
                1 => bytes.swap(at, other),
                2 => drop(bytes.drain(piece)),
                _ => drop(bytes.splice(at..at, bytes[piece].to_vec())),
            }
        }
        loaded += usize::from(survives(&decode(&bytes)));
    }
    assert!(loaded > 10, "too few texts got past the parsers to try what lies behind them");
}

#[wasm_bindgen_test]
fn nesting_of_any_depth_is_checked_or_refused_within_the_stack() {
    let guard = |formula: String| {
        MUTEX.replace("requires { PC[p] = Idle }", &format!("requires {{ {formula} }}"))
    };
    let condition = |formula: String| SB.replace("(0:EAX=0 /\\ 1:EAX=0)", &formula);
    for depth in [10, 60, 99, 127, 199, 255, 1_000, 30_000] {
        let nest =
            |open: &str, core: &str, close: &str| open.repeat(depth) + core + &close.repeat(depth);
        let loads = [
            guard(nest("(", "PC[p] = Idle", ")")),
            guard(nest("not ", "PC[p] = Idle", "")),
            guard(nest("true => ", "PC[p] = Idle", "")),
            guard(nest("(PC[p] = Idle && (PC[p] = Want || ", "true", "))")),
            guard(nest("if true then true else ", "true", "")),
            guard(nest("(* ", "", "*) ") + "true"),
            condition(nest("(", "x=1", ")")),
            condition(nest("~", "x=1", "")),
            condition(nest("x=1 => ", "x=1", "")),
        ]
        .map(|source| survives(&source));
        assert!(depth > 10 || loads.iter().all(|&it| it), "{loads:?}");
    }
}
