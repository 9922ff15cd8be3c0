//! Runs a program on the back ends inside the test's own process.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::Duration;

use lamb_ir::{FloatNotation, Site, Verified};
use lamb_jit::{Policy, Settings, Sharing};
use lamb_opt::ssa::Speculation;
use lamb_opt::{Firings, PASSES, Pass, PassSet};
use lamb_runtime::{Environment, Fault, MemoryLimit, Results, RunError};

const MAX_STEPS: u64 = 2_000_000;
const LITTLE_MEMORY: u64 = 1 << 20;
/// Native code that has not filled that memory by now never will.
const PATIENCE: Duration = Duration::from_secs(30);
/// How long an endless program is watched, to see that it does not end.
const GLANCE: Duration = Duration::from_millis(10);
const INPUT: &str = "3\n-7\n12\n0\n5\n1\n2\n8\n4\n6\n9\n11\n";

#[derive(Debug, PartialEq)]
pub(crate) struct Outcome {
    pub(crate) output: String,
    /// The message holds the kind of error and the offending values.
    pub(crate) error: Option<(String, Site)>,
    /// The one thing that the back ends may disagree on.
    pub(crate) met_limit: bool,
    pub(crate) was_stopped: bool,
}

fn observe(
    bytes: u64,
    stop: &AtomicBool,
    run: impl FnOnce(Environment<'_>) -> Result<(), RunError>,
) -> Outcome {
    let mut output = Vec::new();
    let result = run(Environment {
        input: &mut INPUT.as_bytes(),
        output: &mut output,
        results: Results::default(),
        seed: 1,
        memory: MemoryLimit::new(bytes),
        stop,
    });
    let met_limit =
        matches!(result, Err(RunError { fault: Fault::OutOfMemory | Fault::Stopped, .. }));
    Outcome {
        was_stopped: matches!(result, Err(RunError { fault: Fault::Stopped, .. })),
        output: String::from_utf8(output).unwrap(),
        error: result.err().map(|error| (error.fault.to_string(), error.site)),
        met_limit,
    }
}

pub(crate) fn interpret(program: &Verified) -> Outcome {
    let run = |environment: Environment<'_>| lamb_vm::run_at_most(MAX_STEPS, program, environment);
    observe(2 << 20, &AtomicBool::new(false), run)
}

/// A program may fill a little memory at once and then run for ages. Native code needs less memory
/// than the interpreter, so it rightly gets that far.
fn outgrows_more_memory(program: &Verified) -> bool {
    let steps = 64 * MAX_STEPS;
    let run = |environment: Environment<'_>| lamb_vm::run_at_most(steps, program, environment);
    let outcome = observe(64 << 20, &AtomicBool::new(false), run);
    outcome.met_limit && !outcome.was_stopped
}

/// Runs code that polls, with little memory, and stops it if it shows no sign of ending.
fn run_until_stopped(compiled: &lamb_jit::Compiled<'_>, patience: Duration) -> Outcome {
    let stop = &AtomicBool::new(false);
    let (running, end) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        // Dropping this wakes the other thread.
        let _running = running;
        scope.spawn(move || {
            _ = end.recv_timeout(patience);
            stop.store(true, Ordering::Relaxed);
        });
        observe(LITTLE_MEMORY, stop, |environment| compiled.run(environment).unwrap().outcome)
    })
}

pub(crate) struct Comparison {
    pub(crate) expected: Outcome,
    /// What native code did instead.
    pub(crate) mismatch: Option<(Settings, Outcome)>,
    /// Those of the passes, and the restarts of each kind.
    pub(crate) firings: Firings,
}

