//! Hangs: states in which some thread has not ended, and no run makes progress again.
//!
//! They are looked for forward, at the program's own size or with a few threads in each open block.
//!
//! Invariant: a hang that is found is real. Where none is, the search says whether it saw all of
//! those instances.

use std::rc::Rc;

use super::{Action, Legend, Size, Status, StepNote};
use crate::machine::{Bounds, Code, Coverage, Limit, Progress, Run, Stalemates};
use crate::model::{MAX_PROCESSES, MemoryModel, Model};

/// The most threads that are tried in a block of any size.
pub const HANG_THREADS: usize = 3;
/// The work for an instance of one thread, which is this many times as much for each further one.
const FIRST_ALLOWANCE: usize = 20_000;
const GROWTH: usize = 12;
/// The most for one instance; for one after a smaller one was cut short; and for all.
const ALLOWANCE: usize = 3_000_000;
const DOUBTFUL_ALLOWANCE: usize = 100_000;
const TOTAL_WORK: usize = 6_000_000;
/// Short buffers reach deeper for the same work, so long ones are tried only if those fill up.
const BUFFERS: [usize; 2] = [4, 16];
/// The states expanded in one step.
const STRIDE: usize = 1_000;

/// How a search for hangs has ended.
#[derive(Clone, Debug, PartialEq)]
pub enum Hangs {
    /// With the threads in the order of their blocks.
    Found(Run),
    None,
    /// There is none in the states that were seen. Says why there may be others.
    CutShort(String),
}

struct Instance {
    stalemates: Stalemates,
    sizes: Vec<usize>,
    /// An index into [`BUFFERS`].
    pass: usize,
}

/// A resumable search for a hang.
pub struct HangSearch {
    model: Rc<Model>,
    legend: Legend,
    memory: MemoryModel,
    is_progress: Vec<bool>,
    /// The number of threads in each block, for each instance that is left. The next comes last.
    waiting: Vec<Vec<usize>>,
    instance: Option<Instance>,
    work: usize,
    cut_short: Option<String>,
    result: Option<Hangs>,
}

/// The sizes of the blocks in each instance, largest first, and whether those are all.
fn instances(legend: &Legend) -> (Vec<Vec<usize>>, bool) {
    /// More than the work can reach.
    const KEPT: usize = 100;
    let (mut all, mut is_whole) = (vec![legend.sizes(1)], true);
    for (block, _) in legend.blocks.iter().enumerate().filter(|it| it.1.size == Size::Any) {
        let resized =
            |sizes: &Vec<usize>, size| [&sizes[..block], &[size], &sizes[block + 1..]].concat();
        all = (1..=HANG_THREADS)
            .flat_map(|size| all.iter().map(move |it| resized(it, size)))
            .collect();
        all.sort_by_cached_key(|sizes| sizes.iter().sum::<usize>());
        let kept = all.partition_point(|it| it.iter().sum::<usize>() <= MAX_PROCESSES).min(KEPT);
        is_whole &= kept == all.len();
        all.truncate(kept);
    }
    all.reverse();
    (all, is_whole)
}

/// Of the chosen steps, those that lie on a loop of them, or between two.
fn circling(legend: &Legend, is_chosen: impl Fn(&StepNote) -> bool) -> Vec<&StepNote> {
    let mut steps: Vec<_> = legend.steps.iter().filter(|it| is_chosen(it)).collect();
    loop {
        let mut ends = vec![[false; 2]; legend.places.len()];
        steps.iter().for_each(|step| (ends[step.from][0], ends[step.to][1]) = (true, true));
        let count = steps.len();
        steps.retain(|step| ends[step.from][1] && ends[step.to][0]);
        if steps.len() == count {
            return steps;
        }
    }
}

/// Whether a thread can go round a loop that stores and has no fence. No buffer is then long enough.
fn stores_in_circles(legend: &Legend) -> bool {
    let steps = circling(legend, |it| !matches!(it.action, Action::Fence | Action::Locked));
    steps.iter().any(|step| step.action == Action::Store)
}

/// Whether each thread makes progress on its own, whatever it reads.
fn never_waits(legend: &Legend) -> bool {
    legend.places.iter().all(|it| !it.may_wait) && circling(legend, |it| !it.progress).is_empty()
}

