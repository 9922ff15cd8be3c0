//! Starts the worker processes, and limits how many run at once. Each serves one request.
//!
//! A worker enforces the limits that users see, and explains them. The server's own limits are
//! wider, and apply only if a worker fails to.

use std::path::PathBuf;
use std::process::Stdio;
use std::time::Duration;

use tokio::io::{AsyncBufReadExt, AsyncReadExt, BufReader, Take};
use tokio::process::{Child, ChildStdin, ChildStdout, Command};
use tokio::sync::{Semaphore, SemaphorePermit};
use tokio::time::timeout;

pub(crate) const MAX_REQUEST_BYTES: usize = 4 << 20;
const MAX_REPLY_BYTES: u64 = 64 << 20;

pub struct WorkerCommand {
    pub program: PathBuf,
    pub arguments: Vec<String>,
}

/// Why the server gave up on a request. The page shows these texts, which must fit in a WebSocket's
/// closing frame.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("The playground is busy with other programs. Stop one, or try again.")]
    Busy,
    #[error(
        "lamb could not start a process for this. If it was updated, start `lamb serve` again."
    )]
    NotStarted,
    #[error("This took longer than the playground allows.")]
    OutOfTime,
    #[error("The result is too large for the playground.")]
    TooLarge,
    #[error("lamb stopped unexpectedly. The program may be too large for the playground.")]
    Crashed,
}

pub(crate) struct Workers {
    command: WorkerCommand,
    places: Semaphore,
}

/// A running worker. Dropping it kills the process, and lets another one start.
pub(crate) struct Worker<'a> {
    process: Child,
    output: BufReader<Take<ChildStdout>>,
    _place: SemaphorePermit<'a>,
}

impl Workers {
    pub(crate) fn new(command: WorkerCommand, max_at_once: usize) -> Self {
        Self { command, places: Semaphore::new(max_at_once) }
    }

    pub(crate) async fn start(
        &self,
        patience: Duration,
    ) -> Result<(Worker<'_>, ChildStdin), Refusal> {
        let Ok(Ok(place)) = timeout(patience, self.places.acquire()).await else {
            return Err(Refusal::Busy);
        };
        let mut process = Command::new(&self.command.program)
            .args(&self.command.arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .kill_on_drop(true)
            .spawn()
            .map_err(|_| Refusal::NotStarted)?;
        let (input, output) =
            process.stdin.take().zip(process.stdout.take()).expect("both are piped");
        let output = BufReader::new(output.take(MAX_REPLY_BYTES));
        Ok((Worker { process, output, _place: place }, input))
    }
}

impl Worker<'_> {
    /// Returns `None` once the process has exited successfully.
    pub(crate) async fn next_line(&mut self) -> Result<Option<String>, Refusal> {
        let mut line = String::new();
        let outcome = self.output.read_line(&mut line).await;
        if outcome.is_ok() && line.ends_with('\n') {
            Ok(Some(line))
        } else if self.output.get_ref().limit() == 0 {
            Err(Refusal::TooLarge)
        } else if self.process.wait().await.is_ok_and(|status| status.success()) {
            Ok(None)
        } else {
            Err(Refusal::Crashed)
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn shell(script: &'static str) -> Workers {
        Workers::new(
            WorkerCommand { program: "sh".into(), arguments: vec!["-c".into(), script.into()] },
            1,
        )
    }

    async fn first_line(script: &'static str) -> Result<Option<String>, Refusal> {
        shell(script).start(Duration::ZERO).await?.0.next_line().await
    }

    #[tokio::test]
    async fn a_worker_gives_lines_or_says_why_not() {
        assert!(matches!(first_line("echo a").await, Ok(Some(line)) if line == "a\n"));
        assert!(matches!(first_line("true").await, Ok(None)));
        assert!(matches!(first_line("printf a; exit 1").await, Err(Refusal::Crashed)));
        assert!(matches!(first_line("exec cat /dev/zero").await, Err(Refusal::TooLarge)));
    }

    #[tokio::test]
    async fn a_place_is_free_again_once_its_worker_is_dropped() {
        let workers = shell("exec cat");
        let first = workers.start(Duration::ZERO).await;
        assert!(matches!(workers.start(Duration::ZERO).await, Err(Refusal::Busy)));
        drop(first);
        assert!(workers.start(Duration::ZERO).await.is_ok());
    }
}
