//! Processes on Windows, where a job object does what process groups and resource limits do on Unix.
//!
//! No well-kept crate wraps a job's limits, so this module makes a few system calls itself.

#![allow(unsafe_code)]

use std::ffi::OsStr;
use std::os::windows::fs::{symlink_dir, symlink_file};
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::path::{Path, PathBuf};
use std::process::{ChildStderr, ChildStdout, Command, ExitStatus};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{env, io, ptr};

use process_wrap::std::{ChildWrapper, CommandWrap, JobObject, KillOnDrop};
use windows_sys::Win32::Foundation::{STATUS_CONTROL_C_EXIT, WAIT_TIMEOUT};
use windows_sys::Win32::System::{JobObjects as jobs, ProcessStatus, SystemInformation, Threading};

use crate::{ProcessLimits, share_of};

/// A command that finds its program as `cmd.exe` would: first in the current folder and then on the
/// `PATH`, and with any extension that runs, as `npm.cmd` for `npm`.
pub fn command(program: &OsStr) -> Command {
    // `which` looks in the current folder only for a name that has a folder in it.
    let found = which::which(Path::new(".").join(program)).or_else(|_| which::which(program));
    let mut command = Command::new(found.unwrap_or(program.into()));
    // Python would else read and write files and pipes in the machine's old code page.
    if env::var_os("PYTHONUTF8").is_none() {
        command.env("PYTHONUTF8", "1");
    }
    command
}

/// A child process and its descendants. They are killed when this value is dropped or lamb ends.
pub struct Group(Box<dyn ChildWrapper>);

impl Group {
    pub fn spawn(command: Command) -> io::Result<Self> {
        CommandWrap::from(command).wrap(KillOnDrop).wrap(JobObject).spawn().map(Self)
    }

    pub fn take_streams(&mut self) -> (Option<ChildStdout>, Option<ChildStderr>) {
        (self.0.stdout().take(), self.0.stderr().take())
    }

    /// How the first process ended, if it has.
    pub fn try_wait(&mut self) -> io::Result<Option<ExitStatus>> {
        self.0.inner_mut().try_wait()
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        // Their files cannot be removed until they have gone.
        if self.0.start_kill().is_ok() {
            _ = self.0.wait();
        }
    }
}

/// Does nothing, since each user's temporary folder is already private on Windows. An interrupt
/// leaves the new folder behind.
pub fn guard_temporary_folder(_folder: &Path) -> io::Result<()> {
    Ok(())
}

/// Does nothing, since Windows tells a program by its name.
pub fn make_executable(_file: &std::fs::File) -> io::Result<()> {
    Ok(())
}

/// Makes a symbolic link at `path`.
pub fn link(target: &Path, path: &Path) -> io::Result<()> {
    if target.is_dir() { symlink_dir(target, path) } else { symlink_file(target, path) }
}

/// Returns `None` if the process crashed, in which case its status is the code of an exception.
pub fn exit_code(status: ExitStatus) -> Option<i32> {
    // An exception's code has its top two bits set. So has a small negative status, hence the upper
    // bound.
    let is_exception = |code: u32| (0xC000_0000..0xF000_0000).contains(&code);
    status.code().filter(|code| !is_exception(code.cast_unsigned()))
}

/// Runs `command` and exits with its status, as Windows has no `exec`. Returns only if it cannot
/// start.
pub(crate) fn become_command(mut command: Command) -> io::Error {
    match command.status() {
        Ok(status) => std::process::exit(status.code().unwrap_or(1)),
        Err(cause) => cause,
    }
}

/// Whether the process that started this one still runs.
pub fn has_parent(id: u32) -> bool {
    // SAFETY: the call takes no pointer.
    let handle = unsafe { Threading::OpenProcess(Threading::PROCESS_SYNCHRONIZE, 0, id) };
    if handle.is_null() {
        return false;
    }
    // SAFETY: the handle has just been opened, and nothing else owns it.
    let parent = unsafe { OwnedHandle::from_raw_handle(handle) };
    // SAFETY: the handle is open.
    unsafe { Threading::WaitForSingleObject(parent.as_raw_handle(), 0) == WAIT_TIMEOUT }
}

