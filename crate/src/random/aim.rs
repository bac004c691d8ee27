//! Choosing an `unsafe` formula that is hard to get right.
//!
//! A blind formula is nearly always trivially reachable or trivially not. So take a state that a
//! weaker memory model reaches and a stronger one does not, or one that none reaches though its
//! parts are reached, and drop its literals for as long as it stays out of reach.

use rustc_hash::FxHashSet;

use super::draft::Block;
use super::pieces::{Pieces, Place, Scope};
use crate::machine::{Bounds, Code, Exploration, UNDECIDED};
use crate::model::{Cell, Identifier, MemoryModel, Model, Sort, Value, print};

/// The states expanded under each memory model.
const STATES: usize = 700;
/// How many states are tried for one that is out of reach.
const TRIES: usize = 30;

/// A cell, as a process sees it.
#[derive(Clone)]
struct Probe {
    text: String,
    sort: Sort,
    position: usize,
    viewer: Option<usize>,
    /// The process that it says most about.
    owner: usize,
}

/// Something to ask of a state.
enum Question {
    Value(Probe),
    /// Values of an abstract type have no names, and can only be compared.
    Same(Probe, Probe),
}

/// The answer to each question in one state. `None` where it may be anything.
type Answers = Vec<Option<Value>>;

/// What a formula is to be.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    /// Out of reach under the first memory model, but not under the second.
    Separating(MemoryModel, MemoryModel),
    /// Out of reach under all, though made of parts that are reached.
    NearMiss,
}

fn questions(model: &Model, exploration: &Exploration, names: &[&str]) -> Vec<Question> {
    let mut probes = Vec::new();
    for (position, &Cell { var, indices }) in exploration.layout().cells().iter().enumerate() {
        let var = &model.vars[var];
        let indices: Vec<_> = indices[..var.arity].iter().map(|&it| usize::from(it)).collect();
        if indices.iter().any(|&it| it >= names.len()) {
            continue;
        }
        let named: Vec<_> = indices.iter().map(|&it| names[it]).collect();
        let text = if var.arity == 0 {
            var.name.clone()
        } else {
            format!("{}[{}]", var.name, named.join(", "))
        };
        let probe = Probe {
            text,
            sort: var.sort,
            position,
            viewer: None,
            owner: *indices.first().unwrap_or(&0),
        };
        if !var.weak {
            probes.push(probe);
            continue;
        }
        for (owner, name) in names.iter().enumerate() {
            let text = format!("{name}@{}", probe.text);
            probes.push(Probe { text, viewer: Some(owner), owner, ..probe.clone() });
        }
    }
    let question = |(at, probe): (usize, &Probe)| match probe.sort {
        Sort::Abstract(_) => {
            let earlier = probes[..at].iter().rfind(|it| it.sort == probe.sort)?;
            Some(Question::Same(earlier.clone(), probe.clone()))
        }
        _ => Some(Question::Value(probe.clone())),
    };
    probes.iter().enumerate().filter_map(question).collect()
}

fn answers(exploration: &Exploration, questions: &[Question], named: usize) -> Vec<Answers> {
    let code = |state: usize, probe: &Probe| {
        let buffer = probe.viewer.and_then(|viewer| exploration.buffers(state).get(viewer));
        let writes = buffer.into_iter().flat_map(|&buffer| exploration.entries(buffer)).flatten();
        let newest = writes.filter(|write| write.0 as usize == probe.position).last();
        Some(newest.map_or(exploration.cells(state)[probe.position], |write| write.1))
            .filter(|&it| it != UNDECIDED)
    };
    let answer = |state, question: &Question| -> Option<Value> {
        Some(match question {
            Question::Value(probe) => {
                match exploration.value(probe.position, code(state, probe)?) {
                    // A formula cannot tell apart the identifiers that it does not name.
                    Value::Proc(id) if id.process(named).is_none() => Value::Proc(Identifier(0)),
                    value => value,
                }
            }
            Question::Same(left, right) => {
                let codes: [Code; 2] = [code(state, left)?, code(state, right)?];
                Value::Constructor((codes[0] == codes[1]).into())
            }
        })
    };
    (0..exploration.len())
        .map(|state| questions.iter().map(|it| answer(state, it)).collect())
        .collect()
}

fn reaches(states: &[Answers], target: &Answers) -> bool {
    let asked: Vec<_> = (0..target.len()).filter(|&at| target[at].is_some()).collect();
    states
        .iter()
        .any(|state| asked.iter().all(|&at| state[at].is_none() || state[at] == target[at]))
}

impl Question {
    fn probe(&self) -> &Probe {
        let (Question::Value(probe) | Question::Same(_, probe)) = self;
        probe
    }

