//! The final states of a litmus test under each memory model, side by side.

use indexmap::IndexMap;

use super::run::script;
use super::source::first_error;
use super::view::{LitmusColumn, LitmusRow, LitmusTable, LitmusWitness};
use crate::languages::cub;
use crate::languages::litmus::{FinalState, Outcomes, Test};
use crate::model::MemoryModel;

const MEMORIES: [MemoryModel; 3] = [MemoryModel::Sc, MemoryModel::Tso, MemoryModel::Pso];
/// How many states are explored between two looks at the clock.
const SLICE: usize = 500;

pub struct Comparison {
    test: Test,
    /// One for each of [`MEMORIES`].
    outcomes: Vec<Outcomes>,
}

impl Comparison {
    pub fn new(text: &str) -> Result<Comparison, String> {
        let refuse = |errors: Vec<_>| first_error(text, &errors);
        let test = Test::parse(text).map_err(refuse)?;
        let outcomes: Result<_, _> = MEMORIES.iter().map(|&it| Outcomes::new(&test, it)).collect();
        Ok(Comparison { outcomes: outcomes.map_err(refuse)?, test })
    }

    /// Explores a little, and tells whether there is more.
    pub fn step(&mut self) -> bool {
        !self.outcomes.iter_mut().all(|it| it.advance(SLICE))
    }

    fn states(&self) -> Vec<&FinalState> {
        let mut states: Vec<_> = self.outcomes.iter().flat_map(Outcomes::states).collect();
        states.sort();
        states.dedup();
        states
    }

    pub fn table(&self) -> LitmusTable {
        let column = |(&memory, own): (&MemoryModel, &Outcomes)| LitmusColumn {
            memory,
            observation: own.observation().map(|it| format!("{it:?}").to_lowercase()),
            complete: own.incomplete().is_none(),
        };
        let row = |state: &FinalState| LitmusRow {
            state: self.test.state_text(state),
            satisfies: self.test.satisfies(state),
            allowed: self.outcomes.iter().map(|it| it.allows(state)).collect(),
        };
        LitmusTable {
            name: self.test.name.clone(),
            condition: self.test.condition_text(),
            columns: MEMORIES.iter().zip(&self.outcomes).map(column).collect(),
            rows: self.states().into_iter().map(row).collect(),
            warnings: self.warnings(),
        }
    }

    /// One that not all the memory models give says which do.
    fn warnings(&self) -> Vec<String> {
        let mut under: IndexMap<String, Vec<String>> = IndexMap::new();
        for (memory, own) in MEMORIES.iter().zip(&self.outcomes) {
            own.all_warnings()
                .into_iter()
                .for_each(|it| under.entry(it).or_default().push(memory.to_string()));
        }
        let placed =
            |(warning, memories): (String, Vec<String>)| match memories.len() == MEMORIES.len() {
                true => warning,
                false => format!("Under {}: {warning}", memories.join(" and ")),
            };
        under.into_iter().map(placed).collect()
    }

    pub fn witness(&mut self, row: usize, memory: MemoryModel) -> Result<LitmusWitness, String> {
        let state =
            &self.states().into_iter().nth(row).ok_or("The test has no such final state.")?.clone();
        let source = self.test.model_text_for(state).map_err(|errors| first_error("", &errors))?;
        let model = cub::load(&source).map_err(|errors| first_error(&source, &errors))?;
        let own = MEMORIES.iter().zip(&mut self.outcomes).find(|it| *it.0 == memory);
        let run = own.and_then(|it| it.1.run_to(state)).map(|run| script::write(&model, &run));
        Ok(LitmusWitness { source, run })
    }
}
