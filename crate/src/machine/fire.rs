//! Firing a transition, and testing a state against `unsafe` or `invariant`.
//!
//! Invariant: a firing reads everything from the old state, in its actor's view, before it writes.

use super::eval::{Bound, Env, Evaluator, Overflow, extensions, locate};
use super::{Entry, Firing, Machine, State};
use crate::model::{Assigned, Cell, Process, Property, Transition, Value};
use crate::text::Span;

/// What a firing does.
#[derive(Clone, Debug)]
pub(super) struct Effect {
    /// The cells on which its guard and its values rest. A cell may repeat.
    pub reads: Vec<Cell>,
    pub writes: Vec<(Cell, Value)>,
}

/// Why a transition cannot fire.
#[derive(Clone, Debug)]
pub(super) enum Obstacle<'m> {
    /// Holds the literals that make it false.
    Guard(Vec<Bound<'m>>),
    /// It is locked, and its actor's buffer is not empty.
    Locked,
    /// The firing gives no value for this cell's `?`.
    NoChoice(Cell, Span),
    Overflow(Span),
}

impl From<Overflow> for Obstacle<'_> {
    fn from(Overflow(span): Overflow) -> Self {
        Obstacle::Overflow(span)
    }
}

/// An `unsafe` or an `invariant` that holds in a state.
#[derive(Clone, Debug, PartialEq)]
pub struct Match {
    /// An index into the model's `unsafes` or `invariants`.
    pub property: usize,
    /// In the order of its parameters.
    pub processes: Vec<Process>,
    /// The cells on which it rests, each with its viewer if it is weak.
    pub cells: Vec<(Cell, Option<Process>)>,
}

impl<'m> Machine<'m> {
    pub(super) fn transition(&self, firing: &Firing) -> &'m Transition {
        &self.model.transitions[firing.transition]
    }

    /// `None` only in a model with no weak variable.
    pub fn actor(&self, firing: &Firing) -> Option<Process> {
        self.transition(firing).actor.map(|param| firing.processes[param])
    }

    /// Each cell that the firing may write, with how it gets its value.
    pub(super) fn targets(&self, firing: &Firing) -> Vec<(Cell, &'m Assigned, Env, Span)> {
        let mut targets = Vec::new();
        for update in &self.transition(firing).updates {
            for env in extensions(&firing.processes, update.ranging.len(), self.layout.processes) {
                targets.push((locate(&update.target, &env).0, &update.value, env, update.span));
            }
        }
        targets
    }

    /// The cells that the firing gives a `?`.
    pub(super) fn chosen_cells(&self, firing: &Firing) -> impl Iterator<Item = Cell> + use<'m> {
        self.targets(firing).into_iter().filter(|it| *it.1 == Assigned::Any).map(|it| it.0)
    }

    pub(super) fn effect(&self, state: &State, firing: &Firing) -> Result<Effect, Obstacle<'m>> {
        let transition = self.transition(firing);
        let actor = self.actor(firing);
        let drained = actor.is_none_or(|actor| state.buffer(actor).is_empty());
        let mut eval = Evaluator::new(self.layout.processes, &firing.processes, |cell, _| {
            Some(self.view(state, actor, cell))
        });
        eval.drained = Some(drained);
        if eval.formula(&transition.guard)? != Some(true) {
            return Err(Obstacle::Guard(eval.evidence));
        }
        if transition.locked && !drained {
            return Err(Obstacle::Locked);
        }

        let mut effect = Effect { reads: Vec::new(), writes: Vec::new() };
        for (cell, assigned, env, span) in self.targets(firing) {
            let Assigned::Cases(cases) = assigned else {
                let choice = firing.choices.iter().find(|choice| choice.0 == cell);
                effect.writes.push(*choice.ok_or(Obstacle::NoChoice(cell, span))?);
                continue;
            };
            eval.env = env;
            for case in cases {
                if eval.formula(&case.condition)? == Some(true) {
                    effect.writes.extend(eval.term(&case.value, span)?.map(|value| (cell, value)));
                    effect.reads.extend(case.value.reads().map(|it| locate(it, &eval.env).0));
                    break;
                }
            }
        }
        effect.reads.splice(0..0, eval.evidence.iter().flat_map(Bound::reads).map(|it| it.0));
        Ok(effect)
    }

    /// Carries out a firing's writes. Returns whether it added an entry to its actor's buffer.
    pub(super) fn apply(
        &self,
        state: &mut State,
        firing: &Firing,
        effect: &Effect,
        origin: usize,
    ) -> bool {
        let locked = self.transition(firing).locked;
        if let Some(actor) =
            self.actor(firing).filter(|_| self.fences_stores(self.transition(firing)))
            && let Some(newest) = state.buffers[usize::from(actor)].last_mut()
        {
            newest.is_fenced = true;
        }
        let (writes, at_once): (Vec<_>, Vec<_>) =
            effect.writes.iter().partition(|(cell, _)| !locked && self.is_buffered(cell.var));
        self.store(state, &at_once);
        let Some(actor) = self.actor(firing).filter(|_| !writes.is_empty()) else { return false };
        state.buffers[usize::from(actor)].push(Entry { origin, writes, is_fenced: false });
        true
    }

    /// The first of the properties that holds in the state.
    pub(super) fn first_match(
        &self,
        state: &State,
        properties: &'m [Property],
    ) -> Result<Option<Match>, Overflow> {
        let read = |cell, viewer| Some(self.view(state, viewer, cell));
        let mut eval = Evaluator::new(self.layout.processes, &[], read);
        for (property, declared) in properties.iter().enumerate() {
            if eval.matches(declared)? {
                let cells = eval.evidence.iter().flat_map(Bound::reads).collect();
                return Ok(Some(Match { property, processes: eval.env.to_vec(), cells }));
            }
        }
        Ok(None)
    }
}
