//! The reference interpreter. It runs the quadruples as they are, and is the oracle that native
//! code is tested against, so it prefers being obviously right to being fast.
//!
//! This crate is internal to `lamb` and promises no stable interface.

#![forbid(unsafe_code)]

mod array;
mod frame;
mod machine;
mod memory;
mod operations;
mod value;

use lamb_ir::Verified;
use lamb_runtime::{Environment, RunError};

/// Runs a program to its end or its first error.
pub fn run(program: &Verified, environment: Environment<'_>) -> Result<(), RunError> {
    run_at_most(u64::MAX, program, environment)
}

/// As [`run`], but the program is stopped after that many quadruples.
pub fn run_at_most(
    steps: u64,
    program: &Verified,
    environment: Environment<'_>,
) -> Result<(), RunError> {
    let layouts =
        program.functions.indices().map(|id| frame::FrameLayout::of(program, id)).collect();
    machine::Machine::new(program, &layouts, environment).run(steps)
}
