//! From threads to a model that speaks in their words.
//!
//! Invariant: the model is what its text loads as, but for its names and spans, which are the
//! source's. So `fencepost translate` prints exactly what is checked.

use rustc_hash::FxHashMap;

use super::steps::{self, Automaton, Place};
use super::text::{COUNTER, NOBODY, Names, Needs, SIZE, Writer};
use super::{
    Block, Danger, GroupId, Held, Legend, Local, Phase, PlaceNote, Role, Shape, Site, Status,
    StepNote, Target, Term, Threads, Type, VarKind, VarNote, compile, ending,
};
use crate::languages::cub;
use crate::model::{Assigned, BOOL, Formula, Model, Process, Sort, VarId};
use crate::text::{Diagnostic, Lines, Span};

pub struct Translation {
    /// As `.cub`.
    pub text: String,
    pub model: Model,
    pub legend: Legend,
}

/// `source` is the text into which the spans of `threads` point.
pub fn translate(mut threads: Threads, source: &str) -> Result<Translation, Diagnostic> {
    compile(&mut threads, Target::Buffers);
    let ending = ending::arrange(&mut threads);
    settle_start_values(&mut threads)?;
    let automaton = |group| {
        let kept = ending.kept.iter().filter(|it| it.0 == group).map(|it| it.1);
        steps::automaton(&threads, group, &kept.collect::<Vec<_>>())
    };
    let automata = (0..threads.groups.len()).map(automaton).collect::<Result<Vec<_>, _>>()?;
    let (lines, needs) = (Lines::new(source), Needs::of(&threads, &automata, &ending));
    let names = Names::new(&threads, &automata, &lines, needs.everyone);
    let writer = Writer {
        threads: &threads,
        automata: &automata,
        ending: &ending,
        needs,
        names: &names,
        lines: &lines,
    };
    let (text, dangers) = writer.model();
    // Only a limit can refuse it, and its places are not places in the source.
    let mut model = cub::load(&text).map_err(|errors| {
        let message = format!("its model is too large to check: {}", errors[0].message);
        let start = threads.groups[0].code.span.start;
        Diagnostic::new(message, Span { start, end: start })
            .with_help("use fewer threads, calls and array cells, or smaller numbers")
    })?;
    let ids = model.vars.iter().enumerate().map(|(id, var)| (var.name.clone(), id)).collect();
    let reader = Reader { writer: &writer, ids };
    let mut legend = reader.legend(dangers, model.vars.len());
    reader.rename(&mut model, &mut legend);
    Ok(Translation { text, model, legend })
}

/// Writes the threads among the start values as the model holds them.
fn settle_start_values(threads: &mut Threads) -> Result<(), Diagnostic> {
    for id in 0..threads.shared.len() {
        let held = |part: &Term| match *part {
            Term::Nobody => Some(threads.default_value(Type::Thread)),
            Term::Member(it) => threads.total().map(|_| threads.thread(threads.members(it).start)),
            _ => None,
        };
        let shared = &threads.shared[id];
        let start: Result<_, _> = shared.start.iter().map(|it| it.replace(&held)).collect();
        let overflow = Diagnostic::new("a number here grows past 64 bits", shared.span);
        threads.shared[id].start = start.map_err(|_| overflow)?;
    }
    Ok(())
}

struct Reader<'r> {
    writer: &'r Writer<'r>,
    /// Of the model's variables, by the names that its text gives them.
    ids: FxHashMap<String, VarId>,
}

fn local_name(local: &Local) -> String {
    match local.role {
        Role::Copy => format!("{} as read", local.name),
        _ => local.name.clone(),
    }
}

