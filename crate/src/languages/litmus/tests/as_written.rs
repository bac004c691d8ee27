//! Tests as people write them: each means what it does to herd7 or, failing that, to an x86.

use MemoryModel::{Pso, Sc, Tso};

use super::*;
use crate::samples;

fn case(name: &str) -> String {
    std::fs::read_to_string(samples::own("tests/cases/as-written").join(name)).unwrap()
}

#[test]
fn each_case_has_its_observation_from_the_machine_and_from_the_search() {
    for row in case("expected.tsv").lines().skip(1) {
        let [file, expected, _] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let test = parsed(&case(file));
        let observation = outcomes(&test, Tso).observation().unwrap();
        assert_eq!(format!("{observation:?}").to_lowercase(), expected, "{file}");
        let holds = can_hold(&test.translation(&test.condition).unwrap(), Tso);
        assert_eq!(holds, expected != "never", "{file}");
    }
}

#[test]
fn under_pso_sfence_orders_writes_and_lets_reads_pass() {
    for (code, condition, can) in [
        (
            "MOV [x],$1 | MOV EAX,[y] ; SFENCE | MOV EBX,[x] ; MOV [y],$1 | ;",
            "1:EAX=1 /\\ 1:EBX=0",
            false,
        ),
        (
            "MOV [x],$1 | MOV EAX,[y] ; MOV [y],$1 | MOV EBX,[x] ; SFENCE | ;",
            "1:EAX=1 /\\ 1:EBX=0",
            true,
        ),
        (
            "MOV [x],$2 | MOV [y],$2 ; SFENCE | SFENCE ; MOV [y],$1 | MOV [x],$1 ;",
            "x=2 /\\ y=2",
            false,
        ),
        (
            "MOV [x],$2 | MOV EAX,[y] ; SFENCE | MOV [x],$1 ; MOV [y],$1 | ;",
            "x=2 /\\ 1:EAX=1",
            false,
        ),
        (
            "MOV [x],$1 | MOV [y],$1 ; SFENCE | SFENCE ; MOV [a],$1 | MOV [b],$1 ; MOV EAX,[y] | MOV EAX,[x] ;",
            "0:EAX=0 /\\ 1:EAX=0",
            true,
        ),
    ] {
        let test = parsed(&format!("X86 t {{ }} P0 | P1 ; {code} exists {condition}"));
        assert_eq!(outcomes(&test, Pso).observation() != Some(Observation::Never), can, "{code}");
        assert_eq!(can_hold(&test.model_text().unwrap(), Pso), can, "{code}");
    }
}

fn formula(rng: &mut fastrand::Rng, depth: usize) -> String {
    match rng.usize(..if depth == 0 { 1 } else { 7 }) {
        0 => rng
            .choice(["x=1", "y!=1", "[x]=[y]", "v[1]=-1", "0:EAX=&v[1]", "0:EAX=x", "true"])
            .unwrap()
            .into(),
        1 => format!("~{}", formula(rng, depth - 1)),
        2 => format!("({})", formula(rng, depth - 1)),
        nth => [(); 2].map(|()| formula(rng, depth - 1)).join([" /\\ ", " \\/ ", " => "][nth % 3]),
    }
}

#[test]
fn a_printed_condition_reads_back_as_the_same_formula() {
    let code = "X86 t { uint8_t v[2]; x=1; 0:EAX=x } P0 ; locations [x; y; v; 0:EAX]";
    for mut rng in (0..300).map(fastrand::Rng::with_seed) {
        let test = parsed(&format!("{code} exists {}", formula(&mut rng, 4)));
        let again = parsed(&format!("{code} {}", test.condition_text()));
        assert_eq!(again.condition.atoms(), test.condition.atoms());
        let values: Vec<_> = (test.condition.atoms().into_iter())
            .map(|atom| if let Atom::Is(_, value) = atom { *value } else { 0 })
            .chain([0])
            .collect();
        for _ in 0..30 {
            let state =
                FinalState(test.observed.iter().map(|_| *rng.choice(&values).unwrap()).collect());
            assert_eq!(
                again.satisfies(&state),
                test.satisfies(&state),
                "{}",
                test.condition_text()
            );
        }
    }
}

