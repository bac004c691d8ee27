//! The claims, and the order in which they are proved.
//!
//! Whenever the claims have cost more than the states and their tables, more states are explored, and
//! the lemmas that those refute are dropped. Not so on a model of many variables: there any sample
//! stays thin and only slows the tables, and what dropped lemmas teach does better.
//! If it fails, it is tried once more with a wider vocabulary.
//!
//! Invariant: a claim that used one which has since been dropped is open again.

mod ruling;

use super::bounds::Bound;
use super::cases::{Case, Cases};
use super::counting::Count;
use super::known::{Known, Uses};
use super::lagging::surplus;
use super::mining::{Miner, Pattern};
use super::{ClaimId, Invariant, Lemma, Quota};
use crate::machine::Run;
use crate::memory::Cube;
use crate::search::start::Start;
use crate::search::system::System;
use crate::solver::effort;

/// The most claims that one try may make.
const MAX_CLAIMS: usize = 2_000;
/// The first try ends once this many plausible states have led to unsafe ones.
const MAX_OMENS: usize = 6;
/// The claim that no state is unsafe.
const SAFETY: ClaimId = 0;

pub enum Outcome {
    Proved(Invariant),
    /// The exploration met an unsafe state.
    Unsafe(Run),
    GaveUp,
}

enum Statement {
    Safety,
    /// With the claims that rule out a [`surplus`] of writes to its `lag`.
    Count(Count, Vec<ClaimId>),
    Quota(Quota),
    Mined(Lemma, Pattern),
    /// A case of another claim, `depth` steps back from `root`, which is not such a one.
    Step {
        lemma: Lemma,
        root: ClaimId,
        depth: usize,
    },
}

#[derive(PartialEq)]
enum Status {
    Open,
    Proved,
    Dropped,
}

struct Claim {
    statement: Statement,
    status: Status,
    uses: Uses,
}

pub struct Prover {
    system: System,
    start: Start,
    miner: Miner,
    known: Known,
    is_wide: bool,
    /// Empty until the first states have been explored.
    claims: Vec<Claim>,
    /// The claim in hand, and the cases that it has left.
    current: Option<(ClaimId, Vec<Case>)>,
    omens: usize,
    is_exploring: bool,
    /// The effort that has gone into exploring, and into claims.
    explored: u64,
    argued: u64,
}

impl Prover {
    /// `None` if the model is too large to be mined.
    pub fn new(system: &System) -> Option<Prover> {
        // The last-step reduction keeps the verdict, but not that the claims are inductive.
        Prover::with_words(System { reorders: false, ..system.clone() }, false)
    }

    fn with_words(system: System, is_wide: bool) -> Option<Prover> {
        let known = Known::new(&system);
        Some(Prover {
            start: Start::new(&system),
            miner: Miner::new(&system, &known.arrays, is_wide)?,
            known,
            system,
            is_wide,
            claims: Vec::new(),
            current: None,
            omens: 0,
            is_exploring: true,
            explored: 0,
            argued: 0,
        })
    }

    pub fn bytes(&self) -> usize {
        self.miner.bytes() + self.known.bytes()
    }

    /// Explores a little, or takes up a claim, or rules out one case.
    pub fn step(&mut self) -> Option<Outcome> {
        if self.is_exploring {
            let (explored, spent) = effort::measure(|| self.explore());
            self.explored += spent;
            return explored.err().map(Outcome::Unsafe);
        }
        let (invariant, spent) = effort::measure(|| self.argue());
        self.argued += spent;
        if invariant.is_some() {
            return invariant.map(Outcome::Proved);
        }
        let is_doomed = !self.is_wide && self.omens >= MAX_OMENS;
        if is_doomed
            || self.claims[SAFETY].status == Status::Dropped
            || self.claims.len() > MAX_CLAIMS
        {
            let wide = (!self.is_wide).then(|| Prover::with_words(self.system.clone(), true));
            let Some(wide) = wide.flatten() else { return Some(Outcome::GaveUp) };
            *self = wide;
            self.miner.grow();
        } else if self.system.has_few_vars()
            && self.argued - self.miner.tabulated > self.explored + self.miner.tabulated
        {
            self.is_exploring = self.miner.grow();
        }
        None
    }

