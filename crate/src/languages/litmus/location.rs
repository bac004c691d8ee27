//! Registers and memory cells, and the addresses of the cells.
//!
//! Invariant: an address is a plain number, the same in every run. Each fits in 31 bits, and no two
//! variables touch, so running off the end of one never reaches the next.

use indexmap::IndexMap;

use super::syntax::tree::Architecture;
use super::x86::Register;

/// The address of the first variable: aligned, easy to spot, and no number that a test would use.
const FIRST_ADDRESS: i64 = 1_234_000_000;
/// From one variable to the next. The longest array fits.
const STRIDE: i64 = 10_000;

/// Ordered as herd7 prints them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Location {
    /// With its thread.
    Register(usize, Register),
    /// With its index, if it is a cell of an array.
    Memory(String, Option<usize>),
}

impl Location {
    pub fn is_memory(&self) -> bool {
        matches!(self, Location::Memory(..))
    }

    pub fn text(&self, architecture: Architecture) -> String {
        match self {
            Location::Register(thread, it) => format!("{thread}:{}", it.text(architecture)),
            Location::Memory(name, None) => format!("[{name}]"),
            Location::Memory(name, Some(index)) => format!("{name}[{index}]"),
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Variable {
    /// Of an array: how many cells it has, and the bytes of each.
    pub array: Option<(usize, i64)>,
    /// Its address is used as a value.
    pub is_pointed_at: bool,
}

/// The variables in memory, in the order of their addresses.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub variables: IndexMap<String, Variable>,
}

/// What lies at an address.
pub enum Found {
    Cell(Location),
    /// A later byte of a cell.
    Inside,
    Nothing,
}

impl Layout {
    /// The variable's address. It gets one if it has none yet.
    pub fn place(&mut self, name: &str) -> i64 {
        let entry = self.variables.entry(name.into());
        let index = entry.index();
        entry.or_default();
        FIRST_ADDRESS + STRIDE * index as i64
    }

    /// Each cell of a variable, with its address.
    pub fn cells(&self, name: &str) -> Vec<(Location, i64)> {
        let Some((index, _, variable)) = self.variables.get_full(name) else { return Vec::new() };
        let (length, bytes) = variable.array.unwrap_or((1, 0));
        let cell = |nth| Location::Memory(name.into(), variable.array.map(|_| nth));
        (0..length)
            .map(|nth| (cell(nth), FIRST_ADDRESS + STRIDE * index as i64 + bytes * nth as i64))
            .collect()
    }

    /// The variable at or shortly before an address, and how many bytes before.
    pub fn near(&self, address: i64) -> Option<(&str, Variable, i64)> {
        let distance = address.checked_sub(FIRST_ADDRESS).filter(|&it| it >= 0)?;
        let (name, variable) = self.variables.get_index((distance / STRIDE).try_into().ok()?)?;
        Some((name, *variable, distance % STRIDE))
    }

    pub fn find(&self, address: i64) -> Found {
        let Some((name, variable, offset)) = self.near(address) else { return Found::Nothing };
        let (length, bytes) = variable.array.unwrap_or((1, 8));
        match ((offset / bytes) as usize, offset % bytes) {
            (index, _) if index >= length => Found::Nothing,
            (index, 0) => Found::Cell(Location::Memory(name.into(), variable.array.map(|_| index))),
            _ => Found::Inside,
        }
    }

    /// `x` or `v+8`, if the value is an address that the test handles.
    pub fn address_text(&self, value: i64) -> Option<String> {
        let (name, _, offset) = self.near(value).filter(|it| it.1.is_pointed_at)?;
        Some(if offset == 0 { name.into() } else { format!("{name}+{offset}") })
    }
}
