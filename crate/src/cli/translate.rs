//! `fencepost translate`.

use std::fmt;

use serde::Serialize;

use super::output::{Output, Status};
use super::watch::finish;
use super::{args, load};

#[derive(Serialize)]
struct Translated {
    model: String,
}

impl fmt::Display for Translated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.model.trim_end())
    }
}

/// A `.cub` model is its own translation.
pub fn run(arguments: &args::Translate, json: bool) -> ! {
    finish(&load(&arguments.file, json).map_or_else(
        |refusal| refusal,
        |(source, input)| {
            let model = input.translation.unwrap_or(source);
            Output::result(&Translated { model }, json, Status::Safe)
        },
    ))
}
