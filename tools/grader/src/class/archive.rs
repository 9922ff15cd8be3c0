//! Unpacks a zip file, within limits of size and path.

use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::Path;

use lamb_ir::spelling::quoted;
use zip::ZipArchive;

/// What may still be unpacked. Archives inside an archive share one.
pub(super) struct Quota {
    entries: usize,
    bytes: u64,
}

impl Quota {
    pub(super) const SUBMISSION: Self = Self { entries: 50_000, bytes: 1 << 30 };
    pub(super) const CLASS: Self = Self { entries: 1_000_000, bytes: 16 << 30 };
}

/// Returns a note on what was left out, if anything was. An error is a sentence for the user.
pub(super) fn unpack(
    file: &Path,
    folder: &Path,
    quota: &mut Quota,
) -> Result<Option<String>, String> {
    let name = quoted(&file.file_name().unwrap_or_default().to_string_lossy());
    let links = unpack_all(file, folder, quota)
        .map_err(|cause| format!("cannot unpack {name}: {cause}"))?;
    Ok((links > 0)
        .then(|| format!("{} of {name} left out", lamb_ir::counted(links, "symbolic link"))))
}

/// Returns the number of symbolic links. None is made, since a later entry could be written through it.
fn unpack_all(file: &Path, folder: &Path, quota: &mut Quota) -> io::Result<usize> {
    let mut archive = ZipArchive::new(BufReader::new(File::open(file)?))?;
    let too_large = || io::Error::other("it holds too much");
    quota.entries = quota.entries.checked_sub(archive.len()).ok_or_else(too_large)?;
    fs::create_dir_all(folder)?;
    let mut links = 0;
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index)?;
        let name = entry.name()?.into_owned();
        let inner =
            entry.enclosed_name().filter(|_| entry.is_dir() || !name.starts_with(['/', '\\']));
        let escapes = || io::Error::other(format!("the path {} leaves the archive", quoted(&name)));
        let path = folder.join(inner.ok_or_else(escapes)?);
        if entry.is_symlink() {
            links += 1;
        } else if entry.is_dir() {
            fs::create_dir_all(path)?;
        } else {
            fs::create_dir_all(path.parent().unwrap_or(folder))?;
            let mut copy = File::create(path)?;
            // The size that an archive states may be false.
            let bytes = io::copy(&mut entry.by_ref().take(quota.bytes + 1), &mut copy)?;
            quota.bytes = quota.bytes.checked_sub(bytes).ok_or_else(too_large)?;
            // A zip from Windows does not say which files are programs.
            lamb_system::make_executable(&copy)?;
        }
    }
    Ok(links)
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use zip::ZipWriter;
    use zip::write::SimpleFileOptions;

    use super::*;

    #[test]
    fn an_archive_may_not_exceed_its_quota() {
        let folder = tempfile::tempdir().expect("there is room");
        let file = folder.path().join("a.zip");
        let mut writer = ZipWriter::new(File::create(&file).expect("there is room"));
        for name in ["one", "two"] {
            writer.start_file(name, SimpleFileOptions::default()).expect("there is room");
            writer.write_all(&[0; 1000]).expect("there is room");
        }
        writer.finish().expect("there is room");
        let unpacked = |entries, bytes| {
            unpack(&file, &folder.path().join("out"), &mut Quota { entries, bytes })
        };
        assert_eq!(unpacked(2, 2000), Ok(None));
        for refused in [unpacked(1, 2000), unpacked(2, 1999)] {
            assert_eq!(refused, Err("cannot unpack `a.zip`: it holds too much".to_owned()));
        }
    }
}
