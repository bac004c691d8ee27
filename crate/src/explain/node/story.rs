//! Why a node exists: the step that was undone, its events, its choices and its new edges.

use super::Subject;
use super::names::is_forced;
use crate::explain::prose::{Phrase, code, edge, event, event_name, list, node, phrase, term};
use crate::explain::view::{AccessMark, EdgeKind, EventKind, GraphEdge, GraphEvent};
use crate::explain::voice::Voice;
use crate::memory::{Choice, Pick};
use crate::model::Process;
use crate::search::{Cause, Instance, NodeId};
use crate::solver::Literal;
use crate::threads::{Phase, StepNote};

/// More new literals than this are left to the formula to show.
const LITERALS_TOLD: usize = 4;

impl Subject<'_> {
    /// One paragraph for the step, one for each event with its choices, and one for each edge.
    pub fn story(&self) -> Vec<Phrase> {
        let mut story = vec![match (&self.node.label.cause, self.node.parent) {
            (Cause::Fire(instance), Some(parent)) => self.firing(instance, parent),
            (Cause::Land(instance), Some(parent)) => self.landing(instance, parent),
            (Cause::Guess(_), Some(parent)) => guess(parent),
            _ => self.root(),
        }];
        story.extend(
            self.graph
                .events
                .iter()
                .filter(|it| it.fresh)
                .map(|it| new_event(self.words.voice, it)),
        );
        story.extend(self.node.label.choices.iter().map(|it| self.choice(it)));
        story.extend(self.graph.edges.iter().filter(|it| it.fresh).map(new_edge));
        story
    }

    fn root(&self) -> Phrase {
        let is_fellow = |&id: &NodeId| self.search.tree()[id].attempt == self.node.attempt;
        let several = self.search.children(None).filter(is_fellow).nth(1).is_some();
        let again = match (self.node.strict, self.node.attempt) {
            _ if self.search.only_size(self.id).is_some() => self.words.voice.either(
                " A false path may have hidden a real one, so this attempt looks for a bug among a \
                 small, fixed number of processes, where no guard is left unchecked.",
                " A false path may have hidden a real one, so this attempt looks for a bug among a \
                 small, fixed number of threads.",
            ),
            (true, _) => " It starts again here, now holding every step to the model's invariants.",
            (false, 0) => "",
            (false, _) => {
                " This is a further attempt, which guesses differently or not at all. The attempts \
                 take turns, and the first to finish gives the verdict."
            }
        };
        let what = match (self.words.voice.legend, several) {
            (None, true) => phrase![" is one case of the ", code("unsafe"), " formula"],
            (None, false) => phrase![" is the ", code("unsafe"), " formula"],
            (_, true) => phrase![" is one way for the program to have gone wrong"],
            (_, false) => phrase![" says that the program has gone wrong"],
        };
        phrase![
            "The search starts from the bad states and works backward. This ",
            term("cube", "cube"),
            what,
            ", and each child will be one way of getting into it.",
            again,
        ]
    }

    /// `enter(#2)`, or "thread A's step at line 7, `x = 1;`,".
    fn step(&self, Instance { transition, processes }: &Instance) -> Phrase {
        let voice = self.words.voice;
        let Some(StepNote { site, phase, .. }) = voice.note(*transition) else {
            return code(voice.instance(*transition, processes));
        };
        let thread = voice.process(processes[0]);
        match phase {
            Phase::Ended => phrase![format!("{thread}'s ending")],
            _ => phrase![
                format!("{thread}'s step at line {}, ", site.line),
                code(site.text.trim_end_matches(';')),
                ","
            ],
        }
    }

    fn firing(&self, instance: &Instance, parent: NodeId) -> Phrase {
        let (words, cube, before) = (&self.words, &self.seen.branch.cube, self.search.cube(parent));
        let mut told = phrase![
            "It ",
            term("pre-image", "undoes"),
            " ",
            self.step(instance),
            " as the step that leads into ",
            node(parent),
            "."
        ];
        if self.node.is_dull() {
            return told;
        }
        let new: Vec<_> =
            (before.processes..cube.processes).map(|it| words.identity(it as Process)).collect();
        if !new.is_empty() {
            let (one, many) = (words.voice)
                .either(("a new process", "new processes"), ("a new thread", "new threads"));
            let noun = if new.len() == 1 { one } else { many };
            told = phrase![told, format!(" That brings in {noun}, "), list(new), "."];
        }
        let is_new = |literal: &Literal| {
            literal.slots().all(|it| it.event_id().is_none())
                && !words.is_range_bound(literal)
                && before.values.literals().all(|old| old != *literal)
        };
        let added: Vec<_> =
            cube.values.literals().filter(is_new).map(|it| self.quote(&it)).collect();
        match added.len() {
            1..=LITERALS_TOLD => phrase![told, " Just before it, ", list(added), " must hold."],
            _ => told,
        }
    }

    fn landing(&self, instance: &Instance, parent: NodeId) -> Phrase {
        phrase![
            "It undoes a ",
            term("land", "landing"),
            ": on the way into ",
            node(parent),
            ", a write of ",
            self.step(instance),
            " reached memory. Here it is still in its buffer, until the search undoes the step that \
             issued it.",
        ]
    }

    fn choice(&self, choice: &Choice) -> Phrase {
        let names = &self.words.names;
        let old = event(names.event(choice.process, choice.origin));
        let new = event(names.event(choice.process, self.node.depth));
        let cell = self.words.cell(choice.cell);
        let cell = code(&cell).about([cell]);
        let owner = self.words.process(choice.process);
        let split = || {
            let reads = phrase![old.clone(), " is a pending read of ", cell.clone()];
            phrase![reads, ", so the search splits (", term("rffr", "rffr"), "). In this case "]
        };
        let buffered = match names.has_landed(choice) {
            true => phrase![old.clone(), ", which lands later"],
            false => phrase!["the one that ", old.clone(), " finds in the buffer"],
        };
        match choice.pick {
            _ if is_forced(self.search, choice) => phrase![
                old,
                " can no longer be a ",
                term("stale-read", "stale read"),
                " of ",
                cell,
                ", so from here on the formula asks for its value in memory.",
            ],
            Pick::ReadsFrom => phrase![split(), "it takes its value from ", new, "."],
            Pick::Before => phrase![split(), "it comes before ", new, ", and stays pending."],
            Pick::Forwarded => phrase![
                old,
                format!(" is {owner}'s own later read of "),
                cell,
                ", so it has to take its value from ",
                new,
                "."
            ],
            Pick::FromMemory => {
                phrase![
                    "In this case ",
                    format!("{owner}'s buffer has no write to "),
                    cell,
                    ", so ",
                    new,
                    " reads memory."
                ]
            }
            Pick::FromBuffer => {
                phrase![
                    "In this case ",
                    new,
                    " takes ",
                    cell,
                    format!(" from a write in {owner}'s own buffer.")
                ]
            }
            Pick::Issues => phrase!["In this case its write to ", cell, " is ", buffered, "."],
            Pick::Follows => {
                phrase!["In this case its write to ", cell, " is newer than ", buffered, "."]
            }
        }
    }
}

