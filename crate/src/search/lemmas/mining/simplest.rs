//! From demands that no row meets to the fewest and the loosest such.
//!
//! Each row fails some of the demands, and a lemma needs one of those for every row. So it is a
//! hitting set, and each row that refutes a try narrows the next.
//!
//! Invariant: no row meets the result, and all that meets the given demands does.

use super::feature::Feature;
use super::table::{Demand, Table};
use crate::memory::{Claim, Point};

/// Up to this many demands, and for this many tries, the search is for the very fewest.
const MAX_EXACT: usize = 5;
const MAX_TRIES: usize = 400;

pub fn simplest(table: &Table, demands: &[Demand]) -> Vec<Demand> {
    // That one number is below another is less often an accident than that it is so by one.
    let coarse = demands.iter().map(|&(at, answers)| (at, table.features[at].coarse(answers)));
    let coarse: Vec<Demand> = coarse.filter(|it| it.1 != table.features[it.0].all()).collect();
    let demands = if table.find(&coarse).is_none() { &coarse[..] } else { demands };
    let mut chosen = one_by_one(table, demands);
    if !table.shape.absences && demands.len() <= 128 {
        let mut search = Hitting { table, demands, failed: Vec::new(), tries: MAX_TRIES };
        chosen = (1..chosen.len().min(MAX_EXACT + 1))
            .find_map(|size| search.hit(0, 0, size))
            .unwrap_or(chosen);
    }
    // Sets of values go last: they can take in whatever the comparisons leave.
    for at in (0..chosen.len()).rev() {
        let (index, answers) = chosen.remove(at);
        let feature = table.features[index];
        let seen = table.answers(&chosen, &[(index, feature.all())]).map_or(0, |it| it[0]);
        let allowed = feature.all() & !seen;
        let is_flag = matches!(feature, Feature::Mark(..) | Feature::Absent(_));
        chosen
            .insert(at, (index, if is_flag { answers } else { feature.widened(answers, allowed) }));
    }
    anchor(table, demands, &mut chosen);
    chosen
}

/// A cube forgets what it says of a cell's buffered writes unless it also asks about that cell's
/// memory. So such a mark takes a demand on the cell with it.
fn anchor(table: &Table, demands: &[Demand], chosen: &mut Vec<Demand>) {
    for at in 0..chosen.len() {
        if let Feature::Mark(Point::Ahead(_, _, Claim::Lacks(cell)), _) =
            table.features[chosen[at].0]
        {
            let asks = |it: &&Demand| table.features[it.0].slots().any(|slot| slot == cell);
            if !chosen.iter().any(|it| asks(&it)) {
                chosen.extend(demands.iter().find(asks));
            }
        }
    }
}

/// Leaves out each demand that is not needed: the least telling first, and absences last.
fn one_by_one(table: &Table, demands: &[Demand]) -> Vec<Demand> {
    let mut order: Vec<Demand> = demands.iter().rev().copied().collect();
    order.sort_by_cached_key(|it| matches!(table.features[it.0], Feature::Absent(_)));
    let mut kept = demands.to_vec();
    for demand in order {
        let without: Vec<Demand> = kept.iter().copied().filter(|&it| it != demand).collect();
        if table.find(&without).is_none() {
            kept = without;
        }
    }
    kept
}

struct Hitting<'a> {
    table: &'a Table,
    demands: &'a [Demand],
    /// For each row met so far, the demands that it fails.
    failed: Vec<u128>,
    tries: usize,
}

impl Hitting<'_> {
    /// Extends `chosen` by up to `more` demands, none of them `barred`, until no row meets them.
    fn hit(&mut self, chosen: u128, mut barred: u128, more: usize) -> Option<Vec<Demand>> {
        crate::solver::effort::spend(4 + self.failed.len() / 2);
        let (table, demands) = (self.table, self.demands);
        let within = |set: u128| (0..demands.len()).filter(move |at| set >> at & 1 == 1);
        let missed = self.failed.iter().filter(|&set| set & chosen == 0);
        let needed = match missed.min_by_key(|&set| (set & !barred).count_ones()) {
            Some(&set) => set,
            None => {
                self.tries = self.tries.checked_sub(1)?;
                let own: Vec<Demand> = within(chosen).map(|at| demands[at]).collect();
                let Some(row) = table.find(&own) else { return Some(own) };
                let fails = |set, &demand| set << 1 | u128::from(!table.meets(row, demand));
                self.failed.push(demands.iter().rev().fold(0, fails));
                self.failed[self.failed.len() - 1]
            }
        };
        within(if more == 0 || self.tries == 0 { 0 } else { needed & !barred }).find_map(|at| {
            barred |= 1 << at;
            self.hit(chosen | 1 << at, barred, more - 1)
        })
    }
}