    fn literal(&self, answer: Value, model: &Model, names: &[&str]) -> String {
        let Probe { text, sort, .. } = self.probe();
        match (self, answer, *sort) {
            (Question::Same(other, _), Value::Constructor(0), _) => {
                format!("{text} <> {}", other.text)
            }
            (Question::Same(other, _), ..) => format!("{text} = {}", other.text),
            (_, Value::Constructor(index), Sort::Enum(of)) => {
                format!("{text} = {}", model.types[of].constructors[index as usize])
            }
            (_, Value::Number(number), _) => format!("{text} = {}", print::number(number, *sort)),
            (_, Value::Proc(id), _) => match id.process(names.len()) {
                Some(process) => format!("{text} = {}", names[usize::from(process)]),
                None => names
                    .iter()
                    .map(|name| format!("{text} <> {name}"))
                    .collect::<Vec<_>>()
                    .join(" && "),
            },
            _ => unreachable!("a value has its cell's sort"),
        }
    }
}

impl Pieces {
    /// An `unsafe` on this many processes, if the program has one that meets the goal.
    pub fn aim(&mut self, model: &Model, processes: usize, goal: Goal) -> Option<Block> {
        let named = self.number_procs.is_some() && self.chance(60);
        let names = &if named { ["#1", "#2", "#3"] } else { ["p", "q", "r"] }[..processes];
        let explore = |memory, processes| {
            let bounds = Bounds { states: 3 * STATES, spare: 2, ..Bounds::default() };
            let mut exploration = Exploration::new(model, memory, processes, bounds);
            exploration.advance(STATES);
            let questions = questions(model, &exploration, names);
            (answers(&exploration, &questions, names.len()), questions)
        };
        let (stronger, weaker) = match goal {
            Goal::Separating(stronger, weaker) => model.is_weak().then_some((stronger, weaker))?,
            Goal::NearMiss => (MemoryModel::Pso, MemoryModel::Pso),
        };
        let (reached, questions) = explore(weaker, processes);
        let mut against =
            if stronger == weaker { reached.clone() } else { explore(stronger, processes).0 };
        if self.number_procs.is_none() {
            // What one more process makes reachable is no near miss.
            against.extend(explore(stronger, processes + 1).0);
        }

        let target = self.target(&reached, &against, &questions, goal)?;
        let literal =
            |(question, answer): (&Question, _)| Some(question.literal(answer?, model, names));
        let mut conjuncts: Vec<_> = questions.iter().zip(target).filter_map(literal).collect();
        if conjuncts.is_empty() || self.chance(8) {
            let scope = Scope { place: Place::Property, processes: names.to_vec() };
            conjuncts.push(self.formula(&scope, 2));
        }
        let text = conjuncts.join(" ");
        let used =
            |name: &&str| text.split(|c: char| !c.is_alphanumeric()).any(|word| word == *name);
        let params: Vec<_> = names.iter().copied().filter(used).collect();
        Some(Block {
            head: format!("unsafe ({})", params.join(" ")),
            conjuncts,
            updates: Vec::new(),
        })
    }

    /// As few answers as keep a state, real or spliced, out of `against`.
    fn target(
        &mut self,
        reached: &[Answers],
        against: &[Answers],
        questions: &[Question],
        goal: Goal,
    ) -> Option<Answers> {
        // Two views of one instant separate the models too easily, so often leave views out.
        let views = self.pick(&[None, None, None, Some(0), Some(0), Some(1), Some(usize::MAX)]);
        let shown = |state: &Answers| -> Answers {
            let visible = |it: &Question| {
                it.probe()
                    .viewer
                    .is_none_or(|viewer| views == Some(viewer) || views == Some(usize::MAX))
            };
            state
                .iter()
                .zip(questions)
                .map(|(answer, question)| answer.filter(|_| visible(question)))
                .collect()
        };

        let known: FxHashSet<_> = against.iter().map(shown).collect();
        let mut targets: Vec<_> = match goal {
            Goal::NearMiss if !reached.is_empty() => {
                (0..TRIES).map(|_| shown(&self.splice(reached, questions))).collect()
            }
            _ => reached.iter().map(shown).collect(),
        };
        targets.retain(|it| !known.contains(it));
        self.rng.shuffle(&mut targets);
        let mut target = targets.into_iter().take(TRIES).find(|it| !reaches(against, it))?;

        let mut order: Vec<_> = (0..target.len()).filter(|&at| target[at].is_some()).collect();
        self.rng.shuffle(&mut order);
        order.retain(|&at| {
            let answer = target[at].take();
            let needed = reaches(against, &target);
            target[at] = answer.filter(|_| needed);
            needed
        });
        // One literal fewer is reachable, but only just.
        if order.len() > 1 && self.chance(20) {
            target[self.pick(&order)] = None;
        }
        Some(target)
    }

    /// A late state, with a process's part or one answer taken from another that has the same `PC`s.
    fn splice(&mut self, states: &[Answers], questions: &[Question]) -> Answers {
        let mut state = states[self.rng.usize(states.len() / 2..states.len())].clone();
        let counters = questions.iter().take_while(|it| it.probe().text.starts_with("PC")).count();
        let loose = self.chance(35);
        let alike: Vec<_> =
            states.iter().filter(|it| loose || it[..counters] == state[..counters]).collect();
        let donor = self.pick(&alike);
        let (owner, by_owner) = (self.rng.usize(..counters), self.rng.bool());
        for (at, question) in questions.iter().enumerate() {
            if if by_owner { question.probe().owner == owner } else { self.rng.bool() } {
                state[at] = donor[at];
            }
        }
        state
    }
}
