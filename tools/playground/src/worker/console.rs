//! Turns a run's input and output into messages, and times the run without its waits for input.

use std::io::{self, Read, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::pipe::send;
use crate::protocol::session::{Progress, Transcript};

pub(super) struct Console(Mutex<State>);

struct State {
    transcript: Transcript,
    /// How long the program ran before its latest wait for input.
    earlier: Duration,
    /// `None` while the program waits for input.
    running_since: Option<Instant>,
}

impl Console {
    pub(super) fn new() -> Self {
        let transcript = Transcript::default();
        let running_since = Some(Instant::now());
        Self(Mutex::new(State { transcript, earlier: Duration::ZERO, running_since }))
    }

    pub(super) fn elapsed(&self) -> Duration {
        let state = self.state();
        state.earlier + state.running_since.map_or(Duration::ZERO, |start| start.elapsed())
    }

    pub(super) fn progress(&self) -> Progress {
        self.state().transcript.progress()
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for &Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.state().transcript.add_output(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        // The lock is held while sending, which keeps the pieces in order.
        let mut state = self.state();
        state.transcript.take_unsent().iter().try_for_each(send)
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
        let elapsed = self.console.elapsed();
        let mut line = Vec::new();
        let mut state = self.console.state();
        state.earlier = elapsed;
        state.running_since = None;
        let request = state.transcript.ask_for_line();
        drop(state);
        let outcome = send(&request)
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
