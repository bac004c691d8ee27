//! Bad input, as the library returns it and as `--json` prints it.

use std::fmt;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::text::{Diagnostic, Position};

/// Why a text is not a model or a litmus test that can be checked.
///
/// It serialises as `{"error": <the first problem>, "errors": [<all of them>]}`.
#[derive(Clone, Debug, PartialEq)]
pub struct InputError {
    problems: Vec<Problem>,
}

/// One fault in a text.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Problem {
    /// What is wrong, followed by the mend if one is known.
    pub message: String,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
}

impl InputError {
    pub(crate) fn new(source: &str, diagnostics: &[Diagnostic]) -> Self {
        let problem = |Diagnostic { message, span, help }: &Diagnostic| {
            let Position { line, column, .. } = Position::of(source, span.start);
            let message =
                help.as_ref().map_or(message.clone(), |help| format!("{message}; {help}"));
            Problem { message, line, column }
        };
        InputError { problems: diagnostics.iter().map(problem).collect() }
    }

    /// An error that is about no text, at line 0 and column 0.
    #[cfg(feature = "cli")]
    pub(crate) fn placeless(message: &str) -> Self {
        InputError { problems: vec![Problem { message: message.to_owned(), line: 0, column: 0 }] }
    }

    /// At least one, in the order of the text.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }
}

impl Serialize for InputError {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("InputError", 2)?;
        fields.serialize_field("error", &self.problems.first())?;
        fields.serialize_field("errors", &self.problems)?;
        fields.end()
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = (self.problems.iter())
            .map(|it| format!("line {}, column {}: {}", it.line, it.column, it.message))
            .collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for InputError {}
