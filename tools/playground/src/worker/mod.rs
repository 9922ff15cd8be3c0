//! A worker process, which the server starts to answer one question or to run one program.

mod console;
mod pipe;
mod session;

use include_dir::Dir;
use lamb_driver::Error;

use crate::protocol::question::{self, Host, Texts};
pub use session::run_session;

/// Reads one question from standard input, and writes its answer to standard output.
pub fn answer(host: &Host) -> Result<(), Error> {
    pipe::send(&question::answer(&pipe::receive(), host)).map_err(|cause| Error::output(&cause))
}

/// Lists the path and the text of each file in an embedded folder and in its subfolders.
pub fn texts_in(folder: &'static Dir<'_>) -> Texts {
    let own = folder.files().filter_map(|file| file.path().to_str().zip(file.contents_utf8()));
    own.chain(folder.dirs().flat_map(texts_in)).collect()
}
