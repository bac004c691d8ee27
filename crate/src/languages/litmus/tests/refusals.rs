//! What is not supported, or not well formed, is named and pointed at.

use super::*;

#[track_caller]
fn refused(source: &str, at: &str, message: &str) {
    let errors = Test::parse(source).expect_err(source);
    let Diagnostic { span, message: said, .. } = &errors[0];
    assert!(said.contains(message), "{said}");
    assert_eq!(&source[span.start..span.end], at, "{said}");
}

fn intel(code: &str) -> String {
    format!("X86 t {{ 0:ESI=x }}\nP0 ;\n{code} ;\nexists x=1")
}

fn att(code: &str) -> String {
    format!("X86_64 t {{ }}\nP0 ;\n{code} ;\nexists x=1")
}

#[test]
fn another_architecture_or_instruction_is_named() {
    refused("RISCV MP { 0:x6=x; } P0 ; lw x5,0(x6) ;", "RISCV", "architecture `RISCV`");
    refused(&intel("MOVNTI [x],EAX"), "MOVNTI", "instruction `MOVNTI`");
    refused(&intel("CLFLUSH [x]"), "CLFLUSH", "instruction `CLFLUSH`");
    refused(&att("leaq 8(%rax,%rbx,4),%rcx"), "leaq", "instruction `leaq`");
    refused(&att("lock btsq $1,(x)"), "btsq", "instruction `btsq`");
}

#[test]
fn mixed_size_access_is_named() {
    refused(&att("movb $1,(x) ; movw $1,x"), "x", "16 bits here and 8 elsewhere");
    refused(&intel("MOV [x],$1 ; MOV AL,[ESI]"), "[ESI]", "8 bits here and 32 elsewhere");
    refused(&intel("MOV AL,[ESI+1]"), "[ESI+1]", "mixed-size");
    refused("X86_64 t { int v[2] } P0 ; movq $1,(v) ;", "(v)", "reaches into another cell");
    refused(&att("movq $1,(%rsp) ; movl $1,4(%rsp)"), "4(%rsp)", "reaches into another cell");
    refused(&att("movl $1,4(x)"), "4(x)", "mixed-size");
    refused(&att("movq $1,(x) ;\nmov (x),%eax"), "(x)", "32 bits here and 64 elsewhere");
    refused(&intel("MOV AH,[x]"), "AH", "mixed-size");
}

#[test]
fn a_malformed_instruction_is_pointed_at() {
    refused(&intel("MOV $1,[x]"), "MOV $1,[x]", "number as its destination");
    refused(&intel("MOV [x],[y]"), "MOV [x],[y]", "two operands in memory");
    refused(&intel("MOV [x]"), "MOV [x]", "takes two operands");
    refused(&intel("MOV EXA,[x]"), "EXA", "not a register");
    refused(&intel("XCHG [x],$1"), "XCHG [x],$1", "needs a register");
    refused(&intel("LOCK MOV [x],$1"), "LOCK MOV [x],$1", "cannot be locked");
    refused(&intel("MOV EAX,[EBX]"), "[EBX]", "never the address");
    refused(&intel("MOV EAX,[x+400]"), "[x+400]", "outside every location");
    refused(&intel("MOV EAX,[x+EBX*3]"), "[x+EBX*3]", "not an address");
    refused(&intel("MOV AL,EBX"), "MOV AL,EBX", "two sizes");
    refused(&intel("LOCK TEST [x],$1"), "LOCK TEST [x],$1", "cannot be locked");
    refused(&intel("LOCK OR EAX,[x]"), "LOCK OR EAX,[x]", "cannot be locked");
    refused(&att("cmpl %eax,$1"), "cmpl %eax,$1", "number as its destination");
    refused(&att("movl $1,%rxa"), "%rxa", "not a register");
    refused(
        &intel("L: INC EAX ; DEC EBX ; AND EAX,EBX ; ADD EAX,EBX ; JMP L"),
        "AND EAX,EBX",
        "more values",
    );
    refused(&intel("Loop: JMP Lop"), "Lop", "no label");
    refused(&intel("L: L:"), "L", "stands twice");
    refused(&intel("MOV [x],$99999999999999999999"), "99999999999999999999", "too large");
}

#[test]
fn a_malformed_frame_is_pointed_at() {
    refused("X86 t P0 | P1 ;", "P0", "expected `{`");
    refused("X86 t { x=; }", ";", "expected a value");
    refused("X86 t { } P0 | P2 ;", "P2", "expected `P1`");
    refused("X86 t { } P0 | P1 ; NOP ;", "NOP ;", "expected 2 columns");
    refused(&intel("MOV [x],$1\nMOV [y],$1"), "MOV", "`;` to end the row");
    refused("X86 t { } P0 ; exists (1:EAX=0)", "1", "no thread `1`");
    refused("X86 t { } P0 ; exists (EAX=0)", "EAX", "needs its thread");
    refused("X86 t { } P0 ; exists (x=1 && y=1)", "&", "`/\\`");
    refused("X86 t { } P0 ; exists (x=1", "", "the test ends here");
    refused("X86 t (* (* *) { }", "(*", "never closed");
}

#[test]
fn a_log_a_number_as_destination_and_a_second_start_value_each_get_one_error() {
    let case = |name| {
        std::fs::read_to_string(crate::samples::own("tests/cases/as-written").join(name)).unwrap()
    };
    for (source, cause) in [
        (case("pasted_log.litmus"), "log of a litmus7"),
        ("Test t Allowed\nStates 1\nx=1;\nOk".into(), "log of a litmus7"),
        (intel("NOP") + "\nGenerated assembler\n#START _litmus_P0", "log of a litmus7"),
        (case("number_as_destination.litmus"), "number as its destination"),
        (case("started_twice.litmus"), "start value twice"),
        ("X86_64 t { 0:rax=1; 0:eax=x } P0 ;".into(), "start value twice"),
        ("X86_64 t { int v[2]={1,2}; v[1]=3 } P0 ;".into(), "start value twice"),
    ] {
        let errors = Test::parse(&source).unwrap_err();
        assert!(
            is_litmus(&source) && errors.len() == 1 && errors[0].message.contains(cause),
            "{errors:?}"
        );
    }
}

#[test]
fn several_errors_are_reported_in_one_go() {
    assert_eq!(Test::parse(&intel("CPUID ;\nMOV EXA,$1 ;\nJMP Nowhere")).unwrap_err().len(), 3);
}

#[test]
fn a_test_past_a_limit_is_refused() {
    for opener in ["(", "not ", "x=1 => "] {
        refused(
            &format!("X86 t {{ }} P0 ; exists {}x=1", opener.repeat(100_000)),
            "",
            "nests more",
        );
    }
    refused(&intel(&["NOP"; 1_000].join(";")), "NOP", "up to 200 instructions");
    let names: Vec<_> = (0..40).map(|nth| format!("P{nth}")).collect();
    refused(&format!("X86 t {{ }} {} ;", names.join("|")), "P32", "up to 32 threads");
}
