//! Decides what a private copy holds.
//!
//! A copy has the shape of the file system: `/home/ana/main.py` is `ROOT/home/ana/main.py` in it.
//! So a relative path means the same there as it does outside. Only the submission's folders are
//! really copied. Everything else in them and above them is a symbolic link to its original, which
//! a run can read and cannot write. Where the system cannot refuse a write, those links are left
//! out.

use std::collections::BTreeMap;
use std::fs::{self, Metadata, Permissions};
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use walkdir::WalkDir;

/// A folder up to this size is copied whole.
const MAX_FOLDER: Size = Size { entries: 50_000, bytes: 2 << 30 };
/// From a larger one, such as a home folder, only small parts are copied, up to a total.
const MAX_PART: Size = Size { entries: 2_000, bytes: 32 << 20 };
const MAX_PARTS: Size = Size { entries: 5_000, bytes: 128 << 20 };

#[derive(Clone, Copy)]
struct Size {
    entries: usize,
    bytes: u64,
}

#[derive(Default)]
pub(super) struct Layout {
    /// The keys are paths within the copy, so a folder comes before its contents.
    pub(super) entries: BTreeMap<PathBuf, Entry>,
    /// The folders that were too large to copy whole.
    pub(super) partial: Vec<PathBuf>,
}

pub(super) struct Entry {
    pub(super) original: PathBuf,
    pub(super) kind: Kind,
}

pub(super) enum Kind {
    Folder,
    File(Stamp),
    /// A symbolic link of the submission's own, with the absolute path that it leads to.
    Link(PathBuf),
    /// Something that is not copied. A link to the original stands in its place.
    Shared,
}

/// Tells whether a file has changed, without reading it.
#[derive(PartialEq)]
pub(super) struct Stamp {
    length: u64,
    pub(super) modified: Option<SystemTime>,
    pub(super) permissions: Permissions,
}

impl Stamp {
    pub(super) fn of(metadata: &Metadata) -> Self {
        Self {
            length: metadata.len(),
            modified: metadata.modified().ok(),
            permissions: metadata.permissions(),
        }
    }
}

impl Layout {
    /// Plans a copy of `folders`, in which `working_folder` exists too. All paths are canonical.
    pub(super) fn new(folders: &[PathBuf], working_folder: &Path, may_share: bool) -> Self {
        let mut layout = Self::default();
        for folder in folders {
            layout.add_folder(folder);
        }
        let starts = folders.iter().map(PathBuf::as_path).chain([working_folder]);
        for folder in starts.flat_map(Path::ancestors) {
            layout.add(Entry { original: folder.to_owned(), kind: Kind::Folder });
            for original in children(folder) {
                let shared = Entry { original, kind: Kind::Shared };
                layout.entries.entry(within_copy(&shared.original)).or_insert(shared);
            }
        }
        layout.entries.retain(|_, entry| may_share || !matches!(entry.kind, Kind::Shared));
        layout
    }

    /// Where a path lies in the copy at `root`, if the copy has it.
    pub(super) fn place(&self, path: &Path, root: &Path) -> Option<PathBuf> {
        let within = within_copy(&located(path)?);
        self.entries.contains_key(&within).then(|| root.join(within))
    }

    pub(super) fn bytes(&self) -> u64 {
        self.entries.values().map(Entry::bytes).sum()
    }

    fn add(&mut self, entry: Entry) {
        self.entries.insert(within_copy(&entry.original), entry);
    }

    fn add_folder(&mut self, folder: &Path) {
        if let Some(entries) = list(folder, MAX_FOLDER) {
            entries.into_iter().for_each(|entry| self.add(entry));
            return;
        }
        self.partial.push(folder.to_owned());
        let mut parts = children(folder);
        parts.sort_by_cached_key(|part| (part.is_dir(), part.clone()));
        let mut left = MAX_PARTS;
        for part in parts {
            let limit = Size {
                entries: left.entries.min(MAX_PART.entries),
                bytes: left.bytes.min(MAX_PART.bytes),
            };
            for entry in list(&part, limit).unwrap_or_default() {
                left.entries -= 1;
                left.bytes -= entry.bytes();
                self.add(entry);
            }
        }
    }
}

impl Entry {
    fn read(original: PathBuf) -> Option<Self> {
        let metadata = original.symlink_metadata().ok()?;
        let kind = if metadata.is_dir() {
            Kind::Folder
        } else if metadata.is_file() {
            Kind::File(Stamp::of(&metadata))
        } else if metadata.is_symlink() {
            Kind::Link(original.parent()?.join(original.read_link().ok()?))
        } else {
            Kind::Shared
        };
        Some(Self { original, kind })
    }

    fn bytes(&self) -> u64 {
        match &self.kind {
            Kind::File(stamp) => stamp.length,
            Kind::Folder | Kind::Link(_) | Kind::Shared => 0,
        }
    }
}

/// Lists a path and all that is beneath it, or gives `None` as soon as that exceeds the limit.
/// What lamb cannot read is left out, since the submission could not read it either.
fn list(path: &Path, limit: Size) -> Option<Vec<Entry>> {
    let mut entries = Vec::new();
    let mut bytes = 0_u64;
    let found = WalkDir::new(path).follow_root_links(false).into_iter().flatten();
    for entry in found.filter_map(|each| Entry::read(each.into_path())) {
        bytes = bytes.saturating_add(entry.bytes());
        entries.push(entry);
        if entries.len() > limit.entries || bytes > limit.bytes {
            return None;
        }
    }
    Some(entries)
}

fn children(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect()
}

/// Makes a path canonical, except for its last part. A virtual environment's `bin/python` is a
/// link, and must be started by that name.
fn located(path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(path).ok()?;
    match path.parent().zip(path.file_name()) {
        Some((folder, name)) => Some(folder.canonicalize().ok()?.join(name)),
        None => path.canonicalize().ok(),
    }
}

/// Turns a canonical path into a relative one. A drive of Windows becomes a folder.
fn within_copy(path: &Path) -> PathBuf {
    let parts = path.components().filter_map(|part| match part {
        Component::Prefix(drive) => {
            let name = drive.as_os_str().to_string_lossy();
            Some(name.replace(|each: char| !each.is_alphanumeric(), "").into())
        }
        Component::Normal(name) => Some(name.to_owned()),
        Component::RootDir | Component::CurDir | Component::ParentDir => None,
    });
    parts.collect()
}
