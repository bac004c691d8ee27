//! A litmus test as a `.cub` model that a student can read.
//!
//! Invariant: a transition has both a weak read and a weak write, which makes it locked, only if
//! its instruction is locked. Any other update of memory is a read into `Old`, then a write.

use std::collections::{BTreeMap, BTreeSet};

use super::Test;
use super::condition::{Binding, Condition, Notation};
use super::program::{Instruction, Location, Operation, Source};
use super::syntax::tree::Proposition;

pub const PC: &str = "PC";
pub const DONE: &str = "Done";
const FLAGS: &str = "Flags[p]";
const OLD: &str = "Old[p]";

/// The model's variable for each location.
pub fn variables(test: &Test) -> BTreeMap<&Location, String> {
    let mut taken: BTreeSet<String> =
        [PC, DONE, "Flags", "Old", "True", "False"].into_iter().map(String::from).collect();
    let mut name = |location: &Location| match location {
        // Registers come first, so they keep their names.
        Location::Register(_, register) => {
            let name = register.text(test.architecture).to_ascii_uppercase();
            taken.insert(name.clone());
            name
        }
        Location::Memory(written) => {
            let mut stem = written.replace(['.', '%'], "_");
            stem[..1].make_ascii_uppercase();
            if stem.starts_with('_') || stem.starts_with("Line") {
                stem.insert(0, 'M');
            }
            let mut names =
                (1..).map(|nth| if nth == 1 { stem.clone() } else { format!("{stem}_{nth}") });
            names.find(|name| taken.insert(name.clone())).unwrap_or_default()
        }
    };
    test.start.keys().map(|location| (location, name(location))).collect()
}

/// Text of the user's that cannot open or close a comment.
fn comment(text: &str) -> String {
    let words: Vec<_> = text.split_whitespace().collect();
    words.join(" ").replace("(*", "( *").replace("*)", "* )")
}

/// `left + right`, or `left - right` if `subtract`.
fn sum(left: &str, subtract: bool, right: &str) -> String {
    let size = right.trim_start_matches('-');
    let minus = subtract != right.starts_with('-');
    if size == "0" {
        left.into()
    } else {
        format!("{left} {} {size}", if minus { '-' } else { '+' })
    }
}

/// One transition.
struct Step {
    name: String,
    from: String,
    guard: Option<String>,
    updates: Vec<(String, String)>,
    to: String,
}

struct Translator<'t> {
    test: &'t Test,
    variables: BTreeMap<&'t Location, String>,
    /// The values of `PC` other than `Done`, each after its instruction's index.
    lines: BTreeSet<(usize, String)>,
    /// The arrays besides `PC` and the registers that some transition uses.
    scratch: BTreeSet<&'static str>,
}

/// The model is unsafe if `target` can hold at the end. Nothing else in it depends on `target`.
pub fn translate(test: &Test, target: &Condition) -> String {
    let mut translator = Translator {
        test,
        variables: variables(test),
        lines: BTreeSet::new(),
        scratch: BTreeSet::new(),
    };
    let threads: Vec<_> = (0..test.threads.len()).map(|thread| translator.thread(thread)).collect();
    let head = [translator.declarations(), translator.init(), translator.unsafes(target)];
    [&head[..], &threads].concat().join("\n")
}

