//! The depth-first search for an order of a sketch's firings and landings.
//!
//! It fires as early as it can and lands as late as it can. That rests on one fact: an unlocked
//! firing changes only its actor's private cells and the end of its buffer, so to make it earlier,
//! with the same writes, takes nothing from any other process.

use rustc_hash::{FxHashMap, FxHashSet};

use super::eval::{Bound, Evaluator};
use super::fire::{Effect, Obstacle};
use super::{Firing, Machine, Move, Refusal, State, may_overtake};
use crate::fingerprint::fingerprint;
use crate::model::{Assigned, Cell, Formula, Process, Value, VarId};

/// A move, named by the index of a firing in the sketch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Fire(usize),
    /// The entry that this firing issued lands.
    Land(usize),
}

impl Action {
    /// Makes the move, if it is legal.
    pub fn perform(self, machine: &Machine, firings: &[Firing], state: &mut State) -> Option<Move> {
        match self {
            Action::Fire(index) => {
                let effect = machine.effect(state, &firings[index]).ok()?;
                machine.apply(state, &firings[index], &effect, index);
                Some(Move::Fire(firings[index].clone()))
            }
            Action::Land(origin) => {
                let process = machine.actor(&firings[origin])?;
                let entry = state.buffer(process).iter().position(|it| it.origin == origin)?;
                machine.may_land(state, process, entry).then(|| {
                    machine.land(state, process, entry);
                    Move::Land { process, entry }
                })
            }
        }
    }
}

/// Where the furthest try ended.
pub struct Stuck {
    pub refusal: Refusal,
    /// How many firings it had made.
    pub fired: usize,
    /// The cells whose values stopped it.
    pub blamed: Vec<Cell>,
    /// The actions that led there, once they are known.
    pub path: Option<Vec<Action>>,
}

impl From<Refusal> for Stuck {
    fn from(refusal: Refusal) -> Self {
        Stuck { refusal, fired: 0, blamed: Vec::new(), path: None }
    }
}

/// What the moment of a firing can change.
#[derive(Clone, Copy, PartialEq)]
enum Timing {
    /// Nothing, once its guard holds.
    Free,
    /// The values that it copies from weak cells.
    Copies,
    /// What other processes or an `invariant` see.
    Visible,
}

#[derive(Clone)]
struct Node {
    state: State,
    /// For each firing, whether it has been made.
    fired: Vec<bool>,
    /// Firings, with their writes, that failed from an earlier state and so would fail from here.
    asleep: Vec<(usize, Vec<(Cell, Value)>)>,
}

pub struct Interleaver<'a, 'm> {
    machine: &'a Machine<'m>,
    firings: &'a [Firing],
    /// Whether any write can wait. If none can, the sketch's order is the run.
    buffers: bool,
    timing: Vec<Timing>,
    /// The firings that may write each cell, in order.
    writers: FxHashMap<Cell, Vec<usize>>,
    furthest: Option<Stuck>,
}

impl<'a, 'm> Interleaver<'a, 'm> {
    pub fn new(machine: &'a Machine<'m>, firings: &'a [Firing]) -> Self {
        let mut writers: FxHashMap<Cell, Vec<usize>> = FxHashMap::default();
        for (index, firing) in firings.iter().enumerate() {
            for (cell, ..) in machine.targets(firing) {
                writers.entry(cell).or_default().push(index);
            }
        }
        let buffers = (0..machine.model.vars.len()).any(|var| machine.is_buffered(var));
        let timing = firings.iter().map(|firing| timing(machine, firing)).collect();
        Interleaver { machine, firings, buffers, timing, writers, furthest: None }
    }

    /// The actions that lead to the first unsafe state found. Each state visited costs one from
    /// the budget, but the first try is always followed to its end.
    pub fn search(mut self, state: State, budget: &mut usize) -> Result<Vec<Action>, Stuck> {
        let mut seen = FxHashSet::default();
        let mut path = Vec::new();
        let mut stack = Vec::new();
        let mut node = Node { state, fired: vec![false; self.firings.len()], asleep: Vec::new() };
        loop {
            // Two states with one hash cost at worst a refusal, never a wrong run.
            let fresh = !self.buffers || seen.insert(fingerprint((&node.state, &node.fired)));
            let mut options = Vec::new();
            if fresh && self.is_allowed(&node)? {
                let found = self.machine.first_match(&node.state, &self.machine.model.unsafes);
                if found.map_err(Refusal::from)?.is_some() {
                    return Ok(path);
                }
                options = self.options(&node);
            }
            if let Some(stuck) = &mut self.furthest {
                stuck.path.get_or_insert_with(|| path.clone());
            }
            *budget = budget.saturating_sub(1);
            if *budget == 0 && options.is_empty() {
                break;
            }

            let mut asleep = node.asleep.clone();
            let children: Vec<_> = (options.into_iter())
                .map(|(action, effect)| {
                    let mut child = Node { asleep: asleep.clone(), ..node.clone() };
                    action.perform(self.machine, self.firings, &mut child.state);
                    if let (Action::Fire(index), Some(effect)) = (action, effect) {
                        child.fired[index] = true;
                        if self.timing[index] == Timing::Copies {
                            asleep.push((index, effect.writes));
                        }
                    }
                    (path.len(), action, child)
                })
                .collect();
            stack.extend(children.into_iter().rev());
            let Some((depth, action, child)) = stack.pop() else { break };
            path.truncate(depth);
            path.push(action);
            node = child;
        }
        Err(self.furthest.unwrap_or_else(|| self.machine.refuse_safe_end().into()))
    }

