//! The playground under `lamb serve`, which starts lamb itself for each request. What a request
//! means is the driver's business; here are the processes, the files and the JIT.

mod console;
mod session;

use std::io::{self, BufRead, Write};

use include_dir::{Dir, include_dir};
use lamb_driver::page::question::{self, Host, Texts};
use lamb_driver::page::{MAX_MEMORY, MAX_TIME};
use lamb_driver::{Error, Status};
use lamb_jit::inspect as jit;
use lamb_playground::{Server, WorkerCommand};
use lamb_system::ProcessLimits;

use super::internal;
use crate::backend::{native_error, optimiser_settings};
pub(super) use session::run_session;

static EXAMPLES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/examples");
static MANUAL: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/docs");

pub(super) fn serve(port: u16, opens_browser: bool) -> Result<(), Error> {
    let failure = |action: &str, cause: io::Error| Error::io(Status::Failed, action, &cause);
    let lamb = std::env::current_exe().map_err(|cause| failure("find lamb's own file", cause))?;
    let server = Server::bind(port).map_err(|cause| {
        failure(&format!("listen on port {port}"), cause)
            .help("if a playground is running there, use that one; else choose another `--port`")
    })?;
    let url = server.url();
    super::tell(&format!("The playground is at {url} (Ctrl-C stops it)"));
    if opens_browser && open::that_detached(&url).is_err() {
        super::tell("note: lamb cannot open a browser here, so open that address yourself");
    }
    let worker = |role: &[&str]| WorkerCommand {
        program: lamb.clone(),
        arguments: [internal::MARKER].iter().chain(role).map(|word| word.to_string()).collect(),
    };
    let session = worker(&["session", &std::process::id().to_string()]);
    server.serve(worker(&["answer"]), session).map_err(|cause| failure("serve", cause))
}

pub(super) fn answer() -> Result<(), Error> {
    let host = Host {
        examples: || texts_in(&EXAMPLES),
        manual: || texts_in(&MANUAL),
        optimiser: optimiser_settings,
        cranelift_ir: Some(|quads, settings| {
            jit::cranelift_ir(quads, settings).map_err(native_error)
        }),
        assembly: Some(|quads, settings| jit::assembly(quads, settings).map_err(native_error)),
    };
    send(&question::answer(&receive(), &host)).map_err(|cause| Error::output(&cause))
}

/// The path and text of each file, however deep.
fn texts_in(folder: &'static Dir<'_>) -> Texts {
    let own = folder.files().filter_map(|file| file.path().to_str().zip(file.contents_utf8()));
    own.chain(folder.dirs().flat_map(texts_in)).collect()
}

/// Reads a worker's request, under limits that also hold while it compiles. One that cannot be read
/// is empty, and is refused as that.
fn receive() -> String {
    lamb_system::lower_own_limits(ProcessLimits {
        // A run reserves address space for several times its own limit.
        memory_bytes: 6 * MAX_MEMORY,
        processor_time: Some(4 * MAX_TIME),
    });
    let mut line = String::new();
    _ = io::stdin().lock().read_line(&mut line);
    line
}

fn send(message: &serde_json::Value) -> io::Result<()> {
    io::stdout().lock().write_all(format!("{message}\n").as_bytes())
}
