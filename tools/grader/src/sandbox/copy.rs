//! Makes a private copy, and undoes what a run has done to it.
//!
//! Both are one operation: remove whatever differs from the layout, and then add whatever is
//! missing.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::layout::{Entry, Kind, Layout, Stamp};

/// Cargo and other build tools mark the folder of their products with this file, as the Cache
/// Directory Tagging Specification says. What a run adds or rewrites there stays for the next run.
const CACHE_TAG: &str = "CACHEDIR.TAG";

impl Layout {
    /// Makes the folder `root` hold what the layout says.
    pub(super) fn restore(&self, root: &Path) -> io::Result<()> {
        let intact = self.remove_changes(root)?;
        for (path, entry) in self.entries.iter().filter(|(path, _)| !intact.contains(*path)) {
            self.create(entry, &root.join(path), root)?;
        }
        Ok(())
    }

    /// Returns the paths that are left, relative to `root`.
    fn remove_changes(&self, root: &Path) -> io::Result<HashSet<PathBuf>> {
        let folder_permissions = root.metadata()?.permissions();
        let mut intact = HashSet::new();
        let mut cache: Option<PathBuf> = None;
        let mut walk = WalkDir::new(root).follow_root_links(false).into_iter();
        while let Some(found) = walk.next().transpose()? {
            let path = found.path();
            let within = path.strip_prefix(root).map_err(io::Error::other)?;
            let is_folder = found.file_type().is_dir();
            cache.take_if(|cache| !path.starts_with(&*cache));
            if cache.is_none() && is_folder && path.join(CACHE_TAG).is_file() {
                cache = Some(path.to_owned());
            }
            if is_folder && found.metadata()?.permissions() != folder_permissions {
                fs::set_permissions(path, folder_permissions.clone())?;
            }
            let is_intact = match self.entries.get(within) {
                _ if cache.is_some() || found.depth() == 0 => true,
                Some(entry) => self.is_unchanged(entry, &found, root)?,
                None => false,
            };
            if is_intact {
                intact.insert(within.to_owned());
            } else if is_folder {
                walk.skip_current_dir();
                fs::remove_dir_all(path)?;
            } else {
                fs::remove_file(path)?;
            }
        }
        Ok(intact)
    }

    fn is_unchanged(&self, entry: &Entry, found: &DirEntry, root: &Path) -> io::Result<bool> {
        let leads_to = |target: &Path| found.path().read_link().is_ok_and(|own| own == target);
        Ok(match &entry.kind {
            Kind::Folder => found.file_type().is_dir(),
            Kind::File(stamp) => Stamp::of(&found.metadata()?) == *stamp,
            Kind::Link(target) => leads_to(&self.link_target(target, root)),
            Kind::Shared => leads_to(&entry.original),
        })
    }

    fn create(&self, entry: &Entry, path: &Path, root: &Path) -> io::Result<()> {
        match &entry.kind {
            Kind::Folder => fs::create_dir(path),
            Kind::File(stamp) => copy_file(&entry.original, path, stamp),
            Kind::Link(target) => lamb_system::link(&self.link_target(target, root), path),
            Kind::Shared => lamb_system::link(&entry.original, path),
        }
    }

    /// A link to something that the copy has must not lead back to the original.
    fn link_target(&self, target: &Path, root: &Path) -> PathBuf {
        self.place(target, root).unwrap_or_else(|| target.to_owned())
    }
}

/// The copy keeps the time of the original, so that `make` and `cargo` see nothing to build again.
fn copy_file(original: &Path, path: &Path, stamp: &Stamp) -> io::Result<()> {
    let is_out_of_reach = |cause: &io::Error| {
        [io::ErrorKind::NotFound, io::ErrorKind::PermissionDenied].contains(&cause.kind())
    };
    let mut source = match File::open(original) {
        // The submission could not have read it either.
        Err(cause) if is_out_of_reach(&cause) => return Ok(()),
        opened => opened?,
    };
    let mut copy = File::create_new(path)?;
    io::copy(&mut source, &mut copy)?;
    if let Some(time) = stamp.modified {
        copy.set_modified(time)?;
    }
    copy.set_permissions(stamp.permissions.clone())
}
