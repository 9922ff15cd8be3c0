//! The reference interpreter. It runs the quadruples as they are, and is the oracle that native
//! code is tested against, so it prefers being obviously right to being fast.
//!
//! This crate is internal to `lamb` and promises no stable interface.

#![forbid(unsafe_code)]

mod array;
mod big_ints;
mod frame;
mod machine;
mod memory;
mod operations;
mod trace;
mod value;

use lamb_ir::Verified;
use lamb_runtime::{Environment, Fault, RunError};

use machine::{Machine, Progress};
pub use trace::{Moment, Step};

/// Runs a program to its end or its first error.
pub fn run(program: &Verified, environment: Environment<'_>) -> Result<(), RunError> {
    run_at_most(u64::MAX, program, environment)
}

/// As [`run`], but the program is stopped after that many quadruples.
pub fn run_at_most(
    mut steps: u64,
    program: &Verified,
    environment: Environment<'_>,
) -> Result<(), RunError> {
    drive(program, environment, |machine| {
        while let Progress::Running = machine.step()? {
            let Some(fewer) = steps.checked_sub(1) else { return Err(Fault::Stopped) };
            steps = fewer;
        }
        Ok(())
    })
}

/// As [`run`], and tells `observe` of each quadruple. An error from that ends the run.
pub fn run_traced(
    program: &Verified,
    environment: Environment<'_>,
    observe: &mut dyn FnMut(Step) -> Result<(), Fault>,
) -> Result<(), RunError> {
    drive(program, environment, |machine| {
        while let Progress::Running = trace::step(machine, observe)? {}
        Ok(())
    })
}

/// As [`run`], and shows `watch` the machine before each quadruple. An error from that ends the run.
pub fn run_watched(
    program: &Verified,
    environment: Environment<'_>,
    watch: &mut dyn FnMut(&Moment<'_, '_>) -> Result<(), Fault>,
) -> Result<(), RunError> {
    drive(program, environment, |machine| {
        while let Progress::Running = watch(&Moment(machine)).and_then(|()| machine.step())? {}
        Ok(())
    })
}

fn drive(
    program: &Verified,
    environment: Environment<'_>,
    steps: impl FnOnce(&mut Machine<'_>) -> Result<(), Fault>,
) -> Result<(), RunError> {
    let layouts =
        program.functions.indices().map(|id| frame::FrameLayout::of(program, id)).collect();
    Machine::new(program, &layouts, environment).run(steps)
}
