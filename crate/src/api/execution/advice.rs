//! What to change in a program, so that an execution that goes wrong is no longer allowed.
//!
//! Invariant: it speaks of this one execution. Others may go wrong once it is ruled out.

use std::rc::Rc;

use super::Teller;
use crate::api::Memory;
use crate::axioms::{self, Axioms, Base, Event, EventId, Flaw, Judge, Node, Survey};
use crate::languages::cat;
use crate::threads::{Mark, Target};

/// The steps that go into seeing whether the program fails under SC too.
const SC_STEPS: usize = 5_000;

impl Teller<'_> {
    pub(super) fn advice(&self, flaw: Flaw) -> Option<String> {
        let (task, sc) = (&self.judging.survey.task, Rc::new(cat::load(Memory::Sc.cat()).ok()?));
        let fails_under_sc = || {
            let mut survey = Survey::new(task.clone(), sc.clone()).until_a_flaw();
            survey.advance(SC_STEPS);
            survey.failure.is_some()
        };
        match (flaw, task.target) {
            (Flaw::Race(Some((one, other))), Target::C11) => {
                Some(self.advice_on_a_race([one, other], true))
            }
            // Of edited axioms, it is not known what orders mean.
            _ if task.is_edited || matches!(flaw, Flaw::Race(_)) => None,
            _ if fails_under_sc() => {
                Some("It fails under SC too, so no order or fence can help.".into())
            }
            (Flaw::Overlap(one, other), Target::C11) => {
                Some(self.advice_on_a_race([one, other], false))
            }
            _ => self.advice_on_order(self.reordered(&sc)?),
        }
    }

    /// What would make one of two accesses happen before the other.
    fn advice_on_a_race(&self, [one, other]: [EventId; 2], may_be_atomic: bool) -> String {
        let events = &self.candidate.execution.events;
        let follows = |later: EventId, earlier: EventId| {
            axioms::members(events[later].po).any(|it| it == earlier)
        };
        let link = |(first, second): (EventId, EventId)| {
            let reads = (0..events.len()).rev().filter(|&read| follows(second, read));
            reads
                .filter_map(|read| Some((events[read].source?, read)))
                .find(|it| follows(it.0, first) && events[it.0].cell != events[first].cell)
        };
        let cell = self.event(one).cell.unwrap_or_default();
        let Some((write, read)) = [(one, other), (other, one)].into_iter().find_map(link) else {
            let atomic = if may_be_atomic {
                format!("Make `{cell}` atomic, or order")
            } else {
                "Order".into()
            };
            return format!(
                "{atomic} the two as a lock does: one thread releases a flag afterwards, and the other first waits to acquire it."
            );
        };
        let (flag, [wrote, saw]) = (
            self.event(read).cell.unwrap_or_default(),
            [write, read].map(|it| self.event(it).line.unwrap_or(0)),
        );
        let change = match (events[write].marks.releases(), events[read].marks.acquires()) {
            (true, _) => "that read an acquire",
            (_, true) => "that write a release",
            _ => "that write a release and that read an acquire",
        };
        format!(
            "Line {saw} reads the `{flag}` that line {wrote} writes. Make {change}, and the first access happens before the second."
        )
    }

    /// The pairs of one thread's accesses on the shortest cycle that SC forbids. `None` if it has no such cycle.
    fn reordered(&self, sc: &Rc<Axioms>) -> Option<Vec<[EventId; 2]>> {
        let execution = &self.candidate.execution;
        let mut judge = Judge::new(sc.clone());
        judge.hear(execution);
        let check = sc.forbidding().find(|&it| !judge.holds(execution, it))?;
        let cycle = axioms::offence(&mut judge, execution, check).1;
        let own = cycle.iter().filter(|it| sc.nodes[it.node] == Node::Base(Base::Po));
        let apart = own.filter(|it| execution.events[it.from].cell != execution.events[it.to].cell);
        Some(apart.map(|it| [it.from, it.to]).collect())
    }

    /// The cheapest change that keeps the two in order, unless their orders already ask for that.
    fn remedy(&self, pair: [EventId; 2]) -> Option<String> {
        let [first, second] = pair.map(|it| &self.candidate.execution.events[it]);
        let [before, after] = pair.map(|it| self.event(it).line.unwrap_or(0));
        let target = self.task().target;
        let takes_orders = |it: &Event| target != Target::Buffers && it.cell != self.task().section;
        let acquires = |it: &Event| {
            it.marks.acquires()
                || target == Target::Arm && (it.marks.has(Mark::A) || it.marks.has(Mark::Q))
        };
        if first.read.is_some() && acquires(first)
            || second.written.is_some() && (second.marks.releases() || second.marks.has(Mark::L))
        {
            None
        } else if second.written.is_some() && takes_orders(second) {
            Some(format!("a release at line {after}"))
        } else if first.read.is_some() && takes_orders(first) {
            Some(format!("an acquire at line {before}"))
        } else {
            Some(format!("`fence();` after line {before}"))
        }
    }

    fn advice_on_order(&self, pairs: Vec<[EventId; 2]>) -> Option<String> {
        let (mut kept, mut remedies) = (Vec::new(), Vec::new());
        for pair in pairs {
            let [first, second] = pair.map(|it| self.event(it));
            let who = self.thread(first.process? - 1);
            let [first, second] = [first, second].map(|it| {
                format!("`{}` (line {})", it.cell.unwrap_or_default(), it.line.unwrap_or(0))
            });
            kept.push(format!("{who} keeps {first} before {second}"));
            remedies.extend(self.remedy(pair).filter(|it| !remedies.contains(it)));
        }
        if remedies.is_empty() {
            remedies.push("`seq_cst` for each, or `fence();` between them".into());
        }
        let (kept, remedies) =
            ((!kept.is_empty()).then(|| kept.join(", and "))?, remedies.join(" and "));
        Some(format!("No interleaving gives this. It is ruled out if {kept}. Try {remedies}."))
    }
}
