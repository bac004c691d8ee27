//! Code, cut into the steps that other threads can tell apart.
//!
//! A thread rests only before an instruction that others can notice. A step runs that instruction,
//! and then all the work on locals up to the next one, so each way through that work is a step with
//! a guard of its own. A counter that never depends on memory becomes part of the place at which the
//! thread rests, which unrolls its loop.
//!
//! Invariant: the steps from a place do all that the code can do from there, but for tries that
//! change nothing. So a loop that waits becomes a guard.

mod flow;
mod path;
mod walk;

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub use self::flow::Flow;
use self::walk::{Trouble, Walker};
use super::{Address, Code, Group, GroupId, LocalId, Op, Role, Size, Term, Threads};
use crate::text::{Diagnostic, Span};

/// The most steps that a group may have.
const MAX_STEPS: usize = 4_000;
/// The places that a group may have before one of its counters is no longer unrolled.
const UNROLLED_PLACES: usize = 150;

/// Where a thread rests between two steps.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    pub at: Address,
    pub status: Status,
    /// The values of the unrolled counters.
    pub known: Vec<(LocalId, Term)>,
    /// The other locals that may be read again. All the rest hold their defaults.
    pub held: Vec<LocalId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Status {
    Ready,
    Done,
    /// By an `assume`.
    Stopped,
    Failed(Fault),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Fault {
    Assertion,
    Index,
}

/// What others can notice of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Load,
    Store,
    Locked,
    Fence,
    /// It leaves a critical section.
    Leave,
    /// Nothing: it makes a choice, moves a loop on, or enters a critical section.
    Local,
}

/// A cursor's move, which asks something of every thread.
#[derive(Clone, Debug)]
pub struct Scan {
    pub after: Term,
    /// The parameter that comes next, if any thread does.
    pub next: Option<usize>,
    pub skips_me: bool,
}

#[derive(Clone, Debug)]
pub struct Step {
    /// The thread that takes it, where each has steps of its own.
    pub thread: Option<usize>,
    pub from: Place,
    pub to: Place,
    pub action: Action,
    /// The instruction of its action.
    pub at: Address,
    pub scan: Option<Scan>,
    /// The [`Op::Title`] that it passes.
    pub title: Option<Address>,
    /// A store fence comes before its action.
    pub store_fence: bool,
    pub guard: Vec<Term>,
    pub writes: Vec<(Term, Term)>,
    /// The new value of each local that `to` holds.
    pub values: Vec<Term>,
    /// What each `choose()` gives, in order.
    pub choices: Vec<bool>,
    pub progress: bool,
}

/// Where a thread begins.
#[derive(Clone, Debug)]
pub struct Start {
    pub place: Place,
    /// Of each local that the place holds.
    pub values: Vec<Term>,
}

/// The steps of one group.
#[derive(Debug, Default)]
pub struct Automaton {
    /// One for all its threads, or one for each.
    pub starts: Vec<Start>,
    pub places: IndexSet<Place, FxBuildHasher>,
    pub steps: Vec<Step>,
    /// For each place from which a thread can be held back, the instruction that does it.
    pub waits: BTreeMap<Place, Address>,
}

/// A way in which the finale fails, as a condition on the state that the threads leave.
pub struct Failure {
    pub guard: Vec<Term>,
    pub fault: Fault,
    pub at: Address,
}

/// The threads of a group that need steps of their own, or one `None` if they can share them.
fn individuals(threads: &Threads, group: GroupId) -> Vec<Option<usize>> {
    let Group { size, code, .. } = &threads.groups[group];
    let scans = code.ops().any(|op| matches!(op, Op::Advance(..)));
    let is_lone = *size == Size::Exactly(1);
    if threads.total().is_some() && (threads.numbered || scans || is_lone) {
        threads.members(group).map(Some).collect()
    } else {
        vec![None]
    }
}

