//! What is read of models and tests, and what is refused.

use super::*;

#[test]
fn the_cat_language_binds_and_recurs_as_in_herd7() {
    let states = |text: &str| log_under(LB, &with_cat(C11, text)).states.len();
    for sc in [
        "acyclic po | rf | co | fr",
        "SC \"title\" include \"cos.cat\" let com = rf | co | fr show com as c irreflexive (po | com)+",
        "let rec a = po | rf | a; b and b = a irreflexive a as cycle",
        "let r = po | rf  empty (r; r*) & id",
        "acyclic R * W & po | rf^-1^-1 \\ 0",
        "irreflexive [domain(po)]; po; [~R]; rf?; po; rf \\ int \\ id",
        "let po = po | rf let r = po* ~acyclic r acyclic po",
    ] {
        assert_eq!(states(sc), 3, "{sc}");
    }
    assert_eq!([states(""), states("empty _"), states("~acyclic po | rf")], [4, 0, 1]);
    let flagged =
        log_under(LB, &with_cat(C11, "flag ~empty rfe as heard  flag ~empty F as fenced"));
    assert!(flagged.text().contains("Flag heard\nCondition") && !flagged.text().contains("fenced"));
}

#[test]
fn a_fault_in_a_model_is_marked_and_named() {
    let (deep, long) = (
        format!("acyclic {}po", "(".repeat(10_000)),
        format!("acyclic po{}", "; po".repeat(10_000)),
    );
    for (text, marked, words) in [
        ("acyclic po | rff", "rff", "did you mean `rf"),
        ("acyclic R", "R", "[S]"),
        ("acyclic po | W", "W", "a relation"),
        ("empty [po]", "po", "domain(r)"),
        ("acyclic (po", "", "`)`"),
        ("let f(x) = x", "f", "functions"),
        ("include \"stdlib.cat\"", "\"stdlib.cat\"", "paste"),
        ("let rec a = po \\ a", "po \\ a", "least solution"),
        ("let a = po with x from a", "with", "not supported"),
        ("(* open", "(*", "never closed"),
        (&deep, "(", "nested"),
        (&long, "", "limit"),
    ] {
        let error = cat::load(text).unwrap_err();
        let said = format!("{}; {}", error.message, error.help.unwrap_or_default());
        assert!(
            text[error.span.start..error.span.end].starts_with(marked) && said.contains(words),
            "{said}"
        );
    }
}

#[test]
fn what_is_outside_the_two_languages_is_refused_by_name() {
    let c = |body| format!("C t {{ }} P0 (int* x) {{ {body} }}");
    let arm = |code| format!("AArch64 t {{ 0:X1=x; }}\n P0 ;\n {code} ;");
    for (source, marked, words) in [
        (c("WRITE_ONCE(*x, 1);"), "WRITE_ONCE", "Linux"),
        (c("int r = smp_load_acquire(x);"), "smp_load_acquire", "Linux"),
        (
            c("int r = atomic_load_explicit(x, memory_order_consume);"),
            "memory_order_consume",
            "not supported",
        ),
        (c("while (*x) {}"), "while", "program"),
        (c("*y = 1;"), "y", "not a parameter"),
        (c("int r = x;"), "x", "address"),
        (c("r = 1;"), "r", "declare"),
        (
            "C t { } P0 (atomic_uint_fast8_t* x) { *x = 1; }".into(),
            "atomic_uint_fast8_t",
            "unknown",
        ),
        ("C t { } P0 (spinlock_t* x) { spin_lock(x); }".into(), "spin_lock", "Linux"),
        (c("*x = 010;"), "0", "octal"),
        (c("int e = 0; atomic_compare_exchange_strong(x, &e, 1);"), "&", "int* expected"),
        (c("unsigned long r = 1; r = r / 2;"), "/", "`long`"),
        (arm("DSB SY"), "DSB", "system"),
        (arm("LDP W0,W2,[X1]"), "LDP", "pairs"),
        (arm("LDRB W0,[X1]"), "LDRB", "mixed sizes"),
        (arm("STR X0,[X1] ;\n MOV X2,X1 ;\n SWP W0,W3,[X2]"), "SWP W0,W3,[X2]", "mixed sizes"),
        (arm("LDR W0,[X1],#4"), "LDR W0,[X1],#4", "LDR Wt,[Xn]"),
        (arm("MOV SP,#1"), "SP", "not a register"),
        (arm("CBZ W0,out"), "out", "no label"),
        ("PPC t { } P0 ; sync ;".into(), "PPC", "not supported"),
    ] {
        let error = Subject::read(&source).err().unwrap().remove(0);
        let said = format!("{}; {}", error.message, error.help.unwrap_or_default());
        assert!(
            &source[error.span.start..error.span.end] == marked && said.contains(words),
            "{source}: {said}"
        );
    }
    let refusal =
        |source: &str, memory| check(source, &Options::new(memory)).unwrap_err().to_string();
    assert!(refusal(&arm("NOP"), Tso).contains("Arm or SC"));
    assert!(refusal("init { true } unsafe { false }", Arm).contains("write it as a program"));
    assert!(refusal("threads 2 { atomic {} }", C11).contains("no one clock"));
}

