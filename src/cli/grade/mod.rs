//! `lamb grade` passes its flags to the grader, and prints the reports.

mod progress;
mod reports;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use lamb_driver::render::printable;
use lamb_driver::{Error, Status};
use lamb_frontend::Language;
use lamb_grader::class::{Class, Corrections, Roster};
use lamb_grader::command::Command;
use lamb_grader::{FEATURES, INSTRUCTOR, Plan, Rubric, RubricFile, Selection, Stage};
use lamb_profile::ProfileFile;

use super::other_compiler::{Limits, warn_of_shell};
use super::output::tell;
use super::{files, reading, values};
use progress::Bar;
use reports::{Format, Reports};

/// The runs stop a tenth before the deadline, but at most this much, to leave time for the report.
const TIME_TO_REPORT: Duration = Duration::from_secs(3);

/// Check your own compiler: find its dialect, run a suite in it, and explain what fails
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lamb grade --lang babyduck --with 'python3 main.py {}'\n  lamb grade --lang babyduck --each submissions/"
)]
pub(super) struct Grade {
    /// The language that the compiler is for [default: that of the rubric or the profile]
    #[arg(long, value_parser = values::language(), ignore_case = true)]
    lang: Option<Language>,
    /// The command that compiles and runs a program; {} stands for the program's file [default: guessed from the files]
    #[arg(long, value_name = "COMMAND", value_parser = Command::parse)]
    with: Option<Command>,
    /// How far the compiler has come
    #[arg(long, default_value = "run", value_parser = stage())]
    stage: Stage,
    /// Check only these features
    #[arg(long, value_name = "FEATURE", value_delimiter = ',', value_parser = features())]
    only: Vec<String>,
    /// Take the dialect from this file; what it leaves out is probed [default: the nearest lamb.toml]
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
    /// Write the dialect to this file
    #[arg(long, value_name = "FILE", conflicts_with = "each")]
    save_profile: Option<PathBuf>,
    /// Take the required features, the weights and further cases from this file
    #[arg(long, value_name = "FILE")]
    rubric: Option<PathBuf>,
    /// Write the default rubric to this new file, and grade nothing
    #[arg(long, value_name = "FILE", conflicts_with_all = ["rubric", "with", "each"])]
    save_rubric: Option<PathBuf>,
    /// Grade every folder and zip file in this one; {dir} in the command stands for it
    #[arg(long, value_name = "DIR")]
    each: Option<PathBuf>,
    /// A file that says how to build and start some of those submissions
    #[arg(long, value_name = "FILE", requires = "each")]
    corrections: Option<PathBuf>,
    /// Write the class's CSV and feedback files here [default: a new lamb-grades, for the format text]
    #[arg(long, value_name = "DIR", requires = "each")]
    out: Option<PathBuf>,
    /// Save each failing program in this folder
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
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
    /// End within this time, with a report of what was done
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    deadline: Option<Duration>,
    #[command(flatten)]
    limits: Limits,
}

fn stage() -> impl TypedValueParser<Value = Stage> {
    let values = Stage::ALL
        .map(|stage| PossibleValue::new(stage.name()).help(format!("It {}", stage.deed())));
    let named = |name: String| {
        Stage::ALL
            .into_iter()
            .find(|stage| stage.name() == name)
            .expect("clap has checked the name")
    };
    PossibleValuesParser::new(values).map(named)
}

fn features() -> PossibleValuesParser {
    PossibleValuesParser::new(FEATURES.into_iter().map(|(feature, _)| feature).chain([INSTRUCTOR]))
}

