//! The compiler's side of the playground.
//!
//! The server starts lamb itself for each request. The shapes of requests and replies are listed
//! in `playground/web/src/protocol.ts`, and are no interface for other programs.

mod catalog;
mod console;
mod question;
mod session;

use std::io::{self, BufRead, Write};
use std::time::Duration;

use lamb_driver::{Error, Program, Source, Status};
use lamb_frontend::Language;
use lamb_playground::{Server, WorkerCommand};
use lamb_system::ProcessLimits;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::internal;
pub(super) use question::answer;
pub(super) use session::run_session;

/// Waiting for input does not count.
const MOST_TIME: Duration = Duration::from_secs(30);
const MOST_MEMORY: u64 = 512 << 20;
const MOST_OUTPUT: usize = 1 << 20;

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

/// Reads a worker's request, under limits that also hold while it compiles.
fn receive<Request: DeserializeOwned>() -> Result<Request, Error> {
    let unreadable = |cause: io::Error| Error::io(Status::Usage, "read the request", &cause);
    lamb_system::lower_own_limits(ProcessLimits {
        // A run reserves address space for several times its own limit.
        memory_bytes: 6 * MOST_MEMORY,
        processor_time: Some(4 * MOST_TIME),
    });
    let mut line = String::new();
    io::stdin().lock().read_line(&mut line).map_err(unreadable)?;
    serde_json::from_str(&line).map_err(|cause| unreadable(cause.into()))
}

fn send(message: &serde_json::Value) -> io::Result<()> {
    io::stdout().lock().write_all(format!("{message}\n").as_bytes())
}

/// What is in the editor, which has only LF line ends.
#[derive(Deserialize)]
struct Draft {
    language: String,
    text: String,
}

impl Draft {
    fn language(&self) -> Result<Language, Error> {
        Language::from_id(&self.language)
            .ok_or_else(|| Error::new(Status::Usage, "there is no such language"))
    }

    fn compile(self) -> Result<Program, Error> {
        let language = self.language()?;
        let name = format!("program.{}", language.extension());
        Program::load(Source::new(name, self.text), Some(language))
    }
}
