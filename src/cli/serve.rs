//! `lamb serve`. Only a lamb with the feature `playground` has the page to serve.

use lamb_driver::{Error, Status};

/// Browsers keep saved work by port, so the default must never change.
const DEFAULT_PORT: u16 = 5262;

/// Serve the playground, a page to write, run and step through programs in
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lamb serve --open")]
pub(super) struct Serve {
    /// The port on this machine, or 0 for any free one
    #[arg(long, value_name = "N", default_value_t = DEFAULT_PORT)]
    port: u16,
    /// Open the page in a browser
    #[arg(long)]
    open: bool,
}

impl Serve {
    #[cfg(feature = "playground")]
    pub(super) fn execute(self) -> Result<(), Error> {
        use lamb_playground::server::{Server, WorkerCommand};

        use super::output::tell;

        let failure =
            |action: &str, cause: std::io::Error| Error::io(Status::Failed, action, &cause);
        let lamb =
            std::env::current_exe().map_err(|cause| failure("find lamb's own file", cause))?;
        let server = Server::bind(self.port).map_err(|cause| {
            failure(&format!("listen on port {}", self.port), cause).help(
                "if a playground is running there, use that one; else choose another `--port`",
            )
        })?;
        let url = server.url();
        tell(&format!("The playground is at {url} (Ctrl-C stops it)"));
        if self.open && open::that_detached(&url).is_err() {
            tell("note: lamb cannot open a browser here, so open that address yourself");
        }
        let worker = |role: &[&str]| WorkerCommand {
            program: lamb.clone(),
            arguments: [super::internal::MARKER]
                .iter()
                .chain(role)
                .map(|word| word.to_string())
                .collect(),
        };
        let session = worker(&["session", &std::process::id().to_string()]);
        server.serve(worker(&["answer"]), session).map_err(|cause| failure("serve", cause))
    }

    #[cfg(not(feature = "playground"))]
    pub(super) fn execute(self) -> Result<(), Error> {
        Err(Error::new(Status::Usage, "this lamb was built without the playground").help(
            "with Node 20.19+ or 22.12+, run `cargo install --locked --path . --features playground` in lamb's folder",
        ))
    }
}