/// `kept` are the locals that are read after the code's end.
pub fn automaton(
    threads: &Threads,
    group: GroupId,
    kept: &[LocalId],
) -> Result<Automaton, Diagnostic> {
    let code = &threads.groups[group].code;
    let individuals = individuals(threads, group);
    let listed = (0..code.locals.len()).filter(|_| threads.listing.is_some());
    let shown: Vec<_> = listed.clone().filter(|&it| code.locals[it].role == Role::Named).collect();
    let flow = Flow::keeping(code, kept, &shown);
    let mut barred: BTreeSet<LocalId> = kept.iter().copied().chain(listed).collect();
    for attempt in 1.. {
        let unrolled = flow::unrolled(code, individuals[0].is_some(), &barred);
        let is_counter = |id: &LocalId| !matches!(code.locals[*id].role, Role::Cursor { .. });
        let counters: Vec<_> = unrolled.iter().copied().filter(is_counter).collect();
        let mut walker = Walker::new(threads, Some(group), code, &flow, unrolled);
        let room = if counters.is_empty() { MAX_STEPS } else { UNROLLED_PLACES };
        match explore(&mut walker, &individuals, room) {
            Ok(automaton) => return Ok(automaton),
            Err(trouble) if counters.is_empty() => return Err(trouble.diagnostic(code)),
            // One at a time keeps the short loops unrolled, but is not worth many attempts.
            Err(_) if attempt < 4 => {
                barred.extend(counters.iter().max_by_key(|&&id| walker.values_of(id)));
            }
            Err(_) => barred.extend(counters),
        }
    }
    unreachable!("the fourth attempt bars every counter")
}

fn explore(
    walker: &mut Walker,
    individuals: &[Option<usize>],
    room: usize,
) -> Result<Automaton, Trouble> {
    let mut automaton = Automaton::default();
    for &thread in individuals {
        walker.thread = thread;
        let start = walker.start()?;
        let mut reached = IndexSet::<_, FxBuildHasher>::from_iter([start.place.clone()]);
        reached.extend(walker.listed_places());
        automaton.starts.push(start);
        let mut next = 0;
        while let Some(place) = reached.get_index(next).cloned() {
            next += 1;
            if place.status == Status::Ready {
                let (steps, wait) = walker.steps_from(&place)?;
                reached.extend(steps.iter().map(|step| step.to.clone()));
                automaton.steps.extend(steps);
                automaton.waits.extend(wait.map(|at| (place.clone(), at)));
            }
            automaton.places.insert(place);
            if automaton.places.len() > room || automaton.steps.len() > MAX_STEPS {
                return Err(Trouble::TooManySteps);
            }
        }
    }
    automaton.places.sort();
    automaton.steps.sort_by(|a, b| (a.thread, &a.from).cmp(&(b.thread, &b.from)));
    Ok(automaton)
}

/// All the ways in which a finale fails, unless it has a loop that does not unroll, or too many.
pub fn failures(threads: &Threads, finale: &Code) -> Option<Vec<Failure>> {
    let flow = Flow::new(finale, &[]);
    let unrolled = flow::unrolled(finale, true, &BTreeSet::new());
    let steps = Walker::new(threads, None, finale, &flow, unrolled).alone().ok()?;
    let failure = |step: Step| match step.to.status {
        Status::Failed(fault) => Some(Failure { guard: step.guard, fault, at: step.to.at }),
        _ => None,
    };
    Some(steps.into_iter().filter_map(failure).collect())
}

impl Trouble {
    fn diagnostic(self, code: &Code) -> Diagnostic {
        let site = |at: Address| code.instructions[at].site;
        match self {
            Trouble::Overflow(at) => Diagnostic::new("a number here grows past 64 bits", site(at)),
            Trouble::TooLarge(at) => {
                Diagnostic::new("this one step has too many cases to check", site(at))
                    .with_help("use fewer branches and array cells within one atomic step")
            }
            Trouble::TooManySteps => Diagnostic::new(
                format!("this code passes the limit of {MAX_STEPS} steps"),
                Span { end: code.span.start + 1, ..code.span },
            )
            .with_help("each call, array cell and numbered thread has steps of its own: use fewer"),
        }
    }
}
