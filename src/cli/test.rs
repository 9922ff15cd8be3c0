//! `lamb test` passes its flags to the grader's test runner, and prints the verdicts.

use std::path::{Path, PathBuf};
use std::time::Duration;

use lamb_driver::render::printable;
use lamb_driver::{Error, Status};
use lamb_frontend::Language;
use lamb_grader::command::Command;
use lamb_grader::runner::{Runner, check_names_differ};
use lamb_grader::{Compiler, Examiner, Launcher, Problem, Setup};

use super::other_compiler::{Limits, warn_of_shell};
use super::output::write_reasons;
use super::{files, reading, values};

/// Check programs against their expected results and the examples in their comments, on both back ends or on your own implementation
#[derive(clap::Args)]
#[command(
    mut_arg("env", |flag| flag.requires("with")),
    mut_arg("no_isolation", |flag| flag.requires("with")),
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
    /// Follow this profile. With --with, each program is written in its dialect [default: the nearest lamb.toml]
    #[arg(long, value_name = "FILE")]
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

impl Test {
    pub(super) fn execute(self) -> Result<(), Error> {
        let (profile, language) =
            reading::profile_and_language(self.profile.as_deref(), self.folder(), self.lang)?;
        // Each run of lamb finds its own lamb.toml, but another compiler is held to one profile.
        let dialect = profile.as_ref().filter(|_| self.with.is_some());
        let dialect = dialect
            .map(|profile| Ok((profile, language.ok_or_else(reading::no_language)?)))
            .transpose()?;
        if dialect.is_some() && self.ints.argument().is_some() {
            let message = "`--big-ints` cannot be used with a profile for another compiler";
            return Err(Error::new(Status::Usage, message));
        }
        let only = if dialect.is_some() { language } else { self.lang };
        let cases = super::programs::find(&self.paths, only, self.with.is_none() && !self.bless)?;
        if cases.is_empty() && self.generate.unwrap_or(0) == 0 {
            return Err(Error::new(Status::Unreadable, "there is no program to test")
                .help(super::programs::HOW_FOUND));
        }
        if self.bless {
            check_names_differ(&cases)?;
        }
        self.junit.iter().try_for_each(|path| files::check_writable(path))?;

        let launcher = self.limits.launcher()?;
        let compiler =
            self.with.as_ref().map(|command| self.compiler(command, &launcher)).transpose()?;
        let examiner = compiler.as_ref().zip(dialect).map(|(compiler, (profile, language))| {
            Examiner::new(compiler, language, profile).map_err(runs_no_program)
        });
        let runner = Runner {
            run_flags: self.run_flags(),
            has_jit: super::run::default_backend() == crate::Backend::Jit,
            compiler: compiler.as_ref(),
            examiner: examiner.transpose()?,
            profile: profile.as_ref(),
            language: self.lang,
            ints: self.ints.range(),
            timeout: self.timeout,
            ignores_whitespace: self.ignore_whitespace,
            bless: self.bless.then_some(|path, text| files::write(path, text)),
            show,
        };
        let mut verdicts = runner.test_files(&cases)?;
        if let (Some(count), Some(language)) = (self.generate, self.lang) {
            runner.test_generated(language, self.core, self.seed, count as usize, &mut verdicts)?;
        }
        show(&verdicts.doubt_refusals())?;
        if let Some(path) = &self.junit {
            files::write(path, verdicts.junit())?;
        }
        show(&verdicts.summary(if self.bless { "blessed" } else { "passed" }))?;
        match verdicts.failed() {
            0 => Ok(()),
            failed => Err(Error::new(
                Status::Mismatch,
                format!("{} failed", lamb_ir::counted(failed, "test")),
            )),
        }
    }

    /// The folder of the first program, whose lamb.toml is the one for another compiler.
    fn folder(&self) -> &Path {
        let first = self.paths.first().map_or(Path::new("."), PathBuf::as_path);
        first.parent().filter(|_| first.is_file()).unwrap_or(first)
    }

    fn compiler<'a>(
        &self,
        command: &'a Command,
        launcher: &'a Launcher,
    ) -> Result<Compiler<'a>, Error> {
        warn_of_shell(command);
        let timeout = Some(self.timeout);
        let setup = Setup::new(command, launcher, timeout);
        let compiler =
            Compiler::new(setup).map_err(|message| Error::new(Status::Unwritable, message))?;
        compiler.notes().iter().try_for_each(|note| show(&format!("note: {note}\n")))?;
        Ok(compiler)
    }

    fn run_flags(&self) -> Vec<String> {
        let seed = format!("--seed={}", self.seed);
        let memory = format!("--max-memory={}", self.limits.max_memory);
        let profile = self.profile.iter().map(|path| format!("--profile={}", path.display()));
        [seed, memory]
            .into_iter()
            .chain(profile)
            .chain(self.ints.argument().map(String::from))
            .collect()
    }
}

fn runs_no_program(problem: Problem) -> Error {
    let status = if problem.did_start { Status::Mismatch } else { Status::Usage };
    Error::new(status, format!("the command runs no program in this profile: {}", problem.summary))
        .help("`lamb grade` with the same command shows what it printed")
}

fn show(text: &str) -> Result<(), Error> {
    write_reasons(&printable(text))
}
