//! The names and the layout of a listing's model.
//!
//! Invariant: each name is the one that the threads give, so groups may share a place's or a local's.

use super::names::{Array, Names, Taken};
use super::{Writer, comment};
use crate::threads::steps::{Automaton, Place};
use crate::threads::{GroupId, Op, Role, Status, Threads};

/// The place of a thread that has ended.
pub const DONE: &str = "Done";
/// How the place of one that an `Assume` has stopped begins.
pub const STOPPED: &str = "Stopped_at";

impl Names {
    pub fn listed(threads: &Threads, automata: &[Automaton]) -> Names {
        let mut names = Names::default();
        names.shared.extend(threads.shared.iter().map(|it| vec![it.name.clone()]));
        for (group, automaton) in threads.groups.iter().zip(automata) {
            let code = &group.code;
            let named = code.locals.iter().enumerate().filter(|it| it.1.role == Role::Named);
            let arrays = &mut names.arrays;
            let array_of = named.map(|(id, local)| {
                let known = arrays.iter().position(|it| it.name == local.name);
                arrays.extend(
                    known
                        .is_none()
                        .then(|| Array { name: local.name.clone(), local: local.clone() }),
                );
                (id, known.unwrap_or(arrays.len() - 1))
            });
            names.array_of.push(array_of.collect());
            let name = |place: &Place| {
                let mut before = code.instructions[..=place.at].iter().rev();
                let last = before.find_map(|it| {
                    if let Op::Rest { place, .. } = &it.op { Some(place) } else { None }
                });
                match (place.status, last) {
                    (Status::Ready, Some(last)) => last.clone(),
                    (Status::Done, _) | (_, None) => DONE.into(),
                    (_, Some(last)) => format!("{STOPPED}_{last}"),
                }
            };
            names.places.push(automaton.places.iter().map(name).collect());
            names.members.push(Vec::new());
        }
        names
    }
}

impl Writer<'_> {
    /// Each value of the program counter, once.
    pub(super) fn listed_places(&self) -> Vec<String> {
        let each = self.names.places.iter().flat_map(|own| own.iter().enumerate());
        let mut places: Vec<_> = each.collect();
        places.sort_by_cached_key(|&(nth, name)| (usize::from(name == DONE), nth));
        let places: indexmap::IndexSet<_> = places.into_iter().map(|it| it.1.clone()).collect();
        places.into_iter().collect()
    }

    pub(super) fn listed_group(&self, id: GroupId, taken: &mut Taken) -> String {
        let group = &self.threads.groups[id];
        let op = |at: usize| &group.code.instructions[at].op;
        let mut text =
            format!("(* ---- Thread {} ---- *)\n", group.name.as_deref().unwrap_or_default());
        let mut from = None;
        for step in &self.automata[id].steps {
            if let Op::Rest { remark, .. } = op(step.from.at)
                && from.replace(step.from.at) != Some(step.from.at)
                && !remark.is_empty()
            {
                text += &format!(
                    "\n(* {} *)\n",
                    comment(&Vec::from_iter(remark.split_whitespace()).join(" "))
                );
            }
            let title = if let Some(Op::Title(it)) = step.title.map(op) { it } else { "step" };
            text += &self.transition(id, step, &taken.fresh(title.into()));
        }
        text
    }
}
