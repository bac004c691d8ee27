//! A counter that plain writes update, under PSO.
//!
//! Its value in memory may be behind. A count speaks of its *latest* value: that of the write which
//! is still in a buffer, if there is one.
//!
//! Invariant: that means something only while at most one write to the counter is buffered, so
//! [`surplus`] must be ruled out for any count that has such a counter.

use super::locals::{Arrays, Locals};
use super::with;
use crate::memory::{Cube, PendingEvent, Point};
use crate::model::Process;
use crate::search::pre_image::instances::count;
use crate::search::system::System;
use crate::solver::{Relation, Slot, Sum};

/// Stands for the number of buffered writes to the counter. A cube says only that it is 0.
fn in_flight(counter: Slot) -> Slot {
    counter.choice(u16::MAX - 1)
}

/// `cube` with a write to `counter` in the buffer of `process`, newer than any that it lists there.
pub fn with_write(cube: &Cube, process: Process, counter: Slot) -> Option<Cube> {
    let id = Some(cube.pending.all().trailing_ones() as u8).filter(|&it| it < 64)?;
    let mut cube = Cube { processes: count(cube.processes, &[process]), ..cube.clone() };
    let older =
        cube.pending.events.iter_mut().filter(|it| (it.process, it.cell) == (process, counter));
    older.for_each(|it| it.later |= 1 << id);
    let write =
        PendingEvent { id, process, cell: counter, later: 0, issuer: None, origin: id.into() };
    cube.pending.events.push(write);
    Some(cube)
}

/// The processes of a cube, and one more if there can be another.
pub fn anyone(system: &System, cube: &Cube) -> std::ops::Range<Process> {
    let is_full = system.room.closed && cube.processes >= system.room.size;
    0..(cube.processes + usize::from(!is_full)) as Process
}

/// The states in which two writes to the counter are buffered.
pub fn surplus(system: &System, counter: Slot) -> Vec<Cube> {
    let with_one_more = |cube: &Cube, from: Process| -> Vec<Cube> {
        let writers = anyone(system, cube).filter(|&it| it >= from);
        writers.filter_map(|it| with_write(cube, it, counter)).collect()
    };
    let first = with_one_more(&system.everything().cube, 0);
    first.iter().flat_map(|it| with_one_more(it, it.pending.events[0].process)).collect()
}

/// The slot that holds the counter's latest value, if the cube says which.
pub fn latest(cube: &Cube, counter: Slot) -> Option<Slot> {
    let write = cube.pending.events.iter().find(|it| it.cell == counter);
    write.map(PendingEvent::value).or(cube.values.mentions(in_flight(counter)).then_some(counter))
}

/// A cube with no [`latest`], in parts that have one: either no write is buffered, or one is by a
/// process that it names, or by another, which is in `others`.
pub fn split(
    system: &System,
    arrays: &Arrays,
    (cube, others): (&Cube, &Locals),
    counter: Slot,
) -> Option<Vec<Cube>> {
    let none = Sum::of(in_flight(counter)).compared(Relation::EQ, &Sum::constant(0.into())).ok()?;
    let mut parts: Vec<Cube> = with(cube, none).into_iter().collect();
    for process in anyone(system, cube) {
        let part =
            with_write(cube, process, counter).filter(|it| it.processes <= system.room.size)?;
        if part.processes > cube.processes {
            parts.extend(others.0.iter().filter_map(|it| arrays.confine(&part, process, it)));
        } else if cube.pending.get(Point::Apart(process, counter, counter)).is_none() {
            parts.push(part);
        }
    }
    Some(parts)
}
