//! PSO, as the machine has it.
//!
//! An entry is named by the state that its step left, and holds that step's weak writes. So a
//! buffer is a set of earlier states, and their numbers are its order.
//!
//! Invariant: what is asserted outside `step` only defines new functions of a run.

use super::smt::{equation, forall, or};
use super::{Cells, Memory, Stage};

const STATE: &str = "
; ---- PSO ----

; The weak writes of the step that left the state e are the entry e. Its owner is (arg1 e).
(declare-fun buffered (State State) Bool)
; The entry that lands, if that is the move.
(declare-fun entry (State) State)
; It may be true only if the actor's buffer is empty.
(declare-fun drained (State) Bool)
; (X.has e) and (X.value e) are what an entry holds, and (X.last s p) is p's last write to X.
";

const STORE_FENCES: &str = "
; A process's last store fence, and the last that is not after an entry. Older entries land first.
(declare-fun fenced-to (State Proc) State)
(declare-fun barrier (State) State)
";

const WAITS: &str = "
; (waits e d): d is e, or must land first, since a chain of entries that share cells links them.
(declare-fun waits (State State) Bool)
";

impl Stage<'_> {
    pub fn has_store_fences(&self) -> bool {
        self.model.transitions.iter().any(|it| it.store_fence)
    }

    /// Whether an entry can hold several cells.
    pub fn has_wide_entries(&self) -> bool {
        self.model.transitions.iter().filter(|it| !it.locked).any(|transition| {
            let weak = transition.updates.iter().filter(|it| self.model.vars[it.target.var].weak);
            weak.map(|it| 1 + it.ranging.len()).sum::<usize>() > 1
        })
    }

    pub(super) fn pso(&self) -> Memory {
        let mut memory = Memory {
            state: STATE.into(),
            derived: "\n; What entries hold\n".into(),
            initial: vec![equation("(e State)", "(buffered s e)", "false")],
            ..Memory::default()
        };
        let each = |body: &str| forall("(e State)", "(buffered s e)", body);
        // What an older entry of the same buffer must be like, for this one to land.
        let is_older = "(buffered s e) (= (arg1 e) (arg1 s)) (< e (entry s))";
        let mut landing =
            vec!["(buffered s (entry s))".into(), "(= (arg1 (entry s)) (arg1 s))".into()];
        memory.step = vec![
            "(= n (+ s 1))".into(),
            format!(
                "(=> (drained s) {})",
                each("(not (and (buffered s e) (= (arg1 e) (arg1 s))))")
            ),
            equation(
                "(e State)",
                "(buffered n e)",
                "(ite (= e s) (and (writes s) (not (locked s))) (and (buffered s e) (not (and (= (move s) land) (= e (entry s))))))",
            ),
        ];
        if self.has_store_fences() {
            memory.state += STORE_FENCES;
            let fences = self.fires_any(&|it| it.store_fence);
            let fenced = format!("(ite (and (= p (arg1 s)) {fences}) s (fenced-to s p))");
            memory.initial.push(equation("(p Proc)", "(fenced-to s p)", "s"));
            memory.step.push(equation("(p Proc)", "(fenced-to n p)", &fenced));
            memory.step.push("(= (barrier s) (fenced-to n (arg1 s)))".into());
            landing.push(each(&format!("(=> (and {is_older}) (<= (barrier (entry s)) e))")));
        }
        let is_wide = self.has_wide_entries();
        if is_wide {
            memory.state += WAITS;
            memory.step.push("(waits s s)".into());
            let is_clear = "(=> (and (buffered s e) (waits (entry s) e)) (= e (entry s)))";
            landing.push(forall("(e State)", "(waits (entry s) e)", is_clear));
        }

        for Cells { name: x, sort, binders, indices: i, domain } in self.weak() {
            let last = format!("({x}.last s p{i})");
            memory.state += &format!(
                "(declare-fun {x}.has (State{domain}) Bool)
(declare-fun {x}.value (State{domain}) {sort})
(declare-fun {x}.last (State Proc{domain}) State)
(define-fun {x}.holds ((s State) (p Proc) (e State){binders}) Bool (and (buffered s e) (= (arg1 e) p) ({x}.has e{i})))
(define-fun {x}.pending ((s State) (p Proc){binders}) Bool ({x}.holds s p {last}{i}))
(define-fun {x}.view ((s State) (p Proc){binders}) {sort} (ite ({x}.pending s p{i}) ({x}.value {last}{i}) ({x} s{i})))
"
            );
            let entries = format!("(e State){binders}");
            for (own, of) in [("has", "written"), ("value", "new")] {
                let defined =
                    equation(&entries, &format!("({x}.{own} e{i})"), &format!("({x}.{of} e{i})"));
                memory.derived += &format!("(assert {defined})\n");
            }
            let has = format!("({x}.has e{i})");
            let shares = format!("(not (and {is_older} {has} ({x}.has (entry s){i})))");
            landing.push(forall(&entries, &has, &shares));
            memory.step.push(equation(
                binders,
                &format!("({x} n{i})"),
                &format!(
                    "(ite (and (= (move s) land) ({x}.has (entry s){i})) ({x}.value (entry s){i}) (ite (and (locked s) ({x}.has s{i})) ({x}.value s{i}) ({x} s{i})))"
                ),
            ));
            memory.step.push(equation(
                &format!("(p Proc){binders}"),
                &format!("({x}.last n p{i})"),
                &format!("(ite (and (= p (arg1 s)) ({x}.has s{i})) s {last})"),
            ));
            if is_wide {
                let follows =
                    format!("(and ({x}.holds s (arg1 s) e{i}) ({x}.has s{i}) (waits e d))");
                memory.step.push(forall(
                    &format!("(d State) {entries}"),
                    &format!("(waits e d) {has}"),
                    &or(vec![format!("(not {follows})"), "(waits s d)".into()]),
                ));
            }
        }
        memory.step.push(format!("(=> (= (move s) land) (and\n    {}))", landing.join("\n    ")));
        memory
    }
}
