//! Each fault gets its place, its cause and its mend.

use crate::languages::program::{is_program, load};
use crate::samples;
use crate::text::MAX_NESTING;

/// Whole texts, the part that is marked, and words from the message or its help.
const PROGRAMS: &[[&str; 3]] = &[
    ["#include <stdio.h>\nint x;", "#include", "remove this line"],
    ["#define SIZE 4", "#define", "const SIZE"],
    ["int main() { return 0; }", "int main", "threads 2"],
    ["int counter = 0;", "int", "shared int counter"],
    ["volatile int x;", "volatile", "shared int x"],
    ["shared volatile int x;", "volatile", "shared atomic int x"],
    ["struct node { int next; };", "struct", "array of its own"],
    ["shared int *p; threads 2 {}", "*", "no pointers"],
    ["void *worker(void *arg) {}", "*", "no pointers"],
    ["void f(int *p) {}", "*", "no pointers"],
    ["def lock():\n    pass", "def", "void lock()"],
    ["import threading", "import", "remove this line"],
    ["public class Lock {}", "public", "no modifiers"],
    ["shared boolean flag; threads 2 {}", "boolean", "write `bool`"],
    ["shared bool[] flag;", "[", "flag[N]"],
    ["shared unsigned int x;", "unsigned", "write `int`"],
    ["shared x = 0;", "x", "needs a type"],
    ["while (lock) {} lock = true;", "while", "threads any"],
    ["shared int x; threads { x = 1; }", "threads", "threads any"],
    ["shared int x;", "", "no threads"],
    ["threads 2 {", "{", "never closed"],
    ["threads 2 {} }", "}", "closes nothing"],
    ["threads 2 {} /* ", "/*", "never closed"],
    ["threads 0 {}", "0", "from 1 to 32"],
    ["threads 30 {} threads 3 {}", "thread", "32 threads"],
    ["threads N {}", "N", "threads any"],
    ["const N = 3; threads 2 {}", "N", "another number"],
    ["const A = B; const B = A; threads A {}", "A", "by itself"],
    ["shared int a[2] = {1, 2, 3}; threads 1 {}", "{1, 2, 3}", "3 values for 2"],
    ["shared int a[N + 1]; threads any {}", "N + 1", "constant number"],
    ["shared int x, y = x; threads 1 {}", "x", "not a constant"],
    ["shared int x; shared bool x; threads 1 {}", "x", "already declared"],
    ["void f() { f(); } threads 1 { f(); }", "f()", "no recursion"],
    ["void f() { y = 1; } threads 1 {}", "y", "unknown name"],
    ["threads 1 { do { int s = 1; } while (s == 0); }", "s", "ends with its block"],
    ["void f() {} threads 1 { int a = f(); }", "f()", "no value"],
    ["int f(int a) { return; } threads 1 { f(1); }", "return;", "gives a value"],
    ["threads any { int j = me; }", "me", "not a number"],
    ["threads 3 { thread t = other; }", "other", "exactly two"],
    ["thread a { int r; } thread b { assert(a.r == 0); }", "r", "its own"],
    ["thread a { { int r; } } final { assert(a.r == 0); }", "r", "directly"],
    ["threads 2 { int r; } final { assert(r == 0); }", "r", "`writer.r`"],
    ["threads 2 { int r; } final { assert(0.r == 0); }", "0", "`writer.r`"],
    ["thread a {} final { assert(me == a); }", "me", "no thread is running"],
    ["thread a {} final { critical; }", "critical;", "runs alone"],
    ["thread a {} final {} final {}", "final", "only one"],
];

/// The same for statements, in a program that has `x`, `flag[N]` and `owner`.
const STATEMENTS: &[[&str; 3]] = &[
    ["printf(\"%d\", x);", "printf", "assert"],
    ["System.out.println(x);", "System", "assert"],
    ["x.compareAndSet(0, 1);", "compareAndSet", "cas(x, old, new)"],
    ["flag[me] = True;", "True", "write `true`"],
    ["owner = NULL;", "NULL", "write `none`"],
    ["if (x == 1 and x == 2) {}", "and", "write `&&`"],
    ["if (not flag[me]) {}", "not", "write `!`"],
    ["while flag[me]: pass", "flag", "parentheses"],
    ["for q in others {}", "for", "for (q in others)"],
    ["if (x) {} elif (x) {}", "elif", "else if"],
    ["# wait", "#", "write `//`"],
    ["swap(&x, 1);", "&", "no pointers"],
    ["while (x & 1) {}", "&", "`n % 2`"],
    ["x = x & 1;", "&", "`n % 2`"],
    ["flag[i] = true;", "i", "is `me`"],
    ["CRITICAL SECTION;", "CRITICAL", "`critical;`"],
    ["critical_section();", "critical_section", "`critical;`"],
    ["*x = 1;", "*", "no pointers"],
    ["owner->next = me;", "->", "no pointers"],
    ["x = x / 2;", "/", "no division"],
    ["x = x * x;", "x * x", "constant"],
    ["x = 1 % x;", "1 % x", "positive constant"],
    ["x = 010;", "010", "starts with 0"],
    ["x = 99999999999999999999;", "99999999999999999999", "64 bits"],
    ["x = 9223372036854775807 + 1;", "9223372036854775807 + 1", "64 bits"],
    ["if (x = 1) {}", "=", "write `==`"],
    ["int t = x++;", "++", "statement of its own"],
    ["x = 1 x = 2;", "1", "end the statement"],
    ["flga[me] = true;", "flga", "did you mean `flag`"],
    ["flag = true;", "flag", "flag[me]"],
    ["if (owner) {}", "owner", "!= none"],
    ["fence;", ";", "`(`"],
    ["int t; swap(t, 1);", "t", "shared"],
    ["cas(x, 1);", "cas(x, 1)", "cas(x, old, new)"],
    ["int t; int t;", "t", "already declared"],
    ["int t = load(x, release);", "release", "`acquire`"],
    ["store(x, 1, acquire);", "acquire", "`release`"],
    ["swap(x, 1, consume);", "consume", "memory order"],
    ["int a[2];", "a", "shared"],
    ["break;", "break;", "no loop"],
    ["goto out;", "out", "no label"],
    ["goto in; critical { in: ; }", "in", "cannot enter"],
    ["goto in; for (q in others) { in: ; }", "in", "cannot enter"],
    ["for (q in others) q = me;", "q", "its loop"],
    ["atomic { while (x) {} }", "while (x) {}", "cannot hold a loop"],
    ["atomic { again: if (x) goto again; }", "again", "cannot hold a loop"],
    ["atomic { x = 1; await(x == 1); }", "await(x == 1)", "first statement"],
    ["atomic { critical; }", "critical;", "out of the block"],
];