#[test]
fn a_condition_needs_no_quantifier_after_the_code() {
    for condition in ["(x=1)", "x=1", "[x]=1", "0:EAX=0", "~x=2", "not (x=2)", "true"] {
        let test = parsed(&format!("X86 t {{ }} P0 ; MOV [x],$1 ; {condition}"));
        assert!(
            !test.is_requirement()
                && outcomes(&test, Sc).observation() == Some(Observation::Always)
        );
    }
}

#[test]
fn a_declared_type_decides_how_a_value_prints_and_compares() {
    let source = "X86_64 t { uint32_t a; int b; unsigned char c; int8_t d; uint64_t e; int64_t f=-1; int g; }
        P0 ; movl $-1,(a) ; movl $0xffffffff,(b) ; movb $-2,(c) ; movb $254,(d) ; movq $-1,(e) ;
        movl $0,(f) ; movq $0x100000002,(g) ; movq $0x100000002,(h) ; movw $-1,(i) ; movl $-1,(j) ;
        locations [a; b; c; d; e; f; g; h; i; j unsigned int;]";
    let state = "[a]=4294967295; [b]=-1; [c]=254; [d]=-2; [e]=18446744073709551615; [f]=-4294967296; \
        [g]=2; [h]=4294967298; [i]=65535; [j]=4294967295;";
    assert_eq!(states(source), [state]);
    let test = parsed(&format!(
        "{source} forall a=-1 /\\ b=0xffffffff /\\ c=-2 /\\ e=-1 /\\ [a]=[j] /\\ ~[a]=[b]"
    ));
    assert_eq!(outcomes(&test, Tso).observation(), Some(Observation::Always));
    assert!(!can_hold(&test.model_text().unwrap(), Tso));
}

#[test]
fn an_array_is_reached_by_offset_and_by_scaled_index_in_both_syntaxes() {
    let intel =
        "X86 t { int v[4]={1,2,3}; 0:ESI=v; 0:ECX=2; } P0 ; MOV EAX,[ESI+ECX*4] ; MOV [v+12],EAX ;
        ADD ESI,$8 ; INC dword ptr [ESI-4] ; DEC [v + 4*ECX - 8] ; locations [v; 0:ESI]";
    assert_eq!(states(intel), ["0:ESI=v+8; v[0]=0; v[1]=3; v[2]=3; v[3]=3;"]);
    let att =
        "X86_64 t { int v[4]; v[2]=3; 0:rcx=2; } P0 ; movq $v,%rsi ; movl (%rsi,%rcx,4),%eax ;
        movl %eax,v+12(%rip) ; incl -4(rsi,rcx,4) ; decl v-8(,%rcx,4) ; exists v={-1,1,3,3} /\\ [v[1]]=1";
    assert_eq!(states(att), ["v[0]=-1; v[1]=1; v[2]=3; v[3]=3;"]);
}

#[test]
fn a_loop_can_walk_an_array() {
    let source =
        "X86 t { int v[3]={1,2,4}; } P0 ; L: ADD EAX,[v+ECX*4] ; INC ECX ; CMP ECX,$3 ; JL L ;
        locations [0:EAX]";
    assert_eq!(states(source), ["0:EAX=7;"]);
}

#[test]
fn a_pointer_is_followed_to_whichever_location_it_holds() {
    let source = "X86_64 t { int *p=a; } P0 | P1 ; movq $b,(p) | movq (p),%rax ; | incl (%rax) ;
        locations [a; b; 1:rax]";
    assert_eq!(states(source), ["1:rax=a; [a]=1; [b]=0;", "1:rax=b; [a]=0; [b]=1;"]);
}

