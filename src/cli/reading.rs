//! The flags that say how a program is to be read, and the profile that applies to it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lamb_driver::{Error, Source, Status};
use lamb_frontend::{Language, Options};
use lamb_profile::ProfileFile;

use super::{files, values};

#[derive(clap::Args, Clone, Default)]
pub(super) struct Reading {
    /// The language [default: from the extension, else the content]
    #[arg(long, value_parser = values::language(), ignore_case = true)]
    pub(super) lang: Option<Language>,

    /// Follow this profile [default: the nearest lamb.toml]
    #[arg(long, value_name = "FILE")]
    pub(super) profile: Option<PathBuf>,
}

impl Reading {
    pub(super) fn source(&self, file: &Path) -> Result<Source, Error> {
        let mut source = files::read_source(file)?;
        source.options = self.options(file)?;
        Ok(source)
    }

    pub(super) fn options(&self, file: &Path) -> Result<Arc<Options>, Error> {
        Ok(Arc::new(self.profile_for(file)?.map(|profile| profile.options()).unwrap_or_default()))
    }

    pub(super) fn profile_for(&self, file: &Path) -> Result<Option<ProfileFile>, Error> {
        profile(self.profile.as_deref(), file.parent().unwrap_or(file))
    }
}

/// Reads the profile that a flag names, or else the `lamb.toml` for a folder, if there is one.
pub(super) fn profile(named: Option<&Path>, folder: &Path) -> Result<Option<ProfileFile>, Error> {
    let path = named.map(Path::to_owned).or_else(|| lamb_profile::nearest(folder));
    path.map(|path| ProfileFile::read(&path)).transpose()
}

/// Returns the profile for a command that works on one language, and that language.
pub(super) fn profile_and_language(
    named: Option<&Path>,
    folder: &Path,
    flag: Option<Language>,
) -> Result<(Option<ProfileFile>, Option<Language>), Error> {
    let Some(profile) = profile(named, folder)? else { return Ok((None, flag)) };
    match (flag, profile.language()) {
        (Some(flag), Some(own)) if flag != own && named.is_some() => {
            let message = format!("the profile is for {own}, and not for {flag}");
            Err(Error::new(Status::Usage, message))
        }
        (Some(flag), Some(own)) if flag != own => Ok((None, Some(flag))),
        (flag, own) => Ok((Some(profile), flag.or(own))),
    }
}

pub(super) fn no_language() -> Error {
    Error::new(Status::Usage, "no language is chosen, and the profile names no language")
        .help("give one with `--lang`")
}