/// The marked text of the first error, and all that it says.
fn first_error(source: &str) -> (&str, String) {
    let error = load(source).err().unwrap_or_else(|| panic!("accepted: {source}")).remove(0);
    let said = format!("{}; {}", error.message, error.help.unwrap_or_default());
    (&source[error.span.start..error.span.end], said)
}

#[test]
fn each_fault_is_marked_and_named_with_its_mend() {
    let inside = |it| {
        format!("shared int x; shared bool flag[N]; shared thread owner; threads any {{ {it} }}")
    };
    let whole = PROGRAMS.iter().map(|it| (it[0].to_owned(), it));
    let mut wrong = Vec::new();
    for (source, [_, marked, words]) in whole.chain(STATEMENTS.iter().map(|it| (inside(it[0]), it)))
    {
        let found = first_error(&source);
        if !is_program(&source) || found.0 != *marked || !found.1.contains(words) {
            wrong.push(format!("{source}: {found:?}"));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn several_faults_are_reported_at_once_and_each_only_once() {
    let source = "void f() { a = 1; }\nthreads 2 { f(); b = 2; f(); int c = d; c = 1; }";
    let errors = load(source).err().unwrap();
    assert_eq!(
        Vec::from_iter(errors.iter().map(|it| &source[it.span.start..it.span.end])),
        ["a", "b", "d"]
    );
}

#[test]
fn the_languages_are_told_apart_by_their_text() {
    for folder in ["examples", "tests/cases"] {
        for (path, source) in samples::files(&samples::own(folder), "cub") {
            assert!(!is_program(&source), "{path:?}");
        }
    }
    for model in [
        "",
        "(* threads 2 { } *) var X : int",
        "const C : int",
        "// note\ntype t = A\ninit { true }",
    ] {
        assert!(!is_program(model), "{model}");
    }
    for program in
        ["// lock", "sha", "const C = 1;", "(* note *) threads 2 {}", "// init\nshared int init;"]
    {
        assert_eq!(is_program(program), program != "sha", "{program}");
    }
}

#[test]
fn what_would_grow_without_bound_meets_a_limit() {
    let doubling = |body: &str| {
        let calls = (1..40).map(|it| format!("void f{it}() {{ f{0}(); f{0}(); }}", it - 1));
        format!(
            "shared int x; void f0() {{ {body} }} {} threads 2 {{ f39(); }}",
            calls.collect::<String>()
        )
    };
    let chained: String = (1..500).map(|it| format!("void f{it}() {{ f{}(); }}", it - 1)).collect();
    let constants: String = (1..500).map(|it| format!("const C{} = C{it};", it - 1)).collect();
    let within = |body: String| format!("shared int x, a[256]; threads 2 {{ {body} }}");
    for (source, words) in [
        (doubling(""), "inlined"),
        (doubling("x++;"), "inlined"),
        (format!("void f0() {{}} {chained} threads 1 {{ f499(); }}"), "nesting"),
        (format!("{constants} const C499 = 1; threads 1 {{}}"), "nesting"),
        (within(format!("x = {}1;", "(".repeat(100_000))), "nested deeper"),
        (within(format!("x = {}1;", "!".repeat(100_000))), "nested deeper"),
        (within("{".repeat(100_000)), "nested deeper"),
        (within("if (x) {} else ".repeat(10_000)), "nested deeper"),
        (within(format!("x = {}1;", "x + ".repeat(100_000))), "inlined"),
        (within("x = 1;".repeat(5_000)), "steps"),
        (within("a[x] = 1;".repeat(50)), "steps"),
        (within("atomic { a[a[a[x]]] = 1; }".into()), "too many cases"),
        (within(format!("atomic {{ {} }}", "if (choose()) x++;".repeat(40))), "too many cases"),
        ("shared int a[257]; threads 1 {}".into(), "from 1 to 256"),
        (" ".repeat(1 << 20) + "threads 1 {}", "longer than"),
    ] {
        let (_, said) = first_error(&source);
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn what_is_merely_large_or_deep_is_taken() {
    let depth = MAX_NESTING / 2 - 5;
    for body in [
        format!("x = {}x{};", "(1 + ".repeat(depth), ")".repeat(depth)),
        format!("{}x = 1;", "if (x == 0) ".repeat(2 * depth)),
        format!("int t = x; {} x = t;", "if (t % 2 == 0) t += 3;".repeat(30)),
        format!("bool b = x, c = x; {} x = b;", "b = b == c;".repeat(60)),
        "int sum; for (int i = 0; i < 1000000; i++) sum += 2; x = sum;".into(),
        "int i = 1; loop { i = 2 * i; x = i; }".into(),
    ] {
        super::loaded(&format!("shared int x; threads 2 {{ {body} }}"));
    }
}
