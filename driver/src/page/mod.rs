//! The compiler's side of the playground, wherever it runs: in a child of `lamb serve`, or in the
//! browser. The JSON is listed in `tools/playground/web/src/protocol.ts`, and is no interface for others.

mod catalog;
pub mod question;
pub mod recording;
mod reply;
pub mod session;
mod tree;

use std::time::Duration;

use lamb_frontend::Language;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::{Error, Program, Source, Status};

/// Waiting for input does not count.
pub const MAX_TIME: Duration = Duration::from_secs(30);
pub const MAX_MEMORY: u64 = 512 << 20;
const MAX_OUTPUT: usize = 1 << 20;

pub fn request<Request: DeserializeOwned>(line: &str) -> Result<Request, Error> {
    serde_json::from_str(line)
        .map_err(|cause| Error::io(Status::Usage, "read the request", &cause.into()))
}

/// A browser cannot run native code.
pub fn needs_server() -> Error {
    Error::new(Status::Usage, "the JIT needs `lamb serve`")
}

/// What is in the editor, which has only LF line ends.
#[derive(Deserialize)]
pub struct Draft {
    language: String,
    text: String,
}

impl Draft {
    fn language(&self) -> Result<Language, Error> {
        Language::from_id(&self.language)
            .ok_or_else(|| Error::new(Status::Usage, "there is no such language"))
    }

    fn source(&self) -> Result<Source, Error> {
        Ok(Source::new(format!("program.{}", self.language()?.extension()), self.text.clone()))
    }

    pub fn compile(&self) -> Result<Program, Error> {
        Program::load(self.source()?, Some(self.language()?))
    }
}