#[test]
fn a_symbolic_register_belongs_to_each_thread_that_uses_it() {
    let source = "X86 t { %x0=x; %v=2 } P0 | P1 ; MOV [%x0],%v | MOV %r,[%x0] ; exists %r=2";
    assert_eq!(states(source), ["1:%r=0;", "1:%r=2;"]);
}

#[test]
fn each_thread_has_a_stack_of_its_own() {
    let source = "X86_64 t { } P0 | P1 ; movq $1,-8(%rsp) | lock orl $2,-8(%rsp) ;
        movq -8(%rsp),%rax | movl -8(%rsp),%eax ; locations [0:rax; 1:rax]";
    assert_eq!(states(source), ["0:rax=1; 1:rax=2;"]);
}

#[test]
fn a_counter_that_a_loop_retries_is_still_decided() {
    for (size, r) in [("l", "e"), ("q", "r")] {
        let rows = [
            format!("L: mov{size} (x),%{r}ax"),
            format!("mov{size} %{r}ax,%{r}bx"),
            format!("inc{size} %{r}bx"),
            format!("lock cmpxchg{size} %{r}bx,(x)"),
            "jne L".into(),
        ];
        let code: String = rows.iter().map(|it| format!("{it} | {it} ;")).collect();
        let test = parsed(&format!("X86_64 t {{ }} P0 | P1 ; {code} forall x=2"));
        assert_eq!(outcomes(&test, Tso).observation(), Some(Observation::Always));
        assert!(!can_hold(&test.model_text().unwrap(), Tso));
        assert_eq!(test.caveats(Tso), [""; 0]);
    }
}

#[track_caller]
fn assert_warns(source: &str, expected: &[&str]) {
    let test = parsed(source);
    let on_the_text = test.warnings.iter().map(|it| it.text.clone());
    for warnings in
        [outcomes(&test, Tso).all_warnings(), on_the_text.chain(test.caveats(Tso)).collect()]
    {
        let fits = warnings.iter().zip(expected).all(|(warning, words)| warning.contains(words));
        assert!(fits && warnings.len() == expected.len(), "{warnings:?}");
    }
}

#[test]
fn a_test_that_asks_nothing_of_its_runs_gets_a_warning() {
    assert_warns(&case("requirement_holds.litmus"), &[]);
    assert_warns(&case("pointer_published.litmus"), &[]);
    assert_warns(&case("no_run_passes_the_filter.litmus"), &["No run passes the filter"]);
    assert_warns(
        &case("misspelt_condition.litmus"),
        &["line 6, the code never touches `0:EDX`", "touches `nn`"],
    );
    assert_warns("X86 t { } P0 ; L: CMP [x],$0 ; JE L ; exists x=0", &["No run ends"]);
    assert_warns("X86 t { } P0 ; INC [count] ; exists cuont=1", &["Perhaps `count`"]);
    assert_warns("X86 t { foo_t x } P0 ; INC [x] ; exists x=1", &["a type is not one of C's"]);
    let null = "X86 t { } P0 | P1 ; MOV [p],$x | MOV EAX,[p] ; | MOV EBX,[EAX] ; exists 1:EBX=1";
    assert_warns(null, &["no location"]);
}

#[test]
fn a_counter_of_64_bits_that_may_overflow_is_never_called_safe() {
    for source in [
        "X86_64 t { } P0 | P1 ; L: incq %rax | movq $1,(f) ; cmpq $0,(f) | ; je L | ; exists 0:rax=-1",
        "X86_64 t { int64_t x=9223372036854775806 } P0 ; L: movq (x),%rax ; incq %rax ; movq %rax,(x) ; cmpq $0,%rax ; jg L ; exists ~x=5",
    ] {
        let repair = crate::fences(source, &crate::Options::default()).unwrap();
        assert!(repair.fence_sets.is_empty() && !repair.complete, "{repair}");
        let report = crate::check(source, &crate::Options::default()).unwrap();
        assert_eq!(report.verdict, crate::Verdict::Unknown, "{source}");
        assert!(report.reason.unwrap().contains("64-bit"), "{source}");
    }
}
