//! Cycles in global-happens-before.
//!
//! Invariant: events that are ghb-equal count as one, so ghb-equal carries order along but is never
//! a cycle by itself.

use std::collections::VecDeque;

/// A shortest cycle, as indices into `edges`. `instant[e]` names the ghb-equal class of event `e`,
/// and is itself an event.
pub fn shortest_cycle(instant: &[usize], edges: &[(usize, usize)]) -> Option<Vec<usize>> {
    let mut leaving = vec![Vec::new(); instant.len()];
    for (index, &(from, _)) in edges.iter().enumerate() {
        leaving[instant[from]].push(index);
    }
    let through = |start: usize| {
        let mut reached_by = vec![None; instant.len()];
        let mut queue = VecDeque::from([start]);
        while reached_by[start].is_none() {
            for &edge in &leaving[queue.pop_front()?] {
                let to = instant[edges[edge].1];
                if reached_by[to].is_none() {
                    reached_by[to] = Some(edge);
                    queue.push_back(to);
                }
            }
        }
        let mut cycle = vec![reached_by[start]?];
        while instant[edges[cycle[0]].0] != start {
            cycle.insert(0, reached_by[instant[edges[cycle[0]].0]]?);
        }
        Some(cycle)
    };
    (0..instant.len()).filter_map(through).min_by_key(Vec::len)
}
