//! The `fencepost` command, run as a process.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::samples;

/// The backward search never ends on this model: X is even, and no cube can say so.
const ENDLESS: &str = "weak var X : int  init { X = 0 }  unsafe (p) { p@X = 1 }
    transition up (p) { X := X + 2 }  transition down (p) { X := X - 2 }";

struct Ran {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Ran {
    fn lines(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("{}{}", self.stdout, self.stderr))
    }
}

fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fencepost"));
    command.args(arguments.split_whitespace()).current_dir(samples::own(""));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn piped(arguments: &str, input: impl AsRef<[u8]>) -> Ran {
    let mut child = command(arguments).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran {
        status: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

fn run(arguments: &str) -> Ran {
    piped(arguments, "")
}

#[track_caller]
fn assert_says(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part:?} in\n{text}"));
}

#[test]
fn a_safe_model_exits_with_0() {
    let ran = run("check examples/naive-mutex.cub --memory sc --json");
    let report = ran.json();
    assert_eq!(
        (ran.status, &report["verdict"], &report["memory"]),
        (0, &json!("safe"), &json!("sc"))
    );
    assert!(report["nodes"].is_u64() && report["warnings"] == json!([]));
    assert!(report.get("trace").is_none() && report.get("reason").is_none());
}

#[test]
fn an_unsafe_model_exits_with_1_and_tso_is_the_default() {
    let ran = run("check --json --plain examples/naive-mutex.cub");
    let report = ran.json();
    assert_eq!(
        (ran.status, &report["verdict"], &report["memory"]),
        (1, &json!("unsafe"), &json!("tso"))
    );
    let trace = &report["trace"];
    assert_eq!((&trace["processes"], &trace["initial"]["PC[#2]"]), (&json!(2), &json!("Idle")));
    let last = trace["steps"].as_array().unwrap().last().unwrap();
    assert!(
        last["transition"].is_string() && [json!([1]), json!([2])].contains(&last["processes"])
    );
}

#[test]
fn a_counterexample_says_when_each_write_lands() {
    let model =
        "weak var X : int  init { X = 0 }  unsafe (p q) { p@X = 7 && q@X = 7 && Done[q] = False }
        array Done[proc] : bool  transition set (p) { X := 7; Done[p] := True }";
    let steps = piped("check - --json", model).json()["trace"]["steps"].clone();
    let actor = &steps[0]["processes"][0];
    assert_eq!(steps[0]["buffered"], json!({ "X": "7" }));
    assert_eq!(steps[1], json!({ "flush": actor, "issued": 1, "writes": { "X": "7" } }));
    assert_says(
        &piped("check -", model).stdout,
        &["Unsafe under TSO", "buffers X := 7", "lands   X := 7"],
    );
    assert_says(&run("check examples/naive-mutex.cub").stdout, &["stale", "Bad state: PC[#"]);
}

#[test]
fn a_safe_verdict_says_what_it_rests_on() {
    let model = "var X : int  init { X = 0 }  invariant low { X > 1 }  unsafe { X = 5 }
        transition up () { X := X + 1 }";
    let words = ["Safe", "every memory model", "invariant low () { 1 < X }", "Warning: "];
    assert_says(&piped("check -", model).stdout, &words);
    let report = piped("check - --json", model).json();
    assert_eq!(report["invariants"], json!(["invariant low () { 1 < X }"]));
    assert_eq!(report["memory_independent"], true);
    assert_ne!(run("check --json tests/cases/no_initial_state.cub").json()["warnings"], json!([]));
}

#[test]
fn a_limit_exits_with_3_and_is_named() {
    for (flags, reason) in [
        ("--timeout 0.05 --max-nodes 999999999", "time limit"),
        ("--max-nodes 10", "10 nodes"),
        ("--max-megabytes 0", "memory limit"),
    ] {
        let ran = piped(&format!("check - --plain --json {flags}"), ENDLESS);
        assert_eq!((ran.status, &ran.json()["verdict"]), (3, &json!("unknown")));
        assert_says(ran.json()["reason"].as_str().unwrap(), &[reason]);
    }
    let ran =
        run("check tests/cases/needs_four_processes.cub --plain --max-processes 2 --max-nodes 50");
    assert_eq!(ran.status, 3);
}

#[test]
fn bad_input_exits_with_2_and_shows_its_lines() {
    let broken = "(* é *) var X : int\r\ninit { X == 0 }\runsafe { (* 😀 *) Xx = 1 }";
    let ran = piped("check -", broken);
    assert_eq!((ran.status, ran.stdout.as_str()), (2, ""));
    assert_says(
        &ran.stderr,
        &["<stdin>:2:10", "2 | init { X == 0 }", "<stdin>:3:18", "did you mean `X`?"],
    );
    for command in ["check", "fences"] {
        let ran = piped(&format!("{command} - --json"), broken);
        let error = json!({ "message": "`==` is not an operator here: write `=`", "line": 2, "column": 10 });
        assert_eq!((ran.status, &ran.json()["error"]), (2, &error));
        assert_eq!(ran.json()["errors"][1]["column"], 18);
    }
}

#[test]
fn bad_flags_and_unreadable_files_exit_with_2() {
    for arguments in [
        "check",
        "check missing.cub",
        "check examples",
        "check -",
        "check examples/sb.litmus --memory arm",
        "check examples/sb.litmus --timeout -1",
        "check examples/sb.litmus --timeout nan",
        "check examples/sb.litmus --dot-tree missing/tree.dot",
        "check examples/sb.litmus examples/mp.litmus --dot-tree tree.dot",
        "fences examples/sb.litmus --memory sc",
        "litmus examples/naive-mutex.cub",
        "prove",
    ] {
        let ran = run(arguments);
        assert!(
            ran.status == 2 && ran.stdout.is_empty() && ran.stderr.starts_with("error"),
            "{arguments}"
        );
        let ran = run(&format!("{arguments} --json"));
        assert!(ran.status == 2 && ran.json()["error"]["message"].is_string(), "{arguments}");
    }
    assert_eq!(run("--help").status, 0);
}

#[test]
fn a_file_saved_as_utf16_gives_the_same_report() {
    let source = std::fs::read_to_string(samples::own("examples/naive-mutex.cub")).unwrap();
    let saved = format!("\u{FEFF}{}", source.replace('\n', "\r\n"));
    let bytes: Vec<_> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(piped("check - --json", bytes).json(), piped("check - --json", source).json());
}

#[test]
fn a_closed_pipe_keeps_the_exit_status() {
    let mut child = command("check -").spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(b"init { true } unsafe { true }").unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(1), &b""[..]));
}

