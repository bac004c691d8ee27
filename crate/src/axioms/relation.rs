//! Sets of events as bits, and relations as a set for each event.
//!
//! Invariant: a relation's row for `b` holds each `a` that it relates to `b`, since an event's
//! predecessors are known when it is made.

/// One bit for each event.
pub type Events = u128;

pub const MAX_EVENTS: usize = Events::BITS as usize;

pub fn bit(event: usize) -> Events {
    1 << event
}

/// The first `count` events.
pub fn first(count: usize) -> Events {
    if count == MAX_EVENTS { Events::MAX } else { bit(count) - 1 }
}

pub fn members(mut set: Events) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let event = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(event)
    })
}

/// All that the relation relates to any of these events.
#[inline]
pub fn before(relation: &[Events], events: Events) -> Events {
    // By halves, which is far quicker where a word has 64 bits or fewer.
    let mut found = 0;
    for (mut half, offset) in [(events as u64, 0), ((events >> 64) as u64, 64)] {
        while half != 0 {
            found |= relation[offset + half.trailing_zeros() as usize];
            half &= half - 1;
        }
    }
    found
}

/// Makes the relation transitive.
pub fn close(relation: &mut [Events]) {
    let sources = relation.iter().fold(0, |all, row| all | row);
    for middle in members(sources) {
        let (earlier, middle) = (relation[middle], bit(middle));
        if earlier != 0 {
            relation.iter_mut().filter(|row| **row & middle != 0).for_each(|row| *row |= earlier);
        }
    }
}

pub fn is_acyclic(relation: &[Events]) -> bool {
    let mut left = first(relation.len());
    loop {
        let was = left;
        for event in members(was) {
            if relation[event] & left == 0 {
                left &= !bit(event);
            }
        }
        if left == was {
            return left == 0;
        }
    }
}
