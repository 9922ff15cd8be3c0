//! Finds the programs to test, and reads and writes the files that say what they should do.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use lamb_driver::{Error, Notation, Status};
use lamb_frontend::Language;
use walkdir::{DirEntry, WalkDir};

use crate::cli::files;

const PHASES: [(&str, i32); 2] =
    [("compile", Status::Rejected as i32), ("runtime", Status::Failed as i32)];

/// What a program should do.
#[derive(PartialEq)]
pub(super) struct Expectation {
    pub(super) output: Vec<u8>,
    /// The exit status, and the line of the error.
    pub(super) error: Option<(i32, Option<usize>)>,
}

fn notation(path: &Path) -> Option<Notation> {
    Notation::from_extension(path.extension()?.to_str()?)
}

/// Whether the file holds quadruples, and so shares its expectation with a source.
pub(super) fn is_compiled(path: &Path) -> bool {
    notation(path).is_some_and(|notation| notation.language().is_none())
}

/// Students keep programs in `.txt` files, among notes and outputs.
fn is_text_in(language: Language, path: &Path) -> bool {
    let has_expectation =
        || ["out", "fail"].iter().any(|extension| path.with_extension(extension).exists());
    let resembles = || {
        files::read_source(path).is_ok_and(|source| {
            let detected = lamb_frontend::detect(&source.text);
            // A BabyDuck program that lacks its `end` can be valid in another language.
            detected == Some(language)
                || detected
                    .and_then(|other| lamb_frontend::unfinished_rival(&source.text, other))
                    .is_some_and(|(rival, _)| rival == language)
        })
    };
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("txt"))
        && (has_expectation() || resembles())
}

pub(super) fn find(
    paths: &[PathBuf],
    only: Option<Language>,
    takes_compiled: bool,
) -> Result<Vec<PathBuf>, Error> {
    let is_hidden = |entry: &DirEntry| {
        entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let is_wanted = |path: &Path| match notation(path).map(Notation::language) {
        Some(Some(language)) => only.is_none_or(|only| only == language),
        Some(None) => takes_compiled && only.is_none(),
        None => only.is_some_and(|only| is_text_in(only, path)),
    };
    let mut found = Vec::new();
    for path in paths {
        for entry in WalkDir::new(path)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(|entry| !is_hidden(entry))
        {
            let entry = entry.map_err(|error| {
                let action = format!("read `{}`", error.path().unwrap_or(path).display());
                Error::io(
                    Status::Unreadable,
                    &action,
                    &error.into_io_error().unwrap_or(io::ErrorKind::Other.into()),
                )
            })?;
            if entry.path().is_file() && (entry.depth() == 0 || is_wanted(entry.path())) {
                found.push(entry.into_path());
            }
        }
    }
    Ok(found)
}

/// Two programs that differ only in their extension would overwrite each other's expectation.
pub(super) fn check_names_differ(cases: &[PathBuf]) -> Result<(), Error> {
    let mut owners = HashMap::new();
    for case in cases {
        let expected = case.with_extension("out");
        let is_expectation = [&expected, &case.with_extension("fail")].contains(&case);
        if let Some(other) = owners
            .insert(expected.clone(), case)
            .filter(|&other| other != case)
            .or(is_expectation.then_some(case))
        {
            let message = format!(
                "blessing `{}` would overwrite what belongs to `{}`",
                case.display(),
                other.display()
            );
            return Err(
                Error::new(Status::Unwritable, message).help("give each program a name of its own")
            );
        }
    }
    Ok(())
}

impl Expectation {
    /// `None` if neither file exists. An error says what is wrong with one.
    pub(super) fn beside(case: &Path) -> Result<Option<Self>, String> {
        let read = |extension: &str| match fs::read(case.with_extension(extension)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            outcome => outcome
                .map(Some)
                .map_err(|error| format!("cannot read its .{extension} file: {error}")),
        };
        let (output, failure) = (read("out")?, read("fail")?);
        let error = failure
            .map(|text| {
                parse_failure(&text)
                    .ok_or("its .fail file must say `compile LINE` or `runtime LINE`")
            })
            .transpose()?;
        Ok((output.is_some() || error.is_some())
            .then(|| Self { output: output.unwrap_or_default(), error }))
    }

    pub(super) fn write_beside(&self, case: &Path) -> Result<(), Error> {
        let failure = self.error.map(|(status, line)| {
            let phase = PHASES
                .iter()
                .find(|(_, each)| *each == status)
                .map_or("runtime", |(phase, _)| phase);
            line.map_or(format!("{phase}\n"), |line| format!("{phase} {line}\n"))
        });
        for (extension, content) in
            [("out", &self.output[..]), ("fail", failure.unwrap_or_default().as_bytes())]
        {
            let path = case.with_extension(extension);
            if !content.is_empty() {
                files::write(&path, content)?;
            } else if path.exists() {
                fs::remove_file(&path).map_err(|cause| {
                    Error::io(Status::Unwritable, &format!("remove `{}`", path.display()), &cause)
                })?;
            }
        }
        Ok(())
    }
}

fn parse_failure(bytes: &[u8]) -> Option<(i32, Option<usize>)> {
    let text = lamb_driver::decode::decode(bytes).ok()?;
    let mut words = text.split_whitespace();
    let (phase, line) = (words.next()?, words.next().map(str::parse).transpose().ok()?);
    PHASES
        .iter()
        .find(|(name, _)| *name == phase && words.clone().next().is_none())
        .map(|&(_, status)| (status, line))
}
