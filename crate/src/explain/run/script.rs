//! A run written with names instead of indices, so that a link can keep it.
//!
//! Invariant: a script is not trusted. Whatever it names that the model lacks is an error.

use super::advance;
use crate::explain::prose::number;
use crate::explain::source::Source;
use crate::explain::view::{Script, ScriptMove, Setting};
use crate::explain::voice::Voice;
use crate::machine::{Firing, Machine, Move, Run};
use crate::model::{
    Cell, Identifier, MemoryModel, Model, Process, Rational, Sort, TransitionId, Value,
};
use crate::text::quote;

/// Which of the transitions with its name this one is.
pub fn namesake(model: &Model, transition: TransitionId) -> usize {
    let name = &model.transitions[transition].name;
    model.transitions[..transition].iter().filter(|it| it.name == *name).count()
}

pub fn transition_named(model: &Model, name: &str, namesake: usize) -> Result<usize, String> {
    (0..model.transitions.len())
        .filter(|&it| model.transitions[it].name == name)
        .nth(namesake)
        .ok_or_else(|| format!("The model has no transition {}.", quote(name)))
}

pub fn process_numbered(number: usize) -> Result<Process, String> {
    Process::try_from(number.wrapping_sub(1)).map_err(|_| format!("There is no process #{number}."))
}

pub fn setting(machine: &Machine, &(cell, value): &(Cell, Value)) -> Setting {
    let value = machine.value_text(machine.model.vars[cell.var].sort, value);
    Setting { cell: machine.cell_text(cell), value }
}

pub fn write_move(machine: &Machine, written: &Move) -> ScriptMove {
    match written {
        Move::Fire(Firing { transition, processes, choices }) => ScriptMove::Fire {
            transition: machine.model.transitions[*transition].name.clone(),
            namesake: namesake(machine.model, *transition),
            processes: processes.iter().copied().map(number).collect(),
            picks: choices.iter().map(|it| setting(machine, it)).collect(),
        },
        &Move::Land { process, entry } => ScriptMove::Land { flush: number(process), entry },
    }
}

pub fn write(model: &Model, run: &Run) -> Script {
    // The machine only lends its words, which are the same under every memory model.
    let machine = &Machine::new(model, MemoryModel::Sc, run.processes);
    Script {
        processes: run.processes,
        initial: run.initial.iter().map(|it| setting(machine, it)).collect(),
        moves: run.moves.iter().map(|it| write_move(machine, it)).collect(),
        blocks: None,
    }
}

/// A run of the source, as its language has it in links.
pub fn of(source: &Source, run: &Run) -> Script {
    match source.legend() {
        Some(legend) => advance::write(legend, run),
        None => write(&source.model, run),
    }
}

/// Each move in a few words.
pub fn told(source: &Source, run: &Run) -> Vec<String> {
    let voice = Voice::of_run(&source.model, source.legend(), run);
    let told = |next: &Move| match next {
        Move::Fire(firing) => voice.firing(firing.transition, &firing.processes),
        Move::Land { process, .. } => format!("{}’s write lands", voice.process(*process)),
    };
    run.moves.iter().map(told).collect()
}

/// `-3`, `0.25` or `1/3`.
fn read_number(text: &str) -> Option<Rational> {
    let (numerator, denominator): (i64, i64) = match (text.split_once('/'), text.split_once('.')) {
        (Some((above, below)), _) => (above.parse().ok()?, below.parse().ok()?),
        (_, Some((whole, fraction))) => (
            format!("{whole}{fraction}").parse().ok()?,
            10_i64.checked_pow(fraction.len().try_into().ok()?)?,
        ),
        _ => (text.parse().ok()?, 1),
    };
    (denominator > 0 && numerator != i64::MIN).then(|| Rational::new(numerator, denominator))
}

/// The inverse of [`Machine::value_text`].
fn read_value(model: &Model, sort: Sort, text: &str) -> Option<Value> {
    Some(match sort {
        Sort::Enum(of) => {
            let index = model.types[of].constructors.iter().position(|it| it == text)?;
            Value::Constructor(index.try_into().ok()?)
        }
        Sort::Abstract(of) => {
            let ordinal: u32 = text.strip_prefix(&model.types[of].name)?.parse().ok()?;
            Value::Abstract(ordinal.checked_sub(1)?)
        }
        Sort::Proc => {
            let (gap, offset) = match text.strip_prefix('#') {
                Some(number) => (number, "0"),
                None => text.strip_prefix("outsider ")?.split_once('.')?,
            };
            let (gap, offset): (i16, i16) = (gap.parse().ok()?, offset.parse().ok()?);
            Value::Proc(Identifier(i32::from(gap) * Identifier::GAP + i32::from(offset)))
        }
        Sort::Int | Sort::Real => Value::Number(read_number(text)?),
    })
}

pub fn read_setting(machine: &Machine, setting: &Setting) -> Result<(Cell, Value), String> {
    let Setting { cell: name, value: text } = setting;
    let named = |cell: &Cell| {
        name.starts_with(&machine.model.vars[cell.var].name) && machine.cell_text(*cell) == *name
    };
    let cell = (machine.layout.cells().iter().copied().find(named))
        .ok_or_else(|| format!("The model has no cell {}.", quote(name)))?;
    let value = read_value(machine.model, machine.model.vars[cell.var].sort, text)
        .ok_or_else(|| format!("{name} cannot hold {}.", quote(text)))?;
    Ok((cell, value))
}

pub fn read_move(machine: &Machine, written: &ScriptMove) -> Result<Move, String> {
    Ok(match written {
        ScriptMove::Fire { transition, namesake, processes, picks } => Move::Fire(Firing {
            transition: transition_named(machine.model, transition, *namesake)?,
            processes: processes.iter().copied().map(process_numbered).collect::<Result<_, _>>()?,
            choices: picks.iter().map(|it| read_setting(machine, it)).collect::<Result<_, _>>()?,
        }),
        &ScriptMove::Land { flush, entry } => {
            Move::Land { process: process_numbered(flush)?, entry }
        }
        ScriptMove::Advance { .. } => return Err("The run is of a program, not of a model.".into()),
    })
}
