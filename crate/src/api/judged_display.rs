//! What axioms have found, as text for people to read.

use std::fmt::{self, Display, Formatter};

use super::display::{clause, count};
use super::{Event, Execution, Forbidden, Reason, Report, Verdict};

impl Report {
    /// For a check by axioms, which judged this many executions.
    pub(super) fn judgement(&self, executions: usize, f: &mut Formatter<'_>) -> fmt::Result {
        let model =
            self.cat.as_ref().map_or(self.memory.to_string(), |title| format!("\"{title}\""));
        let executions = count(executions, "allowed execution", "allowed executions");
        let threads = |number| count(number, "thread", "threads");
        match (self.verdict, &self.execution) {
            (_, Some(execution)) => {
                write!(f, "Unsafe under {model}, with {}.", threads(execution.threads.len()))?
            }
            (Verdict::Safe, _) => {
                let size = threads(self.number_procs.unwrap_or_default());
                write!(f, "Safe under {model}, for {size} ({executions}, and there is no other).")?;
            }
            _ => write!(f, "Unknown under {model}: {} ({executions}).", clause(&self.reason))?,
        }
        if let Some(bounds) = self.bounds {
            write!(
                f,
                "\nThis check is bounded, and proves nothing past its bounds: `--threads {} --laps {}`.",
                bounds.threads, bounds.laps
            )?;
        }
        self.warnings.iter().try_for_each(|it| write!(f, "\nWarning: {it}"))?;
        self.execution.iter().try_for_each(|it| write!(f, "\n\n{it}"))
    }
}

impl Event {
    /// `W x = 1 (release)`, `R x = 0`, `U x = 0 → 1` or `F (DMB.SY)`.
    pub(crate) fn summary(&self) -> String {
        let cell = self.cell.as_deref().unwrap_or_default();
        let access = match (&self.read, &self.written) {
            (Some(read), Some(written)) => format!("U {cell} = {read} → {written}"),
            (Some(read), None) => format!("R {cell} = {read}"),
            (None, Some(written)) => format!("W {cell} = {written}"),
            (None, None) => "F".into(),
        };
        self.order.iter().fold(access, |access, order| format!("{access} ({order})"))
    }
}

impl Display for Execution {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let widest = |of: fn(&Event) -> String| {
            self.events.iter().map(|it| of(it).chars().count()).max().unwrap_or(0)
        };
        let (digits, width) = (self.events.len().to_string().len(), widest(Event::summary));
        let mut heading = None;
        for (id, event) in (1..).zip(&self.events) {
            if heading.replace(event.process) != Some(event.process) {
                writeln!(f, "{}:", event.process.map_or("Start", |it| &self.threads[it - 1]))?;
            }
            let source = self.edges.iter().find(|it| it.relation == "rf" && it.to == id);
            let source = source.map(|it| format!("from e{}", it.from)).unwrap_or_default();
            let place = event
                .line
                .zip(event.text.as_ref())
                .map(|(line, text)| format!("line {line}: {text}"));
            let row = format!(
                "  e{id:<digits$}  {:width$}  {source:2$}  {}",
                event.summary(),
                place.unwrap_or_default(),
                digits + 6
            );
            writeln!(f, "{}", row.trim_end())?;
        }
        let is_a_state =
            self.outcome.is_empty() || self.outcome.ends_with(';') && self.line.is_none();
        write!(
            f,
            "\n{}: {}",
            if is_a_state { "Final state" } else { "What goes wrong" },
            self.outcome
        )?;
        self.advice.iter().try_for_each(|it| write!(f, "\n{it}"))
    }
}

impl Reason {
    fn write(&self, depth: usize, f: &mut Formatter<'_>) -> fmt::Result {
        let Reason { edge, meaning, parts } = self;
        write!(f, "\n{:1$}", "", 2 * depth)?;
        f.write_str(
            format!("e{} -{}-> e{}  {meaning}", edge.from, edge.relation, edge.to).trim_end(),
        )?;
        parts.iter().try_for_each(|part| part.write(depth + 1, f))
    }
}

impl Display for Forbidden {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Forbidden { execution, axiom, cycle } = self;
        write!(
            f,
            "{execution}\n\n{}",
            format!("The axiom `{}` forbids it. {}", axiom.text, axiom.meaning).trim_end()
        )?;
        cycle.iter().try_for_each(|reason| reason.write(1, f))
    }
}
