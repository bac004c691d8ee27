//! What became of a node, and why.

use super::Subject;
use super::words::Notation;
use crate::explain::prose::{
    Phrase, code, count, edge_topic, event, list, node, number, phrase, term,
};
use crate::explain::source::Source;
use crate::explain::view::{self, EdgeKind, GraphEdge, Remark};
use crate::memory::Clash;
use crate::search::{Cause, Cover, Coverer, Fate};
use crate::solver::{Contradiction, Literal, Operand, Slot};
use crate::text::Span;

/// The longest piece of the source that a sentence quotes.
const QUOTED_BYTES: usize = 80;

pub struct Ending {
    pub text: Phrase,
    pub covers: Vec<view::Cover>,
    pub refusal: Option<Remark>,
}

impl From<&Fate> for view::Fate {
    fn from(fate: &Fate) -> Self {
        match fate {
            Fate::Waiting => view::Fate::Waiting,
            Fate::Expanded => view::Fate::Expanded,
            Fate::Covered(_) => view::Fate::Covered,
            Fate::Dead(clash) => match **clash {
                Clash::Cycle => view::Fate::Cycle,
                Clash::Buffer(..) => view::Fate::BufferClash,
                Clash::Values(..) | Clash::Limit(_) => view::Fate::Clash,
            },
            Fate::MeetsInit => view::Fate::MeetsInit,
            Fate::SetAside(_) => view::Fate::Spurious,
            Fate::Retracted => view::Fate::Retracted,
            Fate::Abandoned => view::Fate::Abandoned,
        }
    }
}

