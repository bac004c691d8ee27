//! Equality and order on processes and abstract values: a union-find, and a closed order on its
//! classes.
//!
//! Invariant: both sorts are infinite and the order is dense, so comparisons are satisfiable
//! unless they merge two processes, merge what must differ, or put a class below itself.

use smallvec::SmallVec;

use super::{Compare, Relation, Slot, effort};

#[derive(Debug, Default)]
pub struct Classes {
    /// Sorted, so processes come last.
    slots: SmallVec<[Slot; 16]>,
    /// A class's root is its last member, and so its process if it has one.
    parent: SmallVec<[u16; 16]>,
    /// How each root relates to each other, row by row.
    relations: SmallVec<[Relation; 256]>,
}

impl Classes {
    /// `None` if the comparisons contradict each other.
    pub fn new(compares: &[Compare]) -> Option<Classes> {
        let mut slots: SmallVec<_> = compares.iter().flat_map(|it| [it.left, it.right]).collect();
        slots.sort();
        slots.dedup();
        let parent = (0..slots.len() as u16).collect();
        let mut classes = Classes { slots, parent, relations: SmallVec::new() };
        for compare in compares.iter().filter(|it| it.relation == Relation::EQ) {
            classes.union(classes.root(compare.left)?, classes.root(compare.right)?)?;
        }
        // `a <= b <= a` makes two classes one, after which the order must be closed afresh.
        while let Some((a, b)) = classes.close(compares)? {
            classes.union(a, b)?;
        }
        Some(classes)
    }

    /// All that is known of how `left` compares with `right`.
    pub fn relation(&self, left: Slot, right: Slot) -> Relation {
        match (self.root(left), self.root(right)) {
            (Some(a), Some(b)) => self.between(a, b),
            _ if self.representative(left).is_process()
                && self.representative(right).is_process() =>
            {
                Relation::NE
            }
            _ => Relation::ANY,
        }
    }

    /// One slot for all that equal `slot`: their process, if they have one.
    pub fn representative(&self, slot: Slot) -> Slot {
        self.root(slot).map_or(slot, |root| self.slots[root])
    }

    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    fn root(&self, slot: Slot) -> Option<usize> {
        let mut at = self.slots.binary_search(&slot).ok()?;
        while usize::from(self.parent[at]) != at {
            at = self.parent[at].into();
        }
        Some(at)
    }

    fn union(&mut self, a: usize, b: usize) -> Option<()> {
        let (low, high) = (a.min(b), a.max(b));
        self.parent[low] = high as u16;
        (low == high || !self.slots[low].is_process()).then_some(())
    }

    fn between(&self, a: usize, b: usize) -> Relation {
        self.relations[a * self.slots.len() + b]
    }

    fn narrow(&mut self, a: usize, b: usize, relation: Relation) -> Option<()> {
        let (size, both) = (self.slots.len(), self.between(a, b).and(relation));
        self.relations[a * size + b] = both;
        self.relations[b * size + a] = both.flipped();
        (both != Relation::NEVER).then_some(())
    }

    /// Fills in the relations between roots. Returns two that turn out equal, if there are any.
    fn close(&mut self, compares: &[Compare]) -> Option<Option<(usize, usize)>> {
        let size = self.slots.len();
        effort::spend(20 + size * size);
        self.relations = SmallVec::from_elem(Relation::ANY, size * size);
        let roots: SmallVec<[usize; 16]> =
            (0..size).filter(|&at| usize::from(self.parent[at]) == at).collect();
        for &a in &roots {
            self.narrow(a, a, Relation::EQ)?;
            if self.slots[a].is_process() {
                (a + 1..size).try_for_each(|b| self.narrow(a, b, Relation::NE))?;
            }
        }
        for compare in compares {
            self.narrow(self.root(compare.left)?, self.root(compare.right)?, compare.relation)?;
        }
        if compares.iter().all(|it| matches!(it.relation, Relation::EQ | Relation::NE)) {
            return Some(None);
        }
        for &via in &roots {
            for &a in &roots {
                let first = self.between(a, via);
                for &b in roots.iter().filter(|_| a != via && first.implies(Relation::LE)) {
                    let second = self.between(via, b);
                    if second.implies(Relation::LE) {
                        let strict = first == Relation::LT || second == Relation::LT;
                        self.narrow(a, b, if strict { Relation::LT } else { Relation::LE })?;
                    }
                }
            }
        }
        let mut pairs = roots.iter().flat_map(|&a| roots.iter().map(move |&b| (a, b)));
        Some(pairs.find(|&(a, b)| a < b && self.between(a, b) == Relation::EQ))
    }
}
