//! Where a fence may stand: in a transition's guard, or after one of a program's stores.
//!
//! Invariant: a fence only holds a process back until its buffer is empty. So a run with fences is a
//! run without them, and a run without is one with any fences but those in its conflict.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::hitting::Set;
use crate::languages::program::Program;
use crate::machine::{Firing, Machine, Move, Run, Sketch};
use crate::model::{
    Access, Assigned, Case, Comparison, Formula, MemoryModel, Model, Op, Proc, Sort, Term,
    Transition, TransitionId, Update,
};
use crate::text::Span;
use crate::threads::{Action, Legend, Phase, PlaceNote, Site, Status, StepNote};

/// An index into a model's transitions, where the first of a transition's copies stands for them
/// all, or into a program's [`Stores::statements`].
pub type SiteId = usize;

pub enum Sites {
    Guards(Rc<Model>),
    Stores(Stores),
}

pub struct Stores {
    pub program: Rc<Program>,
    /// In the order of the text. One that stands in a function is here once.
    pub statements: Vec<Site>,
    /// For each transition, the statement whose store it is.
    site_of: Vec<Option<SiteId>>,
}

impl Sites {
    pub fn stores(program: Rc<Program>) -> Sites {
        let stores = |step: &&StepNote| step.action == Action::Store && step.phase != Phase::Finale;
        let steps = &program.legend.steps;
        let mut statements: Vec<_> =
            steps.iter().filter(stores).map(|it| it.site.clone()).collect();
        statements.sort_by_cached_key(|site| site.span.start);
        statements.dedup();
        let index =
            |step: &StepNote| statements.partition_point(|it| it.span.start < step.site.span.start);
        let site_of = steps.iter().map(|step| Some(step).filter(stores).map(index)).collect();
        Sites::Stores(Stores { program, statements, site_of })
    }

    /// With no fence added.
    pub fn model(&self) -> &Rc<Model> {
        match self {
            Sites::Guards(model) => model,
            Sites::Stores(stores) => &stores.program.model,
        }
    }

    pub fn all(&self) -> std::ops::Range<SiteId> {
        0..match self {
            Sites::Guards(model) => model.transitions.len(),
            Sites::Stores(stores) => stores.statements.len(),
        }
    }

    /// The model with a fence at each site of the set. Its transitions keep their numbers.
    pub fn fenced(&self, set: &Set) -> Model {
        match self {
            Sites::Guards(model) => guarded(model, set),
            Sites::Stores(stores) => stores.fenced(set).0,
        }
    }

    /// A run of a fenced model, without the steps that only its fences take.
    pub fn unfenced(&self, mut run: Run) -> Run {
        let own = self.model().transitions.len();
        run.moves.retain(|next| !matches!(next, Move::Fire(firing) if firing.transition >= own));
        run
    }

    /// The sites at which a fence would forbid a run of the model.
    pub fn conflict(&self, memory: MemoryModel, run: &Run) -> Set {
        let machine = Machine::new(self.model(), memory, run.processes);
        let replay = machine.follow(run).expect("a run with fences is a run without them");
        let (mut conflict, mut last_store) = (Set::new(), vec![None; run.processes]);
        for (next, state) in run.moves.iter().zip(&replay.states) {
            let Move::Fire(firing) = next else { continue };
            let Some(actor) = machine.actor(firing) else { continue };
            let passed = match self {
                Sites::Guards(model) => Some(model.copies(firing.transition).start),
                Sites::Stores(stores) => std::mem::replace(
                    &mut last_store[usize::from(actor)],
                    stores.site_of[firing.transition],
                ),
            };
            conflict.extend(passed.filter(|_| !state.buffer(actor).is_empty()));
        }
        conflict
    }

    /// The firings of a run of the model, as those of the model that is fenced with `set`.
    pub fn sketch(&self, set: &Set, run: &Run) -> Sketch {
        let detours = match self {
            Sites::Guards(_) => BTreeMap::new(),
            Sites::Stores(stores) => stores.detours(set),
        };
        let (mut firings, mut owed) = (Vec::new(), vec![None; run.processes]);
        for next in &run.moves {
            let Move::Fire(firing) = next else { continue };
            if let Some(&actor) = firing.processes.first() {
                let fence =
                    |&transition| Firing { transition, processes: vec![actor], choices: vec![] };
                let due = detours.get(&firing.transition).map(fence);
                firings.extend(std::mem::replace(&mut owed[usize::from(actor)], due));
            }
            firings.push(firing.clone());
        }
        firings.extend(owed.into_iter().flatten());
        Sketch { processes: run.processes, initial: run.initial.clone(), firings }
    }
}

