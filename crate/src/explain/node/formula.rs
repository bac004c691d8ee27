//! A node's formula: the cube that the search keeps, and the paper's formula with all its events.

use super::Subject;
use super::ghb::value_facts;
use super::words::{Notation, Words};
use crate::explain::prose::{edge_topic, event_name};
use crate::explain::view::{self, Change, EdgeKind};
use crate::memory::history::{Event, EventKind, Rule};
use crate::memory::{Behind, Claim, Clash, EventSet, Point, members};
use crate::search::Fate;
use crate::solver::{Contradiction, Literal, Slot};

fn entry(text: String, topics: Vec<String>) -> view::Literal {
    view::Literal { text, note: None, change: Change::Kept, fatal: false, topics }
}

/// Adds a literal unless it is there already.
fn add(entries: &mut Vec<view::Literal>, new: view::Literal) {
    match entries.iter_mut().find(|it| it.text == new.text) {
        Some(old) => old.fatal |= new.fatal,
        None => entries.push(new),
    }
}

/// The cube's literals, and those of a clash that never got into it.
fn literals(words: &Words, clashing: &[Literal]) -> Vec<Literal> {
    let own: Vec<_> = words.branch.cube.values.literals().collect();
    let missing: Vec<_> = clashing.iter().filter(|it| !own.contains(it)).cloned().collect();
    own.into_iter().chain(missing).filter(|it| !words.is_range_bound(it)).collect()
}

/// "pending read e2".
fn note(words: &Words, slots: impl Iterator<Item = Slot>) -> Option<String> {
    let notes: Vec<_> = (slots.filter_map(|slot| words.holder(slot)))
        .map(|it| match it.buffered {
            true => format!("buffered write, for e{}", it.event),
            false => format!("pending read e{}", it.event),
        })
        .collect();
    (!notes.is_empty()).then(|| notes.join(", "))
}

/// What the cube keeps of ghb, or of the order in the buffers.
fn order(words: &Words) -> Vec<view::Literal> {
    let pending = &words.branch.cube.pending;
    let holders =
        |set: EventSet| members(set).filter_map(|id| words.holder(pending.event(id).value()));
    let of_process = |process| {
        let own = pending.events.iter().filter(|it| it.process == process);
        own.fold(0, |set, it| set | it.bit())
    };
    let mut entries = Vec::new();
    let mut say = |before: String, set: EventSet, after: &str| {
        let mut events: Vec<_> = holders(set).map(|it| it.event).collect();
        events.sort();
        events.dedup();
        let topics: Vec<_> = events.into_iter().map(event_name).collect();
        if !topics.is_empty() {
            entries.push(entry(format!("{before}{}{after}", topics.join(", ")), topics));
        }
    };
    for event in &pending.events {
        let Some(own) = words.holder(event.value()) else { continue };
        let mates = pending.events.iter().filter(|it| it.origin == event.origin);
        let mates = mates.fold(0, |set, it| set | it.bit());
        say(format!("e{} before ", own.event), event.later & !mates, "");
    }
    let mut apart = Vec::new();
    for &(point, set) in &pending.points {
        match point {
            Point::Next(process) => {
                let implied = of_process(process) | pending.at(Point::Barrier(process));
                say(format!("{}'s reads before ", words.process(process)), set & !implied, "");
            }
            Point::Barrier(process) => {
                say(format!("{}'s writes land before ", words.process(process)), set, "");
            }
            Point::Write(cell) => {
                say(format!("writes to {} land before ", words.cell(cell)), set, "")
            }
            Point::Newest => say("no newer write behind ".into(), set, ""),
            Point::Clear(cell) => {
                say(String::new(), set, &format!(" can land without {}", words.cell(cell)))
            }
            Point::Lacks(cell) => {
                say(String::new(), set, &format!(" is in an entry with no {}", words.cell(cell)))
            }
            Point::Apart(process, cell, other) => {
                let (buffer, cell, other) =
                    (words.process(process), words.cell(cell), words.cell(other));
                let text = match cell == other {
                    true => format!("buffer({buffer}) has no {cell}"),
                    false => format!("buffer({buffer}) can land {cell} without {other}"),
                };
                apart.push(entry(text, vec![cell]));
            }
            Point::Ahead(process, place, claim) => {
                let (buffer, holder) =
                    (words.process(process), |id| words.holder(pending.event(id).value()));
                let place = match place {
                    Behind::End => format!("{buffer}'s next write"),
                    Behind::Write(id) => {
                        holder(id).map_or("a write".into(), |it| format!("e{}", it.event))
                    }
                    Behind::Cell(cell) => format!("{buffer}'s writes to {}", words.cell(cell)),
                };
                let opening = format!("no store fence holds {place} behind ");
                match claim {
                    Claim::Lacks(cell) => {
                        apart.push(entry(opening + &words.cell(cell), vec![words.cell(cell)]))
                    }
                    Claim::Omits => say(opening, set, ""),
                    Claim::EndsAt => say(opening + "a write that overwrites ", set, ""),
                }
            }
        }
    }
    entries.extend(apart);
    entries
}

