//! What the model calls each location.
//!
//! Invariant: no two have one name, but for one register in several threads. The names are a stored
//! format: links hold them.

use std::collections::{BTreeMap, BTreeSet};

use super::location::Location;
use super::syntax::tree::Architecture;
use crate::threads::{COUNTER, DONE};

/// The flags. The first stands for all, unless an overflow can tell them apart.
pub const FLAGS: [&str; 3] = ["Flags", "Flags_sign", "Flags_order"];
/// What an update without `LOCK` has read.
pub const OLD: &str = "Old";

pub fn variables(
    locations: &BTreeSet<Location>,
    architecture: Architecture,
) -> BTreeMap<&Location, String> {
    let reserved =
        [COUNTER, DONE, OLD, "True", "False", crate::model::SYS_PROCS].into_iter().chain(FLAGS);
    let mut taken: BTreeSet<_> = reserved.map(String::from).collect();
    let mut fresh = |written: &str| {
        let mut stem = written.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        stem[..1].make_ascii_uppercase();
        if stem.starts_with('_') || stem.starts_with("Line") || stem.starts_with("Stopped_at") {
            stem.insert(0, 'M');
        }
        let mut names =
            (1..).map(|nth| if nth == 1 { stem.clone() } else { format!("{stem}_{nth}") });
        names.find(|name| taken.insert(name.clone())).unwrap_or_default()
    };
    // Registers come first, so they keep their names.
    let mut registers = BTreeMap::new();
    let mut name = |location: &Location| match location {
        Location::Register(_, register) => {
            let written = register.text(architecture).replace('%', "Reg_");
            let written =
                if written.starts_with("Reg_") { written } else { written.to_ascii_uppercase() };
            registers.entry(register.clone()).or_insert_with(|| fresh(&written)).clone()
        }
        Location::Memory(name, None) => fresh(name),
        Location::Memory(name, Some(index)) => fresh(&format!("{name}_{index}")),
    };
    locations.iter().map(|location| (location, name(location))).collect()
}