fn guess(parent: NodeId) -> Phrase {
    phrase![
        "This is a ",
        term("guess", "guess"),
        ". It asks less than ",
        node(parent),
        ", so it holds more states, and yet no run of a small instance reaches one of them. If the \
         search proves the guess unreachable, that settles its parent too.",
    ]
}

fn new_edge(drawn: &GraphEdge) -> Phrase {
    let name = drawn.kind.name();
    let lead = match drawn.kind {
        EdgeKind::Unordered => phrase!["No edge ", edge(drawn)],
        EdgeKind::Equal => phrase![edge(drawn), " is ", term("ghb-equal", "ghb-equal")],
        EdgeKind::Rfi => phrase![edge(drawn), " is ", term("forwarding", name), ", not in ghb"],
        _ => phrase!["New ", term(name, name), " edge ", edge(drawn)],
    };
    phrase![lead, format!(": {}.", drawn.why)]
}

fn new_event(voice: &Voice, added: &GraphEvent) -> Phrase {
    let accesses = |letter: &str| {
        let own = added.accesses.iter().filter_map(|it| it.text.strip_prefix(letter));
        list(own.map(|text| code(text).about([event_name(added.id)])))
    };
    let has = |letter| added.accesses.iter().any(|it| it.text.starts_with(letter));
    let deed = match added.kind {
        EventKind::Fence => phrase!["passes a ", term("fence", "fence")],
        EventKind::Instant => phrase!["is where the formula says, at the same instant"],
        _ if !has("W ") => phrase!["reads ", accesses("R ")],
        _ if !has("R ") => phrase!["writes ", accesses("W ")],
        _ => phrase!["reads ", accesses("R "), " and writes ", accesses("W ")],
    };
    let fence = if added.fenced { phrase![" after a ", term("fence", "fence")] } else { phrase![] };
    let lock = match added.locked {
        true => phrase![" in one ", term("locked", "locked"), " step"],
        false => phrase![],
    };
    let pending =
        match added.accesses.iter().filter(|it| it.mark == Some(AccessMark::Pending)).count() {
            0 => phrase![],
            reads => phrase![
                if reads == 1 { " That read is " } else { " Those reads are " },
                term("pending-read", "pending"),
                " until the search finds where the value came from.",
            ],
        };
    let actor = format!(": {} ", voice.process((added.process - 1) as Process));
    phrase![
        "New ",
        term("event", "event"),
        " ",
        event(added.id),
        actor,
        deed,
        fence,
        lock,
        ".",
        pending
    ]
}
