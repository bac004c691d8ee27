mod direct;
mod errors;
mod fuzz;
mod meaning;
mod repair;

use super::{Program, load};
use crate::{MemoryModel, Options, Report, check, samples};

fn loaded(source: &str) -> Program {
    load(source).unwrap_or_else(|errors| panic!("{source}\n{errors:?}"))
}

fn checked(source: &str, memory: MemoryModel) -> Report {
    check(source, &Options::new(memory)).unwrap_or_else(|error| panic!("{source}\n{error}"))
}

fn case(name: &str) -> String {
    std::fs::read_to_string(samples::own("tests/cases/programs").join(name)).unwrap()
}
