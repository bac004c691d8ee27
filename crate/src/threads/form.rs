//! The form that every language with threads is lowered to.
//!
//! Invariant: it is well typed, but that C and AArch64 code takes numbers for truth values. A [`Term`] in it reads locals only, so each access to shared
//! memory is an instruction. No path from a `Lock` to its `Unlock` has a loop, or leaves a critical
//! section. A piece of code ends with its only `End`.

use super::{Marks, Term};
use crate::text::Span;

/// An index into [`Threads::enums`].
pub type EnumId = usize;
/// An index into [`Threads::shared`].
pub type SharedId = usize;
/// An index into [`Threads::groups`].
pub type GroupId = usize;
/// An index into [`Code::locals`].
pub type LocalId = usize;
/// An index into [`Code::instructions`].
pub type Address = usize;

#[derive(Clone, Debug, Default)]
pub struct Threads {
    pub enums: Vec<Enum>,
    pub shared: Vec<Shared>,
    /// In the order of their threads.
    pub groups: Vec<Group>,
    /// Runs once, alone, after every thread has ended and every write has landed.
    pub finale: Option<Code>,
    /// Threads and numbers are mixed, so a thread is held as its number. Never with [`Size::Any`].
    pub numbered: bool,
    pub listing: Option<Listing>,
}

/// Marks threads that are followed instruction by instruction. Each group is one thread. Its steps end
/// only at an [`Op::Rest`], with at most one action between two, and its named locals never die. Names
/// are the model's as they stand. Nothing is added for the finale, so a thread whose writes it may
/// read ends with a fence.
#[derive(Clone, Debug)]
pub struct Listing {
    /// The model's first comment, and that on its `unsafe`.
    pub heading: String,
    pub question: String,
}

#[derive(Clone, Debug)]
pub struct Enum {
    pub name: String,
    pub variants: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    Bool,
    Int,
    Thread,
    Enum(EnumId),
}

#[derive(Clone, Debug)]
pub struct Shared {
    pub name: String,
    pub kind: Type,
    pub shape: Shape,
    /// One value for all its cells, or one for each.
    pub start: Vec<Term>,
    /// Empty for a variable that the translation adds.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Single,
    PerThread,
    Fixed(usize),
}

/// Threads that run the same code.
#[derive(Clone, Debug)]
pub struct Group {
    pub name: Option<String>,
    pub size: Size,
    pub code: Code,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    /// From 1 up.
    Any,
    Exactly(usize),
}

#[derive(Clone, Debug, Default)]
pub struct Code {
    /// Each starts with its type's default.
    pub locals: Vec<Local>,
    pub instructions: Vec<Instruction>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Local {
    pub name: String,
    pub kind: Type,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Role {
    /// The user declared it.
    Named,
    /// The user declared it, and only an [`Op::Advance`] and the `Set` before its loop write it.
    Cursor { skips_me: bool },
    /// What was read from the shared variable of this name, until its expression is worked out.
    Copy,
    /// Any other part of an expression.
    Scratch,
}

#[derive(Clone, Debug)]
pub struct Instruction {
    pub op: Op,
    /// Its statement, or the head of one that has a body.
    pub site: Span,
    pub phase: Phase,
    pub marks: Marks,
}

/// What a thread that is about to run an instruction is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Running,
    /// No other thread may be in this phase too.
    Critical,
    /// Its own code is over. What is left is the translation's.
    Ended,
    /// It runs the finale, on behalf of all.
    Finale,
}

#[derive(Clone, Debug)]
pub enum Op {
    Set(LocalId, Term),
    /// Sets a local to either truth value.
    Choose(LocalId),
    Load(LocalId, Location),
    Store(Location, Term),
    Fence,
    /// Earlier writes land before later ones. The thread does not wait.
    StoreFence,
    /// Waits as a fence does. All from here to the next `Unlock` happens on memory, at one instant.
    Lock,
    Unlock,
    /// Holds the whole of its locked block back until the condition is true.
    Await(Term),
    /// Jumps if the condition is true.
    Branch(Term, Address),
    /// Moves a cursor to the next thread in order, or jumps if there is none.
    Advance(LocalId, Address),
    Assert(Term),
    /// Stops the thread for good unless the condition is true, and undoes its locked block.
    Assume(Term),
    /// Leaves a critical section, as a step of its own.
    Leave,
    /// A program in which some thread can still get here does not hang.
    Progress,
    /// In a listing: a step ends, at the place of that name. It does nothing.
    Rest {
        place: String,
        remark: String,
    },
    /// In a listing: the name of the step that passes it. It does nothing.
    Title(String),
    /// The local keeps its value, but now depends on these others too, or only as a pick does.
    Depend {
        local: LocalId,
        on: Vec<LocalId>,
        only_picks: bool,
    },
    /// The local keeps its value, but from here on depends on any read only as a pick does.
    Loosen(LocalId),
    /// Marks where an operator's operands begin and end, where `po` does not order one after the other.
    Beside(Operand),
    End,
}

/// What follows an [`Op::Beside`].
#[derive(Clone, Copy, Debug)]
pub enum Operand {
    First,
    Second,
    Neither,
}

/// A shared cell. An index that is out of range is unsafe.
#[derive(Clone, Debug)]
pub struct Location {
    pub shared: SharedId,
    pub index: Option<Term>,
}

impl Type {
    pub fn default_value(self) -> Term {
        match self {
            Type::Bool => Term::Bool(false),
            Type::Int => Term::number(0),
            Type::Thread => Term::Nobody,
            Type::Enum(id) => Term::Variant(id, 0),
        }
    }
}

impl Threads {
    /// How many threads there are, if that is fixed.
    pub fn total(&self) -> Option<usize> {
        self.groups.iter().map(|group| group.size.fixed()).sum()
    }

