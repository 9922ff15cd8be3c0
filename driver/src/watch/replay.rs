//! Explains how a run came to its error, by running the program again.
//!
//! A run depends only on its input and its seed. So no back end keeps a record of its calls. After
//! an error the interpreter repeats the run under a [`Traceback`], and its output is thrown away.

use std::io;
use std::mem::discriminant;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use lamb_ir::{Diagnostic, FunctionId, QuadId, Site, Span, Verified};
use lamb_runtime::{CharLists, Environment, Fault, MemoryLimit, Results, RunError};
use lamb_vm::{Deadline, Entry, IgnoredGuard, Moment, Traceback, Watcher};

use super::tape::{self, Tape};
use super::{call_text, grouped, is_implied_call, may_be_called};
use crate::explain::{self, Limits};
use crate::{Error, Program, Report};

/// How long a replay may take, unless the user has chosen the interpreter.
pub const PATIENCE: Duration = Duration::from_millis(1500);
/// A run that ran out of memory is repeated with at most this much, which it fills much sooner.
const MAX_MEMORY: usize = 128 << 20;
/// A run that was stopped has no end to find. It is repeated for this many quadruples.
const STEPS_OF_A_STOPPED_RUN: u64 = 10_000_000;
/// The lines of calls up to this long are aligned.
const ALIGNED_WIDTH: usize = 48;

const TOO_LONG: &str =
    "finding the calls that led to this would take long; `lamb run --interp` shows them";

pub struct Replay<'a> {
    pub input: &'a Tape,
    pub seed: u64,
    pub char_lists: CharLists,
    /// How long the replay may take.
    pub patience: Duration,
    /// Returns the time since some fixed moment.
    pub clock: &'a dyn Fn() -> Duration,
}

impl Replay<'_> {
    /// Returns the error of a run, with the calls that led to it.
    pub fn failure(&self, program: &Program, error: &RunError, limits: Limits) -> Error {
        let mut failure = program.failure(error, limits);
        if let Report::InSource { diagnostics, .. } = &mut failure.report
            && may_tell_more(program, error)
        {
            let explained = |plain| self.explain(plain, program, error, limits.memory);
            *diagnostics = diagnostics.drain(..).map(explained).collect();
        }
        failure
    }

    fn explain(
        &self,
        mut diagnostic: Diagnostic,
        program: &Program,
        error: &RunError,
        mut memory: MemoryLimit,
    ) -> Diagnostic {
        let Some(input) = self.input.bytes() else {
            let most = explain::size(tape::MAX_BYTES);
            return diagnostic
                .note(format!("the calls are not shown after more than {most} of input"));
        };
        let was_stopped = matches!(error.fault, Fault::Stopped);
        let met_limit = was_stopped || matches!(error.fault, Fault::OutOfMemory);
        let (mut patience, mut max_steps) = (self.patience, u64::MAX);
        if was_stopped {
            (patience, max_steps) = (PATIENCE, STEPS_OF_A_STOPPED_RUN);
        }
        if met_limit {
            memory.bytes = memory.bytes.min(MAX_MEMORY);
        }

        let start = (self.clock)();
        let mut is_late = false;
        let mut deadline = Deadline::new(|steps| {
            is_late = (self.clock)().saturating_sub(start) > patience;
            is_late || steps >= max_steps
        });
        let mut traceback = Traceback::default();
        let mut arrival = Arrival { function: error.site.function, has_happened: false };
        let environment = Environment {
            input: &mut { input },
            output: &mut io::sink(),
            results: Results { char_lists: self.char_lists, copy: None },
            seed: self.seed,
            memory,
            stop: &AtomicBool::new(false),
        };
        let again = lamb_vm::watch(
            &program.quads,
            environment,
            &mut [&mut traceback, &mut deadline, &mut arrival],
        );

        let heading = match again.err().map(|again| (again.fault, again.site)) {
            _ if is_late && !was_stopped => return diagnostic.note(TOO_LONG),
            Some((Fault::OutOfMemory, _)) if met_limit => {
                format!("in progress when it needed more than {}", explain::size(memory.bytes))
            }
            Some((Fault::OutOfMemory, _)) => {
                return diagnostic
                    .note("there is not enough memory left to find the calls that led to this");
            }
            Some((Fault::Stopped, _)) if !is_late && arrival.has_happened => {
                format!("in progress earlier in the run, after {} quadruples", grouped(max_steps))
            }
            Some((fault, site))
                if site == error.site && discriminant(&fault) == discriminant(&error.fault) =>
            {
                "that led to it".to_owned()
            }
            Some(_) | None => return diagnostic,
        };
        if let Some(guard) = traceback.guard.filter(|_| !is_late) {
            diagnostic = with_guard(diagnostic, guard, program);
        }
        diagnostic.appendix = listing(&traceback, &heading, program, error.site.span);
        diagnostic
    }
}

