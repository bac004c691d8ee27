//! Plays a script on the machine, as far as the machine will follow it, and offers the next moves.

use super::advance;
use super::execution::Execution;
use super::frames::{Narrator, landing_label};
use super::script::{self, read_move, read_setting, setting, write_move};
use super::threads::Troupe;
use crate::explain::prose::number;
use crate::explain::source::Source;
use crate::explain::view::{Buffering, Offer, OpenCell, Playback, Remark, Script, Setting};
use crate::explain::voice::Voice;
use crate::machine::{Choice, Machine, Move, Refusal, Replay, Run, State};
use crate::model::{MemoryModel, Sort, Value};
use crate::text::Span;

/// The most moves that are played, and the most cells in all their frames together.
const MAX_MOVES: usize = 2_000;
const MAX_CELLS: usize = 500_000;

fn plain_refusal(message: String) -> Refusal {
    Refusal { step: None, message, span: Span::default() }
}

fn start_with(machine: &Machine, settings: &[Setting]) -> Result<Run, Refusal> {
    let picks: Result<Vec<_>, _> = settings.iter().map(|it| read_setting(machine, it)).collect();
    machine.start(&picks.map_err(plain_refusal)?)
}

/// A start that is refused gives way to the nearest one that is not. The first setting is the one
/// that the user has just made, so the others yield to it.
fn start(machine: &Machine, script: &Script) -> Result<(Run, Option<Refusal>), Refusal> {
    let refusal = match start_with(machine, &script.initial) {
        Ok(run) => return Ok((run, None)),
        Err(refusal) => refusal,
    };
    let (newest, others) = script.initial.split_at(script.initial.len().min(1));
    match start_with(machine, newest) {
        Ok(run) if script.moves.is_empty() => Ok((run, None)),
        _ => Ok((start_with(machine, others).or_else(|_| machine.start(&[]))?, Some(refusal))),
    }
}

fn follow(machine: &Machine, script: &Script) -> Result<(Run, Replay, Option<Refusal>), Refusal> {
    let (mut run, mut refusal) = start(machine, script)?;
    for written in &script.moves {
        if refusal.is_some() {
            break;
        }
        match read_move(machine, written) {
            Ok(next) => run.moves.push(next),
            Err(message) => refusal = Some(plain_refusal(message)),
        }
    }
    let replay = machine.follow(&run).or_else(|stuck| {
        run.moves.truncate(stuck.step.unwrap_or(0));
        refusal = Some(stuck);
        machine.follow(&run)
    })?;
    Ok((run, replay, refusal))
}

fn open_cell(machine: &Machine, choice: &Choice, value: Value) -> OpenCell {
    let text = |value: &Value| setting(machine, &(choice.cell, *value)).value;
    let unlisted = (!choice.candidates.contains(&value)).then_some(&value);
    let options = match machine.model.vars[choice.cell.var].sort {
        Sort::Int | Sort::Real => Vec::new(),
        _ => choice.candidates.iter().chain(unlisted).map(text).collect(),
    };
    OpenCell { cell: machine.cell_text(choice.cell), value: text(&value), options }
}

fn open_cells(machine: &Machine, start: &State) -> Vec<OpenCell> {
    let cell = |it: &Choice| open_cell(machine, it, machine.view(start, None, it.cell));
    machine.open_cells().iter().map(cell).collect()
}

fn firings(source: &Source, machine: &Machine, state: &State) -> Vec<Offer> {
    let firings = machine.offers(state).into_iter().map(|offer| Offer {
        label: machine.firing_text(&offer.firing),
        actor: machine.actor(&offer.firing).or(offer.firing.processes.first().copied()).map(number),
        picks: offer.choices.iter().map(|it| open_cell(machine, it, it.candidates[0])).collect(),
        obstacle: offer.refusal.map(|it| source.refusal(&it)),
        action: write_move(machine, &Move::Fire(offer.firing)),
    });
    firings.collect()
}

fn landings(voice: &Voice, machine: &Machine, state: &State) -> Vec<Offer> {
    let landings = machine.layout.each_process().flat_map(|owner| {
        state.buffer(owner).iter().enumerate().map(move |(entry, waiting)| {
            let label = landing_label(voice, owner, &waiting.writes);
            let obstacle = (!machine.may_land(state, owner, entry)).then(|| Remark {
                text: format!(
                    "{label} must wait behind {} of {}.",
                    match state.buffer(owner)[..entry].iter().any(|it| it.is_fenced) {
                        true => "a store fence",
                        false => "an older write",
                    },
                    voice.process(owner)
                ),
                range: None,
            });
            let action = write_move(machine, &Move::Land { process: owner, entry });
            Offer { label, actor: Some(number(owner)), action, picks: Vec::new(), obstacle }
        })
    });
    landings.collect()
}

pub fn play(source: &Source, memory: MemoryModel, script: &Script) -> Result<Playback, String> {
    let model = &source.model;
    let fixed = model.number_procs;
    let legend = source.legend();
    let sizes = legend.map(|it| advance::sizes(it, script)).transpose()?;
    let processes = sizes.as_ref().map(|it| it.iter().sum()).or(fixed).unwrap_or(script.processes);
    let machine = Machine::checked(model, memory, processes).map_err(|refusal| refusal.message)?;
    let moves = script.moves.len();
    if moves > MAX_MOVES || (moves + 1) * machine.layout.cells().len() > MAX_CELLS {
        return Err(format!(
            "It is too large to draw: the limits are {MAX_MOVES} moves, and {MAX_CELLS} cells in \
             all its states together."
        ));
    }
    let followed = match legend.zip(sizes) {
        None => follow(&machine, script),
        Some((legend, sizes)) => {
            let limit = MAX_MOVES.min(MAX_CELLS / machine.layout.cells().len());
            advance::read(legend, &machine, &sizes, script, limit)
                .and_then(|(run, refusal)| Ok((machine.follow(&run)?, run, refusal)))
                .map(|(replay, run, refusal)| (run, replay, refusal))
        }
    };
    let (run, replay, refusal) = followed.map_err(|refusal| refusal.message)?;

    let (machine, voice) = (&machine, &Voice::of_run(model, legend, &run));
    let execution = Execution::of(voice, machine, &run, &replay);
    let narrator =
        Narrator { source, voice, machine, run: &run, replay: &replay, execution: &execution };
    let frames = (0..replay.states.len()).map(|moves| narrator.frame(moves)).collect();
    let last = &replay.states[run.moves.len()];
    let (blocks, open, steps) = match Troupe::of(source, voice, machine, &run) {
        Some(troupe) => (troupe.blocks(), Vec::new(), troupe.offers(last)),
        None => {
            (Vec::new(), open_cells(machine, &replay.states[0]), firings(source, machine, last))
        }
    };
    Ok(Playback {
        script: script::of(source, &run),
        frames,
        open,
        offers: [steps, landings(voice, machine, last)].concat(),
        refusal: refusal.map(|it| source.remark(it.message, it.span)),
        blocks,
        fixed,
        buffering: match memory {
            MemoryModel::Tso if model.is_weak() => Buffering::PerProcess,
            MemoryModel::Pso if model.is_weak() => Buffering::PerCell,
            _ => Buffering::None,
        },
        graph: execution.graph,
    })
}
