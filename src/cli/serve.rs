//! `lamb serve`. Only a lamb with the feature `playground` has the page to serve.

use lamb_driver::Error;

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
        super::playground::serve(self.port, self.open)
    }

    #[cfg(not(feature = "playground"))]
    pub(super) fn execute(self) -> Result<(), Error> {
        Err(Error::new(lamb_driver::Status::Usage, "this lamb was built without the playground").help(
            "with Node 20.19+ or 22.12+, run `cargo install --locked --path . --features playground` in lamb's folder",
        ))
    }
}
