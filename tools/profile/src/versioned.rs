//! Reads the TOML files that people write for lamb. Each starts with the version of its format.

use std::path::Path;
use std::sync::Arc;

use lamb_driver::{Error, Source, Status};
use lamb_ir::{Diagnostic, Span};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

/// A kind of file, such as a profile.
#[derive(Clone, Copy)]
pub struct FileKind {
    pub name: &'static str,
    pub version: u32,
    /// The keys that belong above the first table.
    pub top_keys: &'static [&'static str],
}

impl FileKind {
    /// Reads a file with `parse`, and shows any error in its place.
    pub fn read<T>(
        path: &Path,
        parse: impl FnOnce(&str) -> Result<T, Box<Diagnostic>>,
    ) -> Result<T, Error> {
        let name = path.display().to_string();
        let unreadable = |cause| Error::io(Status::Unreadable, &format!("read `{name}`"), &cause);
        let bytes = std::fs::read(path).map_err(unreadable)?;
        let source = Arc::new(Source::from_bytes(name, &bytes)?);
        parse(&source.text).map_err(|error| Error::in_source(Status::Usage, &source, vec![*error]))
    }

    pub fn error(self, span: impl Into<Span>, reason: &str) -> Diagnostic {
        Diagnostic::new(span.into(), format!("this is no {}: {reason}", self.name))
    }

    pub fn parse<T: DeserializeOwned>(
        self,
        text: &str,
        needs_version: bool,
    ) -> Result<T, Box<Diagnostic>> {
        #[derive(Deserialize)]
        struct Header {
            version: Option<Spanned<u32>>,
        }
        let explained = |cause: toml::de::Error| {
            let span = cause.span().unwrap_or_default();
            let is_misplaced = self.top_keys.contains(&&text[span.clone()])
                && cause.message().starts_with("unknown");
            let help =
                is_misplaced.then(|| "move this line up, above the first `[table]`".to_owned());
            Box::new(self.error(span, cause.message()).maybe_help(help))
        };
        let own = self.version;
        // A later version may have keys that this one does not know.
        match toml::from_str::<Header>(text).map_err(explained)?.version {
            Some(version) if *version.get_ref() != own => {
                let reason = format!(
                    "it is in version {} of the format, and this lamb reads version {own}",
                    version.get_ref()
                );
                Err(self.error(version.span(), &reason).into())
            }
            None if needs_version => {
                Err(self.error(0..0, &format!("it must start with `version = {own}`")).into())
            }
            Some(_) | None => toml::from_str(text).map_err(explained),
        }
    }
}