/// The model with `fence()` added to the guards of the transitions in `set`.
pub fn guarded(model: &Model, set: &Set) -> Model {
    let sites = set.iter().map(|&id| model.copies(id)).filter(|it| set.contains(&it.start));
    let ids: Set = sites.flatten().collect();
    let mut model = model.clone();
    for id in ids {
        let guard = &mut model.transitions[id].guard;
        let mut parts = vec![Formula::Fence(Span::default())];
        match std::mem::replace(guard, Formula::Const(true)) {
            Formula::And(others) => parts.extend(others),
            other => parts.push(other),
        }
        *guard = Formula::And(parts);
    }
    model
}

impl Stores {
    /// For each store that is fenced, the new transition that follows it.
    fn detours(&self, set: &Set) -> BTreeMap<TransitionId, TransitionId> {
        let fenced =
            self.site_of.iter().enumerate().filter(|it| it.1.is_some_and(|it| set.contains(&it)));
        let mut by_target = BTreeMap::new();
        let detour = |(store, _): (TransitionId, _)| {
            let new = self.site_of.len() + by_target.len();
            (store, *by_target.entry(self.program.legend.steps[store].to).or_insert(new))
        };
        fenced.map(detour).collect()
    }

    /// Each fenced store leads to a new place, from which a fence leads to where it led. In the text
    /// the fence comes before the work on locals and not after it, which no other thread can tell.
    pub fn fenced(&self, set: &Set) -> (Model, Legend) {
        let (mut model, mut legend) = ((*self.program.model).clone(), self.program.legend.clone());
        let (counter, places) = (legend.counter, legend.places.len());
        for (store, fence) in self.detours(set) {
            let (step, from) = (legend.steps[store].clone(), places + fence - self.site_of.len());
            if fence == legend.steps.len() {
                let site = step.site.clone();
                let before = &legend.places[step.from];
                let place = PlaceNote {
                    site: site.clone(),
                    waits_at: site,
                    status: Status::Ready,
                    ..before.clone()
                };
                legend.places.push(place);
                legend.steps.push(StepNote {
                    from,
                    action: Action::Fence,
                    progress: false,
                    ..step.clone()
                });
                add_fence(&mut model, &legend, from, step.to);
            }
            let updates = &mut model.transitions[store].updates;
            updates.retain(|update| update.target.var != counter);
            updates.push(move_to(&legend, from));
            legend.steps[store].to = from;
        }
        (model, legend)
    }
}

fn own_counter(legend: &Legend) -> Access {
    Access { var: legend.counter, indices: [Proc::Bound(0)].into_iter().collect(), viewer: None }
}

fn move_to(legend: &Legend, place: usize) -> Update {
    let case = Case { condition: Formula::Const(true), value: Term::Constructor(place as u32) };
    let value = Assigned::Cases(vec![case]);
    Update { target: own_counter(legend), ranging: Vec::new(), value, span: Span::default() }
}

/// Adds the place `from` to the model, and a fence that leads from there to `to`.
fn add_fence(model: &mut Model, legend: &Legend, from: usize, to: usize) {
    let (sort, span) = (model.vars[legend.counter].sort, Span::default());
    let name = format!("the fence after line {}", legend.places[from].site.line);
    if let Sort::Enum(places) = sort {
        model.types[places].constructors.push(name.clone());
    }
    let (left, right) = (Term::Read(own_counter(legend)), Term::Constructor(from as u32));
    let is_there = Formula::Compare(Comparison { op: Op::Eq, sort, left, right, span });
    model.transitions.push(Transition {
        name,
        params: vec!["p".into()],
        actor: Some(0),
        guard: Formula::And(vec![is_there, Formula::Fence(span)]),
        updates: vec![move_to(legend, to)],
        locked: false,
        store_fence: false,
        span,
        guard_span: None,
        header_span: span,
    });
}
