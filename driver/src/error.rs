//! Every way in which a command can fail, and the exit status of each.

use std::sync::Arc;
use std::{fmt, io};

use lamb_ir::Diagnostic;

use crate::render::{self, Report};
use crate::source::Source;

/// The exit status. The numbers from 65 on follow `sysexits.h`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// The reader of the output closed it, as `head` does. That is not a failure.
    OutputClosed = 0,
    /// A test failed, or the back ends disagreed.
    Mismatch = 1,
    Usage = 2,
    Rejected = 65,
    Unreadable = 66,
    Failed = 70,
    Unwritable = 73,
}

/// Why a program was rejected, or why its run failed. It displays as `lamb` would print it.
#[derive(Debug)]
pub struct Error {
    pub status: Status,
    pub report: Report,
}

impl Error {
    pub fn new(status: Status, message: impl Into<String>) -> Self {
        Self { status, report: Report::Plain { message: message.into(), help: None } }
    }

    pub fn in_source(status: Status, source: &Arc<Source>, diagnostics: Vec<Diagnostic>) -> Self {
        Self { status, report: Report::InSource { source: Arc::clone(source), diagnostics } }
    }

    pub fn io(status: Status, action: &str, cause: &io::Error) -> Self {
        let text = cause.to_string().to_lowercase();
        let (words, _code) = text.split_once(" (os error").unwrap_or((&text, ""));
        // Windows words a missing file differently, and ends its messages with a full stop.
        let is_missing = cause.kind() == io::ErrorKind::NotFound && cause.raw_os_error().is_some();
        let words =
            if is_missing { "no such file or directory" } else { words.trim_end_matches('.') };
        Self::new(status, format!("cannot {action}: {words}"))
    }

    /// Returns the error for a failed write to standard output.
    pub fn output(cause: &io::Error) -> Self {
        let is_closed = cause.kind() == io::ErrorKind::BrokenPipe;
        let status = if is_closed { Status::OutputClosed } else { Status::Unwritable };
        Self::io(status, "write the output", cause)
    }

    /// Keeps only the first of its diagnostics.
    pub fn first(mut self) -> Self {
        if let Report::InSource { diagnostics, .. } = &mut self.report {
            diagnostics.truncate(1);
        }
        self
    }

    /// Gives this help to each diagnostic that points at a word.
    pub(crate) fn about(mut self, word: &str, help: &str) -> Self {
        if let Report::InSource { source, diagnostics } = &mut self.report {
            let is_at_word =
                |each: &&mut Diagnostic| &source.text[each.primary.span.range()] == word;
            diagnostics
                .iter_mut()
                .filter(is_at_word)
                .for_each(|each| each.help = Some(help.to_owned()));
        }
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        if let Report::Plain { help, .. } = &mut self.report {
            *help = Some(text.into());
        }
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&render::text(&self.report, &annotate_snippets::Renderer::plain()))
    }
}

impl std::error::Error for Error {}
