//! The flags that `lamb test` and `lamb grade` share for running someone else's compiler.

use lamb_driver::{Error, Status};
use lamb_grader::Launcher;
use lamb_grader::command::Command;

use super::output::tell;
use super::{internal, values};

#[derive(clap::Args)]
pub(super) struct Limits {
    /// The memory for each run
    #[arg(long, value_name = "SIZE", default_value = "2G", value_parser = values::size)]
    pub(super) max_memory: u64,
    /// Put no limit on the memory of the other compiler
    #[arg(long)]
    no_memory_limit: bool,
    /// Pass this variable on to the other compiler; may be repeated
    #[arg(long, value_name = "NAME", value_parser = variable)]
    env: Vec<String>,
    /// Run the other compiler in your own folder, with all your variables and rights
    #[arg(long)]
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
