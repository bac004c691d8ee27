//! Reports as text for people to read.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use super::{FenceHangs, FenceReport, HangCheck, Read, Report, Step, Trace, Verdict, up_to};

/// Where a list of values breaks its line.
const WIDTH: usize = 96;

pub(super) fn count(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(executions) = self.executions {
            return self.judgement(executions, f);
        }
        let (memory, nodes) = (self.memory, count(self.nodes, "node", "nodes"));
        let is_program = self.hang.is_some() || self.hang_check.is_some();
        let (one, many) = if is_program { ("thread", "threads") } else { ("process", "processes") };
        let processes = |number| count(number, one, many);
        match (self.verdict, &self.trace) {
            (Verdict::Safe, _) => {
                let size = self.number_procs.map_or(format!("any number of {many}"), processes);
                write!(f, "Safe under {memory}, for {size} ({nodes}).")?;
                if let Some(states) = self.states {
                    write!(f, "\nEvery state that it reaches was visited: {states} in all.")?;
                }
            }
            (_, Some(trace)) => {
                let steps = count(trace.steps.len(), "step", "steps");
                write!(
                    f,
                    "Unsafe under {memory}, in {steps} with {} ({nodes}).",
                    processes(trace.processes)
                )?;
            }
            _ => {
                write!(f, "Unknown under {memory}: {} ({nodes}).", clause(&self.reason))?;
                if let Some(size @ 1..) = self.safe_up_to {
                    write!(f, "\nIt is safe for {}.", up_to(size, is_program))?;
                }
                self.obstacles.iter().try_for_each(|it| write!(f, "\nWhy: {it}"))?;
                wrapped("False path: ", &self.false_path, 0)
                    .iter()
                    .try_for_each(|it| write!(f, "\n{it}"))?;
                self.advice.iter().try_for_each(|it| write!(f, "\nTry: {it}"))?;
            }
        }
        if self.memory_independent && !is_program {
            write!(
                f,
                "\nThe model has no weak variable, so it means the same under every memory model."
            )?;
        }
        if self.verdict == Verdict::Safe && !is_program {
            name_locked(&self.locked, f)?;
        }
        if self.verdict == Verdict::Safe && !self.invariants.is_empty() {
            write!(f, "\nThis assumes, without proof, that no run meets these states:")?;
            self.invariants.iter().try_for_each(|it| write!(f, "\n  {it}"))?;
        }
        self.warnings.iter().try_for_each(|it| write!(f, "\nWarning: {it}"))?;
        self.hang_check.iter().try_for_each(|it| write!(f, "\n{it}"))?;
        self.trace.iter().try_for_each(|it| write!(f, "\n\n{it}"))?;
        self.hang.iter().try_for_each(|hang| {
            let (steps, size) =
                (count(hang.steps.len(), "step", "steps"), processes(hang.processes));
            let opening = if self.verdict == Verdict::Safe { "But it can" } else { "It can also" };
            let opening = if self.verdict == Verdict::Unknown { "It can" } else { opening };
            let gap = if self.trace.is_some() { "\n" } else { "" };
            write!(f, "\n{gap}{opening} hang, after {steps} with {size}.\n\n{hang}")
        })
    }
}

impl Display for HangCheck {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match (&self.reason, self.threads) {
            (Some(why), _) => {
                write!(f, "No hang was found, but the look for one was cut short: {why}.")
            }
            (None, Some(most)) => {
                write!(f, "It does not hang, with up to {most} threads for each `any`.")
            }
            (None, None) => write!(f, "It does not hang."),
        }
    }
}

/// A model's text does not show them, and a safe verdict may rest on nothing else.
fn name_locked(locked: &[String], f: &mut Formatter<'_>) -> fmt::Result {
    let lines = wrapped("Locked, so reading and writing memory in one atomic step: ", locked, 0);
    lines.iter().try_for_each(|it| write!(f, "\n{it}"))
}

pub(super) fn clause(reason: &Option<String>) -> &str {
    reason.as_deref().unwrap_or_default().trim_end_matches('.')
}

fn listed(values: &BTreeMap<String, String>, operator: &str) -> Vec<String> {
    values.iter().map(|(cell, value)| format!("{cell} {operator} {value}")).collect()
}

/// `prefix` and the items, on as many lines as they need when `indent` columns are taken.
fn wrapped(prefix: &str, items: &[String], indent: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            None => lines.push(format!("{prefix}{item}")),
            Some(line) if indent + line.len() + item.len() + 2 < WIDTH => {
                *line += &format!(", {item}")
            }
            Some(line) => {
                line.push(',');
                lines.push(format!("{:1$}{item}", "", prefix.len()));
            }
        }
    }
    lines
}

impl Read {
    fn words(&self) -> String {
        let note = match (self.missed, self.forwarded) {
            (Some(step), _) => format!(" (stale: the write of step {step} has not landed)"),
            (None, true) => " (from its own buffer)".to_owned(),
            (None, false) => String::new(),
        };
        format!("{} = {}{note}", self.cell, self.value)
    }
}

impl Step {
    /// `width` is that of the longest thread's name.
    fn title(&self, width: usize) -> String {
        match self {
            Step::Fire { thread: Some(thread), line: Some(line), text: Some(text), .. } => {
                format!("{thread:width$}  line {line}: {text}")
            }
            Step::Flush { thread: Some(thread), line: Some(line), .. } => {
                format!("{thread:width$}  (its write of line {line})")
            }
            Step::Fire { transition, processes, .. } => {
                let processes: Vec<_> = processes.iter().map(|it| format!("#{it}")).collect();
                format!("{transition}({})", processes.join(", "))
            }
            Step::Flush { process, .. } => format!("flush #{process}"),
        }
    }

