//! The lines of JSON that a worker exchanges with the server, over standard input and output.

use std::io::{self, BufRead, Write};

use lamb_system::ProcessLimits;

use crate::protocol::limits::{MAX_MEMORY, MAX_TIME};

/// Limits this process's memory and time, which also covers compiling, and then reads the request.
/// If reading fails the request is empty, and is later refused as malformed.
pub(super) fn receive() -> String {
    lamb_system::lower_own_limits(ProcessLimits {
        // A run reserves address space for several times its own limit.
        memory_bytes: 6 * MAX_MEMORY,
        processor_time: Some(4 * MAX_TIME),
    });
    let mut line = String::new();
    _ = io::stdin().lock().read_line(&mut line);
    line
}

pub(super) fn send(message: &serde_json::Value) -> io::Result<()> {
    io::stdout().lock().write_all(format!("{message}\n").as_bytes())
}
