//! One instance of a model, its states, and what each process sees of them.
//!
//! Invariant: a buffer holds weak cells only, and stays empty under SC.

use crate::model::{Cell, MemoryModel, Model, Process, Property, Transition, Value, VarId};

/// The most cells that an instance may have.
pub(super) const MAX_CELLS: usize = 50_000;

/// A model with a number of processes and a memory model. It is cheap to make.
#[derive(Clone, Debug)]
pub struct Machine<'m> {
    pub model: &'m Model,
    pub memory: MemoryModel,
    pub layout: Layout,
}

/// Numbers the cells of an instance: by variable, then by first index, then by second.
#[derive(Clone, Debug)]
pub struct Layout {
    pub processes: usize,
    /// Each variable's first position, and its arity.
    vars: Vec<(usize, usize)>,
    cells: Vec<Cell>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    /// In the order of [`Layout::cells`].
    pub memory: Vec<Value>,
    /// One for each process, oldest entry first.
    pub buffers: Vec<Vec<Entry>>,
}

/// The weak writes of one firing, which land together.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    /// The index of the move that issued it.
    pub origin: usize,
    pub writes: Vec<(Cell, Value)>,
    /// A store fence stands between it and the next entry. Only under PSO.
    pub is_fenced: bool,
}

impl Layout {
    fn new(model: &Model, processes: usize) -> Self {
        let mut layout = Layout { processes, vars: Vec::new(), cells: Vec::new() };
        for (var, declared) in model.vars.iter().enumerate() {
            layout.vars.push((layout.cells.len(), declared.arity));
            let extent = |axis| if axis < declared.arity { processes as Process } else { 1 };
            // An instance past the limit is never run, so its cells need not all be listed.
            let listed = if layout.cells.len() > MAX_CELLS { 0 } else { extent(0) };
            for first in 0..listed {
                layout.cells.extend((0..extent(1)).map(|it| Cell { var, indices: [first, it] }));
            }
        }
        layout
    }

    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The cell's index in [`Layout::cells`].
    pub fn position(&self, cell: Cell) -> usize {
        let (start, arity) = self.vars[cell.var];
        let [first, second] = cell.indices.map(usize::from);
        start + if arity == 2 { first * self.processes + second } else { first }
    }

    pub fn contains(&self, cell: Cell) -> bool {
        cell.var < self.vars.len() && self.cells.get(self.position(cell)) == Some(&cell)
    }

    pub fn each_process(&self) -> std::ops::Range<Process> {
        0..self.processes as Process
    }
}

impl Entry {
    pub fn value(&self, cell: Cell) -> Option<Value> {
        self.writes.iter().find(|write| write.0 == cell).map(|write| write.1)
    }
}

impl State {
    pub fn buffer(&self, process: Process) -> &[Entry] {
        &self.buffers[usize::from(process)]
    }

    /// The newest write to `cell` in the process's own buffer: its origin and its value.
    pub fn buffered(&self, process: Process, cell: Cell) -> Option<(usize, Value)> {
        self.buffer(process).iter().rev().find_map(|it| Some((it.origin, it.value(cell)?)))
    }
}

/// Whether an entry may land while an older one of the same buffer still waits.
pub(super) fn may_overtake(memory: MemoryModel, share_a_cell: bool) -> bool {
    match memory {
        MemoryModel::Sc | MemoryModel::Tso => false,
        MemoryModel::Pso => !share_a_cell,
    }
}

impl<'m> Machine<'m> {
    /// For a number of processes that is known to be fit. Otherwise see [`Machine::checked`].
    pub fn new(model: &'m Model, memory: MemoryModel, processes: usize) -> Self {
        Machine { model, memory, layout: Layout::new(model, processes) }
    }

    /// Whether writes to the variable can wait in a buffer.
    pub(super) fn is_buffered(&self, var: VarId) -> bool {
        self.memory != MemoryModel::Sc && self.model.vars[var].weak
    }

    /// Whether the transition has a store fence that the memory model needs.
    pub(super) fn fences_stores(&self, transition: &Transition) -> bool {
        transition.store_fence && may_overtake(self.memory, false)
    }

    /// Whether a property speaks of more than constants.
    pub(super) fn reads_variables(&self, property: &Property) -> bool {
        property.formula.any_read(|access| !self.model.vars[access.var].constant)
    }

    /// Memory overlaid with the viewer's own buffer.
    pub fn view(&self, state: &State, viewer: Option<Process>, cell: Cell) -> Value {
        match viewer.and_then(|viewer| state.buffered(viewer, cell)) {
            Some((_, value)) => value,
            None => state.memory[self.layout.position(cell)],
        }
    }

    pub fn may_land(&self, state: &State, process: Process, entry: usize) -> bool {
        let Some(buffer) = state.buffers.get(usize::from(process)) else { return false };
        buffer.get(entry).is_some_and(|landing| {
            buffer[..entry].iter().all(|older| {
                let shared = landing.writes.iter().any(|write| older.value(write.0).is_some());
                may_overtake(self.memory, shared) && !older.is_fenced
            })
        })
    }

    /// Each entry that may land now, as its process and its place in that buffer.
    pub fn landings(&self, state: &State) -> Vec<(Process, usize)> {
        (self.layout.each_process())
            .flat_map(|process| (0..state.buffer(process).len()).map(move |it| (process, it)))
            .filter(|&(process, entry)| self.may_land(state, process, entry))
            .collect()
    }

    /// The entry must be one that [`Machine::may_land`].
    pub(super) fn land(&self, state: &mut State, process: Process, entry: usize) -> Entry {
        let (buffer, place) = (&mut state.buffers[usize::from(process)], entry);
        let entry = buffer.remove(place);
        if let Some(older) = buffer[..place].last_mut() {
            older.is_fenced |= entry.is_fenced;
        }
        self.store(state, &entry.writes);
        entry
    }

    pub(super) fn store(&self, state: &mut State, writes: &[(Cell, Value)]) {
        for &(cell, value) in writes {
            state.memory[self.layout.position(cell)] = value;
        }
    }
}
