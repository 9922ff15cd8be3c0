//! `lamb completions` prints a shell script for completing commands.
//!
//! The script lists no commands itself. At each Tab it runs lamb with [`VARIABLE`] set, and clap
//! prints the choices.

use clap_complete::Shell;
use clap_complete::env::Shells;
use lamb_driver::{Error, Status};

pub(super) const VARIABLE: &str = "LAMB_COMPLETE";

/// Print a script that completes lamb's commands in a shell
#[derive(clap::Args)]
#[command(
    after_help = "Examples, for the file that a shell reads at its start:\n  eval \"$(lamb completions bash)\"\n  lamb completions fish | source"
)]
pub(super) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(super) fn execute(self) -> Result<(), Error> {
        let shells = Shells::builtins();
        let shell = shells.completer(&self.shell.to_string()).ok_or_else(|| {
            Error::new(Status::Usage, format!("there are no completions for {}", self.shell))
        })?;
        shell
            .write_registration(VARIABLE, "lamb", "lamb", "lamb", &mut std::io::stdout())
            .map_err(|cause| Error::output(&cause))
    }
}
