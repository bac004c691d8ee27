//! Threads made ready to run: so many of each, compiled for one kind of machine, with numbered cells.
//!
//! Invariant: every value is a number. A thread is its own, `none` is -1, and `true` is 1.

use std::cell::OnceCell;

use super::execution::CellId;
use super::run::Plan;
use super::{Axioms, growth};
use crate::text::Diagnostic;
use crate::threads::{
    self, Code, GroupId, LocalId, Mark, Op, Shape, SharedId, Target, Term, Threads, Type,
};

/// What a final state shows.
#[derive(Clone, Copy, Debug)]
pub enum Observed {
    /// A thread, and a local of its.
    Local(usize, LocalId),
    /// A variable, and an index into it.
    Cell(SharedId, usize),
}

/// What a lap may do and still be left out, since the axioms allow the same execution without it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Idling {
    Never,
    Reads,
    /// Also updates that write what they read. That is known only of the axioms that ship.
    Updates,
}

pub struct Task {
    pub threads: Threads,
    pub target: Target,
    /// The group of each thread.
    pub cast: Vec<GroupId>,
    pub laps: usize,
    /// The axioms are not those that ship for its target.
    pub is_edited: bool,
    pub idling: Idling,
    /// For each variable, whether an access to it could be in a race.
    pub may_race: Vec<bool>,
    pub observed: Vec<Observed>,
    /// Each cell's variable, index and start value.
    pub cells: Vec<(SharedId, usize, i64)>,
    /// The cell that critical sections read and write.
    pub section: Option<CellId>,
    /// Each variable's first cell, and then the number of cells.
    starts: Vec<CellId>,
    /// For each group, and then for the finale.
    plans: Vec<OnceCell<Plan>>,
}

impl Task {
    /// With `any` threads in each group that leaves its size open.
    pub fn new(
        mut threads: Threads,
        target: Target,
        (any, laps): (usize, usize),
        observed: Vec<Observed>,
    ) -> Result<Task, Diagnostic> {
        let mut instructions = threads.groups.iter().flat_map(|it| &it.code.instructions);
        if let Some(block) = instructions.find(|it| it.marks.has(Mark::Block)) {
            let message = "`atomic { ... }` means nothing where memory has no one clock";
            return Err(Diagnostic::new(message, block.site)
                .with_help("use `swap`, `fetch_add` or `cas`, or check under SC, TSO or PSO"));
        }
        let section = threads::expose_sections(&mut threads);
        threads::compile(&mut threads, target);
        let sizes = threads.groups.iter().map(|group| group.size.fixed().unwrap_or(any));
        let cast = sizes.enumerate().flat_map(|(id, size)| std::iter::repeat_n(id, size)).collect();
        let plans = (0..=threads.groups.len()).map(|_| OnceCell::new()).collect();
        let mut may_race = vec![false; threads.shared.len()];
        for it in threads.groups.iter().flat_map(|it| &it.code.instructions) {
            if let Op::Load(_, location) | Op::Store(location, _) = &it.op {
                may_race[location.shared] |= target == Target::C11 && !it.marks.has(Mark::A);
            }
        }
        let (cells, starts, idling) = (Vec::new(), vec![0], Idling::Updates);
        let mut task = Task {
            threads,
            target,
            cast,
            laps,
            is_edited: false,
            idling,
            may_race,
            observed,
            cells,
            section: None,
            starts,
            plans,
        };
        for (id, shared) in task.threads.shared.iter().enumerate() {
            let count = match shared.shape {
                Shape::Single => 1,
                Shape::PerThread => task.cast.len(),
                Shape::Fixed(count) => count,
            };
            let overflow = || Diagnostic::new("a number here grows past 64 bits", shared.span);
            for (index, start) in shared.start.iter().cycle().take(count).enumerate() {
                let start = task.constant(start).ok_or_else(overflow)?;
                task.cells.push((id, index, start));
            }
            task.starts.push(task.cells.len());
        }
        Ok(Task { section: section.map(|it| task.starts[it]), ..task })
    }

    /// The same, for axioms that are not those that ship for its target.
    pub fn under_edited(mut self, axioms: &Axioms) -> Task {
        let forbidding: Vec<_> = axioms.forbidding().collect();
        let only_grow = growth::lasting(axioms, &forbidding).len() == forbidding.len();
        self.idling = if only_grow { Idling::Reads } else { Idling::Never };
        // Any access may be what a flag or a race of theirs is about.
        if axioms.checks.len() > forbidding.len() {
            self.may_race.fill(true);
        }
        Task { is_edited: true, ..self }
    }

    /// A thread's code. The one after the last thread runs the finale.
    pub fn code(&self, thread: usize) -> &Code {
        match (self.cast.get(thread), &self.threads.finale) {
            (Some(&group), _) => &self.threads.groups[group].code,
            (None, finale) => finale.as_ref().expect("only a finale runs after the threads"),
        }
    }

    pub(super) fn plan(&self, thread: usize) -> &Plan {
        let group = self.cast.get(thread).copied().unwrap_or(self.threads.groups.len());
        self.plans[group].get_or_init(|| Plan::new(self, thread))
    }

    pub fn cells_of(&self, shared: SharedId) -> std::ops::Range<CellId> {
        self.starts[shared]..self.starts[shared + 1]
    }

    pub fn first_of(&self, group: GroupId) -> usize {
        self.cast.partition_point(|&it| it < group)
    }

    /// Whether some group could have had more threads.
    pub fn is_open(&self) -> bool {
        self.threads.total().is_none()
    }

    pub(super) fn default_of(kind: Type) -> i64 {
        -i64::from(kind == Type::Thread)
    }

    fn constant(&self, term: &Term) -> Option<i64> {
        super::run::value(self, term, 0, &mut |_| 0).ok()
    }
}
