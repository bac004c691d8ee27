//! The model as a transition system: `initial`, `step`, and one `unsafe-N` for each formula.
//!
//! Invariant: each run of the machine that ends in an unsafe state is, under the memory model's
//! reading, a chain of `step`s from an `initial` state to an `unsafe-N` one.

use super::formulas::Scope;
use super::smt::{self, all, and, binders, equation, or, spaced};
use super::{Cells, Memory, Stage};
use crate::model::{Assigned, BOOL, MemoryModel, Property, Sort, Transition};

impl Stage<'_> {
    /// The declarations and definitions, and the formula for a step from `s` to `n`. That is given
    /// no name, since z3 4.8 takes time exponential in the `ite`s of one definition.
    pub fn system(&self) -> (String, String) {
        let memory = match self.memory {
            MemoryModel::Tso => self.tso(),
            MemoryModel::Pso => self.pso(),
            MemoryModel::Sc => Memory {
                state: "(define-fun drained ((s State)) Bool true)\n".into(),
                ..Memory::default()
            },
        };
        let mut text = self.processes() + &self.variables() + &memory.state;
        let mut step = self.transitions(&mut text);
        text += &memory.derived;
        step.extend(memory.step);

        let Property { params, formula, .. } = &self.model.init;
        let scope = Scope::new(self, params, true);
        let mut initial = vec![smt::everyone(&scope.bound, &scope.formula(formula))];
        let (mut snapshot, mut assumed) = (memory.snapshot, Vec::new());
        for (invariant, nth) in self.model.invariants.iter().zip(1..) {
            let scope = Scope::new(self, &invariant.params, false);
            let holds = and(vec![smt::distinct(&scope.bound), scope.formula(&invariant.formula)]);
            let never = smt::everyone(&scope.bound, &format!("(not {holds})"));
            text += &format!(
                "\n; invariant: assumed, not proved\n(define-fun assumed-{nth} ((s State)) Bool\n  {never})\n"
            );
            assumed.push(format!("(assumed-{nth} s)"));
            if self.memory != MemoryModel::Tso || self.is_about_one_process(invariant) {
                step.push(format!("(assumed-{nth} s)"));
            }
        }
        initial.extend(memory.initial.into_iter().chain(assumed.clone()));
        snapshot.extend(assumed);
        text += &format!("\n; init\n(define-fun initial ((s State)) Bool {})\n", all(&initial));
        for (bad, nth) in self.model.unsafes.iter().zip(1..) {
            let scope = Scope::new(self, &bad.params, false);
            let mut parts = smt::running(&scope.bound);
            parts.push(smt::distinct(&scope.bound));
            parts.extend(snapshot.iter().cloned().chain([scope.formula(&bad.formula)]));
            text += &format!(
                "\n; unsafe\n(define-fun unsafe-{nth} ((s State){}) Bool\n  {})\n",
                binders(&scope.bound),
                and(parts)
            );
        }
        (text, all(&step))
    }

    fn processes(&self) -> String {
        let is_ordered = self.is_ordered();
        let mut text = format!(
            "\n; ---- The model ----\n
; Identifiers. Finitely many are of processes that run, and at least one is.
{}
(declare-fun running (Proc) Bool)
(declare-const processes Int)
",
            if is_ordered { "(define-sort Proc () Real)" } else { "(declare-sort Proc 0)" }
        );
        let named = self.named();
        let mut facts = smt::running(&named);
        if named.is_empty() {
            text += "(declare-const someone Proc)\n";
            facts.push("(running someone)".into());
        } else {
            named.iter().for_each(|it| text += &format!("(declare-const {it} Proc)\n"));
            let is_named = or(named.iter().map(|it| format!("(= p {it})")).collect());
            facts.push(match is_ordered && named.len() > 1 {
                true => format!("(<{})", spaced(&named)),
                false => smt::distinct(&named),
            });
            facts.push(smt::everyone(&["p".into()], &is_named));
            facts.push(format!("(= processes {})", named.len()));
        }
        text + &format!("(assert {})\n", and(facts))
    }

    fn variables(&self) -> String {
        let mut text = String::from(match self.memory {
            MemoryModel::Sc => "\n(declare-sort State 0)\n",
            _ => "\n; The states of a run are numbered.\n(define-sort State () Int)\n",
        });
        for (id, declared) in self.model.types.iter().enumerate().filter(|it| it.0 != BOOL) {
            let sort = self.sort(Sort::Enum(id));
            let values = (0..declared.constructors.len())
                .map(|index| format!(" ({})", self.constructor(Sort::Enum(id), index)));
            text += &match values.collect::<String>().trim_start() {
                "" => format!("(declare-sort {sort} 0)\n"),
                values => format!("(declare-datatype {sort} ({values}))\n"),
            };
        }
        for (id, var) in self.model.vars.iter().enumerate() {
            let Cells { name, sort, domain, .. } = self.cells(var);
            let mut updates = self.model.transitions.iter().flat_map(|it| &it.updates);
            text += &match var.constant {
                _ if self.model.sys_procs == Some(id) => {
                    format!("(define-fun {name} () Int processes)\n")
                }
                true => format!("(declare-fun {name} ({}) {sort})\n", domain.trim_start()),
                false => format!("(declare-fun {name} (State{domain}) {sort})\n"),
            };
            if updates.any(|it| it.target.var == id && it.value == Assigned::Any) {
                text +=
                    &format!("(declare-fun {name}.any (State{domain}) {sort}) ; what ? picks\n");
            }
        }
        let moves: String = (0..self.model.transitions.len())
            .map(|id| format!(" ({}!)", self.transition(id)))
            .collect();
        text += &format!(
            "\n; The step that leaves a state, and its processes. The first of them acts.
(declare-datatype Move ((rest){}{moves}))
(declare-fun move (State) Move)
",
            if self.memory == MemoryModel::Pso { " (land)" } else { "" }
        );
        for nth in 1..=self.arguments("s").len() {
            text += &format!("(declare-fun arg{nth} (State) Proc)\n");
        }
        text
    }

    /// That the step which leaves `s` is this transition.
    pub fn fires(&self, id: usize) -> String {
        format!("(= (move s) {}!)", self.transition(id))
    }

    /// That it is one of the `chosen` transitions.
    pub fn fires_any(&self, chosen: &dyn Fn(&Transition) -> bool) -> String {
        let ids =
            (0..self.model.transitions.len()).filter(|&id| chosen(&self.model.transitions[id]));
        or(ids.map(|id| self.fires(id)).collect())
    }

    /// The processes of the step that leaves `s`, in the order of this transition's parameters.
    pub fn parameters(&self, id: usize) -> Vec<String> {
        (0..self.model.transitions[id].params.len()).map(|it| self.argument(id, it, "s")).collect()
    }

    pub fn guard(&self, id: usize) -> String {
        format!("({}-guard s{})", self.transition(id), spaced(&self.parameters(id)))
    }

    /// Defines the transitions, and each variable's `new` value. Returns their part of `step`.
    fn transitions(&self, text: &mut String) -> Vec<String> {
        let is_weak = |var: usize| self.model.vars[var].weak && self.memory != MemoryModel::Sc;
        // For each variable, the cases of its new value, and those in which it is written.
        let mut writers = vec![(Vec::new(), Vec::new()); self.model.vars.len()];
        let (mut step, mut writing) = (Vec::new(), Vec::new());
        for (id, transition) in self.model.transitions.iter().enumerate() {
            // A locked transition has an empty buffer, and so reads memory.
            let scope = Scope::new(self, &transition.params, transition.locked);
            let (name, fires) = (self.transition(id), self.fires(id));
            let (own, arguments) = (binders(&scope.bound), spaced(&self.parameters(id)));
            let mut guard = vec![smt::distinct(&scope.bound), scope.formula(&transition.guard)];
            guard.extend(transition.locked.then(|| "(drained s)".into()));
            *text += &format!(
                "\n; transition {name}\n(define-fun {name}-guard ((s State){own}) Bool\n  {})\n",
                and(guard)
            );
            let mut enabled = smt::running(&self.parameters(id));
            enabled.push(self.guard(id));
            step.push(format!("(=> {fires} {})", and(enabled)));

            let mut writes = Vec::new();
            for (first, update) in transition.updates.iter().enumerate() {
                let var = update.target.var;
                if transition.updates[..first].iter().any(|it| it.target.var == var) {
                    continue;
                }
                let Cells { name: cell, sort, binders, indices, .. } =
                    self.cells(&self.model.vars[var]);
                let (mut value, mut written) = (format!("({cell} s{indices})"), Vec::new());
                for update in transition.updates.iter().filter(|it| it.target.var == var) {
                    // Two updates may aim at one cell, so long as only one of them writes it.
                    let (condition, new) = scope.update(update, &format!("({cell} s{indices})"));
                    value =
                        if written.is_empty() { new } else { smt::ite(&condition, &new, &value) };
                    written.push(condition);
                    writes.extend(is_weak(var).then(|| scope.writes(update)));
                }
                let head = format!("((s State){own}{binders})");
                *text += &format!("(define-fun {name}-{cell} {head} {sort} {value})\n");
                writers[var].0.push(format!("{fires} ({name}-{cell} s{arguments}{indices})"));
                if is_weak(var) {
                    *text += &format!("(define-fun {name}-{cell}? {head} Bool {})\n", or(written));
                    writers[var]
                        .1
                        .push(format!("(and {fires} ({name}-{cell}? s{arguments}{indices}))"));
                }
            }
            if writes.iter().any(|it| it == "true") {
                writing.push(fires);
            } else if !writes.is_empty() {
                *text +=
                    &format!("(define-fun {name}-writes ((s State){own}) Bool {})\n", or(writes));
                writing.push(format!("(and {fires} ({name}-writes s{arguments}))"));
            }
        }

        *text += "\n; What the step that leaves s gives each cell\n";
        for (id, (values, written)) in writers.into_iter().enumerate() {
            if self.model.vars[id].constant {
                continue;
            }
            let Cells { name, sort, binders, indices, .. } = self.cells(&self.model.vars[id]);
            let cases: String = values.iter().map(|it| format!("\n  (ite {it}")).collect();
            *text += &format!(
                "(define-fun {name}.new ((s State){binders}) {sort}{cases}\n  ({name} s{indices}){})\n",
                ")".repeat(values.len())
            );
            if is_weak(id) {
                let written = or(written);
                *text +=
                    &format!("(define-fun {name}.written ((s State){binders}) Bool {written})\n");
            }
            if !is_weak(id) || self.memory == MemoryModel::Tso {
                let (cell, new) =
                    (format!("({name} n{indices})"), format!("({name}.new s{indices})"));
                step.push(equation(binders, &cell, &new));
            }
        }
        if self.memory != MemoryModel::Sc {
            *text += &format!(
                "(define-fun writes ((s State)) Bool {}) ; to a weak cell\n(define-fun locked ((s State)) Bool {})\n",
                or(writing),
                self.fires_any(&|it| it.locked)
            );
        }
        step
    }
}
