//! The reference interpreter. It runs the quadruples without optimising them, since native code is
//! tested against it. Its speed comes from its data layout alone: each quadruple is decoded to one
//! instruction, a value is one word, and all frames lie in one vector.
//!
//! This crate is internal to `lamb` and promises no stable interface.

#![forbid(unsafe_code)]

mod arrays;
mod big_ints;
mod calls;
mod decode;
mod execute;
mod frame;
mod heap;
mod instruction;
mod io;
mod layout;
mod lists;
mod machine;
mod memory;
mod operations;
mod pausing;
mod program_counter;
mod services;
mod stack;
#[cfg(test)]
mod tests;
mod texts;
mod trace;
mod word;

use lamb_ir::Verified;
use lamb_runtime::{Environment, Fault, RunError};

use decode::{Code, UnusedResults};
use machine::{Machine, Progress};
pub use pausing::{Watching, run_pausing};
pub use trace::{Moment, Shown, Step};

/// Runs a program to its end or its first error.
pub fn run(program: &Verified, environment: Environment<'_>) -> Result<(), RunError> {
    drive(program, environment, |machine| machine.run_to_end())
}

/// Runs like [`run`], but stops the program after that many quadruples.
pub fn run_at_most(
    steps: u64,
    program: &Verified,
    environment: Environment<'_>,
) -> Result<(), RunError> {
    drive(program, environment, |machine| match machine.run_for(steps.saturating_add(1))? {
        Progress::Running => Err(Fault::Stopped),
        Progress::Finished => Ok(()),
    })
}

/// Runs like [`run`], but stops the program once `goes_on` is false. That is asked every few hundred
/// quadruples.
pub fn run_while(
    program: &Verified,
    environment: Environment<'_>,
    mut goes_on: impl FnMut() -> bool,
) -> Result<(), RunError> {
    const STEPS: u64 = 256;
    drive(program, environment, |machine| {
        while let Progress::Running = machine.run_for(STEPS)? {
            goes_on().then_some(()).ok_or(Fault::Stopped)?;
        }
        Ok(())
    })
}

/// Runs like [`run`], and calls `observe` for each quadruple. An error from it ends the run.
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

fn drive(
    program: &Verified,
    environment: Environment<'_>,
    steps: impl FnOnce(&mut Machine<'_>) -> Result<(), Fault>,
) -> Result<(), RunError> {
    let routines = layout::routines(program);
    let code = Code::of(program, &routines, UnusedResults::Dropped);
    let mut machine = Machine::new(program, &code, environment);
    machine.start()?;
    let outcome = steps(&mut machine);
    machine.finish(outcome)
}
