//! The pieces that a guess is made of.
//!
//! Invariant: each atom of a cube says only what the cube says, so any set of them covers it.

use smallvec::SmallVec;

use crate::memory::{Cube, PendingEvent, Point};
use crate::model::Process;
use crate::solver::{Fact, Literal, Slot};

/// A literal on cells, or one pending event with all that is said of it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Atom {
    pub literals: SmallVec<[Literal; 1]>,
    pub event: Option<Event>,
    /// The points whose sets hold the event; with no event, those that stand alone.
    pub points: Vec<Point>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Event {
    pub id: u8,
    pub process: Process,
    pub cell: Slot,
}

/// A set of processes, one bit each.
pub type ProcessSet = u32;

fn set_of(processes: impl Iterator<Item = Process>) -> ProcessSet {
    processes.fold(0, |set, process| set | 1 << process)
}

impl Atom {
    /// The atoms of `cube`, which implies `literals`, that name no process outside `within`.
    pub fn all(cube: &Cube, literals: &[Literal], within: ProcessSet) -> Vec<Atom> {
        let inside = |set: ProcessSet| set & !within == 0;
        let literals: Vec<Literal> = literals
            .iter()
            .filter(|it| inside(set_of(it.slots().flat_map(Slot::processes))))
            .cloned()
            .collect();
        let points = cube.pending.points.iter().filter(|it| inside(set_of(it.0.processes())));
        let mut atoms = Vec::new();
        for literal in literals.iter().filter(|it| it.slots().all(|slot| slot.event_id().is_none()))
        {
            let empty = |point: &Point| matches!(*point, Point::Apart(_, a, b) if a == b && literal.mentions(a));
            let points = points.clone().map(|it| it.0).filter(empty).collect();
            atoms.push(Atom { literals: [literal.clone()].into(), event: None, points });
        }
        for pending @ &PendingEvent { id, process, cell, .. } in &cube.pending.events {
            if inside(set_of(cell.processes().chain([process]))) {
                let alone = |it: &&Literal| it.slots().filter_map(Slot::event_id).eq([id]);
                let points = points.clone().filter(|it| it.1 & pending.bit() != 0).map(|it| it.0);
                atoms.push(Atom {
                    literals: literals.iter().filter(alone).cloned().collect(),
                    event: Some(Event { id, process, cell }),
                    points: points
                        .filter(|point| {
                            !matches!(point, Point::Clear(_) | Point::Lacks(_) | Point::Ahead(..))
                        })
                        .collect(),
                });
            }
        }
        atoms
    }

    pub fn processes(&self) -> ProcessSet {
        let of_literals = self.literals.iter().flat_map(Literal::slots).flat_map(Slot::processes);
        let of_event = self.event.iter().flat_map(|it| it.cell.processes().chain([it.process]));
        set_of(of_literals.chain(of_event).chain(self.points.iter().flat_map(|it| it.processes())))
    }

    /// The same atom with each process `p` replaced by `to[p]`, and its event's id by `id`.
    pub fn renamed(&self, to: &[Process], id: impl Fn(u8) -> u8) -> Atom {
        let rename = |slot: Slot| {
            slot.event_id().map_or_else(|| slot.renamed(to), |own| slot.event(id(own)))
        };
        Atom {
            literals: self.literals.iter().map(|literal| literal.relabelled(rename)).collect(),
            event: self.event.map(|it| Event {
                id: id(it.id),
                process: to[usize::from(it.process)],
                cell: it.cell.renamed(to),
            }),
            points: self.points.iter().map(|point| point.renamed(to)).collect(),
        }
    }
}

/// `base` with `atoms`, which come from `cube`, on the processes `kept`, numbered in that order.
pub fn assemble(cube: &Cube, atoms: &[Atom], kept: &[Process], base: Cube) -> Cube {
    let mut to = vec![0; cube.processes];
    kept.iter().zip(0..).for_each(|(&process, at)| to[usize::from(process)] = at);
    let events =
        atoms.iter().filter_map(|atom| atom.event).fold(0, |set, event| set | 1 << event.id);
    let mut result = Cube { processes: kept.len(), ..base };
    for Atom { literals, event, points } in atoms.iter().map(|atom| atom.renamed(&to, |id| id)) {
        for literal in literals {
            result
                .values
                .add(Fact::Literal(literal))
                .expect("a weakening has the cube's solutions");
        }
        points
            .into_iter()
            .for_each(|point| result.pending.mark(point, event.map_or(0, |it| 1 << it.id)));
        if let Some(Event { id, process, cell }) = event {
            let old = cube.pending.event(id);
            result.pending.events.push(PendingEvent {
                process,
                cell,
                later: old.later & events,
                ..old.clone()
            });
        }
    }
    result
}