pub fn readable(words: &Words, clashing: &[Literal]) -> Vec<view::Literal> {
    let cube = &words.branch.cube;
    let values = literals(words, clashing).into_iter().map(|literal| view::Literal {
        note: note(words, literal.slots()),
        fatal: clashing.contains(&literal),
        ..entry(words.literal(&literal, Notation::Readable), words.topics(&literal))
    });
    let unasked =
        cube.pending.events.iter().map(|it| it.value()).filter(|&it| !cube.values.mentions(it));
    let any_value = unasked.filter_map(|slot| {
        let holder = words.holder(slot).filter(|it| it.buffered)?;
        let text =
            format!("buffer({}) has {}", words.process(holder.process), words.cell(holder.cell));
        let note = note(words, [slot].into_iter());
        Some(view::Literal { note, ..entry(text, vec![event_name(holder.event)]) })
    });
    values.chain(any_value).chain(order(words)).collect()
}

/// Marks what `parent` lacks as added, and appends what only it has as removed.
pub fn compare(literals: &mut Vec<view::Literal>, parent: Vec<view::Literal>) {
    let same = |a: &view::Literal, b: &view::Literal| (&a.text, &a.note) == (&b.text, &b.note);
    for literal in literals.iter_mut().filter(|own| !parent.iter().any(|it| same(own, it))) {
        literal.change = Change::Added;
    }
    // A pair of ghb that is no longer written is implied by the new ones, not gone.
    for old in parent.into_iter().filter(|it| !it.text.starts_with("ghb(")) {
        if !literals.iter().any(|own| same(own, &old)) {
            literals.push(view::Literal { change: Change::Removed, ..old });
        }
    }
}

impl Subject<'_> {
    pub fn readable(&self) -> Vec<view::Literal> {
        let mut entries = readable(&self.words, &self.seen.clashing);
        entries.extend(self.substitution_sides(Notation::Readable));
        for edge in self.graph.edges.iter().filter(|it| it.cycle) {
            let relation = if edge.kind == EdgeKind::Equal { "with" } else { "before" };
            let text = format!("e{} {relation} e{}", edge.from, edge.to);
            let topics = vec![edge_topic(edge.from, edge.to)];
            add(&mut entries, view::Literal { fatal: true, ..entry(text, topics) });
        }
        entries
    }

    /// If the node died as a value was put in: what was asked of it, and what it was.
    fn substitution_sides(&self, notation: Notation) -> Vec<view::Literal> {
        let words = &self.words;
        let Fate::Dead(clash) = &self.node.fate else { return Vec::new() };
        let Clash::Values(Contradiction::Substitution { literal, slot, value }, _) = &**clash
        else {
            return Vec::new();
        };
        let given =
            format!("{} = {}", words.slot(*slot, notation), words.operand(*slot, value, notation));
        let side = |(text, note)| view::Literal {
            note,
            fatal: true,
            ..entry(text, words.topics(literal))
        };
        let asked = note(words, literal.slots()).filter(|_| matches!(notation, Notation::Readable));
        [(words.literal(literal, notation), asked), (given, None)].map(side).into()
    }

    fn name_of(&self, event: &Event) -> String {
        event_name(self.words.names.event(event.process, event.depth))
    }

    /// The paper's `Val`, primed for what is written.
    fn value_of(&self, event: &Event, cell: Slot) -> String {
        let value = self.words.predicate("Val", cell, &[self.name_of(event)]);
        if event.kind == EventKind::Write { value.replacen('(', "'(", 1) } else { value }
    }

    fn event_literals(&self, event: &Event) -> Vec<String> {
        let words = &self.words;
        let arguments = [self.name_of(event), words.identity(event.process)];
        if event.kind == EventKind::Fence {
            return vec![format!("fence({})", arguments.join(", "))];
        }
        let is_read = event.kind == EventKind::Read;
        let mut texts = Vec::new();
        for access in &event.accesses {
            texts.push(words.predicate(if is_read { "Rd" } else { "Wr" }, access.cell, &arguments));
            texts.extend(value_facts(words, access, is_read, &self.value_of(event, access.cell)));
        }
        texts
    }

    pub fn paper(&self) -> Vec<view::Literal> {
        let (words, history) = (&self.words, &self.seen.history);
        let value = |literal: &Literal| view::Literal {
            fatal: self.seen.clashing.contains(literal),
            ..entry(words.literal(literal, Notation::Paper), words.topics(literal))
        };
        let (of_events, of_cells): (Vec<_>, Vec<_>) = (literals(words, &self.seen.clashing)
            .into_iter())
        .partition(|it| it.slots().any(|slot| slot.event_id().is_some()));
        let mut entries: Vec<_> = of_cells.iter().map(value).collect();
        for event in &history.events {
            let texts = self.event_literals(event).into_iter();
            entries.extend(texts.map(|text| entry(text, vec![self.name_of(event)])));
        }
        for literal in of_events.iter().map(value).chain(self.substitution_sides(Notation::Paper)) {
            add(&mut entries, literal);
        }
        for edge in history.edges.iter().filter(|it| matches!(it.rule, Rule::Rfe | Rule::Rfi)) {
            let Some(cell) = edge.cell else { continue };
            let (write, read) = (&history.events[edge.from], &history.events[edge.to]);
            let text = format!("{} = {}", self.value_of(read, cell), self.value_of(write, cell));
            entries
                .push(entry(text, vec![format!("{}>{}", self.name_of(write), self.name_of(read))]));
        }
        for edge in self.graph.edges.iter().filter(|it| it.kind.in_ghb()) {
            let relation = if edge.kind == EdgeKind::Equal { "ghb-equal" } else { "ghb" };
            let text = format!("{relation}(e{}, e{})", edge.from, edge.to);
            let topics = vec![edge_topic(edge.from, edge.to)];
            add(&mut entries, view::Literal { fatal: edge.cycle, ..entry(text, topics) });
        }
        entries
    }
}