impl Grade {
    pub(super) fn execute(self) -> Result<ExitCode, Error> {
        let in_time =
            |time: Duration| Instant::now().checked_add(time - (time / 10).min(TIME_TO_REPORT));
        let deadline = self.deadline.and_then(in_time);
        self.check_placeholders()?;
        let (rubric, profile) = self.rubric_and_profile()?;
        if let Some(path) = &self.save_rubric {
            return save_rubric(&rubric, path).map(|()| ExitCode::SUCCESS);
        }
        let is_table = self.each.is_some() && self.format == Format::Text;
        let out = self.out.clone().or_else(|| is_table.then(reports::new_folder));
        let plan = self.plan(rubric, profile, out.is_some())?;
        let roster = self.each.as_deref().map(|class| self.roster(class)).transpose()?;
        let corrections = self.corrections.as_deref().zip(roster.as_ref());
        let corrections =
            corrections.map(|(path, roster)| Corrections::read(path, roster)).transpose()?;
        self.save_profile.iter().try_for_each(|path| check_replaceable(path))?;
        self.keep.iter().try_for_each(|folder| reports::make_folder(folder))?;
        self.with.iter().for_each(warn_of_shell);
        let class = Class {
            plan: &plan,
            command: self.with.as_ref(),
            fixed_file: self.program_file.as_deref(),
            launcher: &self.limits.launcher()?,
            timeout: self.timeout,
            deadline,
            corrections: corrections.unwrap_or_default(),
        };
        let has_failed = match &roster {
            Some(roster) => self.grade_class(&class, roster, out)?,
            None => self.grade_one(&class)?,
        };
        Ok(if has_failed { ExitCode::from(Status::Mismatch as u8) } else { ExitCode::SUCCESS })
    }

    /// Returns whether anything failed.
    fn grade_one(&self, class: &Class<'_>) -> Result<bool, Error> {
        let name = self.with.as_ref().map_or(".".to_owned(), |command| command.words.join(" "));
        let mut grade = match &self.with {
            Some(command) => lamb_grader::grade(
                name.clone(),
                class.setup(command, None),
                class.plan,
                &Bar::new(""),
            ),
            None => match class.grade_folder(&name, Path::new("."), &Bar::new("")) {
                Ok(grade) => grade,
                // An autograder must give its report whatever was handed in.
                Err(reason) if self.format != Format::Text => class.ungraded(&name, reason),
                Err(reason) => {
                    let message = format!("there is no compiler in this folder: {reason}");
                    return Err(Error::new(Status::Usage, message)
                        .help("say how to start yours, as in `--with 'python3 main.py {}'`"));
                }
            },
        };
        self.keep.iter().try_for_each(|folder| reports::keep(&mut grade, folder))?;
        let mut reports = Reports::begin(self.format, class.plan, None, None)?;
        reports.add(&name, &grade)?;
        reports.end()?;
        if let (Some(path), Ok(profile)) = (&self.save_profile, &grade.profile) {
            let old = path.is_file().then(|| ProfileFile::read(path).ok()).flatten();
            files::write(path, profile.file().over(old.unwrap_or_default()).to_toml())?;
        }
        Ok(grade.has_failed())
    }

    fn grade_class(
        &self,
        class: &Class<'_>,
        roster: &Roster,
        out: Option<PathBuf>,
    ) -> Result<bool, Error> {
        roster.notes.iter().for_each(|note| tell(&printable(&format!("note: {note}"))));
        let names: Vec<&str> = roster.submissions.iter().map(|each| each.name.as_str()).collect();
        let mut reports = Reports::begin(self.format, class.plan, Some(&names), out)?;
        let mut has_failed = false;
        for submission in &roster.submissions {
            let name = &submission.name;
            let mut grade = class.grade(submission, &Bar::new(name));
            has_failed |= grade.has_failed();
            self.keep
                .iter()
                .try_for_each(|folder| reports::keep(&mut grade, &folder.join(name)))?;
            reports.add(name, &grade)?;
        }
        reports.end().map(|()| has_failed)
    }