#[test]
fn check_writes_the_graph_and_the_tree_as_dot() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    let paths = ["graph.dot", "tree.dot"].map(|it| folder.join(it));
    paths.iter().for_each(|path| std::fs::write(path, "").unwrap());
    let mut check = command("check examples/naive-mutex.cub --plain");
    check.arg("--dot-graph").arg(&paths[0]).arg("--dot-tree").arg(&paths[1]);
    assert_eq!(check.output().unwrap().status.code(), Some(1));
    for path in paths {
        assert_says(&std::fs::read_to_string(path).unwrap(), &["digraph", "enter(#", "->"]);
    }
}

#[test]
fn fences_lists_the_sets_or_says_why_there_are_none() {
    for (file, status, sets, words) in [
        ("examples/naive-mutex.cub", 0, json!([["enter"]]), "enter (line "),
        ("examples/naive-mutex-fenced.cub", 0, json!([[]]), "as it is"),
        ("tests/cases/offset_through_read.cub", 1, json!([]), "unsafe under SC as well"),
    ] {
        let ran = run(&format!("fences {file} --json"));
        assert_eq!(
            (ran.status, &ran.json()["fence_sets"], &ran.json()["complete"]),
            (status, &sets, &json!(true))
        );
        assert_says(&run(&format!("fences {file}")).stdout, &[words]);
    }
    let ran = piped("fences - --plain --timeout 0.05", ENDLESS);
    assert_eq!(ran.status, 3);
    assert_says(&ran.stdout, &["may be incomplete"]);
}

