//! What the model calls each thing.
//!
//! Invariant: no two things have one name, and each name is as near to the user's as `.cub` allows.
//! Locals share an array only if no place holds two of them.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::languages::cub::is_keyword;
use crate::text::Lines;
use crate::threads::steps::{Automaton, Place};
use crate::threads::{Fault, GroupId, Local, LocalId, Role, Shape, Size, Status, Threads};

pub const COUNTER: &str = "PC";
pub const NOBODY: &str = "None";
pub const SIZE: &str = "SYS_PROCS";

/// The private array that holds one or more locals of the same name and type.
pub struct Array {
    pub name: String,
    pub local: Local,
}

#[derive(Default)]
pub struct Names {
    pub types: Vec<String>,
    pub variants: Vec<Vec<String>>,
    /// One for each cell of a fixed array, and otherwise one.
    pub shared: Vec<Vec<String>>,
    pub arrays: Vec<Array>,
    /// For each group, the array of each local that some place holds.
    pub array_of: Vec<BTreeMap<LocalId, usize>>,
    /// For each group, in the order of its automaton's places.
    pub places: Vec<Vec<String>>,
    /// For each group, the constants that stand for its threads, where `#1` cannot.
    pub members: Vec<Vec<String>>,
    taken: Taken,
}

#[derive(Default)]
pub struct Taken {
    names: FxHashSet<String>,
    /// How many names each stem has given.
    uses: FxHashMap<String, usize>,
}

impl Taken {
    /// The stem, or the stem with a number if it is taken.
    pub fn fresh(&mut self, stem: String) -> String {
        let uses = self.uses.entry(stem.clone()).or_default();
        loop {
            *uses += 1;
            let name = if *uses == 1 { stem.clone() } else { format!("{stem}_{uses}") };
            if !is_keyword(&name) && self.names.insert(name.clone()) {
                return name;
            }
        }
    }

    fn upper(&mut self, name: &str) -> String {
        let mut stem = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        if !stem.starts_with(|c: char| c.is_ascii_alphabetic()) {
            stem.insert(0, 'V');
        }
        stem[..1].make_ascii_uppercase();
        self.fresh(stem)
    }
}

impl Names {
    /// With `witnesses`, a group of any size has a constant for one of its threads too.
    pub fn new(threads: &Threads, automata: &[Automaton], lines: &Lines, witnesses: bool) -> Names {
        let mut names = Names::default();
        let taken = &mut names.taken;
        for reserved in [COUNTER, NOBODY, SIZE, "True", "False", "line", "bool", "int", "real"] {
            taken.fresh(reserved.into());
        }
        taken.fresh("proc".into());
        taken.fresh("weak".into());
        for shared in &threads.shared {
            names.shared.push(match shared.shape {
                Shape::Fixed(count) => {
                    (0..count).map(|it| taken.upper(&format!("{}_{it}", shared.name))).collect()
                }
                _ => vec![taken.upper(&shared.name)],
            });
        }
        for declared in &threads.enums {
            names.types.push(taken.fresh(declared.name.to_ascii_lowercase()));
            names.variants.push(declared.variants.iter().map(|it| taken.upper(it)).collect());
        }
        for group in &threads.groups {
            let count = match group.size {
                _ if threads.total().is_some() || threads.groups.len() == 1 => 0,
                Size::Any => usize::from(witnesses),
                Size::Exactly(count) => count,
            };
            let stem = group.name.as_deref().unwrap_or("Thread");
            let stem = if group.size == Size::Any { format!("One_of_{stem}") } else { stem.into() };
            names.members.push((0..count).map(|_| taken.upper(&stem)).collect());
        }
        for (group, automaton) in automata.iter().enumerate() {
            names.give_arrays(threads, group, automaton);
            let name = |place| names.place(threads, group, place, lines);
            let places = automaton.places.iter().map(name).collect();
            names.places.push(places);
        }
        names
    }

    fn give_arrays(&mut self, threads: &Threads, group: GroupId, automaton: &Automaton) {
        let mut holders: BTreeMap<LocalId, Vec<&Place>> = BTreeMap::new();
        for place in &automaton.places {
            place.held.iter().for_each(|&local| holders.entry(local).or_default().push(place));
        }
        let mut array_of = BTreeMap::new();
        for (id, places) in holders {
            let local = &threads.groups[group].code.locals[id];
            let beside = places.iter().flat_map(|place| &place.held);
            let busy: FxHashSet<usize> =
                beside.filter_map(|it| array_of.get(it).copied()).collect();
            let is_named = |it: &Local| !matches!(it.role, Role::Copy | Role::Scratch);
            let suits = |&array: &usize| {
                let other = &self.arrays[array].local;
                (&other.name, other.kind, is_named(other))
                    == (&local.name, local.kind, is_named(local))
                    && !busy.contains(&array)
            };
            let array = (0..self.arrays.len()).find(suits).unwrap_or_else(|| {
                let name = self.taken.upper(&match local.role {
                    Role::Copy => format!("Seen_{}", local.name),
                    Role::Scratch => "Part".into(),
                    _ => local.name.clone(),
                });
                self.arrays.push(Array { name, local: local.clone() });
                self.arrays.len() - 1
            });
            array_of.insert(id, array);
        }
        self.array_of.push(array_of);
    }

    fn place(&mut self, threads: &Threads, group: GroupId, place: &Place, lines: &Lines) -> String {
        let line = lines.of(threads.groups[group].code.instructions[place.at].site.start);
        self.taken.upper(&match (place.status, &threads.groups[group].name) {
            (Status::Ready, _) => format!("Line{line}"),
            (Status::Done, Some(name)) if threads.groups.len() > 1 => format!("Done_{name}"),
            (Status::Done, _) => "Done".into(),
            (Status::Stopped, _) => format!("Stopped{line}"),
            (Status::Failed(Fault::Assertion), _) => format!("Failed{line}"),
            (Status::Failed(Fault::Index), _) => format!("BadIndex{line}"),
        })
    }
}
