//! What a refuted guess teaches: which part of it the search really traced back to a reachable state.
//!
//! Without this, the same guess would come back with one literal more, again and again.
//!
//! Invariant: the result lies within the guess, and the same steps lead back from it to such a state.

use crate::memory::{Branch, Cube, members};
use crate::model::Process;
use crate::search::Cause;
use crate::search::cover::Visited;
use crate::search::pre_image::Purpose;
use crate::search::system::System;
use crate::search::witness::retrace;
use crate::solver::{Fact, Literal, Slot};

/// `cubes` go from the guess to a reachable one by `causes`. The guess was made from `parent`, whose
/// processes `kept` it has.
pub fn sharpen(
    system: &System,
    mut is_reached: impl FnMut(&Cube) -> bool,
    parent: &Cube,
    kept: &[Process],
    cubes: &[Cube],
    causes: &[&Cause],
) -> Cube {
    let mut sharp = cubes[0].clone();
    let path: Vec<Visited> = cubes[1..].iter().map(|cube| Visited::of(cube, true)).collect();
    let mut narrow = |sharp: &mut Cube, literal: Literal| {
        let mut narrower = sharp.clone();
        let reached = narrower
            .values
            .add(Fact::Literal(literal))
            .and_then(|()| narrower.values.check())
            .is_ok()
            && (narrower == *sharp || {
                let from = Branch::new(narrower.clone(), 0);
                let wanted = |step: usize, cube: &Cube| path[step].covers(cube);
                let arrive = |it: &Branch, _: &[usize]| is_reached(&it.cube).then_some(());
                retrace(system, from, causes, Purpose::default(), wanted, arrive).is_some()
            });
        if reached {
            *sharp = narrower;
        }
        reached
    };

    let mut to = vec![0; parent.processes];
    kept.iter().zip(0..).for_each(|(&process, at)| to[usize::from(process)] = at);
    let is_shared = |slot: Slot| match slot.event_id() {
        Some(id) => cubes[0].pending.all() >> id & 1 == 1,
        None => slot.processes().all(|process| kept.contains(&process)),
    };
    for literal in parent.values.literals().filter(|it| it.slots().all(is_shared)) {
        narrow(&mut sharp, literal.relabelled(|slot| slot.renamed(&to)));
    }
    for (slot, values) in sharp.values.domains().to_vec() {
        members(values).find(|value| narrow(&mut sharp, Literal::In(slot, 1 << value)));
    }
    sharp
}
