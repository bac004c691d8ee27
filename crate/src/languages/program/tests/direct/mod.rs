//! Generated programs, run by a direct interpreter and as models on the machine. See docs/testing.md.

mod generate;
mod interpret;
mod judged;
mod tree;

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use self::interpret::{Fate, Interpreter, Thread, World};
use self::tree::Sample;
use crate::languages::program::{Program, load};
use crate::machine::{Bounds, Coverage, Exploration};
use crate::model::MemoryModel::{self, Pso, Sc, Tso};
use crate::model::{Model, Value};
use crate::random::setting;
use crate::search::{Options, Search};
use crate::threads::{Fault, HangSearch, Hangs, Peril, VarKind};
use crate::verdict::Verdict;

/// Past these, an instance is left out.
const MAX_WORLDS: usize = 4_000;
const MAX_BUFFER: usize = 4;
const MAX_NUMBER: i64 = 30;

#[derive(Debug, Default, PartialEq)]
struct Outcomes {
    /// Each content of memory that is reached.
    memories: BTreeSet<Vec<i64>>,
    /// Those with every thread ended and every write landed.
    endings: BTreeSet<Vec<i64>>,
    /// Each line that can fail, and whether by an index. An overlap of critical sections is line 0.
    failures: BTreeSet<(usize, bool)>,
    /// A thread can fail in a critical section. The model may then go straight to that failure.
    fails_inside: bool,
    hangs: bool,
}

fn successors(interpreter: &Interpreter, memory: MemoryModel, world: &World) -> Vec<(World, bool)> {
    let (finale, threads) = world.threads.split_last().unwrap();
    let mut next = Vec::new();
    for (me, thread) in threads.iter().enumerate() {
        if thread.fate == Fate::Running {
            next.extend(interpreter.moves(world, me));
        }
        for (at, &(address, value)) in thread.buffer.iter().enumerate() {
            if thread.buffer[..at].iter().all(|older| memory == Pso && older.0 != address) {
                let mut landed = world.clone();
                landed.threads[me].buffer.remove(at);
                landed.memory[address.0][address.1] = value;
                next.push((landed, false));
            }
        }
    }
    if threads.iter().all(is_over) && finale.fate == Fate::Running {
        next.extend(interpreter.moves(world, threads.len()));
    }
    next
}

fn is_over(thread: &Thread) -> bool {
    thread.fate == Fate::Ended && thread.buffer.is_empty()
}

fn interpreted(sample: &Sample, sizes: &[usize], memory: MemoryModel) -> Option<Outcomes> {
    let cast = sizes.iter().enumerate().flat_map(|(block, &size)| vec![block; size]).collect();
    let interpreter = Interpreter { sample, cast, buffered: memory != Sc };
    let mut worlds = IndexSet::<_, FxBuildHasher>::from_iter([interpreter.start()]);
    let (mut outcomes, mut moves, mut is_free) = (Outcomes::default(), Vec::new(), Vec::new());
    while let Some(world) = worlds.get_index(moves.len()).cloned() {
        let threads = &world.threads[..world.threads.len() - 1];
        if worlds.len() > MAX_WORLDS
            || threads.iter().any(|it| it.buffer.len() > MAX_BUFFER)
            || world.memory.concat().iter().any(|it| it.abs() > MAX_NUMBER)
        {
            return None;
        }
        outcomes.memories.insert(world.memory.concat());
        outcomes.endings.extend(threads.iter().all(is_over).then(|| world.memory.concat()));
        let failures = world.threads.iter().map(|it| it.fate).filter_map(|fate| match fate {
            Fate::Failed(line, by_index) => Some((line, by_index)),
            _ => None,
        });
        let overlaps = threads.iter().filter(|it| it.critical > 0).count() > 1;
        outcomes.failures.extend(failures.chain(overlaps.then_some((0, false))));
        outcomes.fails_inside |=
            threads.iter().any(|it| it.critical > 0 && matches!(it.fate, Fate::Failed(..)));
        let next = successors(&interpreter, memory, &world);
        is_free.push(
            next.iter().any(|it| it.1)
                || threads.iter().all(|it| it.fate == Fate::Ended)
                || threads.iter().any(|it| !matches!(it.fate, Fate::Running | Fate::Ended)),
        );
        moves.push(next.into_iter().map(|it| worlds.insert_full(it.0).0).collect::<Vec<_>>());
    }
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for at in (0..moves.len()).rev() {
            if !is_free[at] && moves[at].iter().any(|&next| is_free[next]) {
                (is_free[at], has_changed) = (true, true);
            }
        }
    }
    Some(Outcomes { hangs: is_free.contains(&false), ..outcomes })
}

/// `None` if it is cut off, as it is where a local that the interpreter wraps overflows.
fn explored(model: &Model, memory: MemoryModel) -> Option<Exploration> {
    let bounds = Bounds { buffer: 2 * MAX_BUFFER, states: 10 * MAX_WORLDS, ..Bounds::default() };
    let mut exploration = Exploration::new(model, memory, model.number_procs.unwrap(), bounds);
    let coverage = std::iter::repeat_with(|| exploration.advance(1_000)).find_map(|it| it)?;
    (!matches!(coverage, Coverage::CutOff(_))).then_some(exploration)
}

