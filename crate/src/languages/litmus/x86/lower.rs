//! A test's code as a listing of [`Threads`], with a cell for each location.
//!
//! Invariant: every location that a run can access, or a final state show, has a cell.

use std::collections::{BTreeMap, BTreeSet};

use super::compute::StandIn;
use super::effects::{FLAGS, Frame};
use super::instruction::Instruction;
use super::sizes::{Sizes, mixed_size};
use super::steps::Common;
use super::values::{self, Range, Situations, Target, Thread, Values};
use crate::languages::litmus::check::Checker;
use crate::languages::litmus::location::Location;
use crate::languages::litmus::names;
use crate::languages::litmus::syntax::Fault;
use crate::languages::litmus::word::Storage;
use crate::text::{Span, quote};
use crate::threads::{Group, Shape, Shared, Size, Term, Threads, Type};

/// A location that the model has.
#[derive(Clone, Debug)]
pub struct Cell {
    pub name: String,
    /// Its shared variable or its local.
    pub id: usize,
    pub storage: Storage,
    /// What it can hold.
    pub range: Range,
    pub is_touched: bool,
}

#[derive(Clone, Debug)]
pub struct Lowered {
    /// With no finale.
    pub threads: Threads,
    pub cells: BTreeMap<Location, Cell>,
    pub stand_in: StandIn,
    /// The most stores that one thread can have in its buffer, were it not for loops.
    pub stores: usize,
    pub has_a_loop: bool,
    /// Some operand may lead to no cell, which stops its thread.
    pub may_stray: bool,
    /// Some sum of 64 bits has no known bound, and does not wrap.
    pub may_overflow: bool,
}

/// `read_at_end` are the locations that a final state or the filter looks at.
pub fn lower<'s>(
    checker: &Checker<'s>,
    mut code: Vec<Vec<Instruction<'s>>>,
    read_at_end: &BTreeSet<Location>,
) -> Result<Lowered, Fault<'s>> {
    let mut sizes = Sizes::settle(checker, &mut code)?;
    let threads: Vec<_> = code
        .into_iter()
        .enumerate()
        .map(|(index, code)| thread(checker, &sizes, index, code))
        .collect();
    let values =
        values::values(&threads, &checker.layout, &|cell| sizes.storage(checker, cell).start);

    // A register that only ever leads to one cell is no part of the state.
    let is_state = |it: &&Location| {
        !checker.pointers.contains(it) || sizes.is_operand(it) || read_at_end.contains(it)
    };
    let mut locations: BTreeSet<_> = checker.starts.keys().filter(is_state).cloned().collect();
    let mut may_stray = false;
    for (index, (thread, situations)) in threads.iter().zip(&values.situations).enumerate() {
        for ((instruction, meaning), situations) in
            thread.code.iter().zip(&thread.meanings).zip(situations)
        {
            let (Some(access), Some(address)) = (&instruction.access, &meaning.address) else {
                continue;
            };
            for cell in reached(situations, access.text)? {
                sizes.note(&checker.layout, cell, meaning.bits, access.text)?;
                locations.insert(cell.clone());
            }
            may_stray |= situations.contains_key(&Target::Astray);
            let registers =
                address.slots().into_iter().filter_map(|slot| thread.frame.register(slot));
            locations.extend(
                registers
                    .map(|it| Location::Register(index, it.clone()))
                    .filter(|_| situations.len() > 1),
            );
        }
    }

    let (mut cells, mut shared, mut locals) = (BTreeMap::new(), Vec::new(), Vec::new());
    let names = names::variables(&locations, checker.architecture);
    locals.extend(BTreeSet::from_iter(
        names.iter().filter(|it| !it.0.is_memory()).map(|it| it.1.clone()),
    ));
    let stand_in = stand_in(&values, locations.iter().map(|it| sizes.storage(checker, it).start));
    for (location, name) in names {
        let storage = sizes.storage(checker, location);
        let start = storage.held(storage.start);
        let mut range = values.written.get(location).cloned().unwrap_or(Some(BTreeSet::new()));
        range.iter_mut().for_each(|it| it.extend([start]));
        let id = if location.is_memory() {
            shared.len()
        } else {
            locals.partition_point(|it| *it < name)
        };
        if location.is_memory() {
            let start = vec![Term::number(stand_in.number(start))];
            shared.push(Shared {
                name: name.clone(),
                kind: Type::Int,
                shape: Shape::Single,
                start,
                span: Span::default(),
            });
        }
        cells.insert(
            location.clone(),
            Cell { name, id, storage, range, is_touched: sizes.is_touched(location) },
        );
    }

    let common = Common::new(&threads, &values, &cells, locals, stand_in, checker.source);
    let looks_at_memory = read_at_end.iter().any(Location::is_memory);
    let (mut groups, mut may_overflow) = (Vec::new(), false);
    for (index, (thread, situations)) in threads.iter().zip(&values.situations).enumerate() {
        let emitter = common.thread(index, thread, situations, looks_at_memory)?;
        may_overflow |= emitter.may_overflow;
        groups.push(Group {
            name: Some(format!("P{index}")),
            size: Size::Exactly(1),
            code: emitter.code,
        });
    }
    let stores = threads.iter().map(|it| it.code.iter().filter(|it| it.buffers_a_write()).count());
    Ok(Lowered {
        threads: Threads { shared, groups, ..Threads::default() },
        stores: stores.max().unwrap_or(0),
        has_a_loop: threads.iter().any(|it| (0..it.code.len()).any(|at| it.repeats(at))),
        cells,
        stand_in,
        may_stray,
        may_overflow,
    })
}

fn thread<'s>(
    checker: &Checker,
    sizes: &Sizes,
    index: usize,
    code: Vec<Instruction<'s>>,
) -> Thread<'s> {
    // The flags start clear, as after a positive result.
    let (mut frame, mut start) = (Frame(Vec::new()), vec![Some(1); FLAGS.end]);
    for location in checker.starts.keys() {
        if let Location::Register(owner, register) = location
            && *owner == index
        {
            let storage = sizes.storage(checker, location);
            frame.0.push((register.clone(), storage.bits));
            start.push(Some(storage.held(storage.start)));
        }
    }
    Thread::new(code, frame, start)
}

/// The cells that the operand `text` can lead to.
fn reached<'a, 's>(
    situations: &'a Situations,
    text: &'s str,
) -> Result<Vec<&'a Location>, Fault<'s>> {
    let cells = situations
        .keys()
        .filter_map(|it| if let Target::Cell(cell, _) = it { Some(cell) } else { None });
    match Vec::from_iter(cells) {
        _ if situations.contains_key(&Target::Inside) => {
            Err(mixed_size(text, "can be at an offset in its location"))
        }
        cells if cells.is_empty() && !situations.is_empty() => Err(Fault::new(
            text,
            format!("{} is never the address of a location", quote(text)),
        )
        .with_help(
            "name the location itself, or start a register with its address, as in `0:ESI=x;`",
        )),
        cells => Ok(cells),
    }
}

fn stand_in(values: &Values, starts: impl Iterator<Item = i64>) -> StandIn {
    let words: BTreeSet<_> = starts.chain(values.lowest.iter().copied()).collect();
    StandIn((i64::MIN..).find(|it| !words.contains(it)).filter(|&it| it != i64::MIN))
}
