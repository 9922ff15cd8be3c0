//! Tells what a text is written in: from `--lang`, else its extension, else its content.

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
    pub fn of(source: &Source, language: Option<Language>) -> Result<Self, Error> {
        let named = language.map(Self::Named).or_else(|| Self::from_extension(source.extension()?));
        named.or_else(|| Self::from_content(&source.text)).ok_or_else(|| {
            let ids = Language::ALL.map(Language::id).join(", ");
            Error::new(
                Status::Rejected,
                format!("cannot tell which language `{}` is written in", source.name),
            )
            .help(format!("choose one with `--lang`: {ids}"))
        })
    }

    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "obj" => Some(Self::Object),
            "quads" => Some(Self::Quads),
            _ => Language::from_extension(extension).map(Self::Named),
        }
    }

    fn from_content(text: &str) -> Option<Self> {
        if object::is_object_file(text) {
            Some(Self::Object)
        } else if quads::is_quads_file(text) {
            Some(Self::Quads)
        } else {
            lamb_frontend::detect(text).map(Self::Detected)
        }
    }

    pub fn language(self) -> Option<Language> {
        match self {
            Self::Object | Self::Quads => None,
            Self::Named(language) | Self::Detected(language) => Some(language),
        }
    }

    /// Where the language was a guess, each error says so.
    pub fn rejection(self, source: &Arc<Source>, mut errors: Vec<Diagnostic>) -> Error {
        if let Self::Detected(language) = self {
            let note =
                format!("this file was read as {language}; `--lang` chooses another language");
            errors.iter_mut().for_each(|error| error.notes.push(note.clone()));
        }
        Error::in_source(Status::Rejected, source, errors)
    }
}