    fn explore(&mut self) -> Result<(), Run> {
        self.is_exploring = !self.miner.explore()?;
        if !self.is_exploring && self.claims.is_empty() {
            self.claim(Statement::Safety);
            let (counts, quotas) = self.miner.begin();
            let counts: Vec<_> = counts.iter().map(|it| (self.claim_count(it), it)).collect();
            let claim = |it| (self.claim(Statement::Quota(Quota::clone(it))), it);
            let quotas: Vec<_> = quotas.iter().map(claim).collect();
            self.known.bounds = Bound::all(&counts, &quotas);
            self.known.counts = counts.into_iter().map(|it| (it.0, it.1.clone())).collect();
        } else if !self.is_exploring {
            self.drop(None);
        }
        Ok(())
    }

    fn argue(&mut self) -> Option<Invariant> {
        match self.current.take() {
            Some((id, mut cases)) => match cases.pop() {
                None => self.claims[id].status = Status::Proved,
                Some(case) => {
                    self.current = Some((id, cases));
                    self.handle(id, case);
                }
            },
            None => {
                let needed = self.needed();
                // The newest goes first: if it fails, it takes older ones with it.
                match needed.iter().filter(|&&id| self.claims[id].status != Status::Proved).max() {
                    Some(&id) => self.take_up(id),
                    None => return Some(self.invariant(&needed)),
                }
            }
        }
        None
    }

    fn claim(&mut self, mut statement: Statement) -> ClaimId {
        let id = self.claims.len();
        if let Statement::Mined(lemma, _) | Statement::Step { lemma, .. } = &mut statement {
            // A pre-image is complete only for a cube in normal form. Under PSO, one that asks for an
            // empty buffer but not about that cell's memory would miss the landing that empties it.
            self.system.rules.forget(&mut lemma.cube);
            self.known.add(id, lemma);
        }
        self.claims.push(Claim { statement, status: Status::Open, uses: Uses::new() });
        id
    }

    /// The count's bounds hold only while one write at most is buffered. So that is proved step by
    /// step, by lemmas: as a case of the count, it could be ruled out by those very bounds.
    fn claim_count(&mut self, count: &Count) -> ClaimId {
        let cubes = count.lag.map_or(Vec::new(), |it| surplus(&self.system, it));
        let root = self.claims.len();
        self.claim(Statement::Count(count.clone(), (root + 1..=root + cubes.len()).collect()));
        for cube in cubes {
            let lemma = Lemma { cube, unless: None, is_mined: false };
            self.claim(Statement::Step { lemma, root, depth: 0 });
        }
        root
    }

    /// The claims that safety rests on, the nearest first.
    fn needed(&self) -> Vec<ClaimId> {
        let (mut needed, mut seen) = (vec![SAFETY], vec![false; self.claims.len()]);
        let mut next = 0;
        while let Some(&id) = needed.get(next) {
            effort::spend(2 + self.claims[id].uses.len());
            let uses = self.claims[id].uses.iter();
            needed.extend(uses.filter(|&&it| !std::mem::replace(&mut seen[it], true)));
            next += 1;
        }
        needed
    }