#[test]
fn a_c_test_computes_in_the_types_that_it_declares() {
    for (kind, body, ending) in [
        (
            "atomic_uint",
            "atomic_fetch_sub(x, 1); int r = atomic_load(x) > 0;",
            "0:r=1; [x]=4294967295;",
        ),
        ("uint32_t", "*x = *x - 1; long r = *x / 2;", "0:r=2147483647; [x]=4294967295;"),
        ("uint8_t", "*x = 255; *x = *x + 1; int r = *x - 1;", "0:r=-1; [x]=0;"),
        (
            "atomic_long",
            "*x = 4294967295; atomic_fetch_add(x, 1); int r = *x == 0;",
            "0:r=0; [x]=4294967296;",
        ),
        ("atomic_bool", "atomic_store(x, 2); int r = *x;", "0:r=1; [x]=1;"),
        (
            "int",
            "unsigned u = 1; int r = -1 < u; *x = 2147483647 + r + 1;",
            "0:r=0; [x]=-2147483648;",
        ),
        ("long", "size_t u = -1; int r = u > 0; char c = 200; *x = c;", "0:r=1; [x]=-56;"),
        ("int", "int r = -1 == 0xFFFFFFFF; *x = -1 == 4294967295;", "0:r=1; [x]=0;"),
        ("int", "int r = 0xFFFFFFFFFFFFFFFF > 0; *x = 0x80000000 > 0;", "0:r=1; [x]=1;"),
    ] {
        let source = format!("C t {{ }} P0 ({kind}* x) {{ {body} }} locations [x; 0:r;]");
        assert_eq!(log(&source, C11).states[0].0, ending, "{body}");
    }
}

#[test]
fn a_c_test_is_warned_of_what_c_would_not_do_as_herd7_does() {
    let warnings =
        |body| log(&format!("C t {{ }} P0 (int* x) {{ {body} }}"), C11).warnings.concat();
    assert!(warnings("int r = 1; if (r) { int r = 2; }").contains("declares r twice"));
    assert!(warnings("atomic_store_explicit(x, 1, memory_order_acquire);").contains("not allow"));
    assert_eq!(warnings("if (*x) { int r = 1; } else { int r = 2; }"), "");
}

#[test]
fn mixed_sizes_are_refused_wherever_an_address_may_lead() {
    let test = |own: &str, other: &str| {
        let rows = own.split(';').map(|it| format!("{it} | ;\n"));
        let rows = rows.chain(other.split(';').map(|it| format!(" | {it} ;\n")));
        let start = "p=x; q=y; 0:X1=x; 0:X2=y; 0:X3=p; 1:X1=x; 1:X2=y; 1:X3=p; 1:X4=q;";
        Subject::read(&format!("AArch64 t {{ {start} }}\n P0 | P1 ;\n{}", String::from_iter(rows)))
    };
    for (own, other) in [
        ("STR X0,[X1]", "LDR X5,[X3]; LDR W6,[X5]"),
        ("STR X0,[X2]; STR X2,[X3]", "LDR X5,[X3]; LDR W6,[X5]"),
        ("STR X0,[X2]; SWP X2,X0,[X3]", "LDR X5,[X3]; LDR W6,[X5]"),
        ("STR X0,[X1]", "CSEL X5,X1,X2,EQ; LDR W6,[X5]"),
        ("STR X0,[X1]", "CBZ W0,on; MOV X1,X2; on:; LDR W6,[X1]"),
        ("STR X0,[X1]", "again:; LDR W6,[X2]; MOV X2,X1; CBZ W6,again"),
    ] {
        let error = test(own, other).err().expect(other).remove(0);
        assert!(error.message.contains("another size"), "{other}: {}", error.message);
    }
    for (own, other) in [
        ("STR X0,[X2]", "LDR X5,[X3]; LDR W6,[X5]"),
        ("STR X0,[X1]", "MOV X1,X2; LDR W6,[X1]"),
        ("STR X0,[X1]", "LDR X5,[X3]; EOR X5,X5,X5; ADD X5,X5,X2; LDR W6,[X5]"),
        ("STR X0,[X1]", "LDR X5,[X3]; AND X5,X5,#0; LDR W6,[X2,X5]"),
        ("STR X0,[X1]", "CBZ W0,on; MOV X2,X1; B out; on:; LDR W6,[X2]; out:"),
    ] {
        assert!(test(own, other).is_ok(), "{other}");
    }
}

#[test]
fn damaged_tests_and_models_are_judged_or_refused() {
    let pieces = Vec::from_iter("( ) { } [ ] (* *) /* // \" ; | , * + - ~ = 0 #1 WZR X1 P0 x int if let rec and po W é \u{0}".split(' '));
    let tests = samples::files(&samples::own("tests/cases/axioms"), "litmus");
    let models = samples::files(&samples::own("crate/src/languages/cat/models"), "cat");
    let mut judged = 0;
    for seed in 0..crate::random::setting("FENCEPOST_FUZZ", 4_000) / 2 {
        let [test, model] =
            [&tests, &models].map(|it| decode(&samples::damaged(seed, it, &pieces)).into_owned());
        for (source, options) in [
            (&*test, Options::new(MemoryModel::usual_for(&test, true))),
            (MP, with_cat(C11, &model)),
        ] {
            let mut steps = 0..2;
            judged += usize::from(
                crate::api::check_until(source, &options, || steps.next().is_none()).is_ok(),
            );
        }
    }
    assert!(judged > 100);
}
