//! The flags of `lamb run` that watch the interpreter.

use std::io::{self, Write};
use std::path::PathBuf;

use lamb_driver::Program;
use lamb_driver::watch::{CallTree, Counts, trace};
use lamb_runtime::Environment;
use lamb_vm::Watcher;

use super::watchdog::Output;
use crate::backend::Outcome;

#[derive(clap::Args, Default)]
pub(super) struct Watching {
    /// Interpret, and write each call and its result to standard error, or only those of NAMES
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

    /// In `--calls FILE`, the word that was taken for the names is the program.
    pub(super) fn take_file(&mut self) -> Option<PathBuf> {
        self.calls.as_mut()?.pop().map(PathBuf::from)
    }

    pub(super) fn run(
        &self,
        program: &Program,
        environment: Environment<'_>,
        output: &Output,
    ) -> Outcome {
        // Flushing first keeps the output and the report in order when both go to one place.
        let show =
            &|text: &str| { output }.flush().and_then(|()| io::stderr().write_all(text.as_bytes()));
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
