//! Looks through the files of a submission.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use lamb_driver::Source;
use walkdir::{DirEntry, WalkDir};

const MAX_DEPTH: usize = 7;
const MAX_ENTRIES: usize = 5_000;
const MAX_TEXT_BYTES: u64 = 200_000;
/// These hold packages or leftovers, and not a student's work.
const FOREIGN_FOLDERS: [&str; 4] = ["node_modules", "site-packages", "__pycache__", "__MACOSX"];

/// The files in a folder as paths relative to it, the least deep first. Hidden ones are left out.
pub(crate) fn files_in(folder: &Path) -> Vec<PathBuf> {
    let is_own = |entry: &DirEntry| {
        let is_environment = || entry.path().join("pyvenv.cfg").exists();
        entry.depth() == 0
            || !(is_foreign(&entry.file_name().to_string_lossy()) || is_environment())
    };
    let walk = WalkDir::new(folder)
        .max_depth(MAX_DEPTH)
        .sort_by_key(|entry| (entry.file_type().is_dir(), entry.file_name().to_owned()));
    let entries = walk.into_iter().filter_entry(is_own).flatten().take(MAX_ENTRIES);
    let files = entries.filter(|entry| entry.file_type().is_file());
    let mut files: Vec<_> =
        files.filter_map(|file| Some(file.path().strip_prefix(folder).ok()?.to_owned())).collect();
    files.sort_by_key(|file| file.iter().count());
    files
}

pub(crate) fn is_foreign(name: &str) -> bool {
    name.starts_with('.') || FOREIGN_FOLDERS.contains(&name)
}

/// The extension in lower case, or nothing.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Reads a file if it is short, and is text.
pub(crate) fn small_text(path: &Path) -> Option<String> {
    let is_small =
        path.metadata().is_ok_and(|found| found.is_file() && found.len() <= MAX_TEXT_BYTES);
    let bytes = is_small.then(|| fs::read(path).ok())??;
    Some(Source::from_bytes(String::new(), &bytes).ok()?.text)
}

/// The name and the text of each short file in a folder that has been written since a moment.
pub(crate) fn texts_written_since(folder: &Path, start: SystemTime) -> Vec<(String, String)> {
    let is_new = |file: &PathBuf| {
        folder
            .join(file)
            .metadata()
            .and_then(|found| found.modified())
            .is_ok_and(|time| time >= start)
    };
    let read = |file: PathBuf| {
        Some((file.to_string_lossy().into_owned(), small_text(&folder.join(file))?))
    };
    files_in(folder).into_iter().filter(is_new).filter_map(read).collect()
}
