//! Whole models that use a remainder, or a value as an index.

use std::fs;

use fencepost::MemoryModel::{self, Pso, Sc, Tso};
use fencepost::{Options, Verdict, check};

use crate::samples;

fn verdict(source: &str, memory: MemoryModel) -> Verdict {
    check(source, &Options::new(memory)).unwrap().verdict
}

fn assert_proved_and_fenced(name: &str) {
    let source = fs::read_to_string(samples::own(&format!("tests/models/{name}.cub"))).unwrap();
    for memory in [Sc, Tso, Pso] {
        assert_eq!(verdict(&source, memory), Verdict::Safe, "{memory}");
    }
    assert_eq!(verdict(&source.replace("fence()", "true"), Pso), Verdict::Unsafe);
}

#[test]
fn a_seqlock_whose_count_has_no_bound_is_proved_and_needs_its_fences_under_pso() {
    assert_proved_and_fenced("seqlock");
}

#[test]
fn a_ring_buffer_is_proved_and_needs_its_fence_under_pso() {
    assert_proved_and_fenced("ring_buffer");
}

#[test]
fn a_transition_with_a_value_for_an_index_is_one_transition_to_fences_and_warnings() {
    let source = fs::read_to_string(samples::own("tests/cases/index_hands_over.cub")).unwrap();
    let repair = fencepost::fences(&source, &Options::new(Pso)).unwrap();
    assert_eq!((repair.fence_sets, repair.complete), (vec![vec!["pass".to_owned()]], true));
    assert_eq!(check(&source, &Options::new(Tso)).unwrap().warnings, [""; 0]);
}

#[test]
fn the_search_alone_knows_each_remainder_in_every_lap() {
    let mut options = Options::new(Sc);
    options.plain = true;
    for modulus in [3, 8, 9, 65_536_i64] {
        for start in (-3..4).flat_map(|lap| [-1, 0, 2].map(|it| lap * modulus + it)) {
            let remainder = start.rem_euclid(modulus);
            for (bad, expected) in
                [("=", Verdict::Unsafe), ("<>", Verdict::Safe), (">", Verdict::Safe)]
            {
                let source = format!(
                    "var X : int  var Y : int  var Done : bool  init {{ X = {start} && Done = False }}
                     unsafe {{ Done = True && Y {bad} {remainder} }}
                     transition divide () requires {{ Done = False }} {{ Y := X % {modulus}; Done := True }}"
                );
                let found = check(&source, &options).unwrap().verdict;
                // Far from 0, a large modulus is exact only under `=`.
                let is_loose =
                    modulus > 8 && bad != "=" && !(-modulus..2 * modulus).contains(&start);
                assert!(found == expected || is_loose && found == Verdict::Unknown, "{source}");
            }
        }
    }
}

#[test]
fn a_value_for_an_index_is_not_warned_of_as_an_exists() {
    let source = fs::read_to_string(samples::own("tests/cases/index_is_the_actor.cub")).unwrap();
    let warnings = |source: &str| check(source, &Options::new(Sc)).unwrap().warnings.len();
    let spelt_out = source.replace("Hit[Self[p]] = True", "exists q. Self[p] = q && Hit[q] = True");
    assert_eq!((warnings(&source), warnings(&spelt_out)), (0, 1));
}
