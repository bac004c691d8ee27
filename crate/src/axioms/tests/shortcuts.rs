//! The laps that are left out, and the values that are guessed: neither may hide an execution.

use super::*;
use crate::axioms::task::Idling;
use crate::axioms::{Observed, Survey, Task};
use crate::random::setting;

#[test]
fn a_store_may_lead_to_its_own_branch_unless_an_axiom_forbids_it() {
    let thread = |own, from, to| {
        format!(
            "thread {own} {{ int r = load({from}, relaxed); bool go; if (r == 1) go = true; if (go) store({to}, 1, relaxed); }}"
        )
    };
    let threads = [thread("a", "x", "y"), thread("b", "y", "x")].concat();
    let source = format!("shared atomic int x, y; {threads} final {{ assert(a.r == 0); }}");
    let lenient = [(C11, cat::RC11.replace("acyclic po | rf", "acyclic po")), (Arm, "".into())];
    for (memory, text) in lenient {
        assert_eq!(checked(&source, memory).verdict, Verdict::Safe);
        assert_eq!(check(&source, &with_cat(memory, &text)).unwrap().verdict, Verdict::Unsafe);
    }
}

#[test]
fn a_lap_that_only_sheds_a_dependency_is_not_left_out() {
    let verdict = |reader: &str| {
        let source = format!(
            "shared atomic int data[2], flag, go;
             thread a {{ store(data[1], 1, relaxed); store(flag, 1, release); store(go, 1, relaxed); }}
             thread b {{ int i = load(flag, relaxed); {reader} }}"
        );
        checked(&source, Arm).verdict
    };
    let read = |lap, index| {
        format!("if (i != 1) return; {lap} assert(load(data[{index}], relaxed) == 1);")
    };
    assert_eq!(verdict(&read("", "i")), Verdict::Safe);
    assert_eq!(verdict(&read("while (load(go, relaxed) == 0) {}", "i")), Verdict::Safe);
    for index in ["i", "i - i + 1"] {
        for lap in ["while (load(go, relaxed) == 0) i = 1;", "while (choose()) i = 1;"] {
            assert_eq!(verdict(&read(lap, index)), Verdict::Unsafe, "{lap} {index}");
        }
    }
    let waits = "while (i == 0) i = load(flag, relaxed); fence(acquire); assert(data[1] == 1);";
    assert_eq!(verdict(waits), Verdict::Safe);
}

#[test]
fn a_lap_that_renews_a_reservation_is_not_left_out() {
    let source = "AArch64 t { 0:X1=x; 0:X3=y; 1:X1=x; 1:X3=y; }
         P0              | P1           ;
         LDXR W0,[X1]    | STR WZR,[X1] ;
         L: LDAR W2,[X3] | MOV W0,#1    ;
         CBNZ W2,M       | STLR W0,[X3] ;
         LDXR WZR,[X1]   |              ;
         B L             |              ;
         M: MOV W4,#1    |              ;
         STXR W5,W4,[X1] |              ;
        exists (0:X5=0)";
    assert!(log(source, Arm).incomplete.is_some());
    // A lock's loop makes its reservation anew before it uses it.
    let lock = "L: LDAXR W0,[X1] | L: LDAXR W0,[X1] ;\n CBNZ W0,L | CBNZ W0,L ;
        STXR W0,W2,[X1] | STXR W0,W2,[X1] ;\n CBNZ W0,L | CBNZ W0,L ;\n STLR WZR,[X1] | STLR WZR,[X1] ;";
    let lock = format!("AArch64 t {{ 0:X1=x; 0:X2=1; 1:X1=x; 1:X2=1; }}\n P0 | P1 ;\n {lock}");
    assert_eq!(log(&lock, Arm).incomplete, None);
}

fn under(source: &str, memory: MemoryModel, cat: &str, laps: usize) -> Verdict {
    check(source, &Options { laps, ..with_cat(memory, cat) }).unwrap().verdict
}

#[test]
fn a_store_is_guessed_past_an_index_that_only_its_guess_puts_in_range_or_the_check_is_bounded() {
    let lenient = cat::RC11.replace("acyclic po | rf", "acyclic po");
    let source = |first: &str| {
        format!(
            "shared atomic int x, y; shared int t[1];
             thread a {{ int r = load(x, relaxed); if (r == 1) {{ {first} store(y, 1, relaxed); }} }}
             thread b {{ if (load(y, relaxed) == 1) store(x, 1, relaxed); }}
             final {{ assert(a.r == 0); }}"
        )
    };
    assert_eq!(under(&source("t[r - 1] = 1;"), C11, &lenient, 2), Verdict::Unsafe);
    let long = source("for (int i = 0; i < 3; i++) {}");
    let verdicts = [2, 3].map(|laps| under(&long, C11, &lenient, laps));
    assert_eq!(verdicts, [Verdict::Unknown, Verdict::Unsafe]);
    let verdict = check(&long, &Options { laps: 3, ..Options::new(Arm) }).unwrap().verdict;
    assert_eq!(verdict, Verdict::Safe);
}

