//! The code that is being written: its instructions, its labels, and what is in scope.
//!
//! Invariant: until [`Builder::finish`], the target of a jump is a label and not an address.

use rustc_hash::FxHashMap;

use crate::languages::program::syntax::tree::{Kind, Name, Statement};
use crate::text::Span;
use crate::threads::{
    Address, Code, Instruction, LocalId, Mark, Marks, Op, Phase, Role, Term, Type,
};

pub type Label = usize;

/// Who runs the code.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Runner {
    /// Nobody: it is the value of a constant, a length or a start value.
    #[default]
    Nobody,
    Thread,
    Finale,
    /// It is a function that nothing calls, and is only checked.
    Unknown,
}

/// A statement that a jump may leave, but not enter.
#[derive(Clone, Copy, PartialEq)]
pub enum Region {
    /// With the span of what closes it.
    Critical(Span),
    Atomic(Span),
    Visit(Span),
}

pub struct Loop {
    pub span: Span,
    pub next: Label,
    pub exit: Label,
    /// How many regions were open outside its body.
    pub regions: usize,
    pub has_way_out: bool,
}

/// A label of the user's.
#[derive(Clone)]
pub struct Landing {
    pub label: Label,
    pub span: Span,
    /// Those around it, within its function.
    pub regions: Vec<Region>,
}

/// The body of a thread, or of one call.
#[derive(Default)]
pub struct Frame<'t> {
    /// Innermost last. `None` for a declaration that was at fault.
    pub scope: Vec<(&'t str, Option<LocalId>)>,
    /// The names of the blocks that have ended.
    pub gone: Vec<&'t str>,
    /// Where the innermost block's names begin.
    pub block: usize,
    pub landings: FxHashMap<&'t str, Landing>,
    pub loops: Vec<Loop>,
    /// How many regions were open at the call.
    pub regions: usize,
    pub exit: Label,
    pub result: Option<LocalId>,
}

#[derive(Default)]
pub struct Builder<'t> {
    pub runner: Runner,
    pub code: Code,
    pub frame: Frame<'t>,
    pub regions: Vec<Region>,
    pub site: Span,
    labels: Vec<Address>,
}

impl Region {
    pub fn of(statement: &Statement) -> Option<Region> {
        match &statement.kind {
            Kind::Critical(block) => Some(Region::Critical(block.close)),
            Kind::Atomic(_) => Some(Region::Atomic(statement.span)),
            Kind::ForIn(..) => Some(Region::Visit(statement.span)),
            _ => None,
        }
    }
}

impl<'t> Builder<'t> {
    pub fn new(runner: Runner) -> Self {
        Builder { runner, ..Builder::default() }
    }

    pub fn len(&self) -> usize {
        self.code.instructions.len()
    }

    pub fn emit(&mut self, op: Op) {
        self.emit_within(self.regions.len(), op, self.site);
    }

    pub fn emit_marked(&mut self, op: Op, marks: Marks) {
        self.emit(op);
        self.mark_last(marks);
    }

    fn mark_last(&mut self, marks: Marks) {
        self.code.instructions.last_mut().into_iter().for_each(|last| last.marks = marks);
    }

    /// For the entry to the critical section at this index, or the exit from it.
    pub fn section_marks(&self, index: usize) -> Marks {
        Marks::NONE.with_if(Mark::Section, !is_critical(&self.regions[..index]))
    }

    /// As if only the first `regions` were open.
    fn emit_within(&mut self, regions: usize, op: Op, site: Span) {
        let phase =
            if is_critical(&self.regions[..regions]) { Phase::Critical } else { Phase::Running };
        self.code.instructions.push(Instruction { op, site, phase, marks: Marks::NONE });
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(0);
        self.labels.len() - 1
    }

    pub fn place(&mut self, label: Label) {
        self.labels[label] = self.len();
    }

    pub fn here(&mut self) -> Label {
        let label = self.label();
        self.place(label);
        label
    }

    pub fn branch(&mut self, test: Term, label: Label) {
        if test != Term::Bool(false) {
            self.emit(Op::Branch(test, label));
        }
    }

    /// Jumps to a label around which only the first `regions` are open.
    pub fn jump_out(&mut self, regions: usize, label: Label) {
        for open in (regions..self.regions.len()).rev() {
            self.close(open, self.site);
        }
        self.emit_within(regions, Op::Branch(Term::Bool(true), label), self.site);
    }

    /// Writes what ends the region at this index.
    pub fn close(&mut self, index: usize, site: Span) {
        match self.regions[index] {
            Region::Critical(_) => {
                self.emit_within(index + 1, Op::Leave, site);
                self.mark_last(self.section_marks(index));
            }
            Region::Atomic(_) if !is_atomic(&self.regions[..index]) => {
                self.emit_within(index, Op::Unlock, site);
            }
            Region::Atomic(_) | Region::Visit(_) => {}
        }
    }

    pub fn is_atomic(&self) -> bool {
        is_atomic(&self.regions)
    }

    pub fn scratch(&mut self, kind: Type) -> LocalId {
        self.code.add_local("partial result", kind, Role::Scratch)
    }

    pub fn lookup(&self, name: &str) -> Option<Option<LocalId>> {
        self.frame.scope.iter().rev().find(|it| it.0 == name).map(|it| it.1)
    }

    /// A frame for a body, and the labels that stand in it twice.
    pub fn frame_for(&mut self, body: &'t [Statement<'t>]) -> (Frame<'t>, Vec<Name<'t>>) {
        let mut frame =
            Frame { regions: self.regions.len(), exit: self.label(), ..Frame::default() };
        let mut twice = Vec::new();
        let mut waiting: Vec<_> = body.iter().rev().map(|it| (it, Vec::new())).collect();
        while let Some((statement, mut regions)) = waiting.pop() {
            if let Kind::Labelled(name, _) = statement.kind {
                let landing =
                    Landing { label: self.label(), span: name.span, regions: regions.clone() };
                twice.extend(frame.landings.insert(name.text, landing).map(|_| name));
            }
            regions.extend(Region::of(statement));
            waiting.extend(statement.children().into_iter().rev().map(|it| (it, regions.clone())));
        }
        (frame, twice)
    }

    pub fn finish(mut self, span: Span) -> Code {
        for instruction in &mut self.code.instructions {
            if let Op::Branch(_, target) | Op::Advance(_, target) = &mut instruction.op {
                *target = self.labels[*target];
            }
        }
        Code { span, ..self.code }
    }
}

fn is_critical(regions: &[Region]) -> bool {
    regions.iter().any(|it| matches!(it, Region::Critical(_)))
}

fn is_atomic(regions: &[Region]) -> bool {
    regions.iter().any(|it| matches!(it, Region::Atomic(_)))
}
