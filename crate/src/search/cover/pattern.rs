//! A visited cube as a list of tests, in an order that similar cubes share.
//!
//! Invariant: the tests say all that the cube says but for its number of processes, and each names
//! only processes and events that an earlier test has bound. They are renumbered in that order.

use crate::memory::{Cube, Point, members};
use crate::model::Process;
use crate::search::pre_image::instances::Processes;
use crate::solver::{Literal, Slot, ValueSet};

#[derive(Debug, PartialEq)]
pub enum Test {
    /// Binds the next process to one that is not bound yet.
    Process,
    /// Binds the next event to a like one. Two may be bound to the same.
    Event {
        process: Process,
        cell: Slot,
        issuer: Option<u32>,
    },
    Domain(Slot, ValueSet),
    Relation(Box<Literal>),
    /// The second event is in the `later` set of the first.
    Later(u8, u8),
    /// The cube has this point, with this event in its set.
    Point(Box<Point>, Option<u8>),
    /// The end of the list for this visited cube.
    Done(u32),
}

pub struct Pattern {
    pub tests: Vec<Test>,
    /// The cube's processes, in the order of binding. Those that it says nothing of come last, and
    /// no test binds them, since any that are left over will do.
    pub order: Processes,
    /// The ids of its events, in the order of binding.
    pub events: Vec<u8>,
}

/// When a test can run: after this many processes, then this many events, are bound.
type Stage = (usize, usize);

impl Pattern {
    pub fn new(cube: &Cube, pinned: bool) -> Pattern {
        let mentioned = mentioned(cube);
        let order = if pinned {
            (0..cube.processes as Process).collect()
        } else {
            process_order(cube, mentioned)
        };
        let mut rank = Processes::from_elem(0, order.len());
        order.iter().zip(0..).for_each(|(&process, at)| rank[usize::from(process)] = at);
        let needs = |processes: &mut dyn Iterator<Item = Process>| {
            processes.map(|it| usize::from(it) + 1).max().filter(|_| !pinned).unwrap_or(0)
        };

        // Events are bound last, since they are the dearest to match.
        let mut events: Vec<_> = cube.pending.events.iter().collect();
        events.sort_by_key(|it| {
            (it.cell.renamed(&rank), rank[usize::from(it.process)], it.later.count_ones())
        });
        let number =
            |id: u8| events.iter().position(|it| it.id == id).expect("it is pending") as u8;
        let last = if pinned { 0 } else { mentioned.count_ones() as usize };
        let rename = |slot: Slot| {
            slot.event_id().map_or_else(|| slot.renamed(&rank), |id| slot.event(number(id)))
        };
        let after = |id: u8| (last, usize::from(id) + 1);
        let stage =
            |slot: Slot| slot.event_id().map_or_else(|| (needs(&mut slot.processes()), 0), after);

        // The sort below is stable, so within a stage the tests keep the order in which they are listed.
        let mut tests: Vec<(Stage, Test)> =
            (1..=last).map(|bound| ((bound, 0), Test::Process)).collect();
        for (event, id) in events.iter().zip(0..) {
            let (process, cell) = (rank[usize::from(event.process)], event.cell.renamed(&rank));
            tests.push((
                after(id),
                Test::Event { process, cell, issuer: event.issuer.map(|id| id as u32) },
            ));
        }
        let mut domains: Vec<_> =
            cube.values.domains().iter().map(|it| (rename(it.0), it.1)).collect();
        domains.sort();
        tests.extend(
            domains.into_iter().map(|(slot, values)| (stage(slot), Test::Domain(slot, values))),
        );
        let mut relations: Vec<Literal> =
            cube.values.relational().map(|it| it.relabelled(rename)).collect();
        relations.sort();
        for literal in relations {
            tests.push((
                literal.slots().map(stage).max().unwrap_or_default(),
                Test::Relation(Box::new(literal)),
            ));
        }
        let mut points: Vec<_> = cube
            .pending
            .points
            .iter()
            .map(|it| (it.0.renamed(&rank).relabelled(number), it.1))
            .collect();
        points.sort();
        for (point, set) in points {
            let own = point.event().map_or((needs(&mut point.processes()), 0), after);
            if set == 0 {
                tests.push((own, Test::Point(Box::new(point), None)));
            }
            let test = |id| (after(id).max(own), Test::Point(Box::new(point), Some(id)));
            tests.extend(members(set).map(number).map(test));
        }
        for (event, a) in events.iter().zip(0..) {
            let later =
                (0..).zip(&events).filter(|(b, other)| a != *b && event.later & other.bit() != 0);
            tests.extend(later.map(|(b, _)| (after(a.max(b)), Test::Later(a, b))));
        }
        tests.sort_by_key(|test| test.0);
        let events = events.iter().map(|it| it.id).collect();
        Pattern { tests: tests.into_iter().map(|test| test.1).collect(), order, events }
    }
}

/// The processes that the cube says anything of, one bit each.
fn mentioned(cube: &Cube) -> u32 {
    let events = cube.pending.events.iter().flat_map(|it| it.cell.processes().chain([it.process]));
    let points = cube.pending.points.iter().flat_map(|it| it.0.processes());
    let all = cube.values.slots().flat_map(Slot::processes).chain(events).chain(points);
    all.fold(0, |set, process| set | 1 << process)
}

/// Those that the cube says most about come first, since they fail soonest. Ties go by what it
/// says, so that cubes that differ only in their numbering get the same list.
fn process_order(cube: &Cube, mentioned: u32) -> Processes {
    let anonymous = Processes::from_elem(0, cube.processes);
    let mut order: Processes = (0..cube.processes as Process).collect();
    order.sort_by_cached_key(|&process| {
        let own =
            cube.values.domains().iter().filter(|it| it.0.processes().next() == Some(process));
        let own: Vec<_> = own.map(|it| (it.0.renamed(&anonymous), it.1)).collect();
        (std::cmp::Reverse(own.len()), own, mentioned >> process & 1 == 0)
    });
    order
}
