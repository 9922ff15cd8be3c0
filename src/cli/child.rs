//! Runs another process within bounds, and leaves none of its own children behind.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process_group};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

const MOST_OUTPUT: u64 = 64 << 20;
/// How long to wait for a stream that a process outside the group still holds open.
const STREAM_GRACE: Duration = Duration::from_secs(5);
const LONGEST_PAUSE: Duration = Duration::from_millis(10);

/// Each child leads a process group of its own, which a Ctrl-C at the terminal does not reach.
static GROUPS: Mutex<Vec<Pid>> = Mutex::new(Vec::new());

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ending {
    Exited(i32),
    Crashed(ExitStatus),
    OutOfTime,
    TooMuchOutput,
}

impl std::fmt::Display for Ending {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Exited(status) => write!(formatter, "ended with status {status}"),
            Self::Crashed(status) => write!(formatter, "crashed ({status})"),
            Self::OutOfTime => formatter.write_str("ran out of time (`--timeout`)"),
            Self::TooMuchOutput => write!(formatter, "printed more than {} MiB", MOST_OUTPUT >> 20),
        }
    }
}

pub(super) struct Finished {
    pub(super) ending: Ending,
    pub(super) output: Vec<u8>,
    pub(super) errors: String,
}

/// Runs lamb itself with these arguments. Its input is the file `input`, if there is one.
pub(super) fn run(
    arguments: &[OsString],
    input: &Path,
    time: Option<Duration>,
) -> io::Result<Finished> {
    end_groups_on_interrupt();
    let input = match File::open(input) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Stdio::null(),
        opened => opened?.into(),
    };
    let mut command = Command::new(std::env::current_exe()?);
    command
        .args(arguments)
        .env("NO_COLOR", "1")
        .stdin(input)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .process_group(0);

    let (mut child, start) = {
        let mut groups = groups();
        let child = command.spawn()?;
        groups.push(Pid::from_child(&child));
        (child, Instant::now())
    };
    let (output, errors) = (collect(child.stdout.take()), collect(child.stderr.take()));
    let status = loop {
        match child.try_wait() {
            Ok(None) if time.is_none_or(|limit| start.elapsed() < limit) => {
                thread::sleep((start.elapsed() / 8).min(LONGEST_PAUSE))
            }
            outcome => break outcome,
        }
    };
    let group = Pid::from_child(&child);
    // It fails if the group is empty by now.
    _ = kill_process_group(group, Signal::KILL);
    groups().retain(|&each| each != group);
    child.wait()?;

    let [output, errors] = [output, errors].map(|chunks| {
        std::iter::from_fn(|| chunks.recv_timeout(STREAM_GRACE).ok()).collect::<Vec<_>>().concat()
    });
    let ending = match status? {
        _ if output.len().max(errors.len()) as u64 > MOST_OUTPUT => Ending::TooMuchOutput,
        Some(status) => status.code().map_or(Ending::Crashed(status), Ending::Exited),
        None => Ending::OutOfTime,
    };
    Ok(Finished { ending, output, errors: String::from_utf8_lossy(&errors).into_owned() })
}

/// Reads a stream on a thread of its own, and closes it once it has given too much.
fn collect(stream: Option<impl Read + Send + 'static>) -> Receiver<Vec<u8>> {
    let (sender, chunks) = mpsc::channel();
    thread::spawn(move || {
        let (mut stream, mut buffer) = (stream?.take(MOST_OUTPUT + 1), vec![0; 1 << 16]);
        while let length @ 1.. = stream.read(&mut buffer).ok()? {
            sender.send(buffer[..length].to_vec()).ok()?;
        }
        Some(())
    });
    chunks
}

fn groups() -> MutexGuard<'static, Vec<Pid>> {
    GROUPS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn end_groups_on_interrupt() {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        // Without a handler the tests still run; only an interrupt would be less tidy.
        let Ok(mut signals) = Signals::new([SIGINT, SIGTERM, SIGHUP]) else { return };
        thread::spawn(move || {
            for signal in &mut signals {
                let groups = groups();
                groups.iter().for_each(|&group| _ = kill_process_group(group, Signal::KILL));
                _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
    });
}
