//! Finds the programs in folders.

use std::io;
use std::path::{Path, PathBuf};

use lamb_driver::{Error, Notation, Status};
use lamb_frontend::Language;
use walkdir::{DirEntry, WalkDir};

use super::reading::Reading;

pub(super) const HOW_FOUND: &str =
    "in a folder, a program needs its language's extension, or `.txt` and `--lang`";

fn notation(path: &Path) -> Option<Notation> {
    Notation::from_extension(path.extension()?.to_str()?)
}

/// Whether a `.txt` file is a program in `language`. Students keep programs in such files, among
/// notes and outputs.
fn is_text_in(language: Language, path: &Path) -> bool {
    let has_expectation =
        || ["out", "fail"].iter().any(|extension| path.with_extension(extension).exists());
    let resembles = || {
        Reading::default().source(path).is_ok_and(|source| {
            lamb_frontend::detect(source.unit()).is_some_and(|detected| {
                detected == language
                    || lamb_frontend::rival(&source.text, detected) == Some(language)
            })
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
    find_if(paths, |path| match notation(path).map(Notation::language) {
        Some(Some(language)) => only.is_none_or(|only| only == language),
        Some(None) => takes_compiled && only.is_none(),
        None => only.is_some_and(|only| is_text_in(only, path)),
    })
}

/// Returns the files that are named, and those in the named folders for which `is_wanted` holds.
pub(super) fn find_if(
    paths: &[PathBuf],
    is_wanted: impl Fn(&Path) -> bool,
) -> Result<Vec<PathBuf>, Error> {
    let is_hidden = |entry: &DirEntry| {
        entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let mut found = Vec::new();
    for path in paths {
        let entries = WalkDir::new(path).sort_by_file_name().into_iter();
        for entry in entries.filter_entry(|entry| !is_hidden(entry)) {
            let entry = entry.map_err(|error| {
                let action = format!("read `{}`", error.path().unwrap_or(path).display());
                let cause = error.into_io_error().unwrap_or(io::ErrorKind::Other.into());
                Error::io(Status::Unreadable, &action, &cause)
            })?;
            if entry.path().is_file() && (entry.depth() == 0 || is_wanted(entry.path())) {
                found.push(entry.into_path());
            }
        }
    }
    Ok(found)
}
