//! What people write because another language does, and what to write in its place.

use super::is_keyword;
use crate::languages::tokens::{Kind, Tokens};
use crate::text::{Diagnostic, Span, quote};

/// Spellings, what they are, and the way to say it here.
const HABITS: &[(&[&str], &str, &str)] = &[
    (
        &["struct", "class", "union", "typedef", "new", "malloc", "calloc", "free", "delete"],
        "there are no structures and no heap",
        "keep each field in an array of its own, as in `shared thread next[N];`",
    ),
    (
        &["->", "&", "sizeof"],
        "there are no pointers, and no operators on bits",
        "name the variable itself, as in `swap(lock, true)`; a `thread` can index an array, as in `next[ahead]`; for \"and\", write `&&`",
    ),
    (
        &["printf", "puts", "print", "println", "cout", "System", "console", "fprintf"],
        "a program prints nothing",
        "say what must be true with `assert(...)`, and a run that breaks it is shown",
    ),
    (
        &["pthread_create", "pthread_join", "pthread_t", "Thread", "spawn", "go", "fork", "join"],
        "threads are not started or joined by hand",
        "put their code in `threads 2 { ... }`, and what follows the join in `final { ... }`",
    ),
    (
        &["pthread_mutex_t", "pthread_mutex_lock", "pthread_mutex_unlock", "mutex", "Mutex"],
        "there are no built-in locks",
        "declare `shared bool held;`, take it with `while (swap(held, true)) {}`, and free it with `fence(); held = false;`",
    ),
    (
        &["synchronized", "with"],
        "there are no built-in locks",
        "write `atomic { ... }` for one locked step, or build a lock with `swap`",
    ),
    (
        &["volatile"],
        "it means one thing in C and another in Java",
        "for C's, write `shared int x;`; for Java's, or to end a data race, `shared atomic int x;`",
    ),
    (
        &["CRITICAL", "CRITICAL_SECTION", "critical_section", "criticalSection", "Critical"],
        "a critical section is one word, in lower case",
        "write `critical;`",
    ),
    (
        &["static", "extern", "global"],
        "a variable is either shared or local",
        "declare it at the top as `shared int x;` or `shared bool x;`",
    ),
    (
        &["_Atomic", "atomic_int", "atomic_bool", "atomic_flag", "AtomicInteger", "AtomicBoolean"],
        "`atomic` is a word of its own",
        "write `shared atomic int x;` or `shared atomic bool x;`",
    ),
    (
        &["std", "::"],
        "there are no libraries",
        "declare `shared atomic int x;`, and use `swap`, `fetch_add` and `cas` on it",
    ),
    (
        &["import", "from", "using", "use", "package", "namespace", "include"],
        "there is nothing to import",
        "remove this line: all that a program can use is built in",
    ),
    (
        &["public", "private", "protected", "inline", "pub", "mut"],
        "declarations take no modifiers",
        "remove it; a shared variable is declared as `shared int x;`",
    ),
    (
        &["def", "fn", "func", "function", "procedure"],
        "a function is declared as in C",
        "write `void lock() { ... }`, or `int get(int i) { ... }`",
    ),
    (
        &["process", "proctype"],
        "code runs in threads",
        "write `threads 2 { ... }`, or `thread name { ... }`",
    ),
    (&["let", "var", "auto"], "a variable is declared with its type", "write `int x = 0;`"),
    (&["boolean", "Boolean", "_Bool"], "the type of truth values is `bool`", "write `bool`"),
    (
        &["long", "short", "unsigned", "signed", "char", "size_t", "uint32_t", "uint64_t"],
        "the one type of numbers is `int`, which has no bounds",
        "write `int`",
    ),
    (
        &["int32_t", "int64_t", "Integer", "integer", "float", "double", "i32", "u32", "usize"],
        "the one type of numbers is `int`, which has no bounds",
        "write `int`",
    ),
    (&["True", "TRUE"], "the truth values are in lower case", "write `true`"),
    (&["False", "FALSE"], "the truth values are in lower case", "write `false`"),
    (&["None", "NULL", "null", "nullptr", "nil"], "no thread is `none`", "write `none`"),
    (
        &["self", "this", "tid", "pid", "thread_id", "ThreadID", "pthread_self"],
        "the running thread is `me`",
        "write `me`",
    ),
    (&["and", "∧"], "operators are as in C", "write `&&`"),
    (&["or", "|", "∨"], "operators are as in C, but for those on bits", "write `||`"),
    (&["not", "~", "¬"], "operators are as in C, but for those on bits", "write `!`"),
    (&["mod"], "operators are as in C", "write `%`"),
    (&["===", "is"], "operators are as in C", "write `==`"),
    (&["!==", "<>", "≠"], "operators are as in C", "write `!=`"),
    (&["≤"], "operators are as in C", "write `<=`"),
    (&["≥"], "operators are as in C", "write `>=`"),
    (&[":=", "←"], "operators are as in C", "write `=`"),
    (&["−", "–"], "this is a dash", "write `-`"),
    (
        &["/", "/=", "^", "^=", "<<", ">>", "|=", "&="],
        "there is no division, and no operator on bits",
        "numbers have `+`, `-`, `*` by a constant, `%` by a constant, `min` and `max`",
    ),
    (
        &["*=", "%="],
        "the short forms are `+=`, `-=`, `++` and `--`",
        "write it out, as in `x = x % 2;`",
    ),
    (&["elif", "elsif"], "statements are as in C", "write `else if (...)`"),
    (&["pass", "skip"], "statements are as in C", "write `{}` for a body that does nothing"),
    (
        &["then", "begin", "end", "repeat", "until"],
        "statements are as in C",
        "put a condition in parentheses and a body in braces, as in `while (lock) { ... }`",
    ),
    (
        &["switch", "match", "case"],
        "there is no `switch`",
        "write `if (...) { ... } else if (...) { ... }`",
    ),
    (
        &["range", ".."],
        "a loop counts as in C",
        "write `for (int i = 0; i < 3; i++)`, or `for (q in others)` to visit the threads",
    ),
    (
        &["mfence", "barrier", "smp_mb", "__sync_synchronize", "atomic_thread_fence", "asm"],
        "the one fence is `fence`",
        "write `fence();`",
    ),
    (
        &["test_and_set", "testAndSet", "getAndSet", "xchg", "exchange", "atomic_exchange"],
        "the atomic exchange is `swap`",
        "write `swap(lock, true)`, which gives the old value",
    ),
    (
        &["compare_and_swap", "compareAndSet", "CAS", "cmpxchg", "compare_exchange_strong"],
        "compare-and-swap is `cas`",
        "write `cas(x, old, new)`, which gives whether it wrote",
    ),
    (
        &["fetch_and_add", "getAndIncrement", "atomic_fetch_add", "fetch_sub"],
        "the atomic addition is `fetch_add`",
        "write `fetch_add(x, 1)`, which gives the old value",
    ),
    (
        &["get", "set", "atomic_load", "atomic_store", "READ_ONCE", "WRITE_ONCE"],
        "shared memory is read and written by name",
        "write `int t = x;` or `x = 1;`, or with an order `load(x, acquire)` or `store(x, 1, release)`",
    ),
    (
        &["sleep", "usleep", "yield", "sched_yield", "pause"],
        "threads need no help to take turns",
        "remove it: every order of the threads' steps is checked",
    ),
    (
        &["rand", "random"],
        "a free choice is `choose()`",
        "write `choose()`, which is `true` or `false`",
    ),
    (&["\"", "'"], "there is no text in a program", "use an `enum` for values that have names"),
];

