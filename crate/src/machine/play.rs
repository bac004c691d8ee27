//! What a user who plays the machine by hand may do next.
//!
//! Play keeps no state of its own: it is a [`Run`] that grows, and [`Machine::follow`] gives its
//! states. To undo is to drop the last move.

use super::eval::distinct;
use super::{Firing, Machine, Match, Refusal, Run, State};
use crate::model::{Cell, Process, TransitionId, Value};

/// How generous the candidates are: a user can weigh more of them than an exploration can.
const SPARE: usize = 2;
/// The most instances that are offered of one transition.
const INSTANCES: usize = 2_000;

/// A cell that `init` or a `?` leaves open.
#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    pub cell: Cell,
    /// All the values of a finite sort, and a few of an infinite one.
    pub candidates: Vec<Value>,
}

/// An instance of a transition.
#[derive(Clone, Debug, PartialEq)]
pub struct Offer {
    /// Each `?` picks its first candidate.
    pub firing: Firing,
    pub choices: Vec<Choice>,
    /// Why it is disabled, if it is.
    pub refusal: Option<Refusal>,
}

impl Machine<'_> {
    /// The cells that `init` allows more than one start value.
    pub fn open_cells(&self) -> Vec<Choice> {
        let mut partial = self.unsolved(&[]);
        if partial.propagate(self).is_err() {
            return Vec::new();
        }
        (self.layout.cells().iter().enumerate())
            .filter(|&(position, _)| partial.values[position].is_none())
            .map(|(position, &cell)| Choice {
                cell,
                candidates: partial.options(self, position, SPARE),
            })
            .filter(|choice| choice.candidates.len() > 1)
            .collect()
    }

    /// A run of no moves that starts with the picked values, and fills in the rest to suit `init`.
    pub fn start(&self, picks: &[(Cell, Value)]) -> Result<Run, Refusal> {
        self.check_values(picks)?;
        let initial =
            self.complete(picks).ok_or_else(|| match self.unsolved(picks).propagate(self) {
                Err(literals) => self.refuse_start(&literals),
                Ok(()) => Refusal::new(
                    "No start state was found that satisfies init.",
                    self.model.init.span,
                ),
            })?;
        Ok(Run { processes: self.layout.processes, initial, moves: Vec::new() })
    }

    /// The instances of each transition, enabled or not, in the model's order.
    pub fn offers(&self, state: &State) -> Vec<Offer> {
        let mut offers = Vec::new();
        for (transition, declared) in self.model.transitions.iter().enumerate() {
            for env in distinct(declared.params.len(), self.layout.processes).take(INSTANCES) {
                let mut firing = Firing { transition, processes: env.to_vec(), choices: vec![] };
                let choices: Vec<_> = (self.chosen_cells(&firing))
                    .map(|cell| Choice { cell, candidates: self.candidates(cell.var, SPARE) })
                    .collect();
                firing.choices = choices.iter().map(|it| (it.cell, it.candidates[0])).collect();
                let obstacle = self.effect(state, &firing).err();
                let refusal = obstacle.map(|it| self.refuse_firing(&firing, &it));
                offers.push(Offer { firing, choices, refusal });
            }
        }
        offers
    }

    /// An enabled instance of a transition that has no `?`, with `first` as its first parameter.
    pub fn enabled(
        &self,
        state: &State,
        transition: TransitionId,
        first: Process,
    ) -> Option<Firing> {
        distinct(self.model.transitions[transition].params.len(), self.layout.processes)
            .filter(|env| env.first() == Some(&first))
            .map(|env| Firing { transition, processes: env.to_vec(), choices: Vec::new() })
            .find(|firing| self.effect(state, firing).is_ok())
    }

    /// The first `invariant` that rules the state out.
    pub fn ruled_out_by(&self, state: &State) -> Option<Match> {
        self.first_match(state, &self.model.invariants).ok().flatten()
    }
}
