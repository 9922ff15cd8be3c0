//! The one way to watch a run. A [`Watcher`] names the quadruples that it wants to see, like a
//! debugger's breakpoints, and the machine runs at nearly full speed from one of them to the next.
//!
//! Traces, the stepper, the calls of an error, `--calls`, `--counts` and time limits are all watchers.

use std::io::ErrorKind;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use lamb_ir::{BinaryOp, FunctionId, Op, QuadId, Type, UnaryOp, Verified};
use lamb_runtime::{Environment, Fault, RunError};

use crate::decode::Code;
use crate::layout;
use crate::machine::{Machine, Progress};
use crate::moment::{Moment, Position};

/// How many quadruples run between two ticks.
pub const TICK_STEPS: u64 = 256;

/// An error from any of its methods ends the run.
pub trait Watcher {
    /// Whether `before` and `after` are called for this quadruple. It is asked before the run.
    fn watches(&self, _: &Verified, _: FunctionId, _: QuadId) -> bool {
        false
    }

    fn before(&mut self, _: &mut Moment<'_, '_>) -> Result<(), Fault> {
        Ok(())
    }

    /// Called once the quadruple at the position has run, unless that ended the program. After a
    /// call the moment is at the start of the callee, and after a return it is in the caller.
    fn after(&mut self, _: Position, _: &mut Moment<'_, '_>) -> Result<(), Fault> {
        Ok(())
    }

    /// Called every [`TICK_STEPS`] quadruples, with the number that have run.
    fn tick(&mut self, _: u64) -> Result<(), Fault> {
        Ok(())
    }

    /// Called at the quadruple where the run has ended or failed, before any result is written.
    fn end(&mut self, _: &mut Moment<'_, '_>) -> Result<(), Fault> {
        Ok(())
    }
}

/// Runs a program under at most eight watchers.
pub fn watch(
    program: &Verified,
    environment: Environment<'_>,
    watchers: &mut [&mut dyn Watcher],
) -> Result<(), RunError> {
    run_future(watch_pausing(program, environment, watchers))
}

/// Polls a future from [`watch_pausing`] until it is ready, for a thread whose reads may block.
pub fn run_future<T>(run: impl Future<Output = T>) -> T {
    let mut run = pin!(run);
    loop {
        if let Poll::Ready(outcome) = run.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return outcome;
        }
    }
}

/// Like [`watch`], for a thread that cannot block.
///
/// The future is pending only when the input fails with [`ErrorKind::WouldBlock`], and it retries
/// the read when it is next polled. It never uses its waker.
pub async fn watch_pausing(
    program: &Verified,
    environment: Environment<'_>,
    watchers: &mut [&mut dyn Watcher],
) -> Result<(), RunError> {
    let routines = layout::routines(program);
    let code = Code::of(program, &routines);
    let mut machine = Machine::new(program, &code, environment);
    machine.start()?;
    let mut session = Session::new(program, watchers);
    let outcome = std::future::poll_fn(|_| match session.run(&mut machine) {
        // A read that fails has changed nothing, and is still the next instruction.
        Err(Fault::Input(cause)) if cause.kind() == ErrorKind::WouldBlock => Poll::Pending,
        ending => Poll::Ready(ending),
    });
    let mut outcome = outcome.await;
    for watcher in session.watchers {
        outcome = outcome.and(watcher.end(&mut Moment(&mut machine)));
    }
    machine.finish(outcome)
}

struct Session<'s, 'w> {
    watchers: &'s mut [&'w mut dyn Watcher],
    /// For each instruction, a bit for each watcher that wants to see it.
    breakpoints: Vec<u8>,
    has_breakpoints: bool,
    /// Whether the watchers have been told of the next instruction. A read may be tried twice.
    is_announced: bool,
    steps: u64,
    steps_to_tick: u64,
}

impl<'s, 'w> Session<'s, 'w> {
    fn new(program: &Verified, watchers: &'s mut [&'w mut dyn Watcher]) -> Self {
        assert!(watchers.len() <= u8::BITS as usize);
        let mut breakpoints = Vec::new();
        for (id, function) in program.functions.iter_enumerated() {
            breakpoints.extend(function.quads.indices().map(|quad| {
                let wishes = watchers.iter().rev().map(|each| each.watches(program, id, quad));
                wishes.fold(0, |bits, watches| bits << 1 | u8::from(watches))
            }));
        }
        Self {
            has_breakpoints: breakpoints.iter().any(|&bits| bits != 0),
            watchers,
            breakpoints,
            is_announced: false,
            steps: 0,
            steps_to_tick: TICK_STEPS,
        }
    }

    fn run(&mut self, machine: &mut Machine<'_>) -> Result<(), Fault> {
        loop {
            let progress = match self.breakpoints[machine.pc as usize] {
                0 if self.has_breakpoints => {
                    machine.run_to_breakpoint(&self.breakpoints, &mut self.steps_to_tick)?
                }
                0 => {
                    let progress = machine.run_for(self.steps_to_tick)?;
                    self.steps_to_tick = 0;
                    progress
                }
                bits => self.step(machine, bits)?,
            };
            if let Progress::Finished = progress {
                return Ok(());
            }
            if self.steps_to_tick == 0 {
                self.steps_to_tick = TICK_STEPS;
                self.steps += TICK_STEPS;
                self.watchers.iter_mut().try_for_each(|watcher| watcher.tick(self.steps))?;
            }
        }
    }

    /// Runs one instruction, and shows it to the watchers whose bits are set.
    fn step(&mut self, machine: &mut Machine<'_>, bits: u8) -> Result<Progress, Fault> {
        let position = machine.position();
        if !std::mem::replace(&mut self.is_announced, true) {
            self.chosen(bits).try_for_each(|watcher| watcher.before(&mut Moment(machine)))?;
        }
        let progress = machine.run_for(1)?;
        self.is_announced = false;
        self.steps_to_tick -= 1;
        if let Progress::Running = progress {
            self.chosen(bits).try_for_each(|each| each.after(position, &mut Moment(machine)))?;
        }
        Ok(progress)
    }

    fn chosen(&mut self, bits: u8) -> impl Iterator<Item = &mut &'w mut dyn Watcher> {
        let numbered = self.watchers.iter_mut().enumerate();
        numbered.filter(move |(number, _)| bits >> number & 1 != 0).map(|(_, watcher)| watcher)
    }
}

/// Stops the run once the function is true. It is given the number of quadruples so far, at each
/// tick and after each quadruple that may itself take long.
pub struct Deadline<F> {
    is_over: F,
    steps: u64,
}

impl<F: FnMut(u64) -> bool> Deadline<F> {
    pub fn new(is_over: F) -> Self {
        Self { is_over, steps: 0 }
    }
}

impl<F: FnMut(u64) -> bool> Watcher for Deadline<F> {
    fn watches(&self, program: &Verified, function: FunctionId, quad: QuadId) -> bool {
        let function = &program.functions[function];
        let op = function.quads[quad].op;
        let Op::Binary { op, left, .. } = op else {
            return matches!(op, Op::Fill { .. } | Op::Unary { op: UnaryOp::Statistic(_), .. });
        };
        let ty = program.type_of(function, left);
        op == BinaryOp::Append || ty == Type::Text || ty == Type::Int && program.has_big_ints()
    }

    fn after(&mut self, _: Position, _: &mut Moment<'_, '_>) -> Result<(), Fault> {
        self.tick(self.steps)
    }

    fn tick(&mut self, steps: u64) -> Result<(), Fault> {
        self.steps = steps;
        if (self.is_over)(steps) { Err(Fault::Stopped) } else { Ok(()) }
    }
}
