//! What all requests share: each is one line of JSON, and most carry the program in the editor.

use lamb_driver::{Error, Program, Source, Status};
use lamb_frontend::Language;
use serde::Deserialize;
use serde::de::DeserializeOwned;

pub fn parse<Request: DeserializeOwned>(line: &str) -> Result<Request, Error> {
    serde_json::from_str(line)
        .map_err(|cause| Error::io(Status::Usage, "read the request", &cause.into()))
}

/// Returns the error for a request that needs native code, which a browser cannot run.
pub fn needs_server() -> Error {
    Error::new(Status::Usage, "the JIT needs `lamb serve`")
}

/// The program in the editor. Its lines always end with LF.
#[derive(Deserialize)]
pub struct Draft {
    language: String,
    name: Option<String>,
    pub(super) text: String,
}

impl Draft {
    pub(super) fn language(&self) -> Result<Language, Error> {
        Language::from_id(&self.language)
            .ok_or_else(|| Error::new(Status::Usage, "there is no such language"))
    }

    pub(super) fn source(&self) -> Result<Source, Error> {
        let usual = format!("program.{}", self.language()?.extension());
        Ok(Source::new(self.name.clone().unwrap_or(usual), self.text.clone()))
    }

    pub fn compile(&self) -> Result<Program, Error> {
        Program::load(self.source()?, Some(self.language()?))
    }
}