    fn is_allowed(&mut self, node: &Node) -> Result<bool, Refusal> {
        let machine = self.machine;
        let Some(found) = machine.first_match(&node.state, &machine.model.invariants)? else {
            return Ok(true);
        };
        self.note(node, || {
            let step = node.fired.iter().rposition(|&fired| fired);
            let refusal = Refusal { step, ..machine.refuse_invariant(&found) };
            (refusal, found.cells.iter().map(|it| it.0).collect())
        });
        Ok(false)
    }

    /// The next firing of each actor, in the sketch's order.
    fn next_firings(&self, node: &Node) -> Vec<usize> {
        let mut actors = 0_u64;
        let mut is_next = |index: usize| {
            let actor = self.machine.actor(&self.firings[index]).filter(|_| self.buffers);
            let before = actors;
            actors |= 1 << actor.unwrap_or(0);
            actors != before
        };
        (0..self.firings.len()).filter(|&index| !node.fired[index] && is_next(index)).collect()
    }

    /// What to try from a node, the likeliest first.
    fn options(&mut self, node: &Node) -> Vec<(Action, Option<Effect>)> {
        let mut enabled = Vec::new();
        let mut blocked = None;
        let next = self.next_firings(node);
        for &index in &next {
            match self.machine.effect(&node.state, &self.firings[index]) {
                Ok(effect) if self.timing[index] == Timing::Free => {
                    return vec![(Action::Fire(index), Some(effect))];
                }
                Ok(effect)
                    if node.asleep.iter().any(|it| it.0 == index && it.1 == effect.writes) => {}
                Ok(effect) => enabled.push((index, effect)),
                Err(obstacle) => drop(blocked.get_or_insert((index, obstacle))),
            }
        }

        let demanded = next.first().map(|&first| self.demanded(node, first)).unwrap_or_default();
        let mut ranked = Vec::new();
        for (index, effect) in enabled {
            let locked = self.machine.transition(&self.firings[index]).locked;
            let rank = if locked { 1 + u8::from(index != next[0]) } else { 0 };
            ranked.push(((rank, index), Action::Fire(index), Some(effect)));
        }
        for (process, entry) in self.machine.landings(&node.state) {
            let origin = node.state.buffer(process)[entry].origin;
            let rank = 1 + u8::from(!demanded.contains(&origin));
            ranked.push(((rank, origin), Action::Land(origin), None));
        }
        if ranked.is_empty() {
            match blocked {
                Some((index, obstacle)) => self.note_obstacle(node, index, &obstacle),
                None if next.is_empty() => self.note_safe_end(node),
                None => {}
            }
        } else if ranked.len() > 1 && self.is_hopeless(node) {
            ranked.clear();
        }
        ranked.sort_by_cached_key(|it| it.0);
        ranked.into_iter().map(|(_, action, effect)| (action, effect)).collect()
    }

    /// The origins of the entries that a firing would wait for if the sketch were sequential: those
    /// on its cells, its own if it needs an empty buffer, and all that must land before these.
    fn demanded(&self, node: &Node, index: usize) -> Vec<usize> {
        let (machine, firing) = (self.machine, &self.firings[index]);
        let (mut cells, drains) = match machine.effect(&node.state, firing) {
            Ok(effect) => {
                ([effect.reads, effect.writes.iter().map(|it| it.0).collect()].concat(), false)
            }
            Err(Obstacle::Guard(literals)) => {
                let fenced = literals.iter().any(|it| matches!(it.formula, Formula::Fence(_)));
                (cells_of(&literals), fenced)
            }
            Err(_) => (Vec::new(), true),
        };
        let mut draining: Vec<Process> =
            machine.actor(firing).filter(|_| drains).into_iter().collect();
        let mut entries: Vec<_> = (machine.layout.each_process())
            .flat_map(|process| node.state.buffer(process).iter().map(move |it| (process, it)))
            .filter(|(_, entry)| entry.origin < index)
            .collect();
        entries.sort_by_cached_key(|(_, entry)| std::cmp::Reverse(entry.origin));
        let mut demanded = Vec::new();
        for (process, entry) in entries {
            if draining.contains(&process) || entry.writes.iter().any(|it| cells.contains(&it.0)) {
                demanded.push(entry.origin);
                cells.extend(entry.writes.iter().map(|it| it.0));
                if !may_overtake(machine.memory, false) {
                    draining.push(process);
                }
            }
        }
        demanded
    }

