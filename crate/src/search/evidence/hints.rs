//! Which instances of which lemmas rule out the states one step before each lemma.
//!
//! The search knew that once, but kept little of it. So each lemma's pre-image is taken again, and
//! covered again, beginning from the unsafe states. A lemma that this never leads to is left out.
//!
//! Invariant: a hint only ever names a lemma and what to apply it to.

use crate::memory::{Branch, Cube, Point};
use crate::model::{MemoryModel, Property};
use crate::search::attempt::SLACK;
use crate::search::cover::{Partial, Pattern, Visited, joint_cover};
use crate::search::lemmas::{Arrays, Count, Lemma, Quota};
use crate::search::pre_image::{Child, PreImage, Purpose};
use crate::search::start::Start;
use crate::search::system::System;
use crate::search::{Cause, Coverer, Processes, Search};
use crate::solver::Entailment;

pub const ASSUMES_TOO_MUCH: &str = "the proof assumes an `invariant` on a view or on several \
    processes in the middle of a run, which a certificate cannot do under TSO";

/// The depth of a pre-image, which tells its new events from those of the lemma.
const NEW: u32 = u32::MAX;

/// Claims that hold at the start, that every step keeps, and that no unsafe state obeys.
pub struct Evidence {
    /// The memory model whose states it speaks of.
    pub memory: MemoryModel,
    /// Its cubes speak of `#1`, `#2` and so on, and not of any processes.
    pub pinned: bool,
    /// The first is [`Statement::Safety`].
    pub claims: Vec<Claim>,
    /// What the local states in its lemmas are made of.
    pub arrays: Arrays,
}

pub struct Claim {
    pub statement: Statement,
    pub hints: Vec<Hint>,
    /// The claims that it also needs, in instances that are not known.
    pub uses: Vec<usize>,
}

#[derive(Clone)]
pub enum Statement {
    Safety,
    Lemma(Lemma),
    Count(Count),
    Quota(Quota),
}

/// A lemma that rules out some of the states from which `cause` breaks the claim.
pub struct Hint {
    pub lemma: usize,
    pub cause: Cause,
    /// For each of the lemma's processes: one of the claim's, one of the cause's, or another.
    pub processes: Processes,
    /// For each of its events.
    pub events: Vec<Event>,
}

pub enum Event {
    /// The claim's own with this id.
    Own(u8),
    /// The write that lands.
    Landing,
    /// A read in the state before the step. Under PSO, the buffered write that it sees.
    Read,
}

pub fn reads_a_view(invariant: &Property) -> bool {
    invariant.formula.any_read(|it| it.viewer.is_some())
}

pub struct Hinter {
    system: System,
    start: Start,
    strict: bool,
    /// All that the proof has, with what each used if the prover of lemmas made it.
    statements: Vec<Statement>,
    uses: Vec<Vec<usize>>,
    /// The lemmas that say "never", and the `invariant`s that a certificate assumes in every state.
    visited: Visited,
    /// The search assumed more than those.
    is_assuming: bool,
    /// The statements that have turned out to be needed, and each statement's place among them.
    needed: Vec<usize>,
    places: Vec<Option<usize>>,
    claims: Vec<Claim>,
}

impl Hinter {
    /// `None` if the proof of this safe search is not one that a certificate can state.
    pub fn new(search: &Search) -> Option<Hinter> {
        let search = search.weaker().unwrap_or(search);
        let (mut statements, mut uses) = (vec![Statement::Safety], Vec::new());
        let (model, options) = (search.model().clone(), search.options());
        let (mut memory, mut strict) = (options.memory, false);
        if let Some(invariant) = search.invariant() {
            statements.extend(invariant.lemmas.iter().cloned().map(Statement::Lemma));
            statements.extend(invariant.counts.iter().cloned().map(Statement::Count));
            statements.extend(invariant.quotas.iter().cloned().map(Statement::Quota));
            (memory, uses) = (invariant.memory, invariant.uses.clone());
        } else {
            strict = search.attempts.last()?.strict;
            let is_tso = memory == MemoryModel::Tso && model.is_weak();
            let is_as_in_paper = is_tso && (options.plain || strict) && !options.inductive;
            if is_as_in_paper || search.states().is_some() || search.is_reduced() {
                return None;
            }
            let lemma = |cube: &Cube| Lemma { cube: cube.clone(), unless: None, is_mined: false };
            statements.extend(search.proof().map(|it| Statement::Lemma(lemma(it.1))));
        }

        let mut system = System::new(model, memory, search.system.room.size, false);
        system.reorders = false;
        let (mut visited, mut is_assuming) = (Visited::new(system.pinned), false);
        for (index, cube) in system.assumed_cubes() {
            if system.rules.delays_reads() && reads_a_view(&system.model.invariants[index]) {
                is_assuming = true;
            } else {
                visited.insert(Coverer::Invariant(index), &cube);
            }
        }
        for (index, statement) in statements.iter().enumerate() {
            if let Statement::Lemma(Lemma { cube, unless: None, .. }) = statement {
                visited.insert(Coverer::Node(index), cube);
            }
        }
        let (start, places) = (Start::new(&system), vec![None; statements.len()]);
        let (needed, claims) = (vec![0], Vec::new());
        Some(Hinter {
            system,
            start,
            strict,
            statements,
            uses,
            visited,
            is_assuming,
            needed,
            places,
            claims,
        })
    }

