//! The sets of fences that repair a model, for the page.

use super::run::script;
use super::source::{Source, range_in};
use super::view::{self, FenceSet, Repair, TextEdit};
use crate::fences::{Fence, FenceSearch};
use crate::languages::cub::edit::edits;
use crate::text::Edit;

fn fence_set(source: &Source, fences: &[Fence]) -> FenceSet {
    let ids: Vec<_> = fences.iter().map(|it| it.site).collect();
    let fence = |(fence, Edit { span, insert }): (&Fence, Edit)| {
        let transition = &source.model.transitions[fence.site];
        view::Fence {
            transition: transition.name.clone(),
            range: source.range(transition.span),
            edit: TextEdit { range: range_in(&source.text, span), insert },
            forbids: Some(script::write(&source.model, &fence.forbids)),
        }
    };
    FenceSet { fences: fences.iter().zip(edits(&source.text, &ids)).map(fence).collect() }
}

pub fn repair(source: &Source, search: &FenceSearch) -> Repair {
    Repair {
        sets: search.sets().iter().map(|it| fence_set(source, it)).collect(),
        tried: search.tried(),
        done: search.is_done(),
        incomplete: search.incomplete().map(ToString::to_string),
        unsafe_under_sc: search.unsafe_under_sc(),
    }
}
