//! What `check` and `litmus` share when axioms judge a file.

use std::path::Path;
use std::rc::Rc;

use super::args;
use super::input::{File, complaint};
use super::output::Output;
use super::watch::finish;
use crate::api::{Judging, Memory, Options, Subject};
use crate::languages::cat;

/// The flags that choose a memory model, with the user's axioms read.
pub struct Choice {
    flags: args::Model,
    cat: Option<String>,
}

impl Choice {
    /// Exits if the axioms cannot be read, since no file could then be answered.
    pub fn new(flags: args::Model, json: bool) -> Choice {
        let read = |path: &Path| {
            let file = File::read(path, json)?;
            cat::load(&file.source).map_err(|error| file.refuse(&[error]))?;
            Ok(file.source)
        };
        let cat =
            flags.cat.as_deref().map(|path| read(path).unwrap_or_else(|refusal| finish(&refusal)));
        Choice { flags, cat }
    }

    /// `options` with the memory model and the bounds for this text.
    pub fn options(&self, source: &str, options: Options) -> Options {
        let args::Model { memory, threads, laps, .. } = self.flags;
        let memory = memory.unwrap_or_else(|| Memory::usual_for(source, self.cat.is_some()));
        Options { memory, threads, laps, cat: self.cat.clone(), ..options }
    }
}

pub fn judging(file: &File, options: &Options, json: bool) -> Result<Judging, Output> {
    let axioms =
        cat::load(options.cat_text()).map_err(|error| complaint(None, &error.message, json))?;
    let subject = Subject::read(&file.source).map_err(|errors| file.refuse(&errors))?;
    Judging::new(&file.source, subject, Rc::new(axioms), options)
        .map_err(|error| file.refuse(&[error]))
}
