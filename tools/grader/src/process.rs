//! Runs another process within bounds, and leaves none of its own children behind.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use lamb_system::{Group, exit_code};

pub(crate) const MAX_OUTPUT: u64 = 64 << 20;
/// How long to wait for a stream that a process outside the group still holds open.
const STREAM_GRACE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_millis(10);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Exited(i32),
    Crashed(ExitStatus),
    OutOfTime,
    /// The number is the limit, in bytes.
    TooMuchOutput(u64),
}

impl std::fmt::Display for Ending {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Exited(status) => write!(formatter, "ended with status {status}"),
            Self::Crashed(status) => write!(formatter, "crashed ({status})"),
            Self::OutOfTime => formatter.write_str("ran out of time (`--timeout`)"),
            Self::TooMuchOutput(most) => write!(formatter, "printed more than {} MiB", most >> 20),
        }
    }
}

pub struct Run {
    pub ending: Ending,
    pub output: String,
    pub errors: String,
    pub time: Duration,
    /// The name and the text of each file that it wrote, if those were asked for.
    pub(crate) files: Vec<(String, String)>,
}

impl Run {
    /// A run that never began.
    pub(crate) fn unstarted(ending: Ending, errors: String) -> Self {
        Self { ending, output: String::new(), errors, time: Duration::ZERO, files: Vec::new() }
    }
}

/// What a process gets, besides its command.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    /// Its standard input, if the file exists.
    pub(crate) input: &'a Path,
    pub(crate) folder: Option<&'a Path>,
    pub(crate) time: Option<Duration>,
    pub(crate) max_output: u64,
}

/// Runs lamb itself on a program. Its input is the `.in` file beside that, if there is one.
pub fn run_lamb(arguments: &[&str], program: &Path, time: Option<Duration>) -> io::Result<Run> {
    let mut lamb = lamb_system::command(std::env::current_exe()?.as_os_str());
    lamb.args(arguments).arg("--").arg(program);
    let input = &program.with_extension("in");
    run(lamb, Job { input, folder: None, time, max_output: MAX_OUTPUT })
}

pub(crate) fn run(
    mut command: Command,
    Job { input, folder, time, max_output }: Job<'_>,
) -> io::Result<Run> {
    let input = match File::open(input) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Stdio::null(),
        opened => opened?.into(),
    };
    command
        .env("NO_COLOR", "1")
        // Otherwise what a Python program has printed is lost if it must be killed.
        .env("PYTHONUNBUFFERED", "1")
        // Otherwise its sets are in another order in each run.
        .env("PYTHONHASHSEED", "0")
        .stdin(input)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    if let Some(folder) = folder {
        command.current_dir(folder);
    }

    let mut group = Group::spawn(command)?;
    let start = Instant::now();
    let (output, errors) = group.take_streams();
    let output = collect(output, max_output);
    let errors = collect(errors, max_output);
    let status = loop {
        match group.try_wait() {
            Ok(None) if time.is_none_or(|limit| start.elapsed() < limit) => {
                thread::sleep((start.elapsed() / 8).min(LONGEST_PAUSE))
            }
            outcome => break outcome,
        }
    };
    drop(group);
    let time = start.elapsed();

    let deadline = Instant::now() + STREAM_GRACE;
    let [output, errors] = [output, errors].map(|chunks| {
        let next = || chunks.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok();
        std::iter::from_fn(next).collect::<Vec<_>>().concat()
    });
    let ending = match status? {
        _ if output.len().max(errors.len()) as u64 > max_output => {
            Ending::TooMuchOutput(max_output)
        }
        Some(status) => exit_code(status).map_or(Ending::Crashed(status), Ending::Exited),
        None => Ending::OutOfTime,
    };
    let [output, errors] = [output, errors].map(|bytes| String::from_utf8_lossy(&bytes).into());
    Ok(Run { ending, output, errors, time, files: Vec::new() })
}

/// Reads a stream on a thread of its own, and closes it once it has given too much.
fn collect(stream: Option<impl Read + Send + 'static>, most: u64) -> Receiver<Vec<u8>> {
    let (sender, chunks) = mpsc::channel();
    thread::spawn(move || {
        let mut stream = stream?.take(most + 1);
        let mut buffer = vec![0; 1 << 16];
        while let length @ 1.. = stream.read(&mut buffer).ok()? {
            sender.send(buffer[..length].to_vec()).ok()?;
        }
        Some(())
    });
    chunks
}
