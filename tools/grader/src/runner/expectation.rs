//! Reads and writes the files that say what a program should do.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use lamb_driver::{Error, Status};

use super::WriteFile;

const PHASES: [(&str, i32); 2] =
    [("compile", Status::Rejected as i32), ("runtime", Status::Failed as i32)];

/// What a program should do.
#[derive(Default)]
pub(super) struct Expectation {
    pub(super) output: String,
    /// The exit status, and the line of the error.
    pub(super) error: Option<(i32, Option<usize>)>,
}

/// Two programs that differ only in their extension would overwrite each other's expectation.
pub fn check_names_differ(cases: &[PathBuf]) -> Result<(), Error> {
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
        let output = read("out")?.map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        let error = read("fail")?
            .map(|text| {
                parse_failure(&text)
                    .ok_or("its .fail file must say `compile LINE` or `runtime LINE`")
            })
            .transpose()?;
        Ok((output.is_some() || error.is_some())
            .then(|| Self { output: output.unwrap_or_default(), error }))
    }

    pub(super) fn write_beside(&self, case: &Path, write: WriteFile) -> Result<(), Error> {
        let failure = self.error.map(|(status, line)| {
            let phase = PHASES
                .iter()
                .find(|(_, each)| *each == status)
                .map_or("runtime", |(phase, _)| phase);
            line.map_or(format!("{phase}\n"), |line| format!("{phase} {line}\n"))
        });
        for (extension, content) in [("out", &self.output), ("fail", &failure.unwrap_or_default())]
        {
            let path = case.with_extension(extension);
            if !content.is_empty() {
                write(&path, content)?;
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
    let phase = words.next()?;
    let line = words.next().map(str::parse).transpose().ok()?;
    PHASES
        .iter()
        .find(|(name, _)| *name == phase && words.clone().next().is_none())
        .map(|&(_, status)| (status, line))
}
