//! `lamb test`

mod cases;
mod generated;
mod judge;
mod profiled;
mod report;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use lamb_driver::{Error, Status};
use lamb_frontend::Language;
use lamb_grader::command::Command;
use lamb_grader::parallel::{cores, in_order};
use lamb_grader::{Compiler, Examiner, Setup};

use super::other_compiler::{Limits, read_profile, warn_of_shell};
use super::{files, values};
use judge::{Failure, Judged};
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
    #[arg(long, value_name = "COMMAND", value_parser = Command::parse)]
    with: Option<Command>,
    /// Write each program in the dialect that `lamb grade --save-profile` found
    #[arg(long, value_name = "FILE", requires = "with", conflicts_with = "big_ints")]
    profile: Option<PathBuf>,
    /// Compare outputs word by word
    #[arg(long)]
    ignore_whitespace: bool,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Add this many generated programs, and shrink one for each way in which they fail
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
    #[command(flatten)]
    limits: Limits,
}

/// A test that is under way.
struct Judge<'a> {
    test: &'a Test,
    compiler: Option<&'a Compiler<'a>>,
    /// With a profile: the language, and the compiler in its dialect.
    examiner: Option<(Language, Examiner<'a>)>,
    has_jit: bool,
}

impl Test {
    pub(super) fn execute(self) -> Result<(), Error> {
        let profile =
            self.profile.as_deref().map(|path| read_profile(Some(path), self.lang)).transpose()?;
        let only = profile.as_ref().map(|(_, language)| *language).or(self.lang);
        let cases = super::programs::find(&self.paths, only, self.with.is_none() && !self.bless)?;
        if cases.is_empty() && self.generate.unwrap_or(0) == 0 {
            return Err(Error::new(Status::Unreadable, "there is no program to test")
                .help(super::programs::HOW_FOUND));
        }
        if self.bless {
            cases::check_names_differ(&cases)?;
        }
        self.junit.iter().try_for_each(|path| files::check_writable(path))?;
        self.with.iter().for_each(warn_of_shell);

        let launcher = &self.limits.launcher()?;
        let setup = self.with.as_ref().map(|command| Setup {
            command,
            submission: None,
            fixed_file: None,
            launcher,
            timeout: Some(self.timeout),
        });
        let compiler = setup.map(Compiler::new).transpose();
        let compiler = compiler.map_err(|message| Error::new(Status::Unwritable, message))?;
        let compiler = compiler.as_ref();
        for note in compiler.into_iter().flat_map(Compiler::notes) {
            report::say(&format!("note: {note}\n"))?;
        }
        let examiner = compiler.zip(profile).map(|(compiler, (profile, language))| {
            Ok((language, profiled::examiner(compiler, language, &profile)?))
        });
        let has_jit = super::run::default_backend() == crate::Backend::Jit;
        let judge = Judge { test: &self, compiler, examiner: examiner.transpose()?, has_jit };
        let mut verdicts = in_parallel(
            cases.len(),
            compiler,
            |at| (cases[at].display().to_string(), judge.file(&cases[at])),
            report::show,
        )?;
        if let (Some(count), Some(language)) = (self.generate, self.lang) {
            verdicts.extend(judge.generated(language, count)?);
        }
        if self.with.is_some() {
            doubt_refusals(&mut verdicts)?;
        }
        self.conclude(&verdicts)
    }

    fn conclude(&self, verdicts: &[Verdict]) -> Result<(), Error> {
        if let Some(path) = &self.junit {
            files::write(path, report::junit(verdicts))?;
        }
        let count = |wanted: fn(&Judged) -> bool| {
            verdicts.iter().filter(|verdict| wanted(&verdict.judged)).count()
        };
        let failed = count(|judged| matches!(judged, Judged::Failed(_)));
        let skipped = count(|judged| matches!(judged, Judged::Skipped(_)));
        let good = if self.bless { "blessed" } else { "passed" };
        let rest = if skipped == 0 { String::new() } else { format!(", {skipped} skipped") };
        report::say(&format!(
            "{} {good}, {failed} failed{rest}\n",
            verdicts.len() - failed - skipped
        ))?;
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

/// A command that fails whatever it is given has found no error. That shows once every sound
/// program has failed.
fn doubt_refusals(verdicts: &mut [Verdict]) -> Result<(), Error> {
    let has = |wanted: fn(&Judged) -> bool| verdicts.iter().any(|verdict| wanted(&verdict.judged));
    let fails_sound_program =
        has(|judged| matches!(judged, Judged::Failed(failure) if failure.is_of_sound_program));
    if has(|judged| matches!(judged, Judged::Passed)) || !fails_sound_program {
        return Ok(());
    }
    for verdict in verdicts.iter_mut().filter(|verdict| matches!(verdict.judged, Judged::Refused)) {
        let reason = "the command fails, as it should, but it passes no sound program either";
        verdict.judged = Judged::Failed(Failure::new(reason.to_owned(), ""));
        report::show_briefly(verdict)?;
    }
    Ok(())
}

/// An error means that the testing itself cannot go on.
type Judgement = Result<Judged, Error>;

/// Judges `count` cases on all cores, and shows the verdicts in order as they come.
fn in_parallel(
    count: usize,
    compiler: Option<&Compiler<'_>>,
    judge: impl Fn(usize) -> (String, Judgement) + Sync,
    show: fn(&Verdict) -> Result<(), Error>,
) -> Result<Vec<Verdict>, Error> {
    let timed = |at: usize| {
        let start = Instant::now();
        let (name, judgement) = judge(at);
        judgement.map(|judged| Verdict { name, time: start.elapsed(), judged })
    };
    let mut verdicts = Vec::new();
    in_order(count, compiler.map_or_else(cores, Compiler::workers), timed, |verdict| {
        let verdict = verdict?;
        show(&verdict).map(|()| verdicts.push(verdict))
    })?;
    Ok(verdicts)
}