/// The message for a word or a symbol of another language, if it is one.
pub fn habit(text: &str, span: Span) -> Option<Diagnostic> {
    let (_, fact, help) = HABITS.iter().find(|it| it.0.contains(&text))?;
    Some(
        Diagnostic::new(format!("{} is not supported: {fact}", quote(text)), span).with_help(*help),
    )
}

pub fn pointer(span: Span) -> Diagnostic {
    Diagnostic::new("there are no pointers", span).with_help(
        "name the shared variable itself; a `thread` or an `int` can index an array, as in `next[ahead]`",
    )
}

fn directive(input: Tokens) -> Diagnostic {
    let (hash, next) = (input.peek().span, input.advance().peek());
    let both = Span { end: next.span.end, ..hash };
    match next.text {
        "include" => Diagnostic::new("`#include` is not needed", both)
            .with_help("remove this line: all that a program can use is built in"),
        "define" => {
            Diagnostic::new("there is no `#define`", both).with_help("write `const SIZE = 4;`")
        }
        "pragma" | "if" | "ifdef" | "ifndef" | "endif" => {
            Diagnostic::new("there is no preprocessor", both).with_help("remove this line")
        }
        _ => Diagnostic::new("`#` does not start a comment", hash).with_help("write `//`"),
    }
}

/// What is foreign about the next token, if anything is.
pub fn foreign(input: Tokens) -> Option<Diagnostic> {
    let next = input.peek();
    match (next.text, input.advance().peek().text) {
        ("#", _) => Some(directive(input)),
        ("*", _) => Some(pointer(next.span)),
        ("&", _) if input.advance().peek().kind == Kind::Number => Some(
            Diagnostic::new("there are no operators on bits", next.span)
                .with_help("take a remainder: `n & 1` is `n % 2`, and `n & 7` is `n % 8`"),
        ),
        ("(", "*") => Some(
            Diagnostic::new("there are no pointers, and `(*` does not start a comment", next.span)
                .with_help("name the variable itself; write a comment after `//`"),
        ),
        _ => habit(next.text, next.span),
    }
}

/// "Expected `what`, found ...", unless what was found tells more.
pub fn unexpected(what: &str, input: Tokens) -> Diagnostic {
    let (next, previous) = (input.peek(), input.previous());
    let found =
        if next.kind == Kind::End { "the end of the text".into() } else { quote(next.text) };
    let error = Diagnostic::new(format!("expected {what}, found {found}"), next.span);
    let is_word = matches!(next.kind, Kind::Lower | Kind::Upper);
    let previous_habit = || habit(previous.text, previous.span).filter(|_| is_word);
    let is_operator = !is_word || ["and", "or", "mod", "is", "then"].contains(&next.text);
    if let Some(error) =
        foreign(input).filter(|_| is_operator || what != "`;`").or_else(previous_habit)
    {
        return error;
    }
    match (what, next.text) {
        (_, "++" | "--" | "+=" | "-=") => {
            error.with_help(format!("`{}` is a statement of its own, and has no value", next.text))
        }
        ("`)`", "=") => error.with_help("to compare, write `==`: an assignment has no value"),
        (_, ":") if what != "a value" => error.with_help("put a body between `{` and `}`"),
        ("`(`", _) => error.with_help("as in C, a condition stands in parentheses"),
        ("`;`", _) => {
            Diagnostic { span: previous.span, ..error }.with_help("end the statement with `;`")
        }
        ("a name", word) if is_keyword(word) => {
            error.with_help("it is a keyword: choose another name")
        }
        _ => error,
    }
}
