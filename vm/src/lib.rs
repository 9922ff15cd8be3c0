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
mod guards;
mod heap;
mod instruction;
mod io;
mod layout;
mod lists;
mod machine;
mod memory;
mod moment;
mod operations;
mod program_counter;
mod services;
mod show;
mod stack;
#[cfg(test)]
mod tests;
mod texts;
mod trace;
mod traceback;
mod watch;
mod word;

use lamb_ir::Verified;
use lamb_runtime::{Environment, Fault, RunError};

use decode::Code;
pub use guards::{IgnoredGuard, operators_around};
use machine::{Machine, Progress};
pub use moment::{Moment, Position};
pub use show::{Shown, Spelling, Style};
pub use trace::{Step, run_traced};
pub use traceback::{Entry, Traceback};
pub use watch::{Deadline, TICK_STEPS, Watcher, run_future, watch, watch_pausing};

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

fn drive(
    program: &Verified,
    environment: Environment<'_>,
    steps: impl FnOnce(&mut Machine<'_>) -> Result<(), Fault>,
) -> Result<(), RunError> {
    let routines = layout::routines(program);
    let code = Code::of(program, &routines);
    let mut machine = Machine::new(program, &code, environment);
    machine.start()?;
    let outcome = steps(&mut machine);
    machine.finish(outcome)
}
