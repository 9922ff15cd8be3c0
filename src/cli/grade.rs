//! `lamb grade` passes its flags to the grader, and prints the reports.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::builder::PossibleValuesParser;
use indicatif::{ProgressBar, ProgressStyle};
use lamb_driver::render::printable;
use lamb_driver::{Error, Status};
use lamb_frontend::Language;
use lamb_grader::command::Command;
use lamb_grader::report::{self, junit};
use lamb_grader::{FEATURES, Plan, Progress, Setup};

use super::other_compiler::{Limits, warn_of_shell};
use super::output::{tell, write_reasons};
use super::{files, reading, values};

/// Check your own compiler: find its dialect, run a suite in it, and explain what fails
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lamb grade --lang babyduck --with 'python3 main.py {}'\n  lamb grade --lang babyduck --each class/ --with 'sh {dir}/run.sh {}' --format csv"
)]
pub(super) struct Grade {
    /// The language that the compiler is for [default: that of the profile]
    #[arg(long, value_parser = values::language(), ignore_case = true)]
    lang: Option<Language>,
    /// The command that compiles and runs a program; {} stands for the program's file
    #[arg(long, value_name = "COMMAND", value_parser = Command::parse)]
    with: Command,
    /// Check only these features
    #[arg(long, value_name = "FEATURE", value_delimiter = ',', value_parser = PossibleValuesParser::new(FEATURES))]
    only: Vec<String>,
    /// Take the dialect from this file; what it leaves out is probed [default: the nearest lamb.toml]
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
    /// Write the dialect to this file
    #[arg(long, value_name = "FILE", conflicts_with = "each")]
    save_profile: Option<PathBuf>,
    /// Grade every folder in this one; {dir} in the command stands for it
    #[arg(long, value_name = "DIR")]
    each: Option<PathBuf>,
    #[arg(long, value_enum, default_value = "text", help = "How to report")]
    format: Format,
    /// The file that the compiler always reads, if it takes no name
    #[arg(long, value_name = "FILE")]
    program_file: Option<PathBuf>,
    /// How many generated programs follow the suite
    #[arg(long, value_name = "N", default_value_t = 20)]
    generate: u16,
    /// The seed of the generated programs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The time for each run [default: ten times the first run, from 3 to 10]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// For people
    Text,
    /// One object on a line for each compiler
    Json,
    /// One row for each compiler
    Csv,
    /// JUnit XML, with one suite for each compiler
    Junit,
    /// The results.json of a Gradescope autograder
    Gradescope,
}

impl Grade {
    pub(super) fn execute(self) -> Result<ExitCode, Error> {
        let plan = self.plan()?;
        let submissions = self.submissions()?;
        let launcher = self.limits.launcher()?;
        self.save_profile.iter().try_for_each(|path| files::check_writable(path))?;
        warn_of_shell(&self.with);
        if self.format == Format::Csv {
            write_reasons(&report::csv_heading())?;
        }
        let mut has_failed = false;
        let mut suites = Vec::new();
        let mut told = HashSet::new();
        for (name, folder) in submissions {
            let setup = Setup {
                command: &self.with,
                submission: folder.as_deref(),
                fixed_file: self.program_file.as_deref(),
                launcher: &launcher,
                timeout: self.timeout,
            };
            let bar = Bar::new(folder.as_ref().map_or("", |_| &name));
            let grade = lamb_grader::grade(name, setup, &plan, &bar);
            bar.0.finish_and_clear();
            has_failed |= grade.has_failed();
            if !self.has_room_for_notes() {
                let new = grade.notes.iter().filter(|&note| told.insert(note.clone()));
                new.for_each(|note| tell(&printable(&format!("note: {note}"))));
            }
            match self.format {
                Format::Text if self.each.is_some() => {
                    write_reasons(&report::summary_line(&grade))?
                }
                Format::Text => write_reasons(&report::text(&grade))?,
                Format::Json => write_reasons(&report::json(&grade))?,
                Format::Csv => write_reasons(&report::csv_row(&grade))?,
                Format::Gradescope => write_reasons(&report::gradescope(&grade))?,
                Format::Junit => suites.push(junit::Suite::of(&grade)),
            }
            if let (Some(path), Ok(profile)) = (&self.save_profile, &grade.profile) {
                files::write(path, profile.file().to_toml())?;
            }
        }
        if self.format == Format::Junit {
            write_reasons(&junit::document("lamb grade", &suites))?;
        }
        Ok(if has_failed { ExitCode::from(Status::Mismatch as u8) } else { ExitCode::SUCCESS })
    }

