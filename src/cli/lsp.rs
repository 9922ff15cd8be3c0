//! `lamb lsp` starts the language server.

use std::io::{self, BufReader, IsTerminal};

use lamb_driver::{Error, Status};

use super::output::tell;

/// Be a language server for an editor, on standard input and output
#[derive(clap::Args)]
#[command(after_help = "Example, as an editor starts it:\n  lamb lsp --stdio")]
pub(super) struct Lsp {
    /// Change nothing. Some editors always pass it
    #[arg(long)]
    stdio: bool,
}

impl Lsp {
    pub(super) fn execute(self) -> Result<(), Error> {
        if io::stdin().is_terminal() {
            tell(
                "note: this command is for an editor to start, and waits for one (Ctrl-C stops it)",
            );
        }
        match lamb_lsp::serve(BufReader::new(io::stdin()), &mut io::stdout().lock()) {
            Ok(true) => Ok(()),
            Ok(false) => Err(Error::new(Status::Mismatch, "the editor left without a shutdown")),
            Err(cause) => Err(Error::output(&cause)),
        }
    }
}
