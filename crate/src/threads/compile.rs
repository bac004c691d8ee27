//! C's memory orders, as a compiler would give them to each kind of machine.
//!
//! These are the usual mappings, and nothing is reordered. `docs/axioms.md` has the table.
//!
//! Invariant: what has no order stays as it is, so code that is already a machine's is unchanged.

use super::{
    Code, Instruction, LocalId, Location, Mark, Marks, Op, Role, Shape, Shared, SharedId, Term,
    Threads, Type,
};
use crate::text::Span;

/// What runs the threads, which decides the events that they make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// SC, TSO or PSO. A store-store fence does nothing under the first two.
    Buffers,
    Arm,
    C11,
}

pub fn compile(threads: &mut Threads, target: Target) {
    for group in &mut threads.groups {
        let original = group.code.instructions.clone();
        let (mut at, mut is_locked) = (0, false);
        rewrite(&mut group.code, |it| {
            is_locked = matches!(it.op, Op::Lock) || is_locked && !matches!(it.op, Op::Unlock);
            at += 1;
            match target {
                Target::C11 => vec![(it.op.clone(), for_c11(it))],
                // Hardware works out one operand and then the other.
                _ if matches!(it.op, Op::Beside(_)) => Vec::new(),
                Target::Buffers => for_buffers(it, is_locked),
                Target::Arm => {
                    let mut ops = for_arm(it, is_locked.then(|| &original[at..]));
                    // A `CAS` that writes leaves its register as it was, and need not wait to do so.
                    let read = compared(&original[..at]).filter(|_| is_locked);
                    ops.extend(read.map(|local| (Op::Loosen(local), Marks::NONE)));
                    ops
                }
            }
        });
    }
}

/// Puts the instructions that `each` gives in the place of each one, and keeps the jumps right.
fn rewrite(code: &mut Code, mut each: impl FnMut(&Instruction) -> Vec<(Op, Marks)>) {
    let mut addresses = Vec::new();
    for old in std::mem::take(&mut code.instructions) {
        addresses.push(code.instructions.len());
        let new = each(&old).into_iter().map(|(op, marks)| Instruction { op, marks, ..old });
        code.instructions.extend(new);
    }
    for instruction in &mut code.instructions {
        if let Op::Branch(_, target) | Op::Advance(_, target) = &mut instruction.op {
            *target = addresses[*target];
        }
    }
}

fn for_c11(Instruction { op, marks, .. }: &Instruction) -> Marks {
    marks.with_if(Mark::A, marks.order().is_some() && matches!(op, Op::Load(..) | Op::Store(..)))
}

fn for_buffers(Instruction { op, marks, .. }: &Instruction, is_locked: bool) -> Vec<(Op, Marks)> {
    let is_total = marks.has(Mark::SeqCst);
    let ops = match op {
        _ if marks.order().is_none() => return vec![(op.clone(), *marks)],
        Op::Store(..) if is_total && !is_locked => vec![Op::StoreFence, op.clone(), Op::Fence],
        Op::Store(..) if marks.releases() && !is_locked => vec![Op::StoreFence, op.clone()],
        Op::Fence if !is_total => Vec::from_iter(marks.releases().then_some(Op::StoreFence)),
        _ => vec![op.clone()],
    };
    ops.into_iter().map(|op| (op, Marks::NONE)).collect()
}

/// `rest` is the code that follows, if the instruction is part of an update.
fn for_arm(
    Instruction { op, marks, .. }: &Instruction,
    rest: Option<&[Instruction]>,
) -> Vec<(Op, Marks)> {
    let none = Marks::NONE;
    let marks = match (op, rest) {
        _ if marks.order().is_none() => *marks,
        // One instruction serves for success and for failure, so it has the stronger of their orders.
        (Op::Load(..), Some(rest)) => {
            let store = rest.iter().find(|it| matches!(it.op, Op::Store(..)));
            none.with_if(Mark::A, marks.acquires() || store.is_some_and(|it| it.marks.acquires()))
        }
        (Op::Load(..), None) if marks.has(Mark::SeqCst) => Mark::A.into(),
        (Op::Load(..), None) => none.with_if(Mark::Q, marks.acquires()),
        (Op::Fence, _) if marks.has(Mark::Relaxed) => return Vec::new(),
        (Op::Fence, _) => if marks.releases() { Mark::DmbIsh } else { Mark::DmbIshLd }.into(),
        _ => none.with_if(Mark::L, marks.releases()),
    };
    vec![(op.clone(), marks)]
}

/// If this code ends with the store of a compare-and-swap, the local that took its read.
fn compared(code: &[Instruction]) -> Option<LocalId> {
    match code {
        [.., load, branch, store] if store.marks.order().is_some() => {
            match (&load.op, &branch.op, &store.op) {
                (&Op::Load(local, _), Op::Branch(..), Op::Store(..)) => Some(local),
                _ => None,
            }
        }
        _ => None,
    }
}

/// Where there is no one clock, "at once" means nothing. So each critical section reads a plain
/// variable as it begins, and writes it as it ends. Gives that variable, if there is a section.
pub fn expose_sections(threads: &mut Threads) -> Option<SharedId> {
    let mut instructions = threads.groups.iter().flat_map(|it| &it.code.instructions);
    instructions.find(|it| it.marks.has(Mark::Section))?;
    let (name, start, span) = ("critical".into(), vec![Term::Bool(false)], Span::default());
    let location = Location { shared: threads.shared.len(), index: None };
    threads.shared.push(Shared { name, kind: Type::Bool, shape: Shape::Single, start, span });
    for group in &mut threads.groups {
        let unused = group.code.add_local("critical", Type::Bool, Role::Copy);
        rewrite(&mut group.code, |it| match (&it.op, it.marks.has(Mark::Section)) {
            (Op::Leave, true) => vec![(Op::Store(location.clone(), Term::Bool(true)), Marks::NONE)],
            (_, true) => vec![(Op::Load(unused, location.clone()), Marks::NONE)],
            _ => vec![(it.op.clone(), it.marks)],
        });
    }
    Some(location.shared)
}
