//! Decides what a text is written in: by `--lang`, else by its extension, else by its content.

use std::sync::Arc;

use lamb_frontend::Language;
use lamb_ir::{Diagnostic, quads};

use crate::error::{Error, Status};
use crate::object;
use crate::source::Source;

#[derive(Clone, Copy, Debug)]
pub enum Notation {
    Object,
    Quads,
    Named(Language),
    Detected(Language),
}

impl Notation {
    /// Recognises the notation and checks the encoding. Only the notation can tell code from
    /// comments, where a stray byte is allowed.
    pub fn of(source: &Source, language: Option<Language>) -> Result<Self, Error> {
        let notation = Self::recognise(source, language).ok_or_else(|| {
            let ids = Language::ALL.map(Language::id).join(", ");
            Error::new(
                Status::Rejected,
                format!("cannot tell which language `{}` is written in", source.name),
            )
            .help(format!("choose one with `--lang`: {ids}"))
        })?;
        notation.check_encoding(source)?;
        Ok(notation)
    }

    pub fn recognise(source: &Source, language: Option<Language>) -> Option<Self> {
        let named = language.map(Self::Named).or_else(|| Self::from_extension(source.extension()?));
        named.or_else(|| Self::from_content(source))
    }

    /// Rejects a byte that is not UTF-8, unless it is in a comment, where it does no harm.
    pub fn check_encoding(self, source: &Source) -> Result<(), Error> {
        if source.stray_bytes.is_empty() {
            return Ok(());
        }
        let comments = match self.language() {
            Some(language) => language.comments(source.unit()),
            None => lamb_ir::comments(&source.text).collect(),
        };
        source.check_encoding_outside(&comments)
    }

    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "obj" => Some(Self::Object),
            "quads" => Some(Self::Quads),
            _ => Language::from_extension(extension).map(Self::Named),
        }
    }

    fn from_content(source: &Source) -> Option<Self> {
        let text = &source.text;
        if object::is_object_file(text) {
            Some(Self::Object)
        } else if quads::is_quads_file(text) {
            Some(Self::Quads)
        } else {
            lamb_frontend::detect(source.unit()).map(Self::Detected)
        }
    }

    pub fn language(self) -> Option<Language> {
        match self {
            Self::Object | Self::Quads => None,
            Self::Named(language) | Self::Detected(language) => Some(language),
        }
    }

    /// Combines the errors into one. If the language was detected, each gets a note that says so.
    pub fn rejection(self, source: &Arc<Source>, mut errors: Vec<Diagnostic>) -> Error {
        if let Self::Detected(language) = self {
            let note = match lamb_frontend::rival(&source.text, language) {
                Some(rival) => format!(
                    "this file was read as {language}; as it stands it is also valid {rival}, which \
                     prints differently, and `--lang {}` chooses that",
                    rival.id()
                ),
                None => {
                    format!("this file was read as {language}; `--lang` chooses another language")
                }
            };
            errors.iter_mut().for_each(|error| error.notes.push(note.clone()));
        }
        Error::in_source(Status::Rejected, source, errors)
    }
}
