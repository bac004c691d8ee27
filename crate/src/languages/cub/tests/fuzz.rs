//! Seeded fuzzing: any text gives a model that prints back, or errors that point into it.
//!
//! `FENCEPOST_FUZZ` sets the number of rounds.

use fastrand::Rng;

use super::{WEAK, assert_prints_back};
use crate::languages::cub::load;
use crate::text::{Position, decode};
use crate::{random, samples};

const PIECES: &str = "( ) { } [ ] (* *) , ; : := = <> < <= => <=> && || | _ . ? @ + - * # #1 #9 0 1 \
    0.5 99999999999999999999 p q j X PC[p] Flag[j] p@X True true not if then else case let in fence() \
    forall exists_other requires transition unsafe init invariant predicate type weak var array const \
    proc int real number_procs // == é 😀 \u{0} \u{FEFF}";

fn rounds() -> u64 {
    random::setting("FENCEPOST_FUZZ", 4_000)
}

/// Whether the text was accepted.
fn survives(source: &str) -> bool {
    let Err(errors) = load(source).map(|model| assert_prints_back(&model)) else { return true };
    assert!(!errors.is_empty(), "{source}");
    for error in errors {
        assert!(source.get(error.span.start..error.span.end).is_some(), "{source}\n{error:?}");
        assert!(Position::of(source, error.span.end).utf16 <= source.len());
    }
    false
}

#[test]
fn damaged_models_are_loaded_or_refused() {
    let pieces: Vec<_> = PIECES.split(' ').collect();
    let seeds =
        ["tests/cases", "examples"].map(|it| samples::files(&samples::own(it), "cub")).concat();
    let accepted =
        (0..rounds()).filter(|&seed| survives(&decode(&samples::damaged(seed, &seeds, &pieces))));
    assert!((1..rounds()).contains(&(accepted.count() as u64)));
}

#[test]
fn noise_is_refused() {
    let pieces: Vec<_> = PIECES.split(' ').collect();
    for mut rng in (0..rounds()).map(Rng::with_seed) {
        let words: Vec<_> = (0..rng.usize(..30)).map(|_| *rng.choice(&pieces).unwrap()).collect();
        let bytes: Vec<_> = (0..rng.usize(..30))
            .map(|_| rng.choice([0, 0xD8, 0xFE, 0xFF, b'(']).unwrap())
            .collect();
        assert!(!survives(&words.join(" ")) && !survives(&decode(&bytes)));
    }
}

/// Fills each `F` of a random form with a formula, and each `T` with a term.
fn grow(rng: &mut Rng, symbol: char, depth: u32) -> String {
    let (leaves, forms): (&[&str], &[&str]) = match symbol {
        'F' => (
            &[
                "true",
                "false",
                "p < q",
                "PC[p] = Idle",
                "R > 0.125",
                "q = #1",
                "Kind[q] = Row[p, q]",
            ],
            &[
                "T = T",
                "T <= T",
                "not F",
                "(F)",
                "F && F",
                "F || F",
                "F => F",
                "F <=> F",
                "twice(F, T)",
                "if F then F else F",
                "forall q. F",
                "exists i <> q. F",
                "forall_other i <> q. F",
            ],
        ),
        'T' => (&["X", "Y", "0", "7"], &["T + T", "T - T", "-T", "2 * T", "(T)"]),
        _ => return symbol.to_string(),
    };
    let form = *rng.choice(if depth == 0 { leaves } else { forms }).unwrap();
    let mut fill = |symbol| {
        let depth = rng.u32(..depth.max(1));
        grow(rng, symbol, depth)
    };
    form.chars().map(&mut fill).collect()
}

#[test]
fn random_formulas_print_back() {
    for mut rng in (0..rounds() / 4).map(Rng::with_seed) {
        let [guard, condition, value] = ['F', 'F', 'T'].map(|it| grow(&mut rng, it, 5));
        let source = format!(
            "{WEAK} predicate twice(f, t) {{ f || exists q. t > 0 && not f }}
             transition t ([p] q) requires {{ {guard} }} {{ X := case | {condition} : {value} }}"
        );
        assert!(survives(&source), "{source}");
    }
}
