//! The sets of fences that repair a model or a program, for the page.

use super::advice::reach;
use super::run::script;
use super::source::{Source, range_in};
use super::view::{self, FenceSet, Repair, TextEdit};
use crate::fences::{Fence, FenceSearch, SiteId, Sites};
use crate::languages::{cub, program};
use crate::machine::{Move, Run};
use crate::model::{MemoryModel, TransitionId};
use crate::text::Edit;
use crate::threads::Action;

struct Repairer<'a> {
    source: &'a Source,
    sites: &'a Sites,
    memory: MemoryModel,
}

impl Repairer<'_> {
    fn edits(&self, set: &[SiteId]) -> Vec<Edit> {
        match self.sites {
            Sites::Guards(_) => cub::edit::edits(&self.source.text, set),
            Sites::Stores(stores) => {
                let spans: Vec<_> = set.iter().map(|&it| stores.statements[it].span).collect();
                program::edit::edits(&self.source.text, &spans)
            }
        }
    }

    fn is_at(&self, site: SiteId, transition: TransitionId) -> bool {
        match self.sites {
            Sites::Guards(model) => model.copies(site).contains(&transition),
            Sites::Stores(stores) => {
                let step = &stores.program.legend.steps[transition];
                step.action == Action::Store && step.site == stores.statements[site]
            }
        }
    }

    fn fence(
        &self,
        site: SiteId,
        Edit { span, insert }: Edit,
        forbids: Option<&Run>,
    ) -> view::Fence {
        let source = self.source;
        let (transition, statement, place) = match self.sites {
            Sites::Guards(model) => {
                (model.transitions[site].name.clone(), None, model.transitions[site].span)
            }
            Sites::Stores(stores) => {
                let own = &stores.statements[site];
                (format!("line {}", own.line), Some(own.text.clone()), own.span)
            }
        };
        let run = forbids.map(|run| source.shown(self.memory, run));
        let is_own =
            |next: &Move| matches!(next, Move::Fire(it) if self.is_at(site, it.transition));
        let moves = run.iter().flat_map(|run| run.moves.iter().enumerate());
        view::Fence {
            transition,
            statement,
            range: source.range(place),
            edit: TextEdit { range: range_in(&source.text, span), insert },
            fenced: moves.filter(|it| is_own(it.1)).map(|it| it.0).collect(),
            moves: run.iter().flat_map(|run| script::told(source, run)).collect(),
            forbids: run.map(|run| script::of(source, &run)),
        }
    }

    /// `known` are the fences whose runs are known.
    fn set(&self, sites: &[SiteId], known: &[Fence], hang: Option<&Run>) -> FenceSet {
        let fence = |(&site, edit)| {
            self.fence(site, edit, known.iter().find(|it| it.site == site).map(|it| &*it.forbids))
        };
        FenceSet {
            reach: None,
            fences: sites.iter().zip(self.edits(sites)).map(fence).collect(),
            hang: hang.map(|run| script::of(self.source, run)),
        }
    }
}

pub fn repair(source: &Source, memory: MemoryModel, search: &FenceSearch) -> Repair {
    let (repairer, hangs) =
        (Repairer { source, sites: search.sites(), memory }, search.unhanging());
    let safe = search.sets().iter().map(|fences| {
        let sites: Vec<_> = fences.iter().map(|it| it.site).collect();
        let left = hangs.iter().flat_map(|it| &it.left).find(|it| it.0.iter().eq(&sites));
        repairer.set(&sites, fences, left.map(|it| &*it.1))
    });
    let bounded = search.bounded_sets().into_iter().map(|(fences, size)| {
        let sites: Vec<_> = fences.iter().map(|it| it.site).collect();
        FenceSet { reach: reach(source, size), ..repairer.set(&sites, &fences, None) }
    });
    let mending = hangs.iter().flat_map(|it| &it.mending);
    Repair {
        sets: safe.collect(),
        bounded: bounded.collect(),
        mending: mending.map(|it| repairer.set(&Vec::from_iter(it.clone()), &[], None)).collect(),
        tried: search.tried(),
        done: search.is_done(),
        knows_the_sets: search.knows_the_sets(),
        incomplete: search.incomplete().map(ToString::to_string),
        hangs_cut_short: hangs.and_then(|it| it.cut_short.clone()),
        unsafe_under_sc: search.unsafe_under_sc(),
    }
}