#[test]
fn check_takes_a_litmus_test() {
    assert_eq!(run("check examples/sb.litmus --memory sc").status, 0);
    assert_eq!(run("check examples/sb.litmus --memory TSO").status, 1);
}

#[test]
fn a_requirement_is_unsafe_when_it_can_fail_and_no_condition_is_safe() {
    let case =
        |command: &str, name| run(&format!("{command} tests/cases/as-written/{name}.litmus"));
    assert_eq!(case("check", "requirement_holds").status, 0);
    assert_eq!(case("check --memory sc", "requirement_fails").status, 0);
    assert_eq!(case("check", "requirement_fails").status, 1);
    let sets = |name| case("fences --json", name).json()["fence_sets"].clone();
    assert_eq!(sets("requirement_fails"), json!([["p0_2_load", "p1_2_load"]]));
    assert_eq!(sets("requirement_holds"), json!([[]]));
    assert_eq!(piped("check -", "X86 t { } P0 ; MOV [x],$1 ;").status, 0);
}

#[test]
fn a_safe_verdict_names_the_locked_transitions_and_gives_the_warnings() {
    for command in ["check", "fences"] {
        let case = |name: &str| run(&format!("{command} tests/cases/as-written/{name}"));
        assert_says(&case("locked_by_accident.cub").stdout, &["Safe", "\nLocked", "step: enter\n"]);
        assert_eq!(case("locked_by_accident.cub --json").json()["locked"], json!(["enter"]));
        for (name, words) in [
            ("case_without_default.cub", "Cubicle lets it take any"),
            ("exists_beside_a_parameter.cub", "Cubicle makes it differ"),
            ("no_run_passes_the_filter.litmus", "No run passes the filter"),
            ("misspelt_condition.litmus", "never touches `nn`"),
        ] {
            assert_says(&case(name).stdout, &["\nWarning: ", words]);
        }
        assert_eq!(case("safe_only_when_weak.cub").status, 0);
        assert_eq!(case("predicate_with_a_free_process.cub").status, 1);
        assert_eq!(case("hash_operator.cub --json").json()["errors"].as_array().unwrap().len(), 1);
    }
    let ran = run("litmus --json tests/cases/as-written/no_run_passes_the_filter.litmus");
    assert_says(ran.json()["warnings"][0].as_str().unwrap(), &["No run passes the filter"]);
}

#[test]
fn check_answers_for_each_file_and_exits_with_the_gravest_status() {
    let (safe, broken) = ("examples/mp.litmus", "examples/naive-mutex.cub");
    let flags = "--plain --json --timeout 1 --max-nodes 999999999 --max-megabytes 9999";
    let ran = piped(&format!("check {flags} - {broken} missing.cub {safe}"), ENDLESS);
    let answers: Vec<_> = ran.lines().iter().map(|it| json!([it["file"], it["verdict"]])).collect();
    let expected =
        json!([["-", "unknown"], [broken, "unsafe"], ["missing.cub", null], [safe, "safe"]]);
    assert_eq!((ran.status, json!(answers)), (2, expected));

    let status =
        |files: &str| piped(&format!("check --plain --max-nodes 99 - {files}"), ENDLESS).status;
    assert_eq!((status(safe), status(broken)), (3, 1));
    let ran = run(&format!("check {safe} examples/naive-mutex-fenced.cub"));
    assert_eq!(ran.status, 0);
    assert_says(
        &ran.stdout,
        &["examples/mp.litmus: Safe", "\n\nexamples/naive-mutex-fenced.cub: Safe"],
    );
}

