//! lamb's dealings with the operating system: starting and ending processes, signals, limits,
//! confinement, and overwriting files safely. Each system offers the same items, so no other crate
//! asks which one it is on.
//!
//! This crate is internal to `lamb` and promises no stable interface. It knows nothing of the
//! compiler.

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::time::Duration;

#[cfg_attr(target_os = "linux", path = "landlock.rs")]
#[cfg_attr(not(target_os = "linux"), path = "unconfined.rs")]
mod confining;
mod overwrite;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod process;

pub use confining::confinement;
pub use overwrite::{WriteFailure, finish_writes_before_termination, overwrite};
pub use process::{
    Group, allowed_memory, catch_interrupts, command, exit_code, guard_temporary_folder,
    has_parent, link, lower_own_limits, make_executable, on_termination, peak_memory,
    processor_time, quoted, state_folder,
};

/// What this system can refuse to a confined process.
#[derive(Clone, Copy)]
pub struct Confinement {
    pub refuses_writes: bool,
    pub refuses_tcp: bool,
}

/// What a process may use. A system that cannot enforce a limit runs the process without it.
#[derive(Clone, Copy)]
pub struct ProcessLimits {
    pub memory_bytes: u64,
    pub processor_time: Option<Duration>,
}

/// Replaces this process with `command`, under a limit on its memory. Unless `writable` is empty, the
/// command may write only in those folders. Returns only if the command cannot start.
pub fn become_limited(
    memory: Option<u64>,
    writable: &[PathBuf],
    command: &[OsString],
) -> io::Error {
    if !writable.is_empty()
        && let Err(cause) = confining::confine(writable)
    {
        return cause;
    }
    if let Some(memory_bytes) = memory {
        lower_own_limits(ProcessLimits { memory_bytes, processor_time: None });
    }
    let mut other = process::command(&command[0]);
    other.args(&command[1..]);
    process::become_command(other)
}

/// Returns how much of a machine's memory one run may take.
fn share_of(physical_bytes: u64) -> u64 {
    physical_bytes / 4 * 3
}
