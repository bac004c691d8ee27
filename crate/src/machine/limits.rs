//! Which instances the machine will run.
//!
//! Invariant: in an instance that it accepts, one state and one test of a formula take bounded
//! memory and time.

use super::candidates::formulas;
use super::start::{conjuncts, parameters_used};
use super::{MAX_CELLS, Machine, Refusal};
use crate::model::{Formula, MAX_PROCESSES, MemoryModel, Model};
use crate::text::Span;

/// The most literals that `init` may have once it is written out for every process.
const INIT_LITERALS: usize = 200_000;
/// The same for one instance of any other formula, which is never held in memory.
const LITERALS: usize = 2_000_000;

impl<'m> Machine<'m> {
    /// Refuses a number of processes that the model does not allow, or that makes it too large.
    pub fn checked(
        model: &'m Model,
        memory: MemoryModel,
        processes: usize,
    ) -> Result<Self, Refusal> {
        let message = match model.number_procs {
            Some(fixed) if fixed != processes => {
                format!("The model has exactly {fixed} processes, not {processes}.")
            }
            _ if !(1..=MAX_PROCESSES).contains(&processes) => {
                format!("A run has from 1 to {MAX_PROCESSES} processes, not {processes}.")
            }
            _ => match Machine::new(model, memory, processes) {
                machine if machine.fits() => return Ok(machine),
                _ => format!("With {processes} processes, the model is too large for the machine."),
            },
        };
        Err(Refusal::new(message, Span::default()))
    }

    pub(super) fn fits(&self) -> bool {
        let (init, processes) = (&self.model.init, self.layout.processes);
        let written_out = |conjunct| {
            let instances = processes.saturating_pow(parameters_used(init, conjunct).len() as u32);
            instances.saturating_mul(literals(conjunct, processes))
        };
        self.layout.cells().len() <= MAX_CELLS
            && conjuncts(init).iter().map(written_out).fold(0, usize::saturating_add)
                <= INIT_LITERALS
            && formulas(self.model).all(|formula| literals(formula, processes) <= LITERALS)
    }
}

fn literals(formula: &Formula, processes: usize) -> usize {
    match formula {
        Formula::And(parts) | Formula::Or(parts) => {
            parts.iter().map(|part| literals(part, processes)).fold(0, usize::saturating_add)
        }
        Formula::Forall(inner) | Formula::Exists(inner) => {
            processes.saturating_mul(literals(&inner.body, processes))
        }
        Formula::Const(_) | Formula::Compare(_) | Formula::Fence(_) => 1,
    }
}