fn modelled(program: &Program, sizes: &[usize], memory: MemoryModel) -> Option<Outcomes> {
    let (legend, model) = (&program.legend, program.legend.instance(&program.model, sizes));
    let (mut outcomes, all) = (Outcomes::default(), explored(&model, memory)?);
    for state in 0..all.len() {
        let (mut values, mut is_over) = (Vec::new(), all.buffers(state).iter().all(|&it| it == 0));
        for (position, cell) in all.layout().cells().iter().enumerate() {
            let code = all.cells(state)[position];
            if cell.var == legend.counter {
                is_over &= legend.places[usize::from(code)].has_ended();
            } else if legend.vars[cell.var].kind == VarKind::Shared {
                values.push(match all.value(position, code) {
                    Value::Constructor(index) | Value::Abstract(index) => index.into(),
                    Value::Proc(id) => id.process(sizes.iter().sum()).map_or(-1, i64::from),
                    Value::Number(number) => number.to_integer(),
                });
            }
        }
        outcomes.endings.extend(is_over.then(|| values.clone()));
        outcomes.memories.insert(values);
    }
    for (danger, property) in legend.dangers.iter().zip(&model.unsafes) {
        let alone = Model { unsafes: vec![property.clone()], ..model.clone() };
        if explored(&alone, memory)?.counterexample().is_some() {
            outcomes.failures.insert(match danger.peril {
                Peril::Overlap => (0, false),
                Peril::Thread(fault) | Peril::Finale(fault) => {
                    (danger.site.line, fault == Fault::Index)
                }
            });
        }
    }
    let mut search = HangSearch::of_instance(program.model.clone(), legend, memory, sizes);
    while search.result().is_none() {
        search.step();
    }
    match search.result()? {
        Hangs::CutShort(_) => None,
        found => Some(Outcomes { hangs: *found != Hangs::None, ..outcomes }),
    }
}

/// The backward search, which must agree with what the interpreter has seen.
fn searched(sample: &Sample, program: &Program, memory: MemoryModel, fails: bool) -> &'static str {
    let mut options = Options { memory, ..Options::default() };
    (options.limits.nodes, options.limits.effort) = (200, 1_000_000);
    let mut search = Search::new(program.model.clone(), options);
    while search.verdict().is_none() {
        search.step();
    }
    match search.verdict() {
        Some(Verdict::Safe) => assert!(!fails, "a wrong safe"),
        Some(Verdict::Unsafe(run)) => {
            let blocks =
                program.legend.blocks_of(&program.legend.complete(&program.model, memory, run));
            let count = |block| blocks.iter().filter(|&&it| it == block).count();
            let sizes: Vec<_> = (0..sample.blocks.len()).map(count).collect();
            let fits = |(size, block): (&usize, &(Option<usize>, _))| {
                block.0.unwrap_or(1.max(*size)) == *size
            };
            assert!(blocks.is_sorted() && sizes.iter().zip(&sample.blocks).all(fits), "{blocks:?}");
            assert!(interpreted(sample, &sizes, memory).is_none_or(|it| !it.failures.is_empty()));
        }
        _ => return "searches that end unknown",
    }
    "searches that agree"
}

fn compare(sample: &Sample, text: &str, seed: u64, tally: &mut BTreeMap<&'static str, usize>) {
    let program = load(text).unwrap_or_else(|errors| panic!("{errors:?}"));
    let mut count = |what, is_so: bool| *tally.entry(what).or_default() += usize::from(is_so);
    let mut rng = fastrand::Rng::with_seed(seed);
    let most = if sample.blocks.len() == 1 { 3 } else { 2 };
    let sizes: Vec<_> =
        sample.blocks.iter().map(|it| it.0.unwrap_or_else(|| rng.usize(1..=most))).collect();
    let mut stronger = None;
    for memory in [Sc, Tso, Pso] {
        let both = interpreted(sample, &sizes, memory)
            .and_then(|it| Some((it, modelled(&program, &sizes, memory)?)));
        count("instances left out", both.is_none());
        let Some((direct, mut model)) = both else { continue };
        // As a condition on the last state, `final` leaves no trace in memory.
        if sample.finale_stores {
            (model.memories, model.endings) = (direct.memories.clone(), direct.endings.clone());
        }
        if direct.fails_inside {
            model.fails_inside = true;
            model.failures.extend(direct.failures.get(&(0, false)));
        }
        assert_eq!(direct, model, "under {memory}, with {sizes:?}");
        count("instances that agree", true);
        count("that fail", !direct.failures.is_empty());
        count("that hang", direct.hangs);
        count(searched(sample, &program, memory, !direct.failures.is_empty()), true);
        count("that differ from a stronger model", stronger.is_some_and(|it| it != direct));
        stronger = Some(direct);
    }
}

#[test]
fn generated_programs_have_the_same_outcomes_as_their_models() {
    let (first, programs) = (setting("FENCEPOST_SEED", 0), setting("FENCEPOST_PROGRAMS", 500));
    let (mut tally, mut faults) = (BTreeMap::new(), 0);
    for seed in first..first + programs {
        let sample = generate::generate(seed);
        let text = sample.text();
        let compared = std::panic::AssertUnwindSafe(|| compare(&sample, &text, seed, &mut tally));
        if std::panic::catch_unwind(compared).is_err() {
            println!("seed {seed}:\n{text}");
            faults += 1;
            assert!(faults < 5, "that is enough faults for one run");
        }
    }
    println!("{tally:#?}");
    assert_eq!(faults, 0);
    let share = |what| 100 * tally.get(what).unwrap_or(&0) / (3 * programs as usize);
    if programs >= 100 {
        assert!(share("instances that agree") >= 70 && share("searches that agree") >= 60);
        assert!(share("that fail") >= 10 && share("that hang") >= 3);
        assert!(share("that differ from a stronger model") >= 1);
    }
}