#[test]
fn a_thread_that_is_halted_before_a_store_that_others_need_is_not_forgotten() {
    let buffering = |delay: &str, claim: &str| {
        format!(
            "shared atomic int x, y, go;
             thread a {{ int r = load(x, relaxed); int s = 0; {delay} store(y, 1, relaxed); assert({claim}); }}
             thread b {{ store(x, 2 * load(y, relaxed), relaxed); }}
             thread c {{ store(go, 1, relaxed); }}"
        )
    };
    // Its laps count only if it has guessed.
    let source = buffering("while (load(go, relaxed) == 0) s += r;", "s < 6");
    let verdict = |laps| check(&source, &Options { laps, ..Options::new(Arm) }).unwrap().verdict;
    assert_eq!([2, 3].map(verdict), [Verdict::Unknown, Verdict::Unsafe]);
    let product = |factor: i64| checked(&buffering(&format!("s = r * {factor};"), "r == 0"), Arm);
    assert_eq!([4, 1 << 62].map(|it| product(it).verdict), [Verdict::Unsafe, Verdict::Unknown]);

    let source = "shared atomic int y; thread a { for (int i = 0; i < 3; i++) {} y = 1; }
        thread b { assert(y == 0); }";
    let verdicts = [2, 3].map(|laps| under(source, C11, "empty [IW]; rf\nacyclic po | rf", laps));
    assert_eq!(verdicts, [Verdict::Unknown, Verdict::Unsafe]);
}

#[test]
fn values_are_guessed_for_a_loop_that_a_goto_starts_again() {
    let source = "shared atomic int x, y;
        thread a { int r = load(x, relaxed); store(y, 1, relaxed); assert(r != 3); }
        thread b {
          if (load(y, relaxed) == 0) return;
          bool first = true;
          again: for (q in threads) {
            if (q == me && first) { first = false; goto again; }
            fetch_add(x, 1, relaxed);
          }
        }";
    assert_eq!(checked(source, Arm).verdict, Verdict::Unsafe);
}

#[test]
fn a_lap_that_copies_one_cell_to_another_changes_something() {
    let source = "shared int x, y = 1; thread a {}
        final { while (x == 0) { atomic { x = y; } } assert(x == 0); }";
    assert_eq!([Arm, C11].map(|it| checked(source, it).verdict), [Verdict::Unsafe; 2]);
}

#[test]
fn a_race_may_be_in_a_lap_that_changes_nothing() {
    let verdict = |waits: &str, tells: &str| {
        let source = format!(
            "shared atomic int flag, go; shared int stop;
             thread a {{ {waits} store(go, 1, {tells}); }}
             thread b {{ store(flag, 1, release); await(load(go, acquire) == 1); stop = 1; }}"
        );
        check(&source, &Options { laps: 1, ..Options::new(C11) }).unwrap().verdict
    };
    for waits in [
        "while (load(flag, acquire) == 0 && stop == 0) {}",
        "while (load(flag, acquire) == 0) { int seen = stop; }",
        "while (choose()) { while (load(flag, acquire) == 0 && stop == 0) {} }",
    ] {
        assert_eq!(verdict(waits, "relaxed"), Verdict::Unsafe, "{waits}");
        assert_ne!(verdict(waits, "release"), Verdict::Unsafe, "{waits}");
    }
    let waits = "while (load(flag, acquire) == 0 && stop == 0) {}";
    assert_eq!(verdict(waits, "release"), Verdict::Safe);
}

#[test]
fn edited_axioms_may_make_something_of_a_lap_that_changes_nothing() {
    let source = "shared atomic int x, f; final { assert(x == 1); }
        thread a { while (load(f) == 0) fetch_add(x, 0); }  thread b { x = 1; f = 1; }";
    assert_eq!(checked(source, C11).verdict, Verdict::Safe);
    assert_eq!(under(source, Arm, "acyclic po-loc | rf | co | fr", 2), Verdict::Unsafe);
    // This model allows no execution unless some read takes a start value.
    let source = "shared atomic int f; thread a { await(f == 1); }  thread b { f = 1; }
        final { assert(false); }";
    assert_eq!(under(source, Arm, "~empty [IW]; rf", 2), Verdict::Unsafe);
}