/// Calls `clean_up` before Ctrl-C ends the process. A process may have only one handler, from here
/// or from [`catch_interrupts`].
pub fn on_termination(clean_up: impl Fn() + Send + 'static) {
    _ = ctrlc::set_handler(move || {
        clean_up();
        std::process::exit(STATUS_CONTROL_C_EXIT);
    });
}

/// Makes Ctrl-C set the flag, and not end the process.
pub fn catch_interrupts(flag: Arc<AtomicBool>) {
    _ = ctrlc::set_handler(move || flag.store(true, Ordering::Relaxed));
}

/// Lowers this process's limits, which its children inherit.
pub fn lower_own_limits(limits: ProcessLimits) {
    const NANOSECONDS_PER_TICK: u128 = 100;
    let mut wanted = jobs::JOBOBJECT_EXTENDED_LIMIT_INFORMATION {
        ProcessMemoryLimit: usize::try_from(limits.memory_bytes).unwrap_or(usize::MAX),
        ..Default::default()
    };
    let basic = &mut wanted.BasicLimitInformation;
    // Without the second flag a crash may wait for someone to close a dialogue.
    basic.LimitFlags =
        jobs::JOB_OBJECT_LIMIT_PROCESS_MEMORY | jobs::JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
    if let Some(time) = limits.processor_time {
        basic.LimitFlags |= jobs::JOB_OBJECT_LIMIT_PROCESS_TIME;
        basic.PerProcessUserTimeLimit = (time.as_nanos() / NANOSECONDS_PER_TICK) as i64;
    }
    // SAFETY: `wanted` has the type and size that its class asks for, and the other pointers may be
    // null. If no job could be made, the later calls fail harmlessly. It is never closed.
    unsafe {
        let job = jobs::CreateJobObjectW(ptr::null(), ptr::null());
        let class = jobs::JobObjectExtendedLimitInformation;
        let size = size_of_val(&wanted) as u32;
        jobs::SetInformationJobObject(job, class, (&raw const wanted).cast(), size);
        jobs::AssignProcessToJobObject(job, Threading::GetCurrentProcess());
    }
}

/// Returns the most memory that a run may take, so that lamb can report a runaway program before
/// the system kills it.
pub fn allowed_memory() -> Option<u64> {
    let mut machine = SystemInformation::MEMORYSTATUSEX::default();
    machine.dwLength = size_of_val(&machine) as u32;
    // SAFETY: the structure is writable, and says how large it is.
    let is_known = unsafe { SystemInformation::GlobalMemoryStatusEx(&mut machine) } != 0;
    // A stack that has grown stays committed, so a run may commit its limit twice over.
    is_known.then(|| share_of(machine.ullTotalPhys).min(machine.ullAvailPageFile / 2))
}

/// The most memory that this process has held, in bytes.
pub fn peak_memory() -> Option<u64> {
    let mut counters = ProcessStatus::PROCESS_MEMORY_COUNTERS::default();
    let size = size_of_val(&counters) as u32;
    // SAFETY: the structure is writable, and has that size.
    let is_known = unsafe {
        ProcessStatus::K32GetProcessMemoryInfo(Threading::GetCurrentProcess(), &mut counters, size)
    } != 0;
    is_known.then_some(counters.PeakWorkingSetSize as u64)
}

/// The time that all the threads of this process have spent on a processor.
pub fn processor_time() -> Duration {
    let mut times = [windows_sys::Win32::Foundation::FILETIME::default(); 4];
    let [start, end, kernel, user] = &mut times;
    // SAFETY: the four structures are writable. If the call fails, they stay zero.
    unsafe { Threading::GetProcessTimes(Threading::GetCurrentProcess(), start, end, kernel, user) };
    let ticks =
        [kernel, user].map(|it| u64::from(it.dwHighDateTime) << 32 | u64::from(it.dwLowDateTime));
    Duration::from_nanos(100 * (ticks[0] + ticks[1]))
}

/// Where programs keep what they remember between runs.
pub fn state_folder() -> Option<PathBuf> {
    env::var_os("LOCALAPPDATA").map(PathBuf::from)
}

/// Quotes a word as the user would have to in a shell. A file's name cannot hold a double quote.
pub fn quoted(word: &str) -> String {
    let is_plain = |each: char| each.is_alphanumeric() || r"\/:._-".contains(each);
    if word.chars().all(is_plain) { word.to_owned() } else { format!("\"{word}\"") }
}
