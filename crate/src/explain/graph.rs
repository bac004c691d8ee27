//! From all that is known of some events' order to the few edges that are worth drawing.
//!
//! Invariant: leaving an edge out never changes which event reaches which.

use rustc_hash::FxHashMap;

use super::view::{EdgeKind, EventKind, Graph, GraphEdge, GraphEvent};
use super::voice::Voice;
use crate::model::{MemoryModel, Process};

impl EdgeKind {
    pub fn name(self) -> &'static str {
        match self {
            EdgeKind::Rf => "rf",
            EdgeKind::Co => "co",
            EdgeKind::Fr => "fr",
            EdgeKind::Fence => "fence",
            EdgeKind::Ppo => "ppo",
            EdgeKind::Equal => "at once",
            EdgeKind::Rfi => "rfi",
            EdgeKind::Unordered => "no order",
            EdgeKind::Po => "po",
            EdgeKind::Rmw => "rmw",
            EdgeKind::Addr => "addr",
            EdgeKind::Data => "data",
            EdgeKind::Ctrl => "ctrl",
            EdgeKind::Sw => "sw",
            EdgeKind::Hb => "hb",
            EdgeKind::Race => "race",
            EdgeKind::Other => "other",
        }
    }

    pub fn in_ghb(self) -> bool {
        !matches!(self, EdgeKind::Rfi | EdgeKind::Unordered)
    }
}

impl GraphEvent {
    fn noun(&self) -> &'static str {
        match self.kind {
            EventKind::Read => "read",
            EventKind::Write => "write",
            EventKind::Update => "locked access",
            EventKind::Fence => "fence",
            EventKind::Instant => "instant",
        }
    }

    /// The first cell that both events access.
    fn cell_shared_with(&self, other: &GraphEvent) -> &str {
        let shared = |cell: &&String| other.accesses.iter().any(|it| it.cell == **cell);
        self.accesses.iter().map(|it| &it.cell).find(shared).map_or("the cell", |cell| cell)
    }
}

/// The rule that gives an edge, as a clause.
fn why(
    voice: &Voice,
    kind: EdgeKind,
    from: &GraphEvent,
    to: &GraphEvent,
    memory: MemoryModel,
) -> String {
    let (a, b, cell) = (from.id, to.id, from.cell_shared_with(to));
    let process = voice.process((from.process - 1) as Process);
    let (step, noun) = voice.either(("transition", "process"), ("step", "thread"));
    let (first, second) = (from.noun(), to.noun());
    let model = format!("{memory:?}").to_uppercase();
    match kind {
        EdgeKind::Rf => format!("e{b} takes its value of {cell} from e{a}"),
        EdgeKind::Rfi => format!("e{b} reads its own write e{a}, even if that is still buffered"),
        EdgeKind::Co => format!("both write {cell}, and e{a} reaches memory first"),
        EdgeKind::Fr => format!("e{a} reads {cell} before the write e{b} reaches memory"),
        EdgeKind::Ppo if to.locked && from.kind == EventKind::Write => {
            format!("a locked {step} waits until {process}'s write e{a} has reached memory")
        }
        EdgeKind::Fence if from.kind == EventKind::Fence => {
            format!("{process} comes to e{b} only after it has passed the fence")
        }
        EdgeKind::Ppo if to.kind == EventKind::Instant => {
            format!("{process} makes the {first} e{a} before it gets to the bad state")
        }
        EdgeKind::Fence if to.kind == EventKind::Write => {
            format!("a fence keeps {process}'s write e{b} from landing before its write e{a}")
        }
        EdgeKind::Fence => {
            format!("the fence waits until {process}'s write e{a} has reached memory")
        }
        EdgeKind::Ppo => format!("{model} keeps a {noun}'s {first} before its later {second}"),
        EdgeKind::Equal => format!("e{a} and e{b} happen at one instant"),
        EdgeKind::Unordered => {
            format!("{model} lets the write e{a} wait in {process}'s buffer until after e{b}")
        }
        _ => unreachable!("the graphs of axioms give their own reasons"),
    }
}

/// An edge that may or may not be drawn, between the ids of two events.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub from: usize,
    pub to: usize,
    pub kind: EdgeKind,
    pub fresh: bool,
    pub cycle: bool,
    /// It is drawn even if other edges imply it.
    pub pinned: bool,
}

