//! A run's input and output, as messages to the page, and the clock that stops while it waits.

use std::io::{self, Read, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use lamb_driver::render::printable;
use serde_json::json;

use super::{MOST_OUTPUT, send};

pub(super) struct Console(Mutex<State>);

struct State {
    unsent: Vec<u8>,
    bytes_written: usize,
    /// The time that ran before the last wait.
    earlier: Duration,
    /// `None` while the program waits for input.
    running_since: Option<Instant>,
}

impl Console {
    pub(super) fn new() -> Self {
        let running_since = Some(Instant::now());
        Self(Mutex::new(State {
            unsent: Vec::new(),
            bytes_written: 0,
            earlier: Duration::ZERO,
            running_since,
        }))
    }

    pub(super) fn elapsed(&self) -> Duration {
        let state = self.state();
        state.earlier + state.running_since.map_or(Duration::ZERO, |start| start.elapsed())
    }

    pub(super) fn bytes_written(&self) -> usize {
        self.state().bytes_written
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Output is counted as the page gets it, with its control characters replaced.
impl Write for &Console {
    /// The back ends write whole strings, so no character is split.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut state = self.state();
        let room = MOST_OUTPUT - state.bytes_written;
        let text = printable(&String::from_utf8_lossy(&bytes[..bytes.len().min(room + 1)]));
        let fitting = &text[..text.floor_char_boundary(room)];
        state.unsent.extend(fitting.as_bytes());
        state.bytes_written += fitting.len();
        if fitting.len() < text.len() {
            Err(io::ErrorKind::QuotaExceeded.into())
        } else {
            Ok(bytes.len())
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        // The lock is held while sending, which keeps the pieces in order.
        let mut state = self.state();
        match std::mem::take(&mut state.unsent) {
            unsent if unsent.is_empty() => Ok(()),
            unsent => send(&json!({ "kind": "output", "text": String::from_utf8_lossy(&unsent) })),
        }
    }
}

/// Tells the page whenever it needs another line.
pub(super) struct Input<'a> {
    console: &'a Console,
    line: io::Cursor<Vec<u8>>,
}

impl<'a> Input<'a> {
    pub(super) fn of(console: &'a Console) -> Self {
        Self { console, line: io::Cursor::default() }
    }

    fn wait_for_line(&self) -> io::Result<Vec<u8>> {
        let (elapsed, mut line) = (self.console.elapsed(), Vec::new());
        let mut state = self.console.state();
        (state.earlier, state.running_since) = (elapsed, None);
        drop(state);
        let outcome = send(&json!({ "kind": "waiting" }))
            .and_then(|()| io::BufRead::read_until(&mut io::stdin().lock(), b'\n', &mut line));
        self.console.state().running_since = Some(Instant::now());
        outcome.map(|_| line)
    }
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.line.position() == self.line.get_ref().len() as u64 {
            self.line = io::Cursor::new(self.wait_for_line()?);
        }
        self.line.read(buffer)
    }
}
