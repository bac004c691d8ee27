//! The steps that each statement takes, for an editor to show.
//!
//! Invariant: they are read off the instructions that were written for it, so they are the steps
//! that are checked. A function is inlined many times, and its first copy speaks for all.

use super::Lowering;
use crate::languages::program::syntax::scan;
use crate::languages::program::syntax::tree::Declaration;
use crate::text::Span;
use crate::threads::{Action, Mark, Op, Shape};

/// A statement, or the head of one that has a body.
#[derive(Clone, Debug)]
pub struct Steps {
    pub site: Span,
    /// In order, each with the variable that it is about, `x` or `flag[…]`, and its order.
    pub steps: Vec<(Action, Option<String>)>,
    /// It stands in an `atomic` block, so its accesses are parts of that block's one step.
    pub is_atomic: bool,
    /// Those of the user's that it calls. Their steps are not among its own.
    pub calls: Vec<String>,
}

/// Of each thread block, function and `final`, in the order of the text.
pub fn bodies(declarations: &[Declaration]) -> Vec<Span> {
    let body = |declaration: &Declaration| match declaration {
        Declaration::Threads { span, body, .. } | Declaration::Final { span, body } => {
            Some(Span { start: span.start, end: body.close.end })
        }
        Declaration::Function(it) => {
            Some(Span { start: it.result.span.start, end: it.body.close.end })
        }
        _ => None,
    };
    declarations.iter().filter_map(body).collect()
}

impl Lowering<'_> {
    /// `first` is the address at which the statement's instructions begin.
    #[inline(never)] // Keeps its locals out of the frames of the recursion.
    pub(super) fn note_steps(&mut self, site: Span, first: usize) {
        if self.outline.statements.contains_key(&(site.start, site.end)) {
            return;
        }
        let (mut steps, mut is_locked) = (Vec::<(Action, Option<String>)>::new(), false);
        for instruction in self.code.code.instructions[first..].iter().filter(|it| it.site == site)
        {
            let (action, location) = match &instruction.op {
                Op::Load(_, from) => (Action::Load, Some(from)),
                Op::Store(to, _) => (Action::Store, Some(to)),
                Op::Fence => (Action::Fence, None),
                Op::Lock => (Action::Locked, None),
                Op::Leave => (Action::Leave, None),
                Op::Unlock => {
                    is_locked = false;
                    continue;
                }
                _ => continue,
            };
            let name = location.map(|it| &self.threads.shared[it.shared]).map(|shared| {
                format!("{}{}", shared.name, if shared.shape == Shape::Single { "" } else { "[…]" })
            });
            // A `seq_cst` fence is the plain one, and a `seq_cst` store ends with one.
            let is_total = instruction.marks.has(Mark::SeqCst);
            let name = match (name, instruction.marks.order()) {
                (Some(name), Some(order)) if !is_locked => Some(format!("{name} ({order})")),
                (None, Some(order)) if action == Action::Fence && !is_total => Some(order.into()),
                (name, _) => name,
            };
            match steps.last_mut() {
                Some(locked) if is_locked => locked.1 = name,
                _ => steps.push((action, name)),
            }
            steps.extend(
                (action == Action::Store && is_total && !is_locked)
                    .then_some((Action::Fence, None)),
            );
            is_locked |= action == Action::Locked;
        }
        let words: Vec<_> = scan(self.text(site)).map(|token| token.text).collect();
        let is_call = |pair: &&[&str]| pair[1] == "(" && self.functions.contains_key(pair[0]);
        let calls = words.windows(2).filter(is_call).map(|pair| pair[0].into()).collect();
        let noted = Steps { site, steps, is_atomic: self.code.is_atomic(), calls };
        self.outline.statements.insert((site.start, site.end), noted);
    }
}
