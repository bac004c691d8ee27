//! Ruling out one case of the claim in hand.
//!
//! Invariant: unless the claim is dropped, the claims that it then uses leave nothing of the case.

use super::{Prover, Statement};
use crate::memory::Cube;
use crate::model::Process;
use crate::search::lemmas::cases::{Case, Cases};
use crate::search::lemmas::known::Uses;
use crate::search::lemmas::mining::{Advice, Sequel};
use crate::search::lemmas::{ClaimId, Lemma, Locals, narrow};
use crate::solver::{Fact, Literal};

/// How far back a case that no lemma rules out is followed, in the first try and the second.
const DEPTHS: [usize; 2] = [3, 8];
/// How many times the miner may be asked about one case.
const MAX_ADVICE: usize = 150;
/// How many more processes may be named in one case, for the sake of a count.
const MAX_DEBTORS: usize = 1;

/// Why a case was not ruled out.
enum Failure {
    /// This part of it is left.
    Left(Box<Cube>),
    /// The tables have gained states that break the claim.
    Excused,
}

impl Prover {
    pub(super) fn handle(&mut self, id: ClaimId, case: Case) {
        let mut uses = Uses::new();
        let outcome =
            self.rule_out(&case, case.cube.clone(), Vec::new(), &mut uses, &mut { MAX_ADVICE });
        let left = match outcome {
            Ok(()) => return self.claims[id].uses.extend(uses),
            Err(Failure::Excused) => return self.drop(None),
            Err(Failure::Left(cube)) => *cube,
        };
        let (root, depth) = match &self.claims[id].statement {
            Statement::Step { root, depth, .. } => (*root, depth + 1),
            // The miner has not seen all of this case, so that it found no lemma says little.
            Statement::Mined(lemma, pattern) if !self.miner.is_blind_to(&case.cube) => {
                let cases =
                    Cases { system: &self.system, start: &self.start, arrays: &self.known.arrays };
                let cause = case.cause.as_ref().expect("a lemma's case has a step into it");
                let imagined = self.miner.imagine(&case.cube, &left, &self.known);
                self.omens += usize::from(imagined == Sequel::Unsafe);
                if !self.miner.has_seen(pattern) {
                    self.miner.admit_successor(pattern, &lemma.cube, &left, cause, &cases);
                }
                return self.drop(Some(id));
            }
            _ => (id, 0),
        };
        if depth > DEPTHS[usize::from(self.is_wide)] {
            return self.give_up(id);
        }
        let any = self.known.arrays.any();
        let mut unless = any.without(&case.others);
        // The states that it rules out for the others may still be those of a named process.
        let named =
            (0..case.cube.processes as Process).map(|it| self.known.arrays.of(&case.cube, it));
        unless = unless.without(&Locals(named.collect()));
        let unless = (!unless.0.is_empty()).then_some(unless);
        let mut cube = case.cube;
        if self.miner.is_blind_to(&cube) {
            self.known.arrays.release_readers(&mut cube);
        }
        let lemma = Lemma { cube, unless, is_mined: false };
        let step = self.claim(Statement::Step { lemma, root, depth });
        self.claims[id].uses.insert(step);
    }

    /// Shows that the claims leave nothing of `cube`, which is a part of the case, or fails with
    /// what they leave. `hints` are what the miner has already seen in the explored states.
    fn rule_out(
        &mut self,
        case: &Case,
        mut cube: Cube,
        mut hints: Vec<Literal>,
        uses: &mut Uses,
        advice: &mut usize,
    ) -> Result<(), Failure> {
        if !self.known.propagate(&mut cube, &case.others, uses) {
            return Ok(());
        }
        let mut others = case.others.clone();
        if !self.known.confine(&cube, &mut others, uses) {
            return Ok(());
        }
        let someone = self.known.find_someone(&cube, &others, uses);
        if someone.as_ref().is_some_and(Vec::is_empty) {
            return Ok(());
        }
        *advice = advice.checked_sub(1).ok_or_else(|| Failure::Left(cube.clone().into()))?;
        let writers = cube.pending.events.len() - case.cube.pending.events.len();
        let has_room = cube.processes < case.cube.processes + writers + MAX_DEBTORS;
        let buffered = || self.known.find_buffered(&cube, &others);
        let debtor =
            || Some(vec![has_room.then(|| self.known.find_debtor(&cube, &others, uses))??]);
        let parts = match someone.or_else(buffered).or_else(debtor) {
            Some(parts) => parts,
            None => match self.miner.advise(&cube, &others, &self.known, &mut hints) {
                Advice::Claim(lemma, _) if self.is_excused(&cube, &lemma) => {
                    return Err(Failure::Excused);
                }
                Advice::Claim(lemma, pattern) => {
                    self.claim(Statement::Mined(lemma, pattern));
                    vec![cube]
                }
                Advice::Split(literal) => {
                    let sides = [
                        literal.negated().map_err(|_| Failure::Left(cube.clone().into()))?,
                        literal,
                    ];
                    let part = |side| {
                        let mut part = cube.clone();
                        narrow(&mut part, Fact::Literal(side)).then_some(part)
                    };
                    sides.into_iter().filter_map(part).collect()
                }
                Advice::Plausible(state) => return Err(Failure::Left(state.into())),
            },
        };
        parts
            .into_iter()
            .try_for_each(|part| self.rule_out(case, part, hints.clone(), uses, advice))
    }

    /// Whether the claim in hand is better dropped than upheld by `lemma`, which rules out `cube`.
    fn is_excused(&mut self, cube: &Cube, lemma: &Lemma) -> bool {
        let in_hand = self.current.as_ref().map(|it| &self.claims[it.0].statement);
        let Some(Statement::Mined(_, pattern)) = in_hand else { return false };
        let Lemma { cube: Cube { processes, pending, .. }, unless, .. } = lemma;
        // Under weak memory, events need processes of their own.
        let is_large =
            *processes > 2 && pending.events.is_empty() && unless.is_none() && !self.system.pinned;
        !self.is_wide
            && is_large
            && self.miner.excuse(cube, &self.known, lemma.cube.processes - 1)
            // A table takes only some looks at each state, and may have missed the one that counts.
            && self.miner.has_seen(pattern)
    }
}
