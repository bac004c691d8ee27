//! What processes, cells, values and steps are called: in a model's words, or in a program's.
//!
//! Invariant: all of `explain` names things through a [`Voice`], so with a program nothing that it
//! says is in the words of the translation.

use super::prose::number;
use crate::machine::{Machine, Run};
use crate::model::{Cell, Model, Process, Sort, TransitionId, Value, VarId, print};
use crate::search::Search;
use crate::threads::{GroupId, Legend, Peril, Phase, StepNote, VarKind};

#[derive(Clone)]
pub struct Voice<'a> {
    pub model: &'a Model,
    pub legend: Option<&'a Legend>,
    /// The block of each thread. Empty where a process stands for some thread, and has a letter.
    blocks: Vec<GroupId>,
}

impl<'a> Voice<'a> {
    pub fn of_search(search: &'a Search, legend: Option<&'a Legend>) -> Self {
        let sizes = legend.filter(|_| search.is_pinned()).map(|it| it.sizes(1)).unwrap_or_default();
        let blocks = (0..).zip(sizes).flat_map(|(id, size)| std::iter::repeat_n(id, size));
        Voice { model: search.model(), legend, blocks: blocks.collect() }
    }

    pub fn of_run(model: &'a Model, legend: Option<&'a Legend>, run: &Run) -> Self {
        Voice { model, legend, blocks: legend.map(|it| it.blocks_of(run)).unwrap_or_default() }
    }

    /// The one of two wordings that suits the source.
    pub fn either<T>(&self, for_model: T, for_program: T) -> T {
        if self.legend.is_some() { for_program } else { for_model }
    }

    /// As an index or a value: `#1`, or `0`, `writer` or `A`.
    pub fn identity(&self, process: Process) -> String {
        match (self.legend, self.blocks.get(usize::from(process))) {
            (None, _) => format!("#{}", number(process)),
            (Some(legend), Some(&block)) => legend.blocks[block].identity(process),
            (_, None) if process < 26 => char::from(b'A' + process).into(),
            (_, None) => format!("A{process}"),
        }
    }

    /// As a subject: `#1`, or `thread 0`, `writer` or `thread A`.
    pub fn process(&self, process: Process) -> String {
        match (self.legend, self.blocks.get(usize::from(process))) {
            (None, _) => self.identity(process),
            (Some(legend), Some(&block)) => legend.blocks[block].thread(process),
            (_, None) => format!("thread {}", self.identity(process)),
        }
    }

    /// Over a column: `process #1`, or `thread 0`.
    pub fn heading(&self, process: Process) -> String {
        format!("{}{}", self.either("process ", ""), self.process(process))
    }

    /// The names that a cube of so many processes quantifies over. A program's own threads need none.
    pub fn bound(&self, processes: usize) -> Vec<String> {
        let all = (0..processes as Process).filter(|_| self.blocks.is_empty());
        all.map(|it| self.identity(it)).collect()
    }

    pub fn is_counter(&self, var: VarId) -> bool {
        self.legend.is_some_and(|it| it.counter == var)
    }

    /// Whether the variable is weak, and the user's own.
    pub fn is_shared(&self, var: VarId) -> bool {
        self.model.vars[var].weak
            && self.legend.is_none_or(|it| it.vars[var].kind == VarKind::Shared)
    }

    /// `X[#1]`, or `flag[0]` and `thread 0's ticket`.
    pub fn cell(&self, cell: Cell) -> String {
        let (var, owner) = (&self.model.vars[cell.var], cell.indices[0]);
        match self.legend {
            None => print::cell(self.model, cell),
            Some(_) if var.arity == 0 => var.name.clone(),
            Some(_) if var.weak => format!("{}[{}]", var.name, self.identity(owner)),
            Some(_) if self.is_counter(cell.var) => format!("{}'s place", self.process(owner)),
            Some(_) => format!("{}'s {}", self.process(owner), var.name),
        }
    }

    /// A number that stands for a thread, or for `none`, by that name.
    pub fn numbered_thread(&self, var: VarId, number: i64) -> Option<String> {
        self.legend.filter(|it| it.vars[var].holds_threads)?;
        let thread = Process::try_from(number).ok();
        match thread.filter(|&it| usize::from(it) < self.blocks.len()) {
            Some(thread) => Some(self.identity(thread)),
            None => (number == -1).then(|| "none".into()),
        }
    }

    pub fn value(&self, machine: &Machine, var: VarId, value: Value) -> String {
        let thread = match value {
            Value::Number(number) => self.numbered_thread(var, number.to_integer()),
            Value::Proc(id) if self.legend.is_some() => {
                Some(id.process(self.blocks.len()).map_or("none".into(), |it| self.identity(it)))
            }
            _ => None,
        };
        thread.unwrap_or_else(|| machine.value_text(self.model.vars[var].sort, value))
    }

    pub fn note(&self, transition: TransitionId) -> Option<&'a StepNote> {
        self.legend.map(|it| &it.steps[transition])
    }

    /// What an event belongs to, in the column of its process: `enter(#2)`, or `line 7`.
    pub fn origin(&self, transition: TransitionId, processes: &[Process]) -> String {
        let name = &self.model.transitions[transition].name;
        match self.note(transition) {
            Some(note) if note.phase == Phase::Ended => "its end".into(),
            Some(_) => name.clone(),
            None => {
                let processes: Vec<_> = processes.iter().map(|&it| self.identity(it)).collect();
                format!("{name}({})", processes.join(", "))
            }
        }
    }

    /// A move of a run: `enter(#2)`, or `thread 0: line 7`.
    pub fn firing(&self, transition: TransitionId, processes: &[Process]) -> String {
        let origin = self.origin(transition, processes);
        match self.note(transition) {
            None => origin,
            Some(note) if note.phase == Phase::Finale => format!("final: {origin}"),
            Some(_) => format!("{}: {origin}", self.process(processes[0])),
        }
    }

    /// An edge of the tree, told apart from every other: `enter(#2)`, or `thread A: line 7 → 8`.
    pub fn instance(&self, transition: TransitionId, processes: &[Process]) -> String {
        let Some(legend) = self.legend else { return self.origin(transition, processes) };
        let (step, earlier) = (&legend.steps[transition], &legend.steps[..transition]);
        let place = |place: usize| match self.model.vars[legend.counter].sort {
            Sort::Enum(of) => &*self.model.types[of].constructors[place],
            _ => unreachable!("places are constructors"),
        };
        let to = place(step.to).trim_start_matches("line ");
        let mut text = format!("{}: {} → {to}", self.process(processes[0]), place(step.from));
        let alike = earlier.iter().rev().take_while(|it| it.from == step.from);
        let way = alike.filter(|it| it.to == step.to).count();
        text.extend((way > 0).then(|| format!(", way {}", way + 1)));
        // Of two threads, the other needs no naming.
        let others = processes[1..].iter().filter(|_| self.model.number_procs != Some(2));
        text.extend(others.map(|&it| format!(", with {}", self.identity(it))));
        text
    }

    /// A root of the tree: `unsafe`, or `two in critical`.
    pub fn danger(&self, index: usize) -> String {
        match (self.legend.and_then(|it| it.dangers.get(index)), &self.model.unsafes[index].name) {
            (Some(danger), _) if danger.peril == Peril::Overlap => "two in critical".into(),
            (Some(danger), _) => format!("line {} fails", danger.site.line),
            (None, Some(name)) => format!("unsafe {name}"),
            (None, None) => "unsafe".into(),
        }
    }
}