    /// Finds the hints of one more claim.
    pub fn step(&mut self) -> Option<Result<Evidence, String>> {
        let Some(&index) = self.needed.get(self.claims.len()) else {
            let System { memory, pinned, .. } = self.system;
            let (claims, arrays) = (std::mem::take(&mut self.claims), Arrays::new(&self.system));
            return Some(Ok(Evidence { memory, pinned, claims, arrays }));
        };
        let statement = self.statements[index].clone();
        let cases = self.cases(&statement);
        let (mut hints, mut is_whole) = (Vec::new(), cases.is_some());
        for Child { label, branch: Branch { cube, .. }, .. } in cases.unwrap_or_default() {
            let covers = self.covers(&cube);
            is_whole &= covers.is_some();
            if covers.is_none() && self.is_assuming {
                return Some(Err(ASSUMES_TOO_MUCH.into()));
            }
            // The search may have found a joint cover among fewer cubes, where this look gives up.
            let near = || self.uses.is_empty().then(|| self.near(&cube, SLACK));
            for cover in covers.or_else(near).unwrap_or_default() {
                hints.extend(self.hint(&cube, &label.cause, cover));
            }
        }
        let uses = self.uses.get(index).filter(|_| !is_whole).cloned().unwrap_or_default();
        let uses = uses.into_iter().map(|it| self.need(it)).collect();
        self.claims.push(Claim { statement, hints, uses });
        None
    }

    /// The states that must be ruled out, if cubes can say which those are.
    fn cases(&self, statement: &Statement) -> Option<Vec<Child>> {
        let purpose = Purpose { strict: self.strict, ..Purpose::default() };
        let mut pre = PreImage::new(&self.system, self.system.everything(), purpose);
        match statement {
            Statement::Safety => {
                pre.start.depth = NEW;
                pre.roots();
            }
            Statement::Lemma(Lemma { cube, unless: None, .. }) => {
                pre = PreImage::new(&self.system, Branch::new(cube.clone(), NEW), purpose);
                pre.by_all(&self.start);
            }
            _ => return None,
        }
        Some(pre.children)
    }

    fn near(&self, cube: &Cube, slack: usize) -> Vec<Partial> {
        self.visited.find_partial(cube, &Entailment::new(&cube.values), slack)
    }

    fn covers(&self, cube: &Cube) -> Option<Vec<Partial>> {
        let alone = self.near(cube, 0);
        if alone.is_empty() {
            joint_cover(&cube.values, self.near(cube, SLACK))
        } else {
            Some(alone)
        }
    }

    /// `None` for an `invariant`, which a certificate assumes in all its instances.
    fn hint(&mut self, case: &Cube, cause: &Cause, partial: Partial) -> Option<Hint> {
        let Coverer::Node(index) = partial.cover.by else { return None };
        let Statement::Lemma(Lemma { cube, .. }) = &self.statements[index] else { return None };
        let mut events = Vec::new();
        if !cube.pending.events.is_empty() {
            let order = Pattern::new(cube, self.system.pinned).events;
            for own in &cube.pending.events {
                let id = partial.events[order.iter().position(|&it| it == own.id)?];
                // A strict search also reads the views that an `invariant` speaks of.
                let may_be_read = self.strict && case.pending.at(Point::Newest) >> id & 1 == 1;
                events.push(match cause {
                    _ if case.pending.event(id).origin != NEW => Event::Own(id),
                    Cause::Land(_) if !may_be_read => Event::Landing,
                    _ => Event::Read,
                });
            }
        }
        let (cause, processes) = (cause.clone(), partial.cover.matching);
        Some(Hint { lemma: self.need(index), cause, processes, events })
    }

    /// The statement's place among the claims.
    fn need(&mut self, index: usize) -> usize {
        *self.places[index].get_or_insert_with(|| {
            self.needed.push(index);
            self.needed.len() - 1
        })
    }
}
