//! How the finale comes to run: alone, after every thread has ended and every write has landed.
//!
//! With a fixed number of threads it is usually a condition on the state that they leave. Otherwise
//! each thread counts itself out in a locked step, and the last one runs the finale for all.
//!
//! Invariant: a thread's own instructions keep their addresses, and all that is added to them is in
//! [`Phase::Ended`] or [`Phase::Finale`].

use super::steps::{self, Failure};
use super::{
    Code, GroupId, Instruction, LocalId, Location, Marks, Op, Phase, Role, Shape, Shared, SharedId,
    Term, Threads, Type,
};
use crate::model::Op as Relation;
use crate::text::Span;

/// The most ways to fail that a finale may have as a condition.
const MAX_FAILURES: usize = 300;

/// What is left of the finale once the threads have been given their part in it.
#[derive(Default)]
pub struct Ending {
    /// Each is unsafe once all threads are done.
    pub failures: Vec<Failure>,
    /// The locals that those read.
    pub kept: Vec<(GroupId, LocalId)>,
}

pub fn arrange(threads: &mut Threads) -> Ending {
    let Some(finale) = threads.finale.clone() else { return Ending::default() };
    let parts = finale.ops().flat_map(Op::terms).flat_map(Term::walk);
    let as_kept = |part: &Term| if let Term::Kept(a, b) = *part { Some((a, b)) } else { None };
    let mut kept: Vec<_> = parts.filter_map(as_kept).collect();
    kept.sort_by_cached_key(|&it| it);
    kept.dedup();
    let failures = threads.total().and_then(|_| steps::failures(threads, &finale));
    let Some(failures) = failures.filter(|it| it.len() <= MAX_FAILURES) else {
        count_out(threads, &finale, &kept);
        return Ending::default();
    };
    // With every buffer empty, any thread's view is memory itself.
    if finale.ops().any(|op| matches!(op, Op::Load(..))) {
        for group in &mut threads.groups {
            if group.code.ops().any(|op| matches!(op, Op::Store(..))) {
                extend(&mut group.code, [Op::Fence, Op::End]);
            }
        }
    }
    Ending { failures, kept }
}

/// Puts `ops` in the place of the code's `End`, which stays a point of progress.
fn extend(code: &mut Code, ops: impl IntoIterator<Item = Op>) {
    let Some(end) = code.instructions.last_mut() else { return };
    end.op = Op::Progress;
    let site = end.site;
    code.instructions.extend(ops.into_iter().map(|op| Instruction {
        op,
        site,
        phase: Phase::Ended,
        marks: Marks::NONE,
    }));
}

fn add_shared(threads: &mut Threads, name: String, kind: Type) -> SharedId {
    let (start, span) = (vec![kind.default_value()], Span::default());
    threads.shared.push(Shared { name, kind, shape: Shape::Single, start, span });
    threads.shared.len() - 1
}

fn count_out(threads: &mut Threads, finale: &Code, kept: &[(GroupId, LocalId)]) {
    let whole = |shared| Location { shared, index: None };
    let ended = add_shared(threads, "threads ended".into(), Type::Int);
    let size = threads.total().map_or(Term::Size, |total| Term::number(total as i64));
    let mut posted = Vec::new();
    for &(group, local) in kept {
        let (owner, local) = (&threads.groups[group], &threads.groups[group].code.locals[local]);
        let name = format!("{}.{}", owner.name.as_deref().unwrap_or_default(), local.name);
        posted.push((name.clone(), local.kind, add_shared(threads, name, local.kind)));
    }
    for (id, group) in threads.groups.iter_mut().enumerate() {
        let code = &mut group.code;
        let before = code.add_local("ended", Type::Int, Role::Copy);
        let after = Term::Sum(1, vec![(1, Term::Local(before))]);
        let mut ops = vec![Op::Lock, Op::Load(before, whole(ended))];
        ops.push(Op::Store(whole(ended), after.clone()));
        let own = kept.iter().zip(&posted).filter(|(kept, _)| kept.0 == id);
        ops.extend(own.map(|(kept, post)| Op::Store(whole(post.2), Term::Local(kept.1))));
        ops.push(Op::Unlock);
        let first = code.instructions.len() + ops.len() + 1 + posted.len();
        let end = first + finale.instructions.len() - 1;
        ops.push(Op::Branch(Term::compare(Relation::Ne, after, size.clone()), end));
        let copies = code.locals.len();
        for (name, kind, shared) in &posted {
            ops.push(Op::Load(code.add_local(name, *kind, Role::Named), whole(*shared)));
        }
        extend(code, ops);

        let locals = code.locals.len();
        code.locals.extend(finale.locals.iter().cloned());
        let renamed = |part: &Term| match *part {
            Term::Local(local) => Some(Term::Local(locals + local)),
            Term::Kept(a, b) => Some(Term::Local(copies + kept.partition_point(|&it| it < (a, b)))),
            _ => None,
        };
        let term = |it: &Term| it.replace(&renamed).expect("new names change no number");
        let last = code.instructions[first - 1].clone();
        code.instructions.extend(finale.instructions.iter().map(|it| match it.op {
            Op::End => Instruction { op: Op::End, ..last },
            _ => Instruction {
                op: it.op.map(|local| locals + local, |at| first + at, term),
                site: it.site,
                phase: Phase::Finale,
                marks: it.marks,
            },
        }));
    }
}