#[test]
fn litmus_prints_a_line_for_each_file_and_goes_on_after_a_bad_one() {
    let ran = run("litmus --json examples/sb.litmus missing.litmus examples/mp.litmus");
    let lines = ran.lines();
    assert_eq!((ran.status, lines.len()), (2, 3));
    assert_eq!(
        (&lines[0]["file"], &lines[0]["observation"]),
        (&json!("examples/sb.litmus"), &json!("sometimes"))
    );
    assert!(lines[1]["file"] == "missing.litmus" && lines[1]["error"]["message"].is_string());
    assert_eq!(lines[2]["observation"], "never");

    let ran = run("litmus examples/sb.litmus --memory sc");
    assert_eq!(ran.status, 0);
    assert_says(&ran.stdout, &["Test ", "States 3\n", "\nNo\n", "Condition exists", " Never"]);
}

#[test]
fn a_program_is_answered_on_its_lines_and_so_is_its_translation() {
    let file = "tests/cases/programs/peterson_unfenced.fp";
    let report = run(&format!("check {file} --json")).json();
    assert!(
        report["trace"]["steps"]
            .as_array()
            .unwrap()
            .iter()
            .all(|it| it["line"].as_u64() >= Some(7))
    );
    assert_eq!(run(&format!("fences {file} --json")).json()["fence_lines"], json!([[8]]));
    let model = run(&format!("translate {file}")).stdout;
    assert_eq!(
        [piped("check - --memory sc", &model).status, piped("check -", &model).status],
        [0, 1]
    );
    let hung = run("check tests/cases/programs/hang_lost_wakeup.fp --json");
    assert_eq!((hung.status, &hung.json()["hang"]["waiting"][0]["line"]), (0, &json!(7)));
}

#[test]
fn a_c_or_aarch64_test_is_judged_under_its_own_model() {
    let racy = "C t { } P0 (int* x) { *x = 1; } P1 (int* x) { int r = *x; } exists (1:r=1)";
    assert_says(&piped("litmus -", racy).stdout, &["1:r=0;\n1:r=1;\nUndef\n", "Flag *undef*\n"]);
    let (c11, tso) =
        (piped("litmus - --json", racy).json(), piped("litmus - --json --memory tso", racy).json());
    assert_eq!(
        [&c11["memory"], &c11["race"], &tso["race"]],
        [&json!("c11"), &json!(true), &json!(false)]
    );
    assert_eq!(run("check tests/cases/axioms/d0.litmus --json").json()["memory"], "arm");
    assert_says(&piped("fences -", racy).stderr, &["judged by axioms"]);
}

#[test]
fn a_bounded_check_says_so_and_its_bounds_can_be_raised() {
    let third = "shared atomic int n; threads any { assert(fetch_add(n, 1) < 2); }";
    let cut = piped("check - --memory arm --json", third);
    assert_eq!((cut.status, &cut.json()["bounds"]), (3, &json!({ "threads": 2, "laps": 2 })));
    assert_says(&piped("check - --memory c11", third).stdout, &["Unknown under C11", "bounded"]);
    assert_eq!(piped("check - --memory arm --threads 3", third).status, 1);
}

#[test]
fn axioms_of_the_user_s_own_judge_and_explain() {
    let file = "tests/cases/orders/sb_release_acquire.fp";
    let strict = piped(
        &format!("check {file} --cat - --why"),
        "\"Mine\" acyclic po | rf | co | fr as order",
    );
    assert_says(&strict.stdout, &["Safe under \"Mine\"", "The axiom `order` forbids it", "-fr->"]);
    assert_eq!(piped(&format!("check {file} --cat -"), "acyclic po | rf").status, 1);
    let wrong = piped(&format!("check {file} --cat -"), "acyclic op");
    assert_eq!(wrong.status, 2);
    assert_says(&wrong.stderr, &["unknown name `op`", "<stdin>:1:9"]);
}
