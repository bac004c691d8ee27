//! Events and the ghb edges between them, for a node or for a run.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Graph {
    pub processes: usize,
    /// Of each process: `process #1`, or `thread 0`.
    pub headings: Vec<String>,
    /// Each process's events are in its program order.
    pub events: Vec<GraphEvent>,
    /// Those that others imply are left out, unless they are on the cycle.
    pub edges: Vec<GraphEdge>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct GraphEvent {
    /// Users see `e1` for 1.
    pub id: usize,
    pub process: usize,
    pub kind: EventKind,
    /// Several make a grouped access, which happens at one instant.
    pub accesses: Vec<GraphAccess>,
    /// The transition instance that it belongs to, such as `enter(#2)`, or its line.
    pub origin: String,
    pub locked: bool,
    /// Its transition passed a `fence()` just before it.
    pub fenced: bool,
    /// The node's depth, or the run's step, at which it was added.
    pub step: usize,
    /// This node added it.
    pub fresh: bool,
    /// The cube no longer speaks of it.
    pub forgotten: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum EventKind {
    Read,
    Write,
    /// A locked transition, which reads and writes at one instant.
    Update,
    Fence,
    /// The instant at which the unsafe formula holds, for a process that reads nothing then.
    Instant,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct GraphAccess {
    pub cell: String,
    /// Such as `W X[#2] = True`.
    pub text: String,
    pub mark: Option<AccessMark>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum AccessMark {
    /// A read that has not met its write.
    Pending,
    /// A read of the start value.
    Initial,
    /// A read that missed a write in another process's buffer.
    Stale,
    /// A write that is still in its buffer.
    Buffered,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct GraphEdge {
    pub from: usize,
    pub to: usize,
    pub kind: EdgeKind,
    /// The rule that gave it, in a sentence.
    pub why: String,
    pub fresh: bool,
    pub cycle: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum EdgeKind {
    Rf,
    Co,
    Fr,
    Fence,
    Ppo,
    /// The paper's ghb-equal: both events happen at one instant.
    Equal,
    /// A read from the process's own write, which may still be buffered. Not in ghb.
    Rfi,
    /// Program order that the memory model does not keep. Not in ghb.
    Unordered,
    // The rest are in the graphs of axioms.
    Po,
    Rmw,
    Addr,
    Data,
    Ctrl,
    Sw,
    Hb,
    /// Two accesses that nothing orders.
    Race,
    /// A step of a cycle by any other relation.
    Other,
}
