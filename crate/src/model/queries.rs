//! Questions about the shape of a formula.
//!
//! Invariant: they look at the text alone, and answer "nothing known" where it does not say.

use super::{Formula, Op, Proc, Process, Term};

impl Formula {
    /// The parts that must all hold.
    pub fn conjuncts(&self) -> Vec<&Formula> {
        match self {
            Formula::And(parts) => parts.iter().flat_map(Formula::conjuncts).collect(),
            other => vec![other],
        }
    }

    /// The process that a conjunct `p = #k` ties parameter `param` to.
    pub fn pins(&self, param: usize) -> Option<Process> {
        let own = Term::Process(Proc::Bound(param));
        match self {
            Formula::And(parts) => parts.iter().find_map(|part| part.pins(param)),
            Formula::Compare(it) if it.op == Op::Eq => match (&it.left, &it.right) {
                (side, Term::Process(Proc::Named(process)))
                | (Term::Process(Proc::Named(process)), side)
                    if *side == own =>
                {
                    Some(*process as Process)
                }
                _ => None,
            },
            _ => None,
        }
    }
}
