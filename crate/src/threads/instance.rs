//! The instances of a model that its threads really have: every group there, in order.
//!
//! Invariant: transitions and cells keep their numbers, so a run of an instance is a run of the model.

use super::{Block, GroupId, Legend, Size};
use crate::machine::{Firing, Machine, Move, Refusal, Run};
use crate::model::{
    Access, Cell, Comparison, Formula, Identifier, MAX_PROCESSES, MemoryModel, Model, Op, Proc,
    Process, Term, Value,
};

/// The block of each thread, given each block's number of threads.
fn cast(sizes: &[usize]) -> impl Iterator<Item = GroupId> {
    sizes.iter().enumerate().flat_map(|(block, &size)| std::iter::repeat_n(block, size))
}

impl Legend {
    /// The number of threads in each block, with `any` in each that leaves it open.
    pub fn sizes(&self, any: usize) -> Vec<usize> {
        self.blocks.iter().map(|block| block.size.fixed().unwrap_or(any)).collect()
    }

    fn is_open(&self) -> bool {
        self.blocks.iter().any(|block| block.size == Size::Any)
    }

    /// The start values that tell which thread is which, where `init` leaves that open.
    fn picks(&self, sizes: &[usize]) -> Vec<(Cell, Value)> {
        let (mut picks, mut nth) = (Vec::new(), vec![0; sizes.len()]);
        for (id, thread) in cast(sizes).zip(0..).filter(|_| self.is_open()) {
            let Block { start, members, .. } = &self.blocks[id];
            let counter = Cell { var: self.counter, indices: [thread, 0] };
            picks.push((counter, Value::Constructor(*start as u32)));
            let is_it = |&var| (Cell { var, indices: [0, 0] }, Value::Proc(Identifier::of(thread)));
            picks.extend(members.get(nth[id]).map(is_it));
            nth[id] += 1;
        }
        picks
    }

    /// A run of no moves, with this many threads in each block.
    pub fn start(&self, machine: &Machine, sizes: &[usize]) -> Result<Run, Refusal> {
        machine.start(&self.picks(sizes))
    }

    /// The model with this many threads in each block, and so with one start state.
    pub fn instance(&self, model: &Model, sizes: &[usize]) -> Model {
        let mut instance = model.clone();
        let mut parts = vec![model.init.formula.clone()];
        for (cell, value) in self.picks(sizes) {
            let var = &model.vars[cell.var];
            let index = Proc::Named(usize::from(cell.indices[0]));
            let indices = std::iter::repeat_n(index, var.arity).collect();
            let left = Term::Read(Access { var: cell.var, indices, viewer: None });
            let right = match value {
                Value::Constructor(place) => Term::Constructor(place),
                Value::Proc(id) => {
                    Term::Process(Proc::Named(id.process(MAX_PROCESSES).map_or(0, usize::from)))
                }
                _ => unreachable!("the picks are places and threads"),
            };
            let (op, sort, span) = (Op::Eq, var.sort, var.span);
            parts.push(Formula::Compare(Comparison { op, sort, left, right, span }));
        }
        parts.rotate_left(1);
        instance.init.formula = Formula::And(parts);
        instance.number_procs = Some(sizes.iter().sum());
        instance
    }

    /// The same run, with the threads in the order of their blocks, and those that it lacks idle.
    pub fn complete(&self, model: &Model, memory: MemoryModel, run: &Run) -> Run {
        self.reordered(model, memory, run).unwrap_or_else(|| run.clone())
    }

    fn reordered(&self, model: &Model, memory: MemoryModel, run: &Run) -> Option<Run> {
        let blocks = Some(self.blocks_of(run)).filter(|_| self.is_open())?;
        let mut sizes = self.sizes(1);
        for (id, size) in sizes.iter_mut().enumerate() {
            *size = blocks.iter().filter(|&&it| it == id).count().max(*size);
        }
        let renamed = |thread: Process| {
            let (earlier, own) = (&blocks[..usize::from(thread)], blocks[usize::from(thread)]);
            let within = earlier.iter().filter(|&&it| it == own).count();
            (sizes[..own].iter().sum::<usize>() + within) as Process
        };
        let moves = run.moves.iter().map(|next| match next {
            Move::Fire(firing) => Move::Fire(Firing {
                processes: firing.processes.iter().copied().map(renamed).collect(),
                ..firing.clone()
            }),
            &Move::Land { process, entry } => Move::Land { process: renamed(process), entry },
        });
        let machine = Machine::checked(model, memory, sizes.iter().sum()).ok()?;
        let whole = Run { moves: moves.collect(), ..self.start(&machine, &sizes).ok()? };
        machine.follow(&whole).ok()?.violation.map(|_| whole)
    }
}
