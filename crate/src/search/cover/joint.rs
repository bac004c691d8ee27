//! Several visited cubes that cover a new one together.
//!
//! Each near miss covers the part of the cube where its open literals hold. Together they cover it
//! if no state of the cube escapes them all, which a small DPLL search decides.
//!
//! Invariant: running out of splits means "not covered".

use super::subsumption::Partial;
use crate::solver::{Conjunction, Contradiction, Entailment, Fact, Literal, Truth, effort};

const MAX_SPLITS: u32 = 24;

/// The covers that it took, if `partials` leave no state of `values` uncovered.
pub fn joint_cover(values: &Conjunction, partials: Vec<Partial>) -> Option<Vec<Partial>> {
    let mut refutation =
        Refutation { partials: &partials, used: vec![false; partials.len()], splits: MAX_SPLITS };
    let all = (0..partials.len()).collect();
    if partials.len() < 2 || !refutation.leaves_nothing(values.clone(), all) {
        return None;
    }
    let used = refutation.used;
    Some(partials.into_iter().zip(used).filter(|it| it.1).map(|it| it.0).collect())
}

struct Refutation<'a> {
    partials: &'a [Partial],
    used: Vec<bool>,
    splits: u32,
}

/// Whether `values` certainly has no solution once it has `literal` too.
fn is_emptied(values: &mut Conjunction, literal: Literal) -> bool {
    let relational = !matches!(literal, Literal::In(..));
    let added = values.add(Fact::Literal(literal));
    let checked = added.and_then(|()| if relational { values.check() } else { Ok(()) });
    checked.is_err_and(|it| it != Contradiction::Overflow)
}

impl Refutation<'_> {
    fn leaves_nothing(&mut self, mut values: Conjunction, mut candidates: Vec<usize>) -> bool {
        loop {
            effort::spend(30 + 15 * candidates.len());
            let facts = Entailment::new(&values);
            let (mut units, mut choices) = (Vec::new(), Vec::new());
            'partials: for index in std::mem::take(&mut candidates) {
                let mut open = Vec::new();
                for literal in &self.partials[index].open {
                    match facts.of(literal) {
                        Truth::True => {}
                        Truth::False => continue 'partials,
                        Truth::Open => open.push(literal),
                    }
                }
                match open[..] {
                    [] => {
                        self.used[index] = true;
                        return true;
                    }
                    [only] => units.push((index, only)),
                    _ => {
                        choices.extend(open);
                        candidates.push(index);
                    }
                }
            }
            if units.is_empty() {
                return self.split(values, candidates, &choices);
            }
            for (index, literal) in units {
                self.used[index] = true;
                if literal.negated().is_ok_and(|escape| is_emptied(&mut values, escape)) {
                    return true;
                }
            }
        }
    }

    /// Tries a literal both ways, if another one pulls its slot in another direction.
    fn split(&mut self, values: Conjunction, candidates: Vec<usize>, choices: &[&Literal]) -> bool {
        let contested = |a: &&&Literal| choices.iter().any(|b| *a != b && a.slots().eq(b.slots()));
        let Some(&literal) = choices.iter().find(contested).filter(|_| self.splits > 0) else {
            return false;
        };
        let Ok(negation) = literal.negated() else { return false };
        self.splits -= 1;
        [negation, literal.clone()].into_iter().all(|side| {
            let mut half = values.clone();
            is_emptied(&mut half, side) || self.leaves_nothing(half, candidates.clone())
        })
    }
}
