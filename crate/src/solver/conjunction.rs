//! A conjunction of literals: the part of a cube that speaks of values.
//!
//! Invariant: it has one domain for a finite slot and one comparison for a pair of slots, both
//! sorted. Adding a literal catches a direct contradiction; [`Conjunction::check`] catches the rest.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::arithmetic::{self, Outcome};
use super::congruence::{self, Congruence};
use super::equality::Classes;
use super::{Compare, Fact, Linear, Literal, Operand, Overflow, Relation, Slot, Theory, ValueSet};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Conjunction {
    pub(super) domains: Vec<(Slot, ValueSet)>,
    pub(super) compares: Vec<Compare>,
    pub(super) linears: Vec<Linear>,
    pub(super) congruences: Vec<Congruence>,
}

/// Why a conjunction could not take a literal.
#[derive(Clone, Debug, PartialEq)]
pub enum Contradiction {
    /// The fact is false, or it contradicts what is there.
    Fact(Fact),
    /// After `slot := value`, this literal cannot hold.
    Substitution {
        literal: Box<Literal>,
        slot: Slot,
        value: Box<Operand>,
    },
    /// The literals have no solution together.
    Unsatisfiable,
    Overflow,
}

impl From<Overflow> for Contradiction {
    fn from(_: Overflow) -> Self {
        Contradiction::Overflow
    }
}