    fn invariant(&self, needed: &[ClaimId]) -> Invariant {
        let (mut lemmas, mut counts, mut quotas) = (Vec::new(), Vec::new(), Vec::new());
        let mut kinds = [vec![], vec![], vec![]];
        for &id in needed {
            let (kind, ()) = match &self.claims[id].statement {
                Statement::Safety => (0, ()),
                Statement::Mined(lemma, _) | Statement::Step { lemma, .. } => {
                    (0, lemmas.push(lemma.clone()))
                }
                Statement::Count(count, _) => (1, counts.push(count.clone())),
                Statement::Quota(quota) => (2, quotas.push(quota.clone())),
            };
            kinds[kind].push(id);
        }
        let order = kinds.concat();
        let place = |id| order.iter().position(|it| it == id).expect("what is used is needed");
        let uses = order.iter().map(|&id| self.claims[id].uses.iter().map(place).collect());
        let (memory, arrays) = (self.system.memory, self.known.arrays.clone());
        Invariant { memory, lemmas, counts, quotas, uses: uses.collect(), arrays }
    }

    /// Tests the claim at the start, and lists its cases.
    fn take_up(&mut self, id: ClaimId) {
        let (system, start, known) = (&self.system, &self.start, &self.known);
        let cases = Cases { system, start, arrays: &known.arrays };
        let plain = |cube| Case { cube, others: known.arrays.any(), cause: None };
        let listed = match &self.claims[id].statement {
            Statement::Safety => cases.of_unsafe(),
            Statement::Count(count, _) => (count.holds_at_start(system, start))
                .then(|| Some(count.breaches(system)?.into_iter().map(plain).collect()))
                .flatten(),
            Statement::Quota(quota) => (quota.holds_at_start(system, start))
                .then(|| Some(quota.breaches(system)?.into_iter().map(plain).collect()))
                .flatten(),
            Statement::Mined(lemma, _) | Statement::Step { lemma, .. } => {
                cases.is_initial(lemma).then(|| cases.before(lemma)).flatten()
            }
        };
        self.claims[id].uses = match &self.claims[id].statement {
            Statement::Count(_, premises) => premises.iter().copied().collect(),
            _ => Uses::new(),
        };
        match listed {
            Some(mut listed) => {
                // The cases of few processes go first, since their lemmas serve the others too.
                listed.sort_by_cached_key(|it| (!it.cube.processes, !it.cube.size()));
                self.current = Some((id, listed));
            }
            None => {
                if let Statement::Mined(lemma, pattern) = &self.claims[id].statement {
                    let starts = |cube: &Cube| start.meets(system, cube) != Ok(None);
                    self.miner.admit(pattern, &lemma.cube, &lemma.cube, |_| true, starts);
                }
                self.give_up(id);
            }
        }
    }

    /// Drops the claim, and sees to it that the miner does not offer its root again.
    fn give_up(&mut self, id: ClaimId) {
        if let Statement::Step { root, .. } = self.claims[id].statement
            && let Statement::Mined(lemma, pattern) = &self.claims[root].statement
            && !self.miner.has_seen(pattern)
        {
            self.miner.admit(pattern, &lemma.cube, &lemma.cube, |_| true, |_| true);
        }
        self.drop(Some(id));
    }

    /// Drops the claim, or the one that it is a step back from, with all the steps back from that.
    /// Drops each lemma that the tables now refute as well.
    fn drop(&mut self, id: Option<ClaimId>) {
        let root_of = |id: ClaimId| match self.claims[id].statement {
            Statement::Step { root, .. } => root,
            _ => id,
        };
        let root = id.map(root_of);
        let is_seen = |claim: &Claim| matches!(&claim.statement, Statement::Mined(_, pattern) if self.miner.has_seen(pattern));
        let live = (0..self.claims.len()).filter(|&it| self.claims[it].status != Status::Dropped);
        let dropped: Uses =
            live.filter(|&it| Some(root_of(it)) == root || is_seen(&self.claims[it])).collect();
        dropped.iter().for_each(|&id| self.known.withdraw(id));
        for (id, claim) in self.claims.iter_mut().enumerate() {
            if dropped.contains(&id) {
                claim.status = Status::Dropped;
            } else if claim.status != Status::Dropped && !claim.uses.is_disjoint(&dropped) {
                claim.status = Status::Open;
                claim.uses.clear();
            }
        }
        self.current = None;
    }
}
