//! A pre-image in the making: one case of one transition instance, and the cases that died.
//!
//! Invariant: a branch leaves the live list only for a [`Clash`], and a clash that is a limit is
//! always remembered, so that it can never pass for a proof.

use super::{Cube, EventSet};
use crate::model::Process;
use crate::solver::{Contradiction, Literal, Operand, Overflow, Slot};
use crate::text::Span;
use crate::verdict::Reason;

/// The most cases that one transition instance may have at once.
const MAX_BRANCHES: usize = 20_000;
/// The most work that one transition instance may take, in rules applied to branches.
const MAX_WORK: usize = 500_000;
const TOO_MANY: Reason = Reason::TooLarge("the cases of one formula");

#[derive(Clone, Debug, Default)]
pub struct Branch {
    pub cube: Cube,
    pub accesses: Accesses,
    pub choices: Vec<Choice>,
    /// Each cell that `?` was assigned to, with the slot of the value picked.
    pub picked: Vec<(Slot, Slot)>,
    /// The depth of the node that it will become.
    pub depth: u32,
}

/// What a transition instance, or an `unsafe` formula, does to weak memory.
#[derive(Clone, Debug, Default)]
pub struct Accesses {
    pub reads: Vec<Read>,
    pub writes: Vec<Write>,
    pub fenced: bool,
}

#[derive(Clone, Debug)]
pub struct Read {
    pub process: Process,
    pub cell: Slot,
    /// The cell itself if the read is direct, and else an event's slot.
    pub value: Slot,
    /// What is asked of `value`. Filled in only when a node is rebuilt to be shown.
    pub facts: Vec<Literal>,
}

#[derive(Clone, Debug)]
pub struct Write {
    pub cell: Slot,
    /// `None` if it depends on a `case` that nothing made the search decide.
    pub value: Option<Operand>,
}

/// One decision of rffr, about the event that `process` has on `cell` from depth `origin`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Choice {
    pub pick: Pick,
    /// The event's id in the parent's cube, which a later event may reuse.
    pub id: u8,
    pub process: Process,
    pub cell: Slot,
    pub origin: u32,
}

impl Choice {
    /// What tells it from the other choices, whatever ids the events happen to have.
    pub fn name(&self) -> (Pick, Process, Slot, u32) {
        (self.pick, self.process, self.cell, self.origin)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pick {
    /// TSO: the pending read takes the value of another process's new write (rfe).
    ReadsFrom,
    /// TSO: the pending read takes the value of its own process's new write (rfi).
    Forwarded,
    /// TSO: the pending read comes before the new write (fr).
    Before,
    /// PSO: the new read finds nothing in its buffer, and reads memory. Dual TSO: the read can no
    /// longer be stale, and so reads memory as it is now.
    FromMemory,
    /// PSO: the new read takes the value of this buffered write, which may be new itself.
    FromBuffer,
    /// PSO: the new write is this buffered write.
    Issues,
    /// PSO: the new write is a later one than this buffered write.
    Follows,
}

/// Why a branch has no states.
#[derive(Clone, Debug, PartialEq)]
pub enum Clash {
    /// With the comparison or update in the source that brought it about, if one did.
    Values(Contradiction, Option<Span>),
    Cycle,
    /// PSO: the process both must and must not have a write to this cell in its buffer.
    Buffer(Process, Slot),
    /// Not a proof: the branch was given up.
    Limit(Reason),
}

impl From<Contradiction> for Clash {
    fn from(contradiction: Contradiction) -> Clash {
        match contradiction {
            Contradiction::Overflow => Clash::Limit(Reason::Overflow),
            other => Clash::Values(other, None),
        }
    }
}

impl From<Overflow> for Clash {
    fn from(_: Overflow) -> Clash {
        Clash::Limit(Reason::Overflow)
    }
}

impl Clash {
    pub fn at(self, span: Span) -> Clash {
        match self {
            Clash::Values(contradiction, None) => Clash::Values(contradiction, Some(span)),
            other => other,
        }
    }
}

impl Branch {
    pub fn new(cube: Cube, depth: u32) -> Branch {
        Branch { cube, depth, ..Branch::default() }
    }

    /// An id that no value picked by `?` has.
    pub fn free_choice(&self) -> Result<u16, Clash> {
        u16::try_from(self.picked.len()).map_err(|_| Clash::Limit(Reason::TooLarge("choices")))
    }

    /// An id that neither a pending event nor a new read has.
    pub fn free_id(&self) -> Result<u8, Clash> {
        let new = self.accesses.reads.iter().filter_map(|read| read.value.event_id());
        let used = new.fold(self.cube.pending.all(), |set, id| set | 1 << id);
        match used {
            EventSet::MAX => Err(Clash::Limit(Reason::TooLarge("the pending events of one cube"))),
            _ => Ok(used.trailing_ones() as u8),
        }
    }
}

/// Where branches go when they die.
#[derive(Debug, Default)]
pub struct Graveyard {
    /// `None` if nobody will look at them.
    pub branches: Option<Vec<(Branch, Clash)>>,
    /// The first limit that cost a branch.
    pub limit: Option<Reason>,
    /// How many rules have been applied to branches since it was last reset.
    pub work: usize,
}

impl Graveyard {
    /// Sends `branch` to `live` or buries it, as `outcome` says.
    pub fn sort(&mut self, branch: Branch, outcome: Result<(), Clash>, live: &mut Vec<Branch>) {
        match outcome {
            Ok(()) if live.len() < MAX_BRANCHES => live.push(branch),
            Ok(()) => self.give_up(TOO_MANY),
            Err(clash) => self.bury(|| branch, clash),
        }
    }

    /// Counts one more rule for each of `live`, and gives them all up if that is too many.
    pub fn charge(&mut self, live: &mut Vec<Branch>) {
        self.work += live.len();
        if self.work > MAX_WORK && !live.is_empty() {
            self.give_up(TOO_MANY);
            live.clear();
        }
    }

    pub fn give_up(&mut self, reason: Reason) {
        self.limit.get_or_insert(reason);
    }

    fn bury(&mut self, branch: impl FnOnce() -> Branch, clash: Clash) {
        match (clash, &mut self.branches) {
            (Clash::Limit(reason), _) => self.give_up(reason),
            (clash, Some(dead)) if dead.len() < MAX_BRANCHES => dead.push((branch(), clash)),
            _ => {}
        }
    }

    /// Applies `rule` to every live branch.
    pub fn apply(
        &mut self,
        live: &mut Vec<Branch>,
        mut rule: impl FnMut(&mut Branch) -> Result<(), Clash>,
    ) {
        live.retain_mut(|branch| {
            rule(branch).map_err(|clash| self.bury(|| std::mem::take(branch), clash)).is_ok()
        });
    }

    /// Tries each of `options` on a copy of `branch`.
    pub fn fork<T>(
        &mut self,
        mut branch: Branch,
        options: impl IntoIterator<Item = T>,
        live: &mut Vec<Branch>,
        mut rule: impl FnMut(&mut Branch, T) -> Result<(), Clash>,
    ) {
        let mut options = options.into_iter().peekable();
        while let Some(option) = options.next() {
            let is_last = options.peek().is_none();
            let mut copy = if is_last { std::mem::take(&mut branch) } else { branch.clone() };
            let outcome = rule(&mut copy, option);
            self.sort(copy, outcome, live);
        }
    }
}
