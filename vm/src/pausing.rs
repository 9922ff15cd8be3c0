//! Runs a program under observation, and pauses it for input where a thread cannot block.

use std::io::ErrorKind;
use std::task::Poll;

use lamb_ir::Verified;
use lamb_runtime::{Environment, Fault, RunError};

use crate::decode::{Code, UnusedResults};
use crate::layout;
use crate::machine::{Machine, Progress};
use crate::trace::Moment;

#[derive(Clone, Copy)]
pub enum Watching {
    /// Before each quadruple. Results that nothing reads are kept, so that they can be shown.
    EachStep,
    /// After about this many quadruples.
    Every(u64),
}

/// Runs like [`run`](crate::run), and calls `watch` as it goes. An error from that ends the run.
///
/// The future is pending only when the input fails with [`ErrorKind::WouldBlock`], and it retries
/// the read when it is next polled. It never uses its waker.
pub async fn run_pausing(
    program: &Verified,
    environment: Environment<'_>,
    watching: Watching,
    watch: &mut dyn FnMut(&Moment<'_, '_>) -> Result<(), Fault>,
) -> Result<(), RunError> {
    let (steps, unused_results) = match watching {
        Watching::EachStep => (1, UnusedResults::Kept),
        Watching::Every(steps) => (steps, UnusedResults::Dropped),
    };
    let routines = layout::routines(program);
    let code = Code::of(program, &routines, unused_results);
    let mut machine = Machine::new(program, &code, environment);
    machine.start()?;
    let mut has_paused = false;
    let outcome = std::future::poll_fn(|_| {
        loop {
            if !std::mem::take(&mut has_paused) {
                watch(&Moment(&machine))?;
            }
            match machine.run_for(steps) {
                Ok(Progress::Running) => {}
                // A read that fails has changed nothing, and is still the next instruction.
                Err(Fault::Input(cause)) if cause.kind() == ErrorKind::WouldBlock => {
                    has_paused = true;
                    return Poll::Pending;
                }
                ending => return Poll::Ready(ending.map(drop)),
            }
        }
    });
    let outcome = outcome.await;
    machine.finish(outcome)
}
