//! The end-to-end and differential tests. They are one binary, since each would link Cranelift.

#![allow(clippy::unwrap_used)]

mod backends;
mod big_ints;
mod classic;
mod commands;
mod conformance;
mod diagnostics;
mod dialects;
mod differential;
mod emit;
mod files;
mod grade;
mod guesses;
mod interactive;
mod interpreter;
mod limits;
mod loops;
mod manual;
mod mutation;
mod native;
mod object_files;
mod optimiser;
mod process;
mod recovery;
mod scale;
#[path = "../../benches/compile_time/shapes.rs"]
mod shapes;
mod test_command;
mod warnings;
