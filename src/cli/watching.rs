//! The flags of `lamb run` that watch the interpreter.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lamb_driver::Program;
use lamb_driver::watch::{CallTree, Counts, trace};
use lamb_runtime::Environment;
use lamb_vm::Watcher;

use super::output::tell;
use super::watchdog::{GRACE, Output};
use crate::backend::Outcome;

#[derive(clap::Args, Default)]
pub(super) struct Watching {
    /// Interpret, and write each call and its result to standard error, or only those of NAMES, as in fib,gcd
    #[arg(long, value_name = "NAMES", num_args = 0..=1, conflicts_with = "jit")]
    calls: Option<Vec<String>>,
    /// Interpret, and end with how often each function was called and each line ran
    #[arg(long, conflicts_with = "jit")]
    counts: bool,
    /// Interpret, and write each quadruple and its values to standard error
    #[arg(long, conflicts_with_all = ["jit", "calls", "counts"])]
    trace: bool,
}

impl Watching {
    pub(super) fn is_wanted(&self) -> bool {
        self.calls.is_some() || self.counts || self.trace
    }

    /// Returns what to do when Ctrl-C ends the run. The counts so far are still worth showing, so a run
    /// that has them is asked to stop, and given a moment to write them.
    pub(super) fn on_termination(&self, stop: Arc<AtomicBool>) -> impl Fn() + Send + use<> {
        let has_counts = self.counts;
        move || {
            if has_counts {
                stop.store(true, Ordering::Relaxed);
                std::thread::sleep(2 * GRACE);
            } else if io::stderr().is_terminal() {
                tell("\nnote: to see where a run is stuck, give it `--timeout 2` or `--counts`");
            }
        }
    }

    /// In `--calls FILE`, the word that was taken for the names is the program.
    pub(super) fn take_file(&mut self) -> Option<PathBuf> {
        let is_file =
            |word: &mut String| word == "-" || word.contains('.') || Path::new(word).exists();
        self.calls.as_mut()?.pop_if(is_file).map(PathBuf::from)
    }

    pub(super) fn run(
        &self,
        program: &Program,
        environment: Environment<'_>,
        output: &Output,
    ) -> Outcome {
        let show =
            &|text: &str| output.make_way().and_then(|()| io::stderr().write_all(text.as_bytes()));
        if self.trace {
            return trace::run(program, environment, show);
        }
        let names = self.calls.iter().flatten().flat_map(|names| names.split(','));
        let names = Vec::from_iter(names.map(|name| name.trim().to_owned()));
        let mut tree =
            self.calls.as_ref().map(|_| CallTree::new(program, &names, show)).transpose()?;
        let mut counts = self.counts.then(|| Counts::new(program));
        let mut watchers: Vec<&mut dyn Watcher> = Vec::new();
        watchers.extend(tree.as_mut().map(|tree| tree as &mut dyn Watcher));
        watchers.extend(counts.as_mut().map(|counts| counts as &mut dyn Watcher));
        let outcome = lamb_vm::watch(&program.quads, environment, &mut watchers);
        if let Some(counts) = counts {
            // If standard error fails there is nowhere left to say so.
            _ = show(&format!("\n{}", counts.report()));
        }
        Ok(outcome)
    }
}
