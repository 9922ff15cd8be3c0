//! Processes on Linux and macOS.

#![forbid(unsafe_code)]

use std::ffi::OsStr;
use std::io::{self, IsTerminal};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::{CommandExt, parent_id};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStderr, ChildStdout, Command, ExitStatus};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;
use std::{env, fs, thread};

use rustix::process::{Pid, Resource, Rlimit, Signal, getrlimit, kill_process_group, setrlimit};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};

use crate::{ProcessLimits, share_of};

/// The process groups of the running children. A Ctrl-C at the terminal does not reach them, so
/// lamb's handler kills them.
static GROUPS: Mutex<Vec<Pid>> = Mutex::new(Vec::new());
/// An interrupt runs no destructor, so its handler removes these.
static TEMPORARY_FOLDERS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// A command that finds its program as a shell would.
pub fn command(program: &OsStr) -> Command {
    Command::new(program)
}

/// A child process and its descendants. They are killed when this value is dropped or lamb is
/// interrupted.
pub struct Group(Child);

impl Group {
    pub fn spawn(mut command: Command) -> io::Result<Self> {
        clean_up_on_termination();
        let mut groups = groups();
        let child = command.process_group(0).spawn()?;
        groups.push(Pid::from_child(&child));
        Ok(Self(child))
    }

    pub fn take_streams(&mut self) -> (Option<ChildStdout>, Option<ChildStderr>) {
        (self.0.stdout.take(), self.0.stderr.take())
    }

    /// How the first process ended, if it has.
    pub fn try_wait(&mut self) -> io::Result<Option<ExitStatus>> {
        self.0.try_wait()
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        let group = Pid::from_child(&self.0);
        // It fails if the group is empty by now.
        _ = kill_process_group(group, Signal::KILL);
        groups().retain(|&each| each != group);
        _ = self.0.wait();
    }
}

fn groups() -> MutexGuard<'static, Vec<Pid>> {
    GROUPS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn temporary_folders() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARY_FOLDERS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn clean_up_on_termination() {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        on_termination(|| {
            let groups = groups();
            groups.iter().for_each(|&group| _ = kill_process_group(group, Signal::KILL));
            temporary_folders().iter().for_each(|folder| _ = fs::remove_dir_all(folder));
            // The list stays locked until the process has ended, so that no thread adds to it.
            std::mem::forget(groups);
        });
    });
}

/// Makes a new folder private to this user, and removes it if this process is interrupted.
pub fn guard_temporary_folder(folder: &Path) -> io::Result<()> {
    clean_up_on_termination();
    temporary_folders().push(folder.to_owned());
    fs::set_permissions(folder, fs::Permissions::from_mode(0o700))
}

/// Lets the owner run a file.
pub fn make_executable(file: &fs::File) -> io::Result<()> {
    file.set_permissions(fs::Permissions::from_mode(0o755))
}

/// Makes a symbolic link at `path`.
pub fn link(target: &Path, path: &Path) -> io::Result<()> {
    symlink(target, path)
}

/// Returns `None` if the process crashed.
pub fn exit_code(status: ExitStatus) -> Option<i32> {
    status.code()
}

/// Replaces this process with `command`. Returns only if that cannot start.
pub(crate) fn become_command(mut command: Command) -> io::Error {
    command.exec()
}

/// Whether the process that started this one still runs.
pub fn has_parent(id: u32) -> bool {
    parent_id() == id
}