    fn rubric_and_profile(&self) -> Result<(Rubric, ProfileFile), Error> {
        let file = self.rubric.as_deref().map(RubricFile::read).transpose()?;
        let stated = file.as_ref().and_then(RubricFile::language);
        if let Some((flag, own)) = self.lang.zip(stated).filter(|(flag, own)| flag != own) {
            return Err(Error::new(
                Status::Usage,
                format!("the rubric is for {own}, and not for {flag}"),
            ));
        }
        let (profile, language) = reading::profile_and_language(
            self.profile.as_deref(),
            Path::new("."),
            self.lang.or(stated),
        )?;
        let language = language.ok_or_else(reading::no_language)?;
        if self.stage == Stage::Quads && !language.has_dialects() {
            let message = format!(
                "lamb reads a student's own quadruples only for BabyDuck, and not for {language}"
            );
            return Err(Error::new(Status::Usage, message)
                .help("choose `--stage semantics` or `--stage run`"));
        }
        // A lamb.toml that nobody has named may be the student's own.
        let profile = profile.unwrap_or_default();
        let profile = if self.profile.is_some() { profile } else { profile.into_hint() };
        let rubric = match (file, &profile.lacks) {
            (Some(file), _) => Rubric::new(language, self.stage, file)?,
            (None, Some(lacks)) => Rubric::excusing(language, self.stage, lacks.clone()),
            (None, None) => Rubric::standard(language, self.stage),
        };
        Ok((rubric, profile))
    }

    fn plan(
        &self,
        rubric: Rubric,
        profile: ProfileFile,
        has_feedback: bool,
    ) -> Result<Plan, Error> {
        let selection =
            Selection { only: &self.only, generated: self.generate.into(), seed: self.seed };
        let plan = Plan::new(rubric, profile, &selection);
        if plan.is_empty() {
            let message = format!(
                "{} has no cases for `{}` at the stage `{}`",
                plan.language(),
                self.only.join("` or `"),
                self.stage
            );
            return Err(Error::new(Status::Usage, message));
        }
        if self.only.is_empty() && !plan.has_points() {
            return Err(Error::new(Status::Usage, "the rubric gives no points for anything"));
        }
        let shows_programs = self.format != Format::Csv || has_feedback || self.keep.is_some();
        Ok(if shows_programs { plan } else { plan.without_explanations() })
    }

    fn check_placeholders(&self) -> Result<(), Error> {
        let usage = |message: &str, help: &str| Err(Error::new(Status::Usage, message).help(help));
        match (&self.each, self.with.as_ref().map(|command| command.has_placeholder("{dir}"))) {
            (None, Some(true)) => usage(
                "`{dir}` stands for nothing without `--each`",
                "write the folder's name in its place",
            ),
            (Some(_), Some(false)) => usage(
                "with `--each`, the command must have `{dir}` in it",
                "write it as in `--with 'python3 {dir}/main.py {}'`, or leave `--with` out",
            ),
            (Some(_), _) if self.format == Format::Gradescope => {
                usage("Gradescope takes the results of one submission", "leave out `--each`")
            }
            (None | Some(_), _) => Ok(()),
        }
    }

    fn roster(&self, class: &Path) -> Result<Roster, Error> {
        let is_report = |path: &Path| {
            let is_named = |own: &PathBuf| same_file::is_same_file(own, path).unwrap_or(false);
            path.file_name()
                .is_some_and(|name| name.to_string_lossy().starts_with(reports::DEFAULT_FOLDER))
                || self.out.iter().chain(&self.keep).any(is_named)
        };
        Roster::read(class, self.with.is_some(), is_report)
    }
}

/// A new profile may replace an old one, and no other file.
fn check_replaceable(path: &Path) -> Result<(), Error> {
    let has_content = path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0);
    if has_content && ProfileFile::read(path).is_err() {
        let message = format!("`{}` exists already, and is no profile", path.display());
        return Err(
            Error::new(Status::Unwritable, message).help("choose another name, or delete it first")
        );
    }
    files::check_writable(path)
}

fn save_rubric(rubric: &Rubric, path: &Path) -> Result<(), Error> {
    if path.is_file() {
        let message = format!("`{}` exists already", path.display());
        return Err(
            Error::new(Status::Unwritable, message).help("choose another name, or delete it first")
        );
    }
    files::write(path, rubric.to_toml())
}
