//! Explored states, reduced to what an `unsafe` formula on a few processes can ask of them.

use std::ops::Range;

use smallvec::SmallVec;

use crate::machine::{Bounds, Exploration, Machine, UNDECIDED};
use crate::model::{Cell, Identifier, MemoryModel, Model, Sort, Value, print};

/// The states expanded in one exploration.
const STATES: usize = 500;

/// The answer to each question in one state, as an index into [`Questions::values`]. It is `None`
/// where the answer may be anything. Those about `PC` come first.
pub type Answers = SmallVec<[Option<u8>; 24]>;

/// The value of a cell, as a process sees it.
#[derive(Clone)]
struct Question {
    text: String,
    cell: Cell,
    sort: Sort,
    viewer: Option<usize>,
    /// Values of an abstract type have no names, so ask if it is that of this earlier question.
    compared_with: Option<usize>,
}

pub struct Questions<'a> {
    model: &'a Model,
    /// What the formula calls the first few processes.
    pub names: &'a [&'a str],
    all: Vec<Question>,
    /// Each answer that has been given.
    values: Vec<Value>,
}

impl<'a> Questions<'a> {
    pub fn new(model: &'a Model, names: &'a [&'a str], viewers: Range<usize>) -> Self {
        let mut all: Vec<Question> = Vec::new();
        for &cell in Machine::new(model, MemoryModel::Sc, names.len()).layout.cells() {
            let var = &model.vars[cell.var];
            let indices: Vec<_> =
                cell.indices[..var.arity].iter().map(|&it| names[usize::from(it)]).collect();
            let indices = if indices.is_empty() {
                String::new()
            } else {
                format!("[{}]", indices.join(", "))
            };
            for viewer in if var.weak { viewers.clone().map(Some).collect() } else { vec![None] } {
                let view = viewer.map_or(String::new(), |it| format!("{}@", names[it]));
                let text = format!("{view}{}{indices}", var.name);
                let compared_with = matches!(var.sort, Sort::Abstract(_))
                    .then(|| all.iter().rposition(|it| it.sort == var.sort).unwrap_or(all.len()));
                all.push(Question { text, cell, sort: var.sort, viewer, compared_with });
            }
        }
        Questions { model, names, all, values: Vec::new() }
    }

    /// The process that a question says most about.
    pub fn owner(&self, question: usize) -> usize {
        let Question { viewer, cell, .. } = self.all[question];
        viewer.unwrap_or(cell.indices[0].into())
    }

    /// The answers of the states that an instance reaches, sorted, each once.
    pub fn ask(&mut self, model: &Model, memory: MemoryModel, processes: usize) -> Vec<Answers> {
        let bounds = Bounds { states: 2 * STATES, spare: 2, ..Bounds::default() };
        let mut exploration = Exploration::new(model, memory, processes, bounds);
        exploration.advance(STATES);
        let seen = |state: usize, question: &Question| {
            let position = exploration.layout().position(question.cell);
            let buffer = question.viewer.and_then(|viewer| exploration.buffers(state).get(viewer));
            let writes = buffer.into_iter().flat_map(|&it| exploration.entries(it)).flatten();
            let newest = writes.filter(|write| write.0 as usize == position).last();
            let code = newest.map_or(exploration.cells(state)[position], |write| write.1);
            (code != UNDECIDED).then(|| exploration.value(position, code))
        };
        let mut answer = |state, question: &Question| {
            let value = match (seen(state, question)?, question.compared_with) {
                (value, Some(other)) => {
                    Value::Constructor((Some(value) == seen(state, &self.all[other])).into())
                }
                // A formula cannot tell apart the identifiers that it does not name.
                (Value::Proc(id), _) if id.process(self.names.len()).is_none() => {
                    Value::Proc(Identifier(0))
                }
                (value, _) => value,
            };
            let index = self.values.iter().position(|&it| it == value).unwrap_or_else(|| {
                self.values.push(value);
                self.values.len() - 1
            });
            u8::try_from(index).ok()
        };
        let mut states: Vec<Answers> = (0..exploration.len())
            .map(|state| self.all.iter().map(|it| answer(state, it)).collect())
            .collect();
        states.sort_unstable();
        states.dedup();
        states
    }

    /// A literal for each answer that is given.
    pub fn literals(&self, answers: &Answers) -> Vec<String> {
        let literal = |(question, answer): (&Question, &Option<u8>)| {
            Some(self.literal(question, self.values[usize::from((*answer)?)]))
        };
        self.all.iter().zip(answers).filter_map(literal).collect()
    }

    fn literal(
        &self,
        Question { text, sort, compared_with, .. }: &Question,
        answer: Value,
    ) -> String {
        if let Some(other) = *compared_with {
            let operator = if answer == Value::Constructor(0) { "<>" } else { "=" };
            return format!("{text} {operator} {}", self.all[other].text);
        }
        match (answer, *sort) {
            (Value::Constructor(index), Sort::Enum(of)) => {
                format!("{text} = {}", self.model.types[of].constructors[index as usize])
            }
            (Value::Number(number), _) => format!("{text} = {}", print::number(number, *sort)),
            (Value::Proc(id), _) => match id.process(self.names.len()) {
                Some(process) => format!("{text} = {}", self.names[usize::from(process)]),
                None => Vec::from_iter(self.names.iter().map(|it| format!("{text} <> {it}")))
                    .join(" && "),
            },
            _ => unreachable!("a value has its cell's sort"),
        }
    }
}