    /// Whether a guard still to come, or `unsafe`, is false on cells that can no longer change.
    fn is_hopeless(&mut self, node: &Node) -> bool {
        let (machine, firings) = (self.machine, self.firings);
        let processes = machine.layout.processes;
        for (index, firing) in firings.iter().enumerate().filter(|it| !node.fired[it.0]) {
            let read = |cell, _| self.settled(node, cell, index);
            let mut eval = Evaluator::new(processes, &firing.processes, read);
            if matches!(eval.formula(&machine.transition(firing).guard), Ok(Some(false))) {
                let obstacle = Obstacle::Guard(eval.evidence);
                self.note_obstacle(node, index, &obstacle);
                return true;
            }
        }
        let read = |cell, _| self.settled(node, cell, firings.len());
        let mut eval = Evaluator::new(processes, &[], read);
        let hopeless = machine.model.unsafes.iter().all(|it| matches!(eval.matches(it), Ok(false)));
        drop(eval);
        if hopeless {
            self.note_safe_end(node);
        }
        hopeless
    }

    /// The value that the firing at `index` must find in the cell, if there is only one.
    fn settled(&self, node: &Node, cell: Cell, index: usize) -> Option<Value> {
        let value = self.machine.view(&node.state, None, cell);
        let Some(writers) = self.writers.get(&cell) else { return Some(value) };
        let weak = self.machine.model.vars[cell.var].weak;
        let actor = |index: usize| self.firings.get(index).and_then(|it| self.machine.actor(it));
        let may_precede = |writer: usize| writer < index || (weak && actor(writer) != actor(index));
        let mut waiting = node.state.buffers.iter().flatten().filter_map(|it| it.value(cell));
        let changes = writers.iter().any(|&writer| !node.fired[writer] && may_precede(writer))
            || (weak && waiting.any(|it| it != value));
        (!changes).then_some(value)
    }

    fn note_obstacle(&mut self, node: &Node, index: usize, obstacle: &Obstacle) {
        let (machine, firing) = (self.machine, &self.firings[index]);
        self.note(node, || {
            let blamed = if let Obstacle::Guard(it) = obstacle { cells_of(it) } else { Vec::new() };
            (machine.refuse_firing(firing, obstacle).at(index), blamed)
        });
    }

    fn note_safe_end(&mut self, node: &Node) {
        let machine = self.machine;
        self.note(node, || {
            let unsafes = &machine.model.unsafes;
            let read = |var| unsafes.iter().any(|it| it.formula.any_read(|it| it.var == var));
            let blamed = machine.layout.cells().iter().filter(|cell| read(cell.var));
            (machine.refuse_safe_end(), blamed.copied().collect())
        });
    }

    /// Keeps a dead end's reason if no try has come further.
    fn note(&mut self, node: &Node, reason: impl FnOnce() -> (Refusal, Vec<Cell>)) {
        let fired = node.fired.iter().filter(|&&fired| fired).count();
        if self.furthest.as_ref().is_none_or(|furthest| fired > furthest.fired) {
            let (refusal, blamed) = reason();
            self.furthest = Some(Stuck { refusal, fired, blamed, path: None });
        }
    }
}

fn cells_of(literals: &[Bound]) -> Vec<Cell> {
    literals.iter().flat_map(Bound::reads).map(|it| it.0).collect()
}

fn timing(machine: &Machine, firing: &Firing) -> Timing {
    let (model, transition) = (machine.model, machine.transition(firing));
    let watched =
        |var: VarId| model.invariants.iter().any(|it| it.formula.any_read(|it| it.var == var));
    let copies = |assigned: &Assigned| match assigned {
        Assigned::Any => false,
        Assigned::Cases(cases) => cases.iter().any(|case| {
            case.condition.any_read(|it| model.vars[it.var].weak)
                || case.value.reads().any(|it| model.vars[it.var].weak)
        }),
    };
    if transition.locked || transition.updates.iter().any(|it| watched(it.target.var)) {
        Timing::Visible
    } else if transition.updates.iter().any(|it| copies(&it.value)) {
        Timing::Copies
    } else {
        Timing::Free
    }
}
