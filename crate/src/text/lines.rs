//! The line of each place in a text, for when many are asked for.
//!
//! Invariant: it counts lines as [`Position`](super::Position) does.

pub struct Lines<'s> {
    pub source: &'s str,
    /// Where each line but the first begins.
    starts: Vec<usize>,
}

impl<'s> Lines<'s> {
    pub fn new(source: &'s str) -> Self {
        let ends = source.match_indices(['\n', '\r']).map(|it| it.0);
        let ends = ends.filter(|&at| !source[at..].starts_with("\r\n"));
        Lines { source, starts: ends.map(|at| at + 1).collect() }
    }

    /// From 1.
    pub fn of(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset) + 1
    }

    /// The text of the line, up to `offset`.
    pub fn before(&self, offset: usize) -> &'s str {
        let start = self.of(offset).checked_sub(2).map_or(0, |it| self.starts[it]);
        &self.source[start..offset]
    }
}
