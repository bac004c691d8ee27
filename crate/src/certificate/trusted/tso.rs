//! TSO, with stale reads in the place of buffers: the dual TSO of Abdulla, Atig, Bouajjani and Ngo.
//!
//! Take a run of the machine, and let its buffers drain at the end. Put each write where it lands,
//! and put off each other step until its process's earlier writes have been placed. A write then
//! changes memory at once, and a read looks back: to memory as it was when the read was really made,
//! under its process's own writes.
//!
//! Invariant: the two runs have the same steps in each process. So they agree on the private states
//! of any one process, and on the last state, but not on those of two processes in between.

use super::smt::{equation, forall};
use super::{Cells, Memory, Stage};
use crate::model::Property;

const STATE: &str = "
; ---- TSO ----

; Writes come in the order in which they land, and change memory at once. A read may be stale: the
; step that leaves s reads at the time (at s), which is no earlier than its actor's last step did.
(declare-fun at (State) State)
(declare-fun read-to (State Proc) State)
; The time just after a process's last write. A fence holds from then on.
(declare-fun written-to (State Proc) State)
(define-fun drained ((s State)) Bool (<= (written-to s (arg1 s)) (at s)))
; (X.seen s p t) is what p reads of X at the time t: its own last write if that is later, or else
; what memory held then.
";

impl Stage<'_> {
    pub(super) fn tso(&self) -> Memory {
        let each = |term, value| equation("(p Proc)", term, value);
        let mut memory = Memory {
            state: STATE.into(),
            initial: vec![each("(read-to s p)", "s"), each("(written-to s p)", "s")],
            // The views of an `unsafe` formula are of one time, which no process has read past.
            snapshot: vec![
                "(<= (at s) s)".into(),
                forall("(p Proc)", "(read-to s p)", "(<= (read-to s p) (at s))"),
            ],
            step: vec![
                "(= n (+ s 1))".into(),
                "(<= (read-to s (arg1 s)) (at s) s)".into(),
                each(
                    "(read-to n p)",
                    "(ite (= p (arg1 s)) (ite (locked s) n (at s)) (read-to s p))",
                ),
                each(
                    "(written-to n p)",
                    "(ite (and (= p (arg1 s)) (writes s)) n (written-to s p))",
                ),
            ],
            ..Memory::default()
        };
        for Cells { name: x, sort, binders, indices: i, domain } in self.weak() {
            memory.state += &format!(
                "(declare-fun {x}.stale (State Proc State{domain}) {sort})
(define-fun {x}.seen ((s State) (p Proc) (t State){binders}) {sort} (ite (< t s) ({x}.stale s p t{i}) ({x} s{i})))
(define-fun {x}.view ((s State) (p Proc){binders}) {sort} ({x}.seen s p (at s){i}))
"
            );
            let binders = format!("(p Proc) (t State){binders}");
            let stale = |state, value: String| {
                equation(&binders, &format!("({x}.stale {state} p t{i})"), &value)
            };
            memory.initial.push(stale("s", format!("({x} s{i})")));
            memory.step.push(stale(
                "n",
                format!(
                    "(ite (and (= p (arg1 s)) ({x}.written s{i})) ({x} n{i}) ({x}.seen s p t{i}))"
                ),
            ));
        }
        memory
    }

    /// Whether it reads only constants and the private state of one of its parameters.
    pub(super) fn is_about_one_process(&self, invariant: &Property) -> bool {
        let mut owner = None;
        !invariant.formula.any_read(|read| {
            let var = &self.model.vars[read.var];
            let is_owners = read.indices.first().is_some_and(|&it| {
                let is_quantified =
                    matches!(it, crate::model::Proc::Bound(level) if level >= invariant.params.len());
                var.constant || !is_quantified && *owner.get_or_insert(it) == it
            });
            !var.constant && (var.weak || !is_owners)
        })
    }
}
