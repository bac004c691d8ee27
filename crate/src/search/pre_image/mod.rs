//! The paper's `Pre`: the cubes from which one step leads into a cube.
//!
//! Invariant: every state with a step into the cube is in a child or in the cube itself. So an
//! instance that changes nothing that the cube speaks of may be skipped, and is.

pub mod formulas;
pub mod instances;
mod landing;
mod last_step;
mod remainders;
mod updates;

use rustc_hash::FxHashMap;

use self::formulas::Scope;
use self::instances::{Instance, Processes, count};
use self::updates::{Target, Targets};
use crate::memory::{Branch, Choice, Clash, Cube, Graveyard};
use crate::model::{Formula, Op, Term, Transition};
use crate::search::start::Start;
use crate::search::system::System;
use crate::search::tree::{Cause, Label};
use crate::solver::{Slot, Theory, effort};
use crate::verdict::Reason;

const MAX_LITERALS: usize = 2_000;
const MAX_CHILDREN: usize = 100_000;

/// What a pre-image is wanted for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Purpose {
    /// Return the cases that die, and the facts about reads, for someone to look at.
    pub explain: bool,
    /// Also assume that the state matches no `invariant`.
    pub strict: bool,
    /// Keep the values that `?` picks in the cube, for a run to be built from.
    pub keep_choices: bool,
}

pub struct Child {
    pub label: Label,
    pub branch: Branch,
    pub clash: Option<Clash>,
}

/// The pre-image of one cube, as it is being worked out.
pub struct PreImage<'a> {
    pub(in crate::search) system: &'a System,
    /// The cube, as a branch of the children's depth.
    pub(in crate::search) start: Branch,
    pub(in crate::search) purpose: Purpose,
    /// The cells that the cube's literals mention, sorted.
    pub(in crate::search) cells: Vec<Slot>,
    pub(in crate::search) dead: Graveyard,
    pub children: Vec<Child>,
    living: usize,
}

impl<'a> PreImage<'a> {
    pub fn new(system: &'a System, start: Branch, purpose: Purpose) -> Self {
        let mut cells: Vec<Slot> = start.cube.values.slots().filter(|it| it.is_cell()).collect();
        cells.sort();
        cells.dedup();
        let dead = Graveyard { branches: purpose.explain.then(Vec::new), ..Graveyard::default() };
        PreImage { system, start, purpose, cells, dead, children: Vec::new(), living: 0 }
    }

    /// The first limit that cost a child. If there is one, the children prove nothing.
    pub fn limit(&self) -> Option<Reason> {
        self.dead.limit.clone()
    }

    /// Adds the children by every step that matters.
    pub fn by_all(&mut self, start: &Start) {
        let system = self.system;
        if let Some(steps) = system.reorders.then(|| self.last_steps(start)).flatten() {
            return steps.iter().for_each(|instance| self.fire(instance, false));
        }
        let Cube { pending, .. } = &self.start.cube;
        let observed = self.cells.iter().chain(pending.events.iter().map(|event| &event.cell));
        let mut ids: Vec<_> = observed.flat_map(|cell| &system.writers_of[cell.var()]).collect();
        ids.sort();
        ids.dedup();
        for &id in ids {
            for instance in self.instances(id) {
                effort::spend(15);
                self.fire(&instance, false);
                self.land(&instance);
                if self.is_full() {
                    return;
                }
            }
        }
    }

    /// Gives up the children that are left, if there are too many or one was too large.
    fn is_full(&mut self) -> bool {
        if self.living > MAX_CHILDREN {
            self.dead.give_up(Reason::TooLarge("the children of one node"));
        }
        matches!(self.dead.limit, Some(Reason::TooLarge(_)))
    }

    /// Adds the children with this cause, whether it matters or not.
    pub fn by(&mut self, cause: &Cause) {
        match cause {
            Cause::Unsafe(index, processes) => self.root(*index, processes),
            Cause::Fire(instance) => self.fire(instance, true),
            Cause::Land(instance) => self.land(instance),
            Cause::Guess(_) => {}
        }
    }

