//! What is known of a thread's code before it runs: its loops, and what it may yet write.
//!
//! Invariant: in doubt, a local is live and a cell may be written.

use std::collections::BTreeSet;

use super::value;
use crate::axioms::execution::CellId;
use crate::axioms::task::{Observed, Task};
use crate::threads::{Address, Code, Flow, Instruction, LocalId, Mark, Op, Target, Term};

/// A jump back, and what it jumps over.
pub struct Loop {
    pub head: Address,
    pub foot: Address,
    /// The branch that leaves it before its body, if it has one.
    pub test: Option<Address>,
    /// A loop over the threads needs no bound.
    pub is_counted: bool,
}

impl Loop {
    fn holds(&self, at: Address) -> bool {
        (self.head..=self.foot).contains(&at)
    }

    /// Whether each holds just one end of the other.
    fn crosses(&self, other: &Loop) -> bool {
        self.holds(other.head) != self.holds(other.foot)
            && other.holds(self.head) != other.holds(self.foot)
    }
}

pub struct Plan {
    pub loops: Vec<Loop>,
    /// In order, each with the locals that are live there.
    pub heads: Vec<(Address, Vec<LocalId>)>,
    /// For each local, whether an access may come to depend on it other than by a branch.
    pub is_carried: Vec<bool>,
}

impl Plan {
    pub fn new(task: &Task, thread: usize) -> Plan {
        let code = task.code(thread);
        let jumps = || code.ops().enumerate().filter_map(|(at, op)| Some((at, op.target()?)));
        let tests: Vec<_> =
            jumps().filter(|it| code.instructions[it.0].marks.has(Mark::Test)).collect();
        let as_loop = |(foot, head): (Address, Address)| Loop {
            head,
            foot,
            test: tests.iter().find(|test| test.1 == foot + 1).map(|test| test.0),
            is_counted: !matches!(code.instructions[head].op, Op::Advance(..)),
        };
        let loops: Vec<_> = jumps().filter(|&(foot, head)| head <= foot).map(as_loop).collect();
        let heads: BTreeSet<_> = loops.iter().map(|it| it.head).collect();
        let flow = std::cell::LazyCell::new(|| match task.target {
            Target::Arm => Flow::with_dependencies(code, &kept(task, thread)),
            _ => Flow::new(code, &kept(task, thread)),
        });
        let live = |head: Address| (head, flow.live[head].iter().copied().collect());
        let is_carried = if loops.is_empty() { Vec::new() } else { carried(code) };
        Plan { heads: heads.into_iter().map(live).collect(), loops, is_carried }
    }

    pub fn head_at(&self, at: Address) -> Option<usize> {
        self.heads.binary_search_by_key(&at, |head| head.0).ok()
    }

    /// The loops whose laps may run this instruction again: those around it, and any that a `goto`
    /// has tangled with one of them.
    pub fn repeating(&self, at: Address) -> Vec<&Loop> {
        let (mut found, mut others): (Vec<_>, Vec<_>) =
            self.loops.iter().partition(|it| it.holds(at));
        while let Some(next) = others.iter().position(|it| found.iter().any(|own| own.crosses(it)))
        {
            found.push(others.swap_remove(next));
        }
        found
    }

    /// The loop whose test this is.
    pub fn is_tested_at(&self, at: Address) -> Option<usize> {
        self.loops.iter().position(|it| it.test == Some(at))
    }
}

fn carried(code: &Code) -> Vec<bool> {
    let mut is_carried = vec![false; code.locals.len()];
    let (mut has_grown, mut is_locked) = (true, false);
    while std::mem::take(&mut has_grown) {
        for Instruction { op, marks, .. } in code.instructions.iter().rev() {
            is_locked = matches!(op, Op::Unlock) || is_locked && !matches!(op, Op::Lock);
            let (carries, more) = match op {
                Op::Set(local, _) => (is_carried[*local], &[][..]),
                Op::Depend { local, on, .. } => (is_carried[*local], &on[..]),
                Op::Load(..) | Op::Store(..) => (true, &[][..]),
                _ => (is_locked || marks.has(Mark::Inner), &[][..]),
            };
            let sources = op.terms().flat_map(Term::locals).chain(more.iter().copied());
            for local in sources.filter(|_| carries) {
                has_grown |= !std::mem::replace(&mut is_carried[local], true);
            }
        }
    }
    is_carried
}

/// The locals of a thread that are looked at after its end.
fn kept(task: &Task, thread: usize) -> Vec<LocalId> {
    let finale = task.threads.finale.iter().flat_map(|it| it.ops()).flat_map(Op::terms);
    let read = finale.flat_map(Term::walk).filter_map(|part| match *part {
        Term::Kept(group, local) => Some((task.first_of(group), local)),
        _ => None,
    });
    let shown = task.observed.iter().filter_map(|it| match *it {
        Observed::Local(owner, local) => Some((owner, local)),
        Observed::Cell(..) => None,
    });
    read.chain(shown).filter(|it| it.0 == thread).map(|it| it.1).collect()
}

/// A set of cells, in which those that are 128 apart are not told apart.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Cells(u128);

impl Cells {
    pub fn may_hold(self, cell: CellId) -> bool {
        self.0 >> (cell % 128) & 1 == 1
    }

    /// Whether it is surely this one, of so many cells.
    pub fn is_just(self, cell: CellId, cells: usize) -> bool {
        cells <= 128 && self.0 == 1 << cell
    }
}

/// For each instruction, the cells that the thread may write there, and those there or later.
pub fn writable(task: &Task, thread: usize) -> (Vec<Cells>, Vec<Cells>) {
    let code = task.code(thread);
    let mut assignments = vec![0; code.locals.len()];
    code.ops().filter_map(Op::written).for_each(|local| assignments[local] += 1);
    // A register that starts with an address seldom changes.
    let mut fixed = vec![None; code.locals.len()];
    let constant = |fixed: &[Option<i64>], term: &Term| {
        let mut is_fixed = true;
        let mut variable = |it: &Term| {
            let known = if let Term::Local(local) = it { fixed[*local] } else { None };
            is_fixed &= known.is_some();
            known.unwrap_or(0)
        };
        value(task, term, thread, &mut variable).ok().filter(|_| is_fixed)
    };
    for op in code.ops() {
        let Op::Set(local, term) = op else { break };
        fixed[*local] = constant(&fixed, term).filter(|_| assignments[*local] == 1);
    }
    let own = |op: &Op| {
        let Op::Store(to, _) = op else { return Cells(0) };
        let index = to.index.as_ref().and_then(|it| constant(&fixed, it));
        let cells =
            task.cells_of(to.shared).zip(0..).filter(|it| index.is_none_or(|own| own == it.1));
        Cells(cells.fold(0, |set, it| set | 1 << (it.0 % 128)))
    };
    let own: Vec<_> = code.ops().map(own).collect();
    let mut writable = own.clone();
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for at in (0..writable.len()).rev() {
            let all = code.successors(at).fold(writable[at].0, |set, next| set | writable[next].0);
            has_grown |= std::mem::replace(&mut writable[at].0, all) != all;
        }
    }
    (own, writable)
}
