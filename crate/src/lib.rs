//! A model checker for concurrent algorithms under weak memory, for any number of processes.

#![allow(dead_code)]

mod machine;
mod model;
mod syntax;
mod verdict;
