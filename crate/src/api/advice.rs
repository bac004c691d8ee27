//! What an unknown verdict has to say for itself: how far it is safe, why the search got no
//! further, and what to try. The command line and the page show the same words.
//!
//! Invariant: it claims nothing but what the search has proved or met.

use crate::languages::program::Program;
use crate::machine::{Machine, Move};
use crate::model::{Formula, MemoryModel, Model};
use crate::search::{Obstacle, Search};
use crate::verdict::{Reason, Verdict};

/// The words for a search that has no verdict, or has `Unknown`.
pub struct Advisor<'a> {
    program: Option<&'a Program>,
    search: &'a Search,
    obstacles: Vec<Obstacle>,
}

fn has_universal(model: &Model) -> bool {
    let guards = model.transitions.iter().map(|it| &it.guard);
    let mut formulas = guards.chain(model.unsafes.iter().map(|it| &it.formula));
    model.number_procs.is_none()
        && formulas.any(|it| it.any(&mut |part| matches!(part, Formula::Forall(_))))
}

/// `size`, or 0 if the program cannot run with so few threads, so that nothing has been proved.
pub fn proved_size(size: usize, program: Option<&Program>) -> usize {
    let least = program.map_or(0, |it| it.legend.sizes(1).iter().sum());
    if size < least { 0 } else { size }
}

/// "up to 3 processes", or "1 thread".
pub fn up_to(size: usize, is_program: bool) -> String {
    match (size, is_program) {
        (1, true) => "1 thread".into(),
        (1, false) => "1 process".into(),
        (_, true) => format!("up to {size} threads in all"),
        (_, false) => format!("up to {size} processes"),
    }
}

impl<'a> Advisor<'a> {
    pub fn new(search: &'a Search, program: Option<&'a Program>) -> Self {
        Advisor { program, search, obstacles: search.obstacles() }
    }

    /// The search itself came to its end, so nothing held it up.
    fn may_wrap(&self) -> bool {
        self.search.verdict() == Some(&Verdict::Unknown(Reason::MayWrap))
    }

    fn is_program(&self) -> bool {
        self.program.is_some()
    }

    /// A sentence for each thing that held the search up.
    pub fn obstacles(&self) -> Vec<String> {
        let model = self.search.model();
        let (one, many) =
            if self.is_program() { ("thread", "threads") } else { ("process", "processes") };
        let words = |obstacle: &Obstacle| match obstacle {
            Obstacle::FalsePath if has_universal(model) => format!(
                "The search tests a condition on all {many} only on those that it has met so far. A {one} \
                 that it meets later escapes the test, which can give a path that no run follows."
            ),
            Obstacle::FalsePath => "The search allows a little more than the machine does here, \
                and found a path that no run follows."
                .into(),
            Obstacle::Numbers(vars) => {
                let names: Vec<_> = vars.iter().map(|&it| &*model.vars[it].name).collect();
                format!(
                    "The search keeps meeting new values of {}, and has found no fact that covers them all.",
                    names.join(" and ")
                )
            }
            Obstacle::Processes(most) => format!(
                "The search keeps bringing in more {many}, {most} at once so far, and has found no fact \
                 about a few that holds for any number."
            ),
            Obstacle::Events(most) => format!(
                "The search keeps finding more ways for accesses to be delayed, with {most} in flight at once so far."
            ),
        };
        match &self.obstacles[..] {
            _ if self.may_wrap() => Vec::new(),
            [] if self.search.nodes() == 0 => Vec::new(),
            [] => vec![
                "The search still had cases to try, and showed no sign of running away.".into(),
            ],
            some => some.iter().map(words).collect(),
        }
    }

    /// A sentence for each thing to try, the most promising first.
    pub fn advice(&self) -> Vec<String> {
        if self.may_wrap() {
            return vec!["Bound the loop, or count in 32 bits, which do wrap.".into()];
        }
        let (search, is_program) = (self.search, self.is_program());
        let (model, options) = (search.model(), search.options());
        let has = |test: fn(&Obstacle) -> bool| self.obstacles.iter().any(test);
        let is_cut_short = !matches!(
            search.verdict(),
            Some(Verdict::Unknown(
                Reason::Spurious(_) | Reason::Overflow | Reason::ProcessLimit(_)
            ))
        );
        let size = (search.safe_up_to() + 1).max(2);
        let fix_the_size = match is_program {
            true => "Put a number in the place of `any`, to check just that many threads.".into(),
            false => {
                format!("Put `number_procs {size}` at the top, to give all the work to that size.")
            }
        };
        let state_a_lemma = match is_program {
            true => {
                "State why it works as an `assert`: it is proved too, and helps to prove the rest."
            }
            false => {
                "State why it works as one more `unsafe`: it is proved too, and helps to prove the rest."
            }
        };
        let all = [
            (options.plain, "Let the search guess invariants, which the plain search does not."),
            (is_cut_short && self.obstacles.is_empty(), "Give it more time, or raise its limits."),
            (!self.obstacles.is_empty(), state_a_lemma),
            (
                has(|it| matches!(it, Obstacle::Numbers(_))),
                "Bound the numbers that grow, by a limit on the rounds or with `%`.",
            ),
            (
                has(|it| matches!(it, Obstacle::Events(_))) && options.memory != MemoryModel::Sc,
                "Check it under SC first, or add fences to keep the store buffers short.",
            ),
            (model.number_procs.is_none(), &fix_the_size),
        ];
        all.into_iter().filter(|it| it.0).map(|it| it.1.to_owned()).collect()
    }

    /// The moves of a path that no run follows, up to where the machine refuses it.
    pub fn false_path(&self) -> Vec<String> {
        let Some(run) = self.search.false_path() else { return Vec::new() };
        let machine =
            Machine::new(self.search.model(), self.search.options().memory, run.processes);
        let told = self.program.map(|it| (&it.legend, it.legend.cast(&machine, &run)));
        let words = |next: &Move| match (next, &told) {
            (Move::Land { process, .. }, None) => format!("flush #{}", process + 1),
            (Move::Land { process, .. }, Some((_, cast))) => {
                format!("a write of {} lands", cast.thread(*process))
            }
            (Move::Fire(firing), None) => machine.firing_text(firing),
            (Move::Fire(firing), Some((legend, cast))) => {
                let line = legend.steps[firing.transition].site.line;
                format!("{} at line {line}", cast.thread(firing.processes[0]))
            }
        };
        run.moves.iter().map(words).collect()
    }
}
