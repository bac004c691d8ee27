//! The model's `init` and `unsafe`s.
//!
//! With a group of any size, `init` cannot say that a thread exists, so the model also has instances
//! that lack some. A missing thread is like one that never moves, unless the code counts, orders or
//! visits the threads. Then each `unsafe` asks for them all to be there.
//!
//! Invariant: an unsafe run of the model is a run of the threads, once the missing ones are added.

use std::collections::BTreeMap;

use super::names::{COUNTER, NOBODY, Names};
use super::terms::Setting;
use super::{Writer, comment, wrapped};
use crate::model::Op as Relation;
use crate::threads::ending::Ending;
use crate::threads::steps::{Automaton, Start, Step};
use crate::threads::{
    Danger, GroupId, Peril, Phase, Shape, Site, Size, Status, Term, Threads, Type,
};

/// What the model must provide for.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    pub nobody: bool,
    /// The order of the threads matters.
    pub order: bool,
    /// It matters which threads there are.
    pub everyone: bool,
}

impl Needs {
    pub fn of(threads: &Threads, automata: &[Automaton], ending: &Ending) -> Needs {
        let mut needs = Needs::default();
        let mut note = |term: &Term, group: GroupId| {
            let kind_of =
                |group: GroupId, local: usize| threads.groups[group].code.locals[local].kind;
            let is_thread = |side: &Term| match *side {
                Term::Local(local) => kind_of(group, local) == Type::Thread,
                Term::Kept(group, local) => kind_of(group, local) == Type::Thread,
                Term::Cell(shared, _) => threads.shared[shared].kind == Type::Thread,
                Term::Sum(..) | Term::Remainder(..) | Term::Size => false,
                _ => true,
            };
            for part in term.walk() {
                needs.everyone |= *part == Term::Size;
                needs.nobody |= *part == Term::Nobody;
                needs.order |= !threads.numbered
                    && matches!(part, Term::Compare(Relation::Lt | Relation::Le, it) if is_thread(&it[0]));
            }
        };
        let starts = threads.shared.iter().flat_map(|it| &it.start);
        let failures = ending.failures.iter().flat_map(|it| &it.guard);
        starts.chain(failures).for_each(|term| note(term, 0));
        let (mut scans, mut holds_threads) = (false, false);
        for (group, automaton) in automata.iter().enumerate() {
            for Step { guard, values, writes, scan, .. } in &automaton.steps {
                let terms = guard.iter().chain(values).chain(writes.iter().map(|it| &it.1));
                terms.chain(scan.iter().map(|it| &it.after)).for_each(|term| note(term, group));
                scans |= scan.is_some();
            }
            let mut held = automaton.places.iter().flat_map(|place| &place.held);
            holds_threads |=
                held.any(|&it| threads.groups[group].code.locals[it].kind == Type::Thread);
        }
        needs.order |= scans;
        needs.everyone |= needs.order;
        needs.nobody = !threads.numbered && (needs.nobody || holds_threads);
        needs
    }
}

