//! Threads as `.cub` text that a student can read.
//!
//! Invariant: each step is one transition, in order, and a transition's text has both a weak read
//! and a weak write, which makes it locked, only if its step is locked.

mod listing;
mod names;
mod properties;
mod terms;

use std::collections::BTreeMap;

pub use self::listing::{DONE, STOPPED};
use self::names::Taken;
pub use self::names::{COUNTER, NOBODY, Names, SIZE};
pub use self::properties::Needs;
use self::terms::{Setting, param};
use super::ending::Ending;
use super::steps::{Automaton, Place, Scan, Step};
use super::{Action, Danger, GroupId, Shape, Site, Size, Term, Threads, Type};
use crate::text::{Lines, Span};

/// Where a long list breaks its line.
const WIDTH: usize = 76;

pub struct Writer<'w> {
    pub threads: &'w Threads,
    pub automata: &'w [Automaton],
    pub ending: &'w Ending,
    pub needs: Needs,
    pub names: &'w Names,
    pub lines: &'w Lines<'w>,
}

/// Text of the user's that cannot open or close a comment.
fn comment(text: &str) -> String {
    text.replace("(*", "( *").replace("*)", "* )")
}

/// The parts with a separator between them, on as many lines as they need.
fn wrapped(parts: &[String], separator: &str, indent: usize) -> String {
    let (mut text, mut column) = (String::new(), indent);
    for part in parts {
        if !text.is_empty() {
            let breaks = column + separator.len() + part.len() > WIDTH;
            text += &if breaks {
                format!("{}\n{:indent$}", separator.trim_end(), "")
            } else {
                separator.into()
            };
            column = if breaks { indent } else { column + separator.len() };
        }
        text += part;
        column += part.len();
    }
    text
}

