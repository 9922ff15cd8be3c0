//! Lists the submissions of a class, and makes a folder of each, however it was handed in.

use std::fs;
use std::path::{Path, PathBuf};

use lamb_driver::{Error, Status};
use lamb_ir::spelling::quoted;
use tempfile::TempDir;

use super::archive::{Quota, unpack};
use super::recipe;
use crate::files::{extension, files_in, is_foreign};

/// A loose file of one of these kinds is somebody's work, and so gets a row.
const PROGRAMS: [&str; 3] = ["py", "js", "jar"];
const OTHER_ARCHIVES: [&str; 7] = ["tar", "gz", "tgz", "xz", "bz2", "rar", "7z"];
/// A course site may put a student's own zip inside another.
const MAX_NESTING: usize = 3;

pub struct Roster {
    pub submissions: Vec<Submission>,
    /// A sentence for each thing that was passed over.
    pub notes: Vec<String>,
    _unpacked: Option<TempDir>,
}

pub struct Submission {
    pub name: String,
    path: PathBuf,
}

/// A submission as a folder.
pub(super) struct Opened {
    pub(super) folder: PathBuf,
    pub(super) notes: Vec<String>,
    _unpacked: Option<TempDir>,
}

impl Roster {
    /// `class` is a folder or a zip file. `is_report` tells which of its folders lamb has written.
    pub fn read(
        class: &Path,
        has_command: bool,
        is_report: impl Fn(&Path) -> bool,
    ) -> Result<Self, Error> {
        let unreadable = |message: String| Error::new(Status::Unreadable, message);
        let mut notes = Vec::new();
        let mut folder = class.to_owned();
        let unpacked = (class.is_file() && extension(class) == "zip")
            .then(temporary_folder)
            .transpose()
            .map_err(unreadable)?;
        if let Some(unpacked) = &unpacked {
            notes
                .extend(unpack(class, unpacked.path(), &mut { Quota::CLASS }).map_err(unreadable)?);
            folder = unpacked.path().to_owned();
            // The zip of a class's folder holds that folder, and that of one student holds code.
            let is_class = |only: &PathBuf| {
                recipe::find_builds(only).is_empty()
                    && children(only).is_ok_and(|all| {
                        all.iter().all(|each| {
                            !PROGRAMS.contains(&&*extension(each)) && !each.ends_with("run.sh")
                        })
                    })
            };
            folder = only_folder(&folder).filter(is_class).unwrap_or(folder);
        }
        let paths = children(&folder).map_err(|cause| {
            Error::io(Status::Unreadable, &format!("read `{}`", class.display()), &cause)
        })?;
        let mut submissions = Vec::new();
        for path in &paths {
            let kind = extension(path);
            let whole = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let is_program = !has_command && PROGRAMS.contains(&&*kind);
            if is_report(path) {
                notes
                    .push(format!("{} is not graded: it holds lamb's own reports", quoted(&whole)));
            } else if path.is_dir()
                || is_program
                || kind == "zip"
                || OTHER_ARCHIVES.contains(&&*kind)
            {
                let stem = path.file_stem().unwrap_or_default();
                let is_taken = |other: &PathBuf| {
                    other != path && [other.file_name(), other.file_stem()].contains(&Some(stem))
                };
                let keeps_extension = path.is_dir() || kind != "zip" || paths.iter().any(is_taken);
                let name =
                    if keeps_extension { whole } else { stem.to_string_lossy().into_owned() };
                submissions.push(Submission { name, path: path.clone() });
            } else {
                notes.push(format!(
                    "{} is not graded: it is neither a folder nor a zip file",
                    quoted(&whole)
                ));
            }
        }
        if submissions.is_empty() {
            return Err(unreadable(format!(
                "`{}` has no folders or zip files to grade",
                class.display()
            )));
        }
        Ok(Self { submissions, notes, _unpacked: unpacked })
    }
}

impl Submission {
    /// An error is a sentence for the user.
    pub(super) fn open(&self) -> Result<Opened, String> {
        let kind = extension(&self.path);
        let is_folder = self.path.is_dir();
        if !is_folder && OTHER_ARCHIVES.contains(&&*kind) {
            return Err("lamb opens only zip files, so unpack this one first".to_owned());
        }
        let mut zips = if is_folder {
            zips_to_open(&self.path)
        } else {
            Vec::from_iter((kind == "zip").then(|| self.path.clone()))
        };
        if is_folder && zips.is_empty() {
            return Ok(Opened { folder: self.path.clone(), notes: Vec::new(), _unpacked: None });
        }
        let unpacked = temporary_folder()?;
        let mut folder = unpacked.path().to_owned();
        if zips.is_empty() {
            let copied =
                fs::copy(&self.path, folder.join(self.path.file_name().unwrap_or_default()));
            copied.map_err(|cause| format!("cannot read it: {}", cause.kind()))?;
        }
        let mut notes = Vec::new();
        let mut quota = Quota::SUBMISSION;
        for level in 0..MAX_NESTING {
            for (number, zip) in zips.iter().enumerate() {
                folder = unpacked.path().join(level.to_string());
                notes.extend(unpack(zip, &folder.join(format!("part{}", number + 1)), &mut quota)?);
            }
            zips = zips_to_open(&folder);
        }
        while let Some(inner) = only_folder(&folder) {
            folder = inner;
        }
        Ok(Opened { folder, notes, _unpacked: Some(unpacked) })
    }
}

/// The zip files of a folder that holds no compiler besides them.
fn zips_to_open(folder: &Path) -> Vec<PathBuf> {
    let zips = files_in(folder).into_iter().filter(|file| extension(file) == "zip");
    let zips: Vec<_> = zips.map(|file| folder.join(file)).collect();
    let has_code = || {
        !recipe::find_builds(folder).is_empty() || !recipe::find_starts(folder, folder).is_empty()
    };
    if zips.is_empty() || has_code() { Vec::new() } else { zips }
}

fn only_folder(folder: &Path) -> Option<PathBuf> {
    let [only] = <[PathBuf; 1]>::try_from(children(folder).ok()?).ok()?;
    only.is_dir().then_some(only)
}

fn children(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut entries: Vec<_> = folder.read_dir()?.collect::<Result<_, _>>()?;
    entries.retain(|entry| !is_foreign(&entry.file_name().to_string_lossy()));
    entries.sort_by_key(fs::DirEntry::file_name);
    Ok(entries.iter().map(fs::DirEntry::path).collect())
}

fn temporary_folder() -> Result<TempDir, String> {
    let folder = tempfile::Builder::new().prefix("lamb").tempdir();
    let guarded = folder
        .and_then(|folder| lamb_system::guard_temporary_folder(folder.path()).map(|()| folder));
    guarded.map_err(|cause| format!("cannot make a temporary folder: {}", cause.kind()))
}
