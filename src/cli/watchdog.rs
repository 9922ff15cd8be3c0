//! Enforces `--timeout`, and flushes a program's output however its run ends.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use lamb_driver::{Error, Status, explain};
use same_file::Handle;

use super::output::report;

/// How long a program has to notice the request to stop. It cannot notice while it is blocked on
/// input or output.
pub(super) const GRACE: Duration = Duration::from_secs(1);
const BUFFER_BYTES: usize = 64 << 10;

/// Standard output, in a buffer that the watchdog can reach too.
#[derive(Clone)]
pub(super) struct Output(Arc<Mutex<Buffer>>);

struct Buffer {
    writer: BufWriter<Stdout>,
    is_mid_line: bool,
}

impl Output {
    pub(super) fn standard() -> Self {
        // A terminal gets each line as it ends, which `Stdout` does by itself.
        let capacity = if io::stdout().is_terminal() { 0 } else { BUFFER_BYTES };
        let writer = BufWriter::with_capacity(capacity, io::stdout());
        Self(Arc::new(Mutex::new(Buffer { writer, is_mid_line: false })))
    }

    /// Flushes the buffer, and calls `last`, when Ctrl-C or `kill` ends the process.
    pub(super) fn keep_on_termination(&self, last: impl Fn() + Send + 'static) {
        let output = self.clone();
        lamb_system::on_termination(move || {
            output.flush_before_the_end();
            last();
        });
    }

    /// Makes what lamb writes next to standard error start a line, if the output goes there too.
    pub(super) fn make_way(&self) -> io::Result<()> {
        let mut buffer = self.buffer();
        buffer.writer.flush()?;
        let is_shared =
            || Handle::stdout().is_ok_and(|out| Handle::stderr().is_ok_and(|err| out == err));
        if std::mem::take(&mut buffer.is_mid_line) && is_shared() {
            io::stderr().write_all(b"\n")?;
        }
        Ok(())
    }

    /// A flush blocks if nobody reads the stream, so this does not wait long for it.
    fn flush_before_the_end(&self) {
        let output = self.clone();
        let (flushing, flushed) = mpsc::channel();
        _ = thread::Builder::new().spawn(move || flushing.send((&output).flush()));
        _ = flushed.recv_timeout(GRACE / 2);
    }

    fn buffer(&self) -> MutexGuard<'_, Buffer> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for &Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut buffer = self.buffer();
        buffer.is_mid_line = bytes.last().map_or(buffer.is_mid_line, |&last| last != b'\n');
        buffer.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.buffer().writer.flush()
    }
}

/// Calls `run`, and sets `stop` once `limit` has passed. If `run` does not return soon after
/// that, the process exits.
pub(super) fn with_watchdog<T>(
    limit: Option<Duration>,
    output: &Output,
    stop: &AtomicBool,
    run: impl FnOnce() -> T,
) -> T {
    let Some(limit) = limit else { return run() };
    thread::scope(|scope| {
        let (_running, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let outlasts = |time| ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            if outlasts(limit) {
                stop.store(true, Ordering::Relaxed);
                if outlasts(GRACE) {
                    output.flush_before_the_end();
                    let error = Error::new(Status::Failed, explain::out_of_time(limit));
                    report(&error.help(explain::TIME_HELP));
                    std::process::exit(Status::Failed as i32);
                }
            }
        });
        run()
    })
}
