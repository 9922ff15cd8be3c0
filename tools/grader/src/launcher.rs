//! Starts another compiler through lamb itself, which first limits and confines its own process.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::process::{self, Job, Run};

/// Every Java virtual machine reads its options from this variable, and then says so in a line.
const JAVA_OPTIONS: &str = "JAVA_TOOL_OPTIONS";
const JAVA_NOTICE: &str = "Picked up JAVA_TOOL_OPTIONS: ";

/// What the user allows another compiler, which is the same for every submission.
pub struct Launcher {
    /// A command that takes `--memory BYTES` and `--writable FOLDER`, and then becomes the words
    /// after `--`. If it cannot, it writes `error: cannot start`.
    pub wrapper: Vec<OsString>,
    pub max_memory: Option<u64>,
    /// Whether each run gets a sandbox.
    pub isolates: bool,
    /// The names of the variables that pass into the sandbox, besides the usual ones.
    pub added_variables: Vec<String>,
}

/// What a run in a sandbox may touch.
pub(crate) struct Isolation {
    pub(crate) writable: [PathBuf; 3],
    pub(crate) variables: Vec<(OsString, OsString)>,
}

impl Launcher {
    /// `needs_no_limit` is set once the compiler turns out to be unable to start under one. An
    /// error is a whole sentence, and means that the command did not start.
    pub(crate) fn run(
        &self,
        words: &[OsString],
        job: Job<'_>,
        scratch: &Path,
        isolation: Option<&Isolation>,
        needs_no_limit: &AtomicBool,
    ) -> Result<Run, String> {
        let memory = self.max_memory.filter(|_| !needs_no_limit.load(Ordering::Relaxed));
        let mut command = lamb_system::command(&self.wrapper[0]);
        command.args(&self.wrapper[1..]);
        if let Some(bytes) = memory {
            command.args(["--memory", &bytes.to_string()]);
        }
        let mut users_java_options = env::var_os(JAVA_OPTIONS);
        if let Some(Isolation { writable, variables }) = isolation {
            for folder in writable {
                command.arg("--writable").arg(folder);
            }
            command.env_clear().envs(variables.iter().cloned());
            users_java_options.take_if(|_| !variables.iter().any(|(name, _)| name == JAVA_OPTIONS));
        }
        command.env(JAVA_OPTIONS, java_options(memory, scratch, users_java_options));
        command.arg("--").args(words);

        let refusal = format!("cannot start `{}`", words[0].display());
        let mut run =
            process::run(command, job).map_err(|cause| format!("{refusal}: {}", cause.kind()))?;
        if let Some(message) =
            run.errors.strip_prefix("error: ").filter(|rest| rest.starts_with(&refusal))
        {
            return Err(message.trim_end().to_owned());
        }
        // AddressSanitizer maps terabytes before `main`, and cannot start under any limit.
        if memory.is_some() && run.errors.contains("AddressSanitizer failed to allocate") {
            needs_no_limit.store(true, Ordering::Relaxed);
            return self.run(words, job, scratch, isolation, needs_no_limit);
        }
        let lines = run.errors.split_inclusive('\n');
        run.errors = lines.filter(|line| !line.starts_with(JAVA_NOTICE)).collect();
        Ok(run)
    }
}

/// Java ignores `TMPDIR`. It also sizes its first heap by the machine's memory, which on a large
/// machine exceeds the limit. The user's own options come last, and so win.
fn java_options(memory: Option<u64>, scratch: &Path, users: Option<OsString>) -> OsString {
    let mut options = OsString::from("\"-Djava.io.tmpdir=");
    options.push(scratch);
    options.push("\" ");
    if let Some(bytes) = memory {
        // The other half is for its stacks, classes and compiled code.
        options.push(format!("-Xmx{}k ", bytes / 2 / 1024));
    }
    options.push(users.unwrap_or_default());
    options
}
