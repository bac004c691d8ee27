//! What to do about a cube that the claims do not rule out.
//!
//! If some view of it matches no row, that view has a lemma. If not, the rows that match each view
//! may all agree on more than the cube says, and those hints together may leave a view with no row.
//! The cube is then split on the hint that did it. Small views are tried first, in both ways, since
//! their lemmas serve more cubes. Failing all that, the cube is split on anything still open.

use super::feature::Feature;
use super::simplest::simplest;
use super::table::Demand;
use super::view::{Reading, View};
use super::{Miner, Pattern};
use crate::memory::{Cube, PendingEvent, Point};
use crate::search::lemmas::known::{Known, Uses};
use crate::search::lemmas::locals::Locals;
use crate::search::lemmas::{Lemma, narrow};
use crate::solver::{Entailment, Fact, Literal, Truth};

/// A lemma is short if it has no more demands than this, beyond one for each process and event.
const SHORT: usize = 3;
/// How many times hints are drawn from hints.
const MAX_ROUNDS: usize = 6;
/// How many cases are tried in search of an example.
const MAX_SPLITS: usize = 60;

pub enum Advice {
    /// No explored state breaks this lemma, and it rules the cube out.
    Claim(Lemma, Pattern),
    Split(Literal),
    /// Every view of this part of the cube has been seen.
    Plausible(Cube),
}

/// A cube, and what is needed to judge it with hints added.
struct Question<'a> {
    cube: &'a Cube,
    others: &'a Locals,
    known: &'a Known,
    /// Each with the index of its table.
    views: Vec<(View, usize)>,
}

impl Miner {
    /// `hints` are those found for a cube that this one is a part of, and become those for its parts.
    pub fn advise(
        &mut self,
        cube: &Cube,
        others: &Locals,
        known: &Known,
        hints: &mut Vec<Literal>,
    ) -> Advice {
        let absences = *others != known.arrays.any() && !self.words.locals.is_empty();
        let mut views = View::all(&self.words, cube, absences).into_iter().peekable();
        let mut question = Question { cube, others, known, views: Vec::new() };
        let locals = self.words.locals.clone();
        let mut reading = Reading::new(cube, others, &known.arrays, &locals);
        let facts = Entailment::new(&cube.values);
        hints.retain(|it| facts.of(it) != Truth::True);
        let (mut hinted, mut best) = (cube.clone(), None);
        while let Some(size) = views.peek().map(View::size) {
            let mut patterns = Vec::new();
            while let Some(view) = views.next_if(|it| it.size() == size) {
                let Some(index) = self.table(&view.shape) else { continue };
                let table = &self.tables[index];
                let demands = reading.demands(&view, table);
                match table.find(&demands) {
                    Some(_) => question.views.push((view, index)),
                    None => {
                        patterns.push(Pattern { table: index, demands: simplest(table, &demands) })
                    }
                }
            }
            best = best.into_iter().chain(patterns).min_by_key(|it: &Pattern| it.demands.len());
            // A long lemma is mostly an accident of the states that happen to have been explored.
            if let Some(pattern) = best.take_if(|it| it.demands.len() <= size + SHORT) {
                return Advice::Claim(self.lemma(&pattern, &reading.occupied), pattern);
            }
            hinted = match self.settle(&question, hints) {
                Ok(hinted) => hinted,
                Err(harmless) => {
                    return self
                        .fatal_hint(&question, hints, harmless)
                        .map_or(Advice::Plausible(hinted), Advice::Split);
                }
            };
        }
        if let Some(pattern) = best {
            return Advice::Claim(self.lemma(&pattern, &reading.occupied), pattern);
        }
        self.open_literal(&question, &hinted).map_or(Advice::Plausible(hinted), Advice::Split)
    }

    /// A part of `cube` that settles every feature, and whose views of up to `processes` processes
    /// have all been seen. Each seed gives another.
    pub(super) fn example(
        &mut self,
        cube: &Cube,
        known: &Known,
        processes: usize,
        seed: u64,
    ) -> Option<Cube> {
        let views = View::all(&self.words, cube, false)
            .into_iter()
            .filter(|it| it.processes.len() <= processes);
        let views =
            views.filter_map(|view| self.table(&view.shape).map(|index| (view, index))).collect();
        let question = Question { cube, others: &known.arrays.any(), known, views };
        let (mut stack, mut random) = (vec![Vec::new()], fastrand::Rng::with_seed(seed));
        for _ in 0..MAX_SPLITS {
            let mut hints = stack.pop()?;
            let Ok(hinted) = self.settle(&question, &mut hints) else { continue };
            let Some(literal) = self.open_literal(&question, &hinted) else { return Some(hinted) };
            let mut sides = [literal.clone(), literal.negated().ok()?];
            sides.rotate_left(usize::from(seed > 0 && random.bool()));
            stack.extend(sides.map(|side| [&hints[..], &[side]].concat()));
        }
        None
    }

    /// Adds hints until there are no more, and returns the cube with them. If they leave a view with
    /// no row, fails with how many of them are known not to.
    fn settle(&self, question: &Question, hints: &mut Vec<Literal>) -> Result<Cube, usize> {
        let (mut harmless, mut round) = (0, 0);
        loop {
            let hinted = question.with(hints).ok_or(harmless)?;
            let more = self.hints(question, &hinted).ok_or(harmless)?;
            if more.is_empty() || round == MAX_ROUNDS {
                return Ok(hinted);
            }
            (harmless, round) = (hints.len(), round + 1);
            hints.extend(more);
        }
    }

