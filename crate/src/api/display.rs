//! Reports as text for people to read.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use super::{FenceReport, Read, Report, Step, Trace, Verdict};

/// Where a list of values breaks its line.
const WIDTH: usize = 96;

fn count(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (memory, nodes) = (self.memory, count(self.nodes, "node", "nodes"));
        let processes = |number| count(number, "process", "processes");
        match (self.verdict, &self.trace) {
            (Verdict::Safe, _) => {
                let size =
                    self.number_procs.map_or("any number of processes".to_owned(), processes);
                write!(f, "Safe under {memory}, for {size} ({nodes}).")?;
            }
            (_, Some(trace)) => {
                let steps = count(trace.steps.len(), "step", "steps");
                write!(
                    f,
                    "Unsafe under {memory}, in {steps} with {} ({nodes}).",
                    processes(trace.processes)
                )?;
            }
            _ => write!(f, "Unknown under {memory}: {} ({nodes}).", clause(&self.reason))?,
        }
        if self.memory_independent {
            write!(
                f,
                "\nThe model has no weak variable, so it means the same under every memory model."
            )?;
        }
        if self.verdict == Verdict::Safe && !self.invariants.is_empty() {
            write!(f, "\nThis assumes, without proof, that no run meets these states:")?;
            self.invariants.iter().try_for_each(|it| write!(f, "\n  {it}"))?;
        }
        self.warnings.iter().try_for_each(|it| write!(f, "\nWarning: {it}"))?;
        self.trace.iter().try_for_each(|it| write!(f, "\n\n{it}"))
    }
}

fn clause(reason: &Option<String>) -> &str {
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
    fn title(&self) -> String {
        match self {
            Step::Fire { transition, processes, .. } => {
                let processes: Vec<_> = processes.iter().map(|it| format!("#{it}")).collect();
                format!("{transition}({})", processes.join(", "))
            }
            Step::Flush { process, .. } => format!("flush #{process}"),
        }
    }

    fn details(&self, indent: usize) -> Vec<String> {
        match self {
            Step::Fire { reads, writes, buffered, .. } => [
                wrapped("reads   ", &reads.iter().map(Read::words).collect::<Vec<_>>(), indent),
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
        let width = self.steps.iter().map(|it| it.title().len()).max().unwrap_or(0);
        let indent = digits + width + 6;
        for (number, step) in (1..).zip(&self.steps) {
            let (title, details) = (step.title(), step.details(indent));
            let details = details.join(&format!("\n{:indent$}", ""));
            write!(f, "\n{}", format!("  {number:digits$}. {title:width$}  {details}").trim_end())?;
        }
        let gap = if self.steps.is_empty() { "" } else { "\n" };
        write!(f, "{gap}\nBad state: {}", self.violation.formula)?;
        self.violation
            .reads
            .iter()
            .try_for_each(|it| write!(f, "\n  #{} sees {}", it.process, it.words()))
    }
}

impl Display for FenceReport {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let memory = self.memory;
        match &self.fence_sets[..] {
            [] if !self.complete => write!(f, "No set of fences has been proved under {memory}.")?,
            [] if self.unsafe_under_sc => {
                write!(f, "No fence can help: the model is unsafe under SC as well.")?
            }
            [] => write!(
                f,
                "No fence can help: under {memory} it is unsafe even with a fence in every guard."
            )?,
            [only] if only.is_empty() => {
                write!(f, "Safe under {memory} as it is: no fence is needed.")?
            }
            sets => {
                let which = if sets.len() == 1 { "this set" } else { "any one of these sets" };
                write!(f, "Safe under {memory} with fence() in the guards of {which}:")?;
                for (set, lines) in sets.iter().zip(&self.fence_lines) {
                    let fences: Vec<_> = set
                        .iter()
                        .zip(lines)
                        .map(|(it, line)| format!("{it} (line {line})"))
                        .collect();
                    write!(f, "\n  {}", fences.join(", "))?;
                }
            }
        }
        if !self.complete {
            write!(f, "\nThe list may be incomplete: {}.", clause(&self.reason))?;
        }
        Ok(())
    }
}