impl Conjunction {
    pub fn len(&self) -> usize {
        self.domains.len() + self.compares.len() + self.linears.len() + self.congruences.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.domains[..])
            + size_of_val(&self.compares[..])
            + size_of_val(&self.linears[..])
            + size_of_val(&self.congruences[..])
    }

    pub fn domains(&self) -> &[(Slot, ValueSet)] {
        &self.domains
    }

    pub fn literals(&self) -> impl Iterator<Item = Literal> + '_ {
        let domains = self.domains.iter().map(|&(slot, values)| Literal::In(slot, values));
        domains.chain(self.relational())
    }

    /// The literals that are not finite domains.
    pub fn relational(&self) -> impl Iterator<Item = Literal> + '_ {
        let compares = self.compares.iter().copied().map(Literal::Compare);
        let congruences = self.congruences.iter().cloned().map(Literal::Congruence);
        compares.chain(self.linears.iter().cloned().map(Literal::Linear)).chain(congruences)
    }

    /// All that it says of numbers, as linear constraints.
    pub(super) fn arithmetic(&self) -> Cow<'_, [Linear]> {
        let mut system = Cow::Borrowed(&self.linears[..]);
        for (nth, congruence) in self.congruences.iter().enumerate() {
            system.to_mut().extend(congruence.linears(nth));
        }
        system
    }

    /// Every slot that a literal mentions, some more than once.
    pub fn slots(&self) -> impl Iterator<Item = Slot> + '_ {
        let compared = self.compares.iter().flat_map(|it| [it.left, it.right]);
        let summed = self.linears.iter().flat_map(|it| it.terms().iter().map(|term| term.0));
        let divided = self.congruences.iter().flat_map(|it| it.terms().iter().map(|term| term.0));
        self.domains.iter().map(|it| it.0).chain(compared).chain(summed).chain(divided)
    }

    pub fn mentions(&self, slot: Slot) -> bool {
        match slot.theory() {
            Theory::Finite(_) => self.domains.iter().any(|it| it.0 == slot),
            Theory::Int | Theory::Real => {
                self.linears.iter().any(|it| it.coefficient(slot) != 0)
                    || self.congruences.iter().any(|it| it.mentions(slot))
            }
            _ => self.compares.iter().any(|it| it.left == slot || it.right == slot),
        }
    }

    /// The values that a finite slot may take.
    #[inline(always)]
    pub fn domain(&self, slot: Slot) -> ValueSet {
        let found = self.domains.binary_search_by_key(&slot, |it| it.0);
        found.map_or_else(|_| slot.universe(), |at| self.domains[at].1)
    }

    pub fn add(&mut self, fact: Fact) -> Result<(), Contradiction> {
        let possible = match &fact {
            Fact::Known(holds) => *holds,
            Fact::Literal(Literal::In(slot, values)) => self.restrict(*slot, *values),
            Fact::Literal(Literal::Compare(compare)) => self.relate(*compare),
            Fact::Literal(Literal::Linear(it)) => {
                arithmetic::insert(&mut self.linears, it.clone())?
            }
            Fact::Literal(Literal::Congruence(it)) => congruence::insert(&mut self.congruences, it),
        };
        if possible { Ok(()) } else { Err(Contradiction::Fact(fact)) }
    }

    fn restrict(&mut self, slot: Slot, values: ValueSet) -> bool {
        match self.domains.binary_search_by_key(&slot, |it| it.0) {
            Ok(at) if self.domains[at].1 & values == 0 => return false,
            Ok(at) => self.domains[at].1 &= values,
            Err(at) => self.domains.insert(at, (slot, values)),
        }
        true
    }

    fn relate(&mut self, new: Compare) -> bool {
        match self.compares.binary_search_by_key(&(new.left, new.right), |it| (it.left, it.right)) {
            Ok(at) => match self.compares[at].relation.and(new.relation) {
                Relation::NEVER => return false,
                both => self.compares[at].relation = both,
            },
            Err(at) => self.compares.insert(at, new),
        }
        true
    }

    /// Removes and returns the literals that mention `slot`.
    pub fn take(&mut self, slot: Slot) -> SmallVec<[Literal; 2]> {
        match slot.theory() {
            Theory::Finite(_) => {
                let own = self.domains.extract_if(.., |it| it.0 == slot);
                own.map(|(slot, values)| Literal::In(slot, values)).collect()
            }
            Theory::Int | Theory::Real => {
                let own = self.linears.extract_if(.., |it| it.coefficient(slot) != 0);
                let divided = self.congruences.extract_if(.., |it| it.mentions(slot));
                own.map(Literal::Linear).chain(divided.map(Literal::Congruence)).collect()
            }
            Theory::Abstract | Theory::Proc => {
                let own = self.compares.extract_if(.., |it| it.left == slot || it.right == slot);
                own.map(Literal::Compare).collect()
            }
        }
    }

    /// Puts `value` in the place of `slot` everywhere.
    pub fn substitute(&mut self, slot: Slot, value: &Operand) -> Result<(), Contradiction> {
        for literal in self.take(slot) {
            match self.add(literal.substituted(slot, value)?) {
                Err(Contradiction::Fact(_)) => {
                    let (literal, value) = (Box::new(literal), Box::new(value.clone()));
                    return Err(Contradiction::Substitution { literal, slot, value });
                }
                other => other?,
            }
        }
        Ok(())
    }

    /// Makes what is said of `slot` speak of its value after a transition.
    pub fn prime(&mut self, slot: Slot) -> Result<(), Contradiction> {
        match self.domains.iter_mut().find(|it| it.0 == slot) {
            Some(domain) => domain.0 = slot.primed(),
            None => self.substitute(slot, &Operand::Slot(slot.primed()))?,
        }
        Ok(())
    }

    /// Quantifies `slot` away. The result may allow more than it should (a disequality squeezed
    /// between two bounds, a multiple of an integer), never less.
    pub fn project(&mut self, slot: Slot) -> Result<(), Contradiction> {
        if matches!(slot.theory(), Theory::Int | Theory::Real) {
            if self.congruences.iter().any(|it| it.mentions(slot)) {
                let gives_it =
                    |it: &&Linear| it.relation() == Relation::EQ && it.coefficient(slot).abs() == 1;
                if let Some(equation) = self.linears.iter().find(gives_it) {
                    return self.substitute(slot, &Operand::Sum(equation.solved_for(slot)?.1));
                }
                self.congruences.retain(|it| !it.mentions(slot));
            }
            let bounds = arithmetic::eliminate(&mut self.linears, slot)?;
            return bounds.map(drop).ok_or(Contradiction::Unsatisfiable);
        }
        let own = self.compares.iter().filter_map(|it| match slot {
            _ if slot == it.left => Some((it.relation, Operand::Slot(it.right))),
            _ if slot == it.right => Some((it.relation.flipped(), Operand::Slot(it.left))),
            _ => None,
        });
        let bounds: Vec<_> = own.collect();
        if let Some((_, equal)) = bounds.iter().find(|bound| bound.0 == Relation::EQ) {
            return self.substitute(slot, equal);
        }
        self.take(slot);
        for (above, low) in bounds.iter().filter(|bound| bound.0.implies(Relation::GE)) {
            for (below, high) in bounds.iter().filter(|bound| bound.0.implies(Relation::LE)) {
                let facts = Fact::cases(low, above.flipped().and(*below), high)?;
                facts.into_iter().flatten().try_for_each(|fact| self.add(fact))?;
            }
        }
        Ok(())
    }

    /// Whether each literal of `other` is here too, or a narrower domain is.
    pub fn includes(&self, other: &Conjunction) -> bool {
        other.domains.iter().all(|&(slot, values)| self.domain(slot) & !values == 0)
            && other.compares.iter().all(|it| self.compares.contains(it))
            && other.linears.iter().all(|it| self.linears.contains(it))
            && other.congruences.iter().all(|it| self.congruences.contains(it))
    }

    /// Becomes `self || other` if the two differ in one domain only, and says whether it did.
    pub fn absorb(&mut self, other: &Conjunction) -> bool {
        let pairs = self.domains.iter().zip(&other.domains).enumerate();
        let mut differing = pairs.filter(|(_, (own, theirs))| own != theirs);
        let (Some((at, (&(slot, own), theirs))), None) = (differing.next(), differing.next())
        else {
            return false;
        };
        let alike = slot == theirs.0
            && self.domains.len() == other.domains.len()
            && (&self.compares, &self.linears) == (&other.compares, &other.linears)
            && self.congruences == other.congruences;
        match own | theirs.1 {
            _ if !alike => return false,
            all if all == slot.universe() => drop(self.domains.remove(at)),
            both => self.domains[at].1 = both,
        }
        true
    }

    /// Fails only if there is certainly no solution.
    pub fn check(&self) -> Result<(), Contradiction> {
        let impossible = self.compares.len() > 1 && Classes::new(&self.compares).is_none()
            || self.linears.len() + self.congruences.len() > 1
                && matches!(arithmetic::solve(&self.arithmetic()), Outcome::Impossible);
        if impossible { Err(Contradiction::Unsatisfiable) } else { Ok(()) }
    }

    /// A few of these literals that have no solution together, to show to a reader.
    pub fn core(mut literals: Vec<Literal>) -> Vec<Literal> {
        let clash = |literals: &[Literal]| {
            let mut all = Conjunction::default();
            literals.iter().any(|it| all.add(Fact::Literal(it.clone())).is_err())
                || all.check().is_err()
        };
        for at in (0..literals.len()).rev() {
            let left_out = literals.remove(at);
            if !clash(&literals) {
                literals.insert(at, left_out);
            }
        }
        literals
    }

    pub fn shrink_to_fit(&mut self) {
        self.domains.shrink_to_fit();
        self.compares.shrink_to_fit();
        self.linears.shrink_to_fit();
        self.congruences.shrink_to_fit();
    }
}
