//! The flags that `lamb test` and `lamb grade` share for running someone else's compiler.

use std::path::Path;

use lamb_driver::{Error, Status};
use lamb_frontend::Language;
use lamb_grader::command::Command;
use lamb_grader::{Launcher, ProfileFile};

use super::files::read_source;
use super::output::tell;
use super::{internal, values};

#[derive(clap::Args)]
pub(super) struct Limits {
    /// The memory for each run
    #[arg(long, value_name = "SIZE", default_value = "2G", value_parser = values::size)]
    pub(super) max_memory: u64,
    /// Put no limit on the memory of the command after --with
    #[arg(long)]
    no_memory_limit: bool,
    /// Pass this variable on to the command after --with; may be repeated
    #[arg(long, value_name = "NAME", requires = "with", value_parser = variable)]
    env: Vec<String>,
    /// Run that command in your own folder, with all your variables and rights
    #[arg(long, requires = "with")]
    no_isolation: bool,
}

impl Limits {
    pub(super) fn launcher(&self) -> Result<Launcher, Error> {
        let lamb = std::env::current_exe()
            .map_err(|cause| Error::io(Status::Failed, "find lamb's own file", &cause))?;
        Ok(Launcher {
            wrapper: vec![lamb.into(), internal::MARKER.into(), "limited".into()],
            max_memory: (!self.no_memory_limit).then_some(self.max_memory),
            isolates: !self.no_isolation,
            added_variables: self.env.clone(),
        })
    }
}

fn variable(name: &str) -> Result<String, &'static str> {
    if name.contains('=') {
        return Err("give only the name, and set the variable before you start lamb");
    }
    std::env::var_os(name).map(|_| name.to_owned()).ok_or("no such variable is set")
}

pub(super) fn warn_of_shell(command: &Command) {
    command.shell_hint().iter().for_each(|hint| tell(&format!("note: {hint}")));
}

/// Reads the profile, and takes the language from it or from `--lang`. The two must not differ.
pub(super) fn read_profile(
    path: Option<&Path>,
    flag: Option<Language>,
) -> Result<(ProfileFile, Language), Error> {
    let mut profile = ProfileFile::default();
    if let Some(path) = path {
        let wrong = |reason: String| {
            Error::new(Status::Usage, format!("`{}` is no profile: {reason}", path.display()))
        };
        profile = ProfileFile::parse(&read_source(path)?.text).map_err(wrong)?;
    }
    match (flag, profile.language()) {
        (Some(flag), Some(own)) if flag != own => {
            Err(Error::new(Status::Usage, format!("the profile is for {own}, and not for {flag}")))
        }
        (Some(language), _) | (None, Some(language)) => Ok((profile, language)),
        (None, None) => Err(Error::new(Status::Usage, "the profile names no language")
            .help("give one with `--lang`")),
    }
}