    pub fn instances(&mut self, id: usize) -> impl Iterator<Item = Instance> + use<> {
        let Transition { params, guard, .. } = &self.system.model.transitions[id];
        let all = self.system.room.instances(
            self.start.cube.processes,
            params.len(),
            guard,
            &mut self.dead,
        );
        all.into_iter().map(move |processes| Instance { transition: id, processes })
    }

    pub(in crate::search) fn scope(&self, instance: &Instance) -> (Scope<'a>, &'a Transition) {
        let transition = &self.system.model.transitions[instance.transition];
        let mut scope = self.system.scope(Some(transition)).binding(&instance.processes);
        scope.actor = transition.actor.map(|actor| instance.processes[actor]);
        (scope, transition)
    }

    pub(in crate::search) fn branch_for(&self, processes: &[u8]) -> Branch {
        let mut branch = self.start.clone();
        branch.cube.processes = count(branch.cube.processes, processes);
        branch
    }

    /// Whether the instance changes anything that the cube speaks of.
    pub fn matters(&self, instance: &Instance) -> bool {
        let (scope, transition) = self.scope(instance);
        !self.overwritten(&scope, transition).is_empty() || self.serves_an_event(&scope, transition)
    }

    /// The cells of the cube that change as the transition fires.
    pub(in crate::search) fn overwritten(
        &self,
        scope: &Scope,
        transition: &'a Transition,
    ) -> Targets<'a> {
        let mut targets = scope.targets_among(transition, &self.cells);
        if !self.system.rules.writes_memory(transition) {
            targets.retain(|target| !scope.model.vars[target.cell.var()].weak);
        }
        targets
    }

    fn serves_an_event(&self, scope: &Scope, transition: &Transition) -> bool {
        let Some(actor) = scope.actor else { return false };
        self.start.cube.pending.events.iter().any(|event| {
            let mut updates =
                transition.updates.iter().filter(|it| it.target.var == event.cell.var());
            self.system.rules.concerns(event, actor)
                && updates.any(|update| scope.target(update, event.cell).is_some())
        })
    }

    /// Whether constants alone show that the instance has no child. Most instances end here,
    /// before anything is copied.
    pub(in crate::search) fn clashes_at_once(
        &self,
        scope: &Scope,
        guard: &Formula,
        targets: &[Target],
    ) -> bool {
        let values = &self.start.cube.values;
        let is_finite = |cell: Slot| matches!(cell.theory(), Theory::Finite(_));
        let excluded = |target: &Target| {
            is_finite(target.cell)
                && target.constant.is_some_and(|it| values.domain(target.cell) >> it & 1 == 0)
        };
        let contradicted = |part: &Formula| {
            let Formula::Compare(it) = part else { return false };
            let (Term::Read(access), Term::Constructor(value)) = (&it.left, &it.right) else {
                return false;
            };
            let cell = scope.cell(access);
            is_finite(cell)
                && !scope.model.vars[access.var].weak
                && values.domain(cell) & if it.op == Op::Eq { 1 << value } else { !(1 << value) }
                    == 0
                && targets.iter().all(|target| target.cell != cell)
        };
        targets.iter().any(excluded)
            || matches!(guard, Formula::And(parts) if parts.iter().any(contradicted))
    }

    fn fire(&mut self, instance: &Instance, even_if_idle: bool) {
        let (scope, transition) = self.scope(instance);
        let targets = self.overwritten(&scope, transition);
        if targets.is_empty() && !even_if_idle && !self.serves_an_event(&scope, transition)
            || !self.purpose.explain && self.clashes_at_once(&scope, &transition.guard, &targets)
        {
            return;
        }
        let mut live = vec![self.branch_for(&instance.processes)];
        let dead = &mut self.dead;
        dead.apply(&mut live, |it| {
            Ok(targets.iter().try_for_each(|to| it.cube.values.prime(to.cell))?)
        });
        scope.assume(&transition.guard, true, &mut live, dead);
        targets.iter().for_each(|target| scope.undo_update(target, &mut live, dead));
        if let Some(actor) = scope.actor.filter(|_| self.system.is_weak) {
            let events = &self.start.cube.pending.events;
            let done = |cell| targets.iter().any(|target| target.cell == cell);
            let observed = |cell| events.iter().any(|event| event.cell == cell);
            scope.list_writes(transition, done, observed, &mut live, dead);
            self.before_events(&mut live);
            self.system.rules.undo(actor, instance.transition, &mut live, &mut self.dead);
        } else {
            self.before_events(&mut live);
        }
        self.adopt(Cause::Fire(instance.clone()), live);
    }

    /// Adds the cubes of the `unsafe` formulas, for every choice of their processes.
    pub fn roots(&mut self) {
        for (index, bad) in self.system.model.unsafes.iter().enumerate() {
            let named = self.start.cube.processes;
            for processes in
                self.system.room.instances(named, bad.params.len(), &bad.formula, &mut self.dead)
            {
                self.root(index, &processes);
                if self.is_full() {
                    return;
                }
            }
        }
    }

    fn root(&mut self, index: usize, processes: &Processes) {
        let live = self.states_of(&self.system.model.unsafes[index].formula, processes);
        self.adopt(Cause::Unsafe(index, processes.clone()), live);
    }

    /// The states in which `formula` holds at one instant.
    pub(in crate::search) fn states_of(
        &mut self,
        formula: &Formula,
        processes: &Processes,
    ) -> Vec<Branch> {
        let mut live = vec![self.branch_for(processes)];
        let scope = self.system.scope(None).binding(processes);
        scope.assume(formula, true, &mut live, &mut self.dead);
        if self.purpose.strict {
            self.system.avoid_invariants(&scope, |_| true, &mut live, &mut self.dead);
        }
        self.before_events(&mut live);
        self.system.rules.snapshot(&mut live, &mut self.dead);
        live
    }

    /// Ends the part that has nothing to do with weak memory. Of the cases that died in it, one is
    /// worth showing, and only if none is left.
    fn before_events(&mut self, live: &mut Vec<Branch>) {
        if !self.purpose.explain {
            return;
        }
        if let Some(dead) = &mut self.dead.branches {
            dead.truncate(usize::from(live.is_empty()));
        }
        for branch in live {
            for read in &mut branch.accesses.reads {
                read.facts =
                    branch.cube.values.literals().filter(|it| it.mentions(read.value)).collect();
            }
        }
    }

    /// Brings each branch to normal form, and labels it.
    pub(in crate::search) fn adopt(&mut self, cause: Cause, mut live: Vec<Branch>) {
        if self.purpose.strict && !matches!(cause, Cause::Unsafe(..)) {
            self.system.avoid_invariants_midway(&mut live, &mut self.dead);
        }
        self.normalise(&mut live);
        let work = std::mem::take(&mut self.dead.work);
        // Only what lives is counted, so that showing the dead does not change the search.
        effort::spend(
            live.iter().map(|branch| 150 + 15 * branch.cube.size()).sum::<usize>()
                + 10 * work * usize::from(!live.is_empty()),
        );
        self.living += live.len();
        let dead = self.dead.branches.as_mut().map(std::mem::take).unwrap_or_default();
        let many = live.len() + dead.len() > 1;
        let mut seen: FxHashMap<Vec<_>, u16> = FxHashMap::default();
        let dead = dead.into_iter().map(|(branch, clash)| (branch, Some(clash)));
        for (branch, clash) in live.into_iter().map(|branch| (branch, None)).chain(dead) {
            let mut label =
                Label { cause: cause.clone(), choices: branch.choices.clone().into(), case: 0 };
            if many {
                let count =
                    seen.entry(branch.choices.iter().map(Choice::name).collect()).or_default();
                label.case = std::mem::replace(count, *count + 1);
            }
            self.children.push(Child { label, branch, clash });
        }
    }

    pub(in crate::search) fn normalise(&mut self, live: &mut Vec<Branch>) {
        let keep_choices = self.purpose.keep_choices;
        self.dead.apply(live, |Branch { cube, picked, .. }| {
            self.system.size_fact(cube).map_or(Ok(()), |fact| cube.values.add(fact))?;
            cube.values.check()?;
            for &(_, choice) in picked.iter().filter(|_| !keep_choices) {
                cube.values.project(choice)?;
            }
            self.system.rules.forget(cube);
            debug_assert!(cube.is_well_formed(), "{cube:?}");
            match cube.size() {
                ..=MAX_LITERALS => Ok(()),
                _ => Err(Clash::Limit(Reason::TooLarge("the literals of one cube"))),
            }
        });
    }
}