impl Translator<'_> {
    /// Only a look at memory can tell whether the buffers have landed.
    fn looks_at_memory(&self) -> bool {
        self.test.observed.iter().chain(self.test.filter.locations()).any(Location::is_memory)
    }

    fn drains(&self, thread: usize) -> bool {
        self.looks_at_memory() && self.test.threads[thread].iter().any(Instruction::buffers_a_write)
    }

    /// The value of `PC` before the instruction at `index`.
    fn line(&self, thread: usize, index: usize) -> String {
        let done = index == self.test.threads[thread].len() && !self.drains(thread);
        if done { DONE.into() } else { format!("Line{}", index + 1) }
    }

    /// A location as its own thread names it.
    fn cell(&self, location: &Location) -> String {
        let name = &self.variables[location];
        if location.is_memory() { name.clone() } else { format!("{name}[p]") }
    }

    fn source(&self, source: &Source) -> String {
        match source {
            Source::Number(number) => number.to_string(),
            Source::Location(location) => self.cell(location),
        }
    }

    fn registers(&self) -> BTreeSet<&String> {
        self.variables.iter().filter(|it| !it.0.is_memory()).map(|it| it.1).collect()
    }

    fn declarations(&self) -> String {
        let threads = self.test.threads.len();
        let lines: Vec<_> = self.lines.iter().map(|it| it.1.as_str()).chain([DONE]).collect();
        let mut text = format!(
            "(* The litmus test {}, as a model.\n   Thread P0 is process #1{}. *)\n\n\
             number_procs {threads}\n\n\
             type line = {}\n\n\
             (* Each thread's next instruction, and its registers. *)\n\
             array {PC}[proc] : line\n",
            comment(&self.test.name),
            ["", ", and P1 is #2", ", P1 is #2, and so on"][threads.min(3) - 1],
            lines.join(" | "),
        );
        text.extend(self.registers().iter().map(|name| format!("array {name}[proc] : int\n")));
        if self.scratch.contains(FLAGS) {
            text +=
                "(* The last result, which a jump compares with 0. *)\narray Flags[proc] : int\n";
        }
        if self.scratch.contains(OLD) {
            text += "(* What an update without LOCK has read. *)\narray Old[proc] : int\n";
        }
        let memory = self.variables.iter().filter(|it| it.0.is_memory());
        let memory: String = memory.map(|(_, name)| format!("weak var {name} : int\n")).collect();
        if memory.is_empty() { text } else { format!("{text}\n(* Shared memory. *)\n{memory}") }
    }

    fn init(&self) -> String {
        let threads = 0..self.test.threads.len();
        let mut parts = Vec::new();
        let mut array = |name: &str, values: Vec<String>| {
            if values.iter().all(|value| *value == values[0]) {
                parts.push(format!("{name}[p] = {}", values[0]));
            } else {
                parts.extend(
                    values.iter().zip(1..).map(|(value, nth)| format!("{name}[#{nth}] = {value}")),
                );
            }
        };
        array(PC, threads.clone().map(|thread| self.line(thread, 0)).collect());
        for name in self.registers() {
            let mut values = vec!["0".to_string(); threads.len()];
            for (&location, _) in self.variables.iter().filter(|it| it.1 == name) {
                if let Location::Register(thread, _) = location {
                    values[*thread] = self.test.start[location].to_string();
                }
            }
            array(name, values);
        }
        // The flags start clear, as after a positive result.
        parts.extend(
            self.scratch.iter().map(|&cell| format!("{cell} = {}", u8::from(cell == FLAGS))),
        );
        let memory = self.test.start.iter().filter(|it| it.0.is_memory());
        parts.extend(memory.map(|(location, value)| format!("{} = {value}", self.cell(location))));
        let rows: Vec<_> = parts.chunks(4).map(|row| row.join(" && ")).collect();
        format!("init (p) {{\n  {}\n}}\n", rows.join(" &&\n  "))
    }

    fn unsafes(&self, target: &Condition) -> String {
        let location = |location: &Location| match location {
            Location::Register(thread, _) => {
                format!("{}[#{}]", self.variables[location], thread + 1)
            }
            Location::Memory(_) => format!("#1@{}", self.variables[location]),
        };
        let notation =
            Notation { and: " && ", or: " || ", differs: true, equals: " = ", location: &location };
        let wanted = match &self.test.filter {
            Proposition::And(parts) if parts.is_empty() => target.clone(),
            filter => Proposition::And(vec![filter.clone(), target.clone()]),
        };
        let ended: Vec<_> =
            (1..=self.test.threads.len()).map(|nth| format!("{PC}[#{nth}] = {DONE}")).collect();
        let cases = wanted.cases();
        let cases: Vec<_> =
            cases.iter().map(|it| it.text(&notation, Binding::Conjunction)).collect();
        let formula = match &cases[..] {
            [] => "false".into(),
            [only] => only.clone(),
            several => format!("(  {}\n  )", several.join("\n  || ")),
        };
        format!(
            "(* Can the threads all end with {}?\n   {} *)\nunsafe {{\n  {} &&\n  {formula}\n}}\n",
            comment(&wanted.litmus_text(self.test.architecture)),
            if self.looks_at_memory() {
                "A thread is done only when its writes have landed, so by then #1 sees memory itself."
            } else {
                "Writes that have yet to land by then can change no register."
            },
            ended.join(" && "),
        )
    }

    fn thread(&mut self, thread: usize) -> String {
        let code = &self.test.threads[thread];
        let mut text = format!("(* ---- Thread P{thread} ---- *)\n");
        for (index, instruction) in code.iter().enumerate() {
            text += &format!("\n(* {} *)\n", comment(&instruction.text));
            for step in self.steps(thread, index) {
                text += &self.transition(thread, index, step);
            }
        }
        if self.drains(thread) {
            text += "\n(* The thread's last writes land. *)\n";
            let (from, guard) = (self.line(thread, code.len()), Some("fence()".into()));
            let step =
                Step { name: "end".into(), from, guard, updates: Vec::new(), to: DONE.into() };
            text += &self.transition(thread, code.len(), step);
        }
        text
    }

    fn transition(&mut self, thread: usize, index: usize, step: Step) -> String {
        let Step { name, from, guard, updates, to } = step;
        let guard = guard.map_or(String::new(), |guard| format!(" && {guard}"));
        let used = |cell: &&str| guard.contains(cell) || updates.iter().any(|it| it.0 == *cell);
        self.scratch.extend([FLAGS, OLD].into_iter().filter(used));
        self.lines.insert((index, from.clone()));
        let updates: String =
            updates.iter().map(|(cell, value)| format!("{cell} := {value}; ")).collect();
        format!(
            "transition p{thread}_{}_{name} ([p])\n\
             requires {{ p = #{} && {PC}[p] = {from}{guard} }}\n\
             {{ {updates}{PC}[p] := {to} }}\n",
            index + 1,
            thread + 1,
        )
    }

    /// Whether a jump can see the flags as the instruction at `index` leaves them.
    fn flags_matter(&self, thread: usize, index: usize) -> bool {
        let code = &self.test.threads[thread];
        let mut at = index + 1;
        for _ in code {
            match code.get(at).map(|it| &it.operation) {
                Some(Operation::Jump(Some(_), _)) => return true,
                Some(Operation::Jump(None, target)) => at = *target,
                Some(operation) if !operation.sets_flags() => at += 1,
                _ => break,
            }
        }
        false
    }

    fn steps(&self, thread: usize, index: usize) -> Vec<Step> {
        let instruction = &self.test.threads[thread][index];
        let step = |name: &str, guard: Option<String>, updates: &[(&str, &str)]| Step {
            name: name.into(),
            from: self.line(thread, index),
            guard,
            updates: (updates.iter())
                .filter(|it| it.0 != FLAGS || self.flags_matter(thread, index))
                .map(|&(cell, value)| (cell.into(), value.into()))
                .collect(),
            to: self.line(thread, index + 1),
        };
        // `modify` is given the target's old value. If it is not atomic, a read goes before it.
        let update = |target: &Location, modify: &dyn Fn(&str) -> Vec<Step>| {
            if !instruction.buffers_a_write() {
                return modify(&self.cell(target));
            }
            let between = format!("{}_write", self.line(thread, index));
            let read =
                Step { to: between.clone(), ..step("read", None, &[(OLD, &self.cell(target))]) };
            let writes = modify(OLD).into_iter().map(|it| Step { from: between.clone(), ..it });
            [read].into_iter().chain(writes).collect()
        };

        match &instruction.operation {
            Operation::Move(target, source) => {
                let name = match source {
                    _ if target.is_memory() => "store",
                    Source::Location(Location::Memory(_)) => "load",
                    _ => "move",
                };
                vec![step(name, None, &[(&self.cell(target), &self.source(source))])]
            }
            Operation::Add(target, source) => update(target, &|old| {
                let result = sum(old, false, &self.source(source));
                vec![step("add", None, &[(&self.cell(target), &result), (FLAGS, &result)])]
            }),
            Operation::Compare(left, right) => {
                vec![step(
                    "compare",
                    None,
                    &[(FLAGS, &sum(&self.cell(left), true, &self.source(right)))],
                )]
            }
            Operation::Exchange(first, second) if first != second => {
                let (first, second) = (self.cell(first), self.cell(second));
                vec![step("exchange", None, &[(&first, &second), (&second, &first)])]
            }
            Operation::CompareExchange(target, new, accumulator) => update(target, &|old| {
                let [cell, new, expected] = [target, new, accumulator].map(|it| self.cell(it));
                let difference = sum(&expected, true, old);
                // As on x86, one that fails still writes back what it read.
                let failure = [(&*expected, old), (FLAGS, &difference), (&cell, old)];
                vec![
                    step(
                        "swap",
                        Some(format!("{old} = {expected}")),
                        &[(&cell, &new), (FLAGS, "0")],
                    ),
                    step(
                        "keep",
                        Some(format!("{old} <> {expected}")),
                        &failure[..2 + usize::from(target.is_memory())],
                    ),
                ]
            }),
            Operation::Jump(sign, target) => {
                let guard = |which: usize| sign.map(|sign| format!("{FLAGS} {} 0", sign[which]));
                let jump = Step { to: self.line(thread, *target), ..step("jump", guard(0), &[]) };
                [jump].into_iter().chain(sign.map(|_| step("no_jump", guard(1), &[]))).collect()
            }
            Operation::Fence => vec![step("mfence", Some("fence()".into()), &[])],
            Operation::Exchange(..) | Operation::Nothing => vec![step("skip", None, &[])],
        }
    }
}
