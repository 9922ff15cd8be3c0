//! Writes to standard output and standard error.

use std::io::{self, Write};

use annotate_snippets::Renderer;
use lamb_driver::{Error, Status, render};

pub(super) fn report(error: &Error) {
    if error.status != Status::OutputClosed {
        tell(&render::text(&error.report, &Renderer::styled()));
    }
}

/// Writes a line to standard error. Its colours are dropped unless that is a terminal.
pub(super) fn tell(line: &str) {
    // If standard error fails there is nowhere left to say so.
    _ = writeln!(anstream::stderr(), "{line}");
}

pub(super) fn write_output(text: &str) -> Result<(), Error> {
    write_bytes(text.as_bytes())
}

pub(super) fn write_bytes(bytes: &[u8]) -> Result<(), Error> {
    let mut output = io::stdout().lock();
    output.write_all(bytes).and_then(|()| output.flush()).map_err(|cause| Error::output(&cause))
}

/// Like [`write_output`], but a closed pipe is no error, so that the exit status still gives the
/// verdict.
pub(super) fn write_reasons(text: &str) -> Result<(), Error> {
    match write_output(text) {
        Err(error) if error.status == Status::OutputClosed => Ok(()),
        outcome => outcome,
    }
}
