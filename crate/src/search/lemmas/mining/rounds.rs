//! Finding quotas: a counter that, whenever it is above 0, is the number of processes in some states
//! of the present round.

use rustc_hash::FxHashSet;

use super::states::{Sample, UNREAD};
use super::vocabulary::Vocabulary;
use super::weights::{eliminate, solved};
use crate::model::{Process, Sort};
use crate::search::lemmas::counting::Count;
use crate::search::lemmas::locals::is_local;
use crate::search::lemmas::quota::{Quota, Round};
use crate::solver::{Slot, effort};

/// How many counters, and how many ways to tell the round, are tried.
const MAX_COUNTERS: usize = 4;
const MAX_ROUNDS: usize = 6;
/// How many states of each instance are looked at.
const MAX_STATES: usize = 1_500;

/// For the counters that none of `counts` is for.
pub fn quotas(words: &Vocabulary, samples: &[Sample], counts: &[Count]) -> Vec<Quota> {
    let Vocabulary { system, arrays, .. } = words;
    let declared = |cell: Slot| &system.model.vars[cell.var()];
    let control = arrays.0.iter().rev().max_by_key(|it| it.universe());
    let Some(&cell) = control.filter(|_| !system.pinned) else { return Vec::new() };
    let shared = || words.cells(0).filter(|&it| !declared(it).constant);
    let own = words.cells(1).filter(|&it| it != cell && is_local(system, it.var()));
    let rounds = own.flat_map(|own| shared().map(move |shared| Round { own, shared }));
    let rounds: Vec<Round> = rounds
        .filter(|it| {
            declared(it.own).sort == declared(it.shared).sort && words.are_kin(it.own, it.shared)
        })
        .take(MAX_ROUNDS)
        .collect();
    let is_left = |it: &Slot| {
        declared(*it).sort == Sort::Int && counts.iter().all(|count| count.terms[0].0 != *it)
    };
    let quota = |counter: Slot| {
        let down = system.sys_procs().map(|size| vec![(counter, -1), (size, 1)]);
        [vec![(counter, 1)]].into_iter().chain(down).find_map(|terms| {
            let mut rounds = rounds.iter().filter(|it| it.shared != counter);
            rounds.find_map(|&round| {
                let counted = counted(&terms, cell, round, samples)?;
                Some(Quota { terms: terms.clone(), cell, round, counted })
            })
        })
    };
    shared().filter(is_left).take(MAX_COUNTERS).filter_map(quota).collect()
}

/// Solves for a weight for each value of `cell`, in the round and out of it. Each must be 0 or 1.
fn counted(
    terms: &[(Slot, i64)],
    cell: Slot,
    round: Round,
    samples: &[Sample],
) -> Option<[u64; 2]> {
    let size = cell.universe().count_ones() as usize;
    let (mut pivots, mut seen) = (vec![None; 2 * size + 1], FxHashSet::default());
    for sample in samples {
        for state in sample.states().step_by(1 + sample.rambler.states.len() / MAX_STATES) {
            effort::spend(40);
            let value = |cell: Slot| Some(sample.value(state, cell)).filter(|&it| it != UNREAD);
            let mut row = vec![0; 2 * size];
            for process in 0..sample.rambler.processes() as Process {
                let is_in_round = value(round.own.renamed(&[process])) == value(round.shared);
                let at = value(cell.renamed(&[process])).unwrap_or(0) as usize;
                row[usize::from(is_in_round) * size + at] += 1;
            }
            let total = terms
                .iter()
                .try_fold(0_i64, |sum, it| sum.checked_add(value(it.0)?.checked_mul(it.1)?));
            row.extend(total.filter(|&it| it > 0));
            if row.len() > 2 * size && seen.insert(row.clone()) {
                effort::spend(row.len() * row.len() / 4);
                eliminate(&mut pivots, row.into_iter().map(|it| it as f64).collect());
                pivots[2 * size].is_none().then_some(())?;
            }
        }
    }
    let weights =
        solved(&pivots, 2 * size).filter(|all| all.iter().all(|it| (0..=1).contains(it)))?;
    let set = |half: &[i64]| half.iter().rev().fold(0, |set, &it| set << 1 | it as u64);
    Some([set(&weights[..size]), set(&weights[size..])]).filter(|it| it[0] != it[1])
}
