//! Reading a file, and saying what is wrong with it.

use std::fs;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use serde::Serialize;

use super::output::{Output, Status};
use crate::api::InputError;
use crate::text::{Diagnostic, MAX_SOURCE_BYTES, Position, decode};

pub struct File {
    /// As it was given.
    pub name: String,
    pub source: String,
    json: bool,
}

impl File {
    pub fn read(path: &Path, json: bool) -> Result<Self, Output> {
        let name = path.display().to_string();
        // In any encoding, this much is past the limit, and an endless stream is cut off.
        let most = 4 * MAX_SOURCE_BYTES as u64 + 8;
        let mut bytes = Vec::new();
        let read = match name.as_str() {
            "-" => io::stdin().take(most).read_to_end(&mut bytes),
            _ => fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)),
        };
        match read {
            Ok(_) => Ok(File { name, source: decode(&bytes).into_owned(), json }),
            Err(error) => {
                Err(complaint(Some(&name), &format!("cannot read {name}: {error}"), json))
            }
        }
    }

    /// The errors, each under the line that it is about.
    pub fn refuse(&self, errors: &[Diagnostic]) -> Output {
        if self.json {
            return json_error(Some(&self.name), InputError::new(&self.source, errors));
        }
        let source = with_line_feeds(&self.source);
        let name = if self.name == "-" { "<stdin>" } else { &self.name };
        let is_coloured = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
        let renderer = if is_coloured { Renderer::styled() } else { Renderer::plain() };
        let render = |error: &Diagnostic| {
            // Only the lines at fault are handed over, so that the cost does not grow with the file.
            let start = source[..error.span.start].rfind('\n').map_or(0, |at| at + 1);
            let end =
                source[error.span.end..].find('\n').map_or(source.len(), |at| error.span.end + at);
            let mark =
                AnnotationKind::Primary.span(error.span.start - start..error.span.end - start);
            let snippet = Snippet::source(&source[start..end])
                .path(name)
                .line_start(Position::of(&source, start).line)
                .annotation(mark);
            let help = error.help.iter().map(|help| Level::HELP.message(help));
            renderer.render(&[Level::ERROR
                .primary_title(&error.message)
                .element(snippet)
                .elements(help)])
        };
        let text = errors.iter().map(render).collect::<Vec<_>>().join("\n\n");
        Output { text, is_complaint: true, status: Status::BadInput }
    }
}

/// The text with every line ending in LF, and every byte where it was.
fn with_line_feeds(source: &str) -> String {
    source.replace("\r\n", " \n").replace('\r', "\n")
}

/// An error that has no place in a text: a bad flag, or a file that cannot be read or written.
pub fn complaint(file: Option<&str>, message: &str, json: bool) -> Output {
    match json {
        true => json_error(file, InputError::placeless(message)),
        false => Output {
            text: format!("error: {message}"),
            is_complaint: true,
            status: Status::BadInput,
        },
    }
}

fn json_error(file: Option<&str>, error: InputError) -> Output {
    #[derive(Serialize)]
    struct Named<'a> {
        #[serde(skip_serializing_if = "Option::is_none")]
        file: Option<&'a str>,
        #[serde(flatten)]
        error: InputError,
    }
    Output::json(&Named { file, error }, Status::BadInput)
}
