//! Seeded fuzzing: any text gives a program whose model loads, or errors that point into it.
//!
//! `FENCEPOST_FUZZ` sets the number of rounds.

use crate::languages::program::{edit, is_program, load};
use crate::text::decode;
use crate::{random, samples};

const PIECES: &str = "( ) { } [ ] /* */ // , ; : ? . = == != < <= && || ! + - * % ++ += -> # 0 1 2 \
    9223372036854775807 x me other none N true choose() swap cas fetch_add min fence() await assert \
    assume if else while do for loop in others threads thread any break continue return goto start: \
    atomic critical final shared const enum void int bool é 😀 \u{0} \u{FEFF} \r";

/// Whether the text was accepted.
fn survives(source: &str) -> bool {
    let errors = match load(source) {
        Ok(program) => {
            assert!(is_program(source), "{source}");
            assert_eq!(program.model.transitions.len(), program.legend.steps.len(), "{source}");
            let stores =
                program.legend.steps.iter().filter(|it| it.action == crate::threads::Action::Store);
            let stores: Vec<_> = stores.map(|it| it.site.span).take(1).collect();
            let mut fenced = source.to_owned();
            for it in edit::edits(source, &stores) {
                fenced.replace_range(it.span.start..it.span.end, &it.insert);
            }
            return load(&fenced).map_err(|errors| panic!("{fenced}\n{errors:?}")).is_ok();
        }
        Err(errors) => errors,
    };
    assert!(!errors.is_empty(), "{source}");
    for error in errors {
        assert!(source.get(error.span.start..error.span.end).is_some(), "{source}\n{error:?}");
        assert!(!error.message.starts_with("its model"), "{source}\n{error:?}");
    }
    false
}

#[test]
fn damaged_programs_are_loaded_or_refused() {
    let (pieces, rounds) =
        (Vec::from_iter(PIECES.split(' ')), random::setting("FENCEPOST_FUZZ", 4_000));
    let seeds = samples::files(&samples::own("tests/cases/programs"), "fp");
    let accepted =
        (0..rounds).filter(|&seed| survives(&decode(&samples::damaged(seed, &seeds, &pieces))));
    assert!((1..rounds).contains(&(accepted.count() as u64)));
}
