//! A model checker for concurrent algorithms under weak memory, for any number of processes.

#![allow(dead_code)]

mod explain;
mod litmus;
mod machine;
mod memory;
mod model;
#[cfg(test)]
mod samples;
mod search;
mod solver;
mod syntax;
mod verdict;
#[cfg(target_arch = "wasm32")]
mod wasm;
