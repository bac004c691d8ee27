//! What can be known of a piece of code without running it.
//!
//! Invariant: in doubt, a local is live and is not unrolled.

use std::collections::BTreeSet;

use crate::threads::{Address, Code, LocalId, Op, Term, Type};

pub struct Flow {
    /// Before each instruction, the locals whose values can still make a difference.
    pub live: Vec<BTreeSet<LocalId>>,
    /// Whether some jump goes back to each instruction. Every loop has such a one.
    pub is_head: Vec<bool>,
}

impl Flow {
    pub fn new(code: &Code, kept: &[LocalId]) -> Flow {
        Flow::keeping(code, kept, &[])
    }

    /// `kept` are live at the end, and `shown` everywhere.
    pub fn keeping(code: &Code, kept: &[LocalId], shown: &[LocalId]) -> Flow {
        Flow::of(code, (kept, shown), false)
    }

    /// Where a local is also live if only a dependency on it can make a difference.
    pub fn with_dependencies(code: &Code, kept: &[LocalId]) -> Flow {
        Flow::of(code, (kept, &[]), true)
    }

    fn of(code: &Code, (kept, shown): (&[LocalId], &[LocalId]), depends: bool) -> Flow {
        let length = code.instructions.len();
        let mut flow = Flow { live: vec![BTreeSet::new(); length], is_head: vec![false; length] };
        let mut predecessors = vec![Vec::new(); length];
        for at in 0..length {
            for next in code.successors(at) {
                predecessors[next].push(at);
                flow.is_head[next] |= next <= at;
            }
        }
        let mut waiting: BTreeSet<Address> = (0..length).collect();
        while let Some(at) = waiting.pop_last() {
            let op = &code.instructions[at].op;
            let mut live: BTreeSet<_> =
                code.successors(at).flat_map(|next| &flow.live[next]).copied().collect();
            let is_needed = op.written().is_some_and(|local| live.remove(&local));
            match op {
                // So a counter that feeds only itself is dead.
                Op::Set(..) if !is_needed => {}
                Op::Advance(cursor, _) => live.extend([cursor]),
                Op::Depend { local, on, .. } if depends && live.contains(local) => live.extend(on),
                Op::End => live.extend(kept),
                _ => live.extend(op.terms().flat_map(Term::locals)),
            }
            live.extend(shown);
            if live != flow.live[at] {
                flow.live[at] = live;
                waiting.extend(&predecessors[at]);
            }
        }
        flow
    }
}

/// The numbers and threads that are only ever computed from constants and from each other.
/// With `knows_threads`, the running thread is a constant, and so is each that a loop visits.
pub fn unrolled(code: &Code, knows_threads: bool, barred: &BTreeSet<LocalId>) -> BTreeSet<LocalId> {
    let mut dependants = vec![Vec::new(); code.locals.len()];
    let mut varying: Vec<LocalId> = barred.iter().copied().collect();
    for op in code.ops() {
        match op {
            Op::Set(local, value) => {
                value.locals().for_each(|source| dependants[source].push(*local));
                let varies = value.walk().any(|part| matches!(part, Term::Size | Term::Kept(..)));
                varying.extend(varies.then_some(*local));
            }
            Op::Advance(..) => {}
            _ => varying.extend(op.written()),
        }
    }
    let counts = |id: &LocalId| match code.locals[*id].kind {
        Type::Int => true,
        Type::Thread => knows_threads,
        Type::Bool | Type::Enum(_) => false,
    };
    let mut unrolled: BTreeSet<_> = (0..code.locals.len()).filter(counts).collect();
    while let Some(local) = varying.pop() {
        if unrolled.remove(&local) {
            varying.extend(&dependants[local]);
        }
    }
    unrolled
}