impl Writer<'_> {
    pub(super) fn init(&self) -> String {
        let mut parts = match self.threads.total() {
            Some(_) => self.numbered_starts(),
            None => self.open_starts(),
        };
        parts.extend(self.memory());
        let apart = if self.needs.order { "<" } else { "<>" };
        parts.extend(self.needs.nobody.then(|| format!("{NOBODY} {apart} p")));
        let nobody = self.needs.nobody.then(|| NOBODY.to_string());
        let constants: Vec<_> = nobody.into_iter().chain(self.names.members.concat()).collect();
        for (nth, first) in constants.iter().enumerate() {
            let later =
                constants[nth + 1..].iter().take(if self.needs.order { 1 } else { usize::MAX });
            parts.extend(later.map(|second| format!("{first} {apart} {second}")));
        }
        let orders_groups =
            self.needs.order && self.threads.total().is_none() && self.automata.len() > 1;
        for group in (1..self.automata.len()).filter(|_| orders_groups) {
            let [first, second] =
                [group - 1, group].map(|it| self.place(it, &self.automata[it].starts[0].place));
            parts.push(format!("({COUNTER}[p] = {first} && {COUNTER}[q] = {second} => p < q)"));
        }
        let params = if orders_groups { "p q" } else { "p" };
        format!("init ({params}) {{\n  {}\n}}\n", wrapped(&parts, " && ", 2))
    }

    /// The start value of the program counter and of each array of locals.
    fn start_values(&self, group: GroupId, start: &Start) -> Vec<String> {
        let Names { arrays, array_of, .. } = self.names;
        let mut values: Vec<_> =
            arrays.iter().map(|it| self.threads.default_value(it.local.kind)).collect();
        for (local, value) in start.place.held.iter().zip(&start.values) {
            values[array_of[group][local]] = value.clone();
        }
        let values = values.iter().map(|it| self.setting(group, None).value(it));
        [self.place(group, &start.place).to_string()].into_iter().chain(values).collect()
    }

    /// What all the rows of start values agree on, and the arrays on which they differ.
    fn agreed(&self, rows: &[Vec<String>]) -> (Vec<String>, Vec<(usize, &str)>) {
        let arrays = [COUNTER].into_iter().chain(self.names.arrays.iter().map(|it| &*it.name));
        let (same, different): (Vec<_>, _) =
            arrays.enumerate().partition(|&(at, _)| rows.iter().all(|row| row[at] == rows[0][at]));
        (same.iter().map(|&(at, name)| format!("{name}[p] = {}", rows[0][at])).collect(), different)
    }

    fn numbered_starts(&self) -> Vec<String> {
        let mut rows = Vec::new();
        for (group, automaton) in self.automata.iter().enumerate() {
            let starts = automaton.starts.iter().cycle().take(self.threads.members(group).len());
            rows.extend(starts.map(|start| self.start_values(group, start)));
        }
        let (mut parts, different) = self.agreed(&rows);
        for (at, name) in different {
            parts.extend(rows.iter().zip(1..).map(|(row, nth)| match &*row[at] {
                "p" => format!("{name}[#{nth}] = #{nth}"),
                value => format!("{name}[#{nth}] = {value}"),
            }));
        }
        parts
    }

    fn open_starts(&self) -> Vec<String> {
        let row = |(group, it): (_, &Automaton)| self.start_values(group, &it.starts[0]);
        let rows: Vec<_> = self.automata.iter().enumerate().map(row).collect();
        let (mut parts, different) = self.agreed(&rows);
        let role = |(group, row): (GroupId, &Vec<String>)| {
            let members = self.names.members.iter().enumerate();
            let mut role: Vec<_> = if self.threads.groups[group].size == Size::Any {
                let others = members.filter(|it| it.0 != group).flat_map(|it| it.1);
                others.map(|other| format!("p <> {other}")).collect()
            } else {
                vec![either(self.names.members[group].iter().map(|own| format!("p = {own}")))]
            };
            role.extend(different.iter().map(|&(at, name)| format!("{name}[p] = {}", row[at])));
            role.join(" && ")
        };
        if rows.len() > 1 {
            let roles: Vec<_> = rows.iter().enumerate().map(role).collect();
            parts.insert(0, format!("(  {}\n  )", roles.join("\n  || ")));
        }
        parts
    }

    fn memory(&self) -> Vec<String> {
        let mut parts = Vec::new();
        for (shared, names) in self.threads.shared.iter().zip(&self.names.shared) {
            let values = shared.start.iter().map(|it| self.setting(0, None).value(it));
            let cells: Vec<_> = match (shared.shape, shared.start.len()) {
                (Shape::PerThread, 1) => vec![format!("{}[p]", names[0])],
                (Shape::PerThread, all) => {
                    (1..=all).map(|it| format!("{}[#{it}]", names[0])).collect()
                }
                _ => names.clone(),
            };
            parts.extend(
                cells.iter().zip(values.cycle()).map(|(cell, it)| format!("{cell} = {it}")),
            );
        }
        parts
    }

    /// The `unsafe` declarations, and what each stands for.
    pub(super) fn unsafes(&self) -> (String, Vec<Danger>) {
        let (mut texts, mut dangers) = (Vec::new(), Vec::new());
        let mut declare = |why: String, params: &str, mut parts: Vec<String>, danger| {
            let members = self.names.members.concat().into_iter().filter(|_| self.needs.everyone);
            parts.extend(members.map(|member| format!("(exists j. j = {member})")));
            texts.push(format!(
                "(* {why} *)\nunsafe {params}{{ {} }}\n",
                wrapped(&parts, " && ", 2)
            ));
            dangers.push(danger);
        };
        let danger = |peril, site| Danger { peril, site: Site::new(self.lines, site) };
        let is_in = |process, places: &[&str]| {
            either(places.iter().map(|place| format!("{COUNTER}[{process}] = {place}")))
        };

        let (mut critical, mut failed) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        for (group, automaton) in self.automata.iter().enumerate() {
            for place in &automaton.places {
                let instruction = &self.threads.groups[group].code.instructions[place.at];
                let (name, site) = (self.place(group, place), instruction.site);
                match place.status {
                    Status::Failed(fault) => {
                        failed.entry((site.start, site.end, fault)).or_default().push((name, site));
                    }
                    _ if instruction.phase == Phase::Critical => critical.push((name, site)),
                    _ => {}
                }
            }
        }
        if let Some(&(_, site)) = critical.first().filter(|_| self.threads.total() != Some(1)) {
            let places: Vec<_> = critical.iter().map(|it| it.0).collect();
            let why = "Two threads are in critical sections at once.".into();
            let both = vec![is_in("p", &places), is_in("q", &places)];
            declare(why, "(p q) ", both, danger(Peril::Overlap, site));
        }
        for ((.., fault), places) in failed {
            let (site, places) = (places[0].1, Vec::from_iter(places.iter().map(|it| it.0)));
            let why = self.quoted(site);
            declare(why, "(p) ", vec![is_in("p", &places)], danger(Peril::Thread(fault), site));
        }
        if let (Some(finale), Some((params, done))) = (&self.threads.finale, self.all_done()) {
            let viewer = if params.is_empty() { "#1@" } else { "p@" };
            let setting = Setting { viewer, ..self.setting(0, None) };
            for failure in &self.ending.failures {
                let site = finale.instructions[failure.at].site;
                let guard = failure.guard.iter().map(|it| setting.formula(it));
                let why = match &self.threads.listing {
                    Some(listing) => comment(&listing.question).replace('\n', "\n   "),
                    None => format!("All threads have ended. {}", self.quoted(site)),
                };
                let parts = done.iter().cloned().chain(guard).collect();
                declare(why, params, parts, danger(Peril::Finale(failure.fault), site));
            }
        }
        if texts.is_empty() {
            texts.push("(* Nothing in the code can fail. *)\nunsafe { false }\n".into());
        }
        (texts.join("\n"), dangers)
    }

    /// The parameters and the formula that say that a fixed number of threads have all ended, if they can.
    fn all_done(&self) -> Option<(&str, Vec<String>)> {
        self.threads.total()?;
        let done = |group: GroupId| {
            let place = self.automata[group].places.iter().find(|it| it.status == Status::Done)?;
            Some(self.place(group, place))
        };
        if let ([_], None) = (self.automata, &self.threads.listing) {
            let done = done(0)?;
            let others = format!("(forall_other q. {COUNTER}[q] = {done})");
            return Some(("(p) ", vec![format!("{COUNTER}[p] = {done}"), others]));
        }
        let groups = 0..self.automata.len();
        let each = groups.flat_map(|group| self.threads.members(group).map(move |it| (group, it)));
        let parts =
            each.map(|(group, it)| Some(format!("{COUNTER}[#{}] = {}", it + 1, done(group)?)));
        Some(("", parts.collect::<Option<_>>()?))
    }
}

fn either(cases: impl Iterator<Item = String>) -> String {
    match &cases.collect::<Vec<_>>()[..] {
        [only] => only.clone(),
        several => format!("({})", wrapped(several, " || ", 4)),
    }
}
