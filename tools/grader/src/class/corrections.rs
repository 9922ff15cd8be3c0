//! The file in which an instructor says how to start the submissions that lamb cannot work out.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use lamb_driver::Error;
use lamb_ir::Diagnostic;
use lamb_ir::spelling::{did_you_mean, quoted};
use lamb_profile::{FileKind, ProfileFile};
use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::Spanned;

use super::Roster;
use crate::command::Command;

/// What a released version accepts must load for ever, so a change may only add to version 1.
const CORRECTIONS: FileKind = FileKind { name: "file of corrections", version: 1, top_keys: &[] };

#[derive(Default)]
pub struct Corrections(BTreeMap<String, Correction>);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: IgnoredAny,
    #[serde(default)]
    submissions: BTreeMap<Spanned<String>, Correction>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Correction {
    pub(super) with: Option<Command>,
    pub(super) build: Option<Command>,
    pub(super) folder: Option<InnerPath>,
    pub(super) program_file: Option<PathBuf>,
    #[serde(rename = "profile")]
    profile_path: Option<PathBuf>,
    #[serde(skip)]
    pub(super) profile: Option<ProfileFile>,
}

#[derive(Deserialize)]
#[serde(try_from = "PathBuf")]
pub(super) struct InnerPath(pub(super) PathBuf);

impl TryFrom<PathBuf> for InnerPath {
    type Error = &'static str;

    fn try_from(path: PathBuf) -> Result<Self, Self::Error> {
        let is_inside =
            path.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
        is_inside.then_some(Self(path)).ok_or("the folder must be inside the submission")
    }
}

impl Corrections {
    pub fn read(path: &Path, roster: &Roster) -> Result<Self, Error> {
        let file = FileKind::read(path, |text| parse(text, roster))?;
        let mut all = BTreeMap::new();
        for (name, mut correction) in file.submissions {
            let profile =
                correction.profile_path.as_ref().map(|own| path.parent().unwrap_or(path).join(own));
            correction.profile = profile.as_deref().map(ProfileFile::read).transpose()?;
            all.insert(name.into_inner(), correction);
        }
        Ok(Self(all))
    }

    pub(super) fn of(&self, name: &str) -> Option<&Correction> {
        self.0.get(name)
    }
}

fn parse(text: &str, roster: &Roster) -> Result<File, Box<Diagnostic>> {
    let file: File = CORRECTIONS.parse(text, true)?;
    let names = || roster.submissions.iter().map(|submission| submission.name.as_str());
    let Some(stranger) =
        file.submissions.keys().find(|name| names().all(|own| own != name.get_ref()))
    else {
        return Ok(file);
    };
    let message = format!("the class has no submission {}", quoted(stranger.get_ref()));
    Err(Diagnostic::new(stranger.span().into(), message)
        .maybe_help(did_you_mean(stranger.get_ref(), names()))
        .into())
}
