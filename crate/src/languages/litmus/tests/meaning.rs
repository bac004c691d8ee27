//! What instructions and conditions mean, and what is said of them.

use MemoryModel::{Sc, Tso};

use super::*;

const SB: &str = "X86 SB { } P0 | P1 ; MOV [x],$1 | MOV [y],$1 ; MOV EAX,[y] | MOV EAX,[x] ;";

#[test]
fn the_log_has_herds_lines() {
    let log =
        outcomes(&parsed(&format!("{SB} ~exists (0:EAX=0 /\\ P1:eax=0 /\\ x=1)")), Sc).log().text();
    let expected = "Test SB Forbidden
States 3
0:EAX=0; 1:EAX=1; [x]=1;
0:EAX=1; 1:EAX=0; [x]=1;
0:EAX=1; 1:EAX=1; [x]=1;
Ok
Witnesses
Positive: 3 Negative: 0
Condition ~exists (0:EAX=0 /\\ 1:EAX=0 /\\ [x]=1)
Observation SB Never 0 3
";
    assert_eq!(log, expected);
}

#[test]
fn ok_follows_the_quantifier_and_the_observation_does_not() {
    for (quantifier, answer) in
        [("exists", "Ok"), ("final", "Ok"), ("~ exists", "No"), ("forall", "No")]
    {
        let log = outcomes(&parsed(&format!("{SB} {quantifier} 0:EAX=0")), Tso).log().text();
        assert!(log.contains(&format!("\n{answer}\n")) && log.contains("Sometimes 1 1"), "{log}");
    }
}

#[test]
fn arithmetic_and_moves_mean_the_same_in_both_syntaxes() {
    let intel = "X86 t { x=5; 0:EBX=-2 } P0 ; MOV EAX,[x] ; ADD EAX,EBX ; ADD EAX,EAX ; DEC EAX ;
        ADD EBX,[x] ; XCHG EAX,EBX ; ADD [x],EAX ; MOV ECX,0x10 ; LOCK; ADD [y],$-3 ;
        locations [x; y; 0:EAX; 0:EBX; 0:ECX]";
    assert_eq!(states(intel), ["0:EAX=3; 0:EBX=5; 0:ECX=16; [x]=8; [y]=-3;"]);
    let att = "X86_64 t { int x=5; int64_t 0:rbx=-2; } P0 ; movl (x),%eax ; addl %ebx,%eax ;
        addq %rax,%rax ; decl %eax ; addl x(%rip),%ebx ; xchgl %eax,%ebx ; addl %eax,(x) ;
        movl $16,%r8d ; lock addq $-3,(y) ; locations [[x]; y; 0:eax; 0:rbx; 0:r8;]";
    assert_eq!(states(att), ["0:rax=3; 0:rbx=5; 0:r8=16; [x]=8; [y]=-3;"]);
}

#[test]
fn each_jump_follows_the_last_result() {
    let jumps = [
        ("JE", "010"),
        ("JNE", "101"),
        ("JL", "100"),
        ("JLE", "110"),
        ("JG", "001"),
        ("JGE", "011"),
        ("JMP", "111"),
    ];
    for (jump, taken) in jumps {
        for (x, taken) in (1..).zip(taken.chars()) {
            let source = format!(
                "X86 t {{ x={x}; 0:EAX=1 }} P0 ; CMP [x],$2 ; MOV EBX,$9 ; JMP On ; INC EBX ;
                 On: {jump} Out ; MOV EAX,$0 ; Out: ; locations [0:EAX]"
            );
            assert_eq!(states(&source), [format!("0:EAX={taken};")], "{jump} with x={x}");
        }
    }
}

#[test]
fn compare_and_exchange_is_atomic_only_with_lock() {
    let test = |lock| {
        states(&format!(
            "X86 t {{ 0:EBX=1; 1:EBX=2 }} P0 | P1 ; {lock} CMPXCHG [x],EBX | {lock} CMPXCHG [x],EBX ;
             JE Won | ; MOV EBX,$0 | ; Won: | ; locations [0:EBX; 1:EAX]"
        ))
    };
    assert_eq!(test("LOCK"), ["0:EBX=0; 1:EAX=0;", "0:EBX=1; 1:EAX=1;"]);
    assert_eq!(test(""), ["0:EBX=0; 1:EAX=0;", "0:EBX=1; 1:EAX=0;", "0:EBX=1; 1:EAX=1;"]);
}

