//! Views of a cube: a few of its processes and events, and what it says of their features.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::feature::{Answers, Feature, TRUE};
use super::table::{Demand, Shape, Table};
use super::vocabulary::Vocabulary;
use crate::memory::{Cube, PendingEvent, Point};
use crate::model::{Process, Sort};
use crate::search::Processes;
use crate::search::lemmas::locals::{Arrays, Block, Locals};
use crate::solver::{Entailment, effort};

/// The most processes that a lemma with no event, one or two may have, unless the events name more.
const MAX_PROCESSES: [usize; 3] = [3, 3, 2];
/// Of a cube with more of either, only the first are looked at.
const MAX_NAMED: usize = 6;
const MAX_EVENTS: usize = 4;

pub struct View {
    pub shape: Shape,
    /// The cube's number for each of the shape's processes, and its id for each event.
    pub processes: Processes,
    pub events: SmallVec<[u8; 2]>,
}

impl View {
    /// All the views of a cube, the smallest first. Those with absences are the last.
    pub fn all(words: &Vocabulary, cube: &Cube, absences: bool) -> Vec<View> {
        let system = &words.system;
        let is_stale = system.rules.delays_reads();
        let is_usable = |it: &&PendingEvent| {
            !is_stale || cube.pending.at(Point::Next(it.process)) & it.bit() != 0
        };
        let mut events: Vec<_> =
            cube.pending.events.iter().filter(is_usable).take(MAX_EVENTS).collect();
        // Reads go in their order, and writes in theirs within one buffer and cell.
        let lane = |it: &PendingEvent| (!is_stale).then_some((it.cell, it.process));
        events.sort_by_key(|it| (lane(it), std::cmp::Reverse(it.later.count_ones())));
        let suits = |events: &Vec<&PendingEvent>| match events[..] {
            [first, second] if is_stale => {
                first.process == second.process && first.later & second.bit() != 0
            }
            _ => true,
        };
        // A cell that a pointer leads to takes a process of its own.
        let has_pointers = system.model.vars.iter().any(|it| it.sort == Sort::Proc && it.arity > 0);
        let mut views = Vec::new();
        for events in subsets(&events, 2).into_iter().filter(suits) {
            let mut needed = Processes::new();
            let named =
                events.iter().flat_map(|it| [it.process].into_iter().chain(it.cell.processes()));
            for process in (0..cube.processes as Process).filter(|_| system.pinned).chain(named) {
                if !needed.contains(&process) {
                    needed.push(process);
                }
            }
            let most = MAX_PROCESSES[events.len()] + usize::from(has_pointers && events.is_empty());
            let room = most.saturating_sub(needed.len());
            let rest: Vec<Process> = (0..cube.processes.min(MAX_NAMED) as Process)
                .filter(|it| !needed.contains(it))
                .collect();
            for more in subsets(&rest, room) {
                views.push(View::new(cube, needed.iter().copied().chain(more).collect(), &events));
            }
        }
        views.sort_by_cached_key(|it| (it.size(), it.events.len()));
        let small =
            views.iter().filter(|it| absences && it.events.is_empty() && it.processes.len() <= 2);
        let with_absences = |it: &View| View {
            shape: Shape { absences, ..it.shape.clone() },
            processes: it.processes.clone(),
            events: SmallVec::new(),
        };
        let last: Vec<View> = small.map(with_absences).collect();
        views.extend(last);
        views
    }

    fn new(cube: &Cube, processes: Processes, events: &[&PendingEvent]) -> View {
        let mut to = vec![0; cube.processes];
        processes.iter().zip(0..).for_each(|(&process, at)| to[usize::from(process)] = at);
        let own = events.iter().map(|it| (to[usize::from(it.process)], it.cell.renamed(&to)));
        View {
            shape: Shape { processes: processes.len(), events: own.collect(), absences: false },
            processes,
            events: events.iter().map(|it| it.id).collect(),
        }
    }

    pub fn size(&self) -> usize {
        self.processes.len()
            + self.events.len()
            + if self.shape.absences { usize::from(u8::MAX) } else { 0 }
    }

    /// One of its table's features, as a feature of the cube.
    pub fn lift(&self, feature: Feature) -> Feature {
        feature.renamed(&self.processes, &self.events)
    }
}

/// The subsets of up to `most` items, each in the items' order.
fn subsets<T: Copy>(items: &[T], most: usize) -> Vec<Vec<T>> {
    let mut sets = vec![Vec::new()];
    for &item in items {
        let growable = sets.iter().filter(|set| set.len() < most);
        sets.extend(growable.map(|set| [&set[..], &[item]].concat()).collect::<Vec<_>>());
    }
    sets
}

/// What a cube says of features, worked out as it is asked.
pub struct Reading<'a> {
    cube: &'a Cube,
    facts: Entailment<'a>,
    /// The local states that a process may be in, named or not.
    pub occupied: Locals,
    locals: &'a [Block],
    known: FxHashMap<Feature, Answers>,
}

impl<'a> Reading<'a> {
    pub fn new(cube: &'a Cube, others: &Locals, arrays: &Arrays, locals: &'a [Block]) -> Self {
        let named = (0..cube.processes as Process).map(|it| arrays.of(cube, it));
        let occupied = Locals(others.0.iter().cloned().chain(named).collect());
        Reading {
            cube,
            facts: Entailment::new(&cube.values),
            occupied,
            locals,
            known: FxHashMap::default(),
        }
    }

    pub fn possible(&mut self, feature: Feature) -> Answers {
        effort::spend(8);
        *self.known.entry(feature).or_insert_with(|| match feature {
            Feature::Absent(index) if !self.occupied.meets(&self.locals[index]) => TRUE,
            _ => {
                effort::spend(10 * usize::from(feature.size().min(5)));
                feature.possible(self.cube, &self.facts)
            }
        })
    }

    pub fn demands(&mut self, view: &View, table: &Table) -> Vec<Demand> {
        let all = table.features.iter().map(|&it| self.possible(view.lift(it))).enumerate();
        all.filter(|&(at, answers)| answers != table.features[at].all()).collect()
    }
}