/// Compares each kind of native code with the interpreter. A native run that ends normally also
/// asserts that nothing is left alive. A program that runs out of memory must end in
/// native code too, in whatever way. One that has to be stopped is only compiled.
pub(crate) fn compare(program: &Verified) -> Comparison {
    let expected = interpret(program);
    let mut comparison = Comparison { expected, mismatch: None, firings: Firings::new() };
    let mut restarts = Vec::new();
    let plain = lamb_opt::Settings::default();
    let all_hot = lamb_opt::Settings { treats_all_loops_as_hot: true, ..plain };
    let tiny = lamb_opt::Settings { has_tiny_limits: true, ..all_hot };
    let bare = lamb_opt::Settings { skipped: PassSet::of(PASSES.iter().copied()), ..tiny };
    let speculative = ["fusion", "whole_numbers", "packing", "flat_records"]
        .map(|name| Pass::named(name).unwrap());
    let certain = lamb_opt::Settings { skipped: PassSet::of(speculative), ..plain };
    // Only a program in Lambdish's notation is speculated on, and it seldom loops over an array.
    let may_speculate = program.conventions.floats == FloatNotation::SixDecimals;
    let [other, last] = if may_speculate { [certain, plain] } else { [plain, all_hot] };
    for optimiser in [bare, tiny, lamb_opt::Settings { polls: true, ..all_hot }, other, last] {
        let ran_out_of_memory = comparison.expected.met_limit && !comparison.expected.was_stopped;
        let optimiser =
            lamb_opt::Settings { polls: optimiser.polls || ran_out_of_memory, ..optimiser };
        let mut settings = Settings { optimiser, audits: true, ..Settings::default() };
        if ran_out_of_memory {
            settings.memory = MemoryLimit::new(LITTLE_MEMORY);
        }
        let compiled = lamb_jit::compile(program, &settings).unwrap();
        if ran_out_of_memory && comparison.mismatch.is_none() {
            let found = run_until_stopped(&compiled, PATIENCE);
            let should_have_ended = found.was_stopped && outgrows_more_memory(program);
            comparison.mismatch = should_have_ended.then_some((settings, found));
        } else if !comparison.expected.met_limit {
            let found = observe(16 << 20, &AtomicBool::new(false), |environment| {
                let finish = compiled.run(environment).unwrap();
                restarts = finish.restarts;
                finish.outcome
            });
            comparison.mismatch =
                comparison.mismatch.or((found != comparison.expected).then_some((settings, found)));
        }
        comparison.firings = compiled.firings;
    }
    for speculation in restarts {
        let name = match speculation {
            Speculation::InRange => "restart_out_of_range",
            Speculation::Whole => "restart_not_whole",
            Speculation::Small => "restart_not_small",
            Speculation::NoError => "restart_on_error",
        };
        *comparison.firings.entry(name).or_default() += 1;
    }
    comparison
}

/// Compares the interpreter with native code that shares its tasks at every chance, among 2 to 8
/// threads. A program that the interpreter cannot finish must not end on them either.
pub(crate) fn compare_on_threads(program: &Verified) -> Comparison {
    let expected = interpret(program);
    let size: usize = program.functions.iter().map(|function| function.quads.len()).sum();
    let optimiser = lamb_opt::Settings {
        helpers: 1 + size % 7,
        polls: expected.met_limit,
        treats_all_calls_as_heavy: !size.is_multiple_of(3),
        has_tiny_limits: size.is_multiple_of(5),
        ..lamb_opt::Settings::default()
    };
    let memory = MemoryLimit::new(if expected.met_limit { LITTLE_MEMORY } else { 16 << 20 });
    let settings = Settings { optimiser, memory, policy: Policy::Forced, audits: true };
    let compiled = lamb_jit::compile(program, &settings).unwrap();
    let mut sharing = Sharing::default();
    let (found, is_wrong);
    if expected.met_limit {
        found = run_until_stopped(&compiled, if expected.was_stopped { GLANCE } else { PATIENCE });
        is_wrong = match (found.met_limit, found.was_stopped && !expected.was_stopped) {
            (true, is_overdue) => is_overdue && outgrows_more_memory(program),
            (false, _) => differs_in_the_end(program, &found),
        };
    } else {
        found = observe(memory.bytes as u64, &AtomicBool::new(false), |environment| {
            let finish = compiled.run(environment).unwrap();
            sharing = finish.sharing;
            finish.outcome
        });
        is_wrong = found != expected;
    }
    let mut firings = compiled.firings.clone();
    firings.insert("shared_run", usize::from(sharing.results_taken > 0));
    firings.insert("result_taken", sharing.results_taken);
    firings.insert("endless_run", usize::from(found.was_stopped));
    Comparison { expected, mismatch: is_wrong.then_some((settings, found)), firings }
}

/// Native code has ended where the interpreter met a limit. That is right only if the interpreter ends
/// in the same way with higher limits. The optimiser can make an exponential program linear, so if
/// those are too low as well, native code on one thread decides.
fn differs_in_the_end(program: &Verified, found: &Outcome) -> bool {
    let steps = 64 * MAX_STEPS;
    let run = |environment: Environment<'_>| lamb_vm::run_at_most(steps, program, environment);
    let interpreted = observe(256 << 20, &AtomicBool::new(false), run);
    if !interpreted.met_limit {
        return interpreted != *found;
    }
    let optimiser = lamb_opt::Settings { polls: true, ..lamb_opt::Settings::default() };
    let compiled = lamb_jit::compile(program, &Settings { optimiser, ..Settings::default() });
    run_until_stopped(&compiled.unwrap(), PATIENCE) != *found
}
