//! Long runs of stores with `SFENCE` among them: the PSO search against the machine, state by state.

use MemoryModel::{Pso, Tso};
use fastrand::Rng;

use super::*;

/// One thread that mostly stores, and one that mostly loads. Each store has a value of its own.
fn generate(rng: &mut Rng) -> String {
    let (mut shown, mut stores) = (Vec::new(), 0);
    let mut column = |thread: usize, length: usize| {
        let mut code = Vec::new();
        for register in &["EAX", "EBX", "ECX", "EDX"][..length] {
            let cell = rng.choice(["x", "y", "z"]).unwrap();
            code.extend((!code.is_empty() && rng.u8(..5) < 2).then(|| "SFENCE".to_owned()));
            if (rng.u8(..6) == 0) == (thread == 0) {
                shown.push(format!("{thread}:{register}"));
                code.push(format!("MOV {register},[{cell}]"));
            } else {
                stores += 1;
                code.push(format!("MOV [{cell}],${stores}"));
            }
        }
        code
    };
    let (writer, reader) = (column(0, 4), column(1, 3));
    let rows = writer.iter().map(|it| format!("{it} | ;\n"));
    let rows: String = rows.chain(reader.iter().map(|it| format!("| {it} ;\n"))).collect();
    shown.extend(rng.bool().then(|| "x; y; z".to_owned()));
    // The writer issues all before the reader begins. Otherwise a run could nearly always put each
    // store off until the earlier ones have landed, and no fence would stand in any buffer.
    let (start, end) = ("| LOCK INC [go] ;", "MOV EDI,[go] | ;");
    format!(
        "X86 t {{ }} P0 | P1 ; {start}\n{rows}{end} locations [{}] filter 0:EDI=0",
        shown.join("; ")
    )
}

#[test]
fn the_search_finds_each_state_that_store_fences_allow_and_refutes_the_others() {
    let (mut allowed, mut forbidden, mut refuted) = (0, 0, 0);
    for seed in 0..crate::random::setting("FENCEPOST_FUZZ", 300) {
        let mut rng = Rng::with_seed(seed);
        let source = generate(&mut rng);
        let test = parsed(&source);
        let (in_order, fenced) = (outcomes(&test, Tso), outcomes(&test, Pso));
        let unfenced = outcomes(&parsed(&source.replace("SFENCE", "NOP")), Pso);
        for state in unfenced.states().filter(|it| !in_order.allows(it) || rng.u8(..3) == 0) {
            let found = verdict(&test.model_text_for(state).unwrap(), Pso);
            let is_found = matches!(found, Verdict::Unsafe(_));
            assert_eq!(is_found, fenced.allows(state), "{source}\n{}", test.state_text(state));
            allowed += usize::from(is_found);
            forbidden += usize::from(!is_found);
            refuted += usize::from(found == Verdict::Safe);
        }
    }
    println!("{allowed} states are allowed, and {refuted} of {forbidden} others are refuted");
    assert!(allowed.min(forbidden) > 30 && refuted > forbidden * 9 / 10);
}

#[test]
fn a_store_that_has_landed_says_nothing_of_those_behind_a_later_fence() {
    // P0 sees the other's store to x, so its own has landed, while z and y are still in its buffer.
    let test = parsed(
        "X86 t { }  P0 | P1 ;
         MOV [x],$1   | LOCK INC [w]  ;
         MOV [z],$1   | MOV [x],$2    ;
         SFENCE       | LOCK INC [go] ;
         MOV [y],$1   | MOV EAX,[z]   ;
         MOV EAX,[w]  | ;
         MOV EBX,[x]  | ;
         MOV ECX,[go] | ;
         exists (0:EAX=0 /\\ 0:EBX=2 /\\ 0:ECX=0 /\\ 1:EAX=0)",
    );
    for state in outcomes(&test, Pso).states() {
        let found = verdict(&test.model_text_for(state).unwrap(), Pso);
        assert!(matches!(found, Verdict::Unsafe(_)), "{}", test.state_text(state));
    }
}