#[test]
fn a_comparison_or_a_compare_and_swap_that_writes_only_picks_what_depends_on_it() {
    let verdict = |reader: &str| {
        let source = format!(
            "shared atomic int flag; shared int data[2];
             thread w {{ data[1] = 1; store(flag, 1, release); }}
             thread r {{ int ok = {reader}; int v = data[ok]; assert(ok == 0 || v == 1); }}"
        );
        checked(&source, Arm).verdict
    };
    for picked in ["cas(flag, 1, 2, relaxed)", "load(flag, relaxed) == 1"] {
        assert_eq!(verdict(picked), Verdict::Unsafe, "{picked}");
    }
    for ordered in ["cas(flag, 1, 2, acquire)", "swap(flag, 2, relaxed)"] {
        assert_eq!(verdict(ordered), Verdict::Safe, "{ordered}");
    }
    // Only a full dependency of the branch, and not a pick, is among its `ctrl` edges.
    let source = "C t { x=1; e=1; } P0 (int* x, int* e, int* y) {
        if (atomic_compare_exchange_strong_explicit(x, e, 2, memory_order_relaxed, memory_order_relaxed)) *y = 1; }
        exists (y=1)";
    assert!(is_allowed(source, &with_cat(Arm, "empty [domain(rmw)]; ctrl")));
}

#[test]
fn on_arm_an_update_that_writes_what_it_read_may_be_read_back_early() {
    let verdict = |threads: &str| {
        checked(&format!("shared atomic int x, go; shared int d[1]; {threads}"), Arm).verdict
    };
    let reads_back = "thread a { d[0] = 1; store(x, 1, release); store(go, 1, relaxed); }
        thread b {
          int s;
          do { s = swap(x, 1, relaxed); assume(s == 1); } while (load(go, relaxed) == 0);
          assert(d[s - s] == 1);
        }";
    assert_eq!(verdict(reads_back), Verdict::Unsafe);
    for takes in [
        "while (swap(x, 1, acquire) == 1) {}",
        "int s = 1; while (s == 1) s = swap(x, 1, acquire);",
        "do { await(load(x, relaxed) == 0); } while (swap(x, 1, acquire) == 1);",
    ] {
        let lock = format!("threads 2 {{ {takes} critical; store(x, 0, release); }}");
        assert_eq!(verdict(&lock), Verdict::Safe, "{takes}");
    }
}

/// A writer, and a reader that waits in one or two ways. Each then leaves what it saw in `seen`.
fn waiting_program(seed: u64) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut pick = |texts: &[&str]| {
        let text = rng.choice(texts).unwrap().to_string();
        text.replace("GET", rng.choice(["relaxed", "relaxed", "acquire"]).unwrap())
            .replace("PUT", rng.choice(["relaxed", "release"]).unwrap())
    };
    let laps = [
        "",
        "r = 1;",
        "s = data[1];",
        "r = load(flag, GET);",
        "fetch_add(go, 0, GET);",
        "cas(flag, 1, 1, GET);",
    ];
    let tests = [
        "load(go, GET) == 0",
        "r == 0",
        "choose()",
        "load(go, GET) + data[0] == 0",
        "swap(flag, 0, GET) == 0",
    ];
    let mut wait = || format!("while ({}) {{ {} }}", pick(&tests), pick(&laps));
    let waits = [wait(), wait()][..1 + seed as usize % 2].concat();
    let writer = pick(&["data[1] = 1; store(flag, 1, PUT);", "store(flag, 1, PUT);"]);
    let later = pick(&["", "await(load(done, GET) == 1); data[0] = 1; data[1] = 2;"]);
    let reader = pick(&[
        "s = data[r];",
        "s = data[r - r + 1];",
        "store(done, 1, PUT);",
        "s = data[load(flag, relaxed)];",
    ]);
    format!(
        "shared atomic int flag, go, done, seen; shared int data[2];
         thread a {{ {writer} store(go, 1, relaxed); {later} }}
         thread b {{ int s = 0; int r = load(flag, relaxed); {waits} {reader} seen = 3 * r + s; }}"
    )
}

#[test]
fn leaving_laps_out_loses_no_final_state_and_no_race() {
    let (first, count) = (setting("FENCEPOST_SEED", 0), setting("FENCEPOST_PROGRAMS", 500));
    let mut compared = 0;
    for source in (first..first + count).map(waiting_program) {
        let Ok(Subject::Program(program)) = Subject::read(&source) else { panic!("{source}") };
        for memory in [Arm, C11] {
            let [short, whole] = [Idling::Updates, Idling::Never].map(|idling| {
                let seen = vec![Observed::Cell(3, 0)];
                let task = Task::new(program.threads.clone(), memory.target(), (2, 2), seen);
                let mut task = task.unwrap();
                task.idling = idling;
                let axioms = Rc::new(cat::load(memory.cat()).unwrap());
                let mut survey = Survey::new(Rc::new(task), axioms);
                survey.advance(1_500);
                survey
            });
            if short.is_done() && short.limit.is_none() && !short.is_cut {
                let lost = whole.states.keys().find(|it| !short.states.contains_key(*it));
                assert_eq!(lost, None, "{memory}\n{source}");
                assert!(short.race.is_some() || whole.race.is_none(), "{source}");
                compared += 1;
            }
        }
    }
    assert!(compared > count, "{compared}");
}