#[test]
fn a_register_that_starts_with_an_address_reaches_that_location() {
    let source = "X86_64 t { 0:rdi=x; } P0 ; movq $3,(%rdi) ; movq (x),%rax ; exists 0:rax=3";
    assert_eq!(states(source), ["0:rax=3;"]);
}

#[test]
fn names_that_the_model_needs_or_that_close_a_comment_do_no_harm() {
    let source = "X86 a*)b(*) { } P0 ; MOV [x],$1 ; MOV [X],$2 ; MOV [PC],$3 ; MOV [done],$4 ;
        MOV [line1],$5 ; MOV (* so *) [_a.b],$6 ; locations [x; X; PC; done; line1; _a.b]";
    assert_eq!(states(source), ["[PC]=3; [X]=2; [_a.b]=6; [done]=4; [line1]=5; [x]=1;"]);
}

#[test]
fn older_spellings_are_read() {
    let source = "X86 old/one (OldOne) \"a { in\ntwo lines\"\r\nKey=a { b\r\n{x = 0; P0:EAX = 1};
        P0 ; xchg EAX, [x] ; ; final (P0:EAX = 0);\nwith\nx86-tso: exists;\n<<\nshow 0\n>>";
    assert_eq!(states(source), ["0:EAX=0;"]);
}

#[test]
fn a_spin_loop_is_explored_in_full() {
    let source = "X86 t { } P0 | P1 ; MOV [x],$1 | L: MOV EAX,[y] ; MOV [y],$1 | CMP EAX,$0 ;
        | JE L ; | MOV EBX,[x] ; exists 1:EBX=0";
    assert_eq!(states(source), ["1:EBX=1;"]);
}

#[test]
fn a_loop_that_never_settles_is_cut_off_and_says_so() {
    for body in ["MOV [x],$1", "INC EBX"] {
        let source = format!(
            "X86 t {{ }} P0 | P1 ; L: {body} | MOV [y],$1 ; CMP [y],$0 | ; JE L | ; exists y=2"
        );
        let found = outcomes(&parsed(&source), Tso);
        assert_eq!((found.observation(), found.incomplete().is_some()), (None, true));
        let log = found.log().text();
        assert!(log.contains("Incomplete") && log.contains("\nUnknown\n"), "{log}");
    }
}

#[test]
fn a_forbidden_state_has_no_run_and_the_search_refutes_it() {
    let test = parsed(&format!("{SB} exists 0:EAX=0 /\\ 1:EAX=0"));
    let state = outcomes(&test, Tso).states().next().unwrap().clone();
    assert_eq!(outcomes(&test, Sc).run_to(&state), None);
    assert!(!can_hold(&test.model_text_for(&state).unwrap(), Sc));
}

#[test]
fn a_negated_list_of_states_splits_into_few_cases_that_mean_the_same() {
    let listed = (0..27)
        .filter(|it| it % 5 != 0)
        .map(|it| format!("x={} /\\ y={} /\\ z={}", it % 3, it / 3 % 3, it / 9));
    let test = parsed(&format!("{SB} exists not ({})", listed.collect::<Vec<_>>().join(" \\/ ")));
    let cases = test.condition.cases();
    assert!((2..30).contains(&cases.len()), "{}", cases.len());
    for state in (0..64).map(|it| FinalState(vec![it % 4, it / 4 % 4, it / 16])) {
        let split = Test { condition: Proposition::Or(cases.clone()), ..test.clone() };
        assert_eq!(split.satisfies(&state), test.satisfies(&state));
    }
}

#[test]
fn a_model_is_not_taken_for_a_test() {
    assert!(is_litmus("\u{feff}(* note *)\nx86_64 t") && is_litmus("Z80 t\n{ }\n P0 | P1 ;"));
    assert!(!is_litmus("(* X86 *) type t = P0 | P1") && !is_litmus("Type t = A") && !is_litmus(""));
}