impl Writer<'_> {
    /// The model, and what each of its `unsafe`s stands for.
    pub fn model(&self) -> (String, Vec<Danger>) {
        let (unsafes, dangers) = self.unsafes();
        let mut taken = Taken::default();
        let groups = (0..self.automata.len()).map(|group| match self.threads.listing {
            Some(_) => self.listed_group(group, &mut taken),
            None => self.group(group, &mut taken),
        });
        let parts: Vec<_> =
            [self.declarations(), self.init(), unsafes].into_iter().chain(groups).collect();
        (parts.join("\n"), dangers)
    }

    fn setting(&self, group: GroupId, thread: Option<usize>) -> Setting<'_> {
        Setting { writer: self, group, thread, viewer: "" }
    }

    fn place(&self, group: GroupId, place: &Place) -> &str {
        let index = self.automata[group].places.get_index_of(place);
        &self.names.places[group][index.expect("an automaton lists each of its places")]
    }

    fn quoted(&self, site: Span) -> String {
        let Site { line, text, .. } = Site::new(self.lines, site);
        format!("Line {line}: {}", comment(&text))
    }

    fn type_name(&self, kind: Type) -> &str {
        match kind {
            Type::Bool => "bool",
            Type::Thread if !self.threads.numbered => "proc",
            Type::Int | Type::Thread => "int",
            Type::Enum(id) => &self.names.types[id],
        }
    }

    fn declarations(&self) -> String {
        let Writer { threads, names, .. } = self;
        let mut text = String::from(
            "(* A program, as a model. Each thread is a process, and each transition is one\n   \
             access to shared memory, with the work on locals that follows it. *)\n\n",
        );
        let mut places = names.places.concat();
        if let Some(listing) = &threads.listing {
            (text, places) =
                (format!("(* {} *)\n\n", comment(&listing.heading)), self.listed_places());
        }
        if let Some(total) = threads.total() {
            text += &format!("(* Thread 0 is process #1, and so on. *)\nnumber_procs {total}\n\n");
        }
        for (name, variants) in names.types.iter().zip(&names.variants) {
            text += &format!("type {name} = {}\n", wrapped(variants, " | ", 2));
        }
        text += &format!("type line = {}\n\n", wrapped(&places, " | ", 2));
        text += "(* Where each thread is";
        text += if names.arrays.is_empty() {
            ". *)\n"
        } else if threads.listing.is_some() {
            ", and its registers. *)\n"
        } else {
            ", and its locals. One that will not be read again\n   goes back to its default. *)\n"
        };
        text += &format!("array {COUNTER}[proc] : line\n");
        for array in &names.arrays {
            text += &format!("array {}[proc] : {}\n", array.name, self.type_name(array.local.kind));
        }
        if self.needs.nobody {
            text += &format!("\n(* An identifier that no thread has. *)\nconst {NOBODY} : proc\n");
        }
        if names.members.iter().any(|it| !it.is_empty()) {
            text += "\n(* The threads that are singled out. *)\n";
            text.extend(names.members.concat().iter().map(|it| format!("const {it} : proc\n")));
        }
        if !threads.shared.is_empty() {
            text += "\n(* Shared memory. *)\n";
        }
        for (shared, cells) in threads.shared.iter().zip(&names.shared) {
            let kind = self.type_name(shared.kind);
            text.extend(cells.iter().map(|name| match shared.shape {
                Shape::PerThread => format!("weak array {name}[proc] : {kind}\n"),
                _ => format!("weak var {name} : {kind}\n"),
            }));
        }
        text
    }

    fn group(&self, id: GroupId, taken: &mut Taken) -> String {
        let group = &self.threads.groups[id];
        let (mut text, mut heading, mut site) = (String::new(), None, None);
        for step in &self.automata[id].steps {
            if heading.replace(step.thread) != Some(step.thread) {
                let title = match (&group.name, step.thread) {
                    (Some(name), Some(thread)) => format!("{name}: thread {thread}"),
                    (Some(name), None) => name.clone(),
                    (None, Some(thread)) => format!("Thread {thread}"),
                    (None, None) => "The threads".into(),
                };
                let gap = if text.is_empty() { "" } else { "\n" };
                text += &format!("{gap}(* ---- {title} ---- *)\n");
                site = None;
            }
            let here = group.code.instructions[step.at].site;
            text += "\n";
            if site.replace(here) != Some(here) {
                text += &format!("(* {} *)\n", self.quoted(here));
            }
            let action = match step.action {
                Action::Load => "load",
                Action::Store => "store",
                Action::Locked => "locked",
                Action::Fence => "fence",
                Action::Leave => "leave",
                Action::Local => "next",
            };
            let name = taken.fresh(format!("line{}_{action}", self.lines.of(here.start)));
            text += &self.transition(id, step, &name);
        }
        text
    }

    fn transition(&self, group: GroupId, step: &Step, name: &str) -> String {
        let setting = self.setting(group, step.thread);
        let read =
            || step.guard.iter().chain(&step.values).chain(step.writes.iter().map(|it| &it.1));
        let named = read().chain(step.writes.iter().map(|it| &it.0)).flat_map(Term::walk);
        let params = named.filter_map(|it| if let Term::Param(n) = it { Some(*n) } else { None });
        let params = params.chain(step.scan.as_ref().and_then(|it| it.next)).max().unwrap_or(0);

        let mut guard = Vec::from_iter(match (step.thread, &self.names.members[group][..]) {
            (Some(thread), _) => Some(format!("p = #{}", thread + 1)),
            (_, [only]) if self.threads.groups[group].size != Size::Any => {
                Some(format!("p = {only}"))
            }
            _ => None,
        });
        guard.push(format!("{COUNTER}[p] = {}", self.place(group, &step.from)));
        // A locked step that writes waits by itself. For a program, it does no harm to say so.
        let waits_anyway = self.threads.listing.is_some() && !step.writes.is_empty();
        if matches!(step.action, Action::Fence | Action::Locked) && !waits_anyway {
            guard.push("fence()".into());
        }
        guard.extend(step.scan.iter().flat_map(|it| scan(&setting, it, params)));
        guard.extend(step.guard.iter().map(|it| setting.formula(it)));

        let assign = |cell: String, value: &Term| format!("{cell} := {}", setting.value(value));
        let writes = step.writes.iter().map(|(cell, value)| assign(setting.value(cell), value));
        let mut updates: Vec<_> = writes.collect();
        let reads_memory = read().flat_map(Term::walk).any(|it| matches!(it, Term::Cell(..)));
        if let (Action::Locked, false, Some((cell, _))) =
            (step.action, reads_memory, step.writes.first())
        {
            let why = "(* To read as well as write is to be locked. *)";
            updates[0] = format!("{why}\n  let old = {} in {}", setting.value(cell), updates[0]);
        }
        if step.store_fence {
            updates.insert(0, "store_fence()".into());
        }
        for (array, value) in self.changes(group, step) {
            updates.push(assign(format!("{}[p]", self.names.arrays[array].name), &value));
        }
        updates.push(format!("{COUNTER}[p] := {}", self.place(group, &step.to)));

        let others: String = (1..=params).map(|it| format!(" {}", param(it))).collect();
        format!(
            "transition {name} ([p]{others})\nrequires {{ {} }}\n{{ {} }}\n",
            wrapped(&guard, " && ", 11),
            wrapped(&updates, "; ", 2)
        )
    }

    /// The arrays of locals that a step changes, with their new values.
    fn changes(&self, group: GroupId, step: &Step) -> BTreeMap<usize, Term> {
        let array = |local| self.names.array_of[group][local];
        let default =
            |array: usize| self.threads.default_value(self.names.arrays[array].local.kind);
        let old: BTreeMap<_, _> =
            step.from.held.iter().map(|it| (array(it), Term::Local(*it))).collect();
        let mut new: BTreeMap<_, _> = old.keys().map(|&it| (it, default(it))).collect();
        new.extend(step.to.held.iter().map(array).zip(step.values.iter().cloned()));
        new.retain(|&it, value| *value != old.get(&it).cloned().unwrap_or_else(|| default(it)));
        new
    }
}

/// That the next parameter is the first thread after the cursor, or that there is none.
fn scan(setting: &Setting, scan: &Scan, last_param: usize) -> Vec<String> {
    let after = setting.value(&scan.after);
    let next = scan.next.map(param);
    // `forall_other` leaves out the parameters, which is right only if they are `p` and the next.
    let leaves_out_enough = scan.skips_me && last_param == scan.next.unwrap_or(0);
    let quantifier = if leaves_out_enough { "forall_other" } else { "forall" };
    let mut cases = vec![format!("j <= {after}")];
    cases.extend(next.iter().map(|next| format!("{next} <= j")));
    cases.extend((scan.skips_me && !leaves_out_enough).then(|| "j = p".into()));
    let above = next.map(|next| format!("{after} < {next}"));
    above.into_iter().chain([format!("({quantifier} j. {})", cases.join(" || "))]).collect()
}