    fn details(&self, indent: usize) -> Vec<String> {
        match self {
            Step::Fire { reads, choices, writes, buffered, .. } => [
                wrapped("reads   ", &reads.iter().map(Read::words).collect::<Vec<_>>(), indent),
                wrapped(
                    "chooses ",
                    &choices.iter().map(bool::to_string).collect::<Vec<_>>(),
                    indent,
                ),
                wrapped("sets    ", &listed(writes, ":="), indent),
                wrapped("buffers ", &listed(buffered, ":="), indent),
            ]
            .concat(),
            Step::Flush { issued, writes, .. } => {
                let mut items = listed(writes, ":=");
                items.push(format!("buffered at step {issued}"));
                wrapped("lands   ", &items, indent)
            }
        }
    }
}

impl Display for Trace {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        wrapped("Start: ", &listed(&self.initial, "="), 0)
            .iter()
            .try_for_each(|it| writeln!(f, "{it}"))?;
        let digits = self.steps.len().to_string().len();
        let names = self.threads.iter().map(String::len).max().unwrap_or(0).max("final".len());
        let width = self.steps.iter().map(|it| it.title(names).chars().count()).max().unwrap_or(0);
        let indent = digits + width + 6;
        for (number, step) in (1..).zip(&self.steps) {
            let (title, details) = (step.title(names), step.details(indent));
            let details = details.join(&format!("\n{:indent$}", ""));
            write!(f, "\n{}", format!("  {number:digits$}. {title:width$}  {details}").trim_end())?;
        }
        let gap = if self.steps.is_empty() { "" } else { "\n" };
        if !self.waiting.is_empty() {
            write!(f, "{gap}\nFrom here on, no thread makes progress:")?;
            let mut waiting = self.waiting.iter();
            return waiting.try_for_each(|it| {
                write!(f, "\n  {} waits at line {}: {}", it.thread, it.line, it.text)
            });
        }
        write!(f, "{gap}\nBad state: {}", self.violation.formula)?;
        self.violation.reads.iter().try_for_each(|it| match self.threads.is_empty() {
            true => write!(f, "\n  #{} sees {}", it.process, it.words()),
            false => write!(f, "\n  it reads {}", it.words()),
        })
    }
}

fn which(sets: &[Vec<String>]) -> &str {
    if sets.len() == 1 { "this set" } else { "any one of these sets" }
}

fn fence_list(set: &[String], lines: &[usize]) -> String {
    let fence = |(it, line): (&String, _)| format!("{} (line {line})", it.trim_end_matches(';'));
    set.iter().zip(lines).map(fence).collect::<Vec<_>>().join(", ")
}

impl Display for FenceReport {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let memory = self.memory;
        let (subject, everywhere, place) = match self.is_program {
            true => ("program", "after every store", "fence(); after each store of"),
            false => ("model", "in every guard", "fence() in the guards of"),
        };
        let leaves_a_hang = |set: usize| self.hangs.as_ref().is_some_and(|it| it.left[set]);
        match &self.fence_sets[..] {
            [] if !self.bounded_sets.is_empty() => {
                write!(f, "No set of fences has been proved under {memory} for every size.")?
            }
            [] if !self.complete => write!(f, "No set of fences has been proved under {memory}.")?,
            [] if self.unsafe_under_sc => {
                write!(f, "No fence can help: the {subject} is unsafe under SC as well.")?
            }
            [] => write!(
                f,
                "No fence can help: under {memory} it is unsafe even with a fence {everywhere}."
            )?,
            [only] if only.is_empty() && leaves_a_hang(0) => {
                write!(f, "Safe under {memory} as it is, but it has a hang that SC does not have.")?
            }
            [only] if only.is_empty() => {
                write!(f, "Safe under {memory} as it is: no fence is needed.")?
            }
            sets => {
                write!(f, "Safe under {memory} with {place} {}:", which(sets))?;
                for (nth, (set, lines)) in sets.iter().zip(&self.fence_lines).enumerate() {
                    let note = if leaves_a_hang(nth) {
                        ", which leaves a hang that SC does not have"
                    } else {
                        ""
                    };
                    write!(f, "\n  {}{note}", fence_list(set, lines))?;
                }
            }
        }
        for set in &self.bounded_sets {
            write!(f, "\nSafe for {}", up_to(set.safe_up_to, self.is_program))?;
            match set.fences.is_empty() {
                true => write!(f, " as it is.")?,
                false => {
                    write!(f, " with {place} this set:\n  {}", fence_list(&set.fences, &set.lines))?
                }
            }
        }
        if let Some(FenceHangs { fence_sets, fence_lines, reason, .. }) = &self.hangs {
            if !fence_sets.is_empty() {
                write!(f, "\nSafe and without that hang, with {place} {}:", which(fence_sets))?;
            }
            let mut sets = fence_sets.iter().zip(fence_lines);
            sets.try_for_each(|(set, lines)| write!(f, "\n  {}", fence_list(set, lines)))?;
            reason
                .iter()
                .try_for_each(|it| write!(f, "\nThe look for hangs was cut short: {it}."))?;
        }
        if !self.fence_sets.is_empty() && !self.is_program {
            name_locked(&self.locked, f)?;
        }
        self.warnings.iter().try_for_each(|it| write!(f, "\nWarning: {it}"))?;
        if !self.complete {
            write!(f, "\nThe list may be incomplete: {}.", clause(&self.reason))?;
        }
        Ok(())
    }
}
