//! `lamb test`

mod cases;
mod generated;
mod judge;
mod report;

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use lamb_driver::{Error, Status};
use lamb_frontend::Language;

use super::{files, values};
use judge::Failure;
use report::Verdict;

/// Run programs against their expected results, on both back ends or on your own implementation
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lamb test cases/\n  lamb test --with 'python my_compiler.py {}' --generate 200 --lang babyduck --core"
)]
pub(super) struct Test {
    /// Programs, and folders to search for them
    #[arg(value_name = "PATH", required_unless_present = "generate")]
    paths: Vec<PathBuf>,
    /// Write each program's .out and .fail files from what it does now
    #[arg(long, conflicts_with_all = ["with", "generate"])]
    bless: bool,
    /// Test this command in place of lamb; {} stands for the program's file
    #[arg(long, value_name = "COMMAND", value_parser = values::command)]
    with: Option<values::Words>,
    /// Compare outputs word by word
    #[arg(long)]
    ignore_whitespace: bool,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Add this many generated programs, and shrink the first that fails
    #[arg(long, value_name = "N", requires = "lang")]
    generate: Option<u32>,
    /// Generate only what the language's original implementation accepts
    #[arg(long, requires = "generate")]
    core: bool,
    /// The language to generate, and the only one to take from folders
    #[arg(long, value_parser = values::language(), ignore_case = true)]
    lang: Option<Language>,
    #[command(flatten)]
    ints: values::BigInts,
    /// The seed of random values, and of the first generated program
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The time for each run
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = values::seconds)]
    timeout: Duration,
    /// The memory for each run
    #[arg(long, value_name = "SIZE", default_value = "2G", value_parser = values::size)]
    max_memory: u64,
}

impl Test {
    pub(super) fn execute(self) -> Result<(), Error> {
        let cases = cases::find(&self.paths, self.lang, self.with.is_none() && !self.bless)?;
        if cases.is_empty() && self.generate.unwrap_or(0) == 0 {
            return Err(Error::new(Status::Unreadable, "there is no program to test")
                .help("in a folder, a program needs its language's extension"));
        }
        if self.bless {
            cases::check_names_differ(&cases)?;
        }
        let mut verdicts = in_parallel(
            cases.len(),
            |at| (cases[at].display().to_string(), self.judge_file(&cases[at])),
            report::show,
        )?;
        if let (Some(count), Some(language)) = (self.generate, self.lang) {
            verdicts.extend(self.judge_generated(language, count)?);
        }

        if let Some(path) = &self.junit {
            files::write(path, report::junit(&verdicts))?;
        }
        let failed = verdicts.iter().filter(|verdict| verdict.failure.is_some()).count();
        let good = if self.bless { "blessed" } else { "passed" };
        report::say(&format!("{} {good}, {failed} failed\n", verdicts.len() - failed))?;
        if failed == 0 {
            Ok(())
        } else {
            Err(Error::new(
                Status::Mismatch,
                format!("{} failed", lamb_ir::counted(failed, "test")),
            ))
        }
    }
}

/// An error means that the testing itself cannot go on.
type Judgement = Result<Option<Failure>, Error>;

/// Judges `count` cases on all cores, and shows the verdicts in order as they come.
fn in_parallel(
    count: usize,
    judge: impl Fn(usize) -> (String, Judgement) + Sync,
    show: fn(&Verdict) -> Result<(), Error>,
) -> Result<Vec<Verdict>, Error> {
    let next = AtomicUsize::new(0);
    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for _ in 0..thread::available_parallelism().map_or(1, NonZero::get).min(count) {
            let (sender, next, judge) = (sender.clone(), &next, &judge);
            scope.spawn(move || {
                let cases = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                    .take_while(|&at| at < count);
                cases.map(|at| (at, Instant::now(), judge(at))).try_for_each(
                    |(at, start, judged)| sender.send((at, start.elapsed(), judged)).ok(),
                )
            });
        }
        drop(sender);

        let (mut verdicts, mut early) = (Vec::new(), std::collections::BTreeMap::new());
        for (at, time, (name, judgement)) in results {
            early.insert(at, Verdict { name, time, failure: judgement? });
            while let Some(verdict) = early.remove(&verdicts.len()) {
                show(&verdict)?;
                verdicts.push(verdict);
            }
        }
        Ok(verdicts)
    })
}
