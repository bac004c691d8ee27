//! The processes of a cube that it says the same of.
//!
//! A crowd of n alike can be matched to a visited cube in n! ways, and one is as good as another.
//!
//! Invariant: swapping two twins leaves the cube as it is.

use crate::memory::Cube;
use crate::model::Process;
use crate::search::pre_image::instances::Processes;
use crate::solver::{Fact, Literal, Slot, effort};

/// With fewer processes than this, trying every matching is cheaper than looking for twins.
const CROWD: usize = 5;

/// For each process, the first of its twins, which may be itself. Empty for a small cube.
pub fn twins(cube: &Cube) -> Processes {
    if cube.processes < CROWD {
        return Processes::new();
    }
    effort::spend(10 * (cube.processes + cube.size()));
    let mut about: Vec<Vec<Literal>> = vec![Vec::new(); cube.processes];
    for literal in cube.values.literals() {
        for process in literal.slots().flat_map(Slot::processes) {
            about[usize::from(process)].push(literal.clone());
        }
    }
    let events = cube.pending.events.iter().flat_map(|it| it.cell.processes().chain([it.process]));
    let points = cube.pending.points.iter().flat_map(|it| it.0.processes());
    let busy: Processes = events.chain(points).collect();
    let are_twins = |a: Process, b: Process| {
        let (own, theirs) = (&about[usize::from(a)], &about[usize::from(b)]);
        own.len() == theirs.len()
            && !busy.contains(&a)
            && !busy.contains(&b)
            && {
                let mut swap: Processes = (0..cube.processes as Process).collect();
                swap.swap(a.into(), b.into());
                own.iter().all(|it| {
                matches!(it.renamed(|slot| slot.renamed(&swap)), Ok(Fact::Literal(it)) if theirs.contains(&it))
            })
            }
    };
    let mut firsts = Processes::new();
    for process in 0..cube.processes as Process {
        let is_first = |&earlier: &Process| firsts[usize::from(earlier)] == earlier;
        let first = (0..process).filter(is_first).find(|&it| are_twins(it, process));
        firsts.push(first.unwrap_or(process));
    }
    firsts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::languages::cub::load;
    use crate::model::Cell;
    use crate::search::cover::Visited;
    use crate::solver::Entailment;

    /// A cube in which the processes marked `T` and `F` have that flag, and the others any.
    fn cube(flags: &str) -> Cube {
        let model = load("array F[proc] : bool  init { true }  unsafe { false }").unwrap();
        let mut cube = Cube { processes: flags.len(), ..Cube::default() };
        for (flag, process) in flags.chars().zip(0..).filter(|it| it.0 != '_') {
            let slot = Slot::cell(&model, Cell { var: 0, indices: [process, 0] });
            cube.values.add(Fact::within(slot, 1 << u8::from(flag == 'T'))).unwrap();
        }
        cube
    }

    #[test]
    fn twins_are_the_processes_of_which_the_same_is_said() {
        assert_eq!(twins(&cube("T_FT_F"))[..], [0, 1, 2, 0, 1, 2]);
    }

    #[test]
    fn a_crowd_is_covered_if_it_has_enough_processes_of_each_kind() {
        let visited = Visited::of(&cube(&format!("{}F__", "T".repeat(20))), false);
        let matching = |others: &str| {
            let crowd = cube(&format!("{others}{}", "T".repeat(20)));
            visited.find(&crowd, &Entailment::new(&crowd.values)).map(|it| it.matching)
        };
        assert_eq!(matching("_TF").map(|it| it[20]), Some(2));
        assert_eq!((matching("_F"), matching("_TT")), (None, None));
    }
}
