//! What is known of a test's final states, and herd7's log of that.
//!
//! Invariant: nothing is concluded from a state's absence unless the list is complete.

use serde::Serialize;

use super::syntax::tree::Quantifier;

/// Whether none, some or all of the final states satisfy the condition's formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Observation {
    /// In none.
    Never,
    /// In some, but not all.
    Sometimes,
    /// In all, and there is one at least.
    Always,
}

#[cfg_attr(target_arch = "wasm32", allow(dead_code, reason = "the page prints no log"))]
pub struct Log {
    pub name: String,
    pub(super) quantifier: Quantifier,
    /// With its quantifier.
    pub condition: String,
    /// Each as herd7 prints it, and whether it satisfies the formula.
    pub states: Vec<(String, bool)>,
    /// Why there may be more.
    pub incomplete: Option<String>,
    pub race: bool,
    pub flags: Vec<String>,
    pub warnings: Vec<String>,
}

impl Log {
    /// How many of the states satisfy the formula, and how many do not.
    fn tally(&self) -> (usize, usize) {
        let positive = self.states.iter().filter(|state| state.1).count();
        (positive, self.states.len() - positive)
    }

    /// `None` if states that were not found could change it.
    pub fn observation(&self) -> Option<Observation> {
        match self.tally() {
            (1.., 1..) => Some(Observation::Sometimes),
            _ if self.incomplete.is_some() => None,
            (0, _) => Some(Observation::Never),
            _ => Some(Observation::Always),
        }
    }

    /// herd7's lines, with counts of final states where it counts executions.
    #[cfg(any(test, feature = "cli"))]
    pub fn text(&self) -> String {
        let (name, (holds, fails)) = (&self.name, self.tally());
        // One state of the decisive kind settles the condition, however many are still unknown.
        let (kind, decisive, if_found) = match self.quantifier {
            Quantifier::Exists => ("Allowed", holds, true),
            Quantifier::NotExists => ("Forbidden", holds, false),
            Quantifier::Forall => ("Required", fails, false),
        };
        let answer = match (decisive > 0, &self.incomplete) {
            _ if self.race => "Undef",
            (false, Some(_)) => "Unknown",
            (found, _) if found == if_found => "Ok",
            _ => "No",
        };
        let negated = self.quantifier == Quantifier::NotExists;
        let (positive, negative) = if negated { (fails, holds) } else { (holds, fails) };
        let observation = self.observation().map_or("Unknown".into(), |it| format!("{it:?}"));

        let mut lines =
            vec![format!("Test {name} {kind}"), format!("States {}", self.states.len())];
        lines.extend(self.states.iter().map(|state| state.0.clone()));
        lines.extend(
            self.incomplete
                .iter()
                .map(|why| format!("Incomplete: there may be more states, as {why}")),
        );
        lines.extend([
            answer.into(),
            "Witnesses".into(),
            format!("Positive: {positive} Negative: {negative}"),
        ]);
        lines.extend(self.race.then(|| "Flag *undef*".into()));
        lines.extend(self.flags.iter().map(|it| format!("Flag {it}")));
        lines.push(format!("Condition {}", self.condition));
        lines.push(format!("Observation {name} {observation} {holds} {fails}"));
        lines.extend(self.warnings.iter().map(|it| format!("Warning: {it}")));
        lines.join("\n") + "\n"
    }
}
