//! A quick way past the instances whose guards are plainly false.
//!
//! Most of a guard is a conjunction of tests `cell = code` and `cell <> code`. For each cell and
//! code, a row of bits tells which instances such tests let through, and a state's rows are ANDed.
//!
//! Invariant: it may let a disabled instance through, but never holds back an enabled one.

use std::collections::BTreeMap;

use super::program::{FALSE, Place, Program, Test};
use super::{Code, UNDECIDED};

/// Higher codes share a row, which keeps the table small.
const CODES_APART: Code = 254;

pub struct Sieve {
    /// A bit for each instance.
    all: Vec<u64>,
    columns: Vec<Column>,
    rows: Vec<u64>,
}

struct Column {
    position: u32,
    /// Codes from this one up share a row.
    other: Code,
    /// Its first row is for [`UNDECIDED`]; that of code `c` follows at `c + 1`.
    start: usize,
}

impl Sieve {
    pub fn new(program: &Program) -> Self {
        let mut all = vec![0; program.instances.len().div_ceil(64)];
        let mut tests: BTreeMap<u32, Vec<(usize, Code, bool)>> = BTreeMap::new();
        for (index, instance) in program.instances.iter().enumerate() {
            all[index / 64] |= 1 << (index % 64);
            let mut label = instance.guard;
            while let Some(branch) = program.branches.get(label as usize)
                && (branch.yes == FALSE || branch.no == FALSE)
            {
                let equal = branch.no == FALSE;
                if let Test::Is(Place { position, buffer: None }, code @ ..CODES_APART) =
                    branch.test
                {
                    tests.entry(position).or_default().push((index, code, equal));
                }
                label = if equal { branch.yes } else { branch.no };
            }
        }

        let mut sieve = Sieve { all, columns: Vec::new(), rows: Vec::new() };
        for (position, tests) in tests {
            let other = tests.iter().map(|test| test.1 + 1).max().unwrap_or(0);
            sieve.columns.push(Column { position, other, start: sieve.rows.len() });
            sieve.rows.extend(&sieve.all);
            for held in 0..=other {
                let row = sieve.rows.len();
                sieve.rows.extend(&sieve.all);
                for &(index, ..) in tests.iter().filter(|test| (test.1 == held) != test.2) {
                    sieve.rows[row + index / 64] &= !(1 << (index % 64));
                }
            }
        }
        sieve
    }

    /// Sets a bit in `passed` for each instance that may be enabled in the state.
    pub fn sift(&self, state: &[Code], passed: &mut Vec<u64>) {
        const { assert!(UNDECIDED.wrapping_add(1) == 0) };
        passed.clone_from(&self.all);
        let words = passed.len();
        for column in &self.columns {
            let row = state[column.position as usize].wrapping_add(1).min(column.other + 1);
            let row = &self.rows[column.start + usize::from(row) * words..][..words];
            passed.iter_mut().zip(row).for_each(|(word, mask)| *word &= mask);
        }
    }
}
