//! Why a node exists: the step that was undone, its events, its choices and its new edges.

use super::Subject;
use super::names::instance_text;
use crate::explain::prose::{Phrase, code, edge, event, event_name, list, node, phrase, term};
use crate::explain::view::{AccessMark, Change, EdgeKind, EventKind, GraphEvent, Literal};
use crate::memory::{Choice, Pick};
use crate::model::Process;
use crate::search::{Cause, Instance, NodeId};

/// More new literals than this are left to the formula to show.
const LITERALS_TOLD: usize = 4;

impl Subject<'_> {
    /// `formula` has been compared with the parent's.
    pub fn story(&self, formula: &[Literal]) -> Vec<Phrase> {
        let mut story = match (&self.node.label.cause, self.node.parent) {
            (Cause::Fire(instance), Some(parent)) => self.firing(instance, parent, formula),
            (Cause::Land(instance), Some(parent)) => vec![self.landing(instance, parent)],
            (Cause::Guess(_), Some(parent)) => return vec![guess(parent)],
            _ => vec![self.root()],
        };
        story.extend(self.graph.events.iter().filter(|it| it.fresh).map(new_event));
        story.extend(self.node.label.choices.iter().map(|it| self.choice(it)));
        for drawn in self.graph.edges.iter().filter(|it| it.fresh) {
            let lead = match drawn.kind {
                EdgeKind::Unordered => phrase!["There is no edge ", edge(drawn)],
                EdgeKind::Equal => {
                    phrase!["The link ", edge(drawn), " is ", term("ghb-equal", "ghb-equal")]
                }
                EdgeKind::Rfi => phrase![
                    edge(drawn),
                    " is ",
                    term("forwarding", "rfi"),
                    ", which orders nothing"
                ],
                kind => phrase!["New edge ", edge(drawn), ", by ", term(kind.name(), kind.name())],
            };
            story.push(phrase![lead, format!(": {}.", drawn.why)]);
        }
        story
    }

    fn root(&self) -> Phrase {
        let several = self.search.children(None).nth(1).is_some();
        let again = match self.node.strict {
            true => " It starts again here, now holding every step to the model's invariants.",
            false => "",
        };
        phrase![
            "The search starts from the bad states and works backward. This ",
            term("cube", "cube"),
            if several { " is one case of the " } else { " is the " },
            code("unsafe"),
            " formula, and each child will be one way of getting into it.",
            again,
        ]
    }

    fn firing(&self, instance: &Instance, parent: NodeId, formula: &[Literal]) -> Vec<Phrase> {
        let mut story = vec![phrase![
            "It undoes ",
            code(instance_text(self.words.model, instance)),
            ": it is a ",
            term("pre-image", "pre-image"),
            ", the states from which that step leads into ",
            node(parent),
            ".",
        ]];
        let known = self.search.cube(parent).processes;
        let new =
            (known..self.seen.branch.cube.processes).map(|it| self.words.process(it as Process));
        match &new.collect::<Vec<_>>()[..] {
            [] => {}
            [only] => {
                story.push(phrase![format!("{only} is a process that its parent did not name.")])
            }
            several => story.push(phrase![
                list(several.to_vec()),
                " are processes that its parent did not name."
            ]),
        }
        let of_cells = |it: &&Literal| {
            let value = |literal| self.words.literal(&literal, super::words::Notation::Readable);
            it.note.is_none()
                && !it.text.contains('\'')
                && self.seen.branch.cube.values.literals().map(value).any(|text| text == it.text)
        };
        let added: Vec<_> =
            formula.iter().filter(|it| it.change == Change::Added).filter(of_cells).collect();
        if (1..=LITERALS_TOLD).contains(&added.len()) {
            let literals = list(added.iter().map(|it| code(&it.text).about(it.topics.clone())));
            story.push(phrase!["Just before the step, ", literals, " must hold."]);
        }
        story
    }

    fn landing(&self, instance: &Instance, parent: NodeId) -> Phrase {
        phrase![
            "It undoes a ",
            term("land", "landing"),
            ": on the way into ",
            node(parent),
            ", a write of ",
            code(instance_text(self.words.model, instance)),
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
            Pick::ReadsFrom => phrase![split(), "it takes its value from ", new, "."],
            Pick::Before => phrase![split(), "it comes before ", new, ", and stays pending."],
            Pick::Forwarded => phrase![
                old,
                format!(" is a later read of {owner}'s own on "),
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
        ". It keeps only a part of ",
        node(parent),
        ", so it holds more states, and yet no run of a small instance reaches one of them. If the \
         search proves the guess unreachable, that settles its parent too.",
    ]
}

fn new_event(added: &GraphEvent) -> Phrase {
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
                ": an earlier write, or the start state, has yet to supply the value.",
            ],
        };
    let actor = format!(", in which #{} ", added.process);
    phrase![
        "It adds the ",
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