impl HangSearch {
    pub fn new(model: Rc<Model>, legend: &Legend, memory: MemoryModel) -> Self {
        let (waiting, is_whole) = instances(legend);
        let fails = |place: usize| matches!(legend.places[place].status, Status::Failed(_));
        HangSearch {
            model,
            legend: legend.clone(),
            memory,
            is_progress: legend.steps.iter().map(|step| step.progress || fails(step.to)).collect(),
            waiting,
            instance: None,
            work: 0,
            cut_short: (!is_whole).then(|| "there are too many mixes of threads to try".into()),
            result: never_waits(legend).then_some(Hangs::None),
        }
    }

    /// With this many threads in each block, and no other.
    #[cfg(test)]
    pub fn of_instance(
        model: Rc<Model>,
        legend: &Legend,
        memory: MemoryModel,
        sizes: &[usize],
    ) -> Self {
        HangSearch { waiting: vec![sizes.to_vec()], ..HangSearch::new(model, legend, memory) }
    }

    /// `None` until it has ended.
    pub fn result(&self) -> Option<&Hangs> {
        self.result.as_ref()
    }

    /// Does one short piece of work.
    pub fn step(&mut self) {
        if self.result.is_some() {
            return;
        }
        if let Some(instance) = self.instance.take() {
            self.explore(instance);
        } else if let Some(sizes) = self.waiting.pop() {
            self.begin(sizes, 0);
        } else {
            self.result = Some(self.cut_short.take().map_or(Hangs::None, Hangs::CutShort));
        }
    }

    fn begin(&mut self, sizes: Vec<usize>, pass: usize) {
        let model = Model { unsafes: Vec::new(), ..self.legend.instance(&self.model, &sizes) };
        let bounds = Bounds { buffer: BUFFERS[pass], ..Bounds::default() };
        let stalemates = Stalemates::new(&model, self.memory, sizes.iter().sum(), bounds);
        self.instance = Some(Instance { stalemates, sizes, pass });
    }

    fn allowance(&self, threads: usize) -> usize {
        let own = match self.model.number_procs {
            Some(_) => ALLOWANCE,
            None => FIRST_ALLOWANCE.saturating_mul(GROWTH.saturating_pow(threads as u32 - 1)),
        };
        let most = if self.cut_short.is_some() { DOUBTFUL_ALLOWANCE } else { ALLOWANCE };
        own.min(most).min(TOTAL_WORK.saturating_sub(self.work))
    }

    fn explore(&mut self, mut instance: Instance) {
        let places = &self.legend.places;
        let is_excused = |codes: &[Code]| {
            let mut threads = codes.iter().map(|&code| &places[usize::from(code)]);
            threads.clone().all(|it| it.has_ended())
                || threads.any(|it| matches!(it.status, Status::Stopped | Status::Failed(_)))
        };
        let (transitions, watched) = (&self.is_progress[..], self.legend.counter);
        let progress = Progress { transitions, watched, is_excused: &is_excused };
        let coverage = instance.stalemates.advance(STRIDE, &progress);
        let threads = instance.sizes.iter().sum();
        if coverage.is_none() && instance.stalemates.work() < self.allowance(threads) {
            self.instance = Some(instance);
            return;
        }
        self.work += instance.stalemates.work();
        if let Some(run) = instance.stalemates.find() {
            self.result = Some(Hangs::Found(run));
            return;
        }
        let why = match coverage {
            // The one open value is `none`, and any identifier that no thread has will do for it.
            Some(Coverage::Exact | Coverage::Sampled) => return,
            Some(Coverage::CutOff(Limit::Buffer))
                if instance.pass == 0
                    && self.cut_short.is_none()
                    && !stores_in_circles(&self.legend) =>
            {
                return self.begin(instance.sizes, 1);
            }
            Some(Coverage::CutOff(Limit::Buffer)) => {
                "a buffer can grow past the length that is tried"
            }
            _ => "there are too many states to visit",
        };
        let plural = if threads == 1 { "" } else { "s" };
        self.cut_short.get_or_insert(format!("with {threads} thread{plural}, {why}"));
    }
}