impl Link {
    pub fn new(from: usize, to: usize, kind: EdgeKind) -> Link {
        Link { from, to, kind, fresh: false, cycle: false, pinned: false }
    }
}

/// Which events reach which through the links that are still kept.
struct Order {
    /// For each event, the links out of it and where they lead.
    leaving: Vec<Vec<(usize, usize)>>,
    kept: Vec<bool>,
}

impl Order {
    fn new(events: &[GraphEvent], links: &[Link]) -> Order {
        let size = events.iter().map(|it| it.id + 1).max().unwrap_or(0);
        let mut leaving = vec![Vec::new(); size];
        for (index, link) in links.iter().enumerate().filter(|(_, it)| it.kind.in_ghb()) {
            leaving[link.from].push((index, link.to));
            if link.kind == EdgeKind::Equal {
                leaving[link.to].push((index, link.from));
            }
        }
        Order { leaving, kept: vec![true; links.len()] }
    }

    fn reaches(&self, from: usize, goal: usize) -> bool {
        let mut seen = vec![false; self.leaving.len()];
        let mut stack = vec![from];
        while let Some(event) = stack.pop() {
            for &(_, next) in self.leaving[event].iter().filter(|(link, _)| self.kept[*link]) {
                if next == goal {
                    return true;
                }
                if !std::mem::replace(&mut seen[next], true) {
                    stack.push(next);
                }
            }
        }
        false
    }
}

/// Each write with the next event of its process, where nothing orders the two.
fn unordered_pairs(events: &[GraphEvent], links: &[Link], order: &Order) -> Vec<Link> {
    // Of a write that is only known to be in its buffer, the place in the program is not known.
    let is_issued = |event: &GraphEvent| {
        event.kind == EventKind::Write && event.accesses.iter().all(|it| it.mark.is_none())
    };
    let mut previous: FxHashMap<usize, &GraphEvent> = FxHashMap::default();
    let pairs = events.iter().filter_map(|it| Some((previous.insert(it.process, it)?, it)));
    pairs
        .filter(|(write, next)| is_issued(write) && !order.reaches(write.id, next.id))
        .filter(|(write, next)| !links.iter().any(|it| (it.from, it.to) == (write.id, next.id)))
        .map(|(write, next)| Link {
            fresh: write.fresh,
            ..Link::new(write.id, next.id, EdgeKind::Unordered)
        })
        .collect()
}

/// `events` are in each process's program order.
pub fn draw(
    voice: &Voice,
    processes: usize,
    events: Vec<GraphEvent>,
    mut links: Vec<Link>,
    memory: MemoryModel,
) -> Graph {
    // Of two links between the same events, the later one here survives. rf carries a value as
    // well as an order, so it is never implied.
    links.retain(|link| link.from != link.to);
    links.sort_by_cached_key(|link| (usize::from(!link.cycle), usize::from(!link.pinned)));
    links.sort_by_cached_key(|link| (link.from, link.to));
    links.sort_by_cached_key(|link| link.kind as usize);
    links.dedup_by_key(|link| (link.kind, link.from, link.to));
    let mut order = Order::new(&events, &links);
    for (index, link) in links.iter().enumerate() {
        let plain = !matches!(link.kind, EdgeKind::Rf | EdgeKind::Rfi | EdgeKind::Equal);
        if plain && !link.cycle && !link.pinned {
            order.kept[index] = false;
            order.kept[index] = !order.reaches(link.from, link.to);
        }
    }
    let unordered = unordered_pairs(&events, &links, &order);

    let by_id: FxHashMap<usize, &GraphEvent> = events.iter().map(|it| (it.id, it)).collect();
    let kept = links.into_iter().zip(order.kept).filter_map(|(link, kept)| kept.then_some(link));
    let edge = |Link { from, to, kind, fresh, cycle, .. }| {
        let why = why(voice, kind, by_id[&from], by_id[&to], memory);
        GraphEdge { from, to, kind, why, fresh, cycle }
    };
    let edges = kept.chain(unordered).map(edge).collect();
    let headings = (0..processes as Process).map(|it| voice.heading(it)).collect();
    Graph { processes, headings, events, edges }
}
