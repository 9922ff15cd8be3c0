//! The command with which a person runs a failing program again, in a POSIX shell.

use std::path::{Path, PathBuf};

use lamb_ir::spelling::cut_short;

use crate::command::Command;
use crate::compiler::{Delivery, Folder, Passing, Setup};

const LONGEST_BUILD: usize = 40;

pub(crate) struct Rerun {
    /// The command that builds the compiler, if lamb has run one.
    pub(crate) build: Option<String>,
    command: Command,
    delivery: Delivery,
    /// What `{dir}` stands for.
    submission: Option<PathBuf>,
    start_in: Option<PathBuf>,
    fixed_file: Option<PathBuf>,
    /// The folder that holds the program of each group, after `--keep`.
    pub(crate) kept_in: Option<PathBuf>,
}

impl Rerun {
    pub(crate) fn new(setup: &Setup<'_>, delivery: Delivery) -> Self {
        let depth =
            setup.start_in.map_or(0, |folder| folder.iter().filter(|&part| part != ".").count());
        let submission = match delivery.folder {
            Folder::Submission if depth == 0 => Some(".".into()),
            Folder::Submission => Some(std::iter::repeat_n("..", depth).collect()),
            Folder::Current => setup.submission.map(Path::to_owned),
        };
        Self {
            build: None,
            command: setup.command.clone(),
            delivery,
            submission,
            start_in: setup.start_in.filter(|_| depth > 0).map(Path::to_owned),
            fixed_file: setup.fixed_file.map(Path::to_owned),
            kept_in: None,
        }
    }

    pub(crate) fn extension(&self) -> &'static str {
        self.delivery.extension
    }

    /// Whether the command is to be typed in the submission's folder, and not where lamb was.
    pub(crate) fn is_in_submission(&self) -> bool {
        self.delivery.folder == Folder::Submission
    }

    /// The file for the program of a group. The first group's number is 1.
    pub(crate) fn file(&self, number: usize) -> PathBuf {
        let name = format!("group-{number}.{}", self.extension());
        self.kept_in.as_ref().map_or(name.clone().into(), |folder| folder.join(name))
    }

    /// How the compiler is built and started, for any program.
    pub(crate) fn summary(&self) -> String {
        self.with_build(usize::MAX)
    }

    /// The same for a table, in which a build that names every source has no room.
    pub(crate) fn brief_summary(&self) -> String {
        self.with_build(LONGEST_BUILD)
    }

    fn with_build(&self, length: usize) -> String {
        let command = self.command(Path::new("FILE"), "");
        self.build
            .iter()
            .fold(command, |command, build| format!("{}; {command}", cut_short(build, length)))
    }

    pub(crate) fn command(&self, file: &Path, input: &str) -> String {
        let file = match &self.start_in {
            Some(_) if file.is_relative() => self.submission.clone().unwrap_or_default().join(file),
            Some(_) | None => file.to_owned(),
        };
        let folder = self.submission.as_deref();
        let words = match self.delivery.passing {
            Passing::Argument => self.command.with_file(&file, folder),
            Passing::NameOnInput | Passing::TextOnInput | Passing::FixedFile => {
                self.command.filled(&file, folder)
            }
        };
        let mut line = for_shell(words);
        let name = (self.delivery.passing == Passing::NameOnInput).then(|| file.to_string_lossy());
        let typed: Vec<&str> = name.as_deref().into_iter().chain(input.lines()).collect();
        if self.delivery.passing == Passing::TextOnInput {
            line = format!("{line} < {}", for_shell([&file]));
        } else if !typed.is_empty() {
            line = format!("printf '%s\\n' {} | {line}", for_shell(typed));
        }
        if let Some(fixed) = &self.fixed_file {
            line = format!("cp {} && {line}", for_shell([&file, fixed]));
        }
        in_folder(self.start_in.as_deref(), line)
    }
}

pub(crate) fn in_folder(folder: Option<&Path>, line: String) -> String {
    match folder.filter(|folder| folder.iter().any(|part| part != ".")) {
        Some(folder) => format!("(cd {} && {line})", for_shell([Path::new(".").join(folder)])),
        None => line,
    }
}

pub(crate) fn for_shell(words: impl IntoIterator<Item = impl AsRef<Path>>) -> String {
    let quote = |word: &Path| {
        let word = word.to_string_lossy();
        shlex::try_quote(&word).map_or_else(|_| "?".to_owned(), |quoted| quoted.into_owned())
    };
    words.into_iter().map(|word| quote(word.as_ref())).collect::<Vec<_>>().join(" ")
}
