//! Seeded mutations of real tests: each is refused with a place, or becomes a model that loads.

use fastrand::Rng;

use super::*;
use crate::samples;

const SPLINTERS: &str = "( ) [ ] { } (* *) << >> | ; , : = => /\\ \\/ ~ \" $ % - 0 1: P0 P1: x EAX %rax \
    %r8d L0: JNE JMP L0 LOCK XCHG CMPXCHG ADD INC CMP MOV movl exists forall filter locations not \
    true with XOR AND XADD RET movb %al %x0 (%rsp) uint8_t int64_t [2] * + & -9223372036854775808 \
    9223372036854775807 -9223372036854775807 0x é 😀 \u{a0} \r \n";

fn mutate(rng: &mut Rng, source: &str) -> String {
    let mut tokens: Vec<_> = source.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
    let splinters: Vec<_> = SPLINTERS.split(' ').collect();
    for _ in 0..rng.usize(1..4) {
        let [at, other] = [(); 2].map(|()| rng.usize(..tokens.len()));
        let splinter = rng.choice(&splinters).unwrap();
        match rng.u8(..5) {
            0 => tokens[at] = "",
            1 => tokens[at] = tokens[other],
            2 => tokens.insert(at, splinter),
            3 => drop(tokens.splice(at..=at, [splinter, " "])),
            _ => tokens.truncate(at.max(other) + 1),
        }
    }
    tokens.concat()
}

#[test]
fn no_mutation_of_a_test_panics_or_gives_a_model_that_does_not_load() {
    let folders = ["tests/cases", "tests/cases/as-written", "examples"].map(samples::own);
    let sources: Vec<_> = folders.iter().flat_map(|it| samples::files(it, "litmus")).collect();
    let rounds = crate::random::setting("FENCEPOST_FUZZ", 20_000);
    let mut accepted = 0;
    for mut rng in (0..rounds).map(Rng::with_seed) {
        let original = &rng.choice(&sources).unwrap().1;
        let source = mutate(&mut rng, original);
        is_litmus(&source);
        match Test::parse(&source) {
            Err(errors) => {
                let placed = |it: &Diagnostic| source.get(it.span.start..it.span.end).is_some();
                assert!(errors.iter().all(|it| placed(it) && !it.message.is_empty()), "{source}");
            }
            Ok(test) => {
                accepted += 1;
                let text =
                    test.model_text().unwrap_or_else(|errors| panic!("{source}\n{errors:?}"));
                load(&text).unwrap_or_else(|errors| panic!("{source}\n{text}\n{errors:?}"));
                Outcomes::new(&test, MemoryModel::Pso).unwrap().advance(20);
            }
        }
    }
    assert!(accepted > rounds / 20, "only {accepted} mutations got past the parser");
}