impl Reader<'_> {
    fn site(&self, group: GroupId, at: usize) -> (Site, Phase) {
        let instruction = &self.writer.threads.groups[group].code.instructions[at];
        (Site::new(self.writer.lines, instruction.site), instruction.phase)
    }

    fn legend(&self, dangers: Vec<Danger>, vars: usize) -> Legend {
        let Writer { threads, automata, names, .. } = self.writer;
        let mut legend = Legend {
            blocks: Vec::new(),
            counter: self.ids[COUNTER],
            places: Vec::new(),
            steps: Vec::new(),
            dangers,
            has_finale: threads.finale.is_some(),
            vars: vec![VarNote { kind: VarKind::Hidden, holds_threads: false }; vars],
        };
        for (id, (group, automaton)) in threads.groups.iter().zip(*automata).enumerate() {
            let first = legend.places.len();
            let index = |place: &Place| first + automaton.places.get_index_of(place).unwrap_or(0);
            legend.blocks.push(Block {
                name: group.name.clone(),
                size: group.size,
                span: group.code.span,
                start: index(&automaton.starts[0].place),
                members: names.members[id].iter().map(|it| self.ids[it]).collect(),
            });
            legend.places.extend(automaton.places.iter().map(|it| self.place(id, automaton, it)));
            legend.steps.extend(automaton.steps.iter().map(|step| {
                let (site, phase) = self.site(id, step.at);
                let (from, to) = (index(&step.from), index(&step.to));
                let (action, choices, progress) =
                    (step.action, step.choices.clone(), step.progress);
                StepNote { from, to, site, action, phase, choices, progress }
            }));
        }
        legend
    }

    fn place(&self, group: GroupId, automaton: &Automaton, place: &Place) -> PlaceNote {
        let Writer { threads, names, .. } = self.writer;
        let declared = &threads.groups[group].code.locals;
        let known = place.known.iter().map(|(local, value)| {
            let total = threads.total().unwrap_or(0);
            let thread = (0..total).find(|&it| threads.thread(it) == *value);
            let held = match (declared[*local].kind, thread, value.as_number()) {
                (Type::Thread, Some(thread), _) => Held::Thread(Some(thread as Process)),
                (Type::Thread, _, None | Some(-1)) => Held::Thread(None),
                (.., number) => Held::Number(number.unwrap_or_default()),
            };
            (*local, held)
        });
        let array = |local| self.ids[&names.arrays[names.array_of[group][local]].name];
        let mut locals: Vec<_> =
            known.chain(place.held.iter().map(|it| (*it, Held::In(array(it))))).collect();
        locals.sort_by_cached_key(|local| local.0);
        let (site, phase) = self.site(group, place.at);
        let wait = automaton.waits.get(place).map_or(place.at, |&at| at);
        PlaceNote {
            block: group,
            site,
            waits_at: self.site(group, wait).0,
            may_wait: automaton.waits.contains_key(place),
            status: place.status,
            phase,
            locals: locals
                .into_iter()
                .map(|(it, held)| (local_name(&declared[it]), held))
                .collect(),
        }
    }

    /// Gives the model the source's names and spans, and notes what each variable is.
    fn rename(&self, model: &mut Model, legend: &mut Legend) {
        let Writer { threads, names, .. } = self.writer;
        model.vars.iter_mut().for_each(|var| var.span = Span::default());
        let mut call = |old: &str, new: String, kind, of: Type, span| {
            let Some(&id) = self.ids.get(old) else { return };
            (model.vars[id].name, model.vars[id].span) = (new, span);
            legend.vars[id] = VarNote { kind, holds_threads: of == Type::Thread };
        };
        let nowhere = Span::default();
        for (shared, cells) in threads.shared.iter().zip(&names.shared) {
            let kind = if shared.span == nowhere { VarKind::Hidden } else { VarKind::Shared };
            for (index, cell) in cells.iter().enumerate() {
                let name = match shared.shape {
                    Shape::Fixed(_) => format!("{}[{index}]", shared.name),
                    _ => shared.name.clone(),
                };
                call(cell, name, kind, shared.kind, shared.span);
            }
        }
        for array in &names.arrays {
            call(&array.name, local_name(&array.local), VarKind::Local, array.local.kind, nowhere);
        }
        for (group, members) in threads.groups.iter().zip(&names.members) {
            if let (Some(name), [only], Some(1)) = (&group.name, &members[..], group.size.fixed()) {
                call(only, name.clone(), VarKind::Hidden, Type::Thread, nowhere);
            }
        }
        call(NOBODY, "none".into(), VarKind::Hidden, Type::Thread, nowhere);
        call(SIZE, "N".into(), VarKind::Hidden, Type::Int, nowhere);
        call(COUNTER, "at".into(), VarKind::Hidden, Type::Int, nowhere);

        model.types[BOOL].constructors = vec!["false".into(), "true".into()];
        for (declared, own) in threads.enums.iter().zip(&mut model.types[BOOL + 1..]) {
            (own.name, own.constructors) = (declared.name.clone(), declared.variants.clone());
        }
        if let Sort::Enum(id) = model.vars[legend.counter].sort {
            model.types[id].constructors = place_names(legend);
        }

        for (transition, step) in model.transitions.iter_mut().zip(&legend.steps) {
            let span = step.site.span;
            transition.name = format!("line {}", step.site.line);
            (transition.span, transition.header_span, transition.guard_span) = (span, span, None);
            place_formula(&mut transition.guard, span);
            for update in &mut transition.updates {
                update.span = span;
                if let Assigned::Cases(cases) = &mut update.value {
                    cases.iter_mut().for_each(|case| place_formula(&mut case.condition, span));
                }
            }
        }
        let spans = legend.dangers.iter().map(|it| it.site.span).chain(std::iter::repeat(nowhere));
        let properties = model.unsafes.iter_mut().zip(spans).chain([(&mut model.init, nowhere)]);
        for (property, span) in properties {
            property.span = span;
            place_formula(&mut property.formula, span);
        }
    }
}

/// `line 7`, or `line 7.1` and `line 7.2` where a line has several places.
fn place_names(legend: &Legend) -> Vec<String> {
    let stem = |place: &PlaceNote| match (place.status, place.site.line) {
        (Status::Ready, line) => format!("line {line}"),
        (Status::Done, _) => "the end".into(),
        (Status::Stopped, line) => format!("stopped at line {line}"),
        (Status::Failed(_), line) => format!("failed at line {line}"),
    };
    let mut counts: FxHashMap<_, (usize, usize)> = FxHashMap::default();
    for place in &legend.places {
        counts.entry((place.block, stem(place))).or_default().0 += 1;
    }
    let name = |place: &PlaceNote| {
        let (all, given) = counts.entry((place.block, stem(place))).or_default();
        *given += 1;
        if *all == 1 { stem(place) } else { format!("{}.{given}", stem(place)) }
    };
    legend.places.iter().map(name).collect()
}

fn place_formula(formula: &mut Formula, span: Span) {
    match formula {
        Formula::Const(_) => {}
        Formula::Compare(it) => it.span = span,
        Formula::Fence(own) => *own = span,
        Formula::And(parts) | Formula::Or(parts) => {
            parts.iter_mut().for_each(|part| place_formula(part, span));
        }
        Formula::Forall(inner) | Formula::Exists(inner) => {
            inner.span = span;
            place_formula(&mut inner.body, span);
        }
    }
}
