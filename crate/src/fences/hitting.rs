//! Minimal hitting sets, one conflict at a time (Berge's algorithm).

use std::collections::BTreeSet;

use super::SiteId;

pub type Set = BTreeSet<SiteId>;

/// The minimal hitting sets of `known` and `conflict` together that contain `set`, which is a
/// minimal hitting set of `known` and misses `conflict`. Two such sets never give the same one.
pub fn refine(set: &Set, conflict: &Set, known: &[&Set]) -> impl Iterator<Item = Set> {
    // A member is needed as long as it alone hits some conflict.
    let is_needed = |member, set: &Set| known.iter().any(|it| it.intersection(set).eq([member]));
    conflict.iter().filter_map(move |&added| {
        let mut larger = set.clone();
        larger.insert(added);
        set.iter().all(|member| is_needed(member, &larger)).then_some(larger)
    })
}