impl Subject<'_> {
    pub fn ending(&self, source: &Source, fate: view::Fate) -> Ending {
        let mut ending = Ending { text: phrase![], covers: Vec::new(), refusal: None };
        let init = || self.words.voice.either(code("init"), phrase!["the start state"]);
        ending.text = match (fate, &self.node.fate) {
            (view::Fate::Waiting, _) => phrase![
                "It is waiting. When its turn comes, the search tests it against ",
                init(),
                " and the nodes it has visited, then undoes one more step.",
            ],
            (view::Fate::Expanded, _) => self.expanded(),
            (view::Fate::Covered, Fate::Covered(covers)) => {
                ending.covers = covers.iter().map(|it| cover(source, it)).collect();
                self.covered(covers)
            }
            (_, Fate::Dead(clash)) => self.dead(source, clash),
            (_, Fate::MeetsInit) => phrase![
                "It ",
                term("meets-init", "meets init"),
                ": a start state satisfies it, so its path back to the root is a run to an unsafe \
                 state. The machine has replayed that run.",
            ],
            (_, Fate::SetAside(refusal)) => {
                let refusal = ending.refusal.insert(source.refusal(refusal));
                phrase![
                    "It meets ",
                    init(),
                    ", but the machine cannot follow its path, so the search sets it aside and goes on. ",
                    &*refusal.text,
                ]
            }
            (view::Fate::Retracted, _) => self.retracted(),
            (view::Fate::Abandoned, _) => {
                phrase!["Another attempt took over, or finished, before its turn came."]
            }
            _ => phrase!["It was settled here, but that is taken back at a later step."],
        };
        ending
    }

    fn expanded(&self) -> Phrase {
        let lead =
            "It holds no start state, and no visited node covers it, so the search has expanded it";
        let children: Vec<_> = self.search.children(Some(self.id)).collect();
        let dead =
            children.iter().filter(|&&it| matches!(self.search.tree()[it].fate, Fate::Dead(_)));
        let rest = match (children.len(), dead.count()) {
            (0, _) => {
                ". No step that changes it can lead into it, so this branch ends here.".into()
            }
            (1, 1) => ". Its one child died at once, so this branch ends here.".into(),
            (all, dead) if all == dead => {
                format!(". All {all} children died at once, so this branch ends here.")
            }
            (all, 0) => format!(" into {}.", count(all, "child", "children")),
            (all, dead) => format!(" into {all} children, of which {dead} died at once."),
        };
        phrase![lead, rest]
    }

    fn covered(&self, covers: &[Cover]) -> Phrase {
        let is_own_guess = |id: usize| {
            let by = &self.search.tree()[id];
            by.parent == Some(self.id) && matches!(by.label.cause, Cause::Guess(_))
        };
        let by = match covers {
            [Cover { by: Coverer::Node(id), .. }] if is_own_guess(*id) => {
                "the guess that was made from it"
            }
            [Cover { by: Coverer::Node(_), .. }] => "a node that the search has visited",
            [_] => "an invariant, which is assumed",
            _ => "one of these, though none holds them all",
        };
        phrase![
            "It is ",
            term("covered", "covered"),
            format!(", so there is nothing new to find behind it. Each of its states is in {by}:"),
        ]
    }

    fn retracted(&self) -> Phrase {
        match self.node.guess.filter(|&it| it != self.id) {
            Some(guess) => {
                phrase!["It grew from the guess in ", node(guess), ", and was retracted with it."]
            }
            None => phrase![
                "The guess could not be proved, so the search retracted it with all that grew from it."
            ],
        }
    }

    fn dead(&self, source: &Source, clash: &Clash) -> Phrase {
        match clash {
            Clash::Cycle => self.cycle(),
            Clash::Values(contradiction, span) => {
                phrase!["Its values clash: ", self.contradiction(source, contradiction, *span), "."]
            }
            Clash::Buffer(process, slot) => {
                let (owner, cell) = (self.words.process(*process), self.words.cell(*slot));
                let cell = code(&cell).about([cell]);
                let drains = self.seen.branch.accesses.fenced
                    || self.graph.events.iter().any(|it| it.fresh && it.locked);
                let waits =
                    self.seen.branch.cube.pending.events.iter().any(|it| it.process == *process);
                // Any other step that issues nothing leaves the buffer as it is.
                let is_store_fence =
                    self.seen.branch.accesses.writes.iter().all(|it| it.cell != *slot) && !drains;
                match drains && waits {
                    true => phrase![
                        format!(
                            "The step waits until {owner}'s buffer is empty, but its parent needs an older write to "
                        ),
                        cell,
                        " to be in that buffer still. The write has to land first.",
                    ],
                    false if is_store_fence => phrase![
                        format!("This step's store fence would make {owner}'s older write to "),
                        cell,
                        " land before a later write, but its parent needs the later one to land first.",
                    ],
                    false => phrase![
                        "The write to ",
                        cell,
                        format!(
                            " that this step leaves in {owner}'s buffer does not fit with what its parent needs that buffer to hold."
                        ),
                    ],
                }
            }
            Clash::Limit(reason) => phrase![format!("It was given up: {reason}.")],
        }
    }

    fn cycle(&self) -> Phrase {
        let mut left: Vec<&GraphEdge> = self.graph.edges.iter().filter(|it| it.cycle).collect();
        left.sort_by_cached_key(|it| (usize::from(!it.fresh), !it.from));
        left.sort_by_cached_key(|it| it.kind == EdgeKind::Equal);
        let Some(start) = left.first().map(|it| it.from) else {
            return phrase![term("ghb", "ghb"), " has a cycle, so no run has these events."];
        };
        let (mut at, mut round) = (start, event(start));
        let leaves =
            |edge: &GraphEdge, at| edge.from == at || edge.kind == EdgeKind::Equal && edge.to == at;
        while let Some(next) = left.iter().position(|it| leaves(it, at)).map(|it| left.remove(it)) {
            at = if next.from == at { next.to } else { next.from };
            let arrow = match next.kind {
                EdgeKind::Equal => "=".into(),
                kind => format!("–{}→", kind.name()),
            };
            round = phrase![
                round,
                " ",
                code(arrow).about([edge_topic(next.from, next.to)]),
                " ",
                event(at)
            ];
        }
        phrase![
            term("ghb", "ghb"),
            " has a cycle: ",
            round,
            ". So ",
            event(start),
            " would have to happen before itself, and no run does that.",
        ]
    }

    pub fn quote(&self, literal: &Literal) -> Phrase {
        code(self.words.literal(literal, Notation::Readable)).about(self.words.topics(literal))
    }

    fn contradiction(
        &self,
        source: &Source,
        contradiction: &Contradiction,
        span: Option<Span>,
    ) -> Phrase {
        let clashing = &self.seen.clashing;
        let together = match &clashing[..] {
            [] => None,
            [only] => Some(phrase![self.quote(only), " cannot hold"]),
            _ => Some(phrase![
                list(clashing.iter().map(|it| self.quote(it))),
                " cannot hold together"
            ]),
        };
        // A program's spans are whole statements, which are no conditions.
        let span = span.filter(|_| source.legend().is_none());
        let text =
            span.map(|it| &source.text[it.start..it.end]).filter(|it| it.len() <= QUOTED_BYTES);
        match (contradiction, together, text) {
            (Contradiction::Substitution { literal, slot, value }, together, _) => {
                let so = together.map_or(phrase![], |it| phrase![", and then ", it]);
                phrase![self.substitution(literal, *slot, value), so]
            }
            (_, Some(together), Some(text)) => phrase!["it needs ", code(text), ", but ", together],
            (_, Some(together), None) => together,
            (_, None, Some(text)) => phrase![code(text), " cannot hold for these processes"],
            (_, None, None) => phrase![
                "what the step needs cannot hold for these ",
                self.words.voice.either("processes", "threads")
            ],
        }
    }

    /// `literal` was asked of `slot`, which has turned out to be `value`.
    fn substitution(&self, literal: &Literal, slot: Slot, value: &Operand) -> Phrase {
        let words = &self.words;
        let holder = words.holder(slot);
        let cell = words.cell(holder.map_or(slot, |it| it.cell));
        let own = [(slot, cell.clone())];
        let notation = match literal.slots().all(|it| it == slot || it.event_id().is_none()) {
            true => Notation::Given(&own),
            false => Notation::Readable,
        };
        let asked = code(words.literal(literal, notation)).about(words.topics(literal));
        let value = words.operand(slot, value, Notation::Readable);
        let write = self
            .graph
            .events
            .iter()
            .find(|it| it.fresh && it.accesses.iter().any(|it| it.text.starts_with("W ")));
        match (holder, write) {
            (Some(read), Some(write)) if !read.buffered => phrase![
                event(read.event),
                " has to read ",
                asked,
                ", but ",
                event(write.id),
                " writes ",
                code(value)
            ],
            (Some(read), None) if !read.buffered => {
                phrase![
                    event(read.event),
                    " has to read ",
                    asked,
                    ", but what it reads is ",
                    code(value)
                ]
            }
            (Some(_), _) => phrase![
                "the buffered write has to give ",
                asked,
                ", but this step writes ",
                code(value)
            ],
            (None, _) => phrase![
                "its parent needs ",
                asked,
                ", but this step sets ",
                code(&cell).about([cell]),
                " to ",
                code(value)
            ],
        }
    }
}

fn cover(source: &Source, cover: &Cover) -> view::Cover {
    let (node, invariant) = match cover.by {
        Coverer::Node(id) => (Some(id), None),
        Coverer::Invariant(index) => {
            (None, Some(source.invariant(&source.model.invariants[index])))
        }
    };
    view::Cover { node, invariant, matching: cover.matching.iter().copied().map(number).collect() }
}