    /// The numbers of a group's threads. No group up to it may have any size.
    pub fn members(&self, group: GroupId) -> std::ops::Range<usize> {
        let before = |end| self.groups[..end].iter().filter_map(|it| it.size.fixed()).sum();
        before(group)..before(group + 1)
    }

    /// The thread of that number, as the model holds it.
    pub fn thread(&self, number: usize) -> Term {
        if self.numbered { Term::number(number as i64) } else { Term::Process(number) }
    }

    /// The default of a type, as the model holds it.
    pub fn default_value(&self, kind: Type) -> Term {
        if self.numbered && kind == Type::Thread { Term::number(-1) } else { kind.default_value() }
    }
}

impl Size {
    pub fn fixed(self) -> Option<usize> {
        match self {
            Size::Any => None,
            Size::Exactly(count) => Some(count),
        }
    }
}

impl Code {
    pub fn ops(&self) -> impl Iterator<Item = &Op> {
        self.instructions.iter().map(|instruction| &instruction.op)
    }

    /// The instructions that may run next.
    pub fn successors(&self, at: Address) -> impl Iterator<Item = Address> {
        let op = &self.instructions[at].op;
        let falls_through = !matches!(op, Op::End | Op::Branch(Term::Bool(true), _));
        falls_through.then_some(at + 1).into_iter().chain(op.target())
    }

    pub fn add_local(&mut self, name: &str, kind: Type, role: Role) -> LocalId {
        self.locals.push(Local { name: name.into(), kind, role });
        self.locals.len() - 1
    }
}

impl Op {
    /// The terms that it works out.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let (index, value) = match self {
            Op::Load(_, from) => (from.index.as_ref(), None),
            Op::Store(to, value) => (to.index.as_ref(), Some(value)),
            Op::Set(_, it) | Op::Await(it) | Op::Branch(it, _) => (None, Some(it)),
            Op::Assert(it) | Op::Assume(it) => (None, Some(it)),
            _ => (None, None),
        };
        index.into_iter().chain(value)
    }

    /// The local that it writes.
    pub fn written(&self) -> Option<LocalId> {
        match *self {
            Op::Set(it, _) | Op::Choose(it) | Op::Load(it, _) | Op::Advance(it, _) => Some(it),
            _ => None,
        }
    }

    /// Where it may jump.
    pub fn target(&self) -> Option<Address> {
        match *self {
            Op::Branch(_, target) | Op::Advance(_, target) => Some(target),
            _ => None,
        }
    }

    /// The same instruction with other locals, addresses and terms.
    pub fn map(
        &self,
        local: impl Fn(LocalId) -> LocalId,
        address: impl Fn(Address) -> Address,
        term: impl Fn(&Term) -> Term,
    ) -> Op {
        let location = |it: &Location| Location { index: it.index.as_ref().map(&term), ..*it };
        match self {
            Op::Set(to, value) => Op::Set(local(*to), term(value)),
            Op::Choose(to) => Op::Choose(local(*to)),
            Op::Load(to, from) => Op::Load(local(*to), location(from)),
            Op::Store(to, value) => Op::Store(location(to), term(value)),
            Op::Await(test) => Op::Await(term(test)),
            Op::Branch(test, target) => Op::Branch(term(test), address(*target)),
            Op::Advance(cursor, target) => Op::Advance(local(*cursor), address(*target)),
            Op::Assert(test) => Op::Assert(term(test)),
            Op::Assume(test) => Op::Assume(term(test)),
            Op::Fence | Op::Lock | Op::Unlock | Op::Leave | Op::Progress | Op::End => self.clone(),
            Op::Rest { .. } | Op::Title(_) | Op::StoreFence | Op::Beside(_) => self.clone(),
            Op::Loosen(own) => Op::Loosen(local(*own)),
            Op::Depend { local: own, on, only_picks } => Op::Depend {
                local: local(*own),
                on: on.iter().copied().map(&local).collect(),
                only_picks: *only_picks,
            },
        }
    }
}