/// Notes whether a function is ever called. The start of a long run may be busy with something else
/// than its end, and then its calls explain nothing.
struct Arrival {
    function: FunctionId,
    has_happened: bool,
}

impl Watcher for Arrival {
    fn watches(&self, _: &Verified, function: FunctionId, quad: QuadId) -> bool {
        function == self.function && quad == 0
    }

    fn before(&mut self, _: &mut Moment<'_, '_>) -> Result<(), Fault> {
        self.has_happened = true;
        Ok(())
    }
}

/// An error in the main program has no calls, but it may have a guard. Where a limit is met depends
/// on the back end, so that place says nothing.
fn may_tell_more(program: &Program, error: &RunError) -> bool {
    let Site { function, span } = error.site;
    let body = &program.quads.functions[function];
    let mut suspects = body.quads.iter_enumerated().filter(|(_, quad)| quad.span == span);
    matches!(error.fault, Fault::Stopped | Fault::OutOfMemory)
        || may_be_called(&program.quads, function)
        || suspects.any(|(quad, _)| lamb_vm::operators_around(body, quad).next().is_some())
}

fn with_guard(diagnostic: Diagnostic, guard: IgnoredGuard, program: &Program) -> Diagnostic {
    let IgnoredGuard { operator, value } = guard;
    let word = &program.source.text[operator.range()];
    let is_functional = program.quads.conventions.tail_calls;
    let remedy = match (is_functional, value) {
        (true, false) => "write `if(test, rest, false)`",
        (true, true) => "write `if(test, true, rest)`",
        (false, _) => "put the test in an `if` of its own",
    };
    diagnostic
        .secondary(operator, format!("the first operand is {value}, but the second is evaluated too"))
        .help(format!("`{word}` always evaluates both operands, so the first cannot protect the second: {remedy}"))
}

/// Returns the lines that list the calls. The error itself is at `span`.
fn listing(traceback: &Traceback, heading: &str, program: &Program, span: Span) -> Vec<String> {
    let Program { quads, source, .. } = program;
    let own_file = source.position(span.start()).file;
    let mut depth = traceback.depth as u64;
    let mut rows = Vec::new();
    let mut is_deep = false;
    for entry in &traceback.entries {
        match *entry {
            Entry::Call { callee, site, .. } if is_implied_call(quads, callee, site.span) => {
                depth = depth.saturating_sub(1);
            }
            Entry::Call { callee, ref arguments, site, is_tail_call } => {
                let position = source.position(site.span.start());
                let kind = if is_tail_call { "tail call" } else { "called" };
                let mut place = format!("{kind} on line {}", position.line);
                if position.file != own_file {
                    place += &format!(" of {}", position.file);
                }
                rows.push((call_text(quads, callee, arguments), place));
            }
            Entry::Omitted { calls, tail_calls } => {
                is_deep |= calls > tail_calls;
                rows.push((omission(calls, tail_calls), String::new()));
            }
        }
    }
    if rows.is_empty() {
        return Vec::new();
    }
    let depth = if is_deep { format!(", {} deep", grouped(depth)) } else { String::new() };
    let widths =
        rows.iter().filter(|(_, place)| !place.is_empty()).map(|(call, _)| call.chars().count());
    let width = widths.filter(|&width| width <= ALIGNED_WIDTH).max().unwrap_or(0);
    let lines =
        rows.iter().map(|(call, place)| format!("  {call:width$}  {place}").trim_end().to_owned());
    [format!("The calls {heading}{depth}, innermost first:")].into_iter().chain(lines).collect()
}

fn omission(calls: u64, tail_calls: u64) -> String {
    let (count, ending) = (grouped(calls), if calls == 1 { "" } else { "s" });
    match tail_calls {
        0 => format!("... {count} more call{ending}"),
        _ if tail_calls == calls => format!("... {count} more tail call{ending}"),
        _ => format!("... {count} more calls, {} of them in tail position", grouped(tail_calls)),
    }
}