    fn has_room_for_notes(&self) -> bool {
        match self.format {
            Format::Text => self.each.is_none(),
            Format::Json | Format::Gradescope => true,
            Format::Csv | Format::Junit => false,
        }
    }

    fn plan(&self) -> Result<Plan, Error> {
        let (profile, language) =
            reading::profile_and_language(self.profile.as_deref(), Path::new("."), self.lang)?;
        let language = language.ok_or_else(reading::no_language)?;
        let generates =
            self.only.is_empty() || self.only.iter().any(|feature| feature == "generated");
        let plan = Plan::new(language, profile.unwrap_or_default(), &self.only)
            .generating(if generates { self.generate.into() } else { 0 }, self.seed);
        if plan.is_empty() {
            let message = format!("{language} has no cases for `{}`", self.only.join("` or `"));
            return Err(Error::new(Status::Usage, message));
        }
        let shows_programs =
            self.format != Format::Csv && (self.format != Format::Text || self.each.is_none());
        Ok(if shows_programs { plan } else { plan.without_shrinking() })
    }

    /// Lists the name of each compiler to grade, with its folder under `--each`.
    fn submissions(&self) -> Result<Vec<(String, Option<PathBuf>)>, Error> {
        let usage = |message: &str, help: &str| Err(Error::new(Status::Usage, message).help(help));
        match (&self.each, self.with.has_placeholder("{dir}")) {
            (None, false) => Ok(vec![(self.with.words.join(" "), None)]),
            (None, true) => usage(
                "`{dir}` stands for nothing without `--each`",
                "write the folder's name in its place",
            ),
            (Some(_), false) => usage(
                "with `--each`, the command must have `{dir}` in it",
                "write it as in `--with 'python3 {dir}/main.py {}'`",
            ),
            (Some(_), true) if self.format == Format::Gradescope => {
                usage("Gradescope takes the results of one submission", "leave out `--each`")
            }
            (Some(class), true) => folders_in(class),
        }
    }
}

fn folders_in(class: &Path) -> Result<Vec<(String, Option<PathBuf>)>, Error> {
    let entries = class.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let entries = entries.map_err(|cause| {
        Error::io(Status::Unreadable, &format!("read `{}`", class.display()), &cause)
    })?;
    let named = entries
        .iter()
        .map(|entry| (entry.file_name().to_string_lossy().into_owned(), entry.path()));
    // Unpacking a Mac's archive leaves this folder beside the real ones.
    let real =
        named.filter(|(name, path)| path.is_dir() && !name.starts_with('.') && name != "__MACOSX");
    let mut folders: Vec<_> = real.map(|(name, path)| (name, Some(path))).collect();
    folders.sort();
    if folders.is_empty() {
        let message = format!("`{}` has no folders to grade", class.display());
        return Err(Error::new(Status::Unreadable, message));
    }
    Ok(folders)
}

/// A progress bar, which is drawn only at a terminal.
struct Bar(ProgressBar);

impl Bar {
    fn new(name: &str) -> Self {
        let bar = ProgressBar::no_length().with_prefix(printable(name).replace('\n', " "));
        bar.enable_steady_tick(Duration::from_millis(200));
        Self(bar)
    }
}

impl Progress for Bar {
    fn begin(&self, phase: &str, steps: usize) {
        let template = if steps == 0 {
            "{prefix} {msg} {spinner}"
        } else {
            "{prefix} {msg} {bar:30} {pos}/{len}"
        };
        self.0.set_style(ProgressStyle::with_template(template).expect("the template is sound"));
        self.0.set_message(phase.to_owned());
        self.0.set_length(steps as u64);
        self.0.set_position(0);
    }

    fn step(&self) {
        self.0.inc(1);
    }
}