    /// Takes out the first hint that leaves a view with no row, and drops those after it.
    fn fatal_hint(
        &self,
        question: &Question,
        hints: &mut Vec<Literal>,
        harmless: usize,
    ) -> Option<Literal> {
        let counts: Vec<usize> = (harmless + 1..hints.len()).collect();
        let is_harmless = |&count: &usize| {
            question.with(&hints[..count]).is_some_and(|it| self.is_seen(question, &it))
        };
        hints.truncate(harmless + 1 + counts.partition_point(is_harmless));
        hints.pop()
    }

    fn reading<'a>(&'a self, question: &Question, cube: &'a Cube) -> Reading<'a> {
        Reading::new(cube, question.others, &question.known.arrays, &self.words.locals)
    }

    fn is_seen(&self, question: &Question, cube: &Cube) -> bool {
        let mut reading = self.reading(question, cube);
        question.views.iter().all(|(view, index)| {
            let table = &self.tables[*index];
            table.find(&reading.demands(view, table)).is_some()
        })
    }

    /// What all the rows that match a view say and `cube` does not. `None` if a view has no row.
    fn hints(&self, question: &Question, cube: &Cube) -> Option<Vec<Literal>> {
        let (mut reading, mut hints) = (self.reading(question, cube), Vec::new());
        let facts = Entailment::new(&cube.values);
        for (view, index) in &question.views {
            let table = &self.tables[*index];
            let demands = reading.demands(view, table);
            let possible = table.features.iter().map(|&it| reading.possible(view.lift(it)));
            let open: Vec<Demand> =
                possible.enumerate().filter(|it| !it.1.is_power_of_two()).collect();
            for (&(at, possible), seen) in open.iter().zip(table.answers(&demands, &open)?) {
                let feature = view.lift(table.features[at]);
                for answers in
                    [feature.coarse(seen), seen].into_iter().filter(|it| possible & !it != 0)
                {
                    for hint in feature.literals(answers) {
                        if !hints.contains(&hint) && facts.of(&hint) != Truth::True {
                            hints.push(hint);
                        }
                    }
                }
            }
        }
        Some(hints)
    }

    /// A literal that is open in `cube`, on the most telling feature that has one.
    fn open_literal(&self, question: &Question, cube: &Cube) -> Option<Literal> {
        let mut reading = self.reading(question, cube);
        let features = question
            .views
            .iter()
            .flat_map(|(view, index)| self.tables[*index].features.iter().map(|&it| view.lift(it)));
        let facts = Entailment::new(&cube.values);
        let open = features.filter_map(|feature| {
            let possible = reading.possible(feature);
            let first = possible & possible.wrapping_neg();
            (first != possible).then_some(())?;
            let literal =
                feature.literals(first).into_iter().find(|it| facts.of(it) == Truth::Open)?;
            let is_asked =
                feature.slots().all(|it| it.is_process() || question.cube.values.mentions(it));
            Some(((!matches!(feature, Feature::Value(_)), !is_asked), literal))
        });
        // The prover takes the negation first, and a single answer is the quicker to judge.
        open.min_by_key(|it| it.0).and_then(|it| it.1.negated().ok())
    }

    /// The lemma that a pattern stands for. Its local states keep clear of `occupied`.
    fn lemma(&self, pattern: &Pattern, occupied: &Locals) -> Lemma {
        let table = &self.tables[pattern.table];
        let mut cube =
            Cube { processes: table.shape.processes, ..self.words.system.everything().cube };
        let is_stale = self.words.system.rules.delays_reads();
        for (&(process, cell), id) in table.shape.events.iter().zip(0..) {
            let is_older = id == 0 && table.shape.events.get(1) == Some(&(process, cell));
            let later = if is_stale {
                (1 << table.shape.events.len()) - (1 << id)
            } else {
                u64::from(is_older) << 1
            };
            cube.pending.events.push(PendingEvent {
                id,
                process,
                cell,
                later,
                issuer: None,
                origin: id.into(),
            });
            cube.pending.mark(Point::Next(process), u64::from(is_stale) << id);
        }
        let mut absent = Vec::new();
        for &(index, answers) in &pattern.demands as &[Demand] {
            match table.features[index] {
                Feature::Mark(point, id) => cube.pending.mark(point, id.map_or(0, |id| 1 << id)),
                Feature::Absent(local) => absent.push(&self.words.locals[local]),
                feature => feature.literals(answers).into_iter().for_each(|it| {
                    narrow(&mut cube, Fact::Literal(it));
                }),
            }
        }
        self.words.system.rules.forget(&mut cube);
        let unless = (!absent.is_empty()).then(|| {
            let rest = self.words.locals.iter().filter(|it| !absent.contains(it));
            Locals::around(
                &absent,
                &Locals(rest.chain(&occupied.0).cloned().collect()),
                &self.words.arrays,
            )
        });
        Lemma { cube, unless, is_mined: true }
    }
}

impl Question<'_> {
    /// The cube with these hints, unless that has no states.
    fn with(&self, hints: &[Literal]) -> Option<Cube> {
        let mut cube = self.cube.clone();
        hints.iter().try_for_each(|it| cube.values.add(Fact::Literal(it.clone()))).ok()?;
        cube.values.check().ok()?;
        self.known.count(&mut cube, self.others, &mut Uses::new()).then_some(cube)
    }
}