/// Calls `clean_up` before a signal ends the process. A process may have only one handler, from
/// here or from [`catch_interrupts`].
pub fn on_termination(clean_up: impl Fn() + Send + 'static) {
    let heeded: Vec<i32> = without_ignored([SIGINT, SIGTERM, SIGHUP]).collect();
    // The signals are registered only after the thread that handles them has started.
    let Ok(mut signals) = Signals::new([0; 0]) else { return };
    let handle = signals.handle();
    let watcher = thread::Builder::new().spawn(move || {
        for signal in &mut signals {
            clean_up();
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    if watcher.is_ok() {
        heeded.into_iter().for_each(|signal| _ = handle.add_signal(signal));
    }
}

/// Leaves out the signals that this process was started to ignore, by `nohup` or a script's `&`.
/// Only Linux lists them. Elsewhere, `nohup` is assumed if no output goes to a terminal.
fn without_ignored(signals: [i32; 3]) -> impl Iterator<Item = i32> {
    let mask = own_status("SigIgn:").and_then(|mask| u64::from_str_radix(&mask, 16).ok());
    signals.into_iter().filter(move |&signal| match mask {
        Some(mask) => mask >> (signal - 1) & 1 == 0,
        None => signal != SIGHUP || io::stdout().is_terminal() || io::stderr().is_terminal(),
    })
}

/// Makes Ctrl-C set the flag, and not end the process.
pub fn catch_interrupts(flag: Arc<AtomicBool>) {
    _ = signal_hook::flag::register(SIGINT, flag);
}

/// Lowers this process's limits, which its children inherit. macOS refuses the limit on memory.
pub fn lower_own_limits(limits: ProcessLimits) {
    let lower = |resource: Resource, most: u64| {
        let Rlimit { current, maximum } = getrlimit(resource);
        let current = Some(current.map_or(most, |current| current.min(most)));
        _ = setrlimit(resource, Rlimit { current, maximum });
    };
    // This limits data and not address space, of which many runtimes reserve far more than they
    // use.
    lower(Resource::Data, limits.memory_bytes);
    if let Some(time) = limits.processor_time {
        lower(Resource::Cpu, time.as_secs());
        // Running out of processor time would otherwise leave a core dump.
        lower(Resource::Core, 0);
    }
}

/// Returns the most memory that a run may take, so that lamb can report a runaway program before
/// the system kills it.
pub fn allowed_memory() -> Option<u64> {
    // The stack, the cons cells and the other values each reserve address space for the whole
    // limit, since any of them may grow to it. The fourth quarter is for lamb itself.
    let quarters = [Resource::As, Resource::Data].map(|each| Some(getrlimit(each).current? / 4));
    let totals = [physical_memory(), control_group_memory()];
    let shares = totals.map(|total| total.filter(|&bytes| bytes > 0).map(share_of));
    quarters.into_iter().chain(shares).flatten().min()
}

fn physical_memory() -> Option<u64> {
    let mut machine = System::new().ok()?;
    machine.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    Some(machine.total_memory())
}

/// Returns the lowest memory limit of this process's control group and of those above it.
/// Containers set such limits, and Linux silently kills a process that exceeds one.
fn control_group_memory() -> Option<u64> {
    let own = sysinfo::get_current_pid().ok()?;
    let mut machine = System::new().ok()?;
    let details = ProcessRefreshKind::nothing().without_tasks();
    machine.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), false, details);
    Some(machine.process(own)?.cgroup_limits()?.total_memory)
}

/// The most memory that this process has held, in bytes. `getrusage` would count its parent's too.
#[cfg(target_os = "linux")]
pub fn peak_memory() -> Option<u64> {
    own_status("VmHWM:")?.parse::<u64>().ok().map(|kibibytes| kibibytes << 10)
}

/// The most memory that this process has held, in bytes.
#[cfg(not(target_os = "linux"))]
pub fn peak_memory() -> Option<u64> {
    use nix::sys::resource::{UsageWho, getrusage};
    let unit = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
    u64::try_from(getrusage(UsageWho::RUSAGE_SELF).ok()?.max_rss() * unit).ok()
}

/// The time that all the threads of this process have spent on a processor.
pub fn processor_time() -> Duration {
    use rustix::time::{ClockId, clock_gettime};
    clock_gettime(ClockId::ProcessCPUTime).try_into().unwrap_or_default()
}

/// Returns one field of `/proc/self/status`.
fn own_status(key: &str) -> Option<String> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix(key))?;
    line.split_whitespace().next().map(str::to_owned)
}

/// Where programs keep what they remember between runs.
pub fn state_folder() -> Option<PathBuf> {
    let chosen = env::var_os("XDG_STATE_HOME").map(PathBuf::from);
    let usual = || Some(env::home_dir()?.join(".local/state"));
    chosen.filter(|folder| folder.is_absolute()).or_else(usual)
}

/// Quotes a word as the user would have to in a shell.
pub fn quoted(word: &str) -> String {
    shlex::try_quote(word).map_or(word.to_owned(), |quoted| quoted.into_owned())
}
