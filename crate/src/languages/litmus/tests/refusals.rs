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
    refused("AArch64 MP { 0:X1=x; } P0 ; LDR W0,[X1] ;", "AArch64", "architecture `AArch64`");
    refused(&intel("SFENCE"), "SFENCE", "instruction `SFENCE`");
    refused(&att("leaq 8(%rax,%rbx,4),%rcx"), "leaq", "instruction `leaq`");
    refused(&att("lock xaddq %rax,(x)"), "xaddq", "instruction `xaddq`");
}

#[test]
fn mixed_size_access_is_named() {
    refused(&att("movb $1,(x)"), "movb", "mixed-size");
    refused(&att("movl $1,4(x)"), "4(x)", "mixed-size");
    refused(&att("movq $1,(x) ;\nmov (x),%eax"), "(x)", "32 bits here and 64 elsewhere");
    for part in ["AL", "AH", "BX", "SI", "SIL", "R8W"] {
        refused(&intel(&format!("MOV {part},[x]")), part, "mixed-size");
    }
}

#[test]
fn a_malformed_instruction_is_pointed_at() {
    refused(&intel("MOV $1,[x]"), "MOV $1,[x]", "number as its destination");
    refused(&intel("MOV [x],[y]"), "MOV [x],[y]", "two operands in memory");
    refused(&intel("MOV [x]"), "MOV [x]", "takes two operands");
    refused(&intel("MOV EXA,[x]"), "EXA", "not a register");
    refused(&intel("XCHG [x],$1"), "XCHG [x],$1", "needs a register");
    refused(&intel("LOCK MOV [x],$1"), "LOCK MOV [x],$1", "cannot be locked");
    refused(&intel("MOV EAX,[EBX]"), "EBX", "does not start with an address");
    refused(&intel("INC ESI"), "ESI", "address as a value");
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
fn several_errors_are_reported_in_one_go() {
    assert_eq!(Test::parse(&intel("PAUSE ;\nMOV EXA,$1 ;\nJMP Nowhere")).unwrap_err().len(), 3);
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
